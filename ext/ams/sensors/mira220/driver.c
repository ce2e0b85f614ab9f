/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's driver: opening, starting, triggering and register access. */

#include "config.h"

#include "driver-private.h"
#include "setting-keys.h"

/* The longest wait for the frame in progress. */
#define MAX_WAIT_US 600000

static gdouble
triggered_frame_time_us (Mira220 *self)
{
  return self->trigger_delay_us + mira220_readout_time_us (&self->timing) +
      mira220_rows_to_exposure (&self->timing,
          self->exposure_rows[self->context]);
}

static void
run_imager (Mira220 *self)
{
  if (self->trigger_mode == MIRA220_TRIGGER_OFF) {
    gst_ams_bus_write (self->bus, MIRA220_IMAGER_STATE, MIRA220_STATE_MASTER);
    gst_ams_bus_write (self->bus, MIRA220_IMAGER_RUN, 1);
  } else {
    gst_ams_bus_write (self->bus, MIRA220_IMAGER_STATE, MIRA220_STATE_SLAVE);
  }
}

/* Lets the last frame out whole. */
static void
finish_frame (Mira220 *self)
{
  gdouble time_us = self->trigger_mode == MIRA220_TRIGGER_OFF
      ? mira220_frame_time_us (&self->timing)
      : triggered_frame_time_us (self);

  gst_ams_bus_write (self->bus, MIRA220_IMAGER_STATE,
      MIRA220_STATE_STOP_AT_FRAME);
  gst_ams_bus_delay (self->bus, (guint) MIN (time_us, MAX_WAIT_US));
}

/* Runs the imager or sleeps, as the settings say. */
static gboolean
apply_sleep (Mira220 *self, gboolean running, GError **error)
{
  gboolean sleep = mira220_setting (self, &setting_sleep);
  Mira220SleepMode mode = mira220_setting (self, &setting_sleep_mode);

  self->sensor.on_demand = sleep || self->trigger_mode != MIRA220_TRIGGER_OFF;
  if (!mira220_wake (self, error))
    return FALSE;
  GST_AMS_DEBUG (self->sensor.host, "the sensor %s", sleep ? "sleeps" : "runs");
  if (sleep && running)
    finish_frame (self);
  if (sleep)
    mira220_sleep (self, mode);
  else if (!running)
    run_imager (self);
  return gst_ams_bus_finish (self->bus, error);
}

static gboolean
mira220_start (GstAmsSensor *sensor, GError **error)
{
  Mira220 *self = (Mira220 *) sensor;

  self->started = TRUE;
  self->temperature.due_us = self->next_trigger_us = 0;
  return apply_sleep (self, FALSE, error);
}

/* Leaves the chip awake and in context A, as a kernel driver expects it. Each
 * part is finished alone, so that one failed transfer leaves no lamp lit. */
static void
mira220_stop (GstAmsSensor *sensor)
{
  Mira220 *self = (Mira220 *) sensor;

  self->started = FALSE;
  mira220_wake (self, NULL);
  self->strobe = FALSE;
  gst_ams_bus_write (self->bus, MIRA220_ILLUM_EN, 0);
  gst_ams_bus_finish (self->bus, NULL);
  gst_ams_bus_write (self->bus, MIRA220_IMAGER_STATE,
      MIRA220_STATE_STOP_AT_ROW);
  gst_ams_bus_write (self->bus, MIRA220_CONTEXT_SEL, 0);
  gst_ams_bus_finish (self->bus, NULL);
}

static gboolean
mira220_update (GstAmsSensor *sensor, const gchar *name, GError **error)
{
  Mira220 *self = (Mira220 *) sensor;

  if (g_str_has_prefix (name, "sleep"))
    return !self->started || apply_sleep (self, !self->asleep, error);

  if (g_str_equal (name, setting_strobe.name))
    mira220_write_strobe_enable (self);
  else if (g_str_has_prefix (name, "strobe-"))
    mira220_write_strobe_shape (self);
  else if (g_str_equal (name, setting_context.name))
    mira220_write_context (self);
  else if (g_str_equal (name, setting_context_b_exposure_time.name))
    mira220_write_exposure_b (self);
  else
    mira220_write_fields (self, name);
  return gst_ams_bus_finish (self->bus, error);
}

/* A free-running chip exposes the next frame while it sends this one. */
static guint
mira220_get_delay (GstAmsSensor *sensor, const gchar *name)
{
  return sensor->on_demand ? 1 : 2;
}

