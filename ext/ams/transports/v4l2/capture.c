/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "transports/v4l2/capture.h"

#include "transports/v4l2/layout.h"
#include "transports/v4l2/rate.h"
#include "transports/v4l2/timing.h"

#include <gst/rawsensor/gstrawmeta.h>
#include <poll.h>

/* Between tries, when a node polls as ready and has no frame. */
#define RETRY_US 1000

/* For a receiver that is_early_tegra. Within the settling time it has timed out
 * twice, so it holds no frame and will drop none. */
#define TEGRA_FRAMES_HELD 2
#define TEGRA_SETTLING_US 500000
#define TEGRA_FIRST_FRAME_US 1500000

typedef struct {
  GstAmsCapture parent;
  GstAmsCaptureOps ops;
  GstAmsV4l2Camera *camera;
  GstAmsV4l2Queue *queue;
  GstAmsV4l2Timing *timing;
  GstAmsV4l2StreamHooks hooks;
  gpointer hook_data;
  gboolean uses_node_rate;

  GstAmsMode mode;
  gboolean low_latency;
  gboolean layout_checked;
  gint64 node_started_at_us;
  gint64 sensor_started_at_us; /* 0 if with the node, or once a frame came */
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

/* Frames that are held back until later ones start never come if those do not.
 */
static gboolean
choose_tegra_mode (V4l2Capture *self, GError **error)
{
  GstAmsV4l2Node *video = self->camera->video;
  gboolean is_triggered = self->mode.info.fps_n == 0 && !self->uses_node_rate;
  gboolean wanted = is_triggered || self->mode.n_frames > 0;

  self->low_latency =
      gst_ams_v4l2_receiver_set_low_latency (video, wanted) && wanted;
  self->parent.n_frames_held = self->low_latency ? 0 : TEGRA_FRAMES_HELD;
  GST_AMS_INFO (video->host, "the receiver's low-latency mode is %s",
      self->low_latency ? "on, for frames that are triggered or counted"
                        : "off");
  if (self->low_latency || !wanted)
    return TRUE;
  if (self->mode.n_frames == 0) {
    gst_ams_host_warn (video->host,
        "The kernel of '%s' has no low-latency mode, so each frame comes only "
        "after two more triggers. Use a later release of L4T.",
        video->path);
    return TRUE;
  }
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The kernel of '%s' has no low-latency mode, so it would keep the last "
      "two frames of frame-count. Use num-buffers, or a later release of L4T.",
      video->path);
  return FALSE;
}

static gboolean
wait_for_frame (V4l2Capture *self, gint64 deadline, GstAmsV4l2Frame *frame,
    GError **error)
{
  GstAmsHost *host = self->parent.host;

  while (gst_ams_host_poll (host, self->camera->video->fd, POLLIN, deadline,
             error) &&
      gst_ams_v4l2_queue_take (self->queue, frame, error)) {
    gint64 retry = g_get_monotonic_time () + RETRY_US;

    if (frame->buffer)
      return TRUE;
    if (retry >= deadline) {
      gst_ams_host_poll (host, -1, 0, deadline, error);
      break;
    }
    if (!gst_ams_host_sleep_until (host, retry, error))
      break;
  }
  return FALSE;
}

/* Only a frame shows that the kernel driver is done with its table. None comes
 * from a driver that merely stands in for the sensor's. */
