/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "checkasm.h"

#include <gst/rawsensor/kernels/orcprogram.h>
#include <string.h>

typedef const GstRawCorrectionKernels *Kernels;

typedef struct {
  Kernels kernels[2]; /* the reference, and the level under test */
  size_t n;
  CheckasmFill fill;
  bool at_start;
  unsigned depth;
  unsigned shift;
  unsigned full_scale;
} Case;

static unsigned
below (unsigned limit)
{
  return checkasm_random () % limit;
}

static void *
input (const Case *c, size_t size)
{
  void *data = checkasm_alloc (size, c->at_start);

  checkasm_fill (data, size, c->fill);
  return data;
}

static uint16_t *
copy_words (const Case *c, const uint16_t *from)
{
  return memcpy (checkasm_alloc (2 * c->n, c->at_start), from, 2 * c->n);
}

static void
expect_equal (const Case *c, const char *name, const void *a, const void *b,
    size_t size)
{
  checkasm_expect (memcmp (a, b, size) == 0,
      "%s: width %zu, fill %d, depth %u, shift %u", name, c->n, c->fill,
      c->depth, c->shift);
}

static void
check_unpack (const Case *c)
{
  const size_t sizes[] = { (c->n + 3) / 4 * 5, (c->n + 1) / 2 * 3,
    (c->n * 10 + 7) / 8, (c->n * 12 + 7) / 8, (c->n + 3) / 4 * 7 };

  for (size_t kind = 0; kind < GST_RAW_N_UNPACK_KINDS; kind++) {
    const uint8_t *from = input (c, sizes[kind]);
    uint16_t *to[2] = { input (c, 2 * c->n), input (c, 2 * c->n) };
    unsigned shift = below (kind == GST_RAW_UNPACK_14M ? 3 : kind % 2 ? 5 : 7);
    const uint16_t *level = below (2) ? input (c, 8) : NULL;

    for (int i = 0; i < 2; i++)
      c->kernels[i]->unpack[kind](to[i], from, level, c->n, shift);
    expect_equal (c, "unpack", to[0], to[1], 2 * c->n);
  }
}

static void
check_conversions (const Case *c)
{
  const uint16_t *words = input (c, 2 * c->n);
  uint16_t *to[2] = { input (c, 2 * c->n), copy_words (c, words) };
  uint8_t *bytes[2] = { input (c, c->n), input (c, c->n) };
  unsigned left = below (17 - c->depth);

  for (int i = 0; i < 2; i++)
    c->kernels[i]->realign (to[i], i ? to[i] : words, c->n, c->shift,
        c->full_scale, left);
  expect_equal (c, "realign", to[0], to[1], 2 * c->n);
  for (int i = 0; i < 2; i++)
    c->kernels[i]->narrow (bytes[i], words, c->n);
  expect_equal (c, "narrow", bytes[0], bytes[1], c->n);
  for (int i = 0; i < 2; i++)
    c->kernels[i]->widen (to[i], bytes[0], c->n, left);
  expect_equal (c, "widen", to[0], to[1], 2 * c->n);
}

static void
check_black_level (const Case *c)
{
  const uint16_t *from = input (c, 2 * c->n);
  uint16_t *to[2] = { input (c, 2 * c->n), copy_words (c, from) };
  uint16_t *level = input (c, 2 * c->n), *span = input (c, 2 * c->n);
  uint16_t *whole = input (c, 2 * c->n), *fraction = input (c, 2 * c->n);
  GstRawRescale how = { level, span, whole, fraction, below (c->full_scale + 1),
    c->shift };

  for (int i = 0; i < 2; i++)
    c->kernels[i]->subtract (to[i], i ? to[i] : from, level, c->n,
        how.target << c->shift, c->full_scale << c->shift);
  expect_equal (c, "subtract", to[0], to[1], 2 * c->n);

  for (size_t x = 0; x < c->n; x++) {
    uint32_t gain;

    level[x] = below (c->full_scale);
    span[x] = 1 + below (c->full_scale - level[x]);
    gain = ((c->full_scale - how.target) << 16) / span[x];
    whole[x] = gain >> 16;
    fraction[x] = gain;
  }
  for (int i = 0; i < 2; i++)
    c->kernels[i]->rescale (to[i], from, c->n, &how);
  expect_equal (c, "rescale", to[0], to[1], 2 * c->n);
}

static uint16_t *
corrected (const Case *c, Kernels kernels, const GstRawDefectRows *rows,
    const GstRawDefectRule *rule)
{
  uint16_t *to = input (c, 2 * c->n);
  const GstRawSpan found = kernels->correct (to, rows, c->n, rule);

  checkasm_expect (found.first <= found.end && found.end <= c->n,
      "correct's span, width %zu", c->n);
  expect_equal (c, "correct, before its span", to, rows->centre,
      2 * found.first);
  expect_equal (c, "correct, after its span", to + found.end,
      rows->centre + found.end, 2 * (c->n - found.end));
  return to;
}

