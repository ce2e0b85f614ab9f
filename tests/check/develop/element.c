/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* rawdevelop's negotiation, metas and errors. */

#include "rig.h"

static void
assert_output (Rig *rig, const gchar *format)
{
  rig_develop (rig);
  fail_unless_equals_string (rig->picture.info.finfo->name, format);
}

GST_START_TEST (test_output_suits_the_picture)
{
  g_autoptr (Rig) mono = rig_new ("", "GRAY16_LE", 8, 8, NULL);
  g_autoptr (Rig) bayer = rig_new ("", "grbg12le", 8, 8, NULL);
  g_autoptr (Rig) rgbir = rig_new ("", "rgbir", 8, 8, NULL);

  assert_output (mono, "GRAY8");
  assert_output (bayer, "BGRx");
  assert_output (rgbir, "BGRx");
  rig_set (rgbir, "rgbir-output", "infrared");
  assert_output (rgbir, "GRAY8");
}
GST_END_TEST;

GST_START_TEST (test_colour_wins_over_downstreams_order)
{
  g_autoptr (Rig) rig = rig_new ("", "grbg12le", 8, 8, NULL);

  gst_harness_set_sink_caps_str (rig->harness,
      "video/x-raw,format=GRAY8; video/x-raw,format={ I420, ARGB64, RGB }");
  assert_output (rig, "RGB");
  gst_harness_set_sink_caps_str (rig->harness,
      "video/x-raw,format={ GRAY8, Y444, I420 }");
  assert_output (rig, "I420");
}
GST_END_TEST;

GST_START_TEST (test_caps_tell_the_curve)
{
  g_autoptr (Rig) rig = rig_new ("", "grbg", 8, 8, NULL);
  const GstVideoColorimetry *colorimetry = &rig->picture.info.colorimetry;

  rig_develop (rig);
  fail_unless (gst_video_colorimetry_matches (colorimetry, "sRGB"));
  rig_set (rig, "gamma", "1");
  rig_develop (rig);
  fail_unless_equals_int (colorimetry->transfer, GST_VIDEO_TRANSFER_GAMMA10);
}
GST_END_TEST;

GST_START_TEST (test_input_changes_while_playing)
{
  static const gchar *const inputs[] = { "grbg", "rgbir12le", "GRAY16_LE",
    "bggr10le" };
  g_autoptr (Rig) rig = rig_new ("n-threads=3 infrared-subtraction=\"<0>\"",
      "grbg", 300, 100, NULL);

  for (guint i = 0; i < 8; i++) {
    guint width = i % 3 * 140 + 9, height = i * 13 + 4, level;
    gdouble grey;

    gst_raw_info_init_from_name (&rig->info, inputs[i % 4]);
    gst_raw_info_set_size (&rig->info, width, height, NULL);
    level = gst_raw_info_full_scale (&rig->info) / (i + 2);
    grey = srgb ((gdouble) level / gst_raw_info_full_scale (&rig->info));
    RIG_FILL (rig, 0, level, level, level, level);
    rig_develop (rig);
    fail_unless_equals_int (rig->picture.info.width, width);
    rig_assert_color (rig, width - 1, height - 1, grey, grey, grey);
  }
}
GST_END_TEST;

GST_START_TEST (test_neutral_settings_pass_the_buffer)
{
  GstHarness *harness = gst_harness_new_parse ("rawdevelop gamma=1");
  g_autoptr (GstBuffer) in = gst_buffer_new_wrapped (g_malloc0 (16), 16);
  g_autoptr (GstBuffer) out = NULL;

  gst_harness_set_src_caps_str (harness,
      "video/x-raw,format=GRAY8,width=4,height=4,framerate=1/1");
  out = gst_harness_push_and_pull (harness, gst_buffer_ref (in));
  fail_unless (out == in);
  gst_harness_teardown (harness);
}
GST_END_TEST;

