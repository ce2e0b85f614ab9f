/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops of the NanEyeC's wire decoders. ORC has no shuffle, and so
 * cannot take 12-bit words apart. */

#pragma once

#include "cpu.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
  /* Takes the 10 data bits out of `n_words` SEIM words that begin `bit` (0 to
   * 7) bits into `src`. Returns how many have a wrong start or stop bit. */
  unsigned (*unpack_seim) (
      uint16_t *dst, const uint8_t *src, unsigned bit, size_t n_words);
} GstRawNaneyeKernels;

void gst_raw_naneye_kernels_init (
    GstRawNaneyeKernels *kernels, GstRawCpuFlags flags);

unsigned gst_raw_unpack_seim_c (
    uint16_t *dst, const uint8_t *src, unsigned bit, size_t n_words);
unsigned gst_raw_unpack_seim_avx2 (
    uint16_t *dst, const uint8_t *src, unsigned bit, size_t n_words);
unsigned gst_raw_unpack_seim_neon (
    uint16_t *dst, const uint8_t *src, unsigned bit, size_t n_words);
