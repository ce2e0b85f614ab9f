/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "timestamps.h"

/* Reading two clocks takes longer only if the thread is preempted. */
#define MAX_READING_US 1000
#define MAX_WALL_READING_US 20
#define MAX_READINGS 4

/* A larger step of the clock is real, and no delay in reading it. */
#define MAX_JITTER (50 * GST_MSECOND)
#define MAX_SLEW_A_FRAME (100 * GST_USECOND)

GstAmsClockReading
gst_ams_read_clocks (GstElement *element)
{
  GstClockTime running;
  guint n_readings = 0;
  gint64 before_us, after_us;

  do {
    before_us = g_get_monotonic_time ();
    running = gst_element_get_current_running_time (element);
    after_us = g_get_monotonic_time ();
  } while (
      after_us - before_us > MAX_READING_US && ++n_readings < MAX_READINGS);
  return (GstAmsClockReading){ running, after_us * GST_USECOND };
}

void
gst_ams_timestamps_init (GstAmsTimestamps *self)
{
  *self = (GstAmsTimestamps){ .last_pts = GST_CLOCK_TIME_NONE,
    .offset_since = GST_CLOCK_TIME_NONE };
  g_mutex_init (&self->lock);
}

void
gst_ams_timestamps_clear (GstAmsTimestamps *self)
{
  g_mutex_clear (&self->lock);
}

void
gst_ams_timestamps_resume (GstAmsTimestamps *self, GstClockTime monotonic)
{
  g_mutex_lock (&self->lock);
  self->resumed_at = monotonic;
  g_mutex_unlock (&self->lock);
}

static GstClockTime
get_resumed_at (GstAmsTimestamps *self)
{
  GstClockTime time;

  g_mutex_lock (&self->lock);
  time = self->resumed_at;
  g_mutex_unlock (&self->lock);
  return time;
}

void
gst_ams_timestamps_start (GstAmsTimestamps *self, GstClockTime monotonic)
{
  self->started_at = monotonic;
  self->offset_since = GST_CLOCK_TIME_NONE;
}

void
gst_ams_timestamps_flush (GstAmsTimestamps *self)
{
  self->last_pts = GST_CLOCK_TIME_NONE;
}

gboolean
gst_ams_timestamps_is_from_pause (GstAmsTimestamps *self, GstClockTime captured)
{
  GstClockTime resumed_at = get_resumed_at (self);

  return resumed_at > self->started_at && GST_CLOCK_TIME_IS_VALID (captured) &&
      captured < resumed_at;
}

/* What delay is left between the two clocks must not jolt the timestamps. */
static void
follow_clock (GstAmsTimestamps *self, GstClockTimeDiff offset,
    gboolean has_clock)
{
  GstClockTime resumed_at = get_resumed_at (self);
  GstClockTimeDiff fall = self->offset - offset;

  if (!has_clock || resumed_at != self->offset_since || fall < 0 ||
      fall > MAX_JITTER)
    self->offset = offset;
  else
    self->offset -= MIN (fall, MAX_SLEW_A_FRAME);
  self->offset_since = resumed_at;
}

GstClockTime
gst_ams_timestamps_stamp (GstAmsTimestamps *self, GstClockTime captured,
    GstAmsClockReading now, GstClockTime simulated_period)
{
  gboolean has_clock = GST_CLOCK_TIME_IS_VALID (now.running);
  GstClockTimeDiff time = has_clock ? now.running : 0;

  if (GST_CLOCK_TIME_IS_VALID (captured)) {
    follow_clock (self, time - (GstClockTimeDiff) now.monotonic, has_clock);
    time = (GstClockTimeDiff) captured + self->offset;
  }
  if (GST_CLOCK_TIME_IS_VALID (self->last_pts)) {
    /* Simulated time must not fall back to the clock at a restart. */
    if (GST_CLOCK_TIME_IS_VALID (simulated_period) &&
        time < (GstClockTimeDiff) (self->last_pts + simulated_period / 2))
      time = self->last_pts + simulated_period;
    time = MAX (time, (GstClockTimeDiff) self->last_pts + 1);
  }
  return self->last_pts = MAX (time, 0);
}

/* Read for every frame, since the wall clock may be set. */
static GstClockTimeDiff
get_unix_less_monotonic (void)
{
  gint64 before_us, unix_us, after_us;
  guint n_readings = 0;

  do {
    before_us = g_get_monotonic_time ();
    unix_us = g_get_real_time ();
    after_us = g_get_monotonic_time ();
  } while (after_us - before_us > MAX_WALL_READING_US &&
      ++n_readings < MAX_READINGS);
  return (unix_us - (before_us + after_us) / 2) * GST_USECOND;
}

static void
add_reference (GstBuffer *buffer, GstStaticCaps *clock, GstClockTime time,
    GstClockTime duration)
{
  g_autoptr (GstCaps) caps = gst_static_caps_get (clock);

  gst_buffer_add_reference_timestamp_meta (buffer, caps, time, duration);
}

void
gst_ams_add_reference_timestamps (GstBuffer *buffer, GstClockTime monotonic,
    GstClockTime duration)
{
  static GstStaticCaps unix_clock = GST_STATIC_CAPS ("timestamp/x-unix");
  static GstStaticCaps monotonic_clock =
      GST_STATIC_CAPS ("timestamp/x-monotonic");

  add_reference (buffer, &unix_clock, monotonic + get_unix_less_monotonic (),
      duration);
  add_reference (buffer, &monotonic_clock, monotonic, duration);
}
