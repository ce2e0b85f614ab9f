/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Brings exposures to one scale, and merges them. Each kernel does a run of
 * `n` 16-bit samples, and touches nothing beside it. */

#pragma once

#include "cpu.h"

#include <stddef.h>
#include <stdint.h>

/* signal = clamp ((sample >> shift) - black, 0, span), and
 * value = round (signal * gain). span * gain must not pass 65535. */
typedef struct {
  unsigned shift;
  unsigned black;
  unsigned span;
  unsigned gain_whole;
  unsigned gain_fraction; /* in 1/65536 */

  /* For `merge`: the value counts in full up to a signal of fade_start, and
   * then less and less, over 1 << fade_bits counts. fade_bits is 1 to 15. */
  unsigned fade_start;
  unsigned fade_bits;
} GstRawExposureScale;

typedef struct {
  /* to = value */
  void (*scale) (uint16_t *to, const uint16_t *from, size_t n,
      const GstRawExposureScale *how);

  /* `to` holds a shorter exposure, which stays where this one is too bright. */
  void (*merge) (uint16_t *to, const uint16_t *from, size_t n,
      const GstRawExposureScale *how);
} GstRawCombineKernels;

void gst_raw_combine_kernels_init (GstRawCombineKernels *kernels,
    GstRawCpuFlags flags);

/* The rest is for the levels' own files. */

extern const GstRawCombineKernels gst_raw_combine_kernels_c;

void gst_raw_combine_kernels_init_orc (GstRawCombineKernels *kernels);
void gst_raw_combine_kernels_init_avx2 (GstRawCombineKernels *kernels);
void gst_raw_combine_kernels_init_neon (GstRawCombineKernels *kernels);
