/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Jitter comes in two kinds. Edges that scatter around a steady clock call for
 * a loop that averages many of them. An oscillator whose every period differs
 * calls for one that trusts the latest edge alone. Acquisition tries both, and
 * the steps between, and keeps the loop that predicts the edges best. */

#include "config.h"

#include "clockloop.h"

#include <string.h>

#define MAX_DAMPING 4
#define EDGES_AT_ONCE 28 /* their half-bits and a partial byte fill 64 bits */
#define BLOCK_EDGES 112 /* between corrections of the period */
#define TRAINING_EDGES 96

/* In half-bits squared. Edges at random give 1/12. */
#define MAX_VARIANCE 0.06

static void
end_block (GstRawClockLoop *loop)
{
  gdouble squared_errors =
      loop->block.squared_errors / ((gdouble) loop->period * loop->period);
  gboolean fits =
      loop->block.n_misfits == 0 && squared_errors < MAX_VARIANCE * BLOCK_EDGES;

  /* A period of half the true one fits too, with every interval long. */
  loop->in_doubt |= !fits || loop->block.n_half_bits == 2 * BLOCK_EDGES;
  loop->n_half_bits += loop->block.n_half_bits;
  loop->n_misfits += loop->block.n_misfits;
  loop->squared_errors += squared_errors;

  /* Without damping the errors are mostly jitter, and the period hardly
   * matters, so it moves slowly. */
  if (fits) {
    gint64 period = loop->period +
        loop->block.errors /
            ((gint64) loop->block.n_half_bits
                << (loop->damping > 0 ? loop->damping + 1 : 3));

    loop->period = CLAMP (period, GST_RAW_CLOCK_ONE,
        (gint64) 2 * GST_RAW_CLOCK_MAX_RATIO * GST_RAW_CLOCK_ONE);
  }
  memset (&loop->block, 0, sizeof (loop->block));
}

guint
gst_raw_clock_loop_follow (GstRawClockLoop *loop, const guint32 *intervals,
    guint n_intervals, guint64 level, guint64 *half_bits, guint *n_half_bits)
{
  const gint64 period = loop->period;
  const guint damping = loop->damping;
  /* Periods of +-20 % make one half-bit 1.2 at most, and two 1.6 at least. */
  const gint64 longest_short = period / 2 - (period / 10 >> damping);
  const guint64 span = period * 9 / 4;
  const guint n_edges =
      MIN (MIN (n_intervals, EDGES_AT_ONCE), BLOCK_EDGES - loop->block.n_edges);
  gint64 phase = loop->phase, errors = 0, squared_errors = 0;
  guint64 bits = *half_bits;
  guint i, n_bits = 0;

  /* No branch but the exit: the lengths are as random as the picture. */
  for (i = 0; i < n_edges; i++) {
    gint64 error = (gint64) intervals[i] * GST_RAW_CLOCK_ONE - period + phase;
    gint64 is_long = (longest_short - error) >> 63;

    if (G_UNLIKELY ((guint64) (error + period / 2) > span))
      break;
    error -= period & is_long;
    phase = error - (error >> damping);
    errors += error;
    squared_errors += error * error;
    bits = bits << (1 - is_long) | (level & (1 - 2 * is_long));
    n_bits += 1 - is_long;
    level = ~level;
  }

  *half_bits = bits;
  *n_half_bits += n_bits;
  loop->phase = phase;
  loop->block.errors += errors;
  loop->block.squared_errors += squared_errors;
  loop->block.n_half_bits += n_bits;
  loop->block.n_edges += i;
  if (loop->block.n_edges == BLOCK_EDGES)
    end_block (loop);
  return i;
}

guint
gst_raw_clock_loop_skip (GstRawClockLoop *loop, guint32 interval)
{
  gint64 time = (gint64) interval * GST_RAW_CLOCK_ONE + loop->phase;
  guint n_half_bits =
      time < loop->period ? 0 : (time + loop->period / 2) / loop->period;

  /* A spike leaves the clock running. After a pause it starts afresh. */
  loop->phase = n_half_bits == 0 ? time : 0;
  loop->block.n_half_bits += MIN (n_half_bits, 1);
  loop->block.n_misfits++;
  if (++loop->block.n_edges == BLOCK_EDGES)
    end_block (loop);
  return n_half_bits;
}

/* Edges are nowhere closer than in training, where each is one half-bit on. */
static gint64
guess_period (const guint32 *intervals, guint n_intervals)
{
  guint64 shortest = G_MAXUINT32;

  for (guint i = 0; i + TRAINING_EDGES <= n_intervals; i += TRAINING_EDGES) {
    guint64 sum = 0;

    for (guint k = 0; k < TRAINING_EDGES; k++)
      sum += intervals[i + k];
    shortest = MIN (shortest, sum);
  }
  return shortest * GST_RAW_CLOCK_ONE / TRAINING_EDGES;
}

/* Runs the loop over the intervals, and returns the variance of its errors.
 * Gives up, returning 1, after `max_misfits`. */
static gdouble
try_loop (GstRawClockLoop *loop, const guint32 *intervals, guint n_intervals,
    guint max_misfits)
{
  for (guint i = 0; i < n_intervals;) {
    guint64 half_bits = 0;
    guint n_half_bits = 0;
    guint n_taken = gst_raw_clock_loop_follow (
        loop, intervals + i, n_intervals - i, 0, &half_bits, &n_half_bits);

    i += n_taken;
    if (n_taken == 0)
      gst_raw_clock_loop_skip (loop, intervals[i++]);
    if (loop->n_misfits > max_misfits)
      return 1;
  }
  /* Even a picture of only long intervals has 1 in 21 short, in training. */
  if (loop->n_half_bits > (n_intervals - loop->block.n_edges) * 1.98)
    return 1;
  return (loop->squared_errors + loop->n_misfits / 4.0) / n_intervals;
}

gboolean
gst_raw_clock_loop_acquire (const guint32 *intervals, guint n_intervals,
    GstRawClockLoop *before, GstRawClockLoop *after)
{
  gint64 period = guess_period (intervals, n_intervals);
  gdouble least_variance = MAX_VARIANCE;

  if (period > (gint64) 3 * GST_RAW_CLOCK_MAX_RATIO * GST_RAW_CLOCK_ONE / 2)
    return FALSE;
  for (guint damping = 0; damping <= MAX_DAMPING; damping++) {
    const GstRawClockLoop start = { .period = period, .damping = damping };
    GstRawClockLoop loop = start;
    gdouble variance =
        try_loop (&loop, intervals, n_intervals, n_intervals / 32);

    if (variance < least_variance) {
      least_variance = variance;
      *before = start;
      *after = loop;
    } else if (damping > 0) {
      break;
    }
  }
  return least_variance < MAX_VARIANCE;
}
