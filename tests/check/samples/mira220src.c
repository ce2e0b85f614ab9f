/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mira220src with the vendor's real uploads. */

#include "support/mira220.h"
#include "support/samples.h"

#include <string.h>

#define UPLOAD "uploads/Mira220_register_sequence_12b_1600x1400.txt"

static gchar *
with_upload (const gchar *file, const gchar *properties)
{
  g_autofree gchar *path = test_samples_path (file);

  return g_strdup_printf ("init-file=%s %s", path, properties);
}

GST_START_TEST (test_upload_streams)
{
  g_autofree gchar *properties = with_upload (UPLOAD, "exposure-time=3000");
  g_autoptr (TestPipeline) run =
      test_mira220_shoot (test_mira220_flat (), properties, "video/x-raw");
  g_autoptr (GstCaps) caps = gst_caps_from_string (
      "video/x-raw,width=1600,height=1400,framerate=30/1");
  g_autofree gchar *log = test_mira220_get_log (run);
  const gchar *start = g_strrstr (log, "401E=02 4038=3B 6006=00");
  const gchar *end = strstr (log, "1103=88 1104=2C");

  /* All 688 writes, with nothing between them. */
  fail_unless (start && end);
  fail_unless_equals_int ((end - start) / strlen ("401E=02 ") + 2, 688);

  fail_unless (
      gst_caps_is_subset (gst_sample_get_caps (run->samples->pdata[0]), caps));
  fail_unless_equals_int (test_mira220_written (run, 0x102B, 2), 300);
  fail_unless_equals_int (test_mira220_written (run, 0x1012, 2), 0x0B32);

  /* It would be off if the upload's trims had replaced the chip's own. */
  test_mira220_assert_true_meta (run->samples->pdata[0], 1);
  fail_if (test_pipeline_has_warning (run, ""));
}
GST_END_TEST;

/* The example of section 8.3.4, whose result is that of the upload's rows. */
GST_START_TEST (test_upload_at_a_lower_rate)
{
  g_autofree gchar *properties = with_upload (UPLOAD, "data-rate=800");
  g_autoptr (TestPipeline) run =
      test_mira220_shoot ("", properties, "video/x-mipi-raw");

  fail_unless_equals_int (test_mira220_written (run, 0x102B, 2), 0x0233);
}
GST_END_TEST;

GST_START_TEST (test_other_sensors_uploads)
{
  static const gchar *const files[] = {
    "uploads/Mira050_register_sequence_10bhsgain1_test2.txt",
    "uploads/derived_mira030_640x480_60fps_10b_2lane.csv",
    "uploads/derived_mira130_1080x1280_30fps_10b_2lane.csv",
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    g_autofree gchar *properties = with_upload (files[i], "");

    test_mira220_assert_error ("", properties, "video/x-raw", "another sensor");
  }
}
GST_END_TEST;

static Suite *
mira220src_suite (void)
{
  Suite *suite = suite_create ("mira220src");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_upload_streams);
  tcase_add_test (tc, test_upload_at_a_lower_rate);
  tcase_add_test (tc, test_other_sensors_uploads);
  return suite;
}

TEST_SAMPLES_MAIN (mira220src)
