/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The mean and the variance of each pixel over many frames. */

#pragma once

#include "correct/calibration.h"

G_BEGIN_DECLS

/* Keeps the sums within 32 bits. */
#define GST_RAW_AVERAGE_MAX_FRAMES 65535

typedef struct {
  /* Describes the first frame, and counts the frames. It has levels after
   * gst_raw_average_finish(). */
  GstRawCalibration calibration;
  gchar *changed_setting; /* the first that a later frame differed in */
  guint64 n_clipped; /* samples at or near white, in all frames */

  /*< private >*/
  guint32 *sums;
  guint64 *squares;
  gdouble black_sum;
  guint n_blacks;
} GstRawAverage;

/* Adds a mapped, unpacked frame to an average that starts zeroed. Fails if it
 * differs from the first in size, mosaic or depth. */
gboolean gst_raw_average_add (GstRawAverage *average, const GstRawFrame *frame,
    GError **error);

/* Needs a frame. */
void gst_raw_average_finish (GstRawAverage *average,
    GstRawCalibrationKind kind);

/* Of the pixel at `index`, in counts squared. Needs two frames. */
gdouble gst_raw_average_get_variance (const GstRawAverage *average,
    gsize index);

/* Leaves it zeroed. */
void gst_raw_average_clear (GstRawAverage *average);

G_END_DECLS
