/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a list of steps on bands of a frame, for one thread. It keeps its memory
 * from frame to frame. */

#pragma once

#include "step.h"

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

#define GST_RAW_MAX_STEPS 12

/* What all workers of a frame share. */
typedef struct {
  const GstRawFrame *in;
  gboolean in_is_uncached;

  GstRawStep steps[GST_RAW_MAX_STEPS];
  gsize row_bytes[GST_RAW_MAX_STEPS + 1]; /* before each step, and after all */
  guint n_steps;

  /* At most one of these. `out` may have the pixels of `in`. */
  GstRawFrame *out;
  GstVideoFrame *picture;
  gboolean out_is_uncached;
} GstRawJob;

typedef struct _GstRawWorker GstRawWorker;

GstRawWorker *gst_raw_worker_new (void);
void gst_raw_worker_free (GstRawWorker *worker);

/* Borrows the job. FALSE if memory is short. */
gboolean gst_raw_worker_prepare (GstRawWorker *worker, const GstRawJob *job);

/* A row as the last step makes it, valid until the next call. Before the first
 * band, so that no step inspects it. */
gconstpointer gst_raw_worker_read_row (GstRawWorker *worker, guint y);

void gst_raw_worker_run (GstRawWorker *worker, guint first_row, guint end_row);

/* When all bands are done, for one worker at a time. */
void gst_raw_worker_finish (GstRawWorker *worker);

G_END_DECLS
