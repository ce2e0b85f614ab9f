/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels `classify` and `tally`, for AVX2 and AVX-512. */

#pragma once

#include "correction_x86.h"

#define TILE_VECTORS (GST_RAW_TALLY_COLUMNS / BYTES) /* in a row */
#define MAX_PLANES 5
#define PLANES (TILE_VECTORS == 2 ? MAX_PLANES : MAX_PLANES - 1)
#define GROUP 8 /* bins that are counted together */
#define N_GROUPS (GST_RAW_FEW_BINS / GROUP)
#define ALL_GROUPS ((1u << N_GROUPS) - 1)
#define BUSY_TILES 16
#define MAX_TILES 64 /* one for each bit of a word */

INLINE int32_t
sum_lanes (Vector lanes)
{
  int32_t values[BYTES / 4], sum = 0;

  store (values, lanes);
  for (size_t i = 0; i < BYTES / 4; i++)
    sum += values[i];
  return sum;
}

/* What a format needs done to its samples. Comparing and summing are signed, so
 * DEEP counts, of more than 14 bits, go in less 0x8000, and two of them cannot
 * be added first. */
enum {
  SHIFT = 1,
  LIMIT = 2,
  DEEP = 4
};

INLINE Vector
load_counts (const uint16_t *from, __m128i shift, Vector full_scale,
    unsigned needs)
{
  Vector counts = load (from);

  if (needs & SHIFT)
    counts = V (srl_epi16) (counts, shift);
  return needs & LIMIT ? V (min_epu16) (counts, full_scale) : counts;
}

INLINE void
classify_run (uint8_t *bins, const uint16_t *from, size_t n,
    const GstRawBinning *binning, GstRawTotals *totals, unsigned needs)
{
  const bool deep = needs & DEEP;
  const __m128i shift = _mm_cvtsi32_si128 (binning->shift);
  const Vector full_scale = V (set1_epi16) (binning->full_scale);
  const Vector bin_scale = V (set1_epi16) (binning->bin_scale);
  const Vector bias = V (set1_epi16) (deep ? INT16_MIN : 0);
  const Vector white = V (set1_epi16) (binning->white) ^ bias;
  const Vector ones = V (set1_epi16) (1);
  Vector sum = { 0 };
  uint32_t n_black = 0, n_not_white = 0;

#pragma GCC unroll 2
  for (size_t i = 0; i < n; i += BYTES) {
    Vector a = load_counts (from + i, shift, full_scale, needs);
    Vector b = load_counts (from + i + WORDS, shift, full_scale, needs);

    prefetch_ahead (from + i);
    store (bins + i,
        V (packus_epi16) (V (mulhi_epu16) (a, bin_scale),
            V (mulhi_epu16) (b, bin_scale)));
    n_black += __builtin_popcountll (zero_bytes (V (packs_epi16) (a, b)));
    a ^= bias;
    b ^= bias;
    sum = V (add_epi32) (sum,
        deep
            ? V (add_epi32) (V (madd_epi16) (a, ones), V (madd_epi16) (b, ones))
            : V (madd_epi16) (V (add_epi16) (a, b), ones));
    a = V (subs_epi16) (a, white);
    b = V (subs_epi16) (b, white);
    n_not_white += __builtin_popcountll (top_bits (V (packs_epi16) (a, b)));
  }
  totals->sum += (deep ? (int64_t) n * 0x8000 : 0) + sum_lanes (sum);
  totals->black += n_black;
  totals->white += n - n_not_white;
}

static TARGET void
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
    classify_rest (bins + whole, from + whole, n - whole, binning, totals);
}

/* Counts a group of bins. A pixel becomes a byte with the bit of its bin set,
 * and a tree of carry-save adders (Harley and Seal's) sums these bits into
 * planes of weight 1, 2, 4 and so on.
 *
 * A shuffle sees four bits of a bin, so it takes bins 16 apart for the same.
 * With `upper_only`, those below 16 are made negative, and give no bit. */
typedef struct {
  Vector bits;
  bool upper_only;
  size_t stride;
  Vector planes[MAX_PLANES];
} Pass;

