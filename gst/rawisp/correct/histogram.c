/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "histogram.h"
#include <gst/rawsensor/gstrawrows.h>

#include <string.h>

#define MAX_PERIOD 4

enum {
  ROW_WIDENED,
  ROW_PICKED,
  ROW_COLUMNS, /* the columns to pick, for each row of the mosaic's tile */
  N_ROWS = ROW_COLUMNS + MAX_PERIOD
};

struct _GstRawStatistics {
  GstRawRows rows;
  GstRawRows table;
  GstRawRows batch;
  guint n_columns[MAX_PERIOD];

  /* Of the frame in hand. */
  GstRawBinning binning;
  guint depth;
  guint32 *bins;
  guint n_bins;
  guint32 few_bins[GST_RAW_FEW_BINS];
  GstRawTotals totals;
  gsize load; /* rows in the batch, or the most in an entry of the table */
};

GstRawStatistics *
gst_raw_statistics_new (void)
{
  return g_new0 (GstRawStatistics, 1);
}

void
gst_raw_statistics_free (GstRawStatistics *statistics)
{
  gst_raw_rows_clear (&statistics->rows);
  gst_raw_rows_clear (&statistics->table);
  gst_raw_rows_clear (&statistics->batch);
  g_free (statistics);
}

static void
begin_few_bins (GstRawStatistics *self, gsize longest_row)
{
  G_STATIC_ASSERT (GST_RAW_CACHE_LINE % GST_RAW_TALLY_COLUMNS == 0);
  gst_raw_rows_reserve (&self->batch, (longest_row + 1) / 2,
      GST_RAW_TALLY_ROWS);
  memset (self->few_bins, 0, sizeof (self->few_bins));
}

/* The tally takes whole tiles. Their padding is bin 0, and is taken off it. */
static void
pad_batch (GstRawStatistics *self, guint8 *from, gsize size)
{
  memset (from, 0, size);
  self->few_bins[0] -= size;
}

static void
flush_few_bins (GstRawStatistics *self)
{
  guint8 *batch = (guint8 *) gst_raw_rows_get (&self->batch, 0);
  gsize width = self->batch.stride;

  pad_batch (self, batch + self->load * width,
      (GST_RAW_TALLY_ROWS - self->load) * width);
  gst_raw_kernels ()->correction.tally (self->few_bins, batch, width);
  memcpy (self->bins, self->few_bins, self->n_bins * sizeof (guint32));
  self->load = 0;
}

static void
add_to_few_bins (GstRawStatistics *self, const guint16 *samples, gsize n)
{
  guint8 *row = (guint8 *) gst_raw_rows_get (&self->batch, self->load);

  gst_raw_kernels ()->correction.classify (row, samples, n, &self->binning,
      &self->totals);
  pad_batch (self, row + n, self->batch.stride - n);
  if (++self->load == GST_RAW_TALLY_ROWS)
    flush_few_bins (self);
}

static void
begin_many_bins (GstRawStatistics *self, gsize longest_row)
{
  gst_raw_rows_reserve (&self->table, GST_RAW_SUB_TABLES << self->depth, 1);
  memset (gst_raw_rows_get (&self->table, 0), 0, self->table.stride);
  memset (self->bins, 0, self->n_bins * sizeof (guint32));
}

static void
flush_many_bins (GstRawStatistics *self)
{
  guint16 *entries = gst_raw_rows_get (&self->table, 0);
  const GstRawBinning binning = self->binning;
  const guint64 n_bins = self->n_bins;
  const guint depth = self->depth;
  GstRawTotals totals = self->totals;

  G_STATIC_ASSERT (GST_RAW_SUB_TABLES == 4);
  for (guint count = 0; count <= binning.full_scale; count++, entries += 4) {
    guint n = entries[0] + entries[1] + entries[2] + entries[3];

    if (n == 0)
      continue;
    self->bins[count * n_bins >> depth] += n;
    totals.sum += (guint64) count * n;
    totals.black += count == 0 ? n : 0;
    totals.white += count >= binning.white ? n : 0;
    memset (entries, 0, 4 * sizeof (guint16));
  }
  self->totals = totals;
  self->load = 0;
}

