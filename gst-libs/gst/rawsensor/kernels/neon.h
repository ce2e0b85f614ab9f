/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stands in for <arm_neon.h>. On 32-bit Arm it turns NEON on for the rest of
 * the file, whose functions must then run only at the NEON level, and supplies
 * the intrinsics that only AArch64 has. */

#pragma once

#if defined(__arm__) && !defined(__ARM_NEON)
#if __ARM_ARCH < 7
#pragma GCC target("arch=armv7-a+simd")
#endif
#pragma GCC target("fpu=neon")
#endif

#include <arm_neon.h>

#define NEON_INLINE static inline __attribute__ ((always_inline))

#ifdef __arm__

#define vmull_high_u16(a, b) vmull_u16 (vget_high_u16 (a), vget_high_u16 (b))
#define vqshrn_high_n_u32(low, a, n) vcombine_u16 (low, vqshrn_n_u32 (a, n))
#define vceqzq_u16(a) vceqq_u16 (a, vdupq_n_u16 (0))
#define vtrn2q_u8(a, b) (vtrnq_u8 (a, b).val[1])
#define vuzp2q_u8(a, b) (vuzpq_u8 (a, b).val[1])
#define vuzp2q_u16(a, b) (vuzpq_u16 (a, b).val[1])

NEON_INLINE uint8x16_t
vqtbl1q_u8 (uint8x16_t table, uint8x16_t indices)
{
  const uint8x8x2_t halves = { { vget_low_u8 (table), vget_high_u8 (table) } };

  return vcombine_u8 (vtbl2_u8 (halves, vget_low_u8 (indices)),
      vtbl2_u8 (halves, vget_high_u8 (indices)));
}

NEON_INLINE uint8x16_t
vqtbl2q_u8 (uint8x16x2_t table, uint8x16_t indices)
{
  const uint8x8x4_t quarters = { { vget_low_u8 (table.val[0]),
      vget_high_u8 (table.val[0]), vget_low_u8 (table.val[1]),
      vget_high_u8 (table.val[1]) } };

  return vcombine_u8 (vtbl4_u8 (quarters, vget_low_u8 (indices)),
      vtbl4_u8 (quarters, vget_high_u8 (indices)));
}

NEON_INLINE uint8x16_t
vrbitq_u8 (uint8x16_t x)
{
  x = vsliq_n_u8 (vshrq_n_u8 (x, 4), x, 4);
  x = vbslq_u8 (vdupq_n_u8 (0x33), vshrq_n_u8 (x, 2), vshlq_n_u8 (x, 2));
  return vbslq_u8 (vdupq_n_u8 (0x55), vshrq_n_u8 (x, 1), vshlq_n_u8 (x, 1));
}

NEON_INLINE uint64_t
vaddlvq_u32 (uint32x4_t x)
{
  uint64x2_t pairs = vpaddlq_u32 (x);

  return vgetq_lane_u64 (pairs, 0) + vgetq_lane_u64 (pairs, 1);
}

#define vaddvq_u32(x) ((uint32_t) vaddlvq_u32 (x))
#define vaddlvq_u16(x) vaddvq_u32 (vpaddlq_u16 (x))
#define vaddvq_u8(x) ((uint8_t) vaddlvq_u16 (vpaddlq_u8 (x)))

/* Defines a reduction over all lanes, by pairs. */
#define GST_RAW_NEON_REDUCTION(operation, bits, lanes) \
  NEON_INLINE uint##bits##_t v##operation##vq_u##bits ( \
      uint##bits##x##lanes##_t x) \
  { \
    __auto_type rest = \
        v##operation##_u##bits (vget_low_u##bits (x), vget_high_u##bits (x)); \
\
    _Pragma ("GCC unroll 3") for (int n = (lanes) / 2; n > 1; n /= 2) rest = \
        vp##operation##_u##bits (rest, rest); \
    return vget_lane_u##bits (rest, 0); \
  }

GST_RAW_NEON_REDUCTION (max, 8, 16)
GST_RAW_NEON_REDUCTION (min, 8, 16)
GST_RAW_NEON_REDUCTION (max, 32, 4)

#endif
