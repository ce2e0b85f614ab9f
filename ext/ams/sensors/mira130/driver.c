/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is the Mira130's alone. None of it is in the part of the datasheet that
 * we have: docs/reference/mira030-mira130.md names its sources. */

#include "config.h"

#include "sensors/smartsens/driver.h"
#include "setting-keys.h"

#include <math.h>

enum {
  SYNC_PAD = 0x300A,
  SYNC_SOURCE = 0x3032,
  READ_AREA = 0x3200, /* first column and row, then the last */
  SYNC_LINE = 0x3217,
  READOUT = 0x3220,
  TRIGGER_TIMING = 0x3225,
  GROUP_HOLD = 0x3800,
  SHORT_EXPOSURE = 0x3E31,
  KNEE_SIZE = 0x4416,
  KNEE_IS_NEGATIVE = 0x4417,
  PIPELINE = 0x5000,
  PIPELINE_BYPASS = 0x5001,
  HDR_RATIO = 0x5400,
};

#define SYNC_PAD_OUTPUT_BIT 0x04
#define SYNC_PAD_OUTPUT 0x64
#define SYNC_PAD_INPUT 0x62
#define SYNC_SOURCE_ON 0xA0
#define SYNC_SOURCE_OFF 0x60
#define SYNC_LINES_BEFORE_END 6

#define READOUT_HDR_BIT 0x40
#define READOUT_BIN_ROWS_BIT 0x04
#define PIPELINE_BIN_COLUMNS_BIT 0x40
#define BYPASS_CALIBRATION_BIT 0x08
#define TRIGGER_READS_KNEE_BITS 0x30

#define LAST_COLUMN 0x457
#define LAST_ROW 0x517

/* As in D-Robotics' HDR table. */
#define DEFAULT_HDR_RATIO 32

static const GstAmsRegisterValue binning_values[] = {
  { 0x3215, 0x22 },
  { 0x3230, 0x04 },
  { 0x3231, 0x0A },
  { 0x334F, 0xBE },
  { 0x5900, 0xF5 },
  { 0x5901, 0x14 },
};

static const GstAmsRegisterValue trigger_values[] = {
  { 0x3223, 0x48 },
  { 0x3226, 0x08 },
  { 0x3227, 0x08 },
  { 0x322B, 0x0B },
};

static gboolean
has_initial_bit (GstAmsSmartsens *self, guint16 address, guint8 mask)
{
  return (gst_ams_registers_get_initial (self->registers, address, 1) & mask) !=
      0;
}

static guint
mira130_get_binning (GstAmsSmartsens *self, gboolean initial)
{
  guint asked =
      initial ? 0 : gst_ams_settings_get_int (self->settings, &setting_binning);

  if (asked > 0)
    return asked;
  return has_initial_bit (self, READOUT, READOUT_BIN_ROWS_BIT) ? 2 : 1;
}

static gboolean
wants_hdr (GstAmsSmartsens *self)
{
  return gst_ams_smartsens_get_switch (self, &setting_hdr, READOUT,
      READOUT_HDR_BIT, READOUT_HDR_BIT);
}

static gboolean
is_in_hdr (GstAmsSmartsens *self)
{
  return (gst_ams_registers_get (self->registers, READOUT, 1) &
             READOUT_HDR_BIT) != 0;
}

static gboolean
asks_about_calibration (GstAmsSmartsens *self)
{
  return wants_hdr (self) &&
      gst_ams_settings_is_set (self->settings, &setting_hdr_calibration);
}

static gboolean
reads_knee (GstAmsSmartsens *self)
{
  if (asks_about_calibration (self))
    return gst_ams_settings_get_int (self->settings, &setting_hdr_calibration);
  return has_initial_bit (self, SMARTSENS_TRIGGER, TRIGGER_READS_KNEE_BITS);
}

static gboolean
mira130_plan (GstAmsSmartsens *self, GstAmsSmartsensPlan *plan,
    GstAmsMode *mode, GError **error)
{
  if (plan->binning < mira130_get_binning (self, TRUE))
    return gst_ams_smartsens_refuse (error,
        "The upload turns binning on, and the values that undo it are not "
        "known. Leave binning unset, or use an upload for the full size.");
  if (plan->triggered &&
      gst_ams_settings_get_int (self->settings, &setting_frame_sync))
    return gst_ams_smartsens_refuse (error,
        "frame-sync and the trigger need the same pin, FSYNC. Turn one off.");

  /* HDR calibration reads every row twice. */
  if (reads_knee (self))
    plan->min_frame_length_lines *= 2;
  return TRUE;
}

