/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "driver.h"
#include "setting-keys.h"

#define STROBE_OFF_BITS 0xC0
#define TEST_PATTERN_BIT 0x08

/* Lines between SMARTSENS_FRAME_END and the end of the frame. */
#define FRAME_END_MARGIN 5

/* The datasheets' "resolution change settling time". */
#define SETTLING_MICROSECONDS 1000

void
gst_ams_smartsens_write_setting (GstAmsSmartsens *self,
    const GstAmsIntSetting *key, guint unit, guint16 address, guint8 mask)
{
  gint value = gst_ams_settings_get_int (self->settings, key);

  if (value >= 0)
    gst_ams_registers_modify (self->registers, address, mask,
        (value + unit / 2) / unit << g_bit_nth_lsf (mask, -1));
}

static gboolean
smartsens_plan (GstAmsSensor *sensor, GstAmsMode *mode, GError **error)
{
  GstAmsSmartsensPlan plan;

  return gst_ams_smartsens_make_plan ((GstAmsSmartsens *) sensor, mode, &plan,
      error);
}

/* The registers without a datasheet change only if the upload does not fit. */
static void
write_link (GstAmsSmartsens *self)
{
  GstAmsRegisters *registers = self->registers;
  guint lanes = self->plan.lanes;
  guint depth = self->plan.depth;

  gst_ams_registers_modify (registers, SMARTSENS_LANES, 0xE0, (lanes - 1) << 5);
  if (gst_ams_registers_get (registers, SMARTSENS_LANES, 1) ==
      gst_ams_registers_get_initial (registers, SMARTSENS_LANES, 1))
    gst_ams_registers_restore (registers, SMARTSENS_PADS_OFF, 1);
  else
    gst_ams_registers_modify (registers, SMARTSENS_PADS_OFF, 0x0F,
        0x0F << lanes);

  gst_ams_registers_modify (registers, SMARTSENS_MIPI_DEPTH, 0x0F, depth);
  if (gst_ams_registers_get (registers, SMARTSENS_MIPI_DEPTH, 1) ==
      gst_ams_registers_get_initial (registers, SMARTSENS_MIPI_DEPTH, 1))
    gst_ams_registers_restore (registers, SMARTSENS_PHY_DEPTH, 1);
  else
    gst_ams_registers_modify (registers, SMARTSENS_PHY_DEPTH, 0x60,
        (depth - 8) / 2 << 5);
}

static void
write_frame (GstAmsSmartsens *self)
{
  GstAmsRegisters *registers = self->registers;
  const GstAmsSmartsensPlan *plan = &self->plan;
  guint start = plan->window_as_uploaded
      ? gst_ams_registers_get_initial (registers, SMARTSENS_X, 4)
      : plan->x << 16 | plan->y;

  gst_ams_registers_set (registers, SMARTSENS_WIDTH, 2, plan->size.width);
  gst_ams_registers_set (registers, SMARTSENS_HEIGHT, 2, plan->size.height);
  gst_ams_registers_set (registers, SMARTSENS_X, 4, start);
  gst_ams_registers_modify (registers, SMARTSENS_FLIPS,
      SMARTSENS_MIRROR_BITS | SMARTSENS_FLIP_BITS,
      gst_ams_smartsens_get_flip_bits (plan));
  gst_ams_registers_modify (registers, SMARTSENS_TRIGGER, SMARTSENS_TRIGGER_BIT,
      plan->triggered ? SMARTSENS_TRIGGER_BIT : 0);

  gst_ams_registers_set (registers, SMARTSENS_LINE_LENGTH, 2,
      plan->line.length);
  gst_ams_registers_set (registers, SMARTSENS_FRAME_LENGTH, 2,
      plan->frame_length);
  if (plan->triggered ||
      plan->frame_length ==
          gst_ams_registers_get_initial (registers, SMARTSENS_FRAME_LENGTH, 2))
    gst_ams_registers_restore (registers, SMARTSENS_FRAME_END, 2);
  else
    gst_ams_registers_set (registers, SMARTSENS_FRAME_END, 2,
        plan->frame_length - FRAME_END_MARGIN);
}

static gboolean
corrects_black (GstAmsSmartsens *self)
{
  return gst_ams_registers_get (self->registers, SMARTSENS_BLC_ENABLE, 1) &
      SMARTSENS_BLC_ENABLE_BIT;
}

