/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "kernels.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static GstRawKernels default_kernels;

void
gst_raw_kernels_init (GstRawKernels *kernels, GstRawCpuFlags flags)
{
  *kernels = (GstRawKernels){ .flags = flags };
  gst_raw_correction_kernels_init (&kernels->correction, flags);
  gst_raw_combine_kernels_init (&kernels->combine, flags);
  gst_raw_flatfield_kernels_init (&kernels->flatfield, flags);
  gst_raw_develop_kernels_init (&kernels->develop, flags);
  gst_raw_naneye_kernels_init (&kernels->naneye, flags);
  gst_raw_mira_kernels_init (&kernels->mira, flags);
}

static void
init_default_kernels (void)
{
  const char *name = getenv ("GST_RAW_CPU");
  GstRawCpuLevel cap = GST_RAW_CPU_N_LEVELS - 1;

  if (name && *name && !gst_raw_cpu_level_from_name (name, &cap))
    fprintf (stderr,
        "Ignoring GST_RAW_CPU=%s: use c, orc, avx2, avx512 or neon.\n", name);
  gst_raw_kernels_init (&default_kernels, gst_raw_cpu_detect (cap));
}

const GstRawKernels *
gst_raw_kernels (void)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;

  pthread_once (&once, init_default_kernels);
  return &default_kernels;
}

const char *
gst_raw_kernels_level_name (const GstRawKernels *kernels)
{
  GstRawCpuLevel level = GST_RAW_CPU_N_LEVELS - 1;

  while (level > GST_RAW_CPU_C && !(kernels->flags & GST_RAW_CPU_FLAG (level)))
    level--;
  return gst_raw_cpu_level_name (level);
}
