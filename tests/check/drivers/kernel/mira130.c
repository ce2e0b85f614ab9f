/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira130, as public drivers use it, without binning and HDR. */

#include "chip.h"

#include <linux/unaligned.h>

#define GROUP_SIZE 10
#define IDLE_LINES 8

/* Where the 1080x1280 array lies among the 1112x1304 pixels. */
#define FIRST_COLUMN 16
#define FIRST_ROW 12

static const u16 reset_values[][2] = { { 0x3018, 0x32 }, { 0x3019, 0x0C },
  { 0x3031, 0x0A }, { 0x3107, 0x01 }, { 0x3108, 0x32 }, { 0x3204, 0x04 },
  { 0x3205, 0x57 }, { 0x3206, 0x05 }, { 0x3207, 0x17 }, { 0x3208, 0x04 },
  { 0x3209, 0x38 }, { 0x320A, 0x05 }, { 0x320C, 0x02 }, { 0x320D, 0xEE },
  { 0x320E, 0x15 }, { 0x320F, 0x18 }, { 0x3211, 0x10 }, { 0x3213, 0x0C },
  { 0x3220, 0x83 }, { 0x3361, 0xC0 }, { 0x36E9, 0x23 }, { 0x36F9, 0x51 },
  { 0x3900, 0x11 }, { 0x3902, 0xC5 }, { 0x3908, 0x90 }, { 0x3E01, 0x32 },
  { 0x3E03, 0x0B }, { 0x3E07, 0x80 }, { 0x3E08, 0x03 }, { 0x3E09, 0x20 },
  { 0x4501, 0xC4 }, { 0x5000, 0x0E } };

/* Writes that are held back, and then made together at a frame's start. */
struct group {
  u16 addresses[4 * GROUP_SIZE];
  u8 values[4 * GROUP_SIZE];
  uint length;
};
static struct group packed, launched;
static bool packing;

static uint
get16 (u16 address)
{
  return get_unaligned_be16 (&chip_registers[address]);
}

static void
reset (void)
{
  for (uint i = 0; i < ARRAY_SIZE (reset_values); i++)
    chip_registers[reset_values[i][0]] = reset_values[i][1];
  packed.length = launched.length = 0;
  packing = false;
}

static void
add_to_group (struct group *group, uint limit, u16 address, u8 value)
{
  if (group->length < limit) {
    group->addresses[group->length] = address;
    group->values[group->length++] = value;
  }
}

static void
land_groups (void)
{
  for (uint i = 0; i < launched.length; i++)
    chip_registers[launched.addresses[i]] = launched.values[i];
  launched.length = 0;
}

static void
control_group (u8 command)
{
  packing = command == 0x00;
  for (uint i = 0; command == 0x60 && i < packed.length; i++)
    add_to_group (&launched, ARRAY_SIZE (launched.values), packed.addresses[i],
        packed.values[i]);
  if (command != 0x10)
    packed.length = 0;
}

static bool
is_awake (void)
{
  return chip_registers[0x0100] & 1 &&
      !((chip_registers[0x36E9] | chip_registers[0x36F9]) & 0x80);
}

static bool
runs_freely (void)
{
  return is_awake () && !(chip_registers[0x3222] & 0x02);
}

static void
set_trigger_pin (bool level)
{
  if (level && is_awake () && !runs_freely ())
    chip_trigger (0);
}

static void
write (u16 address, u8 value)
{
  bool was_awake = is_awake (), ran_freely = runs_freely ();

  if (address == 0x0103 && value & 1) {
    memset (chip_registers, 0, sizeof (chip_registers));
    reset ();
  } else if (address == 0x3800) {
    control_group (value);
  } else if (packing && address != 0x0100) {
    add_to_group (&packed, GROUP_SIZE, address, value);
  } else {
    chip_registers[address] = value;
  }

  if (was_awake && !is_awake ()) {
    chip_halt ();
    land_groups ();
  }
  if ((!was_awake && is_awake ()) || (!ran_freely && runs_freely ()))
    chip_start ();
}

/* The PLL's formula is not public; these are the clocks of public tables. */
static u32
sixteenths_to_ns (u64 sixteenths)
{
  u8 pll = chip_registers[0x36F9];
  uint clock_khz = pll == 0x50 ? 63000 : pll == 0x51 ? 121500 : 108000;

  return sixteenths * get16 (0x320C) * (1000000 / 16) / clock_khz;
}

static uint
get_exposure_sixteenths (void)
{
  return (chip_registers[0x3E00] & 0x0F) << 16 | get16 (0x3E01);
}

/* Each bit of a coarse gain doubles, but bit 5 is a stage of 58/32. */
static void
take_exposure (struct stamp *stamp)
{
  u8 coarse;

  land_groups ();
  coarse = chip_registers[0x3E08];
  stamp->exposure_ns = sixteenths_to_ns (get_exposure_sixteenths ());
  stamp->analogue_gain_ppm = ((u64) PPM << hweight8 (coarse & 0x1C)) *
      (coarse & 0x20 ? 58 : 32) * chip_registers[0x3E09] / (32 * 32);
  stamp->digital_gain_ppm =
      ((u64) PPM << hweight8 (chip_registers[0x3E06] & 0x0F)) *
      (chip_registers[0x3E07] & 0xFC) / 128;
  stamp->strobe = !(chip_registers[0x3361] & 0xC0);
}

/* The window is counted from where the readout begins, which a flip moves. */
static uint
place_window (u16 bounds, u16 start, uint size, bool flip)
{
  return flip ? get16 (bounds + 4) + 1 - get16 (start) - size
              : get16 (bounds) + get16 (start);
}

static void
take_readout (struct frame *frame)
{
  struct stamp *stamp = &frame->stamp;

  land_groups ();
  stamp->width = get16 (0x3208);
  stamp->height = get16 (0x320A);
  stamp->hflip = (chip_registers[0x3221] & 0x06) == 0x06;
  stamp->vflip = (chip_registers[0x3221] & 0x60) == 0x60;
  stamp->x =
      place_window (0x3200, 0x3210, stamp->width, stamp->hflip) - FIRST_COLUMN;
  stamp->y =
      place_window (0x3202, 0x3212, stamp->height, stamp->vflip) - FIRST_ROW;
  stamp->depth = clamp (chip_registers[0x3031] & 0x0E, 8, 12);

  /* An exposure that does not fit lengthens the frame. */
  stamp->period_ns = sixteenths_to_ns (
      max (16 * get16 (0x320E), get_exposure_sixteenths () + 16 * IDLE_LINES));
  frame->middle_x = 540;
  frame->middle_y = 640;
  frame->row_ns = sixteenths_to_ns (16);
  frame->black = get16 (0x3907) & 0xFFF;
  frame->test_pattern = chip_registers[0x4501] & 0x08;
}

static bool
strobe_rests_high (void)
{
  return false;
}

/* FSYNC is the trigger input, unless it is made an output. */
static bool
drives_trigger_pin (void)
{
  return chip_registers[0x300A] & 0x04;
}

const struct chip_model mira130_model = {
  .i2c_address = 0x30,
  .reset = reset,
  .write = write,
  .set_trigger_pin = set_trigger_pin,
  .runs_freely = runs_freely,
  .take_exposure = take_exposure,
  .take_readout = take_readout,
  .strobe_rests_high = strobe_rests_high,
  .drives_trigger_pin = drives_trigger_pin,
};