static void
add_to_many_bins (GstRawStatistics *self, const guint16 *samples, gsize n)
{
  gsize gain = n / GST_RAW_SUB_TABLES + 1;

  if (self->load + gain > G_MAXUINT16)
    flush_many_bins (self);
  self->load += gain;
  gst_raw_kernels ()->correction.count (gst_raw_rows_get (&self->table, 0),
      samples, n, self->binning.shift, self->binning.full_scale);
}

typedef struct {
  void (*begin) (GstRawStatistics *self, gsize longest_row);
  void (*add) (GstRawStatistics *self, const guint16 *samples, gsize n);
  void (*flush) (GstRawStatistics *self);
} Method;

static const Method few_bins = { begin_few_bins, add_to_few_bins,
  flush_few_bins };
static const Method many_bins = { begin_many_bins, add_to_many_bins,
  flush_many_bins };

/* Returns the most in a row. */
static guint
list_columns (GstRawStatistics *self, const GstRawInfo *info,
    const GstRawSampling *sampling)
{
  guint most = 0;

  for (guint y = 0; y < MAX_PERIOD; y++) {
    guint16 *columns = gst_raw_rows_get (&self->rows, ROW_COLUMNS + y);
    guint n = 0;

    for (guint i = 0; i < sampling->width;
         i += i % 2 ? 2 * sampling->skip_pairs + 1 : 1) {
      guint x = sampling->x + i;

      if (!sampling->color ||
          sampling->color == gst_raw_info_color_at (info, x, y))
        columns[n++] = x;
    }
    self->n_columns[y] = n;
    most = MAX (most, n);
  }
  return most;
}

/* Returns how many samples of row `y` it put in ROW_PICKED. */
static guint
pick_samples (GstRawStatistics *self, const guint16 *row, guint y)
{
  const guint16 *columns =
      gst_raw_rows_get (&self->rows, ROW_COLUMNS + y % MAX_PERIOD);
  guint16 *picked = gst_raw_rows_get (&self->rows, ROW_PICKED);
  guint n = self->n_columns[y % MAX_PERIOD];

  for (guint i = 0; i < n; i++)
    picked[i] = row[columns[i]];
  return n;
}

/* Returns the number of pixels. */
static gsize
add_rows (GstRawStatistics *self, const Method *method,
    const GstRawFrame *frame, const GstRawSampling *sampling)
{
  gboolean picks = sampling->skip_pairs > 0 || sampling->color;
  gsize n_pixels = 0;

  gst_raw_rows_reserve (&self->rows, frame->info.width, N_ROWS);
  method->begin (self,
      picks ? list_columns (self, &frame->info, sampling) : sampling->width);
  for (guint y = sampling->y; y < sampling->y + sampling->height; y++) {
    const guint16 *row = gst_raw_frame_read_words (frame, y,
        gst_raw_rows_get (&self->rows, ROW_WIDENED));
    guint n = picks ? pick_samples (self, row, y) : sampling->width;

    method->add (self,
        picks ? gst_raw_rows_get (&self->rows, ROW_PICKED) : row + sampling->x,
        n);
    n_pixels += n;
  }
  method->flush (self);
  return n_pixels;
}

void
gst_raw_statistics_measure (GstRawStatistics *statistics,
    const GstRawFrame *frame, const GstRawSampling *sampling, guint32 *bins,
    GstRawHistogram *histogram)
{
  const GstRawInfo *info = &frame->info;
  guint n_bins = histogram->n_bins;
  guint full_scale = gst_raw_info_full_scale (info);
  const Method *method =
      n_bins <= MIN (GST_RAW_FEW_BINS, full_scale) ? &few_bins : &many_bins;
  gsize n_pixels;

  statistics->binning = (GstRawBinning){ info->shift, full_scale,
    gst_raw_frame_white_level (frame), n_bins << (16 - info->depth) };
  statistics->depth = info->depth;
  statistics->bins = bins;
  statistics->n_bins = n_bins;
  statistics->totals = (GstRawTotals){ 0 };

  n_pixels = add_rows (statistics, method, frame, sampling);

  histogram->clipped_black = statistics->totals.black;
  histogram->clipped_white = statistics->totals.white;
  histogram->has_mean = n_pixels > 0;
  histogram->mean = (gdouble) statistics->totals.sum / MAX (n_pixels, 1);
}
