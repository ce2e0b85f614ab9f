/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One mono or Bayer frame as an uncompressed DNG in memory. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

/* The most that a frame of this format takes. */
gsize gst_dng_max_size (const GstRawInfo *info);

/* Writes a mapped frame, and returns the file's size, or 0 on an error. */
gsize gst_dng_write (const GstRawFrame *frame, guint8 *data, gsize capacity,
    GError **error);

G_END_DECLS
