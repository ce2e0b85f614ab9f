/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Cycles on the emulated sensors, with brightness as the witness. */

#include "support/source.h"

#include <math.h>

#define SMALL "video/x-raw,format=GRAY16_LE,width=64,height=16"

typedef struct {
  const gchar *element;
  const gchar *caps;
  const gchar *loss; /* the emulator's option that costs a frame */
  const gchar *cycle;
  gdouble light[4]; /* of each step, as a factor; the lamp doubles it */
  guint n_steps;
} Case;

static const Case cases[] = {
  { "mira220src exposure-time=500 context-b-exposure-time=1500", SMALL,
      "drop=50", "strobe=true;strobe=false;context=b;analogue-gain=4",
      { 2, 1, 3, 4 }, 4 },
  { "mira030src exposure-time=500", SMALL, "drop=50",
      "strobe=true;exposure-time=1500;digital-gain=2,analogue-gain=2;strobe=0",
      { 2, 3, 4, 1 }, 4 },
  { "mira130src exposure-time=500", SMALL, "drop=50",
      "strobe=false;strobe=true,analogue-gain=2;exposure-time=1000",
      { 1, 4, 2 }, 3 },
  { "naneyecsrc", "video/x-raw", "slip=20",
      "exposure-time=2000;exposure-time=6000;exposure-time=2000,analogue-gain="
      "2",
      { 1, 3, 2 }, 3 },
};

static TestPipeline *
new_run (const gchar *element, const gchar *options, const gchar *cycle,
    const gchar *caps)
{
  g_autofree gchar *scene =
      test_file_new ("flat.pgm", "P5 2 2 255\n\x80\x80\x80\x80", -1);

  return test_pipeline_new (
      "%s name=src device=emulator:scene=%s,noise=0,%s cycle=\"%s\" ! %s",
      element, scene, options, cycle, caps);
}

/* Of the middle row, above black. */
static gdouble
measure (GstSample *sample, const GstRawSensorValues *meta)
{
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  guint16 words[32];
  guint n_words = G_N_ELEMENTS (words);
  gdouble sum = 0;

  gst_buffer_extract (buffer, gst_buffer_get_size (buffer) / 2 + 32, words,
      sizeof (words));
  for (guint i = 0; i < n_words; i++)
    sum += words[i] >> meta->shift;
  return sum / n_words - meta->black_level;
}

/* Pulls frames, and holds each one's step to its brightness. Returns how many
 * of them had the step after that of the frame before. */
static guint
follow (TestPipeline *run, const Case *c, guint n_frames, guint stall_every,
    guint64 *n_lost)
{
  gdouble levels[4] = { 0 };
  GstRawSensorValues last = { 0 };
  guint n_in_order = 0;

  for (guint i = 0; i < n_frames; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);
    GstRawSensorValues meta = test_sample_get_sensor (sample);
    gdouble level = measure (sample, &meta);

    if (stall_every > 0 && i % stall_every == stall_every / 2)
      g_usleep (20 * GST_BUFFER_DURATION (gst_sample_get_buffer (sample)) /
          GST_USECOND);
    if (!GST_RAW_SENSOR_HAS (&meta, CYCLE_STEP) ||
        GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample),
            GST_BUFFER_FLAG_CORRUPTED))
      continue;
    fail_unless (meta.cycle_step < c->n_steps);
    if (levels[meta.cycle_step] == 0)
      levels[meta.cycle_step] = level;
    fail_unless (fabs (level / levels[meta.cycle_step] - 1) < 0.02,
        "frame %u, step %u: %g, not %g", (guint) meta.sequence, meta.cycle_step,
        level, levels[meta.cycle_step]);
    n_in_order += meta.sequence == last.sequence + 1 &&
        meta.cycle_step == (last.cycle_step + 1) % c->n_steps;
    last = meta;
  }

  /* A black level that the meta lacks drops out of the differences. */
  for (guint step = 2; step < c->n_steps; step++) {
    gdouble ratio = (levels[step] - levels[0]) / (levels[1] - levels[0]);
    gdouble expected =
        (c->light[step] - c->light[0]) / (c->light[1] - c->light[0]);

    fail_unless (fabs (ratio / expected - 1) < 0.15, "step %u: %g, not %g",
        step, ratio, expected);
  }
  fail_unless ((levels[1] > levels[0]) == (c->light[1] > c->light[0]));
  *n_lost = test_source_get_stat (run, "frames-lost") +
      test_source_get_stat (run, "frames-damaged");
  return n_in_order;
}

