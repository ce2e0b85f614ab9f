/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sensors' drivers, and where they mislead. */

#include "rig.h"

static const struct {
  const gchar *driver;
  gdouble longest_us;
} limits[] = {
  { "ams-mira220", 30000 },
  { "mira220", 30000 },
  { "ams-mira220-capped", 11180 },
  { "ams-mira130", 16667 },
};

GST_START_TEST (exposes_as_long_as_the_driver_allows)
{
  const Rig rig = { "unicam", limits[__i__].driver };
  g_autoptr (TestPipeline) run = NULL;

  rig_load (&rig);
  run = rig_pipeline_new (&rig,
      "exposure-time=30000 ! video/x-raw,framerate=30/1");
  assert_near (rig_pull_many (run, 3).meta.exposure_time,
      limits[__i__].longest_us, 12);
  fail_unless_equals_int (test_pipeline_has_warning (run, "exposure"),
      limits[__i__].longest_us < 30000);
}
GST_END_TEST

static const Rig false_timings[] = {
  { "unicam", "ams-mira220-hblank" },
  { "rkisp1", "camemake-mira220" },
};

/* rig_pull() fails on an exposure in the meta that was taken on trust. */
GST_START_TEST (doubts_false_timing_controls)
{
  g_autoptr (TestPipeline) run = NULL;

  rig_load (&false_timings[__i__]);
  run = rig_pipeline_new (&false_timings[__i__], "exposure-time=10000");
  rig_pull_many (run, 12);
  fail_unless (test_pipeline_has_warning (run, "driver"));
}
GST_END_TEST

static const Rig paths[] = {
  { "unicam", "ams-mira220", PATH_V4L2 },
  { "unicam", "ams-mira220", PATH_AMS_PI },
  { "unicam", "ams-mira220", PATH_I2C_FORCE },
  { "rp1-cfe", "mira220", PATH_I2C_FORCE },
  { "unicam", "ams-mira130", PATH_V4L2 },
  { "unicam", "ams-mira130", PATH_I2C_FORCE },
};

GST_START_TEST (has_the_same_defaults_on_every_path)
{
  const Rig *rig = &paths[__i__];
  g_autoptr (TestPipeline) run = NULL;
  Shot shot;

  rig_load (rig);
  run = rig_pipeline_new (rig, "ae-target=0.4");
  shot = rig_pull_many (run, 11);
  fail_unless_equals_int (shot.stamp.depth, rig_is_mira130 (rig) ? 10 : 12);
  assert_near (1e9 / shot.stamp.period_ns, 30, 0.05);

  /* The target, within 5 %, may be counted from the black level. */
  assert_near (shot.brightness, 0.41, 0.03);
}
GST_END_TEST

GST_START_TEST (finds_a_renamed_driver)
{
  const Rig rig = { "rp1-cfe", "mira220-sync" };
  g_autoptr (TestPipeline) run = NULL;

  rig_load (&rig);
  run = rig_pipeline_new (&rig, "exposure-time=2000");
  assert_near (rig_pull (run).meta.exposure_time, 2000, 8);
}
GST_END_TEST

GST_START_TEST (names_the_sensors_that_it_saw)
{
  const Rig rig = { "unicam", "stranger" };

  rig_load (&rig);
  test_pipeline_assert_error (rig_pipeline_new (&rig, "num-buffers=1"),
      "imx296");
}
GST_END_TEST

GST_START_TEST (explains_a_chip_that_is_dead)
{
  rig_load (&paths[__i__]);
  rig_set ("dead", TRUE);
  test_pipeline_assert_error (rig_pipeline_new (&paths[__i__], "num-buffers=1"),
      "cable");
}
GST_END_TEST

GST_START_TEST (explains_a_chip_that_dies)
{
  TestPipeline *run;

  rig_load (&paths[__i__]);
  run = rig_pipeline_new (&paths[__i__], "exposure-time=1000");
  rig_pull (run);
  rig_set ("dead", TRUE);
  g_object_set (test_pipeline_get (run, "src"), "exposure-time", 2000.0, NULL);
  test_pipeline_assert_error (run, "cable");
}
GST_END_TEST

void
add_habit_tests (TCase *tcase)
{
  add_test_for_each (tcase, exposes_as_long_as_the_driver_allows, limits);
  add_test_for_each (tcase, doubts_false_timing_controls, false_timings);
  add_test_for_each (tcase, has_the_same_defaults_on_every_path, paths);
  tcase_add_test (tcase, finds_a_renamed_driver);
  tcase_add_test (tcase, names_the_sensors_that_it_saw);
  add_test_for_each (tcase, explains_a_chip_that_is_dead, paths);
  add_test_for_each (tcase, explains_a_chip_that_dies, paths);
}
