/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* No lamp is lit and no trigger wire is driven unless the user asks. */

#include "rig.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static const Rig rigs[] = {
  { "unicam", "ams-mira220", PATH_V4L2 },
  { "unicam", "ams-mira220", PATH_AMS_PI },
  { "unicam", "ams-mira220", PATH_I2C_FORCE },
  { "rp1-cfe", "mira220", PATH_I2C_FORCE },
  { "rp1-cfe", "ams-mira130", PATH_V4L2 },
  { "rp1-cfe", "ams-mira130", PATH_AMS_PI },
  { "rp1-cfe", "ams-mira130", PATH_I2C_FORCE },
};

/* Under i2c-force this driver starts the chip with its strobe on, when the
 * source opens and when it plays. One row's exposure is the least. */
static guint
get_unavoidable_light_us (const Rig *rig)
{
  return g_str_equal (rig->driver, "mira220") ? 2 * 27 : 0;
}

static void
assert_dark_from_now_on (void)
{
  rig_set ("strobe_us", 0);
  g_usleep (200000);
  fail_unless_equals_int (rig_get ("strobe_us"), 0);
  fail_if (rig_get ("lamp_is_on"));
}

GST_START_TEST (keeps_the_lamp_dark)
{
  const Rig *rig = &rigs[__i__];
  g_autoptr (TestPipeline) run = NULL;

  rig_load (rig);
  run = rig_pipeline_new (rig, "exposure-time=5000");
  fail_if (rig_pull_many (run, 3).stamp.strobe);
  test_pipeline_stop (run, GST_STATE_NULL);
  assert_near (rig_get ("strobe_us"), 0, get_unavoidable_light_us (rig));
  fail_unless_equals_int (rig_get ("lamp_left_on"), 0);
}
GST_END_TEST

GST_START_TEST (strobes_only_while_asked)
{
  const Rig *rig = &rigs[__i__];
  g_autoptr (TestPipeline) run = NULL;

  rig_load (rig);
  run = rig_pipeline_new (rig, "exposure-time=5000 strobe=true");
  fail_unless (rig_pull_many (run, 3).stamp.strobe);
  g_object_set (test_pipeline_get (run, "src"), "strobe", FALSE, NULL);
  fail_if (rig_pull_many (run, 6).stamp.strobe);
  g_object_set (test_pipeline_get (run, "src"), "strobe", TRUE, NULL);
  fail_unless (rig_pull_many (run, 6).stamp.strobe);
  rig_assert_no_warning (run);

  test_pipeline_stop (run, GST_STATE_READY);
  assert_dark_from_now_on ();
}
GST_END_TEST

GST_START_TEST (stops_the_strobe_after_an_error)
{
  const Rig *rig = &rigs[__i__];
  g_autoptr (TestPipeline) run = NULL;

  rig_load (rig);
  run = rig_pipeline_new (rig, "strobe=true timeout=100");
  rig_pull (run);
  rig_set ("lose_every", 1);
  test_pipeline_run (run);
  fail_unless (run->error);
  g_usleep (100000);
  assert_dark_from_now_on ();
}
GST_END_TEST

GST_START_TEST (leaves_no_strobe_when_it_is_killed)
{
  const Rig *rig = &rigs[__i__];
  g_autoptr (TestPipeline) run = NULL;
  gint status;
  pid_t child;

  rig_load (rig);
  child = fork ();
  if (child == 0) {
    rig_pull_many (rig_pipeline_new (rig, "strobe=true"), 3);
    raise (SIGKILL);
  }
  fail_unless (waitpid (child, &status, 0) == child && WIFSIGNALED (status));
  fail_unless (rig_get ("strobe_us") > 1000);
  assert_dark_from_now_on ();

  run = rig_pipeline_new (&(Rig){ rig->receiver, rig->driver }, " ");
  fail_unless_equals_int (rig_pull_many (run, 3).stamp.strobe,
      g_str_equal (rig->driver, "mira220"));
}
GST_END_TEST

GST_START_TEST (admits_to_a_strobe_that_it_cannot_stop)
{
  const Rig rig = { "rp1-cfe", "mira220" };
  g_autoptr (TestPipeline) run = NULL;
  gboolean strobe;

  rig_load (&rig);
  run = rig_pipeline_new (&rig, "strobe=false");
  fail_unless (rig_pull (run).meta.strobe);
  g_object_get (test_pipeline_get (run, "src"), "strobe", &strobe, NULL);
  fail_unless (strobe);
  fail_unless (test_pipeline_has_warning (run, "strobe"));
}
GST_END_TEST

/* The chip's reset lights such a lamp; once dark, it must stay so. */
GST_START_TEST (keeps_an_active_low_lamp_dark)
{
  const Rig rig = { "unicam lamp_is_active_low=1", "ams-mira220", PATH_AMS_PI };
  g_autoptr (TestPipeline) run = NULL;

  rig_load (&rig);
  run = rig_pipeline_new (&rig, "strobe-polarity=active-low strobe=%d", __i__);
  gst_element_set_state (run->pipeline, GST_STATE_READY);
  fail_if (rig_get ("lamp_is_on"));
  rig_pull_many (run, 2);
  fail_if (rig_get ("lamp_is_on"));
  test_pipeline_stop (run, GST_STATE_READY);
  assert_dark_from_now_on ();
  test_pipeline_stop (run, GST_STATE_NULL);
  assert_dark_from_now_on ();
  fail_unless_equals_int (rig_get ("lamp_left_on"), 0);
}
GST_END_TEST

GST_START_TEST (never_drives_the_trigger_wire)
{
  const Rig rig = { "unicam", "ams-mira130", PATH_AMS_PI };
  g_autoptr (TestPipeline) run = NULL;

  rig_load (&rig);
  run = rig_pipeline_new (&rig, "trigger-mode=external");
  test_source_wait_running (run, "src");
  rig_set ("pulse_us", 100);
  rig_pull (run);
  test_pipeline_stop (run, GST_STATE_NULL);
  fail_unless_equals_int (rig_get ("trigger_pin_driven"), 0);
}
GST_END_TEST

void
add_pin_tests (TCase *tcase)
{
  add_test_for_each (tcase, keeps_the_lamp_dark, rigs);
  add_test_for_each (tcase, strobes_only_while_asked, rigs);
  add_test_for_each (tcase, stops_the_strobe_after_an_error, rigs);
  add_test_for_each (tcase, leaves_no_strobe_when_it_is_killed, rigs);
  tcase_add_test (tcase, admits_to_a_strobe_that_it_cannot_stop);
  tcase_add_loop_test (tcase, keeps_an_active_low_lamp_dark, 0, 2);
  tcase_add_test (tcase, never_drives_the_trigger_wire);
}