static void
write_black_level (GstAmsSmartsens *self)
{
  GstAmsRegisters *registers = self->registers;
  gint mode =
      gst_ams_settings_get_int (self->settings, &setting_black_level_mode);
  gint level = gst_ams_settings_get_int (self->settings, &setting_black_level);

  if (mode != GST_AMS_BLC_KEEP)
    gst_ams_registers_modify (registers, SMARTSENS_BLC_ENABLE,
        SMARTSENS_BLC_ENABLE_BIT, mode != GST_AMS_BLC_OFF);
  if (mode == GST_AMS_BLC_MANUAL || mode == GST_AMS_BLC_AUTO)
    gst_ams_registers_modify (registers, SMARTSENS_BLC_AUTO,
        SMARTSENS_BLC_AUTO_BIT,
        mode == GST_AMS_BLC_AUTO ? SMARTSENS_BLC_AUTO_BIT : 0);
  if (level < 0)
    return;

  gst_ams_registers_set (registers, SMARTSENS_BLC_TARGET, 2,
      (gst_ams_registers_get (registers, SMARTSENS_BLC_TARGET, 2) &
          ~SMARTSENS_BLC_TARGET_MASK) |
          level << (SMARTSENS_BLC_TARGET_DEPTH - self->plan.depth));
  if (!corrects_black (self))
    gst_ams_host_warn (self->sensor.host,
        "black-level has no effect while the sensor's correction is off. Set "
        "black-level-mode=auto.");
}

static void
write_switches (GstAmsSmartsens *self)
{
  gboolean strobe = gst_ams_smartsens_get_switch (self, &setting_strobe,
      SMARTSENS_STROBE, STROBE_OFF_BITS, 0);
  gboolean pattern = gst_ams_smartsens_get_switch (self, &setting_test_pattern,
      SMARTSENS_TEST_PATTERN, TEST_PATTERN_BIT, TEST_PATTERN_BIT);

  gst_ams_registers_modify (self->registers, SMARTSENS_STROBE, STROBE_OFF_BITS,
      strobe ? 0 : STROBE_OFF_BITS);
  gst_ams_registers_modify (self->registers, SMARTSENS_TEST_PATTERN,
      TEST_PATTERN_BIT, pattern ? TEST_PATTERN_BIT : 0);
}

static void
warn_of_unknown_clock (GstAmsSmartsens *self)
{
  if (self->upload_clock > 0 || self->warned_of_clock ||
      gst_ams_settings_get_int (self->settings, &setting_line_clock) > 0)
    return;
  self->warned_of_clock = TRUE;
  gst_ams_host_warn (self->sensor.host,
      "The %s's PLL is set in a way that is not known, so frame rates and "
      "exposure times assume a line clock of %.0f Hz. Set line-clock to %u "
      "times the frame rate that the upload is made for.",
      self->chip->title, self->plan.line.clock,
      gst_ams_registers_get_initial (self->registers, SMARTSENS_LINE_LENGTH,
          2) *
          gst_ams_registers_get_initial (self->registers,
              SMARTSENS_FRAME_LENGTH, 2));
}

/* Lets the chip run if the stream is started and not asleep. */
static gboolean
follow_sleep (GstAmsSmartsens *self, GError **error)
{
  gboolean asleep = gst_ams_settings_get_int (self->settings, &setting_sleep);
  gboolean runs = self->started && !asleep;

  self->sensor.on_demand = asleep || self->plan.triggered;
  if (runs == gst_ams_registers_is_streaming (self->registers))
    return gst_ams_bus_finish (self->bus, error);
  return gst_ams_registers_set_streaming (self->registers, runs, error);
}

static gboolean
smartsens_configure (GstAmsSensor *sensor, const GstAmsMode *mode,
    GError **error)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;
  GstAmsMode planned = *mode;
  GstAmsSmartsensPlan plan;

  if (!gst_ams_smartsens_make_plan (self, &planned, &plan, error))
    return FALSE;
  self->plan = plan;
  warn_of_unknown_clock (self);

  write_link (self);
  write_frame (self);
  write_black_level (self);
  write_switches (self);
  gst_ams_registers_set (self->registers, SMARTSENS_GAIN_MODE, 1,
      SMARTSENS_GAIN_MODE_TABLES);
  self->chip->configure (self);
  gst_ams_bus_delay (self->bus, SETTLING_MICROSECONDS);
  return follow_sleep (self, error);
}

static gboolean
smartsens_start (GstAmsSensor *sensor, GError **error)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  self->started = TRUE;
  return follow_sleep (self, error);
}

static void
smartsens_stop (GstAmsSensor *sensor)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  self->started = FALSE;
  gst_ams_registers_set_streaming (self->registers, FALSE, NULL);
}

/* From the registers, which write-register may have changed. */
static GstAmsLineTiming
get_line (GstAmsSmartsens *self)
{
  guint length =
      gst_ams_registers_get (self->registers, SMARTSENS_LINE_LENGTH, 2);

  return (GstAmsLineTiming){ self->plan.line.clock, MAX (length, 1) };
}

