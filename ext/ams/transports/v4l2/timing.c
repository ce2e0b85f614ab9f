/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "timing.h"

/* A frame may have begun so long before its buffer was queued, beyond one
 * period. */
#define TIMESTAMP_SLACK_US 100000

/* The time that a group of register writes takes on a 100 kHz bus. */
#define WRITE_TIME_US 4000

/* How late the event of a frame's start may be. */
#define EVENT_LATENCY_US 500

/* As fractions of a period: how near to the caps' rate frames must come to be
 * counted by their times, and how near to its due time each one must then be.
 */
#define PUNCTUAL_ERROR 0.01
#define DUE_TIME_ERROR 0.1

struct _GstAmsV4l2Timing {
  GMutex lock;
  GstAmsV4l2Camera *camera;
  GstAmsV4l2Node *events; /* the video node, a subdevice of our own, or NULL */

  gint64 period_us; /* 0 if unknown */
  gint64 stamp_delay_us; /* from a frame's start to its timestamp */
  gboolean trusts_sequence;
  gboolean trusts_timestamps;
  gboolean is_punctual; /* the last frame came when it was due */

  /* Of the last frame or, before there is one, of frame 0. */
  gboolean has_frame;
  guint32 sequence; /* the driver's */
  guint64 number; /* ours */
  gint64 timestamp_us;

  guint64 n_begun;
  gint64 begun_at_us;
};

static gboolean
subscribe (GstAmsV4l2Node *node)
{
  struct v4l2_event_subscription events = { .type = V4L2_EVENT_FRAME_SYNC };

  return !GST_AMS_V4L2_TRY (node, VIDIOC_SUBSCRIBE_EVENT, &events);
}

static GstAmsV4l2Node *
find_events (GstAmsV4l2Camera *camera)
{
  GstAmsMediaRoute *route =
      camera->receiver.has_subdev_events ? camera->route : NULL;

  if (subscribe (camera->video))
    return camera->video;
  for (guint hops = route ? route->n_hops - 1 : 0; hops > 0; hops--) {
    g_autoptr (GstAmsV4l2Node) subdev =
        gst_ams_media_route_open_sink (route, hops - 1, NULL);

    if (subdev && subscribe (subdev))
      return g_steal_pointer (&subdev);
  }
  return NULL;
}

GstAmsV4l2Timing *
gst_ams_v4l2_timing_new (GstAmsV4l2Camera *camera)
{
  GstAmsV4l2Timing *timing = g_new0 (GstAmsV4l2Timing, 1);

  g_mutex_init (&timing->lock);
  timing->camera = camera;
  timing->events = find_events (camera);
  GST_AMS_INFO (camera->video->host, "%s signals the start of each frame",
      timing->events ? timing->events->path : "no node");
  return timing;
}

void
gst_ams_v4l2_timing_free (GstAmsV4l2Timing *timing)
{
  if (timing->events && timing->events != timing->camera->video)
    gst_ams_v4l2_node_free (timing->events);
  g_mutex_clear (&timing->lock);
  g_free (timing);
}

gboolean
gst_ams_v4l2_timing_has_events (const GstAmsV4l2Timing *timing)
{
  return timing->events != NULL;
}

static gboolean
is_due_after (const GstAmsV4l2Timing *timing, gint64 n_periods,
    gint64 timestamp_us, gdouble max_error)
{
  gint64 due_us = timing->timestamp_us + n_periods * timing->period_us;

  return ABS (timestamp_us - due_us) < max_error * timing->period_us;
}

/* From the last frame to one that the driver puts `step` after it. A receiver
 * does not count a frame that was lost on the wire, but the time shows it. */
static gint32
count_periods (const GstAmsV4l2Timing *timing, gint32 step, gint64 timestamp_us)
{
  gint64 n_periods;

  if (!timing->is_punctual || step < 1)
    return step;
  n_periods = (timestamp_us - timing->timestamp_us + timing->period_us / 2) /
      timing->period_us;
  return is_due_after (timing, n_periods, timestamp_us, DUE_TIME_ERROR)
      ? CLAMP (n_periods, step, G_MAXINT32)
      : step;
}

/* The kernel keeps the newest events, so they can wait until they matter. */
static void
read_events (GstAmsV4l2Timing *timing)
{
  struct v4l2_event event = { .pending = 1 };

  while (timing->events && event.pending &&
      !GST_AMS_V4L2_TRY (timing->events, VIDIOC_DQEVENT, &event)) {
    guint32 sequence = event.u.frame_sync.frame_sequence;
    gint32 ahead = sequence - timing->sequence;

    /* unicam gives a frame that was cut short and the next the same number. */
    if (!timing->has_frame && ahead < 0)
      timing->sequence = sequence;
    timing->begun_at_us = GST_TIMESPEC_TO_TIME (event.timestamp) / GST_USECOND;
    ahead = count_periods (timing, ahead,
        timing->begun_at_us + timing->stamp_delay_us);
    timing->n_begun = timing->number + MAX (ahead, 0) + 1;
  }
}

