/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction.h"

#ifdef GST_RAW_ARCH_NEON

#include "neon.h"

#define WORDS 8 /* in a vector */
#define BYTES 16
#define PLANES 5
#define GROUP 8 /* bins that are counted together */
#define N_GROUPS (GST_RAW_FEW_BINS / GROUP)
#define TILE_WIDTH (2 * BYTES)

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
        vmovn_u16 (vuzp2q_u16 (vreinterpretq_u16_u32 (low),
            vreinterpretq_u16_u32 (high))));
    sum = vpadalq_u16 (sum, counts);
    n_black -= vceqzq_u16 (counts);
    n_white -= vcgeq_u16 (counts, white);
  }
  totals->sum += vaddlvq_u32 (sum);
  totals->black += vaddlvq_u16 (n_black);
  totals->white += vaddlvq_u16 (n_white);
  gst_raw_correction_kernels_c.classify (bins + i, from + i, n - i, binning,
      totals);
}

/* Counts a group of bins, as correction_histogram_x86.h explains. */
typedef struct {
  uint8x16x2_t bits; /* by bin */
  uint8x16_t planes[PLANES];
  size_t stride;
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

/* add_N adds N vectors of a tile, and returns the carries of weight N. */
#define DEFINE_ADD(name, half, plane, distance) \
  NEON_INLINE uint8x16_t name (Counter *counter, const uint8_t *bins) \
  { \
    uint8x16_t first = half (counter, bins); \
    uint8x16_t second = half (counter, bins + (distance)); \
\
    return add_to_plane (&counter->planes[plane], first, second); \
  }

DEFINE_ADD (add_2, add_1, 0, BYTES)
DEFINE_ADD (add_4, add_2, 1, counter->stride)
DEFINE_ADD (add_8, add_4, 2, 2 * counter->stride)
DEFINE_ADD (add_16, add_8, 3, 4 * counter->stride)
DEFINE_ADD (add_32, add_16, 4, 8 * counter->stride)

NEON_INLINE void
count_bits (uint32_t *sums, uint8x16_t plane, unsigned weight_log2)
{
  for (unsigned bit = 0; bit < 8; bit++) {
    sums[bit] += (uint32_t) vaddvq_u8 (plane & vdupq_n_u8 (1)) << weight_log2;
    plane = vshrq_n_u8 (plane, 1);
  }
}

static void
add_tile (uint32_t *histogram, Counter *counters, const uint8_t *tile,
    size_t stride)
{
  uint8x16_t least = vdupq_n_u8 (GST_RAW_FEW_BINS), greatest = vdupq_n_u8 (0);
  unsigned last;

  for (size_t y = 0; y < GST_RAW_TALLY_ROWS; y++) {
    uint8x16_t left = vld1q_u8 (tile + y * stride);
    uint8x16_t right = vld1q_u8 (tile + y * stride + BYTES);

    least = vminq_u8 (least, vminq_u8 (left, right));
    greatest = vmaxq_u8 (greatest, vmaxq_u8 (left, right));
  }
  last = vmaxvq_u8 (greatest) / GROUP;
  for (unsigned group = vminvq_u8 (least) / GROUP; group <= last; group++) {
    Counter counter = counters[group]; /* so that it stays in registers */

    count_bits (histogram + group * GROUP, add_32 (&counter, tile), PLANES);
    counters[group] = counter;
  }
}

static void
tally (uint32_t histogram[GST_RAW_FEW_BINS], const uint8_t *bins, size_t width)
{
  Counter counters[N_GROUPS];

  for (unsigned group = 0; group < N_GROUPS; group++) {
    uint8_t bits[GST_RAW_FEW_BINS] = { 0 };

    for (unsigned bit = 0; bit < GROUP; bit++)
      bits[group * GROUP + bit] = 1 << bit;
    counters[group] =
        (Counter){ .bits = { { vld1q_u8 (bits), vld1q_u8 (bits + BYTES) } },
          .stride = width };
  }
  for (size_t x = 0; x < width; x += TILE_WIDTH)
    add_tile (histogram, counters, bins + x, width);
  for (unsigned group = 0; group < N_GROUPS; group++) {
    for (unsigned plane = 0; plane < PLANES; plane++)
      count_bits (histogram + group * GROUP, counters[group].planes[plane],
          plane);
  }
}

void
gst_raw_histogram_kernels_init_neon (GstRawCorrectionKernels *kernels)
{
  kernels->classify = classify;
  kernels->tally = tally;
}

#endif
