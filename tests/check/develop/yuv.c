/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* NV12 and I420 against the standards' colour bars and formulas, and as
 * GStreamer's converter reads them. */

#include "rig.h"

#include <math.h>

#define MATRIX "color-matrix=\"<1.2,-0.1,-0.1,-0.1,1.2,-0.1,0,-0.2,1.2>\""

static Rig *
rig_for_caps (const gchar *properties, const gchar *from, guint width,
    guint height, const gchar *fields)
{
  g_autofree gchar *caps = g_strconcat ("video/x-raw,", fields, NULL);
  Rig *rig = rig_new (properties, from, width, height, NULL);

  gst_harness_set_sink_caps_str (rig->harness, caps);
  return rig;
}

/* In the component's own columns and rows. */
static gint
sample_at (const Rig *rig, guint component, guint x, guint y)
{
  const GstVideoFrame *picture = &rig->picture;
  const guint8 *data = GST_VIDEO_FRAME_COMP_DATA (picture, component);

  return data[y * GST_VIDEO_FRAME_COMP_STRIDE (picture, component) +
      x * GST_VIDEO_FRAME_COMP_PSTRIDE (picture, component)];
}

/* Black, white, red, green and blue at 100 %. */
static const struct {
  const gchar *fields;
  guint8 bars[5][3];
} standards[] = {
  { "format=NV12",
      { { 16, 128, 128 }, { 235, 128, 128 }, { 63, 102, 240 }, { 173, 42, 26 },
          { 32, 240, 118 } } },
  { "format=I420,colorimetry=bt601",
      { { 16, 128, 128 }, { 235, 128, 128 }, { 81, 90, 240 }, { 145, 54, 34 },
          { 41, 240, 110 } } },
};

GST_START_TEST (test_colour_bars)
{
  static const guint8 lights[5][3] = { { 0, 0, 0 }, { 255, 255, 255 },
    { 255, 0, 0 }, { 0, 255, 0 }, { 0, 0, 255 } };
  g_autoptr (Rig) rig =
      rig_for_caps ("awb-enable=false", "grbg", 8, 8, standards[__i__].fields);

  for (guint i = 0; i < G_N_ELEMENTS (lights); i++) {
    RIG_FILL (rig, 0, lights[i][0], lights[i][1], lights[i][2]);
    rig_develop (rig);
    for (guint c = 0; c < 3; c++)
      fail_unless_equals_int (sample_at (rig, c, 1, 2),
          standards[__i__].bars[i][c]);
  }
}
GST_END_TEST;

/* ITU-R BT.709, items 3.2 to 3.4, from the same frame's RGB. */
static gdouble
component_of (const Rig *rgb, guint component, gint x, gint y)
{
  const gint width = rgb->info.width;
  gdouble value[3], luma;

  /* Beyond the edge, a column stands in for its neighbour. */
  x = x < 0 ? MIN (1, width - 1) : MIN (x, width - 1);
  y = MIN (y, (gint) rgb->info.height - 1);
  for (guint c = 0; c < 3; c++)
    value[c] = rig_value (rgb, x, y, c) / 255;
  luma = 0.2126 * value[0] + 0.7152 * value[1] + 0.0722 * value[2];
  if (component == 0)
    return 16 + 219 * luma;
  return 128 +
      224 *
      (component == 1 ? (value[2] - luma) / 1.8556
                      : (value[0] - luma) / 1.5748);
}

static gdouble
subsample (const Rig *rgb, guint component, gint x, gint y, gboolean is_cosited)
{
  static const gdouble weights[2][3] = { { 0, 0.25, 0.25 },
    { 0.125, 0.25, 0.125 } };
  gdouble sum = 0;

  if (component == 0)
    return component_of (rgb, 0, x, y);
  for (gint i = 0; i < 6; i++)
    sum += weights[is_cosited][i % 3] *
        component_of (rgb, component, 2 * x - 1 + i % 3, 2 * y + i / 3);
  return sum;
}

