/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction_avx2.h"

#ifdef GST_RAW_ARCH_X86

/* Pixels that are screened for defects together. */
#define BLOCK 32

typedef struct {
  __m256i own_bits, multiplier, right, levels;
  bool is_mipi, shifts, subtracts;
} Unpacker;

AVX2_INLINE __m256i
load_in_both_lanes (const void *from)
{
  return _mm256_broadcastsi128_si256 (_mm_loadu_si128 (from));
}

AVX2_INLINE __m256i
unpack_words (__m256i bytes, __m256i gather, const Unpacker *how)
{
  __m256i words = _mm256_shuffle_epi8 (bytes, gather) & how->own_bits;

  if (how->is_mipi)
    words = _mm256_add_epi16 (words,
        _mm256_maddubs_epi16 (words,
            _mm256_sub_epi16 (how->multiplier, _mm256_set1_epi16 (1))));
  else
    words = _mm256_mullo_epi16 (words, how->multiplier);
  /* The low bits of each word are clear, so a shift of pairs of words is exact.
   * It takes one operation less than a shift of words by a register. */
  if (how->shifts)
    words = _mm256_srlv_epi32 (words, how->right);
  return how->subtracts ? _mm256_subs_epu16 (words, how->levels) : words;
}

/* For one vector or more. Each is one load that has its pixels in the middle,
 * but for the first and the last, where that would reach beside the run. */
AVX2_INLINE void
unpack_vectors (uint16_t *to, const uint8_t *from, size_t n_vectors,
    const GstRawUnpackRecipe *recipe, const Unpacker *how)
{
  const size_t step = 2 * recipe->depth, spare = 16 - recipe->depth;
  const size_t last = n_vectors - 1;
  const __m128i at_start = _mm_loadu_si128 ((const void *) recipe->gather);
  const __m128i at_end = _mm_add_epi8 (at_start, _mm_set1_epi8 (spare));

#pragma GCC unroll 4
  for (size_t i = 1; i < last; i++)
    store (to + i * WORDS,
        unpack_words (load (from + i * step - spare),
            _mm256_set_m128i (at_start, at_end), how));
#pragma GCC unroll 2
  for (size_t end = 0; end < 2; end++) {
    const uint8_t *bytes = from + end * last * step;

    store (to + end * last * WORDS,
        unpack_words (_mm256_loadu2_m128i ((const void *) (bytes + step - 16),
                          (const void *) bytes),
            _mm256_set_m128i (at_end, at_start), how));
  }
}

AVX2_INLINE void
unpack (uint16_t *to, const uint8_t *from, const uint16_t *level, size_t n,
    unsigned shift, GstRawUnpackKind kind)
{
  const GstRawUnpackRecipe *recipe = &gst_raw_unpack_recipes[kind];
  const unsigned right = 16 - recipe->depth - shift;
  const size_t whole = n - n % WORDS;
  Unpacker how = { load_in_both_lanes (recipe->own_bits),
    load_in_both_lanes (recipe->multiplier), _mm256_set1_epi32 (right),
    .is_mipi = gst_raw_unpack_kind_is_mipi (kind), .subtracts = level };

  if (level)
    how.levels =
        _mm256_broadcastq_epi64 (_mm_loadl_epi64 ((const void *) level));
  /* Two calls, so that each has its own loop. */
  if (whole > 0 && right == 0)
    unpack_vectors (to, from, whole / WORDS, recipe, &how);
  how.shifts = true;
  if (whole > 0 && right > 0)
    unpack_vectors (to, from, whole / WORDS, recipe, &how);
  if (whole < n)
    gst_raw_correction_kernels_c.unpack[kind](to + whole,
        from + whole / 8 * recipe->depth, level, n - whole, shift);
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
} Rule;

AVX2_INLINE Rule
prepare_rule (const GstRawDefectRule *how)
{
  return (Rule){ _mm256_set1_epi16 (how->low_floor),
    _mm256_set1_epi16 (how->high_floor), _mm256_set1_epi16 (how->high_invert),
    _mm256_set1_epi16 (gst_raw_defect_rule_screen_bits (how)),
    _mm_cvtsi32_si128 (how->low), _mm_cvtsi32_si128 (how->high),
    _mm_cvtsi32_si128 (how->shift) };
}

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

