/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* No trigger and no counted frame is lost. */

#include "rig.h"

static const Rig mira220_rigs[] = {
  { "unicam", "ams-mira220", PATH_AMS_PI },
  { "unicam", "ams-mira220", PATH_I2C_FORCE },
  { "unicam i2c_khz=20", "mira220", PATH_I2C_FORCE },
  { "rp1-cfe", "ams-mira220", PATH_AMS_PI },
  { "rp1-cfe i2c_khz=20", "mira220", PATH_I2C_FORCE },
  { "rkisp1", "mira220", PATH_I2C_FORCE },
  { "mxc-isi", "mira220", PATH_I2C_FORCE },
};

static const Rig wired_rigs[] = {
  { "unicam i2c_khz=20", "mira220", PATH_I2C_FORCE },
  { "rp1-cfe", "ams-mira220", PATH_AMS_PI },
  { "unicam", "ams-mira130", PATH_AMS_PI },
  { "unicam", "ams-mira130", PATH_I2C_FORCE },
  { "rp1-cfe", "ams-mira130", PATH_I2C_FORCE },
};

/* More than the source has buffers. */
#define N_TRIGGERS 8

static void
assert_triggered (const Shot *shot, guint index)
{
  fail_unless_equals_int (shot->stamp.trigger, index + 1);
  fail_unless_equals_int (shot->meta.sequence, index);
}

GST_START_TEST (takes_every_software_trigger)
{
  g_autoptr (TestPipeline) run = NULL;

  rig_load (&mira220_rigs[__i__]);
  run = rig_pipeline_new (&mira220_rigs[__i__],
      "trigger-mode=software exposure-time=1000");
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  for (guint i = 0; i < N_TRIGGERS; i++) {
    GstElement *source = test_pipeline_get (run, "src");
    gboolean taken = FALSE;
    Shot shot;

    g_object_set (source, "exposure-time", 1000.0 * (i + 1), NULL);
    g_signal_emit_by_name (source, "software-trigger", &taken);
    fail_unless (taken);
    shot = rig_pull (run);
    assert_triggered (&shot, i);
    assert_near (shot.stamp.exposure_ns / 1e3, 1000 * (i + 1), 8);
  }
}
GST_END_TEST

GST_START_TEST (takes_every_pulse)
{
  g_autoptr (TestPipeline) run = NULL;

  rig_load (&wired_rigs[__i__]);
  run = rig_pipeline_new (&wired_rigs[__i__],
      "trigger-mode=external exposure-time=1000");
  test_source_wait_running (run, "src");
  for (guint i = 0; i < N_TRIGGERS; i++) {
    Shot shot;

    rig_set ("pulse_us", 100);
    shot = rig_pull (run);
    assert_triggered (&shot, i);
    fail_unless (GST_RAW_SENSOR_HAS (&shot.meta, EXPOSURE_TIME));
    g_object_set (test_pipeline_get (run, "src"), "exposure-time",
        1000.0 * (i + 2), NULL);
    g_usleep (50000);
  }
}
GST_END_TEST

GST_START_TEST (delivers_every_counted_frame)
{
  g_autoptr (TestPipeline) run = NULL;
  guint start;

  rig_load (&mira220_rigs[__i__]);
  run = rig_pipeline_new (&mira220_rigs[__i__],
      "frame-count=3 exposure-time=1000");
  start = rig_pull (run).stamp.number;
  fail_unless_equals_int (rig_pull_many (run, 2).stamp.number, start + 2);
  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 0);
  fail_unless_equals_int (rig_get ("frames"), start + 3);
}
GST_END_TEST

void
add_trigger_tests (TCase *tcase)
{
  add_test_for_each (tcase, takes_every_software_trigger, mira220_rigs);
  add_test_for_each (tcase, takes_every_pulse, wired_rigs);
  add_test_for_each (tcase, delivers_every_counted_frame, mira220_rigs);
}
