/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Derives the interpolation filters of any 4x4 RGB-IR tile. */

#pragma once

#include <gst/rawsensor/gstrawinfo.h>
#include <gst/rawsensor/kernels/develop.h>

G_BEGIN_DECLS

#define GST_RAW_RGBIR_PERIOD 4

typedef enum {
  GST_RAW_RGBIR_RED,
  GST_RAW_RGBIR_GREEN,
  GST_RAW_RGBIR_BLUE,
  GST_RAW_RGBIR_INFRARED,
  GST_RAW_RGBIR_N_COLORS
} GstRawRgbirColor;

#define GST_RAW_RGBIR_LETTERS "RGBI"

/* A window of this reach holds a whole tile, and so every colour. */
#define GST_RAW_RGBIR_REACH 2
#define GST_RAW_RGBIR_MAX_TAPS \
  ((2 * GST_RAW_RGBIR_REACH + 1) * (2 * GST_RAW_RGBIR_REACH + 1))

typedef struct {
  guint n;
  gint8 dx[GST_RAW_RGBIR_MAX_TAPS];
  gint8 dy[GST_RAW_RGBIR_MAX_TAPS];
  gint16 weights[GST_RAW_RGBIR_MAX_TAPS]; /* add up to GST_RAW_MIX_ONE */
} GstRawTaps;

/* Starts out zeroed. */
typedef struct {
  gchar tile[GST_RAW_TILE_LENGTH + 1];
  /* By row, column and colour. */
  GstRawTaps taps[GST_RAW_RGBIR_PERIOD][GST_RAW_RGBIR_PERIOD]
                 [GST_RAW_RGBIR_N_COLORS];
} GstRawRgbirFilters;

/* It costs nothing to set the tile that is set already. */
void gst_raw_rgbir_filters_set (GstRawRgbirFilters *filters,
    const GstRawInfo *info);

G_END_DECLS
