/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "clockrecovery.h"

#include <string.h>

#define WINDOW GST_RAW_CLOCK_WINDOW
#define MAX_INTERVAL (1u << 30)
#define PAUSE_HALF_BITS 3 /* longer than the loop follows */

/* How far the sensor's oscillator may be from the ratio that the user gave. */
#define RATIO_TOLERANCE 1.35

static guint32 *
window_of (GstRawClockRecovery *self)
{
  return self->intervals + WINDOW;
}

static void
flush_bytes (GstRawClockRecovery *self)
{
  if (self->n_bytes > 0)
    self->func (self->user_data, self->bytes, self->n_bytes);
  self->n_bytes = 0;
}

static inline void
flush_bits (GstRawClockRecovery *self)
{
  guint64 bytes = GUINT64_TO_BE (self->bits << 1 << (63 - self->n_bits));

  memcpy (self->bytes + self->n_bytes, &bytes, sizeof (bytes));
  self->n_bytes += self->n_bits / 8;
  self->n_bits %= 8;
  if (self->n_bytes + sizeof (bytes) > sizeof (self->bytes))
    flush_bytes (self);
}

static void
put_level (GstRawClockRecovery *self, guint n_half_bits)
{
  while (n_half_bits > 0) {
    guint n = MIN (n_half_bits, 56);

    self->bits = self->bits << n | self->level >> (64 - n);
    self->n_bits += n;
    n_half_bits -= n;
    flush_bits (self);
  }
}

static void
follow (GstRawClockRecovery *self, const guint32 *intervals, guint n_intervals)
{
  for (guint i = 0; i < n_intervals;) {
    guint n_taken = gst_raw_clock_loop_follow (&self->loop, intervals + i,
        n_intervals - i, self->level, &self->bits, &self->n_bits);

    if (n_taken > 0) {
      flush_bits (self);
    } else {
      put_level (self,
          gst_raw_clock_loop_skip (&self->loop, intervals[i]) - self->n_ahead);
      self->n_ahead = 0;
      n_taken = 1;
    }
    self->level ^= -(guint64) (n_taken % 2);
    i += n_taken;
  }
}

static void
follow_window (GstRawClockRecovery *self)
{
  guint end = MIN (self->n_intervals, WINDOW);

  if (!self->running)
    return;
  follow (self, window_of (self) + self->n_followed, end - self->n_followed);
  self->n_followed = end;
}

/* The end of a frame has no edge, and must not wait for one. */
static void
follow_pause (GstRawClockRecovery *self)
{
  gint64 time =
      (gint64) self->since_edge * GST_RAW_CLOCK_ONE + self->loop.phase;
  gint64 n_half_bits = self->running ? time / self->loop.period : 0;

  if (n_half_bits >= PAUSE_HALF_BITS && n_half_bits > self->n_ahead) {
    put_level (self, n_half_bits - self->n_ahead);
    self->n_ahead = n_half_bits;
  }
}

static void
acquire (GstRawClockRecovery *self, const guint32 *intervals, guint n_intervals)
{
  GstRawClockLoop before, after;
  gdouble ratio;

  if (!gst_raw_clock_loop_acquire (intervals, n_intervals, &before, &after))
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
    memcpy (self->intervals, window, WINDOW * sizeof (guint32));
    self->n_earlier = WINDOW;
  }
  self->n_intervals -= WINDOW;
  self->n_followed = 0;
  memcpy (window, window + WINDOW, self->n_intervals * sizeof (guint32));
}

/* The first sample in the lowest bit. */
static inline guint64
load_samples (const guint8 *bytes)
{
  guint64 x;

  memcpy (&x, bytes, sizeof (x));
  x = (x >> 1 & 0x5555555555555555) | (x & 0x5555555555555555) << 1;
  x = (x >> 2 & 0x3333333333333333) | (x & 0x3333333333333333) << 2;
  return (x >> 4 & 0x0f0f0f0f0f0f0f0f) | (x & 0x0f0f0f0f0f0f0f0f) << 4;
}

/* Stops when the window is full. Returns the bytes used. */
static gsize
find_edges (GstRawClockRecovery *self, const guint8 *bytes, gsize size)
{
  guint32 *window = window_of (self), *interval = window + self->n_intervals;
  guint64 last_sample = self->last_sample;
  guint32 since_edge = self->since_edge;
  gsize used = 0;

  for (; used + 8 <= size && interval < window + WINDOW; used += 8) {
    guint64 samples = load_samples (bytes + used);
    guint64 edges = samples ^ (samples << 1 | last_sample);
    guint32 previous = -since_edge;

    for (; edges; edges &= edges - 1) {
      guint32 edge = __builtin_ctzll (edges);

      *interval++ = edge - previous;
      previous = edge;
    }
    since_edge = MIN (64 - previous, MAX_INTERVAL);
    last_sample = samples >> 63;
  }
  self->n_intervals = interval - window;
  self->last_sample = last_sample;
  self->since_edge = since_edge;
  return used;
}

static gsize
take_samples (GstRawClockRecovery *self, const guint8 *bytes, gsize size)
{
  gsize used = 0;

  while (used + 8 <= size) {
    used += find_edges (self, bytes + used, size - used);
    if (self->n_intervals >= WINDOW)
      end_window (self);
  }
  return used;
}

void
gst_raw_clock_recovery_feed (
    GstRawClockRecovery *self, const guint8 *samples, gsize size)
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
    acquire (self, window_of (self), self->n_intervals);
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
  memset (self, 0, G_STRUCT_OFFSET (GstRawClockRecovery, intervals));
  self->ratio = ratio;
  self->func = func;
  self->user_data = user_data;
  /* So that no interval is empty. */
  self->since_edge = 1;
}
