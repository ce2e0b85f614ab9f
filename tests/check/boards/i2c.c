/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Control through i2c-dev, and none at all. */

#include "expect.h"

#include <linux/videodev2.h>

#define GRABBER "device=/dev/video0 i2c-device=/dev/i2c-10"

GST_START_TEST (finds_the_address_and_streams)
{
  static const guint depths[] = { 8, 10, 12 };
  g_autoptr (TestBoard) board =
      test_board_new (&test_grabber, &test_bare_mira030, depths[__i__]);

  test_board_assert_streams (board,
      test_pipeline_new ("mira030src " GRABBER
                         " init-file=%s bit-depth=%u ! " MONO,
          test_board_get_upload (board), depths[__i__]));
}
GST_END_TEST

GST_START_TEST (says_what_is_wrong)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_grabber, &test_bare_mira030, 0);

  test_pipeline_assert_error (test_pipeline_new ("mira030src " GRABBER),
      "init-file");
  test_pipeline_assert_error (test_pipeline_new (
                                  "mira030src " GRABBER " i2c-address=0x30"),
      "No sensor answers on '/dev/i2c-10' at address 0x30");
  test_pipeline_assert_error (test_pipeline_new (
                                  "mira030src device=/dev/video0 control=i2c"),
      "Set i2c-device");
  test_pipeline_assert_error (
      test_pipeline_new (
          "mira030src device=/dev/video0 i2c-device=/dev/i2c-999"),
      "modprobe i2c-dev");
  test_pipeline_assert_error (
      test_pipeline_new ("mira030src device=/dev/video0 i2c-device=%s",
          test_board_get_upload (board)),
      "not an adapter");
}
GST_END_TEST

GST_START_TEST (leaves_a_kernel_drivers_address_alone)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_mainline_mira220, 0);

  test_pipeline_assert_error (test_pipeline_new ("mira220src control=i2c"),
      "i2c-force=true");
  test_pipeline_assert_error (
      test_pipeline_new ("mira220src i2c-device=/dev/i2c-10 i2c-address=0x54"),
      "i2c-force=true");
  fail_unless_equals_int (test_board_count_i2c_transfers (board), 0);
}
GST_END_TEST

/* The driver cuts the power after each stream, and sends its table again. */
GST_START_TEST (works_behind_a_kernel_driver)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_mainline_mira220, 12);
  g_autofree gchar *upload = test_file_new ("marked.txt",
      "WRITE 0x00 TO 0x24DC\nWRITE 0x5A TO 0x3300\n", -1);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src name=src i2c-force=true init-file=\"%s\" hflip=true "
      "trigger-mode=software ! " MONO,
      __i__ ? upload : "");
  gboolean triggered;

  for (guint i = 0; i < 2; i++) {
    gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
    g_signal_emit_by_name (test_pipeline_get (run, "src"), "software-trigger",
        &triggered);
    fail_unless (triggered);
    gst_sample_unref (test_board_assert_frames (board, run, 1, TRUE, FALSE));
    fail_unless_equals_int (test_board_read (board, 0x1003), 0x08);
    fail_unless_equals_int (test_board_read (board, 0x3300), __i__ ? 0x5A : 0);
    test_pipeline_stop (run, GST_STATE_READY);
  }
}
GST_END_TEST

GST_START_TEST (works_behind_rockchips_driver)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_rockchip, &test_sc031gs, 10);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira030src i2c-force=true vflip=true ! " MONO);

  gst_sample_unref (test_board_assert_frames (board, run, 3, FALSE, TRUE));
}
GST_END_TEST

GST_START_TEST (only_captures_without_control)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_grabber, &test_running_mira220, 12);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src device=/dev/video0 exposure-time=500 ! " MONO_VGA);
  g_autoptr (GstSample) sample = test_source_pull (run);
  GstRawSensorValues values = test_sample_get_sensor (sample);

  test_board_assert_frame (board, sample, FALSE, FALSE);
  fail_if (GST_RAW_SENSOR_HAS (&values, EXPOSURE_TIME));
  fail_unless (test_pipeline_has_warning (run, "exposure-time has no effect"));
  fail_unless_equals_int (test_board_count_i2c_transfers (board), 0);
}
GST_END_TEST

