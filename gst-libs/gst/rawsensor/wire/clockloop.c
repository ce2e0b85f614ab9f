/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Jitter comes in two kinds. Edges that scatter around a steady clock call for
 * a loop that averages many of them. An oscillator whose every period differs
 * calls for one that trusts the latest edge alone. Acquisition tries both, and
 * the steps between, and keeps the loop that predicts the edges best. */

#include "config.h"

#include "clockloop.h"

#include <string.h>

#define MAX_DAMPING 4
#define TRAINING_EDGES 96 /* half of a row's, so that one span lies within */

/* The period is corrected after each block. To save time, only the errors of
 * the block's first edges are measured. */
#define MEASURED_EDGES 32
#define BLOCK_EDGES (MEASURED_EDGES + 2 * GST_RAW_CLOCK_EDGES_AT_ONCE)

/* In half-bits squared. Edges at random give 1/12. */
#define MAX_VARIANCE 0.065

static void
end_block (GstRawClockLoop *loop)
{
  const guint n_half_bits = BLOCK_EDGES + loop->block.n_long;
  const gdouble variance = loop->block.squared_errors /
      ((gdouble) loop->period * loop->period * MEASURED_EDGES);
  const gboolean fits = loop->block.n_misfits == 0 && variance < MAX_VARIANCE;

  /* A period of half the true one fits too, with every interval long. */
  loop->in_doubt |= !fits || loop->block.n_long == BLOCK_EDGES;
  loop->n_blocks++;
  loop->n_half_bits += n_half_bits;
  loop->n_misfits += loop->block.n_misfits;
  loop->variances += variance;

  /* Without damping a block's time is full of jitter, and the period hardly
   * matters, so it moves slowly. */
  if (fits) {
    gint64 change = loop->block.time / n_half_bits - loop->period;

    loop->period = CLAMP (loop->period + change / (loop->damping ? 2 : 8),
        GST_RAW_CLOCK_ONE,
        (gint64) 2 * GST_RAW_CLOCK_MAX_RATIO * GST_RAW_CLOCK_ONE);
  }
  memset (&loop->block, 0, sizeof (loop->block));
}

static inline gint64
time_since (guint32 edge, guint32 origin)
{
  return (gint64) (guint32) (edge - origin) * GST_RAW_CLOCK_ONE;
}

