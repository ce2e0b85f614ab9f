/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/feed.h"

#include <math.h>

#define WIDTH 37
#define HEIGHT 5
#define N_PIXELS (WIDTH * HEIGHT)
#define BLACK 16

static const TestFrames formats[] = {
  { "GRAY16_LE", WIDTH, HEIGHT, 12 },
  { "GRAY16_LE", WIDTH, HEIGHT, 10, TRUE, 6 },
  { "GRAY16_LE", WIDTH, HEIGHT, 16 },
  { "GRAY8", WIDTH, HEIGHT, 8 },
  { "grbg", WIDTH, HEIGHT, 8 },
  { "rggb12le", WIDTH, HEIGHT, 12 },
  { "rgbir10le", WIDTH, HEIGHT, 10 },
};

static TestFrames
frame_at (const TestFrames *format, guint64 sequence, gint step,
    gboolean strobe, gdouble exposure)
{
  TestFrames frame = *format;

  GST_RAW_SENSOR_SET (&frame.sensor, SEQUENCE, sequence, sequence);
  GST_RAW_SENSOR_SET (&frame.sensor, BLACK_LEVEL, black_level, BLACK);
  GST_RAW_SENSOR_SET (&frame.sensor, STROBE, strobe, strobe);
  GST_RAW_SENSOR_SET (&frame.sensor, EXPOSURE_TIME, exposure_time, exposure);
  if (step >= 0)
    GST_RAW_SENSOR_SET (&frame.sensor, CYCLE_STEP, cycle_step, step);
  return frame;
}

/* `light` is in full scales for each millisecond. */
static void
expose (guint16 *counts, const gdouble *light, guint depth, gdouble exposure)
{
  gdouble span = (1 << depth) - 1 - BLACK;

  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] = BLACK + lround (MIN (light[i] * exposure / 1000, 1) * span);
}

static void
feed_flat (TestPipeline *run, const TestFrames *frame, guint count,
    GstBufferFlags flags)
{
  guint16 counts[N_PIXELS];
  GstBuffer *buffer;

  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] = count;
  buffer = test_frames_new_buffer (frame, counts);
  GST_BUFFER_FLAG_SET (buffer, flags);
  test_feed_buffer (run, frame, buffer);
}

static guint64
get_dropped (TestPipeline *run)
{
  guint64 dropped;

  g_object_get (test_pipeline_get (run, "combine"), "dropped", &dropped, NULL);
  return dropped;
}

GST_START_TEST (difference_matches_floating_point)
{
  const TestFrames *format = &formats[__i__ / 3];
  const gdouble ratio = (gdouble[]){ 1, 0.6, 1.7 }[__i__ % 3];
  const guint full_scale = (1u << format->depth) - 1;
  g_autoptr (TestPipeline) run = test_pipeline_new (TEST_FEED "rawcombine");
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  TestFrames lit = frame_at (format, 8, 1, TRUE, 1000 * ratio);
  TestFrames unlit = frame_at (format, 7, 0, FALSE, 1000);
  guint16 a[N_PIXELS], b[N_PIXELS];
  g_autofree guint16 *result = NULL;
  GstRawSensorValues sensor;
  GstRawInfo info;

  for (guint i = 0; i < N_PIXELS; i++) {
    a[i] = g_rand_int_range (rand, BLACK, full_scale + 1);
    b[i] = g_rand_int_range (rand, BLACK, full_scale + 1);
  }
  test_feed_counts (run, &unlit, b);
  test_feed_counts (run, &lit, a);
  test_feed_end (run);
  test_pipeline_run_ok (run);

  assert_equals_int (run->samples->len, 1);
  result = test_sample_get_counts (run->samples->pdata[0], &info);
  assert_equals_int (info.depth, format->depth);
  for (guint i = 0; i < N_PIXELS; i++) {
    gdouble exact = MAX (a[i] - BLACK - (b[i] - BLACK) * ratio, 0);

    fail_unless (fabs (result[i] - exact) <= (ratio == 1 ? 0 : 1), "%u for %g",
        result[i], exact);
  }
  sensor = test_sample_get_sensor (run->samples->pdata[0]);
  assert_equals_int (sensor.sequence, 8);
  assert_equals_int (sensor.black_level, 0);
  assert_equals_int (sensor.white_level, full_scale - BLACK);
  fail_if (GST_RAW_SENSOR_HAS (&sensor, CYCLE_STEP));
  assert_equals_int (info.fps_n * 2, 25 * info.fps_d);
}
GST_END_TEST;

