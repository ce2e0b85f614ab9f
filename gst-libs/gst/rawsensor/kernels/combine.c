/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "combine.h"

static inline unsigned
excess (unsigned a, unsigned b)
{
  return a > b ? a - b : 0;
}

static inline unsigned
signal_of (unsigned sample, const GstRawExposureScale *how)
{
  unsigned signal = excess (sample >> how->shift, how->black);

  return signal < how->span ? signal : how->span;
}

static inline unsigned
value_of (unsigned signal, const GstRawExposureScale *how)
{
  return signal * how->gain_whole +
      ((signal * how->gain_fraction + 0x8000) >> 16);
}

static void
scale (uint16_t *to, const uint16_t *from, size_t n,
    const GstRawExposureScale *how)
{
  for (size_t i = 0; i < n; i++)
    to[i] = value_of (signal_of (from[i], how), how);
}

static void
merge (uint16_t *to, const uint16_t *from, size_t n,
    const GstRawExposureScale *how)
{
  for (size_t i = 0; i < n; i++) {
    unsigned signal = signal_of (from[i], how), value = value_of (signal, how);
    unsigned faded = excess (signal, how->fade_start);
    unsigned keep = faded << (16 - how->fade_bits);

    if (faded >> how->fade_bits == 0)
      to[i] = value + (excess (to[i], value) * keep >> 16) -
          (excess (value, to[i]) * keep >> 16);
  }
}

const GstRawCombineKernels gst_raw_combine_kernels_c = { scale, merge };

void
gst_raw_combine_kernels_init (GstRawCombineKernels *kernels,
    GstRawCpuFlags flags)
{
  *kernels = gst_raw_combine_kernels_c;
#ifdef HAVE_ORC
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_ORC))
    gst_raw_combine_kernels_init_orc (kernels);
#endif
#ifdef GST_RAW_ARCH_X86
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX2))
    gst_raw_combine_kernels_init_avx2 (kernels);
#endif
#ifdef GST_RAW_ARCH_NEON
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_NEON))
    gst_raw_combine_kernels_init_neon (kernels);
#endif
}
