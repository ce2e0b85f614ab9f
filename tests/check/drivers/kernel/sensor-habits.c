/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The public drivers of the Mira220 and Mira130, with their faults. */

#include "sensor-driver.h"

#include <linux/media-bus-format.h>
#include <linux/swab.h>

/* Most of a real table is analogue timing, which the chip here does without.
 * Sending it takes the same time. */
static void
send_padding (u16 address, uint n_writes)
{
  while (n_writes--)
    sensor_write (address, 1, 0);
}

static void
mira220_send_table (const struct sensor_mode *mode, uint depth)
{
  sensor_write (0x1003, 1, 0x02);
  sensor_write (0x6006, 1, 0);
  sensor_write (0x6012, 1, 1);
  sensor_write (0x6006, 1, 1);
  sensor_write (0x205D, 1, 0);
  sensor_write (0x2063, 1, 0);
  sensor_write (0x24DC, 1, 0);
  sensor_write (0x205B, 2, 100);
  send_padding (0x3187, 600);
  sensor_write (0x1001, 1, 0x41);
  sensor_write (0x10D7, 1, 1);
  sensor_write (0x10D8, 1, 2);
  sensor_write (0x102B, 2, 304);
  sensor_write (0x1012, 2, 0x2B00);
  sensor_write (0x107D, 2, mode->y);
  sensor_write (0x1087, 2, mode->height);
  sensor_write (0x200A, 2, mode->x / 2);
  sensor_write (0x2008, 2, mode->width / 2);
  sensor_write (0x207D, 2, mode->width);
  sensor_write (0x209E, 1, 14 - depth);
  sensor_write (0x208D, 1, 1 << (depth - 8) / 2);
}

static void
mira220_send_control (const struct sensor_mode *mode, u32 id, uint value)
{
  if (id == V4L2_CID_EXPOSURE)
    sensor_write (0x100C, 2, value);
  if (id == V4L2_CID_VBLANK)
    sensor_write (0x1012, 2, value);
  if (id == V4L2_CID_HFLIP)
    sensor_write (0x209C, 1, value);
  if (id == V4L2_CID_VFLIP)
    sensor_write (0x1095, 1, value);
  if (id == V4L2_CID_TEST_PATTERN)
    sensor_write (0x2091, 1, value);
  if (id == V4L2_CID_FLASH_STROBE)
    sensor_write (0x10D7, 1, value);
}

static void
mira220_set_running (bool running)
{
  sensor_write (0x1003, 1, running ? 0x10 : 0x02);
  if (running)
    sensor_write (0x1002, 1, 0x04);
  sensor_write (0x10F0, 1, running);
}

static void
write_high_first (u16 address, u16 value)
{
  sensor_write (address, 2, swab16 (value));
}

static void
mira130_send_table (const struct sensor_mode *mode, uint depth)
{
  sensor_write (0x0103, 1, 1);
  sensor_write (0x0100, 1, 0);
  sensor_write (0x36E9, 1, 0x80);
  sensor_write (0x36F9, 1, 0x80);
  send_padding (0x3300, 100);
  write_high_first (0x320C, 750);
  write_high_first (0x320E, 1400);
  sensor_write (0x3037, 1, 0x01);
  sensor_write (0x36FA, 1, 0x2B);
  sensor_write (0x36E9, 1, 0x54);
  sensor_write (0x36F9, 1, 0x50);
}

static void
mira130_send_control (const struct sensor_mode *mode, u32 id, uint value)
{
  static const u8 coarse_gains[] = { 0x03, 0x23, 0x27, 0x2F, 0x3F };

  /* The first coarse gain has six fine ones fewer. */
  uint step = value < 26 ? value : value + 6;

  if (id == V4L2_CID_EXPOSURE) {
    sensor_write (0x3E00, 1, value >> 12);
    write_high_first (0x3E01, value << 4);
  }
  if (id == V4L2_CID_ANALOGUE_GAIN)
    write_high_first (0x3E08, coarse_gains[step / 32] << 8 | (32 + step % 32));
  if (id == V4L2_CID_VBLANK)
    write_high_first (0x320E, mode->height + value);
  if (id == V4L2_CID_FLASH_STROBE)
    sensor_write (0x3361, 1, value ? 0x00 : 0xC0);

  /* Each flip clears the other, and the test pattern has the wrong bit. */
  if (id == V4L2_CID_HFLIP || id == V4L2_CID_VFLIP)
    sensor_write (0x3221, 1, value * (id == V4L2_CID_HFLIP ? 0x06 : 0x60));
  if (id == V4L2_CID_TEST_PATTERN)
    sensor_write (0x4501, 1, value);
}

