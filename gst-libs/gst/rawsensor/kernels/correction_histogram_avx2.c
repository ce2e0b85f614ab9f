/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction_avx2.h"

#ifdef GST_RAW_ARCH_X86

#define BYTES 32 /* in a vector */
#define PLANES 5
#define TALLY_BLOCK (BYTES << PLANES)

AVX2_INLINE int32_t
sum_lanes (__m256i lanes)
{
  __m128i half = _mm_add_epi32 (
      _mm256_castsi256_si128 (lanes), _mm256_extracti128_si256 (lanes, 1));

  half = _mm_add_epi32 (half, _mm_srli_si128 (half, 8));
  return _mm_cvtsi128_si32 (_mm_add_epi32 (half, _mm_srli_si128 (half, 4)));
}

/* Comparing and summing are signed. Counts of more than 14 bits are `deep`:
 * they go in less 0x8000, and two of them cannot be added first. */
AVX2_INLINE void
classify_run (uint8_t *bins, const uint16_t *from, size_t n,
    const GstRawBinning *binning, GstRawTotals *totals, bool deep)
{
  const __m128i shift = _mm_cvtsi32_si128 (binning->shift);
  const __m256i full_scale = _mm256_set1_epi16 (binning->full_scale);
  const __m256i bin_scale = _mm256_set1_epi16 (binning->bin_scale);
  const __m256i bias = _mm256_set1_epi16 (deep ? INT16_MIN : 0);
  const __m256i white = _mm256_set1_epi16 (binning->white) ^ bias;
  const __m256i ones = _mm256_set1_epi16 (1), zeros = { 0 };
  __m256i sum = zeros, n_not_white = zeros;
  uint32_t n_black = 0;

  for (size_t i = 0; i < n; i += BYTES) {
    __m256i a = _mm256_min_epu16 (
        _mm256_srl_epi16 (load (from + i), shift), full_scale);
    __m256i b = _mm256_min_epu16 (
        _mm256_srl_epi16 (load (from + i + WORDS), shift), full_scale);

    prefetch_ahead (from + i);
    store (bins + i,
        _mm256_packus_epi16 (_mm256_mulhi_epu16 (a, bin_scale),
            _mm256_mulhi_epu16 (b, bin_scale)));
    n_black += _mm_popcnt_u32 (_mm256_movemask_epi8 (
        _mm256_cmpeq_epi8 (_mm256_packs_epi16 (a, b), zeros)));
    a ^= bias;
    b ^= bias;
    sum = _mm256_add_epi32 (sum,
        deep ? _mm256_add_epi32 (
                   _mm256_madd_epi16 (a, ones), _mm256_madd_epi16 (b, ones))
             : _mm256_madd_epi16 (_mm256_add_epi16 (a, b), ones));
    n_not_white = _mm256_sub_epi16 (n_not_white,
        _mm256_add_epi16 (
            _mm256_cmpgt_epi16 (white, a), _mm256_cmpgt_epi16 (white, b)));
  }
  totals->sum += (deep ? (int64_t) n * 0x8000 : 0) + sum_lanes (sum);
  totals->black += n_black;
  totals->white += n - sum_lanes (_mm256_madd_epi16 (n_not_white, ones));
}

AVX2_KERNEL void
classify (uint8_t *bins, const uint16_t *from, size_t n,
    const GstRawBinning *binning, GstRawTotals *totals)
{
  size_t whole = n - n % BYTES;

  if (binning->full_scale >> 14)
    classify_run (bins, from, whole, binning, totals, true);
  else
    classify_run (bins, from, whole, binning, totals, false);
  if (whole < n)
    gst_raw_correction_kernels_c.classify (
        bins + whole, from + whole, n - whole, binning, totals);
}

/* Counts eight bins at a time. A pixel becomes a byte with the bit of its bin
 * set, and a tree of carry-save adders (Harley and Seal's) sums these bits into
 * planes of weight 1, 2, 4 and so on. The time does not depend on the picture.
 */