static guint
to_ticks (GstAmsSmartsens *self, gdouble microseconds)
{
  guint margin = self->chip->exposure_margin;
  guint lines =
      gst_ams_registers_get (self->registers, SMARTSENS_FRAME_LENGTH, 2);

  return gst_ams_line_timing_to_ticks (get_line (self), microseconds,
      MIN ((MAX (lines, margin) - margin) * GST_AMS_TICKS_PER_LINE,
          (1u << self->chip->exposure_bits) - 1));
}

static guint
get_ticks (GstAmsSmartsens *self)
{
  guint ticks = gst_ams_registers_get (self->registers, SMARTSENS_EXPOSURE, 2);

  if (self->chip->exposure_bits > 16)
    ticks |= gst_ams_registers_get (self->registers, SMARTSENS_EXPOSURE_TOP, 1)
        << 16;
  return ticks & ((1u << self->chip->exposure_bits) - 1);
}

static GstAmsGainStep
round_gain (const GstAmsGainTable *table, gdouble gain)
{
  return gst_ams_gain_table_get (table,
      gst_ams_gain_table_find_nearest (table, gain));
}

static void
smartsens_round_exposure (GstAmsSensor *sensor, GstAmsExposure *exposure)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  exposure->time = gst_ams_line_timing_to_microseconds (get_line (self),
      to_ticks (self, exposure->time));
  exposure->analogue_gain =
      round_gain (self->chip->analogue_gains, exposure->analogue_gain).gain;
  exposure->digital_gain =
      round_gain (self->chip->digital_gains, exposure->digital_gain).gain;
}

static void
write_gain (GstAmsSmartsens *self, guint16 address,
    const GstAmsGainTable *table, gdouble gain)
{
  GstAmsGainStep step = round_gain (table, gain);

  gst_ams_registers_modify (self->registers, address, table->coarse_mask,
      step.coarse);
  gst_ams_registers_set (self->registers, address + 1, 1, step.fine);
}

static gdouble
get_gain (GstAmsSmartsens *self, guint16 address, const GstAmsGainTable *table)
{
  guint both = gst_ams_registers_get (self->registers, address, 2);

  if (gst_ams_registers_get (self->registers, SMARTSENS_GAIN_MODE, 1) !=
      SMARTSENS_GAIN_MODE_TABLES)
    return 0;
  return gst_ams_gain_table_decode (table, both >> 8, both & 0xFF);
}

/* The group is always whole, as it may replace one that is yet to land. */
static gboolean
smartsens_write_exposure (GstAmsSensor *sensor, const GstAmsExposure *exposure,
    GError **error)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;
  const GstAmsSmartsensChip *chip = self->chip;
  guint ticks = to_ticks (self, exposure->time);

  gst_ams_registers_begin_group (self->registers);
  if (chip->exposure_bits > 16)
    gst_ams_registers_modify (self->registers, SMARTSENS_EXPOSURE_TOP, 0x0F,
        ticks >> 16);
  gst_ams_registers_set (self->registers, SMARTSENS_EXPOSURE, 2, ticks);
  write_gain (self, SMARTSENS_DIGITAL_GAIN, chip->digital_gains,
      exposure->digital_gain);
  write_gain (self, SMARTSENS_ANALOGUE_GAIN, chip->analogue_gains,
      exposure->analogue_gain);
  chip->follow_exposure (self, ticks, exposure->analogue_gain);
  gst_ams_registers_end_group (self->registers);
  return gst_ams_bus_finish (self->bus, error);
}

static void
smartsens_get_values (GstAmsSensor *sensor, GstRawSensorValues *values)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;
  const GstAmsSmartsensChip *chip = self->chip;
  gdouble analogue =
      get_gain (self, SMARTSENS_ANALOGUE_GAIN, chip->analogue_gains);
  gdouble digital =
      get_gain (self, SMARTSENS_DIGITAL_GAIN, chip->digital_gains);
  guint scale = 1 << (SMARTSENS_BLC_TARGET_DEPTH - self->plan.depth);
  guint white = (1 << self->plan.depth) - 1;
  guint target =
      gst_ams_registers_get (self->registers, SMARTSENS_BLC_TARGET, 2) &
      SMARTSENS_BLC_TARGET_MASK;

  GST_RAW_SENSOR_SET (values, EXPOSURE_TIME, exposure_time,
      gst_ams_line_timing_to_microseconds (get_line (self), get_ticks (self)));
  if (analogue > 0)
    GST_RAW_SENSOR_SET (values, ANALOGUE_GAIN, analogue_gain, analogue);
  if (digital > 0)
    GST_RAW_SENSOR_SET (values, DIGITAL_GAIN, digital_gain, digital);
  GST_RAW_SENSOR_SET (values, WHITE_LEVEL, white_level, white);

  if (corrects_black (self) &&
      (gst_ams_registers_get (self->registers, SMARTSENS_BLC_AUTO, 1) &
          SMARTSENS_BLC_AUTO_BIT) &&
      !(chip->shifts_black && chip->shifts_black (self)))
    GST_RAW_SENSOR_SET (values, BLACK_LEVEL, black_level,
        MIN ((target + scale / 2) / scale, white));
}

