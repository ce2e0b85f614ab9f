/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the chip writes into the first and the last row of each frame: a byte
 * in the top 8 bits of each pixel. The tests read this header too. */

#pragma once

#include <linux/types.h>

#define STAMP_MAGIC 0x504D5453

struct stamp {
  __u32 magic;
  __u32 number; /* counts every frame since the board was loaded */
  __u64 exposure_start_ns; /* CLOCK_MONOTONIC */
  __u32 exposure_ns;
  __u32 period_ns; /* to the next frame; 0 for a triggered one */
  __u32 analogue_gain_ppm;
  __u32 digital_gain_ppm;
  __u16 x, y, width, height;
  __u8 depth, hflip, vflip, strobe;
  __u16 trigger; /* from 1, or 0 when running freely */
  __u16 number_in_run; /* since the chip was started */
};
