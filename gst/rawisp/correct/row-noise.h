/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Estimates the offset that is common to each row of a frame, from the picture
 * itself, so that it needs no masked columns. */

#pragma once

#include <gst/rawsensor/gstrawrows.h>

G_BEGIN_DECLS

/* Memory that lasts from frame to frame. It starts zeroed. */
typedef struct {
  guint n_rows;
  gint *memory;
  GstRawRows widened;
} GstRawRowNoise;

/* `dark` holds a row of levels at each `dark_stride` words. Returns a level for
 * each row, valid until the next call. */
const gint *gst_raw_row_noise_measure (GstRawRowNoise *noise,
    const GstRawFrame *frame, const guint16 *dark, gsize dark_stride);

void gst_raw_row_noise_clear (GstRawRowNoise *noise);

G_END_DECLS
