/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the Miras' metas say of a frame, held against its pixels. */

#include "support/mira220.h"
#include "support/smartsens.h"
#include "support/source.h"

static const gchar *const elements[] = { "mira030src", "mira130src",
  "mira220src" };

static const struct {
  const gchar *source;
  guint array_width, array_height;
  const gchar *upload;
} windows[] = {
  { "mira030src", 640, 480 },
  { "mira030src offset-x=7 offset-y=30 hflip=true", 640, 480 },
  { "mira030src vflip=true offset-y=0", 640, 480 },
  { "mira030src", 640, 480,
      "0x3221,0x66\n0x3208,0\n0x3209,64\n0x320A,0\n0x320B,32\n0x3211,40" },
  { "mira130src offset-x=100 offset-y=3 hflip=true vflip=true", 1080, 1280 },
  { "mira130src binning=2 offset-x=10 offset-y=20 hflip=true", 1080, 1280 },
  { "mira130src binning=2 vflip=true", 1080, 1280 },
  { "mira130src", 1080, 1280,
      "0x3221,0x06\n0x3201,50\n0x3203,20\n0x3204,3\n0x3208,0\n0x3209,64\n"
      "0x320A,0\n0x320B,32" },
  { "mira220src", 1600, 1400 },
  { "mira220src offset-x=780 offset-y=5 hflip=true vflip=true", 1600, 1400 },
  { "mira220src context=b context-b-offset-y=100 context-b-hflip=on", 1600,
      1400 },
};

static guint
find_count (const guint16 *array, guint stride, guint x, guint y, guint binning)
{
  const guint16 *at = array + y * stride + x;

  return binning == 1 ? *at
                      : (at[0] + at[1] + at[stride] + at[stride + 1] + 2) / 4;
}

GST_START_TEST (test_geometry_places_every_pixel)
{
  guint stride = windows[__i__].array_width;
  const gchar *text = windows[__i__].upload;
  g_autofree guint16 *array = NULL;
  g_autofree gchar *replay =
      test_replay_file_new (stride, windows[__i__].array_height, 10, &array);
  g_autofree gchar *upload =
      text ? test_file_new ("window.csv", text, -1) : NULL;
  g_autoptr (TestCapture) capture =
      test_capture_new ("%s " TEST_QUIET
                        ",replay=%s init-file=\"%s\" ! " TEST_SMALL,
          windows[__i__].source, replay, upload ? upload : "");
  const GstRawSensorValues *meta = &capture->sensor;
  guint fields = GST_RAW_FIELD_OFFSET_X | GST_RAW_FIELD_OFFSET_Y |
      GST_RAW_FIELD_BINNING | GST_RAW_FIELD_HFLIP | GST_RAW_FIELD_VFLIP;

  assert_equals_int_hex (meta->known & fields, fields);
  for (guint i = 0; i < 64 * 32; i++) {
    guint x = meta->hflip ? 63 - i % 64 : i % 64;
    guint y = meta->vflip ? 31 - i / 64 : i / 64;

    g_assert_cmpuint (capture->counts[i], ==,
        find_count (array, stride, meta->offset_x + x * meta->binning,
            meta->offset_y + y * meta->binning, meta->binning));
  }
}
GST_END_TEST;

static const struct {
  const gchar *description;
  guint absent;
} unknowns[] = {
  { "mira220src windows=0:16,100:16 ! " TEST_SMALL, GST_RAW_FIELD_OFFSET_Y },
  { "mira130src binning=2 ! video/x-raw,width=544", GST_RAW_FIELD_OFFSET_X },
  { "mira130src ! " TEST_SMALL,
      GST_RAW_FIELD_SHORT_EXPOSURE_TIME | GST_RAW_FIELD_SERIAL_NUMBER },
  { "mira220src " TEST_QUIET ",otp=blank ! " TEST_SMALL,
      GST_RAW_FIELD_SERIAL_NUMBER },
  { "mira220src row-noise-correction=off ! " TEST_SMALL,
      GST_RAW_FIELD_WHITE_LEVEL },
};

