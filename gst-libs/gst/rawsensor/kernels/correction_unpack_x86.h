/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The unpacking kernels, for AVX2 and AVX-512. */

#pragma once

#include "correction_x86.h"

#include <string.h>

typedef struct {
  GstRawUnpackKind kind;
  const uint16_t *level;
  unsigned shift;
  bool shifts; /* constant in each loop */
  Vector own_bits, multiplier, right, levels;
} Unpacker;

/* From the two bytes that each pixel's word has gathered. */
INLINE Vector
unpack_words (Vector gathered, const Unpacker *how)
{
  Vector words = gathered & how->own_bits;

  if (gst_raw_unpack_kind_is_mipi (how->kind))
    words = V (add_epi16) (words,
        V (maddubs_epi16) (words,
            V (sub_epi16) (how->multiplier, V (set1_epi16) (1))));
  else
    words = V (mullo_epi16) (words, how->multiplier);
  /* The low bits of each word are clear, so a shift of pairs of words is exact.
   * It takes one operation less than a shift of words by a register. */
  if (how->shifts)
    words = V (srlv_epi32) (words, how->right);
  return how->level ? V (subs_epu16) (words, how->levels) : words;
}

/* The level's file defines this, as each gathers bytes in its own way. */
INLINE void unpack_run (uint16_t *to, const uint8_t *from, size_t n,
    const Unpacker *how);

INLINE void
unpack (uint16_t *to, const uint8_t *from, const uint16_t *level, size_t n,
    unsigned shift, GstRawUnpackKind kind)
{
  const GstRawUnpackRecipe *recipe = &gst_raw_unpack_recipes[kind];
  const unsigned right = 16 - recipe->depth - shift;
  Unpacker how = { kind, level, shift, false,
    load_in_all_lanes (recipe->own_bits),
    load_in_all_lanes (recipe->multiplier), V (set1_epi32) (right) };
  int64_t four_levels = 0;

  if (level)
    memcpy (&four_levels, level, sizeof (four_levels));
  how.levels += four_levels;
  if (right == 0) {
    unpack_run (to, from, n, &how);
  } else {
    how.shifts = true;
    unpack_run (to, from, n, &how);
  }
}

GST_RAW_DEFINE_UNPACK (static TARGET, unpack_10m, GST_RAW_UNPACK_10M)
GST_RAW_DEFINE_UNPACK (static TARGET, unpack_12m, GST_RAW_UNPACK_12M)
GST_RAW_DEFINE_UNPACK (static TARGET, unpack_10p, GST_RAW_UNPACK_10P)
GST_RAW_DEFINE_UNPACK (static TARGET, unpack_12p, GST_RAW_UNPACK_12P)
