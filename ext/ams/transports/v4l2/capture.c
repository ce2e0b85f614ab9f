/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "transports/v4l2/capture.h"

#include "transports/v4l2/layout.h"
#include "transports/v4l2/rate.h"
#include "transports/v4l2/timing.h"

#include <gst/rawsensor/gstrawmeta.h>
#include <poll.h>

/* Between tries, in µs, when a node polls as ready and has no frame. */
#define RETRY_DELAY 1000

typedef struct {
  GstAmsCapture parent;
  GstAmsCaptureOps ops;
  GstAmsV4l2Camera *camera;
  GstAmsV4l2Queue *queue;
  GstAmsV4l2Timing timing;
  GstRawInfo info;
  gboolean layout_checked;
  gboolean uses_node_rate;

  GstAmsV4l2PoweredFunc powered;
  gpointer powered_data;
  gint64 started_at;
} V4l2Capture;

static void
v4l2_narrow_limits (GstAmsCapture *capture, GstAmsLimits *limits)
{
  gst_ams_v4l2_offer_narrow (&((V4l2Capture *) capture)->camera->offer, limits);
}

static gboolean
v4l2_plan (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  V4l2Capture *self = (V4l2Capture *) capture;
  GstAmsV4l2Request request;

  if (mode->lvds) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "'%s' receives CSI-2, not LVDS. Use interface=mipi.",
        self->camera->video->path);
    return FALSE;
  }
  if (!gst_ams_v4l2_layout_plan (self->camera, capture->host->settings, mode,
          &request, error))
    return FALSE;
  mode->wire = GST_AMS_WIRE_NONE;
  if (self->uses_node_rate)
    gst_ams_v4l2_rate_plan (self->camera, &request, mode);
  return TRUE;
}

static gboolean
start_queue (V4l2Capture *self, GError **error)
{
  const GstRawInfo *info = &self->info;

  gst_ams_v4l2_timing_reset (&self->timing,
      info->fps_n ? (gint64) G_USEC_PER_SEC * info->fps_d / info->fps_n : 0);
  self->layout_checked = FALSE;
  self->queue =
      gst_ams_v4l2_queue_start (self->camera, gst_raw_info_size (info), error);
  return self->queue != NULL;
}

static void
v4l2_stop (GstAmsCapture *capture)
{
  g_clear_pointer (&((V4l2Capture *) capture)->queue, gst_ams_v4l2_queue_stop);
}

static gboolean
v4l2_configure (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  V4l2Capture *self = (V4l2Capture *) capture;

  v4l2_stop (capture);
  if (!gst_ams_v4l2_layout_apply (self->camera, capture->host->settings, mode,
          error))
    return FALSE;
  self->info = mode->info;
  if (self->uses_node_rate &&
      !gst_ams_v4l2_rate_apply (self->camera, &self->info, error))
    return FALSE;
  return !self->powered ||
      (start_queue (self, error) && self->powered (self->powered_data, error));
}

static gboolean
v4l2_start (GstAmsCapture *capture, GError **error)
{
  V4l2Capture *self = (V4l2Capture *) capture;
  GstAmsV4l2Frame frame;

  if (!self->powered)
    return start_queue (self, error);

  self->started_at = g_get_monotonic_time ();
  for (guint i = 0; i < GST_AMS_V4L2_N_BUFFERS; i++) {
    if (!gst_ams_v4l2_queue_take (self->queue, &frame, error))
      return FALSE;
    if (!frame.buffer)
      break;
    gst_buffer_unref (frame.buffer);
  }
  return TRUE;
}

/* A frame of the kernel driver's mode, which our reset cut short. It can end
 * only once the sensor sends again. */
static gboolean
is_left_over (V4l2Capture *self, const GstAmsV4l2Frame *frame)
{
  gint64 started_at = self->started_at;

  self->started_at = 0;
  return frame->timestamp < started_at;
}

