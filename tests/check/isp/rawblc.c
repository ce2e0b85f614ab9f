/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/image.h"

#include <math.h>

static GstSample *
run_with_levels (GstHarness *filter, const TestImage *picture, guint black,
    guint white)
{
  GstBuffer *buffer = test_image_to_buffer (picture);
  GstRawSensorValues values;

  gst_raw_sensor_meta_get (buffer, &values);
  GST_RAW_SENSOR_SET (&values, BLACK_LEVEL, black_level, black);
  GST_RAW_SENSOR_SET (&values, WHITE_LEVEL, white_level, white);
  gst_raw_sensor_meta_set (buffer, &values);
  return test_filter_push (filter, buffer);
}

static guint
level_index (const GstRawInfo *info, guint n_levels, guint x, guint y)
{
  static const gchar colors[] = "RGBI";

  if (n_levels == 4 && info->mosaic == GST_RAW_MOSAIC_RGBIR)
    return strchr (colors, info->tile[y % 4 * 4 + x % 4]) - colors;
  if (n_levels == 4)
    return y % 2 * 2 + x % 2;
  return n_levels == 8 ? y % 2 * 4 + x % 4 : 0;
}

GST_START_TEST (test_formula)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = 0; i < 150; i++) {
    g_autoptr (TestImage) picture = test_image_new_random (rand);
    g_autoptr (GString) list = g_string_new (NULL);
    g_autoptr (GstHarness) filter = NULL;
    g_autoptr (GstSample) out = NULL;
    const GstRawInfo *info = &picture->info;
    gint top = gst_raw_info_full_scale (info), levels[8];
    gint target = i % 2 * g_rand_int_range (rand, 0, top / 2);
    guint n_levels = MAX (i % 3 * 4, 1);

    for (guint k = 0; k < n_levels; k++) {
      levels[k] = g_rand_int_range (rand, 0, top / 2);
      g_string_append_printf (list, k ? ",%d" : "%d", levels[k]);
    }
    filter = test_filter_new (picture, "rawblc levels=<%s> target=%d",
        list->str, target);
    out = test_filter_run (filter, picture);
    for (guint k = 0; k < info->width * info->height; k++) {
      gint level = levels[level_index (info, n_levels, k % info->width,
          k / info->width)];

      picture->counts[k] =
          MIN (MAX (picture->counts[k] - level, 0) + target, top);
    }
    test_sample_assert_image (out, picture);
  }
}
GST_END_TEST

GST_START_TEST (test_level_from_meta_is_subtracted_once)
{
  g_autoptr (TestImage) picture = test_image_new ("GRAY10", 5, 2);
  g_autoptr (GstHarness) filter = test_filter_new (picture, "rawblc ! rawblc");

  for (guint level = 100; level < 103; level++) {
    g_autoptr (GstSample) out = NULL;

    test_image_fill (picture, 500);
    out = run_with_levels (filter, picture, level, 1018);
    test_image_fill (picture, 500 - level);
    test_sample_assert_image (out, picture);
    fail_unless_equals_int (test_sample_get_sensor (out).black_level, 0);
    fail_unless_equals_int (test_sample_get_sensor (out).white_level,
        1018 - level);
  }
}
GST_END_TEST

GST_START_TEST (test_level_overrules_meta)
{
  g_autoptr (TestImage) picture = test_image_new ("bggr10le", 4, 2);
  g_autoptr (GstHarness) filter =
      test_filter_new (picture, "rawblc level=64 target=16");
  g_autoptr (GstSample) out = NULL;

  test_image_fill (picture, 500);
  out = run_with_levels (filter, picture, 200, 1023);
  test_image_fill (picture, 452);
  test_sample_assert_image (out, picture);
  fail_unless_equals_int (test_sample_get_sensor (out).black_level, 16);
  fail_unless_equals_int (test_sample_get_sensor (out).white_level, 975);
}
GST_END_TEST

