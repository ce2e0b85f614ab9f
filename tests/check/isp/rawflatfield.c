/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A made-up sensor with a known offset and response at each pixel. */

#include "support/feed.h"

#include <math.h>
#include <string.h>

#define WIDTH 101
#define HEIGHT 80
#define N_PIXELS (WIDTH * HEIGHT)

static const TestFrames mono = { "GRAY16_LE", WIDTH, HEIGHT, 10 };

static guint16 counts[N_PIXELS];

/* 0.4 in the corners, with a pattern of 10 % either way, and 1 in the centre.
 */
static gdouble
response (guint i)
{
  guint column = i % WIDTH, row = i / WIDTH;
  gdouble radius = hypot (column - WIDTH / 2.0, row - HEIGHT / 2.0);

  if (radius < 12)
    return 1;
  return (1 - (radius - 12) / 88) * (0.9 + i * 7 % 11 / 50.0);
}

static guint
offset (guint i)
{
  return 20 + i * 5 % 7;
}

/* Each colour has a sensitivity of its own. */
static gdouble
sensitivity (const TestFrames *frames, guint i)
{
  GstRawInfo info;
  gchar color;

  gst_raw_info_init_from_name (&info, frames->format);
  color = gst_raw_info_color_at (&info, i % WIDTH, i / WIDTH);
  return color == 'R' ? 0.7 : color == 'B' ? 0.5 : color == 'I' ? 0.6 : 1;
}

static const guint16 *
expose (const TestFrames *frames, gdouble light)
{
  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] =
        offset (i) + lround (light * sensitivity (frames, i) * response (i));
  return counts;
}

static const guint16 *
uniform (guint count)
{
  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] = count;
  return counts;
}

/* Returns the option that names the file, such as "dark=/tmp/dark". */
static gchar *
calibrate (const gchar *kind, const TestFrames *frames, const guint16 *frame)
{
  g_autofree gchar *path = test_file_new (kind, NULL, 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (TEST_FEED "rawcalibrate name=out kind=%s location=%s",
          kind, path);

  test_feed_counts (run, frames, frame);
  test_feed_end (run);
  test_pipeline_run_ok (run);
  return g_strconcat (kind, "=", path, NULL);
}

static gchar *
calibrate_both (const TestFrames *frames, gdouble light)
{
  g_autofree gchar *dark = calibrate ("dark", frames, expose (frames, 0));
  g_autofree gchar *flat = calibrate ("flat", frames, expose (frames, light));

  return g_strjoin (" ", dark, flat, NULL);
}

static TestPipeline *
start (const gchar *options, const TestFrames *frames, const guint16 *frame)
{
  TestPipeline *run = test_pipeline_new (TEST_FEED "rawflatfield %s", options);

  test_feed_counts (run, frames, frame);
  test_feed_counts (run, frames, frame);
  test_feed_end (run);
  return run;
}

/* Leaves the result in `counts`. */
static TestPipeline *
correct (const gchar *options, const TestFrames *frames, const guint16 *frame)
{
  TestPipeline *run = start (options, frames, frame);
  g_autofree guint16 *result = NULL;
  GstRawInfo info;

  test_pipeline_run_ok (run);
  result = test_sample_get_counts (run->samples->pdata[1], &info);
  memcpy (counts, result, sizeof (*counts) * info.width * info.height);
  return run;
}

static void
assert_near (guint i, gdouble expected, gdouble tolerance)
{
  if (fabs (counts[i] - expected) > tolerance)
    fail ("pixel %u is %u, not %.2f", i, counts[i], expected);
}

static const TestFrames formats[] = {
  { "GRAY8", WIDTH, HEIGHT },
  { "GRAY16_LE", WIDTH, HEIGHT },
  { "GRAY16_LE", WIDTH, HEIGHT, 10 },
  { "GRAY16_LE", WIDTH, HEIGHT, 12, .lsb = TRUE, .padding = 20 },
  { "bggr", WIDTH, HEIGHT },
  { "grbg12le", WIDTH, HEIGHT },
  { "gbrg14le", WIDTH, HEIGHT },
  { "rggb16le", WIDTH, HEIGHT },
  { "rgbir10le", WIDTH, HEIGHT },
};

/* On random frames, against the textbook's formula in floating point. */
GST_START_TEST (test_matches_the_formula)
{
  const TestFrames *frames = &formats[__i__];
  GstRawInfo info = test_frames_get_info (frames);
  gdouble full_scale = gst_raw_info_full_scale (&info);
  gdouble light = round (full_scale * 0.7);
  /* 16 bits leave no spare one to round with. */
  gdouble rounding = info.depth == 16 ? 1 : 0.5;
  g_autofree gchar *options = calibrate_both (frames, light);
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (TestPipeline) run = NULL;
  guint16 flat[N_PIXELS], frame[N_PIXELS];

  memcpy (flat, expose (frames, light), sizeof (flat));
  for (guint i = 0; i < N_PIXELS; i++)
    frame[i] = g_rand_int_range (rand, 0, full_scale - 7);
  run = correct (options, frames, frame);

  for (guint i = 0; i < N_PIXELS; i++) {
    gdouble gain =
        round (light * sensitivity (frames, i)) / (flat[i] - offset (i));
    gdouble expected = (frame[i] - (gdouble) offset (i)) * gain;

    assert_near (i, CLAMP (expected, 0, full_scale),
        rounding + frame[i] / 16384.0);
  }
  fail_unless_equals_int (test_pipeline_count_warnings (run), 0);
}
GST_END_TEST;

GST_START_TEST (test_dark_alone)
{
  g_autofree gchar *option = calibrate ("dark", &mono, expose (&mono, 0));
  g_autoptr (TestPipeline) run = correct (option, &mono, uniform (24));
  GstRawSensorValues sensor = test_sample_get_sensor (run->samples->pdata[0]);

  for (guint i = 0; i < N_PIXELS; i++)
    assert_near (i, MAX (24 - (gint) offset (i), 0), 0);
  fail_unless (GST_RAW_SENSOR_HAS (&sensor, BLACK_LEVEL));
  fail_unless_equals_int (sensor.black_level, 0);
  fail_unless_equals_int (sensor.white_level, 1023 - 26);
}
GST_END_TEST;

/* The flat and the frames each lose their own black level. */
GST_START_TEST (test_flat_alone)
{
  g_autofree gchar *option = NULL;
  TestFrames frames = mono;

  GST_RAW_SENSOR_SET (&frames.sensor, BLACK_LEVEL, black_level, 50);
  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] = 50 + lround (800 * response (i));
  option = calibrate ("flat", &frames, counts);

  frames.sensor.black_level = 130;
  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] = 130 + lround (400 * response (i));
  test_pipeline_free (correct (option, &frames, counts));
  for (guint i = 0; i < N_PIXELS; i++)
    assert_near (i, 400, 2);
}
GST_END_TEST;