static gboolean
smartsens_update (GstAmsSensor *sensor, const gchar *name, GError **error)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;
  GstRawSensorValues now = { .analogue_gain = 1, .digital_gain = 1 };

  if (g_str_equal (name, setting_sleep.name))
    return follow_sleep (self, error);
  if (g_str_equal (name, setting_short_exposure_time.name)) {
    smartsens_get_values (sensor, &now);
    return smartsens_write_exposure (sensor,
        &(GstAmsExposure){ now.exposure_time, now.analogue_gain,
            now.digital_gain },
        error);
  }
  write_switches (self);
  return gst_ams_bus_finish (self->bus, error);
}

/* A chip that sleeps has no exposure under way. */
static guint
smartsens_get_delay (GstAmsSensor *sensor, const gchar *name)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  return gst_ams_registers_is_streaming (self->registers) ? 2 : 0;
}

static gboolean
check_register (guint address, guint value, GError **error)
{
  if (address <= G_MAXUINT16 && value <= G_MAXUINT8)
    return TRUE;
  return gst_ams_smartsens_refuse (error,
      "Register addresses end at 0xFFFF, and values at 0xFF.");
}

static gboolean
smartsens_read_register (GstAmsSensor *sensor, guint address, guint *value,
    GError **error)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  if (!check_register (address, 0, error))
    return FALSE;
  *value = gst_ams_bus_read (self->bus, address);
  return gst_ams_bus_finish (self->bus, error);
}

static gboolean
smartsens_write_register (GstAmsSensor *sensor, guint address, guint value,
    GError **error)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  return check_register (address, value, error) &&
      gst_ams_registers_write_for_user (self->registers, address, value, error);
}

static void
smartsens_free (GstAmsSensor *sensor)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  g_clear_pointer (&self->registers, gst_ams_registers_free);
  g_free (self);
}

static const GstAmsSensorOps smartsens_ops = {
  .get_limits = gst_ams_smartsens_get_limits,
  .plan = smartsens_plan,
  .configure = smartsens_configure,
  .free = smartsens_free,
  .start = smartsens_start,
  .stop = smartsens_stop,
  .round_exposure = smartsens_round_exposure,
  .write_exposure = smartsens_write_exposure,
  .update = smartsens_update,
  .get_values = smartsens_get_values,
  .get_delay = smartsens_get_delay,
  .read_register = smartsens_read_register,
  .write_register = smartsens_write_register,
};

/* Comes before any write, which another chip would misunderstand. */
static gboolean
identify (const GstAmsSmartsensChip *chip, GstAmsBus *bus, GError **error)
{
  guint id = gst_ams_bus_read (bus, SMARTSENS_ID) << 8;
  const gchar *cure = ". Check the device and the I2C address.";

  id |= gst_ams_bus_read (bus, SMARTSENS_ID + 1);
  if (!gst_ams_bus_finish (bus, error))
    return FALSE;
  if (id == chip->id)
    return TRUE;

  if (id == GST_AMS_MIRA030_ID)
    cure = ", as a Mira030 does. Use mira030src.";
  else if (id == GST_AMS_MIRA130_ID)
    cure = ", as a Mira130 does. Use mira130src.";
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
      "The chip on %s is not a %s (ID 0x%04X): it answers with ID 0x%04X%s",
      bus->name, chip->title, chip->id, id, cure);
  return FALSE;
}

GstAmsSensor *
gst_ams_smartsens_open (const GstAmsSmartsensChip *chip, GstAmsHost *host,
    GstAmsBus *bus, GError **error)
{
  g_autoptr (GstAmsUpload) upload = NULL;
  GstAmsSmartsens *self;

  if (!identify (chip, bus, error) ||
      !gst_ams_upload_load_for_bus (bus, chip->title, &upload, error))
    return NULL;

  self = g_new0 (GstAmsSmartsens, 1);
  self->sensor = (GstAmsSensor){ &smartsens_ops, host };
  self->chip = chip;
  self->settings = host->settings;
  self->bus = bus;
  self->registers =
      gst_ams_registers_open (bus, &chip->hold, chip->managed, upload, error);
  if (self->registers && gst_ams_smartsens_read_plan (self, error))
    return &self->sensor;
  smartsens_free (&self->sensor);
  return NULL;
}
