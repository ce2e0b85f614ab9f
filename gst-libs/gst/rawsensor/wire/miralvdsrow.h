/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the words between two Mira030 syncs into a row. */

#pragma once

#include <gst/rawsensor/wire/miralvdssync.h>

G_BEGIN_DECLS

/* Reads `width` pixels into bytes, or at a depth above 8 into 16-bit words.
 * `scratch` has room for as many words, rounded up to eight. */
void gst_raw_lvds_read_row (const GstRawLvdsLayout *layout,
    GstRawLaneInterleave interleave, const GstRawWireSpan *span, guint64 bit,
    guint width, guint16 *scratch, guint8 *row);

G_END_DECLS
