/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "recording.h"

#define N_FRAMES 50
#define EXACT (GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE)
#define KEY_UNIT (GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_KEY_UNIT)

static TestPipeline *
preroll (GPtrArray **cameras, const gchar *properties, guint n_cut,
    const gchar *rest)
{
  g_autoptr (GByteArray) file = test_record (properties, cameras);
  TestPipeline *run =
      test_player_new (g_byte_array_set_size (file, file->len - n_cut),
          TEST_FROM_FILE, rest);

  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  fail_unless_equals_int (gst_element_get_state (run->pipeline, NULL, NULL,
                              GST_CLOCK_TIME_NONE),
      GST_STATE_CHANGE_SUCCESS);
  return run;
}

static void
seek (TestPipeline *run, GstSeekFlags flags, gint64 start, gint64 stop)
{
  fail_unless (gst_element_seek (run->pipeline, 1, GST_FORMAT_TIME, flags,
      GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET, stop));
  gst_element_get_state (run->pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
}

static void
assert_shows (TestPipeline *run, GstSample *expected, GstClockTime position)
{
  g_autoptr (GstSample) sample = NULL;

  g_signal_emit_by_name (run->sink, "pull-preroll", &sample);
  fail_unless (sample);
  test_assert_same_frame (sample, expected, GST_BUFFER_FLAG_DISCONT);
  fail_unless (GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample)));
  fail_unless_equals_uint64 (gst_sample_get_segment (sample)->start, position);
  fail_unless_equals_uint64 (gst_sample_get_segment (sample)->time, position);
}

/* With an index, without one, and with a cut one. Two cameras differ in rate,
 * and in their caps from one frame to the next. */
GST_START_TEST (test_every_frame_is_found)
{
  g_autoptr (GPtrArray) slow = test_frames_new ();
  g_autoptr (GPtrArray) frames = test_frames_new ();
  g_autoptr (TestPipeline) run = NULL;
  gboolean seekable;
  gint64 duration;
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_TIME);

  for (guint i = 0; i < N_FRAMES; i++) {
    test_frames_add (frames,
        i % 3 ? TEST_GRAY
              : "video/x-bayer,format=rggb,width=8,height=16,framerate=25/1",
        TEST_GRAY_SIZE, i);
    if (i % 16 == 5)
      test_frames_add (slow, TEST_GRAY, TEST_GRAY_SIZE, i);
  }
  run = preroll ((GPtrArray *[]){ slow, frames, NULL },
      __i__ == 1 ? "index=false" : "compression=zstd", __i__ == 2 ? 100 : 0,
      "demux.src_0 ! queue ! fakesink demux.src_1 ! queue");
  fail_unless (gst_element_query (run->pipeline, query));
  gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  fail_unless (seekable);
  fail_unless (
      gst_element_query_duration (run->pipeline, GST_FORMAT_TIME, &duration));
  fail_unless_equals_uint64 (duration, N_FRAMES * TEST_PERIOD);

  for (guint i = 0; i < 2 * N_FRAMES; i++) {
    guint index = i * 37 % N_FRAMES;
    GstClockTime time = index * TEST_PERIOD + i / N_FRAMES * (TEST_PERIOD - 1);

    seek (run, EXACT, time, -1);
    assert_shows (run, frames->pdata[index], time);
  }
}
GST_END_TEST;

GST_START_TEST (test_snapping)
{
  static const struct {
    GstSeekFlags flags;
    guint ms, index;
  } cases[] = {
    { 0, 110, 2 },
    { GST_SEEK_FLAG_SNAP_BEFORE, 119, 2 },
    { GST_SEEK_FLAG_SNAP_AFTER, 81, 3 },
    { GST_SEEK_FLAG_SNAP_AFTER, 80, 2 },
    { GST_SEEK_FLAG_SNAP_AFTER, 0, 0 },
    { GST_SEEK_FLAG_SNAP_NEAREST, 99, 2 },
    { GST_SEEK_FLAG_SNAP_NEAREST, 101, 3 },
    { 0, 9000, 9 },
  };
  g_autoptr (GPtrArray) frames = test_frames_new_gray (0, 10);
  g_autoptr (TestPipeline) run =
      preroll ((GPtrArray *[]){ frames, NULL }, "", 0, "");

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    seek (run, KEY_UNIT | cases[i].flags, cases[i].ms * GST_MSECOND, -1);
    assert_shows (run, frames->pdata[cases[i].index],
        cases[i].index * TEST_PERIOD);
  }
}
GST_END_TEST;

