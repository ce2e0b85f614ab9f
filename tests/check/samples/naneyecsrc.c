/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sensors/naneyec/sync.h"
#include "support/samples.h"
#include "support/source.h"

#include <string.h>

GST_START_TEST (test_real_frames_pass_through_the_source)
{
  static const gchar *const files[] = { "naneyec-frames/dark100.pgm",
    "naneyec-frames/scene254.pgm" };
  g_autofree gchar *path = test_samples_path (files[__i__]);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("naneyecsrc device=\"emulator:paced=0,replay=%s\" "
                         "num-buffers=1 ! seimdepay",
          path);
  g_autoptr (GstSample) sample = test_source_pull (run);
  GstRawInfo info;
  g_autofree guint16 *counts = test_sample_get_counts (sample, &info);

  test_samples_assert_counts (files[__i__], 0, counts,
      info.width * info.height);
}
GST_END_TEST

/* The capture has a real end of frame, and the start of the next frame. */
GST_START_TEST (test_the_driver_finds_a_real_frame_boundary)
{
  g_autofree gchar *path = test_samples_path ("seim/frame_boundary.seim");
  GstAmsNaneyecHunt hunt = { 0 };
  g_autofree guint8 *bytes = NULL;
  guint64 window;
  gsize size;

  fail_unless (g_file_get_contents (path, (gchar **) &bytes, &size, NULL));
  gst_ams_naneyec_hunt (&hunt, bytes, size);
  fail_unless (hunt.frame_end > 106928 * 12);

  /* One frame before the end that it predicts lies the end in the file. */
  window = hunt.frame_end - 106928 * 12;
  for (guint64 bit = window - 40; bit <= window + 40; bit++)
    assert_equals_int (gst_ams_naneyec_is_frame_end (bytes + (bit + 7) / 8,
                           -bit % 8),
        bit == window);
}
GST_END_TEST

static Suite *
naneyecsrc_suite (void)
{
  Suite *suite = suite_create ("naneyecsrc");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_real_frames_pass_through_the_source, 0, 2);
  tcase_add_test (tc, test_the_driver_finds_a_real_frame_boundary);
  return suite;
}

TEST_SAMPLES_MAIN (naneyecsrc)
