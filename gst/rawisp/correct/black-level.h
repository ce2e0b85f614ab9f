/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Measures and subtracts the black level of unpacked frames. */

#pragma once

#include "bands/chain.h"

G_BEGIN_DECLS

#define GST_RAW_BLACK_TILE 4

/* In counts. The levels repeat over the frame, by row and column. */
typedef struct {
  guint levels[GST_RAW_BLACK_TILE][GST_RAW_BLACK_TILE];
  guint target;
  gboolean rescale; /* stretches the white level to full scale */
} GstRawBlackSettings;

/* Lays out 1 level, 4 for a cell of 2x2 pixels, or 8 for 4 columns by 2 rows,
 * in reading order. For RGB-IR, 4 are red, green, blue and infrared. FALSE for
 * any other number. */
gboolean gst_raw_black_settings_set_levels (GstRawBlackSettings *settings,
    const GstRawInfo *info, const guint *levels, guint n_levels);

guint gst_raw_black_settings_highest_level (
    const GstRawBlackSettings *settings);

typedef struct _GstRawBlackCorrector GstRawBlackCorrector;

GstRawBlackCorrector *gst_raw_black_corrector_new (void);
void gst_raw_black_corrector_free (GstRawBlackCorrector *corrector);

/* Sets each colour's level to its mean in the top rows. A row that stands out
 * from the others, as one of embedded data does, is left out. */
gboolean gst_raw_black_corrector_measure (GstRawBlackCorrector *corrector,
    const GstRawInfo *info, guint n_rows, GstRawChain *chain,
    GstRawBlackSettings *settings, GError **error);

/* Adds the step, and updates the levels in frame->sensor. */
void gst_raw_black_corrector_plan (GstRawBlackCorrector *corrector,
    GstRawFrame *frame, const GstRawBlackSettings *settings,
    GstRawChain *chain);

G_END_DECLS
