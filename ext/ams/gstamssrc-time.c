/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: keeps timestamps true across pauses and restarts. */

#include "config.h"

#include "gstamssrc-private.h"

void
gst_ams_src_resume (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstClockTime now = gst_element_get_current_running_time (GST_ELEMENT (src));

  GST_OBJECT_LOCK (src);
  priv->resumed_at = priv->running ? now : GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (src);
}

void
gst_ams_src_notice_resume (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstClockTime resumed_at;

  GST_OBJECT_LOCK (src);
  resumed_at = priv->resumed_at;
  priv->resumed_at = GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (src);
  if (!GST_CLOCK_TIME_IS_VALID (resumed_at))
    return;

  /* The next frame measures the clock's offset anew. */
  priv->n_captured = 0;
  /* Frames that were asked for one by one are wanted however late. */
  if (priv->mode.info.fps_n > 0 && priv->mode.n_frames == 0 &&
      !priv->mode.unframed)
    priv->stale_before = resumed_at;
}

gboolean
gst_ams_src_settle_time (GstAmsSrc *src, GstBuffer *buffer)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstClockTime duration = GST_BUFFER_DURATION (buffer);

  if (!priv->connection.capture->simulated_time)
    return GST_BUFFER_PTS (buffer) >= priv->stale_before;

  /* Simulated time runs ahead of the clock, and must not fall back to it. */
  if (GST_CLOCK_TIME_IS_VALID (priv->pushed_pts) &&
      GST_CLOCK_TIME_IS_VALID (duration) &&
      GST_BUFFER_PTS (buffer) < priv->pushed_pts + duration / 2)
    GST_BUFFER_PTS (buffer) = priv->last_pts = priv->pushed_pts + duration;
  priv->pushed_pts = GST_BUFFER_PTS (buffer);
  return TRUE;
}
