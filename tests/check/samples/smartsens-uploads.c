/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The vendor's real uploads. */

#include "config.h"

#include "driver/upload.h"

#undef GST_CAT_DEFAULT
#include "support/samples.h"
#include "support/smartsens.h"

#define MIRA030(bits) \
  "uploads/derived_mira030_640x480_60fps_" #bits "b_2lane.csv"
#define MIRA130 "uploads/derived_mira130_1080x1280_30fps_10b_2lane.csv"
#define MIRA130_BINNED "uploads/derived_mira130_544x640_binned_10b_2lane.csv"

static const struct {
  const gchar *file;
  const gchar *element;
  guint width;
  guint height;
  guint depth;
  gint fps;
} uploads[] = {
  { MIRA030 (8), "mira030src", 640, 480, 8, 60 },
  { MIRA030 (10), "mira030src", 640, 480, 10, 60 },
  { MIRA030 (12), "mira030src", 640, 480, 12, 60 },
  { MIRA130, "mira130src", 1080, 1280, 10, 30 },
  { MIRA130_BINNED, "mira130src", 544, 640, 10, 30 },
};

static GstAmsUpload *
load (const gchar *file)
{
  g_autofree gchar *path = test_samples_path (file);
  GstAmsUpload *upload = gst_ams_upload_load (path, 255, NULL);

  fail_unless (upload != NULL);
  return upload;
}

#define STEP(upload, i) g_array_index ((upload)->steps, GstAmsUploadStep, i)

GST_START_TEST (test_vendor_text)
{
  g_autoptr (GstAmsUpload) hex =
      load ("uploads/Mira220_register_sequence_12b_1600x1400.txt");
  g_autoptr (GstAmsUpload) decimal =
      load ("uploads/Mira050_register_sequence_10bhsgain1_test2.txt");

  fail_unless_equals_int (hex->steps->len, 688);
  fail_unless (STEP (hex, 0).address == 0x401E && STEP (hex, 0).value == 0x02);
  fail_unless (
      STEP (hex, 687).address == 0x1104 && STEP (hex, 687).value == 0x2C);
  fail_unless_equals_int (decimal->steps->len, 616);
  fail_unless_equals_int (STEP (decimal, 0).address, 0xE000);
}
GST_END_TEST;

/* The chip ends up as the file would leave it, but for what each frame sets. */
static void
assert_leaves_chip_as (TestCapture *capture, const gchar *file)
{
  g_autoptr (GstAmsUpload) upload = load (file);
  guint8 seen[0x10000] = { 0 };

  for (guint i = upload->steps->len; i-- > 0;) {
    GstAmsUploadStep step = STEP (upload, i);

    /* 0x301F only numbers the table. */
    if (!seen[step.address] && step.address != 0x0100 &&
        step.address != 0x301F && step.address != 0x3E01 &&
        step.address != 0x3E02)
      fail_unless (test_capture_get (capture, step.address, 1) == step.value,
          "0x%04X differs from %s", step.address, file);
    seen[step.address] = TRUE;
  }
}

GST_START_TEST (test_streams_as_made)
{
  g_autofree gchar *path = test_samples_path (uploads[__i__].file);
  g_autofree gchar *scene = test_flat_scene_new (1);
  g_autoptr (TestCapture) capture =
      test_capture_new ("%s %s init-file=%s exposure-time=5000 ! video/x-raw",
          uploads[__i__].element, scene, path);
  gint start = test_capture_find (capture, 0, 0x0100, 1);
  guint n_after = __i__ < 3 ? 2 : 0;

  fail_unless_equals_int (capture->n_warnings, 0);
  fail_unless_equals_int (capture->info.width, uploads[__i__].width);
  fail_unless_equals_int (capture->info.height, uploads[__i__].height);
  fail_unless_equals_int (capture->sensor.bit_depth, uploads[__i__].depth);
  fail_unless_equals_int (capture->info.fps_n, uploads[__i__].fps);
  fail_unless_equals_int (capture->info.fps_d, 1);
  assert_near (test_capture_mean (capture) / (1 << uploads[__i__].depth), 0.5,
      0.01);
  assert_leaves_chip_as (capture, uploads[__i__].file);

  /* The start comes after every setting. Then the upload's rest, the stop,
   * and two writes that release a Mira130's FSYNC. */
  fail_unless_equals_int (capture->writes->len,
      start + n_after + 2 + (__i__ < 3 ? 0 : 2));
  if (n_after > 0) {
    fail_unless_equals_int (test_capture_find (capture, 0, 0x4418, 8),
        start + 1);
    fail_unless_equals_int (test_capture_find (capture, 0, 0x4419, -1),
        start + 2);
  }
}
GST_END_TEST;

