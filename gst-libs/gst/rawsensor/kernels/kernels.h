/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The dispatch table. Everything in this directory needs only libc and ORC,
 * so that it cross-compiles for the NEON test. */

#pragma once

#include "cpu.h"

#include "combine.h"
#include "correction.h"
#include "flatfield.h"
#include "develop.h"
#include "naneye.h"
#include "mira.h"

typedef struct {
  GstRawCpuFlags flags;
  GstRawCorrectionKernels correction;
  GstRawCombineKernels combine;
  GstRawFlatfieldKernels flatfield;
  GstRawDevelopKernels develop;
  GstRawNaneyeKernels naneye;
  GstRawMiraKernels mira;
} GstRawKernels;

/* Fills `kernels` with the best versions among the levels in `flags`. */
void gst_raw_kernels_init (GstRawKernels *kernels, GstRawCpuFlags flags);

/* The table for this machine, capped by the GST_RAW_CPU variable. */
const GstRawKernels *gst_raw_kernels (void);

/* The name of the highest level in `kernels`. */
const char *gst_raw_kernels_level_name (const GstRawKernels *kernels);
