/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction_avx2.h"

#ifdef GST_RAW_ARCH_X86

#define BYTES 32 /* in a vector */
#define PLANES 5
#define GROUP 8 /* bins that are counted together */
#define N_GROUPS (GST_RAW_FEW_BINS / GROUP)
#define ALL_GROUPS ((1u << N_GROUPS) - 1)
#define BUSY_TILES 16
#define MAX_TILES 64 /* one for each bit of a word */

AVX2_INLINE int32_t
sum_lanes (__m256i lanes)
{
  __m128i half = _mm_add_epi32 (_mm256_castsi256_si128 (lanes),
      _mm256_extracti128_si256 (lanes, 1));

  half = _mm_add_epi32 (half, _mm_srli_si128 (half, 8));
  return _mm_cvtsi128_si32 (_mm_add_epi32 (half, _mm_srli_si128 (half, 4)));
}

/* What a format needs done to its samples. Comparing and summing are signed, so
 * DEEP counts, of more than 14 bits, go in less 0x8000, and two of them cannot
 * be added first. */
enum {
  SHIFT = 1,
  LIMIT = 2,
  DEEP = 4
};

AVX2_INLINE __m256i
load_counts (const uint16_t *from, __m128i shift, __m256i full_scale,
    unsigned needs)
{
  __m256i counts = load (from);

  if (needs & SHIFT)
    counts = _mm256_srl_epi16 (counts, shift);
  return needs & LIMIT ? _mm256_min_epu16 (counts, full_scale) : counts;
}

