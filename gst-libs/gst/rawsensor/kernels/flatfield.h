/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Offset and gain for each pixel of one row. */

#pragma once

#include "cpu.h"

#include <stddef.h>
#include <stdint.h>

/* Gains are in steps of 1/8192, and below 8. */
#define GST_RAW_FLATFIELD_GAIN_BITS 13

/* Levels are left-justified in 16 bits, so that they keep their fractions. */
typedef struct {
  uint16_t shift; /* left-justifies a sample; at most 16 - depth */
  uint16_t raise; /* offsets of the whole row */
  uint16_t lower;
  uint16_t clipped; /* a signal from here up may have been clipped, */
  uint16_t white; /* and comes out at least this bright */
  uint16_t half; /* half a count; 0 at 16 bits, which round down */
  uint16_t mask; /* the bits of a whole count */
} GstRawFlatfieldParams;

/* signal = (from << shift) + raise - lower - dark, and to = signal * gain,
 * rounded to a count and shifted back. Every step saturates. Both may work in
 * place. */
typedef struct {
  void (*correct16) (uint16_t *to, const uint16_t *from, const uint16_t *dark,
      const uint16_t *gain, size_t n, const GstRawFlatfieldParams *params);

  /* The depth is 8 at most, and `shift` 8 at least. */
  void (*correct8) (uint8_t *to, const uint8_t *from, const uint16_t *dark,
      const uint16_t *gain, size_t n, const GstRawFlatfieldParams *params);
} GstRawFlatfieldKernels;

void gst_raw_flatfield_kernels_init (GstRawFlatfieldKernels *kernels,
    GstRawCpuFlags flags);

void gst_raw_flatfield_kernels_init_orc (GstRawFlatfieldKernels *kernels);
void gst_raw_flatfield_kernels_init_avx2 (GstRawFlatfieldKernels *kernels);
void gst_raw_flatfield_kernels_init_neon (GstRawFlatfieldKernels *kernels);

/* The C versions, with which the vector ones end a row. */
void gst_raw_flatfield_correct16_c (uint16_t *to, const uint16_t *from,
    const uint16_t *dark, const uint16_t *gain, size_t n,
    const GstRawFlatfieldParams *params);
void gst_raw_flatfield_correct8_c (uint8_t *to, const uint8_t *from,
    const uint16_t *dark, const uint16_t *gain, size_t n,
    const GstRawFlatfieldParams *params);
