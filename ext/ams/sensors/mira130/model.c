/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "sensors/smartsens/model.h"

/* Where the 1080x1280 array lies among the 1112x1304 pixels. */
#define FIRST_COLUMN 16
#define FIRST_ROW 12

#define BLACK_ROWS 36
#define MAX_LANE_RATE 1.25e9

/* 1080x1280, 10 bits, 2 lanes, 30 fps, with lines short enough for 120. */
/* clang-format off */
static const GstAmsModelWrite reset_values[] = {
  { 0x3018, 0x32 }, { 0x3019, 0x0C }, { 0x3031, 0x0A }, { 0x3037, 0x20 },
  { 0x3204, 0x04 }, { 0x3205, 0x57 }, { 0x3206, 0x05 }, { 0x3207, 0x17 },
  { 0x3208, 0x04 }, { 0x3209, 0x38 }, { 0x320A, 0x05 }, { 0x320C, 0x02 },
  { 0x320D, 0xEE }, { 0x320E, 0x15 }, { 0x320F, 0x18 }, { 0x3211, 0x10 },
  { 0x3213, 0x0C }, { 0x3220, 0x83 }, { 0x36E9, 0x23 }, { 0x36F9, 0x51 },
  { 0x36FA, 0xE5 }, { 0x3900, 0x11 }, { 0x3902, 0xC5 }, { 0x3908, 0x90 },
  { 0x3E01, 0x32 }, { 0x3E03, 0x0B }, { 0x3E07, 0x80 }, { 0x3E08, 0x03 },
  { 0x3E09, 0x20 }, { 0x4501, 0xC4 }, { 0x5000, 0x0E },
  { 0, 0 },
};
/* clang-format on */

static gdouble
get_clock (const guint8 *registers)
{
  switch (registers[0x36F9]) {
    case 0x50:
      return 63e6;
    case 0x51:
      return 121.5e6;
    default:
      return 108e6;
  }
}

static GstAmsModelExposure
get_exposure (const guint8 *registers)
{
  GstAmsModelExposure exposure = {
    .lines = (registers[0x3E00] & 0x0F) * 4096 +
        gst_ams_model_word (registers, 0x3E01) / 16.0,
    .gain = gst_ams_model_word (registers, 0x3E08) / 32.0,
  };

  /* The scale of the knee's voltage is made up. */
  exposure.knee =
      0.5 + registers[0x4416] / (registers[0x4417] ? -1024.0 : 1024);
  if (registers[0x3220] & 0x40)
    exposure.short_lines = gst_ams_model_word (registers, 0x3E31) / 16.0;
  /* Bit 5 of the coarse gain is a stage of 58/32. */
  if (registers[0x3E03] == 0x0B)
    exposure.gain = (registers[0x3E08] & 0x20 ? 58.0 / 32 : 1) *
        gst_ams_model_doublings (registers[0x3E08] & 0x1C) * registers[0x3E09] /
        32 * gst_ams_model_doublings (registers[0x3E06] & 0x0F) *
        (registers[0x3E07] & 0xFC) / 128;
  return exposure;
}

static void
describe (const guint8 *registers, gdouble line_time, GstAmsMiraFrame *frame)
{
  gint left = gst_ams_model_word (registers, 0x3200);
  gint top = gst_ams_model_word (registers, 0x3202);
  gint columns = (gint) gst_ams_model_word (registers, 0x3204) - left + 1;
  gint rows = (gint) gst_ams_model_word (registers, 0x3206) - top + 1;
  gint reads = registers[0x3222] & 0x30 ? 2 : 1;
  gboolean bins_columns = (registers[0x5000] & 0x40) != 0;

  frame->garbled |= frame->width * frame->shot.depth >
      MAX_LANE_RATE * line_time * frame->lanes;

  frame->binned = (registers[0x3220] & 0x04) != 0;
  if (frame->binned) {
    frame->x *= 2;
    frame->width *= 2;
    frame->windows[0].y *= 2;
    frame->windows[0].height *= 2;
  }
  gst_ams_smartsens_model_place_window (frame, left - FIRST_COLUMN,
      top - FIRST_ROW, columns, rows);

  frame->garbled |= frame->binned != bins_columns ||
      (gint) gst_ams_model_word (registers, 0x320E) <
          reads * (rows + BLACK_ROWS);
}

GstAmsMiraModel *
gst_ams_mira130_model_new (GstAmsOptions *options)
{
  static const GstAmsModelChip chip = {
    .id = 0x0132,
    .array = { 1080, 1280, .full_well = 9000, .read_noise = 8 },
    .reset_values = reset_values,
    .group_register = 0x3800,
    .group_close = 0x10,
    .group_launch = 0x60,
    .idle_lines = 8,
    .get_clock = get_clock,
    .get_exposure = get_exposure,
    .describe = describe,
  };

  return gst_ams_smartsens_model_new (&chip, options);
}
