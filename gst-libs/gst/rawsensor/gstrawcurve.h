/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The transfer curve from linear light to the values of a picture. */

#pragma once

#include <glib.h>
#include <gst/rawsensor/kernels/develop.h>

G_BEGIN_DECLS

/* Stands for the sRGB curve where a gamma is asked for. */
#define GST_RAW_GAMMA_SRGB 0.0

typedef enum {
  /* A table, good for 16 bits. */
  GST_RAW_CURVE_EXACT,
  /* On vectors, and within a third of an 8-bit step. */
  GST_RAW_CURVE_FAST,
  /* The same, with the rounded 8-bit value in the top byte. */
  GST_RAW_CURVE_FAST_TO_8_BITS,
} GstRawCurveKind;

/* Starts out zeroed. */
typedef struct {
  gboolean is_set;
  gdouble gamma;
  GstRawCurveKind kind;
  GstRawOctaves octaves;
  guint16 *table; /* optional */
} GstRawCurve;

/* `gamma` is 1 or more. It costs nothing to set what is set already. */
void gst_raw_curve_set (
    GstRawCurve *curve, gdouble gamma, GstRawCurveKind kind);
void gst_raw_curve_clear (GstRawCurve *curve);

/* `n` is in whole blocks of the develop kernels. May work in place. */
void gst_raw_curve_apply (
    const GstRawCurve *curve, guint16 *dst, const guint16 *src, gsize n);

G_END_DECLS
