/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Kernels of the CSI-2 and Mira030 LVDS decoders. */

#pragma once

#include "cpu.h"

#include <stddef.h>
#include <stdint.h>

#define GST_RAW_CSI2_CRC_START 0xFFFF

/* How words lie in a bit stream whose first bit is a byte's highest. */
typedef struct {
  unsigned first_bit; /* 0 to 7 */
  unsigned depth; /* 8, 10 or 12 */
  bool lsb_first;
  unsigned shift; /* a sample is word << shift; at most 16 - depth */
} GstRawLvdsWords;

typedef struct {
  /* Continues `crc` over the bytes: reflected polynomial 0x8408. */
  uint16_t (*crc) (uint16_t crc, const uint8_t *data, size_t size);

  /* Reads only the bytes that hold the `n` words. */
  void (*extract_words) (uint16_t *out, const uint8_t *in, size_t n,
      const GstRawLvdsWords *words);

  /* The same for a depth of 8 with no shift. */
  void (*extract_bytes) (uint8_t *out, const uint8_t *in, size_t n,
      const GstRawLvdsWords *words);
} GstRawMiraKernels;

void gst_raw_mira_kernels_init (GstRawMiraKernels *table, GstRawCpuFlags flags);
