/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The row and frame logic of both NanEyeC decoders. A loop test's index is the
 * link. */

#include "support/naneyewire.h"

#include <gst/check/gstcheck.h>
#include <gst/rawsensor/wire/naneyelvds.h>
#include <gst/rawsensor/wire/seim.h>

#define SIZE TEST_NANEYE_SIZE
#define LINK ((TestLink) __i__)
#define WORD test_link_word_symbols (LINK)
#define ROW (TEST_NANEYE_ROW_WORDS * WORD)
#define AT(y, x) test_link_pixel_at (LINK, y, x)
#define FRAME(i) ((TestNaneyeFrame *) frames->pdata[i])

static GRand *dice;
static guint16 *picture;
static GByteArray *line;
static GPtrArray *frames;

static void
setup (void)
{
  dice = g_rand_new_with_seed (1);
  picture = test_naneye_picture_new (dice, -1);
  line = g_byte_array_new ();
  frames = g_ptr_array_new ();
}

static void
teardown (void)
{
  g_rand_free (dice);
  g_free (picture);
  g_byte_array_unref (line);
  g_ptr_array_unref (frames);
}

static GstRawWireDecoder *
decoder_new (TestLink link)
{
  return link == TEST_LVDS ? gst_raw_naneye_lvds_decoder_new (1)
                           : gst_raw_seim_decoder_new ();
}

/* Decodes the line twice, whole and in pieces, and empties it. */
static void
decode (TestLink link)
{
  g_autoptr (GBytes) bytes = test_line_pack (line);
  g_autoptr (GPtrArray) split =
      test_naneye_decode (decoder_new (link), bytes, dice);

  g_ptr_array_unref (frames);
  frames = test_naneye_decode (decoder_new (link), bytes, NULL);
  fail_unless (test_naneye_same_frames (frames, split), "the split matters");
  g_byte_array_set_size (line, 0);
}

static void
assert_exact (guint n_frames)
{
  assert_equals_int (frames->len, n_frames);
  for (guint i = 0; i < n_frames; i++)
    fail_unless (test_naneye_is_exact (FRAME (i), picture), "frame %u", i);
}

static void
assert_rows (const TestNaneyeFrame *frame, guint y, guint from, guint n_rows)
{
  fail_unless (memcmp (frame->pixels + y * SIZE, picture + from * SIZE,
                   n_rows * SIZE * sizeof (guint16)) == 0,
      "%u rows from row %u differ", n_rows, y);
}

static void
fill_picture (gint flat)
{
  g_free (picture);
  picture = test_naneye_picture_new (dice, flat);
}

/* The datasheet's sections 6.4.1 and 6.4.2, typed as they stand there. */
GST_START_TEST (test_datasheet_examples)
{
  if (LINK == TEST_SEIM) {
    test_line_add_text (line, "010101010101", 8);
    test_line_add_text (line, "101100011010", SIZE);
    test_line_add_text (line, "000000000000", 8);
  } else {
    test_line_add_text (line, "01 01 01 01 01 01 01 01 01 01 01 01", 8);
    test_line_add_text (line, "10 01 10 10 01 01 01 10 10 01 10 01", SIZE - 1);
    test_line_add_text (line, "10 01 10 10 01 01 01 10 10 01 10", 1);
    test_line_add_text (line, "00 00 00 00 00 00 00 00 00 00 00 00", 8);
  }
  decode (LINK);
  fill_picture (0x18d); /* 0110001101 */
  assert_equals_int (frames->len, 1);
  assert_rows (FRAME (0), SIZE - 1, 0, 1);
  assert_equals_int (FRAME (0)->account.rows_missing, SIZE - 1);
  assert_equals_int (FRAME (0)->account.words_bad, 0);
}
GST_END_TEST;

GST_START_TEST (test_any_bit_offset_and_polarity)
{
  for (guint offset = 0; offset < 33; offset += offset < 8 ? 1 : 5) {
    test_line_splice (line, 0, 0, offset, -1, dice);
    test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
    for (guint i = 0; LINK == TEST_LVDS && offset % 2 && i < line->len; i++)
      line->data[i] ^= 1;
    decode (LINK);
    assert_exact (1);
  }
}
GST_END_TEST;

