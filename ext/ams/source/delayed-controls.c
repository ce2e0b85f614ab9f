/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "delayed-controls.h"

#include "exposure.h"

#define DEFAULT_DELAY_FRAMES 2

/* From the end of a triggered exposure until a capture has seen its frame. */
#define FRAME_START_US 50000

/* Where frames cannot be counted: how long bytes may wait in a bridge. */
#define BRIDGE_LATENCY_US 100000

/* What a kernel driver may apply only after it has started the sensor. */
#define UNSETTLED_FIELDS \
  (GST_RAW_FIELD_EXPOSURE_TIME | GST_RAW_FIELD_SHORT_EXPOSURE_TIME | \
      GST_RAW_FIELD_ANALOGUE_GAIN | GST_RAW_FIELD_DIGITAL_GAIN | \
      GST_RAW_FIELD_STROBE | GST_RAW_FIELD_HFLIP | GST_RAW_FIELD_VFLIP)

void
gst_ams_delayed_controls_init (GstAmsDelayedControls *self,
    GstAmsConnection *connection)
{
  *self = (GstAmsDelayedControls){ .connection = connection };
}

static gboolean
counts_frames (GstAmsDelayedControls *self)
{
  return self->history && self->connection->capture->ops->next_frame;
}

static guint
get_delay (GstAmsDelayedControls *self, const gchar *name)
{
  GstAmsSensor *sensor = self->connection->sensor;

  return sensor->ops->get_delay ? sensor->ops->get_delay (sensor, name)
                                : DEFAULT_DELAY_FRAMES;
}

guint
gst_ams_delayed_controls_get_lead (GstAmsDelayedControls *self,
    const gchar *name)
{
  guint delay = get_delay (self, name);

  return MAX (delay, 1) - 1;
}

void
gst_ams_delayed_controls_start (GstAmsDelayedControls *self,
    const GstAmsMode *mode)
{
  GstRawSensorValues values =
      gst_ams_sensor_get_values (self->connection->sensor);

  self->history = gst_ams_frame_history_new (&values);
  self->n_triggered = 0;
  self->period_us =
      mode->info.fps_n > 0 ? gst_ams_mode_get_period (mode) / GST_USECOND : 0;
}

void
gst_ams_delayed_controls_stop (GstAmsDelayedControls *self)
{
  g_clear_pointer (&self->history, gst_ams_frame_history_free);
}

/* A sensor that is busy or asleep ignores a trigger. The frame never comes, and
 * the writes since then show that much sooner. */
static guint64
count_begun_frames (GstAmsDelayedControls *self)
{
  GstAmsCapture *capture = self->connection->capture;
  guint64 frame = capture->ops->next_frame (capture);

  if (frame < self->n_triggered &&
      g_get_monotonic_time () > self->trigger_expiry_us) {
    GST_AMS_INFO (capture->host,
        "the sensor ignored the trigger for frame %" G_GUINT64_FORMAT, frame);
    self->n_triggered = frame;
    gst_ams_frame_history_complete_by (self->history,
        frame + gst_ams_delayed_controls_get_lead (self, NULL));
  }
  return frame;
}

guint64
gst_ams_delayed_controls_next_frame (GstAmsDelayedControls *self)
{
  guint64 frame = counts_frames (self) ? count_begun_frames (self) : 0;

  return MAX (frame, self->n_triggered);
}

void
gst_ams_delayed_controls_expect_frame (GstAmsDelayedControls *self)
{
  if (!counts_frames (self))
    return;
  self->n_triggered = count_begun_frames (self) + 1;
  self->trigger_expiry_us = g_get_monotonic_time () +
      (gint64) self->exposure.time_us + FRAME_START_US;
}

gboolean
gst_ams_delayed_controls_expects_frame (GstAmsDelayedControls *self)
{
  guint64 n_begun = counts_frames (self) ? count_begun_frames (self) : 0;

  return n_begun < self->n_triggered;
}

/* Returns the next frame, or the time. */
static guint64
begin_write (GstAmsDelayedControls *self)
{
  GstAmsCapture *capture = self->connection->capture;

  if (!counts_frames (self))
    return g_get_monotonic_time ();
  if (capture->ops->avoid_frame_start)
    capture->ops->avoid_frame_start (capture);
  return gst_ams_delayed_controls_next_frame (self);
}