GST_START_TEST (test_flat_taken_through_the_dark)
{
  g_autofree gchar *dark = calibrate ("dark", &mono, expose (&mono, 0));
  g_autofree gchar *flat = NULL;
  g_autofree gchar *options = NULL;
  TestFrames subtracted = mono;

  GST_RAW_SENSOR_SET (&subtracted.sensor, BLACK_LEVEL, black_level, 0);
  test_pipeline_free (correct (dark, &mono, expose (&mono, 800)));
  flat = calibrate ("flat", &subtracted, counts);
  options = g_strjoin (" ", dark, flat, NULL);

  test_pipeline_free (correct (options, &mono, expose (&mono, 400)));
  for (guint i = 0; i < N_PIXELS; i++)
    assert_near (i, 400, 2);
}
GST_END_TEST;

GST_START_TEST (test_rawblc_does_not_subtract_again)
{
  TestFrames frames = mono;
  g_autofree gchar *files = NULL;
  g_autofree gchar *options = NULL;

  GST_RAW_SENSOR_SET (&frames.sensor, BLACK_LEVEL, black_level, 23);
  files = calibrate_both (&frames, 600);
  options = g_strconcat (files, " ! rawblc", NULL);
  test_pipeline_free (correct (options, &frames, expose (&frames, 600)));
  for (guint i = 0; i < N_PIXELS; i++)
    assert_near (i, 600, 0);
}
GST_END_TEST;

/* Even where the gain is below 1. */
GST_START_TEST (test_clipped_pixels_stay_white)
{
  g_autofree gchar *options = calibrate_both (&mono, 600);
  g_autoptr (TestPipeline) run = NULL;
  TestFrames frames = mono;

  GST_RAW_SENSOR_SET (&frames.sensor, WHITE_LEVEL, white_level, 1018);
  run = correct (options, &frames, uniform (1018));
  fail_unless_equals_int (
      test_sample_get_sensor (run->samples->pdata[0]).white_level, 992);
  for (guint i = 0; i < N_PIXELS; i++)
    assert_near (i, 1023, 1023 - 992);
}
GST_END_TEST;

