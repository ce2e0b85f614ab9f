/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* rawdevelop's automatic white balance and levels. */

#include "rig.h"

#include <math.h>

static void
assert_gains (Rig *rig, gdouble red, gdouble blue, gdouble tolerance)
{
  gdouble red_gain = rig_get_double (rig, "red-gain");
  gdouble blue_gain = rig_get_double (rig, "blue-gain");

  fail_unless (fabs (red_gain / red - 1) <= tolerance &&
          fabs (blue_gain / blue - 1) <= tolerance,
      "the gains are %g and %g, not %g and %g", red_gain, blue_gain, red, blue);
}

/* Has seen a frame that needs the gains 2 and 1.25. */
static Rig *
balanced_rig_new (void)
{
  Rig *rig = rig_new ("", "grbg12le", 320, 240, NULL);

  RIG_FILL (rig, 0, 500, 1000, 800);
  rig_develop (rig);
  return rig;
}

GST_START_TEST (test_first_frame_is_balanced)
{
  static const gchar *const inputs[] = { "bggr10le", "gbrg12le", "grbg14le",
    "rggb16le" };
  g_autoptr (Rig) rig = rig_new ("", inputs[__i__], 322, 241, NULL);
  gdouble grey = srgb (400.0 / (gst_raw_info_full_scale (&rig->info) - 64));

  GST_RAW_SENSOR_SET (&rig->sensor, BLACK_LEVEL, black_level, 64);
  RIG_FILL (rig, 0, 64 + 200, 64 + 400, 64 + 320);
  rig_develop (rig);
  assert_gains (rig, 2, 1.25, 1e-6);
  rig_assert_color (rig, 101, 100, grey, grey, grey);
}
GST_END_TEST;

GST_START_TEST (test_clipped_parts_do_not_count)
{
  g_autoptr (Rig) rig = rig_new ("", "grbg12le", 320, 240, NULL);

  RIG_FILL (rig, 0, 500, 1000, 800);
  RIG_FILL (rig, 60, 3000, 4095, 4095);
  rig_develop (rig);
  assert_gains (rig, 2, 1.25, 1e-6);
}
GST_END_TEST;

GST_START_TEST (test_a_vivid_object_does_not_tint_the_rest)
{
  g_autoptr (Rig) rig = rig_new ("", "grbg12le", 320, 240, NULL);

  RIG_FILL (rig, 0, 500, 1000, 800);
  RIG_FILL (rig, 160, 1200, 400, 100);
  rig_develop (rig);
  assert_gains (rig, 2, 1.25, 0.01);
}
GST_END_TEST;

/* The stripes have the pitch of the sampling grid. */
GST_START_TEST (test_stripes_do_not_fool_the_balance)
{
  g_autoptr (Rig) rig = rig_new ("", "rggb12le", 384, 384, NULL);

  RIG_FILL (rig, 0, 500, 1000, 800);
  for (guint i = 0; i < 384 * 384; i++) {
    if (gst_raw_info_color_at (&rig->info, i % 384, i / 384) == 'R')
      rig->counts[i] = i % 8 < 4 ? 550 : 450;
  }
  rig_develop (rig);
  assert_gains (rig, 2, 1.25, 0.03);
}
GST_END_TEST;

GST_START_TEST (test_noise_does_not_move_the_balance)
{
  g_autoptr (Rig) rig = balanced_rig_new ();

  for (guint i = 0; i < 20; i++) {
    RIG_FILL (rig, 0, 400, 900, 700);
    rig_add_noise (rig, 200, i);
    rig_develop (rig);
    assert_gains (rig, 2, 1.25, 1e-9);
  }
}
GST_END_TEST;

GST_START_TEST (test_balance_follows_the_light_in_a_second_and_a_half)
{
  static const guint rates[] = { 10, 30, 90 };
  g_autoptr (Rig) rig = balanced_rig_new ();
  gdouble before = 2;

  rig->info.fps_n = rates[__i__];
  RIG_FILL (rig, 0, 1000, 1000, 400);
  for (guint i = 0; i < rates[__i__] * 3 / 2; i++) {
    gdouble red;

    rig_develop (rig);
    red = rig_get_double (rig, "red-gain");
    fail_unless (red >= 1 && red <= before + 1e-9);
    fail_unless (before - red < 6.0 / rates[__i__], "a jump to %g", red);
    before = red;
  }
  assert_gains (rig, 1, 2.5, 0.005);
}
GST_END_TEST;

GST_START_TEST (test_useless_frames_keep_the_balance)
{
  static const guint frames[][4] = { { 0, 0, 0 }, { 1, 1, 3 },
    { 4095, 4095, 4095 }, { 900, 900, 0 }, { 900, 500, 500 } };
  g_autoptr (Rig) rig = balanced_rig_new ();

  rig_fill (rig, 0, frames[__i__]);
  rig->flags = __i__ == 4 ? GST_BUFFER_FLAG_CORRUPTED : 0;
  rig_develop (rig);
  assert_gains (rig, 2, 1.25, 1e-9);
}
GST_END_TEST;

