/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <stdbool.h>

/* In rising order. A level includes the lower ones that the machine has. */
typedef enum {
  GST_RAW_CPU_C,
  GST_RAW_CPU_ORC,
  GST_RAW_CPU_AVX2,
  GST_RAW_CPU_AVX512,
  GST_RAW_CPU_NEON,
  GST_RAW_CPU_N_LEVELS
} GstRawCpuLevel;

/* A set of levels, one bit each. */
typedef unsigned GstRawCpuFlags;
#define GST_RAW_CPU_FLAG(level) (1u << (level))

#if defined(__x86_64__)
#define GST_RAW_ARCH_X86 1
/* Marks a function of the AVX2 level, so that no file needs its own flags. */
#define GST_RAW_TARGET_AVX2 \
  __attribute__ ((target ("avx2,bmi,bmi2,lzcnt,popcnt,pclmul")))
/* What Ice Lake and Zen 4 have. Older processors with AVX-512 lack the byte
 * permutes and slow their clock for it, so they stay at AVX2. */
#define GST_RAW_TARGET_AVX512 \
  __attribute__ ((target ("avx2,bmi,bmi2,lzcnt,popcnt,pclmul,avx512f," \
                          "avx512bw,avx512dq,avx512vl,avx512vbmi," \
                          "avx512vbmi2,avx512vnni,avx512bitalg," \
                          "avx512vpopcntdq,gfni")))
#elif defined(__aarch64__) || defined(__ARM_NEON) || \
    (defined(__arm__) && defined(__ARM_FP) && !defined(__clang__))
/* Only GCC can turn NEON on for part of a 32-bit build: see neon.h. */
#define GST_RAW_ARCH_NEON 1
#endif

const char *gst_raw_cpu_level_name (GstRawCpuLevel level);
bool gst_raw_cpu_level_from_name (const char *name, GstRawCpuLevel *level);

/* The levels up to `cap` that this build can run on this machine. */
GstRawCpuFlags gst_raw_cpu_detect (GstRawCpuLevel cap);
