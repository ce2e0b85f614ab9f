/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Unpacking, black level, defect correction and histograms. Each kernel does
 * one row of `n` pixels, and touches nothing beside it. */

#pragma once

#include "cpu.h"

#include <stddef.h>
#include <stdint.h>

typedef enum {
  GST_RAW_UNPACK_10M,
  GST_RAW_UNPACK_12M,
  GST_RAW_UNPACK_10P,
  GST_RAW_UNPACK_12P,
  GST_RAW_N_UNPACK_KINDS
} GstRawUnpackKind;

typedef struct {
  /* to = count << shift. MIPI rows end with a whole group. */
  void (*unpack[GST_RAW_N_UNPACK_KINDS]) (
      uint16_t *to, const uint8_t *from, size_t n, unsigned shift);

  /* to = (from >> right & mask) << left. May work in place. */
  void (*realign) (uint16_t *to, const uint16_t *from, size_t n, unsigned right,
      unsigned mask, unsigned left);

  /* to = from << shift */
  void (*widen) (uint16_t *to, const uint8_t *from, size_t n, unsigned shift);
} GstRawCorrectionKernels;

void gst_raw_correction_kernels_init (
    GstRawCorrectionKernels *kernels, GstRawCpuFlags flags);

void gst_raw_correction_kernels_init_orc (GstRawCorrectionKernels *kernels);