/* Returns the carries. */
INLINE Vector
add_to_plane (Vector *plane, Vector a, Vector b)
{
  Vector odd = a ^ b;
  Vector carries = (a & b) | (odd & *plane);

  *plane ^= odd;
  return carries;
}

INLINE Vector
add_1 (Pass *pass, const uint8_t *bins)
{
  Vector index = load (bins);

  if (pass->upper_only)
    index = V (add_epi8) (index, V (set1_epi8) (-16));
  return V (shuffle_epi8) (pass->bits, index);
}

/* add_N adds N vectors of a tile, and returns the carries of weight N. */
#define DEFINE_ADD(name, half, plane, distance) \
  INLINE Vector name (Pass *pass, const uint8_t *bins) \
  { \
    Vector first = half (pass, bins); \
    Vector second = half (pass, bins + (distance)); \
\
    return add_to_plane (&pass->planes[plane], first, second); \
  }

DEFINE_ADD (add_2, add_1, 0, pass->stride)
DEFINE_ADD (add_4, add_2, 1, 2 * pass->stride)
DEFINE_ADD (add_8, add_4, 2, 4 * pass->stride)
DEFINE_ADD (add_16, add_8, 3, 8 * pass->stride)
DEFINE_ADD (add_32, add_16, 4, BYTES)

INLINE void
count_bits (uint32_t *sums, Vector plane, unsigned weight_log2)
{
#pragma GCC unroll 8
  for (int bit = 7; bit >= 0; bit--) {
    sums[bit] += __builtin_popcountll (top_bits (plane)) << weight_log2;
    /* Keeps GCC from gathering the sums into a vector, which is slower. */
    __asm__("" : "+m"(sums[bit]));
    plane = V (add_epi8) (plane, plane);
  }
}

/* Adds to the sums of a group, for each tile that has a bit in `tiles`. */
INLINE void
count_group (uint32_t *sums, const uint8_t *bins, size_t stride, uint64_t tiles,
    unsigned group, bool upper_only)
{
  static const uint8_t
      bits[3 * GROUP] = { [GROUP] = 1, 2, 4, 8, 16, 32, 64, 128 };
  Pass pass = { load_in_all_lanes (group % 2 ? bits : bits + GROUP), upper_only,
    stride };

  if (!tiles)
    return;
  for (; tiles; tiles &= tiles - 1) {
    const uint8_t *tile =
        bins + __builtin_ctzll (tiles) * GST_RAW_TALLY_COLUMNS;

    count_bits (sums,
        TILE_VECTORS == 2 ? add_32 (&pass, tile) : add_16 (&pass, tile),
        PLANES);
  }
#pragma GCC unroll 8
  for (unsigned plane = 0; plane < PLANES; plane++)
    count_bits (sums, pass.planes[plane], plane);
}

/* A bit for each group within the range of the tile's bins. */
INLINE unsigned
find_groups (const uint8_t *tile, size_t stride)
{
  Vector least = V (set1_epi8) (GST_RAW_FEW_BINS), greatest = { 0 };
  unsigned groups = 0;

#pragma GCC unroll 16
  for (size_t y = 0; y < GST_RAW_TALLY_ROWS; y++, tile += stride) {
    Vector left = load (tile);
    Vector right = load (tile + GST_RAW_TALLY_COLUMNS - BYTES);

    least = V (min_epu8) (least, V (min_epu8) (left, right));
    greatest = V (max_epu8) (greatest, V (max_epu8) (left, right));
  }
#pragma GCC unroll 4
  for (int group = 0; group < N_GROUPS; group++) {
    Vector starts_below =
        V (sub_epi8) (least, V (set1_epi8) ((group + 1) * GROUP));
    Vector ends_above =
        V (sub_epi8) (V (set1_epi8) (group * GROUP - 1), greatest);

    groups |= (unsigned) (top_bits (starts_below & ends_above) != 0) << group;
  }
  return groups;
}

/* Counts only the groups that a tile has: in a picture, mostly one or two. */
static TARGET void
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
