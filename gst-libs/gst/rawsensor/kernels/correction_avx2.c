/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction_avx2.h"

#ifdef GST_RAW_ARCH_X86

/* Pixels that are screened for defects together. */
#define BLOCK 32

AVX2_INLINE void
unpack (uint16_t *to, const uint8_t *from, const uint16_t *level, size_t n,
    unsigned shift, GstRawUnpackKind kind)
{
  const GstRawUnpackRecipe *recipe = &gst_raw_unpack_recipes[kind];
  const size_t step = 2 * recipe->depth;
  /* The upper lane is loaded so as to end with its pixels. */
  const __m128i lower = _mm_loadu_si128 ((const void *) recipe->gather);
  const __m256i gather =
      _mm256_set_m128i (_mm_add_epi8 (lower,
                            _mm_set1_epi8 (16 - recipe->depth)),
          lower);
  const __m256i multiplier = _mm256_broadcastsi128_si256 (
      _mm_loadu_si128 ((const void *) recipe->multiplier));
  const __m256i keep = _mm256_set1_epi16 (recipe->keep);
  const __m256i mask = _mm256_set1_epi16 (recipe->mask);
  /* The low bits of each word are clear, so a shift of pairs of words is exact.
   * It takes one operation less than a shift of words by a register. */
  const __m256i right = _mm256_set1_epi32 (16 - recipe->depth - shift);
  const __m256i levels = level
      ? _mm256_broadcastq_epi64 (_mm_loadl_epi64 ((const void *) level))
      : mask;
  size_t i = 0;

#pragma GCC unroll 4
  for (; i + WORDS <= n; i += WORDS, from += step) {
    __m256i words =
        _mm256_shuffle_epi8 (_mm256_loadu2_m128i ((const void *) (from + step -
                                                      16),
                                 (const void *) from),
            gather);

    words = (words & keep) | (_mm256_mullo_epi16 (words, multiplier) & mask);
    words = _mm256_srlv_epi32 (words, right);
    store (to + i, level ? _mm256_subs_epu16 (words, levels) : words);
  }
  if (i < n)
    gst_raw_correction_kernels_c.unpack[kind](to + i, from, level, n - i,
        shift);
}

GST_RAW_DEFINE_UNPACK (AVX2_KERNEL, unpack_10m, GST_RAW_UNPACK_10M)
GST_RAW_DEFINE_UNPACK (AVX2_KERNEL, unpack_12m, GST_RAW_UNPACK_12M)
GST_RAW_DEFINE_UNPACK (AVX2_KERNEL, unpack_10p, GST_RAW_UNPACK_10P)
GST_RAW_DEFINE_UNPACK (AVX2_KERNEL, unpack_12p, GST_RAW_UNPACK_12P)

AVX2_KERNEL void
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

typedef struct {
  __m256i low_floor, high_floor, high_invert;
  __m256i above_floor; /* bits, of which any distance beyond a floor has one */
  __m128i low, high, shift;
  GstRawReplacement replacement;
} Rule;

/* Not zero where a sample passes the margins that its neighbours set. */
AVX2_INLINE __m256i
beyond_margins (__m256i centre, __m256i least, __m256i greatest,
    const Rule *rule, bool with_floors)
{
  __m256i below = _mm256_srl_epi16 (least, rule->low);
  __m256i above = _mm256_srl_epi16 (greatest ^ rule->high_invert, rule->high);

  if (with_floors) {
    below = _mm256_max_epu16 (below, rule->low_floor);
    above = _mm256_max_epu16 (above, rule->high_floor);
  }
  return _mm256_subs_epu16 (_mm256_subs_epu16 (least, below), centre) |
      _mm256_subs_epu16 (centre, _mm256_adds_epu16 (greatest, above));
}

/* Copies a block, and tells whether it may have a defect. A defect also stands
 * out from just one pair of its neighbours, and passes both the floors and the
 * relative margins. Testing one pair by one of the two clears most blocks at a
 * third of the cost. */
AVX2_INLINE bool
screen (uint16_t *to, const GstRawDefectRows *rows, size_t start,
    const Rule *rule, bool by_floor)
{
  __m256i outside = _mm256_setzero_si256 ();

#pragma GCC unroll 2
  for (size_t i = start; i != start + BLOCK; i += WORDS) {
    __m256i x = load (rows->x + i), y = load (rows->y + i);
    __m256i centre = load (rows->centre + i);
    __m256i least = _mm256_min_epu16 (x, y), greatest = _mm256_max_epu16 (x, y);
    __m256i distance;

    store (to + i, centre);
    if (by_floor)
      distance = _mm256_subs_epu16 (least, centre) |
          _mm256_subs_epu16 (centre, greatest);
    else
      distance = beyond_margins (centre, least, greatest, rule, false);
    outside |= distance;
  }
  prefetch_ahead (to + start);
  return !_mm256_testz_si256 (outside, by_floor ? rule->above_floor : outside);
}

