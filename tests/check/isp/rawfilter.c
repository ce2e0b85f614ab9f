/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the filters have from their base class. */

#include "support/image.h"

#include <gst/controller/gstdirectcontrolbinding.h>
#include <gst/controller/gstinterpolationcontrolsource.h>
#include <gst/video/video.h>

#define CHAIN "rawunpack ! rawblc level=10 ! rawdpc ! rawhistogram"

static gconstpointer
pixels_of (GstBuffer *buffer)
{
  GstMapInfo map;

  fail_unless (gst_buffer_map (buffer, &map, GST_MAP_READ));
  gst_buffer_unmap (buffer, &map);
  return map.data;
}

GST_START_TEST (test_writable_input_is_not_copied)
{
  g_autoptr (TestImage) picture = test_image_new ("GRAY12", 40, 6);
  g_autoptr (GstHarness) filter =
      test_filter_new (picture, CHAIN " ! rawunpack align=lsb");
  GstBuffer *in = test_image_to_buffer (picture);
  gconstpointer pixels = pixels_of (in);
  g_autoptr (GstSample) out = test_filter_push (filter, in);

  fail_unless (pixels_of (gst_sample_get_buffer (out)) == pixels);
}
GST_END_TEST

GST_START_TEST (test_shared_input_is_left_alone)
{
  static const gchar *const filters[] = { "rawblc level=10", "rawdpc",
    "rawunpack align=lsb", CHAIN };
  g_autoptr (TestImage) picture = test_image_new ("GRAY12", 40, 6);
  g_autoptr (GstBuffer) original = NULL;

  test_image_fill (picture, 500);
  TEST_COUNT (picture, 7, 3) = 4000;
  original = test_image_to_buffer (picture);
  for (guint i = 0; i < 2 * G_N_ELEMENTS (filters); i++) {
    g_autoptr (GstHarness) filter =
        test_filter_new (picture, "%s", filters[i / 2]);
    g_autoptr (GstBuffer) in = test_image_to_buffer (picture);
    /* The buffer is shared, or only its memory. */
    g_autoptr (GstSample) out = test_filter_push (filter,
        i % 2 ? gst_buffer_copy (in) : gst_buffer_ref (in));
    g_autoptr (GstSample) in_place = test_filter_run (filter, picture);

    gst_check_buffer_data (in, pixels_of (original), 40 * 6 * 2);
    gst_check_buffer_data (gst_sample_get_buffer (out),
        pixels_of (gst_sample_get_buffer (in_place)), 40 * 6 * 2);
  }
}
GST_END_TEST

GST_START_TEST (test_neutral_filters_and_histogram_share_the_pixels)
{
  g_autoptr (TestImage) picture = test_image_new ("GRAY12", 40, 6);
  g_autoptr (GstHarness) filter = test_filter_new (picture,
      "rawunpack ! rawblc level=0 ! rawdpc limit-low=0 limit-high=0 "
      "limit-high-mode=1 ! rawhistogram");
  g_autoptr (GstBuffer) in = test_image_to_buffer (picture);
  g_autoptr (GstSample) out = test_filter_push (filter, gst_buffer_ref (in));
  GstRawHistogram histogram;

  fail_unless (pixels_of (gst_sample_get_buffer (out)) == pixels_of (in));
  fail_unless (
      gst_raw_histogram_meta_get (gst_sample_get_buffer (out), &histogram));
  fail_if (gst_raw_histogram_meta_get (in, &histogram));
}
GST_END_TEST

GST_START_TEST (test_padding_goes_only_where_it_is_understood)
{
  g_autoptr (TestImage) picture = test_image_new ("bggr10le", 6, 4);

  picture->info.stride = 64;
  test_image_fill (picture, 77);
  for (guint understood = 0; understood < 2; understood++) {
    g_autoptr (GstHarness) filter = gst_harness_new ("rawhistogram");
    g_autoptr (GstSample) out = NULL;
    GstBuffer *buffer;

    if (understood)
      gst_harness_add_propose_allocation_meta (filter, GST_VIDEO_META_API_TYPE,
          NULL);
    gst_harness_set_src_caps (filter, gst_raw_info_to_caps (&picture->info));
    out = test_filter_run (filter, picture);
    buffer = gst_sample_get_buffer (out);
    fail_unless_equals_int (gst_buffer_get_size (buffer),
        4 * (understood ? 64 : 16));
    fail_unless_equals_int (gst_buffer_get_video_meta (buffer) != NULL,
        understood);
    test_sample_assert_image (out, picture);
  }
}
GST_END_TEST

/* A mark on the memory tells a recycled frame from a new one. */
static gboolean
was_seen (GstBuffer *buffer)
{
  GstMiniObject *memory = GST_MINI_OBJECT (gst_buffer_peek_memory (buffer, 0));
  GQuark mark = g_quark_from_static_string ("seen");
  gboolean seen = gst_mini_object_get_qdata (memory, mark) != NULL;

  gst_mini_object_set_qdata (memory, mark, memory, NULL);
  return seen;
}

