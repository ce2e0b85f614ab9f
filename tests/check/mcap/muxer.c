/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The muxer's properties, pads and errors. */

#include "recording.h"

#include <gst/app/gstappsrc.h>

#define CAMERA "videotestsrc num-buffers=3 ! " TEST_GRAY

static gboolean
contains (const GByteArray *file, const gchar *text)
{
  return memmem (file->data, file->len, text, strlen (text)) != NULL;
}

GST_START_TEST (test_topics)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      CAMERA " ! m.sink_2 " CAMERA " ! m.sink_1 " CAMERA " ! m.sink_0 "
             "mcapmux name=m sink_0::topic=/left/raw sink_1::topic=/left/raw "
             "sink_0::frame-id=left_optical");
  g_autoptr (GByteArray) file = test_recorder_run (run);

  fail_unless (contains (file, "/left/raw/frame_info"));
  fail_unless (contains (file, "/camera2/image_raw"));
  fail_unless (contains (file, "left_optical"));
  fail_unless (
      test_pipeline_has_warning (run, "sink_1 is recorded as /left/raw_2"));
}
GST_END_TEST;

GST_START_TEST (test_changes_while_playing)
{
  g_autoptr (GPtrArray) frames = test_frames_new_gray (0, 12);
  g_autoptr (TestPipeline) run =
      test_recorder_new ("", (GPtrArray *[]){ frames, NULL });
  GstChildProxy *mux = GST_CHILD_PROXY (test_pipeline_get (run, "mux"));
  g_autoptr (TestPipeline) player = NULL;
  g_autoptr (GByteArray) file = NULL;

  for (guint i = 0; i < 3; i++)
    g_ptr_array_add (run->samples, test_pipeline_pull (run));
  gst_util_set_object_arg (G_OBJECT (mux), "compression", "zstd");
  gst_child_proxy_set (mux, "sink_0::topic", "no topic", "sink_0::frame-id",
      "\xff", "index", FALSE, NULL);
  file = test_recorder_run (run);
  fail_unless (test_pipeline_has_warning (run, "topic of sink_0 stays"));
  fail_unless (test_pipeline_has_warning (run, "frame-id of sink_0 stays"));
  fail_unless (contains (file, "zstd"));
  player = test_play (file, TEST_FROM_FILE, 0);
  test_assert_same_frames (player->samples, frames);
}
GST_END_TEST;

GST_START_TEST (test_field_without_text_is_reported)
{
  g_autoptr (GPtrArray) frames = test_frames_new_gray (0, 2);
  g_autoptr (TestPipeline) run = NULL;

  for (guint i = 0; i < frames->len; i++)
    gst_structure_set (gst_custom_meta_get_structure (
                           gst_buffer_get_custom_meta (gst_sample_get_buffer (
                                                           frames->pdata[i]),
                               GST_RAW_SENSOR_META_NAME)),
        "handle", G_TYPE_POINTER, frames, NULL);
  run = test_recorder_new ("", (GPtrArray *[]){ frames, NULL });
  test_pipeline_run_ok (run);
  fail_unless (test_pipeline_has_warning (run, "\"handle\""));
  fail_unless_equals_int (test_pipeline_count_warnings (run), 1);
}
GST_END_TEST;

GST_START_TEST (test_bad_input)
{
  g_autoptr (GPtrArray) frames = test_frames_new ();

  test_frames_add (frames, TEST_GRAY, TEST_GRAY_SIZE - 1, 0);
  test_pipeline_assert_error (test_recorder_new ("",
                                  (GPtrArray *[]){ frames, NULL }),
      "127 bytes, with a stride of 16, does not hold a 16x8 frame");
  test_pipeline_assert_error (
      test_pipeline_new ("fakesrc format=time sizetype=fixed ! mcapmux"),
      "caps");
}
GST_END_TEST;

