/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mirawire.h"

#include <string.h>

TestPicture *
test_picture_new (GRand *rand, guint width, guint height, guint depth)
{
  gsize n_pixels = (gsize) width * height;
  TestPicture *picture =
      g_malloc (sizeof (TestPicture) + n_pixels * sizeof (guint16));

  *picture = (TestPicture){ width, height, depth };
  for (gsize i = 0; i < n_pixels; i++)
    picture->counts[i] = g_rand_int_range (rand, 1, 1 << depth);
  return picture;
}

static guint8 *
extend (GByteArray *wire, gsize size)
{
  g_byte_array_set_size (wire, wire->len + size);
  return wire->data + wire->len - size;
}

void
test_csi2_add_frame (GByteArray *wire, const TestPicture *picture,
    GstAmsCsi2Frame form)
{
  gsize size;

  form.width = picture->width;
  form.height = picture->height;
  form.depth = picture->depth;
  size = gst_ams_csi2_frame_size (&form);
  g_assert_cmpuint (gst_ams_csi2_write_frame (&form, picture->counts,
                        extend (wire, size)),
      ==, size);
}

void
test_lvds_add_frame (GByteArray *wire, const TestPicture *picture,
    GstAmsLvdsFrame form)
{
  gsize size;

  form.width = picture->width;
  form.height = picture->height;
  form.depth = picture->depth;
  form.dummy[0] = 0x010;
  form.dummy[1] = 0x080;
  size = gst_ams_lvds_frame_size (&form);
  g_assert_cmpuint (gst_ams_lvds_write_frame (&form, picture->counts,
                        extend (wire, size)),
      ==, size);
}

void
test_lvds_merge_bits (GByteArray *wire, guint depth)
{
  g_autofree guint8 *words =
      memcpy (g_malloc (wire->len), wire->data, wire->len);

  memset (wire->data, 0, wire->len);
  for (guint to = 0; to < wire->len * 8; to++) {
    guint in_slot = to % (2 * depth);
    guint from = to - in_slot + in_slot % 2 * depth + in_slot / 2;

    wire->data[to / 8] |= (words[from / 8] >> (7 - from % 8) & 1)
        << (7 - to % 8);
  }
}

void
test_csi2_add_packet (GByteArray *wire, guint channel, guint type, guint value,
    const guint8 *payload)
{
  gst_ams_csi2_write_packet (channel, type, value, payload,
      extend (wire, payload ? value + 6 : 4));
}

void
test_statistics_write (guint8 payload[TEST_STATISTICS_SIZE], guint32 first,
    guint32 last, gboolean big_endian)
{
  guint32 groups[36] = { G_MAXUINT32, 0, MIN (first, 1), first, [34] = last,
    MIN (last, 2) };

  for (guint i = 0; big_endian && i < G_N_ELEMENTS (groups); i++)
    groups[i] = GUINT32_TO_BE (groups[i]);
  memcpy (payload, groups, sizeof (groups));
}

void
test_wire_splice_bits (GByteArray *wire, gsize bit, gsize n_removed,
    gsize n_added, gint fill, GRand *rand)
{
  g_autofree guint8 *old = g_malloc (wire->len + 1);
  gsize n_bits = (gsize) wire->len * 8 - n_removed + n_added;

  memcpy (old, wire->data, wire->len);
  g_byte_array_set_size (wire, (n_bits + 7) / 8);
  memset (wire->data + bit / 8, 0, wire->len - bit / 8);
  for (gsize to = bit / 8 * 8; to < n_bits; to++) {
    gsize from = to < bit ? to : to - n_added + n_removed;
    guint value;

    if (to >= bit && to < bit + n_added)
      value = fill < 0 ? g_rand_boolean (rand) : fill;
    else
      value = old[from / 8] >> (7 - from % 8) & 1;
    wire->data[to / 8] |= value << (7 - to % 8);
  }
}

