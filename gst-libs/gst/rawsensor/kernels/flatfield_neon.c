/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "flatfield.h"

#ifdef GST_RAW_ARCH_NEON

#include "neon.h"

#define LANES 8

static inline uint16x8_t
correct (uint16x8_t samples, uint16x8_t dark, uint16x8_t gain,
    const GstRawFlatfieldParams *p)
{
  uint16x8_t signal = vshlq_u16 (samples, vdupq_n_s16 (p->shift));
  uint16x8_t result, is_clipped;
  uint16x4_t low;

  signal = vqaddq_u16 (signal, vdupq_n_u16 (p->raise));
  signal = vqsubq_u16 (vqsubq_u16 (signal, vdupq_n_u16 (p->lower)), dark);

  low = vqshrn_n_u32 (vmull_u16 (vget_low_u16 (signal), vget_low_u16 (gain)),
      GST_RAW_FLATFIELD_GAIN_BITS);
  result = vqshrn_high_n_u32 (low, vmull_high_u16 (signal, gain),
      GST_RAW_FLATFIELD_GAIN_BITS);

  is_clipped = vcgeq_u16 (signal, vdupq_n_u16 (p->clipped));
  result = vmaxq_u16 (result, vandq_u16 (is_clipped, vdupq_n_u16 (p->white)));

  result = vqaddq_u16 (result, vdupq_n_u16 (p->half));
  result = vandq_u16 (result, vdupq_n_u16 (p->mask));
  return vshlq_u16 (result, vdupq_n_s16 (-p->shift));
}

static void
correct16 (uint16_t *to, const uint16_t *from, const uint16_t *dark,
    const uint16_t *gain, size_t n, const GstRawFlatfieldParams *params)
{
  const GstRawFlatfieldParams unaliased = *params;
  size_t i;

  for (i = 0; i + LANES <= n; i += LANES)
    vst1q_u16 (to + i,
        correct (vld1q_u16 (from + i), vld1q_u16 (dark + i),
            vld1q_u16 (gain + i), &unaliased));
  gst_raw_flatfield_correct16_c (to + i, from + i, dark + i, gain + i, n - i,
      params);
}

static void
correct8 (uint8_t *to, const uint8_t *from, const uint16_t *dark,
    const uint16_t *gain, size_t n, const GstRawFlatfieldParams *params)
{
  const GstRawFlatfieldParams unaliased = *params;
  size_t i;

  for (i = 0; i + LANES <= n; i += LANES)
    vst1_u8 (to + i,
        vmovn_u16 (correct (vmovl_u8 (vld1_u8 (from + i)), vld1q_u16 (dark + i),
            vld1q_u16 (gain + i), &unaliased)));
  gst_raw_flatfield_correct8_c (to + i, from + i, dark + i, gain + i, n - i,
      params);
}

void
gst_raw_flatfield_kernels_init_neon (GstRawFlatfieldKernels *kernels)
{
  kernels->correct16 = correct16;
  kernels->correct8 = correct8;
}

#endif
