/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawcurve.h"
#include "kernels/kernels.h"

#include <math.h>

#define WHITE 65535.0
#define N_VALUES 65536

#define CAN_SHUFFLE \
  (GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX2) | GST_RAW_CPU_FLAG (GST_RAW_CPU_NEON))

static gdouble
encode (gdouble gamma, gdouble light)
{
  if (gamma != GST_RAW_GAMMA_SRGB)
    return pow (light, 1 / gamma);
  if (light <= 0.0031308)
    return 12.92 * light;
  return 1.055 * pow (light, 1 / 2.4) - 0.055;
}

static gdouble
value_at (const GstRawCurve *curve, gdouble x)
{
  gdouble encoded = encode (curve->gamma, x / WHITE);

  if (curve->kind == GST_RAW_CURVE_FAST_TO_8_BITS)
    return (encoded * 255 + 0.5) * 256;
  return encoded * WHITE;
}

/* Each parabola meets the curve at both ends and in the middle. The first is
 * flat, since black falls in it. */
static void
fit_octaves (GstRawCurve *curve)
{
  GstRawOctaves *octaves = &curve->octaves;

  *octaves = (GstRawOctaves){ .start = { lround (value_at (curve, 0)) } };
  for (guint k = 1; k < GST_RAW_OCTAVES; k++) {
    gdouble x = 1 << k;
    gdouble start = value_at (curve, x), end = value_at (curve, 2 * x);
    gdouble bend = 4 * value_at (curve, 1.5 * x) - 2 * (start + end);

    octaves->start[k] = lround (start);
    octaves->bend[k] = lround (MAX (bend, 0));
    octaves->slope[k] = lround (end) - octaves->start[k] + octaves->bend[k];
  }
}

static void
tabulate (GstRawCurve *curve)
{
  gboolean exact = curve->kind == GST_RAW_CURVE_EXACT;

  curve->table = g_new (guint16, N_VALUES);
  for (guint x = 0; x < N_VALUES; x++)
    curve->table[x] = exact ? lround (value_at (curve, x)) : x;
  if (!exact)
    gst_raw_kernels ()->develop.curve (
        curve->table, curve->table, &curve->octaves, N_VALUES);
}

void
gst_raw_curve_set (GstRawCurve *curve, gdouble gamma, GstRawCurveKind kind)
{
  if (curve->is_set && curve->gamma == gamma && curve->kind == kind)
    return;
  gst_raw_curve_clear (curve);
  *curve = (GstRawCurve){ .is_set = TRUE, .gamma = gamma, .kind = kind };

  if (kind != GST_RAW_CURVE_EXACT)
    fit_octaves (curve);
  /* Without byte shuffles, a table of the fast curve is faster still. */
  if (kind == GST_RAW_CURVE_EXACT || !(gst_raw_kernels ()->flags & CAN_SHUFFLE))
    tabulate (curve);
}

void
gst_raw_curve_clear (GstRawCurve *curve)
{
  g_clear_pointer (&curve->table, g_free);
  curve->is_set = FALSE;
}

void
gst_raw_curve_apply (
    const GstRawCurve *curve, guint16 *dst, const guint16 *src, gsize n)
{
  const guint16 *table = curve->table;

  if (!table) {
    gst_raw_kernels ()->develop.curve (dst, src, &curve->octaves, n);
    return;
  }
#pragma GCC unroll 8
  for (gsize i = 0; i < n; i++)
    dst[i] = table[src[i]];
}
