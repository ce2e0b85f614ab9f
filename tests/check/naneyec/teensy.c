/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* naneyecsrc with a Teensy bridge on a pseudo-terminal. */

#include "support/teensy.h"

#include <glib/gstdio.h>

#define MANUAL "exposure-time=20000 analogue-gain=1 timeout=0"
#define GREY MANUAL " ! video/x-raw"

static TestTeensy *teensy;
static gchar *port;

/* The port is a link, as in /dev/serial/by-id, so that it outlasts a replug. */
static void
plug (TestTeensyKind kind)
{
  g_autofree gchar *path = NULL;

  teensy = test_teensy_new (test_pty_open (&path), kind);
  if (!port)
    port = test_file_new ("port", NULL, 0);
  fail_if (symlink (path, port) < 0);
}

static void
unplug (void)
{
  g_remove (port);
  g_clear_pointer (&teensy, test_teensy_free);
}

static TestPipeline *
open_source (const gchar *rest)
{
  return test_pipeline_new ("naneyecsrc name=src device=%s %s", port, rest);
}

static GstRawSensorValues
pull_values (TestPipeline *run)
{
  g_autoptr (GstSample) sample = test_teensy_pull (teensy, run);

  return test_sample_get_sensor (sample);
}

GST_START_TEST (delivers_exact_pixels)
{
  static const gchar *const chains[] = { GREY, MANUAL " ! seimdepay",
    MANUAL " clock-frequency=49500000 ! seimdepay",
    GREY ",framerate=12375000/1283136" };
  g_autoptr (TestPipeline) run = NULL;

  plug (__i__ == 1 ? TEST_TEENSY_LEFT_STREAMING : TEST_TEENSY_MONO);
  run = open_source (chains[__i__]);
  for (guint i = 0; i < 4; i++) {
    GstRawSensorValues values = pull_values (run);

    fail_unless_equals_int (values.sequence, i);
    fail_unless_equals_int (values.bit_depth, 10);
    fail_unless (ABS (values.exposure_time - 20000) < 350);
  }
  fail_if (test_pipeline_has_warning (run, ""));
}
GST_END_TEST

/* 98 rows in reset leave 20.04 ms. The rest is the datasheet's advice. */
GST_START_TEST (sends_only_documented_commands)
{
  g_autofree gchar *commands = NULL;
  TestPipeline *run;

  plug (TEST_TEENSY_MONO);
  run = open_source (GREY);
  pull_values (run);
  commands = test_teensy_take_commands (teensy);
  fail_unless_equals_string (commands,
      "ID;STOP;CLK 24750000;REG 0 0x629F;REG 1 0x0064;DEPTH 10;START;");
  test_pipeline_free (run);
  test_teensy_wait_for (teensy, "STOP");
}
GST_END_TEST

GST_START_TEST (restores_the_main_clock_that_start_overrides)
{
  g_autoptr (TestPipeline) run = NULL;

  plug (TEST_TEENSY_MONO);
  run = open_source ("main-clock=31mhz " GREY);
  pull_values (run);
  test_teensy_wait_for (teensy, "START");
  test_teensy_wait_for (teensy, "REG 1 0x0065");
}
GST_END_TEST

/* test_teensy_pull() holds each meta to what the picture says. */
GST_START_TEST (metas_follow_the_picture_and_not_the_header)
{
  g_autoptr (TestPipeline) run = NULL;

  plug (TEST_TEENSY_MONO);
  run = open_source (__i__ ? GREY : MANUAL " ! seimdepay");
  for (guint step = 0; step < 4; step++) {
    gdouble time = 5000 + 9000 * step, gain = step % 2 ? 2 : 0.8;
    GstRawSensorValues values;

    g_object_set (test_pipeline_get (run, "src"), "exposure-time", time,
        "analogue-gain", gain, NULL);
    do
      values = pull_values (run);
    while (ABS (values.exposure_time - time) > 200 ||
        ABS (values.analogue_gain - gain) > 0.01);
  }
}
GST_END_TEST

/* The frames arrive at half the pace that the bridge's clock gives them. Being
 * preempted may shift the pipeline's clock against ours, but not each time. */
