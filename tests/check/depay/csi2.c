/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/mirawire.h"

#include <gst/check/gstcheck.h>
#include <gst/rawsensor/wire/csi2.h>

#define WIDTH 16
#define HEIGHT 6
#define ROW_PACKET (4 + WIDTH * 10 / 8 + 2)
#define FRAME_BYTES (8 + HEIGHT * ROW_PACKET)
#define N_PICTURES 4

static GRand *dice;
static GByteArray *wire;
static TestPicture *pictures[N_PICTURES];
static GstRawWireDecoder *decoder;
static GPtrArray *frames;

static void
setup (void)
{
  dice = g_rand_new_with_seed (1);
  wire = g_byte_array_new ();
  decoder = gst_raw_csi2_decoder_new (NULL);
  for (guint i = 0; i < N_PICTURES; i++)
    pictures[i] = test_picture_new (dice, WIDTH, HEIGHT, 10);
}

static void
teardown (void)
{
  for (guint i = 0; i < N_PICTURES; i++)
    g_free (pictures[i]);
  g_clear_pointer (&frames, g_ptr_array_unref);
  gst_raw_wire_decoder_free (decoder);
  g_byte_array_unref (wire);
  g_rand_free (dice);
}

static void
add_pictures (gboolean is_numbered, gboolean has_lines)
{
  for (guint i = 0; i < N_PICTURES; i++)
    test_csi2_add_frame (wire, pictures[i],
        (GstAmsCsi2Frame){ .frame_number = is_numbered ? i + 1 : 0,
            .line_numbers = has_lines });
}

static guint
row_at (guint frame, guint row)
{
  return frame * FRAME_BYTES + 4 + row * ROW_PACKET;
}

static void
decode (guint n_frames)
{
  g_clear_pointer (&frames, g_ptr_array_unref);
  frames = test_wire_decode (decoder, wire, dice);
  assert_equals_int (frames->len, n_frames);
}

#define FRAME(i) test_wire_frame_at (frames, i)
#define COUNTER(name) decoder->counters[GST_RAW_CSI2_##name]

/* `except` is a damaged one, or N_PICTURES. */
static void
decode_pictures (guint except)
{
  decode (N_PICTURES);
  for (guint i = 0; i < N_PICTURES; i++)
    fail_unless (i == except || test_wire_frame_is (FRAME (i), pictures[i]),
        "frame %u of %u bytes", i, wire->len);
}

GST_START_TEST (test_literal_rows)
{
  static const guint8 payloads[3][6] = { { 1, 2, 3, 255 },
    { 0x1D, 0x27, 0x19, 0x21, 0x3C }, { 0xAB, 0x12, 0x3C, 0xFF, 0x00, 0x1F } };
  static const guint16 counts[3][4] = { { 1, 2, 3, 255 },
    { 116, 159, 103, 132 }, { 0xABC, 0x123, 0xFFF, 0x001 } };
  guint8 packed[6];

  g_byte_array_append (wire, (guint8[]){ 0x00, 0x01, 0x00, 0x1A }, 4);
  test_csi2_add_packet (wire, 0, 0x2A + __i__, 4 + __i__, payloads[__i__]);
  g_byte_array_append (wire, (guint8[]){ 0x01, 0x01, 0x00, 0x1D }, 4);
  decode (1);
  fail_if (test_wire_frame_is_flagged (FRAME (0)));
  assert_equals_int (FRAME (0)->account.format.depth, 8 + 2 * __i__);
  assert_equals_int (FRAME (0)->account.format.width, 4);
  assert_equals_int (FRAME (0)->account.height, 1);
  fail_unless (
      memcmp (FRAME (0)->counts, counts[__i__], sizeof (counts[0])) == 0);

  gst_ams_csi2_pack_row (counts[__i__], 4, 8 + 2 * __i__, packed);
  fail_unless (memcmp (packed, payloads[__i__], 4 + __i__) == 0);
}
GST_END_TEST;

GST_START_TEST (test_a_frame_leaves_with_its_last_byte)
{
  add_pictures (__i__, FALSE);
  for (guint i = 0; i < N_PICTURES; i++) {
    gst_raw_wire_decoder_feed (decoder, wire->data + i * FRAME_BYTES,
        FRAME_BYTES);
    assert_equals_int (decoder->frames_found, i + 1);
  }
}
GST_END_TEST;

