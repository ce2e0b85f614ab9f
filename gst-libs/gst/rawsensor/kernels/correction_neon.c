/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC could do all but the unpacking, but has no aarch64 before 0.4.33. */

#include "config.h"

#include "correction.h"

#ifdef GST_RAW_ARCH_NEON

#include "neon.h"

#define WORDS 8 /* in a vector */

static inline void
unpack (uint16_t *to, const uint8_t *from, size_t n, unsigned shift,
    GstRawUnpackKind kind)
{
  const GstRawUnpackRecipe *recipe = &gst_raw_unpack_recipes[kind];
  const size_t step = 2 * recipe->depth;
  /* The second vector is loaded so as to end with its pixels. */
  const uint8x16_t first = vld1q_u8 (recipe->gather);
  const uint8x16_t gather[2] = { first,
    vaddq_u8 (first, vdupq_n_u8 (16 - recipe->depth)) };
  const uint16x8_t multiplier = vld1q_u16 (recipe->multiplier);
  const uint16x8_t keep = vdupq_n_u16 (recipe->keep);
  const uint16x8_t mask = vdupq_n_u16 (recipe->mask);
  const int16x8_t right = vdupq_n_s16 ((int) (recipe->depth + shift) - 16);

  for (; n >= 2 * WORDS; n -= 2 * WORDS, from += step) {
#pragma GCC unroll 2
    for (size_t half = 0; half < 2; half++, to += WORDS) {
      uint16x8_t words = vreinterpretq_u16_u8 (
          vqtbl1q_u8 (vld1q_u8 (from + half * (step - 16)), gather[half]));

      words = vbslq_u16 (keep, words, vmulq_u16 (words, multiplier) & mask);
      vst1q_u16 (to, vshlq_u16 (words, right));
    }
  }
  gst_raw_correction_kernels_c.unpack[kind](to, from, n, shift);
}

#define DEFINE_UNPACK(name, kind) \
  static void name (uint16_t *to, const uint8_t *from, size_t n, \
      unsigned shift) \
  { \
    unpack (to, from, n, shift, kind); \
  }

DEFINE_UNPACK (unpack_10m, GST_RAW_UNPACK_10M)
DEFINE_UNPACK (unpack_12m, GST_RAW_UNPACK_12M)
DEFINE_UNPACK (unpack_10p, GST_RAW_UNPACK_10P)
DEFINE_UNPACK (unpack_12p, GST_RAW_UNPACK_12P)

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

static size_t
correct (uint16_t *to, uint16_t *starts, const GstRawDefectRows *neighbours,
    size_t n, const GstRawDefectRule *how)
{
  const GstRawDefectRows rows = *neighbours;
  const GstRawDefectRule rule = *how;
  const size_t last = n - GST_RAW_DEFECT_BLOCK;
  size_t n_blocks = 0;

  if (n < GST_RAW_DEFECT_BLOCK)
    return gst_raw_correction_kernels_c.correct (to, starts, neighbours, n,
        how);

  for (size_t next = 0; next < n; next += GST_RAW_DEFECT_BLOCK) {
    size_t start = next < last ? next : last;
    uint16x8_t defects = vdupq_n_u16 (0);

#pragma GCC unroll 4
    for (size_t i = 0; i < GST_RAW_DEFECT_BLOCK; i += WORDS)
      defects |= detect (&rows, start + i, &rule);
    if (__builtin_expect (vmaxvq_u32 (vreinterpretq_u32_u16 (defects)) == 0, 1))
      continue;
    for (size_t i = 0; i < GST_RAW_DEFECT_BLOCK; i += WORDS)
      replace (to, &rows, start + i, &rule);
    starts[n_blocks++] = start;
  }
  return n_blocks;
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
