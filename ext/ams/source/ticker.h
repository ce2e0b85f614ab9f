/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A thread that calls a function at intervals, with a lock held. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct _GstAmsTicker GstAmsTicker;

/* A call is left out when another thread has `lock`. */
GstAmsTicker *gst_ams_ticker_new (GRecMutex *lock, gint64 interval_us,
    void (*tick) (gpointer data), gpointer data);

/* The caller may hold the lock. */
void gst_ams_ticker_free (GstAmsTicker *ticker);

G_END_DECLS
