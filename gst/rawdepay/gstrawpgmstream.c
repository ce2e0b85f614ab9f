/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawpgmstream.h"
#include "gstrawfileframes.h"

#define MAX_PEEKED_HEADER_BYTES 1024

static void
restart_at (GstRawPgmStream *stream, guint64 offset)
{
  g_clear_pointer (&stream->reader, gst_raw_pgm_reader_free);
  stream->reader = gst_raw_pgm_reader_new ();
  stream->picture_offset = offset;
  stream->bytes_read = 0;
  if (offset == 0)
    stream->n_pictures = 0;
}

static GstRawPgmResult
feed_new_bytes (GstRawPgmStream *stream, GstBuffer *buffer, GError **error)
{
  GstRawPgmResult result;
  gsize consumed = 0;
  GstMapInfo map;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return GST_RAW_PGM_NO_PICTURE;
  result =
      gst_raw_pgm_reader_feed (stream->reader, map.data + stream->bytes_read,
          map.size - stream->bytes_read, &consumed, error);
  gst_buffer_unmap (buffer, &map);
  stream->bytes_read += consumed;
  return result;
}

/* The whole picture comes each time, so text, whose length is unknown, is asked
 * for in growing steps. */
static GstRawPgmResult
ask_for_more (GstRawPgmStream *stream, GError **error)
{
  gsize missing;

  if (!gst_raw_pgm_reader_bytes_missing (stream->reader, &missing))
    missing = MAX (missing, stream->bytes_read / 8);
  stream->bytes_wanted = stream->bytes_read + missing;
  if (stream->bytes_wanted <= GST_RAW_FILE_MAX_FRAME_BYTES)
    return GST_RAW_PGM_NO_PICTURE;
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
      "The PGM picture takes more than the limit of 1 GiB. Save it as P5.");
  return GST_RAW_PGM_ERROR;
}

GstRawPgmResult
gst_raw_pgm_stream_read (GstRawPgmStream *stream, GstBuffer *buffer,
    guint64 offset, gboolean is_last, GError **error)
{
  GstRawPgmResult result;

  /* The start, or a seek back to it. */
  if (!stream->reader || offset != stream->picture_offset ||
      gst_buffer_get_size (buffer) < stream->bytes_read)
    restart_at (stream, offset);
  result = feed_new_bytes (stream, buffer, error);
  if (result != GST_RAW_PGM_NO_PICTURE)
    return result;
  return is_last ? gst_raw_pgm_reader_finish (stream->reader, error)
                 : ask_for_more (stream, error);
}

gboolean
gst_raw_pgm_stream_has_header (GstBuffer *buffer)
{
  g_autoptr (GstRawPgmReader) reader = gst_raw_pgm_reader_new ();
  guint8 start[MAX_PEEKED_HEADER_BYTES];
  gsize size = gst_buffer_extract (buffer, 0, start, sizeof (start)), n_bytes;
  GstRawPgmResult result =
      gst_raw_pgm_reader_feed (reader, start, size, &n_bytes, NULL);

  return result == GST_RAW_PGM_PICTURE ||
      (result == GST_RAW_PGM_NO_PICTURE &&
          gst_raw_pgm_reader_bytes_missing (reader, &n_bytes));
}

gsize
gst_raw_pgm_stream_take_picture (GstRawPgmStream *stream,
    const GstRawInfo *format, GstRawFrame *picture)
{
  const GstRawPgm *pgm = gst_raw_pgm_reader_picture (stream->reader);
  GstRawInfo *info = &picture->info;
  gsize size = stream->bytes_read;

  *picture = (GstRawFrame){ .data = (guint8 *) pgm->counts, .info = *format };
  if (format->packing != GST_RAW_PACKING_16)
    info->depth = gst_raw_pgm_depth (pgm);
  info->packing = GST_RAW_PACKING_16;
  info->width = pgm->width;
  info->height = pgm->height;
  info->stride = pgm->width * sizeof (guint16);
  GST_RAW_SENSOR_SET (&picture->sensor, SEQUENCE, sequence,
      stream->n_pictures++);
  GST_RAW_SENSOR_SET (&picture->sensor, WHITE_LEVEL, white_level,
      MIN (pgm->maxval >> info->shift, gst_raw_info_full_scale (info)));
  stream->picture_offset += size;
  stream->bytes_read = 0;
  return size;
}

void
gst_raw_pgm_stream_clear (GstRawPgmStream *stream)
{
  g_clear_pointer (&stream->reader, gst_raw_pgm_reader_free);
  *stream = (GstRawPgmStream){ 0 };
}
