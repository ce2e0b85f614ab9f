/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "combine.h"

#ifdef GST_RAW_ARCH_NEON

#include "neon.h"

#define WORDS 8 /* in a vector */

static inline uint16x8_t
signal_of (const uint16_t *from, const GstRawExposureScale *how)
{
  uint16x8_t counts =
      vshlq_u16 (vld1q_u16 (from), vdupq_n_s16 (-(int) how->shift));

  return vminq_u16 (vqsubq_u16 (counts, vdupq_n_u16 (how->black)),
      vdupq_n_u16 (how->span));
}

static inline uint16x8_t
value_of (uint16x8_t signal, const GstRawExposureScale *how)
{
  uint16x8_t part = vcombine_u16 (vrshrn_n_u32 (vmull_n_u16 (vget_low_u16 (
                                                                 signal),
                                                    how->gain_fraction),
                                      16),
      vrshrn_n_u32 (vmull_n_u16 (vget_high_u16 (signal), how->gain_fraction),
          16));

  return vmlaq_n_u16 (part, signal, how->gain_whole);
}

static void
scale (uint16_t *to, const uint16_t *from, size_t n,
    const GstRawExposureScale *scaling)
{
  const GstRawExposureScale how = *scaling;
  size_t i = 0;

  for (; i + WORDS <= n; i += WORDS)
    vst1q_u16 (to + i, value_of (signal_of (from + i, &how), &how));
  gst_raw_combine_kernels_c.scale (to + i, from + i, n - i, scaling);
}

static void
merge (uint16_t *to, const uint16_t *from, size_t n,
    const GstRawExposureScale *scaling)
{
  const GstRawExposureScale how = *scaling;
  size_t i = 0;

  for (; i + WORDS <= n; i += WORDS) {
    uint16x8_t signal = signal_of (from + i, &how),
               shorter = vld1q_u16 (to + i);
    uint16x8_t value = value_of (signal, &how);
    uint16x8_t faded = vqsubq_u16 (signal, vdupq_n_u16 (how.fade_start));
    uint16x8_t keep = vshlq_u16 (faded, vdupq_n_s16 (16 - how.fade_bits));
    uint16x8_t distance = vabdq_u16 (shorter, value);
    uint16x8_t step =
        vuzp2q_u16 (vreinterpretq_u16_u32 (vmull_u16 (vget_low_u16 (distance),
                        vget_low_u16 (keep))),
            vreinterpretq_u16_u32 (vmull_high_u16 (distance, keep)));

    vst1q_u16 (to + i,
        vbslq_u16 (vcltq_u16 (faded, vdupq_n_u16 (1 << how.fade_bits)),
            vbslq_u16 (vcgtq_u16 (shorter, value), value + step, value - step),
            shorter));
  }
  gst_raw_combine_kernels_c.merge (to + i, from + i, n - i, scaling);
}

void
gst_raw_combine_kernels_init_neon (GstRawCombineKernels *kernels)
{
  *kernels = (GstRawCombineKernels){ scale, merge };
}

#endif
