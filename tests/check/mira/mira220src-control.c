/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mira220src while it plays: exposure, contexts, triggers, sleep, new caps. */

#include "support/mira220.h"

#include <math.h>
#include <string.h>

#define SMALL TEST_MIRA220_SMALL
#define ROW_TIME (304 / 38.4)

/* Frames that may be on their way when the test changes something. */
#define IN_FLIGHT 8

typedef void (*FrameFunc) (GstElement *src, guint frame);

static GstPadProbeReturn
call_for_frame (GstPad *pad, GstPadProbeInfo *info, gpointer func)
{
  ((FrameFunc) func) (GST_PAD_PARENT (pad), GST_BUFFER_OFFSET (info->data));
  return GST_PAD_PROBE_OK;
}

/* Runs to the end, with a call in the streaming thread after each frame. */
static void
run_with (TestPipeline *run, FrameFunc func)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_pipeline_get (run, "src"), "src");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, call_for_frame, func,
      NULL);
  test_pipeline_run_ok (run);
}

static gboolean
trigger (TestPipeline *run)
{
  gboolean done;

  g_signal_emit_by_name (test_pipeline_get (run, "src"), "software-trigger",
      &done);
  return done;
}

static void
play (TestPipeline *run)
{
  fail_if (gst_element_set_state (run->pipeline, GST_STATE_PLAYING) ==
      GST_STATE_CHANGE_FAILURE);
}

static gdouble
stepped_exposure (guint frame)
{
  return 100 + frame * 373 % 2100;
}

static void
step_exposure (GstElement *src, guint frame)
{
  g_object_set (src, "exposure-time", stepped_exposure (frame), "analogue-gain",
      (gdouble) (1 << frame / 2 % 3), NULL);
}

GST_START_TEST (test_exposure_stepped_on_every_frame)
{
  g_autoptr (TestPipeline) run = test_mira220_new (test_mira220_flat (),
      "num-buffers=60 exposure-time=500 ! " SMALL);

  run_with (run, step_exposure);
  fail_unless_equals_int (run->samples->len, 60);
  for (guint i = 0; i < run->samples->len; i++) {
    GstRawSensorValues values = test_sample_get_sensor (run->samples->pdata[i]);

    test_mira220_assert_true_meta (run->samples->pdata[i], 1);
    fail_unless (fabs (values.exposure_time -
                     (i < 2 ? 500 : stepped_exposure (i - 2))) <= ROW_TIME / 2);
    fail_unless_equals_int (values.analogue_gain,
        i < 2 ? 1 : 1 << (i - 2) / 2 % 3);
    fail_unless (fabs (values.temperature - 35) < 0.2);
  }
}
GST_END_TEST;

static void
write_exposure_register (GstElement *src, guint frame)
{
  gboolean done;

  g_signal_emit_by_name (src, "write-register", 0x100C + frame % 2,
      frame % 2 ? 1 : 10 * frame, &done);
  fail_unless (done);
}

GST_START_TEST (test_meta_follows_write_register)
{
  g_autoptr (TestPipeline) run = test_mira220_new (test_mira220_flat (),
      "num-buffers=12 exposure-time=500 ! " SMALL);

  run_with (run, write_exposure_register);
  for (guint i = 0; i < run->samples->len; i++)
    test_mira220_assert_true_meta (run->samples->pdata[i], 1);
  fail_unless (test_sample_get_sensor (run->samples->pdata[11]).exposure_time >
      256 * ROW_TIME);
}
GST_END_TEST;

GST_START_TEST (test_long_exposure)
{
  g_autofree gchar *options =
      g_strconcat (test_mira220_flat (), ",light=0.001", NULL);
  g_autoptr (TestPipeline) run = test_mira220_shoot (options,
      "row-length=10000 exposure-time=4000000", SMALL ",framerate=1/5");
  GstSample *sample = run->samples->pdata[0];

  fail_unless (
      fabs (test_sample_get_sensor (sample).exposure_time - 4e6) < 131);
  test_mira220_assert_true_meta (sample, 0.001);
}
GST_END_TEST;

static const gchar *
context_of (guint frame)
{
  return frame % 3 == 0 || frame % 7 == 0 ? "b" : "a";
}

static void
switch_context (GstElement *src, guint frame)
{
  gst_util_set_object_arg (G_OBJECT (src), "context", context_of (frame));
  g_object_set (src, "context-b-exposure-time", 4000.0 + 100 * frame, NULL);
}

GST_START_TEST (test_contexts)
{
  const gchar *format = "num-buffers=24 exposure-time=1000 offset-y=10 "
                        "context-b-offset-y=900 ! " SMALL;
  g_autoptr (TestPipeline) flat =
      test_mira220_new (test_mira220_flat (), "%s", format);
  g_autoptr (TestPipeline) replay =
      test_mira220_new (test_mira220_replay (), "%s", format);

  run_with (flat, switch_context);
  run_with (replay, switch_context);
  for (guint i = 0; i < 24; i++) {
    GstRawSensorValues values =
        test_sample_get_sensor (flat->samples->pdata[i]);
    gboolean is_b = g_str_equal (values.context, "b");
    GstRawInfo info;
    g_autofree guint16 *counts =
        test_sample_get_counts (replay->samples->pdata[i], &info);

    fail_unless_equals_string (values.context,
        i < 2 ? "a" : context_of (i - 2));
    fail_unless (is_b == (values.exposure_time > 3000));
    test_mira220_assert_true_meta (flat->samples->pdata[i], 1);
    fail_unless_equals_int (counts[0],
        test_mira220_count_at (768, is_b ? 900 : 10));
  }
}
GST_END_TEST;

