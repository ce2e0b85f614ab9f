/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Auto exposure and per-frame exposure metadata, on every sensor's emulator. */

#include "support/source.h"

#include <gst/base/gstbasesrc.h>
#include <gst/controller/controller.h>
#include <math.h>

#define TARGET 0.4
#define STEP_FRAME 12

static const struct {
  const gchar *element;
  const gchar *caps;
} sensors[] = {
  { "naneyecsrc", "video/x-raw" },
  { "mira220src ae-max-gain=16",
      "video/x-raw,width=640,height=480,framerate=30/1" },
  { "mira030src", "video/x-raw,framerate=30/1" },
  { "mira130src", "video/x-raw,width=544,height=640,framerate=30/1" },
};

static TestPipeline *
new_run (guint sensor, const gchar *options, const gchar *settings)
{
  return test_pipeline_new ("%s name=src device=emulator:paced=0,%s %s ! %s",
      sensors[sensor].element, options, settings, sensors[sensor].caps);
}

static gdouble
gain_of (const GstRawSensorValues *values)
{
  return values->analogue_gain *
      (GST_RAW_SENSOR_HAS (values, DIGITAL_GAIN) ? values->digital_gain : 1);
}

/* The values of the last of 20 frames. */
static GstRawSensorValues
settle (guint sensor, const gchar *options, const gchar *settings,
    gdouble *brightness)
{
  g_autoptr (TestPipeline) run = new_run (sensor, options, settings);
  g_autoptr (GstSample) last = NULL;

  for (guint i = 0; i < 19; i++)
    gst_sample_unref (test_source_pull (run));
  last = test_source_pull (run);
  *brightness = test_sample_get_brightness (last);
  return test_sample_get_sensor (last);
}

GST_START_TEST (test_settles_within_ten_frames_of_a_step)
{
  /* Within the exposure time's range, across the start of gain, and to a
   * picture that is all white or all but black. */
  static const gdouble steps[][2] = { { 0.35, 16 }, { 5.6, 1 / 16. },
    { 0.15, 16 }, { 2.4, 1 / 16. }, { 0.12, 60 }, { 7, 1 / 60. } };
  g_autofree gchar *options = g_strdup_printf ("light=%g,light-step=%d:%g",
      steps[__i__ % 6][0], STEP_FRAME, steps[__i__ % 6][1]);
  g_autoptr (TestPipeline) run = new_run (__i__ / 6, options, "");
  GstRawSensorValues settled = { 0 };

  for (guint i = 0; i < STEP_FRAME + 20; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);
    GstRawSensorValues values = test_sample_get_sensor (sample);
    gdouble error = fabs (test_sample_get_brightness (sample) / TARGET - 1);

    GST_INFO ("frame %u: error %.3f, %.0f us, gain %.2f", i, error,
        values.exposure_time, gain_of (&values));
    if (i == STEP_FRAME)
      fail_unless (error > 0.5, "the light did not change");
    if (i == STEP_FRAME - 1 || i >= STEP_FRAME + 10)
      fail_unless (error <= 0.05, "frame %u is %.1f %% off", i, error * 100);
    if (i == STEP_FRAME + 10)
      settled = values;
    if (i > STEP_FRAME + 10) {
      assert_equals_float (values.exposure_time, settled.exposure_time);
      assert_equals_float (gain_of (&values), gain_of (&settled));
    }
  }
}
GST_END_TEST

GST_START_TEST (test_exposure_comes_before_gain)
{
  gdouble brightness;
  GstRawSensorValues bright = settle (__i__, "light=0.6", "", &brightness);
  GstRawSensorValues dim = settle (__i__, "light=0.1", "", &brightness);

  fail_unless (gain_of (&bright) < 1.05);
  fail_unless (gain_of (&dim) > 2.5);
  fail_unless (dim.exposure_time > 25000);
}
GST_END_TEST

GST_START_TEST (test_limits_and_target)
{
  gdouble brightness;
  GstRawSensorValues values = settle (__i__, "light=0.1",
      "ae-max-exposure-time=8000 ae-max-gain=2.1", &brightness);

  fail_unless (fabs (values.exposure_time / 8000 - 1) < 0.02);
  fail_unless (gain_of (&values) > 1.9 && gain_of (&values) < 2.11);
  values = settle (__i__, "light=50", "ae-min-exposure-time=3000", &brightness);
  fail_unless (fabs (values.exposure_time / 3000 - 1) < 0.05);
  settle (__i__, "light=1", "ae-target=0.7", &brightness);
  fail_unless (fabs (brightness / 0.7 - 1) < 0.05);
}
GST_END_TEST

GST_START_TEST (test_metering_region)
{
  gdouble brightness;
  GstRawSensorValues whole = settle (0, "noise=0,light=0.7", "", &brightness);
  /* The brightest grey step reflects 0.8, and the whole chart about 0.33. */
  GstRawSensorValues step = settle (0, "noise=0,light=0.7",
      "ae-region-x=280 ae-region-y=20 ae-region-width=20 ae-region-height=40",
      &brightness);
  g_autoptr (TestPipeline) outside =
      new_run (0, "", "ae-region-x=400 num-buffers=1");
  gdouble ratio = whole.exposure_time * gain_of (&whole) /
      (step.exposure_time * gain_of (&step));

  fail_unless (ratio > 2.2 && ratio < 2.7, "%g", ratio);
  test_pipeline_run_ok (outside);
  fail_unless (
      test_pipeline_has_warning (outside, "outside the 320x320 frame"));
}
GST_END_TEST

