/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The NanEyeC's LVDS decoder on oversampled captures. */

#include "support/naneyewire.h"

#include <gst/check/gstcheck.h>
#include <gst/rawsensor/wire/naneyelvds.h>

#define AT(y, x) test_link_pixel_at (TEST_LVDS, y, x)
#define SIZE TEST_NANEYE_SIZE

static GRand *dice;
static guint16 *picture;
static GByteArray *line;

static void
setup (void)
{
  dice = g_rand_new_with_seed (1);
  picture = test_naneye_picture_new (dice, -1);
  line = g_byte_array_new ();
  /* Some rows of only long intervals, and some of nearly only short ones. */
  for (guint i = 0; i < 4 * SIZE; i++) {
    picture[100 * SIZE + i] = 341;
    picture[200 * SIZE + i] = 0;
  }
}

static void
teardown (void)
{
  g_rand_free (dice);
  g_free (picture);
  g_byte_array_unref (line);
}

/* Decodes twice, whole and in pieces. */
static GPtrArray *
decode (GBytes *bytes, gdouble oversampling)
{
  GPtrArray *frames =
      test_naneye_decode (gst_raw_naneye_lvds_decoder_new (oversampling), bytes,
          NULL);
  g_autoptr (GPtrArray) split =
      test_naneye_decode (gst_raw_naneye_lvds_decoder_new (oversampling), bytes,
          dice);

  fail_unless (test_naneye_same_frames (frames, split), "the split matters");
  return frames;
}

static void
assert_exact (GBytes *bytes, gdouble oversampling, guint n_frames)
{
  g_autoptr (GPtrArray) frames = decode (bytes, oversampling);

  assert_equals_int (frames->len, n_frames);
  for (guint i = 0; i < n_frames; i++)
    fail_unless (test_naneye_is_exact (frames->pdata[i], picture));
}

static const TestSampling samplings[] = {
  { 1 },
  { 4 },
  { 4, .edge_jitter = 0.2 },
  { 4.37, .edge_jitter = 0.2, .drift = 0.05 },
  { 5.01, .edge_jitter = 0.2, .drift = 0.2 },
  { 750.0 / 126, .period_jitter = 0.2 },
  { 7.5, .period_jitter = 0.2, .drift = 0.05 },
  { 750.0 / 49, .edge_jitter = 0.2 },
};

/* Every other capture is inverted, and every third begins at the first row. */
GST_START_TEST (test_finds_ratio_under_jitter_and_drift)
{
  g_autoptr (GBytes) bytes = NULL;

  test_line_add_frame (line, TEST_LVDS, picture,
      __i__ % 3 ? TEST_PARTS_ALL : TEST_PART_END);
  for (guint i = 0; __i__ % 2 && i < line->len; i++)
    line->data[i] ^= 1;
  bytes = test_line_sample (line, &samplings[__i__], dice);
  assert_exact (bytes, 0, 1);
}
GST_END_TEST;

GST_START_TEST (test_high_ratio_and_short_capture)
{
  const TestSampling sampling = { 1000.5, .edge_jitter = 0.2 };
  g_autoptr (GPtrArray) frames = NULL;
  g_autoptr (GBytes) bytes = NULL;

  /* One row of 341 has fewer edges than the clock is usually found from. */
  test_line_add_text (line, "01", 8 * 12);
  test_line_add_text (line, "10 01", SIZE * 6);
  bytes = test_line_sample (line, &sampling, dice);
  frames = decode (bytes, 0);
  assert_equals_int (frames->len, 1);
  fail_unless (memcmp (((TestNaneyeFrame *) frames->pdata[0])->pixels,
                   picture + 100 * SIZE, SIZE * sizeof (guint16)) == 0);
}
GST_END_TEST;

GST_START_TEST (test_given_ratio_need_only_be_near)
{
  const TestSampling sampling = { 6, .edge_jitter = 0.2 };
  g_autoptr (GBytes) bytes = NULL;

  test_line_add_frame (line, TEST_LVDS, picture, TEST_PARTS_ALL);
  bytes = test_line_sample (line, &sampling, dice);
  assert_exact (bytes, 6 * 0.75, 1);
  assert_exact (bytes, 6 * 1.25, 1);
  assert_exact (bytes, 12, 0);
}
GST_END_TEST;

static void
append_sampled (GByteArray *capture, gdouble ratio, gdouble edge_jitter)
{
  const TestSampling sampling = { ratio, edge_jitter };
  g_autoptr (GBytes) bytes = test_line_sample (line, &sampling, dice);

  g_byte_array_append (capture, g_bytes_get_data (bytes, NULL),
      g_bytes_get_size (bytes));
  g_byte_array_set_size (line, 0);
}

/* The window may hold noise, or the host's clock, which looks like training at
 * another rate. A register write there may also change the sensor's rate. */