static inline guint
count_bits (guint64 x)
{
  /* The builtin is a library call unless the whole build may use POPCNT. */
  x -= x >> 1 & 0x5555555555555555;
  x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
  return ((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
}

/* Most of the decoder's time goes here, and each edge must wait for the last.
 * So the state is `excess`, the time by which an interval is too long to be
 * short, which leads to the next in three operations. The only branch is the
 * exit, as the lengths are as random as the picture. */
__attribute__ ((always_inline)) static inline guint
follow (GstRawClockLoop *loop, const guint32 *edges, guint n_edges,
    guint64 *long_ones, gboolean measure)
{
  const guint damping = loop->damping;
  const gint64 period = loop->period;
  /* Periods of +-20 % make one half-bit 1.2 at most, and two 1.6 at least. */
  const gint64 margin = period / 2 - (period / 10 >> damping);
  const gint64 earliest = -margin - period / 2;
  const guint64 span = period * 9 / 4;
  const gint64 long_step = period - (period >> damping);
  const gint64 step = period + long_step + (margin >> damping);
  const guint32 *edge = edges - 1, *last = edge + n_edges;
  gint64 carry = loop->phase - period - margin + step, squared_errors = 0;
  guint64 shorts = 0;

#pragma GCC unroll 4
  for (; edge < last; edge++) {
    gint64 excess = (time_since (edge[1], edge[0]) - step) + carry;
    gint64 is_short = excess >> 63;
    gint64 error = excess + margin - (period & ~is_short);

    if (G_UNLIKELY ((guint64) (excess - earliest) > span))
      break;
    carry = excess - (excess >> damping) + (long_step & is_short);
    shorts = 2 * shorts - is_short;
    if (measure)
      squared_errors += error * error;
  }

  n_edges = edge + 1 - edges;
  carry += period + margin - step;
  loop->block.time += time_since (*edge, edges[-1]) + loop->phase - carry;
  loop->phase = carry;
  loop->block.squared_errors += squared_errors;
  *long_ones = ~shorts & ~(G_MAXUINT64 << n_edges);
  return n_edges;
}

guint
gst_raw_clock_loop_follow (GstRawClockLoop *loop, const guint32 *edges,
    guint n_edges, guint64 *long_ones)
{
  guint done = loop->block.n_edges;

  n_edges = MIN (n_edges, GST_RAW_CLOCK_EDGES_AT_ONCE);
  if (done < MEASURED_EDGES)
    n_edges = follow (loop, edges, MIN (n_edges, MEASURED_EDGES - done),
        long_ones, TRUE);
  else
    n_edges = follow (loop, edges, MIN (n_edges, BLOCK_EDGES - done), long_ones,
        FALSE);
  loop->block.n_long += count_bits (*long_ones);
  loop->block.n_edges += n_edges;
  if (loop->block.n_edges == BLOCK_EDGES)
    end_block (loop);
  return n_edges;
}

guint
gst_raw_clock_loop_skip (GstRawClockLoop *loop, const guint32 *edge)
{
  gint64 time = time_since (edge[0], edge[-1]) + loop->phase;
  guint n_half_bits =
      time < loop->period ? 0 : (time + loop->period / 2) / loop->period;

  /* A spike leaves the clock running. After a pause it starts afresh. */
  loop->phase = n_half_bits == 0 ? time : 0;
  loop->block.n_misfits++;
  if (++loop->block.n_edges == BLOCK_EDGES)
    end_block (loop);
  return n_half_bits;
}

/* Edges are nowhere closer than in training, where each is one half-bit on. */
static gint64
guess_period (const guint32 *edges, guint n_edges)
{
  gint64 shortest = G_MAXINT64;

  for (guint i = TRAINING_EDGES; i < n_edges; i += TRAINING_EDGES) {
    gint64 time = 0;

    /* In single steps, as a sum of pauses may wrap. */
    for (guint k = i - TRAINING_EDGES; k < i; k++)
      time += time_since (edges[k + 1], edges[k]);
    shortest = MIN (shortest, time);
  }
  return shortest / TRAINING_EDGES;
}

/* Runs the loop over the edges, and returns the variance of its errors, or 1 if
 * it does not fit at all. */
static gdouble
try_loop (GstRawClockLoop *loop, const guint32 *edges, guint n_edges)
{
  for (guint i = 0; i < n_edges;) {
    guint64 long_ones;
    guint n_taken =
        gst_raw_clock_loop_follow (loop, edges + i, n_edges - i, &long_ones);

    i += n_taken;
    if (n_taken == 0)
      gst_raw_clock_loop_skip (loop, edges + i++);
    if (loop->n_misfits > n_edges / 32)
      return 1;
  }
  /* Even a picture of only long intervals has 1 in 21 short, in training. */
  if (loop->n_half_bits >= loop->n_blocks * BLOCK_EDGES * 1.98)
    return 1;
  return loop->variances / loop->n_blocks + loop->n_misfits / 4.0 / n_edges;
}

gboolean
gst_raw_clock_loop_acquire (const guint32 *edges, guint n_edges,
    GstRawClockLoop *before, GstRawClockLoop *after)
{
  gint64 period = guess_period (edges, n_edges);
  gdouble least_variance = MAX_VARIANCE;

  if (period > (gint64) 3 * GST_RAW_CLOCK_MAX_RATIO * GST_RAW_CLOCK_ONE / 2)
    return FALSE;
  for (guint damping = 0; damping <= MAX_DAMPING; damping++) {
    const GstRawClockLoop start = { .period = period, .damping = damping };
    GstRawClockLoop loop = start;
    gdouble variance = try_loop (&loop, edges, n_edges);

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
