/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Unpacking, black level, defect correction and histograms. Each kernel does
 * a run of `n` pixels, GST_RAW_MAX_RUN at most, and touches nothing beside it.
 * A sample is a 16-bit word that holds count << shift. */

#pragma once

#include "cpu.h"

#include <stddef.h>
#include <stdint.h>

#define GST_RAW_MAX_RUN 32768
#define GST_RAW_FEW_BINS 32
#define GST_RAW_TALLY_COLUMNS 64
#define GST_RAW_TALLY_ROWS 16
#define GST_RAW_SUB_TABLES 4

typedef enum {
  GST_RAW_UNPACK_10M,
  GST_RAW_UNPACK_12M,
  GST_RAW_UNPACK_10P,
  GST_RAW_UNPACK_12P,
  GST_RAW_UNPACK_14M, /* only in C: no sensor of ours has it */
  GST_RAW_N_UNPACK_KINDS
} GstRawUnpackKind;

typedef enum {
  GST_RAW_REPLACEMENT_MEDIAN,
  GST_RAW_REPLACEMENT_MEAN,
  GST_RAW_REPLACEMENT_MIN, /* of the means of the two pairs */
  GST_RAW_REPLACEMENT_MAX,
  GST_RAW_N_REPLACEMENTS
} GstRawReplacement;

/* In counts, with an array element for each pixel. span * gain + target must
 * not pass full scale. */
typedef struct {
  const uint16_t *level;
  const uint16_t *span;
  const uint16_t *gain_whole;
  const uint16_t *gain_fraction; /* in 1/65536 */
  unsigned target;
  unsigned shift;
} GstRawRescale;

/* A sample is defective if it lies below the least of its neighbours by more
 * than max (least >> low, low_floor), or above the greatest by more than
 * max ((greatest ^ high_invert) >> high, high_floor). */
typedef struct {
  unsigned low;
  unsigned low_floor;
  unsigned high;
  unsigned high_floor;
  unsigned high_invert; /* 0, or one less than a power of two */
  unsigned shift; /* replacements are rounded to whole counts */
  GstRawReplacement replacement;
} GstRawDefectRule;

typedef struct {
  const uint16_t *centre;
  const uint16_t *v, *w; /* one pair of neighbours */
  const uint16_t *x, *y; /* the other */
} GstRawDefectRows;

/* From `first` to before `end`. Empty if `end` is 0. */
typedef struct {
  size_t first, end;
} GstRawSpan;

/* count = min (sample >> shift, full_scale); bin = count * bin_scale >> 16. */
typedef struct {
  unsigned shift;
  unsigned full_scale;
  unsigned white; /* full_scale at most */
  unsigned bin_scale; /* below 65536, and giving GST_RAW_FEW_BINS at most */
} GstRawBinning;

typedef struct {
  uint64_t sum;
  uint32_t black; /* counts of 0 */
  uint32_t white; /* counts at or above the white level */
} GstRawTotals;

