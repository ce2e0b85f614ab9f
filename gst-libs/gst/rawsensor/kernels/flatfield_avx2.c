/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "flatfield.h"

#ifdef GST_RAW_ARCH_X86

#include <immintrin.h>

#define LANES 16
#define INLINE static inline __attribute__ ((always_inline)) GST_RAW_TARGET_AVX2
#define SPLAT(word) _mm256_set1_epi16 (word)

/* The bits of the result that lie in the product's low word. */
#define LOW_BITS (16 - GST_RAW_FLATFIELD_GAIN_BITS)

/* Arithmetic costs as much as memory here, so each common case has a loop
 * without the steps that it does not need. */
typedef enum {
  CASE_SHALLOW, /* 12 bits at most, and no offset */
  CASE_SHALLOW_OFFSET,
  CASE_WHOLE_WORD, /* 16 bits, and no offset */
  CASE_GENERAL,
} Case;

static Case
choose_case (const GstRawFlatfieldParams *p)
{
  bool has_offset = p->raise || p->lower;

  if (p->clipped <= INT16_MAX + 1)
    return CASE_GENERAL;
  if (p->half >= 1 << LOW_BITS)
    return has_offset ? CASE_SHALLOW_OFFSET : CASE_SHALLOW;
  return p->half == 0 && !has_offset ? CASE_WHOLE_WORD : CASE_GENERAL;
}

INLINE __m256i
load (const uint16_t *words)
{
  return _mm256_loadu_si256 ((const __m256i *) words);
}

INLINE __m256i
widen (const uint8_t *bytes)
{
  return _mm256_cvtepu8_epi16 (_mm_loadu_si128 ((const __m128i *) bytes));
}

/* `white` where the signal is clipped, else 0. */
INLINE __m256i
least_result (__m256i signal, uint16_t clipped, uint16_t white, Case which)
{
  if (which == CASE_GENERAL)
    return _mm256_and_si256 (SPLAT (white),
        _mm256_cmpeq_epi16 (_mm256_min_epu16 (signal, SPLAT (clipped)),
            SPLAT (clipped)));
  /* The excess is never negative, as `clipped` is in the upper half. */
  return _mm256_sign_epi16 (SPLAT (white),
      _mm256_subs_epu16 (signal, SPLAT (clipped - 1)));
}

/* Rounding to a count needs only the product's high word. */
INLINE __m256i
amplify_shallow (__m256i signal, __m256i gain, const GstRawFlatfieldParams *p,
    Case which)
{
  __m256i result = _mm256_max_epu16 (_mm256_mulhi_epu16 (signal, gain),
      least_result (signal, p->clipped, p->white >> LOW_BITS, which));
  int spare_bits = __builtin_ctz (p->mask);

  result = _mm256_min_epu16 (result, SPLAT (p->mask >> LOW_BITS));
  result =
      _mm256_mulhrs_epi16 (result, SPLAT (1 << (15 + LOW_BITS - spare_bits)));
  /* No count reaches into the next word. */
  return _mm256_sllv_epi32 (result, _mm256_set1_epi32 (spare_bits - p->shift));
}

INLINE __m256i
amplify_deep (__m256i signal, __m256i gain, const GstRawFlatfieldParams *p,
    Case which)
{
  __m256i low = _mm256_srli_epi16 (_mm256_mullo_epi16 (signal, gain),
      GST_RAW_FLATFIELD_GAIN_BITS);
  __m256i result =
      _mm256_slli_epi16 (_mm256_min_epu16 (_mm256_mulhi_epu16 (signal, gain),
                             SPLAT (1 << GST_RAW_FLATFIELD_GAIN_BITS)),
          LOW_BITS - 1);

  /* The last step of the shift saturates. */
  result = _mm256_adds_epu16 (result, result);
  result = _mm256_max_epu16 (_mm256_or_si256 (result, low),
      least_result (signal, p->clipped, p->white, which));
  if (which == CASE_WHOLE_WORD)
    return result;
  result = _mm256_adds_epu16 (result, SPLAT (p->half));
  return _mm256_srl_epi16 (_mm256_and_si256 (result, SPLAT (p->mask)),
      _mm_cvtsi32_si128 (p->shift));
}