GST_START_TEST (test_first_lit_frame_is_balanced)
{
  g_autoptr (Rig) rig = rig_new ("", "grbg12le", 320, 240, NULL);

  rig_develop (rig);
  rig_assert_color (rig, 9, 9, 0, 0, 0);
  RIG_FILL (rig, 0, 500, 1000, 800);
  rig_develop (rig);
  assert_gains (rig, 2, 1.25, 1e-6);
}
GST_END_TEST;

GST_START_TEST (test_a_seek_starts_afresh)
{
  g_autoptr (Rig) rig = balanced_rig_new ();
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (rig->harness, gst_event_new_flush_start ());
  gst_harness_push_event (rig->harness, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (rig->harness, gst_event_new_segment (&segment));
  RIG_FILL (rig, 0, 1000, 1000, 400);
  rig_develop (rig);
  assert_gains (rig, 1, 2.5, 1e-6);
}
GST_END_TEST;

GST_START_TEST (test_manual_takes_over_and_hands_back)
{
  g_autoptr (Rig) rig = balanced_rig_new ();
  gdouble grey = srgb (1000 / 4095.0);

  rig_set (rig, "awb-enable", "false");
  RIG_FILL (rig, 0, 1000, 1000, 400);
  rig_develop (rig);
  rig_assert_color (rig, 9, 9, srgb (2000 / 4095.0), grey, srgb (500 / 4095.0));

  rig_set (rig, "awb-enable", "true");
  rig_develop (rig);
  rig_assert_color (rig, 9, 9, grey, grey, grey);

  rig_set (rig, "red-gain", "3");
  rig_develop (rig);
  assert_gains (rig, 3, 2.5, 1e-6);
  rig_assert_color (rig, 9, 9, srgb (3000 / 4095.0), grey, grey);
}
GST_END_TEST;

/* From `low` at the left to `high` at the right. */
static void
fill_ramp (Rig *rig, guint low, guint high)
{
  guint width = rig->info.width;

  for (guint i = 0; i < width * rig->info.height; i++)
    rig->counts[i] = low + (high - low) * (i % width) / (width - 1);
}

static void
assert_full_ramp (const Rig *rig)
{
  guint width = rig->info.width;

  for (guint x = 0; x < width; x++)
    fail_unless (fabs (rig_value (rig, x, 50, 0) - 255.0 * x / (width - 1)) < 4,
        "column %u is %g", x, rig_value (rig, x, 50, 0));
}

GST_START_TEST (test_levels_stretch_past_outliers)
{
  g_autoptr (Rig) rig =
      rig_new ("auto-levels=true gamma=1", "GRAY16_LE", 201, 100, NULL);

  fill_ramp (rig, 300, 900);
  for (guint i = 0; i < 20; i++)
    rig->counts[i * 401] = i % 2 ? G_MAXUINT16 : 0;
  rig_develop (rig);
  assert_full_ramp (rig);

  /* Neither a flicker nor a damaged frame moves them. */
  fill_ramp (rig, 305, 905);
  rig_develop (rig);
  RIG_FILL (rig, 20, 0);
  rig->flags = GST_BUFFER_FLAG_CORRUPTED;
  rig_develop (rig);
  rig->flags = 0;
  fill_ramp (rig, 300, 900);
  rig_develop (rig);
  assert_full_ramp (rig);

  fill_ramp (rig, 20000, 50000);
  for (guint i = 0; i < 60; i++)
    rig_develop (rig);
  assert_full_ramp (rig);
}
GST_END_TEST;

GST_START_TEST (test_levels_do_not_blow_up_a_flat_frame)
{
  static const guint levels[] = { 0, 128, 255 };
  g_autoptr (Rig) rig =
      rig_new ("auto-levels=true gamma=1", "GRAY8", 64, 64, NULL);
  gdouble level = levels[__i__];

  RIG_FILL (rig, 0, levels[__i__]);
  rig_develop (rig);
  rig_assert_color (rig, 9, 9, level, level, level);
}
GST_END_TEST;

static Suite *
automatic_suite (void)
{
  Suite *suite = suite_create ("rawdevelop-automatic");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_first_frame_is_balanced, 0, 4);
  tcase_add_test (tc, test_clipped_parts_do_not_count);
  tcase_add_test (tc, test_a_vivid_object_does_not_tint_the_rest);
  tcase_add_test (tc, test_stripes_do_not_fool_the_balance);
  tcase_add_test (tc, test_noise_does_not_move_the_balance);
  tcase_add_loop_test (tc,
      test_balance_follows_the_light_in_a_second_and_a_half, 0, 3);
  tcase_add_loop_test (tc, test_useless_frames_keep_the_balance, 0, 5);
  tcase_add_test (tc, test_first_lit_frame_is_balanced);
  tcase_add_test (tc, test_a_seek_starts_afresh);
  tcase_add_test (tc, test_manual_takes_over_and_hands_back);
  tcase_add_test (tc, test_levels_stretch_past_outliers);
  tcase_add_loop_test (tc, test_levels_do_not_blow_up_a_flat_frame, 0, 3);
  return suite;
}

GST_CHECK_MAIN (automatic)
