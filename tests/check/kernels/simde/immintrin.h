/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stands in for the compiler's header in run-avx512. SIMDe does the intrinsics
 * in plain C. Those that its version 0.7.4 lacks are made of others here. */

#pragma once

#define SIMDE_NO_NATIVE
#define SIMDE_NO_INLINE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#undef GST_RAW_TARGET_AVX512
#define GST_RAW_TARGET_AVX512

/* SIMDe 0.7.4 gives this name four arguments. */
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16

#define LOW(x) _mm512_extracti64x4_epi64 (x, 0)
#define HIGH(x) _mm512_extracti64x4_epi64 (x, 1)
#define JOIN(low, high) \
  _mm512_inserti64x4 (_mm512_castsi256_si512 (low), high, 1)

#ifndef _mm512_cvtepu8_epi16
#define _mm512_cvtepu8_epi16(x) \
  JOIN (_mm256_cvtepu8_epi16 (_mm256_extracti128_si256 (x, 0)), \
      _mm256_cvtepu8_epi16 (_mm256_extracti128_si256 (x, 1)))
#endif

#ifndef _mm512_mask_mullo_epi16
#define _mm512_mask_mullo_epi16(other, mask, a, b) \
  _mm512_mask_mov_epi16 (other, mask, _mm512_mullo_epi16 (a, b))
#endif

/* Like the processor, these touch no memory whose bit is clear. */
#ifndef _mm512_maskz_loadu_epi8
static inline __m512i
_mm512_maskz_loadu_epi8 (uint64_t mask, const void *from)
{
  uint8_t bytes[64];

  for (size_t i = 0; i < 64; i++)
    bytes[i] = mask >> i & 1 ? ((const uint8_t *) from)[i] : 0;
  return _mm512_loadu_si512 (bytes);
}
#endif

#ifndef _mm512_mask_storeu_epi16
static inline void
_mm512_mask_storeu_epi16 (void *to, uint32_t mask, __m512i x)
{
  uint16_t words[32];

  _mm512_storeu_si512 (words, x);
  for (size_t i = 0; i < 32; i++) {
    if (mask >> i & 1)
      ((uint16_t *) to)[i] = words[i];
  }
}
#endif

#ifndef _mm512_mulhi_epu16
#define _mm512_mulhi_epu16(a, b) \
  JOIN (_mm256_mulhi_epu16 (LOW (a), LOW (b)), \
      _mm256_mulhi_epu16 (HIGH (a), HIGH (b)))
#endif

#ifndef _mm512_srai_epi32
#define _mm512_srai_epi32(x, n) \
  JOIN (_mm256_srai_epi32 (LOW (x), n), _mm256_srai_epi32 (HIGH (x), n))
#endif

#ifndef _mm512_zextsi128_si512
#define _mm512_zextsi128_si512(x) \
  _mm512_inserti32x4 (_mm512_setzero_si512 (), x, 0)
#endif