static guint16
count_at (const GstRawWireFormat *format, const guint8 *row, guint x)
{
  if (format->layout == GST_RAW_WIRE_LAYOUT_8)
    return row[x];
  if (format->layout == GST_RAW_WIRE_LAYOUT_16)
    return row[2 * x] | row[2 * x + 1] << 8;
  if (format->depth == 10)
    return row[x / 4 * 5 + x % 4] << 2 | (row[x / 4 * 5 + 4] >> x % 4 * 2 & 3);
  return row[x / 2 * 3 + x % 2] << 4 | (row[x / 2 * 3 + 2] >> x % 2 * 4 & 15);
}

static gsize
counts_size (const GstRawWireFrame *frame)
{
  return (gsize) frame->format.width * frame->height * sizeof (guint16);
}

static void
collect (gpointer frames, const GstRawWireFrame *frame)
{
  TestWireFrame *copy =
      g_malloc0 (sizeof (TestWireFrame) + counts_size (frame));
  guint16 *count = copy->counts;

  copy->account = *frame;
  if (frame->histogram.bins)
    memcpy (copy->bins, frame->histogram.bins, sizeof (copy->bins));
  for (guint y = 0; y < frame->height; y++) {
    for (guint x = 0; x < frame->format.width; x++)
      *count++ = count_at (&frame->format,
          frame->rows.data + y * frame->rows.stride, x);
  }
  g_ptr_array_add (frames, copy);
}

GPtrArray *
test_wire_decode (GstRawWireDecoder *decoder, const GByteArray *wire,
    GRand *rand)
{
  GPtrArray *frames = g_ptr_array_new_with_free_func (g_free);
  guint longest = rand ? 1 << g_rand_int_range (rand, 0, 13) : 0;

  decoder->sink = (GstRawWireSink){ NULL, collect, frames };
  for (gsize offset = 0, size; offset < wire->len; offset += size) {
    g_autofree guint8 *piece = NULL;

    size = rand ? (guint) g_rand_int_range (rand, 1, longest + 1) : wire->len;
    size = MIN (size, wire->len - offset);
    /* A copy, so that a sanitizer sees any read beyond the piece. */
    piece = g_malloc (size);
    memcpy (piece, wire->data + offset, size);
    gst_raw_wire_decoder_feed (decoder, piece, size);
  }
  gst_raw_wire_decoder_drain (decoder);
  return frames;
}

gboolean
test_wire_frame_is_flagged (const TestWireFrame *frame)
{
  return frame->account.damaged || frame->account.rows_missing > 0 ||
      frame->account.words_bad > 0;
}

gboolean
test_wire_frame_lacks (const TestWireFrame *frame, const TestPicture *picture,
    guint first_row, guint n_rows)
{
  const GstRawWireFrame *account = &frame->account;

  if (account->format.width != picture->width ||
      account->format.depth != picture->depth ||
      account->height != picture->height || account->rows_missing != n_rows)
    return FALSE;
  for (gsize i = 0; i < (gsize) picture->width * picture->height; i++) {
    gsize y = i / picture->width;

    if (frame->counts[i] !=
        (y >= first_row && y < first_row + n_rows ? 0 : picture->counts[i]))
      return FALSE;
  }
  return TRUE;
}

gboolean
test_wire_frame_is (const TestWireFrame *frame, const TestPicture *picture)
{
  return !test_wire_frame_is_flagged (frame) &&
      test_wire_frame_lacks (frame, picture, 0, 0);
}

static gboolean
is_same_frame (const TestWireFrame *a, const TestWireFrame *b)
{
  const GstRawWireFrame *x = &a->account, *y = &b->account;

  return x->format.width == y->format.width &&
      x->format.depth == y->format.depth && x->height == y->height &&
      x->damaged == y->damaged && x->rows_missing == y->rows_missing &&
      x->words_bad == y->words_bad && x->number == y->number &&
      memcmp (a->bins, b->bins, sizeof (a->bins)) == 0 &&
      memcmp (a->counts, b->counts, counts_size (x)) == 0;
}

gboolean
test_wire_same_frames (const GPtrArray *a, const GPtrArray *b)
{
  gboolean same = a->len == b->len;

  for (guint i = 0; same && i < a->len; i++)
    same = is_same_frame (a->pdata[i], b->pdata[i]);
  return same;
}
