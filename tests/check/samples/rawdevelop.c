/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/samples.h"

#define WIDTH 1920
#define PATCH 16

/* From OpenCV's bilinear demosaic, with the balance of the whole frame's means
 * and sRGB applied in numpy. */
static const struct {
  guint x, y;
  gdouble rgb[3];
} patches[] = {
  { 800, 500, { 87.5, 88.2, 88.9 } }, /* a grey panel */
  { 1800, 900, { 56.0, 55.0, 53.6 } }, /* a shadow */
  { 1264, 0, { 102.1, 109.6, 120.0 } }, /* a blue cable */
};

GST_START_TEST (test_imx219_frame)
{
  g_autofree gchar *path =
      test_samples_path ("raw10/imx219_1920x1080_bggr10m.raw");
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "filesrc location=\"%s\" ! rawsensorparse format=bggr10m width=1920 "
      "height=1080 ! rawunpack ! rawblc level=64 ! rawdpc ! rawdevelop ! "
      "video/x-raw,format=RGB",
      path);
  g_autoptr (GstSample) sample = test_pipeline_pull (run);
  GstMapInfo map;

  fail_unless (sample);
  fail_unless (
      gst_buffer_map (gst_sample_get_buffer (sample), &map, GST_MAP_READ));
  for (guint i = 0; i < G_N_ELEMENTS (patches) * 3; i++) {
    const guint8 *corner =
        map.data + (patches[i / 3].y * WIDTH + patches[i / 3].x) * 3 + i % 3;
    gdouble sum = 0;

    for (guint y = 0; y < PATCH; y++) {
      for (guint x = 0; x < PATCH; x++)
        sum += corner[(y * WIDTH + x) * 3];
    }
    g_assert_cmpfloat_with_epsilon (sum / PATCH / PATCH,
        patches[i / 3].rgb[i % 3], 1.5);
  }
  gst_buffer_unmap (gst_sample_get_buffer (sample), &map);
}
GST_END_TEST;

static Suite *
rawdevelop_suite (void)
{
  Suite *suite = suite_create ("rawdevelop-samples");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_imx219_frame);
  return suite;
}

TEST_SAMPLES_MAIN (rawdevelop)