AVX2_INLINE void
classify_run (uint8_t *bins, const uint16_t *from, size_t n,
    const GstRawBinning *binning, GstRawTotals *totals, unsigned needs)
{
  const bool deep = needs & DEEP;
  const __m128i shift = _mm_cvtsi32_si128 (binning->shift);
  const __m256i full_scale = _mm256_set1_epi16 (binning->full_scale);
  const __m256i bin_scale = _mm256_set1_epi16 (binning->bin_scale);
  const __m256i bias = _mm256_set1_epi16 (deep ? INT16_MIN : 0);
  const __m256i white = _mm256_set1_epi16 (binning->white) ^ bias;
  const __m256i ones = _mm256_set1_epi16 (1), zeros = { 0 };
  __m256i sum = zeros, n_not_white = zeros;
  uint32_t n_black = 0;

#pragma GCC unroll 2
  for (size_t i = 0; i < n; i += BYTES) {
    __m256i a = load_counts (from + i, shift, full_scale, needs);
    __m256i b = load_counts (from + i + WORDS, shift, full_scale, needs);

    prefetch_ahead (from + i);
    store (bins + i,
        _mm256_packus_epi16 (_mm256_mulhi_epu16 (a, bin_scale),
            _mm256_mulhi_epu16 (b, bin_scale)));
    n_black += _mm_popcnt_u32 (_mm256_movemask_epi8 (
        _mm256_cmpeq_epi8 (_mm256_packs_epi16 (a, b), zeros)));
    a ^= bias;
    b ^= bias;
    sum = _mm256_add_epi32 (sum,
        deep ? _mm256_add_epi32 (_mm256_madd_epi16 (a, ones),
                   _mm256_madd_epi16 (b, ones))
             : _mm256_madd_epi16 (_mm256_add_epi16 (a, b), ones));
    n_not_white = _mm256_sub_epi16 (n_not_white,
        _mm256_add_epi16 (_mm256_cmpgt_epi16 (white, a),
            _mm256_cmpgt_epi16 (white, b)));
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
    classify_run (bins, from, whole, binning, totals, SHIFT | LIMIT | DEEP);
  else if (binning->shift == 0)
    classify_run (bins, from, whole, binning, totals, LIMIT);
  else if (binning->full_scale == 0xFFFFu >> binning->shift)
    classify_run (bins, from, whole, binning, totals, SHIFT);
  else
    classify_run (bins, from, whole, binning, totals, SHIFT | LIMIT);
  if (whole < n)
    gst_raw_correction_kernels_c.classify (bins + whole, from + whole,
        n - whole, binning, totals);
}

/* Counts a group of bins. A pixel becomes a byte with the bit of its bin set,
 * and a tree of carry-save adders (Harley and Seal's) sums these bits into
 * planes of weight 1, 2, 4 and so on.
 *
 * A shuffle sees four bits of a bin, so it takes bins 16 apart for the same.
 * With `upper_only`, those below 16 are made negative, and give no bit. */
typedef struct {
  __m256i bits;
  bool upper_only;
  size_t stride;
  __m256i planes[PLANES];
} Pass;

/* Returns the carries. */
AVX2_INLINE __m256i
add_to_plane (__m256i *plane, __m256i a, __m256i b)
{
  __m256i odd = a ^ b;
  __m256i carries = (a & b) | (odd & *plane);

  *plane ^= odd;
  return carries;
}

AVX2_INLINE __m256i
add_1 (Pass *pass, const uint8_t *bins)
{
  __m256i index = _mm256_loadu_si256 ((const void *) bins);

  if (pass->upper_only)
    index = _mm256_add_epi8 (index, _mm256_set1_epi8 (-16));
  return _mm256_shuffle_epi8 (pass->bits, index);
}

/* add_N adds N vectors of a tile, and returns the carries of weight N. */
#define DEFINE_ADD(name, half, plane, distance) \
  AVX2_INLINE __m256i name (Pass *pass, const uint8_t *bins) \
  { \
    __m256i first = half (pass, bins); \
    __m256i second = half (pass, bins + (distance)); \
\
    return add_to_plane (&pass->planes[plane], first, second); \
  }

DEFINE_ADD (add_2, add_1, 0, BYTES)
DEFINE_ADD (add_4, add_2, 1, pass->stride)
DEFINE_ADD (add_8, add_4, 2, 2 * pass->stride)
DEFINE_ADD (add_16, add_8, 3, 4 * pass->stride)
DEFINE_ADD (add_32, add_16, 4, 8 * pass->stride)

AVX2_INLINE void
count_bits (uint32_t *sums, __m256i plane, unsigned weight_log2)
{
#pragma GCC unroll 8
  for (int bit = 7; bit >= 0; bit--) {
    sums[bit] += _mm_popcnt_u32 (_mm256_movemask_epi8 (plane)) << weight_log2;
    /* Keeps GCC from gathering the sums into a vector, which is slower. */
    __asm__("" : "+m"(sums[bit]));
    plane = _mm256_add_epi8 (plane, plane);
  }
}

/* Adds to the sums of a group, for each tile that has a bit in `tiles`. */
AVX2_INLINE void
count_group (uint32_t *sums, const uint8_t *bins, size_t stride, uint64_t tiles,
    unsigned group, bool upper_only)
{
  static const uint8_t
      bits[3 * GROUP] = { [GROUP] = 1, 2, 4, 8, 16, 32, 64, 128 };
  Pass pass = { _mm256_broadcastsi128_si256 (_mm_loadu_si128 (
                    (const void *) (group % 2 ? bits : bits + GROUP))),
    upper_only, stride };

  if (!tiles)
    return;
  for (; tiles; tiles &= tiles - 1)
    count_bits (sums,
        add_32 (&pass, bins + __builtin_ctzll (tiles) * GST_RAW_TALLY_COLUMNS),
        PLANES);
#pragma GCC unroll 8
  for (unsigned plane = 0; plane < PLANES; plane++)
    count_bits (sums, pass.planes[plane], plane);
}

/* A bit for each group within the range of the tile's bins. */
AVX2_INLINE unsigned
find_groups (const uint8_t *tile, size_t stride)
{
  __m256i least = _mm256_set1_epi8 (GST_RAW_FEW_BINS), greatest = { 0 };
  unsigned groups = 0;

#pragma GCC unroll 16
  for (size_t y = 0; y < GST_RAW_TALLY_ROWS; y++, tile += stride) {
    __m256i left = load (tile), right = load (tile + BYTES);

    least = _mm256_min_epu8 (least, _mm256_min_epu8 (left, right));
    greatest = _mm256_max_epu8 (greatest, _mm256_max_epu8 (left, right));
  }
#pragma GCC unroll 4
  for (int group = 0; group < N_GROUPS; group++) {
    __m256i starts_below =
        _mm256_cmpgt_epi8 (_mm256_set1_epi8 ((group + 1) * GROUP), least);
    __m256i ends_above =
        _mm256_cmpgt_epi8 (greatest, _mm256_set1_epi8 (group * GROUP - 1));

    groups |= (unsigned) !_mm256_testz_si256 (starts_below, ends_above)
        << group;
  }
  return groups;
}

/* Counts only the groups that a tile has: in a picture, mostly one or two. */
AVX2_KERNEL void
tally_tiles (uint32_t *histogram, const uint8_t *bins, size_t stride,
    size_t n_tiles)
{
  uint64_t tiles[N_GROUPS] = { 0 };
  unsigned groups = 0;

  for (size_t tile = 0; tile < n_tiles; tile++) {
    /* After a tile that has all groups, looking again rarely pays. */
    if (groups != ALL_GROUPS || tile % BUSY_TILES == 0)
      groups = find_groups (bins + tile * GST_RAW_TALLY_COLUMNS, stride);
#pragma GCC unroll 4
    for (unsigned group = 0; group < N_GROUPS; group++)
      tiles[group] |= (uint64_t) (groups >> group & 1) << tile;
  }
  /* Where a tile has two groups that a shuffle confuses, both go to the lower
   * one, and the upper one's share is then moved. */
  for (unsigned group = 0; group < N_GROUPS; group++)
    count_group (histogram + group * GROUP, bins, stride,
        group < 2 ? tiles[group] : tiles[group] & ~tiles[group - 2], group,
        false);
  for (unsigned group = 2; group < N_GROUPS; group++) {
    uint32_t share[GROUP] = { 0 };

    count_group (share, bins, stride, tiles[group] & tiles[group - 2], group,
        true);
    for (unsigned i = 0; i < GROUP; i++) {
      histogram[(group - 2) * GROUP + i] -= share[i];
      histogram[group * GROUP + i] += share[i];
    }
  }
}

static void
tally (uint32_t histogram[GST_RAW_FEW_BINS], const uint8_t *bins, size_t width)
{
  const size_t n_tiles = width / GST_RAW_TALLY_COLUMNS;

  for (size_t first = 0; first < n_tiles; first += MAX_TILES)
    tally_tiles (histogram, bins + first * GST_RAW_TALLY_COLUMNS, width,
        n_tiles - first < MAX_TILES ? n_tiles - first : MAX_TILES);
}

AVX2_KERNEL void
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
gst_raw_histogram_kernels_init_avx2 (GstRawCorrectionKernels *kernels)
{
  kernels->classify = classify;
  kernels->tally = tally;
  kernels->count = count;
}

#endif
