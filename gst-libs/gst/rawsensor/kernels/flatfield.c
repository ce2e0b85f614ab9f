/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "flatfield.h"

static inline uint32_t
saturate (uint32_t value)
{
  return value < UINT16_MAX ? value : UINT16_MAX;
}

static inline uint32_t
maximum (uint32_t a, uint32_t b)
{
  return a > b ? a : b;
}

static inline uint16_t
correct (uint32_t sample, uint32_t dark, uint32_t gain,
    const GstRawFlatfieldParams *params)
{
  uint32_t level =
      saturate ((uint16_t) (sample << params->shift) + params->raise);
  uint32_t offset = dark + params->lower;
  uint32_t signal = maximum (level, offset) - offset;
  uint32_t result = maximum (signal * gain >> GST_RAW_FLATFIELD_GAIN_BITS,
      (signal >= params->clipped) * params->white);

  return (saturate (result + params->half) & params->mask) >> params->shift;
}

void
gst_raw_flatfield_correct16_c (uint16_t *to, const uint16_t *from,
    const uint16_t *dark, const uint16_t *gain, size_t n,
    const GstRawFlatfieldParams *params)
{
  const GstRawFlatfieldParams unaliased = *params;

  for (size_t i = 0; i < n; i++)
    to[i] = correct (from[i], dark[i], gain[i], &unaliased);
}

void
gst_raw_flatfield_correct8_c (uint8_t *to, const uint8_t *from,
    const uint16_t *dark, const uint16_t *gain, size_t n,
    const GstRawFlatfieldParams *params)
{
  const GstRawFlatfieldParams unaliased = *params;

  for (size_t i = 0; i < n; i++)
    to[i] = correct (from[i], dark[i], gain[i], &unaliased);
}

void
gst_raw_flatfield_kernels_init (GstRawFlatfieldKernels *kernels,
    GstRawCpuFlags flags)
{
  *kernels = (GstRawFlatfieldKernels){
    .correct16 = gst_raw_flatfield_correct16_c,
    .correct8 = gst_raw_flatfield_correct8_c,
  };
#ifdef HAVE_ORC
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_ORC))
    gst_raw_flatfield_kernels_init_orc (kernels);
#endif
#ifdef GST_RAW_ARCH_X86
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX2))
    gst_raw_flatfield_kernels_init_avx2 (kernels);
#endif
#ifdef GST_RAW_ARCH_NEON
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_NEON))
    gst_raw_flatfield_kernels_init_neon (kernels);
#endif
}
