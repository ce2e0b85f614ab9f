/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels, written once for C, AVX2, AVX-512 and NEON. The including file
 * defines:
 *
 *   TARGET                  the attributes of its functions
 *   Words, LANES            a vector of unsigned 16-bit words, and their number
 *   load, store
 *   add, sub                saturating
 *   mean                    rounding up
 *   multiply                the high words
 *   multiply_whole          saturating, given gst_raw_scale_limit()
 *   half, invert, larger, repeat
 *   Curve, prepare_curve    GstRawParabolas in registers
 *   bend                    applies it to two vectors
 *   Weights, pair_weights   two weights of `mix` in registers
 *   Sums, start_sums, add_one, add_two, finish_sums
 *                           32-bit sums of weighted words less 32768
 *   load_halves             the even and the odd ones of 2 * LANES samples
 *   store_pixels            2 * LANES pixels from [channel][parity]
 *   store_top_bytes
 *
 * The loops copy their arguments, which then stay in registers across stores.
 */

#pragma once

#include <string.h>

#define INLINE static ALWAYS_INLINE TARGET
#define STEP (2 * LANES) /* pixels */
#define MAX_PIXEL_BYTES 8
#define CACHE_LINE 64

typedef struct {
  Words black, whole, limit, fraction;
} Scale;

INLINE Scale
prepare_scale (const GstRawScale *by)
{
  return (Scale){ repeat (by->black), repeat (by->gain >> 16),
    repeat (gst_raw_scale_limit (by)), repeat (by->gain & UINT16_MAX) };
}

INLINE Words
amplify (Words x, const Scale *by)
{
  return add (multiply_whole (x, by->whole, by->limit),
      multiply (x, by->fraction));
}

INLINE Words
scale (Words x, const Scale *by)
{
  return amplify (sub (x, by->black), by);
}

INLINE void
split_step (uint16_t *even, uint16_t *odd, const uint8_t *from,
    size_t sample_bytes, const Scale *by)
{
  Words halves[2];

  load_halves (halves, from, sample_bytes);
  store (even, by ? scale (halves[0], &by[0]) : halves[0]);
  store (odd, by ? scale (halves[1], &by[1]) : halves[1]);
}

INLINE void
split_row (uint16_t *even, uint16_t *odd, const uint8_t *src,
    size_t sample_bytes, const Scale *by, size_t width)
{
  size_t i = 0;

  for (; 2 * i + STEP <= width; i += LANES)
    split_step (even + i, odd + i, src + 2 * i * sample_bytes, sample_bytes,
        by);
  if (2 * i < width) {
    uint16_t rest[STEP] = { 0 };

    memcpy (rest, src + 2 * i * sample_bytes, (width - 2 * i) * sample_bytes);
    split_step (even + i, odd + i, (const uint8_t *) rest, sample_bytes, by);
  }
}

INLINE void
split (uint16_t *even, uint16_t *odd, const uint8_t *src, size_t sample_bytes,
    const GstRawScale *scales, size_t width)
{
  if (scales) {
    const Scale by[2] = { prepare_scale (&scales[0]),
      prepare_scale (&scales[1]) };

    split_row (even, odd, src, sample_bytes, by, width);
  } else {
    split_row (even, odd, src, sample_bytes, NULL, width);
  }
}

/* The pixels of one parity, and the means of those around them. */
typedef struct {
  Words own, row, column, corners, far_row, far_column;
} Around;

INLINE Words
mean_of (const uint16_t *a, const uint16_t *b)
{
  return mean (load (a), load (b));
}

INLINE Around
look_around (const GstRawBayerRows *in, bool is_odd, size_t i)
{
  const uint16_t *const *same = is_odd ? in->odd : in->even;
  const uint16_t *const *other = is_odd ? in->even : in->odd;
  const ptrdiff_t left = (ptrdiff_t) i - !is_odd;

  return (Around){ .own = load (same[2] + i),
    .row = mean_of (other[2] + left, other[2] + left + 1),
    .column = mean_of (same[1] + i, same[3] + i),
    .corners = mean (mean_of (other[1] + left, other[1] + left + 1),
        mean_of (other[3] + left, other[3] + left + 1)),
    .far_row = mean_of (same[2] + i - 1, same[2] + i + 1),
    .far_column = mean_of (same[0] + i, same[4] + i) };
}