static gboolean
wait_for_table (V4l2Capture *self, GError **error)
{
  g_autoptr (GError) failure = NULL;
  GstAmsV4l2Frame frame;

  if (wait_for_frame (self, g_get_monotonic_time () + TEGRA_FIRST_FRAME_US,
          &frame, &failure))
    gst_buffer_unref (frame.buffer);
  if (!failure || g_error_matches (failure, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

static gboolean
start_node (V4l2Capture *self, GError **error)
{
  const GstAmsV4l2StreamHooks *hooks = &self->hooks;

  if (hooks->before_start && !hooks->before_start (self->hook_data, error))
    return FALSE;
  gst_ams_v4l2_timing_reset (self->timing, &self->mode, !self->low_latency);
  self->layout_checked = FALSE;
  self->node_started_at_us = g_get_monotonic_time ();
  self->sensor_started_at_us = 0;
  self->queue = gst_ams_v4l2_queue_start (self->camera,
      gst_raw_info_size (&self->mode.info), self->parent.n_frames_held, error);
  if (!self->queue ||
      (hooks->starts_early && self->camera->receiver.is_early_tegra &&
          !wait_for_table (self, error)))
    return FALSE;
  return !hooks->after_start || hooks->after_start (self->hook_data, error);
}

static void
v4l2_stop (GstAmsCapture *capture)
{
  V4l2Capture *self = (V4l2Capture *) capture;

  if (self->queue && self->hooks.before_stop)
    self->hooks.before_stop (self->hook_data);
  g_clear_pointer (&self->queue, gst_ams_v4l2_queue_stop);
}

static gboolean
v4l2_configure (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  V4l2Capture *self = (V4l2Capture *) capture;

  v4l2_stop (capture);
  if (!gst_ams_v4l2_layout_apply (self->camera, capture->host->settings, mode,
          error))
    return FALSE;
  self->mode = *mode;
  return (!self->uses_node_rate ||
             gst_ams_v4l2_rate_apply (self->camera, &mode->info, error)) &&
      (!self->camera->receiver.is_early_tegra ||
          choose_tegra_mode (self, error)) &&
      (!self->hooks.starts_early || start_node (self, error));
}

static gboolean
skip_frames (V4l2Capture *self, GError **error)
{
  GstAmsV4l2Frame frame;
  guint n_skipped = 0;

  for (; n_skipped < VIDEO_MAX_FRAME; n_skipped++) {
    if (!gst_ams_v4l2_queue_take (self->queue, &frame, error))
      return FALSE;
    if (!frame.buffer)
      break;
    gst_buffer_unref (frame.buffer);
  }
  GST_AMS_INFO (self->parent.host, "skipped %u frames of the driver's own mode",
      n_skipped);
  gst_ams_v4l2_timing_skip_frames (self->timing);
  self->sensor_started_at_us = g_get_monotonic_time ();
  return TRUE;
}

static gboolean
v4l2_start (GstAmsCapture *capture, GError **error)
{
  V4l2Capture *self = (V4l2Capture *) capture;
  gboolean is_running = self->hooks.starts_early;

  if (!is_running && !start_node (self, error))
    return FALSE;
  if (self->camera->receiver.is_early_tegra &&
      (is_running || self->low_latency) &&
      !gst_ams_host_sleep_until (capture->host,
          g_get_monotonic_time () + TEGRA_SETTLING_US, error))
    return FALSE;
  return !is_running || skip_frames (self, error);
}

/* A frame of the kernel driver's mode that was cut short. It can end only once
 * the sensor sends again. */
static gboolean
is_left_over (V4l2Capture *self, const GstAmsV4l2Frame *frame)
{
  if (frame->timestamp_us >= self->node_started_at_us &&
      frame->timestamp_us < self->sensor_started_at_us)
    return TRUE;
  self->sensor_started_at_us = 0;
  return FALSE;
}

static void
mark_damage (V4l2Capture *self, const GstAmsV4l2Frame *frame)
{
  const GstRawInfo *info = &self->mode.info;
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
    gst_ams_v4l2_layout_check (self->camera, info, frame->buffer);
  }
}

static GstBuffer *
v4l2_read (GstAmsCapture *capture, gint64 deadline, GError **error)
{
  V4l2Capture *self = (V4l2Capture *) capture;
  GstAmsV4l2Frame frame;

  while (wait_for_frame (self, deadline, &frame, error)) {
    if (!is_left_over (self, &frame)) {
      gst_ams_v4l2_timing_stamp (self->timing, &frame);
      mark_damage (self, &frame);
      return frame.buffer;
    }
    GST_AMS_LOG (capture->host, "skipping a frame of the driver's own mode");
    gst_buffer_unref (frame.buffer);
  }
  return NULL;
}

static guint64
v4l2_next_frame (GstAmsCapture *capture)
{
  return gst_ams_v4l2_timing_next_frame (((V4l2Capture *) capture)->timing);
}

static void
v4l2_avoid_frame_start (GstAmsCapture *capture)
{
  gst_ams_v4l2_timing_avoid_frame_start (((V4l2Capture *) capture)->timing);
}

static void
v4l2_free (GstAmsCapture *capture)
{
  V4l2Capture *self = (V4l2Capture *) capture;

  /* The hooks do not run: their bus is freed before the capture. */
  g_clear_pointer (&self->queue, gst_ams_v4l2_queue_stop);
  if (self->hooks.free)
    self->hooks.free (self->hook_data);
  gst_ams_v4l2_timing_free (self->timing);
  gst_ams_v4l2_camera_free (self->camera);
  g_free (self);
}

GstAmsCapture *
gst_ams_v4l2_capture_new (GstAmsHost *host, GstAmsV4l2Camera *camera)
{
  V4l2Capture *self = g_new0 (V4l2Capture, 1);

  self->camera = camera;
  self->timing = gst_ams_v4l2_timing_new (camera);
  self->ops = (GstAmsCaptureOps){ .narrow_limits = v4l2_narrow_limits,
    .plan = v4l2_plan,
    .configure = v4l2_configure,
    .start = v4l2_start,
    .stop = v4l2_stop,
    .read = v4l2_read,
    .free = v4l2_free };
  if (gst_ams_v4l2_timing_has_events (self->timing)) {
    self->ops.next_frame = v4l2_next_frame;
    self->ops.avoid_frame_start = v4l2_avoid_frame_start;
  }
  self->parent = (GstAmsCapture){ .ops = &self->ops,
    .host = host,
    .queue_length = GST_AMS_V4L2_N_BUFFERS,
    .n_frames_held = camera->receiver.is_early_tegra ? TEGRA_FRAMES_HELD : 0,
    .uncached = camera->receiver.uncached };
  return &self->parent;
}

void
gst_ams_v4l2_capture_use_node_rate (GstAmsCapture *capture)
{
  ((V4l2Capture *) capture)->uses_node_rate = TRUE;
}

void
gst_ams_v4l2_capture_set_hooks (GstAmsCapture *capture,
    const GstAmsV4l2StreamHooks *hooks, gpointer data)
{
  V4l2Capture *self = (V4l2Capture *) capture;

  self->hooks = *hooks;
  self->hook_data = data;
}
