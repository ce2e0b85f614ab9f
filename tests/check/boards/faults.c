/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Faults that only a model can have. ../vm has those of a real driver. */

#include "expect.h"

#include "support/resources.h"

#include <fcntl.h>
#include <unistd.h>

#define SMALL MONO ",width=400,height=400"

GST_START_TEST (reports_lost_and_short_frames)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 12);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src num-buffers=5 ! " SMALL);
  g_autofree guint16 *counts = NULL;
  GstBuffer *after_gap, *cut;
  GstRawInfo info;

  test_board_set_faults (board,
      (TestFaults){ .lost_frame = 2, .short_frame = 4 });
  test_pipeline_run_ok (run);
  after_gap = gst_sample_get_buffer (run->samples->pdata[2]);
  fail_unless_equals_int (GST_BUFFER_OFFSET (after_gap), 3);
  fail_unless (GST_BUFFER_IS_DISCONT (after_gap));

  cut = gst_sample_get_buffer (run->samples->pdata[3]);
  fail_unless (GST_BUFFER_FLAG_IS_SET (cut, GST_BUFFER_FLAG_CORRUPTED));
  fail_unless_equals_int (
      test_sample_get_sensor (run->samples->pdata[3]).rows_missing, 200);
  counts = test_sample_get_counts (run->samples->pdata[3], &info);
  for (guint i = 200 * 400; i < 400 * 400; i++)
    fail_if (counts[i]);
  test_board_assert_frame (board, run->samples->pdata[4], FALSE, FALSE);
}
GST_END_TEST

/* Each frame has a recent time, whatever the driver's clock says. It may be a
 * period and a tenth of a second older than its empty buffer. */
GST_START_TEST (distrusts_a_wrong_clock)
{
  static const gint64 errors[] = { 0, 29000000, -29000000 };
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);
  g_autoptr (TestPipeline) run = test_pipeline_new ("mira220src ! " SMALL);
  GstClockTime earliest = 0;

  test_board_set_faults (board, (TestFaults){ .clock_error = errors[__i__] });
  for (guint i = 0; i < 10; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);
    GstClockTime time = GST_BUFFER_PTS (gst_sample_get_buffer (sample));
    GstClockTime now;

    g_usleep (10000);
    now = gst_element_get_current_running_time (run->pipeline);
    if (i == 3)
      earliest = now;
    if (i == 9)
      fail_unless (time + 150 * GST_MSECOND > earliest && time < now);
  }
}
GST_END_TEST

GST_START_TEST (keeps_out_of_a_busy_sensor)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 12);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src init-file=%s ! " SMALL,
          test_board_get_upload (board));

  /* In READY it has no buffers yet, so only the lock guards it. */
  gst_element_set_state (run->pipeline, GST_STATE_READY);
  test_pipeline_assert_error (test_pipeline_new ("mira220src"), "is busy");
  gst_sample_unref (test_board_assert_frames (board, run, 1, FALSE, FALSE));
  test_pipeline_assert_error (test_pipeline_new (
                                  "mira220src device=/dev/video0"),
      "is busy");
  gst_sample_unref (test_board_assert_frames (board, run, 4, FALSE, FALSE));
}
GST_END_TEST

GST_START_TEST (respects_libcameras_lock)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 0);
  struct flock lock = { .l_type = F_WRLCK };
  gint fd = open ("/dev/media0", O_RDWR);

  /* What lockf() is to another process. */
  fail_if (fcntl (fd, F_OFD_SETLK, &lock));
  test_pipeline_assert_error (test_pipeline_new ("mira220src"),
      "'/dev/media0' is busy");
  close (fd);
}
GST_END_TEST

GST_START_TEST (tells_of_a_dead_chip)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);

  test_board_set_faults (board, (TestFaults){ .chip_is_dead = TRUE });
  test_pipeline_assert_error (test_pipeline_new ("mira220src init-file=%s",
                                  test_board_get_upload (board)),
      "does not answer");
  test_pipeline_assert_error (test_pipeline_new ("mira220src"),
      "does not answer");
}
GST_END_TEST

