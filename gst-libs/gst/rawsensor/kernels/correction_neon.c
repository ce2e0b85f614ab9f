/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC could do all but the unpacking, but has no aarch64 before 0.4.33. */

#include "config.h"

#include "correction.h"

#ifdef GST_RAW_ARCH_NEON

#include "neon.h"

#define WORDS 8 /* in a vector */
#define BLOCK 32 /* pixels that are screened for defects together */

NEON_INLINE void
unpack (uint16_t *to, const uint8_t *from, const uint16_t *level, size_t n,
    unsigned shift, GstRawUnpackKind kind)
{
  const GstRawUnpackRecipe *recipe = &gst_raw_unpack_recipes[kind];
  const size_t step = 2 * recipe->depth;
  /* The second vector is loaded so as to end with its pixels. */
  const uint8x16_t first = vld1q_u8 (recipe->gather);
  const uint8x16_t gather[2] = { first,
    vaddq_u8 (first, vdupq_n_u8 (16 - recipe->depth)) };
  const uint16x8_t multiplier = vld1q_u16 (recipe->multiplier);
  const uint16x8_t own_bits = vld1q_u16 (recipe->own_bits);
  const int16x8_t right = vdupq_n_s16 ((int) (recipe->depth + shift) - 16);
  const uint16x8_t levels =
      level ? vcombine_u16 (vld1_u16 (level), vld1_u16 (level)) : own_bits;
  size_t i = 0;

  for (; i + 2 * WORDS <= n; from += step) {
#pragma GCC unroll 2
    for (size_t half = 0; half < 2; half++, i += WORDS) {
      uint16x8_t words = vreinterpretq_u16_u8 (
          vqtbl1q_u8 (vld1q_u8 (from + half * (step - 16)), gather[half]));

      words &= own_bits;
      if (gst_raw_unpack_kind_is_mipi (kind))
        words = (uint16x8_t) vmulq_u8 ((uint8x16_t) words,
            (uint8x16_t) (multiplier | vdupq_n_u16 (0x100)));
      else
        words = vmulq_u16 (words, multiplier);
      words = vshlq_u16 (words, right);
      vst1q_u16 (to + i, level ? vqsubq_u16 (words, levels) : words);
    }
  }
  gst_raw_correction_kernels_c.unpack[kind](to + i, from, level, n - i, shift);
}

GST_RAW_DEFINE_UNPACK (static, unpack_10m, GST_RAW_UNPACK_10M)
GST_RAW_DEFINE_UNPACK (static, unpack_12m, GST_RAW_UNPACK_12M)
GST_RAW_DEFINE_UNPACK (static, unpack_10p, GST_RAW_UNPACK_10P)
GST_RAW_DEFINE_UNPACK (static, unpack_12p, GST_RAW_UNPACK_12P)

static inline uint16x8_t
shift_right (uint16x8_t words, unsigned bits)
{
  return vshlq_u16 (words, vdupq_n_s16 (-(int) bits));
}

static void
realign (uint16_t *to, const uint16_t *from, size_t n, unsigned right,
    unsigned mask, unsigned left)
{
  size_t i = 0;

  for (; i + WORDS <= n; i += WORDS) {
    uint16x8_t counts =
        shift_right (vld1q_u16 (from + i), right) & vdupq_n_u16 (mask);

    vst1q_u16 (to + i, vshlq_u16 (counts, vdupq_n_s16 (left)));
  }
  gst_raw_correction_kernels_c.realign (to + i, from + i, n - i, right, mask,
      left);
}

static void
subtract (uint16_t *to, const uint16_t *from, const uint16_t *level, size_t n,
    unsigned target, unsigned limit)
{
  size_t i = 0;

  for (; i + WORDS <= n; i += WORDS) {
    uint16x8_t signal =
        vqsubq_u16 (vld1q_u16 (from + i), vld1q_u16 (level + i));

    vst1q_u16 (to + i,
        vminq_u16 (vqaddq_u16 (signal, vdupq_n_u16 (target)),
            vdupq_n_u16 (limit)));
  }
  gst_raw_correction_kernels_c.subtract (to + i, from + i, level + i, n - i,
      target, limit);
}

/* All ones where a sample is defective. */
static inline uint16x8_t
detect (const GstRawDefectRows *rows, size_t i, const GstRawDefectRule *rule)
{
  uint16x8_t v = vld1q_u16 (rows->v + i), w = vld1q_u16 (rows->w + i);
  uint16x8_t x = vld1q_u16 (rows->x + i), y = vld1q_u16 (rows->y + i);
  uint16x8_t centre = vld1q_u16 (rows->centre + i);
  uint16x8_t least = vminq_u16 (vminq_u16 (v, w), vminq_u16 (x, y));
  uint16x8_t greatest = vmaxq_u16 (vmaxq_u16 (v, w), vmaxq_u16 (x, y));
  uint16x8_t below =
      vmaxq_u16 (shift_right (least, rule->low), vdupq_n_u16 (rule->low_floor));
  uint16x8_t above =
      vmaxq_u16 (shift_right (greatest ^ vdupq_n_u16 (rule->high_invert),
                     rule->high),
          vdupq_n_u16 (rule->high_floor));

  return vcltq_u16 (centre, vqsubq_u16 (least, below)) |
      vcgtq_u16 (centre, vqaddq_u16 (greatest, above));
}