static void
write_readout (GstAmsSmartsens *self)
{
  GstAmsRegisters *registers = self->registers;
  gboolean binned = self->plan.binning == 2;

  /* An upload may read out less than the whole array. */
  if (self->plan.window_as_uploaded) {
    gst_ams_registers_restore (registers, READ_AREA, 8);
  } else {
    gst_ams_registers_set (registers, READ_AREA, 4, 0);
    gst_ams_registers_set (registers, READ_AREA + 4, 2, LAST_COLUMN);
    gst_ams_registers_set (registers, READ_AREA + 6, 2, LAST_ROW);
  }

  gst_ams_registers_modify (registers, READOUT,
      READOUT_HDR_BIT | READOUT_BIN_ROWS_BIT,
      (wants_hdr (self) ? READOUT_HDR_BIT : 0) |
          (binned ? READOUT_BIN_ROWS_BIT : 0));
  gst_ams_registers_modify (registers, PIPELINE, PIPELINE_BIN_COLUMNS_BIT,
      binned ? PIPELINE_BIN_COLUMNS_BIT : 0);
  gst_ams_registers_apply (registers, binning_values,
      G_N_ELEMENTS (binning_values),
      self->plan.binning != mira130_get_binning (self, TRUE));
}

/* As hdrc.py and hdr_voltage.py of the vendor's Jetson kit. */
static void
write_hdr (GstAmsSmartsens *self)
{
  GstAmsRegisters *registers = self->registers;
  guint8 read_bits =
      gst_ams_registers_get_initial (registers, SMARTSENS_TRIGGER, 1);

  if (asks_about_calibration (self)) {
    read_bits = reads_knee (self) ? TRIGGER_READS_KNEE_BITS : 0;
    gst_ams_registers_modify (registers, PIPELINE_BYPASS,
        BYPASS_CALIBRATION_BIT, read_bits ? 0 : BYPASS_CALIBRATION_BIT);
  } else {
    gst_ams_registers_restore (registers, PIPELINE_BYPASS, 1);
  }
  gst_ams_registers_modify (registers, SMARTSENS_TRIGGER,
      TRIGGER_READS_KNEE_BITS, read_bits);

  if (wants_hdr (self) &&
      gst_ams_settings_is_set (self->settings, &setting_hdr_knee)) {
    gint steps = gst_ams_settings_get_int (self->settings, &setting_hdr_knee);

    gst_ams_registers_set (registers, KNEE_SIZE, 1, ABS (steps));
    gst_ams_registers_set (registers, KNEE_IS_NEGATIVE, 1, steps < 0);
  } else {
    gst_ams_registers_restore (registers, KNEE_SIZE, 2);
  }
}

/* The vendor's uploads make FSYNC an output, against any trigger on its wire.
 */
static guint8
rest_sync_pin (guint16 address, guint8 value)
{
  if (address == SYNC_PAD && (value & SYNC_PAD_OUTPUT_BIT))
    return SYNC_PAD_INPUT;
  return address == SYNC_SOURCE && value == SYNC_SOURCE_ON ? SYNC_SOURCE_OFF
                                                           : value;
}

static void
write_frame_sync (GstAmsSmartsens *self)
{
  GstAmsRegisters *registers = self->registers;

  gst_ams_registers_restore (registers, SYNC_LINE, 2);
  if (gst_ams_smartsens_get_switch (self, &setting_frame_sync, SYNC_PAD,
          SYNC_PAD_OUTPUT_BIT, SYNC_PAD_OUTPUT_BIT)) {
    gst_ams_registers_set (registers, SYNC_PAD, 1, SYNC_PAD_OUTPUT);
    gst_ams_registers_set (registers, SYNC_SOURCE, 1, SYNC_SOURCE_ON);
    gst_ams_registers_set (registers, SYNC_LINE, 2,
        self->plan.frame_length_lines - SYNC_LINES_BEFORE_END);
  } else {
    gst_ams_registers_set (registers, SYNC_SOURCE, 1, SYNC_SOURCE_OFF);
  }
}

/* FSYNC is the trigger's input or the frame sync's output. It is at rest when
 * this begins. */
static void
write_sync_pin (GstAmsSmartsens *self)
{
  GstAmsRegisters *registers = self->registers;
  gboolean adds_trigger = self->plan.triggered &&
      !has_initial_bit (self, SMARTSENS_TRIGGER, SMARTSENS_TRIGGER_BIT);

  gst_ams_registers_apply (registers, trigger_values,
      G_N_ELEMENTS (trigger_values), adds_trigger);
  /* In HDR the linear mode's value spoils the bottom of the picture. */
  gst_ams_registers_apply (registers,
      &(GstAmsRegisterValue){ TRIGGER_TIMING, is_in_hdr (self) ? 0x00 : 0x04 },
      1, adds_trigger);

  if (adds_trigger) {
    gst_ams_registers_set (registers, SYNC_PAD, 1, SYNC_PAD_INPUT);
    gst_ams_registers_set (registers, SYNC_SOURCE, 1, SYNC_SOURCE_OFF);
    gst_ams_registers_set (registers, SYNC_LINE, 2, 0);
  } else if (self->plan.triggered) {
    gst_ams_registers_restore (registers, SYNC_LINE, 2);
  } else {
    write_frame_sync (self);
  }
}

static void
mira130_configure (GstAmsSmartsens *self)
{
  write_readout (self);
  write_hdr (self);
  write_sync_pin (self);
}

