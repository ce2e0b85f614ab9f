/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor chip on its own I2C bus. It shares no code with the plugins or their
 * emulator. Everything here runs with interrupts off, on one CPU. */

#pragma once

#include "stamp.h"

#include <linux/i2c.h>

#define CHIP_I2C_BUS 10
#define PPM 1000000

struct frame {
  struct stamp stamp;
  u32 row_ns;
  u16 middle_x, middle_y; /* of the array */
  u32 black; /* in 12 bits */
  bool test_pattern;
};

struct chip_model {
  u16 i2c_address;
  u32 readout_delay_ns; /* from the end of the exposure */
  bool trigger_takes_exposure; /* rather than the frame before it */

  void (*reset) (void);
  void (*write) (u16 address, u8 value);
  void (*set_trigger_pin) (bool level);
  bool (*runs_freely) (void);

  /* The exposure, gains and strobe: taken a frame ahead of the readout. */
  void (*take_exposure) (struct stamp *stamp);
  /* The rest, as the readout begins. */
  void (*take_readout) (struct frame *frame);

  /* What the pins do between exposures. */
  bool (*strobe_rests_high) (void);
  bool (*drives_trigger_pin) (void);
};

extern const struct chip_model mira130_model, mira220_model;
extern u8 chip_registers[0x10000];

struct i2c_adapter *chip_add (const struct chip_model *model);
void chip_remove (void);
void chip_set_power (bool on);

/* For the models. A trigger's `exposure_ns` is that of a pulse which has just
 * ended, or 0 to begin the registers' exposure. */
void chip_start (void);
void chip_trigger (u32 exposure_ns);
void chip_halt (void);
