/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "rgbir-filters.h"

#include <math.h>

#define REACH GST_RAW_RGBIR_REACH
#define SPAN GST_RAW_RGBIR_SPAN

/* A window of this reach holds a whole tile, and so every colour. */
#define NEAR (REACH / 2)
#define MAX_NEAR ((2 * NEAR + 1) * (2 * NEAR + 1))

/* Lighter samples are not worth a tap. */
#define LEAST_WEIGHT (1.0 / 32)

/* The share of green's detail that red and blue get. It is below 1 because
 * they are weaker than green until the white balance. */
#define GREEN_DETAIL 0.625

typedef struct {
  guint n;
  struct {
    gint x, y; /* from the pixel to interpolate */
    gdouble weight;
  } at[MAX_NEAR];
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

  for (gint dy = -NEAR; dy <= NEAR; dy++) {
    for (gint dx = -NEAR; dx <= NEAR; dx++) {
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

static void
accumulate (gdouble window[SPAN][SPAN], const Samples *samples, gint dx,
    gint dy, gdouble factor)
{
  for (guint i = 0; i < samples->n; i++)
    window[REACH + dy + samples->at[i].y][REACH + dx + samples->at[i].x] +=
        factor * samples->at[i].weight;
}

/* Adds what green would lose if it were known only where `samples` are. */
static void
add_green_detail (gdouble window[SPAN][SPAN], const GstRawInfo *info,
    const Samples *samples, guint x, guint y)
{
  Samples green = interpolate (info, 'G', x, y);

  accumulate (window, &green, 0, 0, GREEN_DETAIL);
  for (guint i = 0; i < samples->n; i++) {
    gint dx = samples->at[i].x, dy = samples->at[i].y;

    green = interpolate (info, 'G', x + dx, y + dy);
    accumulate (window, &green, dx, dy, -GREEN_DETAIL * samples->at[i].weight);
  }
}

void
gst_raw_rgbir_make_taps (GstRawTaps *taps, const GstRawInfo *info,
    GstRawDemosaic method, gchar color, guint x, guint y)
{
  const Samples samples = interpolate (info, color, x, y);
  gdouble window[SPAN][SPAN] = { { 0 } }, sum = 0;
  gint rounded_sum = 0;

  accumulate (window, &samples, 0, 0, 1);
  if (method == GST_RAW_DEMOSAIC_GRADIENT && (color == 'R' || color == 'B'))
    add_green_detail (window, info, &samples, x, y);

  /* Rounding the running sum keeps the total exact. */
  taps->n = 0;
  for (gint i = 0; i < SPAN * SPAN; i++) {
    gint weight;

    sum += window[i / SPAN][i % SPAN];
    weight = lround (sum * GST_RAW_MIX_ONE) - rounded_sum;
    if (weight == 0)
      continue;
    rounded_sum += weight;
    taps->dx[taps->n] = i % SPAN - REACH;
    taps->dy[taps->n] = i / SPAN - REACH;
    taps->weights[taps->n++] = weight;
  }
}