GST_START_TEST (test_one_wrong_bit_in_every_header)
{
  const guint n_headers = N_PICTURES * (2 + HEIGHT * (__i__ & 2 ? 3 : 1));

  for (guint bit = 0; bit < 32; bit++) {
    g_byte_array_set_size (wire, 0);
    add_pictures (__i__ & 1, __i__ & 2);
    for (guint at = 0, size; at < wire->len; at += size) {
      size = wire->data[at] == 0x2B ? ROW_PACKET : 4;
      wire->data[at + bit / 8] ^= 1 << bit % 8;
    }
    decode_pictures (N_PICTURES);
    assert_equals_int (COUNTER (HEADERS_CORRECTED), (bit + 1) * n_headers);
  }
}
GST_END_TEST;

GST_START_TEST (test_two_wrong_bits_lose_one_row)
{
  guint frame = __i__ / HEIGHT, row = __i__ % HEIGHT;

  add_pictures (TRUE, FALSE);
  wire->data[row_at (frame, row) + 1] ^= 0x03;
  decode_pictures (frame);
  fail_unless (test_wire_frame_lacks (FRAME (frame), pictures[frame], row, 1));
  assert_equals_int (COUNTER (SYNC_LOSSES), 1);
  assert_equals_int (COUNTER (BYTES_SKIPPED), ROW_PACKET);
}
GST_END_TEST;

GST_START_TEST (test_a_bad_crc_keeps_the_row_and_flags_it)
{
  guint frame = __i__ / HEIGHT;

  add_pictures (TRUE, FALSE);
  wire->data[row_at (frame, __i__ % HEIGHT + 1) - 1] ^= 0x10;
  decode_pictures (frame);
  fail_unless (test_wire_frame_lacks (FRAME (frame), pictures[frame], 0, 0));
  assert_equals_int (FRAME (frame)->account.words_bad, 1);
  assert_equals_int (COUNTER (CRC_ERRORS), 1);
}
GST_END_TEST;

GST_START_TEST (test_rows_after_a_loss_count_from_the_end)
{
  add_pictures (FALSE, FALSE);
  g_byte_array_remove_range (wire, row_at (1, 2) + 1, 2 * ROW_PACKET - 11);
  decode_pictures (1);
  fail_unless (test_wire_frame_lacks (FRAME (1), pictures[1], 2, 2));
}
GST_END_TEST;

GST_START_TEST (test_a_capture_cut_at_both_ends)
{
  add_pictures (TRUE, FALSE);
  g_byte_array_set_size (wire, row_at (3, 4) + 9);
  g_byte_array_remove_range (wire, 0, row_at (0, 1) + 9);
  decode (4);
  fail_unless (test_wire_frame_lacks (FRAME (0), pictures[0], 0, 2));
  assert_equals_int (FRAME (0)->account.number, 1);
  fail_unless (test_wire_frame_is (FRAME (1), pictures[1]));
  fail_unless (test_wire_frame_lacks (FRAME (3), pictures[3], 4, 2));
}
GST_END_TEST;

GST_START_TEST (test_line_numbers_place_rows)
{
  const guint line = ROW_PACKET + 8, frame = 8 + HEIGHT * line;

  add_pictures (FALSE, TRUE);
  g_byte_array_remove_range (wire, frame + 4 + line, 3 * line);
  decode_pictures (1);
  fail_unless (test_wire_frame_lacks (FRAME (1), pictures[1], 1, 3));
}
GST_END_TEST;

GST_START_TEST (test_a_dropped_packet_is_no_new_size)
{
  add_pictures (TRUE, FALSE);
  g_byte_array_remove_range (wire, row_at (1, HEIGHT - 1), ROW_PACKET);
  decode_pictures (1);
  fail_unless (test_wire_frame_lacks (FRAME (1), pictures[1], HEIGHT - 1, 1));
}
GST_END_TEST;

GST_START_TEST (test_size_and_depth_may_change)
{
  static const guint forms[][3] = { { 16, 6, 10 }, { 16, 4, 10 }, { 16, 4, 10 },
    { 16, 6, 10 }, { 16, 4, 10 }, { 16, 9, 10 }, { 20, 3, 8 }, { 6, 2, 12 } };
  g_autoptr (GPtrArray) sent = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < G_N_ELEMENTS (forms); i++) {
    g_ptr_array_add (sent,
        test_picture_new (dice, forms[i][0], forms[i][1], forms[i][2]));
    test_csi2_add_frame (wire, sent->pdata[i], (GstAmsCsi2Frame){ 0 });
  }
  decode (sent->len);
  for (guint i = 0; i < sent->len; i++)
    fail_unless (test_wire_frame_is (FRAME (i), sent->pdata[i]), "frame %u", i);
}
GST_END_TEST;