/* The second camera is silent until the first has been recorded. */
GST_START_TEST (test_stalled_live_camera)
{
  g_autoptr (GPtrArray) late = test_frames_new_gray (0, 1);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "videotestsrc is-live=true num-buffers=3 ! " TEST_GRAY " ! m.sink_0 "
      "appsrc name=late is-live=true format=time ! m.sink_1 mcapmux name=m");
  GstAppSrc *source = GST_APP_SRC (test_pipeline_get (run, "late"));
  g_autoptr (TestPipeline) running = NULL, stalled = NULL;
  g_autoptr (GByteArray) file = NULL;

  for (guint i = 0; i < 1 + 3; i++)
    g_ptr_array_add (run->samples, test_pipeline_pull (run));
  gst_app_src_push_sample (source, late->pdata[0]);
  gst_app_src_end_of_stream (source);
  file = test_recorder_run (run);
  fail_unless_equals_int (test_pipeline_count_warnings (run), 0);
  running = test_play (file, TEST_FROM_FILE, 0);
  fail_unless_equals_int (running->samples->len, 3);
  stalled = test_play (file, TEST_FROM_FILE, 1);
  test_assert_same_frames (stalled->samples, late);
}
GST_END_TEST;

GST_START_TEST (test_camera_added_while_playing)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "videotestsrc num-buffers=30 ! " TEST_GRAY " ! mcapmux name=m");
  GstElement *camera = gst_parse_bin_from_description (
      "videotestsrc num-buffers=3 ! capsfilter caps=" TEST_GRAY, TRUE, NULL);
  g_autoptr (GByteArray) file = NULL;

  for (guint i = 0; i < 3; i++)
    g_ptr_array_add (run->samples, test_pipeline_pull (run));
  gst_bin_add (GST_BIN (run->pipeline), camera);
  fail_unless (gst_element_link (camera, test_pipeline_get (run, "m")));
  gst_element_sync_state_with_parent (camera);
  file = test_recorder_run (run);
  for (guint i = 0; i < 2; i++) {
    g_autoptr (TestPipeline) player = test_play (file, TEST_FROM_FILE, i);

    fail_unless_equals_int (player->samples->len, i == 0 ? 30 : 3);
  }
}
GST_END_TEST;

GST_START_TEST (test_second_run_is_a_new_file)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (CAMERA " ! mcapmux");
  g_autoptr (TestPipeline) player = NULL;
  g_autoptr (GByteArray) file = NULL;

  gst_sample_unref (test_pipeline_pull (run));
  test_pipeline_stop (run, GST_STATE_READY);
  file = test_recorder_run (run);
  player = test_play (file, TEST_FROM_FILE, 0);
  fail_unless_equals_int (player->samples->len, 3);
  fail_unless_equals_int (test_pipeline_count_warnings (player), 0);
}
GST_END_TEST;

/* This is the list from which encodebin chooses. */
GST_START_TEST (test_muxer_is_never_autoplugged)
{
  g_autoptr (GstElementFactory) ours = gst_element_factory_find ("mcapmux");
  GList *muxers =
      gst_element_factory_list_get_elements (GST_ELEMENT_FACTORY_TYPE_MUXER,
          GST_RANK_MARGINAL);

  fail_unless (ours);
  fail_if (g_list_find (muxers, ours));
  gst_plugin_feature_list_free (muxers);
}
GST_END_TEST;

static Suite *
muxer_suite (void)
{
  Suite *suite = suite_create ("mcap-muxer");
  TCase *tc = tcase_create ("general");

  gst_raw_meta_register ();
  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_topics);
  tcase_add_test (tc, test_changes_while_playing);
  tcase_add_test (tc, test_field_without_text_is_reported);
  tcase_add_test (tc, test_bad_input);
  tcase_add_test (tc, test_stalled_live_camera);
  tcase_add_test (tc, test_camera_added_while_playing);
  tcase_add_test (tc, test_second_run_is_a_new_file);
  tcase_add_test (tc, test_muxer_is_never_autoplugged);
  return suite;
}

GST_CHECK_MAIN (muxer);
