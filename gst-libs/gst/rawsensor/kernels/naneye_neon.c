/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "naneye.h"

#ifdef GST_RAW_ARCH_NEON

#include "neon.h"

static inline uint16x8_t
join (uint8x8_t high, uint8x8_t low)
{
  return vorrq_u16 (vshll_n_u8 (high, 8), vmovl_u8 (low));
}

/* Three bytes hold two words. The fourth is there for the bit offset. */
unsigned
gst_raw_unpack_seim_neon (uint16_t *dst, const uint8_t *src, unsigned bit,
    size_t n_words)
{
  const int16x8_t left = vdupq_n_s16 (bit);
  const int16x8_t right = vdupq_n_s16 ((int) bit - 16);
  const uint16x8_t framing = vdupq_n_u16 (0x801), start = vdupq_n_u16 (0x800);
  const uint16x8_t data = vdupq_n_u16 (0x3ff);
  uint32x4_t n_good = vdupq_n_u32 (0);
  size_t i = 0;

  /* A step uses 24 bytes and loads 25. */
  for (; i + 17 <= n_words; i += 16, src += 24) {
    uint8x8x3_t bytes = vld3_u8 (src);
    uint8x8_t fourth = vext_u8 (bytes.val[0], vld1_dup_u8 (src + 24), 1);
    uint16x8_t back = join (bytes.val[2], fourth);
    uint16x8_t front =
        vorrq_u16 (vshlq_u16 (join (bytes.val[0], bytes.val[1]), left),
            vshlq_u16 (back, right));
    uint16x8_t even = vshrq_n_u16 (front, 4);
    uint16x8_t odd =
        vsliq_n_u16 (vshrq_n_u16 (vshlq_u16 (back, left), 8), front, 8);
    uint16x8x2_t pixels = { { vandq_u16 (vshrq_n_u16 (even, 1), data),
        vandq_u16 (vshrq_n_u16 (odd, 1), data) } };

    n_good = vpadalq_u16 (n_good,
        vshrq_n_u16 (vceqq_u16 (vandq_u16 (even, framing), start), 15));
    n_good = vpadalq_u16 (n_good,
        vshrq_n_u16 (vceqq_u16 (vandq_u16 (odd, framing), start), 15));
    vst2q_u16 (dst + i, pixels);
  }
  return i - vaddvq_u32 (n_good) +
      gst_raw_unpack_seim_c (dst + i, src, bit, n_words - i);
}

#endif
