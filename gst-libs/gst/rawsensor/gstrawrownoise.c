/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawrownoise.h"
#include "gstrawcalibration.h"
#include "gstrawquantile.h"

#include <math.h>

/* More columns would cost time and add little precision. */
#define MAX_COLUMNS 512

#define N_BINS 256
#define BIN_WIDTH 64

/* The rows on each side, of the same colours, that tell what a row should be.
 */
#define RADIUS 8

/* An offset beyond either limit is a line or an edge of the scene. */
#define MAX_SIGMAS 4
#define MAX_OFFSET (GST_RAW_LEVEL_RANGE / 32.0)

/* How much brighter row `y` is than the row of its colours above it. Details
 * that cover less than a quarter of the width do not count. */
static gint
measure_step (
    const GstRawFrame *frame, const guint16 *dark, gsize dark_stride, guint y)
{
  const GstRawInfo *info = &frame->info;
  guint above = y - gst_raw_info_period (info);
  /* Odd, so that it meets every colour. */
  guint spacing = ((info->width + MAX_COLUMNS - 1) / MAX_COLUMNS) | 1;
  gint count_level = gst_raw_count_level (info->depth);
  GstRawBin bins[N_BINS] = { 0 };
  gsize n = 0;

  for (guint x = 0; x < info->width; x += spacing, n++) {
    gint counts = (gint) gst_raw_frame_get_count (frame, x, y) -
        (gint) gst_raw_frame_get_count (frame, x, above);
    gint step = counts * count_level - dark[y * dark_stride + x] +
        dark[above * dark_stride + x];
    gint bin = (step + N_BINS * BIN_WIDTH / 2) / BIN_WIDTH;

    bin = CLAMP (bin, 0, N_BINS - 1);
    bins[bin].n++;
    bins[bin].sum += step;
  }
  return CLAMP (lround (gst_raw_midmean (bins, n)), -G_MAXUINT16, G_MAXUINT16);
}

/* Each pair of rows at one distance above and below gives an estimate that a
 * gradient does not affect. */
static gint
measure_offset (const gint *profile, guint height, guint period, guint y)
{
  gint estimates[RADIUS + 1] = { 0 };
  gint n = 1;

  for (guint distance = period;
       n <= RADIUS && distance <= y && y + distance < height;
       distance += period)
    estimates[n++] = (profile[y] - profile[y - distance]) / 2 +
        (profile[y] - profile[y + distance]) / 2;
  /* An odd number, so that the median leans to neither side. */
  return n % 2 ? gst_raw_median (estimates, n)
               : gst_raw_median (estimates + 1, n - 1);
}

void
gst_raw_row_noise_measure (const GstRawFrame *frame, const guint16 *dark,
    gsize dark_stride, gint *offsets)
{
  guint height = frame->info.height;
  guint period = gst_raw_info_period (&frame->info);
  gint *scratch = offsets + height;
  gdouble limit;

  for (guint y = 0; y < height; y++)
    scratch[y] = y < period
        ? 0
        : scratch[y - period] + measure_step (frame, dark, dark_stride, y);
  for (guint y = 0; y < height; y++)
    offsets[y] = measure_offset (scratch, height, period, y);

  for (guint y = 0; y < height; y++)
    scratch[y] = ABS (offsets[y]);
  limit = MAX_SIGMAS * GST_RAW_SIGMA_PER_MAD * gst_raw_median (scratch, height);
  for (guint y = 0; y < height; y++) {
    if (ABS (offsets[y]) > MIN (limit, MAX_OFFSET))
      offsets[y] = 0;
  }
}