GST_START_TEST (timestamps_follow_the_bridge)
{
  const gint64 period = TEST_TEENSY_FRAME_US * GST_USECOND;
  g_autoptr (TestPipeline) run = NULL;
  gint64 last = 0, error = period;

  plug (TEST_TEENSY_MONO);
  run = open_source (GREY);
  for (guint i = 0; i < 20 && ABS (error) > GST_MSECOND; i++) {
    g_autoptr (GstSample) sample = test_teensy_pull (teensy, run);
    gint64 time = (gint64) GST_BUFFER_PTS (gst_sample_get_buffer (sample));

    if (i >= 2)
      error = time - last - period;
    last = time;
    g_usleep ((gulong) 2 * TEST_TEENSY_FRAME_US);
  }
  fail_unless (ABS (error) <= GST_MSECOND);
}
GST_END_TEST

GST_START_TEST (takes_the_mosaic_from_the_bridge)
{
  static const gchar *const cases[][2] = { { "", "grbg10le" },
    { "color-filter=bggr", "bggr10le" }, { "color-filter=mono", "GRAY16_LE" } };
  g_autofree gchar *rest =
      g_strconcat (cases[__i__][0], " " MANUAL " ! seimdepay", NULL);
  g_autoptr (TestPipeline) run = NULL;
  g_autoptr (GstSample) sample = NULL;

  plug (TEST_TEENSY_COLOR);
  run = open_source (rest);
  sample = test_teensy_pull (teensy, run);
  fail_unless_equals_string (
      gst_structure_get_string (
          gst_caps_get_structure (gst_sample_get_caps (sample), 0), "format"),
      cases[__i__][1]);
}
GST_END_TEST

GST_START_TEST (counts_a_lost_frame)
{
  g_autoptr (TestPipeline) run = NULL;
  g_autoptr (GstSample) sample = NULL;

  plug (TEST_TEENSY_MONO);
  run = open_source (GREY);
  pull_values (run);
  test_teensy_send (teensy, __i__);
  sample = test_teensy_pull (teensy, run);
  fail_unless (GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample)));
  fail_unless_equals_int (test_sample_get_sensor (sample).sequence, 2);
  fail_unless_equals_int (test_source_get_stat (run, "frames-lost"), 1);
}
GST_END_TEST

GST_START_TEST (flags_what_the_bridge_flags)
{
  g_autoptr (TestPipeline) run = NULL;

  plug (TEST_TEENSY_MONO);
  run = open_source (__i__ ? GREY : MANUAL " ! seimdepay");
  for (guint frame = TEST_FRAME_CONCEALED; frame <= TEST_FRAME_SYNC_LOST;
       frame++) {
    g_autoptr (GstSample) sample = NULL;

    test_teensy_send (teensy, frame);
    sample = test_source_pull (run);
    fail_unless (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample),
        GST_BUFFER_FLAG_CORRUPTED));
    fail_unless_equals_int (test_sample_get_sensor (sample).words_bad,
        frame == TEST_FRAME_CONCEALED ? 7 : 0);
  }
  pull_values (run);
}
GST_END_TEST

GST_START_TEST (starts_again_after_a_slip)
{
  g_autoptr (TestPipeline) run = NULL;

  plug (TEST_TEENSY_MONO);
  run = open_source (GREY);
  pull_values (run);
  for (guint i = 0; i < 3; i++) {
    g_autoptr (GstSample) sample = NULL;

    test_teensy_send (teensy, i == 0 ? TEST_FRAME_SLIPPED : TEST_FRAME_GOOD);
    sample = test_source_pull (run);
    fail_unless (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample),
        GST_BUFFER_FLAG_CORRUPTED));
  }
  test_teensy_wait_for (teensy, "START");
  test_teensy_wait_for (teensy, "START");
  fail_unless_equals_int (pull_values (run).sequence, 4);
  fail_unless (test_pipeline_has_warning (run, "lost step"));
}
GST_END_TEST

GST_START_TEST (says_what_is_wrong)
{
  static const struct {
    TestTeensyKind kind;
    const gchar *rest;
    const gchar *message;
  } cases[] = {
    { TEST_TEENSY_OTHER_SKETCH, "", "is not a Teensy NanEyeC bridge" },
    { TEST_TEENSY_NO_SENSOR, "", "cannot start the NanEyeC" },
    { TEST_TEENSY_MONO, "timeout=0", "in format 2" },
    { TEST_TEENSY_MONO, "interface=lvds", "cannot receive LVDS" },
    { TEST_TEENSY_MONO, "clock-frequency=31000000", "24750000, 12375000" },
  };

  plug (cases[__i__].kind);
  test_teensy_send (teensy, TEST_FRAME_RAW_WORDS);
  test_pipeline_assert_error (open_source (cases[__i__].rest),
      cases[__i__].message);
}
GST_END_TEST

