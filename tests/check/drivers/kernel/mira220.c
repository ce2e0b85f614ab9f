/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220, after chapters 7 and 8 of its datasheet: one window, context A.
 * The gain and the strobe's level at rest are as the vendor's Jetson kit uses
 * them. */

#include "chip.h"

#include <linux/ktime.h>
#include <linux/unaligned.h>

#define CYCLES_TO_NS(cycles) ((cycles) *625ull / 24) /* at 38.4 MHz */
#define GLOB_NS CYCLES_TO_NS (1928)
#define SHUTTER_LAG_NS 18095 /* it closes that much later than it opens */

enum {
  STATE_SLAVE = 0x08,
  STATE_MASTER = 0x10
};

/* Table 39. */
static const u16 reset_values[][2] = { { 0x0043, 0x0C }, { 0x1001, 0xD0 },
  { 0x1003, 0x01 }, { 0x100C, 0xBC }, { 0x100D, 0x02 }, { 0x1012, 0x06 },
  { 0x102B, 0x30 }, { 0x102C, 0x01 }, { 0x1087, 0x78 }, { 0x1088, 0x05 },
  { 0x10D7, 0x01 }, { 0x10D8, 0x02 }, { 0x10F2, 0x04 }, { 0x2008, 0x20 },
  { 0x2009, 0x03 }, { 0x2045, 0x01 }, { 0x2048, 0x01 }, { 0x204B, 0x03 },
  { 0x205B, 0x20 }, { 0x205D, 0x01 }, { 0x205E, 0x01 }, { 0x2063, 0x04 },
  { 0x207D, 0x40 }, { 0x207E, 0x06 }, { 0x208D, 0x04 }, { 0x209E, 0x02 },
  { 0x24DC, 0x01 }, { 0x4006, 0x0F }, { 0x400A, 0x08 }, { 0x401C, 0x5F },
  { 0x5086, 0x02 }, { 0x5087, 0x4E }, { 0x50DC, 0x01 } };

/* Table 35, for a mono part. */
static const u32 otp[0x40] = { 0x03, 0x42, 0x24, 0x3C, 0x0D, 0x35, 0x47, 0x05,
  0x4C, 0x31, 0x14, 0x1B, 0x24, 0x10,
  100, [0x1D] = 0x07E40C09, [0x1E] = 0x090822, [0x3A] = 2, [0x3E] = 509780018 };

/* The sequencer takes a 16-bit value when its high byte is written. */
static const u16 pairs[] = { 0x100C, 0x1012, 0x102B, 0x10F2 };
static u8 low_bytes[ARRAY_SIZE (pairs)];

static bool running;
static uint frames_taken;
static ktime_t pulse_start;

static uint
get16 (u16 address)
{
  return get_unaligned_le16 (&chip_registers[address]);
}

static void
reset (void)
{
  for (uint i = 0; i < ARRAY_SIZE (reset_values); i++)
    chip_registers[reset_values[i][0]] = reset_values[i][1];
  for (uint i = 0; i < ARRAY_SIZE (pairs); i++)
    low_bytes[i] = chip_registers[pairs[i]];
  running = false;
}

static bool
is_awake (void)
{
  return (chip_registers[0x0043] & 0x0F) == 0x0C && chip_registers[0x6006] & 1;
}

static bool
runs_freely (void)
{
  return running && is_awake ();
}

static void
stop (void)
{
  running = false;
  chip_halt ();
}

/* REQ_FRAME is wired to the inverse of REQ_EXP. */
static void
set_trigger_pin (bool level)
{
  bool exposure_by_register = chip_registers[0x1001] & 0x01;

  if (chip_registers[0x1003] != STATE_SLAVE || !is_awake ())
    return;
  if (level)
    pulse_start = ktime_get ();
  if (level && exposure_by_register)
    chip_trigger (0);
  if (!level && !exposure_by_register)
    chip_trigger (ktime_get () - pulse_start + SHUTTER_LAG_NS);
}

static void
write (u16 address, u8 value)
{
  u8 changed = chip_registers[address] ^ value;

  for (uint i = 0; i < ARRAY_SIZE (pairs); i++) {
    if (address == pairs[i]) {
      low_bytes[i] = value;
      return;
    }
    if (address == pairs[i] + 1)
      chip_registers[pairs[i]] = low_bytes[i];
  }
  chip_registers[address] = value;

  if ((address == 0x0040 && value & 1) || (address == 0x0043 && value & 3) ||
      (address == 0x1003 && changed))
    stop ();
  if (address == 0x0041 && changed & 1)
    set_trigger_pin (value & 1);
  if (address == 0x0080 && value & 0x02)
    put_unaligned_le32 (otp[get16 (0x0086) % ARRAY_SIZE (otp)],
        &chip_registers[0x0082]);
  if (address == 0x10F0 && value & 1 && !running &&
      chip_registers[0x1003] == STATE_MASTER) {
    running = true;
    frames_taken = 0;
    chip_start ();
  }
}

static u32
rows_to_ns (uint rows)
{
  return CYCLES_TO_NS ((u64) rows * get16 (0x102B));
}

static u32
get_period_ns (void)
{
  return rows_to_ns ((get16 (0x1087) & 0x7FF) + get16 (0x1012));
}

static void
take_exposure (struct stamp *stamp)
{
  u32 exposure_ns = rows_to_ns (get16 (0x100C));

  if (running)
    exposure_ns = min_t (u32, exposure_ns, get_period_ns () - GLOB_NS);
  stamp->exposure_ns = exposure_ns + SHUTTER_LAG_NS;
  stamp->analogue_gain_ppm = 8 * PPM / max_t (u8, chip_registers[0x400A], 1);
  stamp->digital_gain_ppm = PPM;
  stamp->strobe = chip_registers[0x10D7] & 1;
}

static void
take_readout (struct frame *frame)
{
  struct stamp *stamp = &frame->stamp;
  bool is_sequential =
      rows_to_ns (get16 (0x100C)) + GLOB_NS <= rows_to_ns (get16 (0x1012));

  stamp->x = 2 * (get16 (0x200A) & 0x3FF);
  stamp->width = 2 * (get16 (0x2008) & 0x3FF);
  stamp->y = get16 (0x107D) & 0x7FF;
  stamp->height = get16 (0x1087) & 0x7FF;
  stamp->hflip = chip_registers[0x209C] & 1;
  stamp->vflip = chip_registers[0x1095] & 1;
  stamp->depth = 14 - clamp (chip_registers[0x209E] & 0x06, 2, 6);
  stamp->period_ns = get_period_ns ();
  frame->middle_x = 800;
  frame->middle_y = 700;
  frame->row_ns = rows_to_ns (1);
  frame->black = get16 (0x205B) & 0xFFF;
  frame->test_pattern = chip_registers[0x2091] & 1;

  if (!(chip_registers[0x1002] & 0x04) && is_sequential &&
      ++frames_taken >= get16 (0x10F2))
    running = false;
}

static bool
strobe_rests_high (void)
{
  return chip_registers[0x10D9] & 0x04;
}

static bool
drives_trigger_pin (void)
{
  return false;
}

const struct chip_model mira220_model = {
  .i2c_address = 0x54,
  .readout_delay_ns = GLOB_NS - SHUTTER_LAG_NS,
  .trigger_takes_exposure = true,
  .reset = reset,
  .write = write,
  .set_trigger_pin = set_trigger_pin,
  .runs_freely = runs_freely,
  .take_exposure = take_exposure,
  .take_readout = take_readout,
  .strobe_rests_high = strobe_rests_high,
  .drives_trigger_pin = drives_trigger_pin,
};
