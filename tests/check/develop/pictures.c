/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* rawdevelop's mono and Bayer pictures against floating-point references. */

#include "rig.h"

#include <math.h>

#define MANUAL "awb-enable=false "
#define MATRIX "color-matrix=\"<1.6,-0.4,-0.2,-0.3,1.5,-0.2,0.1,-0.7,1.6>\" "

static const gdouble matrix[3][3] = { { 1.6, -0.4, -0.2 }, { -0.3, 1.5, -0.2 },
  { 0.1, -0.7, 1.6 } };

static const gchar *const orders[] = { "bggr", "gbrg", "grbg", "rggb" };
static const gchar *const depths[] = { "", "10le", "12le", "14le", "16le" };
static const gchar *const outputs[] = { "BGRx", "RGBx", "xRGB", "xBGR", "BGRA",
  "RGBA", "ARGB", "ABGR", "RGB", "BGR", "RGBA64_LE", "BGRA64_LE", "ARGB64",
  "ARGB64_LE", "ABGR64_LE", "GRAY8", "GRAY16_LE" };

/* In sixteenths: green at red or blue, the colour that is left and right of a
 * green, and blue at red. The second set is figure 2 of Malvar, He and Cutler,
 * "High-quality linear interpolation for demosaicing of Bayer-patterned color
 * images". */
static const gint filters[2][3][5][5] = {
  { { { 0 }, { 0, 0, 4 }, { 0, 4, 0, 4 }, { 0, 0, 4 } },
      { { 0 }, { 0 }, { 0, 8, 0, 8 } },
      { { 0 }, { 0, 4, 0, 4 }, { 0 }, { 0, 4, 0, 4 } } },
  { { { 0, 0, -2 }, { 0, 0, 4 }, { -2, 4, 8, 4, -2 }, { 0, 0, 4 },
        { 0, 0, -2 } },
      { { 0, 0, 1 }, { 0, -2, 0, -2 }, { -2, 8, 10, 8, -2 }, { 0, -2, 0, -2 },
          { 0, 0, 1 } },
      { { 0, 0, -3 }, { 0, 4, 0, 4 }, { -3, 0, 12, 0, -3 }, { 0, 4, 0, 4 },
          { 0, 0, -3 } } },
};

typedef struct {
  const gchar *properties;
  gboolean gradient;
  gboolean linear;
  gboolean has_matrix;
  gdouble black; /* in counts */
  gdouble gains[3];
  gdouble tolerance[2]; /* in steps of 255, for 8 and for 16 bits */
} Reference;

static const Reference references[] = {
  { MANUAL "gamma=1 method=bilinear", FALSE, TRUE, FALSE, 0, { 1, 1, 1 },
      { 1.01, 0.012 } },
  { MANUAL "gamma=1", TRUE, TRUE, FALSE, 0, { 1, 1, 1 }, { 1.01, 0.016 } },
  { MANUAL, TRUE, FALSE, FALSE, 0, { 1, 1, 1 }, { 1, 0.06 } },
  { "red-gain=1.7 blue-gain=0.8 black-level=9", TRUE, FALSE, FALSE, 9,
      { 1.7 / 0.8, 1 / 0.8, 1 }, { 1, 0.08 } },
  { MANUAL MATRIX "gamma=1", TRUE, TRUE, TRUE, 0, { 1, 1, 1 }, { 1.1, 0.08 } },
  { MANUAL MATRIX, TRUE, FALSE, TRUE, 0, { 1, 1, 1 }, { 1.5, 0.12 } },
};

static guint
mirror (gint i, gint size)
{
  while (i < 0 || i >= size)
    i = i < 0 ? -i : 2 * (size - 1) - i;
  return i;
}

/* The mosaic as it is interpolated, from 0 to 1. */
static gdouble
mosaic_at (const Reference *ref, const Rig *rig, guint x, guint y)
{
  gchar color = gst_raw_info_color_at (&rig->info, x, y);
  gdouble light = (rig->counts[y * rig->info.width + x] - ref->black) /
      (gst_raw_info_full_scale (&rig->info) - ref->black) *
      ref->gains[(color != 'R') + (color == 'B')];

  light = CLAMP (light, 0, 1);
  if (ref->linear)
    return light;
  return ref->has_matrix ? (sqrt (1 + 960 * light) - 1) / 30
                         : srgb (light) / 255;
}

