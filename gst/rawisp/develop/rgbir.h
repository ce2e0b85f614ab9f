/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Interpolates the rows of an RGB-IR mosaic, and subtracts the infrared. */

#pragma once

#include "window.h"

G_BEGIN_DECLS

/* What it takes of a band's memory. */
#define GST_RAW_RGBIR_QUARTER_LINES ((7 + 3 + 5) * 4 + 2 * 4)
#define GST_RAW_RGBIR_HALF_LINES (3 * 2)

typedef struct {
  GstRawBand *band;
  const GstRawDevelopJob *job;
  gsize length; /* of a line */

  /* From the row in hand: -2 to 4, 0 to 2, and -2 to 2. */
  GstRawWindow mosaic, green, differences;
  guint16 *colors[2][4]; /* of two phases that make a half row */
} GstRawRgbir;

void gst_raw_rgbir_begin (GstRawRgbir *rgbir, GstRawBand *band,
    GstRawLines *lines);

/* For each of the band's rows in turn: its balanced colours in linear light,
 * or its infrared as channel 0. */
void gst_raw_rgbir_make_row (GstRawRgbir *rgbir, guint y,
    const GstRawChannels *out);

G_END_DECLS
