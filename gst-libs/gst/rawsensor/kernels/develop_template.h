/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels that treat each lane alike, written once for C, AVX2 and NEON.
 * The including file defines:
 *
 *   TARGET                 the attributes of its functions
 *   Words, LANES           a vector of unsigned 16-bit words, and their number
 *   load, store
 *   add, sub               saturating
 *   mean                   rounding up
 *   multiply               the high words
 *   half, larger, repeat
 *   Scale, prepare, scale  a GstRawScale in registers
 *   split, join            inline, for a constant sample size or layout
 *   curve, mix             whole kernels
 *
 * `restrict` keeps the rows' addresses in registers across the stores.
 */

#pragma once

static ALWAYS_INLINE TARGET Words
mean_of (const uint16_t *a, const uint16_t *b)
{
  return mean (load (a), load (b));
}

static ALWAYS_INLINE TARGET Words
left_and_right (const GstRawNeighbours *in, size_t i)
{
  return mean_of (in->beside[1] + i, in->beside[1] + i + 1);
}

static ALWAYS_INLINE TARGET Words
up_and_down (const GstRawNeighbours *in, size_t i)
{
  return mean_of (in->column[1] + i, in->column[3] + i);
}

static ALWAYS_INLINE TARGET Words
diagonals (const GstRawNeighbours *in, size_t i)
{
  return mean (mean_of (in->beside[0] + i, in->beside[0] + i + 1),
      mean_of (in->beside[2] + i, in->beside[2] + i + 1));
}

static ALWAYS_INLINE TARGET Words
far_left_and_right (const GstRawNeighbours *in, size_t i)
{
  return mean_of (in->column[2] + i - 1, in->column[2] + i + 1);
}

static ALWAYS_INLINE TARGET Words
far_up_and_down (const GstRawNeighbours *in, size_t i)
{
  return mean_of (in->column[0] + i, in->column[4] + i);
}

static ALWAYS_INLINE TARGET void
prefetch (const GstRawNeighbours *in, size_t i)
{
  if (LANES == 1)
    return;
  __builtin_prefetch ((const void *) (in->next_input + 2 * i));
  __builtin_prefetch ((const void *) (in->next_output + 4 * i));
}

static TARGET void
bilinear_at_color (uint16_t *green, uint16_t *opposite,
    const GstRawNeighbours *restrict in, size_t n)
{
  for (size_t i = 0; i < n; i += LANES) {
    prefetch (in, i);
    store (green + i, mean (left_and_right (in, i), up_and_down (in, i)));
    store (opposite + i, diagonals (in, i));
  }
}

static TARGET void
bilinear_at_green (uint16_t *of_row, uint16_t *of_column,
    const GstRawNeighbours *restrict in, size_t n)
{
  for (size_t i = 0; i < n; i += LANES) {
    prefetch (in, i);
    store (of_row + i, left_and_right (in, i));
    store (of_column + i, up_and_down (in, i));
  }
}

/* The gradient-corrected filters are Malvar, He and Cutler's. As means and
 * saturating differences they keep 16 bits without wider lanes, and clip for
 * free. At red and blue, green gets 1/2 and the opposite colour 3/4 of what
 * the pixel has over its four neighbours of the same colour. */
static TARGET void
gradient_at_color (uint16_t *green, uint16_t *opposite,
    const GstRawNeighbours *restrict in, size_t n)
{
  for (size_t i = 0; i < n; i += LANES) {
    Words own = load (in->column[2] + i);
    Words far = mean (far_left_and_right (in, i), far_up_and_down (in, i));
    Words cross = mean (left_and_right (in, i), up_and_down (in, i));
    Words corners = diagonals (in, i);
    Words rise = sub (own, far), fall = sub (far, own);

    prefetch (in, i);
    store (green + i, sub (add (cross, half (rise)), half (fall)));
    store (opposite + i,
        sub (add (corners, mean (rise, half (rise))),
            mean (fall, half (fall))));
  }
}

/* base + 5/8 own + 1/8 across - 1/2 corners - 1/4 along */
static ALWAYS_INLINE TARGET Words
correct_by_green (Words base, Words own, Words corners, Words along,
    Words across)
{
  Words plus = mean (own, half (mean (own, across)));
  Words minus = mean (corners, half (along));

  return sub (add (base, sub (plus, minus)), sub (minus, plus));
}

static TARGET void
gradient_at_green (uint16_t *of_row, uint16_t *of_column,
    const GstRawNeighbours *restrict in, size_t n)
{
  for (size_t i = 0; i < n; i += LANES) {
    Words own = load (in->column[2] + i);
    Words corners = diagonals (in, i);
    Words row = far_left_and_right (in, i);
    Words column = far_up_and_down (in, i);

    prefetch (in, i);
    store (of_row + i,
        correct_by_green (left_and_right (in, i), own, corners, row, column));
    store (of_column + i,
        correct_by_green (up_and_down (in, i), own, corners, column, row));
  }
}

static TARGET void
square (uint16_t *dst, const uint16_t *src, size_t n)
{
  for (size_t i = 0; i < n; i += LANES) {
    Words x = load (src + i);
    Words sag = multiply (x, sub (repeat (UINT16_MAX), x));

    store (dst + i, sub (x, multiply (sag, repeat (GST_RAW_SQUARE_SHARE))));
  }
}

static TARGET void
subtract_infrared (uint16_t *const *rgb, const uint16_t *infrared,
    const GstRawInfrared *params, size_t n)
{
  Scale glare = prepare (&params->glare), share[3], balance[3];

  for (size_t c = 0; c < 3; c++) {
    share[c] = prepare (&params->share[c]);
    balance[c] = prepare (&params->balance[c]);
  }
  for (size_t i = 0; i < n; i += LANES) {
    Words red_or_green = larger (load (rgb[0] + i), load (rgb[1] + i));
    Words least = scale (larger (red_or_green, load (rgb[2] + i)), glare);

    for (size_t c = 0; c < 3; c++) {
      Words visible =
          sub (load (rgb[c] + i), scale (load (infrared + i), share[c]));

      store (rgb[c] + i, larger (scale (visible, balance[c]), least));
    }
  }
}

#define DEFINE_SPLIT(bits) \
  static TARGET void split##bits (uint16_t *even, uint16_t *odd, \
      const void *src, const GstRawScale *scales, size_t width) \
  { \
    split (even, odd, src, (bits) / 8, scales, width); \
  }

#define DEFINE_JOIN(layout) \
  static TARGET void join_##layout (void *dst, \
      const GstRawChannels *restrict in, size_t width) \
  { \
    join (dst, in, GST_RAW_LAYOUT_##layout, width); \
  }

DEFINE_SPLIT (8)
DEFINE_SPLIT (16)
DEFINE_JOIN (C8)
DEFINE_JOIN (CCC8)
DEFINE_JOIN (CCCX8)
DEFINE_JOIN (XCCC8)
DEFINE_JOIN (C16)
DEFINE_JOIN (CCCX16)
DEFINE_JOIN (XCCC16)

static const GstRawDevelopKernels level_kernels = {
  .split8 = split8,
  .split16 = split16,
  .at_color = { bilinear_at_color, gradient_at_color },
  .at_green = { bilinear_at_green, gradient_at_green },
  .curve = curve,
  .square = square,
  .mix = mix,
  .subtract_infrared = subtract_infrared,
  .join = { join_C8, join_CCC8, join_CCCX8, join_XCCC8, join_C16, join_CCCX16,
      join_XCCC16 },
};
