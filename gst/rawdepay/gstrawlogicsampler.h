/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Picks the bits of one line out of a logic analyser's samples, in which bit N
 * of each byte is channel N. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

#define GST_RAW_LOGIC_N_CHANNELS 8
#define GST_RAW_LOGIC_NO_CLOCK (-1)

typedef enum {
  GST_RAW_LOGIC_EDGE_RISING,
  GST_RAW_LOGIC_EDGE_FALLING,
  GST_RAW_LOGIC_EDGE_BOTH,
} GstRawLogicEdge;

typedef struct {
  guint data_channel;
  gint clock_channel; /* without one, every sample is a bit */
  GstRawLogicEdge edge;
} GstRawLogicWiring;

/* A stream begins with `wiring` set and the rest zeroed. */
typedef struct {
  GstRawLogicWiring wiring;
  guint64 n_samples;
  guint8 active_channels; /* a bit for each that has changed */

  /*< private >*/
  guint n_text_bytes; /* of a line before the samples */
  gboolean is_past_text;
  guint8 last_sample;
  guint bits; /* the lowest `n_bits` are not out yet */
  guint n_bits;
} GstRawLogicSampler;

static inline gsize
gst_raw_logic_sampler_max_bytes (gsize n_samples)
{
  return n_samples / 8 + 2;
}

/* Writes whole bytes, the first bit in the top one, and returns their number.
 * A bit is the data in the first sample after the clock's edge. Lines such as
 * "META samplerate: 1000000", which sigrok-cli puts first, are passed over. */
gsize gst_raw_logic_sampler_feed (GstRawLogicSampler *self,
    const guint8 *samples, gsize n_samples, guint8 *bytes);

/* Ends a run of samples. Returns whether bits were left over, which `byte` then
 * has, with zeros after them. */
gboolean gst_raw_logic_sampler_drain (GstRawLogicSampler *self, guint8 *byte);

G_END_DECLS
