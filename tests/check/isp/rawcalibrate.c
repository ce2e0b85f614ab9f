/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/feed.h"

#include <glib/gstdio.h>
#include "correct/calibration.h"
#include "correct/defect-map.h"
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define WIDTH 62
#define HEIGHT 48
#define N_PIXELS (WIDTH * HEIGHT)
#define AT(x, y) ((y) *WIDTH + (x))

static const TestFrames mono = { "GRAY16_LE", WIDTH, HEIGHT, 10 };
static const TestFrames bayer = { "grbg10le", WIDTH, HEIGHT };

static gchar *location, *map_path;
static guint16 counts[N_PIXELS];

static void
setup (void)
{
  location = test_file_new ("calibration.pgm", "old", -1);
  map_path = test_file_new ("defects.txt", NULL, 0);
}

static void
teardown (void)
{
  g_remove (map_path);
  g_free (location);
  g_free (map_path);
}

static const guint16 *
uniform (guint count)
{
  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] = count;
  return counts;
}

static TestPipeline *
start (const gchar *options)
{
  return test_pipeline_new (TEST_FEED
      "rawcalibrate name=out location=%s defect-map=%s %s",
      location, map_path, options);
}

static void
finish (TestPipeline *run)
{
  test_feed_end (run);
  test_pipeline_run_ok (run);
}

static TestPipeline *
calibrate_counts (const TestFrames *frames, const gchar *options)
{
  TestPipeline *run = start (options);

  test_feed_counts (run, frames, counts);
  finish (run);
  return run;
}

static gdouble
reported (TestPipeline *run, const gchar *field)
{
  const GstStructure *s = test_pipeline_find_message (run, "raw-calibration");
  gdouble figure;
  guint number;

  fail_unless (s);
  if (gst_structure_get_uint (s, field, &number))
    return number;
  fail_unless (gst_structure_get_double (s, field, &figure), "no %s", field);
  return figure;
}

static void
assert_old_file_stays (void)
{
  g_autofree gchar *text = NULL;

  fail_unless (g_file_get_contents (location, &text, NULL, NULL));
  fail_unless_equals_string (text, "old");
}

static const TestFrames formats[] = {
  { "GRAY8", WIDTH, HEIGHT },
  { "GRAY16_LE", WIDTH, HEIGHT, 10 },
  { "GRAY16_LE", WIDTH, HEIGHT, 12, .lsb = TRUE, .padding = 20 },
  { "bggr", WIDTH, HEIGHT },
  { "gbrg14le", WIDTH, HEIGHT },
  { "rgbir10le", WIDTH, HEIGHT },
  { "GRAY8", 1, 1 },
  { "rgbir", 3, 2 },
};

GST_START_TEST (test_average_keeps_fractions)
{
  const TestFrames *frames = &formats[__i__];
  GstRawInfo info = test_frames_get_info (frames);
  g_autoptr (TestPipeline) run = start ("kind=flat");
  g_autoptr (GstRawCalibration) file = NULL;

  for (guint frame = 0; frame < 4; frame++) {
    for (guint i = 0; i < N_PIXELS; i++)
      counts[i] = 100 + i % 7 + (frame < i % 4);
    test_feed_counts (run, frames, counts);
  }
  finish (run);

  file = gst_raw_calibration_load (location, GST_RAW_CALIBRATION_FLAT, NULL);
  fail_unless (file);
  fail_unless (gst_raw_calibration_place (file, &(GstRawFrame){ info },
      &(GstRawPlacement){ 0 }, NULL));
  fail_unless_equals_int (file->info.depth, info.depth);
  fail_unless_equals_int (file->n_frames, 4);
  for (guint i = 0; i < info.width * info.height; i++)
    fail_unless_equals_float (ldexp (file->levels[i], (gint) info.depth - 16),
        100 + i % 7 + i % 4 / 4.0);
}
GST_END_TEST;

