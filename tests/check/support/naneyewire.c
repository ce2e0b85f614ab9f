/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "naneyewire.h"

#include <math.h>
#include <string.h>

#define SIZE TEST_NANEYE_SIZE

guint16 *
test_naneye_picture_new (GRand *rand, gint flat)
{
  guint16 *picture = g_new (guint16, TEST_NANEYE_PIXELS);

  for (gsize i = 0; i < TEST_NANEYE_PIXELS; i++)
    picture[i] = flat >= 0 ? (guint) flat : g_rand_int (rand) % 1024;
  return picture;
}

void
test_line_add_text (GByteArray *line, const gchar *text, guint times)
{
  for (guint i = 0; i < times; i++) {
    for (const gchar *c = text; *c; c++) {
      guint8 symbol = *c == '1';

      if (*c != ' ')
        g_byte_array_append (line, &symbol, 1);
    }
  }
}

static void
add_words (GByteArray *line, gboolean manchester, guint word, guint times)
{
  guint8 symbols[24];
  guint n_symbols = 0;

  for (gint bit = 11; bit >= 0; bit--) {
    symbols[n_symbols++] = word >> bit & 1;
    if (manchester)
      symbols[n_symbols++] = ~word >> bit & 1;
  }
  for (guint i = 0; i < times; i++)
    g_byte_array_append (line, symbols, n_symbols);
}

static void
add_interface_window (GByteArray *line, TestLink link)
{
  static const guint writes[] = { 0x912, 0xd3a, 0x920, 0x0ca };
  guint scale = test_link_word_symbols (link) / 12;

  for (guint i = 0; i < G_N_ELEMENTS (writes); i++)
    add_words (line, FALSE, writes[i], 1);
  add_words (line, FALSE, 0, 648 * scale - G_N_ELEMENTS (writes) - 1);
  add_words (line, FALSE, link == TEST_LVDS ? 0x155 : 0x015, 1);
}

void
test_line_add_frame (GByteArray *line, TestLink link, const guint16 *picture,
    TestParts parts)
{
  gboolean lvds = link == TEST_LVDS;
  guint training = lvds ? 0 : 0x555;
  guint first_training = parts & TEST_PART_POWER_UP ? 0xaaa : training;

  if (parts & TEST_PART_SYNC)
    add_words (line, lvds, first_training, TEST_NANEYE_SYNC_WORDS);
  for (guint y = 0; y < SIZE; y++) {
    add_words (line, lvds, y == 0 ? first_training : training, 8);
    for (guint x = 0; x < SIZE; x++)
      add_words (line, lvds, 0x800 | picture[y * SIZE + x] << 1, 1);
  }
  if (parts & TEST_PART_END) {
    /* On LVDS it takes the place of the last stop bit. */
    g_byte_array_set_size (line, line->len - (lvds ? 2 : 0));
    add_words (line, FALSE, 0, lvds ? 16 : 8);
  }
  if (parts & TEST_PART_INTERFACE)
    add_interface_window (line, link);
}

void
test_line_splice (GByteArray *line, guint position, guint n_removed,
    guint n_added, gint fill, GRand *rand)
{
  guint n_after = line->len - position - n_removed;

  /* One more, as an empty array has no data at all. */
  g_byte_array_set_size (line, line->len + n_added + 1);
  memmove (line->data + position + n_added, line->data + position + n_removed,
      n_after);
  g_byte_array_set_size (line, position + n_added + n_after);
  for (guint i = 0; i < n_added; i++)
    line->data[position + i] = fill >= 0 ? fill : g_rand_boolean (rand);
}

GBytes *
test_line_pack (const GByteArray *line)
{
  gsize size = (line->len + 7) / 8;
  guint8 *bytes = g_malloc0 (size + 1);

  for (guint i = 0; i < line->len; i++)
    bytes[i / 8] |= line->data[i] << (7 - i % 8);
  return g_bytes_new_take (bytes, size);
}

static gdouble
spread (GRand *rand, gdouble limit)
{
  return limit > 0 ? limit * (gint32) g_rand_int (rand) / G_MAXINT32 : 0;
}

GBytes *
test_line_sample (const GByteArray *line, const TestSampling *sampling,
    GRand *rand)
{
  const gdouble swing = 2 * G_PI / (100 * TEST_NANEYE_ROW_WORDS * 24);
  guint8 *bytes = g_malloc0 (line->len * sampling->ratio / 4 + 8);
  gdouble clock = g_rand_double (rand), period = 0;
  gsize n_samples = 0;

  for (guint i = 0; i < line->len; i++) {
    gsize edge;

    if (i % 16 == 0)
      period = sampling->ratio * (1 + sampling->drift * sin (i * swing));
    clock += period * (1 + spread (rand, sampling->period_jitter));
    edge = clock + period * spread (rand, sampling->edge_jitter);
    for (; n_samples < edge; n_samples++)
      bytes[n_samples / 8] |= line->data[i] << (7 - n_samples % 8);
  }
  return g_bytes_new_take (bytes, (n_samples + 7) / 8);
}

static void
collect_frame (gpointer frames, const GstRawWireFrame *frame)
{
  TestNaneyeFrame *copy = g_new (TestNaneyeFrame, 1);

  g_assert_cmpuint (frame->format.width, ==, SIZE);
  g_assert_cmpuint (frame->height, ==, SIZE);
  copy->account = *frame;
  for (guint y = 0; y < SIZE; y++)
    memcpy (copy->pixels + y * SIZE, frame->rows.data + y * frame->rows.stride,
        SIZE * sizeof (guint16));
  g_ptr_array_add (frames, copy);
}

GPtrArray *
test_naneye_collect (GstRawWireDecoder *decoder)
{
  GPtrArray *frames = g_ptr_array_new_with_free_func (g_free);

  decoder->sink = (GstRawWireSink){ NULL, collect_frame, frames };
  return frames;
}

GPtrArray *
test_naneye_decode (GstRawWireDecoder *decoder, GBytes *bytes, GRand *rand)
{
  GPtrArray *frames = test_naneye_collect (decoder);
  gsize size;
  const guint8 *data = g_bytes_get_data (bytes, &size);

  for (gsize done = 0, piece = size; done < size; done += piece) {
    if (rand)
      piece = g_rand_int_range (rand, 0, 2 << g_rand_int_range (rand, 0, 12));
    piece = MIN (piece, size - done);
    gst_raw_wire_decoder_feed (decoder, data + done, piece);
  }
  gst_raw_wire_decoder_drain (decoder);
  gst_raw_wire_decoder_free (decoder);
  return frames;
}

gboolean
test_naneye_is_exact (const TestNaneyeFrame *frame, const guint16 *picture)
{
  return frame->account.rows_missing == 0 && frame->account.words_bad == 0 &&
      memcmp (frame->pixels, picture, sizeof (frame->pixels)) == 0;
}

gboolean
test_naneye_same_frames (const GPtrArray *a, const GPtrArray *b)
{
  for (guint i = 0; i < MIN (a->len, b->len); i++) {
    const TestNaneyeFrame *x = a->pdata[i], *y = b->pdata[i];

    if (x->account.rows_missing != y->account.rows_missing ||
        x->account.words_bad != y->account.words_bad ||
        memcmp (x->pixels, y->pixels, sizeof (x->pixels)) != 0)
      return FALSE;
  }
  return a->len == b->len;
}
