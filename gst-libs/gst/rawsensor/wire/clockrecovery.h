/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns 1-bit samples of a Manchester line into its half-bits. */

#pragma once

#include "clockloop.h"

G_BEGIN_DECLS

/* The edges from which the clock is found. A NanEyeC row has fewer, so there
 * is always training among them. */
#define GST_RAW_CLOCK_WINDOW 8192
#define GST_RAW_CLOCK_STEP_BYTES 512

typedef void (*GstRawHalfBitsFunc) (gpointer user_data, const guint8 *half_bits,
    gsize size);

typedef struct {
  gdouble ratio; /* samples a half-bit, roughly; 0 for any */
  GstRawHalfBitsFunc func;
  gpointer user_data;

  gboolean running;
  GstRawClockLoop loop;
  gdouble refused_ratio; /* the latest that was too far from `ratio`, or 0 */

  /*< private >*/
  guint8 partial[8]; /* samples go by 64 */
  guint n_partial;
  gboolean last_sample;
  guint32 now; /* the next sample's number */

  guint64 level; /* of the next interval to follow */
  guint n_ahead; /* half-bits of it that are out already */
  guint64 bits;
  guint n_bits;
  gsize n_bytes;

  guint n_edges; /* in the window */
  guint n_followed;
  guint n_earlier; /* before it, kept until the clock is found */
  guint32 edges[1 + 2 * GST_RAW_CLOCK_WINDOW + 8 * GST_RAW_CLOCK_STEP_BYTES];
  guint8 bytes[2048 + 8];
} GstRawClockRecovery;

void gst_raw_clock_recovery_init (GstRawClockRecovery *self, gdouble ratio,
    GstRawHalfBitsFunc func, gpointer user_data);

void gst_raw_clock_recovery_feed (GstRawClockRecovery *self,
    const guint8 *samples, gsize size);

/* Puts out the rest, as if the line then kept its level for a moment. */
void gst_raw_clock_recovery_drain (GstRawClockRecovery *self);

G_END_DECLS
