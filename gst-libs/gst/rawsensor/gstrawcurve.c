/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawcurve.h"
#include "kernels/kernels.h"

#include <math.h>

#define WHITE 65535.0

static gdouble
encode (gdouble gamma, gdouble value)
{
  gdouble light = value / WHITE;

  if (gamma != GST_RAW_GAMMA_SRGB)
    return WHITE * pow (light, 1 / gamma);
  if (light <= 0.0031308)
    return WHITE * 12.92 * light;
  return WHITE * (1.055 * pow (light, 1 / 2.4) - 0.055);
}

/* Each parabola meets the curve at both ends and in the middle. The first
 * stays zero, since black falls in it. */
static void
fit_octaves (GstRawOctaves *octaves, gdouble gamma)
{
  *octaves = (GstRawOctaves){ 0 };
  for (guint k = 1; k < GST_RAW_OCTAVES; k++) {
    gdouble x = 1 << k;
    gdouble start = encode (gamma, x), end = encode (gamma, 2 * x);
    gdouble bend = 4 * encode (gamma, 1.5 * x) - 2 * (start + end);

    octaves->start[k] = lround (start);
    octaves->bend[k] = lround (MAX (bend, 0));
    octaves->slope[k] = lround (end) - octaves->start[k] + octaves->bend[k];
  }
}

void
gst_raw_curve_set (GstRawCurve *curve, gdouble gamma, gboolean exact)
{
  if (curve->is_set && curve->gamma == gamma && !curve->table == !exact)
    return;
  curve->is_set = TRUE;
  curve->gamma = gamma;

  if (!exact) {
    g_clear_pointer (&curve->table, g_free);
    fit_octaves (&curve->octaves, gamma);
    return;
  }
  if (!curve->table)
    curve->table = g_new (guint16, G_MAXUINT16 + 1);
  for (guint value = 0; value <= G_MAXUINT16; value++)
    curve->table[value] = lround (encode (gamma, value));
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
