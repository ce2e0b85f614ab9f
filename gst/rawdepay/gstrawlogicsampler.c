/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawlogicsampler.h"

#include <string.h>

/* Samples go by eights, as a number that has the first in its lowest byte. */
#define GROUP_SAMPLES 8
#define LOW_BITS G_GUINT64_CONSTANT (0x0101010101010101)

#define MAX_TEXT_LINE_BYTES 80

/* One channel of a group, with the first sample in the top bit. */
static inline guint
gather (guint64 group, guint channel)
{
  return (group >> channel & LOW_BITS) *
      G_GUINT64_CONSTANT (0x8040201008040201) >>
      56;
}

/* The samples that follow an edge, as the lowest bit of their bytes. */
static inline guint64
find_edges (const GstRawLogicWiring *wiring, guint64 group, guint64 changes)
{
  if (wiring->edge == GST_RAW_LOGIC_EDGE_RISING)
    changes &= group;
  else if (wiring->edge == GST_RAW_LOGIC_EDGE_FALLING)
    changes &= ~group;
  return changes >> wiring->clock_channel & LOW_BITS;
}

static gsize
take_samples (GstRawLogicSampler *self, const guint8 *samples, gsize n_samples,
    guint8 *bytes)
{
  const GstRawLogicWiring wiring = self->wiring;
  guint bits = self->bits, n_bits = self->n_bits;
  guint8 last = self->last_sample;
  guint64 all_changes = 0;
  gsize n_bytes = 0;

  if (self->n_samples == 0 && n_samples > 0)
    last = samples[0];
  for (gsize i = 0; i < n_samples; i += GROUP_SAMPLES) {
    guint n = MIN (n_samples - i, GROUP_SAMPLES);
    guint64 group, changes;

    /* Repeating the last sample makes no edge. */
    if (G_LIKELY (n == GROUP_SAMPLES))
      memcpy (&group, samples + i, sizeof (group));
    else
      memcpy (memset (&group, samples[i + n - 1], sizeof (group)), samples + i,
          n);
    group = GUINT64_FROM_LE (group);
    changes = group ^ (group << 8 | last);
    all_changes |= changes;
    last = group >> 56;

    if (wiring.clock_channel == GST_RAW_LOGIC_NO_CLOCK) {
      bits = bits << n | gather (group, wiring.data_channel) >> (8 - n);
      n_bits += n;
    } else {
      for (guint64 edges = find_edges (&wiring, group, changes); edges;
           edges &= edges - 1, n_bits++)
        bits = bits << 1 |
            (group >> (__builtin_ctzll (edges) + wiring.data_channel) & 1);
    }
    if (n_bits >= 8) {
      n_bits -= 8;
      bytes[n_bytes++] = bits >> n_bits;
    }
  }

  for (; all_changes; all_changes >>= 8)
    self->active_channels |= all_changes & 0xFF;
  self->n_samples += n_samples;
  self->last_sample = last;
  self->bits = bits;
  self->n_bits = n_bits;
  return n_bytes;
}

gsize
gst_raw_logic_sampler_feed (GstRawLogicSampler *self, const guint8 *samples,
    gsize n_samples, guint8 *bytes)
{
  static const guint8 prefix[] = { 'M', 'E', 'T', 'A', ' ' };
  gsize i = 0, n_bytes = 0;

  while (!self->is_past_text && i < n_samples) {
    guint column = self->n_text_bytes;

    if (column < sizeof (prefix) && samples[i] != prefix[column]) {
      n_bytes = take_samples (self, prefix, column, bytes);
      self->is_past_text = TRUE;
    } else {
      self->n_text_bytes = samples[i++] == '\n' ? 0 : column + 1;
      self->is_past_text = self->n_text_bytes == MAX_TEXT_LINE_BYTES;
    }
  }
  return n_bytes +
      take_samples (self, samples + i, n_samples - i, bytes + n_bytes);
}

gboolean
gst_raw_logic_sampler_drain (GstRawLogicSampler *self, guint8 *byte)
{
  gboolean has_bits = self->n_bits > 0;

  *byte = self->bits << (8 - self->n_bits);
  self->n_bits = 0;
  self->n_samples = 0;
  self->n_text_bytes = 0;
  self->is_past_text = FALSE;
  return has_bits;
}