/* 341 is the word 0xAAA, and 0 is LVDS training but for its start bit. */
GST_START_TEST (test_pictures_that_look_like_framing)
{
  static const gint flats[] = { 341, 682, 0, 1023 };

  for (guint i = 0; i < G_N_ELEMENTS (flats); i++) {
    fill_picture (flats[i]);
    for (guint n = 0; n < 2; n++)
      test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
    decode (LINK);
    assert_exact (2);
  }
}
GST_END_TEST;

GST_START_TEST (test_first_frame_after_power_up)
{
  static const gint flats[] = { -1, 341, 1020, 400 };

  for (guint i = 0; i < 2 * G_N_ELEMENTS (flats); i++) {
    fill_picture (flats[i / 2]);
    test_line_add_text (line, "10", 5);
    test_line_add_text (line, "101010101010", 329);
    test_line_add_frame (line, TEST_SEIM, picture,
        TEST_PARTS_ALL | TEST_PART_POWER_UP);
    /* The datasheet leaves open which word the delay phase has. */
    for (guint k = 0; i % 2 && k < 656 * 12; k++)
      line->data[10 + (329 + 656) * 12 + k] ^= 1;
    test_line_add_frame (line, TEST_SEIM, picture, TEST_PARTS_ALL);
    decode (TEST_SEIM);
    assert_exact (2);
  }
}
GST_END_TEST;

GST_START_TEST (test_without_sync_or_end)
{
  static const TestParts parts[] = { 0, TEST_PART_SYNC, TEST_PART_END };

  for (guint i = 0; i < G_N_ELEMENTS (parts); i++) {
    for (guint n = 0; n < 3; n++)
      test_line_add_frame (line, LINK, picture, parts[i]);
    decode (LINK);
    assert_exact (3);
  }
}
GST_END_TEST;

GST_START_TEST (test_places_rows_from_start_then_end_then_first_row)
{
  test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
  test_line_splice (line, AT (300, 0), 10 * ROW, 0, 0, dice);
  decode (LINK);
  assert_equals_int (frames->len, 1);
  assert_rows (FRAME (0), 0, 0, 300);
  assert_equals_int (FRAME (0)->account.rows_missing, 10);

  test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
  test_line_splice (line, 0, AT (99, 7), 0, 0, dice);
  decode (LINK);
  assert_rows (FRAME (0), 100, 100, 220);
  assert_equals_int (FRAME (0)->account.rows_missing, 100);

  test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
  g_byte_array_set_size (line, AT (200, 319));
  test_line_splice (line, 0, AT (99, 7), 0, 0, dice);
  decode (LINK);
  assert_rows (FRAME (0), 0, 100, 100);
  assert_equals_int (FRAME (0)->account.rows_missing, 220);
}
GST_END_TEST;

GST_START_TEST (test_start_counts_though_the_first_rows_are_lost)
{
  test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
  test_line_splice (line, AT (0, 50), 2 * ROW, 2 * ROW, -1, dice);
  g_byte_array_set_size (line, AT (200, 0));
  decode (LINK);
  assert_equals_int (frames->len, 1);
  assert_rows (FRAME (0), 3, 3, 197);
}
GST_END_TEST;

GST_START_TEST (test_has_the_next_row_after_a_slip)
{
  static const guint lengths[] = { 1, 2, 7, 12, 24, 96, 1001 };

  for (guint i = 0; i < 4 * G_N_ELEMENTS (lengths); i++) {
    guint length = lengths[i / 4], y = i % 3 ? i * 9 : SIZE - 2;
    guint position = AT (y, 0) + g_rand_int_range (dice, 1, 200 * WORD);
    gboolean lose = i % 2;

    fill_picture (i / 2 % 2 ? 341 : -1);
    test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
    test_line_splice (line, position, lose ? length : 0, lose ? 0 : length, -1,
        dice);
    decode (LINK);
    assert_equals_int (frames->len, 1);
    assert_rows (FRAME (0), 0, 0, y);
    assert_rows (FRAME (0), y + 1, y + 1, SIZE - 1 - y);
    fail_unless (FRAME (0)->account.words_bad > 0);
  }
}
GST_END_TEST;