GST_START_TEST (times_out_unless_triggered)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 12);
  const gchar *upload = test_board_get_upload (board);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src name=src init-file=%s timeout=20 "
                         "trigger-mode=software ! " SMALL,
          upload);
  gboolean triggered;

  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  g_usleep (400000);
  g_signal_emit_by_name (test_pipeline_get (run, "src"), "software-trigger",
      &triggered);
  gst_sample_unref (test_board_assert_frames (board, run, 1, FALSE, FALSE));

  /* It is waiting again, and must come out of that. */
  test_pipeline_free (run);

  run = test_pipeline_new ("mira220src timeout=200 ! " SMALL);
  gst_sample_unref (test_source_pull (run));
  test_board_write (board, 0x1003, 0x02);
  test_pipeline_assert_error (g_steal_pointer (&run), "No frame came");
}
GST_END_TEST

GST_START_TEST (tells_of_an_unplugged_sensor)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);
  TestPipeline *run = test_pipeline_new ("mira220src ! " SMALL);

  gst_sample_unref (test_source_pull (run));
  test_board_set_plugged (board, FALSE);
  test_pipeline_assert_error (run, "was unplugged");
  test_pipeline_assert_error (test_pipeline_new (
                                  "mira220src device=/dev/video0"),
      "does not exist");
}
GST_END_TEST

/* Pulls up to the discontinuity of the connection that comes next. */
static void
replug (TestBoard *board, TestPipeline *run, gboolean vflip)
{
  gboolean discont = FALSE;

  test_board_set_plugged (board, FALSE);
  test_board_set_plugged (board, TRUE);
  while (!discont) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    test_board_assert_frame (board, sample, FALSE, vflip);
    discont = GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample));
  }
  g_ptr_array_set_size (run->messages, 0);
}

GST_START_TEST (sets_everything_again_after_a_replug)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 12);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src name=src init-file=\"%s\" reconnect=true vflip=true "
      "exposure-time=810 ! " SMALL,
      __i__ ? test_board_get_upload (board) : "");

  gst_sample_unref (test_board_assert_frames (board, run, 1, FALSE, TRUE));
  for (guint i = 0; i < 3; i++) {
    replug (board, run, TRUE);
    fail_unless_equals_int (read_low_first (board, 0x100C), 100);
  }
  fail_unless_equals_int (test_source_get_stat (run, "reconnects"), 3);
}
GST_END_TEST

static void
start_and_stop (TestBoard *board, guint way)
{
  static const gchar *const controls[] = { "v4l2", "ams-pi",
    "i2c i2c-force=true" };
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src control=%s init-file=\"%s\" ! " SMALL,
          controls[way], way ? test_board_get_upload (board) : "");

  gst_sample_unref (test_source_pull (run));
}

/* ../vm has the long runs. This covers what vivid lacks: the graph, the
 * subdevices and each kind of control. */
GST_START_TEST (leaks_nothing)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 0);
  TestResources before;

  start_and_stop (board, __i__);
  start_and_stop (board, __i__);
  before = test_resources_measure ();
  for (guint i = 0; i < 8; i++)
    start_and_stop (board, __i__);
  test_resources_assert_kept (before, 8);
}
GST_END_TEST

GST_START_TEST (tells_of_a_chip_that_dies)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);
  TestPipeline *run = test_pipeline_new ("mira220src name=src ! " SMALL);

  gst_sample_unref (test_source_pull (run));
  test_board_set_faults (board, (TestFaults){ .chip_is_dead = TRUE });
  g_object_set (test_pipeline_get (run, "src"), "exposure-time", 700.0, NULL);
  test_pipeline_assert_error (run, "does not answer");
}
GST_END_TEST

static Suite *
faults_suite (void)
{
  Suite *suite = suite_create ("faults");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_test (cases, reports_lost_and_short_frames);
  tcase_add_loop_test (cases, distrusts_a_wrong_clock, 0, 3);
  tcase_add_test (cases, keeps_out_of_a_busy_sensor);
  tcase_add_test (cases, respects_libcameras_lock);
  tcase_add_test (cases, tells_of_a_dead_chip);
  tcase_add_test (cases, times_out_unless_triggered);
  tcase_add_test (cases, tells_of_an_unplugged_sensor);
  tcase_add_loop_test (cases, sets_everything_again_after_a_replug, 0, 2);
  tcase_add_loop_test (cases, leaks_nothing, 0, 3);
  tcase_add_test (cases, tells_of_a_chip_that_dies);
  return suite;
}

GST_CHECK_MAIN (faults)
