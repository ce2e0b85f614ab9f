/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawautotone.h"
#include "gstrawrgbir.h"

#include <math.h>
#include <string.h>

/* Tiles of the mosaic are sampled on a grid of this many in each direction. */
#define GRID 64

#define TIME_CONSTANT 0.25 /* seconds */
#define ASSUMED_FRAMERATE 30.0

/* A change counts from this fraction on, and is followed to a tenth of it. */
#define DEAD_BAND 0.02

/* Fractions of the range from black to white. */
#define NEARLY_CLIPPED 0.95
#define TOO_DARK 0.001

/* The fraction of the pixels that the levels may clip at each end. */
#define OUTLIERS 0.005
/* The levels stop short of turning noise into a picture. */
#define MAX_STRETCH 256.0
#define MIN_SPAN 16.0 /* counts */

typedef struct {
  guint x, y;
} Point;

typedef struct {
  guint n;
  Point at[GRID * GRID];
} Grid;

/* Each point lies off its cell's corner by an amount of its own, the same in
 * every frame, so that a regular pattern in the scene cannot hide. */
static void
grid_init (Grid *grid, const GstRawInfo *info)
{
  guint period = gst_raw_info_period (info);
  guint tiles_x = info->width / period, tiles_y = info->height / period;
  guint columns = MIN (tiles_x, GRID), rows = MIN (tiles_y, GRID);
  guint32 step_x = (tiles_x << 16) / MAX (columns, 1);
  guint32 step_y = (tiles_y << 16) / MAX (rows, 1);
  guint32 noise = 1;

  grid->n = 0;
  for (guint row = 0; row < rows; row++) {
    for (guint column = 0; column < columns; column++) {
      guint32 x, y;

      noise = noise * 1664525 + 1013904223;
      x = column * step_x + (noise >> 24) * (step_x >> 8);
      y = row * step_y + (noise >> 16 & 0xFF) * (step_y >> 8);
      grid->at[grid->n++] = (Point){ (x >> 16) * period, (y >> 16) * period };
    }
  }
}

/* A damaged frame has black rows and wrong pixels. */
static gboolean
is_worth_measuring (const GstRawAutoTone *state, const GstRawFrame *frame)
{
  return !state->has_values ||
      !GST_BUFFER_FLAG_IS_SET (frame->buffer, GST_BUFFER_FLAG_CORRUPTED);
}

static void
follow (GstRawAutoTone *state, const gdouble *target, gdouble dead_band,
    const GstRawInfo *info)
{
  gdouble period = info->fps_n > 0 ? (gdouble) info->fps_d / info->fps_n
                                   : 1 / ASSUMED_FRAMERATE;
  gdouble step = state->has_values ? 1 - exp (-period / TIME_CONSTANT) : 1;
  gdouble distance = MAX (
      fabs (target[0] - state->values[0]), fabs (target[1] - state->values[1]));

  state->is_moving = state->has_values &&
      distance > (state->is_moving ? dead_band / 10 : dead_band);
  for (guint i = 0; i < 2 && (state->is_moving || !state->has_values); i++)
    state->values[i] += step * (target[i] - state->values[i]);
  state->has_values = TRUE;
}

/* Adds up each position of the tile, over the tiles where nothing clips. */
static inline guint
sum_unclipped_tiles (const GstRawFrame *frame, const Grid *grid, guint period,
    guint limit, guint *sums)
{
  guint n_tiles = 0;

  for (guint i = 0; i < grid->n; i++) {
    guint counts[GST_RAW_TILE_LENGTH], brightest = 0;

#pragma GCC unroll 4
    for (guint k = 0; k < period * period; k++) {
      counts[k] = gst_raw_frame_get_count (
          frame, grid->at[i].x + k % period, grid->at[i].y + k / period);
      brightest = MAX (brightest, counts[k]);
    }
    if (brightest >= limit)
      continue;
#pragma GCC unroll 4
    for (guint k = 0; k < period * period; k++)
      sums[k] += counts[k];
    n_tiles++;
  }
  return n_tiles;
}

