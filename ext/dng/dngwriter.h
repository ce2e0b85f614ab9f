/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One mono or Bayer frame as an uncompressed DNG in memory. */

#pragma once

#include "dngbalance.h"

G_BEGIN_DECLS

/* What a file says beyond the frame's caps and sensor meta. */
typedef struct {
  GstDngBalance balance;
  GDateTime *time; /* of the exposure, or NULL */
} GstDngShot;

/* The most that a frame of this format takes. */
gsize gst_dng_max_size (const GstRawInfo *info);

/* Writes a mapped frame, and returns the file's size, or 0 on an error. */
gsize gst_dng_write (const GstRawFrame *frame, const GstDngShot *shot,
    guint8 *data, gsize capacity, GError **error);

G_END_DECLS