GST_START_TEST (hdr_recovers_the_scene)
{
  /* The second frame has its sensitivity from its gain. */
  static const gdouble sensitivities[] = { 7300, 64000, 1000 };
  const TestFrames *format = &formats[__i__];
  const gdouble count = 65535.0 / ((1 << format->depth) - 1 - BLACK);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (TEST_FEED "rawcombine mode=hdr");
  g_autofree guint16 *result = NULL;
  gdouble light[N_PIXELS];
  GstRawSensorValues sensor;
  GstRawInfo info;

  for (guint i = 0; i < N_PIXELS; i++)
    light[i] = 1.5 * pow (0.95, i);
  for (guint n = 0; n < 9; n++) {
    gdouble gain = n % 3 == 1 ? 4 : 1;
    TestFrames frame =
        frame_at (format, n, n % 3, FALSE, sensitivities[n % 3] / gain);
    guint16 counts[N_PIXELS];

    GST_RAW_SENSOR_SET (&frame.sensor, ANALOGUE_GAIN, analogue_gain, gain);
    expose (counts, light, format->depth, sensitivities[n % 3]);
    test_feed_counts (run, &frame, counts);
  }
  test_feed_end (run);
  test_pipeline_run_ok (run);

  assert_equals_int (run->samples->len, 3);
  result = test_sample_get_counts (run->samples->pdata[2], &info);
  assert_equals_int (info.depth, 16);
  assert_equals_int (info.mosaic, test_frames_get_info (format).mosaic);
  assert_equals_int (info.fps_n * 3, 25 * info.fps_d);
  assert_equals_int (result[0], 65535);
  for (guint i = 0; i < N_PIXELS; i++) {
    /* Half a count of the longest exposure that is far from clipping. */
    gdouble ratio = light[i] * 64 < 0.6 ? 64 : light[i] * 7.3 < 0.6 ? 7.3 : 1;
    gdouble exact = MIN (light[i], 1) * 65535;

    fail_unless (fabs (result[i] - exact) <= count / ratio / 2 + 1.5,
        "%u for %g", result[i], exact);
  }
  sensor = test_sample_get_sensor (run->samples->pdata[2]);
  assert_equals_float (sensor.exposure_time, 1000);
  assert_equals_int (sensor.sequence, 6);
  assert_equals_int (sensor.white_level, 65535);
  assert_equals_uint64 (GST_BUFFER_PTS (
                            gst_sample_get_buffer (run->samples->pdata[2])),
      6 * GST_SECOND / 25);
}
GST_END_TEST;

/* The ambient light differs in each turn, so that a wrong pair shows. */
GST_START_TEST (losses_never_mispair)
{
  const guint n_steps = 2 + __i__ % 3, n_turns = 200;
  const gboolean has_steps = __i__ < 3;
  g_autoptr (TestPipeline) run =
      test_pipeline_new (TEST_FEED "rawcombine name=combine");
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  guint n_whole = 0, n_to_lose = 0;

  for (guint turn = 0; turn < n_turns; turn++) {
    gboolean whole = TRUE;

    for (guint step = 0; step < n_steps; step++) {
      TestFrames frame = frame_at (&formats[0], turn * n_steps + step,
          has_steps ? (gint) step : -1, step == 0, 1000);
      guint fault = turn > 1 && turn < n_turns - 5 && n_to_lose == 0
          ? (guint) g_rand_int_range (rand, 0, 40)
          : G_MAXUINT;

      if (fault < 2)
        n_to_lose = g_rand_int_range (rand, 1, 9);
      whole &= fault > 4 && n_to_lose == 0;
      GST_RAW_SENSOR_SET (&frame.sensor, ROWS_MISSING, rows_missing,
          fault == 2);
      GST_RAW_SENSOR_SET (&frame.sensor, HFLIP, hflip, fault == 3 && step > 0);
      if (n_to_lose > 0)
        n_to_lose--;
      else
        feed_flat (run, &frame, 100 + 10 * turn + (step == 0 ? 333 : 0),
            fault == 4 || (fault == 3 && step == 0) ? GST_BUFFER_FLAG_CORRUPTED
                                                    : 0);
    }
    n_whole += whole;
  }
  test_feed_end (run);
  test_pipeline_run_ok (run);

  for (guint i = 0; i < run->samples->len; i++) {
    GstRawInfo info;
    g_autofree guint16 *result =
        test_sample_get_counts (run->samples->pdata[i], &info);

    assert_equals_int (result[0], 333);
  }
  fail_unless (n_whole < n_turns - 20);
  assert_equals_int (run->samples->len, n_whole);
  assert_equals_int (get_dropped (run), n_turns - n_whole);
}
GST_END_TEST;

