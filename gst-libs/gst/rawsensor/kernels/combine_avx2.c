/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "combine.h"

#ifdef GST_RAW_ARCH_X86

#include "avx2.h"

INLINE __m256i
signal_of (const uint16_t *from, const GstRawExposureScale *how)
{
  __m256i counts =
      _mm256_srl_epi16 (load (from), _mm_cvtsi32_si128 (how->shift));

  return _mm256_min_epu16 (_mm256_subs_epu16 (counts,
                               _mm256_set1_epi16 (how->black)),
      _mm256_set1_epi16 (how->span));
}

INLINE __m256i
value_of (__m256i signal, const GstRawExposureScale *how)
{
  const __m256i fraction = _mm256_set1_epi16 (how->gain_fraction);
  __m256i part = _mm256_add_epi16 (_mm256_mulhi_epu16 (signal, fraction),
      _mm256_srli_epi16 (_mm256_mullo_epi16 (signal, fraction), 15));

  return _mm256_add_epi16 (part,
      _mm256_mullo_epi16 (signal, _mm256_set1_epi16 (how->gain_whole)));
}

static TARGET void
scale (uint16_t *to, const uint16_t *from, size_t n,
    const GstRawExposureScale *scaling)
{
  const GstRawExposureScale how = *scaling;
  size_t i = 0;

  for (; i + WORDS <= n; i += WORDS)
    store (to + i, value_of (signal_of (from + i, &how), &how));
  gst_raw_combine_kernels_c.scale (to + i, from + i, n - i, scaling);
}

static TARGET void
merge (uint16_t *to, const uint16_t *from, size_t n,
    const GstRawExposureScale *scaling)
{
  const GstRawExposureScale how = *scaling;
  const __m256i keep_factor = _mm256_set1_epi16 (1 << (16 - how.fade_bits));
  size_t i = 0;

  for (; i + WORDS <= n; i += WORDS) {
    __m256i signal = signal_of (from + i, &how), shorter = load (to + i);
    __m256i value = value_of (signal, &how);
    __m256i faded =
        _mm256_subs_epu16 (signal, _mm256_set1_epi16 (how.fade_start));
    __m256i keep = _mm256_mullo_epi16 (faded, keep_factor);
    __m256i counts =
        _mm256_cmpeq_epi16 (_mm256_mulhi_epu16 (faded, keep_factor),
            _mm256_setzero_si256 ());
    __m256i up = _mm256_mulhi_epu16 (_mm256_subs_epu16 (shorter, value), keep);
    __m256i down =
        _mm256_mulhi_epu16 (_mm256_subs_epu16 (value, shorter), keep);

    store (to + i,
        _mm256_blendv_epi8 (shorter,
            _mm256_sub_epi16 (_mm256_add_epi16 (value, up), down), counts));
  }
  gst_raw_combine_kernels_c.merge (to + i, from + i, n - i, scaling);
}

void
gst_raw_combine_kernels_init_avx2 (GstRawCombineKernels *kernels)
{
  *kernels = (GstRawCombineKernels){ scale, merge };
}

#endif
