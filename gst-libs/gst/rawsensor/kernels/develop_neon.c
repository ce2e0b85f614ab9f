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
#define invert vmvnq_u16
#define half(x) vshrq_n_u16 (x, 1)
#define load vld1q_u16
#define store vst1q_u16

typedef uint16x8_t Words;
typedef int16x4_t Weights;

typedef struct {
  int32x4_t low, high;
} Sums;

typedef struct {
  Words stretch, start, slope, bend;
} Curve;

static ALWAYS_INLINE Words
multiply (Words a, Words b)
{
  uint32x4_t low = vmull_u16 (vget_low_u16 (a), vget_low_u16 (b));

  return vuzp2q_u16 (vreinterpretq_u16_u32 (low),
      vreinterpretq_u16_u32 (vmull_high_u16 (a, b)));
}

static ALWAYS_INLINE Words
multiply_whole (Words x, Words whole, Words limit)
{
  return vmulq_u16 (x, whole) | vcgtq_u16 (x, limit);
}

static ALWAYS_INLINE void
load_halves (Words *halves, const uint8_t *from, size_t sample_bytes)
{
  if (sample_bytes == 1) {
    Words pairs = vreinterpretq_u16_u8 (vld1q_u8 (from));

    halves[0] = pairs & repeat (0xFF);
    halves[1] = vshrq_n_u16 (pairs, 8);
  } else {
    uint16x8x2_t words = vld2q_u16 ((const uint16_t *) from);

    halves[0] = words.val[0];
    halves[1] = words.val[1];
  }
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

static ALWAYS_INLINE Curve
prepare_curve (const GstRawParabolas *pieces)
{
  return (Curve){ load (pieces->stretch), load (pieces->start),
    load (pieces->slope), load (pieces->bend) };
}

static ALWAYS_INLINE void
bend (Words *x, const Curve *curve)
{
  const uint8x16x2_t at = find_pieces (x);

  UNROLLED
  for (size_t v = 0; v < 2; v++) {
    Words t = vmulq_u16 (x[v], look_up (curve->stretch, at.val[v]));
    Words slope = sub (look_up (curve->slope, at.val[v]),
        multiply (t, look_up (curve->bend, at.val[v])));

    x[v] = add (look_up (curve->start, at.val[v]), multiply (t, slope));
  }
}

static ALWAYS_INLINE Weights
pair_weights (int16_t first, int16_t second)
{
  return (Weights){ first, second };
}

static ALWAYS_INLINE Sums
start_sums (uint32_t start)
{
  return (Sums){ vdupq_n_s32 (start), vdupq_n_s32 (start) };
}

#define ADD_PRODUCTS(sums, x, by, lane) \
  do { \
    int16x8_t centred = vreinterpretq_s16_u16 ((x) ^ repeat (0x8000)); \
\
    (sums).low = \
        vmlal_lane_s16 ((sums).low, vget_low_s16 (centred), by, lane); \
    (sums).high = \
        vmlal_lane_s16 ((sums).high, vget_high_s16 (centred), by, lane); \
  } while (0)

static ALWAYS_INLINE Sums
add_one (Sums sums, Words a, Weights by)
{
  ADD_PRODUCTS (sums, a, by, 0);
  return sums;
}

static ALWAYS_INLINE Sums
add_two (Sums sums, Words a, Words b, Weights by)
{
  ADD_PRODUCTS (sums, a, by, 0);
  ADD_PRODUCTS (sums, b, by, 1);
  return sums;
}

static ALWAYS_INLINE Words
finish_sums (Sums sums)
{
  return vcombine_u16 (vqshrun_n_s32 (sums.low, GST_RAW_MIX_BITS),
      vqshrun_n_s32 (sums.high, GST_RAW_MIX_BITS));
}

static ALWAYS_INLINE uint8x16_t
channel_bytes (const Words *halves)
{
  return vtrn2q_u8 (vreinterpretq_u8_u16 (halves[0]),
      vreinterpretq_u8_u16 (halves[1]));
}

static ALWAYS_INLINE void
join_color8 (uint8_t *to, Words pixels[3][2], GstRawLayout layout)
{
  uint8x16_t a = channel_bytes (pixels[0]), b = channel_bytes (pixels[1]);
  uint8x16_t c = channel_bytes (pixels[2]), alpha = vdupq_n_u8 (UINT8_MAX);

  if (layout == GST_RAW_LAYOUT_CCC8)
    vst3q_u8 (to, ((uint8x16x3_t){ { a, b, c } }));
  else if (layout == GST_RAW_LAYOUT_CCCX8)
    vst4q_u8 (to, ((uint8x16x4_t){ { a, b, c, alpha } }));
  else
    vst4q_u8 (to, ((uint8x16x4_t){ { alpha, a, b, c } }));
}

static ALWAYS_INLINE uint16x8x2_t
channel_words (const Words *halves)
{
  return vzipq_u16 (halves[0], halves[1]);
}

static ALWAYS_INLINE void
join_color16 (uint16_t *to, Words pixels[3][2], GstRawLayout layout)
{
  uint16x8x2_t a = channel_words (pixels[0]), b = channel_words (pixels[1]);
  uint16x8x2_t c = channel_words (pixels[2]);
  Words alpha = vdupq_n_u16 (UINT16_MAX);

  UNROLLED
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
store_pixels (uint8_t *to, Words pixels[3][2], GstRawLayout layout)
{
  if (layout == GST_RAW_LAYOUT_C8)
    vst1q_u8 (to, channel_bytes (pixels[0]));
  else if (layout == GST_RAW_LAYOUT_C16)
    vst2q_u16 ((uint16_t *) to,
        ((uint16x8x2_t){ { pixels[0][0], pixels[0][1] } }));
  else if (gst_raw_layout_sample_bytes (layout) == 1)
    join_color8 (to, pixels, layout);
  else
    join_color16 ((uint16_t *) to, pixels, layout);
}

static ALWAYS_INLINE void
store_top_bytes (uint8_t *to, Words x)
{
  vst1_u8 (to, vshrn_n_u16 (x, 8));
}

#include "develop_fused.h"

void
gst_raw_develop_kernels_init_neon (GstRawDevelopKernels *kernels)
{
  init_with_fused_kernels (kernels);
}

#endif