GST_START_TEST (tells_silent_busy_unplugged_and_absent_apart)
{
  TestPipeline *run;

  plug (TEST_TEENSY_MONO);
  test_pipeline_assert_error (open_source ("timeout=1"), "No frame came");
  test_teensy_wait_for (teensy, "START");
  test_teensy_wait_for (teensy, "STOP");
  run = open_source (GREY);
  pull_values (run);
  test_pipeline_assert_error (open_source (""), "is busy");
  pull_values (run);
  unplug ();
  test_pipeline_assert_error (run, "was unplugged");
  test_pipeline_assert_error (open_source (""), "does not exist");
}
GST_END_TEST

/* Without the cancellation, the wait would end in an error. */
GST_START_TEST (stops_while_the_sensor_starts)
{
  g_autoptr (TestPipeline) run = NULL;

  plug (TEST_TEENSY_SLOW_START);
  run = open_source (GREY);
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  test_teensy_wait_for (teensy, "START");
  gst_element_set_state (run->pipeline, GST_STATE_READY);
  test_teensy_wait_for (teensy, "STOP");
  fail_if (test_pipeline_has_warning (run, "") || run->error);
}
GST_END_TEST

GST_START_TEST (sleeps_and_wakes)
{
  g_autoptr (TestPipeline) run = NULL;
  g_autofree gchar *commands = NULL;

  plug (TEST_TEENSY_MONO);
  run = open_source ("sleep=true " GREY);
  test_source_wait_running (run, "src");
  commands = test_teensy_take_commands (teensy);
  fail_if (strstr (commands, "START"));
  g_object_set (test_pipeline_get (run, "src"), "sleep", FALSE, NULL);
  pull_values (run);
}
GST_END_TEST

GST_START_TEST (reconnects_with_its_settings)
{
  g_autoptr (TestPipeline) run = NULL;

  plug (TEST_TEENSY_MONO);
  run = open_source ("reconnect=true " GREY);
  for (guint i = 0; i < 4; i++) {
    g_autoptr (GstSample) sample = test_teensy_pull (teensy, run);
    GstRawSensorValues values = test_sample_get_sensor (sample);

    fail_unless (GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample)));
    fail_unless_equals_int (values.sequence, i);
    fail_unless (ABS (values.exposure_time - 20000) < 200);
    fail_unless_equals_int (test_source_get_stat (run, "reconnects"), i);
    unplug ();
    plug (TEST_TEENSY_MONO);
  }
}
GST_END_TEST

static Suite *
teensy_suite (void)
{
  Suite *suite = suite_create ("teensy");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_checked_fixture (cases, NULL, unplug);
  tcase_add_loop_test (cases, delivers_exact_pixels, 0, 4);
  tcase_add_test (cases, sends_only_documented_commands);
  tcase_add_test (cases, restores_the_main_clock_that_start_overrides);
  tcase_add_loop_test (cases, metas_follow_the_picture_and_not_the_header, 0,
      2);
  tcase_add_test (cases, timestamps_follow_the_bridge);
  tcase_add_loop_test (cases, takes_the_mosaic_from_the_bridge, 0, 3);
  tcase_add_loop_test (cases, counts_a_lost_frame, TEST_FRAME_DROPPED,
      TEST_FRAME_CUT + 1);
  tcase_add_loop_test (cases, flags_what_the_bridge_flags, 0, 2);
  tcase_add_test (cases, starts_again_after_a_slip);
  tcase_add_loop_test (cases, says_what_is_wrong, 0, 5);
  tcase_add_test (cases, tells_silent_busy_unplugged_and_absent_apart);
  tcase_add_test (cases, stops_while_the_sensor_starts);
  tcase_add_test (cases, sleeps_and_wakes);
  tcase_add_test (cases, reconnects_with_its_settings);
  return suite;
}

GST_CHECK_MAIN (teensy)