GST_START_TEST (notices_a_hidden_shift)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_shifting_grabber, &test_running_mira220, 12);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src device=/dev/video0 ! " MONO_VGA);

  gst_sample_unref (test_source_pull (run));
  gst_sample_unref (test_source_pull (run));
  fail_unless (test_pipeline_has_warning (run, "Try shift=4"));
  gst_element_set_state (run->pipeline, GST_STATE_NULL);

  test_board_assert_streams (board,
      test_pipeline_new ("mira220src device=/dev/video0 shift=4 ! " MONO_VGA));
  test_pipeline_assert_error (
      test_pipeline_new (
          "mira220src device=/dev/video0 bit-depth=12 shift=5 ! " MONO_VGA),
      "4 at most");
  test_pipeline_assert_error (
      test_pipeline_new (
          "mira220src device=/dev/video0 stride=100 ! " MONO_VGA),
      "do not fit");
}
GST_END_TEST

GST_START_TEST (notices_a_shift_that_is_too_large)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 12);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src packing=words shift=4 ! " MONO_VGA);

  gst_sample_unref (test_source_pull (run));
  gst_sample_unref (test_source_pull (run));
  fail_unless (test_pipeline_has_warning (run, "Try shift=0"));
}
GST_END_TEST

GST_START_TEST (has_the_usual_defaults_behind_a_kernel_driver)
{
  const TestDriver *drivers[] = { &test_ams_mira220, &test_ams_mira130 };
  g_autoptr (TestBoard) board = test_board_new (&test_pi4, drivers[__i__], 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("%s i2c-force=true ! rawunpack",
          __i__ ? "mira130src" : "mira220src");
  g_autoptr (GstSample) sample = NULL;
  GstRawInfo info;

  test_board_set_control (board, V4L2_CID_VBLANK, 9000);
  sample = test_source_pull (run);
  g_free (test_sample_get_counts (sample, &info));
  fail_unless_equals_int (info.depth, __i__ ? 10 : 12);
  fail_unless (info.fps_n == 30 && info.fps_d == 1, "%d/%d fps", info.fps_n,
      info.fps_d);
}
GST_END_TEST

GST_START_TEST (tells_each_exposure_behind_a_kernel_driver)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src name=src i2c-force=true ! " MONO_VGA);

  fail_unless_equals_int (expect_true_exposures (run, 30), 30);
}
GST_END_TEST

GST_START_TEST (knows_the_words_of_an_imx95)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_imx95_node, &test_running_mira220, 12);

  test_board_assert_streams (board,
      test_pipeline_new ("mira220src device=/dev/video0 ! " MONO_VGA));
}
GST_END_TEST

static Suite *
i2c_suite (void)
{
  Suite *suite = suite_create ("i2c");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_loop_test (cases, finds_the_address_and_streams, 0, 3);
  tcase_add_test (cases, says_what_is_wrong);
  tcase_add_test (cases, leaves_a_kernel_drivers_address_alone);
  tcase_add_loop_test (cases, works_behind_a_kernel_driver, 0, 2);
  tcase_add_test (cases, works_behind_rockchips_driver);
  tcase_add_test (cases, only_captures_without_control);
  tcase_add_test (cases, notices_a_hidden_shift);
  tcase_add_test (cases, notices_a_shift_that_is_too_large);
  tcase_add_loop_test (cases, has_the_usual_defaults_behind_a_kernel_driver, 0,
      2);
  tcase_add_test (cases, tells_each_exposure_behind_a_kernel_driver);
  tcase_add_test (cases, knows_the_words_of_an_imx95);
  return suite;
}

GST_CHECK_MAIN (i2c)
