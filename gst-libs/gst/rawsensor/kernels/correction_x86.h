/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What AVX2 and AVX-512 share. Before this, the level's file defines:
 *
 *   TARGET, INLINE    the attributes of its functions
 *   Vector            with the number of its BYTES and WORDS
 *   V (name)          its intrinsic of that name
 *   load, store, load_in_all_lanes
 *   have_common_bits
 *   replace_words     those for which a second vector is not zero
 *   top_bits          of each byte, as an integer
 *   zero_bytes        an integer with a bit for each
 *   classify_rest     the kernel for less than BYTES pixels
 */

#pragma once

#include "correction.h"

/* The processor's own prefetch starts afresh at each page. */
INLINE void
prefetch_ahead (const void *position)
{
  __builtin_prefetch ((const char *) position + 1024);
}

typedef struct {
  Vector own_bits, multiplier, right, levels;
  bool is_mipi, shifts, subtracts;
} Unpacker;

INLINE Unpacker
prepare_unpacker (GstRawUnpackKind kind, const uint16_t *level, unsigned shift)
{
  const GstRawUnpackRecipe *recipe = &gst_raw_unpack_recipes[kind];
  int64_t levels = 0;

  if (level)
    __builtin_memcpy (&levels, level, sizeof (levels));
  return (Unpacker){ load_in_all_lanes (recipe->own_bits),
    load_in_all_lanes (recipe->multiplier),
    V (set1_epi32) (16 - recipe->depth - shift), (Vector){ 0 } + levels,
    .is_mipi = gst_raw_unpack_kind_is_mipi (kind), .shifts = true,
    .subtracts = level };
}

/* From the two bytes that each pixel's word has gathered. */
INLINE Vector
unpack_words (Vector gathered, const Unpacker *how)
{
  Vector words = gathered & how->own_bits;

  if (how->is_mipi)
    words = V (add_epi16) (words,
        V (maddubs_epi16) (words,
            V (sub_epi16) (how->multiplier, V (set1_epi16) (1))));
  else
    words = V (mullo_epi16) (words, how->multiplier);
  /* The low bits of each word are clear, so a shift of pairs of words is exact.
   * It takes one operation less than a shift of words by a register. */
  if (how->shifts)
    words = V (srlv_epi32) (words, how->right);
  return how->subtracts ? V (subs_epu16) (words, how->levels) : words;
}
