/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "rgbir-filters.h"

#include <math.h>
#include <string.h>

#define PERIOD GST_RAW_RGBIR_PERIOD
#define REACH GST_RAW_RGBIR_REACH

/* Lighter samples are not worth a tap. */
#define LEAST_WEIGHT (1.0 / 32)

typedef struct {
  guint n;
  struct {
    gint x, y; /* from the pixel to interpolate */
    gdouble weight;
  } at[GST_RAW_RGBIR_MAX_TAPS];
} Samples;

static void
normalize (Samples *samples)
{
  gdouble sum = 0;

  for (guint i = 0; i < samples->n; i++)
    sum += samples->at[i].weight;
  for (guint i = 0; i < samples->n; i++)
    samples->at[i].weight /= sum;
}

/* Turns a weighted mean into the value of the best plane through the samples,
 * which a ramp does not shift. Declines where that would extrapolate. */
static void
fit_plane (Samples *samples)
{
  /* Not zero, so that samples on one line have a solution too. */
  gdouble xx = 1e-6, yy = 1e-6, xy = 0, mean_x = 0, mean_y = 0;
  gdouble determinant, tilt_x, tilt_y;
  Samples fit = *samples;

  for (guint i = 0; i < fit.n; i++) {
    mean_x += fit.at[i].weight * fit.at[i].x;
    mean_y += fit.at[i].weight * fit.at[i].y;
  }
  for (guint i = 0; i < fit.n; i++) {
    gdouble x = fit.at[i].x - mean_x, y = fit.at[i].y - mean_y;

    xx += fit.at[i].weight * x * x;
    xy += fit.at[i].weight * x * y;
    yy += fit.at[i].weight * y * y;
  }
  determinant = xx * yy - xy * xy;
  tilt_x = (yy * mean_x - xy * mean_y) / determinant;
  tilt_y = (xx * mean_y - xy * mean_x) / determinant;
  for (guint i = 0; i < fit.n; i++) {
    fit.at[i].weight *=
        1 - (fit.at[i].x - mean_x) * tilt_x - (fit.at[i].y - mean_y) * tilt_y;
    if (fit.at[i].weight < -LEAST_WEIGHT)
      return;
  }
  *samples = fit;
}

static void
drop_light_samples (Samples *samples)
{
  guint kept = 0;

  for (guint i = 0; i < samples->n; i++) {
    if (samples->at[i].weight >= LEAST_WEIGHT)
      samples->at[kept++] = samples->at[i];
  }
  samples->n = kept;
  normalize (samples);
}

/* Columns and rows may wrap below zero: the period divides 2^32. */
static Samples
interpolate (const GstRawInfo *info, gchar color, guint x, guint y)
{
  Samples samples = { 0 };

  if (gst_raw_info_color_at (info, x, y) == color)
    return (Samples){ 1, { { 0, 0, 1 } } };

  for (gint dy = -REACH; dy <= REACH; dy++) {
    for (gint dx = -REACH; dx <= REACH; dx++) {
      if (gst_raw_info_color_at (info, x + dx, y + dy) != color)
        continue;
      samples.at[samples.n].x = dx;
      samples.at[samples.n].y = dy;
      samples.at[samples.n++].weight = pow (dx * dx + dy * dy, -2);
    }
  }
  normalize (&samples);
  fit_plane (&samples);
  drop_light_samples (&samples);
  return samples;
}

/* Rounding the running sum keeps the total exact. */
static void
round_to_taps (GstRawTaps *taps, const Samples *samples)
{
  gdouble sum = 0;

  taps->n = samples->n;
  for (guint i = 0; i < samples->n; i++) {
    glong before = lround (sum * GST_RAW_MIX_ONE);

    sum += samples->at[i].weight;
    taps->dx[i] = samples->at[i].x;
    taps->dy[i] = samples->at[i].y;
    taps->weights[i] = lround (sum * GST_RAW_MIX_ONE) - before;
  }
}

void
gst_raw_rgbir_filters_set (GstRawRgbirFilters *filters, const GstRawInfo *info)
{
  if (strcmp (filters->tile, info->tile) == 0)
    return;
  g_strlcpy (filters->tile, info->tile, sizeof (filters->tile));
  for (guint i = 0; i < GST_RAW_TILE_LENGTH; i++) {
    for (guint c = 0; c < GST_RAW_RGBIR_N_COLORS; c++) {
      const Samples samples =
          interpolate (info, GST_RAW_RGBIR_LETTERS[c], i % PERIOD, i / PERIOD);

      round_to_taps (&filters->taps[i / PERIOD][i % PERIOD][c], &samples);
    }
  }
}
