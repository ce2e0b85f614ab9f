/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "transfer-curve.h"
#include <gst/rawsensor/kernels/kernels.h>

#include <math.h>

#define WHITE 65535.0
#define N_VALUES 65536

static gdouble
encode (GstRawCurveShape shape, gdouble light)
{
  const gdouble square = GST_RAW_SQUARE_SHARE / 65536.0, linear = 1 - square;

  if (shape.gamma == GST_RAW_GAMMA_ROOT)
    return (sqrt (linear * linear + 4 * square * light) - linear) / 2 / square;
  if (shape.gamma != 0)
    return pow (light, 1 / shape.gamma);
  return gst_video_transfer_function_encode (shape.function, light);
}

static gdouble
value_at (const GstRawCurve *curve, gdouble x)
{
  gdouble encoded = encode (curve->shape, x / WHITE);

  if (curve->bits == 8 && curve->shape.gamma != GST_RAW_GAMMA_ROOT)
    return (encoded * 255 + 0.5) * 256;
  return encoded * WHITE;
}

/* Each parabola meets the curve at both ends and in the middle of its piece. */
static void
fit_pieces (GstRawCurve *curve)
{
  static const guint ends[] = GST_RAW_PIECE_ENDS;
  GstRawParabolas *pieces = &curve->pieces;

  for (guint k = 0; k < GST_RAW_N_PIECES; k++) {
    guint stretch = 256 / ends[k];
    gdouble x0 = k > 0 ? ends[k - 1] * 256 : 0, x1 = ends[k] * 256;
    gdouble t0 = x0 * stretch / N_VALUES, t1 = x1 * stretch / N_VALUES;
    gdouble y0 = value_at (curve, x0), y1 = value_at (curve, x1);
    gdouble bulge = value_at (curve, (x0 + x1) / 2) - (y0 + y1) / 2;
    gdouble bend = 4 * bulge / ((t1 - t0) * (t1 - t0));
    gdouble chord = (y1 - y0) / (t1 - t0), slope;

    /* The start is unsigned, which flattens the piece with BT.709's knee. */
    if (k > 0)
      bend = MIN (bend, (y0 - t0 * chord) / (t0 * t1));
    slope = chord + bend * (t0 + t1);

    pieces->stretch[k] = stretch;
    pieces->start[k] = lround (y0 - t0 * (slope - t0 * bend));
    pieces->slope[k] = lround (slope);
    pieces->bend[k] = lround (bend);
  }
}

static void
tabulate (GstRawCurve *curve, gboolean from_pieces)
{
  curve->table = g_new (guint16, N_VALUES);
  for (guint x = 0; x < N_VALUES; x++)
    curve->table[x] = from_pieces ? x : (guint) lround (value_at (curve, x));
  if (from_pieces)
    gst_raw_kernels ()->develop.curve (curve->table, &curve->pieces, N_VALUES);
}

/* A plain power is too steep at black for a parabola. */
static gboolean
suits_parabolas (GstRawCurveShape shape)
{
  if (shape.gamma != 0)
    return shape.gamma == GST_RAW_GAMMA_ROOT;
  return shape.function == GST_VIDEO_TRANSFER_SRGB ||
      gst_video_transfer_function_is_equivalent (shape.function, 8,
          GST_VIDEO_TRANSFER_BT709, 8);
}

void
gst_raw_curve_set (GstRawCurve *curve, GstRawCurveShape shape, guint bits)
{
  const gboolean has_pieces = bits == 8 && suits_parabolas (shape);

  if (curve->bits == bits && curve->shape.gamma == shape.gamma &&
      curve->shape.function == shape.function)
    return;
  gst_raw_curve_clear (curve);
  *curve = (GstRawCurve){ .bits = bits, .shape = shape };

  if (has_pieces)
    fit_pieces (curve);
  /* Without byte shuffles, a table of the pieces is faster than they are. */
  if (!has_pieces || !gst_raw_kernels ()->develop.join_curved)
    tabulate (curve, has_pieces);
}

void
gst_raw_curve_clear (GstRawCurve *curve)
{
  g_clear_pointer (&curve->table, g_free);
  curve->bits = 0;
}

void
gst_raw_curve_apply (const GstRawCurve *curve, guint16 *line, gsize n)
{
  const guint16 *table = curve->table;

  if (!table) {
    gst_raw_kernels ()->develop.curve (line, &curve->pieces, n);
    return;
  }
#pragma GCC unroll 8
  for (gsize i = 0; i < n; i++)
    line[i] = table[line[i]];
}