GST_START_TEST (test_tiny_frames)
{
  for (guint size = 1; size <= 5; size++) {
    TestFrames frames = { __i__ ? "rgbir" : "grbg10le", size, 6 - size };
    g_autofree gchar *dark = calibrate ("dark", &frames, uniform (10));
    g_autofree gchar *flat = calibrate ("flat", &frames, uniform (200));
    g_autofree gchar *options =
        g_strjoin (" ", dark, flat, "row-noise=1", NULL);

    test_pipeline_free (correct (options, &frames, uniform (110)));
    for (guint i = 0; i < frames.width * frames.height; i++)
      assert_near (i, 100, 0);
  }
}
GST_END_TEST;

GST_START_TEST (test_shared_input_is_untouched)
{
  g_autofree gchar *option = calibrate ("dark", &mono, uniform (10));
  g_autoptr (GstBuffer) buffer = test_frames_new_buffer (&mono, uniform (50));
  g_autoptr (TestPipeline) run =
      test_pipeline_new (TEST_FEED "rawflatfield name=filter %s", option);
  g_autoptr (GstSample) corrected = NULL;
  g_autoptr (GstSample) neutral = NULL;

  test_feed_buffer (run, &mono, gst_buffer_copy (buffer));
  corrected = test_pipeline_pull (run);
  fail_if (gst_buffer_memcmp (buffer, 0, &(guint16){ 50 << 6 }, 2));
  fail_if (gst_buffer_memcmp (gst_sample_get_buffer (corrected), 0,
      &(guint16){ 40 << 6 }, 2));

  g_object_set (test_pipeline_get (run, "filter"), "dark", NULL, NULL);
  test_feed_buffer (run, &mono, gst_buffer_copy (buffer));
  neutral = test_pipeline_pull (run);
  fail_unless (gst_buffer_peek_memory (gst_sample_get_buffer (neutral), 0) ==
      gst_buffer_peek_memory (buffer, 0));
}
GST_END_TEST;

GST_START_TEST (test_file_is_read_again_when_set)
{
  g_autofree gchar *option = calibrate ("dark", &mono, uniform (10));
  g_autoptr (TestPipeline) run =
      test_pipeline_new (TEST_FEED "rawflatfield name=filter %s", option);

  for (guint black = 10; black <= 20; black += 10) {
    g_autoptr (GstSample) sample = NULL;

    test_feed_counts (run, &mono, uniform (50));
    sample = test_pipeline_pull (run);
    fail_if (gst_buffer_memcmp (gst_sample_get_buffer (sample), 0,
        &(guint16){ (50 - black) << 6 }, 2));

    g_free (calibrate ("dark", &mono, uniform (20)));
    g_object_set (test_pipeline_get (run, "filter"), "dark",
        option + strlen ("dark="), NULL);
  }
}
GST_END_TEST;

/* A gradient, a horizontal edge, a thin line and a bright box. */
static guint
scene (const TestFrames *frames, guint i)
{
  guint x = i % WIDTH, y = i / WIDTH;

  return (100 + 2 * y + x + (y >= 50) * 200 + (y == 20) * 90 +
             (x < 20 && y > 30 && y < 40) * 300) *
      sensitivity (frames, i);
}

GST_START_TEST (test_row_noise_is_reduced)
{
  const TestFrames frames = { __i__ ? "grbg10le" : "GRAY16_LE", WIDTH, 80, 10 };
  g_autoptr (GRand) rand = g_rand_new_with_seed (3);
  gdouble before = 0, after = 0;
  gint noise = 0;

  for (guint i = 0; i < N_PIXELS; i++) {
    if (i % WIDTH == 0)
      noise = g_rand_int_range (rand, -6, 7);
    counts[i] = scene (&frames, i) + noise;
    before += noise * noise;
  }
  test_pipeline_free (correct ("row-noise=true", &frames, counts));
  for (guint i = 0; i < N_PIXELS; i++)
    after += pow (counts[i] - (gdouble) scene (&frames, i), 2);
  fail_unless (sqrt (after / before) < 0.7, "%f", sqrt (after / before));
}
GST_END_TEST;

GST_START_TEST (test_row_noise_spares_a_clean_scene)
{
  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] = scene (&mono, i);
  test_pipeline_free (correct ("row-noise=true", &mono, counts));
  for (guint i = 0; i < N_PIXELS; i++)
    assert_near (i, scene (&mono, i), 0);
}
GST_END_TEST;

