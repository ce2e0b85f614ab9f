/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/mirawire.h"

#include <gst/check/gstcheck.h>
#include <gst/rawsensor/wire/miralvds.h>

#define WIDTH 40
#define HEIGHT 6
#define LINE_BITS ((WIDTH + 8 + 4) * 10)
#define N_PICTURES 3

static GRand *dice;
static GByteArray *wire;
static TestPicture *pictures[N_PICTURES];
static GstRawMiraLvdsOptions options;
static GPtrArray *frames;

static void
setup (void)
{
  dice = g_rand_new_with_seed (1);
  wire = g_byte_array_new ();
  options = (GstRawMiraLvdsOptions){ 0 };
}

static void
teardown (void)
{
  for (guint i = 0; i < N_PICTURES; i++)
    g_clear_pointer (&pictures[i], g_free);
  g_clear_pointer (&frames, g_ptr_array_unref);
  g_byte_array_unref (wire);
  g_rand_free (dice);
}

static void
make_pictures (guint depth)
{
  for (guint i = 0; i < N_PICTURES; i++)
    pictures[i] = test_picture_new (dice, WIDTH, HEIGHT, depth);
}

static void
add_pictures (guint lanes, gboolean lsb_first)
{
  for (guint i = 0; i < N_PICTURES; i++)
    test_lvds_add_frame (wire, pictures[i],
        (GstAmsLvdsFrame){ .lanes = lanes,
            .lsb_first = lsb_first,
            .blanking = 4 });
}

static void
decode (guint n_frames)
{
  g_autoptr (GstRawWireDecoder) decoder =
      gst_raw_mira_lvds_decoder_new (&options);

  g_clear_pointer (&frames, g_ptr_array_unref);
  frames = test_wire_decode (decoder, wire, dice);
  assert_equals_int (frames->len, n_frames);
}

#define FRAME(i) test_wire_frame_at (frames, i)

/* `except` is a damaged one, or N_PICTURES. */
static void
decode_pictures (guint except)
{
  decode (N_PICTURES);
  for (guint i = 0; i < N_PICTURES; i++)
    fail_unless (i == except || test_wire_frame_is (FRAME (i), pictures[i]),
        "frame %u", i);
}

/* Sets the wire from hexadecimal words, highest bit first. */
static void
set_words (const gchar *text, guint depth)
{
  g_auto (GStrv) words = g_strsplit (text, " ", -1);
  guint n_bits = g_strv_length (words) * depth;

  g_byte_array_set_size (wire, (n_bits + 7) / 8);
  memset (wire->data, 0, wire->len);
  for (guint bit = 0; bit < n_bits; bit++) {
    guint word = g_ascii_strtoull (words[bit / depth], NULL, 16);

    wire->data[bit / 8] |= (word >> (depth - 1 - bit % depth) & 1)
        << (7 - bit % 8);
  }
}

static void
assert_counts (guint width, guint height, const guint16 *counts)
{
  assert_equals_int (FRAME (0)->account.format.width, width);
  assert_equals_int (FRAME (0)->account.height, height);
  fail_if (test_wire_frame_is_flagged (FRAME (0)));
  fail_unless (memcmp (FRAME (0)->counts, counts,
                   sizeof (guint16) * width * height) == 0);
}

/* The datasheet's 10-bit example: an active SAV is 0x200, and the dummy words
 * are 0x010 and 0x080. */
GST_START_TEST (test_literal_words)
{
  static const guint16 counts[] = { 0x001, 0x3FE, 0x155, 0x2AA };
  g_autoptr (GByteArray) written = g_byte_array_new ();

  set_words ("3FF 0 0 200 001 3FE 3FF 0 0 274 010 080 "
             "3FF 0 0 200 155 2AA 3FF 0 0 274 010 080 "
             "3FF 0 0 2AC 010 080 3FF 0 0 2D8 010 080",
      10);
  decode (1);
  assert_equals_int (FRAME (0)->account.format.depth, 10);
  assert_counts (2, 2, counts);

  pictures[0] = test_picture_new (dice, 2, 2, 10);
  memcpy (pictures[0]->counts, counts, sizeof (counts));
  test_lvds_add_frame (written, pictures[0], (GstAmsLvdsFrame){ .lanes = 1 });
  g_assert_cmpmem (written->data, written->len, wire->data, wire->len);
}
GST_END_TEST;

GST_START_TEST (test_literal_lsb_first)
{
  set_words ("FFF 0 0 001 800 C48 FFF 0 0 0B9 FFF 0 0 0D5", 12);
  decode (1);
  assert_counts (2, 1, (guint16[]){ 0x001, 0x123 });
}
GST_END_TEST;

