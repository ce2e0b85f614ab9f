/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One subdevice driver, which takes on the habits of a public one. */

#pragma once

#include "chip.h"

#include <linux/videodev2.h>

struct sensor_mode {
  uint width, height, x, y;
};

/* What a control's value means to the chip is up to the habits. */
struct sensor_habits {
  const char *name; /* for the board's `driver` parameter */
  const char *entity;
  const struct chip_model *chip;

  struct sensor_mode modes[4];
  u32 codes[4]; /* the first is the default */
  bool codes_follow_flips;
  bool has_embedded_pad;
  bool has_register_controls; /* mira_reg_w and mira_reg_r */
  bool has_flips;
  bool stays_powered;
  bool starts_before_controls;

  u32 pixel_rate;
  uint line_length; /* the width plus HBLANK */
  uint min_vblank, max_vblank, default_vblank;
  uint min_gain, max_gain; /* 0 and 0 for no control */
  uint default_exposure;
  uint exposure_margin; /* the lines of a frame that it may not take */
  uint fixed_max_exposure; /* 0 if the limit follows VBLANK */
  bool caps_exposure; /* silently, to that of the shortest frame */
  bool ignores_vblank;
  struct v4l2_fract frame_interval; /* whatever the real one is; 0/0 for none */

  void (*send_table) (const struct sensor_mode *mode, uint depth);
  void (*send_control) (const struct sensor_mode *mode, u32 id, uint value);
  void (*set_running) (bool running);
};

const struct sensor_habits *sensor_habits_find (const char *name);

int sensor_driver_add (const struct sensor_habits *habits,
    struct fwnode_handle *node);
void sensor_driver_remove (void);

/* For the habits: one I2C transfer, with the lowest byte of `value` first. The
 * driver remembers a failure. */
void sensor_write (u16 address, uint n_bytes, u32 value);