GST_START_TEST (test_ten_thousand_frames_match_their_steps)
{
  const Case *c = &cases[__i__];
  g_autofree gchar *options = g_strconcat ("paced=0,", c->loss, NULL);
  g_autoptr (TestPipeline) run =
      new_run (c->element, options, c->cycle, c->caps);
  guint64 n_lost;
  /* The NanEyeC has no small frames, and 10,000 take a minute. */
  guint n_frames =
      g_str_equal (c->element, "naneyecsrc") && !g_getenv ("TEST_LONG") ? 200
                                                                        : 10000;
  guint n_in_order = follow (run, c, n_frames, 0, &n_lost);

  fail_unless (n_in_order >= n_frames - 10, "%u", n_in_order);
  fail_unless (n_lost > 0);
}
GST_END_TEST

GST_START_TEST (test_a_cycle_recovers_from_a_stalled_reader)
{
  const Case *c = &cases[__i__];
  /* In real time, 10,000 frames take too long for every run. */
  gboolean is_long = g_getenv ("TEST_LONG") && g_str_equal (c->caps, SMALL);
  g_autoptr (TestPipeline) run = new_run (c->element, "paced=1", c->cycle,
      is_long ? SMALL ",framerate=120/1" : c->caps);
  guint64 n_lost;
  guint n_in_order = follow (run, c, is_long ? 10000 : 60, 60, &n_lost);

  fail_unless (n_lost > 0);
  fail_unless (n_in_order > 0);
  /* A busy machine loses frames of its own, so this waits for a clean run. */
  while (follow (run, c, 12, 0, &n_lost) < 11)
    continue;
}
GST_END_TEST

GST_START_TEST (test_each_trigger_takes_the_next_step)
{
  g_autoptr (TestPipeline) run = new_run ("mira220src trigger-mode=software",
      "paced=1", "exposure-time=1000;exposure-time=3000", SMALL);
  gdouble last = 0;

  test_source_wait_running (run, "src");
  for (guint i = 0; i < 8; i++) {
    g_autoptr (GstSample) sample = NULL;
    GstRawSensorValues meta;
    gboolean ok;

    g_signal_emit_by_name (test_pipeline_get (run, "src"), "software-trigger",
        &ok);
    sample = test_source_pull (run);
    meta = test_sample_get_sensor (sample);
    fail_unless (GST_RAW_SENSOR_HAS (&meta, CYCLE_STEP));
    assert_equals_int (meta.cycle_step, i % 2);
    fail_unless (
        i == 0 || (measure (sample, &meta) > 2 * last) == (i % 2 == 1));
    last = measure (sample, &meta);
  }
}
GST_END_TEST

GST_START_TEST (test_auto_exposure_follows_the_lit_step_and_keeps_pairs_alike)
{
  g_autoptr (TestPipeline) run = new_run ("mira220src",
      "paced=0,light-step=40:2", "strobe=false;strobe=true", SMALL);
  gdouble unlit_us = 0;

  for (guint i = 0; i < 80; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);
    GstRawSensorValues meta = test_sample_get_sensor (sample);

    fail_unless (GST_RAW_SENSOR_HAS (&meta, CYCLE_STEP));
    if (meta.cycle_step == 0)
      unlit_us = meta.exposure_time;
    assert_equals_float (meta.exposure_time, unlit_us);
    if (i % 40 > 20)
      fail_unless (fabs (test_sample_get_brightness (sample) -
                       (meta.strobe ? 0.4 : 0.2)) < 0.02);
  }
}
GST_END_TEST

