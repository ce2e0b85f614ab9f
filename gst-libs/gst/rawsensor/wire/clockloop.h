/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A phase-locked loop for Manchester code, whose edges are one or two
 * half-bits apart. An edge is given as its sample's number, which may wrap.
 * Before the first edge of an array there must be the one that preceded it. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* One sample, in the loop's fixed-point times. */
#define GST_RAW_CLOCK_ONE (1 << 16)
#define GST_RAW_CLOCK_MAX_RATIO 1024
#define GST_RAW_CLOCK_EDGES_AT_ONCE 56

typedef struct {
  gint64 period; /* of a half-bit */
  gint64 phase; /* of the latest edge, after its half-bit's boundary */
  guint damping; /* the loop follows 2^-damping of each error */
  gboolean in_doubt; /* that the period is right; the user clears it */

  /*< private >*/
  guint64 n_blocks;
  guint64 n_half_bits;
  guint64 n_misfits; /* edges too early or too late for the code */
  gdouble variances; /* in half-bits squared */
  struct {
    guint n_edges;
    guint n_long;
    guint n_misfits;
    gint64 time; /* as the loop has it */
    gint64 squared_errors;
  } block;
} GstRawClockLoop;

/* Follows edges for as long as each is one or two half-bits on, up to
 * GST_RAW_CLOCK_EDGES_AT_ONCE, and returns how many. `long_ones` gets a bit for
 * each, the last one lowest, which is set if it was two. */
guint gst_raw_clock_loop_follow (GstRawClockLoop *loop, const guint32 *edges,
    guint n_edges, guint64 *long_ones);

/* Passes an edge at which follow() stopped. Returns the half-bits before it. */
guint gst_raw_clock_loop_skip (GstRawClockLoop *loop, const guint32 *edge);

/* Finds the period and the damping that suit the edges, which must include a
 * row's training. Gives the loop as it is before them and after them, or
 * returns FALSE if they are not Manchester code. */
gboolean gst_raw_clock_loop_acquire (const guint32 *edges, guint n_edges,
    GstRawClockLoop *before, GstRawClockLoop *after);

G_END_DECLS
