/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the chip sees, as a receiver lays it out in memory. */

#include "receiver.h"

#include <linux/module.h>
#include <linux/unaligned.h>

#define MAX_WIDTH 2048

static uint light = 300; /* 12-bit counts a millisecond, at mid-grey */
static bool stamps = true;
module_param (light, uint, 0644);
module_param (stamps, bool, 0644);

static u16 counts[MAX_WIDTH];
static u8 row[2 * MAX_WIDTH] __aligned (8);

static bool
is_past (uint middle, uint position, uint start, uint size, bool flip)
{
  return start + (flip ? size - 1 - position : position) >= middle;
}

/* The scene has four quarters: dark at the top left, bright at the bottom right
 * and mid-grey in the others. So few rows need working out. */
static void
expose_row (const struct frame *frame, bool is_lower)
{
  const struct stamp *stamp = &frame->stamp;
  u64 grey = (u64) stamp->exposure_ns * light / NSEC_PER_MSEC *
      stamp->analogue_gain_ppm / PPM * stamp->digital_gain_ppm / PPM;

  if (stamp->strobe)
    grey *= 2;
  for (uint x = 0; x < stamp->width; x++) {
    bool is_right =
        is_past (frame->middle_x, x, stamp->x, stamp->width, stamp->hflip);
    u64 count = frame->black + grey * (3 + is_right + is_lower) / 4;

    if (frame->test_pattern)
      count = 4096 * x / stamp->width;
    counts[x] = min (count, 4095ull) >> (12 - stamp->depth);
  }
}

static void
stamp_row (const struct stamp *stamp)
{
  for (uint i = 0; i < sizeof (*stamp); i++)
    counts[i] = ((const u8 *) stamp)[i] << (stamp->depth - 8);
}

/* Returns the number of bytes. */
static uint
pack_row (uint width, uint depth, enum layout layout)
{
  uint low_bits = depth - 8, n_bytes = 0, tail = 0, tail_bits = 0;

  if (layout != LAYOUT_AS_SENT) {
    uint shift = layout == LAYOUT_WORDS_HIGH ? 16 - depth : 0;

    for (uint x = 0; x < width; x++)
      put_unaligned_le16 (counts[x] << shift, row + 2 * x);
    return 2 * width;
  }
  for (uint x = 0; x < width; x++) {
    row[n_bytes++] = counts[x] >> low_bits;
    tail |= (counts[x] & (BIT (low_bits) - 1)) << tail_bits;
    tail_bits += low_bits;
    if (tail_bits == 8) {
      row[n_bytes++] = tail;
      tail = tail_bits = 0;
    }
  }
  return n_bytes;
}

void
picture_write (const struct frame *frame, struct transfer transfer,
    uint first_row, uint end_row)
{
  const struct stamp *stamp = &frame->stamp;
  u8 *memory = receiver_dma_find (transfer.address, transfer.size);
  bool drawn_is_lower = false, is_reusable = false;
  uint n_bytes = 0;

  if (!memory || stamp->width > MAX_WIDTH)
    return;
  for (uint y = first_row; y < end_row; y++) {
    bool is_lower =
        is_past (frame->middle_y, y, stamp->y, stamp->height, stamp->vflip);
    bool is_stamped = stamps && (y == 0 || y == stamp->height - 1);

    if (is_stamped || !is_reusable || is_lower != drawn_is_lower) {
      expose_row (frame, is_lower);
      if (is_stamped)
        stamp_row (stamp);
      n_bytes = pack_row (stamp->width, stamp->depth, transfer.layout);
      drawn_is_lower = is_lower;
      is_reusable = !is_stamped;
    }
    if (y * transfer.stride + n_bytes > transfer.size)
      return;
    memcpy (memory + y * transfer.stride, row, n_bytes);
  }
}
