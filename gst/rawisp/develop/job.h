/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The work on one frame, in the kernels' terms. All bands read it. */

#pragma once

#include "picture.h"
#include "rgbir-filters.h"
#include "transfer-curve.h"

G_BEGIN_DECLS

/* Channels are in the picture's order, which may have blue first. */
typedef struct {
  GstRawInfo info; /* of the input */
  gboolean is_gray; /* one channel, from mono or infrared */

  /* The steps in their order. */
  GstRawScale scales[2][2]; /* by the parity of row and column */
  const GstRawCurve *mosaic_curve; /* optional */
  GstRawDemosaic method;
  GstRawRgbirFilters rgbir_filters;
  GstRawInfrared infrared;
  gboolean has_square;
  gboolean has_matrix;
  GstRawMatrix matrix;
  const GstRawCurve *picture_curve; /* optional */
  GstRawPictureFormat format;
} GstRawDevelopJob;

G_END_DECLS
