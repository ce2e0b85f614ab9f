/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Green is the densest colour, so the gradient method gives its detail to red
 * and blue: it interpolates their differences from a share of green, and adds
 * that share again. Green is therefore made two rows ahead. */

#include "config.h"

#include "rgbir.h"

#include <gst/rawsensor/kernels/kernels.h>

#define PERIOD GST_RAW_RGBIR_PERIOD
#define REACH GST_RAW_RGBIR_REACH

/* The share, which is below 1 because red and blue are weaker than green until
 * the white balance. */
#define GREEN_DETAIL (GST_RAW_MIX_ONE * 5 / 8)

/* A difference is halved and centred on this, to fit a word. */
#define NO_DIFFERENCE 32768

static const GstRawTaps *
taps_at (const GstRawRgbir *rgbir, gint y, guint x, GstRawRgbirColor color)
{
  return &rgbir->job->rgbir_filters.taps[(guint) y % PERIOD][x][color];
}

static gboolean
is_own_color (const GstRawTaps *taps)
{
  return taps->dx[0] == 0 && taps->dy[0] == 0;
}

static inline void
find_lines (const guint16 **lines, const GstRawTaps *taps,
    const GstRawWindow *window, guint row, gint x)
{
  for (guint k = 0; k < taps->n; k++)
    lines[k] =
        gst_raw_window_pixel (window, row + taps->dy[k], x + taps->dx[k]);
}

/* Returns `to`, or the mosaic's own line. */
static const guint16 *
interpolate (const GstRawRgbir *rgbir, guint16 *to, const GstRawTaps *taps,
    guint row, gint x)
{
  const guint16 *lines[GST_RAW_RGBIR_MAX_TAPS];

  if (taps->n == 1)
    return gst_raw_window_pixel (&rgbir->mosaic, row + taps->dy[0],
        x + taps->dx[0]);
  find_lines (lines, taps, &rgbir->mosaic, row, x);
  gst_raw_kernels ()->develop.mix (to, lines, taps->weights, taps->n, 0,
      rgbir->length);
  return to;
}

static const guint16 *
interpolate_with_green (const GstRawRgbir *rgbir, guint16 *to,
    const GstRawTaps *taps, const guint16 *green, guint x)
{
  const guint16 *lines[GST_RAW_MIX_MAX_LINES];
  gint16 weights[GST_RAW_MIX_MAX_LINES];

  find_lines (lines, taps, &rgbir->differences, REACH, x);
  for (guint k = 0; k < taps->n; k++)
    weights[k] = 2 * taps->weights[k];
  lines[taps->n] = green;
  weights[taps->n] = GREEN_DETAIL;
  gst_raw_kernels ()->develop.mix (to, lines, weights, taps->n + 1,
      -2 * NO_DIFFERENCE, rgbir->length);
  return to;
}

/* In a frame narrower than a tile, any pixel may stand in for red or blue. */
static gboolean
needs_difference (const GstRawRgbir *rgbir, gint y, guint x)
{
  return rgbir->job->method == GST_RAW_DEMOSAIC_GRADIENT &&
      (is_own_color (taps_at (rgbir, y, x, GST_RAW_RGBIR_RED)) ||
          is_own_color (taps_at (rgbir, y, x, GST_RAW_RGBIR_BLUE)) ||
          rgbir->job->info.width < PERIOD);
}

static void
make_green (GstRawRgbir *rgbir, gint y)
{
  static const gint16 weights[] = { GST_RAW_MIX_ONE / 2, -GREEN_DETAIL / 2 };
  guint16 *const *green = gst_raw_window_advance (&rgbir->green);
  guint16 *const *differences = gst_raw_window_advance (&rgbir->differences);

  for (guint x = 0; x < PERIOD; x++) {
    const guint16 *lines[] = { rgbir->mosaic.rows[2 * REACH][x],
      interpolate (rgbir, green[x], taps_at (rgbir, y, x, GST_RAW_RGBIR_GREEN),
          2 * REACH, x) };

    if (needs_difference (rgbir, y, x))
      gst_raw_kernels ()->develop.mix (differences[x], lines, weights, 2,
          NO_DIFFERENCE, rgbir->length);
  }
  gst_raw_window_extend (&rgbir->differences, rgbir->job->info.width);
}