GST_START_TEST (test_dark_report)
{
  g_autoptr (TestPipeline) run = start ("kind=dark");
  g_autoptr (GstRawCalibration) file = NULL;
  TestFrames frames = mono;

  GST_RAW_SENSOR_SET (&frames.sensor, EXPOSURE_TIME, exposure_time, 1234.5);
  /* Columns of 98 and 102, and frames 1 below, at and 1 above them. */
  for (guint frame = 0; frame < 3; frame++) {
    GST_RAW_SENSOR_SET (&frames.sensor, BLACK_LEVEL, black_level,
        97 + 3 * frame);
    for (guint i = 0; i < N_PIXELS; i++)
      counts[i] = 97 + i % 2 * 4 + frame;
    counts[AT (10, 10)] = counts[AT (21, 20)] = 500 + 100 * frame;
    test_feed_counts (run, &frames, counts);
  }
  finish (run);

  fail_unless_equals_float (reported (run, "frames"), 3);
  fail_unless_equals_float (reported (run, "black-level"), 100);
  fail_unless_equals_float (reported (run, "temporal-noise"), 1);
  fail_unless_equals_float (reported (run, "non-uniformity"), 2);
  fail_unless_equals_float (reported (run, "defects"), 2);
  fail_unless_equals_int (test_pipeline_count_warnings (run), 0);

  file = gst_raw_calibration_load (location, GST_RAW_CALIBRATION_DARK, NULL);
  fail_unless_equals_float (file->sensor.exposure_time, 1234.5);
  fail_unless_equals_int (file->sensor.black_level, 100);
  fail_if (GST_RAW_SENSOR_HAS (&file->sensor, ANALOGUE_GAIN));
}
GST_END_TEST;

static void
assert_defects (const guint *pixels, guint n)
{
  g_autoptr (GstRawDefectMap) map = gst_raw_defect_map_load (map_path, NULL);

  fail_unless (map);
  for (guint i = 0; i < n; i++)
    fail_unless (gst_raw_defect_map_contains (map, pixels[i] % WIDTH,
                     pixels[i] / WIDTH),
        "defect %u is missing", i);
  fail_unless_equals_int (gst_raw_defect_map_count (map), n);
}

GST_START_TEST (test_clusters_and_borders_are_found)
{
  static const guint hot[] = { AT (0, 0), AT (WIDTH - 1, 9), AT (20, 20),
    AT (21, 20), AT (22, 20), AT (23, 20), AT (20, 21), AT (21, 21),
    AT (20, 22), AT (5, HEIGHT - 1) };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  /* The raised column is a pattern that the dark itself removes. */
  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] = 100 + g_rand_int_range (rand, 0, 4) + (i % WIDTH == 40) * 25;
  for (guint i = 0; i < G_N_ELEMENTS (hot); i++)
    counts[hot[i]] = 160;
  test_pipeline_free (calibrate_counts (__i__ ? &bayer : &mono, "kind=dark"));
  assert_defects (hot, G_N_ELEMENTS (hot));

  test_pipeline_free (calibrate_counts (&mono, "defect-threshold=10"));
  assert_defects (NULL, 0);
}
GST_END_TEST;

GST_START_TEST (test_dead_column_is_found)
{
  guint column[HEIGHT];

  uniform (600);
  for (guint y = 0; y < HEIGHT; y++) {
    column[y] = AT (17, y);
    counts[column[y]] = 20;
    counts[AT (0, y)] = 900;
  }
  test_pipeline_free (calibrate_counts (&mono, "kind=flat"));
  assert_defects (column, HEIGHT);
}
GST_END_TEST;

GST_START_TEST (test_flat_with_its_dark)
{
  static const guint defects[] = { AT (10, 10), AT (10, 30) };
  static const guint colors[] = { 500, 300, 200, 500 };
  g_autofree gchar *dark = test_file_new ("dark.pgm", NULL, 0);
  g_autofree gchar *options = g_strconcat ("kind=flat dark=", dark, NULL);
  g_autoptr (TestPipeline) run = NULL;

  uniform (100);
  counts[defects[0]] = 130;
  test_pipeline_free (calibrate_counts (&bayer, "kind=dark"));
  g_rename (location, dark);

  /* Every colour is 15 counts higher in the lower half than on average. */
  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] +=
        colors[i / WIDTH % 2 * 2 + i % 2] + (i < N_PIXELS / 2 ? -15 : 15);
  counts[defects[1]] = 350;
  run = calibrate_counts (&bayer, options);

  assert_defects (defects, 2);
  fail_unless_equals_float (reported (run, "black-level"), 100);
  fail_unless (fabs (reported (run, "signal") - 375) < 0.1);
  fail_unless (fabs (reported (run, "non-uniformity-percent") - 4) < 0.01);
  fail_unless_equals_int (test_pipeline_count_warnings (run), 0);
}
GST_END_TEST;

