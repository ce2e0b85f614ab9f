/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames and files as other programs give them. */

#include "support/image.h"

#include <gst/video/video.h>
#include <sys/stat.h>

static void
assert_one_warning (GstHarness *filter, const TestImage *image,
    const gchar *text)
{
  GstBus *bus;

  test_filter_watch (filter);
  bus = GST_ELEMENT_BUS (filter->element);
  gst_sample_unref (test_filter_run (filter, image));
  test_filter_assert_message (filter, GST_MESSAGE_WARNING, text);
  gst_bus_set_flushing (bus, FALSE);
  for (guint i = 0; i < 70; i++)
    gst_sample_unref (test_filter_run (filter, image));
  fail_if (gst_bus_have_pending (bus));
  gst_bus_set_flushing (bus, TRUE);
}

GST_START_TEST (test_bits_above_the_depth)
{
  static const gchar *const filters[] = { "rawunpack", "rawblc level=0",
    "rawdpc", "rawhistogram", "rawflatfield", "rawdevelop", "rawisp" };

  for (guint i = 0; i < G_N_ELEMENTS (filters); i++) {
    g_autoptr (TestImage) image =
        test_image_new (i % 2 ? "rggb12le" : "bggr10le", 18, 6);
    g_autoptr (GstHarness) filter = test_filter_new (image, "%s", filters[i]);

    test_image_fill (image, 0xC000);
    assert_one_warning (filter, image, i % 2 ? "shift=4" : "shift=6");
  }
}
GST_END_TEST

GST_START_TEST (test_level_for_another_depth)
{
  g_autoptr (TestImage) image = test_image_new ("GRAY8", 16, 16);
  g_autoptr (GstHarness) filter = test_filter_new (image, "rawblc level=100");
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src device=emulator num-buffers=2 bit-depth=8 "
                         "! rawisp blc::level=100");

  test_image_fill (image, 40);
  assert_one_warning (filter, image,
      "far above most pixels. The frames have 8 bits");
  test_pipeline_run_ok (run);
  fail_unless (test_pipeline_has_warning (run, "set the source's bit-depth"));
  fail_unless_equals_int (test_pipeline_count_warnings (run), 1);
}
GST_END_TEST

GST_START_TEST (test_plain_counts_in_16_bit_formats)
{
  for (guint depth = 10; depth <= 14; depth += 2) {
    g_autoptr (TestImage) image =
        test_image_new (depth == 12 ? "GRAY16_LE" : "rggb16le", 40, 30);
    g_autoptr (GstHarness) filter = test_filter_new (image, "rawdpc");
    g_autoptr (GstSample) out = NULL;
    guint grey = (1 << depth) / 8 + 1;

    test_image_fill (image, grey);
    TEST_COUNT (image, 20, 20) = (1 << depth) - 1;
    TEST_COUNT (image, 30, 11) = 0;
    out = test_filter_run (filter, image);
    test_image_fill (image, grey);
    test_sample_assert_image (out, image);
  }
}
GST_END_TEST

GST_START_TEST (test_embedded_data_among_the_black_rows)
{
  static const gchar *const formats[] = { "rggb12le", "GRAY12", "rgbir12le" };

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autoptr (TestImage) image = test_image_new (formats[i], 64, 24);
    g_autoptr (GstHarness) filter =
        test_filter_new (image, "rawblc black-rows=%u", i < 2 ? 9 : 13);
    g_autoptr (GstSample) out = NULL;
    g_autofree guint16 *counts = NULL;
    GstRawInfo info;

    test_image_fill (image, 256);
    for (guint x = 0; x < 64; x++)
      TEST_COUNT (image, x, 0) = 4095 - 37 * x;
    TEST_COUNT (image, 60, 20) = 1256;
    out = test_filter_run (filter, image);
    counts = test_sample_get_counts (out, &info);
    fail_unless_equals_int (counts[20 * 64 + 60], 1000);
  }
}
GST_END_TEST

