/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernel `correct`, for AVX2 and AVX-512. */

#pragma once

#include "correction_x86.h"

/* Pixels that are screened for defects together. */
#define BLOCK 32

typedef struct {
  Vector low_floor, high_floor, high_invert;
  Vector above_floor; /* bits, of which any distance beyond a floor has one */
  __m128i low, high, shift;
} Rule;

INLINE Rule
prepare_rule (const GstRawDefectRule *how)
{
  return (Rule){ V (set1_epi16) (how->low_floor),
    V (set1_epi16) (how->high_floor), V (set1_epi16) (how->high_invert),
    V (set1_epi16) (gst_raw_defect_rule_screen_bits (how)),
    _mm_cvtsi32_si128 (how->low), _mm_cvtsi32_si128 (how->high),
    _mm_cvtsi32_si128 (how->shift) };
}

/* Not zero where a sample passes the margins that its neighbours set. */
INLINE Vector
beyond_margins (Vector centre, Vector least, Vector greatest, const Rule *rule,
    bool with_floors)
{
  Vector below = V (srl_epi16) (least, rule->low);
  Vector above = V (srl_epi16) (greatest ^ rule->high_invert, rule->high);

  if (with_floors) {
    below = V (max_epu16) (below, rule->low_floor);
    above = V (max_epu16) (above, rule->high_floor);
  }
  return V (subs_epu16) (V (subs_epu16) (least, below), centre) |
      V (subs_epu16) (centre, V (adds_epu16) (greatest, above));
}

/* Copies a block, and tells whether it may have a defect. A defect also stands
 * out from just one pair of its neighbours, and passes both the floors and the
 * relative margins. Testing one pair by one of the two clears most blocks at a
 * third of the cost. */
INLINE bool
screen (uint16_t *to, const GstRawDefectRows *rows, size_t start,
    const Rule *rule, bool by_floor)
{
  Vector outside = { 0 };

#pragma GCC unroll 2
  for (size_t i = start; i != start + BLOCK; i += WORDS) {
    Vector x = load (rows->x + i), y = load (rows->y + i);
    Vector centre = load (rows->centre + i);
    Vector least = V (min_epu16) (x, y), greatest = V (max_epu16) (x, y);
    Vector distance;

    store (to + i, centre);
    if (by_floor)
      distance =
          V (subs_epu16) (least, centre) | V (subs_epu16) (centre, greatest);
    else
      distance = beyond_margins (centre, least, greatest, rule, false);
    outside |= distance;
  }
  prefetch_ahead (to + start);
  return have_common_bits (outside, by_floor ? rule->above_floor : outside);
}

/* In counts. */
INLINE Vector
combine (Vector v, Vector w, Vector x, Vector y, __m128i shift,
    GstRawReplacement kind)
{
  Vector first, second;

  if (kind == GST_RAW_REPLACEMENT_MEDIAN) {
    first = V (max_epu16) (V (min_epu16) (v, w), V (min_epu16) (x, y));
    second = V (min_epu16) (V (max_epu16) (v, w), V (max_epu16) (x, y));
    return V (avg_epu16) (V (srl_epi16) (first, shift),
        V (srl_epi16) (second, shift));
  }
  v = V (srl_epi16) (v, shift);
  w = V (srl_epi16) (w, shift);
  x = V (srl_epi16) (x, shift);
  y = V (srl_epi16) (y, shift);
  first = V (avg_epu16) (v, w);
  second = V (avg_epu16) (x, y);
  if (kind == GST_RAW_REPLACEMENT_MIN)
    return V (min_epu16) (first, second);
  if (kind == GST_RAW_REPLACEMENT_MAX)
    return V (max_epu16) (first, second);
  /* The mean, less 1 where it was rounded up twice. */
  return V (sub_epi16) (V (avg_epu16) (first, second),
      ((v ^ w) | (x ^ y)) & (first ^ second) & V (set1_epi16) (1));
}

INLINE void
replace (uint16_t *to, const GstRawDefectRows *rows, size_t i, const Rule *rule,
    GstRawReplacement kind)
{
  Vector v = load (rows->v + i), w = load (rows->w + i);
  Vector x = load (rows->x + i), y = load (rows->y + i);
  Vector centre = load (rows->centre + i);
  Vector least = V (min_epu16) (V (min_epu16) (v, w), V (min_epu16) (x, y));
  Vector greatest = V (max_epu16) (V (max_epu16) (v, w), V (max_epu16) (x, y));
  Vector excess = beyond_margins (centre, least, greatest, rule, true);
  Vector counts = combine (v, w, x, y, rule->shift, kind);

  store (to + i,
      replace_words (centre, excess, V (sll_epi16) (counts, rule->shift)));
}

INLINE void
replace_blocks (uint16_t *to, GstRawDefectRows rows, size_t end,
    uint64_t suspects, Rule rule, GstRawReplacement kind)
{
  for (; suspects; suspects &= suspects - 1) {
    const size_t start = end - (__builtin_ctzll (suspects) + 1) * BLOCK;

#pragma GCC unroll 2
    for (size_t i = 0; i < BLOCK; i += WORDS)
      replace (to, &rows, start + i, &rule, kind);
  }
}

/* Bit 0 of `suspects` is the block before `end`. Not inlined, so that the
 * screening loop has the registers to itself. */
static TARGET __attribute__ ((noinline)) void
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
INLINE void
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
INLINE GstRawSpan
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

static TARGET GstRawSpan
correct (uint16_t *to, const GstRawDefectRows *rows, size_t n,
    const GstRawDefectRule *rule)
{
  if (n < BLOCK)
    return gst_raw_correction_kernels_c.correct (to, rows, n, rule);
  return gst_raw_defect_rule_screen_bits (rule)
      ? correct_run (to, rows, n, rule, true)
      : correct_run (to, rows, n, rule, false);
}
