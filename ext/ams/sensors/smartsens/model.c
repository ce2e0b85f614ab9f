/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the Mira030 and the Mira130 do alike, after chapters 7 and 8 of the
 * Mira030's datasheet. */

#include "config.h"

#include "model.h"

#include <string.h>

#define GROUP_SIZE 10
#define MAX_LAUNCHED 64

/* The dark level without automatic correction, of 4096. Made up. */
#define RAW_PEDESTAL 256

typedef struct {
  GstAmsMiraModel model;
  const GstAmsModelChip *chip;
  guint id;
  gdouble clock;
  gboolean pin;
  gboolean triggered;
  GstAmsModelExposure exposing;

  gboolean packing;
  GstAmsModelWrite group[GROUP_SIZE];
  guint group_length;
  GstAmsModelWrite launched[MAX_LAUNCHED];
  guint n_launched;
  guint frames_to_wait;

  guint8 registers[0x10000];
} Model;

static gboolean
is_awake (Model *self)
{
  return self->registers[0x0100] & 1;
}

static gboolean
waits_for_triggers (Model *self)
{
  return (self->registers[0x3222] & 0x02) != 0;
}

/* Nothing comes out while either PLL is bypassed. */
static gboolean
can_send (Model *self)
{
  return is_awake (self) &&
      !((self->registers[0x36E9] | self->registers[0x36F9]) & 0x80);
}

static void
reset (Model *self)
{
  memset (self->registers, 0, sizeof (self->registers));
  for (const GstAmsModelWrite *w = self->chip->reset_values; w->address; w++)
    self->registers[w->address] = w->value;
  self->packing = self->triggered = FALSE;
  self->group_length = self->n_launched = 0;
}

static void
land_groups (Model *self)
{
  for (guint i = 0; i < self->n_launched; i++)
    self->registers[self->launched[i].address] = self->launched[i].value;
  self->n_launched = 0;
}

static void
launch_group (Model *self)
{
  guint16 delay = self->chip->group_delay_register;

  for (guint i = 0; i < self->group_length; i++) {
    guint slot = 0;

    while (slot < self->n_launched &&
        self->launched[slot].address != self->group[i].address)
      slot++;
    if (slot < MAX_LAUNCHED) {
      self->launched[slot] = self->group[i];
      self->n_launched = MAX (self->n_launched, slot + 1);
    }
  }
  self->group_length = 0;
  self->frames_to_wait = delay ? self->registers[delay] : 0;
}

static void
control_group (Model *self, guint8 command)
{
  if (command == 0x00) {
    self->packing = TRUE;
    self->group_length = 0;
  }
  if (command == self->chip->group_close)
    self->packing = FALSE;
  if (command == self->chip->group_launch && !self->packing)
    launch_group (self);
}

static void
begin_exposure (Model *self)
{
  self->exposing = self->chip->get_exposure (self->registers);
  self->exposing.strobe = (self->registers[0x3361] & 0xC0) == 0;
}

static void
set_awake (Model *self, gboolean awake)
{
  if (awake == is_awake (self))
    return;
  /* The frame under way ends, and the first exposure has none before it. */
  if (!awake)
    land_groups (self);
  self->registers[0x0100] = awake;
  begin_exposure (self);
  self->triggered = FALSE;
}

static guint8
model_read (GstAmsMiraModel *model, guint16 address)
{
  Model *self = (Model *) model;

  if (address == 0x3107)
    return self->id >> 8;
  if (address == 0x3108)
    return self->id & 0xFF;
  return self->registers[address];
}

static void
model_write (GstAmsMiraModel *model, guint16 address, guint8 value)
{
  Model *self = (Model *) model;

  if (address == 0x0103) {
    if (value & 1)
      reset (self);
  } else if (address == 0x0100) {
    set_awake (self, value & 1);
  } else if (address == self->chip->group_register) {
    control_group (self, value);
  } else if (!self->packing) {
    self->registers[address] = value;
  } else if (self->group_length < GROUP_SIZE) {
    self->group[self->group_length++] = (GstAmsModelWrite){ address, value };
  }
}

static void
model_trigger (GstAmsMiraModel *model, gboolean level, gdouble time)
{
  Model *self = (Model *) model;

  if (level && !self->pin && can_send (self) && waits_for_triggers (self))
    self->triggered = TRUE;
  self->pin = level;
}

static gboolean
model_is_free_running (GstAmsMiraModel *model)
{
  Model *self = (Model *) model;

  return can_send (self) && !waits_for_triggers (self);
}

void
gst_ams_smartsens_model_place_window (GstAmsMiraFrame *frame, gint x, gint y,
    gint width, gint height)
{
  gint spare_x = width - (gint) frame->width - frame->x;
  gint spare_y = height - (gint) frame->windows[0].height - frame->windows[0].y;

  frame->garbled |= spare_x < 0 || spare_y < 0;
  frame->x = x + (frame->hflip ? spare_x : frame->x);
  frame->windows[0].y = y + (frame->vflip ? spare_y : frame->windows[0].y);
}

