/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction.h"

#ifdef GST_RAW_ARCH_NEON

#include <arm_neon.h>

#define NEON_INLINE static inline __attribute__ ((always_inline))
#define WORDS 8 /* in a vector */
#define BYTES 16
#define PLANES 5
#define TALLY_BLOCK (BYTES << PLANES)

static void
classify (uint8_t *bins, const uint16_t *from, size_t n,
    const GstRawBinning *binning, GstRawTotals *totals)
{
  const int16x8_t right = vdupq_n_s16 (-(int) binning->shift);
  const uint16x8_t full_scale = vdupq_n_u16 (binning->full_scale);
  const uint16x8_t white = vdupq_n_u16 (binning->white);
  const uint16x8_t bin_scale = vdupq_n_u16 (binning->bin_scale);
  uint16x8_t n_black = vdupq_n_u16 (0), n_white = n_black;
  uint32x4_t sum = vdupq_n_u32 (0);
  size_t i = 0;

  for (; i + WORDS <= n; i += WORDS) {
    uint16x8_t counts =
        vminq_u16 (vshlq_u16 (vld1q_u16 (from + i), right), full_scale);
    uint32x4_t low =
        vmull_u16 (vget_low_u16 (counts), vget_low_u16 (bin_scale));
    uint32x4_t high = vmull_high_u16 (counts, bin_scale);

    vst1_u8 (bins + i,
        vmovn_u16 (vuzp2q_u16 (
            vreinterpretq_u16_u32 (low), vreinterpretq_u16_u32 (high))));
    sum = vpadalq_u16 (sum, counts);
    n_black -= vceqzq_u16 (counts);
    n_white -= vcgeq_u16 (counts, white);
  }
  totals->sum += vaddlvq_u32 (sum);
  totals->black += vaddlvq_u16 (n_black);
  totals->white += vaddlvq_u16 (n_white);
  gst_raw_correction_kernels_c.classify (
      bins + i, from + i, n - i, binning, totals);
}

/* Counts eight bins at a time, as correction_histogram_avx2.c explains. */
typedef struct {
  uint8x16x2_t bits; /* by bin */
  uint8x16_t planes[PLANES];
} Counter;

/* Returns the carries. */
NEON_INLINE uint8x16_t
add_to_plane (uint8x16_t *plane, uint8x16_t a, uint8x16_t b)
{
  uint8x16_t odd = a ^ b;
  uint8x16_t carries = vbslq_u8 (odd, *plane, a);

  *plane ^= odd;
  return carries;
}

NEON_INLINE uint8x16_t
add_1 (Counter *counter, const uint8_t *bins)
{
  return vqtbl2q_u8 (counter->bits, vld1q_u8 (bins));
}

/* add_N adds N vectors, and returns the carries of weight N. */
#define DEFINE_ADD(name, half, plane) \
  NEON_INLINE uint8x16_t name (Counter *counter, const uint8_t *bins) \
  { \
    uint8x16_t first = half (counter, bins); \
    uint8x16_t second = half (counter, bins + (BYTES << (plane))); \
\
    return add_to_plane (&counter->planes[plane], first, second); \
  }

DEFINE_ADD (add_2, add_1, 0)
DEFINE_ADD (add_4, add_2, 1)
DEFINE_ADD (add_8, add_4, 2)
DEFINE_ADD (add_16, add_8, 3)
DEFINE_ADD (add_32, add_16, 4)

NEON_INLINE void
count_bits (uint32_t *sums, uint8x16_t plane, unsigned weight_log2)
{
  for (unsigned bit = 0; bit < 8; bit++) {
    sums[bit] += (uint32_t) vaddvq_u8 (plane & vdupq_n_u8 (1)) << weight_log2;
    plane = vshrq_n_u8 (plane, 1);
  }
}

static void
tally (uint32_t histogram[GST_RAW_FEW_BINS], const uint8_t *bins, size_t n)
{
  size_t whole = n - n % TALLY_BLOCK;

  for (unsigned first = 0; first < GST_RAW_FEW_BINS; first += 8) {
    uint8_t bits[GST_RAW_FEW_BINS] = { 0 };
    Counter counter = { 0 };

    for (unsigned bit = 0; bit < 8; bit++)
      bits[first + bit] = 1 << bit;
    counter.bits =
        (uint8x16x2_t){ { vld1q_u8 (bits), vld1q_u8 (bits + BYTES) } };
    for (size_t i = 0; i < whole; i += TALLY_BLOCK)
      count_bits (histogram + first, add_32 (&counter, bins + i), PLANES);
#pragma GCC unroll 8
    for (unsigned plane = 0; plane < PLANES; plane++)
      count_bits (histogram + first, counter.planes[plane], plane);
  }
  if (whole < n)
    gst_raw_correction_kernels_c.tally (histogram, bins + whole, n - whole);
}

void
gst_raw_histogram_kernels_init_neon (GstRawCorrectionKernels *kernels)
{
  kernels->classify = classify;
  kernels->tally = tally;
}

#endif