/* base + 5/8 own + 1/8 across - 1/2 corners - 1/4 along */
INLINE Words
correct_by_green (Words base, const Around *at, Words along, Words across)
{
  Words plus = mean (at->own, half (mean (at->own, across)));
  Words minus = mean (at->corners, half (along));

  return sub (add (base, sub (plus, minus)), sub (minus, plus));
}

/* The gradient-corrected filters are Malvar, He and Cutler's. As means and
 * saturating differences they keep 16 bits without wider lanes, and clip for
 * free. At red and blue, green gets 1/2 and the opposite colour 3/4 of what
 * the pixel has over its four neighbours of the same colour. */
INLINE void
interpolate (Words out[3][2], const GstRawBayerRows *in, GstRawDemosaic method,
    bool green_is_even, bool color_is_last, size_t i)
{
  const size_t c = green_is_even, g = !green_is_even;
  const Around color = look_around (in, c, i), green = look_around (in, g, i);
  Words *own = out[color_is_last ? 2 : 0];
  Words *opposite = out[color_is_last ? 0 : 2];

  own[c] = color.own;
  out[1][c] = mean (color.row, color.column);
  opposite[c] = color.corners;
  own[g] = green.row;
  out[1][g] = green.own;
  opposite[g] = green.column;

  if (method == GST_RAW_DEMOSAIC_GRADIENT) {
    Words far = mean (color.far_row, color.far_column);
    Words rise = sub (color.own, far), fall = sub (far, color.own);

    out[1][c] = sub (add (out[1][c], half (rise)), half (fall));
    opposite[c] = sub (add (opposite[c], mean (rise, half (rise))),
        mean (fall, half (fall)));
    own[g] = correct_by_green (own[g], &green, green.far_row, green.far_column);
    opposite[g] =
        correct_by_green (opposite[g], &green, green.far_column, green.far_row);
  }
}

INLINE void
load_channels (Words out[3][2], const GstRawChannels *in, size_t n_channels,
    size_t i)
{
  UNROLLED
  for (size_t c = 0; c < 3; c++) {
    out[c][0] = load (in->even[c < n_channels ? c : 0] + i);
    out[c][1] = load (in->odd[c < n_channels ? c : 0] + i);
  }
}

INLINE void
store_channels (const GstRawChannels *out, Words in[3][2], size_t i)
{
  UNROLLED
  for (size_t c = 0; c < 3; c++) {
    store (out->even[c] + i, in[c][0]);
    store (out->odd[c] + i, in[c][1]);
  }
}

INLINE void
prefetch_bytes (uintptr_t from, size_t n)
{
  UNROLLED
  for (size_t at = 0; at < n; at += CACHE_LINE)
    __builtin_prefetch ((const void *) (from + at));
}

/* For the pixels of one step. In plain C it would cost more than it saves. */
INLINE void
prefetch_frames (const GstRawPrefetch *from, size_t i)
{
  if (LANES == 1)
    return;
  prefetch_bytes (from->input + 4 * i, 2 * STEP);
  prefetch_bytes (from->output + 2 * i * from->output_bytes, 4 * STEP);
}

INLINE void
demosaic_row (const GstRawChannels *out, const GstRawBayerRows *in,
    GstRawDemosaic method, bool green_is_even, size_t n)
{
  for (size_t i = 0; i < n; i += LANES) {
    Words pixels[3][2];

    prefetch_frames (&in->prefetch, i);
    interpolate (pixels, in, method, green_is_even, false, i);
    store_channels (out, pixels, i);
  }
}

