/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "auto-tone.h"
#include "rgbir-filters.h"

#include <gst/rawsensor/gstrawrows.h>
#include <math.h>
#include <string.h>

/* Tiles of the mosaic are sampled on a grid of this many in each direction. */
#define GRID 48

#define TIME_CONSTANT 0.25 /* seconds */
#define ASSUMED_FRAMERATE 30.0

/* A change counts from this fraction on, and is followed to a tenth of it. */
#define DEAD_BAND 0.02

/* Fractions of the range from black to white. */
#define NEARLY_CLIPPED 0.95
#define TOO_DARK 0.001

/* How often the balance is measured again on what looks grey under it. */
#define REFINEMENTS 2

/* The fraction of the pixels that the levels may clip at each end. */
#define OUTLIERS 0.005
/* The levels stop short of turning noise into a picture. */
#define MAX_STRETCH 256.0
#define MIN_SPAN 16.0 /* counts */

/* The top left pixels of the tiles. */
typedef struct {
  guint n_rows, n_columns;
  guint y[GRID];
  guint16 x[GRID][GRID];
} Grid;

/* The visible light in tiles, in counts above black. */
typedef struct {
  guint n;
  gfloat rgb[GRID * GRID][3];
} Colors;

/* A place in cell `index` of cells that are `size` 65536ths long. */
static guint
scatter (guint32 *noise, guint index, guint32 size)
{
  *noise = *noise * 1664525 + 1013904223;
  return (index * size + (*noise >> 24) * (size >> 8)) >> 16;
}

/* Each row and each tile lies off its cell's corner by an amount of its own,
 * the same in every frame, so that a regular pattern cannot hide. */
