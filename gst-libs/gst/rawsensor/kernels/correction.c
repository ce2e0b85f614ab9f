/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction.h"

const GstRawUnpackRecipe gst_raw_unpack_recipes[] = {
  { 10, { 4, 0, 4, 1, 4, 2, 4, 3, 9, 5, 9, 6, 9, 7, 9, 8 },
      { 0xFF03, 0xFF0C, 0xFF30, 0xFFC0, 0xFF03, 0xFF0C, 0xFF30, 0xFFC0 },
      { 64, 16, 4, 1, 64, 16, 4, 1 } },
  { 12, { 2, 0, 2, 1, 5, 3, 5, 4, 8, 6, 8, 7, 11, 9, 11, 10 },
      { 0xFF0F, 0xFFF0, 0xFF0F, 0xFFF0, 0xFF0F, 0xFFF0, 0xFF0F, 0xFFF0 },
      { 16, 1, 16, 1, 16, 1, 16, 1 } },
  { 10, { 0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 6, 7, 7, 8, 8, 9 },
      { 0x03FF, 0x0FFC, 0x3FF0, 0xFFC0, 0x03FF, 0x0FFC, 0x3FF0, 0xFFC0 },
      { 64, 16, 4, 1, 64, 16, 4, 1 } },
  { 12, { 0, 1, 1, 2, 3, 4, 4, 5, 6, 7, 7, 8, 9, 10, 10, 11 },
      { 0x0FFF, 0xFFF0, 0x0FFF, 0xFFF0, 0x0FFF, 0xFFF0, 0x0FFF, 0xFFF0 },
      { 16, 1, 16, 1, 16, 1, 16, 1 } },
};

static inline unsigned
min (unsigned a, unsigned b)
{
  return a < b ? a : b;
}

static inline unsigned
max (unsigned a, unsigned b)
{
  return a > b ? a : b;
}

static inline unsigned
excess (unsigned a, unsigned b)
{
  return a - min (a, b);
}

/* A group has the high bytes of its pixels, and then their low bits. */
static inline void
unpack_mipi (uint16_t *to, const uint8_t *from, const uint16_t *level, size_t n,
    unsigned shift, unsigned n_low)
{
  const size_t group = n_low == 4 ? 2 : 4, n_low_bytes = group * n_low / 8;

  for (size_t first = 0; first < n;
       first += group, from += group + n_low_bytes) {
    unsigned low = from[group];

    if (n_low_bytes == 3)
      low |= from[group + 1] << 8 | from[group + 2] << 16;
#pragma GCC unroll 4
    for (size_t i = 0; i < group; i++, low >>= n_low) {
      if (first + i < n)
        to[first + i] =
            excess ((from[i] << n_low | (low & ((1u << n_low) - 1))) << shift,
                level ? level[(first + i) % 4] : 0);
    }
  }
}

static inline void
unpack_stream (uint16_t *to, const uint8_t *from, const uint16_t *level,
    size_t n, unsigned shift, unsigned depth)
{
  for (size_t i = 0; i < n; i++) {
    const uint8_t *bytes = from + i * depth / 8;
    unsigned word = bytes[0] | bytes[1] << 8;

    to[i] = excess ((word >> (i * depth % 8) & ((1u << depth) - 1)) << shift,
        level ? level[i % 4] : 0);
  }
}

static inline __attribute__ ((always_inline)) void
unpack (uint16_t *to, const uint8_t *from, const uint16_t *level, size_t n,
    unsigned shift, GstRawUnpackKind kind)
{
  unsigned depth =
      kind == GST_RAW_UNPACK_14M ? 14 : gst_raw_unpack_recipes[kind].depth;

  if (gst_raw_unpack_kind_is_mipi (kind))
    unpack_mipi (to, from, level, n, shift, depth - 8);
  else
    unpack_stream (to, from, level, n, shift, depth);
}

GST_RAW_DEFINE_UNPACK (static, unpack_10m, GST_RAW_UNPACK_10M)
GST_RAW_DEFINE_UNPACK (static, unpack_12m, GST_RAW_UNPACK_12M)
GST_RAW_DEFINE_UNPACK (static, unpack_10p, GST_RAW_UNPACK_10P)
GST_RAW_DEFINE_UNPACK (static, unpack_12p, GST_RAW_UNPACK_12P)
GST_RAW_DEFINE_UNPACK (static, unpack_14m, GST_RAW_UNPACK_14M)

static void
realign (uint16_t *to, const uint16_t *from, size_t n, unsigned right,
    unsigned mask, unsigned left)
{
  for (size_t i = 0; i < n; i++)
    to[i] = (from[i] >> right & mask) << left;
}

static void
widen (uint16_t *to, const uint8_t *from, size_t n, unsigned shift)
{
  for (size_t i = 0; i < n; i++)
    to[i] = from[i] << shift;
}

static void
narrow (uint8_t *to, const uint16_t *from, size_t n)
{
  for (size_t i = 0; i < n; i++)
    to[i] = from[i];
}

