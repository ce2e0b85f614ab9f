/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each wrong habit of an emulated Mira shows in its frames. */

#include "support/smartsens.h"
#include "support/source.h"

#include <math.h>

static const struct {
  const gchar *option;
  const gchar *properties;
  gdouble counts; /* above the meta's black, of 1023 */
} levels[] = {
  { "seed=1", "exposure-time=4000", 409.2 },
  { "clock-factor=1.25", "exposure-time=4000", 327.4 },
  { "exposure-exponent=0.5", "exposure-time=4000", 204.6 },
  { "gain-exponent=0.5", "exposure-time=1000 analogue-gain=4", 204.6 },
  { "black-error=0.1", "exposure-time=1000", 204.6 },
  { "clip=0.5", "exposure-time=15000", 511 - 36 },
};

GST_START_TEST (test_levels)
{
  g_autofree gchar *scene = test_flat_scene_new (1);
  g_autoptr (TestCapture) capture =
      test_capture_new ("mira030src %s,%s %s ! " TEST_SMALL, scene,
          levels[__i__].option, levels[__i__].properties);

  assert_near (test_capture_mean (capture), levels[__i__].counts, 1);
}
GST_END_TEST;

static const gchar *const delays[][2] = {
  { "late-exposure=2", "exposure-time" }, { "late-gain=2", "analogue-gain" }
};

GST_START_TEST (test_late_settings)
{
  g_autofree gchar *scene = test_flat_scene_new (1);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src name=src %s,%s exposure-time=1000 ! " TEST_SMALL, scene,
      delays[__i__][0]);
  guint n_late = 0;

  gst_sample_unref (test_source_pull (run));
  g_object_set (test_pipeline_get (run, "src"), delays[__i__][1],
      __i__ ? 2.0 : 2000.0, NULL);
  for (guint i = 0; i < 20; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);
    GstRawSensorValues meta = test_sample_get_sensor (sample);

    n_late += fabs (test_sample_mean (sample) -
                  0.4095 * meta.exposure_time * meta.analogue_gain) > 2;
  }
  fail_unless_equals_int (n_late, 2);
}
GST_END_TEST;

static TestCapture *
capture_noise (const gchar *option, const gchar *properties, guint16 **array)
{
  g_autofree gchar *replay = test_replay_file_new (640, 480, 10, array);

  return test_capture_new ("mira030src " TEST_QUIET ",replay=%s,%s offset-x=0 "
                           "offset-y=0 %s ! " TEST_SMALL,
      replay, option, properties);
}

GST_START_TEST (test_geometry)
{
  g_autofree guint16 *array = NULL;
  g_autoptr (TestCapture) capture =
      capture_noise ("ignore-flips,window-shift=3", "hflip=true vflip=true",
          &array);

  for (guint i = 0; i < 64 * 32; i++)
    g_assert_cmpuint (capture->counts[i], ==,
        array[(i / 64 + 3) * 640 + i % 64 + 3]);
}
GST_END_TEST;

GST_START_TEST (test_reversed_bits)
{
  g_autofree guint16 *array = NULL;
  g_autoptr (TestCapture) capture =
      capture_noise ("bit-order=reversed", "", &array);

  for (guint i = 0; i < 64 * 10; i++)
    g_assert_cmpuint (capture->counts[i / 10] >> i % 10 & 1, ==,
        array[i / 10] >> (9 - i % 10) & 1);
}
GST_END_TEST;

GST_START_TEST (test_swapped_low_bits)
{
  g_autofree guint16 *array = NULL;
  g_autoptr (TestCapture) capture =
      capture_noise ("bit-order=low-bits-swapped", "", &array);

  for (guint x = 0; x < 64; x++)
    g_assert_cmpuint (capture->counts[x], ==,
        (array[x] & ~3) | (array[x ^ 3] & 3));
}
GST_END_TEST;

GST_START_TEST (test_ignored_triggers)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src name=src " TEST_QUIET
                         ",ignore-triggers=%d "
                         "trigger-mode=software ! " TEST_SMALL,
          __i__);
  g_autoptr (GstSample) sample = NULL;
  gboolean done;

  test_source_wait_running (run, "src");
  g_signal_emit_by_name (test_pipeline_get (run, "src"), "software-trigger",
      &done);
  fail_unless (done);
  g_signal_emit_by_name (run->sink, "try-pull-sample",
      __i__ ? 300 * GST_MSECOND : 30 * GST_SECOND, &sample);
  fail_unless_equals_int (sample == NULL, __i__);
}
GST_END_TEST;

static Suite *
habits_suite (void)
{
  Suite *suite = suite_create ("habits");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_levels, 0, G_N_ELEMENTS (levels));
  tcase_add_loop_test (tests, test_late_settings, 0, G_N_ELEMENTS (delays));
  tcase_add_test (tests, test_geometry);
  tcase_add_test (tests, test_reversed_bits);
  tcase_add_test (tests, test_swapped_low_bits);
  tcase_add_loop_test (tests, test_ignored_triggers, 0, 2);
  return suite;
}

GST_CHECK_MAIN (habits);
