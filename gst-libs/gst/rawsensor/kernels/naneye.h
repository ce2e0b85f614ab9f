/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops of the NanEyeC's wire decoders. ORC has no shuffle, and so
 * can neither take 12-bit words apart nor make a list. */

#pragma once

#include "cpu.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
  /* Takes the 10 data bits out of `n_words` SEIM words that begin `bit` (0 to
   * 7) bits into `src`. Returns how many have a wrong start or stop bit. */
  unsigned (*unpack_seim) (uint16_t *dst, const uint8_t *src, unsigned bit,
      size_t n_words);

  /* Lists the samples that differ from the one before, in groups of 64 one-bit
   * samples that are numbered from `first`, top bit first. Returns how many.
   * `edges` needs room for all samples; what follows the list is undefined. */
  size_t (*find_edges) (uint32_t *edges, const uint8_t *src, size_t n_groups,
      bool previous, uint32_t first);
} GstRawNaneyeKernels;

void gst_raw_naneye_kernels_init (GstRawNaneyeKernels *kernels,
    GstRawCpuFlags flags);

unsigned gst_raw_unpack_seim_c (uint16_t *dst, const uint8_t *src, unsigned bit,
    size_t n_words);
unsigned gst_raw_unpack_seim_avx2 (uint16_t *dst, const uint8_t *src,
    unsigned bit, size_t n_words);
unsigned gst_raw_unpack_seim_neon (uint16_t *dst, const uint8_t *src,
    unsigned bit, size_t n_words);

size_t gst_raw_find_edges_avx2 (uint32_t *edges, const uint8_t *src,
    size_t n_groups, bool previous, uint32_t first);

/* For each byte, where its set bits are, from the top, and how many. */
typedef struct {
  uint32_t positions[256][8];
  uint8_t counts[256];
} GstRawBitTable;

const GstRawBitTable *gst_raw_bit_table (void);
