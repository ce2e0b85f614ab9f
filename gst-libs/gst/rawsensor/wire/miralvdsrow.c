/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "miralvdsrow.h"

#include <gst/rawsensor/kernels/kernels.h>
#include <string.h>

/* The compiler's own vectors, which are SSE2 or NEON. */
#define VECTOR_WORDS 8
typedef guint32 Slots __attribute__ ((vector_size (2 * VECTOR_WORDS)));
typedef guint16 Words __attribute__ ((vector_size (2 * VECTOR_WORDS)));
typedef guint8 Bytes __attribute__ ((vector_size (VECTOR_WORDS)));

/* The even bits of a slot go to its low 16 bits, and the odd ones to its high.
 */
static inline Slots
unshuffle (Slots x)
{
  static const guint32 masks[] = { 0x22222222, 0x0C0C0C0C, 0x00F000F0,
    0x0000FF00 };

#pragma GCC unroll 4
  for (guint i = 0; i < G_N_ELEMENTS (masks); i++) {
    Slots swapped = (x ^ x >> (1 << i)) & masks[i];

    x ^= swapped | swapped << (1 << i);
  }
  return x;
}

/* Each pair of words holds the two halves of a slot. Makes it the two lanes'.
 */
static void
part_lanes (const GstRawLvdsLayout *layout, guint16 *words, guint n_words)
{
  const guint depth = layout->depth;
  const gboolean lsb_first = layout->lsb_first;

  for (guint i = 0; i < n_words; i += VECTOR_WORDS) {
    Slots x;

    memcpy (&x, words + i, sizeof (x));
    if (lsb_first) {
      x = unshuffle (x >> 16 << depth | (x & 0xFFFF));
    } else {
      x = unshuffle ((x & 0xFFFF) << depth | x >> 16);
      x = x << 16 | x >> 16;
    }
    memcpy (words + i, &x, sizeof (x));
  }
}

static void
narrow (guint8 *bytes, const guint16 *words, guint n)
{
  guint i = 0;

  for (; i + VECTOR_WORDS <= n; i += VECTOR_WORDS) {
    Words wide;
    Bytes low;

    memcpy (&wide, words + i, sizeof (wide));
    low = __builtin_convertvector(wide, Bytes);
    memcpy (bytes + i, &low, sizeof (low));
  }
  for (; i < n; i++)
    bytes[i] = words[i];
}

/* Which word of the stream holds pixel `x`. */
static inline guint
word_of_pixel (GstRawLaneInterleave interleave, guint x, guint width)
{
  switch (interleave) {
    case GST_RAW_LANE_INTERLEAVE_SWAPPED:
      return x ^ 1;
    case GST_RAW_LANE_INTERLEAVE_PAIRS:
      return (x | 3) < width ? (x & ~3u) | (x & 1) << 1 | (x >> 1 & 1) : x;
    case GST_RAW_LANE_INTERLEAVE_HALVES:
      return x < width / 2 ? 2 * x : 2 * x - width + 1;
    default:
      return x;
  }
}

void
gst_raw_lvds_read_row (const GstRawLvdsLayout *layout,
    GstRawLaneInterleave interleave, const GstRawWireSpan *span, guint64 bit,
    guint width, guint16 *scratch, guint8 *row)
{
  const GstRawMiraKernels *kernels = &gst_raw_kernels ()->mira;
  const GstRawLvdsWords words = { bit % 8, layout->depth, layout->lsb_first };
  const guint8 *in = span->data + (bit / 8 - span->position);
  gboolean is_in_order =
      layout->lanes == 1 || interleave == GST_RAW_LANE_INTERLEAVE_PIXELS;

  if (is_in_order && !layout->merges_bits) {
    if (layout->depth == 8)
      kernels->extract_bytes (row, in, width, &words);
    else
      kernels->extract_words ((guint16 *) row, in, width, &words);
    return;
  }

  kernels->extract_words (scratch, in, width, &words);
  if (layout->merges_bits)
    part_lanes (layout, scratch, width);
  if (is_in_order && layout->depth > 8) {
    memcpy (row, scratch, width * sizeof (guint16));
  } else if (is_in_order) {
    narrow (row, scratch, width);
  } else if (layout->depth > 8) {
    for (guint x = 0; x < width; x++)
      ((guint16 *) row)[x] = scratch[word_of_pixel (interleave, x, width)];
  } else {
    for (guint x = 0; x < width; x++)
      row[x] = scratch[word_of_pixel (interleave, x, width)];
  }
}
