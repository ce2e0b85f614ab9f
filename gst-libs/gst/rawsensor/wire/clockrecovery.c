/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "clockrecovery.h"

#include <gst/rawsensor/kernels/kernels.h>
#include <string.h>

#define WINDOW GST_RAW_CLOCK_WINDOW
#define MAX_PAUSE (1u << 30)
#define PAUSE_HALF_BITS 3 /* longer than the loop follows */

/* How far the sensor's oscillator may be from the ratio that the user gave. */
#define RATIO_TOLERANCE 1.35

/* For each byte that marks the long ones among 8 intervals, the first high. */
static struct {
  guint16 half_bits;
  guint16 n_half_bits;
} level_table[256];

static gpointer
fill_level_table (gpointer unused)
{
  for (guint byte = 0; byte < 256; byte++) {
    for (guint i = 0; i < 8; i++) {
      guint length = 1 + (byte >> (7 - i) & 1);

      level_table[byte].half_bits <<= length;
      level_table[byte].half_bits |= i % 2 ? 0 : 2 * length - 1;
      level_table[byte].n_half_bits += length;
    }
  }
  return NULL;
}

static guint32 *
window_of (GstRawClockRecovery *self)
{
  return self->edges + 1 + WINDOW;
}

static void
flush_bytes (GstRawClockRecovery *self)
{
  if (self->n_bytes > 0)
    self->func (self->user_data, self->bytes, self->n_bytes);
  self->n_bytes = 0;
}

/* Up to 56 half-bits, the last one lowest. */
static inline void
put_bits (GstRawClockRecovery *self, guint64 bits, guint n_bits)
{
  guint64 bytes;

  self->bits = self->bits << n_bits | (bits & ~(G_MAXUINT64 << n_bits));
  self->n_bits += n_bits;
  bytes = GUINT64_TO_BE (self->bits << 1 << (63 - self->n_bits));
  memcpy (self->bytes + self->n_bytes, &bytes, sizeof (bytes));
  self->n_bytes += self->n_bits / 8;
  self->n_bits %= 8;
  if (self->n_bytes + sizeof (bytes) > sizeof (self->bytes))
    flush_bytes (self);
}

static void
put_level (GstRawClockRecovery *self, guint n_half_bits)
{
  for (guint done = 0; done < n_half_bits; done += 56)
    put_bits (self, self->level, MIN (n_half_bits - done, 56));
}

/* Up to 28 intervals, the last one lowest. */
static inline void
put_intervals (GstRawClockRecovery *self, guint32 long_ones, guint n_intervals)
{
  /* Made up to 32 with short ones, which are then cut off. */
  guint n_extra = 32 - n_intervals, n_bits = 0;
  guint64 bits = 0;

  long_ones <<= n_extra;
#pragma GCC unroll 4
  for (gint shift = 24; shift >= 0; shift -= 8) {
    guint8 byte = long_ones >> shift;

    bits = bits << level_table[byte].n_half_bits | level_table[byte].half_bits;
    n_bits += level_table[byte].n_half_bits;
  }
  put_bits (self, (bits ^ ~self->level) >> n_extra, n_bits - n_extra);
  self->level ^= -(guint64) (n_intervals % 2);
}

static void
follow (GstRawClockRecovery *self, const guint32 *edges, guint n_edges)
{
  G_STATIC_ASSERT (GST_RAW_CLOCK_EDGES_AT_ONCE <= 2 * 28);

  for (guint i = 0; i < n_edges;) {
    guint64 long_ones;
    guint n_taken = gst_raw_clock_loop_follow (&self->loop, edges + i,
        n_edges - i, &long_ones);

    if (n_taken > 28)
      put_intervals (self, long_ones >> 28, n_taken - 28);
    if (n_taken > 0) {
      put_intervals (self, long_ones, MIN (n_taken, 28));
      i += n_taken;
    } else {
      put_level (self,
          gst_raw_clock_loop_skip (&self->loop, edges + i++) - self->n_ahead);
      self->n_ahead = 0;
      self->level = ~self->level;
    }
  }
}

static void
follow_window (GstRawClockRecovery *self)
{
  guint end = MIN (self->n_edges, WINDOW);

  if (!self->running)
    return;
  follow (self, window_of (self) + self->n_followed, end - self->n_followed);
  self->n_followed = end;
}

/* The end of a frame has no edge, and must not wait for one. */
static void
follow_pause (GstRawClockRecovery *self)
{
  guint32 pause = self->now - (window_of (self) + self->n_edges)[-1];
  gint64 time = (gint64) pause * GST_RAW_CLOCK_ONE + self->loop.phase;
  gint64 n_half_bits = self->running ? time / self->loop.period : 0;

  if (n_half_bits >= PAUSE_HALF_BITS && n_half_bits > self->n_ahead) {
    put_level (self, n_half_bits - self->n_ahead);
    self->n_ahead = n_half_bits;
  }
}

