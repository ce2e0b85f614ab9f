/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "wire.h"

#include <gst/rawsensor/kernels/kernels.h>
#include <string.h>

/* A NanEyeC frame as half-bits, with room to spare. */
#define MAX_WIRE_SIZE (384 << 10)

/* Fewer than most frames have, so that the decoder must also outgrow them. */
#define N_LENT_ROWS 5

typedef struct {
  FuzzDecoded result;
  gboolean lends;
  guint8 *lent;
} Sink;

static void
repeat (GByteArray *wire, guint size, guint count)
{
  size = MIN (size, wire->len);
  for (; size > 0 && count > 0 && wire->len < MAX_WIRE_SIZE; count--) {
    g_byte_array_set_size (wire, wire->len + size);
    memcpy (wire->data + wire->len - size, wire->data + wire->len - 2 * size,
        size);
  }
}

GByteArray *
fuzz_wire_cook (FuzzInput *input, FuzzItemFunc add_item)
{
  GByteArray *wire = g_byte_array_sized_new (1);

  while (input->size > 0 && wire->len < MAX_WIRE_SIZE) {
    FuzzStep step = fuzz_take_byte (input) % FUZZ_N_STEPS;
    gsize size;

    if (step == FUZZ_STEP_ITEM && add_item) {
      add_item (wire, input);
    } else if (step == FUZZ_STEP_REPEAT) {
      /* Mostly short streams, which are quick. */
      guint length = fuzz_take_word (input), count = fuzz_take_word (input);

      repeat (wire, length, count < 512 ? count : count % 4);
    } else {
      const guint8 *bytes;

      size = fuzz_take_word (input);
      bytes = fuzz_take_bytes (input, &size);
      g_byte_array_append (wire, bytes, size);
    }
  }
  return wire;
}

void
fuzz_recipe_add_bytes (GByteArray *recipe, gconstpointer data, guint16 size)
{
  const guint8 step[] = { FUZZ_STEP_BYTES, size, size >> 8 };

  g_byte_array_append (recipe, step, sizeof (step));
  g_byte_array_append (recipe, data, size);
}

void
fuzz_recipe_add_repeat (GByteArray *recipe, guint16 size, guint16 count)
{
  const guint8 step[] = { FUZZ_STEP_REPEAT, size, size >> 8, count,
    count >> 8 };

  g_byte_array_append (recipe, step, sizeof (step));
}

static guint32
add_to_digest (guint32 digest, gconstpointer data, gsize size)
{
  return digest * 65599 + gst_raw_kernels ()->mira.crc (1, data, size);
}

static void
on_begin (gpointer user_data, const GstRawWireFormat *format, guint64 position,
    GstRawWireRows *rows)
{
  gsize stride = (gst_raw_wire_format_row_bytes (format) + 3) / 4 * 4;
  Sink *sink = user_data;

  g_clear_pointer (&sink->lent, g_free);
  if (!sink->lends)
    return;
  sink->lent =
      memset (g_malloc (N_LENT_ROWS * stride), 0xEE, N_LENT_ROWS * stride);
  *rows = (GstRawWireRows){ sink->lent, stride, N_LENT_ROWS };
}

static void
on_frame (gpointer user_data, const GstRawWireFrame *frame)
{
  FuzzDecoded *result = &((Sink *) user_data)->result;
  gsize row_bytes = gst_raw_wire_format_row_bytes (&frame->format);
  const guint picture[] = { frame->format.width, frame->format.depth,
    frame->height, frame->rows_missing, frame->words_bad, frame->damaged };
  const guint extras[] = { frame->number, frame->black_level,
    frame->white_level };
  guint32 digest = add_to_digest (0, picture, sizeof (picture));

  g_assert_cmpuint (frame->format.width, <=, GST_RAW_WIRE_MAX_SIZE);
  g_assert_cmpuint (frame->height, <=, GST_RAW_WIRE_MAX_SIZE);
  g_assert_cmpuint (frame->height * row_bytes, <=,
      GST_RAW_WIRE_MAX_FRAME_BYTES);
  g_assert_true (frame->rows_missing < frame->height ||
      (frame->height == 0 && frame->histogram.bins));

  for (guint y = 0; y < frame->height; y++)
    digest = add_to_digest (digest, frame->rows.data + y * frame->rows.stride,
        row_bytes);
  if (frame->height > 0)
    result->last_digest = digest;
  if (frame->histogram.bins)
    digest = add_to_digest (digest, frame->histogram.bins,
        frame->histogram.n_bins * sizeof (guint32));
  result->digest =
      add_to_digest (result->digest ^ digest, extras, sizeof (extras));
  result->n_frames++;
}

FuzzDecoded
fuzz_wire_decode (GstRawWireDecoder *decoder, const GByteArray *wire,
    guint piece)
{
  Sink sink = { .lends = piece > 0 };

  decoder->sink = (GstRawWireSink){ on_begin, on_frame, &sink };
  for (gsize offset = 0, size; offset < wire->len; offset += size) {
    g_autofree guint8 *copy = NULL;

    size = MIN (piece > 0 ? piece : wire->len, wire->len - offset);
    copy = memcpy (g_malloc (size), wire->data + offset, size);
    gst_raw_wire_decoder_feed (decoder, copy, size);
  }
  gst_raw_wire_decoder_drain (decoder);
  decoder->sink = (GstRawWireSink){ 0 };
  g_free (sink.lent);
  g_assert_true (g_utf8_validate (decoder->refusal, -1, NULL));
  return sink.result;
}

FuzzDecoded
fuzz_wire_check (GstRawWireDecoder *decoder, const GByteArray *wire,
    guint piece)
{
  FuzzDecoded whole = fuzz_wire_decode (decoder, wire, 0);
  FuzzDecoded split =
      fuzz_wire_decode (decoder, wire, piece + 1 + wire->len / 512);

  g_assert_cmpuint (whole.n_frames, ==, split.n_frames);
  g_assert_cmphex (whole.digest, ==, split.digest);
  if (piece % 4 == 0)
    decoder->klass->probe (wire->data, wire->len);
  return whole;
}

void
fuzz_wire_check_recovery (GstRawWireDecoder *decoder, GByteArray *wire,
    const GByteArray *frames, guint piece)
{
  FuzzDecoded alone = fuzz_wire_decode (decoder, frames, 0);

  g_assert_cmpuint (alone.n_frames, >, 0);
  g_byte_array_append (wire, frames->data, frames->len);
  g_assert_cmphex (fuzz_wire_check (decoder, wire, piece).last_digest, ==,
      alone.last_digest);
}