INLINE void
demosaic (const GstRawChannels *channels, const GstRawBayerRows *rows,
    GstRawDemosaic method, size_t n)
{
  const GstRawBayerRows in = *rows;
  GstRawChannels out = *channels;

  for (size_t c = 0; c < 3 && in.color_is_last; c += 2) {
    out.even[c] = channels->even[2 - c];
    out.odd[c] = channels->odd[2 - c];
  }
  if (in.green_is_even)
    demosaic_row (&out, &in, method, true, n);
  else
    demosaic_row (&out, &in, method, false, n);
}

/* Two vectors at a time, unless a block is only one. */
static TARGET void
curve (uint16_t *line, const GstRawParabolas *pieces, size_t n)
{
  const size_t second = LANES < GST_RAW_DEVELOP_BLOCK ? LANES : 0;
  const Curve tones = prepare_curve (pieces);

  for (size_t i = 0; i < n; i += LANES + second) {
    Words x[2] = { load (line + i), load (line + i + second) };

    bend (x, &tones);
    store (line + i, x[0]);
    if (second)
      store (line + i + second, x[1]);
  }
}

static TARGET void
square (uint16_t *line, size_t n)
{
#pragma GCC unroll 2
  for (size_t i = 0; i < n; i += LANES) {
    Words x = load (line + i), sag = multiply (x, invert (x));

    store (line + i, sub (x, multiply (sag, repeat (GST_RAW_SQUARE_SHARE))));
  }
}

/* Weights come in pairs. The spare one weighs a word of 0, so as to make up for
 * the 32768 that the other three lose. */
typedef struct {
  Weights spare_and_first, last_two;
} MatrixRow;

INLINE void
prepare_matrix (MatrixRow *rows, const GstRawMatrix *matrix)
{
  UNROLLED
  for (size_t c = 0; c < 3; c++) {
    const int16_t *weights = matrix->weights[c];

    rows[c] =
        (MatrixRow){ pair_weights (-(weights[0] + weights[1] + weights[2]),
                         weights[0]),
          pair_weights (weights[1], weights[2]) };
  }
}

INLINE Words
apply_matrix_row (const MatrixRow *row, Words a, Words b, Words c)
{
  Sums sums = add_two (start_sums (0), repeat (0), a, row->spare_and_first);

  return finish_sums (add_two (sums, b, c, row->last_two));
}

static TARGET void
transform (uint16_t *const *channels, const GstRawMatrix *matrix, size_t n)
{
  uint16_t *const lines[3] = { channels[0], channels[1], channels[2] };
  MatrixRow rows[3];

  prepare_matrix (rows, matrix);
  for (size_t i = 0; i < n; i += LANES) {
    const Words x[3] = { load (lines[0] + i), load (lines[1] + i),
      load (lines[2] + i) };

    UNROLLED
    for (size_t k = 0; k < 3; k++)
      store (lines[k] + i, apply_matrix_row (&rows[k], x[0], x[1], x[2]));
  }
}

INLINE void
mix_lines (uint16_t *dst, const uint16_t *const *from, const int16_t *weights,
    size_t n_lines, int32_t offset, size_t n)
{
  const Sums start = start_sums (gst_raw_mix_start (weights, n_lines, offset));
  const uint16_t *lines[GST_RAW_MIX_MAX_LINES];
  Weights pairs[GST_RAW_MIX_MAX_LINES / 2];

  UNROLLED
  for (size_t k = 0; k < n_lines; k += 2) {
    bool is_pair = k + 1 < n_lines;

    lines[k] = from[k];
    lines[k + 1] = from[k + is_pair];
    pairs[k / 2] = pair_weights (weights[k], is_pair ? weights[k + 1] : 0);
  }
  for (size_t i = 0; i < n; i += LANES) {
    Sums sums = start;

    UNROLLED
    for (size_t k = 0; k < n_lines; k += 2) {
      if (k + 1 < n_lines)
        sums = add_two (sums, load (lines[k] + i), load (lines[k + 1] + i),
            pairs[k / 2]);
      else
        sums = add_one (sums, load (lines[k] + i), pairs[k / 2]);
    }
    store (dst + i, finish_sums (sums));
  }
}

