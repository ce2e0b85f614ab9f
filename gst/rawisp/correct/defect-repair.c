/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "defect-repair.h"
#include <gst/rawsensor/gstrawrows.h>

#include <string.h>

/* Chosen on real NanEyeC and IMX219 frames. */
#define AUTO_LOW 1
#define AUTO_HIGH 2
#define AUTO_FLOOR_SHIFT 4

#define MAX_REACH 4
/* Powers of two that hold the rows within reach: those above, and all. */
#define N_PENDING (2 * MAX_REACH)
#define N_INPUTS (4 * MAX_REACH)

/* A row's corrections wait until the rows below have read its input values. */
struct _GstRawDefectCorrector {
  GstRawRows corrected;
  GstRawRows starts;
  gsize n_blocks[N_PENDING];
  GstRawRows widened; /* for 8-bit frames */
  const guint16 *inputs[N_INPUTS];

  /* Of the frame in hand. */
  GstRawDefectRule rule;
  guint margin_x;
  guint margin_y;
  guint run;
};

gboolean
gst_raw_defect_settings_are_neutral (const GstRawDefectSettings *settings)
{
  return settings->limit_low == 0 && settings->limit_high == 0 &&
      settings->limit_high_mode == 1;
}

GstRawDefectCorrector *
gst_raw_defect_corrector_new (void)
{
  return g_new0 (GstRawDefectCorrector, 1);
}

void
gst_raw_defect_corrector_free (GstRawDefectCorrector *corrector)
{
  gst_raw_rows_clear (&corrector->corrected);
  gst_raw_rows_clear (&corrector->starts);
  gst_raw_rows_clear (&corrector->widened);
  g_free (corrector);
}

/* The rule compares samples, not counts. That is exact: whole counts pass a
 * margin with a fraction just when they pass its whole part. */
static GstRawDefectRule
make_rule (const GstRawDefectSettings *settings, const GstRawInfo *info)
{
  guint full_scale = gst_raw_info_full_scale (info) << info->shift;
  gboolean auto_low = settings->limit_low == GST_RAW_DEFECT_LIMIT_AUTO;
  gboolean auto_high = settings->limit_high == GST_RAW_DEFECT_LIMIT_AUTO;

  return (GstRawDefectRule){
    .low = auto_low ? AUTO_LOW : settings->limit_low,
    .low_floor = auto_low ? full_scale >> AUTO_FLOOR_SHIFT : 0,
    .high = auto_high ? AUTO_HIGH : settings->limit_high,
    .high_floor = auto_high ? full_scale >> AUTO_FLOOR_SHIFT : 0,
    .high_invert = settings->limit_high_mode == 1
        ? (1u << (info->depth + info->shift)) - 1
        : 0,
    .shift = info->shift,
    .replacement = settings->replacement,
  };
}

static void
examine_row (GstRawDefectCorrector *corrector, guint y, gssize period)
{
  guint margin = corrector->margin_x, slot = y % N_PENDING;
  const guint16 *centre = corrector->inputs[y % N_INPUTS] + margin;
  GstRawDefectRows rows = { centre, centre - period, centre + period };

  if (corrector->margin_y > 0) {
    rows.x = corrector->inputs[(y - period) % N_INPUTS] + margin;
    rows.y = corrector->inputs[(y + period) % N_INPUTS] + margin;
  } else {
    rows = (GstRawDefectRows){ centre, centre - 2 * period, centre - period,
      centre + period, centre + 2 * period };
  }
  corrector->n_blocks[slot] = gst_raw_kernels ()->correction.correct (
      gst_raw_rows_get (&corrector->corrected, slot) + margin,
      gst_raw_rows_get (&corrector->starts, slot), &rows, corrector->run,
      &corrector->rule);
}

static void
commit_row (const GstRawDefectCorrector *corrector, GstRawFrame *frame, guint y)
{
  guint slot = y % N_PENDING;
  const guint16 *corrected = gst_raw_rows_get (&corrector->corrected, slot);
  const guint16 *starts = gst_raw_rows_get (&corrector->starts, slot);
  gsize n = MIN (corrector->run, GST_RAW_DEFECT_BLOCK);
  guint8 *row = gst_raw_frame_row (frame, y);

  for (gsize i = 0; i < corrector->n_blocks[slot]; i++) {
    gsize x = corrector->margin_x + starts[i];

    if (frame->info.packing == GST_RAW_PACKING_8)
      gst_raw_correction_kernels_c.narrow (row + x, corrected + x, n);
    else if (n == GST_RAW_DEFECT_BLOCK) /* a constant size is copied inline */
      memcpy (row + 2 * x, corrected + x, 2 * GST_RAW_DEFECT_BLOCK);
    else
      memcpy (row + 2 * x, corrected + x, 2 * n);
  }
}

void
gst_raw_defect_corrector_apply (GstRawDefectCorrector *corrector,
    GstRawFrame *frame, const GstRawDefectSettings *settings)
{
  const GstRawInfo *info = &frame->info;
  guint period = gst_raw_info_period (info);
  guint reach = settings->mode == GST_RAW_DEFECT_MODE_2D ? period : 0;

  corrector->margin_x = 2 * period - reach;
  corrector->margin_y = reach;
  if (info->width <= 2 * corrector->margin_x || info->height <= 2 * reach)
    return;
  corrector->run = info->width - 2 * corrector->margin_x;
  corrector->rule = make_rule (settings, info);
  gst_raw_rows_reserve (&corrector->corrected, info->width, N_PENDING);
  gst_raw_rows_reserve (&corrector->starts, GST_RAW_MAX_BLOCKS (info->width),
      N_PENDING);
  gst_raw_rows_reserve (&corrector->widened, info->width, N_INPUTS);

  /* Reading leads examining by `reach` rows, and that leads committing. */
  for (guint y = 0; y < info->height + reach; y++) {
    if (y < info->height)
      corrector->inputs[y % N_INPUTS] = gst_raw_frame_read_words (frame, y,
          gst_raw_rows_get (&corrector->widened, y % N_INPUTS));
    if (y >= 2 * reach && y < info->height)
      examine_row (corrector, y - reach, period);
    if (y >= 3 * reach)
      commit_row (corrector, frame, y - 2 * reach);
  }
}
