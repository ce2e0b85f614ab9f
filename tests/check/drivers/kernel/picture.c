/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the chip sees, as a receiver lays it out in memory. */

#include "receiver.h"

#include <linux/module.h>
#include <linux/unaligned.h>

#define MAX_WIDTH 2048

/* The scene is made of squares that brighten to the right and downwards. Rows
 * of one square are the same, which saves the emulated CPU most of the work. */
#define SQUARE_SIZE 128

static uint light = 300; /* 12-bit counts a millisecond, at mid-grey */
static bool stamps = true;
module_param (light, uint, 0644);
module_param (stamps, bool, 0644);

static u16 counts[MAX_WIDTH];
static u8 row[2 * MAX_WIDTH] __aligned (8);

static uint
square_at (uint position, uint start, uint size, bool flip)
{
  return (start + (flip ? size - 1 - position : position)) / SQUARE_SIZE;
}

static void
expose_row (const struct frame *frame, uint square_y)
{
  const struct stamp *stamp = &frame->stamp;
  u64 grey = (u64) stamp->exposure_ns * light / NSEC_PER_MSEC *
      stamp->analogue_gain_ppm / PPM * stamp->digital_gain_ppm / PPM;

  if (stamp->strobe)
    grey *= 2;
  for (uint x = 0; x < stamp->width; x++) {
    uint square_x = square_at (x, stamp->x, stamp->width, stamp->hflip);
    u64 count = frame->black + grey * (21 + square_x + square_y) / 32;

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
  uint drawn_square = UINT_MAX, n_bytes = 0;

  if (!memory || stamp->width > MAX_WIDTH)
    return;
  for (uint y = first_row; y < end_row; y++) {
    uint square = square_at (y, stamp->y, stamp->height, stamp->vflip);
    bool is_stamped = stamps && (y == 0 || y == stamp->height - 1);

    if (is_stamped || square != drawn_square) {
      expose_row (frame, square);
      if (is_stamped)
        stamp_row (stamp);
      n_bytes = pack_row (stamp->width, stamp->depth, transfer.layout);
      drawn_square = is_stamped ? UINT_MAX : square;
    }
    if (y * transfer.stride + n_bytes > transfer.size)
      return;
    memcpy (memory + y * transfer.stride, row, n_bytes);
  }
}