GST_START_TEST (test_streaming_allocates_no_frames)
{
  g_autoptr (TestImage) picture = test_image_new ("GRAY12m", 40, 6);
  g_autoptr (GstHarness) chain = test_filter_new (picture, CHAIN);
  g_autoptr (TestImage) unpacked = test_image_new ("GRAY12", 40, 6);
  g_autoptr (GstHarness) branch = test_filter_new (unpacked, "rawhistogram");

  for (guint i = 0; i < 5; i++) {
    g_autoptr (GstSample) out = test_filter_run (chain, picture);
    /* As after a tee, and released last. */
    g_autoptr (GstSample) shared =
        test_filter_push (branch, gst_buffer_ref (gst_sample_get_buffer (out)));
    GstRawHistogram histogram;

    fail_unless (
        gst_raw_histogram_meta_get (gst_sample_get_buffer (out), &histogram));
    fail_unless_equals_int (was_seen (gst_sample_get_buffer (out)), i > 0);
    fail_unless_equals_int (was_seen (histogram.bins), i > 0);
    g_clear_pointer (&out, gst_sample_unref);
    g_clear_pointer (&shared, gst_sample_unref);
  }
}
GST_END_TEST

GST_START_TEST (test_metas_and_flags_survive)
{
  g_autoptr (TestImage) picture = test_image_new ("GRAY10m", 16, 8);
  g_autoptr (GstHarness) filter = test_filter_new (picture,
      CHAIN " ! videoconvert ! videoscale ! "
            "video/x-raw,format=RGB,width=8,height=4 ! identity");
  GstRawSensorValues values = { 0 };
  g_autoptr (GstSample) out = NULL;
  GstRawHistogram histogram;
  GstBuffer *buffer;

  test_image_fill (picture, 110);
  buffer = test_image_to_buffer (picture);
  GST_RAW_SENSOR_SET (&values, EXPOSURE_TIME, exposure_time, 1234.5);
  gst_raw_sensor_meta_set (buffer, &values);
  gst_buffer_add_video_region_of_interest_meta (buffer, "face", 2, 2, 4, 4);
  GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  GST_BUFFER_PTS (buffer) = 42;

  out = test_filter_push (filter, buffer);
  buffer = gst_sample_get_buffer (out);
  values = test_sample_get_sensor (out);
  fail_unless_equals_float (values.exposure_time, 1234.5);
  fail_unless_equals_int (values.bit_depth, 10);
  fail_if (GST_RAW_SENSOR_HAS (&values, ANALOGUE_GAIN));
  fail_unless (gst_raw_histogram_meta_get (buffer, &histogram));
  fail_unless_equals_float (histogram.mean, 100);
  fail_unless (gst_buffer_get_video_region_of_interest_meta (buffer));
  fail_unless (GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED));
  fail_unless_equals_uint64 (GST_BUFFER_PTS (buffer), 42);
}
GST_END_TEST

GST_START_TEST (test_caps_change_while_playing)
{
  static const gchar *const formats[] = { "GRAY10m", "rgbir12p", "GRAY8",
    "bggr12le", "GRAY12m" };
  g_autoptr (TestImage) first = test_image_new ("GRAY8", 1, 1);
  g_autoptr (GstHarness) filter = test_filter_new (first, CHAIN);

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autoptr (TestImage) picture =
        test_image_new (formats[i], 20 + i * 70 % 200, 12 + i);
    g_autoptr (GstSample) out = NULL;

    gst_harness_set_src_caps (filter, gst_raw_info_to_caps (&picture->info));
    test_image_fill (picture, 110);
    TEST_COUNT (picture, 5, 5) = 255 << (picture->info.depth - 8);
    out = test_filter_run (filter, picture);
    test_image_fill (picture, 100);
    test_sample_assert_image (out, picture);
  }
}
GST_END_TEST

GST_START_TEST (test_controlled_property)
{
  g_autoptr (TestImage) picture = test_image_new ("GRAY8", 4, 1);
  g_autoptr (GstHarness) filter = test_filter_new (picture, "rawblc");
  g_autoptr (GstControlSource) source = gst_interpolation_control_source_new ();

  gst_object_add_control_binding (GST_OBJECT (filter->element),
      gst_direct_control_binding_new_absolute (GST_OBJECT (filter->element),
          "level", source));
  for (guint i = 0; i < 3; i++) {
    g_autoptr (GstSample) out = NULL;
    GstBuffer *in;

    gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (source),
        i * GST_SECOND, 10 * i);
    test_image_fill (picture, 100);
    in = test_image_to_buffer (picture);
    GST_BUFFER_PTS (in) = i * GST_SECOND;
    out = test_filter_push (filter, in);
    test_image_fill (picture, 100 - 10 * i);
    test_sample_assert_image (out, picture);
  }
}
GST_END_TEST

