/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns any raw frame into one with a sample in each byte or word. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

/* Both frames are mapped and of one size. `from` has any packing and stride.
 * `to` has the same depth in 16-bit words at any shift, or in bytes if it fits
 * and `from` has no shift. Bits beside the counts come out zero. Frames of
 * words may share their pixels. Only `info` and `data` are used. */
void gst_raw_frame_unpack (GstRawFrame *to, const GstRawFrame *from);

/* One row with the format `info`, to words with the shift `shift`. */
void gst_raw_row_unpack (guint16 *to, guint shift, const guint8 *from,
    const GstRawInfo *info);

/* For a packed row: also subtracts four levels, which are shifted like the
 * samples and repeat along the row. */
void gst_raw_row_unpack_and_subtract (guint16 *to, guint shift,
    const guint8 *from, const GstRawInfo *info, const guint16 *levels);

G_END_DECLS