static void
subtract (uint16_t *to, const uint16_t *from, const uint16_t *level, size_t n,
    unsigned target, unsigned limit)
{
  for (size_t i = 0; i < n; i++)
    to[i] = min (excess (from[i], level[i]) + target, limit);
}

static void
rescale (uint16_t *to, const uint16_t *from, size_t n, const GstRawRescale *how)
{
  for (size_t i = 0; i < n; i++) {
    unsigned signal =
        min (excess (from[i] >> how->shift, how->level[i]), how->span[i]);
    unsigned scaled = signal * how->gain_whole[i] +
        ((signal * how->gain_fraction[i] + 0x8000) >> 16);

    to[i] = (scaled + how->target) << how->shift;
  }
}

static unsigned
replacement (unsigned v, unsigned w, unsigned x, unsigned y,
    GstRawReplacement kind)
{
  switch (kind) {
    case GST_RAW_REPLACEMENT_MEDIAN:
      return (max (min (v, w), min (x, y)) + min (max (v, w), max (x, y)) + 1) /
          2;
    case GST_RAW_REPLACEMENT_MEAN:
      return (v + w + x + y + 2) / 4;
    case GST_RAW_REPLACEMENT_MIN:
      return (min (v + w, x + y) + 1) / 2;
    default:
      return (max (v + w, x + y) + 1) / 2;
  }
}

static GstRawSpan
correct (uint16_t *to, const GstRawDefectRows *rows, size_t n,
    const GstRawDefectRule *rule)
{
  unsigned shift = rule->shift;
  GstRawSpan found = { 0 };

  for (size_t i = 0; i < n; i++) {
    unsigned v = rows->v[i], w = rows->w[i], x = rows->x[i], y = rows->y[i];
    unsigned least = min (min (v, w), min (x, y));
    unsigned greatest = max (max (v, w), max (x, y));
    unsigned below = max (least >> rule->low, rule->low_floor);
    unsigned above =
        max ((greatest ^ rule->high_invert) >> rule->high, rule->high_floor);
    unsigned sample = rows->centre[i];

    if (sample + below < least || sample > greatest + above) {
      sample = replacement (v >> shift, w >> shift, x >> shift, y >> shift,
                   rule->replacement)
          << shift;
      gst_raw_span_extend (&found, i, i + 1);
    }
    to[i] = sample;
  }
  return found;
}

static void
classify (uint8_t *bins, const uint16_t *from, size_t n,
    const GstRawBinning *binning, GstRawTotals *totals)
{
  const GstRawBinning how = *binning;
  GstRawTotals sums = *totals;

  for (size_t i = 0; i < n; i++) {
    unsigned value = min (from[i] >> how.shift, how.full_scale);

    bins[i] = value * how.bin_scale >> 16;
    sums.sum += value;
    sums.black += value == 0;
    sums.white += value >= how.white;
  }
  *totals = sums;
}

static void
tally (uint32_t histogram[GST_RAW_FEW_BINS], const uint8_t *bins, size_t width)
{
  uint32_t parts[GST_RAW_SUB_TABLES][GST_RAW_FEW_BINS] = { 0 };

  for (size_t i = 0; i < width * GST_RAW_TALLY_ROWS; i += GST_RAW_SUB_TABLES) {
#pragma GCC unroll 4
    for (size_t part = 0; part < GST_RAW_SUB_TABLES; part++)
      parts[part][bins[i + part]]++;
  }
  for (size_t part = 0; part < GST_RAW_SUB_TABLES; part++) {
    for (size_t bin = 0; bin < GST_RAW_FEW_BINS; bin++)
      histogram[bin] += parts[part][bin];
  }
}

static void
count (uint16_t *table, const uint16_t *from, size_t n, unsigned shift,
    unsigned full_scale)
{
  for (size_t i = 0; i < n; i++)
    table[min (from[i] >> shift, full_scale) * GST_RAW_SUB_TABLES +
        i % GST_RAW_SUB_TABLES]++;
}

const GstRawCorrectionKernels gst_raw_correction_kernels_c = {
  .unpack = { unpack_10m, unpack_12m, unpack_10p, unpack_12p, unpack_14m },
  .realign = realign,
  .widen = widen,
  .narrow = narrow,
  .subtract = subtract,
  .rescale = rescale,
  .correct = correct,
  .classify = classify,
  .tally = tally,
  .count = count,
};

void
gst_raw_correction_kernels_init (GstRawCorrectionKernels *kernels,
    GstRawCpuFlags flags)
{
  *kernels = gst_raw_correction_kernels_c;
#ifdef HAVE_ORC
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_ORC))
    gst_raw_correction_kernels_init_orc (kernels);
#endif
#ifdef GST_RAW_ARCH_X86
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX2))
    gst_raw_correction_kernels_init_avx2 (kernels);
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX512))
    gst_raw_correction_kernels_init_avx512 (kernels);
#endif
#ifdef GST_RAW_ARCH_NEON
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_NEON)) {
    gst_raw_correction_kernels_init_neon (kernels);
    gst_raw_histogram_kernels_init_neon (kernels);
  }
#endif
}