GST_START_TEST (test_a_cycle_begins_and_ends_while_playing)
{
  g_autoptr (TestPipeline) run =
      new_run ("mira130src strobe=true", "paced=0", "", SMALL);

  for (guint round = 0; round < 4; round++) {
    guint n_lit = 0;

    for (guint i = 0; i < 20; i++) {
      g_autoptr (GstSample) sample = test_source_pull (run);
      GstRawSensorValues meta = test_sample_get_sensor (sample);

      if (i < 10)
        continue;
      assert_equals_int (GST_RAW_SENSOR_HAS (&meta, CYCLE_STEP), round % 2);
      n_lit += meta.strobe;
    }
    assert_equals_int (n_lit, round % 2 ? 5 : 10);
    g_object_set (test_pipeline_get (run, "src"), "cycle",
        round % 2 ? NULL : "strobe=false;strobe=true", NULL);
  }
}
GST_END_TEST

GST_START_TEST (test_a_step_that_cannot_be_had_is_an_error)
{
  static const gchar *const wrong[][3] = {
    { "naneyecsrc", "strobe=true;strobe=false", "These can: exposure-time" },
    { "mira030src", "context=a;context=b", "'context' cannot change" },
    { "mira220src", "digital-gain=2", "'digital-gain' cannot change" },
    { "mira220src", "exposure-time=100;exposure-time=90000",
        "step 1 of the cycle, exposure-time=90000 is limited to" },
    { "mira220src trigger-mode=external-width", "exposure-time=100",
        "pulses time the exposure" },
    { "mira130src hdr=true", "strobe=true;strobe=false", "Set hdr=false" },
  };

  test_pipeline_assert_error (new_run (wrong[__i__][0], "paced=0",
                                  wrong[__i__][1], "video/x-raw"),
      wrong[__i__][2]);
}
GST_END_TEST

static GstReferenceTimestampMeta *
get_reference (GstSample *sample, const gchar *clock)
{
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple (clock);
  GstReferenceTimestampMeta *meta =
      gst_buffer_get_reference_timestamp_meta (gst_sample_get_buffer (sample),
          caps);

  fail_unless (meta, "no %s", clock);
  return meta;
}

/* The system clock is CLOCK_MONOTONIC, and the timestamp the readout's start.
 */
GST_START_TEST (test_reference_timestamps_are_the_start_of_the_exposure)
{
  const Case *c = &cases[__i__];
  g_autoptr (TestPipeline) run = new_run (c->element, "paced=1",
      "exposure-time=3000;exposure-time=12000", c->caps);

  for (guint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);
    GstClockTime readout = gst_element_get_base_time (run->pipeline) +
        GST_BUFFER_PTS (gst_sample_get_buffer (sample));
    gdouble exposure_us = test_sample_get_sensor (sample).exposure_time;
    GstReferenceTimestampMeta *monotonic =
        get_reference (sample, "timestamp/x-monotonic");
    gint64 unix_less_monotonic = GST_CLOCK_DIFF (monotonic->timestamp,
        get_reference (sample, "timestamp/x-unix")->timestamp);
    gint64 before_us = g_get_monotonic_time (), unix_us = g_get_real_time ();

    fail_unless (fabs (monotonic->duration / 1e3 - exposure_us) < 1);
    fail_unless (i < 2 ||
        fabs (GST_CLOCK_DIFF (monotonic->timestamp, readout) / 1e3 -
            exposure_us) < 1500);
    fail_unless (unix_less_monotonic / 1000 < unix_us - before_us + 500);
    fail_unless (
        unix_less_monotonic / 1000 > unix_us - g_get_monotonic_time () - 500);
  }
}
GST_END_TEST

static Suite *
cycle_suite (void)
{
  Suite *suite = suite_create ("cycle");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_ten_thousand_frames_match_their_steps, 0, 4);
  tcase_add_loop_test (tc, test_a_cycle_recovers_from_a_stalled_reader, 0, 4);
  tcase_add_test (tc, test_each_trigger_takes_the_next_step);
  tcase_add_test (tc,
      test_auto_exposure_follows_the_lit_step_and_keeps_pairs_alike);
  tcase_add_test (tc, test_a_cycle_begins_and_ends_while_playing);
  tcase_add_loop_test (tc, test_a_step_that_cannot_be_had_is_an_error, 0, 6);
  tcase_add_loop_test (tc,
      test_reference_timestamps_are_the_start_of_the_exposure, 0, 4);
  return suite;
}

GST_CHECK_MAIN (cycle)
