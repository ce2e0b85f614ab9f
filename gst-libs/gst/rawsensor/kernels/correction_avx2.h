/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the AVX2 files of the correction family share. */

#pragma once

#include "correction.h"

#ifdef GST_RAW_ARCH_X86

#include <immintrin.h>

#define AVX2_KERNEL static GST_RAW_TARGET_AVX2
#define AVX2_INLINE AVX2_KERNEL inline __attribute__ ((always_inline))
#define WORDS 16 /* in a vector */

/* Unlike a plain load, GCC does not repeat this one for each use. */
AVX2_INLINE __m256i
load (const void *from)
{
  return _mm256_lddqu_si256 (from);
}

AVX2_INLINE void
store (void *to, __m256i vector)
{
  _mm256_storeu_si256 (to, vector);
}

/* The processor's own prefetch starts afresh at each page. */
AVX2_INLINE void
prefetch_ahead (const void *position)
{
  __builtin_prefetch ((const char *) position + 1024);
}

#endif