/* At 90 fps an exposure of 11 ms is the longest, and the gain must help. */
static const gdouble light_steps[][2] = { { 0.25, 16 }, { 4, 1 / 16.0 },
  { 2, 1 / 16.0 }, { 0.125, 16 } };

GST_START_TEST (test_auto_exposure)
{
  g_autofree gchar *options = g_strdup_printf ("%s,light=%g,light-step=20:%g",
      test_mira220_flat (), light_steps[__i__][0], light_steps[__i__][1]);
  g_autoptr (TestPipeline) run = test_mira220_new (options,
      "num-buffers=50 ae-target=0.4 ae-max-gain=4 ! " SMALL ",framerate=90/1");

  test_pipeline_run_ok (run);
  for (guint i = 10; i < 50; i++) {
    gdouble level = test_mira220_get_signal (run->samples->pdata[i]) / 3995;

    fail_unless ((i >= 20 && i < 30) || fabs (level / 0.4 - 1) < 0.05,
        "frame %u is at %.3f", i, level);
    fail_unless (i != 20 || fabs (level / 0.4 - 1) > 0.5);
  }
}
GST_END_TEST;

/* In master mode the count is heeded only if exposure and readout take turns.
 */
GST_START_TEST (test_frame_count)
{
  g_autoptr (TestPipeline) run = test_mira220_new ("",
      "frame-count=5 exposure-time=%d ! " SMALL, __i__ ? 33200 : 1000);

  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 5);
}
GST_END_TEST;

/* Table 12, and EXT_EXP_PW_SEL of table 15. */
static const struct {
  const gchar *mode;
  guint control;
} slave_modes[] = {
  { "software", 0x01 },
  { "external", 0x01 },
  { "external-width", 0x00 },
  { "external-two-pin", 0x40 },
};

GST_START_TEST (test_trigger_modes)
{
  g_autoptr (TestPipeline) run = test_mira220_new (test_mira220_flat (),
      "trigger-mode=%s trigger-delay=95 ae-enable=false ! " SMALL,
      slave_modes[__i__].mode);
  gboolean by_register = slave_modes[__i__].control & 1;

  play (run);
  for (guint i = 0; i < 5; i++) {
    g_autoptr (GstSample) sample = NULL;
    GstRawSensorValues values;

    g_object_set (test_pipeline_get (run, "src"), "exposure-time",
        stepped_exposure (i), NULL);
    fail_unless (trigger (run));
    sample = test_pipeline_pull (run);
    values = test_sample_get_sensor (sample);
    fail_unless_equals_int (values.sequence, i);
    fail_unless (GST_RAW_SENSOR_HAS (&values, EXPOSURE_TIME) == by_register);
    fail_unless (test_mira220_get_signal (sample) > 30);
    if (by_register) {
      test_mira220_assert_true_meta (sample, 1);
      fail_unless (
          fabs (values.exposure_time - stepped_exposure (i)) < ROW_TIME);
    }
  }
  fail_unless_equals_int (test_mira220_written (run, 0x1003, 1), 0x08);
  fail_unless_equals_int (test_mira220_written (run, 0x10D0, 2), 12);
  fail_unless_equals_int (test_mira220_written (run, 0x1001, 1),
      0x90 | slave_modes[__i__].control);
  fail_if (test_pipeline_has_warning (run, ""));
}
GST_END_TEST;

static const struct {
  const gchar *properties;
  gdouble lit; /* of the exposure */
} strobes[] = {
  { "", 0 },
  { "strobe=true", 1 },
  { "strobe=true strobe-duration=500", 0.25 },
  { "strobe=true strobe-delay=1000", 0.5 },
  { "strobe=true strobe-delay=-500 strobe-duration=1000", 0.25 },
};

GST_START_TEST (test_strobe)
{
  g_autofree gchar *options =
      g_strconcat (test_mira220_flat (), ",illuminator=2", NULL);
  g_autofree gchar *properties =
      g_strconcat ("exposure-time=2000 ", strobes[__i__].properties, NULL);
  g_autoptr (TestPipeline) run =
      test_mira220_shoot (options, properties, SMALL);
  gdouble brightness = test_mira220_get_signal (run->samples->pdata[0]) / 819;

  fail_unless (fabs (brightness - (1 + 2 * strobes[__i__].lit)) < 0.02);
}
GST_END_TEST;

