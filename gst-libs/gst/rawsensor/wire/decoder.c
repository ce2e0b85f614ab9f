/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "decoder.h"

#include <string.h>

gsize
gst_raw_wire_format_row_bytes (const GstRawWireFormat *format)
{
  gsize width = format->width;

  if (format->layout == GST_RAW_WIRE_LAYOUT_MIPI) {
    guint group = format->depth == 12 ? 2 : 4;

    return (width + group - 1) / group * (group * format->depth / 8);
  }
  return format->layout == GST_RAW_WIRE_LAYOUT_16 ? width * 2 : width;
}

gpointer
gst_raw_wire_decoder_alloc (const GstRawWireDecoderClass *klass)
{
  GstRawWireDecoder *decoder = g_malloc0 (klass->instance_size);

  decoder->klass = klass;
  return decoder;
}

void
gst_raw_wire_decoder_free (GstRawWireDecoder *decoder)
{
  if (decoder->klass->finalize)
    decoder->klass->finalize (decoder);
  g_free (decoder->storage);
  g_free (decoder);
}

static void
close_frame (GstRawWireDecoder *decoder)
{
  memset (decoder->present, FALSE, decoder->n_rows);
  decoder->n_rows = 0;
  decoder->rows = (GstRawWireRows){ 0 };
  decoder->in_frame = FALSE;
}

void
gst_raw_wire_decoder_feed (GstRawWireDecoder *decoder, const guint8 *data,
    gsize size)
{
  if (size > 0)
    decoder->klass->feed (decoder, data, size);
  decoder->position += size;
}

void
gst_raw_wire_decoder_drain (GstRawWireDecoder *decoder)
{
  decoder->klass->drain (decoder);
  gst_raw_wire_decoder_reset (decoder);
}

void
gst_raw_wire_decoder_reset (GstRawWireDecoder *decoder)
{
  close_frame (decoder);
  decoder->klass->reset (decoder);
}

void
gst_raw_wire_decoder_refuse (GstRawWireDecoder *decoder, const gchar *format,
    ...)
{
  va_list args;

  va_start (args, format);
  g_vsnprintf (decoder->refusal, sizeof (decoder->refusal), format, args);
  va_end (args);
}

void
gst_raw_wire_decoder_log_choice (const GstRawWireDecoder *decoder,
    const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  if (decoder->sink.log)
    decoder->sink.log (decoder->sink.user_data, TRUE, format, args);
  va_end (args);
}

void
gst_raw_wire_decoder_log_resync (const GstRawWireDecoder *decoder,
    const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  if (decoder->sink.log)
    decoder->sink.log (decoder->sink.user_data, FALSE, format, args);
  va_end (args);
}

gboolean
gst_raw_wire_decoder_begin_frame (GstRawWireDecoder *decoder,
    const GstRawWireFormat *format, guint64 position)
{
  close_frame (decoder);
  if (format->width == 0 || format->width > GST_RAW_WIRE_MAX_SIZE) {
    gst_raw_wire_decoder_refuse (decoder,
        "A row of %u pixels was refused: the limit is %d.", format->width,
        GST_RAW_WIRE_MAX_SIZE);
    return FALSE;
  }
  decoder->in_frame = TRUE;
  decoder->format = *format;
  if (decoder->sink.begin)
    decoder->sink.begin (decoder->sink.user_data, format, position,
        &decoder->rows);
  return TRUE;
}

static guint8 *
row_at (const GstRawWireRows *rows, guint index)
{
  return rows->data + index * rows->stride;
}

static guint
max_rows (const GstRawWireDecoder *decoder)
{
  return MIN (GST_RAW_WIRE_MAX_SIZE,
      GST_RAW_WIRE_MAX_FRAME_BYTES /
          gst_raw_wire_format_row_bytes (&decoder->format));
}

/* Moves to the decoder's own storage, or enlarges that. */
static void
grow (GstRawWireDecoder *decoder, guint n_rows)
{
  const GstRawWireRows old = decoder->rows;
  gboolean was_lent = old.data && old.data != decoder->storage;
  gsize row_bytes = gst_raw_wire_format_row_bytes (&decoder->format);

  if (decoder->storage_size < n_rows * row_bytes) {
    decoder->storage_size = MIN (2 * n_rows, max_rows (decoder)) * row_bytes;
    decoder->storage = g_realloc (decoder->storage, decoder->storage_size);
  }
  decoder->rows = (GstRawWireRows){ decoder->storage, row_bytes,
    MIN (decoder->storage_size / row_bytes, max_rows (decoder)) };
  for (guint y = 0; was_lent && y < decoder->n_rows; y++) {
    if (decoder->present[y])
      memcpy (row_at (&decoder->rows, y), row_at (&old, y), row_bytes);
  }
}

static gboolean
make_room (GstRawWireDecoder *decoder, guint64 n_rows)
{
  if (n_rows <= decoder->rows.n_rows)
    return TRUE;
  if (n_rows > max_rows (decoder)) {
    gst_raw_wire_decoder_refuse (decoder,
        "A frame of %ux%" G_GUINT64_FORMAT
        " was refused: the limits are %d rows and %d MiB.",
        decoder->format.width, n_rows, GST_RAW_WIRE_MAX_SIZE,
        GST_RAW_WIRE_MAX_FRAME_BYTES >> 20);
    return FALSE;
  }
  grow (decoder, n_rows);
  return TRUE;
}

guint8 *
gst_raw_wire_decoder_row (GstRawWireDecoder *decoder, guint index)
{
  if (!decoder->in_frame || !make_room (decoder, (guint64) index + 1))
    return NULL;
  decoder->present[index] = TRUE;
  decoder->n_rows = MAX (decoder->n_rows, index + 1);
  return row_at (&decoder->rows, index);
}

static guint
count_present (const GstRawWireDecoder *decoder, const GstRawWireFrame *frame)
{
  guint room = frame->height - MIN (frame->first_row, frame->height);
  guint n_present = 0;

  for (guint i = 0; i < MIN (room, decoder->n_rows); i++)
    n_present += decoder->present[i];
  return n_present;
}

/* From the bottom up, as rows only ever move down. */
static void
place_rows (GstRawWireDecoder *decoder, const GstRawWireFrame *frame)
{
  gsize row_bytes = gst_raw_wire_format_row_bytes (&decoder->format);

  for (guint y = frame->height; y-- > 0;) {
    guint8 *row = row_at (&decoder->rows, y);

    if (y < frame->first_row || !decoder->present[y - frame->first_row])
      memset (row, 0, row_bytes);
    else if (frame->first_row > 0)
      memcpy (row, row_at (&decoder->rows, y - frame->first_row), row_bytes);
  }
}

void
gst_raw_wire_decoder_end_frame (GstRawWireDecoder *decoder,
    GstRawWireFrame *frame)
{
  guint n_present = count_present (decoder, frame);

  if (n_present > 0 && make_room (decoder, frame->height)) {
    place_rows (decoder, frame);
    frame->format = decoder->format;
    frame->rows = decoder->rows;
    frame->rows.n_rows = frame->height;
    frame->rows_missing = frame->height - n_present;
  } else {
    frame->height = 0;
  }
  close_frame (decoder);
  if (frame->height == 0 && !frame->histogram.bins)
    return;
  decoder->frames_found++;
  decoder->words_bad += frame->words_bad;
  if (decoder->sink.frame)
    decoder->sink.frame (decoder->sink.user_data, frame);
}
