/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The transfer curve from linear light to the values of a picture. */

#pragma once

#include <gst/rawsensor/kernels/develop.h>
#include <gst/video/video.h>

G_BEGIN_DECLS

/* In place of a gamma: the curve that the `square` kernel undoes. */
#define GST_RAW_GAMMA_ROOT (-1.0)

/* A gamma of 0 stands for the named function, and any other for its power. */
typedef struct {
  GstVideoTransferFunction function;
  gdouble gamma;
} GstRawCurveShape;

/* Starts out zeroed. */
typedef struct {
  guint bits;
  GstRawCurveShape shape;
  GstRawParabolas pieces;
  guint16 *table; /* where NULL, the level has the kernels that fuse curves */
} GstRawCurve;

/* For a picture of 16 `bits`, the curve is exact. For one of 8 it is within a
 * third of a step, and a transfer curve gives the rounded value in its top
 * byte. It costs nothing to set what is set already. */
void gst_raw_curve_set (GstRawCurve *curve, GstRawCurveShape shape, guint bits);
void gst_raw_curve_clear (GstRawCurve *curve);

/* `n` is in whole blocks of the develop kernels. */
void gst_raw_curve_apply (const GstRawCurve *curve, guint16 *line, gsize n);

G_END_DECLS
