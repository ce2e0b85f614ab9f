/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds and replaces defective pixels as the Mira220 does (its datasheet,
 * 8.4.5). */

#pragma once

#include "bands/chain.h"
#include <gst/rawsensor/kernels/correction.h>

G_BEGIN_DECLS

/* The chip's limits are relative to the neighbours, so each setting of them
 * takes noise for defects near black or detail near white. An automatic limit
 * is a relative one that keeps a least distance. */
#define GST_RAW_DEFECT_LIMIT_AUTO (-1)
#define GST_RAW_DEFECT_LIMIT_MAX 15

typedef enum {
  GST_RAW_DEFECT_MODE_2D,
  GST_RAW_DEFECT_MODE_1D,
} GstRawDefectMode;

typedef struct {
  GstRawDefectMode mode;
  gint limit_low;
  gint limit_high;
  guint limit_high_mode;
  GstRawReplacement replacement;
} GstRawDefectSettings;

/* Whether no pixel can lie outside the limits. */
gboolean gst_raw_defect_settings_are_neutral (
    const GstRawDefectSettings *settings);

/* The step's data. */
typedef struct {
  GstRawDefectRule rule;
  GstRawDefectMode mode;
  guint width, height, period;
} GstRawDefectCorrector;

/* Adds the step for an unpacked frame, which judges every pixel by its
 * neighbours' input values. The automatic limits keep their distance for counts
 * of `used_depth` bits. */
void gst_raw_defect_corrector_plan (GstRawDefectCorrector *corrector,
    const GstRawInfo *info, guint used_depth,
    const GstRawDefectSettings *settings, GstRawChain *chain);

G_END_DECLS
