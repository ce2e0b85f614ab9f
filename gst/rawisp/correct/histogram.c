/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "histogram.h"
#include <gst/rawsensor/gstrawrows.h>

#include <string.h>

#define MAX_PERIOD 4

/* The bytes that a part of a thread's scratch memory takes. */
#define PART(size) GST_ROUND_UP_N ((gsize) (size), GST_RAW_CACHE_LINE)

/* All bands share this. */
struct _GstRawStatistics {
  GstRawInfo info;
  GstRawSampling sampling;
  GstRawBinning binning;
  guint n_bins;
  gboolean has_few_bins;
  gsize table_size;
  gsize batch_stride;

  /* The columns to pick, for each row of the mosaic's tile. */
  gboolean picks;
  GstRawRows columns;
  guint n_columns[MAX_PERIOD];

  GArray *bins;
  GstRawTotals totals;
  gsize n_pixels;
};

/* One thread's counts. The arrays follow it in the scratch memory. */
typedef struct {
  guint16 *widened;
  guint16 *picked;
  guint32 *bins;
  gpointer table; /* few bins: a batch of rows' bins. Many: the sub-tables. */
  gsize load; /* rows in the batch, or the most in an entry of the table */
  GstRawTotals totals;
  gsize n_pixels;
} Counter;

GstRawStatistics *
gst_raw_statistics_new (void)
{
  GstRawStatistics *statistics = g_new0 (GstRawStatistics, 1);

  statistics->bins = g_array_new (FALSE, TRUE, sizeof (guint32));
  return statistics;
}

void
gst_raw_statistics_free (GstRawStatistics *statistics)
{
  gst_raw_rows_clear (&statistics->columns);
  g_array_unref (statistics->bins);
  g_free (statistics);
}

/* The tally takes whole tiles. Their padding is bin 0, and is taken off it. */
static void
pad_batch (Counter *counter, guint8 *from, gsize size)
{
  memset (from, 0, size);
  counter->bins[0] -= size;
}

static void
flush_few_bins (const GstRawStatistics *self, Counter *counter)
{
  guint8 *batch = counter->table;
  gsize width = self->batch_stride;

  pad_batch (counter, batch + counter->load * width,
      (GST_RAW_TALLY_ROWS - counter->load) * width);
  gst_raw_kernels ()->correction.tally (counter->bins, batch, width);
  counter->load = 0;
}

static void
add_to_few_bins (const GstRawStatistics *self, Counter *counter,
    const guint16 *samples, gsize n)
{
  guint8 *row = (guint8 *) counter->table + counter->load * self->batch_stride;

  gst_raw_kernels ()->correction.classify (row, samples, n, &self->binning,
      &counter->totals);
  pad_batch (counter, row + n, self->batch_stride - n);
  if (++counter->load == GST_RAW_TALLY_ROWS)
    flush_few_bins (self, counter);
}

static void
flush_many_bins (const GstRawStatistics *self, Counter *counter)
{
  guint16 *entries = counter->table;
  const GstRawBinning binning = self->binning;
  const guint64 n_bins = self->n_bins;
  const guint depth = self->info.depth;
  GstRawTotals totals = counter->totals;

  G_STATIC_ASSERT (GST_RAW_SUB_TABLES == 4);
  for (guint count = 0; count <= binning.full_scale; count++, entries += 4) {
    guint n = entries[0] + entries[1] + entries[2] + entries[3];

    if (n == 0)
      continue;
    counter->bins[count * n_bins >> depth] += n;
    totals.sum += (guint64) count * n;
    totals.black += count == 0 ? n : 0;
    totals.white += count >= binning.white ? n : 0;
    memset (entries, 0, 4 * sizeof (guint16));
  }
  counter->totals = totals;
  counter->load = 0;
}

static void
add_to_many_bins (const GstRawStatistics *self, Counter *counter,
    const guint16 *samples, gsize n)
{
  gsize gain = n / GST_RAW_SUB_TABLES + 1;

  if (counter->load + gain > G_MAXUINT16)
    flush_many_bins (self, counter);
  counter->load += gain;
  gst_raw_kernels ()->correction.count (counter->table, samples, n,
      self->binning.shift, self->binning.full_scale);
}

static gsize
get_row_size (const GstRawStatistics *self)
{
  return PART (self->info.width * sizeof (guint16));
}

static gsize
get_bins_size (const GstRawStatistics *self)
{
  return PART (MAX (self->n_bins, GST_RAW_FEW_BINS) * sizeof (guint32));
}

static void
begin_thread (GstRawBand *band)
{
  const GstRawStatistics *self = band->data;
  Counter *counter = band->scratch;
  guint8 *rows = (guint8 *) counter + PART (sizeof (Counter));
  guint8 *bins = rows + 2 * get_row_size (self);

  memset (bins, 0, get_bins_size (self) + self->table_size);
  *counter =
      (Counter){ (guint16 *) rows, (guint16 *) (rows + get_row_size (self)),
        (guint32 *) bins, bins + get_bins_size (self) };
}

