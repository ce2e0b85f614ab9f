/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "develop_private.h"

#ifdef GST_RAW_ARCH_NEON

#include "neon.h"

#define TARGET
#define LANES ((size_t) 8)

#define add vqaddq_u16
#define sub vqsubq_u16
#define mean vrhaddq_u16
#define larger vmaxq_u16
#define repeat vdupq_n_u16
#define half(x) vshrq_n_u16 (x, 1)
#define load vld1q_u16
#define store vst1q_u16

typedef uint16x8_t Words;

typedef struct {
  Words black, whole, fraction;
} Scale;

static ALWAYS_INLINE Words
multiply (Words a, Words b)
{
  uint32x4_t low = vmull_u16 (vget_low_u16 (a), vget_low_u16 (b));

  return vuzp2q_u16 (vreinterpretq_u16_u32 (low),
      vreinterpretq_u16_u32 (vmull_high_u16 (a, b)));
}

static ALWAYS_INLINE Scale
prepare (const GstRawScale *by)
{
  return (Scale){ vdupq_n_u16 (by->black), vdupq_n_u16 (by->gain >> 16),
    vdupq_n_u16 (by->gain) };
}

static ALWAYS_INLINE Words
scale (Words x, Scale by)
{
  Words signal = sub (x, by.black);
  uint32x4_t low = vmull_u16 (vget_low_u16 (signal), vget_low_u16 (by.whole));
  uint32x4_t high = vmull_high_u16 (signal, by.whole);

  return add (vqmovn_high_u32 (vqmovn_u32 (low), high),
      multiply (signal, by.fraction));
}

static ALWAYS_INLINE void
split (uint16_t *even, uint16_t *odd, const void *src, size_t sample_bytes,
    const GstRawScale *scales, size_t width)
{
  const Scale of_even = prepare (&scales[0]), of_odd = prepare (&scales[1]);
  size_t x = 0;

  for (; x + 2 * LANES <= width; x += 2 * LANES) {
    uint16x8x2_t pixels;

    if (sample_bytes == 1) {
      Words pairs = vreinterpretq_u16_u8 (vld1q_u8 ((const uint8_t *) src + x));

      pixels.val[0] = vandq_u16 (pairs, vdupq_n_u16 (0xFF));
      pixels.val[1] = vshrq_n_u16 (pairs, 8);
    } else {
      pixels = vld2q_u16 ((const uint16_t *) src + x);
    }
    store (even + x / 2, scale (pixels.val[0], of_even));
    store (odd + x / 2, scale (pixels.val[1], of_odd));
  }
  if (x < width)
    gst_raw_develop_split_from (even, odd, src, sample_bytes, scales, x, width);
}

static ALWAYS_INLINE Words
look_up (Words table, uint8x16_t offsets)
{
  return vreinterpretq_u16_u8 (
      vqtbl1q_u8 (vreinterpretq_u8_u16 (table), offsets));
}

/* For two vectors, as offsets of low and high bytes in a table of words. */
static ALWAYS_INLINE uint8x16x2_t
find_pieces (const Words *x)
{
  const uint8x16_t by_low = { PIECE_BY_LOW_NIBBLE };
  const uint8x16_t by_high = { PIECE_BY_HIGH_NIBBLE };
  uint8x16_t top =
      vuzp2q_u8 (vreinterpretq_u8_u16 (x[0]), vreinterpretq_u8_u16 (x[1]));
  uint8x16_t low = vmaxq_u8 (vqtbl1q_u8 (by_low, top),
      vqtbl1q_u8 (by_high, vshrq_n_u8 (top, 4)));

  return vzipq_u8 (low, vorrq_u8 (low, vdupq_n_u8 (1)));
}

static void
curve (uint16_t *dst, const uint16_t *src, const GstRawParabolas *pieces,
    size_t n)
{
  const Words stretches = load (pieces->stretch), starts = load (pieces->start);
  const Words slopes = load (pieces->slope), bends = load (pieces->bend);

  for (size_t i = 0; i < n; i += 2 * LANES) {
    const Words x[2] = { load (src + i), load (src + i + LANES) };
    const uint8x16x2_t at = find_pieces (x);

#pragma GCC unroll 2
    for (size_t v = 0; v < 2; v++) {
      Words t = vmulq_u16 (x[v], look_up (stretches, at.val[v]));
      Words slope = sub (look_up (slopes, at.val[v]),
          multiply (t, look_up (bends, at.val[v])));

      store (dst + i + v * LANES,
          add (look_up (starts, at.val[v]), multiply (t, slope)));
    }
  }
}

