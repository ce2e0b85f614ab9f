/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads PGM pictures as GstBaseParse presents them: the bytes from a picture's
 * start, again and again with more after them. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>
#include <gst/rawsensor/gstrawpgm.h>

G_BEGIN_DECLS

/* Ready for use when zeroed. */
typedef struct {
  gsize bytes_read; /* of the picture in hand */
  gsize bytes_wanted; /* in the next buffer, after GST_RAW_PGM_NO_PICTURE */

  /*< private >*/
  GstRawPgmReader *reader;
  guint64 picture_offset;
  guint64 n_pictures;
} GstRawPgmStream;

/* Whether the buffer begins with the whole header of a P5 picture. */
gboolean gst_raw_pgm_stream_has_header (GstBuffer *buffer);

/* `buffer` begins `offset` bytes after the start of the first picture. */
GstRawPgmResult gst_raw_pgm_stream_read (GstRawPgmStream *stream,
    GstBuffer *buffer, guint64 offset, gboolean is_last, GError **error);

/* After GST_RAW_PGM_PICTURE: its counts in 16-bit words, which last until the
 * next read. `format` gives the mosaic and the rate, and if it is one of words
 * the depth and shift. Returns the bytes that the picture took in the file. */
gsize gst_raw_pgm_stream_take_picture (GstRawPgmStream *stream,
    const GstRawInfo *format, GstRawFrame *picture);

void gst_raw_pgm_stream_clear (GstRawPgmStream *stream);

G_END_DECLS