static void
advance_to (GstRawRgbir *rgbir, gint y)
{
  gst_raw_window_read_row (&rgbir->mosaic, rgbir->band, y + 2 * REACH);
  if (!rgbir->job->is_gray && y >= (gint) rgbir->band->first_row - 2 * REACH)
    make_green (rgbir, y + REACH);
}

void
gst_raw_rgbir_begin (GstRawRgbir *rgbir, GstRawBand *band, GstRawLines *lines)
{
  rgbir->band = band;
  rgbir->job = band->data;
  rgbir->length = gst_raw_line_length (lines->width, PERIOD);
  gst_raw_window_init (&rgbir->mosaic, lines, 3 * REACH + 1, PERIOD);
  gst_raw_window_init (&rgbir->green, lines, REACH + 1, PERIOD);
  gst_raw_window_init (&rgbir->differences, lines, 2 * REACH + 1, PERIOD);
  for (guint i = 0; i < 2 * GST_RAW_RGBIR_N_COLORS; i++)
    rgbir->colors[i / GST_RAW_RGBIR_N_COLORS][i % GST_RAW_RGBIR_N_COLORS] =
        gst_raw_lines_take (lines, PERIOD);

  for (gint dy = -4 * REACH; dy < 0; dy++)
    advance_to (rgbir, (gint) band->first_row + dy);
}

/* Green that is a single pixel of the mosaic has not been copied. */
static const guint16 *
get_green (const GstRawRgbir *rgbir, guint y, guint x)
{
  const GstRawTaps *taps = taps_at (rgbir, y, x, GST_RAW_RGBIR_GREEN);

  return taps->n == 1 ? interpolate (rgbir, NULL, taps, REACH, x)
                      : rgbir->green.rows[0][x];
}

/* Fills `channels` with the lines of phase x, which are in `room` or in the
 * mosaic. */
static void
make_phase (const GstRawRgbir *rgbir, guint y, guint x, guint16 *const *room,
    const guint16 **channels)
{
  const GstRawDevelopJob *job = rgbir->job;
  const guint16 *rgbi[GST_RAW_RGBIR_N_COLORS];

  rgbi[3] = interpolate (rgbir, room[3],
      taps_at (rgbir, y, x, GST_RAW_RGBIR_INFRARED), REACH, x);
  if (job->is_gray) {
    channels[0] = rgbi[3];
    return;
  }

  rgbi[1] = get_green (rgbir, y, x);
  for (guint c = 0; c < 3; c += 2) {
    const GstRawTaps *taps =
        taps_at (rgbir, y, x, gst_raw_picture_color_of (&job->format, c));

    rgbi[c] = job->method == GST_RAW_DEMOSAIC_BILINEAR || is_own_color (taps)
        ? interpolate (rgbir, room[c], taps, REACH, x)
        : interpolate_with_green (rgbir, room[c], taps, rgbi[1], x);
  }
  gst_raw_kernels ()->develop.subtract_infrared (room, rgbi, &job->infrared,
      rgbir->length);
  for (guint c = 0; c < 3; c++)
    channels[c] = room[c];
}

void
gst_raw_rgbir_make_row (GstRawRgbir *rgbir, guint y, const GstRawChannels *out)
{
  const guint n_channels = rgbir->job->is_gray ? 1 : 3;

  advance_to (rgbir, y);
  for (guint h = 0; h < 2; h++) {
    const guint16 *first[3], *second[3];

    make_phase (rgbir, y, h, rgbir->colors[0], first);
    make_phase (rgbir, y, h + 2, rgbir->colors[1], second);
    for (guint c = 0; c < n_channels; c++)
      gst_raw_kernels ()->develop.join[GST_RAW_LAYOUT_C16](h ? out->odd[c]
                                                             : out->even[c],
          &(GstRawChannels){ { (guint16 *) first[c] },
              { (guint16 *) second[c] } },
          gst_raw_line_length (rgbir->job->info.width, 2));
  }
}