static void
count_row (GstRawBand *band, guint y, gconstpointer row)
{
  const GstRawStatistics *self = band->data;
  Counter *counter = band->scratch;
  const guint16 *samples = row;
  guint n = self->sampling.width;

  if (y < self->sampling.y || y >= self->sampling.y + self->sampling.height)
    return;
  if (self->info.packing == GST_RAW_PACKING_8) {
    gst_raw_kernels ()->correction.widen (counter->widened, row,
        self->info.width, 0);
    samples = counter->widened;
  }
  if (self->picks) {
    const guint16 *columns = gst_raw_rows_get (&self->columns, y % MAX_PERIOD);

    n = self->n_columns[y % MAX_PERIOD];
    for (guint i = 0; i < n; i++)
      counter->picked[i] = samples[columns[i]];
  }
  samples = self->picks ? counter->picked : samples + self->sampling.x;

  if (self->has_few_bins)
    add_to_few_bins (self, counter, samples, n);
  else
    add_to_many_bins (self, counter, samples, n);
  counter->n_pixels += n;
}

static void
end_thread (GstRawBand *band)
{
  GstRawStatistics *self = band->data;
  Counter *counter = band->scratch;

  if (self->has_few_bins)
    flush_few_bins (self, counter);
  else
    flush_many_bins (self, counter);
  for (guint i = 0; i < self->n_bins; i++)
    g_array_index (self->bins, guint32, i) += counter->bins[i];
  self->totals.sum += counter->totals.sum;
  self->totals.black += counter->totals.black;
  self->totals.white += counter->totals.white;
  self->n_pixels += counter->n_pixels;
}

/* Returns the most in a row. */
static guint
list_columns (GstRawStatistics *self)
{
  const GstRawSampling *sampling = &self->sampling;
  guint most = 1;

  gst_raw_rows_reserve (&self->columns, self->info.width, MAX_PERIOD);
  for (guint y = 0; y < MAX_PERIOD; y++) {
    guint16 *columns = gst_raw_rows_get (&self->columns, y);
    guint n = 0;

    for (guint i = 0; i < sampling->width;
         i += i % 2 ? 2 * sampling->skip_pairs + 1 : 1) {
      guint x = sampling->x + i;

      if (!sampling->color ||
          sampling->color == gst_raw_info_color_at (&self->info, x, y))
        columns[n++] = x;
    }
    self->n_columns[y] = n;
    most = MAX (most, n);
  }
  return most;
}

void
gst_raw_statistics_plan (GstRawStatistics *self, const GstRawFrame *frame,
    const GstRawSampling *sampling, guint n_bins, GstRawChain *chain)
{
  const GstRawInfo *info = &frame->info;
  guint full_scale = gst_raw_info_full_scale (info);

  G_STATIC_ASSERT (GST_RAW_CACHE_LINE % GST_RAW_TALLY_COLUMNS == 0);
  self->info = *info;
  self->sampling = *sampling;
  self->binning = (GstRawBinning){ info->shift, full_scale,
    gst_raw_frame_white_level (frame), n_bins << (16 - info->depth) };
  self->n_bins = n_bins;
  self->has_few_bins = n_bins <= MIN (GST_RAW_FEW_BINS, full_scale);
  self->picks = sampling->skip_pairs > 0 || sampling->color;
  self->batch_stride =
      PART (self->picks ? list_columns (self) : sampling->width);
  self->table_size = self->has_few_bins
      ? self->batch_stride * GST_RAW_TALLY_ROWS
      : (GST_RAW_SUB_TABLES * sizeof (guint16)) << info->depth;

  g_array_set_size (self->bins, 0);
  g_array_set_size (self->bins, n_bins);
  self->totals = (GstRawTotals){ 0 };
  self->n_pixels = 0;
  gst_raw_chain_add_step (chain,
      &(GstRawStep){ "histogram", self,
          .scratch_size = PART (sizeof (Counter)) + 2 * get_row_size (self) +
              get_bins_size (self) + self->table_size,
          .inspect_row = count_row, .begin_thread = begin_thread,
          .end_thread = end_thread },
      NULL);
}

void
gst_raw_statistics_get (const GstRawStatistics *self,
    GstRawHistogram *histogram)
{
  gst_buffer_fill (histogram->bins, 0, self->bins->data,
      self->n_bins * sizeof (guint32));
  histogram->n_bins = self->n_bins;
  histogram->clipped_black = self->totals.black;
  histogram->clipped_white = self->totals.white;
  histogram->has_mean = self->n_pixels > 0;
  histogram->mean = (gdouble) self->totals.sum / MAX (self->n_pixels, 1);
}