GST_START_TEST (test_counts_broken_words)
{
  test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
  line->data[AT (0, 0)] ^= 1;
  line->data[AT (5, 0)] ^= 1;
  line->data[AT (9, 100) - 1] ^= 1;
  line->data[AT (20, SIZE) - 1] ^= 1;
  /* Broken training costs no pixel. */
  line->data[AT (30, 0) - 3] ^= 1;
  line->data[AT (40, SIZE) + 3] ^= 1;
  decode (LINK);
  assert_equals_int (frames->len, 1);
  assert_rows (FRAME (0), 0, 0, SIZE);
  assert_equals_int (FRAME (0)->account.words_bad, 4);
}
GST_END_TEST;

GST_START_TEST (test_a_dropout_does_not_end_the_frame)
{
  test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
  test_line_splice (line, AT (100, 50), 3 * ROW, 3 * ROW, 0, dice);
  decode (LINK);
  assert_equals_int (frames->len, 1);
  assert_equals_int (FRAME (0)->account.rows_missing, 4);
  assert_rows (FRAME (0), 104, 104, 216);
}
GST_END_TEST;

/* With the frame's start and without it, at every offset in the search. */
GST_START_TEST (test_frame_is_out_with_its_end)
{
  test_line_add_frame (line, LINK, picture, TEST_PART_SYNC | TEST_PART_END);
  for (guint i = 0; i < 36; i++) {
    guint skipped = i < 32 ? AT (318, 0) + i : i;
    const GByteArray tail = { line->data + skipped, line->len - skipped };
    g_autoptr (GBytes) bytes = test_line_pack (&tail);
    g_autoptr (GstRawWireDecoder) decoder = decoder_new (LINK);
    g_autoptr (GPtrArray) early = test_naneye_collect (decoder);

    gst_raw_wire_decoder_feed (decoder, g_bytes_get_data (bytes, NULL),
        g_bytes_get_size (bytes));
    assert_equals_int (early->len, 1);
    assert_rows (early->pdata[0], SIZE - 1, SIZE - 1, 1);
  }
}
GST_END_TEST;

