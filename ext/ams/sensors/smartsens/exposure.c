/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What changes from frame to frame on the Mira030 and the Mira130: exposure,
 * gains and strobe, and what the metas say of them. */

#include "config.h"

#include "driver.h"
#include "setting-keys.h"

/* From the registers, which write-register may have changed. */
static GstAmsLineTiming
get_line (GstAmsSmartsens *self)
{
  guint length =
      gst_ams_registers_get (self->registers, SMARTSENS_LINE_LENGTH, 2);

  return (GstAmsLineTiming){ self->plan.line.clock_hz, MAX (length, 1) };
}

static guint
to_ticks (GstAmsSmartsens *self, gdouble time_us)
{
  guint margin = self->chip->exposure_margin_lines;
  guint lines =
      gst_ams_registers_get (self->registers, SMARTSENS_FRAME_LENGTH, 2);

  return gst_ams_line_timing_to_ticks (get_line (self), time_us,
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

void
gst_ams_smartsens_round_exposure (GstAmsSensor *sensor,
    GstAmsExposure *exposure)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  exposure->time_us = gst_ams_line_timing_to_us (get_line (self),
      to_ticks (self, exposure->time_us));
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

static gboolean
is_in_hdr (GstAmsSmartsens *self)
{
  return self->chip->get_short_ticks && self->chip->get_short_ticks (self) > 0;
}

static gboolean
group_has_room_for_strobe (GstAmsSmartsens *self)
{
  return !is_in_hdr (self);
}

static guint8
get_strobe_register (GstAmsSmartsens *self)
{
  return gst_ams_registers_get (self->registers, SMARTSENS_STROBE, 1);
}

/* The group is always whole, as it may replace one that is yet to land. */
static void
write_group (GstAmsSmartsens *self, const GstAmsExposure *exposure,
    guint8 strobe_register)
{
  const GstAmsSmartsensChip *chip = self->chip;
  guint ticks = to_ticks (self, exposure->time_us);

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
  if (group_has_room_for_strobe (self))
    gst_ams_registers_set (self->registers, SMARTSENS_STROBE, 1,
        strobe_register);
  gst_ams_registers_end_group (self->registers);
}

gboolean
gst_ams_smartsens_write_exposure (GstAmsSensor *sensor,
    const GstAmsExposure *exposure, GError **error)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  write_group (self, exposure, get_strobe_register (self));
  return gst_ams_bus_finish (self->bus, error);
}

/* A gain that is not known is 0. */
static GstAmsExposure
get_exposure (GstAmsSmartsens *self)
{
  return (GstAmsExposure){
    .time_us = gst_ams_line_timing_to_us (get_line (self), get_ticks (self)),
    .analogue_gain =
        get_gain (self, SMARTSENS_ANALOGUE_GAIN, self->chip->analogue_gains),
    .digital_gain =
        get_gain (self, SMARTSENS_DIGITAL_GAIN, self->chip->digital_gains),
  };
}

void
gst_ams_smartsens_rewrite_exposure (GstAmsSmartsens *self)
{
  GstAmsExposure exposure = get_exposure (self);

  write_group (self, &exposure, get_strobe_register (self));
}

/* A plain write could switch the lamp in the middle of an exposure. */
void
gst_ams_smartsens_write_strobe (GstAmsSmartsens *self)
{
  GstAmsExposure exposure = get_exposure (self);
  guint8 value = get_strobe_register (self) & ~SMARTSENS_STROBE_OFF_BITS;

  if (!gst_ams_settings_get_int (self->settings, &setting_strobe))
    value |= SMARTSENS_STROBE_OFF_BITS;
  if (gst_ams_registers_is_streaming (self->registers) &&
      group_has_room_for_strobe (self))
    write_group (self, &exposure, value);
  else
    gst_ams_registers_set (self->registers, SMARTSENS_STROBE, 1, value);
}

void
gst_ams_smartsens_get_values (GstAmsSensor *sensor, GstRawSensorValues *values)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;
  GstAmsExposure exposure = get_exposure (self);
  guint strobe_off = get_strobe_register (self) & SMARTSENS_STROBE_OFF_BITS;
  guint scale = 1 << (SMARTSENS_BLC_TARGET_DEPTH - self->plan.depth);
  guint white = (1 << self->plan.depth) - 1;
  guint target =
      gst_ams_registers_get (self->registers, SMARTSENS_BLC_TARGET, 2) &
      SMARTSENS_BLC_TARGET_MASK;

  GST_RAW_SENSOR_SET (values, EXPOSURE_TIME, exposure_time, exposure.time_us);
  if (exposure.analogue_gain > 0)
    GST_RAW_SENSOR_SET (values, ANALOGUE_GAIN, analogue_gain,
        exposure.analogue_gain);
  if (exposure.digital_gain > 0)
    GST_RAW_SENSOR_SET (values, DIGITAL_GAIN, digital_gain,
        exposure.digital_gain);
  if (is_in_hdr (self))
    GST_RAW_SENSOR_SET (values, SHORT_EXPOSURE_TIME, short_exposure_time,
        gst_ams_line_timing_to_us (get_line (self),
            self->chip->get_short_ticks (self)));
  /* The datasheet gives no meaning to one of the two bits alone. */
  if (strobe_off == 0 || strobe_off == SMARTSENS_STROBE_OFF_BITS)
    GST_RAW_SENSOR_SET (values, STROBE, strobe, strobe_off == 0);
  gst_ams_smartsens_get_geometry (self, values);
  GST_RAW_SENSOR_SET (values, WHITE_LEVEL, white_level, white);

  /* Black was measured at 53 in HDR, and at the target of 37 without. */
  if (gst_ams_smartsens_corrects_black (self) &&
      (gst_ams_registers_get (self->registers, SMARTSENS_BLC_AUTO, 1) &
          SMARTSENS_BLC_AUTO_BIT) &&
      !is_in_hdr (self))
    GST_RAW_SENSOR_SET (values, BLACK_LEVEL, black_level,
        MIN ((target + scale / 2) / scale, white));
}

gboolean
gst_ams_smartsens_can_cycle (GstAmsSensor *sensor, const gchar *name,
    GError **error)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;

  if (g_str_equal (name, "context"))
    return gst_ams_smartsens_refuse (error,
        "context cannot cycle: the %s has no contexts.", self->chip->title);
  if (g_str_equal (name, setting_strobe.name) &&
      !group_has_room_for_strobe (self))
    return gst_ams_smartsens_refuse (error,
        "strobe cannot cycle in HDR, where the exposure fills the register "
        "group that would time it. Set hdr=false.");
  return TRUE;
}

/* The readout begins as the exposure ends (Mira030 datasheet, 8.2). */
void
gst_ams_smartsens_get_timing (GstAmsSensor *sensor, GstAmsFrameTiming *timing)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;
  guint lines =
      gst_ams_registers_get (self->registers, SMARTSENS_FRAME_LENGTH, 2);

  if (!self->plan.triggered)
    timing->period_us = gst_ams_line_timing_to_us (get_line (self),
        lines * GST_AMS_TICKS_PER_LINE);
}
