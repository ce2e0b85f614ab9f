/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A phase-locked loop for Manchester code, whose edges are one or two
 * half-bits apart. It takes the intervals between edges, in samples. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* One sample, in the loop's fixed-point times. */
#define GST_RAW_CLOCK_ONE (1 << 16)
#define GST_RAW_CLOCK_MAX_RATIO 1024

typedef struct {
  gint64 period; /* of a half-bit */
  gint64 phase; /* of the latest edge, after its half-bit's boundary */
  guint damping; /* the loop follows 2^-damping of each error */

  /* Totals. The user may clear them. */
  guint64 n_half_bits;
  guint n_misfits; /* edges too early or too late for the code */
  gdouble squared_errors; /* in half-bits */
  gboolean in_doubt; /* that the period is right */

  /*< private >*/
  struct {
    guint n_edges;
    guint n_half_bits;
    guint n_misfits;
    gint64 errors;
    gint64 squared_errors;
  } block;
} GstRawClockLoop;

/* Follows intervals for as long as each is one or two half-bits, 28 at most,
 * and returns how many. Their levels, beginning with `level` (all zeros or all
 * ones), are shifted into `half_bits` and counted in `n_half_bits`. */
guint gst_raw_clock_loop_follow (GstRawClockLoop *loop,
    const guint32 *intervals, guint n_intervals, guint64 level,
    guint64 *half_bits, guint *n_half_bits);

/* Passes an interval at which follow() stopped. Returns its half-bits. */
guint gst_raw_clock_loop_skip (GstRawClockLoop *loop, guint32 interval);

/* Finds the period and the damping that suit the intervals, which must include
 * 191 in a row of one half-bit. Gives the loop as it is before them and after
 * them, or returns FALSE if they are not Manchester code. */
gboolean gst_raw_clock_loop_acquire (const guint32 *intervals,
    guint n_intervals, GstRawClockLoop *before, GstRawClockLoop *after);

G_END_DECLS
