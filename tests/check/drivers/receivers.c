/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each receiver's driver streams, on each control path. */

#include "rig.h"

#define HAS(shot, FIELD) GST_RAW_SENSOR_HAS (&(shot).meta, FIELD)

static const Rig rigs[] = {
  { "unicam", "ams-mira220", PATH_V4L2 },
  { "unicam", "ams-mira220", PATH_AMS_PI },
  { "unicam", "ams-mira220", PATH_I2C_FORCE },
  { "unicam", "mainline-mira220", PATH_V4L2 },
  { "unicam", "ams-mira130", PATH_V4L2 },
  { "unicam", "ams-mira130", PATH_AMS_PI },
  { "unicam", "ams-mira130", PATH_I2C_FORCE },
  { "rp1-cfe", "mira220", PATH_V4L2 },
  { "rp1-cfe", "ams-mira220", PATH_AMS_PI },
  { "rp1-cfe", "mira220", PATH_I2C_FORCE },
  { "rp1-cfe", "ams-mira130", PATH_V4L2 },
  { "rp1-cfe", "ams-mira130", PATH_AMS_PI },
  { "rp1-cfe", "ams-mira130", PATH_I2C_FORCE },
  { "rkisp1", "mira220", PATH_V4L2 },
  { "rkisp1", "mira220", PATH_I2C_FORCE },
  { "mxc-isi", "mainline-mira220", PATH_V4L2 },
  { "mxc-isi input=1", "mira220", PATH_V4L2 },
  { "mxc-isi input=1", "mira220", PATH_I2C_FORCE },
};

GST_START_TEST (streams_from_the_first_frame)
{
  const Rig *rig = &rigs[__i__];
  g_autoptr (TestPipeline) run = NULL;
  Shot earliest, last;

  rig_load (rig);
  run = rig_pipeline_new (rig, "exposure-time=5000 vflip=true");
  earliest = rig_pull (run);
  last = rig_pull_many (run, 4);

  fail_unless_equals_int (earliest.stamp.number_in_run, 0);
  fail_unless_equals_int (earliest.meta.sequence, 0);
  fail_unless_equals_int (last.stamp.number, earliest.stamp.number + 4);
  fail_unless_equals_int (last.meta.sequence, 4);

  fail_unless (HAS (last, EXPOSURE_TIME) && HAS (last, ANALOGUE_GAIN) &&
      HAS (last, OFFSET_X) && HAS (last, VFLIP) && HAS (last, STROBE));
  fail_unless (last.has_exposure_start);
  fail_unless (last.stamp.vflip);
  assert_near (last.stamp.exposure_ns / 1e3, 5000, 12);
  assert_near (1e9 / last.stamp.period_ns,
      (gdouble) last.info.fps_n / last.info.fps_d, 0.05);
  rig_assert_no_warning (run);
}
GST_END_TEST

/* The changes come at all phases of a frame, and on a slow bus some straddle
 * its start. */
GST_START_TEST (follows_changes_on_a_slow_bus)
{
  const Rig *rig = &rigs[__i__];
  gboolean has_gain = rig->path != PATH_V4L2 || rig_is_mira130 (rig);
  g_autoptr (TestPipeline) run = NULL;
  guint n_known = 0;
  Shot shot;

  rig_load (rig);
  run = rig_pipeline_new (rig, "exposure-time=500");
  shot = rig_pull_many (run, 2);
  rig_set ("i2c_khz", 10);
  for (guint i = 1; i <= 12; i++) {
    GstElement *source = test_pipeline_get (run, "src");

    g_usleep ((guint64) shot.stamp.period_ns / 1000 * i / 13);
    g_object_set (source, "exposure-time", 700.0 * i, NULL);
    if (has_gain)
      g_object_set (source, "analogue-gain", 1.0 + i % 2, NULL);
    shot = rig_pull (run);
    n_known += HAS (shot, EXPOSURE_TIME);
  }
  shot = rig_pull_many (run, 12);
  fail_unless (HAS (shot, EXPOSURE_TIME));
  assert_near (shot.meta.exposure_time, 8400, 12);
  fail_unless (n_known > 0);
}
GST_END_TEST

static const struct {
  const gchar *receiver;
  const gchar *driver;
  const gchar *packing;
  guint depth;
  GstRawPacking expected;
} formats[] = {
  { "unicam", "mira220", "auto", 8, GST_RAW_PACKING_8 },
  { "unicam", "mainline-mira220", "auto", 10, GST_RAW_PACKING_MIPI },
  { "rp1-cfe", "mainline-mira220", "auto", 8, GST_RAW_PACKING_8 },
  { "rp1-cfe", "mira220", "auto", 10, GST_RAW_PACKING_MIPI },
  { "rp1-cfe", "mira220", "words", 12, GST_RAW_PACKING_16 },
  { "rp1-cfe", "mainline-mira220", "words", 10, GST_RAW_PACKING_16 },
  { "rp1-cfe", "ams-mira130", "words", 10, GST_RAW_PACKING_16 },
  { "rkisp1", "mira220", "auto", 8, GST_RAW_PACKING_8 },
  { "rkisp1", "ams-mira130", "auto", 10, GST_RAW_PACKING_16 },
  { "mxc-isi", "mainline-mira220", "auto", 8, GST_RAW_PACKING_8 },
  { "mxc-isi", "ams-mira130", "auto", 10, GST_RAW_PACKING_16 },
};

