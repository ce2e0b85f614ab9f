/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The lamp on each control path, and what one run leaves to the next. */

#include "expect.h"

#include <linux/videodev2.h>

#define SMALL MONO ",width=400,height=400"

#define ILLUM_EN 0x10D7
#define RAMP_SLOPE 0x400A

static const gchar *const controls[] = { "v4l2", "ams-pi",
  "i2c i2c-force=true" };

static TestPipeline *
new_run (TestBoard *board, guint control, const gchar *properties)
{
  return test_pipeline_new (
      "mira220src name=src control=%s init-file=\"%s\" %s ! " SMALL,
      controls[control], control == 1 ? test_board_get_upload (board) : "",
      properties);
}

static void
expect_strobe (TestPipeline *run, gboolean on)
{
  GstRawSensorValues values = pull_values (run);

  fail_unless (GST_RAW_SENSOR_HAS (&values, STROBE));
  fail_unless_equals_int (values.strobe, on);
}

GST_START_TEST (lights_no_lamp_unasked)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);
  g_autoptr (TestPipeline) run = new_run (board, __i__, "");

  for (guint i = 0; i < 2; i++) {
    gst_sample_unref (test_source_pull (run));
    test_pipeline_stop (run, GST_STATE_READY);
    fail_if (test_board_chip_runs (board));
  }
  fail_unless_equals_int (test_board_count_flashes (board), 0);
}
GST_END_TEST

GST_START_TEST (switches_the_strobe_beside_the_standard_controls)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);
  g_autoptr (TestPipeline) run = new_run (board, 0, "strobe=true");

  expect_strobe (run, TRUE);
  fail_unless_equals_int (test_board_read (board, ILLUM_EN), 1);
  g_object_set (test_pipeline_get (run, "src"), "strobe", FALSE, NULL);
  for (guint i = 0; i < 8; i++)
    gst_sample_unref (test_source_pull (run));
  expect_strobe (run, FALSE);
  fail_unless_equals_int (test_board_read (board, ILLUM_EN), 0);
  fail_unless_equals_int (test_pipeline_count_warnings (run), 0);
}
GST_END_TEST

GST_START_TEST (owns_up_to_a_strobe_that_it_cannot_switch)
{
  static const gchar *const settings[] = { "", "strobe=true", "strobe=false" };
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_mainline_mira220, 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src name=src %s", settings[__i__]);
  gboolean strobe;

  expect_strobe (run, TRUE);
  g_object_get (test_pipeline_get (run, "src"), "strobe", &strobe, NULL);
  fail_unless (strobe);
  fail_unless_equals_int (test_pipeline_has_warning (run,
                              "strobe=false has no effect"),
      __i__ == 2);
  fail_unless_equals_int (test_pipeline_count_warnings (run), __i__ == 2);
}
GST_END_TEST

GST_START_TEST (has_the_sensor_stopped_when_killed)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220_old, 12);
  g_autoptr (TestPipeline) run =
      new_run (board, 1, "strobe=true analogue-gain=4");

  gst_sample_unref (test_source_pull (run));
  test_board_kill_program (board);
  fail_if (test_board_chip_runs (board));
  gst_element_set_state (run->pipeline, GST_STATE_NULL);

  g_clear_pointer (&run, test_pipeline_free);
  run = new_run (board, 0, "");
  gst_sample_unref (test_board_assert_frames (board, run, 1, FALSE, FALSE));
  fail_unless_equals_int (test_board_read (board, RAMP_SLOPE), 8);
}
GST_END_TEST

/* No table sets the gain, and neither driver cuts the power by itself. */
GST_START_TEST (leaves_no_register_to_the_next_run)
{
  g_autoptr (TestBoard) board = test_board_new (&test_pi4,
      __i__ ? &test_sync_mira220 : &test_ams_mira220_old, 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src analogue-gain=4 %s%s",
          __i__ ? "i2c-force=true" : "init-file=",
          __i__ ? "" : test_board_get_upload (board));

  gst_sample_unref (test_source_pull (run));
  fail_unless_equals_int (test_board_read (board, RAMP_SLOPE), 2);
  g_clear_pointer (&run, test_pipeline_free);
  run = test_pipeline_new ("mira220src control=none");
  gst_sample_unref (test_source_pull (run));
  fail_unless_equals_int (test_board_read (board, RAMP_SLOPE), 8);
}
GST_END_TEST

