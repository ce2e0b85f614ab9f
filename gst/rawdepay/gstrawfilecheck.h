/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Signs that a file is not laid out as the user said. A wrong layout reads
 * without any error, so these are guesses. Each returns a warning that names
 * the likely cure, or NULL. A `file_bytes` of 0 means an unknown size. */

#pragma once

#include "gstrawfileframes.h"

G_BEGIN_DECLS

/* Whether the file divides into frames. */
gchar *gst_raw_file_check_size (const GstRawFileFrames *frames,
    guint64 file_bytes);

/* Whether words of the mapped `rows` have bits set above their counts. */
gchar *gst_raw_file_check_words (const GstRawFileFrames *frames,
    const GstRawFrame *rows);

/* Whether another packing, byte order or stride makes a much smoother picture
 * of the mapped `rows`. */
gchar *gst_raw_file_check_picture (const GstRawFileFrames *frames,
    const GstRawFrame *rows, guint64 file_bytes);

/* How many of the first bytes of the mapped `rows` are all the same. */
gsize gst_raw_file_count_blank_bytes (const GstRawFrame *rows);

/* Whether the second frame begins with what is padding after the first, given
 * the blank bytes at the start of both. */
gchar *gst_raw_file_check_padding (const GstRawFileFrames *frames,
    gsize first_blank_bytes, gsize second_blank_bytes, guint64 file_bytes);

G_END_DECLS
