/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "wire-capture.h"

#include <gst/rawsensor/wire/naneyeframe.h>

#include <gst/rawsensor/gstrawpool.h>

#define BUFFER_BYTES (256 << 10)

/* For sizing the queue where nothing here sets the rate. */
#define ASSUMED_FPS 60

#define QUEUE_LENGTH 4

typedef struct {
  GstAmsCapture parent;
  GstAmsByteStream *stream;
  GstAmsWire wire;
  GstAmsWire lvds_wire;
  GstBufferPool *pool;
  guint64 bytes_per_second;
  gboolean end_is_a_fault;
} Capture;

static void
capture_narrow_limits (GstAmsCapture *capture, GstAmsLimits *limits)
{
  if (((Capture *) capture)->wire == GST_AMS_WIRE_SEIM)
    *limits = (GstAmsLimits){ .depths = { 10 },
      .n_sizes = 1,
      .sizes = { { GST_RAW_NANEYE_SIZE, GST_RAW_NANEYE_SIZE } } };
}

static gboolean
capture_plan (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  Capture *self = (Capture *) capture;

  if (capture->other_wire != GST_AMS_WIRE_NONE)
    mode->lvds = mode->wire == capture->other_wire ||
        g_str_equal (gst_ams_settings_get_nick (capture->host->settings,
                         &setting_interface),
            "lvds");
  mode->wire = mode->lvds ? self->lvds_wire : self->wire;
  mode->unframed = TRUE;
  return TRUE;
}

static gboolean
capture_configure (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  Capture *self = (Capture *) capture;
  const GstRawInfo *info = &mode->info;
  guint64 frame_bytes = (guint64) info->width * info->height * info->depth / 8;

  if (mode->wire == GST_AMS_WIRE_NANEYE_LVDS)
    frame_bytes *= 2;
  self->bytes_per_second = info->fps_n > 0
      ? gst_util_uint64_scale_int (frame_bytes, info->fps_n, info->fps_d)
      : frame_bytes * ASSUMED_FPS;
  self->end_is_a_fault = !self->stream->is_file &&
      g_value_get_boolean (
          gst_ams_settings_peek (capture->host->settings, &setting_reconnect));
  return TRUE;
}

static gboolean
capture_start (GstAmsCapture *capture, GError **error)
{
  Capture *self = (Capture *) capture;

  GST_AMS_INFO (capture->host,
      "expecting %" G_GUINT64_FORMAT " bytes a second from %s",
      self->bytes_per_second, self->stream->name);
  self->pool = gst_raw_pool_new_active (NULL, BUFFER_BYTES);
  return self->stream->ops->start (self->stream, self->bytes_per_second, error);
}

static GstBuffer *
capture_read (GstAmsCapture *capture, gint64 deadline, GError **error)
{
  Capture *self = (Capture *) capture;
  GstMapInfo map;
  g_autoptr (GstBuffer) buffer = gst_ams_acquire_mapped (self->pool, &map);
  gssize size = self->stream->ops->read (self->stream, map.data, map.size,
      capture->host->cancellable, deadline, error);

  gst_buffer_unmap (buffer, &map);
  if (size == 0 && self->end_is_a_fault)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        "The writer of '%s' has closed it. Start the writer again.",
        self->stream->name);
  if (size <= 0)
    return NULL;
  GST_AMS_LOG (capture->host, "read %" G_GSSIZE_FORMAT " bytes", size);
  gst_buffer_set_size (buffer, size);
  return g_steal_pointer (&buffer);
}

static void
capture_stop (GstAmsCapture *capture)
{
  Capture *self = (Capture *) capture;

  self->stream->ops->stop (self->stream);
  gst_raw_pool_clear (&self->pool);
}

static void
capture_free (GstAmsCapture *capture)
{
  GstAmsByteStream *stream = ((Capture *) capture)->stream;

  stream->ops->free (stream);
  g_free (capture);
}

GstAmsCapture *
gst_ams_wire_capture_new (GstAmsHost *host, GstAmsByteStream *stream,
    GstAmsWire wire, GstAmsWire lvds_wire, gboolean is_driven)
{
  static const GstAmsCaptureOps ops = { .narrow_limits = capture_narrow_limits,
    .plan = capture_plan,
    .configure = capture_configure,
    .start = capture_start,
    .stop = capture_stop,
    .read = capture_read,
    .free = capture_free };
  Capture *self = g_new0 (Capture, 1);

  self->parent = (GstAmsCapture){ .ops = &ops,
    .host = host,
    .queue_length = QUEUE_LENGTH,
    .other_wire = is_driven ? GST_AMS_WIRE_NONE : lvds_wire };
  self->stream = stream;
  self->wire = wire;
  self->lvds_wire = lvds_wire;
  return &self->parent;
}