static void
grid_init (Grid *grid, const GstRawInfo *info)
{
  guint period = gst_raw_info_period (info);
  guint tiles_x = info->width / period, tiles_y = info->height / period;
  guint columns = MIN (tiles_x, GRID), rows = MIN (tiles_y, GRID);
  guint32 step_x = (tiles_x << 16) / MAX (columns, 1);
  guint32 step_y = (tiles_y << 16) / MAX (rows, 1);
  guint32 noise = 1;

  grid->n_rows = rows;
  grid->n_columns = columns;
  for (guint row = 0; row < rows; row++) {
    grid->y[row] = scatter (&noise, row, step_y) * period;
    for (guint column = 0; column < columns; column++)
      grid->x[row][column] = scatter (&noise, column, step_x) * period;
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
  gdouble distance = MAX (fabs (target[0] - state->values[0]),
      fabs (target[1] - state->values[1]));

  state->is_moving = state->has_values &&
      distance > (state->is_moving ? dead_band / 10 : dead_band);
  for (guint i = 0; i < 2 && (state->is_moving || !state->has_values); i++)
    state->values[i] += step * (target[i] - state->values[i]);
  state->has_values = TRUE;
}

typedef struct {
  guint sums[GST_RAW_RGBIR_N_COLORS][GRID];
  guint brightest[GRID];
  guint n_pixels[GST_RAW_RGBIR_N_COLORS]; /* in one tile */
} TileRow;

static gboolean
read_tiles (TileRow *tiles, const GstRawInfo *frame_info, GstRawChain *chain,
    const Grid *grid, guint index)
{
  const GstRawInfo info = *frame_info;
  const guint period = gst_raw_info_period (&info), n = grid->n_columns;

  *tiles = (TileRow){ 0 };
  for (guint dy = 0; dy < period; dy++) {
    gconstpointer row =
        gst_raw_chain_read_row (chain, grid->y[index] + dy, NULL);

    if (!row)
      return FALSE;
    for (guint dx = 0; dx < period; dx++) {
      const gchar *letters = GST_RAW_RGBIR_LETTERS;
      gsize color =
          strchr (letters, gst_raw_info_color_at (frame_info, dx, dy)) -
          letters;

      tiles->n_pixels[color]++;
      for (guint i = 0; i < n; i++) {
        guint count =
            gst_raw_row_get_count (&info, row, grid->x[index][i] + dx);

        tiles->sums[color][i] += count;
        tiles->brightest[i] = MAX (tiles->brightest[i], count);
      }
    }
  }
  return TRUE;
}

static void
add_unclipped_tiles (Colors *colors, const TileRow *tiles, guint n,
    const GstRawRecipe *recipe)
{
  const gfloat black = recipe->black;
  const guint limit = ceil (black + NEARLY_CLIPPED * (recipe->white - black));
  const guint n_infrared = tiles->n_pixels[GST_RAW_RGBIR_INFRARED];
  gfloat of_own[3], of_infrared[3], offset[3];

  for (guint c = 0; c < 3; c++) {
    gfloat share = n_infrared > 0 ? recipe->infrared_shares[c] : 0;

    of_own[c] = 1.0F / tiles->n_pixels[c];
    of_infrared[c] = share / MAX (n_infrared, 1);
    offset[c] = black * (1 - share);
  }
  for (guint i = 0; i < n; i++) {
    for (guint c = 0; c < 3; c++)
      colors->rgb[colors->n][c] = of_own[c] * tiles->sums[c][i] -
          of_infrared[c] * tiles->sums[GST_RAW_RGBIR_INFRARED][i] - offset[c];
    colors->n += tiles->brightest[i] < limit;
  }
}

/* 1 for a colour that `gains` make grey, and falling fast with saturation. */
static inline gfloat
greyness (const gfloat *rgb, const gfloat *gains)
{
  gfloat red = rgb[0] * gains[0], green = rgb[1] * gains[1];
  gfloat blue = rgb[2] * gains[2];
  gfloat least = MIN (red, MIN (green, blue)),
         most = MAX (red, MAX (green, blue));
  gfloat ratio = least > 0 ? least / most : 0;

  return ratio * ratio * ratio * ratio;
}

/* Weighted by greyness under `gains`, if given. FALSE if nothing has weight. */
static gboolean
find_mean (const Colors *colors, const gfloat *gains, gdouble *mean)
{
  gdouble red = 0, green = 0, blue = 0, total = 0;

  for (guint i = 0; i < colors->n; i++) {
    gdouble weight = gains ? greyness (colors->rgb[i], gains) : 1;

    red += weight * colors->rgb[i][0];
    green += weight * colors->rgb[i][1];
    blue += weight * colors->rgb[i][2];
    total += weight;
  }
  if (total < 1)
    return FALSE;
  mean[0] = red / total;
  mean[1] = green / total;
  mean[2] = blue / total;
  return TRUE;
}

/* The logarithms of the red and the blue gain. The plain mean alone would let
 * one vivid object tint all the rest. */
static gboolean
measure_balance (const GstRawInfo *info, GstRawChain *chain,
    const GstRawRecipe *recipe, gdouble *log_gains)
{
  gdouble means[3];
  Colors colors;
  Grid grid;

  grid_init (&grid, info);
  colors.n = 0;
  for (guint i = 0; i < grid.n_rows; i++) {
    TileRow tiles;

    if (!read_tiles (&tiles, info, chain, &grid, i))
      return FALSE;
    add_unclipped_tiles (&colors, &tiles, grid.n_columns, recipe);
  }
  if (colors.n <= grid.n_rows * grid.n_columns / GRID ||
      !find_mean (&colors, NULL, means) ||
      MIN (means[0], MIN (means[1], means[2])) <
          TOO_DARK * (recipe->white - recipe->black))
    return FALSE;

  for (guint i = 0; i < REFINEMENTS; i++) {
    const gfloat gains[] = { 1 / means[0], 1 / means[1], 1 / means[2] };

    find_mean (&colors, gains, means);
  }
  for (guint i = 0; i < 2; i++)
    log_gains[i] = log (CLAMP (means[1] / means[2 * i], GST_RAW_MIN_BALANCE,
        GST_RAW_MAX_BALANCE));
  return TRUE;
}

void
gst_raw_auto_balance (GstRawAutoTone *state, const GstRawFrame *frame,
    GstRawChain *chain, GstRawRecipe *recipe)
{
  gdouble log_gains[2];

  if (is_worth_measuring (state, frame) &&
      measure_balance (&frame->info, chain, recipe, log_gains))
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
measure_levels (const GstRawInfo *info, GstRawChain *chain,
    const GstRawRecipe *recipe, gdouble *levels)
{
  guint infrared =
      info->mosaic == GST_RAW_MOSAIC_RGBIR ? strcspn (info->tile, "I") : 0;
  gdouble range = recipe->white - recipe->black, low, high, span;
  guint16 counts[GRID * GRID];
  guint n = 0, outliers;
  Grid grid;

  grid_init (&grid, info);
  for (guint i = 0; i < grid.n_rows; i++) {
    gconstpointer row = gst_raw_chain_read_row (chain,
        grid.y[i] + infrared / GST_RAW_RGBIR_PERIOD, NULL);

    for (guint k = 0; row && k < grid.n_columns; k++)
      counts[n++] = gst_raw_row_get_count (info, row,
          grid.x[i][k] + infrared % GST_RAW_RGBIR_PERIOD);
  }
  if (n == 0)
    return FALSE;

  outliers = n * OUTLIERS;
  low = select_rank (counts, n, outliers) - recipe->black;
  high = select_rank (counts, n, n - 1 - outliers) - recipe->black;
  low = CLAMP (low, 0, range);
  high = CLAMP (high, 0, range);
  span = MAX (high - low, MAX (range / MAX_STRETCH, MIN (MIN_SPAN, range)));
  low = CLAMP ((low + high - span) / 2, 0, range - span);
  levels[0] = low / range;
  levels[1] = (low + span) / range;
  return TRUE;
}

void
gst_raw_auto_levels (GstRawAutoTone *state, const GstRawFrame *frame,
    GstRawChain *chain, GstRawRecipe *recipe)
{
  gdouble range = recipe->white - recipe->black, levels[2];

  if (is_worth_measuring (state, frame) &&
      measure_levels (&frame->info, chain, recipe, levels))
    follow (state, levels, DEAD_BAND * (levels[1] - levels[0]), &frame->info);
  if (!state->has_values)
    return;
  recipe->white = recipe->black + state->values[1] * range;
  recipe->black += state->values[0] * range;
}
