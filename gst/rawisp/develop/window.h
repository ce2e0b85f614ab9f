/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A few rows that move down the frame, each split into its phases. */

#pragma once

#include "job.h"
#include "lines.h"
#include "../bands/step.h"

G_BEGIN_DECLS

#define GST_RAW_WINDOW_MAX_ROWS 7

typedef struct {
  guint n_rows;
  guint n_phases; /* 2 or 4 */
  guint16 *rows[GST_RAW_WINDOW_MAX_ROWS][GST_RAW_RGBIR_PERIOD]; /* top first */
  guint16 *halves[2]; /* on the way to 4 phases */
} GstRawWindow;

/* Takes n_rows * n_phases lines, and for 4 phases two half rows. */
void gst_raw_window_init (GstRawWindow *window, GstRawLines *lines,
    guint n_rows, guint n_phases);

/* Drops the top row, and returns the lines of a new bottom row. */
guint16 *const *gst_raw_window_advance (GstRawWindow *window);

/* Gives the bottom row two pixels beyond each edge. */
void gst_raw_window_extend (const GstRawWindow *window, guint width);

/* Advances to row y of the input, which may lie up to 4 rows outside it, with
 * the job's scales and mosaic curve. */
void gst_raw_window_read_row (GstRawWindow *window, GstRawBand *band, gint y);

/* Column x of a row, from -2 on. */
static inline guint16 *
gst_raw_window_pixel (const GstRawWindow *window, guint row, gint x)
{
  /* Unlike a division, the shift rounds down on the left of the frame too. */
  return window->rows[row][x & (window->n_phases - 1)] +
      (x >> (window->n_phases / 2));
}

G_END_DECLS