/* The multiplier is signed, so samples go in less 32768. */
static void
mix (uint16_t *dst, const uint16_t *const *rows, const int16_t *weights,
    size_t n_rows, size_t n)
{
  int32_t offset = 0;

  for (size_t k = 0; k < n_rows; k++)
    offset += weights[k] * 32768;

  for (size_t i = 0; i < n; i += 2 * LANES) {
    const int32x4_t start = vdupq_n_s32 (offset);
    int32x4_t low[2] = { start, start }, high[2] = { start, start };

    for (size_t k = 0; k < n_rows; k++) {
#pragma GCC unroll 2
      for (size_t v = 0; v < 2; v++) {
        int16x8_t x = vreinterpretq_s16_u16 (
            veorq_u16 (load (rows[k] + i + v * LANES), vdupq_n_u16 (0x8000)));

        low[v] = vmlal_n_s16 (low[v], vget_low_s16 (x), weights[k]);
        high[v] = vmlal_high_n_s16 (high[v], x, weights[k]);
      }
    }
#pragma GCC unroll 2
    for (size_t v = 0; v < 2; v++)
      store (dst + i + v * LANES,
          vcombine_u16 (vqrshrun_n_s32 (low[v], GST_RAW_MIX_BITS),
              vqrshrun_n_s32 (high[v], GST_RAW_MIX_BITS)));
  }
}

/* 16 pixels of a channel, from column x. */
static ALWAYS_INLINE uint8x16_t
channel_bytes (const GstRawChannels *in, size_t c, size_t x)
{
  return vtrn2q_u8 (vreinterpretq_u8_u16 (load (in->even[c] + x / 2)),
      vreinterpretq_u8_u16 (load (in->odd[c] + x / 2)));
}

static ALWAYS_INLINE void
join_color8 (uint8_t *to, const GstRawChannels *in, GstRawLayout layout,
    size_t x)
{
  uint8x16_t a = channel_bytes (in, 0, x), b = channel_bytes (in, 1, x);
  uint8x16_t c = channel_bytes (in, 2, x), alpha = vdupq_n_u8 (UINT8_MAX);

  if (layout == GST_RAW_LAYOUT_CCC8)
    vst3q_u8 (to, ((uint8x16x3_t){ { a, b, c } }));
  else if (layout == GST_RAW_LAYOUT_CCCX8)
    vst4q_u8 (to, ((uint8x16x4_t){ { a, b, c, alpha } }));
  else
    vst4q_u8 (to, ((uint8x16x4_t){ { alpha, a, b, c } }));
}

static ALWAYS_INLINE uint16x8x2_t
channel_words (const GstRawChannels *in, size_t c, size_t x)
{
  return vzipq_u16 (load (in->even[c] + x / 2), load (in->odd[c] + x / 2));
}

static ALWAYS_INLINE void
join_color16 (uint16_t *to, const GstRawChannels *in, GstRawLayout layout,
    size_t x)
{
  uint16x8x2_t a = channel_words (in, 0, x), b = channel_words (in, 1, x);
  uint16x8x2_t c = channel_words (in, 2, x);
  Words alpha = vdupq_n_u16 (UINT16_MAX);

#pragma GCC unroll 2
  for (size_t v = 0; v < 2; v++, to += 4 * LANES) {
    if (layout == GST_RAW_LAYOUT_CCCX16)
      vst4q_u16 (to,
          ((uint16x8x4_t){ { a.val[v], b.val[v], c.val[v], alpha } }));
    else
      vst4q_u16 (to,
          ((uint16x8x4_t){ { alpha, a.val[v], b.val[v], c.val[v] } }));
  }
}

static ALWAYS_INLINE void
join (void *dst, const GstRawChannels *in, GstRawLayout layout, size_t width)
{
  size_t x = 0;

  for (; x + 2 * LANES <= width; x += 2 * LANES) {
    void *to = (uint8_t *) dst + x * gst_raw_layout_pixel_bytes (layout);

    if (layout == GST_RAW_LAYOUT_C8)
      vst1q_u8 (to, channel_bytes (in, 0, x));
    else if (layout == GST_RAW_LAYOUT_C16)
      vst2q_u16 (to,
          ((uint16x8x2_t){
              { load (in->even[0] + x / 2), load (in->odd[0] + x / 2) } }));
    else if (gst_raw_layout_sample_bytes (layout) == 1)
      join_color8 (to, in, layout, x);
    else
      join_color16 (to, in, layout, x);
  }
  if (x < width)
    gst_raw_develop_join_from (dst, in, layout, x, width);
}

#include "develop_template.h"

void
gst_raw_develop_kernels_init_neon (GstRawDevelopKernels *kernels)
{
  *kernels = level_kernels;
}

#endif
