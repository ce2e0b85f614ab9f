/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "sync.h"

#define WORD_BITS GST_AMS_NANEYEC_WORD_BITS
#define TRAINING_BITS (GST_AMS_NANEYEC_TRAINING_PP * WORD_BITS)
#define PIXEL_BITS (GST_AMS_NANEYEC_SIZE * WORD_BITS)
#define ROW_BITS (GST_AMS_NANEYEC_ROW_PP * WORD_BITS)
#define EOF_BITS (GST_AMS_NANEYEC_EOF_PP * WORD_BITS)

/* Pixels of 341 alternate too, but never beyond one row. */
#define MIN_SYNC_BITS (2 * ROW_BITS)
#define MAX_ROWS_TO_LOCK 8
#define MAX_BAD_BITS 16

/* Row 0 is no use: in the first frame its training runs into its first pixel.
 * It does hold the end of the sync phase, which numbers the rows after it. */
static void
check_row (GstAmsNaneyecHunt *hunt, guint bit)
{
  guint64 offset = hunt->position - hunt->row_start;
  guint64 row = (hunt->row_start - hunt->sync_end + ROW_BITS - 1) / ROW_BITS;

  hunt->bad_bits += offset % WORD_BITS == 0 && bit != 1;
  hunt->bad_bits += offset % WORD_BITS == WORD_BITS - 1 && bit != 0;
  if (hunt->bad_bits > MAX_BAD_BITS || row > MAX_ROWS_TO_LOCK)
    hunt->row_start = 0;
  else if (offset == PIXEL_BITS - 1)
    hunt->frame_end = hunt->row_start + PIXEL_BITS + EOF_BITS +
        (GST_AMS_NANEYEC_SIZE - 1 - row) * ROW_BITS;
}

static void
end_run (GstAmsNaneyecHunt *hunt, guint bit)
{
  if (hunt->run >= MIN_SYNC_BITS) {
    hunt->sync_end = hunt->position;
    hunt->row_start = 0;
  } else if (hunt->run >= TRAINING_BITS && bit == 1 && hunt->sync_end != 0 &&
      hunt->row_start == 0) {
    hunt->row_start = hunt->position;
    hunt->bad_bits = 0;
  }
  hunt->run = 0;
}

void
gst_ams_naneyec_hunt (GstAmsNaneyecHunt *hunt, const guint8 *data, gsize size)
{
  for (gsize i = 0; i < size * 8; i++, hunt->position++) {
    guint bit = data[i / 8] >> (7 - i % 8) & 1;

    if (hunt->frame_end != 0)
      continue;
    if (bit == hunt->last_bit)
      end_run (hunt, bit);
    hunt->last_bit = bit;
    hunt->saw_training |= ++hunt->run >= TRAINING_BITS;
    if (hunt->row_start != 0)
      check_row (hunt, bit);
  }
}

/* The bit that lies `distance` bits before `end`. */
static guint
bit_before (const guint8 *end, guint distance)
{
  return *(end - (distance + 7) / 8) >> ((distance - 1) % 8) & 1;
}

gboolean
gst_ams_naneyec_is_frame_end (const guint8 *end, guint lag)
{
  guint first_pixel = lag + EOF_BITS + PIXEL_BITS;
  guint wrong = 0;

  for (guint i = 1; i <= TRAINING_BITS; i++)
    wrong += bit_before (end, first_pixel + i) != i % 2;
  for (guint i = 0; i < PIXEL_BITS; i += WORD_BITS)
    wrong += bit_before (end, first_pixel - i) != 1 ||
        bit_before (end, first_pixel - i - (WORD_BITS - 1)) != 0;
  for (guint i = 1; i <= EOF_BITS; i++)
    wrong += bit_before (end, lag + i);

  /* A few wrong bits are noise. A slip inside training or in a flat picture
   * may leave only the two ones at the row's start to show it. */
  return wrong <= MAX_BAD_BITS && bit_before (end, first_pixel + 1) &&
      bit_before (end, first_pixel) &&
      bit_before (end, lag + EOF_BITS + WORD_BITS);
}