GST_START_TEST (test_raw14)
{
  /* From the bit layout of V4L2_PIX_FMT_SRGGB14P, and a group cut short. */
  static const guint8 row[] = { 0x80, 0x01, 0xFF, 0x00, 0x81, 0x30, 0xFC, 0x12,
    0, 0, 0, 0x3F, 0, 0 };
  guint16 counts[] = { 0x2001, 0x0042, 0x3FC3, 0x003F, 0x04BF };
  g_autoptr (TestImage) image = test_image_new ("rggb14m", 5, 1);
  g_autoptr (GstHarness) filter = test_filter_new (image, "rawunpack");
  g_autoptr (GstSample) out =
      test_filter_push (filter, gst_buffer_new_memdup (row, sizeof (row)));

  test_sample_assert_image (out, &(TestImage){ image->info, counts });
}
GST_END_TEST

GST_START_TEST (test_names_of_tiscamera)
{
  g_autoptr (TestImage) image = test_image_new ("rggb12le", 8, 8);
  g_autoptr (GstHarness) filter =
      test_filter_new (image, "rawunpack ! rawisp stages=blc blc::level=5");
  g_autoptr (GstSample) out = NULL;

  gst_harness_set_src_caps_str (filter,
      "video/x-bayer,format=rggb12,width=8,height=8,framerate=30/1");
  test_image_fill (image, 4005);
  out = test_filter_run (filter, image);
  test_image_fill (image, 4000);
  test_sample_assert_image (out, image);
}
GST_END_TEST

GST_START_TEST (test_rows_without_their_padding)
{
  g_autoptr (TestImage) image = test_image_new ("rggb", 70, 4);
  g_autoptr (GstHarness) refusing = test_filter_new (image, "rawisp");
  g_autoptr (GstHarness) cured =
      test_filter_new (image, "rawunpack stride=70 ! rawdpc");
  g_autoptr (GstSample) out = NULL;
  guint8 bytes[70 * 4];

  for (guint i = 0; i < sizeof (bytes); i++)
    bytes[i] = image->counts[i] = 100 + i / 70;
  test_filter_watch (refusing);
  gst_harness_push (refusing, gst_buffer_new_memdup (bytes, sizeof (bytes)));
  test_filter_assert_message (refusing, GST_MESSAGE_ERROR,
      "rawunpack stride=70");

  gst_harness_add_propose_allocation_meta (cured, GST_VIDEO_META_API_TYPE,
      NULL);
  gst_harness_push_upstream_event (cured, gst_event_new_reconfigure ());
  out = test_filter_push (cured, gst_buffer_new_memdup (bytes, sizeof (bytes)));
  test_sample_assert_image (out, image);
}
GST_END_TEST

GST_START_TEST (test_pipes_without_a_peer)
{
  static const gchar *const ends[] = { "rawdpc defect-map",
    "rawflatfield dark" };
  g_autofree gchar *path = test_file_new ("pipe", NULL, 0);

  fail_if (mkfifo (path, 0600));
  for (guint i = 0; i < G_N_ELEMENTS (ends); i++)
    test_pipeline_assert_error (test_pipeline_new ("videotestsrc ! %s=%s",
                                    ends[i], path),
        "pipe");
}
GST_END_TEST

GST_START_TEST (test_files_keep_their_mode)
{
  g_autofree gchar *dark = test_file_new ("dark", "old", -1);
  g_autofree gchar *map = test_file_new ("map", "old", -1);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("videotestsrc pattern=black ! rawcalibrate name=out "
                         "num-frames=1 location=%s defect-map=%s",
          dark, map);
  struct stat status;

  fail_if (chmod (dark, 0600) || chmod (map, 0666));
  test_pipeline_run_ok (run);
  fail_if (stat (dark, &status) || status.st_size == 3);
  fail_unless_equals_int (status.st_mode & 0777, 0600);
  fail_if (stat (map, &status) || status.st_size == 3);
  fail_unless_equals_int (status.st_mode & 0777, 0666);
}
GST_END_TEST

static Suite *
foreign_input_suite (void)
{
  Suite *suite = suite_create ("foreign_input");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_bits_above_the_depth);
  tcase_add_test (tcase, test_level_for_another_depth);
  tcase_add_test (tcase, test_plain_counts_in_16_bit_formats);
  tcase_add_test (tcase, test_embedded_data_among_the_black_rows);
  tcase_add_test (tcase, test_raw14);
  tcase_add_test (tcase, test_names_of_tiscamera);
  tcase_add_test (tcase, test_rows_without_their_padding);
  tcase_add_test (tcase, test_pipes_without_a_peer);
  tcase_add_test (tcase, test_files_keep_their_mode);
  return suite;
}

GST_CHECK_MAIN (foreign_input);
