/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "black-level.h"
#include "quantile.h"
#include <gst/rawsensor/gstrawrows.h>
#include <gst/rawsensor/gstrawunpack.h>

#include <string.h>

#define TILE GST_RAW_BLACK_TILE
#define RGBIR_COLORS "RGBI"
#define N_CHANNELS 4

/* A black row stands out beyond both of these. */
#define OUTLIER_SIGMAS 6
#define OUTLIER_FULL_SCALE_DIVISOR 256

typedef struct {
  guint64 sum;
  guint64 n;
} Total;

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
  const GstRawInfo *packed; /* if it unpacks too */
  guint n_tile_rows; /* after which the levels repeat */
  GstRawRows tables;
  GArray *row_totals; /* N_CHANNELS for each black row */
  GArray *row_means;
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
  GstRawBlackCorrector *corrector = g_new0 (GstRawBlackCorrector, 1);

  corrector->row_totals = g_array_new (FALSE, TRUE, sizeof (Total));
  corrector->row_means = g_array_new (FALSE, FALSE, sizeof (gint));
  return corrector;
}

void
gst_raw_black_corrector_free (GstRawBlackCorrector *corrector)
{
  gst_raw_rows_clear (&corrector->tables);
  g_array_unref (corrector->row_totals);
  g_array_unref (corrector->row_means);
  g_free (corrector);
}

static gint
get_mean (Total total)
{
  return (total.sum + total.n / 2) / MAX (total.n, 1);
}

static Total
add_ordinary_rows (GstRawBlackCorrector *corrector, guint channel,
    guint full_scale)
{
  const Total *totals = (const Total *) corrector->row_totals->data;
  gint *means = (gint *) corrector->row_means->data;
  guint end = corrector->row_totals->len;
  gint n = 0, median, limit;
  Total result = { 0 };

  for (guint i = channel; i < end; i += N_CHANNELS) {
    if (totals[i].n > 0)
      means[n++] = get_mean (totals[i]);
  }
  if (n == 0)
    return result;
  median = gst_raw_median (means, n);
  for (gint i = 0; i < n; i++)
    means[i] = ABS (means[i] - median);
  limit = OUTLIER_SIGMAS * GST_RAW_SIGMA_PER_MAD * gst_raw_median (means, n);
  limit = MAX (limit, (gint) full_scale / OUTLIER_FULL_SCALE_DIVISOR + 1);

  for (guint i = channel; i < end; i += N_CHANNELS) {
    if (ABS (get_mean (totals[i]) - median) <= limit) {
      result.sum += totals[i].sum;
      result.n += totals[i].n;
    }
  }
  return result;
}

static void
add_row (Total *totals, const GstRawInfo *info, gconstpointer row, guint y)
{
  for (guint phase = 0; phase < TILE; phase++) {
    Total *total = &totals[info->mosaic == GST_RAW_MOSAIC_MONO
            ? 0
            : channel_at (info, phase, y)];

    for (guint x = phase; x < info->width; x += TILE, total->n++)
      total->sum += gst_raw_row_get_count (info, row, x);
  }
}

gboolean
gst_raw_black_corrector_measure (GstRawBlackCorrector *corrector,
    const GstRawInfo *info, guint n_rows, GstRawChain *chain,
    GstRawBlackSettings *settings, GError **error)
{
  Total totals[N_CHANNELS], all = { 0 };
  guint levels[N_CHANNELS];

  g_array_set_size (corrector->row_totals, 0);
  g_array_set_size (corrector->row_totals, n_rows * N_CHANNELS);
  g_array_set_size (corrector->row_means, n_rows);
  for (guint y = 0; y < n_rows; y++) {
    gconstpointer row = gst_raw_chain_read_row (chain, y, error);

    if (!row)
      return FALSE;
    add_row (&g_array_index (corrector->row_totals, Total, y * N_CHANNELS),
        info, row, y);
  }
  for (guint i = 0; i < N_CHANNELS; i++) {
    totals[i] =
        add_ordinary_rows (corrector, i, gst_raw_info_full_scale (info));
    all.sum += totals[i].sum;
    all.n += totals[i].n;
  }
  /* A colour that the rows lack gets the mean of all. */
  for (guint i = 0; i < N_CHANNELS; i++)
    levels[i] = get_mean (totals[i].n > 0 ? totals[i] : all);
  return gst_raw_black_settings_set_levels (settings, info, levels, N_CHANNELS);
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
  for (guint i = 0; i < n * TILE; i++)
    fill_columns (corrector, i % TILE, i / TILE);
}

static gconstpointer
correct_row (GstRawBand *band, guint y, gpointer to)
{
  const GstRawBlackCorrector *corrector = band->data;
  gconstpointer from = gst_raw_band_read_row (band, y);
  const GstRawCorrectionKernels *kernels = &gst_raw_kernels ()->correction;
  const Plan *plan = &corrector->plan;

  G_STATIC_ASSERT (TILE == 4);
  if (corrector->packed) {
    gst_raw_row_unpack_and_subtract (to, plan->shift, from, corrector->packed,
        table_row (corrector, LEVEL, y));
  } else if (plan->settings.rescale) {
    const GstRawRescale how = { table_row (corrector, LEVEL, y),
      table_row (corrector, SPAN, y), table_row (corrector, GAIN_WHOLE, y),
      table_row (corrector, GAIN_FRACTION, y), plan->settings.target,
      plan->shift };

    kernels->rescale (to, from, plan->width, &how);
  } else {
    kernels->subtract (to, from, table_row (corrector, LEVEL, y), plan->width,
        plan->settings.target << plan->shift, plan->full_scale << plan->shift);
  }
  return to;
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
gst_raw_black_corrector_plan (GstRawBlackCorrector *corrector,
    GstRawFrame *frame, const GstRawBlackSettings *settings, GstRawChain *chain)
{
  Plan plan = { *settings, frame->info.width, frame->info.shift,
    gst_raw_info_full_scale (&frame->info), gst_raw_frame_white_level (frame) };

  plan.settings.target = MIN (settings->target, plan.full_scale);
  prepare (corrector, &plan);
  corrector->packed = settings->rescale || settings->target > 0
      ? NULL
      : gst_raw_chain_take_over_unpacking (chain);
  gst_raw_chain_add_step (chain,
      &(GstRawStep){ corrector->packed ? "unpack and black level"
                                       : "black level",
          corrector, .needs_words = TRUE, .make_row = correct_row },
      NULL);
  update_levels (frame, &plan);
}