static const gchar *const scenes[][2] = { { "GRAY16_LE", "" },
  { "GRAY8", "gamma=1" }, { "grbg12le", "" }, { "bggr", "gamma=1 n-threads=3" },
  { "rggb10le", MATRIX }, { "rgbir12le", "n-threads=2" },
  { "rgbir", "rgbir-output=infrared" } };

static void
check_samples (const gchar *const *scene, guint width, guint height,
    const gchar *fields)
{
  g_autoptr (Rig) yuv =
      rig_for_caps (scene[1], scene[0], width, height, fields);
  g_autoptr (Rig) rgb =
      rig_new (scene[1], scene[0], width, height, "RGBA64_LE");
  const guint level = gst_raw_info_full_scale (&yuv->info) / 4;
  /* Rounding, and the fast curve, which a matrix takes twice. */
  const gdouble tolerance = 0.5 + (strstr (scene[1], "matrix") ? 2 : 1) / 3.0;

  for (guint i = 0; i < 2; i++) {
    Rig *rig = i ? yuv : rgb;

    RIG_FILL (rig, 0, 2 * level, 2 * level, 2 * level, 0);
    rig_add_noise (rig, level, width);
    rig_develop (rig);
  }
  for (guint c = 0; c < 3; c++) {
    const gint columns = GST_VIDEO_FRAME_COMP_WIDTH (&yuv->picture, c);

    for (gint i = 0;
         i < columns * GST_VIDEO_FRAME_COMP_HEIGHT (&yuv->picture, c); i++)
      g_assert_cmpfloat_with_epsilon (sample_at (yuv, c, i % columns,
                                          i / columns),
          subsample (rgb, c, i % columns, i / columns,
              !strstr (fields, "jpeg")),
          tolerance);
  }
}

GST_START_TEST (test_every_sample_at_any_size)
{
  static const guint sizes[][2] = { { 1, 1 }, { 2, 2 }, { 3, 5 }, { 64, 3 },
    { 65, 4 }, { 131, 51 } };
  static const gchar *const fields[] = { "format=NV12", "format=I420",
    "format=NV12,chroma-site=jpeg" };

  for (guint i = 0; i < G_N_ELEMENTS (sizes) * 3; i++)
    check_samples (scenes[__i__], sizes[i / 3][0], sizes[i / 3][1],
        fields[i % 3]);
}
GST_END_TEST;

static const gchar *const colorimetries[] = { "format=NV12",
  "format=I420,colorimetry=bt709", "format=NV12,colorimetry=bt601",
  "format=I420,colorimetry=1:4:7:1", "format=NV12,colorimetry=smpte240m",
  "format=NV12,colorimetry=bt2020", "format=I420,colorimetry=1:3:1:1" };

/* Maps `to`, which then holds the only reference to its buffer. */
static void
convert (GstVideoFrame *to, const GstVideoFrame *from, GstVideoFormat format)
{
  g_autoptr (GstBuffer) buffer = NULL;
  GstVideoConverter *converter;
  GstVideoInfo info;

  gst_video_info_set_format (&info, format, from->info.width,
      from->info.height);
  info.fps_n = from->info.fps_n;
  if (GST_VIDEO_INFO_IS_YUV (&info))
    info.colorimetry = from->info.colorimetry;
  buffer = gst_buffer_new_allocate (NULL, info.size, NULL);
  fail_unless (gst_video_frame_map (to, &info, buffer, GST_MAP_READWRITE));
  converter = gst_video_converter_new (&from->info, &info,
      gst_structure_new ("options", GST_VIDEO_CONVERTER_OPT_GAMMA_MODE,
          GST_TYPE_VIDEO_GAMMA_MODE,
          GST_VIDEO_INFO_IS_YUV (&info) ? GST_VIDEO_GAMMA_MODE_NONE
                                        : GST_VIDEO_GAMMA_MODE_REMAP,
          NULL));
  gst_video_converter_frame (converter, from, to);
  gst_video_converter_free (converter);
}

