/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's on-chip processing and other options. */

#include "config.h"

#include "driver-private.h"
#include "setting-keys.h"

#include <math.h>

/* The row noise target at which the dark level in the OTP is taken to hold. */
#define FACTORY_DARK_TARGET 100
#define MAX_BLACK_LEVEL 1023

/* The converters stop this far below full scale less the target. */
#define ADC_MARGIN 50

typedef struct {
  const GstAmsIntSetting *setting;
  guint16 address;
  guint8 mask;
  guint8 unit; /* what a setting of 1 writes */
} Field;

static const Field fields[] = {
  { &setting_drive_strength, MIRA220_DRIVE_STRENGTH, 0x03, 0x01 },
  { &setting_i2c_drive_strength, MIRA220_DRIVE_STRENGTH, 0x04, 0x04 },
  { &setting_cds, MIRA220_CDS_RNC, 0x01, 0x01 },
  { &setting_cds, MIRA220_CDS_IMG, 0x01, 0x01 },
  { &setting_row_noise_correction, MIRA220_RNC_EN, 0x03, 0x03 },
  { &setting_virtual_channel, MIRA220_VC_ID, 0x03, 0x01 },
  { &setting_test_pattern, MIRA220_TEST_PATTERN_CFG, 0x71, 0x01 },
  { &setting_defect_correction, MIRA220_DC_CFG, 0x03, 0x01 },
  { &setting_defect_replacement, MIRA220_DC_CFG, 0x30, 0x10 },
  { &setting_defect_limit_low, MIRA220_DC_LIMIT_LOW, 0x0F, 0x01 },
  { &setting_defect_limit_high, MIRA220_DC_LIMIT_HIGH, 0x0F, 0x01 },
  { &setting_defect_limit_high_mode, MIRA220_DC_LIMIT_HIGH_MODE, 0x01, 0x01 },
  { &setting_line_numbers, MIRA220_FRAME_MODE, 0x03, 0x03 },
  { &setting_clock_mode, MIRA220_CLK_MODE, 0x01, 0x01 },
};

static guint8
field_bits (Mira220 *self, const Field *field)
{
  gint value = mira220_setting (self, field->setting);

  if (value != MIRA220_AUTO)
    return value * field->unit;
  return mira220_baseline_get (&self->baseline, field->address) & field->mask;
}

guint
mira220_get_field (Mira220 *self, const GstAmsIntSetting *key)
{
  for (guint i = 0; i < G_N_ELEMENTS (fields); i++) {
    if (g_str_equal (fields[i].setting->name, key->name))
      return field_bits (self, &fields[i]);
  }
  g_return_val_if_reached (0);
}

void
mira220_write_fields (Mira220 *self, const gchar *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (fields); i++) {
    if (!name || g_str_equal (fields[i].setting->name, name)) {
      gst_ams_bus_modify (self->bus, fields[i].address, fields[i].mask,
          field_bits (self, &fields[i]));
    }
  }
}

/* How far this chip's black lies above the row noise target. */
static gint
dark_offset (Mira220 *self)
{
  return self->otp.dark_level
      ? (gint) self->otp.dark_level - FACTORY_DARK_TARGET
      : 0;
}

gboolean
mira220_check_black_level (Mira220 *self, guint depth, GError **error)
{
  gint level = mira220_setting (self, &setting_black_level);
  gint step = 1 << (12 - depth);
  gint min = (MAX (dark_offset (self), 0) + step - 1) / step;
  gint max = MAX_BLACK_LEVEL / step;

  if (level == MIRA220_AUTO)
    return TRUE;
  if (!mira220_get_field (self, &setting_row_noise_correction)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The Mira220 sets its black level through row noise correction, which "
        "is off. Set row-noise-correction=on, or black-level=-1.");
    return FALSE;
  }
  if (level < min || level > max) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "black-level=%d is out of this Mira220's reach at %u bits. Give %d to "
        "%d.",
        level, depth, min, max);
    return FALSE;
  }
  return TRUE;
}

