/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's exposure, gain and contexts, and what the metas say of them. */

#include "config.h"

#include "driver-private.h"
#include "setting-keys.h"

/* The slope register at a gain of 1. Halving it doubles the gain. */
#define UNITY_SLOPE 8

/* A reading takes four bus transfers, and a die warms slowly. */
#define TEMPERATURE_INTERVAL_US (G_USEC_PER_SEC / 4)
#define TEMPERATURE_LIFETIME_US (10 * G_USEC_PER_SEC)
#define GAIN_SETTLING_FRAMES 3

static guint
max_rows (Mira220 *self)
{
  if (self->trigger_mode != MIRA220_TRIGGER_OFF)
    return G_MAXUINT16;
  return mira220_max_exposure_rows (&self->timing);
}

static guint
to_rows (Mira220 *self, gdouble time_us)
{
  return mira220_exposure_to_rows (&self->timing, time_us, max_rows (self));
}

void
mira220_round_exposure (GstAmsSensor *sensor, GstAmsExposure *exposure)
{
  Mira220 *self = (Mira220 *) sensor;
  gdouble gain = exposure->analogue_gain;

  exposure->time_us = mira220_rows_to_exposure (&self->timing,
      to_rows (self, exposure->time_us));
  exposure->analogue_gain = gain >= 3 ? 4 : gain >= 1.5 ? 2 : 1;
  exposure->digital_gain = 1;
}

/* The thermometer's scale follows the gain, from some frame soon. */
static void
note_gain (Mira220 *self, guint gain)
{
  if (self->started && gain != self->gain) {
    gdouble period = self->trigger_mode == MIRA220_TRIGGER_OFF
        ? mira220_frame_time_us (&self->timing)
        : 0;

    self->temperature.frames_to_skip = GAIN_SETTLING_FRAMES;
    self->temperature.due_us =
        g_get_monotonic_time () + (gint64) (GAIN_SETTLING_FRAMES * period);
  }
  self->gain = gain;
}

static void
write_rows (Mira220 *self, guint context, guint rows)
{
  self->exposure_rows[context] = rows;
  mira220_write (self->bus, context ? MIRA220_EXP_TIME_B : MIRA220_EXP_TIME, 2,
      rows);
}

void
mira220_write_exposure_b (Mira220 *self)
{
  gdouble time_us = gst_ams_settings_get_double (self->settings,
      &setting_context_b_exposure_time);

  write_rows (self, 1,
      time_us > 0 ? to_rows (self, time_us) : self->exposure_rows[0]);
}

gboolean
mira220_write_exposure (GstAmsSensor *sensor, const GstAmsExposure *exposure,
    GError **error)
{
  Mira220 *self = (Mira220 *) sensor;
  guint gain = (guint) exposure->analogue_gain;

  write_rows (self, 0, to_rows (self, exposure->time_us));
  mira220_write_exposure_b (self);

  /* There is one trim for both contexts, so they share the gain. */
  if (gain != self->gain) {
    gst_ams_bus_write (self->bus, MIRA220_RAMP_SLOPE, UNITY_SLOPE / gain);
    gst_ams_bus_write (self->bus, MIRA220_RAMP_SLOPE_B, UNITY_SLOPE / gain);
    mira220_otp_restore_gain (&self->otp, self->bus, gain);
    note_gain (self, gain);
  }
  return gst_ams_bus_finish (self->bus, error);
}

void
mira220_write_context (Mira220 *self)
{
  self->context = mira220_setting (self, &setting_context);
  gst_ams_bus_write (self->bus, MIRA220_CONTEXT_SEL,
      MIRA220_CONTEXT_DYNAMIC | (self->context ? MIRA220_CONTEXT_B : 0));
}

static void
read_gain (Mira220 *self)
{
  guint8 slope = gst_ams_bus_read (self->bus,
      self->context ? MIRA220_RAMP_SLOPE_B : MIRA220_RAMP_SLOPE);

  note_gain (self,
      slope == 2 || slope == 4 || slope == 8 ? UNITY_SLOPE / slope : 0);
}

