/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Derives the interpolation filters of any 4x4 RGB-IR tile. */

#pragma once

#include <gst/rawsensor/gstrawinfo.h>
#include <gst/rawsensor/kernels/develop.h>

G_BEGIN_DECLS

#define GST_RAW_RGBIR_PERIOD 4
#define GST_RAW_RGBIR_COLORS "RGBI"

/* No tap is farther from its pixel. */
#define GST_RAW_RGBIR_REACH 4
#define GST_RAW_RGBIR_SPAN (2 * GST_RAW_RGBIR_REACH + 1)
#define GST_RAW_RGBIR_MAX_TAPS (GST_RAW_RGBIR_SPAN * GST_RAW_RGBIR_SPAN)

typedef struct {
  guint n;
  gint8 dx[GST_RAW_RGBIR_MAX_TAPS];
  gint8 dy[GST_RAW_RGBIR_MAX_TAPS];
  gint16 weights[GST_RAW_RGBIR_MAX_TAPS]; /* add up to GST_RAW_MIX_ONE */
} GstRawTaps;

/* The filter that gives `color`, a letter of the tile, at column x of row y. */
void gst_raw_rgbir_make_taps (GstRawTaps *taps, const GstRawInfo *info,
    GstRawDemosaic method, gchar color, guint x, guint y);

G_END_DECLS