/* Each digit is a frame's step, and a dash a frame that has none. */
GST_START_TEST (follows_late_writes_and_new_cycles)
{
  static const struct {
    const gchar *steps;
    const gchar *turns; /* a star at the first frame of each that is merged */
  } cases[] = {
    { "012012011201201", "*  *      *    " },
    { "01201201012012", "*  *    *  *  " },
    { "0120120-2012", "*  *     *  " },
    { "01201201010101", "*  *    * * * " },
    { "0101012012012", "* * *  *  *  " },
    { "1201201", "  *    " },
  };
  const gchar *steps = cases[__i__].steps;
  g_autofree gchar *turns = g_strnfill (strlen (steps), ' ');
  g_autoptr (TestPipeline) run =
      test_pipeline_new (TEST_FEED "rawcombine mode=hdr");

  for (guint n = 0; steps[n]; n++) {
    TestFrames frame = frame_at (&formats[0], n, g_ascii_digit_value (steps[n]),
        FALSE, steps[n]);

    feed_flat (run, &frame, 100, 0);
  }
  test_feed_end (run);
  test_pipeline_run_ok (run);
  for (guint i = 0; i < run->samples->len; i++)
    turns[test_sample_get_sensor (run->samples->pdata[i]).sequence] = '*';
  assert_equals_string (turns, cases[__i__].turns);
}
GST_END_TEST;

GST_START_TEST (each_lit_frame_meets_its_own_exposure)
{
  static const guint counts[] = { 900, 500, 3000, 2000 };
  g_autoptr (TestPipeline) run = test_pipeline_new (TEST_FEED "rawcombine");

  for (guint n = 0; n < 8; n++) {
    TestFrames frame =
        frame_at (&formats[0], n, n % 4, n % 2 == 0, n % 4 < 2 ? 100 : 700);

    feed_flat (run, &frame, counts[n % 4], 0);
  }
  test_feed_end (run);
  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 4);
  for (guint i = 0; i < 4; i++) {
    GstRawInfo info;
    g_autofree guint16 *result =
        test_sample_get_counts (run->samples->pdata[i], &info);

    assert_equals_int (result[0], i % 2 ? 1000 : 400);
  }
}
GST_END_TEST;

static gdouble
mean_signal (GstSample *sample)
{
  return test_sample_get_mean (sample) -
      test_sample_get_sensor (sample).black_level;
}

/* The lamp gives half as much light as the scene has. */
GST_START_TEST (finds_the_emulated_lamp)
{
  g_autofree gchar *scene = test_file_new ("grey.pgm", "P2 1 1 255 200\n", -1);
  g_autofree gchar *source = g_strdup_printf (
      "mira%03dsrc device=emulator:paced=0,noise=0,illuminator=0.5,scene=%s "
      "exposure-time=3000 num-buffers=11",
      (gint[]){ 30, 130, 220 }[__i__], scene);
  g_autoptr (TestPipeline) ambient =
      test_pipeline_new ("%s ! video/x-raw,width=320,height=240", source);
  g_autoptr (TestPipeline) lamp = test_pipeline_new (
      "%s cycle=\"strobe=true;strobe=false\" ! "
      "video/x-raw,width=320,height=240 ! rawcombine name=combine",
      source);
  gdouble expected;

  test_pipeline_run_ok (ambient);
  test_pipeline_run_ok (lamp);
  expected = mean_signal (ambient->samples->pdata[10]) / 2;
  fail_unless (expected > 50);
  assert_equals_int (lamp->samples->len, 5);
  assert_equals_int (test_pipeline_count_warnings (lamp), 0);
  assert_equals_int (get_dropped (lamp), 0);
  for (guint i = 0; i < lamp->samples->len; i++)
    fail_unless (fabs (mean_signal (lamp->samples->pdata[i]) - expected) < 2);
}
GST_END_TEST;

GST_START_TEST (frames_that_do_not_cycle_name_the_cure)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src exposure-time=500 device=emulator:paced=0 num-buffers=%d ! "
      "video/x-raw,width=64,height=48 ! rawcombine mode=%s",
      __i__ % 2 ? 3 : 80, __i__ / 2 ? "hdr" : "difference");

  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 0);
  fail_unless (test_pipeline_has_warning (run, "cycle=\""));
  assert_equals_int (test_pipeline_count_warnings (run), 1);
  test_pipeline_assert_error (test_pipeline_new ("videotestsrc ! rawcombine"),
      "no GstRawSensorMeta");
}
GST_END_TEST;

static Suite *
rawcombine_suite (void)
{
  Suite *suite = suite_create ("rawcombine");
  TCase *tc = tcase_create ("general");

  gst_raw_meta_register ();
  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, difference_matches_floating_point, 0,
      3 * G_N_ELEMENTS (formats));
  tcase_add_loop_test (tc, hdr_recovers_the_scene, 0, G_N_ELEMENTS (formats));
  tcase_add_loop_test (tc, losses_never_mispair, 0, 4);
  tcase_add_loop_test (tc, follows_late_writes_and_new_cycles, 0, 6);
  tcase_add_test (tc, each_lit_frame_meets_its_own_exposure);
  tcase_add_loop_test (tc, finds_the_emulated_lamp, 0, 3);
  tcase_add_loop_test (tc, frames_that_do_not_cycle_name_the_cure, 0, 4);
  return suite;
}

GST_CHECK_MAIN (rawcombine);