GST_START_TEST (test_depth_gives_the_vendors_other_upload)
{
  g_autofree gchar *path = test_samples_path (uploads[__i__ ? 0 : 2].file);
  g_autoptr (TestCapture) capture =
      test_capture_new ("mira030src init-file=%s bit-depth=%u ! video/x-raw",
          path, uploads[__i__].depth);

  assert_leaves_chip_as (capture, uploads[__i__].file);
}
GST_END_TEST;

GST_START_TEST (test_binning_gives_the_vendors_registers)
{
  static const guint addresses[] = { 0x3208, 0x3209, 0x320A, 0x320B, 0x3215,
    0x3220, 0x3230, 0x3231, 0x334F, 0x5000, 0x5900, 0x5901 };
  g_autofree gchar *full = test_samples_path (MIRA130);
  g_autofree gchar *binned = test_samples_path (MIRA130_BINNED);
  g_autoptr (TestCapture) ours =
      test_capture_new ("mira130src init-file=%s binning=2 ! video/x-raw",
          full);
  g_autoptr (TestCapture) theirs =
      test_capture_new ("mira130src init-file=%s ! video/x-raw", binned);

  for (guint i = 0; i < G_N_ELEMENTS (addresses); i++)
    assert_equals_int_hex (test_capture_get (ours, addresses[i], 1),
        test_capture_get (theirs, addresses[i], 1));
  test_pipeline_assert_error (
      test_pipeline_new ("mira130src " TEST_QUIET
                         " num-buffers=1 init-file=%s binning=1",
          binned),
      "The upload turns binning on");
}
GST_END_TEST;

/* 108 MHz and 1500 clocks a line. */
GST_START_TEST (test_timing_follows_the_upload)
{
  g_autofree gchar *path = test_samples_path (MIRA130);
  g_autoptr (TestCapture) capture = test_capture_new (
      "mira130src init-file=%s exposure-time=1000 ! " TEST_SMALL
      ",framerate=50/1",
      path);

  fail_unless_equals_int (test_capture_get (capture, 0x320E, 2), 1440);
  fail_unless_equals_int (test_capture_get (capture, 0x3217, 2), 1434);
  fail_unless_equals_int (test_capture_get (capture, 0x3E00, 3), 72 * 16);
  test_pipeline_assert_error (test_pipeline_new ("mira130src " TEST_QUIET
                                                 " num-buffers=1 init-file=%s "
                                                 "! video/x-raw,framerate=60/1",
                                  path),
      "53");
}
GST_END_TEST;

GST_START_TEST (test_other_sensors_upload)
{
  g_autofree gchar *path = test_samples_path (uploads[__i__].file);

  test_pipeline_assert_error (test_pipeline_new ("%s " TEST_QUIET
                                                 " init-file=%s",
                                  __i__ < 3 ? "mira130src" : "mira030src",
                                  path),
      "is for another sensor");
}
GST_END_TEST;

static Suite *
smartsens_uploads_suite (void)
{
  Suite *suite = suite_create ("smartsens-uploads");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_vendor_text);
  tcase_add_loop_test (tests, test_other_sensors_upload, 0,
      G_N_ELEMENTS (uploads));
  tcase_add_loop_test (tests, test_streams_as_made, 0, G_N_ELEMENTS (uploads));
  tcase_add_loop_test (tests, test_depth_gives_the_vendors_other_upload, 0, 3);
  tcase_add_test (tests, test_binning_gives_the_vendors_registers);
  tcase_add_test (tests, test_timing_follows_the_upload);
  return suite;
}

TEST_SAMPLES_MAIN (smartsens_uploads);