GST_START_TEST (test_lane_interleave)
{
  static const guint16 counts[][6] = {
    [GST_RAW_LANE_INTERLEAVE_PIXELS] = { 1, 2, 3, 4, 5, 6 },
    [GST_RAW_LANE_INTERLEAVE_SWAPPED] = { 2, 1, 4, 3, 6, 5 },
    [GST_RAW_LANE_INTERLEAVE_PAIRS] = { 1, 3, 2, 4, 5, 6 },
    [GST_RAW_LANE_INTERLEAVE_HALVES] = { 1, 3, 5, 2, 4, 6 },
  };

  if (__i__ % 2)
    set_words ("FF FF 0 0 0 0 80 80 1 2 3 4 5 6 FF FF 0 0 0 0 9D 9D FF FF 0 0 "
               "0 0 AB AB",
        8);
  else
    set_words ("FFF FFF 0 0 0 0 800 800 1 2 3 4 5 6 FFF FFF 0 0 0 0 9D0 9D0 "
               "FFF FFF 0 0 0 0 AB0 AB0",
        12);
  options.lane_interleave = __i__ / 2;
  decode (1);
  assert_counts (6, 1, counts[__i__ / 2]);
}
GST_END_TEST;

GST_START_TEST (test_another_preamble)
{
  set_words ("0 3FF 3FF 155 200 7 8 9 0 3FF 3FF 155 274 0 3FF 3FF 155 2AC", 10);
  decode (0);
  fail_unless (gst_raw_mira_lvds_parse_preamble ("0, fff,0xFFF ,555",
      &options.preamble));
  decode (1);
  assert_counts (3, 1, (guint16[]){ 7, 8, 9 });
}
GST_END_TEST;

GST_START_TEST (test_wrong_preambles)
{
  static const gchar *const texts[] = { "", "FFF,000", "FFF,0,0,0,0", "FF,0,0",
    "FFFF,0,0", "FFF,,0", "ones,0,0", "-01,0,0", "FFF 0 0" };

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++)
    fail_if (gst_raw_mira_lvds_parse_preamble (texts[i], &options.preamble),
        "%s", texts[i]);
}
GST_END_TEST;

GST_START_TEST (test_every_layout_at_every_offset)
{
  guint depth = 8 + __i__ % 3 * 2;

  make_pictures (depth);
  add_pictures (__i__ < 6 ? 1 : 2, __i__ / 3 % 2);
  if (__i__ >= 12)
    test_lvds_merge_bits (wire, depth);
  for (guint offset = 0; offset < 2 * depth; offset++) {
    decode_pictures (N_PICTURES);
    test_wire_splice_bits (wire, 0, 0, 1, -1, dice);
  }
}
GST_END_TEST;

GST_START_TEST (test_options_exclude_other_layouts)
{
  static const GstRawMiraLvdsOptions wrong[] = { { .lanes = 1 },
    { .depth = 12 }, { .bit_order = GST_RAW_BIT_ORDER_LSB_FIRST },
    { .lane_merge = GST_RAW_LANE_MERGE_BITS } };

  make_pictures (10);
  add_pictures (2, FALSE);
  options = (GstRawMiraLvdsOptions){ 2, 10, HEIGHT, GST_RAW_BIT_ORDER_MSB_FIRST,
    GST_RAW_LANE_MERGE_WORDS };
  decode_pictures (N_PICTURES);
  for (guint i = 0; i < G_N_ELEMENTS (wrong); i++) {
    options = wrong[i];
    decode (0);
  }
}
GST_END_TEST;

GST_START_TEST (test_a_known_height_spares_the_wait)
{
  g_autoptr (GstRawWireDecoder) decoder = gst_raw_mira_lvds_decoder_new (
      &(GstRawMiraLvdsOptions){ .height = __i__ * HEIGHT });
  const guint size = (HEIGHT + 1) * LINE_BITS / 8;

  make_pictures (10);
  add_pictures (1, FALSE);
  gst_raw_wire_decoder_feed (decoder, wire->data, size);
  assert_equals_int (decoder->frames_found, __i__);
  gst_raw_wire_decoder_feed (decoder, wire->data + size, size);
  assert_equals_int (decoder->frames_found, 2);
}
GST_END_TEST;

GST_START_TEST (test_syncs_within_pixels_are_pixels)
{
  static const guint16 codes[] = { 0x200, 0x274, 0x2AC, 0x2D8 };

  make_pictures (10);
  for (guint i = 0; i < N_PICTURES * HEIGHT; i++)
    memcpy (pictures[i / HEIGHT]->counts + i % HEIGHT * WIDTH + 9,
        (guint16[]){ 0x3FF, 0, 0, codes[__i__] }, 4 * sizeof (guint16));
  add_pictures (1, FALSE);
  decode_pictures (N_PICTURES);
}
GST_END_TEST;

GST_START_TEST (test_flat_pictures)
{
  make_pictures (12);
  for (guint i = 0; i < N_PICTURES * HEIGHT * WIDTH; i++)
    pictures[i % N_PICTURES]->counts[i / N_PICTURES] = __i__ * 0xFFF;
  add_pictures (2, FALSE);
  decode_pictures (N_PICTURES);
}
GST_END_TEST;