AVX2_INLINE __m256i
combine (__m256i v, __m256i w, __m256i x, __m256i y, GstRawReplacement kind)
{
  __m256i first = _mm256_avg_epu16 (v, w), second = _mm256_avg_epu16 (x, y);

  switch (kind) {
    case GST_RAW_REPLACEMENT_MEDIAN:
      return _mm256_avg_epu16 (_mm256_max_epu16 (_mm256_min_epu16 (v, w),
                                   _mm256_min_epu16 (x, y)),
          _mm256_min_epu16 (_mm256_max_epu16 (v, w), _mm256_max_epu16 (x, y)));
    case GST_RAW_REPLACEMENT_MEAN:
      /* Less 1 where it was rounded up twice. */
      return _mm256_sub_epi16 (_mm256_avg_epu16 (first, second),
          ((v ^ w) | (x ^ y)) & (first ^ second) & _mm256_set1_epi16 (1));
    case GST_RAW_REPLACEMENT_MIN:
      return _mm256_min_epu16 (first, second);
    default:
      return _mm256_max_epu16 (first, second);
  }
}

AVX2_INLINE void
replace (uint16_t *to, const GstRawDefectRows *rows, size_t i, const Rule *rule)
{
  __m256i v = load (rows->v + i), w = load (rows->w + i);
  __m256i x = load (rows->x + i), y = load (rows->y + i);
  __m256i centre = load (rows->centre + i);
  __m256i least =
      _mm256_min_epu16 (_mm256_min_epu16 (v, w), _mm256_min_epu16 (x, y));
  __m256i greatest =
      _mm256_max_epu16 (_mm256_max_epu16 (v, w), _mm256_max_epu16 (x, y));
  __m256i good =
      _mm256_cmpeq_epi16 (beyond_margins (centre, least, greatest, rule, true),
          _mm256_setzero_si256 ());
  __m256i counts = combine (_mm256_srl_epi16 (v, rule->shift),
      _mm256_srl_epi16 (w, rule->shift), _mm256_srl_epi16 (x, rule->shift),
      _mm256_srl_epi16 (y, rule->shift), rule->replacement);

  store (to + i,
      _mm256_blendv_epi8 (_mm256_sll_epi16 (counts, rule->shift), centre,
          good));
}

AVX2_INLINE void
replace_block (uint16_t *to, const GstRawDefectRows *rows, size_t start,
    const Rule *rule)
{
  replace (to, rows, start, rule);
  replace (to, rows, start + WORDS, rule);
}

/* Gathers the verdicts of 64 blocks as bits, as a branch on each would often be
 * mispredicted. The last block overlaps the one before it. */
AVX2_INLINE bool
correct_blocks (uint16_t *to, GstRawDefectRows rows, size_t n, const Rule *rule,
    bool by_floor)
{
  const size_t last = n - BLOCK;
  /* So does the first, so that the others are aligned. */
  size_t i = BLOCK - (uintptr_t) rows.centre / 2 % BLOCK;
  bool first_is_suspect = screen (to, &rows, 0, rule, by_floor);
  bool last_is_suspect = screen (to, &rows, last, rule, by_floor);
  bool found = first_is_suspect || last_is_suspect;

  while (i < last) {
    const size_t end = i + 64 * BLOCK < last ? i + 64 * BLOCK : last;
    uint64_t verdicts = 0;

    for (; i < end; i += BLOCK)
      verdicts = 2 * verdicts + screen (to, &rows, i, rule, by_floor);
    found |= verdicts != 0;
    for (; verdicts; verdicts &= verdicts - 1)
      replace_block (to, &rows, i - (__builtin_ctzll (verdicts) + 1) * BLOCK,
          rule);
  }
  if (first_is_suspect)
    replace_block (to, &rows, 0, rule);
  if (last_is_suspect)
    replace_block (to, &rows, last, rule);
  return found;
}

AVX2_KERNEL bool
correct (uint16_t *to, const GstRawDefectRows *rows, size_t n,
    const GstRawDefectRule *how)
{
  const unsigned above_floor = gst_raw_defect_rule_screen_bits (how);
  const Rule rule = { _mm256_set1_epi16 (how->low_floor),
    _mm256_set1_epi16 (how->high_floor), _mm256_set1_epi16 (how->high_invert),
    _mm256_set1_epi16 (above_floor), _mm_cvtsi32_si128 (how->low),
    _mm_cvtsi32_si128 (how->high), _mm_cvtsi32_si128 (how->shift),
    how->replacement };

  if (n < BLOCK)
    return gst_raw_correction_kernels_c.correct (to, rows, n, how);
  return above_floor ? correct_blocks (to, *rows, n, &rule, true)
                     : correct_blocks (to, *rows, n, &rule, false);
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
}

#endif
