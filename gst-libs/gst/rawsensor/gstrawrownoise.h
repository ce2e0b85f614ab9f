/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Estimates the offset that is common to each row of a frame, from the picture
 * itself, as these sensors send no masked columns. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

/* `dark` holds a row of levels at each `dark_stride` words. `offsets` gets a
 * level for each row, and needs room for as many more. */
void gst_raw_row_noise_measure (const GstRawFrame *frame, const guint16 *dark,
    gsize dark_stride, gint *offsets);

G_END_DECLS