/* Zeros are also the start of an unnumbered frame. */
GST_START_TEST (test_padding_between_packets)
{
  for (guint n_bytes = 1; n_bytes < 20; n_bytes++) {
    gboolean is_numbered = __i__ & 1, fill = __i__ >> 1;

    if (n_bytes == 4 && !is_numbered && !fill)
      continue;
    g_byte_array_set_size (wire, 0);
    add_pictures (is_numbered, FALSE);
    for (guint i = N_PICTURES * HEIGHT; i-- > 0;)
      test_wire_splice_bits (wire, 8 * row_at (i / HEIGHT, i % HEIGHT + 1), 0,
          8 * n_bytes, fill, NULL);
    decode_pictures (N_PICTURES);
  }
}
GST_END_TEST;

GST_START_TEST (test_packets_within_pixels_are_pixels)
{
  g_autofree TestPicture *picture = test_picture_new (dice, FRAME_BYTES, 3, 8);

  add_pictures (TRUE, FALSE);
  for (guint i = 0; i < 3 * FRAME_BYTES; i++)
    picture->counts[i] = wire->data[i];
  g_byte_array_set_size (wire, 0);
  test_csi2_add_frame (wire, picture, (GstAmsCsi2Frame){ 0 });
  decode (1);
  fail_unless (test_wire_frame_is (FRAME (0), picture));
}
GST_END_TEST;

/* Some numbers make a mark look like another one, a byte or two away. */
GST_START_TEST (test_every_frame_number)
{
  g_autofree TestPicture *tiny = test_picture_new (dice, 4, 1, 8 + 2 * __i__);

  for (guint number = 1; number <= G_MAXUINT16; number++)
    test_csi2_add_frame (wire, tiny,
        (GstAmsCsi2Frame){ .frame_number = number,
            .line_numbers = __i__ == 1 });
  decode (G_MAXUINT16);
  for (guint i = 0; i < frames->len; i++) {
    g_assert_true (test_wire_frame_is (FRAME (i), tiny));
    g_assert_cmpuint (FRAME (i)->account.number, ==, i + 1);
  }
  assert_equals_int (COUNTER (BYTES_SKIPPED), 0);
}
GST_END_TEST;

GST_START_TEST (test_frame_numbers_unwrap)
{
  static const guint sent[] = { 3, 4, 1, 3, 2 },
                     unwrapped[] = { 3, 4, 5, 7, 10 };

  for (guint i = 0; i < G_N_ELEMENTS (sent); i++)
    test_csi2_add_frame (wire, pictures[0],
        (GstAmsCsi2Frame){ .frame_number = sent[i] });
  decode (G_N_ELEMENTS (sent));
  for (guint i = 0; i < G_N_ELEMENTS (sent); i++)
    assert_equals_int (FRAME (i)->account.number, unwrapped[i]);
}
GST_END_TEST;

GST_START_TEST (test_interleaved_virtual_channels)
{
  gint channel = __i__ - 1;

  for (guint i = 0; i < 4; i++)
    test_csi2_add_frame (wire, pictures[i],
        (GstAmsCsi2Frame){ .virtual_channel = i });
  for (guint at = 0, size; at < FRAME_BYTES; at += size) {
    guint8 packet[ROW_PACKET];

    size = wire->data[at] == 0x2B ? ROW_PACKET : 4;
    for (guint i = 4; i-- > 0;)
      g_byte_array_append (wire,
          memcpy (packet, wire->data + i * FRAME_BYTES + at, size), size);
  }
  g_byte_array_remove_range (wire, 0, 4 * FRAME_BYTES);

  gst_raw_wire_decoder_free (decoder);
  decoder = gst_raw_csi2_decoder_new (&(GstRawCsi2Options){ channel });
  decode (1);
  fail_unless (
      test_wire_frame_is (FRAME (0), pictures[channel < 0 ? 3 : channel]));
  fail_unless (COUNTER (PACKETS_IGNORED) >= 3 * HEIGHT);
}
GST_END_TEST;

