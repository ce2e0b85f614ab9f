/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "black-level.h"
#include <gst/rawsensor/gstrawrows.h>

#include <string.h>

#define TILE GST_RAW_BLACK_TILE
#define RGBIR_COLORS "RGBI"

/* All that the tables depend on. It has no padding, so memcmp() compares it. */
typedef struct {
  GstRawBlackSettings settings;
  guint width;
  guint shift;
  guint full_scale;
  guint white;
} Plan;

/* The kernels take a row of values for each row of the tile. */
typedef enum {
  LEVEL,
  SPAN,
  GAIN_WHOLE,
  GAIN_FRACTION,
  N_TABLES
} Table;

struct _GstRawBlackCorrector {
  Plan plan;
  guint n_tile_rows; /* after which the levels repeat */
  GstRawRows tables;
  GstRawRows scratch;
};

/* 0 to 3. The two greens of a Bayer mosaic count as two. */
static guint
channel_at (const GstRawInfo *info, guint x, guint y)
{
  if (info->mosaic == GST_RAW_MOSAIC_RGBIR)
    return strcspn (RGBIR_COLORS,
        (gchar[]){ gst_raw_info_color_at (info, x, y), 0 });
  return y % 2 * 2 + x % 2;
}

gboolean
gst_raw_black_settings_set_levels (GstRawBlackSettings *settings,
    const GstRawInfo *info, const guint *levels, guint n_levels)
{
  if (n_levels != 1 && n_levels != 4 && n_levels != 8)
    return FALSE;
  for (guint y = 0; y < TILE; y++) {
    for (guint x = 0; x < TILE; x++)
      settings->levels[y][x] =
          levels[n_levels == 4 ? channel_at (info, x, y)
                               : (y * TILE + x) % n_levels];
  }
  return TRUE;
}

void
gst_raw_black_settings_measure (GstRawBlackSettings *settings,
    const GstRawFrame *frame, guint n_rows)
{
  const GstRawInfo *info = &frame->info;
  guint64 sums[4] = { 0 }, sizes[4] = { 0 }, sum = 0, size = 0;
  guint levels[4];

  for (guint y = 0; y < MIN (n_rows, info->height); y++) {
    for (guint phase = 0; phase < TILE; phase++) {
      guint channel = channel_at (info, phase, y);

      for (guint x = phase; x < info->width; x += TILE, sizes[channel]++)
        sums[channel] += gst_raw_frame_get_count (frame, x, y);
    }
  }
  for (guint i = 0; i < 4; i++) {
    sum += sums[i];
    size += sizes[i];
  }
  /* A colour that the rows lack gets the mean of all. */
  for (guint i = 0; i < 4; i++) {
    if (info->mosaic == GST_RAW_MOSAIC_MONO || sizes[i] == 0)
      levels[i] = (sum + size / 2) / MAX (size, 1);
    else
      levels[i] = (sums[i] + sizes[i] / 2) / sizes[i];
  }
  gst_raw_black_settings_set_levels (settings, info, levels, 4);
}

guint
gst_raw_black_settings_highest_level (const GstRawBlackSettings *settings)
{
  guint highest = 0;

  for (guint i = 0; i < TILE * TILE; i++)
    highest = MAX (highest, settings->levels[i / TILE][i % TILE]);
  return highest;
}

GstRawBlackCorrector *
gst_raw_black_corrector_new (void)
{
  return g_new0 (GstRawBlackCorrector, 1);
}

void
gst_raw_black_corrector_free (GstRawBlackCorrector *corrector)
{
  gst_raw_rows_clear (&corrector->tables);
  gst_raw_rows_clear (&corrector->scratch);
  g_free (corrector);
}

static guint16 *
table_row (const GstRawBlackCorrector *corrector, Table table, guint y)
{
  return gst_raw_rows_get (&corrector->tables,
      y % corrector->n_tile_rows * N_TABLES + table);
}

