/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the levels of the develop kernels share. */

#pragma once

#include "develop.h"

#define ALWAYS_INLINE inline __attribute__ ((always_inline))

/* Twice the piece of a curve, which is its offset in a table of words, by the
 * low and the high nibble of a value's top byte. The larger one counts. */
#define PIECE_BY_LOW_NIBBLE 0, 2, 2, 4, 4, 4, 4, 6, 6, 6, 6, 6, 6, 6, 6, 6
#define PIECE_BY_HIGH_NIBBLE \
  0, 8, 10, 10, 12, 12, 12, 12, 14, 14, 14, 14, 14, 14, 14, 14

/* The C kernels from the even column `x` on, for what vectors leave over. */
void gst_raw_develop_split_from (uint16_t *even, uint16_t *odd, const void *src,
    size_t sample_bytes, const GstRawScale *scales, size_t x, size_t width);
void gst_raw_develop_join_from (void *dst, const GstRawChannels *in,
    GstRawLayout layout, size_t x, size_t width);

void gst_raw_develop_kernels_init_orc (GstRawDevelopKernels *kernels);
void gst_raw_develop_kernels_init_avx2 (GstRawDevelopKernels *kernels);
void gst_raw_develop_kernels_init_neon (GstRawDevelopKernels *kernels);