GST_START_TEST (test_junk_in_the_interface_window)
{
  static const struct {
    gdouble junk_ratio, next_ratio;
    gboolean is_clock;
  } cases[] = { { 1, 5, FALSE }, { 3.3, 5, FALSE }, { 2.5, 5, TRUE },
    { 1.7, 5, TRUE }, { 150, 10, TRUE }, { 7, 4, TRUE } };
  GByteArray *capture = g_byte_array_new ();
  g_autoptr (GBytes) bytes = NULL;

  for (guint n = 0; n < 2; n++) {
    guint n_junk = 648 * 24 * 5 / cases[__i__].junk_ratio;

    if (cases[__i__].is_clock)
      test_line_add_text (line, "10", n_junk / 2);
    else
      test_line_splice (line, 0, 0, n_junk, -1, dice);
    append_sampled (capture, cases[__i__].junk_ratio, 0);
    test_line_add_frame (line, TEST_LVDS, picture,
        TEST_PART_SYNC | TEST_PART_END);
    append_sampled (capture, n == 0 ? 5 : cases[__i__].next_ratio, 0.2);
  }
  bytes = g_byte_array_free_to_bytes (capture);
  assert_exact (bytes, 0, 2);
}
GST_END_TEST;

GST_START_TEST (test_frame_is_out_with_its_end)
{
  const TestSampling sampling = { 4.2, .edge_jitter = 0.2 };
  g_autoptr (GstRawWireDecoder) decoder = gst_raw_naneye_lvds_decoder_new (0);
  g_autoptr (GPtrArray) frames = test_naneye_collect (decoder);
  g_autoptr (GBytes) bytes = NULL;

  test_line_add_frame (line, TEST_LVDS, picture, TEST_PART_END);
  test_line_splice (line, 0, AT (300, 0), 0, 0, dice);
  bytes = test_line_sample (line, &sampling, dice);
  gst_raw_wire_decoder_feed (decoder, g_bytes_get_data (bytes, NULL),
      g_bytes_get_size (bytes));
  assert_equals_int (frames->len, 1);
  assert_equals_int (decoder->klass->probe (g_bytes_get_data (bytes, NULL),
                         g_bytes_get_size (bytes)),
      TRUE);
}
GST_END_TEST;

/* Each round is the end of a frame, with bytes cut out or overwritten, then a
 * whole frame. RAW_TEST_ROUNDS makes a long run of it. */
GST_START_TEST (test_next_frame_is_exact_after_any_damage)
{
  const gchar *rounds = g_getenv ("RAW_TEST_ROUNDS");
  g_autoptr (GByteArray) sound = g_byte_array_new ();

  test_line_add_frame (line, TEST_LVDS, picture, TEST_PARTS_ALL);
  append_sampled (sound, 4.6, 0.2);
  for (guint i = 0; i < (rounds ? strtoul (rounds, NULL, 10) : 12); i++) {
    GByteArray *capture = g_byte_array_new ();
    g_autoptr (GPtrArray) frames = NULL;
    g_autoptr (GBytes) bytes = NULL;
    guint tail = 60000, position = g_rand_int_range (dice, 0, tail);
    guint n_lost = g_rand_int_range (dice, 0, tail - position);
    guint n_added = g_rand_int_range (dice, 0, 2 << i % 16);
    guint8 fill = g_rand_int (dice);

    g_byte_array_append (capture, sound->data + sound->len - tail, tail);
    test_line_splice (capture, position, n_lost, n_added, 0, dice);
    for (guint k = 0; k < n_added; k++)
      capture->data[position + k] = i % 3 ? fill : g_rand_int (dice);
    g_byte_array_append (capture, sound->data, sound->len);
    bytes = g_byte_array_free_to_bytes (capture);
    frames = decode (bytes, 0);
    fail_unless (frames->len > 0 &&
            test_naneye_is_exact (frames->pdata[frames->len - 1], picture),
        "round %u", i);
  }
}
GST_END_TEST;

static Suite *
clockrecovery_suite (void)
{
  Suite *suite = suite_create ("clockrecovery");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 300);
  tcase_add_checked_fixture (tc, setup, teardown);
  tcase_add_loop_test (tc, test_finds_ratio_under_jitter_and_drift, 0,
      G_N_ELEMENTS (samplings));
  tcase_add_test (tc, test_high_ratio_and_short_capture);
  tcase_add_test (tc, test_given_ratio_need_only_be_near);
  tcase_add_loop_test (tc, test_junk_in_the_interface_window, 0, 6);
  tcase_add_test (tc, test_frame_is_out_with_its_end);
  tcase_add_test (tc, test_next_frame_is_exact_after_any_damage);
  return suite;
}

GST_CHECK_MAIN (clockrecovery)