GST_START_TEST (test_bad_input)
{
  static const gchar *const cases[][2] = {
    { "rawblc", "has no caps" },
    { "rawhistogramoverlay", "has no caps" },
    { "video/x-raw,format=GRAY8,width=64,height=64,framerate=1/1 ! rawdpc",
        "too small for a 64x64" },
    { "video/x-raw,format=GRAY8,width=32768,height=32768,framerate=1/1 ! "
      "rawdpc",
        "not possible" },
    { "video/x-rgbir,format=rgbir,width=4,height=4,framerate=1/1 ! "
      "rawhistogram",
        "needs a pattern" },
    { "video/x-mipi-raw,format=GRAY10m,width=8,height=2,framerate=1/1 ! "
      "rawunpack stride=9",
        "stride of 9" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    test_pipeline_assert_error (
        test_pipeline_new ("fakesrc num-buffers=1 sizetype=fixed sizemax=100 "
                           "filltype=zero ! %s",
            cases[i][0]),
        cases[i][1]);
}
GST_END_TEST

GST_START_TEST (test_refusal_names_the_missing_element)
{
  g_autoptr (TestImage) picture = test_image_new ("bggr10m", 4, 2);
  g_autoptr (GstHarness) filter = gst_harness_new ("rawunpack");
  g_autoptr (GstCaps) caps = gst_raw_info_to_caps (&picture->info);

  test_filter_watch (filter);
  gst_harness_set_sink_caps_str (filter, "video/x-raw");
  gst_pad_push_event (filter->srcpad, gst_event_new_caps (caps));
  test_filter_assert_message (filter, GST_MESSAGE_ERROR, "Add rawdevelop");
}
GST_END_TEST

GST_START_TEST (test_refusal_names_only_what_is_wrong)
{
  static const gchar *const cases[][3] = {
    { "bggr10m", "rawblc", ". Add rawunpack to unpack it." },
    { "bggr10m", "videoconvert",
        ". Add rawunpack to unpack it, and rawdevelop" },
    { "bggr10m", "rawunpack ! rawdpc ! videoconvert",
        ". Add rawdevelop after" },
    { "bggr10m", "rawunpack ! video/x-bayer,format=rggb10le",
        "another colour filter" },
    { "bggr10m", "rawunpack ! video/x-bayer,format=bggr12le",
        "another bit depth" },
    { "bggr10m", "rawunpack ! video/x-bayer,format=bggr",
        "in place of bayer2rgb" },
    { "bggr10m", "rawunpack ! rawdevelop ! video/x-raw,width=64",
        "another size" },
    { "bggr10m", "video/x-bayer,framerate=7/1", "another frame rate" },
    { "GRAY8", "video/x-bayer", "color-filter or format" },
    { "GRAY12m", "rawunpack ! video/x-raw,format=GRAY8",
        "videoconvert after it" },
    { "rgbir", "capsfilter caps=\"video/x-raw;video/x-bayer\"",
        "another colour filter" },
    { "GRAY12", "video/x-raw,format=GRAY8", "add videoconvert" },
    { "rgbir", "video/x-rgbir,pattern=BGRGGIGIRGBGGIGI",
        "another RGB-IR tile" },
  };
  g_autofree gchar *path = test_file_new ("frame", "abcdefghijkl", -1);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    test_pipeline_assert_error (
        test_pipeline_new ("filesrc location=\"%s\" ! rawsensorparse format=%s "
                           "width=4 height=2 ! identity ! %s",
            path, cases[i][0], cases[i][1]),
        cases[i][2]);
}
GST_END_TEST

GST_START_TEST (test_warns_once_of_rows_longer_than_the_caps_say)
{
  static const gchar *const filters[] = { "rawunpack stride=24", "rawunpack" };

  for (guint i = 0; i < G_N_ELEMENTS (filters); i++) {
    g_autoptr (TestPipeline) run = test_pipeline_new (
        "fakesrc num-buffers=3 sizetype=fixed sizemax=96 filltype=zero ! "
        "video/x-mipi-raw,format=GRAY10m,width=16,height=4,framerate=1/1 ! %s",
        filters[i]);

    test_pipeline_run_ok (run);
    assert_equals_int (run->messages->len, i);
    assert_equals_int (test_pipeline_has_warning (run, "larger than a 16x4"),
        i);
  }
}
GST_END_TEST

static Suite *
rawfilter_suite (void)
{
  Suite *suite = suite_create ("rawfilter");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_writable_input_is_not_copied);
  tcase_add_test (tcase, test_shared_input_is_left_alone);
  tcase_add_test (tcase, test_neutral_filters_and_histogram_share_the_pixels);
  tcase_add_test (tcase, test_padding_goes_only_where_it_is_understood);
  tcase_add_test (tcase, test_streaming_allocates_no_frames);
  tcase_add_test (tcase, test_metas_and_flags_survive);
  tcase_add_test (tcase, test_caps_change_while_playing);
  tcase_add_test (tcase, test_controlled_property);
  tcase_add_test (tcase, test_bad_input);
  tcase_add_test (tcase, test_refusal_names_the_missing_element);
  tcase_add_test (tcase, test_refusal_names_only_what_is_wrong);
  tcase_add_test (tcase, test_warns_once_of_rows_longer_than_the_caps_say);
  return suite;
}

GST_CHECK_MAIN (rawfilter);