/* The mean light of each of GST_RAW_RGBIR_COLORS, in counts above black. */
static gboolean
measure_colors (
    const GstRawFrame *frame, const GstRawRecipe *recipe, gdouble *means)
{
  guint period = gst_raw_info_period (&frame->info);
  guint limit =
      ceil (recipe->black + NEARLY_CLIPPED * (recipe->white - recipe->black));
  guint sums[GST_RAW_TILE_LENGTH] = { 0 }, n_tiles;
  Grid grid;

  grid_init (&grid, &frame->info);
  n_tiles = period == 2 ? sum_unclipped_tiles (frame, &grid, 2, limit, sums)
                        : sum_unclipped_tiles (frame, &grid, 4, limit, sums);
  if (n_tiles <= grid.n / GRID)
    return FALSE;

  for (guint c = 0; c < 4; c++) {
    guint sum = 0, n = 0;

    for (guint k = 0; k < period * period; k++) {
      if (gst_raw_info_color_at (&frame->info, k % period, k / period) ==
          GST_RAW_RGBIR_COLORS[c]) {
        sum += sums[k];
        n += n_tiles;
      }
    }
    means[c] = n > 0 ? (gdouble) sum / n - recipe->black : 0;
  }
  return TRUE;
}

/* The logarithms of the red and the blue gain. */
static gboolean
measure_balance (
    const GstRawFrame *frame, const GstRawRecipe *recipe, gdouble *log_gains)
{
  gdouble means[4];

  if (!measure_colors (frame, recipe, means))
    return FALSE;
  for (guint c = 0; c < 3; c++) {
    means[c] -= recipe->infrared_shares[c] * means[3];
    if (means[c] < TOO_DARK * (recipe->white - recipe->black))
      return FALSE;
  }
  for (guint i = 0; i < 2; i++)
    log_gains[i] = log (CLAMP (
        means[1] / means[2 * i], GST_RAW_MIN_BALANCE, GST_RAW_MAX_BALANCE));
  return TRUE;
}

void
gst_raw_auto_balance (
    GstRawAutoTone *state, const GstRawFrame *frame, GstRawRecipe *recipe)
{
  gdouble log_gains[2];

  if (is_worth_measuring (state, frame) &&
      measure_balance (frame, recipe, log_gains))
    follow (state, log_gains, DEAD_BAND, &frame->info);
  if (!state->has_values)
    return;
  recipe->gains[0] = exp (state->values[0]);
  recipe->gains[1] = 1;
  recipe->gains[2] = exp (state->values[1]);
}

/* The value that sorting would put at `rank`, found a byte at a time. */
static guint
select_rank (const guint16 *values, guint n, guint rank)
{
  guint found = 0;

  for (gint shift = 8; shift >= 0; shift -= 8) {
    guint bins[256] = { 0 }, bin = 0;

    for (guint i = 0; i < n; i++)
      bins[values[i] >> shift & 0xFF] +=
          (guint) values[i] >> shift >> 8 == found;
    for (; rank >= bins[bin]; bin++)
      rank -= bins[bin];
    found = found << 8 | bin;
  }
  return found;
}

/* Black and white as fractions of the recipe's range. */
static gboolean
measure_levels (
    const GstRawFrame *frame, const GstRawRecipe *recipe, gdouble *levels)
{
  const gchar *tile = frame->info.tile;
  guint infrared =
      frame->info.mosaic == GST_RAW_MOSAIC_RGBIR ? strcspn (tile, "I") : 0;
  gdouble range = recipe->white - recipe->black, low, high, span;
  guint16 counts[GRID * GRID];
  guint outliers;
  Grid grid;

  grid_init (&grid, &frame->info);
  if (grid.n == 0)
    return FALSE;
  for (guint i = 0; i < grid.n; i++)
    counts[i] = gst_raw_frame_get_count (frame,
        grid.at[i].x + infrared % GST_RAW_RGBIR_PERIOD,
        grid.at[i].y + infrared / GST_RAW_RGBIR_PERIOD);

  outliers = grid.n * OUTLIERS;
  low = select_rank (counts, grid.n, outliers) - recipe->black;
  high = select_rank (counts, grid.n, grid.n - 1 - outliers) - recipe->black;
  low = CLAMP (low, 0, range);
  high = CLAMP (high, 0, range);
  span = MAX (high - low, MAX (range / MAX_STRETCH, MIN (MIN_SPAN, range)));
  low = CLAMP ((low + high - span) / 2, 0, range - span);
  levels[0] = low / range;
  levels[1] = (low + span) / range;
  return TRUE;
}

void
gst_raw_auto_levels (
    GstRawAutoTone *state, const GstRawFrame *frame, GstRawRecipe *recipe)
{
  gdouble range = recipe->white - recipe->black, levels[2];

  if (is_worth_measuring (state, frame) &&
      measure_levels (frame, recipe, levels))
    follow (state, levels, DEAD_BAND * (levels[1] - levels[0]), &frame->info);
  if (!state->has_values)
    return;
  recipe->white = recipe->black + state->values[1] * range;
  recipe->black += state->values[0] * range;
}