GST_START_TEST (leaves_the_controls_as_they_were)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);
  TestPipeline *run =
      new_run (board, 2 * __i__, "hflip=true exposure-time=500");

  test_board_set_control (board, V4L2_CID_VBLANK, 5000);
  test_board_set_control (board, V4L2_CID_EXPOSURE, 4000);
  test_board_set_control (board, V4L2_CID_VFLIP, 1);
  gst_sample_unref (test_source_pull (run));
  test_pipeline_free (run);
  fail_unless_equals_int (test_board_get_control (board, V4L2_CID_VBLANK),
      5000);
  fail_unless_equals_int (test_board_get_control (board, V4L2_CID_EXPOSURE),
      4000);
  fail_unless_equals_int (test_board_get_control (board, V4L2_CID_HFLIP), 0);
  fail_unless_equals_int (test_board_get_control (board, V4L2_CID_VFLIP), 1);
}
GST_END_TEST

/* The application has not yet changed the pipeline's state. */
GST_START_TEST (stops_the_lamp_after_an_error)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220_old, 0);
  g_autoptr (TestPipeline) run =
      new_run (board, __i__, "strobe=true ! identity error-after=3");
  gint64 end = g_get_monotonic_time () + 20 * G_TIME_SPAN_SECOND;
  GstSample *sample;

  while ((sample = test_pipeline_pull (run)))
    gst_sample_unref (sample);
  fail_unless (run->error && test_board_count_flashes (board) >= 3);
  while (test_board_chip_runs (board) && g_get_monotonic_time () < end)
    g_usleep (10000);
  fail_if (test_board_chip_runs (board));
}
GST_END_TEST

/* ams's table makes FSYNC an output. */
GST_START_TEST (keeps_the_mira130_off_the_trigger_wire)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira130, 0);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira130src name=src i2c-force=true trigger-mode=external");

  for (guint i = 0; i < 2; i++) {
    test_source_wait_running (run, "src");
    fail_unless_equals_int (test_board_read (board, 0x300A), 0x62);
    fail_unless_equals_int (test_board_read (board, 0x3032), 0x60);
    fail_unless_equals_int (test_board_read (board, 0x3361) & 0xC0, 0xC0);
    test_pipeline_stop (run, GST_STATE_READY);
  }
}
GST_END_TEST

GST_START_TEST (cycles_through_the_standard_controls)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);
  g_autoptr (TestPipeline) run = new_run (board, 0,
      "cycle=\"exposure-time=200,strobe=false;exposure-time=3000,strobe="
      "true\"");
  gdouble brightest_short = 0, darkest_long = G_MAXDOUBLE;
  guint n_steps[2] = { 0 };

  for (guint i = 0; i < 24; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);
    GstRawSensorValues values = test_sample_get_sensor (sample);

    if (!GST_RAW_SENSOR_HAS (&values, CYCLE_STEP))
      continue;
    n_steps[values.cycle_step]++;
    fail_unless_equals_int (values.strobe, values.cycle_step);
    expect_near (values.exposure_time, values.cycle_step ? 3000 : 200, 8);
    if (values.cycle_step)
      darkest_long = MIN (darkest_long, test_sample_get_mean (sample));
    else
      brightest_short = MAX (brightest_short, test_sample_get_mean (sample));
  }
  fail_unless (n_steps[0] >= 8 && n_steps[1] >= 8);
  fail_unless (darkest_long > 1.5 * brightest_short);
}
GST_END_TEST

GST_START_TEST (says_why_a_setting_cannot_cycle)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_mainline_mira220, 0);

  test_pipeline_assert_error (
      test_pipeline_new ("mira220src cycle=\"strobe=true;strobe=false\""),
      "has no control for it. Set i2c-force=true");
  test_pipeline_assert_error (
      test_pipeline_new (
          "mira220src cycle=\"analogue-gain=1;analogue-gain=2\""),
      "analogue-gain cannot cycle");
}
GST_END_TEST

static Suite *
handover_suite (void)
{
  Suite *suite = suite_create ("handover");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_loop_test (cases, lights_no_lamp_unasked, 0, 3);
  tcase_add_test (cases, switches_the_strobe_beside_the_standard_controls);
  tcase_add_loop_test (cases, owns_up_to_a_strobe_that_it_cannot_switch, 0, 3);
  tcase_add_test (cases, has_the_sensor_stopped_when_killed);
  tcase_add_loop_test (cases, leaves_no_register_to_the_next_run, 0, 2);
  tcase_add_loop_test (cases, leaves_the_controls_as_they_were, 0, 2);
  tcase_add_loop_test (cases, stops_the_lamp_after_an_error, 0, 3);
  tcase_add_test (cases, keeps_the_mira130_off_the_trigger_wire);
  tcase_add_test (cases, cycles_through_the_standard_controls);
  tcase_add_test (cases, says_why_a_setting_cannot_cycle);
  return suite;
}

GST_CHECK_MAIN (handover)
