/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Calibrates on four real darks and four real flats of a NanEyeC, and corrects
 * the other four of each. */

#include "support/feed.h"
#include "support/samples.h"

#include "correct/defect-map.h"
#include <gst/rawsensor/gstrawpgm.h>
#include <math.h>

#define SIZE 320
#define N_PIXELS (SIZE * SIZE)
#define N_FRAMES 4

/* Column and row: the hot pixel, and the two marks that clock pauses leave. */
static const guint flaws[][2] = { { 91, 224 }, { 57, 129 }, { 58, 129 },
  { 59, 129 }, { 121, 262 }, { 122, 262 }, { 123, 262 } };

static gchar *dark, *flat, *map;

static void
setup (void)
{
  dark = test_file_new ("dark.pgm", NULL, 0);
  flat = test_file_new ("flat.pgm", NULL, 0);
  map = test_file_new ("defects.txt", NULL, 0);
}

static void
teardown (void)
{
  g_free (dark);
  g_free (flat);
  g_free (map);
}

static TestPipeline *
play (const gchar *series, guint start, const gchar *rest)
{
  g_autofree gchar *folder = test_samples_path ("naneyec-frames");
  TestPipeline *run = test_pipeline_new (
      "multifilesrc location=%s/%s%%d.pgm start-index=%u stop-index=%u ! "
      "rawsensorparse ! %s",
      folder, series, start, start + N_FRAMES - 1, rest);

  test_pipeline_run_ok (run);
  return run;
}

static TestPipeline *
calibrate_dark (const gchar *series, guint start)
{
  g_autofree gchar *sink = g_strdup_printf (
      "rawcalibrate name=out kind=dark location=%s defect-map=%s", dark, map);

  return play (series, start, sink);
}

static TestPipeline *
calibrate_flat (void)
{
  g_autofree gchar *sink = g_strdup_printf (
      "rawcalibrate name=out kind=flat dark=%s location=%s defect-map=%s", dark,
      flat, map);

  return play ("flat", 600, sink);
}

static gdouble *
average (const gchar *series, guint start, const gchar *filters)
{
  g_autoptr (TestPipeline) run = play (series, start, filters);
  gdouble *mean = g_new0 (gdouble, N_PIXELS);

  fail_unless_equals_int (run->samples->len, N_FRAMES);
  fail_unless_equals_int (test_pipeline_count_warnings (run), 0);
  for (guint frame = 0; frame < N_FRAMES; frame++) {
    GstRawInfo info;
    g_autofree guint16 *counts =
        test_sample_get_counts (run->samples->pdata[frame], &info);

    for (guint i = 0; i < N_PIXELS; i++)
      mean[i] += counts[i] / (gdouble) N_FRAMES;
  }
  return mean;
}

static gdouble *
average_corrected (const gchar *series, guint start)
{
  g_autofree gchar *filters =
      g_strdup_printf ("rawflatfield dark=%s flat=%s ! rawdpc defect-map=%s",
          dark, flat, map);

  test_pipeline_free (calibrate_dark ("dark", 100));
  test_pipeline_free (calibrate_flat ());
  return average (series, start, filters);
}

/* Standard deviation over mean, in percent. */
static gdouble
non_uniformity (const gdouble *picture, gdouble *mean)
{
  gdouble sum = 0, squares = 0;

  for (guint i = 0; i < N_PIXELS; i++) {
    sum += picture[i];
    squares += picture[i] * picture[i];
  }
  *mean = sum / N_PIXELS;
  return 100 * sqrt (squares / N_PIXELS - *mean * *mean) / *mean;
}

static void
assert_flaws_within (const gdouble *picture, gdouble level, gdouble tolerance)
{
  for (guint i = 0; i < G_N_ELEMENTS (flaws); i++) {
    gdouble value = picture[flaws[i][1] * SIZE + flaws[i][0]];

    fail_unless (fabs (value - level) <= tolerance, "%.1f at %u,%u", value,
        flaws[i][0], flaws[i][1]);
  }
}

GST_START_TEST (test_other_flats_come_out_uniform)
{
  g_autofree gdouble *before = average ("flat", 604, "rawblc level=132");
  g_autofree gdouble *after = average_corrected ("flat", 604);
  gdouble mean, was = non_uniformity (before, &mean);
  gdouble is = non_uniformity (after, &mean);

  g_print ("Non-uniformity: %.2f %% before, %.3f %% after\n", was, is);
  fail_unless (was > 24);
  fail_unless (is <= 2.3);
  /* numpy gives 272.2 for the centre of the flats without their darks. */
  fail_unless (fabs (mean - 272.2) < 2, "%f", mean);
  assert_flaws_within (after, mean, 0.05 * mean);
}
GST_END_TEST;

