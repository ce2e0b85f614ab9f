/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The transfer curve from linear light to the values of a picture. */

#pragma once

#include <glib.h>
#include <gst/rawsensor/kernels/develop.h>

G_BEGIN_DECLS

/* Stand-ins for a gamma: sRGB, and the curve that the `square` kernel undoes.
 */
#define GST_RAW_GAMMA_SRGB 0.0
#define GST_RAW_GAMMA_ROOT (-1.0)

/* Starts out zeroed. */
typedef struct {
  guint bits;
  gdouble gamma;
  GstRawParabolas pieces;
  guint16 *table; /* optional */
} GstRawCurve;

/* For a picture of 16 `bits`, the curve is exact. For one of 8 it is within a
 * third of a step, and a transfer curve gives the rounded value in its top
 * byte. It costs nothing to set what is set already. */
void gst_raw_curve_set (GstRawCurve *curve, gdouble gamma, guint bits);
void gst_raw_curve_clear (GstRawCurve *curve);

/* `n` is in whole blocks of the develop kernels. May work in place. */
void gst_raw_curve_apply (const GstRawCurve *curve, guint16 *dst,
    const guint16 *src, gsize n);

G_END_DECLS
