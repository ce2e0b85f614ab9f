/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "timing.h"

/* A frame may have begun so long before its buffer was queued, in µs, beyond
 * one period. */
#define TIMESTAMP_SLACK 100000

/* The time that a group of register writes takes on a 100 kHz bus, in µs. */
#define WRITE_TIME 4000

/* How late the event of a frame's start may be, in µs. */
#define EVENT_LATENCY 500

static gboolean
subscribe (GstAmsV4l2Node *video)
{
  struct v4l2_event_subscription events = { .type = V4L2_EVENT_FRAME_SYNC };

  return !gst_ams_v4l2_node_try (video, VIDIOC_SUBSCRIBE_EVENT, &events);
}

void
gst_ams_v4l2_timing_init (GstAmsV4l2Timing *timing, GstAmsV4l2Node *video)
{
  *timing =
      (GstAmsV4l2Timing){ .video = video, .has_events = subscribe (video) };
  g_mutex_init (&timing->lock);
}

void
gst_ams_v4l2_timing_clear (GstAmsV4l2Timing *timing)
{
  g_mutex_clear (&timing->lock);
}

/* The kernel keeps the newest events, so they can wait until they matter. */
static void
read_events (GstAmsV4l2Timing *timing)
{
  struct v4l2_event event = { .pending = 1 };

  while (event.pending &&
      !gst_ams_v4l2_node_try (timing->video, VIDIOC_DQEVENT, &event)) {
    gint32 ahead = event.u.frame_sync.frame_sequence - timing->sequence;

    timing->begun = timing->number + MAX (ahead, 0) + 1;
    timing->begun_at = GST_TIMESPEC_TO_TIME (event.timestamp) / GST_USECOND;
  }
}

void
gst_ams_v4l2_timing_reset (GstAmsV4l2Timing *timing, gint64 period)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&timing->lock);

  /* The node may have been opened anew. */
  if (timing->has_events && subscribe (timing->video))
    read_events (timing);
  timing->period = period;
  timing->any_frame = timing->distrusted = FALSE;
  timing->sequence = 0;
  timing->number = timing->begun = 0;
  timing->timestamp = timing->begun_at = 0;
}

static void
count_frame (GstAmsV4l2Timing *timing, guint32 sequence)
{
  gint32 step = sequence - timing->sequence;

  /* Events count from the stream's start, so their frames must too. A driver
   * whose numbers stand still or run back has told us nothing. */
  if (timing->any_frame)
    timing->number += MAX (step, 1);
  else if (timing->has_events)
    timing->number = MAX (step, 0);
  timing->any_frame = TRUE;
  timing->sequence = sequence;
}

/* Jetsons call a clock monotonic that is many seconds off. */
static gboolean
is_plausible (const GstAmsV4l2Timing *timing, const GstAmsV4l2Frame *frame)
{
  return (frame->flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) ==
      V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC &&
      frame->timestamp > timing->timestamp &&
      frame->timestamp >= frame->queued_at - timing->period - TIMESTAMP_SLACK &&
      frame->timestamp <= g_get_monotonic_time ();
}

void
gst_ams_v4l2_timing_stamp (GstAmsV4l2Timing *timing,
    const GstAmsV4l2Frame *frame)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&timing->lock);

  count_frame (timing, frame->sequence);
  GST_BUFFER_OFFSET (frame->buffer) = timing->number;
  if (timing->distrusted)
    return;

  if (is_plausible (timing, frame)) {
    timing->timestamp = frame->timestamp;
    GST_BUFFER_PTS (frame->buffer) = frame->timestamp * GST_USECOND;
  } else if (!(frame->flags & V4L2_BUF_FLAG_ERROR)) {
    GST_WARNING ("the timestamps of %s are wrong; using the time of arrival",
        timing->video->path);
    timing->distrusted = TRUE;
  }
}

guint64
gst_ams_v4l2_timing_next_frame (GstAmsV4l2Timing *timing)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&timing->lock);
  gint64 left;

  read_events (timing);
  left = timing->begun_at + timing->period - g_get_monotonic_time ();
  if (left > -EVENT_LATENCY && left < MIN (WRITE_TIME, timing->period / 2)) {
    g_usleep (left + EVENT_LATENCY);
    read_events (timing);
  }
  return MAX (timing->begun, timing->any_frame ? timing->number + 1 : 0);
}
