/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/pipeline.h"

static GstRawInfo
info_of (const gchar *format, guint width, guint height)
{
  GstRawInfo info;

  fail_unless (gst_raw_info_init_from_name (&info, format));
  fail_unless (gst_raw_info_set_size (&info, width, height, NULL));
  return info;
}

GST_START_TEST (test_every_template_format_keeps_its_caps)
{
  g_autoptr (GstCaps) all = gst_caps_normalize (
      gst_caps_from_string (GST_RAW_UNPACKED_CAPS "; " GST_RAW_PACKED_CAPS));

  fail_unless_equals_int (gst_caps_get_size (all), 7 + 5 * 10 + 4 * 3);
  for (guint i = 0; i < gst_caps_get_size (all); i++) {
    g_autoptr (GstCaps) caps = gst_caps_fixate (gst_caps_copy_nth (all, i));
    g_autoptr (GstCaps) again = NULL;
    const gchar *format;
    GstRawInfo info;

    if (gst_structure_has_name (gst_caps_get_structure (caps, 0),
            "video/x-rgbir"))
      gst_caps_set_simple (caps, "pattern", G_TYPE_STRING, "BGRGGIGIRGBGGIGI",
          NULL);
    fail_unless (gst_raw_info_from_caps (&info, caps, NULL));
    again = gst_raw_info_to_caps (&info);
    format =
        gst_structure_get_string (gst_caps_get_structure (caps, 0), "format");
    if (g_regex_match_simple ("^[rgb]{4}1.$", format, 0, 0)) {
      g_autofree gchar *standard = g_strconcat (format, "le", NULL);

      gst_caps_set_simple (caps, "format", G_TYPE_STRING, standard, NULL);
    }
    fail_unless (gst_caps_is_equal (caps, again));
  }
}
GST_END_TEST

GST_START_TEST (test_strides_are_those_of_stock_elements)
{
  static const gchar *const formats[][2] = { { "video/x-raw", "GRAY8" },
    { "video/x-raw", "GRAY16_LE" }, { "video/x-bayer", "bggr" } };

  for (guint i = 0; i < 4 * G_N_ELEMENTS (formats); i++) {
    GstRawInfo info = info_of (formats[i / 4][1], 5 + i % 4, 2);
    g_autoptr (TestPipeline) run = test_pipeline_new (
        "videotestsrc num-buffers=1 ! %s,format=%s,width=%u,height=2",
        formats[i / 4][0], formats[i / 4][1], info.width);

    test_pipeline_run_ok (run);
    fail_unless_equals_int (gst_buffer_get_size (
                                gst_sample_get_buffer (run->samples->pdata[0])),
        gst_raw_info_size (&info));
  }
  fail_unless_equals_int (info_of ("bggr10le", 5, 1).stride, 16);
  fail_unless_equals_int (info_of ("GRAY10m", 5, 1).stride, 10);
  fail_unless_equals_int (info_of ("GRAY12m", 5, 1).stride, 9);
  fail_unless_equals_int (info_of ("GRAY14m", 5, 1).stride, 14);
  fail_unless_equals_int (info_of ("GRAY10p", 5, 1).stride, 7);
  fail_unless_equals_int (info_of ("GRAY12p", 5, 1).stride, 8);
}
GST_END_TEST

GST_START_TEST (test_bad_caps)
{
  static const gchar *const texts[] = { "ANY", "EMPTY",
    "video/x-raw,format=RGB,width=4,height=4",
    "video/x-raw,format=GRAY10m,width=4,height=4",
    "video/x-bayer,format=bggr10be,width=4,height=4",
    "video/x-raw,format=GRAY8,width=4",
    "video/x-raw,format=GRAY8,width=-4,height=4",
    "video/x-raw,format=GRAY8,width=65536,height=65536",
    "video/x-rgbir,format=rgbir,width=4,height=4,pattern=GGGGGGGGGGGGGGGG" };

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++) {
    g_autoptr (GstCaps) caps = gst_caps_from_string (texts[i]);
    g_autoptr (GError) error = NULL;
    GstRawInfo info;

    fail_if (gst_raw_info_from_caps (&info, caps, &error) || !error, "%s",
        texts[i]);
  }
}
GST_END_TEST

GST_START_TEST (test_mosaic_follows_crops_and_flips)
{
  static const gchar *const formats[] = { "bggr", "gbrg", "grbg", "rggb",
    "rgbir" };

  for (guint i = 0; i < 16 * G_N_ELEMENTS (formats); i++) {
    guint dx = i % 4, dy = i / 4 % 4;
    const GstRawInfo whole = info_of (formats[i / 16], 8 + dx, 8 + dy);
    GstRawInfo cropped = whole, mirrored = whole, upturned = whole;

    gst_raw_info_offset_mosaic (&cropped, dx, dy);
    gst_raw_info_flip_mosaic (&mirrored, TRUE, FALSE);
    gst_raw_info_flip_mosaic (&upturned, FALSE, TRUE);
    for (guint k = 0; k < 16; k++) {
      guint x = k % 4, y = k / 4;

      fail_unless (gst_raw_info_color_at (&cropped, x, y) ==
          gst_raw_info_color_at (&whole, x + dx, y + dy));
      fail_unless (gst_raw_info_color_at (&mirrored, x, y) ==
          gst_raw_info_color_at (&whole, whole.width - 1 - x, y));
      fail_unless (gst_raw_info_color_at (&upturned, x, y) ==
          gst_raw_info_color_at (&whole, x, whole.height - 1 - y));
    }
  }
}
GST_END_TEST

static Suite *
rawinfo_suite (void)
{
  Suite *suite = suite_create ("rawinfo");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_every_template_format_keeps_its_caps);
  tcase_add_test (tcase, test_strides_are_those_of_stock_elements);
  tcase_add_test (tcase, test_bad_caps);
  tcase_add_test (tcase, test_mosaic_follows_crops_and_flips);
  return suite;
}

GST_CHECK_MAIN (rawinfo);