static void
mark_damage (V4l2Capture *self, const GstAmsV4l2Frame *frame)
{
  const GstRawInfo *info = &self->info;
  gsize padding = info->stride - gst_raw_info_row_bytes (info);
  guint rows = MIN ((frame->filled + padding) / info->stride, info->height);
  GstRawSensorValues values = { 0 };

  if (rows < info->height) {
    gst_buffer_memset (frame->buffer, rows * info->stride, 0,
        (info->height - rows) * info->stride);
    GST_RAW_SENSOR_SET (&values, ROWS_MISSING, rows_missing,
        info->height - rows);
    gst_raw_sensor_meta_set (frame->buffer, &values);
  }
  if (rows < info->height || (frame->flags & V4L2_BUF_FLAG_ERROR)) {
    GST_BUFFER_FLAG_SET (frame->buffer, GST_BUFFER_FLAG_CORRUPTED);
  } else if (!self->layout_checked) {
    self->layout_checked = TRUE;
    gst_ams_v4l2_layout_check (self->camera, self->parent.host, info,
        frame->buffer);
  }
}

static GstBuffer *
v4l2_read (GstAmsCapture *capture, gint64 deadline, GError **error)
{
  V4l2Capture *self = (V4l2Capture *) capture;
  GstAmsHost *host = capture->host;
  GstAmsV4l2Frame frame;

  while (gst_ams_host_poll (host, self->camera->video->fd, POLLIN, deadline,
             error) &&
      gst_ams_v4l2_queue_take (self->queue, &frame, error)) {
    gint64 retry = g_get_monotonic_time () + RETRY_DELAY;

    if (frame.buffer && !is_left_over (self, &frame)) {
      gst_ams_v4l2_timing_stamp (&self->timing, &frame);
      mark_damage (self, &frame);
      return frame.buffer;
    }
    gst_clear_buffer (&frame.buffer);
    if (retry >= deadline) {
      gst_ams_host_poll (host, -1, 0, deadline, error);
      break;
    }
    if (!gst_ams_host_sleep_until (host, retry, error))
      break;
  }
  return NULL;
}

static guint64
v4l2_next_frame (GstAmsCapture *capture)
{
  return gst_ams_v4l2_timing_next_frame (&((V4l2Capture *) capture)->timing);
}

static void
v4l2_free (GstAmsCapture *capture)
{
  V4l2Capture *self = (V4l2Capture *) capture;

  v4l2_stop (capture);
  gst_ams_v4l2_timing_clear (&self->timing);
  gst_ams_v4l2_camera_free (self->camera);
  g_free (self);
}

GstAmsCapture *
gst_ams_v4l2_capture_new (GstAmsHost *host, GstAmsV4l2Camera *camera)
{
  V4l2Capture *self = g_new0 (V4l2Capture, 1);

  self->camera = camera;
  gst_ams_v4l2_timing_init (&self->timing, camera->video);
  self->ops = (GstAmsCaptureOps){ .narrow_limits = v4l2_narrow_limits,
    .plan = v4l2_plan,
    .configure = v4l2_configure,
    .start = v4l2_start,
    .stop = v4l2_stop,
    .read = v4l2_read,
    .next_frame = self->timing.has_events ? v4l2_next_frame : NULL,
    .free = v4l2_free };
  self->parent = (GstAmsCapture){ &self->ops, host, GST_AMS_V4L2_N_BUFFERS };
  return &self->parent;
}

void
gst_ams_v4l2_capture_use_node_rate (GstAmsCapture *capture)
{
  ((V4l2Capture *) capture)->uses_node_rate = TRUE;
}

void
gst_ams_v4l2_capture_start_early (GstAmsCapture *capture,
    GstAmsV4l2PoweredFunc powered, gpointer data)
{
  V4l2Capture *self = (V4l2Capture *) capture;

  self->powered = powered;
  self->powered_data = data;

  /* The events count the kernel driver's frames as well as ours. */
  self->timing.has_events = FALSE;
  self->ops.next_frame = NULL;
}