void
mira220_follow_write (Mira220 *self, guint16 address)
{
  GstAmsBus *bus = self->bus;
  guint value;

  /* A value of two bytes counts once its high byte is written. */
  switch (address) {
    case MIRA220_EXP_TIME + 1:
    case MIRA220_EXP_TIME_B + 1:
      self->exposure_rows[address != MIRA220_EXP_TIME + 1] =
          mira220_read (bus, address - 1, 2);
      break;
    case MIRA220_ROW_LENGTH + 1:
    case MIRA220_ROW_LENGTH_B + 1:
    case MIRA220_VBLANK + 1:
    case MIRA220_VBLANK_B + 1:
    case MIRA220_CONTEXT_SEL:
      self->context =
          gst_ams_bus_read (bus, MIRA220_CONTEXT_SEL) & MIRA220_CONTEXT_B;
      value = mira220_read (bus,
          self->context ? MIRA220_ROW_LENGTH_B : MIRA220_ROW_LENGTH, 2);
      self->timing.row_length = MAX (value, MIRA220_SHORT_ROW);
      value = mira220_read (bus,
          self->context ? MIRA220_VBLANK_B : MIRA220_VBLANK, 2);
      self->timing.vblank = value;
      read_gain (self);
      break;
    case MIRA220_RAMP_SLOPE:
    case MIRA220_RAMP_SLOPE_B:
      read_gain (self);
      break;
    case MIRA220_RNC_EN:
    case MIRA220_CDS_IMG:
    case MIRA220_RNC_DARK_TARGET + 1:
    case MIRA220_ADC_LIMIT_1 + 1:
      mira220_read_levels (self);
      break;
    case MIRA220_ILLUM_EN:
      self->strobe = gst_ams_bus_read (bus, address) & 1;
      break;
    case MIRA220_ILLUM_POL:
      self->baseline.strobe_is_active_high =
          (gst_ams_bus_read (bus, address) & MIRA220_ILLUM_ACTIVE_HIGH) != 0;
      break;
    default:
      if (mira220_is_geometry_register (address))
        self->regions_are_known = FALSE;
      break;
  }
}

/* In these modes the chip keeps no record of the exposure. */
static gboolean
pulses_time_exposure (Mira220 *self)
{
  return self->trigger_mode == MIRA220_TRIGGER_EXTERNAL_WIDTH ||
      self->trigger_mode == MIRA220_TRIGGER_EXTERNAL_TWO_PIN;
}

void
mira220_get_values (GstAmsSensor *sensor, GstRawSensorValues *values)
{
  Mira220 *self = (Mira220 *) sensor;
  guint rows = MIN (self->exposure_rows[self->context], max_rows (self));
  guint step = 1 << (12 - self->depth);

  if (!pulses_time_exposure (self)) {
    GST_RAW_SENSOR_SET (values, EXPOSURE_TIME, exposure_time,
        mira220_rows_to_exposure (&self->timing, rows));
  }
  if (self->gain)
    GST_RAW_SENSOR_SET (values, ANALOGUE_GAIN, analogue_gain, self->gain);
  if (self->black_level >= 0) {
    GST_RAW_SENSOR_SET (values, BLACK_LEVEL, black_level,
        (self->black_level + step / 2) / step);
  }
  if (self->white_level >= 0)
    GST_RAW_SENSOR_SET (values, WHITE_LEVEL, white_level,
        self->white_level / step);
  GST_RAW_SENSOR_SET_STRING (values, CONTEXT, context,
      self->context ? "b" : "a");
  GST_RAW_SENSOR_SET (values, STROBE, strobe, self->strobe);
  if (self->otp.programmed)
    GST_RAW_SENSOR_SET_STRING (values, SERIAL_NUMBER, serial_number,
        self->otp.serial_number);
  mira220_get_geometry (self, values);
}

gboolean
mira220_can_cycle (GstAmsSensor *sensor, const gchar *name, GError **error)
{
  const gchar *reason = NULL;

  if (g_str_equal (name, setting_digital_gain.name))
    reason = "the Mira220 has none. Use analogue-gain";
  else if (g_str_equal (name, setting_exposure_time.name) &&
      pulses_time_exposure ((Mira220 *) sensor))
    reason =
        "the trigger's pulses time the exposure. Use trigger-mode=external";
  if (reason)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%s cannot cycle: %s.", name, reason);
  return reason == NULL;
}

void
mira220_get_timing (GstAmsSensor *sensor, GstAmsFrameTiming *timing)
{
  Mira220 *self = (Mira220 *) sensor;

  if (self->trigger_mode == MIRA220_TRIGGER_OFF)
    timing->period_us = mira220_frame_time_us (&self->timing);
  timing->exposure_to_readout_us = mira220_exposure_to_readout_us ();
}

void
mira220_measure (GstAmsSensor *sensor, GstRawSensorValues *values)
{
  Mira220 *self = (Mira220 *) sensor;
  gint64 now = g_get_monotonic_time ();

  if (self->temperature.frames_to_skip) {
    self->temperature.frames_to_skip--;
  } else if (now >= self->temperature.due_us && self->gain) {
    self->temperature.known = mira220_read_temperature (&self->otp, self->bus,
        self->gain, &self->temperature.celsius);
    self->temperature.read_at_us = now;
    self->temperature.due_us = now + TEMPERATURE_INTERVAL_US;
  }
  /* A gain that keeps changing, as in a cycle, allows no new reading. */
  if (now - self->temperature.read_at_us > TEMPERATURE_LIFETIME_US)
    self->temperature.known = FALSE;
  if (self->temperature.known) {
    GST_RAW_SENSOR_SET (values, TEMPERATURE, temperature,
        self->temperature.celsius);
  }
}
