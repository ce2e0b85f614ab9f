/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's sequencer: what the registers make of the next frame. */

#include "config.h"

#include "model-private.h"

#include <math.h>
#include <string.h>

#define GLOB_TIME (1928 / MIRA220_MODEL_CLOCK)
#define OPENING_LAG 2.015e-6
#define CLOSING_LAG 20.11e-6
#define CONVERSION_CYCLES 300 /* of one row */
#define PACKET_OVERHEAD 0.5e-6 /* seconds a row, around the pixels */

G_STATIC_ASSERT (sizeof (Mira220ModelStages) <=
    sizeof ((GstAmsMiraFrame){ 0 }.private_data));

/* The bits of CONTEXT_SW_SEL. */
enum {
  SWITCH_VBLANK = 0,
  SWITCH_VSTART = 1,
  SWITCH_VSIZE = 2,
  SWITCH_FRAMES = 4,
  SWITCH_ROW_LENGTH = 5,
  SWITCH_EXPOSURE = 6,
  SWITCH_COLUMNS = 7,
};

void
mira220_model_latch (Mira220Model *self)
{
  const guint8 *registers = self->registers;

  self->earlier_context = self->latch.context;
  self->latch = (Mira220ModelLatch){
    .context = registers[0x1100] & 1,
    .exposure_rows = { mira220_model_get16 (self, 0x100C),
        mira220_model_get16 (self, 0x1115) },
    .ramp_slope = { registers[0x400A], registers[0x401A] },
    .ramp_trim = registers[0x4009],
    .strobe = registers[0x10D7] & 1,
  };
}

/* A switch reaches exposure and readout in the same frame only if it is
 * dynamic, with the exposure on SOI and the readout on EOI. */
static guint
context_of (const Mira220Model *self, guint what)
{
  guint8 select = self->registers[0x1100];
  gboolean dynamic = select & 0x02;
  gboolean at_start = self->registers[0x1101] >> what & 1;

  if (what == SWITCH_EXPOSURE)
    return dynamic && !at_start ? self->earlier_context : self->latch.context;
  return dynamic && !at_start ? self->latch.context : select & 1u;
}

/* A register of table 22. */
static guint64
get_dual (const Mira220Model *self, guint what, guint16 a, guint16 b,
    guint bits)
{
  guint16 address = context_of (self, what) ? b : a;
  guint64 value = 0;

  for (guint i = 0; i * 8 < bits; i++)
    value |= (guint64) self->registers[address + i] << (i * 8);
  return value & ((G_GUINT64_CONSTANT (1) << bits) - 1);
}

gboolean
mira220_model_is_awake (const Mira220Model *self)
{
  const guint8 *registers = self->registers;

  return (registers[0x0043] & 0x0F) == 0x0C && !self->pll_fault &&
      registers[0x6006] & 1 && !(registers[0x5004] & 1) &&
      !(registers[0x6014] & 0x01) && !(registers[0x6015] & 0x05);
}

gboolean
mira220_model_is_free_running (GstAmsMiraModel *model)
{
  Mira220Model *self = (Mira220Model *) model;

  return self->running && mira220_model_is_awake (self);
}

/* Returns the number of rows. */
static guint
describe_window (const Mira220Model *self, GstAmsMiraFrame *frame)
{
  guint64 starts = get_dual (self, SWITCH_VSTART, 0x107D, 0x1105, 33);
  guint64 sizes = get_dual (self, SWITCH_VSIZE, 0x1087, 0x110A, 33);
  guint n_rows = 0;

  frame->x = 2 * get_dual (self, SWITCH_COLUMNS, 0x200A, 0x209A, 10);
  frame->width = 2 * get_dual (self, SWITCH_COLUMNS, 0x2008, 0x2098, 10);
  frame->hflip = get_dual (self, SWITCH_COLUMNS, 0x209C, 0x209D, 1);
  frame->vflip = self->registers[0x1095] & 1;
  for (guint i = 0; i < GST_AMS_MIRA_MAX_WINDOWS; i++) {
    frame->windows[i].y = starts >> (11 * i) & 0x7FF;
    frame->windows[i].height = sizes >> (11 * i) & 0x7FF;
    n_rows += frame->windows[i].height;
  }
  frame->garbled |= frame->x >= 800 || frame->x + frame->width <= 800 ||
      frame->width != mira220_model_get16 (self, 0x207D);
  return n_rows;
}

static void
describe_output (const Mira220Model *self, guint row_cycles,
    GstAmsMiraFrame *frame)
{
  const guint8 *registers = self->registers;
  guint code = registers[0x209E] & 0x07;
  guint depth = code == 0x6 ? 8 : code == 0x4 ? 10 : 12;
  guint data_type = code == 0x6 ? 0x1 : code == 0x4 ? 0x2 : 0x4;
  gdouble bits_a_row = self->lanes * self->lane_rate *
      (row_cycles / MIRA220_MODEL_CLOCK - PACKET_OVERHEAD);

  frame->shot.depth = depth;
  frame->lanes = self->lanes;
  frame->virtual_channel = registers[0x207C] & 0x03;
  frame->line_numbers = registers[0x6010] & 0x01;
  frame->statistics_only = (registers[0x2063] & 0x02) != 0;
  frame->garbled |= (registers[0x208D] & 0x07) != data_type ||
      registers[0x2063] & 0x01 || row_cycles < CONVERSION_CYCLES ||
      bits_a_row < frame->width * depth;
}

