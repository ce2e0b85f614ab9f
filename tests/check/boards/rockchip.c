/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Rockchip's rkcif, with the drivers of the SmartSens twins. */

#include "expect.h"

GST_START_TEST (finds_the_packing)
{
  const TestReceiver *receivers[] = { &test_rockchip, &test_rockchip_old,
    &test_rockchip_words };
  g_autoptr (TestBoard) board =
      test_board_new (receivers[__i__], &test_sc031gs, 10);

  test_board_assert_streams (board, test_pipeline_new ("mira030src ! " MONO));
}
GST_END_TEST

GST_START_TEST (calls_compact_frames_what_they_are)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_rockchip, &test_sc031gs, 10);
  g_autoptr (TestPipeline) run = test_pipeline_new ("mira030src");
  g_autoptr (GstSample) sample = test_source_pull (run);

  expect_format (sample, "GRAY10p");
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_board_assert_streams (board,
      test_pipeline_new ("mira030src packing=compact ! rawunpack"));
  test_pipeline_assert_error (test_pipeline_new ("mira030src packing=words"),
      "do not fit");
}
GST_END_TEST

GST_START_TEST (streams_the_mira130)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_rockchip, &test_sc132gs_old, 8);

  test_board_assert_streams (board, test_pipeline_new ("mira130src ! " MONO));
}
GST_END_TEST

static gdouble
read_mira030_gain (TestBoard *board)
{
  return ((test_board_read (board, 0x3E08) >> 2 & 7) + 1) *
      test_board_read (board, 0x3E09) / 16.0;
}

/* The line times are those of the drivers' tables: 1696 clocks at 108 MHz, and
 * 878 at 72 MHz. */
GST_START_TEST (uses_each_drivers_units)
{
  static const gdouble gains[] = { 1.3, 3.6, 5.1, 15 };
  gboolean is_mira130 = __i__;
  gdouble line = is_mira130 ? 1696 / 108.0 : 878 / 72.0;
  g_autoptr (TestBoard) board = test_board_new (&test_rockchip,
      is_mira130 ? &test_sc132gs_old : &test_sc031gs, 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira%s30src name=src ! " MONO ",framerate=10/1",
          is_mira130 ? "1" : "0");
  GstElement *src = test_pipeline_get (run, "src");

  for (guint i = 0; i < G_N_ELEMENTS (gains); i++) {
    gdouble time = 3000 * (i + 1);
    GstRawSensorValues values;

    g_object_set (src, "analogue-gain", gains[i], "exposure-time", time, NULL);
    values = expect_exposure (run, time);
    expect_near (values.analogue_gain, gains[i], gains[i] / 30);
    expect_near (values.analogue_gain,
        is_mira130 ? read_mira130_gain (board) : read_mira030_gain (board),
        1e-6);
    expect_near (values.exposure_time,
        read_high_first (board, 0x3E01) / 16.0 * line, time / 1000);
  }
  expect_near (read_high_first (board, 0x320E) * line, 100000, 100);

  /* A longer one would overflow what the driver writes. */
  g_object_set (src, "exposure-time", 90000.0, NULL);
  expect_exposure (run, 4095 * line);
  fail_unless_equals_int (read_high_first (board, 0x3E01), 4095 * 16);
}
GST_END_TEST

/* Its lines are 1500 clocks at 108 MHz, where the controls claim 1696. */
GST_START_TEST (knows_the_sc132gs_table_for_10_bits)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_rockchip, &test_sc132gs, 10);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira130src exposure-time=5000 ! " MONO);
  g_autoptr (GstSample) sample = NULL;
  GstRawSensorValues values = expect_exposure (run, 5000);

  sample = test_source_pull (run);
  test_board_assert_frame (board, sample, TRUE, FALSE);
  fail_unless (GST_RAW_SENSOR_HAS (&values, HFLIP) && values.hflip);
  fail_unless_equals_int (read_high_first (board, 0x3E01), 360 * 16);
  fail_unless_equals_int (read_high_first (board, 0x320E), 2400);
}
GST_END_TEST

/* The frame rate is about as claimed, so measuring it would show nothing. */
GST_START_TEST (doubts_controls_that_contradict_each_other)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_rockchip, &test_camemake_mira220, 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src exposure-time=10000");
  GstRawSensorValues values = pull_values (run);

  fail_if (GST_RAW_SENSOR_HAS (&values, EXPOSURE_TIME));
  fail_unless (test_pipeline_has_warning (run, "contradict each other"));
  expect_near (read_low_first (board, 0x100C) * 304 / 38.4, 10000, 25);
}
GST_END_TEST

static Suite *
rockchip_suite (void)
{
  Suite *suite = suite_create ("rockchip");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_loop_test (cases, finds_the_packing, 0, 3);
  tcase_add_test (cases, calls_compact_frames_what_they_are);
  tcase_add_test (cases, streams_the_mira130);
  tcase_add_loop_test (cases, uses_each_drivers_units, 0, 2);
  tcase_add_test (cases, knows_the_sc132gs_table_for_10_bits);
  tcase_add_test (cases, doubts_controls_that_contradict_each_other);
  return suite;
}

GST_CHECK_MAIN (rockchip)
