/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The base class behind a slow bus, a lossy capture and a driver that is wrong
 * or silent: every meta field is true or absent. */

#include "fake-sensor.h"
#include "support/source.h"

#include <math.h>
#include <string.h>

#define FAKE "fakesensorsrc name=src"

typedef struct {
  GstRawSensorValues meta;
  guint exposure_us; /* these two are the truth */
  gboolean strobe;
  gboolean has_reference_time;
} Frame;

static Frame
pull (TestPipeline *run)
{
  g_autoptr (GstSample) sample = test_source_pull (run);
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  Frame frame = { test_sample_get_sensor (sample) };
  guint16 pixels[2];

  gst_buffer_extract (buffer, 0, pixels, sizeof (pixels));
  frame.exposure_us = pixels[0];
  frame.strobe = pixels[1];
  frame.has_reference_time =
      gst_buffer_get_reference_timestamp_meta (buffer, NULL) != NULL;
  if (GST_RAW_SENSOR_HAS (&frame.meta, EXPOSURE_TIME))
    assert_equals_float (frame.meta.exposure_time, frame.exposure_us);
  if (GST_RAW_SENSOR_HAS (&frame.meta, STROBE))
    assert_equals_int (frame.meta.strobe, frame.strobe);
  return frame;
}

GST_START_TEST (test_a_write_across_a_frame_s_start_leaves_the_meta_true)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (FAKE " exposure-time=100");
  guint n_known = 0;

  fake.straddle_chance = 0.3;
  for (guint i = 0; i < 300; i++) {
    Frame frame = pull (run);

    n_known += GST_RAW_SENSOR_HAS (&frame.meta, EXPOSURE_TIME);
    g_object_set (test_pipeline_get (run, "src"), "exposure-time", 200.0 + i,
        "strobe", i % 3 == 0, NULL);
  }
  fail_unless (n_known > 150 && n_known < 300, "%u", n_known);
}
GST_END_TEST

GST_START_TEST (test_unsettled_frames_have_no_exposure)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (FAKE " exposure-time=100");

  fake.n_unsettled_frames = 2;
  for (guint i = 0; i < 4; i++) {
    Frame frame = pull (run);

    assert_equals_int (GST_RAW_SENSOR_HAS (&frame.meta, EXPOSURE_TIME), i >= 2);
    assert_equals_int (GST_RAW_SENSOR_HAS (&frame.meta, STROBE), i >= 2);
  }
}
GST_END_TEST

/* The first two are the errors of real kernel drivers. */
GST_START_TEST (test_a_wrong_rate_warns_and_takes_the_exposure_out)
{
  static const gdouble factors[] = { 3, 3792.0 / 9997, 1.02 };
  gboolean is_right = __i__ == 2;
  g_autoptr (TestPipeline) run = test_pipeline_new (FAKE);
  Frame frame;

  fake.timing_is_a_guess = TRUE;
  fake.real_period_factor = factors[__i__];
  for (guint i = 0; i < 20; i++) {
    frame = pull (run);
    assert_equals_int (frame.meta.sequence, i);
    assert_equals_int (GST_RAW_SENSOR_HAS (&frame.meta, EXPOSURE_TIME),
        is_right);
    assert_equals_int (frame.has_reference_time, is_right);
    fail_unless (GST_RAW_SENSOR_HAS (&frame.meta, ANALOGUE_GAIN));
  }
  assert_equals_int (test_pipeline_count_warnings (run), !is_right);
  fail_unless (
      is_right || test_pipeline_has_warning (run, "driver says 1 fps"));
  /* Auto exposure goes on: 15 of the 16 pixels show the exposure time. */
  fail_unless (fabs (frame.exposure_us / 65535.0 * 15 / 16 - 0.4) < 0.02);
}
GST_END_TEST

GST_START_TEST (test_auto_exposure_works_without_the_driver_s_word)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (FAKE);

  fake.hides_exposure = TRUE;
  for (guint i = 0; i < 30; i++) {
    Frame frame = pull (run);

    fail_unless (
        i < 10 || fabs (frame.exposure_us / 65535.0 * 15 / 16 - 0.4) < 0.02);
  }
}
GST_END_TEST