static gdouble
demosaic (const Reference *ref, const Rig *rig, gint x, gint y, gchar color)
{
  const GstRawInfo *info = &rig->info;
  gchar own = gst_raw_info_color_at (info, x, y);
  guint filter = color == 'G' ? 0 : own == 'G' ? 1 : 2;
  gboolean turn = gst_raw_info_color_at (info, x + 1, y) != color;
  gdouble sum = 0;

  if (own == color)
    return mosaic_at (ref, rig, x, y);
  for (gint i = 0; i < 5; i++) {
    for (gint k = 0; k < 5; k++) {
      gint weight = filters[ref->gradient][filter][turn ? k : i][turn ? i : k];

      if (weight != 0)
        sum += weight *
            mosaic_at (ref, rig, mirror (x + k - 2, info->width),
                mirror (y + i - 2, info->height));
    }
  }
  return CLAMP (sum / 16, 0, 1);
}

static void
reference_pixel (const Reference *ref, const Rig *rig, guint x, guint y,
    gdouble *rgb)
{
  gdouble in[3];

  for (guint c = 0; c < 3; c++)
    in[c] = demosaic (ref, rig, x, y, "RGB"[c]);
  for (guint c = 0; c < 3; c++) {
    gdouble light = 0;

    for (guint k = 0; k < 3; k++)
      light +=
          matrix[c][k] * (ref->linear ? in[k] : in[k] * (15 * in[k] + 1) / 16);
    if (!ref->has_matrix)
      rgb[c] = 255 * in[c];
    else
      rgb[c] = ref->linear ? 255 * CLAMP (light, 0, 1) : srgb (light);
  }
  if (GST_VIDEO_INFO_IS_GRAY (&rig->picture.info))
    rgb[0] = rgb[1] = rgb[2] =
        0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2];
}

static void
check_against (const Reference *ref, const gchar *from, guint width,
    guint height, const gchar *to)
{
  g_autoptr (Rig) rig = rig_new (ref->properties, from, width, height, to);
  guint full_scale = gst_raw_info_full_scale (&rig->info);
  gdouble worst = 0, rgb[3];

  /* A matrix takes differences, whose errors sRGB magnifies near black: test
   * it on colours that a camera sees. All else gets noise that clips. */
  if (ref->has_matrix && !ref->linear)
    RIG_FILL (rig, 0, full_scale / 3, full_scale / 3, full_scale / 3);
  rig_add_noise (rig,
      ref->has_matrix && !ref->linear ? full_scale / 3 : full_scale, width);
  rig_develop (rig);

  for (guint i = 0; i < width * height; i++) {
    reference_pixel (ref, rig, i % width, i / width, rgb);
    for (guint c = 0; c < 3; c++)
      worst =
          MAX (worst, fabs (rig_value (rig, i % width, i / width, c) - rgb[c]));
  }
  fail_unless (worst <= ref->tolerance[rig->picture.info.finfo->depth[0] / 16] +
              (GST_VIDEO_INFO_IS_GRAY (&rig->picture.info) ? 0.03 : 0),
      "%s, %s %ux%u to %s: off by %g", ref->properties, from, width, height, to,
      worst);
}

GST_START_TEST (test_every_bayer_format)
{
  for (guint i = 0; i < G_N_ELEMENTS (orders) * G_N_ELEMENTS (depths); i++) {
    g_autofree gchar *from = g_strconcat (orders[i % 4], depths[i / 4], NULL);

    check_against (&references[__i__], from, 70, 9, "BGRx");
    check_against (&references[__i__], from, 70, 9, "RGBA64_LE");
  }
}
GST_END_TEST;

GST_START_TEST (test_every_output_format)
{
  for (guint i = 0; i < G_N_ELEMENTS (outputs); i++)
    check_against (&references[__i__], "grbg12le", 37, 5, outputs[i]);
}
GST_END_TEST;