GST_START_TEST (test_black_rows_by_colour)
{
  static const guint16 in[] = { 10, 20, 11, 20, 30, 40, 30, 44, 100, 100, 100,
    100, 100, 100, 100, 100 };
  static const guint16 bayer[] = { 0, 0, 0, 0, 0, 0, 0, 2, 89, 80, 89, 80, 70,
    58, 70, 58 };
  static const guint16 mono[] = { 0, 0, 0, 0, 4, 14, 4, 18, 74, 74, 74, 74, 74,
    74, 74, 74 };

  for (guint i = 0; i < 2; i++) {
    g_autoptr (TestImage) picture =
        test_image_new (i ? "GRAY12" : "rggb12le", 4, 4);
    g_autoptr (GstHarness) filter =
        test_filter_new (picture, "rawblc black-rows=2");
    g_autoptr (GstSample) out = NULL;

    memcpy (picture->counts, in, sizeof (in));
    out = test_filter_run (filter, picture);
    memcpy (picture->counts, i ? mono : bayer, sizeof (in));
    test_sample_assert_image (out, picture);
  }
}
GST_END_TEST

GST_START_TEST (test_rescale)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);

  for (guint i = 0; i < 60; i++) {
    g_autoptr (TestImage) picture = test_image_new_random (rand);
    gint top = gst_raw_info_full_scale (&picture->info);
    gint black = g_rand_int_range (rand, 0, top / 2), white = top - i % 7,
         target = i % 3 * 8;
    g_autoptr (GstHarness) filter =
        test_filter_new (picture, "rawblc rescale=true target=%d", target);
    g_autoptr (GstSample) out = run_with_levels (filter, picture, black, white);
    GstRawInfo info;
    g_autofree guint16 *counts = test_sample_get_counts (out, &info);

    for (guint k = 0; k < info.width * info.height; k++) {
      gint in = CLAMP (picture->counts[k], black, white);
      gdouble exact =
          (gdouble) (in - black) * (top - target) / (white - black) + target;

      /* The gain has 16 bits of fraction. */
      if (fabs (counts[k] - exact) > 0.5 + top / 131072.0 ||
          (in == white && counts[k] != top))
        ck_abort_msg ("%d became %u, not %f", in, counts[k], exact);
    }
    fail_unless_equals_int (test_sample_get_sensor (out).white_level, top);
  }
}
GST_END_TEST

GST_START_TEST (test_bad_settings)
{
  static const struct {
    const gchar *properties;
    GstMessageType type;
    const gchar *text;
  } cases[] = {
    { "", GST_MESSAGE_WARNING, "Set level or black-rows" },
    { "level=4096", GST_MESSAGE_WARNING, "0 to 1023" },
    { "levels=<1,2,3>", GST_MESSAGE_ERROR, "1, 4 or 8" },
    { "levels=<1,2,3,4,5,6,7,8,9>", GST_MESSAGE_ERROR, "has 9 values" },
    { "black-rows=3", GST_MESSAGE_ERROR, "only 2 rows" },
  };
  g_autoptr (TestImage) picture = test_image_new ("GRAY10", 4, 2);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GstHarness) filter =
        test_filter_new (picture, "rawblc %s", cases[i].properties);

    test_filter_watch (filter);
    fail_unless_equals_int (gst_harness_push (filter,
                                test_image_to_buffer (picture)),
        cases[i].type == GST_MESSAGE_ERROR ? GST_FLOW_ERROR : GST_FLOW_OK);
    test_filter_assert_message (filter, cases[i].type, cases[i].text);
  }
}
GST_END_TEST

static Suite *
rawblc_suite (void)
{
  Suite *suite = suite_create ("rawblc");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_formula);
  tcase_add_test (tcase, test_level_from_meta_is_subtracted_once);
  tcase_add_test (tcase, test_level_overrules_meta);
  tcase_add_test (tcase, test_black_rows_by_colour);
  tcase_add_test (tcase, test_rescale);
  tcase_add_test (tcase, test_bad_settings);
  return suite;
}

GST_CHECK_MAIN (rawblc);