void
mira220_write_black_level (Mira220 *self)
{
  GstAmsBus *bus = self->bus;
  gint level = mira220_setting (self, &setting_black_level);
  guint target = level == MIRA220_AUTO
      ? mira220_baseline_get16 (&self->baseline, MIRA220_RNC_DARK_TARGET)
      : (guint) ((level << (12 - self->depth)) - dark_offset (self));

  if (target != mira220_read (bus, MIRA220_RNC_DARK_TARGET, 2)) {
    guint limit = MAX (4095 - ADC_MARGIN - (gint) target, 0);

    mira220_write (bus, MIRA220_RNC_DARK_TARGET, 2, target);
    mira220_write (bus, MIRA220_ADC_LIMIT_1, 2, limit);
    mira220_write (bus, MIRA220_ADC_LIMIT_2, 2, limit);
  }
  mira220_read_levels (self);
}

void
mira220_read_levels (Mira220 *self)
{
  GstAmsBus *bus = self->bus;
  gint target = mira220_read (bus, MIRA220_RNC_DARK_TARGET, 2) & 0xFFF;
  gint limit = mira220_read (bus, MIRA220_ADC_LIMIT_1, 2) & 0xFFF;
  gboolean on_target = gst_ams_bus_read (bus, MIRA220_RNC_EN) &&
      gst_ams_bus_read (bus, MIRA220_CDS_IMG);

  self->black_level = on_target && self->otp.dark_level
      ? CLAMP (target + dark_offset (self), 0, 4095)
      : -1;
  /* Row noise correction adds its target to the converter's last count. */
  self->white_level = on_target && limit ? MIN (limit + target, 4095) : -1;
}

/* Always without BIT_ORDER: caps cannot describe reversed samples. */
static guint8
output_bits (Mira220 *self)
{
  guint8 only = MIRA220_OUTPUT_STATISTICS | MIRA220_OUTPUT_NO_PIXELS;

  switch (mira220_setting (self, &setting_statistics)) {
    case MIRA220_STATISTICS_OFF:
      return 0;
    case MIRA220_STATISTICS_ON:
      return MIRA220_OUTPUT_STATISTICS;
    case MIRA220_STATISTICS_ONLY:
      return only;
    default:
      return mira220_baseline_get (&self->baseline, MIRA220_OUTPUT) & only;
  }
}

gboolean
mira220_check_statistics (Mira220 *self, GstAmsWire wire, GError **error)
{
  if (wire != GST_AMS_WIRE_CSI2 &&
      output_bits (self) & MIRA220_OUTPUT_NO_PIXELS) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The Mira220 is set to send only statistics, but this stream carries "
        "only pixels. Take CSI-2 packets into csi2depay, or set "
        "statistics=off.");
    return FALSE;
  }
  return TRUE;
}

void
mira220_write_statistics (Mira220 *self)
{
  gint statistics = mira220_setting (self, &setting_statistics);
  guint ratio = mira220_setting (self, &setting_statistics_ratio);

  if (statistics == MIRA220_STATISTICS_ON && self->wire != GST_AMS_WIRE_CSI2) {
    gst_ams_host_warn (self->sensor.host,
        "The Mira220's statistics are lost, as this stream carries only "
        "pixels. Take CSI-2 packets into csi2depay, or use rawhistogram.");
  }
  if (ratio == 0)
    ratio = mira220_baseline_get (&self->baseline, MIRA220_HIST_USAGE_RATIO);
  gst_ams_bus_write (self->bus, MIRA220_HIST_USAGE_RATIO, ratio);
  gst_ams_bus_write (self->bus, MIRA220_HIST_EN,
      statistics == MIRA220_AUTO
          ? mira220_baseline_get (&self->baseline, MIRA220_HIST_EN)
          : statistics != MIRA220_STATISTICS_OFF);
  gst_ams_bus_write (self->bus, MIRA220_OUTPUT, output_bits (self));
}

gdouble
mira220_write_time (Mira220 *self, const GstAmsDoubleSetting *key,
    guint16 address)
{
  gdouble time_us = fabs (gst_ams_settings_get_double (self->settings, key));
  guint rows = mira220_baseline_get16 (&self->baseline, address);

  if (time_us > 0)
    rows = MAX (mira220_us_to_rows (&self->timing, time_us), 1);
  mira220_write (self->bus, address, 2, rows);
  return mira220_rows_to_us (&self->timing, rows);
}
