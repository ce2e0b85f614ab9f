/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Registers as kernel drivers write them, and the later Mira220 drivers. */

#include "sensor-drivers.h"

void
driver_add_standard_controls (TestBoard *board, gint64 pixel_rate,
    guint line_length, guint min_vblank, guint max_vblank)
{
  TestSize size = board->driver->sizes[0];
  guint hblank = line_length - size.width;

  control_add (board,
      (TestControl){ V4L2_CID_PIXEL_RATE, NULL, pixel_rate, pixel_rate,
          pixel_rate, V4L2_CTRL_FLAG_READ_ONLY });
  control_add (board,
      (TestControl){ V4L2_CID_VBLANK, NULL, min_vblank, max_vblank,
          min_vblank });
  control_add (board,
      (TestControl){ V4L2_CID_HBLANK, NULL, hblank, hblank, hblank });
  control_add (board,
      (TestControl){ V4L2_CID_EXPOSURE, NULL, 1, size.height + min_vblank - 6,
          100 });
  control_add (board, (TestControl){ V4L2_CID_TEST_PATTERN, NULL, 0, 1, 0 });
}

void
driver_add_flips (TestBoard *board)
{
  for (guint32 id = V4L2_CID_HFLIP; id <= V4L2_CID_VFLIP; id++)
    control_add (board,
        (TestControl){ id, NULL, 0, 1, 0, V4L2_CTRL_FLAG_MODIFY_LAYOUT });
}

gint
chip_write_low_first (TestBoard *board, guint16 address, guint value)
{
  chip_write (board, address, value & 0xFF);
  return chip_write (board, address + 1, value >> 8);
}

static gint
write_high_first (TestBoard *board, guint16 address, guint value)
{
  chip_write (board, address, value >> 8);
  return chip_write (board, address + 1, value & 0xFF);
}

gint
mira220_upload (TestBoard *board)
{
  struct v4l2_mbus_framefmt mode = sensor_get_format (board);
  guint depth = format_from_code (mode.code)->depth;

  chip_write (board, 0x1003, 0x02);
  chip_write (board, 0x6006, 0);
  chip_write (board, 0x6012, 1);
  chip_write (board, 0x6006, 1);
  chip_write (board, 0x24DC, 0);
  chip_write (board, 0x205D, 0);
  chip_write (board, 0x10D7, 1);
  chip_write_low_first (board, 0x102B, 304);
  chip_write_low_first (board, 0x1012, 20);
  chip_write_low_first (board, 0x107D, (1400 - mode.height) / 2);
  chip_write_low_first (board, 0x1087, mode.height);
  chip_write_low_first (board, 0x200A, (1600 - mode.width) / 4);
  chip_write_low_first (board, 0x2008, mode.width / 2);
  chip_write_low_first (board, 0x207D, mode.width);
  chip_write (board, 0x209E, depth == 12 ? 2 : depth == 10 ? 4 : 6);
  return chip_write (board, 0x208D, depth == 12 ? 4 : depth == 10 ? 2 : 1);
}

gint
mira220_run (TestBoard *board, gboolean run)
{
  chip_write (board, 0x1003, run ? 0x10 : 0x02);
  chip_write (board, 0x1002, 0x04);
  return chip_write (board, 0x10F0, run);
}

gint
mira220_apply (TestBoard *board, guint32 id, gint64 value)
{
  switch (id) {
    case V4L2_CID_EXPOSURE:
      return chip_write_low_first (board, 0x100C, value);
    case V4L2_CID_VBLANK:
      return chip_write_low_first (board, 0x1012, value);
    case V4L2_CID_HFLIP:
      return chip_write (board, 0x209C, value);
    case V4L2_CID_VFLIP:
      return chip_write (board, 0x1095, value);
    case V4L2_CID_TEST_PATTERN:
      return chip_write (board, 0x2091, value);
    default:
      return 0;
  }
}