static inline uint16x8_t
combine (uint16x8_t v, uint16x8_t w, uint16x8_t x, uint16x8_t y,
    GstRawReplacement kind)
{
  uint16x8_t first = vrhaddq_u16 (v, w), second = vrhaddq_u16 (x, y);

  switch (kind) {
    case GST_RAW_REPLACEMENT_MEDIAN:
      return vrhaddq_u16 (vmaxq_u16 (vminq_u16 (v, w), vminq_u16 (x, y)),
          vminq_u16 (vmaxq_u16 (v, w), vmaxq_u16 (x, y)));
    case GST_RAW_REPLACEMENT_MEAN:
      /* Less 1 where it was rounded up twice. */
      return vrhaddq_u16 (first, second) -
          (((v ^ w) | (x ^ y)) & (first ^ second) & vdupq_n_u16 (1));
    case GST_RAW_REPLACEMENT_MIN:
      return vminq_u16 (first, second);
    default:
      return vmaxq_u16 (first, second);
  }
}

static inline void
replace (uint16_t *to, const GstRawDefectRows *rows, size_t i,
    const GstRawDefectRule *rule)
{
  uint16x8_t counts = combine (shift_right (vld1q_u16 (rows->v + i),
                                   rule->shift),
      shift_right (vld1q_u16 (rows->w + i), rule->shift),
      shift_right (vld1q_u16 (rows->x + i), rule->shift),
      shift_right (vld1q_u16 (rows->y + i), rule->shift), rule->replacement);

  vst1q_u16 (to + i,
      vbslq_u16 (detect (rows, i, rule),
          vshlq_u16 (counts, vdupq_n_s16 (rule->shift)),
          vld1q_u16 (rows->centre + i)));
}

/* Copies a block, and tells whether it may have a defect: see
 * correction_defects_x86.h. Without a floor it makes the whole test. */
NEON_INLINE bool
screen (uint16_t *to, const GstRawDefectRows *rows, size_t start,
    const GstRawDefectRule *rule, unsigned above_floor)
{
  uint16x8_t outside = vdupq_n_u16 (0);

#pragma GCC unroll 4
  for (size_t i = start; i != start + BLOCK; i += WORDS) {
    uint16x8_t x = vld1q_u16 (rows->x + i), y = vld1q_u16 (rows->y + i);
    uint16x8_t centre = vld1q_u16 (rows->centre + i);

    vst1q_u16 (to + i, centre);
    /* Unlike AVX2's, this also suspects the middle of a steep slope. */
    outside |= above_floor
        ? vminq_u16 (vabdq_u16 (centre, x), vabdq_u16 (centre, y))
        : detect (rows, i, rule);
  }
  if (above_floor)
    outside &= vdupq_n_u16 (above_floor);
  return vget_lane_u64 (vreinterpret_u64_u8 (vqmovn_u16 (outside)), 0) != 0;
}

NEON_INLINE GstRawSpan
correct_blocks (uint16_t *to, GstRawDefectRows rows, size_t n,
    GstRawDefectRule rule, unsigned above_floor)
{
  const size_t last = n - BLOCK;
  GstRawSpan found = { 0 };

  for (size_t next = 0; next < n; next += BLOCK) {
    size_t start = next < last ? next : last;

    if (__builtin_expect (!screen (to, &rows, start, &rule, above_floor), 1))
      continue;
    for (size_t i = 0; i < BLOCK; i += WORDS)
      replace (to, &rows, start + i, &rule);
    gst_raw_span_extend (&found, start, start + BLOCK);
  }
  return found;
}

static GstRawSpan
correct (uint16_t *to, const GstRawDefectRows *rows, size_t n,
    const GstRawDefectRule *rule)
{
  const unsigned above_floor = gst_raw_defect_rule_screen_bits (rule);

  if (n < BLOCK)
    return gst_raw_correction_kernels_c.correct (to, rows, n, rule);
  return above_floor ? correct_blocks (to, *rows, n, *rule, above_floor)
                     : correct_blocks (to, *rows, n, *rule, 0);
}

void
gst_raw_correction_kernels_init_neon (GstRawCorrectionKernels *kernels)
{
  kernels->unpack[GST_RAW_UNPACK_10M] = unpack_10m;
  kernels->unpack[GST_RAW_UNPACK_12M] = unpack_12m;
  kernels->unpack[GST_RAW_UNPACK_10P] = unpack_10p;
  kernels->unpack[GST_RAW_UNPACK_12P] = unpack_12p;
  kernels->realign = realign;
  kernels->subtract = subtract;
  kernels->correct = correct;
}

#endif