GST_START_TEST (test_a_slip_loses_one_row)
{
  guint frame = __i__ / 2 / HEIGHT, row = __i__ / 2 % HEIGHT,
        is_added = __i__ % 2;

  make_pictures (10);
  add_pictures (1, FALSE);
  test_wire_splice_bits (wire, (frame * (HEIGHT + 1) + row) * LINE_BITS + 100,
      !is_added, is_added, 1, NULL);
  decode_pictures (frame);
  fail_unless (test_wire_frame_lacks (FRAME (frame), pictures[frame], row, 1));
}
GST_END_TEST;

GST_START_TEST (test_a_capture_cut_at_both_ends)
{
  make_pictures (10);
  add_pictures (1, FALSE);
  g_byte_array_set_size (wire, (2 * (HEIGHT + 1) + 4) * LINE_BITS / 8 + 20);
  /* Within a row, or just before the next. */
  test_wire_splice_bits (wire, 0, 2 * LINE_BITS - (__i__ ? 3 : 203), 0, 0,
      NULL);
  decode (3);
  fail_unless (test_wire_frame_lacks (FRAME (0), pictures[0], 0, 2));
  fail_unless (test_wire_frame_is (FRAME (1), pictures[1]));
  fail_unless (test_wire_frame_lacks (FRAME (2), pictures[2], 4, 2));
}
GST_END_TEST;

GST_START_TEST (test_a_lost_dummy_line_parts_the_frames_all_the_same)
{
  make_pictures (10);
  add_pictures (1, FALSE);
  test_wire_splice_bits (wire, (__i__ * (HEIGHT + 1) + HEIGHT) * LINE_BITS,
      LINE_BITS, LINE_BITS, 0, NULL);
  decode_pictures (N_PICTURES);
}
GST_END_TEST;

/* Two lines of 14 words reach just as far as one of 42. */
GST_START_TEST (test_layout_and_size_may_change)
{
  static const guint forms[][4] = { { 42, 6, 10, 1 }, { 14, 6, 10, 1 },
    { 40, 4, 12, 2 }, { 40, 3, 12, 2 }, { 64, 5, 8, 1 } };
  g_autoptr (GPtrArray) sent = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < 2 * G_N_ELEMENTS (forms); i++) {
    const guint *form = forms[i / 2];

    g_ptr_array_add (sent, test_picture_new (dice, form[0], form[1], form[2]));
    test_lvds_add_frame (wire, sent->pdata[i],
        (GstAmsLvdsFrame){ .lanes = form[3], .blanking = 4 });
  }
  decode (sent->len);
  for (guint i = 0; i < sent->len; i++)
    fail_unless (test_wire_frame_is (FRAME (i), sent->pdata[i]), "frame %u", i);
}
GST_END_TEST;

GST_START_TEST (test_huge_frames_are_refused)
{
  g_autoptr (GstRawWireDecoder) decoder = gst_raw_mira_lvds_decoder_new (NULL);
  const guint huge = GST_RAW_WIRE_MAX_SIZE + 1;

  pictures[0] = test_picture_new (dice, __i__ ? huge : 4, __i__ ? 4 : huge, 10);
  test_lvds_add_frame (wire, pictures[0], (GstAmsLvdsFrame){ .lanes = 1 });
  frames = test_wire_decode (decoder, wire, NULL);
  assert_equals_int (frames->len, 0);
  fail_unless (strstr (decoder->refusal, "8193"));
}
GST_END_TEST;

static Suite *
miralvds_suite (void)
{
  Suite *suite = suite_create ("miralvds");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_checked_fixture (tc, setup, teardown);
  tcase_add_test (tc, test_literal_words);
  tcase_add_test (tc, test_literal_lsb_first);
  tcase_add_loop_test (tc, test_lane_interleave, 0, 8);
  tcase_add_test (tc, test_another_preamble);
  tcase_add_test (tc, test_wrong_preambles);
  tcase_add_loop_test (tc, test_every_layout_at_every_offset, 0, 18);
  tcase_add_test (tc, test_options_exclude_other_layouts);
  tcase_add_loop_test (tc, test_a_known_height_spares_the_wait, 0, 2);
  tcase_add_loop_test (tc, test_syncs_within_pixels_are_pixels, 0, 4);
  tcase_add_loop_test (tc, test_flat_pictures, 0, 2);
  tcase_add_loop_test (tc, test_a_slip_loses_one_row, 0,
      2 * N_PICTURES * HEIGHT);
  tcase_add_loop_test (tc, test_a_capture_cut_at_both_ends, 0, 2);
  tcase_add_loop_test (tc, test_a_lost_dummy_line_parts_the_frames_all_the_same,
      0, 2);
  tcase_add_test (tc, test_layout_and_size_may_change);
  tcase_add_loop_test (tc, test_huge_frames_are_refused, 0, 2);
  return suite;
}

GST_CHECK_MAIN (miralvds);
