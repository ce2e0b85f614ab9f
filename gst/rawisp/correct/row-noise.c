/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Row noise is the same all along a row, and a scene seldom is. So the frame is
 * cut into vertical strips, each strip tells how far a row is from the rows
 * around it, and the row is corrected as far as the strips agree. */

#include "config.h"

#include "row-noise.h"
#include "calibration.h"
#include "quantile.h"

#include <math.h>

#define MAX_STRIPS 15

/* More columns of a strip would cost time and add little precision. */
#define MAX_COLUMNS 48

/* The rows on each side, of the same colours, that a row is held against. */
#define RADIUS 4

/* An offset beyond either limit is a line or an edge of the scene. */
#define MAX_SIGMAS 4
#define MAX_OFFSET (GST_RAW_LEVEL_RANGE / 32.0)

/* The variance of a median is pi / 2 times that of a mean. Twice that allows
 * for neighbouring strips showing the same things. */
#define MEDIAN_VARIANCE G_PI

/* Each is an array with one value for each row. */
enum {
  OFFSETS,
  SPREADS, /* of the strips' estimates: their median absolute deviation */
  SCRATCH,
  STRIP_MEANS,
  N_ARRAYS = STRIP_MEANS + MAX_STRIPS
};

static gint *
get_array (const GstRawRowNoise *noise, guint index)
{
  return noise->memory + (gsize) index * noise->n_rows;
}

static gint
measure_strip (const GstRawFrame *frame, const guint16 *dark, guint y,
    guint left, guint right)
{
  const guint8 *row = gst_raw_frame_row (frame, y);
  /* Odd, so that it meets every colour. */
  guint spacing = ((right - left + MAX_COLUMNS - 1) / MAX_COLUMNS) | 1;
  guint shift = 16 - frame->info.depth - frame->info.shift;
  gboolean bytes = frame->info.packing == GST_RAW_PACKING_8;
  gint sum = 0, n = 0;
  guint x = left;

  do {
    sum += (guint16) ((bytes ? row[x] : ((const guint16 *) row)[x]) << shift) -
        dark[x];
    n++;
  } while ((x += spacing) < right);
  return sum / n;
}

/* Each pair of rows at one distance above and below gives an estimate that a
 * gradient does not affect. */
static gint
estimate_offset (const gint *means, guint height, guint period, guint y)
{
  gint estimates[RADIUS + 1] = { 0 };
  gint n = 1;

  for (guint distance = period;
       n <= RADIUS && distance <= y && y + distance < height;
       distance += period)
    estimates[n++] = means[y] - (means[y - distance] + means[y + distance]) / 2;
  /* An odd number, so that the median leans to neither side. */
  return n % 2 ? gst_raw_median (estimates, n)
               : gst_raw_median (estimates + 1, n - 1);
}

static void
compare_strips (const GstRawRowNoise *noise, const GstRawInfo *info,
    guint n_strips, guint y)
{
  gint estimates[MAX_STRIPS] = { 0 };
  gint median;

  for (guint i = 0; i < n_strips; i++)
    estimates[i] = estimate_offset (get_array (noise, STRIP_MEANS + i),
        info->height, gst_raw_info_period (info), y);
  median = gst_raw_median (estimates, n_strips);
  for (guint i = 0; i < n_strips; i++)
    estimates[i] = ABS (estimates[i] - median);

  get_array (noise, OFFSETS)[y] = median;
  get_array (noise, SPREADS)[y] = gst_raw_median (estimates, n_strips);
}

static gdouble
typical_size (const GstRawRowNoise *noise, const gint *values)
{
  gint *sizes = get_array (noise, SCRATCH);

  for (guint y = 0; y < noise->n_rows; y++)
    sizes[y] = ABS (values[y]);
  return gst_raw_median (sizes, noise->n_rows);
}

static gdouble
error_variance (gdouble spread, guint n_strips)
{
  return pow (GST_RAW_SIGMA_PER_MAD * spread, 2) * MEDIAN_VARIANCE / n_strips;
}

/* A Wiener filter: what the estimates vary by, beyond their own error, is the
 * noise. Where there is none, nothing is corrected. */
static void
weigh_offsets (const GstRawRowNoise *noise, guint n_strips)
{
  gint *offsets = get_array (noise, OFFSETS);
  const gint *spreads = get_array (noise, SPREADS);
  gdouble sigma = GST_RAW_SIGMA_PER_MAD * typical_size (noise, offsets);
  gdouble limit = MIN (MAX_SIGMAS * sigma, MAX_OFFSET);
  gdouble variance =
      sigma * sigma - error_variance (typical_size (noise, spreads), n_strips);

  for (guint y = 0; y < noise->n_rows; y++) {
    if (variance <= 0 || ABS (offsets[y]) > limit)
      offsets[y] = 0;
    else
      offsets[y] = lround (offsets[y] * variance /
          (variance + error_variance (spreads[y], n_strips)));
  }
}

const gint *
gst_raw_row_noise_measure (GstRawRowNoise *noise, const GstRawFrame *frame,
    const guint16 *dark, gsize dark_stride)
{
  const GstRawInfo *info = &frame->info;
  guint n_strips = CLAMP (info->width, 1, MAX_STRIPS);

  if (noise->n_rows != info->height) {
    noise->n_rows = info->height;
    noise->memory = g_renew (gint, noise->memory, N_ARRAYS * noise->n_rows);
  }
  for (guint y = 0; y < info->height; y++) {
    for (guint i = 0; i < n_strips; i++)
      get_array (noise, STRIP_MEANS + i)[y] =
          measure_strip (frame, dark + y * dark_stride, y,
              info->width * i / n_strips, info->width * (i + 1) / n_strips);
  }
  for (guint y = 0; y < info->height; y++)
    compare_strips (noise, info, n_strips, y);
  weigh_offsets (noise, n_strips);
  return get_array (noise, OFFSETS);
}

void
gst_raw_row_noise_clear (GstRawRowNoise *noise)
{
  g_clear_pointer (&noise->memory, g_free);
  noise->n_rows = 0;
}
