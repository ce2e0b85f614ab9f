/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "defect-repair.h"
#include <gst/rawsensor/gstrawrows.h>

/* Chosen on real NanEyeC and IMX219 frames. */
#define AUTO_LOW 1
#define AUTO_HIGH 2
#define AUTO_FLOOR_SHIFT 4

gboolean
gst_raw_defect_settings_are_neutral (const GstRawDefectSettings *settings)
{
  return settings->limit_low == 0 && settings->limit_high == 0 &&
      settings->limit_high_mode == 1;
}

/* The rule compares samples, not counts. That is exact: whole counts pass a
 * margin with a fraction just when they pass its whole part. */
static GstRawDefectRule
make_rule (const GstRawDefectSettings *settings, const GstRawInfo *info,
    guint used_depth)
{
  guint full_scale = ((1u << used_depth) - 1) << info->shift;
  /* With the bits below a count set, kernels can screen by a power of two. */
  guint floor = full_scale >> AUTO_FLOOR_SHIFT | ((1u << info->shift) - 1);
  gboolean auto_low = settings->limit_low == GST_RAW_DEFECT_LIMIT_AUTO;
  gboolean auto_high = settings->limit_high == GST_RAW_DEFECT_LIMIT_AUTO;

  return (GstRawDefectRule){
    .low = auto_low ? AUTO_LOW : settings->limit_low,
    .low_floor = auto_low ? floor : 0,
    .high = auto_high ? AUTO_HIGH : settings->limit_high,
    .high_floor = auto_high ? floor : 0,
    .high_invert = settings->limit_high_mode == 1
        ? (1u << (info->depth + info->shift)) - 1
        : 0,
    .shift = info->shift,
    .replacement = settings->replacement,
  };
}

/* The columns at each side whose pixels lack a neighbour. */
static guint
get_margin (const GstRawDefectCorrector *corrector)
{
  return corrector->mode == GST_RAW_DEFECT_MODE_2D ? corrector->period
                                                   : 2 * corrector->period;
}

static gconstpointer
repair_row (GstRawBand *band, guint y, gpointer to)
{
  const GstRawDefectCorrector *corrector = band->data;
  const guint period = corrector->period, margin = get_margin (corrector);
  const guint run = corrector->width - 2 * margin;
  const guint16 *row = gst_raw_band_read_row (band, y);
  const guint16 *centre = row + margin;
  guint16 *out = to;
  GstRawSpan found;
  GstRawDefectRows rows = { centre, centre - period, centre + period };

  if (corrector->mode == GST_RAW_DEFECT_MODE_1D) {
    rows = (GstRawDefectRows){ centre, centre - margin, centre - period,
      centre + period, centre + margin };
  } else if (y >= period && y + period < corrector->height) {
    rows.x =
        (const guint16 *) gst_raw_band_read_row (band, y - period) + margin;
    rows.y =
        (const guint16 *) gst_raw_band_read_row (band, y + period) + margin;
  } else {
    return row;
  }

  /* The row is written as it is screened, while it is in registers. */
  for (guint x = 0; x < margin; x++) {
    out[x] = row[x];
    out[margin + run + x] = centre[run + x];
  }
  found = gst_raw_kernels ()->correction.correct (out + margin, &rows, run,
      &corrector->rule);
  band->changed = (GstRawBytes){ 2 * (margin + found.first),
    2 * (found.end - found.first) };
  return to;
}

void
gst_raw_defect_corrector_plan (GstRawDefectCorrector *corrector,
    const GstRawInfo *info, guint used_depth,
    const GstRawDefectSettings *settings, GstRawChain *chain)
{
  *corrector = (GstRawDefectCorrector){ make_rule (settings, info, used_depth),
    settings->mode, info->width, info->height, gst_raw_info_period (info) };

  /* In 1D too it asks for rows around, as it cannot write over its input. */
  if (info->width > 2 * get_margin (corrector))
    gst_raw_chain_add_step (chain,
        &(GstRawStep){ "defects", corrector,
            .rows_around = settings->mode == GST_RAW_DEFECT_MODE_2D
                ? corrector->period
                : 1,
            .needs_words = TRUE, .make_row = repair_row },
        NULL);
}