gint
smartsens_upload (TestBoard *board, guint line_length, guint lanes)
{
  struct v4l2_mbus_framefmt mode = sensor_get_format (board);
  guint depth = format_from_code (mode.code)->depth;

  chip_write (board, 0x0103, 1);
  chip_write (board, 0x0100, 0);
  chip_write (board, 0x3018, (lanes - 1) << 5 | 0x12);
  chip_write (board, 0x3019, lanes == 1 ? 0x0E : 0x0C);
  chip_write (board, 0x3031, depth);
  chip_write (board, 0x3037, depth == 8 ? 0x00 : 0x20);
  chip_write (board, 0x3221, 0);
  chip_write (board, 0x3E03, 0x0B);
  return write_high_first (board, 0x320C, line_length);
}

gint
smartsens_apply (TestBoard *board, guint32 id, gint64 value)
{
  switch (id) {
    case V4L2_CID_EXPOSURE:
      return write_high_first (board, 0x3E01, value << 4 & 0xFFFF);
    case V4L2_CID_VBLANK:
      return write_high_first (board, 0x320E,
          value + sensor_get_format (board).height);
    case V4L2_CID_TEST_PATTERN:
      return chip_write (board, 0x4501, value ? 0xCC : 0xC4);
    default:
      return 0;
  }
}

static void
new_probe (TestBoard *board)
{
  driver_add_standard_controls (board, 384000000, 3040,
      board->driver->min_vblank,
      board->driver == &test_mainline_mira220 ? 65535 : 50000);
  driver_add_flips (board);
}

static void
new_mode_changed (TestBoard *board)
{
  control_set (board, V4L2_CID_VBLANK, board->driver->min_vblank);
}

static gint
new_set_control (TestBoard *board, guint32 id, gint64 *value)
{
  if (id == V4L2_CID_VBLANK)
    control_set_range (board, V4L2_CID_EXPOSURE, 1, 1400 + *value - 6);
  return board->sensor_streaming ? mira220_apply (board, id, *value) : 0;
}

static gint
new_set_stream (TestBoard *board, gboolean on)
{
  chip_set_power (board, on || board->driver->stays_powered);
  if (!on)
    return mira220_run (board, FALSE);
  mira220_upload (board);
  controls_apply_all (board);
  return mira220_run (board, TRUE);
}

#define NEW_MIRA220 \
  MIRA220, .driver_address = 0x54, .sizes = { { 1600, 1400 } }, \
           .probe = new_probe, .mode_changed = new_mode_changed, \
           .set_control = new_set_control, .set_stream = new_set_stream

const TestDriver test_mainline_mira220 = { NEW_MIRA220,
  .entity = "mira220 10-0054", .min_vblank = 18,
  .codes = { MEDIA_BUS_FMT_Y12_1X12, MEDIA_BUS_FMT_Y10_1X10,
      MEDIA_BUS_FMT_Y8_1X8 } };
const TestDriver test_pi_os_mira220 = { NEW_MIRA220,
  .entity = "mira220 10-0054", .min_vblank = 20, .codes = GRBG_CODES,
  .order_follows_flips = TRUE };
const TestDriver test_sync_mira220 = { NEW_MIRA220,
  .entity = "mira220-sync 10-0054", .min_vblank = 20, .codes = GRBG_CODES,
  .order_follows_flips = TRUE, .stays_powered = TRUE };

static void
bare_probe (TestBoard *board)
{
  chip_set_power (board, TRUE);
}

static void
running_probe (TestBoard *board)
{
  chip_set_power (board, TRUE);
  mira220_upload (board);
  mira220_run (board, TRUE);
}

const TestDriver test_bare_mira030 = { MIRA030, .chip_address = 0x32,
  .probe = bare_probe };
const TestDriver test_running_mira220 = { MIRA220, .sizes = { { 640, 480 } },
  .codes = { MEDIA_BUS_FMT_Y12_1X12 }, .probe = running_probe };
