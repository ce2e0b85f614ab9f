/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ams's Jetson kit, and the ways in which Tegra chips store words. */

#include "expect.h"

static const TestReceiver *const jetsons[] = { &test_jetson_nano,
  &test_jetson_tx2, &test_jetson_orin };
static const guint depths[] = { 8, 10, 12 };

GST_START_TEST (finds_the_sensor_and_its_shift)
{
  guint depth = depths[__i__ / 3];
  g_autoptr (TestBoard) board =
      test_board_new (jetsons[__i__ % 3], &test_csg1k_mira220, depth);

  test_board_assert_streams (board,
      test_pipeline_new ("mira220src init-file=%s bit-depth=%u ! " MONO_VGA,
          test_board_get_upload (board), depth));
}
GST_END_TEST

/* 1080 words are no multiple of 64 bytes. */
GST_START_TEST (pads_the_mira130s_rows)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_jetson_nano, &test_csg1k_mira130, 10);

  test_board_assert_streams (board,
      test_pipeline_new ("mira130src init-file=%s bit-depth=10 ! " MONO,
          test_board_get_upload (board)));
}
GST_END_TEST

GST_START_TEST (finds_the_chip_behind_the_common_kernel)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_jetson_nano, &test_csg1k_any_mira030, 10);
  const gchar *upload = test_board_get_upload (board);

  test_board_assert_streams (board,
      test_pipeline_new ("mira030src init-file=%s bit-depth=10 ! " MONO,
          upload));
  test_pipeline_assert_error (test_pipeline_new ("mira130src init-file=%s",
                                  upload),
      "Mira030");
}
GST_END_TEST

GST_START_TEST (says_what_is_missing)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_jetson_nano, &test_csg1k_mira220, 0);

  test_pipeline_assert_error (test_pipeline_new ("mira220src"), "init-file");
  test_pipeline_assert_error (test_pipeline_new ("mira220src control=ams-pi"),
      "lacks the control");
  test_pipeline_assert_error (test_pipeline_new ("mira220src control=v4l2"),
      "lacks the standard");
  test_board_set_faults (board, (TestFaults){ .chip_is_dead = TRUE });
  test_pipeline_assert_error (test_pipeline_new ("mira220src"), "unpowered");
}
GST_END_TEST

/* Its kernel cannot free buffers that are in use. */
GST_START_TEST (restarts_while_a_frame_is_downstream)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_jetson_nano, &test_csg1k_mira220, 8);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src name=src init-file=%s bit-depth=8 ! " MONO_VGA,
      test_board_get_upload (board));
  g_autoptr (GstSample) held =
      test_board_assert_frames (board, run, 1, FALSE, FALSE);

  test_pipeline_stop (run, GST_STATE_READY);
  g_object_set (test_pipeline_get (run, "src"), "vflip", TRUE, NULL);
  gst_sample_unref (test_board_assert_frames (board, run, 8, FALSE, TRUE));
  test_board_assert_frame (board, held, FALSE, FALSE);
}
GST_END_TEST

/* By register, and by a GPIO line of the kit's old kernel. */
GST_START_TEST (gives_a_frame_for_each_trigger)
{
  g_autoptr (TestBoard) board =
      test_board_new (jetsons[__i__], &test_csg1k_mira220, 8);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src name=src init-file=%s bit-depth=8 %s ! " MONO_VGA,
      test_board_get_upload (board),
      __i__ ? "trigger-mode=software"
            : "trigger-mode=external trigger-gpio=gpiochip0:13");

  test_source_wait_running (run, "src");
  for (guint i = 0; i < 3; i++) {
    g_autoptr (GstSample) sample = NULL;

    expect_trigger (run);
    sample = test_board_assert_frames (board, run, 1, FALSE, FALSE);
    fail_unless_equals_int (GST_BUFFER_OFFSET (gst_sample_get_buffer (sample)),
        i);

    /* The receiver's time-outs are no lost frames. */
    g_usleep (250000);
  }
}
GST_END_TEST

#define COUNTED "mira220src init-file=%s bit-depth=8 frame-count=3 ! " MONO_VGA

GST_START_TEST (gives_all_of_a_counted_run)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_jetson_nano, &test_csg1k_mira220, 8);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (COUNTED, test_board_get_upload (board));

  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 3);
}
GST_END_TEST

GST_START_TEST (says_what_an_old_kernel_cannot_do)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_jetson_nano_old, &test_csg1k_mira220, 8);

  test_pipeline_assert_error (test_pipeline_new (COUNTED,
                                  test_board_get_upload (board)),
      "no low-latency mode");
}
GST_END_TEST

GST_START_TEST (streams_on_while_frames_are_kept)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_jetson_nano, &test_csg1k_mira220, 8);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src init-file=%s bit-depth=8 num-buffers=20 ! " MONO_VGA,
      test_board_get_upload (board));

  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 20);
}
GST_END_TEST

GST_START_TEST (waits_for_a_drivers_table)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_jetson_nano, &test_mainline_mira220, 12);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src i2c-force=true hflip=true ! " MONO);

  gst_sample_unref (test_board_assert_frames (board, run, 2, TRUE, FALSE));
}
GST_END_TEST

GST_START_TEST (restores_the_receivers_controls)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_jetson_nano, &test_csg1k_mira130, 10);

  test_board_assert_streams (board,
      test_pipeline_new ("mira130src init-file=%s bit-depth=10 ! " MONO,
          test_board_get_upload (board)));
  fail_unless_equals_int (test_board_get_control (board, 0x009A206E), 0);
  fail_unless_equals_int (test_board_get_control (board, 0x009A2064), 1);
}
GST_END_TEST

static Suite *
jetson_suite (void)
{
  Suite *suite = suite_create ("jetson");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_loop_test (cases, finds_the_sensor_and_its_shift, 0, 9);
  tcase_add_test (cases, pads_the_mira130s_rows);
  tcase_add_test (cases, finds_the_chip_behind_the_common_kernel);
  tcase_add_test (cases, says_what_is_missing);
  tcase_add_test (cases, restarts_while_a_frame_is_downstream);
  tcase_add_loop_test (cases, gives_a_frame_for_each_trigger, 0, 2);
  tcase_add_test (cases, gives_all_of_a_counted_run);
  tcase_add_test (cases, says_what_an_old_kernel_cannot_do);
  tcase_add_test (cases, streams_on_while_frames_are_kept);
  tcase_add_test (cases, waits_for_a_drivers_table);
  tcase_add_test (cases, restores_the_receivers_controls);
  return suite;
}

GST_CHECK_MAIN (jetson)