GST_START_TEST (test_a_cycle_is_never_mislabelled_and_keeps_its_phase)
{
  static const guint exposures_us[] = { 1000, 1000, 4000 };
  g_autoptr (TestPipeline) run = test_pipeline_new (FAKE
      " exposure-time=1000 cycle=strobe=true;strobe=false;exposure-time=4000");
  guint n_in_phase = 0, n_unlabelled = 0;
  Frame frame;

  fake.straddle_chance = 0.01;
  fake.loss_chance = 0.01;
  fake.stall_chance = 0.002;
  for (guint i = 0; i < 10000; i++) {
    frame = pull (run);
    if (!GST_RAW_SENSOR_HAS (&frame.meta, CYCLE_STEP)) {
      n_unlabelled++;
      continue;
    }
    assert_equals_int (frame.exposure_us, exposures_us[frame.meta.cycle_step]);
    assert_equals_int (frame.strobe, frame.meta.cycle_step == 0);
    n_in_phase += frame.meta.cycle_step == (frame.meta.sequence - 1) % 3;
  }
  fail_unless (frame.meta.sequence > 10200 && n_unlabelled > 0);
  fail_unless (n_in_phase > 9200, "%u", n_in_phase);
}
GST_END_TEST

GST_START_TEST (test_steps_are_rounded_again_when_the_timing_changes)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new (FAKE " cycle=exposure-time=1000;exposure-time=2000");

  pull (run);
  fake.row_us = 300;
  for (guint i = 0; i < 20; i++) {
    Frame frame = pull (run);

    if (i < 10)
      continue;
    fail_unless (GST_RAW_SENSOR_HAS (&frame.meta, CYCLE_STEP));
    assert_equals_int (frame.exposure_us, frame.meta.cycle_step ? 2100 : 900);
  }
}
GST_END_TEST

GST_START_TEST (test_a_value_that_only_the_chip_refuses_is_taken_back)
{
  const gchar *name = __i__ ? "lanes" : "strobe-power";
  g_autoptr (TestPipeline) run = test_pipeline_new (FAKE " %s=2", name);
  GstElement *src = test_pipeline_get (run, "src");
  gint value;

  pull (run);
  g_object_set (src, name, 9, NULL);
  for (guint i = 0; i < 8; i++)
    pull (run);
  g_object_get (src, name, &value, NULL);
  assert_equals_int (value, 2);
  fail_unless (test_pipeline_has_warning (run, "keeps its last value"));
}
GST_END_TEST

GST_START_TEST (test_the_sensor_stops_however_the_stream_ends)
{
  static const gchar *const ends[] = { "", "num-buffers=2",
    "! identity error-after=2" };
  g_autoptr (TestPipeline) run = test_pipeline_new (FAKE " %s", ends[__i__]);
  gboolean running = TRUE;

  fake.failing_call = __i__ == 0 ? "read" : NULL;
  test_pipeline_run (run);
  while (running) {
    g_autoptr (GstStructure) stats = NULL;

    g_usleep (1000);
    g_object_get (test_pipeline_get (run, "src"), "stats", &stats, NULL);
    gst_structure_get_boolean (stats, "running", &running);
  }
  /* This waits for the stop to finish. */
  g_object_get (test_pipeline_get (run, "src"), "strobe", &running, NULL);
  fail_unless (g_str_has_suffix (fake.calls->str, " stop capture-stop "));
}
GST_END_TEST

static Suite *
bad_habits_suite (void)
{
  Suite *suite = suite_create ("bad_habits");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_checked_fixture (tc, fake_sensor_setup, NULL);
  tcase_add_test (tc, test_a_write_across_a_frame_s_start_leaves_the_meta_true);
  tcase_add_test (tc, test_unsettled_frames_have_no_exposure);
  tcase_add_loop_test (tc, test_a_wrong_rate_warns_and_takes_the_exposure_out,
      0, 3);
  tcase_add_test (tc, test_auto_exposure_works_without_the_driver_s_word);
  tcase_add_test (tc, test_a_cycle_is_never_mislabelled_and_keeps_its_phase);
  tcase_add_test (tc, test_steps_are_rounded_again_when_the_timing_changes);
  tcase_add_loop_test (tc,
      test_a_value_that_only_the_chip_refuses_is_taken_back, 0, 2);
  tcase_add_loop_test (tc, test_the_sensor_stops_however_the_stream_ends, 0, 3);
  return suite;
}

GST_CHECK_MAIN (bad_habits)
