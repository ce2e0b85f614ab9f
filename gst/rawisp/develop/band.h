/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Develops a band of rows. Each row goes through all stages before the next is
 * read, so that the stages meet in the first-level cache. */

#pragma once

#include "transfer-curve.h"
#include <gst/rawsensor/gstrawframe.h>
#include "rgbir-filters.h"
#include <gst/rawsensor/gstrawrows.h>

G_BEGIN_DECLS

/* The work on one frame, in the kernels' terms. All bands read it. */
typedef struct {
  const GstRawFrame *in;
  GstRawFrame *out;
  gboolean is_gray; /* one channel, from mono or infrared */

  /* The stages in their order. */
  GstRawScale scales[2][2]; /* by the parity of row and column */
  const GstRawCurve *mosaic_curve; /* optional */
  GstRawDemosaic method;
  GstRawTaps taps[GST_RAW_TILE_LENGTH][4]; /* by position and colour */
  GstRawInfrared infrared;
  gboolean has_square;
  gboolean has_matrix;
  gint16 matrix[3][3];
  const GstRawCurve *picture_curve; /* optional */
  GstRawLayout layout;
  gboolean blue_first;
} GstRawDevelopJob;

/* Starts out zeroed, and keeps its memory from frame to frame. */
typedef struct {
  const GstRawDevelopJob *job;
  guint first_row, end_row;

  /*< private >*/
  GstRawRows lines;
} GstRawDevelopBand;

void gst_raw_develop_band_run (GstRawDevelopBand *band);
void gst_raw_develop_band_clear (GstRawDevelopBand *band);

G_END_DECLS