GST_START_TEST (test_odd_sizes)
{
  static const guint widths[] = { 2, 3, 4, 5, 31, 32, 33, 63, 64, 65, 129 };

  for (guint i = 0; i < G_N_ELEMENTS (widths); i++) {
    for (guint height = 2; height <= 5; height++)
      check_against (&references[__i__], orders[i % 4], widths[i], height,
          "RGB");
  }
}
GST_END_TEST;

/* Down to frames that lack a colour. */
GST_START_TEST (test_grey_stays_grey_at_any_size)
{
  static const gchar *const inputs[] = { "GRAY8", "gbrg", "rggb" };
  gdouble grey = srgb (100 / 255.0);

  for (guint i = 0; i < 3 * 3 * G_N_ELEMENTS (inputs); i++) {
    guint width = 1 + i % 3, height = 1 + i / 3 % 3;
    g_autoptr (Rig) rig = rig_new ("", inputs[i / 9], width, height, "RGB");

    RIG_FILL (rig, 0, 100, 100, 100);
    rig_develop (rig);
    for (guint k = 0; k < width * height; k++)
      rig_assert_color (rig, k % width, k / width, grey, grey, grey);
  }
}
GST_END_TEST;

static void
check_curve (const gchar *properties, gdouble gamma, const gchar *to,
    gdouble tolerance)
{
  g_autoptr (Rig) rig = rig_new (properties, "GRAY16_LE", 256, 256, to);
  gdouble before = 0, worst = 0;

  for (guint i = 0; i <= G_MAXUINT16; i++)
    rig->counts[i] = i;
  rig_develop (rig);
  for (guint i = 0; i <= G_MAXUINT16; i++) {
    gdouble light = i / 65535.0, value = rig_value (rig, i % 256, i / 256, 1);
    gdouble expected = gamma ? 255 * pow (light, 1 / gamma) : srgb (light);

    /* The fast curve's own rounding is 1 of 65535, up or down. */
    if (i % 8 == 7) {
      g_assert_cmpfloat (value, >=, before);
      before = value;
    }
    worst = MAX (worst, fabs (value - expected));
  }
  fail_unless (worst <= tolerance, "%s to %s: off by %g", properties, to,
      worst);
  fail_unless (rig_value (rig, 0, 0, 0) == 0 && before == 255);
}

GST_START_TEST (test_curves_at_every_value)
{
  static const gchar *const properties[] = { "", "gamma=1.01", "transfer=gamma",
    "gamma=5" };
  static const gdouble gammas[] = { 0, 1.01, 2.2, 5 };

  check_curve (properties[__i__], gammas[__i__], "GRAY8", 0.5 + 1.0 / 3);
  check_curve (properties[__i__], gammas[__i__], "GRAY16_LE", 0.51 / 257);
}
GST_END_TEST;

GST_START_TEST (test_levels_come_from_the_meta)
{
  g_autoptr (Rig) rig = rig_new ("gamma=1", "GRAY16_LE", 5, 1, outputs[__i__]);
  static const guint16 counts[] = { 0, 100, 300, 900, 1023 };
  static const gdouble expected[] = { 0, 0, 63.75, 255, 255 };

  /* Left-justified, and as plain counts. */
  for (rig->info.depth = 10, rig->info.shift = 6;; rig->info.shift = 0) {
    GST_RAW_SENSOR_SET (&rig->sensor, BIT_DEPTH, bit_depth, 10);
    GST_RAW_SENSOR_SET (&rig->sensor, SHIFT, shift, rig->info.shift);
    GST_RAW_SENSOR_SET (&rig->sensor, BLACK_LEVEL, black_level, 100);
    GST_RAW_SENSOR_SET (&rig->sensor, WHITE_LEVEL, white_level, 900);
    memcpy (rig->counts, counts, sizeof (counts));
    rig_develop (rig);
    for (guint x = 0; x < G_N_ELEMENTS (counts); x++)
      rig_assert_color (rig, x, 0, expected[x], expected[x], expected[x]);
    if (rig->info.shift == 0)
      break;
  }
  rig_set (rig, "black-level", "0");
  rig_set (rig, "white-level", "400");
  rig_develop (rig);
  rig_assert_color (rig, 1, 0, 63.75, 63.75, 63.75);
}
GST_END_TEST;

