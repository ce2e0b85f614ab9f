/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The AVX2 level, in the terms that correction_x86.h lists. */

#pragma once

#include "cpu.h"

#include <immintrin.h>

#define TARGET GST_RAW_TARGET_AVX2
#define INLINE static inline __attribute__ ((always_inline)) TARGET
#define BYTES 32
#define WORDS 16
#define V(name) _mm256_##name

/* Unlike a plain load, GCC does not repeat this one for each use. */
#define load(from) _mm256_lddqu_si256 ((const void *) (from))
#define store(to, x) _mm256_storeu_si256 ((void *) (to), x)
#define load_in_all_lanes(from) \
  _mm256_broadcastsi128_si256 (_mm_loadu_si128 ((const void *) (from)))
#define have_common_bits(a, b) (!_mm256_testz_si256 (a, b))
#define replace_words(x, where, by) \
  _mm256_blendv_epi8 (by, x, _mm256_cmpeq_epi16 (where, (Vector){ 0 }))
#define top_bits(x) ((uint32_t) _mm256_movemask_epi8 (x))
#define zero_bytes(x) top_bits (_mm256_cmpeq_epi8 (x, (Vector){ 0 }))

typedef __m256i Vector;