GST_START_TEST (test_what_is_not_known_is_absent)
{
  g_autoptr (TestCapture) capture =
      test_capture_new ("%s", unknowns[__i__].description);

  assert_equals_int_hex (capture->sensor.known & unknowns[__i__].absent, 0);
}
GST_END_TEST;

GST_START_TEST (test_serial_number)
{
  g_autoptr (TestCapture) capture =
      test_capture_new ("mira220src ! " TEST_SMALL);

  /* The example under table 35. */
  fail_unless_equals_string (capture->sensor.serial_number,
      "07:E4:0C:09:09:08:22:00");
}
GST_END_TEST;

/* The vendor's upload stops the converter at 3945, and adds a target of 100. */
GST_START_TEST (test_mira220_white_level)
{
  guint depth = 8 + 2 * __i__;
  g_autofree gchar *scene = test_flat_scene_new (100);
  g_autoptr (TestCapture) capture =
      test_capture_new ("mira220src %s bit-depth=%u ! " TEST_SMALL, scene,
          depth);

  fail_unless_equals_int (capture->sensor.white_level, 4045 >> (12 - depth));
  fail_unless_equals_int (capture->counts[0], capture->sensor.white_level);
}
GST_END_TEST;

GST_START_TEST (test_short_exposure_time)
{
  g_autoptr (TestCapture) capture =
      test_capture_new ("mira130src hdr=true exposure-time=8000 "
                        "short-exposure-time=500 ! " TEST_SMALL);

  assert_near (capture->sensor.short_exposure_time, 500, 0.4);
}
GST_END_TEST;

static GstPadProbeReturn
switch_lamp (GstPad *pad, GstPadProbeInfo *info, gpointer rand)
{
  g_object_set (GST_PAD_PARENT (pad), "strobe", g_rand_boolean (rand), NULL);
  if (g_rand_boolean (rand))
    g_object_set (GST_PAD_PARENT (pad), "exposure-time",
        g_rand_double_range (rand, 500, 2000), NULL);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_lamp_is_lit_as_the_meta_says)
{
  g_autofree gchar *scene = test_flat_scene_new (1);
  g_autoptr (GRand) rand = g_rand_new_with_seed (14);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("%s name=src %s,illuminator=3 exposure-time=1000 "
                         "num-buffers=100 ! " TEST_SMALL,
          elements[__i__], scene);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_pipeline_get (run, "src"), "src");
  guint n_lit = 0;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, switch_lamp, rand, NULL);
  test_pipeline_run_ok (run);
  for (guint i = 0; i < run->samples->len; i++) {
    GstRawSensorValues meta = test_sample_get_sensor (run->samples->pdata[i]);

    fail_unless (GST_RAW_SENSOR_HAS (&meta, STROBE));
    assert_near (test_sample_mean (run->samples->pdata[i]),
        ((1 << meta.bit_depth) - 1) * meta.exposure_time / 10000 *
            (meta.strobe ? 4 : 1),
        1.5);
    n_lit += meta.strobe;
  }
  fail_unless (n_lit > 25 && n_lit < 75);
}
GST_END_TEST;

static Suite *
frame_facts_suite (void)
{
  Suite *suite = suite_create ("frame_facts");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_geometry_places_every_pixel, 0,
      G_N_ELEMENTS (windows));
  tcase_add_loop_test (tests, test_what_is_not_known_is_absent, 0,
      G_N_ELEMENTS (unknowns));
  tcase_add_test (tests, test_serial_number);
  tcase_add_loop_test (tests, test_mira220_white_level, 0, 3);
  tcase_add_test (tests, test_short_exposure_time);
  tcase_add_loop_test (tests, test_lamp_is_lit_as_the_meta_says, 0,
      G_N_ELEMENTS (elements));
  return suite;
}

GST_CHECK_MAIN (frame_facts);
