/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "driver.h"
#include "setting-keys.h"

#define TEST_PATTERN_BIT 0x08

/* Lines between SMARTSENS_FRAME_END and the end of the frame. */
#define FRAME_END_MARGIN 5

/* The datasheets' "resolution change settling time". */
#define SETTLING_TIME_US 1000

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
      plan->line.length_cycles);
  gst_ams_registers_set (registers, SMARTSENS_FRAME_LENGTH, 2,
      plan->frame_length_lines);
  if (plan->triggered ||
      plan->frame_length_lines ==
          gst_ams_registers_get_initial (registers, SMARTSENS_FRAME_LENGTH, 2))
    gst_ams_registers_restore (registers, SMARTSENS_FRAME_END, 2);
  else
    gst_ams_registers_set (registers, SMARTSENS_FRAME_END, 2,
        plan->frame_length_lines - FRAME_END_MARGIN);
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
  if (!gst_ams_smartsens_corrects_black (self))
    gst_ams_host_warn (self->sensor.host,
        "black-level has no effect while the sensor's correction is off. Set "
        "black-level-mode=auto.");
}

static void
write_test_pattern (GstAmsSmartsens *self)
{
  gboolean pattern = gst_ams_smartsens_get_switch (self, &setting_test_pattern,
      SMARTSENS_TEST_PATTERN, TEST_PATTERN_BIT, TEST_PATTERN_BIT);

  gst_ams_registers_modify (self->registers, SMARTSENS_TEST_PATTERN,
      TEST_PATTERN_BIT, pattern ? TEST_PATTERN_BIT : 0);
}

static void
warn_of_unknown_clock (GstAmsSmartsens *self)
{
  if (self->upload_clock_hz > 0 || self->warned_of_clock ||
      gst_ams_settings_get_int (self->settings, &setting_line_clock) > 0)
    return;
  self->warned_of_clock = TRUE;
  gst_ams_host_warn (self->sensor.host,
      "The %s's PLL is set in a way that is not known, so frame rates and "
      "exposure times assume a line clock of %.0f Hz. Set line-clock to %u "
      "times the frame rate that the upload is made for.",
      self->chip->title, self->plan.line.clock_hz,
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
  GST_AMS_INFO (sensor->host,
      "%ux%u at %u bits, binning %u, window %s, %u lane(s), %s, frames of %u "
      "lines of %u cycles at %.0f Hz",
      plan.size.width, plan.size.height, plan.depth, plan.binning,
      plan.window_as_uploaded ? "as uploaded" : "from the caps and offsets",
      plan.lanes, plan.triggered ? "triggered" : "free-running",
      plan.frame_length_lines, plan.line.length_cycles, plan.line.clock_hz);
  warn_of_unknown_clock (self);

  gst_ams_registers_rest_pins (self->registers);
  write_link (self);
  write_frame (self);
  write_black_level (self);
  write_test_pattern (self);
  gst_ams_smartsens_write_strobe (self);
  gst_ams_registers_set (self->registers, SMARTSENS_GAIN_MODE, 1,
      SMARTSENS_GAIN_MODE_TABLES);
  self->chip->configure (self);
  gst_ams_bus_delay (self->bus, SETTLING_TIME_US);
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
  gst_ams_registers_rest_pins (self->registers);
  gst_ams_bus_finish (self->bus, NULL);
}

static gboolean
smartsens_update (GstAmsSensor *sensor, const gchar *name, GError **error)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  if (g_str_equal (name, setting_sleep.name))
    return follow_sleep (self, error);
  if (g_str_equal (name, setting_short_exposure_time.name))
    gst_ams_smartsens_rewrite_exposure (self);
  else if (g_str_equal (name, setting_strobe.name))
    gst_ams_smartsens_write_strobe (self);
  else
    write_test_pattern (self);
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
  .round_exposure = gst_ams_smartsens_round_exposure,
  .write_exposure = gst_ams_smartsens_write_exposure,
  .update = smartsens_update,
  .get_values = gst_ams_smartsens_get_values,
  .get_delay = smartsens_get_delay,
  .can_cycle = gst_ams_smartsens_can_cycle,
  .get_timing = gst_ams_smartsens_get_timing,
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

static void
warn_of_uploaded_strobe (GstAmsSmartsens *self)
{
  if (gst_ams_registers_was_uploaded (self->registers, SMARTSENS_STROBE) &&
      !(gst_ams_registers_get_initial (self->registers, SMARTSENS_STROBE, 1) &
          SMARTSENS_STROBE_OFF_BITS) &&
      !gst_ams_settings_is_set (self->settings, &setting_strobe))
    gst_ams_host_warn (self->sensor.host,
        "The upload would turn the %s's strobe on, which only the property "
        "may do. Set strobe=true to light the lamp, or strobe=false.",
        self->chip->title);
}

GstAmsSensor *
gst_ams_smartsens_open (const GstAmsSmartsensChip *chip, GstAmsHost *host,
    GstAmsBus *bus, GError **error)
{
  g_autoptr (GstAmsUpload) upload = NULL;
  const GstAmsUploadNeed need = { chip->title, chip->upload_url,
    chip->foreign };
  GstAmsSmartsens *self;

  if (!identify (chip, bus, error) ||
      !gst_ams_upload_load_for_bus (bus, &need, &upload, error))
    return NULL;

  GST_AMS_INFO (host, "%s at %s: %s", chip->title, bus->name,
      bus->has_upload ? "it is set up already, so it is not reset"
                      : "resetting it");
  self = g_new0 (GstAmsSmartsens, 1);
  self->sensor = (GstAmsSensor){ &smartsens_ops, host };
  self->chip = chip;
  self->settings = host->settings;
  self->bus = bus;
  self->registers = gst_ams_registers_open (bus, &chip->layout, upload, error);
  if (!self->registers || !gst_ams_smartsens_read_plan (self, error)) {
    smartsens_free (&self->sensor);
    return NULL;
  }
  warn_of_uploaded_strobe (self);
  return &self->sensor;
}
