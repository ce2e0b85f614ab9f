/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "serial-capture.h"
#include "seim.h"
#include "driver.h"
#include "transports/pump.h"

#include <gst/rawsensor/gstrawpool.h>

#define FRAMES_TO_TIME 48
#define MAX_SLOWDOWN 1.1

typedef struct {
  GstAmsCapture parent;
  GstAmsSensor *sensor;
  GstAmsSeim seim;
  GstAmsNaneyecState state; /* as last written */
  GstBufferPool *pool;

  /* The sensor integrates light while its clock rests, so in real time the
   * clock must not wait for downstream. */
  GstAmsPump *pump;
  guint64 number;
  GstClockTime start_time;
  GstClockTime nominal_time; /* if the clock never paused */
} Capture;

static gboolean
capture_plan (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  mode->wire = GST_AMS_WIRE_SEIM;
  if (mode->lvds)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "An SPI controller cannot receive LVDS. Set interface=seim, or use a "
        "bridge.");
  return !mode->lvds;
}

/* Listens first and writes nothing, so as not to drive against the sensor. */
static gboolean
recover (Capture *self, GCancellable *cancellable, GError **error)
{
  gdouble frame_bytes =
      self->state.clock_hz / 8.0 / gst_ams_naneyec_get_rate (&self->state);
  guint64 bytes_before = self->seim.n_bytes;
  guint64 n_lost;

  GST_INFO ("lost sync before frame %" G_GUINT64_FORMAT, self->number);
  if (!gst_ams_seim_find_sync (&self->seim, self->state.clock_hz, cancellable,
          error))
    return FALSE;
  if (!self->seim.in_sync) {
    self->state = gst_ams_naneyec_begin (self->sensor);
    if (!gst_ams_seim_start (&self->seim, &self->state, cancellable, error))
      return FALSE;
  }
  n_lost = MAX ((self->seim.n_bytes - bytes_before) / frame_bytes + 0.5, 1);
  self->number += n_lost;
  self->nominal_time +=
      n_lost * GST_SECOND / gst_ams_naneyec_get_rate (&self->state);
  return TRUE;
}

/* spidev does not tell which clock the controller really makes. */
static void
check_pace (Capture *self, GstClockTime now)
{
  gdouble slowdown = (gdouble) (now - self->start_time) / self->nominal_time;

  if (slowdown > MAX_SLOWDOWN)
    gst_ams_host_warn (self->parent.host,
        "Frames take %.0f %% longer than a clock of %g MHz should, and so do "
        "exposures. Set clock-frequency to one that the SPI controller can "
        "make, and boot with spidev.bufsiz=65536.",
        (slowdown - 1) * 100, self->state.clock_hz / 1e6);
}

static GstClockTime
take_time (Capture *self)
{
  GstClockTime time = self->seim.serial->real_time
      ? (GstClockTime) g_get_monotonic_time () * GST_USECOND
      : self->start_time + self->nominal_time;

  if (self->number == FRAMES_TO_TIME && !self->seim.serial->exact_clock)
    check_pace (self, time);
  self->nominal_time += GST_SECOND / gst_ams_naneyec_get_rate (&self->state);
  return time;
}

static GstBuffer *
clock_frame (gpointer data, GCancellable *cancellable, GError **error)
{
  Capture *self = data;
  GstRawSensorValues values = { 0 };
  g_autoptr (GstBuffer) buffer = NULL;
  GstMapInfo map;
  gsize size;

  if (!self->seim.in_sync && !recover (self, cancellable, error))
    return NULL;
  buffer = gst_ams_acquire_mapped (self->pool, &map);
  self->state = gst_ams_naneyec_next_window (self->sensor, &values);
  GST_BUFFER_PTS (buffer) = take_time (self);
  GST_BUFFER_OFFSET (buffer) = self->number++;
  size = gst_ams_seim_read_frame (&self->seim, &self->state, map.data, error);
  gst_buffer_unmap (buffer, &map);
  if (size == 0)
    return NULL;
  gst_buffer_set_size (buffer, size);
  gst_raw_sensor_meta_set (buffer, &values);
  return g_steal_pointer (&buffer);
}

static gboolean
is_asleep (const Capture *self)
{
  return gst_ams_naneyec_get (&self->state, GST_AMS_NANEYEC_IDLE_MODE);
}

static gboolean
capture_start (GstAmsCapture *capture, GError **error)
{
  Capture *self = (Capture *) capture;

  /* The chip is idle already: after power-on, and after stop(). */
  self->state = gst_ams_naneyec_begin (self->sensor);
  if (is_asleep (self))
    return TRUE;
  if (!gst_ams_seim_start (&self->seim, &self->state,
          capture->host->cancellable, error))
    return FALSE;

  self->pool = gst_raw_pool_new (NULL, GST_AMS_SEIM_MAX_FRAME_BYTES);
  gst_buffer_pool_set_active (self->pool, TRUE);
  self->number = self->nominal_time = 0;
  self->start_time = g_get_monotonic_time () * GST_USECOND;
  if (self->seim.serial->real_time)
    self->pump = gst_ams_pump_new ("naneyec-clock", clock_frame, self);
  return TRUE;
}

static GstBuffer *
capture_read (GstAmsCapture *capture, gint64 deadline, GError **error)
{
  Capture *self = (Capture *) capture;

  if (self->pump)
    return gst_ams_pump_read (self->pump, capture->host, deadline, error);
  if (!is_asleep (self))
    return clock_frame (self, capture->host->cancellable, error);
  gst_ams_host_poll (capture->host, -1, 0, deadline, error);
  return NULL;
}

static void
capture_stop (GstAmsCapture *capture)
{
  Capture *self = (Capture *) capture;

  g_clear_pointer (&self->pump, gst_ams_pump_free);
  gst_ams_seim_stop (&self->seim, &self->state);
  gst_raw_pool_clear (&self->pool);
}

static void
capture_free (GstAmsCapture *capture)
{
  GstAmsSeim *seim = &((Capture *) capture)->seim;

  if (seim->power)
    seim->power->free (seim->power);
  seim->serial->ops->free (seim->serial);
  g_free (seim->scratch);
  g_free (capture);
}

GstAmsCapture *
gst_ams_naneyec_capture_new (GstAmsSensor *sensor, GstAmsSerial *serial,
    GstAmsLine *power)
{
  static const GstAmsCaptureOps ops = { .plan = capture_plan,
    .start = capture_start,
    .stop = capture_stop,
    .read = capture_read,
    .free = capture_free };
  Capture *self = g_new0 (Capture, 1);

  self->parent = (GstAmsCapture){ .ops = &ops,
    .host = sensor->host,
    .queue_length = GST_AMS_PUMP_QUEUE_LENGTH };
  self->sensor = sensor;
  self->seim = (GstAmsSeim){ .host = sensor->host,
    .serial = serial,
    .power = power,
    .scratch = g_malloc (GST_AMS_SEIM_MAX_FRAME_BYTES) };
  return &self->parent;
}