static void
describe_stages (const Mira220Model *self, GstAmsMiraFrame *frame)
{
  const guint8 *registers = self->registers;

  /* Table 38 turns each part off in one register and on in another. */
  guint off = (registers[0x4007] | registers[0x4007] >> 4 | ~registers[0x401C]);
  Mira220ModelStages stages = {
    .seed = self->frames_taken,
    .powered_columns = off & 0x1 ? 0
        : off & 0x2              ? 640
        : off & 0x4              ? 1280
                                 : 1600,
    .row_noise = !(registers[0x204B] & 0x03) || off & 0x8,
    .column_noise = !(registers[0x2048] & 0x01),
    .test_pattern = registers[0x2091],
    .correction = registers[0x24DC],
    .limit_low = registers[0x24DD] & 0x0F,
    .limit_high = registers[0x24DE] & 0x0F,
    .limit_high_mode = registers[0x24DF] & 0x01,
  };

  if (registers[0x205D] & 0x01 && registers[0x2063] & 0x04)
    stages.statistics_ratio = MAX (registers[0x205E], 1);
  memcpy (frame->private_data, &stages, sizeof (stages));
}

/* The seconds of an exposure for which ILLUM_TRIGGER is high. */
static gdouble
strobe_high_time (const Mira220Model *self, gdouble exposure, gdouble row_time)
{
  const guint8 *registers = self->registers;
  gboolean early = registers[0x10D4] & 1 && registers[0x1003] == 0x10;
  gdouble start =
      mira220_model_get16 (self, 0x10D2) * (early ? -row_time : row_time);
  gdouble width = mira220_model_get16 (self, 0x10D5) * row_time;
  gdouble end = start + (width > 0 ? width : exposure);
  gdouble active = fmax (fmin (end, exposure) - fmax (start, 0), 0);

  if (!self->latch.strobe)
    return registers[0x10D9] & 0x04 ? exposure : 0;
  return registers[0x10D8] & 0x02 ? active : exposure - active;
}

/* Times a frame in master mode, and returns the exposure that it allows. */
static gdouble
time_own_frame (Mira220Model *self, GstAmsMiraFrame *frame, gdouble exposure,
    guint n_rows, gdouble row_time)
{
  guint vblank = get_dual (self, SWITCH_VBLANK, 0x1012, 0x1103, 16);
  guint n_frames = get_dual (self, SWITCH_FRAMES, 0x10F2, 0x1111, 16);
  gboolean sequential = exposure + GLOB_TIME <= vblank * row_time;

  frame->period_s = (n_rows + vblank) * row_time;

  /* Equation 2 asks for 11 rows; the mainline Linux driver allows one less. */
  frame->garbled |= vblank < ceil (GLOB_TIME / row_time) + 10;
  if (!(self->registers[0x1002] & 0x04) && sequential &&
      self->frames_taken + 1 >= n_frames)
    self->running = FALSE;
  return CLAMP (frame->period_s - GLOB_TIME, 0, exposure);
}

gboolean
mira220_model_begin_frame (GstAmsMiraModel *model, GstAmsMiraFrame *frame)
{
  Mira220Model *self = (Mira220Model *) model;
  gboolean master = mira220_model_is_free_running (model);
  guint n_rows, row_cycles, context;
  gdouble row_time, exposure, high_time;

  if (!master && !self->frame_requested)
    return FALSE;
  if (!master)
    mira220_model_latch (self);
  self->frame_requested = FALSE;

  row_cycles = MAX (get_dual (self, SWITCH_ROW_LENGTH, 0x102B, 0x1113, 16), 1);
  row_time = row_cycles / MIRA220_MODEL_CLOCK;
  n_rows = describe_window (self, frame);
  describe_output (self, row_cycles, frame);
  describe_stages (self, frame);

  context = context_of (self, SWITCH_EXPOSURE);
  exposure = self->latch.exposure_rows[context] * row_time;
  if (master) {
    exposure = time_own_frame (self, frame, exposure, n_rows, row_time);
  } else {
    if (self->requested_exposure >= 0)
      exposure = self->requested_exposure;
    frame->period_s = exposure + GLOB_TIME + n_rows * row_time;
  }
  exposure += CLOSING_LAG - OPENING_LAG;
  high_time = strobe_high_time (self, exposure, row_time);
  frame->shot.exposure = exposure;
  frame->shot.lamp_time_s =
      self->lamp_is_active_low ? exposure - high_time : high_time;
  mira220_model_convert (self, context, &frame->shot);

  /* The next exposure may begin while this frame is sent. */
  mira220_model_latch (self);
  self->frames_taken++;
  return TRUE;
}