GST_START_TEST (test_meta_keeps_only_what_is_still_true)
{
  g_autoptr (Rig) rig = rig_new ("", "grbg12le", 8, 8, NULL);
  GstRawSensorValues out;

  GST_RAW_SENSOR_SET (&rig->sensor, BIT_DEPTH, bit_depth, 12);
  GST_RAW_SENSOR_SET (&rig->sensor, BLACK_LEVEL, black_level, 64);
  GST_RAW_SENSOR_SET (&rig->sensor, WHITE_LEVEL, white_level, 4000);
  rig_develop (rig);
  gst_raw_sensor_meta_get (rig->picture.buffer, &out);
  fail_unless_equals_int (out.known, 0);

  GST_RAW_SENSOR_SET (&rig->sensor, EXPOSURE_TIME, exposure_time, 1500);
  rig_develop (rig);
  gst_raw_sensor_meta_get (rig->picture.buffer, &out);
  fail_unless_equals_int (out.known, GST_RAW_FIELD_EXPOSURE_TIME);
  fail_unless_equals_float (out.exposure_time, 1500);
}
GST_END_TEST;

GST_START_TEST (test_impossible_levels_in_a_meta_are_ignored)
{
  g_autoptr (Rig) rig = rig_new ("gamma=1", "GRAY8", 8, 8, "RGB");

  GST_RAW_SENSOR_SET (&rig->sensor, BLACK_LEVEL, black_level, 200);
  GST_RAW_SENSOR_SET (&rig->sensor, WHITE_LEVEL, white_level, 200);
  RIG_FILL (rig, 0, 77);
  rig_develop (rig);
  rig_assert_color (rig, 0, 0, 77, 77, 77);
}
GST_END_TEST;

static const struct {
  const gchar *properties;
  const gchar *error;
} mistakes[] = {
  { "black-level=4096", "is not below the white level, 1023" },
  { "black-level=64 white-level=64", "is not below the white level" },
  { "white-level=4095", "up to 1023" },
  { "color-matrix=\"<1,0,0>\"", "has 3 factors" },
  { "color-matrix=\"<1,0,0,0,0,1,0,0,0,0,1,0>\"", "has 12 factors" },
  { "color-matrix=\"<1,0,0,-2,5,-2,0,0,1>\"", "Row 2" },
  { "pattern=RGGB", "16 letters" },
  { "pattern=RGRGGBGBRGRGGBGB", "16 letters" },
  { "pattern=GRGBIGIGGBGRIGIGGRGBIGIGGBGRIGIGGRGB", "16 letters" },
  { "rgbir-output=infrared", "needs RGB-IR frames" },
  { "infrared-subtraction=\"<1,1>\"", "has 2 factors" },
};

GST_START_TEST (test_mistakes_are_explained)
{
  g_autoptr (Rig) rig =
      rig_new (mistakes[__i__].properties, "grbg10le", 8, 8, NULL);

  rig_assert_error (rig, mistakes[__i__].error);
}
GST_END_TEST;

static gchar *
serialize_property (Rig *rig, const gchar *name)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (rig->harness->element), name, &value);
  return gst_value_serialize (&value);
}

static const gchar *const live_mistakes[][2] = {
  { "color-matrix", "<1,0,0>" },
  { "color-matrix", "<1,0,0,-2,5,-2,0,0,1>" },
  { "pattern", "RGGB" },
  { "infrared-subtraction", "<1,1>" },
  { "black-level", "1023" },
  { "white-level", "1024" },
};