/* In counts. */
AVX2_INLINE __m256i
combine (__m256i v, __m256i w, __m256i x, __m256i y, __m128i shift,
    GstRawReplacement kind)
{
  __m256i first, second;

  if (kind == GST_RAW_REPLACEMENT_MEDIAN) {
    first = _mm256_max_epu16 (_mm256_min_epu16 (v, w), _mm256_min_epu16 (x, y));
    second =
        _mm256_min_epu16 (_mm256_max_epu16 (v, w), _mm256_max_epu16 (x, y));
    return _mm256_avg_epu16 (_mm256_srl_epi16 (first, shift),
        _mm256_srl_epi16 (second, shift));
  }
  v = _mm256_srl_epi16 (v, shift);
  w = _mm256_srl_epi16 (w, shift);
  x = _mm256_srl_epi16 (x, shift);
  y = _mm256_srl_epi16 (y, shift);
  first = _mm256_avg_epu16 (v, w);
  second = _mm256_avg_epu16 (x, y);
  if (kind == GST_RAW_REPLACEMENT_MIN)
    return _mm256_min_epu16 (first, second);
  if (kind == GST_RAW_REPLACEMENT_MAX)
    return _mm256_max_epu16 (first, second);
  /* The mean, less 1 where it was rounded up twice. */
  return _mm256_sub_epi16 (_mm256_avg_epu16 (first, second),
      ((v ^ w) | (x ^ y)) & (first ^ second) & _mm256_set1_epi16 (1));
}

AVX2_INLINE void
replace (uint16_t *to, const GstRawDefectRows *rows, size_t i, const Rule *rule,
    GstRawReplacement kind)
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
  __m256i counts = combine (v, w, x, y, rule->shift, kind);

  store (to + i,
      _mm256_blendv_epi8 (_mm256_sll_epi16 (counts, rule->shift), centre,
          good));
}

AVX2_INLINE void
replace_blocks (uint16_t *to, GstRawDefectRows rows, size_t end,
    uint64_t suspects, Rule rule, GstRawReplacement kind)
{
  for (; suspects; suspects &= suspects - 1) {
    const size_t start = end - (__builtin_ctzll (suspects) + 1) * BLOCK;

    replace (to, &rows, start, &rule, kind);
    replace (to, &rows, start + WORDS, &rule, kind);
  }
}

/* Bit 0 of `suspects` is the block before `end`. Not inlined, so that the
 * screening loop has the registers to itself. */
AVX2_KERNEL __attribute__ ((noinline)) void
repair (uint16_t *to, const GstRawDefectRows *rows, size_t end,
    uint64_t suspects, const GstRawDefectRule *rule)
{
  if (rule->replacement == GST_RAW_REPLACEMENT_MEDIAN)
    replace_blocks (to, *rows, end, suspects, prepare_rule (rule),
        GST_RAW_REPLACEMENT_MEDIAN);
  else
    replace_blocks (to, *rows, end, suspects, prepare_rule (rule),
        rule->replacement);
}

/* For up to 64 blocks. Gathers their verdicts as bits, as a branch on each
 * would often be mispredicted. */
AVX2_INLINE void
correct_blocks (uint16_t *to, const GstRawDefectRows *rows, size_t start,
    size_t end, const GstRawDefectRule *how, bool by_floor, GstRawSpan *found)
{
  const GstRawDefectRows in = *rows;
  const Rule rule = prepare_rule (how);
  uint64_t suspects = 0;

#pragma GCC unroll 2
  for (size_t i = start; i != end; i += BLOCK)
    suspects = 2 * suspects + screen (to, &in, i, &rule, by_floor);
  if (!suspects)
    return;
  repair (to, rows, end, suspects, how);
  gst_raw_span_extend (found, end - (64 - __builtin_clzll (suspects)) * BLOCK,
      end - __builtin_ctzll (suspects) * BLOCK);
}

/* The first and the last block overlap their neighbours, so that all others are
 * aligned. */
AVX2_INLINE GstRawSpan
correct_run (uint16_t *to, const GstRawDefectRows *rows, size_t n,
    const GstRawDefectRule *rule, bool by_floor)
{
  const size_t first = BLOCK - (uintptr_t) rows->centre / 2 % BLOCK;
  const size_t end = n - (n - first) % BLOCK, most = 64 * BLOCK;
  GstRawSpan found = { 0 };

  correct_blocks (to, rows, 0, BLOCK, rule, by_floor, &found);
  for (size_t i = first; i < end; i += most)
    correct_blocks (to, rows, i, end - i < most ? end : i + most, rule,
        by_floor, &found);
  correct_blocks (to, rows, n - BLOCK, n, rule, by_floor, &found);
  return found;
}

AVX2_KERNEL GstRawSpan
correct (uint16_t *to, const GstRawDefectRows *rows, size_t n,
    const GstRawDefectRule *rule)
{
  if (n < BLOCK)
    return gst_raw_correction_kernels_c.correct (to, rows, n, rule);
  return gst_raw_defect_rule_screen_bits (rule)
      ? correct_run (to, rows, n, rule, true)
      : correct_run (to, rows, n, rule, false);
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