static gdouble
measure_flicker (const gchar *options, const gchar *settings)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira030src device=emulator:paced=0,light=0.8,%s %s ! "
                         "video/x-raw,framerate=37/1",
          options, settings);
  gdouble low = 1, high = 0;

  for (guint i = 0; i < 30; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    if (i >= 15) {
      low = MIN (low, test_sample_get_brightness (sample));
      high = MAX (high, test_sample_get_brightness (sample));
    }
  }
  return MAX (high / TARGET - 1, 1 - low / TARGET);
}

GST_START_TEST (test_flicker_avoidance)
{
  fail_unless (measure_flicker ("flicker=50", "") > 0.1);
  fail_unless (measure_flicker ("flicker=50", "ae-flicker=50hz") < 0.05);
  fail_unless (measure_flicker ("flicker=60", "ae-flicker=60hz") < 0.05);
}
GST_END_TEST

GST_START_TEST (test_setting_exposure_ends_auto_exposure)
{
  g_autoptr (TestPipeline) run = new_run (0, "light=0.15", "");
  GstElement *src = test_pipeline_get (run, "src");
  gdouble gain_before, gain, time;
  gboolean enabled;

  for (guint i = 0; i < 12; i++)
    gst_sample_unref (test_source_pull (run));
  g_object_get (src, "analogue-gain", &gain_before, NULL);
  g_object_set (src, "exposure-time", 1000.0, NULL);
  g_object_get (src, "ae-enable", &enabled, "exposure-time", &time,
      "analogue-gain", &gain, NULL);
  fail_if (enabled);
  fail_unless (fabs (time - 4 * 656 * 12 / 31.25) < 1e-6, "%g", time);
  fail_unless (gain > 1.5);
  assert_equals_float (gain, gain_before);

  g_object_set (src, "exposure-time", 200000.0, NULL);
  /* Two frames may have been on their way. */
  for (guint i = 0; i < 3; i++)
    gst_sample_unref (test_source_pull (run));
  fail_unless (test_pipeline_has_warning (run, "lower frame rate"));
}
GST_END_TEST

static GstPadProbeReturn
step_exposure (GstPad *pad, GstPadProbeInfo *info, gpointer rand)
{
  g_object_set (GST_PAD_PARENT (pad), "exposure-time",
      g_rand_double_range (rand, 1500, 4000), "analogue-gain",
      g_rand_double_range (rand, 1, 2.2), NULL);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_each_frame_matches_its_own_meta)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (7);
  g_autoptr (TestPipeline) run =
      new_run (__i__, "noise=0", "ae-enable=false num-buffers=25");
  gdouble expected = 0, last_time = 0;
  guint n_changes = 0;

  gst_pad_add_probe (GST_BASE_SRC_PAD (test_pipeline_get (run, "src")),
      GST_PAD_PROBE_TYPE_BUFFER, step_exposure, rand, NULL);
  test_pipeline_run_ok (run);
  for (guint i = 0; i < run->samples->len; i++) {
    GstRawSensorValues values = test_sample_get_sensor (run->samples->pdata[i]);
    gdouble response = test_sample_get_brightness (run->samples->pdata[i]) /
        (values.exposure_time * gain_of (&values));

    if (i == 0)
      expected = response;
    fail_unless (fabs (response / expected - 1) < 0.02, "frame %u: %g", i,
        response / expected);
    n_changes += values.exposure_time != last_time;
    last_time = values.exposure_time;
  }
  fail_unless (n_changes > 18);
}
GST_END_TEST

GST_START_TEST (test_a_control_source_drives_the_exposure)
{
  g_autoptr (TestPipeline) run = new_run (1, "", "num-buffers=20");
  g_autoptr (GstControlSource) steps = gst_interpolation_control_source_new ();
  GstObject *src = GST_OBJECT (test_pipeline_get (run, "src"));

  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (steps), 0,
      1000);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (steps),
      GST_SECOND / 5, 3000);
  gst_object_add_control_binding (src,
      gst_direct_control_binding_new_absolute (src, "exposure-time", steps));
  test_pipeline_run_ok (run);
  fail_unless (
      fabs (test_sample_get_sensor (run->samples->pdata[0]).exposure_time -
          1000) < 10);
  fail_unless (
      fabs (test_sample_get_sensor (run->samples->pdata[19]).exposure_time -
          3000) < 10);
}
GST_END_TEST

static Suite *
source_exposure_suite (void)
{
  Suite *suite = suite_create ("source_exposure");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_settles_within_ten_frames_of_a_step, 0, 24);
  tcase_add_loop_test (tc, test_exposure_comes_before_gain, 0, 4);
  tcase_add_loop_test (tc, test_limits_and_target, 0, 4);
  tcase_add_test (tc, test_metering_region);
  tcase_add_test (tc, test_flicker_avoidance);
  tcase_add_test (tc, test_setting_exposure_ends_auto_exposure);
  tcase_add_loop_test (tc, test_each_frame_matches_its_own_meta, 0, 4);
  tcase_add_test (tc, test_a_control_source_drives_the_exposure);
  return suite;
}

GST_CHECK_MAIN (source_exposure)
