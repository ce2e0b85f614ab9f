/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "cpu.h"

#include <strings.h>
#include <sys/auxv.h>

static const char *const level_names[GST_RAW_CPU_N_LEVELS] = { "c", "orc",
  "avx2", "avx512", "neon" };

#ifdef GST_RAW_ARCH_X86
/* Every processor with these three has LZCNT and POPCNT too. */
static bool
has_avx2 (void)
{
  return __builtin_cpu_supports ("avx2") && __builtin_cpu_supports ("bmi2") &&
      __builtin_cpu_supports ("pclmul");
}

static bool
has_avx512 (void)
{
  return has_avx2 () && __builtin_cpu_supports ("avx512bw") &&
      __builtin_cpu_supports ("avx512dq") &&
      __builtin_cpu_supports ("avx512vl") &&
      __builtin_cpu_supports ("avx512vbmi") &&
      __builtin_cpu_supports ("avx512vbmi2") &&
      __builtin_cpu_supports ("avx512vnni") &&
      __builtin_cpu_supports ("avx512bitalg") &&
      __builtin_cpu_supports ("avx512vpopcntdq") &&
      __builtin_cpu_supports ("gfni");
}
#endif

#ifdef GST_RAW_ARCH_NEON
static bool
has_neon (void)
{
#ifdef __arm__
  return getauxval (AT_HWCAP) & HWCAP_ARM_NEON;
#else
  return true;
#endif
}
#endif

const char *
gst_raw_cpu_level_name (GstRawCpuLevel level)
{
  return level_names[level];
}

bool
gst_raw_cpu_level_from_name (const char *name, GstRawCpuLevel *level)
{
  for (GstRawCpuLevel i = 0; i < GST_RAW_CPU_N_LEVELS; i++) {
    if (strcasecmp (name, level_names[i]) == 0) {
      *level = i;
      return true;
    }
  }
  return false;
}

GstRawCpuFlags
gst_raw_cpu_detect (GstRawCpuLevel cap)
{
  GstRawCpuFlags flags = GST_RAW_CPU_FLAG (GST_RAW_CPU_C);

#ifdef HAVE_ORC
  flags |= GST_RAW_CPU_FLAG (GST_RAW_CPU_ORC);
#endif
#ifdef GST_RAW_ARCH_X86
  if (has_avx2 ())
    flags |= GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX2);
  if (has_avx512 ())
    flags |= GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX512);
#endif
#ifdef GST_RAW_ARCH_NEON
  if (has_neon ())
    flags |= GST_RAW_CPU_FLAG (GST_RAW_CPU_NEON);
#endif
  return flags & (GST_RAW_CPU_FLAG (cap + 1) - 1);
}