GST_START_TEST (test_levels_come_from_the_check_pixels)
{
  /* As in real frames: dark, with the last corner lit, and overexposed. */
  static const struct {
    guint16 first[4], last[4];
    gint black, white;
  } cases[] = {
    { { 148, 1018, 136, 1018 }, { 132, 1018, 146, 1018 }, 132, 1018 },
    { { 350, 1022, 327, 1022 }, { 990, 1022, 1022, 1022 }, 327, 1022 },
    { { 1020, 1020, 935, 1020 }, { 1020, 1020, 1020, 1020 }, -1, 1020 },
    { { 341, 341, 341, 341 }, { 700, 700, 700, 700 }, -1, -1 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    const GstRawWireFrame *account;

    memcpy (picture, cases[i].first, sizeof (cases[i].first));
    memcpy (picture + TEST_NANEYE_PIXELS - 4, cases[i].last,
        sizeof (cases[i].last));
    test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
    decode (LINK);
    account = &FRAME (0)->account;
    assert_equals_int (account->has_black_level ? (gint) account->black_level
                                                : -1,
        cases[i].black);
    assert_equals_int (account->has_white_level ? (gint) account->white_level
                                                : -1,
        cases[i].white);
  }
}
GST_END_TEST;

/* Up to `end`, often at a frame's edges, of any length up to half a frame. */
static void
damage_line (guint end)
{
  guint length =
      g_rand_int_range (dice, 1, 2 << g_rand_int_range (dice, 0, 19));
  guint near = 40000, position = g_rand_int_range (dice, 0, end);
  guint kind = g_rand_int_range (dice, 0, 3);

  if (g_rand_boolean (dice))
    position =
        g_rand_boolean (dice) ? position % near : end - 1 - position % near;
  test_line_splice (line, position,
      kind == 0 ? 0 : MIN (length, end - position), kind == 1 ? 0 : length,
      g_rand_int_range (dice, -2, 2), dice);
}

/* RAW_TEST_ROUNDS makes a long run of it. */
GST_START_TEST (test_next_frame_is_exact_after_any_damage)
{
  const gchar *rounds = g_getenv ("RAW_TEST_ROUNDS");
  g_autoptr (GByteArray) sound = g_byte_array_new ();

  for (guint i = 0; i < (rounds ? strtoul (rounds, NULL, 10) : 60); i++) {
    if (i % 10 == 0) {
      fill_picture (i % 20 ? 341 : -1);
      g_byte_array_set_size (sound, 0);
      test_line_add_frame (sound, LINK, picture, TEST_PARTS_ALL);
    }
    g_byte_array_append (line, sound->data, sound->len);
    for (guint n = 0; n <= i % 3; n++)
      damage_line (line->len);
    g_byte_array_append (line, sound->data, sound->len);
    decode (LINK);
    fail_unless (frames->len > 0 &&
            test_naneye_is_exact (FRAME (frames->len - 1), picture),
        "round %u", i);
  }
}
GST_END_TEST;

GST_START_TEST (test_probe_knows_its_own_link_alone)
{
  const GstRawWireDecoderClass *classes[] = { &gst_raw_seim_decoder_class,
    &gst_raw_naneye_lvds_decoder_class };
  g_autoptr (GBytes) bytes = NULL;
  const guint8 *data;
  guint8 plain[8192];

  test_line_add_frame (line, LINK, picture, TEST_PARTS_ALL);
  bytes = test_line_pack (line);
  data = (const guint8 *) g_bytes_get_data (bytes, NULL) + 50001;
  assert_equals_int (classes[LINK]->probe (data, 8192), TRUE);
  assert_equals_int (classes[!LINK]->probe (data, 8192), 0);
  assert_equals_int (classes[LINK]->probe ((guint8 *) picture, 65536), 0);
  for (guint byte = 0; byte < 256; byte++) {
    memset (plain, byte, sizeof (plain));
    assert_equals_int (classes[LINK]->probe (plain, sizeof (plain)), 0);
  }
}
GST_END_TEST;

static Suite *
naneyerows_suite (void)
{
  Suite *suite = suite_create ("naneyerows");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 300);
  tcase_add_checked_fixture (tc, setup, teardown);
  tcase_add_loop_test (tc, test_datasheet_examples, 0, 2);
  tcase_add_loop_test (tc, test_any_bit_offset_and_polarity, 0, 2);
  tcase_add_loop_test (tc, test_pictures_that_look_like_framing, 0, 2);
  tcase_add_test (tc, test_first_frame_after_power_up);
  tcase_add_loop_test (tc, test_without_sync_or_end, 0, 2);
  tcase_add_loop_test (tc, test_places_rows_from_start_then_end_then_first_row,
      0, 2);
  tcase_add_loop_test (tc, test_start_counts_though_the_first_rows_are_lost, 0,
      2);
  tcase_add_loop_test (tc, test_has_the_next_row_after_a_slip, 0, 2);
  tcase_add_loop_test (tc, test_counts_broken_words, 0, 2);
  tcase_add_loop_test (tc, test_a_dropout_does_not_end_the_frame, 0, 2);
  tcase_add_loop_test (tc, test_frame_is_out_with_its_end, 0, 2);
  tcase_add_loop_test (tc, test_levels_come_from_the_check_pixels, 0, 2);
  tcase_add_loop_test (tc, test_next_frame_is_exact_after_any_damage, 0, 2);
  tcase_add_loop_test (tc, test_probe_knows_its_own_link_alone, 0, 2);
  return suite;
}

GST_CHECK_MAIN (naneyerows)