static const gchar *const sleep_modes[][3] = {
  { "deep", "1003=04 0043=0D", "0043=0C 1003=10 10F0=01" },
  { "idle", "1003=04 0043=0E", "0043=0C 1003=10 10F0=01" },
  { "ulps", "1003=04 6014=01 6015=05 0043=0E",
      "0043=0C 6014=02 6014=00 6015=0A 6015=00 1003=10 10F0=01" },
};

static void
fall_asleep (GstElement *src, guint frame)
{
  if (frame == 2)
    g_object_set (src, "sleep", TRUE, NULL);
}

GST_START_TEST (test_sleep)
{
  g_autoptr (TestPipeline) run = test_mira220_new (test_mira220_flat (),
      "sleep-mode=%s exposure-time=1000 ! " SMALL, sleep_modes[__i__][0]);
  GstElement *src = test_pipeline_get (run, "src");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (src, "src");
  g_autoptr (GstSample) sample = NULL;
  gint power = 0x0C;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, call_for_frame,
      fall_asleep, NULL);
  for (guint i = 0; i < 3; i++)
    gst_sample_unref (test_pipeline_pull (run));
  while (power == 0x0C) {
    g_usleep (1000);
    g_signal_emit_by_name (src, "read-register", 0x0043, &power);
  }
  test_mira220_assert_logged (run, sleep_modes[__i__][1]);
  g_signal_emit_by_name (run->sink, "try-pull-sample", 20 * GST_MSECOND,
      &sample);
  fail_if (sample);

  g_object_set (src, "sleep", FALSE, NULL);
  sample = test_pipeline_pull (run);
  fail_unless_equals_int (test_sample_get_sensor (sample).sequence, 3);
  test_mira220_assert_true_meta (sample, 1);
  test_mira220_assert_logged (run, sleep_modes[__i__][2]);
}
GST_END_TEST;

/* Pulls until a frame has these caps and this first pixel. */
static void
expect_change (TestPipeline *run, const gchar *description, guint first_count)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (description);

  for (guint i = 0; i < IN_FLIGHT; i++) {
    g_autoptr (GstSample) sample = test_pipeline_pull (run);
    g_autofree guint16 *counts = NULL;
    GstRawInfo info;

    fail_unless (sample, run->error ? run->error->message : "no frame");
    fail_if (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample),
        GST_BUFFER_FLAG_CORRUPTED));
    counts = test_sample_get_counts (sample, &info);
    if (gst_caps_is_subset (gst_sample_get_caps (sample), caps) &&
        counts[0] == first_count)
      return;
  }
  fail ("no frame came with %s", description);
}

GST_START_TEST (test_renegotiation)
{
  const gchar *vga = "video/x-raw,width=640,height=480,framerate=255/1";
  const gchar *wide = "video/x-raw,format=GRAY8,width=1600,height=20";
  g_autoptr (TestPipeline) run = test_mira220_new (test_mira220_replay (),
      "! capsfilter name=filter caps-change-mode=delayed caps=" SMALL);
  GObject *filter = G_OBJECT (test_pipeline_get (run, "filter"));
  GObject *src = G_OBJECT (test_pipeline_get (run, "src"));

  expect_change (run, SMALL, test_mira220_count_at (768, 684));
  gst_util_set_object_arg (filter, "caps", vga);
  expect_change (run, vga, test_mira220_count_at (480, 460));
  fail_unless_equals_int (test_mira220_written (run, 0x102B, 2), 300);

  gst_util_set_object_arg (filter, "caps", wide);
  expect_change (run, wide, test_mira220_count_at (0, 690) >> 4);
  fail_unless_equals_int (test_mira220_written (run, 0x102B, 2), 304);

  gst_util_set_object_arg (src, "data-rate", "400");
  gst_util_set_object_arg (src, "hflip", "true");
  expect_change (run, wide, test_mira220_count_at (1599, 690) >> 4);

  /* "auto" goes back to the upload, not to what was last written. */
  gst_util_set_object_arg (src, "data-rate", "auto");
  gst_util_set_object_arg (src, "hflip", "false");
  expect_change (run, wide, test_mira220_count_at (0, 690) >> 4);
  fail_unless_equals_int (test_mira220_written (run, 0x5087, 1), 0x4E);
}
GST_END_TEST;

static Suite *
mira220src_control_suite (void)
{
  Suite *suite = suite_create ("mira220src-control");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_exposure_stepped_on_every_frame);
  tcase_add_test (tc, test_meta_follows_write_register);
  tcase_add_test (tc, test_long_exposure);
  tcase_add_test (tc, test_contexts);
  tcase_add_loop_test (tc, test_auto_exposure, 0, G_N_ELEMENTS (light_steps));
  tcase_add_loop_test (tc, test_frame_count, 0, 2);
  tcase_add_loop_test (tc, test_trigger_modes, 0, G_N_ELEMENTS (slave_modes));
  tcase_add_loop_test (tc, test_strobe, 0, G_N_ELEMENTS (strobes));
  tcase_add_loop_test (tc, test_sleep, 0, G_N_ELEMENTS (sleep_modes));
  tcase_add_test (tc, test_renegotiation);
  return suite;
}

GST_CHECK_MAIN (mira220src_control);