void
gst_ams_v4l2_timing_reset (GstAmsV4l2Timing *timing, const GstAmsMode *mode,
    gboolean trusts_sequence)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&timing->lock);

  /* The node may have been opened anew. */
  if (timing->events && subscribe (timing->events))
    read_events (timing);
  timing->period_us =
      mode->info.fps_n > 0 ? gst_ams_mode_get_period (mode) / GST_USECOND : 0;
  timing->stamp_delay_us =
      timing->camera->receiver.stamps_frame_end ? (gint64) mode->readout_us : 0;
  timing->trusts_sequence = trusts_sequence;
  timing->trusts_timestamps = TRUE;
  timing->has_frame = timing->is_punctual = FALSE;
  timing->sequence = 0;
  timing->number = timing->n_begun = 0;
  timing->timestamp_us = timing->begun_at_us = 0;
}

void
gst_ams_v4l2_timing_skip_frames (GstAmsV4l2Timing *timing)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&timing->lock);

  read_events (timing);
  timing->sequence += timing->n_begun;
  timing->n_begun = 0;
  timing->begun_at_us = 0;
}

static void
count_frame (GstAmsV4l2Timing *timing, const GstAmsV4l2Frame *frame)
{
  gint32 counted =
      timing->trusts_sequence ? frame->sequence - timing->sequence : 0;
  gint32 step = count_periods (timing, counted, frame->timestamp_us);

  if (step > counted)
    GST_AMS_INFO (timing->camera->video->host,
        "by the timestamps, %d frames never reached the receiver",
        step - counted);
  timing->is_punctual = timing->has_frame && timing->trusts_timestamps &&
      step > 0 &&
      is_due_after (timing, step, frame->timestamp_us, PUNCTUAL_ERROR);

  /* Events count from the stream's start, so their frames must too. A driver
   * whose numbers stand still or run back has told us nothing. */
  if (timing->has_frame)
    timing->number += MAX (step, 1);
  else if (timing->events)
    timing->number = MAX (step, 0);
  timing->has_frame = TRUE;
  timing->sequence = frame->sequence;
}

/* Jetsons call a clock monotonic that is many seconds off. */
static gboolean
is_plausible (const GstAmsV4l2Timing *timing, const GstAmsV4l2Frame *frame)
{
  return (frame->flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) ==
      V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC &&
      frame->timestamp_us > timing->timestamp_us &&
      frame->timestamp_us >=
      frame->queued_at_us - timing->period_us - TIMESTAMP_SLACK_US &&
      frame->timestamp_us <= g_get_monotonic_time ();
}

void
gst_ams_v4l2_timing_stamp (GstAmsV4l2Timing *timing,
    const GstAmsV4l2Frame *frame)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&timing->lock);
  GstAmsV4l2Node *video = timing->camera->video;

  count_frame (timing, frame);
  GST_BUFFER_OFFSET (frame->buffer) = timing->number;
  GST_AMS_LOG (video->host,
      "frame %" G_GUINT64_FORMAT ": sequence %u, stamped %" G_GINT64_FORMAT
      " us, %" G_GSIZE_FORMAT " bytes, flags 0x%X",
      timing->number, frame->sequence, frame->timestamp_us, frame->filled,
      frame->flags);
  if (!timing->trusts_timestamps)
    return;

  if (is_plausible (timing, frame)) {
    timing->timestamp_us = frame->timestamp_us;
    GST_BUFFER_PTS (frame->buffer) =
        (frame->timestamp_us - timing->stamp_delay_us) * GST_USECOND;
  } else if (!(frame->flags & V4L2_BUF_FLAG_ERROR)) {
    GST_AMS_INFO (video->host,
        "the timestamps of %s are not monotonic time; using that of arrival",
        video->path);
    timing->trusts_timestamps = FALSE;
  }
}

guint64
gst_ams_v4l2_timing_next_frame (GstAmsV4l2Timing *timing)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&timing->lock);

  read_events (timing);
  return MAX (timing->n_begun, timing->has_frame ? timing->number + 1 : 0);
}

void
gst_ams_v4l2_timing_avoid_frame_start (GstAmsV4l2Timing *timing)
{
  gint64 left_us, margin_us;

  g_mutex_lock (&timing->lock);
  read_events (timing);
  left_us = timing->begun_at_us + timing->period_us - g_get_monotonic_time ();
  margin_us = MIN (WRITE_TIME_US, timing->period_us / 2);
  g_mutex_unlock (&timing->lock);

  if (left_us > -EVENT_LATENCY_US && left_us < margin_us) {
    GST_AMS_LOG (timing->camera->video->host,
        "writes wait for the frame that starts in %" G_GINT64_FORMAT " us",
        left_us);
    g_usleep (left_us + EVENT_LATENCY_US);
  }
}