GST_START_TEST (delivers_each_format)
{
  const Rig rig = { formats[__i__].receiver, formats[__i__].driver };
  g_autoptr (TestPipeline) run = NULL;
  Shot shot;

  rig_load (&rig);
  run = rig_pipeline_new (&rig, "bit-depth=%u packing=%s", formats[__i__].depth,
      formats[__i__].packing);
  shot = rig_pull_many (run, 2);
  fail_unless_equals_int (shot.stamp.depth, formats[__i__].depth);
  fail_unless_equals_int (shot.info.packing, formats[__i__].expected);
  rig_assert_no_warning (run);
}
GST_END_TEST

static const Rig each_receiver[] = {
  { "unicam", "ams-mira220", PATH_V4L2 },
  { "rp1-cfe", "ams-mira220", PATH_AMS_PI },
  { "rkisp1", "ams-mira220", PATH_I2C_FORCE },
  { "mxc-isi input=1", "ams-mira220", PATH_V4L2 },
};

/* Pads and crops keep what the last run gave them. */
GST_START_TEST (changes_size_between_runs)
{
  static const guint widths[] = { 640, 1600, 400 };
  const Rig *rig = &each_receiver[__i__];

  rig_load (rig);
  for (guint i = 0; i < G_N_ELEMENTS (widths); i++) {
    g_autoptr (TestPipeline) run =
        rig_pipeline_new (rig, "! video/x-raw,width=%u", widths[i]);

    fail_unless_equals_int (rig_pull_many (run, 2).stamp.width, widths[i]);
  }
}
GST_END_TEST

GST_START_TEST (counts_what_a_stalled_reader_loses)
{
  const Rig *rig = &each_receiver[__i__];
  g_autoptr (TestPipeline) run = NULL;
  guint n_gaps = 0;
  Shot before;

  rig_load (rig);
  run = rig_pipeline_new (rig, "! video/x-raw,width=400,framerate=100/1");
  before = rig_pull (run);
  g_usleep (200000);
  for (guint i = 0; i < 12; i++) {
    Shot shot = rig_pull (run);
    guint step = shot.stamp.number - before.stamp.number;

    fail_unless_equals_int (shot.meta.sequence - before.meta.sequence, step);
    fail_unless_equals_int (shot.discont, step > 1);
    n_gaps += step > 1;
    before = shot;
  }
  fail_unless (n_gaps > 0);
}
GST_END_TEST

static const struct {
  Rig rig;
  const gchar *node;
} nodes[] = {
  { { "unicam", "mira220" }, "/dev/video0" },
  { { "rp1-cfe", "mira220" }, "/dev/video0" },
  { { "rkisp1", "mira220" }, "/dev/video0" },
  { { "mxc-isi input=1", "mira220" }, "/dev/video1" },
};

GST_START_TEST (takes_the_image_node_by_name)
{
  g_autoptr (TestPipeline) run = NULL;

  rig_load (&nodes[__i__].rig);
  run = rig_pipeline_new (&nodes[__i__].rig, "device=%s", nodes[__i__].node);
  rig_pull (run);
  rig_assert_no_warning (run);
}
GST_END_TEST

GST_START_TEST (streams_where_the_kernel_has_routing)
{
  g_autoptr (TestPipeline) run = NULL;

  rig_load (&nodes[__i__].rig);
  rig_enable_routing ();
  run = rig_pipeline_new (&nodes[__i__].rig, "exposure-time=1000");
  rig_pull_many (run, 2);
}
GST_END_TEST

/* The ISI's crossbar starts with input 1 on the second node. */
GST_START_TEST (routes_an_input_to_the_named_node)
{
  static const gchar *const devices[] = { "device=/dev/video0", "",
    "device=/dev/video1" };
  const Rig rig = { "mxc-isi input=1", "mira220" };

  rig_load (&rig);
  test_pipeline_assert_error (rig_pipeline_new (&rig,
                                  "device=/dev/video0 num-buffers=1"),
      "Leave `device` unset");
  rig_enable_routing ();
  for (guint i = 0; i < G_N_ELEMENTS (devices); i++) {
    g_autoptr (TestPipeline) run =
        rig_pipeline_new (&rig, "exposure-time=1000 %s", devices[i]);

    assert_near (rig_pull (run).meta.exposure_time, 1000, 8);
  }
}
GST_END_TEST

GST_START_TEST (says_that_rkisp1_takes_no_mono)
{
  const Rig rig = { "rkisp1", "mainline-mira220" };

  rig_load (&rig);
  test_pipeline_assert_error (rig_pipeline_new (&rig, "num-buffers=1"),
      "does not take what the sensor sends");
}
GST_END_TEST

/* Linux 6.12's unicam lists formats of words, but never grants one. */
GST_START_TEST (says_that_unicam_gives_no_words)
{
  const Rig rig = { "unicam", "mira220" };

  rig_load (&rig);
  test_pipeline_assert_error (rig_pipeline_new (&rig,
                                  "packing=words num-buffers=1"),
      "packing");
}
GST_END_TEST

void
add_receiver_tests (TCase *tcase)
{
  add_test_for_each (tcase, streams_from_the_first_frame, rigs);
  add_test_for_each (tcase, follows_changes_on_a_slow_bus, rigs);
  add_test_for_each (tcase, delivers_each_format, formats);
  add_test_for_each (tcase, changes_size_between_runs, each_receiver);
  add_test_for_each (tcase, counts_what_a_stalled_reader_loses, each_receiver);
  add_test_for_each (tcase, takes_the_image_node_by_name, nodes);
  add_test_for_each (tcase, streams_where_the_kernel_has_routing, nodes);
  tcase_add_test (tcase, routes_an_input_to_the_named_node);
  tcase_add_test (tcase, says_that_rkisp1_takes_no_mono);
  tcase_add_test (tcase, says_that_unicam_gives_no_words);
}
