/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's register bank, commands and trigger pins. */

#include "config.h"

#include "model-private.h"

#define READS_UNTIL_LOCK 2

/* Those of table 39 that matter here and are not zero. The PLL's are the
 * 1.5 Gbit/s column of table 26, and the ramp's stand for a gain of 1. The
 * converter's limit is that of the vendor's upload. */
/* clang-format off */
static const guint16 reset_values[][2] = {
  { 0x0043, 0x0C }, { 0x1001, 0xD0 }, { 0x1003, 0x01 }, { 0x100C, 0xBC },
  { 0x100D, 0x02 }, { 0x1012, 0x06 }, { 0x102B, 0x30 }, { 0x102C, 0x01 },
  { 0x1087, 0x78 }, { 0x1088, 0x05 }, { 0x10D7, 0x01 }, { 0x10D8, 0x02 },
  { 0x10F2, 0x04 }, { 0x1101, 0x40 }, { 0x1103, 0x06 }, { 0x1105, 0x10 },
  { 0x1107, 0x02 }, { 0x1108, 0x30 }, { 0x110A, 0x0A }, { 0x110B, 0xC0 },
  { 0x110D, 0x0E }, { 0x1111, 0x04 }, { 0x1113, 0x30 }, { 0x1114, 0x01 },
  { 0x1115, 0x0A }, { 0x2008, 0x20 }, { 0x2009, 0x03 }, { 0x2045, 0x01 },
  { 0x2048, 0x01 }, { 0x204B, 0x03 }, { 0x205B, 0x20 }, { 0x205D, 0x01 },
  { 0x205E, 0x01 }, { 0x2063, 0x04 }, { 0x2066, 0x6C }, { 0x2067, 0x07 },
  { 0x207D, 0x40 }, { 0x207E, 0x06 }, { 0x208D, 0x04 }, { 0x2098, 0x20 },
  { 0x2099, 0x03 }, { 0x209A, 0x40 }, { 0x209E, 0x02 }, { 0x24DC, 0x01 },
  { 0x4006, 0x0F }, { 0x400A, 0x08 }, { 0x401A, 0x08 }, { 0x401C, 0x5F },
  { 0x5015, 0x01 }, { 0x5086, 0x02 }, { 0x5087, 0x4E }, { 0x6017, 0x3C },
  { 0x3215, 0x69 }, { 0x3216, 0x0F }, { 0x322B, 0x69 }, { 0x322C, 0x0F },
};
/* clang-format on */

/* The sequencer's 16-bit values, which change when the high byte is written. */
static const guint16 pairs[] = { 0x100C, 0x1012, 0x102B, 0x10F2, 0x1103, 0x1111,
  0x1113, 0x1115 };

G_STATIC_ASSERT (
    G_N_ELEMENTS (pairs) == sizeof ((Mira220Model){ 0 }.low_bytes));

/* The columns of table 26 all follow this. */
static void
start_phy (Mira220Model *self)
{
  guint predivider = MAX (self->registers[0x5086], 1);
  guint halvings = (self->registers[0x5090] & 0x0F) / 2;

  self->lane_rate = MIRA220_MODEL_CLOCK / predivider *
      mira220_model_get16 (self, 0x5087) / (1 << halvings);
}

static guint8
read_pll_status (Mira220Model *self)
{
  if (self->pll_fault)
    return self->pll_fault & 0x03;
  if (self->registers[0x0043] & 0x01)
    return 0;
  if (self->reads_until_lock == 0)
    return 1;
  self->reads_until_lock--;
  return 0;
}

static guint8
model_read (GstAmsMiraModel *model, guint16 address)
{
  Mira220Model *self = (Mira220Model *) model;

  if (self->other_id) {
    return address == 0x3107 ? self->other_id >> 8
        : address == 0x3108  ? self->other_id & 0xFF
                             : 0;
  }
  return address == 0x50DC ? read_pll_status (self) : self->registers[address];
}

static void
halt (Mira220Model *self)
{
  self->running = self->exposing = self->frame_requested = FALSE;
}

static void
end_exposure (Mira220Model *self, gdouble time)
{
  if (!self->exposing)
    return;
  self->exposing = FALSE;
  self->frame_requested = TRUE;
  self->requested_exposure = CLAMP (time - self->exposure_start, 0, 60);
}

static void
on_req_exp (Mira220Model *self, gboolean level, gdouble time)
{
  guint8 control = self->registers[0x1001];

  if (self->registers[0x1003] != 0x08 || !mira220_model_is_awake (self))
    return;
  if (level && control & 0x01) {
    self->frame_requested = TRUE;
    self->requested_exposure = -1;
  } else if (level) {
    self->exposing = TRUE;
    self->exposure_start = time;
  } else if (!(control & 0x40)) {
    end_exposure (self, time);
  }
}

