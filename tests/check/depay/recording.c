/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The recipes of docs/guides/recording.md: stock elements record, and our
 * filters take what they play back. */

#include "support/feed.h"

#define WIDTH 64
#define HEIGHT 48
#define N_PIXELS (WIDTH * HEIGHT)
#define N_FRAMES 3
#define BLACK 16

#define PARSE "rawsensorparse width=64 height=48 "
#define TO_PNG \
  "videoconvert dither=none ! video/x-raw,format=GRAY16_BE ! pngenc ! qtmux"
#define FROM_PNG \
  "qtdemux ! pngdec ! videoconvert dither=none ! video/x-raw,format=GRAY16_LE"

static const struct {
  TestFrames frames;
  const gchar *record;
  const gchar *play;
} recipes[] = {
  { { "grbg12le", WIDTH, HEIGHT }, "gdppay", "gdpdepay" },
  { { "rgbir10le", WIDTH, HEIGHT }, "gdppay", "gdpdepay" },
  { { "GRAY8", WIDTH, HEIGHT }, "gdppay", "gdpdepay" },
  { { "GRAY16_LE", WIDTH, HEIGHT, 10 }, "gdppay",
      "gdpdepay ! " PARSE "format=GRAY10 shift=6" },
  { { "GRAY16_LE", WIDTH, HEIGHT, 12 }, TO_PNG,
      FROM_PNG " ! " PARSE "format=GRAY12 shift=4" },
  { { "grbg12le", WIDTH, HEIGHT },
      "capssetter join=false caps=video/x-raw,format=GRAY16_LE ! " TO_PNG,
      FROM_PNG " ! " PARSE "format=grbg12le" },
  { { "GRAY16_LE", WIDTH, HEIGHT, 10 }, "identity",
      PARSE "format=GRAY10 shift=6 framerate=25/1" },
  { { "grbg12le", WIDTH, HEIGHT }, "identity",
      PARSE "format=grbg12le framerate=25/1" },
};

GST_START_TEST (test_recipe)
{
  TestFrames frames = recipes[__i__].frames;
  GstRawInfo recorded = test_frames_get_info (&frames);
  g_autofree gchar *path = test_file_new ("recording", NULL, 0);
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (TEST_FEED "%s ! filesink name=out location=%s",
          recipes[__i__].record, path);
  guint16 counts[N_FRAMES][N_PIXELS];

  GST_RAW_SENSOR_SET (&frames.sensor, EXPOSURE_TIME, exposure_time, 1000);
  for (guint n = 0; n < N_FRAMES; n++) {
    for (guint i = 0; i < N_PIXELS; i++)
      counts[n][i] = g_rand_int_range (rand, BLACK, 1 << recorded.depth);
    test_feed_counts (run, &frames, counts[n]);
  }
  test_feed_end (run);
  test_pipeline_run_ok (run);
  test_pipeline_free (run);

  run = test_pipeline_new ("filesrc location=%s ! %s ! rawblc level=%d", path,
      recipes[__i__].play, BLACK);
  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, N_FRAMES);
  for (guint n = 0; n < N_FRAMES; n++) {
    GstSample *sample = run->samples->pdata[n];
    GstRawSensorValues sensor = test_sample_get_sensor (sample);
    GstRawInfo info;
    g_autofree guint16 *played = test_sample_get_counts (sample, &info);

    fail_unless_equals_int (info.mosaic, recorded.mosaic);
    fail_unless_equals_int (info.depth, recorded.depth);
    fail_unless_equals_uint64 (GST_BUFFER_PTS (gst_sample_get_buffer (sample)),
        n * 40 * GST_MSECOND);
    fail_if (GST_RAW_SENSOR_HAS (&sensor, EXPOSURE_TIME));
    for (guint i = 0; i < N_PIXELS; i++) {
      if (played[i] + BLACK != counts[n][i])
        fail ("pixel %u of frame %u", i, n);
    }
  }
}
GST_END_TEST;

/* Packed caps tell the depth, so playing needs no settings. */
GST_START_TEST (test_packed_frames_keep_their_depth)
{
  static const guint8 bytes[] = { 0x12, 0x45, 0x63 };
  g_autofree gchar *capture = test_file_new ("capture", bytes, sizeof (bytes));
  g_autofree gchar *path = test_file_new ("recording", NULL, 0);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "filesrc location=%s ! rawsensorparse format=%s width=2 height=1 ! "
      "gdppay ! filesink name=out location=%s",
      capture, __i__ ? "grbg12m" : "GRAY12m", path);
  g_autofree guint16 *counts = NULL;
  GstRawInfo info;

  test_pipeline_run_ok (run);
  test_pipeline_free (run);
  run = test_pipeline_new (
      "filesrc location=%s ! gdpdepay ! rawunpack ! rawblc level=3", path);
  test_pipeline_run_ok (run);

  counts = test_sample_get_counts (run->samples->pdata[0], &info);
  fail_unless_equals_int (info.depth, 12);
  fail_unless_equals_int (counts[0], 0x120);
  fail_unless_equals_int (counts[1], 0x453);
}
GST_END_TEST;

static Suite *
recording_suite (void)
{
  Suite *suite = suite_create ("recording");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_recipe, 0, G_N_ELEMENTS (recipes));
  tcase_add_loop_test (tc, test_packed_frames_keep_their_depth, 0, 2);
  return suite;
}

GST_CHECK_MAIN (recording);