GST_START_TEST (test_other_darks_come_out_black)
{
  g_autofree gdouble *after = average_corrected ("dark", 104);

  assert_flaws_within (after, 0, 2);
  /* In floating point, the noisiest pixel of the corners comes to 14.7. */
  for (guint i = 0; i < N_PIXELS; i++) {
    if (after[i] > 15)
      fail ("%.1f at %u,%u", after[i], i % SIZE, i / SIZE);
  }
}
GST_END_TEST;

static void
assert_reported (TestPipeline *run, const gchar *field, gdouble expected,
    gdouble tolerance)
{
  gdouble value;

  fail_unless (gst_structure_get_double (test_pipeline_find_message (run,
                                             "raw-calibration"),
      field, &value));
  fail_unless (fabs (value - expected) <= tolerance, "%s is %f", field, value);
}

/* The expected figures are numpy's. */
GST_START_TEST (test_reports)
{
  g_autoptr (TestPipeline) darks = calibrate_dark ("dark", 100);
  g_autoptr (GstRawDefectMap) defects = gst_raw_defect_map_load (map, NULL);
  g_autoptr (TestPipeline) flats = calibrate_flat ();

  assert_reported (darks, "black-level", 131.6, 0.05);
  assert_reported (darks, "temporal-noise", 0.9, 0.05);
  assert_reported (flats, "temporal-noise", 5.2, 0.05);
  assert_reported (flats, "non-uniformity-percent", 25.3, 0.1);
  fail_unless_equals_int (test_pipeline_count_warnings (darks), 0);
  fail_unless_equals_int (test_pipeline_count_warnings (flats), 0);

  for (guint i = 0; i < G_N_ELEMENTS (flaws); i++)
    fail_unless (
        gst_raw_defect_map_contains (defects, flaws[i][0], flaws[i][1]));
  fail_unless (gst_raw_defect_map_count (defects) < 40);
}
GST_END_TEST;

GST_START_TEST (test_flats_are_not_dark)
{
  g_autoptr (TestPipeline) run = calibrate_dark ("flat", 600);

  fail_unless (test_pipeline_has_warning (run, "not dark"));
}
GST_END_TEST;

/* Returns the RMS error that is left of row noise of up to `amplitude`. */
static gdouble
remove_row_noise (const GstRawPgm *scene, gint amplitude, gdouble *added)
{
  const TestFrames frames = { "GRAY16_LE", SIZE, SIZE, 10 };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (TEST_FEED "rawflatfield row-noise=true");
  g_autofree guint16 *noisy = g_new (guint16, N_PIXELS);
  g_autofree guint16 *result = NULL;
  gdouble before = 0, after = 0;
  GstRawInfo info;
  gint noise = 0;

  for (guint i = 0; i < N_PIXELS; i++) {
    if (i % SIZE == 0)
      noise = g_rand_int_range (rand, -amplitude, amplitude + 1);
    noisy[i] = CLAMP (scene->counts[i] + noise, 0, 1023);
  }
  test_feed_counts (run, &frames, noisy);
  test_feed_end (run);
  test_pipeline_run_ok (run);

  result = test_sample_get_counts (run->samples->pdata[0], &info);
  for (guint i = 0; i < N_PIXELS; i++) {
    before += pow (noisy[i] - scene->counts[i], 2);
    after += pow (result[i] - scene->counts[i], 2);
  }
  *added = sqrt (before / N_PIXELS);
  return sqrt (after / N_PIXELS);
}

/* Lamps, shelves and desks must not be taken for noise. */
GST_START_TEST (test_row_noise_in_real_scenes)
{
  static const gchar *const names[] = { "naneyec-frames/scene000.pgm",
    "naneyec-frames/scene092.pgm", "naneyec-frames/scene254.pgm",
    "naneyec-frames/scene347.pgm", "naneyec-frames/scene998.pgm" };
  g_autofree gchar *path = test_samples_path (names[__i__]);
  g_autoptr (GstRawPgm) scene = gst_raw_pgm_load (path, NULL);
  gdouble added, harm = remove_row_noise (scene, 0, &added);
  gdouble left = remove_row_noise (scene, 10, &added);

  g_print ("Row noise: %.2f of harm; %.2f left of %.2f\n", harm, left, added);
  fail_unless (harm < 0.5);
  fail_unless (left < 0.75 * added);
}
GST_END_TEST;

static Suite *
calibration_suite (void)
{
  Suite *suite = suite_create ("calibration");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_checked_fixture (tc, setup, teardown);
  tcase_add_test (tc, test_other_flats_come_out_uniform);
  tcase_add_test (tc, test_other_darks_come_out_black);
  tcase_add_test (tc, test_reports);
  tcase_add_test (tc, test_flats_are_not_dark);
  tcase_add_loop_test (tc, test_row_noise_in_real_scenes, 0, 5);
  return suite;
}

TEST_SAMPLES_MAIN (calibration);
