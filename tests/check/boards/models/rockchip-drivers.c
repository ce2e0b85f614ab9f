/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* sc132gs.c and sc031gs.c of Rockchip's kernel, and Camemake's mira220.c. */

#include "sensor-drivers.h"

static void
sc132gs_probe (TestBoard *board)
{
  /* The chip's real pixel rate is half as much again. */
  driver_add_standard_controls (board, 72000000, 1696, 2122 - 1280,
      0xFFFF - 1280);
  control_add (board,
      (TestControl){ V4L2_CID_ANALOGUE_GAIN, NULL, 0x20, 0x391, 0x20 });
}

static void
sc031gs_probe (TestBoard *board)
{
  driver_add_standard_controls (board, 72000000, 878, 2733 - 480, 0xFFFF - 480);
  control_add (board,
      (TestControl){ V4L2_CID_ANALOGUE_GAIN, NULL, 0x10, 0xF8, 0x10 });
}

static gint
write_gain (TestBoard *board, guint coarse, guint fine)
{
  chip_write (board, 0x3E08, coarse);
  return chip_write (board, 0x3E09, fine);
}

static gint
write_sc132gs_gain (TestBoard *board, guint gain)
{
  static const guint coarse[] = { 0x03, 0x23, 0x27, 0x2F, 0x3F };
  static const guint starts[] = { 0x20, 0x3A, 0x72, 0xE8, 0x1D0, G_MAXUINT };
  static const gdouble steps[] = { 1, 1.755, 3.682, 7.25, 14.047 };
  guint i = 0;

  while (gain >= starts[i + 1])
    i++;
  return write_gain (board, coarse[i],
      MIN (0x20 + (guint) ((gain - starts[i]) / steps[i]), 0x3F));
}

static gint
write_sc031gs_gain (TestBoard *board, guint gain)
{
  guint coarse = 0x03;

  for (; gain >= 0x20; gain /= 2)
    coarse = coarse << 1 | 1;
  return write_gain (board, coarse, gain);
}

static gint
rockchip_set_control (TestBoard *board, guint32 id, gint64 *value)
{
  if (id == V4L2_CID_VBLANK)
    control_set_range (board, V4L2_CID_EXPOSURE, 6,
        sensor_get_format (board).height + *value - 6);
  if (!board->sensor_streaming)
    return 0;
  if (id != V4L2_CID_ANALOGUE_GAIN)
    return smartsens_apply (board, id, *value);
  return board->driver != &test_sc031gs ? write_sc132gs_gain (board, *value)
                                        : write_sc031gs_gain (board, *value);
}

static gint
rockchip_set_stream (TestBoard *board, gboolean on)
{
  gboolean is_sc132gs = board->driver != &test_sc031gs;

  chip_set_power (board, on);
  if (!on)
    return 0;
  smartsens_upload (board, is_sc132gs ? 1696 : 878, 1);
  chip_write (board, 0x36E9, is_sc132gs ? 0x24 : 0x00);
  chip_write (board, 0x36F9, is_sc132gs ? 0x24 : 0x00);
  chip_write (board, 0x36FA, is_sc132gs ? 0x25 : 0x3A);
  if (board->driver == &test_sc132gs) {
    chip_write (board, 0x3018, 0x32);
    chip_write (board, 0x3019, 0x0C);
    chip_write (board, 0x320C, 1500 >> 8);
    chip_write (board, 0x320D, 1500 & 0xFF);
    chip_write (board, 0x36E9, 0x20);
    chip_write (board, 0x3221, 0x06);
  }
  controls_apply_all (board);
  return chip_write (board, 0x0100, 1);
}

#define ROCKCHIP \
  .chip_address = 0x30, .driver_address = 0x30, .interval = { 10000, 300000 }, \
  .set_control = rockchip_set_control, .set_stream = rockchip_set_stream

const TestDriver test_sc132gs = { MIRA130, ROCKCHIP,
  .entity = "m00_b_sc132gs 10-0030", .sizes = { { 1080, 1280 } },
  .codes = { MEDIA_BUS_FMT_Y10_1X10 }, .probe = sc132gs_probe };
const TestDriver test_sc132gs_old = { MIRA130, ROCKCHIP,
  .entity = "m00_b_sc132gs 10-0030", .sizes = { { 1080, 1280 } },
  .codes = { MEDIA_BUS_FMT_Y8_1X8 }, .probe = sc132gs_probe };
const TestDriver test_sc031gs = { MIRA030, ROCKCHIP,
  .entity = "m00_b_sc031gs 10-0030", .sizes = { { 640, 480 } },
  .codes = { MEDIA_BUS_FMT_Y10_1X10 }, .probe = sc031gs_probe };

/* Only the exposure does anything, and the blanking is made up. */
static void
camemake_probe (TestBoard *board)
{
  control_add (board,
      (TestControl){ V4L2_CID_PIXEL_RATE, NULL, 0, 384000000, 384000000,
          V4L2_CTRL_FLAG_READ_ONLY });
  control_add (board, (TestControl){ V4L2_CID_HBLANK, NULL, 0, 4096, 400 });
  control_add (board, (TestControl){ V4L2_CID_VBLANK, NULL, 0, 4096, 200 });
  control_add (board, (TestControl){ V4L2_CID_EXPOSURE, NULL, 1, 8000, 4000 });
  control_add (board,
      (TestControl){ V4L2_CID_ANALOGUE_GAIN, NULL, 0, 1024, 256 });
  chip_set_power (board, TRUE);
}

static gint
camemake_set_control (TestBoard *board, guint32 id, gint64 *value)
{
  return id == V4L2_CID_EXPOSURE ? mira220_apply (board, id, *value) : 0;
}

static gint
camemake_set_stream (TestBoard *board, gboolean on)
{
  if (on) {
    mira220_upload (board);
    mira220_apply (board, V4L2_CID_VBLANK, 0xB32);
    controls_apply_all (board);
  }
  return mira220_run (board, on);
}

const TestDriver test_camemake_mira220 = { MIRA220, .driver_address = 0x54,
  .entity = "m00_b_mira220 10-0054", .sizes = { { 1600, 1400 } },
  .codes = { MEDIA_BUS_FMT_SBGGR10_1X10 }, .interval = { 1, 30 },
  .probe = camemake_probe, .set_control = camemake_set_control,
  .set_stream = camemake_set_stream };
