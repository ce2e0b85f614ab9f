/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "serial-capture.h"
#include "clock-watch.h"
#include "driver.h"
#include "transports/pump.h"

#include <gst/rawsensor/gstrawpool.h>
#include <math.h>

/* Pauses between transfers cost a few percent on any controller. */
#define NOTABLE_CHANGE 0.1

typedef struct {
  GstAmsCapture parent;
  GstAmsSensor *sensor;
  GstAmsSeim seim;
  GstAmsNaneyecState state; /* as last written */
  GstBufferPool *pool;

  GstAmsClockWatch clock;
  GstClockTime last_frame_end; /* on the serial line's clock */
  gdouble timed_for_hz; /* the clock that the main clock and delay suit */
  gboolean warned_of_clock;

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

  GST_AMS_INFO (self->parent.host, "lost sync before frame %" G_GUINT64_FORMAT,
      self->number);
  if (!gst_ams_seim_find_sync (&self->seim, cancellable, error))
    return FALSE;
  if (!self->seim.in_sync) {
    self->state = gst_ams_naneyec_begin (self->sensor, self->number + 1);
    if (!gst_ams_seim_start (&self->seim, &self->state, cancellable, error))
      return FALSE;
  }
  n_lost = MAX ((self->seim.n_bytes - bytes_before) / frame_bytes + 0.5, 1);
  self->last_frame_end = self->seim.serial->ended;
  self->number += n_lost;
  self->nominal_time +=
      n_lost * GST_SECOND / gst_ams_naneyec_get_rate (&self->state);
  return TRUE;
}

static void
warn_of_clock (Capture *self, gdouble real_hz, gdouble asked_hz)
{
  if (self->warned_of_clock)
    return;
  self->warned_of_clock = TRUE;
  gst_ams_host_warn (self->parent.host,
      "The SPI controller makes %.1f MHz where %.1f were asked for, so the "
      "frame rate may be lower than the caps say. Exposure times and "
      "timestamps follow the real clock. Set clock-frequency to one that the "
      "controller can make. On a Raspberry Pi 0 to 4, also set core_freq_min "
      "to core_freq in config.txt, and boot with spidev.bufsiz=65536.",
      real_hz / 1e6, asked_hz / 1e6);
}

/* The converters run on the chip's main clock, and a serial clock far from that
 * costs dynamic range. Timing the chip anew spoils a frame, which is dropped.
 */
static gboolean
follow_clock (Capture *self, GError **error)
{
  GstAmsSeim *seim = &self->seim;
  gdouble real_hz = self->clock.assumed_hz;
  gboolean retime = fabs (self->timed_for_hz / real_hz - 1) > NOTABLE_CHANGE;

  GST_AMS_INFO (self->parent.host,
      "asked for %u Hz, measured and following %.0f Hz%s", seim->asked_hz,
      real_hz, retime ? ", with new timing" : "");
  gst_ams_naneyec_follow_clock (self->sensor, real_hz, retime);
  if (!retime)
    return TRUE;
  warn_of_clock (self, real_hz, seim->asked_hz);
  self->timed_for_hz = real_hz;
  if (!seim->in_sync)
    return TRUE;
  self->state = gst_ams_naneyec_begin (self->sensor, ++self->number);
  self->nominal_time += GST_SECOND / gst_ams_naneyec_get_rate (&self->state);
  if (!gst_ams_seim_read_frame (seim, &self->state, seim->scratch, error))
    return FALSE;
  self->last_frame_end = seim->serial->ended;
  return TRUE;
}

/* Leaves the exposure out of `values` if the clock was not the assumed one. */
static gboolean
watch_clock (Capture *self, gsize frame_bytes, GstRawSensorValues *values,
    GError **error)
{
  GstClockTime duration = self->seim.serial->ended - self->last_frame_end;
  gdouble assumed_hz = self->clock.assumed_hz;
  gdouble measured_hz = MIN (frame_bytes * 8.0 * GST_SECOND / MAX (duration, 1),
      self->seim.asked_hz);

  self->last_frame_end = self->seim.serial->ended;
  GST_AMS_LOG (self->parent.host,
      "frame %" G_GUINT64_FORMAT " was clocked at %.0f Hz", self->number - 1,
      measured_hz);
  if (!gst_ams_clock_watch_add_frame (&self->clock, measured_hz))
    values->known &= ~GST_RAW_FIELD_EXPOSURE_TIME;
  return self->clock.assumed_hz == assumed_hz || follow_clock (self, error);
}

/* Wakes the chip, and times its registers for the clock that it turns out to
 * get. */
static gboolean
start_chip (Capture *self, GError **error)
{
  GstAmsSeim *seim = &self->seim;
  gdouble real_hz;

  /* A frame that follow_clock() drops comes before frame 0. */
  self->number = G_MAXUINT64;
  seim->asked_hz = self->state.clock_hz;
  if (!gst_ams_seim_start (seim, &self->state, self->parent.host->cancellable,
          error))
    return FALSE;
  real_hz = MIN (seim->fastest_hz, seim->asked_hz);
  self->clock = (GstAmsClockWatch){ seim->asked_hz, real_hz };
  self->timed_for_hz = seim->asked_hz;
  self->last_frame_end = seim->serial->ended;
  if (!gst_ams_clock_differs (real_hz, seim->asked_hz))
    return TRUE;
  self->clock.assumed_hz = real_hz;
  return follow_clock (self, error);
}

static GstClockTime
take_time (Capture *self)
{
  GstClockTime time = self->seim.serial->real_time
      ? (GstClockTime) g_get_monotonic_time () * GST_USECOND
      : self->start_time + self->nominal_time;

  self->nominal_time += GST_SECOND / gst_ams_naneyec_get_rate (&self->state);
  return time + gst_ams_naneyec_get_lead_time (&self->state);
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
  self->state =
      gst_ams_naneyec_next_window (self->sensor, self->number, &values);
  GST_BUFFER_PTS (buffer) = take_time (self);
  GST_BUFFER_OFFSET (buffer) = self->number++;
  size = gst_ams_seim_read_frame (&self->seim, &self->state, map.data, error);
  gst_buffer_unmap (buffer, &map);
  if (size == 0)
    return NULL;
  gst_buffer_set_size (buffer, size);
  if (!watch_clock (self, size, &values, error))
    return NULL;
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
  self->state = gst_ams_naneyec_begin (self->sensor, 0);
  if (is_asleep (self))
    return TRUE;
  if (!start_chip (self, error))
    return FALSE;

  self->pool = gst_raw_pool_new_active (NULL, GST_AMS_SEIM_MAX_FRAME_BYTES);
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
    GstAmsLine *power, GstAmsSeimEdge edge)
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
    .edge = edge,
    .scratch = g_malloc (GST_AMS_SEIM_MAX_FRAME_BYTES) };
  return &self->parent;
}
