/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/image.h"

#define MAP_ONLY "limit-low=0 limit-high=0 limit-high-mode=1"

static const gchar *const replacements[] = { "median", "mean", "min", "max" };

typedef struct {
  gboolean one_dimension;
  gint low, high, high_mode;
  guint replacement;
} Settings;

static int
compare_ints (const void *a, const void *b)
{
  return *(const gint *) a - *(const gint *) b;
}

/* The Mira220 datasheet's section 8.4.5, in counts. */
static gint
expected_count (const TestImage *in, const Settings *s, guint x, guint y)
{
  static const gint steps[2][4][2] = { { { -1, 0 }, { 1, 0 }, { 0, -1 },
                                           { 0, 1 } },
    { { -2, 0 }, { -1, 0 }, { 1, 0 }, { 2, 0 } } };
  gint top = gst_raw_info_full_scale (&in->info), count = TEST_COUNT (in, x, y);
  gint n[4], first, second, under, over;

  for (guint i = 0; i < 4; i++) {
    guint nx =
        x + steps[s->one_dimension][i][0] * gst_raw_info_period (&in->info);
    guint ny =
        y + steps[s->one_dimension][i][1] * gst_raw_info_period (&in->info);

    if (nx >= in->info.width || ny >= in->info.height)
      return count;
    n[i] = TEST_COUNT (in, nx, ny);
  }
  first = (n[0] + n[1] + 1) / 2;
  second = (n[2] + n[3] + 1) / 2;
  qsort (n, 4, sizeof (gint), compare_ints);
  under = s->low < 0 ? MAX (n[0] / 2, top / 16) : n[0] >> s->low;
  over = s->high_mode ? top - n[3] : n[3];
  over = s->high < 0 ? MAX (over / 4, top / 16) : over >> s->high;
  if (count >= n[0] - under && count <= n[3] + over)
    return count;
  return (gint[]){ (n[1] + n[2] + 1) / 2, (n[0] + n[1] + n[2] + n[3] + 2) / 4,
    MIN (first, second), MAX (first, second) }[s->replacement];
}

GST_START_TEST (test_algorithm)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = 0; i < 400; i++) {
    g_autoptr (TestImage) in = test_image_new_random (rand);
    const guint width = in->info.width, n_pixels = width * in->info.height;
    g_autofree guint16 *counts = g_new (guint16, n_pixels);
    const Settings s = { i % 2, g_rand_int_range (rand, -1, i % 3 ? 3 : 16),
      g_rand_int_range (rand, -1, i % 3 ? 3 : 16), i / 2 % 2, i / 4 % 4 };
    g_autoptr (GstHarness) filter = test_filter_new (in,
        "rawdpc mode=%s limit-low=%d limit-high=%d limit-high-mode=%d "
        "replacement=%s",
        s.one_dimension ? "1d" : "2d", s.low, s.high, s.high_mode,
        replacements[s.replacement]);
    g_autoptr (GstSample) out = test_filter_run (filter, in);

    for (guint k = 0; k < n_pixels; k++)
      counts[k] = expected_count (in, &s, k % width, k / width);
    test_sample_assert_image (out, &(TestImage){ in->info, counts });
  }
}
GST_END_TEST

GST_START_TEST (test_worked_example)
{
  static const guint16 cross[] = { 0, 103, 0, 100, 0, 111, 0, 140, 0 };
  /* The limits are 100 - 25 and 140 + 35. */
  static const guint16 centres[] = { 74, 75, 175, 176 };
  static const guint16 replaced[] = { 107, 114, 106, 122 };
  g_autoptr (TestImage) picture = test_image_new ("GRAY10", 3, 3);

  memcpy (picture->counts, cross, sizeof (cross));
  for (guint i = 0; i < 16; i++) {
    g_autoptr (GstHarness) filter = test_filter_new (picture,
        "rawdpc limit-low=2 limit-high=2 replacement=%s", replacements[i / 4]);
    g_autoptr (GstSample) out = NULL;

    TEST_COUNT (picture, 1, 1) = centres[i % 4];
    out = test_filter_run (filter, picture);
    if (i % 4 == 0 || i % 4 == 3)
      TEST_COUNT (picture, 1, 1) = replaced[i / 4];
    test_sample_assert_image (out, picture);
  }
}
GST_END_TEST

