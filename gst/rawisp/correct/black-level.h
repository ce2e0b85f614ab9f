/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Measures and subtracts the black level of unpacked frames. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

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

/* Takes each colour's mean in the top rows of a mapped frame. */
void gst_raw_black_settings_measure (GstRawBlackSettings *settings,
    const GstRawFrame *frame, guint n_rows);

guint gst_raw_black_settings_highest_level (
    const GstRawBlackSettings *settings);

typedef struct _GstRawBlackCorrector GstRawBlackCorrector;

GstRawBlackCorrector *gst_raw_black_corrector_new (void);
void gst_raw_black_corrector_free (GstRawBlackCorrector *corrector);

/* The mapped frames may share their pixels. Updates the levels in
 * out->sensor. */
void gst_raw_black_corrector_apply (GstRawBlackCorrector *corrector,
    GstRawFrame *out, const GstRawFrame *in,
    const GstRawBlackSettings *settings);

G_END_DECLS