static guint
choose_short_ticks (GstAmsSmartsens *self, guint ticks)
{
  gdouble asked = gst_ams_settings_get_double (self->settings,
      &setting_short_exposure_time);
  guint max = MIN (ticks - 1, G_MAXUINT16);
  guint chosen = ticks / DEFAULT_HDR_RATIO;

  if (asked > 0)
    chosen = gst_ams_line_timing_to_ticks (self->plan.line, asked, max);
  else if (gst_ams_registers_was_uploaded (self->registers, SHORT_EXPOSURE + 1))
    chosen = gst_ams_registers_get_initial (self->registers, SHORT_EXPOSURE, 2);
  return MIN (MAX (chosen, 1), max);
}

static void
mira130_follow_exposure (GstAmsSmartsens *self, guint ticks,
    gdouble analogue_gain)
{
  guint short_ticks;

  if (!is_in_hdr (self))
    return;
  short_ticks = choose_short_ticks (self, ticks);
  gst_ams_registers_set (self->registers, SHORT_EXPOSURE, 2, short_ticks);
  gst_ams_registers_set (self->registers, HDR_RATIO, 1,
      lround (255.0 * (ticks - short_ticks) / ticks));
}

static guint
mira130_get_short_ticks (GstAmsSmartsens *self)
{
  guint ticks = gst_ams_registers_get (self->registers, SHORT_EXPOSURE, 2);

  return is_in_hdr (self) ? MAX (ticks, 1) : 0;
}

static void
mira130_get_read_area (GstAmsSmartsens *self, GstAmsSmartsensArea *area)
{
  GstAmsRegisters *registers = self->registers;

  area->x = gst_ams_registers_get (registers, READ_AREA, 2);
  area->y = gst_ams_registers_get (registers, READ_AREA + 2, 2);
  area->width =
      (gint) gst_ams_registers_get (registers, READ_AREA + 4, 2) + 1 - area->x;
  area->height =
      (gint) gst_ams_registers_get (registers, READ_AREA + 6, 2) + 1 - area->y;
}

static const GstAmsKnownClock clocks[] = {
  { 0x2425, 108000000 }, /* the vendor's Jetson kit, and Rockchip's */
  { 0x2437, 108000000 }, /* D-Robotics' HDR table */
  { 0x502B, 63000000 }, /* the vendor's Raspberry Pi driver */
  { 0x51E5, 121500000 }, /* Espressif's */
  { 0, 0 },
};

static const GstAmsRegisterRange managed[] = {
  { SYNC_PAD, 1 },
  { SYNC_SOURCE, 1 },
  { READ_AREA, 8 },
  { 0x3215, 1 },
  { SYNC_LINE, 2 },
  { READOUT, 1 },
  { 0x3223, 1 },
  { TRIGGER_TIMING, 3 },
  { 0x322B, 1 },
  { 0x3230, 2 },
  { 0x334F, 1 },
  { SMARTSENS_EXPOSURE_TOP, 1 },
  { SHORT_EXPOSURE, 2 },
  { KNEE_SIZE, 2 },
  { PIPELINE, 2 },
  { HDR_RATIO, 1 },
  { 0x5900, 2 },
  { 0, 0 },
};

static const GstAmsForeignRegisters foreign[] = {
  { "Mira220", 0x1000, 0x11FF },
  { "Mira016 or Mira050", 0xE000, 0xE000 },
  { "Mira030", 0x3D08, 0x3D08 },
  { NULL },
};

const GstAmsSmartsensChip gst_ams_mira130_chip = {
  .title = "Mira130",
  .id = GST_AMS_MIRA130_ID,
  .array = { 1080, 1280 },
  .border = { 16, 12 },
  .max_lanes = 4,
  .max_fps = 120,
  .min_frame_length_lines = 1350,
  .exposure_bits = 20,
  .exposure_margin_lines = 8,
  .analogue_gains = &gst_ams_mira130_analogue_gains,
  .digital_gains = &gst_ams_mira130_digital_gains,
  .clocks = clocks,
  .layout = { { GROUP_HOLD, .open = 0x00, .close = 0x10, .launch = 0x60 },
      managed, rest_sync_pin },
  .upload_url = "https://github.com/kstr0/ams_jetcis_software/raw/"
                "01fd7ebc7dbf0af2e263c17e345e821998969d00/ams_jetcis/sensors/"
                "mira130/config_files/fullres.py",
  .foreign = foreign,
  .plan = mira130_plan,
  .configure = mira130_configure,
  .follow_exposure = mira130_follow_exposure,
  .get_binning = mira130_get_binning,
  .get_short_ticks = mira130_get_short_ticks,
  .get_read_area = mira130_get_read_area,
};

GstAmsSensor *
gst_ams_mira130_open (GstAmsHost *host, GstAmsBus *bus, GError **error)
{
  return gst_ams_smartsens_open (&gst_ams_mira130_chip, host, bus, error);
}