/* Returns the frame or time from which the write certainly shows. */
static guint64
end_write (GstAmsDelayedControls *self, guint64 begun, const gchar *name)
{
  GstAmsSensor *sensor = self->connection->sensor;
  GstRawSensorValues values = gst_ams_sensor_get_values (sensor);
  guint lead = gst_ams_delayed_controls_get_lead (self, name);
  guint delay = get_delay (self, name);
  guint64 ended;

  if (!self->history)
    return 0;
  if (!counts_frames (self)) {
    guint64 period_us = MAX (self->period_us, (guint64) self->exposure.time_us);

    ended =
        g_get_monotonic_time () + (delay + 1) * period_us + BRIDGE_LATENCY_US;
    gst_ams_frame_history_record (self->history, &values, begun, ended);
    return ended;
  }
  ended = gst_ams_delayed_controls_next_frame (self);
  begun = MIN (begun, ended);
  GST_AMS_DEBUG (sensor->host, "that shows in frame %" G_GUINT64_FORMAT "%s",
      ended + lead,
      ended > begun ? " or earlier, as a frame began during the write" : "");
  gst_ams_frame_history_record (self->history, &values, begun + lead,
      ended + lead);
  if (delay == 0)
    gst_ams_frame_history_complete_by (self->history, ended);
  return ended + lead;
}

gboolean
gst_ams_delayed_controls_write_exposure (GstAmsDelayedControls *self,
    const GstAmsExposure *exposure, GError **error)
{
  GstAmsSensor *sensor = self->connection->sensor;
  guint64 begun;

  if (!sensor->ops->write_exposure ||
      (self->history && gst_ams_exposure_equal (exposure, &self->exposure)))
    return TRUE;
  GST_AMS_DEBUG (sensor->host,
      "setting an exposure of %.1f us, analogue gain %.3f, digital gain %.3f",
      exposure->time_us, exposure->analogue_gain, exposure->digital_gain);
  begun = begin_write (self);
  if (!sensor->ops->write_exposure (sensor, exposure, error))
    return FALSE;
  self->exposure = *exposure;
  self->exposure_shows_at = end_write (self, begun, NULL);
  return TRUE;
}

gboolean
gst_ams_delayed_controls_update (GstAmsDelayedControls *self, const gchar *name,
    GError **error)
{
  GstAmsSensor *sensor = self->connection->sensor;
  guint64 begun;

  if (!sensor->ops->update)
    return TRUE;
  GST_AMS_DEBUG (sensor->host, "updating %s", name);
  begun = begin_write (self);
  if (!sensor->ops->update (sensor, name, error))
    return FALSE;
  end_write (self, begun, name);
  return TRUE;
}

gboolean
gst_ams_delayed_controls_write_register (GstAmsDelayedControls *self,
    guint address, guint value, GError **error)
{
  GstAmsSensor *sensor = self->connection->sensor;
  guint64 begun = begin_write (self);

  if (!sensor->ops->write_register (sensor, address, value, error))
    return FALSE;
  end_write (self, begun, NULL);
  return TRUE;
}

void
gst_ams_delayed_controls_get_values (GstAmsDelayedControls *self,
    const GstAmsFramePlace *frame, GstRawSensorValues *values)
{
  GstRawSensorValues known = counts_frames (self)
      ? gst_ams_frame_history_get (self->history, frame->number, frame->number)
      : gst_ams_frame_history_get (self->history, frame->earliest_us,
            frame->latest_us);

  if (frame->number < self->connection->sensor->n_unsettled_frames)
    known.known &= ~UNSETTLED_FIELDS;
  gst_raw_sensor_values_merge (values, &known);
}

gboolean
gst_ams_delayed_controls_get_exposure (GstAmsDelayedControls *self,
    const GstAmsFramePlace *frame, const GstRawSensorValues *values,
    GstAmsExposure *exposure)
{
  const guint time_and_gain =
      GST_RAW_FIELD_EXPOSURE_TIME | GST_RAW_FIELD_ANALOGUE_GAIN;
  GstAmsSensor *sensor = self->connection->sensor;
  guint needed = gst_ams_sensor_get_values (sensor).known &
      (time_and_gain | GST_RAW_FIELD_DIGITAL_GAIN);

  /* Then the capture tells the time, or somebody's pulses set it. */
  if (!sensor->ops->get_values || sensor->on_demand)
    needed |= GST_RAW_FIELD_EXPOSURE_TIME;
  if ((values->known & needed) != needed ||
      ((values->known & time_and_gain) != time_and_gain &&
          (counts_frames (self) ? frame->number : frame->earliest_us) <
              self->exposure_shows_at))
    return FALSE;
  *exposure = self->exposure;
  if (GST_RAW_SENSOR_HAS (values, EXPOSURE_TIME))
    exposure->time_us = values->exposure_time;
  if (GST_RAW_SENSOR_HAS (values, ANALOGUE_GAIN))
    exposure->analogue_gain = values->analogue_gain;
  if (GST_RAW_SENSOR_HAS (values, DIGITAL_GAIN))
    exposure->digital_gain = values->digital_gain;
  return exposure->time_us > 0;
}