static void
mira130_set_running (bool running)
{
  sensor_write (0x0100, 1, running);
}

#define MIRA220 \
  .chip = &mira220_model, .pixel_rate = 384000000, .exposure_margin = 6, \
  .send_table = mira220_send_table, .send_control = mira220_send_control, \
  .set_running = mira220_set_running

/* The table for 640x480 has the starts of rows and columns exchanged. */
#define AMS_MIRA220 \
  MIRA220, .entity = "mira220", \
           .modes = { { 1600, 1400 }, { 640, 480, 920, 240 }, \
             { 400, 400, 600, 500 } }, \
           .codes = { MEDIA_BUS_FMT_SGRBG8_1X8, MEDIA_BUS_FMT_SGRBG10_1X10, \
             MEDIA_BUS_FMT_SGRBG12_1X12 }, \
           .has_embedded_pad = true, .has_register_controls = true, \
           .has_flips = true, .min_gain = 1, .max_gain = 1, \
           .default_exposure = 100

#define LATER_MIRA220 \
  MIRA220, .modes = { { 1600, 1400 } }, .has_flips = true, \
           .line_length = 3040, .default_exposure = 1000

#define BAYER_MIRA220 \
  LATER_MIRA220, \
      .codes = { MEDIA_BUS_FMT_SGRBG12_1X12, MEDIA_BUS_FMT_SGRBG10_1X10, \
        MEDIA_BUS_FMT_SGRBG8_1X8 }, \
      .codes_follow_flips = true, .min_vblank = 20, .max_vblank = 50000, \
      .default_vblank = 20

static const struct sensor_habits all[] = {
  /* ams_rpi_kernel: today, before November 2024, and with a wrong HBLANK. */
  { "ams-mira220", AMS_MIRA220, .line_length = 3040, .min_vblank = 20,
      .max_vblank = 50000, .default_vblank = 20 },
  { "ams-mira220-capped", AMS_MIRA220, .line_length = 3040, .min_vblank = 16,
      .max_vblank = 0xFFFF, .default_vblank = 18, .caps_exposure = true,
      .stays_powered = true },
  { "ams-mira220-hblank", AMS_MIRA220, .line_length = 3 * 3040,
      .min_vblank = 16, .max_vblank = 0xFFFF, .default_vblank = 18,
      .caps_exposure = true },

  /* mira220_v4l2_driver, a fork of it, and the mainline submission. */
  { "mira220", "mira220", BAYER_MIRA220 },
  { "mira220-sync", "mira220-sync", BAYER_MIRA220 },
  { "mainline-mira220", "mira220", LATER_MIRA220,
      .codes = { MEDIA_BUS_FMT_Y12_1X12, MEDIA_BUS_FMT_Y10_1X10,
          MEDIA_BUS_FMT_Y8_1X8 },
      .min_vblank = 17, .max_vblank = 0xFFFF, .default_vblank = 17 },

  /* Camemake's, for Rockchip. */
  { "camemake-mira220", "m00_b_mira220", MIRA220, .modes = { { 1600, 1400 } },
      .codes = { MEDIA_BUS_FMT_SBGGR10_1X10 }, .stays_powered = true,
      .line_length = 2000, .max_vblank = 4096, .default_vblank = 200,
      .ignores_vblank = true, .max_gain = 1024, .default_exposure = 4000,
      .fixed_max_exposure = 8000, .frame_interval = { 1, 30 } },

  /* The driver of some other sensor. */
  { "stranger", "imx296", BAYER_MIRA220 },

  /* ams_rpi_kernel. */
  { "ams-mira130", "mira130", &mira130_model, .modes = { { 1080, 1280 } },
      .codes = { MEDIA_BUS_FMT_SGRBG10_1X10 }, .has_embedded_pad = true,
      .has_register_controls = true, .has_flips = true,
      .starts_before_controls = true, .pixel_rate = 257698037,
      .line_length = 1080 + 1988, .min_vblank = 120, .max_vblank = 40717,
      .default_vblank = 120, .max_gain = 153, .default_exposure = 100,
      .caps_exposure = true, .send_table = mira130_send_table,
      .send_control = mira130_send_control,
      .set_running = mira130_set_running },
};

const struct sensor_habits *
sensor_habits_find (const char *name)
{
  for (uint i = 0; i < ARRAY_SIZE (all); i++) {
    if (strcmp (all[i].name, name) == 0)
      return &all[i];
  }
  return NULL;
}