/* A constant number of lines keeps them and their weights in registers. */
static TARGET void
mix (uint16_t *dst, const uint16_t *const *lines, const int16_t *weights,
    size_t n_lines, int32_t offset, size_t n)
{
  if (n_lines == 2)
    mix_lines (dst, lines, weights, 2, offset, n);
  else if (n_lines == 3)
    mix_lines (dst, lines, weights, 3, offset, n);
  else if (n_lines == 4)
    mix_lines (dst, lines, weights, 4, offset, n);
  else if (n_lines == 5)
    mix_lines (dst, lines, weights, 5, offset, n);
  else
    mix_lines (dst, lines, weights, n_lines, offset, n);
}

INLINE void
subtract_shares (uint16_t *const *rgb, const uint16_t *const *rgbi,
    const GstRawInfrared *params, bool has_one_share, size_t n)
{
  const uint16_t *const in[4] = { rgbi[0], rgbi[1], rgbi[2], rgbi[3] };
  uint16_t *const out[3] = { rgb[0], rgb[1], rgb[2] };
  Scale glare = prepare_scale (&params->glare), share[3], balance[3];

  UNROLLED
  for (size_t c = 0; c < 3; c++) {
    share[c] = prepare_scale (&params->share[c]);
    balance[c] = prepare_scale (&params->balance[c]);
  }
  for (size_t i = 0; i < n; i += LANES) {
    const Words x[4] = { load (in[0] + i), load (in[1] + i), load (in[2] + i),
      load (in[3] + i) };
    Words least = scale (larger (larger (x[0], x[1]), x[2]), &glare);

    UNROLLED
    for (size_t c = 0; c < 3; c++) {
      Words visible = sub (x[c], amplify (x[3], &share[has_one_share ? 0 : c]));

      store (out[c] + i, larger (amplify (visible, &balance[c]), least));
    }
  }
}

static TARGET void
subtract_infrared (uint16_t *const *rgb, const uint16_t *const *rgbi,
    const GstRawInfrared *params, size_t n)
{
  const GstRawScale *share = params->share;

  if (share[0].gain == share[1].gain && share[0].gain == share[2].gain)
    subtract_shares (rgb, rgbi, params, true, n);
  else
    subtract_shares (rgb, rgbi, params, false, n);
}

/* Runs `make`, which fills `pixels` from place `i` of half rows, and stores
 * them. The last pixels go through the stack, so as not to pass the row. */
#define WRITE_ROW(dst, layout, width, make) \
  do { \
    const size_t bytes = gst_raw_layout_pixel_bytes (layout); \
    uint16_t rest[STEP * MAX_PIXEL_BYTES / 2]; \
    Words pixels[3][2]; \
    size_t i = 0; \
\
    for (; 2 * i + STEP <= (width); i += LANES) { \
      make; \
      store_pixels ((uint8_t *) (dst) + 2 * i * bytes, pixels, layout); \
    } \
    if (2 * i < (width)) { \
      make; \
      store_pixels ((uint8_t *) rest, pixels, layout); \
      memcpy ((uint8_t *) (dst) + 2 * i * bytes, rest, \
          ((width) - (2 * i)) * bytes); \
    } \
  } while (0)

INLINE void
join (void *dst, const GstRawChannels *channels, GstRawLayout layout,
    size_t width)
{
  const GstRawChannels in = *channels;

  WRITE_ROW (dst, layout, width,
      load_channels (pixels, &in, gst_raw_layout_channels (layout), i));
}

INLINE Words
weigh (const GstRawComponent *by, const Words *x, size_t c)
{
  return multiply (x[c], repeat (by->weights[c]));
}

INLINE void
find_luma (Words *out, const GstRawChannels *in, const GstRawComponent *by,
    size_t i)
{
  UNROLLED
  for (size_t h = 0; h < 2; h++) {
    uint16_t *const *lines = h ? in->odd : in->even;
    const Words x[3] = { load (lines[0] + i), load (lines[1] + i),
      load (lines[2] + i) };

    out[h] = add (add (repeat (by->offset), weigh (by, x, 0)),
        add (weigh (by, x, 1), weigh (by, x, 2)));
  }
}

