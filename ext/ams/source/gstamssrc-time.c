/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: from the capture's time to the pipeline's. */

#include "config.h"

#include "gstamssrc-private.h"

/* Reading the two clocks takes longer only if the thread is preempted. */
#define MAX_READING_US 1000
#define MAX_READINGS 4

/* A larger step of the clock is real, and no delay in reading it. */
#define MAX_JITTER (50 * GST_MSECOND)
#define MAX_SLEW (100 * GST_USECOND) /* a frame */

void
gst_ams_src_resume (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  GST_OBJECT_LOCK (src);
  priv->resumed_at = g_get_monotonic_time () * GST_USECOND;
  GST_OBJECT_UNLOCK (src);
}

static GstClockTime
get_resumed_at (GstAmsSrc *src)
{
  GstClockTime time;

  GST_OBJECT_LOCK (src);
  time = gst_ams_src_get_private (src)->resumed_at;
  GST_OBJECT_UNLOCK (src);
  return time;
}

gboolean
gst_ams_src_is_from_pause (GstAmsSrc *src, GstBuffer *captured)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstClockTime resumed_at = get_resumed_at (src);

  /* Frames that were asked for by trigger or by number are wanted however
   * late, and a gap in unframed bytes would damage a frame. */
  if (priv->mode.info.fps_n == 0 || priv->mode.n_frames > 0 ||
      priv->mode.unframed || priv->connection.capture->simulated_time)
    return FALSE;
  return resumed_at > priv->started_at && GST_BUFFER_PTS_IS_VALID (captured) &&
      GST_BUFFER_PTS (captured) < resumed_at;
}

/* Returns the running time, and the monotonic time of the same moment. */
static GstClockTime
read_clocks (GstAmsSrc *src, gint64 *monotonic)
{
  GstClockTime running;
  guint n_readings = 0;
  gint64 before;

  do {
    before = g_get_monotonic_time ();
    running = gst_element_get_current_running_time (GST_ELEMENT (src));
    *monotonic = g_get_monotonic_time ();
  } while (*monotonic - before > MAX_READING_US && ++n_readings < MAX_READINGS);
  return running;
}

/* What delay is left between the two clocks must not jolt the timestamps. */
static void
follow_clock (GstAmsSrc *src, GstClockTimeDiff offset, gboolean has_clock)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstClockTime resumed_at = get_resumed_at (src);
  GstClockTimeDiff fall = priv->clock_offset - offset;

  if (!has_clock || priv->n_captured == 0 || resumed_at != priv->offset_since ||
      fall < 0 || fall > MAX_JITTER)
    priv->clock_offset = offset;
  else
    priv->clock_offset -= MIN (fall, MAX_SLEW);
  priv->offset_since = resumed_at;
}

/* The pipeline's clock may be any, so only the frame's age carries over. */
void
gst_ams_src_stamp (GstAmsSrc *src, GstBuffer *captured)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstClockTime period = gst_ams_mode_get_period (&priv->mode);
  gint64 monotonic;
  GstClockTime now = read_clocks (src, &monotonic);
  GstClockTimeDiff time = GST_CLOCK_TIME_IS_VALID (now) ? now : 0;

  if (GST_BUFFER_PTS_IS_VALID (captured)) {
    follow_clock (src, time - monotonic * GST_USECOND,
        GST_CLOCK_TIME_IS_VALID (now));
    time = (gint64) GST_BUFFER_PTS (captured) + priv->clock_offset;
  }
  if (GST_CLOCK_TIME_IS_VALID (priv->last_pts)) {
    /* Simulated time runs ahead of the clock, and must not fall back to it. */
    if (priv->connection.capture->simulated_time &&
        GST_CLOCK_TIME_IS_VALID (period) &&
        time < (GstClockTimeDiff) (priv->last_pts + period / 2))
      time = priv->last_pts + period;
    time = MAX (time, (GstClockTimeDiff) priv->last_pts + 1);
  }
  GST_BUFFER_PTS (captured) = priv->last_pts = MAX (time, 0);
}

void
gst_ams_src_sync_values (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstClockTime period = gst_ams_mode_get_period (&priv->mode);
  GstClockTime time = GST_CLOCK_TIME_IS_VALID (priv->last_pts)
      ? priv->last_pts + (GST_CLOCK_TIME_IS_VALID (period) ? period : 0)
      : 0;

  gst_object_sync_values (GST_OBJECT (src), time);
}
