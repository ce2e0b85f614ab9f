/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "sensors/smartsens/model.h"

/* The array with a border of 8, and the rows that a frame needs for it. */
#define BORDER 8
#define ROWS_READ 520

/* 640x480, 10 bits, 2 lanes, 60 fps, with lines short enough for 180. */
/* clang-format off */
static const GstAmsModelWrite reset_values[] = {
  { 0x3018, 0x33 }, { 0x3019, 0xFC }, { 0x302B, 0x20 }, { 0x3031, 0x0A },
  { 0x3037, 0x20 }, { 0x3208, 0x02 }, { 0x3209, 0x80 }, { 0x320A, 0x01 },
  { 0x320B, 0xE0 }, { 0x320C, 0x02 }, { 0x320D, 0xEE }, { 0x320E, 0x06 },
  { 0x320F, 0x40 }, { 0x3211, 0x08 }, { 0x3213, 0x08 }, { 0x3221, 0x66 },
  { 0x3650, 0x02 }, { 0x3651, 0x05 }, { 0x3652, 0x44 }, { 0x3654, 0x04 },
  { 0x36EA, 0x3B }, { 0x36EB, 0x0E }, { 0x36EC, 0x1E }, { 0x36ED, 0x33 },
  { 0x36FA, 0x3A }, { 0x3900, 0x01 }, { 0x3902, 0x40 }, { 0x3908, 0x90 },
  { 0x3E01, 0x1E }, { 0x3E03, 0x0B }, { 0x3E07, 0x80 }, { 0x3E08, 0x03 },
  { 0x3E09, 0x10 }, { 0x4B00, 0x08 }, { 0x4B03, 0x10 }, { 0x4B05, 0x80 },
  { 0, 0 },
};
/* clang-format on */

static gdouble
get_clock (const guint8 *registers)
{
  return registers[0x36F9] == 0x62 ? 74.9518e6 : 72e6;
}

/* Datasheet 8.3. */
static GstAmsModelExposure
get_exposure (const guint8 *registers)
{
  GstAmsModelExposure exposure = {
    .lines = gst_ams_model_word (registers, 0x3E01) / 16.0,
    .gain = gst_ams_model_word (registers, 0x3E08) / 16.0,
  };

  if (registers[0x3E03] == 0x0B)
    exposure.gain = gst_ams_model_doublings (registers[0x3E08] & 0x1C) *
        registers[0x3E09] / 16 *
        gst_ams_model_doublings (registers[0x3E06] & 0x03) * registers[0x3E07] /
        128;
  return exposure;
}

/* Datasheet 7.4. */
static void
describe (const guint8 *registers, gdouble line_time, GstAmsMiraFrame *frame)
{
  frame->lvds = (registers[0x3022] & 0x08) != 0;
  if (frame->lvds) {
    frame->shot.depth = 8 + 2 * (registers[0x302B] >> 5 & 3);
    frame->lsb_first = !(registers[0x4B00] & 0x08);
    frame->dummy_words[0] = gst_ams_model_word (registers, 0x4B02) & 0x0FFF;
    frame->dummy_words[1] = gst_ams_model_word (registers, 0x4B04) & 0x0FFF;
  }
  gst_ams_smartsens_model_place_window (frame, -BORDER, -BORDER,
      640 + 2 * BORDER, 480 + 2 * BORDER);

  frame->garbled |= frame->lanes > 2 ||
      (!frame->lvds && (registers[0x4603] & 0x01)) ||
      8u + 2 * (registers[0x3037] >> 5 & 3) != frame->shot.depth ||
      gst_ams_model_word (registers, 0x320C) < frame->width ||
      gst_ams_model_word (registers, 0x320E) < ROWS_READ;
}

GstAmsMiraModel *
gst_ams_mira030_model_new (GstAmsOptions *options)
{
  static const GstAmsModelChip chip = {
    .id = 0x0031,
    .array = { 640, 480, .full_well = 7000, .read_noise = 11 },
    .reset_values = reset_values,
    .group_register = 0x3812,
    .group_close = 0x30,
    .group_launch = 0x30,
    .group_delay_register = 0x3802,
    .idle_lines = 6,
    .get_clock = get_clock,
    .get_exposure = get_exposure,
    .describe = describe,
  };

  return gst_ams_smartsens_model_new (&chip, options);
}