GST_START_TEST (test_a_mistake_while_playing_keeps_the_last_value)
{
  static const gchar properties[] =
      "color-matrix=\"<0,1,0,0,0,1,1,0,0>\" pattern=RGBGGIGIBGRGGIGI "
      "infrared-subtraction=\"<0.5>\" black-level=9 white-level=900";
  const gchar *name = live_mistakes[__i__][0];
  g_autoptr (Rig) rig = rig_new (properties, "grbg10le", 8, 8, NULL);
  g_autoptr (Rig) untouched = rig_new (properties, "grbg10le", 8, 8, NULL);
  g_autofree gchar *before = serialize_property (rig, name);
  g_autofree gchar *after = NULL;

  rig_add_noise (rig, 800, 1);
  rig_add_noise (untouched, 800, 1);
  rig_develop (rig);
  rig_set (rig, name, live_mistakes[__i__][1]);
  rig_assert_warning (rig, name);
  after = serialize_property (rig, name);
  fail_unless_equals_string (after, before);
  rig_develop (rig);
  rig_develop (untouched);
  fail_unless (rig_pictures_are_equal (rig, untouched));
}
GST_END_TEST;

GST_START_TEST (test_late_frames_are_dropped)
{
  GstHarness *harness = gst_harness_new (__i__ ? "rawisp" : "rawdevelop");

  gst_harness_set_src_caps_str (harness,
      "video/x-bayer,format=grbg,width=4,height=4,framerate=1/1");
  for (guint i = 0; i < 5; i++) {
    GstBuffer *buffer = gst_buffer_new_wrapped (g_malloc0 (16), 16);

    GST_BUFFER_PTS (buffer) = i * GST_SECOND;
    fail_unless_equals_int (gst_harness_push (harness, buffer), GST_FLOW_OK);
    if (i == 0)
      gst_harness_push_upstream_event (harness,
          gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 2, 2500 * GST_MSECOND, 0));
  }
  fail_unless_equals_int (gst_harness_buffers_received (harness), 3);
  gst_harness_teardown (harness);
}
GST_END_TEST;

/* The sensor clips at 3840, which the black level of 256 brings down. */
GST_START_TEST (test_white_level_counts_after_the_black_level)
{
  const guint16 clipped[] = { 3840, 3840, 3840, 3840 };
  g_autofree gchar *path = test_file_new ("clipped", clipped, sizeof (clipped));
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "filesrc location=%s ! rawsensorparse format=rggb12le width=2 height=2 ! "
      "rawisp blc::level=256 develop::white-level=3584 develop::red-gain=2 "
      "develop::blue-gain=1.667 ! video/x-raw,format=RGB",
      path);
  g_autoptr (GstSample) sample = test_pipeline_pull (run);

  fail_unless (sample);
  fail_if (
      gst_buffer_memcmp (gst_sample_get_buffer (sample), 0, "\xFF\xFF\xFF", 3));
}
GST_END_TEST;

GST_START_TEST (test_tiscameras_name_for_deep_bayer)
{
  GstHarness *harness = gst_harness_new_parse ("rawdevelop gamma=1 red-gain=1");
  const guint16 rows[] = { 0x8000, 0x4000, 0x8000, 0x4000, 0x4000, 0x2000,
    0x4000, 0x2000 };
  g_autoptr (GstBuffer) out = NULL;

  gst_harness_set_caps_str (harness,
      "video/x-bayer,format=rggb16,width=4,height=2,framerate=1/1",
      "video/x-raw,format=RGB");
  out = gst_harness_push_and_pull (harness,
      gst_buffer_new_memdup (rows, sizeof (rows)));
  fail_if (gst_buffer_memcmp (out, 0, "\x80\x40\x20", 3));
  gst_harness_teardown (harness);
}
GST_END_TEST;

GST_START_TEST (test_an_element_in_the_way_is_named)
{
  test_pipeline_assert_error (
      test_pipeline_new ("mira220src device=emulator:variant=rgb ! %s "
                         "videocrop left=2 ! rawdevelop",
          __i__ ? "rawunpack ! queue !" : ""),
      "videocrop takes no colour mosaic: move it after rawdevelop");
}
GST_END_TEST;