/* Whatever the registers say, the emulator gets a frame that it can draw. */
static void
keep_drawable (Model *self, GstAmsMiraFrame *frame)
{
  const GstAmsPixelArray *array = &self->model.array;
  guint depth = frame->shot.depth;

  if (depth != 8 && depth != 10 && depth != 12) {
    frame->shot.depth = 10;
    frame->garbled = TRUE;
  }
  if (frame->width == 0 || frame->windows[0].height == 0 ||
      frame->width > 2 * array->width ||
      frame->windows[0].height > 2 * array->height) {
    frame->width = array->width;
    frame->windows[0].height = array->height;
    frame->garbled = TRUE;
  }
  if (frame->lanes != 1 && frame->lanes != 2 && frame->lanes != 4) {
    frame->lanes = 1;
    frame->garbled = TRUE;
  }
}

static gdouble
get_black (const guint8 *registers, guint depth)
{
  gboolean automatic = (registers[0x3900] & 0x01) && (registers[0x3902] & 0x40);
  guint level = automatic ? gst_ams_model_word (registers, 0x3907) & 0x1FFF
                          : RAW_PEDESTAL;

  return MIN (level, 4095) / (gdouble) (1 << (12 - depth));
}

static void
describe_frame (Model *self, const GstAmsModelExposure *exposure,
    GstAmsMiraFrame *frame)
{
  const guint8 *registers = self->registers;
  gdouble clock =
      self->clock > 0 ? self->clock : self->chip->get_clock (registers);
  gdouble line_time = MAX (gst_ams_model_word (registers, 0x320C), 1) / clock;
  gdouble lines = gst_ams_model_word (registers, 0x320E);

  frame->width = gst_ams_model_word (registers, 0x3208);
  frame->windows[0].height = gst_ams_model_word (registers, 0x320A);
  frame->x = gst_ams_model_word (registers, 0x3210);
  frame->windows[0].y = gst_ams_model_word (registers, 0x3212);
  frame->hflip = (registers[0x3221] & 0x06) == 0x06;
  frame->vflip = (registers[0x3221] & 0x60) == 0x60;
  frame->lanes = (registers[0x3018] >> 5) + 1;
  frame->shot.depth = registers[0x3031] & 0x0F;
  frame->private_data[0] = registers[0x4501] & 0x08;
  /* Each lane in use needs its pads powered. */
  frame->garbled = (registers[0x3019] & 0x0F & ((1 << frame->lanes) - 1)) != 0;
  self->chip->describe (registers, line_time, frame);
  keep_drawable (self, frame);

  frame->shot.exposure = exposure->lines * line_time;
  frame->shot.lamp_time_s = exposure->strobe ? frame->shot.exposure : 0;
  frame->shot.gain = exposure->gain;
  frame->shot.black = get_black (registers, frame->shot.depth);
  if (exposure->short_lines > 0 && exposure->short_lines < exposure->lines) {
    frame->shot.knee = exposure->knee;
    frame->shot.knee_slope = exposure->short_lines / exposure->lines;
  }

  /* An exposure that does not fit lengthens the frame. */
  if (waits_for_triggers (self))
    lines = exposure->lines + frame->windows[0].height;
  frame->period_s =
      MAX (lines, exposure->lines + self->chip->idle_lines) * line_time;
}

/* The frame that is read out now was exposed during the one before, so what is
 * sampled here shows in the next. */
static gboolean
model_begin_frame (GstAmsMiraModel *model, GstAmsMiraFrame *frame)
{
  Model *self = (Model *) model;
  GstAmsModelExposure exposed = self->exposing;

  if (!can_send (self) || (waits_for_triggers (self) && !self->triggered))
    return FALSE;
  self->triggered = FALSE;

  if (self->frames_to_wait > 0)
    self->frames_to_wait--;
  else
    land_groups (self);
  begin_exposure (self);
  describe_frame (self, &exposed, frame);
  return TRUE;
}

/* The datasheet gives the grey ramp no formula. This one spans each row. */
static gsize
model_process (const GstAmsMiraFrame *frame, guint16 *counts, guint width,
    guint height, guint8 embedded[GST_AMS_MIRA_MAX_EMBEDDED])
{
  if (!frame->private_data[0])
    return 0;
  for (guint x = 0; x < width; x++)
    counts[x] = (x << frame->shot.depth) / width;
  for (gsize y = 1; y < height; y++)
    memcpy (counts + y * width, counts, width * sizeof (*counts));
  return 0;
}

GstAmsMiraModel *
gst_ams_smartsens_model_new (const GstAmsModelChip *chip,
    GstAmsOptions *options)
{
  static const GstAmsMiraModelOps ops = {
    .read = model_read,
    .write = model_write,
    .trigger = model_trigger,
    .is_free_running = model_is_free_running,
    .begin_frame = model_begin_frame,
    .process = model_process,
  };
  Model *self = g_new0 (Model, 1);

  self->model = (GstAmsMiraModel){ &ops, chip->array };
  self->chip = chip;
  /* As a double it may be hexadecimal. */
  self->id = (guint) gst_ams_options_get_double (options, "chip-id", 0, 0xFFFF,
      chip->id);
  self->clock = gst_ams_options_get_double (options, "line-clock", 1e6, 1e9, 0);
  reset (self);
  return &self->model;
}
