/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/image.h"

static void
assert_words (const gchar *format, const gchar *properties, const guint8 *bytes,
    gsize size, const guint16 expected[4])
{
  g_autoptr (TestImage) picture = test_image_new (format, 4, 1);
  g_autoptr (GstHarness) filter =
      test_filter_new (picture, "rawunpack %s", properties);
  g_autoptr (GstSample) out =
      test_filter_push (filter, gst_buffer_new_memdup (bytes, size));

  gst_check_buffer_data (gst_sample_get_buffer (out), expected, 8);
}

GST_START_TEST (test_literal_bytes)
{
  static const guint8 bytes[] = { 0x12, 0x34, 0x56, 0x78, 0xE4, 0xBC };

  assert_words ("bggr10m", "", bytes, 5,
      (guint16[]){ 0x048, 0x0D1, 0x15A, 0x1E3 });
  assert_words ("bggr12m", "", bytes, 6,
      (guint16[]){ 0x126, 0x345, 0x78C, 0xE4B });
  assert_words ("bggr10p", "", bytes, 5,
      (guint16[]){ 0x012, 0x18D, 0x385, 0x391 });
  assert_words ("bggr12p", "", bytes, 6,
      (guint16[]){ 0x412, 0x563, 0x478, 0xBCE });
  assert_words ("GRAY12m", "", bytes, 6,
      (guint16[]){ 0x1260, 0x3450, 0x78C0, 0xE4B0 });
  assert_words ("GRAY12m", "align=lsb", bytes, 6,
      (guint16[]){ 0x126, 0x345, 0x78C, 0xE4B });
}
GST_END_TEST

GST_START_TEST (test_any_width_and_stride)
{
  static const gchar *const formats[] = { "GRAY10m", "GRAY12m", "GRAY10p",
    "GRAY12p", "grbg10m", "rggb12m", "gbrg10p", "bggr12p", "rgbir12m" };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = 0; i < 180; i++) {
    g_autoptr (TestImage) picture =
        test_image_new (formats[i % G_N_ELEMENTS (formats)], 1 + i / 2, 3);
    g_autoptr (GstHarness) filter = test_filter_new (picture, "rawunpack");
    g_autoptr (GstSample) out = NULL;

    picture->info.stride += g_rand_int_range (rand, 0, 4);
    for (guint k = 0; k < picture->info.width * 3; k++)
      picture->counts[k] = g_rand_int_range (rand, 0, 1 << picture->info.depth);
    out = test_filter_run (filter, picture);
    test_sample_assert_image (out, picture);
  }
}
GST_END_TEST

GST_START_TEST (test_stride_property)
{
  static const guint8 rows[] = { 1, 2, 0x43, 0xEE, 0xEE, 5, 6, 0x87 };
  g_autoptr (TestImage) picture = test_image_new ("bggr12m", 2, 2);
  g_autoptr (GstHarness) filter =
      test_filter_new (picture, "rawunpack stride=5");
  g_autoptr (GstSample) out =
      test_filter_push (filter, gst_buffer_new_memdup (rows, sizeof (rows)));

  memcpy (picture->counts, (guint16[]){ 0x13, 0x24, 0x57, 0x68 }, 8);
  test_sample_assert_image (out, picture);
}
GST_END_TEST

GST_START_TEST (test_alignment_of_unpacked_input)
{
  g_autoptr (TestImage) picture = test_image_new ("GRAY10", 2, 1);
  g_autoptr (GstHarness) lsb = test_filter_new (picture, "rawunpack align=lsb");
  g_autoptr (GstHarness) msb = test_filter_new (picture, "rawunpack");
  g_autoptr (GstSample) counts = NULL, words = NULL;
  GstBuffer *in = test_image_to_buffer (picture);

  /* With junk below the counts. */
  gst_buffer_fill (in, 0, (guint16[]){ 0xFFFF, 0x0155 }, 4);
  counts = test_filter_push (lsb, in);
  gst_check_buffer_data (gst_sample_get_buffer (counts), (guint16[]){ 1023, 5 },
      4);
  fail_unless_equals_int (test_sample_get_sensor (counts).shift, 0);

  words =
      test_filter_push (msb, gst_buffer_ref (gst_sample_get_buffer (counts)));
  gst_check_buffer_data (gst_sample_get_buffer (words),
      (guint16[]){ 0xFFC0, 0x0140 }, 4);
  fail_unless_equals_int (test_sample_get_sensor (words).shift, 6);
}
GST_END_TEST

GST_START_TEST (test_unpacked_input_keeps_its_counts)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);

  for (guint i = 0; i < 60; i++) {
    g_autoptr (TestImage) picture = test_image_new_random (rand);
    g_autoptr (GstHarness) filter =
        test_filter_new (picture, "rawunpack align=%s", i % 2 ? "lsb" : "msb");
    g_autoptr (GstSample) out = test_filter_run (filter, picture);

    test_sample_assert_image (out, picture);
  }
}
GST_END_TEST

GST_START_TEST (test_offers_packed_input_first)
{
  g_autoptr (GstHarness) filter = gst_harness_new ("rawunpack");
  g_autoptr (GstCaps) offered = NULL;
  g_autoptr (GstCaps) expected =
      gst_caps_from_string ("video/"
                            "x-bayer,format={grbg10m,grbg10p,grbg10le},width=8,"
                            "height=6,framerate=5/1");

  gst_harness_set_sink_caps_str (filter,
      "video/x-bayer,format=grbg10le,width=8,height=6,framerate=5/1");
  offered = gst_pad_peer_query_caps (filter->srcpad, NULL);
  fail_unless (gst_caps_is_subset (offered, expected));
  fail_unless_equals_int (gst_caps_get_size (offered), 3);
  fail_unless_equals_string (
      gst_structure_get_string (gst_caps_get_structure (offered, 0), "format"),
      "grbg10m");
}
GST_END_TEST

static Suite *
rawunpack_suite (void)
{
  Suite *suite = suite_create ("rawunpack");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_literal_bytes);
  tcase_add_test (tcase, test_any_width_and_stride);
  tcase_add_test (tcase, test_stride_property);
  tcase_add_test (tcase, test_alignment_of_unpacked_input);
  tcase_add_test (tcase, test_unpacked_input_keeps_its_counts);
  tcase_add_test (tcase, test_offers_packed_input_first);
  return suite;
}

GST_CHECK_MAIN (rawunpack);
