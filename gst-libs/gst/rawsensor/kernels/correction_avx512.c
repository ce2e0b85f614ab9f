/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction.h"

#ifdef GST_RAW_ARCH_X86

#include <immintrin.h>

#define TARGET GST_RAW_TARGET_AVX512
#define INLINE static inline __attribute__ ((always_inline)) TARGET
#define BYTES 64
#define WORDS 32
#define V(name) _mm512_##name

#define load(from) _mm512_loadu_si512 (from)
#define store(to, x) _mm512_storeu_si512 (to, x)
#define load_in_all_lanes(from) \
  _mm512_broadcast_i32x4 (_mm_loadu_si128 ((const void *) (from)))
#define have_common_bits(a, b) (_mm512_test_epi32_mask (a, b) != 0)
#define replace_words(x, where, by) \
  _mm512_mask_mov_epi16 (x, _mm512_test_epi16_mask (where, where), by)
#define top_bits(x) _mm512_movepi8_mask (x)
#define zero_bytes(x) _mm512_cmpeq_epi8_mask (x, (Vector){ 0 })
#define classify_rest gst_raw_correction_classify_avx2

typedef __m512i Vector;

#include "correction_defects_x86.h"
#include "correction_histogram_x86.h"
#include "correction_unpack_x86.h"

/* A mask of fewer than 64 bits. */
#define FIRST(n) (((uint64_t) 1 << (n)) - 1)

INLINE void
unpack_run (uint16_t *to, const uint8_t *from, size_t n, const Unpacker *how)
{
  const GstRawUnpackRecipe *recipe = &gst_raw_unpack_recipes[how->kind];
  const size_t step = 4 * recipe->depth;
  const size_t group = !gst_raw_unpack_kind_is_mipi (how->kind) ? 1
      : recipe->depth == 10                                     ? 4
                                                                : 2;
  size_t size = ((n + group - 1) / group * group * recipe->depth + 7) / 8;
  /* Each lane has eight pixels, and starts that much further on. */
  const int64_t lane = 0x0101010101010101 * recipe->depth;
  const Vector starts = { 0, 0, lane, lane, 2 * lane, 2 * lane, 3 * lane,
    3 * lane };
  const Vector gather =
      _mm512_add_epi8 (load_in_all_lanes (recipe->gather), starts);
  size_t i = 0;

#pragma GCC unroll 2
  for (; size >= BYTES; i += WORDS, from += step, size -= step)
    store (to + i,
        unpack_words (_mm512_permutexvar_epi8 (gather, load (from)), how));
  for (; i < n; i += WORDS, from += step, size -= step) {
    Vector bytes = _mm512_maskz_loadu_epi8 (FIRST (size), from);

    _mm512_mask_storeu_epi16 (to + i, FIRST (n - i),
        unpack_words (_mm512_permutexvar_epi8 (gather, bytes), how));
  }
}

void
gst_raw_correction_kernels_init_avx512 (GstRawCorrectionKernels *kernels)
{
  kernels->unpack[GST_RAW_UNPACK_10M] = unpack_10m;
  kernels->unpack[GST_RAW_UNPACK_12M] = unpack_12m;
  kernels->unpack[GST_RAW_UNPACK_10P] = unpack_10p;
  kernels->unpack[GST_RAW_UNPACK_12P] = unpack_12p;
  kernels->correct = correct;
  kernels->classify = classify;
  kernels->tally = tally;
}

#endif