GST_START_TEST (test_copied_properties_keep_the_switches)
{
  g_autoptr (Rig) from =
      rig_new ("color-matrix=\"<0,1,0,0,0,1,1,0,0>\"", "grbg", 8, 8, NULL);
  g_autoptr (Rig) to = rig_new ("gamma=3 red-gain=4", "grbg", 8, 8, NULL);
  GObject *source = G_OBJECT (from->harness->element);
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (source), NULL);

  for (guint i = 0; specs[i]; i++) {
    g_auto (GValue) value = G_VALUE_INIT;

    if (specs[i]->owner_type != G_OBJECT_TYPE (source))
      continue;
    g_object_get_property (source, specs[i]->name, &value);
    g_object_set_property (G_OBJECT (to->harness->element), specs[i]->name,
        &value);
  }
  rig_add_noise (from, 200, 1);
  rig_add_noise (to, 200, 1);
  rig_develop (from);
  rig_develop (to);
  fail_unless (rig_pictures_are_equal (from, to));
}
GST_END_TEST;

/* Returns the format that comes out of decodebin. */
static gchar *
decode (const gchar *caps, guint8 *first_byte)
{
  g_autofree gchar *frame = g_strnfill (4 * 6, 50);
  g_autofree gchar *path = test_file_new ("frame", frame, -1);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "filesrc location=%s ! %s,width=4,height=4,framerate=1/1 ! queue ! "
      "decodebin",
      path, caps);
  g_autoptr (GstSample) sample = test_pipeline_pull (run);

  fail_unless (sample);
  gst_buffer_extract (gst_sample_get_buffer (sample), 0, first_byte, 1);
  return g_strdup (gst_structure_get_string (
      gst_caps_get_structure (gst_sample_get_caps (sample), 0), "format"));
}

GST_START_TEST (test_decodebin_develops_mosaics_only)
{
  guint8 of_bayer, of_packed, of_grey;
  g_autofree gchar *bayer = decode ("video/x-bayer,format=grbg", &of_bayer);
  g_autofree gchar *packed =
      decode ("video/x-bayer,format=grbg12m", &of_packed);
  g_autofree gchar *grey = decode ("video/x-raw,format=GRAY8", &of_grey);

  fail_unless_equals_string (bayer, "BGRx");
  fail_unless_equals_int (of_bayer, 122);
  fail_unless_equals_string (packed, "BGRx");
  fail_unless_equals_int (of_packed, 122);
  fail_unless_equals_string (grey, "GRAY8");
  fail_unless_equals_int (of_grey, 50);
}
GST_END_TEST;

static Suite *
element_suite (void)
{
  Suite *suite = suite_create ("rawdevelop-element");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_output_suits_the_picture);
  tcase_add_test (tc, test_colour_wins_over_downstreams_order);
  tcase_add_test (tc, test_caps_tell_the_curve);
  tcase_add_test (tc, test_input_changes_while_playing);
  tcase_add_test (tc, test_neutral_settings_pass_the_buffer);
  tcase_add_test (tc, test_meta_keeps_only_what_is_still_true);
  tcase_add_test (tc, test_impossible_levels_in_a_meta_are_ignored);
  tcase_add_loop_test (tc, test_mistakes_are_explained, 0,
      G_N_ELEMENTS (mistakes));
  tcase_add_loop_test (tc, test_a_mistake_while_playing_keeps_the_last_value, 0,
      G_N_ELEMENTS (live_mistakes));
  tcase_add_loop_test (tc, test_late_frames_are_dropped, 0, 2);
  tcase_add_test (tc, test_white_level_counts_after_the_black_level);
  tcase_add_test (tc, test_tiscameras_name_for_deep_bayer);
  tcase_add_loop_test (tc, test_an_element_in_the_way_is_named, 0, 2);
  tcase_add_test (tc, test_copied_properties_keep_the_switches);
  tcase_add_test (tc, test_decodebin_develops_mosaics_only);
  return suite;
}

GST_CHECK_MAIN (element)
