/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the levels of the Mira kernels share. */

#pragma once

#include "mira.h"

/* Multipliers that carry the two halves of a 16-byte block over 16 or 64 bytes:
 * x^(8 * bytes + 63) and x^(8 * bytes - 1) modulo the polynomial, reflected. */
#define GST_RAW_CRC_FOLD_16 0xA95Dull << 48, 0x7EEAull << 48
#define GST_RAW_CRC_FOLD_64 0x9822ull << 48, 0x7F90ull << 48

/* Where each of 8 words lies in the `depth` bytes that they share. */
typedef struct {
  uint8_t head[16]; /* its first two bytes, as a 16-bit lane's indices */
  uint8_t tail[16]; /* its third byte, likewise */
  uint16_t skipped[8]; /* the bits of its first byte that come before it */
} GstRawLvdsShuffle;

static inline GstRawLvdsShuffle
gst_raw_lvds_shuffle (const GstRawLvdsWords *words)
{
  GstRawLvdsShuffle shuffle;

  for (unsigned i = 0; i < 8; i++) {
    unsigned bit = words->first_bit + i * words->depth;

    shuffle.head[2 * i] = bit / 8 + 1;
    shuffle.head[2 * i + 1] = bit / 8;
    shuffle.tail[2 * i] = bit / 8 + 2;
    shuffle.tail[2 * i + 1] = 0x80; /* selects zero */
    shuffle.skipped[i] = bit % 8;
  }
  return shuffle;
}

/* The vector kernels finish with these. */
uint16_t gst_raw_mira_crc_c (uint16_t crc, const uint8_t *data, size_t size);
void gst_raw_mira_extract_words_c (uint16_t *out, const uint8_t *in, size_t n,
    const GstRawLvdsWords *words);
void gst_raw_mira_extract_bytes_c (uint8_t *out, const uint8_t *in, size_t n,
    const GstRawLvdsWords *words);

void gst_raw_mira_kernels_init_avx2 (GstRawMiraKernels *table);
void gst_raw_mira_kernels_init_neon (GstRawMiraKernels *table);