static const struct {
  const gchar *options;
  guint top;
  guint bottom;
  guint black_level;
  const gchar *warning;
} scenes[] = {
  { "kind=dark", 310, 310, 0, NULL },
  { "kind=dark", 500, 500, 0, "not dark" },
  { "kind=dark", 100, 200, 0, "not dark" },
  { "kind=dark", 120, 120, 64, "not dark" },
  { "kind=flat", 400, 900, 0, NULL },
  { "kind=flat", 900, 1018, 0, "clip" },
  { "kind=flat", 150, 150, 132, "dim" },
};

GST_START_TEST (test_poor_frames_are_warned_of)
{
  g_autoptr (TestPipeline) run = NULL;
  const gchar *warning = scenes[__i__].warning;
  TestFrames frames = mono;

  if (scenes[__i__].black_level)
    GST_RAW_SENSOR_SET (&frames.sensor, BLACK_LEVEL, black_level,
        scenes[__i__].black_level);
  for (guint i = 0; i < N_PIXELS; i++)
    counts[i] = i < N_PIXELS / 2 ? scenes[__i__].top : scenes[__i__].bottom;
  run = calibrate_counts (&frames, scenes[__i__].options);

  fail_unless_equals_int (test_pipeline_count_warnings (run), warning != NULL);
  fail_unless (!warning || test_pipeline_has_warning (run, warning));
}
GST_END_TEST;

GST_START_TEST (test_changing_exposure_is_warned_of)
{
  g_autoptr (TestPipeline) run = start ("");
  TestFrames frames = mono;

  for (guint i = 1; i <= 2; i++) {
    GST_RAW_SENSOR_SET (&frames.sensor, EXPOSURE_TIME, exposure_time, i * 1000);
    test_feed_counts (run, &frames, uniform (100));
  }
  finish (run);
  fail_unless (test_pipeline_has_warning (run, "exposure time (2000"));
}
GST_END_TEST;

static void
feed_damaged (TestPipeline *run)
{
  GstBuffer *buffer = test_frames_new_buffer (&mono, uniform (0));

  GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  test_feed_buffer (run, &mono, buffer);
}

GST_START_TEST (test_num_frames_counts_undamaged_ones)
{
  g_autoptr (TestPipeline) run = start ("num-frames=2");
  guint frames, wanted;

  test_feed_counts (run, &mono, uniform (100));
  feed_damaged (run);
  test_feed_counts (run, &mono, uniform (104));
  test_feed_counts (run, &mono, uniform (900));
  test_pipeline_run_ok (run);

  fail_unless_equals_float (reported (run, "black-level"), 102);
  fail_unless_equals_float (reported (run, "frames-skipped"), 1);
  fail_unless (test_pipeline_has_warning (run, "Damaged frames"));
  fail_unless (gst_structure_get (test_pipeline_find_message (run,
                                      "raw-calibration-progress"),
      "frames", G_TYPE_UINT, &frames, "num-frames", G_TYPE_UINT, &wanted,
      NULL));
  fail_unless (frames == 2 && wanted == 2);
}
GST_END_TEST;

GST_START_TEST (test_failed_runs_keep_the_old_file)
{
  TestPipeline *run = start ("");

  test_feed_end (run);
  test_pipeline_assert_error (run, "no frame");

  run = start ("");
  for (guint i = 0; i < 100; i++)
    feed_damaged (run);
  test_pipeline_assert_error (run, "in a row were damaged");

  run = start ("");
  test_feed_counts (run, &mono, uniform (100));
  test_feed_counts (run, &bayer, counts);
  test_feed_end (run);
  test_pipeline_assert_error (run, "changed from 62x48 10-bit mono");

  test_pipeline_assert_error (
      test_pipeline_new (
          "fakesrc num-buffers=1 ! rawcalibrate name=out location=%s",
          location),
      "rawsensorparse");
  assert_old_file_stays ();
}
GST_END_TEST;