static gboolean
mira220_trigger (GstAmsSensor *sensor, GError **error)
{
  Mira220 *self = (Mira220 *) sensor;
  gint64 busy_us = self->next_trigger_us - g_get_monotonic_time ();

  if (self->asleep) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The Mira220 is asleep and takes no trigger. Set sleep=false first.");
    return FALSE;
  }

  /* A request that comes while the chip is busy would be lost. */
  if (busy_us > MAX_WAIT_US) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY,
        "The Mira220 is still taking the last frame. Trigger it when that has "
        "arrived.");
    return FALSE;
  }
  if (busy_us > 0)
    gst_ams_bus_delay (self->bus, busy_us);
  gst_ams_bus_write (self->bus, MIRA220_CMD_REQ_EXP, 1);
  gst_ams_bus_write (self->bus, MIRA220_CMD_REQ_EXP, 0);
  self->next_trigger_us =
      g_get_monotonic_time () + (gint64) triggered_frame_time_us (self);
  return gst_ams_bus_finish (self->bus, error);
}

static gboolean
mira220_get_status (GstAmsSensor *sensor, const gchar *name, GValue *value)
{
  Mira220 *self = (Mira220 *) sensor;
  const Mira220Otp *otp = &self->otp;

  if (g_str_equal (name, setting_temperature.name) && self->temperature.known)
    g_value_set_double (value, self->temperature.celsius);
  else if (g_str_equal (name, setting_serial_number.name) && otp->programmed)
    g_value_set_string (value, otp->serial_number);
  else if (g_str_equal (name, setting_revision.name))
    g_value_set_uint (value, otp->revision);
  else if (g_str_equal (name, setting_part_number.name))
    g_value_set_uint (value, otp->part_number);
  else if (g_str_equal (name, setting_variant.name))
    g_value_set_enum (value, otp->variant);
  else
    return FALSE;
  return TRUE;
}

/* Truncating would let 0x10080 or 0x101 slip past the OTP's guard. */
static gboolean
check_range (guint address, guint value, GError **error)
{
  if (address <= G_MAXUINT16 && value <= G_MAXUINT8)
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "Address 0x%X or value 0x%X is too large. The Mira220 has addresses up "
      "to 0xFFFF, and values up to 0xFF.",
      address, value);
  return FALSE;
}

static gboolean
mira220_read_register (GstAmsSensor *sensor, guint address, guint *value,
    GError **error)
{
  Mira220 *self = (Mira220 *) sensor;

  if (!check_range (address, 0, error))
    return FALSE;
  *value = gst_ams_bus_read (self->bus, address);
  return gst_ams_bus_finish (self->bus, error);
}

static gboolean
mira220_write_register (GstAmsSensor *sensor, guint address, guint value,
    GError **error)
{
  Mira220 *self = (Mira220 *) sensor;

  if (!check_range (address, value, error) ||
      !mira220_otp_check_write (address, value, error))
    return FALSE;
  gst_ams_bus_write (self->bus, address, value);
  mira220_baseline_set (&self->baseline, address, value);
  mira220_follow_write (self, address);
  return gst_ams_bus_finish (self->bus, error);
}

static void
mira220_free (GstAmsSensor *sensor)
{
  g_free (sensor);
}

static const GstAmsSensorOps mira220_ops = {
  .get_limits = mira220_get_limits,
  .plan = mira220_plan,
  .configure = mira220_configure,
  .free = mira220_free,
  .start = mira220_start,
  .stop = mira220_stop,
  .round_exposure = mira220_round_exposure,
  .write_exposure = mira220_write_exposure,
  .update = mira220_update,
  .get_values = mira220_get_values,
  .get_delay = mira220_get_delay,
  .can_cycle = mira220_can_cycle,
  .get_timing = mira220_get_timing,
  .measure = mira220_measure,
  .get_status = mira220_get_status,
  .trigger = mira220_trigger,
  .read_register = mira220_read_register,
  .write_register = mira220_write_register,
};

static void
warn_of_otp (Mira220 *self)
{
  if (!self->otp.programmed) {
    gst_ams_host_warn (self->sensor.host,
        "The OTP memory of the Mira220 at %s is blank, so it runs "
        "uncalibrated. If it is a colour sensor, set color-filter.",
        self->bus->name);
  } else if (self->otp.variant == MIRA220_VARIANT_UNKNOWN &&
      gst_ams_settings_is_default (self->settings, &setting_color_filter)) {
    gst_ams_host_warn (self->sensor.host,
        "The Mira220 at %s has the unknown part number %u, and is taken to be "
        "mono. Set color-filter to say what it is.",
        self->bus->name, self->otp.part_number);
  }
}

GstAmsSensor *
gst_ams_mira220_open (GstAmsHost *host, GstAmsBus *bus, GError **error)
{
  Mira220 *self = g_new0 (Mira220, 1);

  self->sensor.ops = &mira220_ops;
  self->sensor.host = host;
  self->bus = bus;
  self->settings = host->settings;
  self->timing = (Mira220Timing){ MIRA220_USUAL_ROW, MIRA220_HEIGHT, 0 };
  self->depth = 12;
  self->black_level = self->white_level = -1;
  if (!mira220_power_up (self, error)) {
    g_free (self);
    return NULL;
  }
  warn_of_otp (self);
  return &self->sensor;
}
