/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction.h"
#include "orcprogram.h"

#ifdef HAVE_ORC

#include <string.h>

static const GstRawOrcProgram *realign_program, *widen_program, *narrow_program,
    *subtract_program, *rescale_program, *detect_program,
    *replace_programs[GST_RAW_N_REPLACEMENTS], *classify_program;

static void
realign (uint16_t *to, const uint16_t *from, size_t n, unsigned right,
    unsigned mask, unsigned left)
{
  gst_raw_orc_run (realign_program,
      &(GstRawOrcArgs){ n, { to }, { from }, { right, mask, left } });
}

static void
widen (uint16_t *to, const uint8_t *from, size_t n, unsigned shift)
{
  gst_raw_orc_run (widen_program,
      &(GstRawOrcArgs){ n, { to }, { from }, { shift } });
}

static void
narrow (uint8_t *to, const uint16_t *from, size_t n)
{
  gst_raw_orc_run (narrow_program, &(GstRawOrcArgs){ n, { to }, { from } });
}

static void
subtract (uint16_t *to, const uint16_t *from, const uint16_t *level, size_t n,
    unsigned target, unsigned limit)
{
  gst_raw_orc_run (subtract_program,
      &(GstRawOrcArgs){ n, { to }, { from, level }, { target, limit } });
}

static void
rescale (uint16_t *to, const uint16_t *from, size_t n, const GstRawRescale *how)
{
  gst_raw_orc_run (rescale_program,
      &(GstRawOrcArgs){ n, { to },
          { from, how->level, how->span, how->gain_whole, how->gain_fraction },
          { how->target, how->shift } });
}

static GstRawSpan
correct (uint16_t *to, const GstRawDefectRows *rows, size_t n,
    const GstRawDefectRule *rule)
{
  GstRawOrcArgs detect = { n, { to },
    { rows->centre, rows->v, rows->w, rows->x, rows->y },
    { rule->low, rule->low_floor, rule->high, rule->high_floor,
        rule->high_invert } };

  gst_raw_orc_run (detect_program, &detect);
  if ((uint16_t) detect.accumulator[0] == 0) {
    memcpy (to, rows->centre, n * sizeof (*to));
    return (GstRawSpan){ 0 };
  }
  gst_raw_orc_run (replace_programs[rule->replacement],
      &(GstRawOrcArgs){ n, { to },
          { to, rows->centre, rows->v, rows->w, rows->x, rows->y },
          { rule->shift } });
  return (GstRawSpan){ 0, n };
}

static void
classify (uint8_t *bins, const uint16_t *from, size_t n,
    const GstRawBinning *binning, GstRawTotals *totals)
{
  GstRawOrcArgs args = { n, { bins }, { from },
    { binning->shift, binning->full_scale, binning->white - 1,
        binning->bin_scale } };

  gst_raw_orc_run (classify_program, &args);
  totals->sum += args.accumulator[0];
  totals->black += n - args.accumulator[1];
  totals->white += binning->white ? args.accumulator[2] : n;
}

static bool
load_defect_programs (void)
{
  static const char *const names[GST_RAW_N_REPLACEMENTS] = {
    "correction_replace_median", "correction_replace_mean",
    "correction_replace_min", "correction_replace_max"
  };
  bool ok = gst_raw_orc_load ("correction_detect", &detect_program);

  for (size_t i = 0; ok && i < GST_RAW_N_REPLACEMENTS; i++)
    ok = gst_raw_orc_load (names[i], &replace_programs[i]);
  return ok;
}

void
gst_raw_correction_kernels_init_orc (GstRawCorrectionKernels *kernels)
{
  if (gst_raw_orc_load ("correction_realign", &realign_program))
    kernels->realign = realign;
  if (gst_raw_orc_load ("correction_widen", &widen_program))
    kernels->widen = widen;
  if (gst_raw_orc_load ("correction_narrow", &narrow_program))
    kernels->narrow = narrow;
  if (gst_raw_orc_load ("correction_subtract", &subtract_program))
    kernels->subtract = subtract;
  if (gst_raw_orc_load ("correction_rescale", &rescale_program))
    kernels->rescale = rescale;
  if (gst_raw_orc_load ("correction_classify", &classify_program))
    kernels->classify = classify;
  if (load_defect_programs ())
    kernels->correct = correct;
}

#endif