GST_START_TEST (test_stopping_early_keeps_the_old_file)
{
  g_autoptr (TestPipeline) run = start ("");

  test_feed_counts (run, &mono, uniform (100));
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  gst_message_unref (
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (run->pipeline),
          GST_CLOCK_TIME_NONE, GST_MESSAGE_PROGRESS));
  gst_element_set_state (run->pipeline, GST_STATE_READY);

  fail_unless (test_pipeline_has_warning (run, "nothing was written"));
  assert_old_file_stays ();
}
GST_END_TEST;

GST_START_TEST (test_each_run_starts_afresh)
{
  g_autoptr (TestPipeline) run = start ("");

  test_feed_counts (run, &mono, uniform (100));
  finish (run);
  gst_element_set_state (run->pipeline, GST_STATE_READY);
  gst_util_set_object_arg (G_OBJECT (run->sink), "kind", "flat");
  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  run->ended = FALSE;

  test_feed_counts (run, &bayer, uniform (600));
  finish (run);
  fail_unless_equals_float (reported (run, "frames"), 1);
  fail_unless_equals_float (reported (run, "signal"), 600);
}
GST_END_TEST;

/* A reader of the old file never sees it change, and a link stays a link. */
GST_START_TEST (test_file_is_replaced_atomically)
{
  g_autofree gchar *link_path = test_file_new ("link.pgm", NULL, 0);
  g_autofree gchar *options = g_strconcat ("location=", link_path, NULL);
  g_autoptr (GMappedFile) old = g_mapped_file_new (location, FALSE, NULL);
  g_autoptr (GstRawCalibration) file = NULL;

  fail_if (symlink (location, link_path));
  uniform (100);
  test_pipeline_free (calibrate_counts (&mono, options));

  fail_if (memcmp (g_mapped_file_get_contents (old), "old", 3) != 0);
  fail_unless (g_file_test (link_path, G_FILE_TEST_IS_SYMLINK));
  file = gst_raw_calibration_load (location, GST_RAW_CALIBRATION_DARK, NULL);
  fail_unless (file);
}
GST_END_TEST;

static void
assert_refused (const gchar *property, const gchar *path, const gchar *expected)
{
  g_autofree gchar *options = g_strconcat (property, "=", path, NULL);

  test_pipeline_assert_error (start (options), expected);
}

GST_START_TEST (test_bad_settings_fail_before_any_frame)
{
  g_autofree gchar *pipe_path = test_file_new ("pipe", NULL, 0);
  g_autofree gchar *missing = test_file_new ("missing/dark.pgm", NULL, 0);

  fail_if (mkfifo (pipe_path, 0600));
  assert_refused ("location", pipe_path, "not a regular file");
  assert_refused ("location", missing, "Cannot write");
  assert_refused ("defect-map", missing, "Cannot write");
  assert_refused ("defect-map", location, "same file");
  assert_refused ("kind=flat dark", location, "same file");
  assert_refused ("kind=flat dark", missing, "Cannot read");
  assert_refused ("dark", missing, "kind=flat only");
  test_pipeline_assert_error (test_pipeline_new (
                                  TEST_FEED "rawcalibrate name=out"),
      "location=FILE");
  assert_old_file_stays ();
}
GST_END_TEST;

static Suite *
rawcalibrate_suite (void)
{
  Suite *suite = suite_create ("rawcalibrate");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_checked_fixture (tc, setup, teardown);
  tcase_add_loop_test (tc, test_average_keeps_fractions, 0,
      G_N_ELEMENTS (formats));
  tcase_add_test (tc, test_dark_report);
  tcase_add_loop_test (tc, test_clusters_and_borders_are_found, 0, 2);
  tcase_add_test (tc, test_dead_column_is_found);
  tcase_add_test (tc, test_flat_with_its_dark);
  tcase_add_loop_test (tc, test_poor_frames_are_warned_of, 0,
      G_N_ELEMENTS (scenes));
  tcase_add_test (tc, test_changing_exposure_is_warned_of);
  tcase_add_test (tc, test_num_frames_counts_undamaged_ones);
  tcase_add_test (tc, test_failed_runs_keep_the_old_file);
  tcase_add_test (tc, test_stopping_early_keeps_the_old_file);
  tcase_add_test (tc, test_each_run_starts_afresh);
  tcase_add_test (tc, test_file_is_replaced_atomically);
  tcase_add_test (tc, test_bad_settings_fail_before_any_frame);
  return suite;
}

GST_CHECK_MAIN (rawcalibrate);
