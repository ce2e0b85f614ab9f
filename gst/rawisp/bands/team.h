/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shares the rows of a frame among threads. Each takes another band when it is
 * free, since cores differ in speed and have other work. */

#pragma once

#include "worker.h"

G_BEGIN_DECLS

/* A band reads rows around its own, so a thinner one is not worth a thread. */
#define GST_RAW_MIN_BAND_ROWS 16

typedef struct _GstRawTeam GstRawTeam;

GstRawTeam *gst_raw_team_new (void);
void gst_raw_team_free (GstRawTeam *team);

/* Runs prepared workers on all rows, each on one thread, and the first on the
 * caller's. It does not wait for a thread that wakes too late to take a band.
 * Fails, with no row done, if a thread cannot be started. */
gboolean gst_raw_team_run (GstRawTeam *team, GstRawWorker *const *workers,
    guint n_workers, guint height, GError **error);

G_END_DECLS
