/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Our Bayer formats against GStreamer's, which has the deep ones from 1.24. */

#include "support/pipeline.h"

/* Stock rows of this width are padded at every depth. */
#define WIDTH 22
#define HEIGHT 8

static const guint depths[] = {
  8,
#if GST_CHECK_VERSION(1, 24, 0)
  10,
  12,
  16,
#endif
};

static gchar *
format_of (guint depth)
{
  return depth == 8 ? g_strdup ("grbg") : g_strdup_printf ("grbg%ule", depth);
}

static gboolean
is_red (guint i)
{
  return i / WIDTH % 2 == 0 && i % 2 == 1;
}

GST_START_TEST (test_reads_stock_frames)
{
  guint depth = depths[__i__];
  g_autofree gchar *format = format_of (depth);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "videotestsrc pattern=red num-buffers=1 ! "
      "video/x-bayer,format=%s,width=%d,height=%d ! rawblc level=1 target=5",
      format, WIDTH, HEIGHT);
  g_autofree guint16 *counts = NULL;
  GstRawInfo info;

  test_pipeline_run_ok (run);
  counts = test_sample_get_counts (run->samples->pdata[0], &info);
  for (guint i = 0; i < WIDTH * HEIGHT; i++)
    fail_unless (is_red (i) ? counts[i] >> (depth - 8) == 255 : counts[i] == 5,
        "pixel %u is %u", i, counts[i]);
}
GST_END_TEST;

GST_START_TEST (test_bayer2rgb_reads_our_frames)
{
  guint depth = depths[__i__];
  gsize sample_size = depth == 8 ? 1 : 2;
  guint16 full_scale = (1u << depth) - 1;
  guint8 bytes[WIDTH * HEIGHT * 2] = { 0 };
  g_autofree gchar *format = format_of (depth);
  g_autofree gchar *path = NULL;
  g_autoptr (TestPipeline) run = NULL;

  for (guint i = 0; i < WIDTH * HEIGHT; i++) {
    if (is_red (i))
      memcpy (bytes + i * sample_size, &full_scale, sample_size);
  }
  path = test_file_new ("frame", bytes, sample_size * WIDTH * HEIGHT);
  /* Without a pool from downstream, bayer2rgb 1.26.2 converts nothing. */
  run = test_pipeline_new ("filesrc location=%s ! rawsensorparse format=%s "
                           "width=%d height=%d stride=%d ! bayer2rgb ! "
                           "videoconvert ! video/x-raw,format=RGB",
      path, format, WIDTH, HEIGHT, (gint) sample_size * WIDTH);
  test_pipeline_run_ok (run);
  for (gsize i = 0; i < WIDTH * HEIGHT; i++)
    fail_if (gst_buffer_memcmp (gst_sample_get_buffer (run->samples->pdata[0]),
                 i / WIDTH * GST_ROUND_UP_4 (3 * WIDTH) + i % WIDTH * 3,
                 "\xff\0\0", 3) != 0,
        "pixel %zu is not red", i);
}
GST_END_TEST;

static Suite *
stock_bayer_suite (void)
{
  Suite *suite = suite_create ("stock-bayer");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_reads_stock_frames, 0, G_N_ELEMENTS (depths));
  tcase_add_loop_test (tc, test_bayer2rgb_reads_our_frames, 0,
      G_N_ELEMENTS (depths));
  return suite;
}

GST_CHECK_MAIN (stock_bayer);
