/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The dispatch table. Everything in this directory needs only libc and ORC,
 * so that it cross-compiles for the NEON test. */

#pragma once

#include "cpu.h"

#if __has_include("correction.h")
#include "correction.h"
#endif
#if __has_include("flatfield.h")
#include "flatfield.h"
#endif
#if __has_include("develop.h")
#include "develop.h"
#endif
#if __has_include("naneye.h")
#include "naneye.h"
#endif
#if __has_include("mira.h")
#include "mira.h"
#endif

typedef struct {
  GstRawCpuFlags flags;
#if __has_include("correction.h")
  GstRawCorrectionKernels correction;
#endif
#if __has_include("flatfield.h")
  GstRawFlatfieldKernels flatfield;
#endif
#if __has_include("develop.h")
  GstRawDevelopKernels develop;
#endif
#if __has_include("naneye.h")
  GstRawNaneyeKernels naneye;
#endif
#if __has_include("mira.h")
  GstRawMiraKernels mira;
#endif
} GstRawKernels;

/* Fills `kernels` with the best versions among the levels in `flags`. */
void gst_raw_kernels_init (GstRawKernels *kernels, GstRawCpuFlags flags);

/* The table for this machine, capped by the GST_RAW_CPU variable. */
const GstRawKernels *gst_raw_kernels (void);