static void
acquire (GstRawClockRecovery *self, const guint32 *edges, guint n_edges)
{
  GstRawClockLoop before, after;
  gdouble ratio;

  if (!gst_raw_clock_loop_acquire (edges, n_edges, &before, &after))
    return;
  ratio = (gdouble) after.period / GST_RAW_CLOCK_ONE;
  if (self->ratio > 0 &&
      MAX (ratio / self->ratio, self->ratio / ratio) > RATIO_TOLERANCE) {
    self->refused_ratio = ratio;
  } else if (self->running) {
    self->loop = after;
  } else {
    /* The signal may have begun in the window before. */
    self->running = TRUE;
    self->loop = before;
    follow (self, window_of (self) - self->n_earlier, self->n_earlier);
    follow_window (self);
  }
}

/* Once found, the clock runs on through junk, so that rows keep their pitch.
 * Only a whole window that fits another clock replaces it. */
static void
end_window (GstRawClockRecovery *self)
{
  guint32 *window = window_of (self);

  follow_window (self);
  if (!self->running || self->loop.in_doubt)
    acquire (self, window, WINDOW);
  self->loop.in_doubt = FALSE;
  if (!self->running) {
    /* An even number is dropped, which leaves the level right. */
    memmove (self->edges, window - 1, (1 + WINDOW) * sizeof (guint32));
    self->n_earlier = WINDOW;
  }
  self->n_edges -= WINDOW;
  self->n_followed = 0;
  memcpy (window - 1, window + WINDOW - 1,
      (1 + self->n_edges) * sizeof (guint32));
}

/* Returns the bytes used. */
static gsize
take_samples (GstRawClockRecovery *self, const guint8 *bytes, gsize size)
{
  gsize used = 0;

  while (used + 8 <= size) {
    gsize n_bytes = MIN ((size - used) / 8 * 8, GST_RAW_CLOCK_STEP_BYTES);
    guint32 *end = window_of (self) + self->n_edges;
    guint n_edges = gst_raw_kernels ()->naneye.find_edges (end, bytes + used,
        n_bytes / 8, self->last_sample, self->now);

    self->n_edges += n_edges;
    used += n_bytes;
    self->last_sample = bytes[used - 1] % 2;
    /* Time stands still in a very long pause, so that it cannot wrap. */
    if (n_edges > 0 || self->now - end[-1] < MAX_PAUSE)
      self->now += n_bytes * 8;
    if (self->n_edges >= WINDOW)
      end_window (self);
  }
  return used;
}

void
gst_raw_clock_recovery_feed (GstRawClockRecovery *self, const guint8 *samples,
    gsize size)
{
  gsize used = 0;

  if (self->n_partial > 0) {
    used = MIN (size, sizeof (self->partial) - self->n_partial);
    memcpy (self->partial + self->n_partial, samples, used);
    self->n_partial += used;
    if (take_samples (self, self->partial, self->n_partial) == 0)
      return;
  }
  used += take_samples (self, samples + used, size - used);
  self->n_partial = size - used;
  memcpy (self->partial, samples + used, self->n_partial);

  follow_window (self);
  follow_pause (self);
  flush_bytes (self);
}

void
gst_raw_clock_recovery_drain (GstRawClockRecovery *self)
{
  if (self->n_partial > 0) {
    memset (self->partial + self->n_partial,
        self->partial[self->n_partial - 1] % 2 ? 0xff : 0,
        sizeof (self->partial) - self->n_partial);
    take_samples (self, self->partial, sizeof (self->partial));
  }
  if (!self->running)
    acquire (self, window_of (self), self->n_edges);
  if (!self->running)
    return;
  follow_window (self);
  follow_pause (self);
  put_level (self, 2);
  put_level (self, -self->n_bits % 8);
  flush_bytes (self);
}

void
gst_raw_clock_recovery_init (GstRawClockRecovery *self, gdouble ratio,
    GstRawHalfBitsFunc func, gpointer user_data)
{
  static GOnce once = G_ONCE_INIT;

  g_once (&once, fill_level_table, NULL);
  memset (self, 0, G_STRUCT_OFFSET (GstRawClockRecovery, edges));
  self->ratio = ratio;
  self->func = func;
  self->user_data = user_data;
  /* As if there were an edge just before the first sample. */
  window_of (self)[-1] = -1;
}