INLINE __m256i
correct (__m256i signal, __m256i dark, __m256i gain,
    const GstRawFlatfieldParams *p, Case which)
{
  if (which != CASE_WHOLE_WORD)
    signal = _mm256_sll_epi16 (signal, _mm_cvtsi32_si128 (p->shift));
  if (which == CASE_SHALLOW_OFFSET || which == CASE_GENERAL)
    signal = _mm256_subs_epu16 (_mm256_adds_epu16 (signal, SPLAT (p->raise)),
        SPLAT (p->lower));
  signal = _mm256_subs_epu16 (signal, dark);
  return which == CASE_SHALLOW || which == CASE_SHALLOW_OFFSET
      ? amplify_shallow (signal, gain, p, which)
      : amplify_deep (signal, gain, p, which);
}

INLINE void
correct_words (uint16_t *to, const uint16_t *from, const uint16_t *dark,
    const uint16_t *gain, size_t n, GstRawFlatfieldParams params, Case which)
{
#pragma GCC unroll 2
  for (size_t i = 0; i < n; i += LANES)
    _mm256_storeu_si256 ((__m256i *) (to + i),
        correct (load (from + i), load (dark + i), load (gain + i), &params,
            which));
}

INLINE void
correct_bytes (uint8_t *to, const uint8_t *from, const uint16_t *dark,
    const uint16_t *gain, size_t n, GstRawFlatfieldParams params, Case which)
{
  for (size_t i = 0; i < n; i += 2 * LANES) {
    __m256i first = correct (widen (from + i), load (dark + i), load (gain + i),
        &params, which);
    __m256i second = correct (widen (from + i + LANES), load (dark + i + LANES),
        load (gain + i + LANES), &params, which);

    _mm256_storeu_si256 ((__m256i *) (to + i),
        _mm256_permute4x64_epi64 (_mm256_packus_epi16 (first, second),
            _MM_SHUFFLE (3, 1, 2, 0)));
  }
}

GST_RAW_TARGET_AVX2 static void
correct16 (uint16_t *to, const uint16_t *from, const uint16_t *dark,
    const uint16_t *gain, size_t n, const GstRawFlatfieldParams *params)
{
  size_t bulk = n - n % LANES;

  switch (choose_case (params)) {
    case CASE_SHALLOW:
      correct_words (to, from, dark, gain, bulk, *params, CASE_SHALLOW);
      break;
    case CASE_SHALLOW_OFFSET:
      correct_words (to, from, dark, gain, bulk, *params, CASE_SHALLOW_OFFSET);
      break;
    case CASE_WHOLE_WORD:
      correct_words (to, from, dark, gain, bulk, *params, CASE_WHOLE_WORD);
      break;
    default:
      correct_words (to, from, dark, gain, bulk, *params, CASE_GENERAL);
  }
  gst_raw_flatfield_correct16_c (to + bulk, from + bulk, dark + bulk,
      gain + bulk, n - bulk, params);
}

GST_RAW_TARGET_AVX2 static void
correct8 (uint8_t *to, const uint8_t *from, const uint16_t *dark,
    const uint16_t *gain, size_t n, const GstRawFlatfieldParams *params)
{
  size_t bulk = n - n % (2 * LANES);

  if (choose_case (params) == CASE_SHALLOW)
    correct_bytes (to, from, dark, gain, bulk, *params, CASE_SHALLOW);
  else
    correct_bytes (to, from, dark, gain, bulk, *params, CASE_GENERAL);
  gst_raw_flatfield_correct8_c (to + bulk, from + bulk, dark + bulk,
      gain + bulk, n - bulk, params);
}

void
gst_raw_flatfield_kernels_init_avx2 (GstRawFlatfieldKernels *kernels)
{
  kernels->correct16 = correct16;
  kernels->correct8 = correct8;
}

#endif