GST_START_TEST (test_other_packets_are_passed_over)
{
  g_autoptr (GByteArray) whole = g_byte_array_new ();

  test_csi2_add_frame (whole, pictures[0], (GstAmsCsi2Frame){ 0 });
  g_byte_array_append (wire, whole->data, row_at (0, 2));
  test_csi2_add_packet (wire, 0, 0x08, 1234, NULL);
  test_csi2_add_packet (wire, 0, 0x10, 0, whole->data);
  test_csi2_add_packet (wire, 0, 0x12, 40, whole->data);
  test_csi2_add_packet (wire, 0, 0x30, 100, whole->data);
  g_byte_array_append (wire, whole->data + row_at (0, 2),
      whole->len - row_at (0, 2));
  decode (1);
  fail_unless (test_wire_frame_is (FRAME (0), pictures[0]));
  assert_equals_int (COUNTER (PACKETS_IGNORED), 4);
}
GST_END_TEST;

GST_START_TEST (test_a_huge_row_is_refused)
{
  g_autofree guint8 *payload = g_malloc0 (G_MAXUINT16);

  test_csi2_add_packet (wire, 0, 0x00, 1, NULL);
  test_csi2_add_packet (wire, 0, 0x2A, G_MAXUINT16, payload);
  if (__i__)
    g_byte_array_set_size (wire, 100);
  decode (0);
  fail_unless (strstr (decoder->refusal, "65535 pixels was refused"));
  add_pictures (TRUE, FALSE);
  decode_pictures (N_PICTURES);
}
GST_END_TEST;

GST_START_TEST (test_a_huge_line_number_is_refused)
{
  test_csi2_add_packet (wire, 0, 0x00, 1, NULL);
  test_csi2_add_packet (wire, 0, 0x02, G_MAXUINT16, NULL);
  test_csi2_add_packet (wire, 0, 0x2A, 4, (const guint8 *) "abcd");
  test_csi2_add_packet (wire, 0, 0x01, 1, NULL);
  decode (1);
  assert_equals_int (FRAME (0)->account.height, 1);
  fail_unless (test_wire_frame_is_flagged (FRAME (0)));
}
GST_END_TEST;

GST_START_TEST (test_an_endless_frame_is_refused)
{
  g_autofree TestPicture *tall =
      test_picture_new (dice, WIDTH, GST_RAW_WIRE_MAX_SIZE + 1, 10);

  test_csi2_add_frame (wire, tall, (GstAmsCsi2Frame){ 0 });
  add_pictures (FALSE, FALSE);
  decode_pictures (N_PICTURES);
  fail_unless (strstr (decoder->refusal, "16x8193 or more was refused"));
}
GST_END_TEST;

static Suite *
csi2_suite (void)
{
  Suite *suite = suite_create ("csi2");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_checked_fixture (tc, setup, teardown);
  tcase_add_loop_test (tc, test_literal_rows, 0, 3);
  tcase_add_loop_test (tc, test_a_frame_leaves_with_its_last_byte, 0, 2);
  tcase_add_loop_test (tc, test_one_wrong_bit_in_every_header, 0, 4);
  tcase_add_loop_test (tc, test_two_wrong_bits_lose_one_row, 0,
      N_PICTURES * HEIGHT);
  tcase_add_loop_test (tc, test_a_bad_crc_keeps_the_row_and_flags_it, 0,
      2 * HEIGHT);
  tcase_add_test (tc, test_rows_after_a_loss_count_from_the_end);
  tcase_add_test (tc, test_a_capture_cut_at_both_ends);
  tcase_add_test (tc, test_line_numbers_place_rows);
  tcase_add_test (tc, test_a_dropped_packet_is_no_new_size);
  tcase_add_test (tc, test_size_and_depth_may_change);
  tcase_add_loop_test (tc, test_padding_between_packets, 0, 4);
  tcase_add_test (tc, test_packets_within_pixels_are_pixels);
  tcase_add_loop_test (tc, test_every_frame_number, 0, 3);
  tcase_add_test (tc, test_frame_numbers_unwrap);
  tcase_add_loop_test (tc, test_interleaved_virtual_channels, 0, 5);
  tcase_add_test (tc, test_other_packets_are_passed_over);
  tcase_add_loop_test (tc, test_a_huge_row_is_refused, 0, 2);
  tcase_add_test (tc, test_a_huge_line_number_is_refused);
  tcase_add_test (tc, test_an_endless_frame_is_refused);
  return suite;
}

GST_CHECK_MAIN (csi2);