typedef struct {
  /* to = max ((count << shift) - level, 0). `level` is NULL, or has four values
   * that repeat along the row. MIPI rows end with a whole group. */
  void (*unpack[GST_RAW_N_UNPACK_KINDS]) (uint16_t *to, const uint8_t *from,
      const uint16_t *level, size_t n, unsigned shift);

  /* to = (from >> right & mask) << left. May work in place. */
  void (*realign) (uint16_t *to, const uint16_t *from, size_t n, unsigned right,
      unsigned mask, unsigned left);

  /* to = from << shift */
  void (*widen) (uint16_t *to, const uint8_t *from, size_t n, unsigned shift);

  /* to = the low byte of from */
  void (*narrow) (uint8_t *to, const uint16_t *from, size_t n);

  /* to = min (max (from - level, 0) + target, limit). May work in place. */
  void (*subtract) (uint16_t *to, const uint16_t *from, const uint16_t *level,
      size_t n, unsigned target, unsigned limit);

  /* In counts, to = round (clamp (from - level, 0, span) * gain) + target. May
   * work in place. */
  void (*rescale) (uint16_t *to, const uint16_t *from, size_t n,
      const GstRawRescale *how);

  /* to = the centre, with its defects replaced. Returns a span that holds them
   * all. `to` overlaps no input. */
  GstRawSpan (*correct) (uint16_t *to, const GstRawDefectRows *rows, size_t n,
      const GstRawDefectRule *rule);

  /* A histogram of few bins takes two steps. This one writes each pixel's bin,
   * in any order, and adds to `totals`. */
  void (*classify) (uint8_t *bins, const uint16_t *from, size_t n,
      const GstRawBinning *binning, GstRawTotals *totals);

  /* This one adds to histogram[bin], for GST_RAW_TALLY_ROWS rows that follow
   * each other. Their width is a multiple of GST_RAW_TALLY_COLUMNS. It is
   * fastest where pixels that are close have bins that are close. */
  void (*tally) (uint32_t histogram[GST_RAW_FEW_BINS], const uint8_t *bins,
      size_t width);

  /* For many bins: adds each pixel to one of the GST_RAW_SUB_TABLES entries
   * from table[count * GST_RAW_SUB_TABLES] on, so that equal neighbours do not
   * wait for each other. No entry gains more than n / GST_RAW_SUB_TABLES + 1.
   */
  void (*count) (uint16_t *table, const uint16_t *from, size_t n,
      unsigned shift, unsigned full_scale);
} GstRawCorrectionKernels;

void gst_raw_correction_kernels_init (GstRawCorrectionKernels *kernels,
    GstRawCpuFlags flags);

/* The rest is for the levels' own files. */

/* The vector versions leave the ends of runs to these. */
extern const GstRawCorrectionKernels gst_raw_correction_kernels_c;
void gst_raw_correction_classify_avx2 (uint8_t *bins, const uint16_t *from,
    size_t n, const GstRawBinning *binning, GstRawTotals *totals);

void gst_raw_correction_kernels_init_orc (GstRawCorrectionKernels *kernels);
void gst_raw_correction_kernels_init_avx2 (GstRawCorrectionKernels *kernels);
void gst_raw_correction_kernels_init_avx512 (GstRawCorrectionKernels *kernels);
void gst_raw_correction_kernels_init_neon (GstRawCorrectionKernels *kernels);
void gst_raw_histogram_kernels_init_neon (GstRawCorrectionKernels *kernels);

/* How eight packed pixels become left-justified words: gather two bytes for
 * each, keep the pixel's own bits, and multiply. In MIPI's packing the high
 * byte is in place, and only the low one is multiplied. */
typedef struct {
  unsigned depth; /* also the bytes that eight pixels take */
  uint8_t gather[16];
  uint16_t own_bits[8];
  uint16_t multiplier[8];
} GstRawUnpackRecipe;

extern const GstRawUnpackRecipe gst_raw_unpack_recipes[];

static inline bool
gst_raw_unpack_kind_is_mipi (GstRawUnpackKind kind)
{
  return kind != GST_RAW_UNPACK_10P && kind != GST_RAW_UNPACK_12P;
}

/* Defines an unpacking kernel from the file's unpack(), which takes the kind
 * last. It has one loop with levels and one without. */
#define GST_RAW_DEFINE_UNPACK(attributes, name, kind) \
  attributes void name (uint16_t *to, const uint8_t *from, \
      const uint16_t *level, size_t n, unsigned shift) \
  { \
    if (level) \
      unpack (to, from, level, n, shift, kind); \
    else \
      unpack (to, from, NULL, n, shift, kind); \
  }

/* Takes in pixels that start no earlier than the span does. */
static inline void
gst_raw_span_extend (GstRawSpan *span, size_t first, size_t end)
{
  *span = (GstRawSpan){ span->end > 0 ? span->first : first, end };
}

/* Bits of which a defect's distance from any of its neighbours has at least
 * one, or 0 if the rule lacks a floor. */
static inline unsigned
gst_raw_defect_rule_screen_bits (const GstRawDefectRule *rule)
{
  unsigned floor =
      rule->low_floor < rule->high_floor ? rule->low_floor : rule->high_floor;

  return floor ? 0xFFFFu << (31 - __builtin_clz (floor + 1)) & 0xFFFF : 0;
}