static void
assert_one_warning (const gchar *options, const TestFrames *frames,
    const gchar *expected)
{
  g_autoptr (TestPipeline) run = correct (options, frames, uniform (100));

  fail_unless (test_pipeline_has_warning (run, expected), "%s", expected);
  fail_unless_equals_int (test_pipeline_count_warnings (run), 1);
}

GST_START_TEST (test_other_settings_are_warned_of)
{
  TestFrames taken = mono, frames;
  g_autofree gchar *option = NULL;

  GST_RAW_SENSOR_SET (&taken.sensor, EXPOSURE_TIME, exposure_time, 5000);
  GST_RAW_SENSOR_SET (&taken.sensor, ANALOGUE_GAIN, analogue_gain, 1);
  GST_RAW_SENSOR_SET (&taken.sensor, DIGITAL_GAIN, digital_gain, 1);
  GST_RAW_SENSOR_SET_STRING (&taken.sensor, SENSOR, sensor, "mira030");
  option = calibrate (__i__ ? "flat" : "dark", &taken, uniform (100));

  frames = taken;
  frames.sensor.exposure_time = 6000;
  assert_one_warning (option, &frames, "exposure time (6000 µs, not 5000)");
  frames.sensor.exposure_time = 5001;
  frames.sensor.analogue_gain = 2;
  assert_one_warning (option, &frames, "analogue gain (2, not 1)");
  frames = taken;
  frames.sensor.digital_gain = 4;
  assert_one_warning (option, &frames, "digital gain");
  frames = taken;
  frames.depth = 12;
  assert_one_warning (option, &frames, "bit depth (12, not 10)");
  frames = taken;
  GST_RAW_SENSOR_SET_STRING (&frames.sensor, SENSOR, sensor, "mira130");
  assert_one_warning (option, &frames, "sensor (mira130, not mira030)");
  frames = taken;
  GST_RAW_SENSOR_SET (&frames.sensor, BLACK_LEVEL, black_level, 0);
  assert_one_warning (option, &frames,
      __i__ ? "Give a dark too" : "before rawblc");
}
GST_END_TEST;

static void
assert_refused (const gchar *options, const TestFrames *frames,
    const gchar *expected)
{
  test_pipeline_assert_error (start (options, frames, counts), expected);
}

GST_START_TEST (test_unsuitable_files_are_errors)
{
  const TestFrames small = { "GRAY16_LE", 64, 48, 10 };
  const TestFrames bayer = { "grbg10le", WIDTH, HEIGHT };
  g_autofree gchar *both = calibrate_both (&mono, 0);
  g_autofree gchar *dark = calibrate ("dark", &mono, counts);
  g_autofree gchar *swapped = g_strconcat ("flat", strchr (dark, '='), NULL);
  g_autofree gchar *picture = test_file_new ("picture", "P2 1 1 255 7\n", -1);
  g_autofree gchar *not_ours = g_strconcat ("dark=", picture, NULL);
  g_autofree gchar *missing = g_strconcat (dark, ".missing", NULL);

  assert_refused (dark, &small, "size 101x80, but the frames have 64x48");
  assert_refused (dark, &bayer, "filter mono, but the frames have grbg");
  assert_refused (swapped, &mono, "is a dark calibration, not a flat");
  assert_refused (not_ours, &mono, "not a calibration file");
  assert_refused (missing, &mono, "Cannot read");
  assert_refused (both, &mono, "no light in its centre");
  g_free (calibrate ("flat", &small, uniform (500)));
  assert_refused (both, &mono, "do not belong together");
}
GST_END_TEST;

static Suite *
rawflatfield_suite (void)
{
  Suite *suite = suite_create ("rawflatfield");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_matches_the_formula, 0, G_N_ELEMENTS (formats));
  tcase_add_test (tc, test_dark_alone);
  tcase_add_test (tc, test_flat_alone);
  tcase_add_test (tc, test_flat_taken_through_the_dark);
  tcase_add_test (tc, test_rawblc_does_not_subtract_again);
  tcase_add_test (tc, test_clipped_pixels_stay_white);
  tcase_add_loop_test (tc, test_tiny_frames, 0, 2);
  tcase_add_test (tc, test_shared_input_is_untouched);
  tcase_add_test (tc, test_file_is_read_again_when_set);
  tcase_add_loop_test (tc, test_row_noise_is_reduced, 0, 2);
  tcase_add_test (tc, test_row_noise_spares_a_clean_scene);
  tcase_add_loop_test (tc, test_other_settings_are_warned_of, 0, 2);
  tcase_add_test (tc, test_unsuitable_files_are_errors);
  return suite;
}

GST_CHECK_MAIN (rawflatfield);