/* A reader that knows only the caps finds the light that the sensor saw. */
GST_START_TEST (test_caps_tell_the_truth)
{
  static const guint lights[] = { 2400, 1200, 500 };
  g_autoptr (Rig) rig = rig_for_caps ("awb-enable=false", "grbg12le", 16, 16,
      colorimetries[__i__]);
  GstVideoFrame deep, rgb;

  RIG_FILL (rig, 0, lights[0], lights[1], lights[2]);
  rig_develop (rig);
  /* In 8 bits, the converter's own matrix is off by up to 4 steps. */
  convert (&deep, &rig->picture, GST_VIDEO_FORMAT_AYUV64);
  convert (&rgb, &deep, GST_VIDEO_FORMAT_ARGB64);
  for (guint c = 0; c < 3; c++)
    g_assert_cmpfloat_with_epsilon (((guint16 *) rgb.data[0])[1 + c] / 257.0,
        srgb (lights[c] / 4095.0), 3);
  gst_video_frame_unmap (&deep);
  gst_video_frame_unmap (&rgb);
}
GST_END_TEST;

/* Item 1.2 of BT.709. */
GST_START_TEST (test_bt709_curve_at_every_value)
{
  g_autoptr (Rig) rig =
      rig_for_caps ("", "GRAY16_LE", 256, 256, "format=NV12,colorimetry=bt709");

  for (guint i = 0; i <= G_MAXUINT16; i++)
    rig->counts[i] = i;
  rig_develop (rig);
  for (guint i = 0; i <= G_MAXUINT16; i++) {
    gdouble light = i / 65535.0;

    g_assert_cmpfloat_with_epsilon (sample_at (rig, 0, i % 256, i / 256),
        16 +
            219 *
                (light < 0.018 ? 4.5 * light
                               : 1.099 * pow (light, 0.45) - 0.099),
        0.5 + 1.0 / 3);
  }
}
GST_END_TEST;

/* Downstream's fields, and the colorimetry that comes of them. The lists are as
 * V4L2 encoders give them. */
static const gchar *const choices[][2] = { { "format=NV12", "2:3:7:1" },
  { "format=NV12,colorimetry={ bt601, smpte240m, bt709, bt2020 }", "bt709" },
  { "format=NV12,colorimetry={ bt709, 1:4:7:1, 2:4:7:1 }", "2:4:7:1" } };

GST_START_TEST (test_nearest_colorimetry_is_chosen)
{
  g_autoptr (Rig) rig = rig_for_caps ("", "grbg", 8, 8, choices[__i__][0]);
  g_autofree gchar *chosen = NULL;

  rig_develop (rig);
  chosen = gst_video_colorimetry_to_string (&rig->picture.info.colorimetry);
  fail_unless_equals_string (chosen, choices[__i__][1]);
  fail_unless_equals_int (rig->picture.info.chroma_site,
      GST_VIDEO_CHROMA_SITE_MPEG2);
}
GST_END_TEST;

GST_START_TEST (test_overruled_gamma_warns)
{
  g_autoptr (Rig) rig =
      rig_for_caps ("gamma=1", "grbg", 8, 8, "format=NV12,colorimetry=bt709");

  rig_develop (rig);
  rig_assert_warning (rig, "gamma=1 has no effect");
}
GST_END_TEST;

static Suite *
yuv_suite (void)
{
  Suite *suite = suite_create ("rawdevelop-yuv");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_colour_bars, 0, G_N_ELEMENTS (standards));
  tcase_add_loop_test (tc, test_every_sample_at_any_size, 0,
      G_N_ELEMENTS (scenes));
  tcase_add_loop_test (tc, test_caps_tell_the_truth, 0,
      G_N_ELEMENTS (colorimetries));
  tcase_add_test (tc, test_bt709_curve_at_every_value);
  tcase_add_loop_test (tc, test_nearest_colorimetry_is_chosen, 0,
      G_N_ELEMENTS (choices));
  tcase_add_test (tc, test_overruled_gamma_warns);
  return suite;
}

GST_CHECK_MAIN (yuv)