typedef struct {
  __m256i offset; /* leaves the top bit clear in the 16 bins about these */
  __m256i bits;
  __m256i planes[PLANES];
} Counter;

/* Returns the carries. */
AVX2_INLINE __m256i
add_to_plane (__m256i *plane, __m256i a, __m256i b)
{
  __m256i odd = a ^ b;
  __m256i carries = (a & b) | (odd & *plane);

  *plane ^= odd;
  /* Keeps GCC from reordering the tree until it runs out of registers. */
  __asm__ volatile("" : "+x"(*plane), "+x"(carries));
  return carries;
}

AVX2_INLINE __m256i
add_1 (Counter *counter, const uint8_t *bins)
{
  return _mm256_shuffle_epi8 (counter->bits,
      _mm256_add_epi8 (
          _mm256_loadu_si256 ((const void *) bins), counter->offset));
}

/* add_N adds N vectors, and returns the carries of weight N. */
#define DEFINE_ADD(name, half, plane) \
  AVX2_INLINE __m256i name (Counter *counter, const uint8_t *bins) \
  { \
    __m256i first = half (counter, bins); \
    __m256i second = half (counter, bins + (BYTES << (plane))); \
\
    return add_to_plane (&counter->planes[plane], first, second); \
  }

DEFINE_ADD (add_2, add_1, 0)
DEFINE_ADD (add_4, add_2, 1)
DEFINE_ADD (add_8, add_4, 2)
DEFINE_ADD (add_16, add_8, 3)
DEFINE_ADD (add_32, add_16, 4)

AVX2_INLINE void
count_bits (uint32_t *sums, __m256i plane, unsigned weight_log2)
{
#pragma GCC unroll 8
  for (int bit = 7; bit >= 0; bit--) {
    sums[bit] += _mm_popcnt_u32 (_mm256_movemask_epi8 (plane)) << weight_log2;
    plane = _mm256_add_epi8 (plane, plane);
  }
}

AVX2_KERNEL void
tally_blocks (uint32_t *histogram, const uint8_t *bins, size_t n)
{
  const long long bits = (long long) 0x8040201008040201;

  for (unsigned first = 0; first < GST_RAW_FEW_BINS; first += 8) {
    Counter counter = { _mm256_set1_epi8 (first < 16 ? 0x70 : -16),
      first % 16 ? _mm256_set_epi64x (bits, 0, bits, 0)
                 : _mm256_set_epi64x (0, bits, 0, bits) };

    for (size_t i = 0; i < n; i += TALLY_BLOCK)
      count_bits (histogram + first, add_32 (&counter, bins + i), PLANES);
#pragma GCC unroll 8
    for (unsigned plane = 0; plane < PLANES; plane++)
      count_bits (histogram + first, counter.planes[plane], plane);
  }
}

static void
tally (uint32_t histogram[GST_RAW_FEW_BINS], const uint8_t *bins, size_t n)
{
  size_t rest = n % TALLY_BLOCK;

  tally_blocks (histogram, bins, n - rest);
  if (rest > 0)
    gst_raw_correction_kernels_c.tally (histogram, bins + n - rest, rest);
}

AVX2_KERNEL void
count (uint16_t *table, const uint16_t *from, size_t n, unsigned shift,
    unsigned full_scale)
{
  const __m128i right = _mm_cvtsi32_si128 (shift);
  const __m256i limit = _mm256_set1_epi16 (full_scale);
  size_t i = 0;

  for (; i + 2 * WORDS <= n; i += 2 * WORDS) {
    __m256i a =
        _mm256_min_epu16 (_mm256_srl_epi16 (load (from + i), right), limit);
    __m256i b = _mm256_min_epu16 (
        _mm256_srl_epi16 (load (from + i + WORDS), right), limit);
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
  gst_raw_correction_kernels_c.count (
      table, from + i, n - i, shift, full_scale);
}

void
gst_raw_histogram_kernels_init_avx2 (GstRawCorrectionKernels *kernels)
{
  kernels->classify = classify;
  kernels->tally = tally;
  kernels->count = count;
}

#endif
