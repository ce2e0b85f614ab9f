/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* No run inherits from another. */

#include "rig.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const struct {
  const gchar *driver;
  ControlPath earlier, later;
} orders[] = {
  { "ams-mira220", PATH_AMS_PI, PATH_V4L2 },
  { "ams-mira220", PATH_AMS_PI, PATH_I2C_FORCE },
  { "ams-mira220", PATH_I2C_FORCE, PATH_V4L2 },
  { "ams-mira220", PATH_V4L2, PATH_AMS_PI },
  { "ams-mira220", PATH_V4L2, PATH_I2C_FORCE },
  { "ams-mira220-capped", PATH_I2C_FORCE, PATH_V4L2 },
  { "mira220", PATH_V4L2, PATH_V4L2 },
  { "ams-mira130", PATH_AMS_PI, PATH_V4L2 },
  { "ams-mira130", PATH_V4L2, PATH_I2C_FORCE },
};

/* What a run with few settings gets. */
static struct stamp
run_plainly (const Rig *rig)
{
  g_autoptr (TestPipeline) run = rig_pipeline_new (rig, "exposure-time=3000");
  struct stamp stamp = rig_pull_many (run, 3).stamp;

  stamp.number = stamp.number_in_run = stamp.exposure_start_ns = 0;
  return stamp;
}

static TestPipeline *
run_with_many_settings (const Rig *rig)
{
  TestPipeline *run = rig_pipeline_new (rig,
      "exposure-time=900 analogue-gain=4 vflip=true strobe=true bit-depth=10 "
      "! video/x-raw,framerate=20/1");

  rig_pull (run);
  return run;
}

static void
assert_same (struct stamp got, struct stamp fresh)
{
  fail_unless_equals_int (got.analogue_gain_ppm, fresh.analogue_gain_ppm);
  fail_unless_equals_int (got.period_ns, fresh.period_ns);
  fail_unless_equals_int (got.depth, fresh.depth);
  fail_unless (memcmp (&got, &fresh, sizeof (got)) == 0);
}

GST_START_TEST (inherits_nothing)
{
  const Rig earlier = { "unicam", orders[__i__].driver, orders[__i__].earlier };
  const Rig later = { "unicam", orders[__i__].driver, orders[__i__].later };
  struct stamp fresh;
  gint status;
  pid_t child;

  /* First, since a process with threads cannot fork. */
  rig_load (&earlier);
  child = fork ();
  if (child == 0) {
    run_with_many_settings (&earlier);
    raise (SIGKILL);
  }
  fail_unless (waitpid (child, &status, 0) == child && WIFSIGNALED (status));
  {
    struct stamp after_kill = run_plainly (&later);

    rig_load (&later);
    fresh = run_plainly (&later);
    assert_same (after_kill, fresh);
  }

  test_pipeline_free (run_with_many_settings (&earlier));
  fail_if (rig_get ("powered"));
  assert_same (run_plainly (&later), fresh);
}
GST_END_TEST

/* This driver never cuts the power, and its table leaves out the gain. */
GST_START_TEST (takes_back_what_it_forced)
{
  const Rig forced = { "rkisp1", "camemake-mira220", PATH_I2C_FORCE };
  const Rig plain = { "rkisp1", "camemake-mira220", PATH_V4L2 };
  struct stamp fresh;

  rig_load (&plain);
  fresh = run_plainly (&plain);
  test_pipeline_free (run_with_many_settings (&forced));
  assert_same (run_plainly (&plain), fresh);
}
GST_END_TEST

void
add_handover_tests (TCase *tcase)
{
  add_test_for_each (tcase, inherits_nothing, orders);
  tcase_add_test (tcase, takes_back_what_it_forced);
}