static void
check_defects (const Case *c)
{
  const unsigned top = c->full_scale << c->shift;
  const bool has_floors = below (2);

  for (GstRawReplacement kind = 0; kind < GST_RAW_N_REPLACEMENTS; kind++) {
    uint16_t *centre = input (c, 2 * c->n);
    const GstRawDefectRows rows = { centre, input (c, 2 * c->n),
      input (c, 2 * c->n), input (c, 2 * c->n), input (c, 2 * c->n) };
    const GstRawDefectRule rule = { below (16), has_floors * below (top / 8),
      below (16), has_floors * below (top / 8),
      below (2) * ((1u << (c->depth + c->shift)) - 1), c->shift, kind };

    /* Sparse defects, so that most blocks are skipped. */
    if (below (2)) {
      memcpy (centre, below (2) ? rows.w : rows.x, 2 * c->n);
      checkasm_fill (centre + below (c->n), 2, CHECKASM_RANDOM);
    }
    expect_equal (c, "correct", corrected (c, c->kernels[0], &rows, &rule),
        corrected (c, c->kernels[1], &rows, &rule), 2 * c->n);
    checkasm_release ();
  }
}

static void
check_few_bins (const Case *c)
{
  const uint16_t *from = input (c, 2 * c->n);
  const GstRawBinning binning = { c->shift, c->full_scale,
    below (2) ? c->full_scale : below (2) * below (c->full_scale),
    (below (2) ? GST_RAW_FEW_BINS : 1 + below (GST_RAW_FEW_BINS))
        << (16 - c->depth) };
  GstRawTotals totals[2] = { { 1, 2, 3 }, { 1, 2, 3 } };
  uint32_t histograms[2][GST_RAW_FEW_BINS] = { 0 };
  uint8_t *bins[2] = { input (c, c->n), input (c, c->n) };

  for (int i = 0; i < 2; i++) {
    c->kernels[i]->classify (bins[i], from, c->n, &binning, &totals[i]);
    for (size_t x = 0; x < c->n; x++)
      histograms[i][bins[i][x]]++;
  }

  expect_equal (c, "classify's totals", &totals[0], &totals[1],
      sizeof (totals[0]));
  expect_equal (c, "classify", histograms[0], histograms[1],
      sizeof (histograms[0]));
}

static void
check_tally (const Case *c)
{
  const size_t width = (1 + (c->n - 1) % 512 / 4) * GST_RAW_TALLY_COLUMNS;
  uint8_t *bins = input (c, width * GST_RAW_TALLY_ROWS);
  uint32_t histograms[2][GST_RAW_FEW_BINS] = { { 7 }, { 7 } };

  /* Each tile has its own range of bins, and perhaps one stray. */
  for (size_t x = 0; x < width; x += GST_RAW_TALLY_COLUMNS) {
    unsigned first = below (GST_RAW_FEW_BINS);
    unsigned range = 1 + below (GST_RAW_FEW_BINS - first);

    for (size_t i = 0; i < GST_RAW_TALLY_ROWS * GST_RAW_TALLY_COLUMNS; i++) {
      uint8_t *bin = &bins[i / GST_RAW_TALLY_COLUMNS * width + x +
          i % GST_RAW_TALLY_COLUMNS];

      *bin = c->fill == CHECKASM_ONES ? GST_RAW_FEW_BINS - 1
                                      : first + *bin % range;
    }
    if (below (2))
      bins[below (GST_RAW_TALLY_ROWS) * width + x +
          below (GST_RAW_TALLY_COLUMNS)] = below (GST_RAW_FEW_BINS);
  }
  for (int i = 0; i < 2; i++)
    c->kernels[i]->tally (histograms[i], bins, width);
  expect_equal (c, "tally", histograms[0], histograms[1],
      sizeof (histograms[0]));
}

static void
check_many_bins (const Case *c)
{
  const uint16_t *from = input (c, 2 * c->n);
  const size_t size = (2 * GST_RAW_SUB_TABLES) << c->depth;
  uint16_t *tables[2];

  for (int i = 0; i < 2; i++) {
    tables[i] = checkasm_alloc (size, c->at_start);
    c->kernels[i]->count (tables[i], from, c->n, c->shift, c->full_scale);
  }
  expect_equal (c, "count", tables[0], tables[1], size);
}

static void
check_width (Kernels reference, Kernels tested, size_t n)
{
  static void (*const checks[]) (const Case *) = { check_unpack,
    check_conversions, check_black_level, check_defects, check_few_bins,
    check_tally, check_many_bins };

  for (unsigned round = 0; round < 2 * CHECKASM_N_FILLS; round++) {
    Case c = { { reference, tested }, n, round / 2, round % 2, 8 + below (9) };

    c.shift = below (17 - c.depth);
    c.full_scale = (1u << c.depth) - 1;
    for (size_t i = 0; i < sizeof (checks) / sizeof (checks[0]); i++) {
      checks[i](&c);
      checkasm_release ();
    }
  }
}

void
checkasm_check (const GstRawKernels *reference, const GstRawKernels *tested)
{
  /* Up to where sums are closest to overflow. */
  static const size_t long_runs[] = { 1600, 2048, 2080, 2112, 5000,
    GST_RAW_MAX_RUN - 1, GST_RAW_MAX_RUN, GST_RAW_MAX_RUN, GST_RAW_MAX_RUN };

#ifdef HAVE_ORC
  if (gst_raw_orc_is_usable ()) {
    const char *failure = gst_raw_orc_find_failure ("correction_");

    checkasm_expect (!failure, "ORC cannot compile %s", failure ? failure : "");
    checkasm_expect (tested->correction.rescale !=
            reference->correction.rescale,
        "ORC is not in the table");
  }
#endif
  for (size_t n = 1; n <= CHECKASM_MAX_WIDTH; n++)
    check_width (&reference->correction, &tested->correction, n);
  for (size_t i = 0; i < sizeof (long_runs) / sizeof (long_runs[0]); i++)
    check_width (&reference->correction, &tested->correction, long_runs[i]);
}
