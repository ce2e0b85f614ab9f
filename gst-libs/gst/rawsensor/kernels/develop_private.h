/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the levels of the develop kernels share. */

#pragma once

#include "develop.h"

#define ALWAYS_INLINE inline __attribute__ ((always_inline))
#define UNROLLED _Pragma ("GCC unroll 8")

/* Twice the piece of a curve, which is its offset in a table of words, by the
 * low and the high nibble of a value's top byte. The larger one counts. */
#define PIECE_BY_LOW_NIBBLE 0, 2, 2, 4, 4, 4, 4, 6, 6, 6, 6, 6, 6, 6, 6, 6
#define PIECE_BY_HIGH_NIBBLE \
  0, 8, 10, 10, 12, 12, 12, 12, 14, 14, 14, 14, 14, 14, 14, 14

/* The C kernels from the even column `x` on, for what ORC leaves over. */
void gst_raw_develop_split_from (uint16_t *even, uint16_t *odd, const void *src,
    size_t sample_bytes, const GstRawScale *scales, size_t x, size_t width);
void gst_raw_develop_join_from (void *dst, const GstRawChannels *in,
    GstRawLayout layout, size_t x, size_t width);

/* The multipliers of `mix` are signed, so samples go in less 32768. This makes
 * up for that, and rounds. It may wrap around, as the sum then does too. */
static inline uint32_t
gst_raw_mix_start (const int16_t *weights, size_t n_lines, int32_t offset)
{
  uint32_t start = (uint32_t) offset * GST_RAW_MIX_ONE + GST_RAW_MIX_ONE / 2;

  for (size_t k = 0; k < n_lines; k++)
    start += (uint32_t) weights[k] * 32768;
  return start;
}

/* The largest signal that the whole part of a gain does not take past white. */
static inline uint16_t
gst_raw_scale_limit (const GstRawScale *by)
{
  return by->gain >> 16 ? UINT16_MAX / (by->gain >> 16) : UINT16_MAX;
}

void gst_raw_develop_kernels_init_orc (GstRawDevelopKernels *kernels);
void gst_raw_develop_kernels_init_avx2 (GstRawDevelopKernels *kernels);
void gst_raw_develop_kernels_init_avx512 (GstRawDevelopKernels *kernels);
void gst_raw_develop_kernels_init_neon (GstRawDevelopKernels *kernels);
