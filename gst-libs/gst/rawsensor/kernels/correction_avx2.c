/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction.h"

#ifdef GST_RAW_ARCH_X86

#include "avx2.h"

#define classify_rest gst_raw_correction_kernels_c.classify

#include "correction_defects_x86.h"
#include "correction_histogram_x86.h"
#include "correction_unpack_x86.h"

/* For one vector or more. Each is one load that has its pixels in the middle,
 * but for the first and the last, where that would reach beside the run. */
INLINE void
unpack_vectors (uint16_t *to, const uint8_t *from, size_t n_vectors,
    const GstRawUnpackRecipe *recipe, const Unpacker *how)
{
  const size_t step = 2 * recipe->depth, spare = 16 - recipe->depth;
  const size_t last = n_vectors - 1;
  const __m128i at_start = _mm_loadu_si128 ((const void *) recipe->gather);
  const __m128i at_end = _mm_add_epi8 (at_start, _mm_set1_epi8 (spare));
  const Vector from_middle = _mm256_set_m128i (at_start, at_end);
  const Vector from_ends = _mm256_set_m128i (at_end, at_start);

#pragma GCC unroll 4
  for (size_t i = 1; i < last; i++) {
    Vector bytes = load (from + i * step - spare);

    store (to + i * WORDS,
        unpack_words (_mm256_shuffle_epi8 (bytes, from_middle), how));
  }
#pragma GCC unroll 2
  for (size_t end = 0; end < 2; end++) {
    const uint8_t *low = from + end * last * step, *high = low + step - 16;
    Vector bytes =
        _mm256_loadu2_m128i ((const void *) high, (const void *) low);

    store (to + end * last * WORDS,
        unpack_words (_mm256_shuffle_epi8 (bytes, from_ends), how));
  }
}

INLINE void
unpack_run (uint16_t *to, const uint8_t *from, size_t n, const Unpacker *how)
{
  const GstRawUnpackRecipe *recipe = &gst_raw_unpack_recipes[how->kind];
  const size_t whole = n - n % WORDS;

  if (whole > 0)
    unpack_vectors (to, from, whole / WORDS, recipe, how);
  if (whole < n)
    gst_raw_correction_kernels_c.unpack[how->kind](to + whole,
        from + whole / 8 * recipe->depth, how->level, n - whole, how->shift);
}

static TARGET void
subtract (uint16_t *to, const uint16_t *from, const uint16_t *level, size_t n,
    unsigned target, unsigned limit)
{
  const __m256i targets = _mm256_set1_epi16 (target);
  const __m256i limits = _mm256_set1_epi16 (limit);
  size_t i = 0;

#pragma GCC unroll 2
  for (; i + WORDS <= n; i += WORDS) {
    __m256i signal = _mm256_subs_epu16 (load (from + i), load (level + i));

    store (to + i,
        _mm256_min_epu16 (_mm256_adds_epu16 (signal, targets), limits));
  }
  gst_raw_correction_kernels_c.subtract (to + i, from + i, level + i, n - i,
      target, limit);
}

static TARGET void
count (uint16_t *table, const uint16_t *from, size_t n, unsigned shift,
    unsigned full_scale)
{
  const __m128i right = _mm_cvtsi32_si128 (shift);
  const __m256i limit = _mm256_set1_epi16 (full_scale);
  size_t i = 0;

  for (; i + 2 * WORDS <= n; i += 2 * WORDS) {
    __m256i a = load_counts (from + i, right, limit, SHIFT | LIMIT);
    __m256i b = load_counts (from + i + WORDS, right, limit, SHIFT | LIMIT);
    __m256i first = _mm256_broadcastw_epi16 (_mm256_castsi256_si128 (a));
    __m256i unlike = (a ^ first) | (b ^ first);
    uint16_t counts[2 * WORDS];

    prefetch_ahead (from + i);
    if (_mm256_testz_si256 (unlike, unlike)) {
      uint16_t *entries =
          table + _mm256_extract_epi16 (a, 0) * GST_RAW_SUB_TABLES;

      for (size_t k = 0; k < GST_RAW_SUB_TABLES; k++)
        entries[k] += 2 * WORDS / GST_RAW_SUB_TABLES;
      continue;
    }
    store (counts, a);
    store (counts + WORDS, b);
    __asm__("" : "+m"(counts));
#pragma GCC unroll 32
    for (size_t k = 0; k < 2 * WORDS; k++)
      table[(size_t) counts[k] * GST_RAW_SUB_TABLES + k % GST_RAW_SUB_TABLES]++;
  }
  gst_raw_correction_kernels_c.count (table, from + i, n - i, shift,
      full_scale);
}

void
gst_raw_correction_classify_avx2 (uint8_t *bins, const uint16_t *from, size_t n,
    const GstRawBinning *binning, GstRawTotals *totals)
{
  classify (bins, from, n, binning, totals);
}

void
gst_raw_correction_kernels_init_avx2 (GstRawCorrectionKernels *kernels)
{
  kernels->unpack[GST_RAW_UNPACK_10M] = unpack_10m;
  kernels->unpack[GST_RAW_UNPACK_12M] = unpack_12m;
  kernels->unpack[GST_RAW_UNPACK_10P] = unpack_10p;
  kernels->unpack[GST_RAW_UNPACK_12P] = unpack_12p;
  kernels->subtract = subtract;
  kernels->correct = correct;
  kernels->classify = classify;
  kernels->tally = tally;
  kernels->count = count;
}

#endif