GST_START_TEST (test_defaults_repair_hot_and_dead_pixels)
{
  g_autoptr (TestImage) picture = test_image_new ("grbg12le", 70, 9);
  g_autoptr (GstHarness) filter = test_filter_new (picture, "rawdpc");
  g_autoptr (GstSample) out = NULL;

  test_image_fill (picture, 2500);
  TEST_COUNT (picture, 2, 2) = 4095;
  TEST_COUNT (picture, 67, 6) = 0;
  out = test_filter_run (filter, picture);
  test_image_fill (picture, 2500);
  test_sample_assert_image (out, picture);
}
GST_END_TEST

GST_START_TEST (test_map_repairs_clusters_and_borders)
{
  g_autofree gchar *path = test_file_new ("map",
      "raw-defect-map 1\nsize 9 8\n0 0\n8 7\n2 3\n3 3\n4 3\n2 5\n4 5\n", -1);
  static const guint defects[][2] = { { 0, 0 }, { 8, 7 }, { 2, 3 }, { 3, 3 },
    { 4, 3 }, { 2, 5 }, { 4, 5 } };
  g_autoptr (TestImage) picture = test_image_new ("bggr", 9, 8);
  g_autoptr (GstHarness) filter =
      test_filter_new (picture, "rawdpc defect-map=%s " MAP_ONLY, path);
  g_autoptr (GstSample) out = NULL;

  for (guint round = 0; round < 2; round++) {
    for (guint i = 0; i < 9 * 8; i++)
      picture->counts[i] = 40 + i % 9 % 2 * 50 + i / 9 % 2 * 100;
    TEST_COUNT (picture, 5, 2) = 255; /* not listed, so it stays */
    for (guint i = 0; round == 0 && i < G_N_ELEMENTS (defects); i++)
      TEST_COUNT (picture, defects[i][0], defects[i][1]) = 250;
    if (round == 0)
      out = test_filter_run (filter, picture);
  }
  test_sample_assert_image (out, picture);
}
GST_END_TEST

GST_START_TEST (test_map_changes_while_playing)
{
  g_autofree gchar *path =
      test_file_new ("map", "raw-defect-map 1\nsize 2 1\n0 0", -1);
  g_autoptr (TestImage) picture = test_image_new ("GRAY8", 2, 1);
  g_autoptr (GstHarness) filter = test_filter_new (picture, "rawdpc " MAP_ONLY);

  for (guint i = 0; i < 3; i++) {
    g_autoptr (GstSample) out = NULL;

    g_object_set (filter->element, "defect-map", i == 1 ? path : NULL, NULL);
    picture->counts[0] = 9;
    out = test_filter_run (filter, picture);
    picture->counts[0] = i == 1 ? 0 : 9;
    test_sample_assert_image (out, picture);
  }
}
GST_END_TEST

GST_START_TEST (test_bad_maps)
{
  g_autofree gchar *absent = test_file_new ("absent", NULL, 0);
  g_autofree gchar *broken =
      test_file_new ("broken", "raw-defect-map 1\nsize 320 240\n1 x\n", -1);
  g_autofree gchar *small =
      test_file_new ("small", "raw-defect-map 1\nsize 32 24\n", -1);

#define PIPELINE "videotestsrc num-buffers=1 ! rawdpc defect-map=%s"
  test_pipeline_assert_error (test_pipeline_new (PIPELINE, absent),
      "Cannot read");
  test_pipeline_assert_error (test_pipeline_new (PIPELINE, broken), "line 3");
  test_pipeline_assert_error (test_pipeline_new (PIPELINE, small),
      "has the size 32x24");
}
GST_END_TEST

static Suite *
rawdpc_suite (void)
{
  Suite *suite = suite_create ("rawdpc");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_algorithm);
  tcase_add_test (tcase, test_worked_example);
  tcase_add_test (tcase, test_defaults_repair_hot_and_dead_pixels);
  tcase_add_test (tcase, test_map_repairs_clusters_and_borders);
  tcase_add_test (tcase, test_map_changes_while_playing);
  tcase_add_test (tcase, test_bad_maps);
  return suite;
}

GST_CHECK_MAIN (rawdpc);
