/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How the frames of a headerless file lie in it, and reading their rows. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

/* The largest frame in a file, with its padding, header and trailer. */
#define GST_RAW_FILE_MAX_FRAME_BYTES (1 << 30)

typedef struct {
  GstRawInfo info; /* with no size if that is not known yet */
  gboolean is_big_endian;
  guint64 offset_bytes; /* before the first frame */
  gsize header_bytes; /* before the rows of each frame */
  gsize trailer_bytes;
} GstRawFileFrames;

/* From the start of one frame to that of the next. */
static inline guint64
gst_raw_file_frame_bytes (const GstRawFileFrames *frames)
{
  return frames->header_bytes +
      (guint64) frames->info.stride * frames->info.height +
      frames->trailer_bytes;
}

/* Checks the stride against the format and the limits. */
gboolean gst_raw_file_set_stride (GstRawFileFrames *frames, gint64 stride,
    GError **error);

/* How many rows the first `size` bytes of a frame hold. */
guint gst_raw_file_count_rows (const GstRawFileFrames *frames, guint64 size);

/* Without a frame rate, only the first frame has a time. */
GstClockTime gst_raw_file_frame_time (const GstRawInfo *info, guint64 index);

/* Between bytes, frames and time, to the start of a frame. */
gboolean gst_raw_file_convert_position (const GstRawFileFrames *frames,
    GstFormat from, gint64 value, GstFormat to, gint64 *result);

/* The same frames in the form that their caps promise. */
void gst_raw_file_info_to_output (const GstRawInfo *file, GstRawInfo *output);

/* Copies the rows of `file` into `output`, which is packed like them or not at
 * all, and zeroes those that it lacks. */
void gst_raw_file_convert (GstRawFrame *output, const GstRawFrame *file,
    gboolean is_big_endian);

G_END_DECLS