static void
fill_columns (GstRawBlackCorrector *corrector, guint first, guint y)
{
  const Plan *plan = &corrector->plan;
  guint level = MIN (plan->settings.levels[y][first], plan->full_scale);
  guint span = plan->white - MIN (level, plan->white);
  guint64 range = plan->full_scale - plan->settings.target;
  guint gain = span > 0 ? ((range << 16) + span / 2) / span : 0;
  const guint16 values[N_TABLES] = { plan->settings.rescale
        ? level
        : level << plan->shift,
    span, gain >> 16, gain & 0xFFFF };

  for (Table table = 0; table < (plan->settings.rescale ? N_TABLES : 1);
       table++) {
    guint16 *row = table_row (corrector, table, y);

    for (guint x = first; x < plan->width; x += TILE)
      row[x] = values[table];
  }
}

static void
prepare (GstRawBlackCorrector *corrector, const Plan *plan)
{
  const guint (*levels)[TILE] = plan->settings.levels;
  guint n = 1;

  if (memcmp (plan, &corrector->plan, sizeof (Plan)) == 0)
    return;
  while (n < TILE &&
      memcmp (levels, levels + n, (TILE - n) * sizeof (*levels)) != 0)
    n *= 2;
  corrector->plan = *plan;
  corrector->n_tile_rows = n;
  gst_raw_rows_reserve (&corrector->tables, plan->width, TILE * N_TABLES);
  gst_raw_rows_reserve (&corrector->scratch, plan->width, 1);
  for (guint i = 0; i < n * TILE; i++)
    fill_columns (corrector, i % TILE, i / TILE);
}

static void
correct_row (const GstRawBlackCorrector *corrector, guint16 *to,
    const guint16 *from, guint y)
{
  const GstRawCorrectionKernels *kernels = &gst_raw_kernels ()->correction;
  const Plan *plan = &corrector->plan;

  if (plan->settings.rescale) {
    const GstRawRescale how = { table_row (corrector, LEVEL, y),
      table_row (corrector, SPAN, y), table_row (corrector, GAIN_WHOLE, y),
      table_row (corrector, GAIN_FRACTION, y), plan->settings.target,
      plan->shift };

    kernels->rescale (to, from, plan->width, &how);
  } else {
    kernels->subtract (to, from, table_row (corrector, LEVEL, y), plan->width,
        plan->settings.target << plan->shift, plan->full_scale << plan->shift);
  }
}

/* With several levels, white is where the first colour clips. */
static void
update_levels (GstRawFrame *out, const Plan *plan)
{
  guint level = gst_raw_black_settings_highest_level (&plan->settings);
  guint white = plan->white - MIN (level, plan->white) + plan->settings.target;

  gst_raw_frame_note_depth (out);
  GST_RAW_SENSOR_SET (&out->sensor, BLACK_LEVEL, black_level,
      plan->settings.target);
  GST_RAW_SENSOR_SET (&out->sensor, WHITE_LEVEL, white_level,
      plan->settings.rescale ? plan->full_scale
                             : MIN (white, plan->full_scale));
}

void
gst_raw_black_corrector_apply (GstRawBlackCorrector *corrector,
    GstRawFrame *out, const GstRawFrame *in,
    const GstRawBlackSettings *settings)
{
  Plan plan = { *settings, in->info.width, in->info.shift,
    gst_raw_info_full_scale (&in->info), gst_raw_frame_white_level (in) };
  guint16 *scratch;

  plan.settings.target = MIN (settings->target, plan.full_scale);
  prepare (corrector, &plan);
  scratch = gst_raw_rows_get (&corrector->scratch, 0);

  for (guint y = 0; y < in->info.height; y++) {
    const guint16 *from = gst_raw_frame_read_words (in, y, scratch);
    guint8 *row = gst_raw_frame_row (out, y);

    correct_row (corrector, from == scratch ? scratch : (guint16 *) row, from,
        y);
    if (from == scratch)
      gst_raw_kernels ()->correction.narrow (row, scratch, plan.width);
  }
  update_levels (out, &plan);
}