static void
on_req_frame (Mira220Model *self, gdouble time)
{
  if (self->registers[0x1001] & 0x40)
    end_exposure (self, time);
}

/* The board has one trigger wire: to REQ_EXP, and inverted to REQ_FRAME. */
static void
model_trigger (GstAmsMiraModel *model, gboolean level, gdouble time)
{
  Mira220Model *self = (Mira220Model *) model;

  if (self->req_exp_pin == !!level)
    return;
  self->req_exp_pin = !!level;
  on_req_exp (self, level, time);
  if (!level && self->req_frame_wired)
    on_req_frame (self, time);
}

static gdouble
now (void)
{
  return (gdouble) g_get_monotonic_time () / G_USEC_PER_SEC;
}

/* Returns whether the register is one that keeps nothing. */
static gboolean
run_command (Mira220Model *self, guint16 address, guint8 value)
{
  switch (address) {
    case 0x0040:
      if (value & 1) {
        halt (self);
        self->reads_until_lock = READS_UNTIL_LOCK;
      }
      return TRUE;
    case 0x0042:
      if (value & 1)
        on_req_frame (self, now ());
      return TRUE;
    case 0x0080:
      mira220_model_command_otp (self, value);
      return TRUE;
    case 0x10F0:
      if (value & 1 && self->registers[0x1003] == 0x10 && !self->running) {
        self->running = TRUE;
        self->frames_taken = 0;
        mira220_model_latch (self);
        self->earlier_context = self->latch.context;
      }
      return TRUE;
    default:
      return address >= 0x0081 && address <= 0x0085;
  }
}

static void
follow_change (Mira220Model *self, guint16 address, guint8 old, guint8 value)
{
  guint8 changed = old ^ value;

  if (address == 0x0041 && changed & 1)
    on_req_exp (self, value & 1, now ());
  else if (address == 0x0043 && value & 0x03)
    halt (self);
  else if (address == 0x0043 && old & 0x01)
    self->reads_until_lock = READS_UNTIL_LOCK;
  else if (address == 0x5004 && changed & old & 1)
    start_phy (self);
  else if (address == 0x6006 && changed & value & 1)
    self->lanes = (self->registers[0x6012] & 1) + 1;

  if (address == 0x1003 && changed)
    halt (self);
}

static void
model_write (GstAmsMiraModel *model, guint16 address, guint8 value)
{
  Mira220Model *self = (Mira220Model *) model;
  guint8 old = self->registers[address];

  if (self->other_id || run_command (self, address, value))
    return;
  for (guint i = 0; i < G_N_ELEMENTS (pairs); i++) {
    if (address == pairs[i]) {
      self->low_bytes[i] = value;
      return;
    }
    if (address == pairs[i] + 1)
      self->registers[pairs[i]] = self->low_bytes[i];
  }
  self->registers[address] = value;
  follow_change (self, address, old, value);
}

static const GstAmsMiraModelOps model_ops = {
  .read = model_read,
  .write = model_write,
  .trigger = model_trigger,
  .is_free_running = mira220_model_is_free_running,
  .begin_frame = mira220_model_begin_frame,
  .process = mira220_model_process,
};

GstAmsMiraModel *
gst_ams_mira220_model_new (GstAmsOptions *options)
{
  static const guint other_ids[] = { 0, 0x0031, 0x0132, 0xBEEF };
  static const guint pll_faults[] = { 0, 0x80, 0x82 };
  Mira220Model *self = g_new0 (Mira220Model, 1);

  self->model.ops = &model_ops;
  self->model.array = (GstAmsPixelArray){ .width = 1600,
    .height = 1400,
    .full_well = 10800,
    .read_noise = 7 };
  self->other_id = other_ids[gst_ams_options_get_choice (options, "chip",
      "mira220|mira030|mira130|other")];
  self->pll_fault = pll_faults[gst_ams_options_get_choice (options, "pll",
      "locks|unlocked|no-clock")];
  self->req_frame_wired =
      gst_ams_options_get_choice (options, "req-frame", "inverted|low") == 0;
  self->lamp_is_active_low = gst_ams_options_get_choice (options,
      "illuminator-polarity", "active-high|active-low");
  mira220_model_manufacture (self, options);

  for (guint i = 0; i < G_N_ELEMENTS (reset_values); i++)
    self->registers[reset_values[i][0]] = reset_values[i][1];
  for (guint i = 0; i < G_N_ELEMENTS (pairs); i++)
    self->low_bytes[i] = self->registers[pairs[i]];
  self->reads_until_lock = READS_UNTIL_LOCK;
  start_phy (self);
  return &self->model;
}
