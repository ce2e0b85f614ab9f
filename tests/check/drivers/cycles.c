/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A cycle's steps reach the frames that the metas say. */

#include "rig.h"

#define CYCLE \
  "cycle=\"exposure-time=1000,strobe=true;exposure-time=2000,strobe=false;" \
  "exposure-time=4000,strobe=false\" "
#define N_STEPS 3

static const Rig rigs[] = {
  { "unicam", "ams-mira220", PATH_V4L2 },
  { "unicam", "ams-mira220", PATH_I2C_FORCE },
  { "rp1-cfe", "ams-mira220", PATH_AMS_PI },
  { "rkisp1", "ams-mira220", PATH_I2C_FORCE },
  { "unicam", "ams-mira130", PATH_AMS_PI },
  { "rp1-cfe", "ams-mira130", PATH_V4L2 },
};

static TestPipeline *
start_cycle (const Rig *rig)
{
  rig_load (rig);
  return rig_pipeline_new (rig, CYCLE "! video/x-raw,%s",
      rig_is_mira130 (rig) ? "framerate=60/1" : "width=400,framerate=100/1");
}

/* Returns the step, or -1 for a frame that claims none. */
static gint
pull_step (TestPipeline *run)
{
  Shot shot = rig_pull (run);
  guint step = shot.meta.cycle_step;

  if (!GST_RAW_SENSOR_HAS (&shot.meta, CYCLE_STEP))
    return -1;
  assert_near (shot.stamp.exposure_ns / 1e3, 1000 << step, 12);
  fail_unless_equals_int (shot.stamp.strobe, step == 0);
  return step;
}

/* Lets `n_frames` pass, and then wants every step in turn. */
static void
assert_in_step_after (TestPipeline *run, guint n_frames)
{
  gint step = -1;

  while (n_frames-- > 0)
    step = pull_step (run);
  fail_unless (step >= 0);
  for (guint i = 1; i <= 3 * N_STEPS; i++)
    fail_unless_equals_int (pull_step (run), (step + i) % N_STEPS);
}

GST_START_TEST (cycles_at_the_full_rate)
{
  g_autoptr (TestPipeline) run = start_cycle (&rigs[__i__]);

  assert_in_step_after (run, 3);
  rig_assert_no_warning (run);
}
GST_END_TEST

GST_START_TEST (recovers_from_a_stalled_reader)
{
  g_autoptr (TestPipeline) run = start_cycle (&rigs[__i__]);

  pull_step (run);
  g_usleep (175000);
  assert_in_step_after (run, 14);
}
GST_END_TEST

/* The receiver sees nothing of these frames, so its numbers have no gap. */
GST_START_TEST (recovers_from_frames_lost_on_the_wire)
{
  g_autoptr (TestPipeline) run = start_cycle (&rigs[__i__]);

  rig_set ("lose_every", 7);
  for (guint i = 0; i < 20; i++)
    pull_step (run);
  rig_set ("lose_every", 0);
  assert_in_step_after (run, 5);
}
GST_END_TEST

GST_START_TEST (recovers_from_late_writes)
{
  g_autoptr (TestPipeline) run = start_cycle (&rigs[__i__]);

  pull_step (run);
  rig_set ("i2c_khz", 8);
  for (guint i = 0; i < 16; i++)
    pull_step (run);
  rig_set ("i2c_khz", 100);
  assert_in_step_after (run, 10);
}
GST_END_TEST

GST_START_TEST (refuses_what_the_connection_cannot_do)
{
  static const Rig without_events = { "mxc-isi", "ams-mira220" };
  static const Rig without_strobe = { "unicam", "mira220" };

  rig_load (&without_events);
  test_pipeline_assert_error (rig_pipeline_new (&without_events,
                                  CYCLE "num-buffers=1"),
      "cycle");
  rig_load (&without_strobe);
  test_pipeline_assert_error (rig_pipeline_new (&without_strobe,
                                  CYCLE "num-buffers=1"),
      "strobe");
}
GST_END_TEST

void
add_cycle_tests (TCase *tcase)
{
  add_test_for_each (tcase, cycles_at_the_full_rate, rigs);
  add_test_for_each (tcase, recovers_from_a_stalled_reader, rigs);
  add_test_for_each (tcase, recovers_from_frames_lost_on_the_wire, rigs);
  add_test_for_each (tcase, recovers_from_late_writes, rigs);
  tcase_add_test (tcase, refuses_what_the_connection_cannot_do);
}
