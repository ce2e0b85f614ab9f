/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Row noise is the same all along a row, and a scene seldom is. So the frame is
 * cut into vertical strips, each strip tells how far a row is from the rows
 * around it, and the row is corrected as far as the strips agree. */

#include "config.h"

#include "row-noise.h"
#include "calibration.h"
#include "quantile.h"

#include <math.h>
#include <string.h>

#define MAX_STRIPS 15

/* More columns of a strip would cost time and add little precision. */
#define N_RUNS 6
#define RUN 8 /* columns */

/* The rows on each side, of the same colours, that a row is held against. */
#define RADIUS 4

/* An offset beyond either limit is a line or an edge of the scene. */
#define MAX_SIGMAS 4
#define MAX_OFFSET (GST_RAW_LEVEL_RANGE / 32.0)

/* The variance of a median is pi / 2 times that of a mean. Twice that allows
 * for neighbouring strips showing the same things. */
#define MEDIAN_VARIANCE G_PI

/* Rows are compared so many at a time, in loops that the compiler vectorises.
 */
#define LANES 32

typedef gint16 Lanes[LANES];
typedef guint32 WordPairs
    __attribute__ ((vector_size (2 * RUN), aligned (2), may_alias));
typedef guint16 Words
    __attribute__ ((vector_size (2 * RUN), aligned (2), may_alias));

/* Each is an array with one value for each row. */
enum {
  OFFSETS,
  SPREADS, /* of the strips' estimates: their median absolute deviation */
  SCRATCH,
  STRIP_MEANS,
  N_ARRAYS = STRIP_MEANS + MAX_STRIPS
};

/* It may be read MARGIN rows beyond each end. */
#define MARGIN (LANES + RADIUS * 4)

static gint *
get_array (const GstRawRowNoise *noise, guint index)
{
  return noise->memory + MARGIN + (gsize) index * (noise->n_rows + MARGIN);
}

/* The mean of (sample << shift) - dark. */
static gint
measure_strip (const guint16 *row, const guint16 *dark, guint width,
    guint shift)
{
  WordPairs sums = { 0 };
  gint sum = 0;

  if (width < N_RUNS * RUN) {
    for (guint x = 0; x < width; x++)
      sum += (guint16) (row[x] << shift) - dark[x];
    return sum / (gint) MAX (width, 1);
  }
#pragma GCC unroll 6
  for (guint i = 0; i < N_RUNS; i++) {
    guint x = i * (width / N_RUNS);
    WordPairs levels = (WordPairs) (*(const Words *) (row + x) << shift);
    WordPairs darks = *(const WordPairs *) (dark + x);

    sums +=
        (levels & 0xFFFF) + (levels >> 16) - (darks & 0xFFFF) - (darks >> 16);
  }
  return (gint) (sums[0] + sums[1] + sums[2] + sums[3]) / (N_RUNS * RUN);
}

static inline gint16
saturate (gint value)
{
  return CLAMP (value, -G_MAXINT16, G_MAXINT16);
}

static inline void
order (gint16 *restrict low, gint16 *restrict high)
{
  for (guint i = 0; i < LANES; i++) {
    gint16 a = low[i], b = high[i];

    low[i] = MIN (a, b);
    high[i] = MAX (a, b);
  }
}

/* Sorts each lane by odd-even transposition, which has no branches. */
static const gint16 *
find_medians (Lanes *values, guint n)
{
  for (guint round = 0; round < n; round++) {
    for (guint i = round % 2; i + 1 < n; i += 2)
      order (values[i], values[i + 1]);
  }
  return values[n / 2];
}

/* Each pair of rows at one distance above and below gives an estimate that a
 * gradient does not affect. A zero makes their number odd. */
static void
estimate_offsets (Lanes offsets, const gint *means, guint height, guint period,
    guint first_row)
{
  Lanes estimates[RADIUS + 1] = { { 0 } };

  means += first_row;
  for (guint n = 1; n <= RADIUS; n++) {
    const gint *above = means - n * period, *below = means + n * period;

    for (guint i = 0; i < LANES; i++)
      estimates[n][i] = saturate (means[i] - (above[i] + below[i]) / 2);
  }
  /* Near the top and bottom, opposite extremes stand in for missing pairs. */
  if (first_row < RADIUS * period ||
      first_row + LANES + RADIUS * period > height) {
    for (guint i = 0, y = first_row; i < LANES && y < height; i++, y++) {
      guint n_pairs = MIN (y, height - 1 - y) / period;

      for (guint n = n_pairs + 1; n <= RADIUS; n++)
        estimates[n][i] = n % 2 ? G_MININT16 : G_MAXINT16;
      if (n_pairs < RADIUS && n_pairs % 2)
        estimates[0][i] = G_MININT16;
    }
  }
  memcpy (offsets, find_medians (estimates, RADIUS + 1), sizeof (Lanes));
}

static void
compare_strips (const GstRawRowNoise *noise, const GstRawInfo *info,
    guint n_strips, guint first_row)
{
  Lanes estimates[MAX_STRIPS], medians;
  const gint16 *spreads;

  for (guint strip = 0; strip < n_strips; strip++)
    estimate_offsets (estimates[strip], get_array (noise, STRIP_MEANS + strip),
        info->height, gst_raw_info_period (info), first_row);
  memcpy (medians, find_medians (estimates, n_strips), sizeof (medians));
  for (guint strip = 0; strip < n_strips; strip++) {
    for (guint i = 0; i < LANES; i++)
      estimates[strip][i] = saturate (ABS (estimates[strip][i] - medians[i]));
  }
  spreads = find_medians (estimates, n_strips);

  for (guint i = 0; i < MIN (LANES, info->height - first_row); i++) {
    get_array (noise, OFFSETS)[first_row + i] = medians[i];
    get_array (noise, SPREADS)[first_row + i] = spreads[i];
  }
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
  guint shift = 16 - info->depth - info->shift;
  guint edges[MAX_STRIPS + 1];

  if (noise->n_rows != info->height) {
    noise->n_rows = info->height;
    g_free (noise->memory);
    noise->memory = g_new0 (gint, MARGIN + N_ARRAYS * (noise->n_rows + MARGIN));
  }
  gst_raw_rows_reserve (&noise->widened, info->width, 1);
  for (guint i = 0; i <= n_strips; i++)
    edges[i] = info->width * i / n_strips;
  for (guint y = 0; y < info->height; y++) {
    const guint16 *row = gst_raw_frame_read_words (frame, y,
        gst_raw_rows_get (&noise->widened, 0));

    for (guint i = 0; i < n_strips; i++)
      get_array (noise, STRIP_MEANS + i)[y] = measure_strip (row + edges[i],
          dark + y * dark_stride + edges[i], edges[i + 1] - edges[i], shift);
  }
  for (guint y = 0; y < info->height; y += LANES)
    compare_strips (noise, info, n_strips, y);
  weigh_offsets (noise, n_strips);
  return get_array (noise, OFFSETS);
}

void
gst_raw_row_noise_clear (GstRawRowNoise *noise)
{
  g_clear_pointer (&noise->memory, g_free);
  gst_raw_rows_clear (&noise->widened);
  noise->n_rows = 0;
}