static TARGET void
luma (uint8_t *dst, const GstRawChannels *channels,
    const GstRawComponent *component, size_t width)
{
  const GstRawChannels in = *channels;
  const GstRawComponent by = *component;

  WRITE_ROW (dst, GST_RAW_LAYOUT_C8, width, find_luma (pixels[0], &in, &by, i));
}

INLINE Words
find_chroma (const GstRawComponent *by, const Words *x, size_t own)
{
  Words others = add (weigh (by, x, 1), weigh (by, x, 2 - own));

  return add (sub (repeat (by->offset), others), weigh (by, x, own));
}

INLINE void
chroma_row (uint16_t *cb, uint16_t *cr, const GstRawChroma *in, bool is_cosited,
    size_t n)
{
  const GstRawChannels top = *in->rows[0], bottom = *in->rows[1];
  const GstRawComponent of_cb = in->cb, of_cr = in->cr;

  for (size_t i = 0; i < n; i += LANES) {
    Words x[3];

    UNROLLED
    for (size_t c = 0; c < 3; c++) {
      Words odd = mean_of (top.odd[c] + i, bottom.odd[c] + i);

      if (is_cosited)
        odd = mean (odd, mean_of (top.odd[c] + i - 1, bottom.odd[c] + i - 1));
      x[c] = mean (odd, mean_of (top.even[c] + i, bottom.even[c] + i));
    }
    store (cb + i, find_chroma (&of_cb, x, 2));
    store (cr + i, find_chroma (&of_cr, x, 0));
  }
}

static TARGET void
chroma (uint16_t *cb, uint16_t *cr, const GstRawChroma *in, size_t n)
{
  if (in->is_cosited)
    chroma_row (cb, cr, in, true, n);
  else
    chroma_row (cb, cr, in, false, n);
}

static TARGET void
narrow (uint8_t *dst, const uint16_t *src, size_t width)
{
  size_t i = 0;

  for (; i + LANES <= width; i += LANES)
    store_top_bytes (dst + i, load (src + i));
  for (; i < width; i++)
    dst[i] = src[i] >> 8;
}

#define DEFINE_SPLIT(bits) \
  static TARGET void split##bits (uint16_t *even, uint16_t *odd, \
      const void *src, const GstRawScale *scales, size_t width) \
  { \
    split (even, odd, src, (bits) / 8, scales, width); \
  }

#define DEFINE_DEMOSAIC(method) \
  static TARGET void demosaic_##method (const GstRawChannels *out, \
      const GstRawBayerRows *in, size_t n) \
  { \
    demosaic (out, in, GST_RAW_DEMOSAIC_##method, n); \
  }

#define DEFINE_JOIN(layout) \
  static TARGET void join_##layout (void *dst, const GstRawChannels *in, \
      size_t width) \
  { \
    join (dst, in, GST_RAW_LAYOUT_##layout, width); \
  }

DEFINE_SPLIT (8)
DEFINE_SPLIT (16)
DEFINE_DEMOSAIC (BILINEAR)
DEFINE_DEMOSAIC (GRADIENT)
DEFINE_JOIN (C8)
DEFINE_JOIN (CCC8)
DEFINE_JOIN (CCCX8)
DEFINE_JOIN (XCCC8)
DEFINE_JOIN (C16)
DEFINE_JOIN (CCCX16)
DEFINE_JOIN (XCCC16)

static const GstRawDevelopKernels level_kernels = {
  .split = { split8, split16 },
  .demosaic = { demosaic_BILINEAR, demosaic_GRADIENT },
  .curve = curve,
  .square = square,
  .transform = transform,
  .mix = mix,
  .subtract_infrared = subtract_infrared,
  .join = { join_C8, join_CCC8, join_CCCX8, join_XCCC8, join_C16, join_CCCX16,
      join_XCCC16 },
  .luma = luma,
  .chroma = chroma,
  .narrow = narrow,
};