GST_START_TEST (test_ranges)
{
  static const guint ranges[][3] = { { 3, 6, 3 }, { 0, 1, 1 }, { 8, 99, 2 },
    { 10, 99, 0 }, { 50, 99, 0 }, { 0, 10, 10 } };
  g_autoptr (GPtrArray) frames = test_frames_new_gray (0, 10);
  g_autoptr (TestPipeline) run =
      preroll ((GPtrArray *[]){ frames, NULL }, "", 0, "");

  /* All but the first come after the end of the stream. */
  for (guint i = 0; i < G_N_ELEMENTS (ranges); i++) {
    seek (run, EXACT, ranges[i][0] * TEST_PERIOD, ranges[i][1] * TEST_PERIOD);
    run->ended = FALSE;
    g_ptr_array_set_size (run->samples, 0);
    test_pipeline_run_ok (run);
    fail_unless_equals_int (run->samples->len, ranges[i][2]);
    for (guint k = 0; k < run->samples->len; k++)
      test_assert_same_frame (run->samples->pdata[k],
          frames->pdata[ranges[i][0] + k], GST_BUFFER_FLAG_DISCONT);
  }
}
GST_END_TEST;

GST_START_TEST (test_looping)
{
  g_autoptr (GPtrArray) frames = test_frames_new_gray (0, 4);
  g_autoptr (TestPipeline) run = preroll ((GPtrArray *[]){ frames, NULL }, "",
      0, "! appsink name=out sync=false");
  GstMessage *done;

  seek (run, EXACT | GST_SEEK_FLAG_SEGMENT, 0, -1);
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  done = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (run->pipeline),
      GST_CLOCK_TIME_NONE, GST_MESSAGE_SEGMENT_DONE | GST_MESSAGE_EOS);
  fail_unless_equals_int (GST_MESSAGE_TYPE (done), GST_MESSAGE_SEGMENT_DONE);
  gst_message_unref (done);
  seek (run, GST_SEEK_FLAG_NONE, 0, -1);
  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 8);
  for (guint i = 0; i < 8; i++) {
    GstSample *sample = run->samples->pdata[i];

    fail_unless_equals_uint64 (
        gst_segment_to_running_time (gst_sample_get_segment (sample),
            GST_FORMAT_TIME, GST_BUFFER_PTS (gst_sample_get_buffer (sample))),
        i * TEST_PERIOD);
  }
}
GST_END_TEST;

/* As from a client that joined an hour late. */
GST_START_TEST (test_empty_start_is_skipped)
{
  g_autoptr (GPtrArray) frames = test_frames_new_gray (90000, 3);
  g_autoptr (TestPipeline) run =
      preroll ((GPtrArray *[]){ frames, NULL }, "", 0, "");

  assert_shows (run, frames->pdata[0], 3600 * GST_SECOND);
  seek (run, EXACT, 0, -1);
  assert_shows (run, frames->pdata[0], 3600 * GST_SECOND);
}
GST_END_TEST;

GST_START_TEST (test_refused_seek_loses_nothing)
{
  g_autoptr (GPtrArray) frames = test_frames_new_gray (0, 5);
  g_autoptr (GByteArray) file =
      test_record ("", (GPtrArray *[]){ frames, NULL });
  g_autoptr (TestPipeline) run = test_player_new (file, __i__, "");

  g_ptr_array_add (run->samples, test_pipeline_pull (run));
  fail_if (gst_element_seek (run->pipeline, __i__ == TEST_FROM_FILE ? -1 : 1,
      GST_FORMAT_TIME, EXACT, GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1));
  test_pipeline_run_ok (run);
  test_assert_same_frames (run->samples, frames);
}
GST_END_TEST;

static Suite *
seeking_suite (void)
{
  Suite *suite = suite_create ("mcap-seeking");
  TCase *tc = tcase_create ("general");

  gst_raw_meta_register ();
  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_every_frame_is_found, 0, 3);
  tcase_add_test (tc, test_snapping);
  tcase_add_test (tc, test_ranges);
  tcase_add_test (tc, test_looping);
  tcase_add_test (tc, test_empty_start_is_skipped);
  tcase_add_loop_test (tc, test_refused_seek_loses_nothing, 0, 2);
  return suite;
}

GST_CHECK_MAIN (seeking);
