/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* rawdevelop on RGB-IR scenes whose true colours are known. */

#include "rig.h"

#include <math.h>

#define LINEAR "gamma=1 awb-enable=false "

/* The four that the manual lists for the Mira220, and a repeated 2x2. */
static const gchar *const tiles[] = { "GRGBIGIGGBGRIGIG", "BGRGGIGIRGBGGIGI",
  "RGBGGIGIBGRGGIGI", "GBGRIGIGGRGBIGIG", "RGRGIBIBRGRGIBIB" };

static void
assert_flat (const Rig *rig, gdouble red, gdouble green, gdouble blue)
{
  guint width = rig->info.width;

  for (guint i = 0; i < width * rig->info.height; i++)
    rig_assert_color (rig, i % width, i / width, red, green, blue);
}

static gdouble
ramp (gchar color, guint x, guint y)
{
  switch (color) {
    case 'R':
      return 10 + 2.0 * x;
    case 'G':
      return 20 + 1.0 * x + 3.0 * y;
    case 'B':
      return 120 - 4.0 * y;
    default:
      return 80 - 1.0 * x + 0.5 * y;
  }
}

/* Interpolation that shifts a colour by a fraction of a pixel fails this. */
GST_START_TEST (test_ramps_come_apart_exactly)
{
  g_autoptr (Rig) rig = rig_new (LINEAR, "rgbir16le", 67, 21, "RGBA64_LE");

  gst_raw_info_set_tile (&rig->info, tiles[__i__ / 2]);
  rig_set (rig, "method", __i__ % 2 ? "bilinear" : "gradient");
  for (guint i = 0; i < 67 * 21; i++) {
    guint x = i % 67, y = i / 67;
    gchar color = gst_raw_info_color_at (&rig->info, x, y);

    rig->counts[i] =
        lround (257 * (ramp ('I', x, y) + (color != 'I') * ramp (color, x, y)));
  }
  for (guint pass = 0; pass < 2; pass++) {
    rig_develop (rig);
    for (guint i = 0; i < 59 * 13 * 3; i++) {
      guint x = 4 + i / 3 % 59, y = 4 + i / 3 / 59;

      g_assert_cmpfloat_with_epsilon (rig_value (rig, x, y, i % 3),
          ramp (pass ? 'I' : "RGB"[i % 3], x, y), 0.05);
    }
    rig_set (rig, "rgbir-output", "infrared");
  }
}
GST_END_TEST;

GST_START_TEST (test_any_tile_at_any_size)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = 0; i < 100; i++) {
    g_autoptr (Rig) rig =
        rig_new (LINEAR, "rgbir", 4 + i % 7 + i / 50 * 121, 4 + i % 5, "RGB");
    gchar tile[GST_RAW_TILE_LENGTH + 1] = "";

    while (!gst_raw_info_set_tile (&rig->info, tile)) {
      for (guint k = 0; k < GST_RAW_TILE_LENGTH; k++)
        tile[k] = "RGGGBI"[g_rand_int_range (rand, 0, 6)];
    }
    RIG_FILL (rig, 0, 190, 120, 60, 40);
    rig_develop (rig);
    assert_flat (rig, 150, 80, 20);
  }
}
GST_END_TEST;

GST_START_TEST (test_frames_smaller_than_a_tile)
{
  for (guint i = 0; i < 9; i++) {
    g_autoptr (Rig) rig =
        rig_new ("gamma=1 auto-levels=true infrared-subtraction=\"<0>\"",
            "rgbir", 1 + i % 3, 1 + i / 3, "RGB");

    RIG_FILL (rig, 0, 90, 90, 90, 90);
    rig_develop (rig);
    assert_flat (rig, 90, 90, 90);
    rig_set (rig, "rgbir-output", "infrared");
    rig_develop (rig);
    assert_flat (rig, 90, 90, 90);
  }
}
GST_END_TEST;

GST_START_TEST (test_subtraction_factors)
{
  g_autoptr (Rig) rig = rig_new (LINEAR, "rgbir", 16, 16, NULL);

  RIG_FILL (rig, 0, 190, 120, 60, 40);
  rig_set (rig, "infrared-subtraction", "<0.5>");
  rig_develop (rig);
  assert_flat (rig, 170, 100, 40);
  rig_set (rig, "infrared-subtraction", "<1.25,0,2>");
  rig_develop (rig);
  assert_flat (rig, 140, 120, 0);
}
GST_END_TEST;

GST_START_TEST (test_balance_comes_after_the_subtraction)
{
  g_autoptr (Rig) rig = rig_new ("", "rgbir10le", 64, 64, NULL);
  gdouble grey = srgb (400 / 959.0);

  GST_RAW_SENSOR_SET (&rig->sensor, BLACK_LEVEL, black_level, 64);
  RIG_FILL (rig, 0, 264 + 200, 264 + 400, 264 + 100, 264);
  rig_develop (rig);
  assert_flat (rig, grey, grey, grey);
}
GST_END_TEST;

GST_START_TEST (test_infrared_levels)
{
  g_autoptr (Rig) rig =
      rig_new ("rgbir-output=infrared auto-levels=true gamma=1", "rgbir10le",
          64, 96, NULL);

  RIG_FILL (rig, 0, 900, 1000, 0, 100);
  RIG_FILL (rig, 32, 900, 1000, 0, 140);
  RIG_FILL (rig, 64, 900, 1000, 0, 300);
  rig_develop (rig);
  rig_assert_color (rig, 9, 16, 0, 0, 0);
  rig_assert_color (rig, 9, 48, 51, 51, 51);
  rig_assert_color (rig, 9, 80, 255, 255, 255);
}
GST_END_TEST;

/* Drivers call an RGB-IR chip mono or Bayer, and sources disagree on tiles. */
GST_START_TEST (test_pattern_overrides_the_caps)
{
  static const GstRawMosaic labels[] = { GST_RAW_MOSAIC_RGBIR,
    GST_RAW_MOSAIC_GRBG, GST_RAW_MOSAIC_MONO };
  g_autoptr (Rig) rig =
      rig_new (LINEAR "pattern=bgrggigirgbggigi", "rgbir", 16, 16, NULL);

  gst_raw_info_set_tile (&rig->info, tiles[1]);
  RIG_FILL (rig, 0, 190, 120, 60, 40);
  gst_raw_info_set_tile (&rig->info, tiles[0]);
  rig->info.mosaic = labels[__i__];
  rig_develop (rig);
  assert_flat (rig, 150, 80, 20);
}
GST_END_TEST;

static Suite *
rgbir_suite (void)
{
  Suite *suite = suite_create ("rawdevelop-rgbir");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_ramps_come_apart_exactly, 0,
      2 * G_N_ELEMENTS (tiles));
  tcase_add_test (tc, test_any_tile_at_any_size);
  tcase_add_test (tc, test_frames_smaller_than_a_tile);
  tcase_add_test (tc, test_subtraction_factors);
  tcase_add_test (tc, test_balance_comes_after_the_subtraction);
  tcase_add_test (tc, test_infrared_levels);
  tcase_add_loop_test (tc, test_pattern_overrides_the_caps, 0, 3);
  return suite;
}

GST_CHECK_MAIN (rgbir)
