/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "window.h"

#include <gst/rawsensor/kernels/kernels.h>
#include <string.h>

#define PERIOD GST_RAW_RGBIR_PERIOD

void
gst_raw_window_init (GstRawWindow *window, GstRawLines *lines, guint n_rows,
    guint n_phases)
{
  *window = (GstRawWindow){ .n_rows = n_rows, .n_phases = n_phases };
  for (guint i = 0; i < n_rows * n_phases; i++)
    window->rows[i / n_phases][i % n_phases] =
        gst_raw_lines_take (lines, n_phases);
  for (guint h = 0; h < 2 && n_phases == PERIOD; h++)
    window->halves[h] = gst_raw_lines_take (lines, 2);
}

guint16 *const *
gst_raw_window_advance (GstRawWindow *window)
{
  const guint last = window->n_rows - 1;
  guint16 *top[PERIOD];

  memcpy (top, window->rows[0], sizeof (top));
  memmove (window->rows[0], window->rows[1], last * sizeof (top));
  memcpy (window->rows[last], top, sizeof (top));
  return window->rows[last];
}

/* The row or column that stands in for one beyond the edge. It has the same
 * colours, if the frame is large enough to have such a one. */
static gint
fold (const GstRawWindow *window, gint i, gint size)
{
  if (window->n_phases == PERIOD) {
    i += i < 0 ? PERIOD : i >= size ? -PERIOD : 0;
  } else {
    i = ABS (i);
    i = i < size ? i : ABS (2 * (size - 1) - i);
  }
  return CLAMP (i, 0, size - 1);
}

void
gst_raw_window_extend (const GstRawWindow *window, guint width)
{
  const gint outside[] = { -2, -1, width, width + 1 };
  const guint row = window->n_rows - 1;

  for (guint i = 0; i < G_N_ELEMENTS (outside); i++)
    *gst_raw_window_pixel (window, row, outside[i]) =
        *gst_raw_window_pixel (window, row, fold (window, outside[i], width));
}

static void
split_row (guint16 *const *halves, GstRawBand *band, guint y)
{
  const GstRawDevelopKernels *kernels = &gst_raw_kernels ()->develop;
  const GstRawDevelopJob *job = band->data;
  const GstRawCurve *curve = job->mosaic_curve;
  const guint width = job->info.width;
  const guint is_deep = job->info.packing == GST_RAW_PACKING_16;
  gconstpointer row = gst_raw_band_read_row (band, y);

  kernels->split[is_deep](halves[0], halves[1], row, job->scales[y % 2], width);
  for (guint h = 0; h < 2 && curve; h++)
    gst_raw_curve_apply (curve, halves[h], gst_raw_line_length (width, 2));
}

void
gst_raw_window_read_row (GstRawWindow *window, GstRawBand *band, gint y)
{
  const GstRawDevelopJob *job = band->data;
  guint16 *const *phases = gst_raw_window_advance (window);

  split_row (window->n_phases == PERIOD ? window->halves : phases, band,
      fold (window, y, job->info.height));
  for (guint h = 0; h < 2 && window->n_phases == PERIOD; h++)
    gst_raw_kernels ()->develop.split[1](phases[h], phases[h + 2],
        window->halves[h], NULL, gst_raw_line_length (job->info.width, 2));
  gst_raw_window_extend (window, job->info.width);
}
