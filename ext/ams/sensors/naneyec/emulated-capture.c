/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "emulated-capture.h"
#include "model-serial.h"
#include "serial-capture.h"
#include "seim.h"
#include "driver.h"

#include <gst/rawsensor/gstrawpool.h>

#define WRITE_HZ 1000000
#define MAX_FRAME_BYTES (2 * GST_AMS_SEIM_MAX_FRAME_BYTES)

typedef struct {
  GstAmsCapture parent;
  GstAmsCapture *seim; /* owns the model */
  GstAmsNaneyecModel *model;
  GstAmsSensor *sensor;
  gboolean lvds;
  GstBufferPool *pool;
  guint64 number;
  gint64 time; /* ns */
} Capture;

static gboolean
capture_plan (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  mode->wire = mode->lvds ? GST_AMS_WIRE_NANEYE_LVDS : GST_AMS_WIRE_SEIM;
  return TRUE;
}

static gboolean
capture_configure (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  ((Capture *) capture)->lvds = mode->lvds;
  return TRUE;
}

/* Returns NULL without an error if the chip sends nothing. */
static GstBuffer *
run_frame (Capture *self, const GstAmsNaneyecState *state, GError **error)
{
  guint8 writes[1 + 2 * GST_AMS_NANEYEC_WRITE_BYTES] = { 0 };
  GstMapInfo map;
  GstBuffer *buffer = gst_ams_acquire_mapped (self->pool, &map);
  gsize size = 0;

  gst_ams_naneyec_encode (self->parent.host, state, writes + 1);
  if (gst_ams_naneyec_model_clock (self->model, WRITE_HZ, writes, NULL,
          sizeof (writes), error))
    size = gst_ams_naneyec_model_run (self->model, map.data, map.size, error);
  gst_buffer_unmap (buffer, &map);
  gst_buffer_set_size (buffer, size);
  if (size == 0)
    gst_clear_buffer (&buffer);
  return buffer;
}

static gboolean
capture_start (GstAmsCapture *capture, GError **error)
{
  Capture *self = (Capture *) capture;
  GstBuffer *first_frame;
  GstAmsNaneyecState state;

  gst_ams_naneyec_model_set_power (self->model, TRUE);
  if (!self->lvds)
    return self->seim->ops->start (self->seim, error);

  self->pool = gst_raw_pool_new_active (NULL, MAX_FRAME_BYTES);
  state = gst_ams_naneyec_begin (self->sensor, 0);
  first_frame = run_frame (self, &state, error);
  gst_clear_buffer (&first_frame);
  self->number = 0;
  self->time = g_get_monotonic_time () * 1000;
  return !*error;
}

static GstBuffer *
capture_read (GstAmsCapture *capture, gint64 deadline, GError **error)
{
  Capture *self = (Capture *) capture;
  GstRawSensorValues values = { 0 };
  GstAmsNaneyecState state;
  GstBuffer *buffer;

  if (!self->lvds)
    return self->seim->ops->read (self->seim, deadline, error);

  if (gst_ams_naneyec_model_is_paced (self->model)) {
    self->time =
        MAX (self->time, g_get_monotonic_time () * 1000 - 20 * GST_MSECOND);
    if (!gst_ams_host_sleep_until (capture->host, self->time / 1000, error))
      return NULL;
  }
  state = gst_ams_naneyec_next_window (self->sensor, self->number, &values);
  if (!(buffer = run_frame (self, &state, error))) {
    if (!*error)
      gst_ams_host_poll (capture->host, -1, 0, deadline, error);
    return NULL;
  }
  gst_raw_sensor_meta_set (buffer, &values);
  GST_BUFFER_OFFSET (buffer) = self->number++;
  GST_BUFFER_PTS (buffer) = self->time + gst_ams_naneyec_get_lead_time (&state);
  self->time += GST_SECOND / gst_ams_naneyec_get_rate (&state);
  return buffer;
}

static void
capture_stop (GstAmsCapture *capture)
{
  Capture *self = (Capture *) capture;

  if (self->lvds)
    gst_ams_naneyec_model_set_power (self->model, FALSE);
  else
    self->seim->ops->stop (self->seim);
  gst_raw_pool_clear (&self->pool);
}

static void
capture_free (GstAmsCapture *capture)
{
  GstAmsCapture *seim = ((Capture *) capture)->seim;

  seim->ops->free (seim);
  g_free (capture);
}

GstAmsCapture *
gst_ams_naneyec_emulated_capture_new (GstAmsSensor *sensor,
    GstAmsOptions *options, GError **error)
{
  static const GstAmsCaptureOps ops = { .plan = capture_plan,
    .configure = capture_configure,
    .start = capture_start,
    .stop = capture_stop,
    .read = capture_read,
    .free = capture_free };
  GstAmsNaneyecModel *model = gst_ams_naneyec_model_new (options, error);
  Capture *self;

  if (!model)
    return NULL;
  self = g_new0 (Capture, 1);
  self->seim = gst_ams_naneyec_capture_new (sensor,
      gst_ams_emulated_serial_new (model, options), NULL,
      GST_AMS_SEIM_EDGE_RISING);
  self->parent = (GstAmsCapture){ .ops = &ops,
    .host = sensor->host,
    .queue_length = self->seim->queue_length,
    .simulated_time = !gst_ams_naneyec_model_is_paced (model),
    .other_wire = GST_AMS_WIRE_NANEYE_LVDS };
  self->model = model;
  self->sensor = sensor;
  return &self->parent;
}