GST_START_TEST (test_highlights_stay_white)
{
  static const gchar *const properties[] = { "", "red-gain=2.3 blue-gain=1.4",
    "red-gain=0.4 blue-gain=3", MATRIX };
  static const gchar *const inputs[] = { "grbg12le", "rgbir12le" };

  for (guint i = 0; i < 4; i++) {
    g_autoptr (Rig) rig = rig_new (properties[__i__], inputs[i % 2], 64, 64,
        i / 2 ? "RGBA64_LE" : "BGRx");

    GST_RAW_SENSOR_SET (&rig->sensor, BLACK_LEVEL, black_level, 232);
    GST_RAW_SENSOR_SET (&rig->sensor, WHITE_LEVEL, white_level, 3454);
    RIG_FILL (rig, 0, 700, 1200, 1500, 300);
    RIG_FILL (rig, 32, 3454, 3454, 3454, 3454);
    rig_develop (rig);
    for (guint k = 0; k < 4 * 4 * 3; k++)
      fail_unless_equals_float (rig_value (rig, k % 4, 48 + k / 12, k % 3),
          255);
  }
}
GST_END_TEST;

static const gchar *const families[] = { "GRAY8", "GRAY16_LE", "bggr",
  "grbg12le", "rgbir", "rgbir10le" };

static Rig *
develop_noise (const gchar *properties, const gchar *from, gsize padding)
{
  Rig *rig = rig_new (properties, from, 77, 211, "RGB");
  guint level = gst_raw_info_full_scale (&rig->info) / 3;

  rig->info.stride = gst_raw_info_row_bytes (&rig->info) + padding;
  RIG_FILL (rig, 0, level, level, level, 0);
  rig_add_noise (rig, level, 1);
  rig_develop (rig);
  return rig;
}

GST_START_TEST (test_stride_changes_nothing)
{
  g_autoptr (Rig) tight =
      develop_noise ("auto-levels=true", families[__i__], 0);

  for (gsize padding = 2; padding <= 130; padding += 32) {
    g_autoptr (Rig) padded =
        develop_noise ("auto-levels=true", families[__i__], padding);

    fail_unless (rig_pictures_are_equal (tight, padded));
  }
}
GST_END_TEST;

GST_START_TEST (test_threads_change_nothing)
{
  static const gchar *const counts[] = { "2", "3", "0", "13", "1000", "5" };
  g_autoptr (Rig) one = develop_noise (MATRIX, families[__i__], 0);
  g_autoptr (Rig) many =
      develop_noise (MATRIX "n-threads=4", families[__i__], 0);

  for (guint i = 0; i < G_N_ELEMENTS (counts); i++) {
    /* A new frame each time, or a band left out would go unseen. */
    rig_add_noise (one, 3, i);
    rig_add_noise (many, 3, i);
    rig_set (many, "n-threads", counts[i]);
    rig_develop (one);
    rig_develop (many);
    fail_unless (rig_pictures_are_equal (one, many), "%s threads", counts[i]);
  }
}
GST_END_TEST;

static Suite *
pictures_suite (void)
{
  Suite *suite = suite_create ("rawdevelop-pictures");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_every_bayer_format, 0,
      G_N_ELEMENTS (references));
  tcase_add_loop_test (tc, test_every_output_format, 0,
      G_N_ELEMENTS (references));
  tcase_add_loop_test (tc, test_odd_sizes, 0, G_N_ELEMENTS (references));
  tcase_add_test (tc, test_grey_stays_grey_at_any_size);
  tcase_add_loop_test (tc, test_curves_at_every_value, 0, 4);
  tcase_add_loop_test (tc, test_levels_come_from_the_meta, 0,
      G_N_ELEMENTS (outputs));
  tcase_add_loop_test (tc, test_highlights_stay_white, 0, 4);
  tcase_add_loop_test (tc, test_stride_changes_nothing, 0,
      G_N_ELEMENTS (families));
  tcase_add_loop_test (tc, test_threads_change_nothing, 0,
      G_N_ELEMENTS (families));
  return suite;
}

GST_CHECK_MAIN (pictures)
