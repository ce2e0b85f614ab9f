/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/image.h"

typedef struct {
  guint n_bins, x, y, width, height, skip;
  gchar color;
} Settings;

static void
assert_histogram (GstSample *sample, const TestImage *in, const Settings *s)
{
  const GstRawInfo *info = &in->info;
  guint n_bins = MIN (s->n_bins, 1u << info->depth), black = 0, white = 0,
        n = 0;
  g_autofree guint32 *bins = g_new0 (guint32, n_bins);
  GstRawHistogram got;
  guint64 sum = 0;

  for (guint y = s->y; y < MIN (s->y + s->height, info->height); y++) {
    for (guint x = s->x; x < MIN (s->x + s->width, info->width); x++) {
      guint64 count = TEST_COUNT (in, x, y);

      if ((x - s->x) / 2 % (s->skip + 1) != 0 ||
          (s->color && gst_raw_info_color_at (info, x, y) != s->color))
        continue;
      bins[count * n_bins / (1u << info->depth)]++;
      black += count == 0;
      white += count == gst_raw_info_full_scale (info);
      sum += count;
      n++;
    }
  }
  fail_unless (
      gst_raw_histogram_meta_get (gst_sample_get_buffer (sample), &got));
  fail_unless_equals_int (got.n_bins, n_bins);
  gst_check_buffer_data (got.bins, bins, n_bins * sizeof (guint32));
  fail_unless_equals_int (got.clipped_black, black);
  fail_unless_equals_int (got.clipped_white, white);
  fail_unless_equals_int (got.has_mean, n > 0);
  fail_unless_equals_float (got.mean, (gdouble) sum / MAX (n, 1));
  fail_if (got.from_sensor);
}

GST_START_TEST (test_bins_regions_and_channels)
{
  static const guint bins[] = { 32, 1, 7, 31, 33, 100, 256, 4096, 65536 };
  static const gchar *const channels[] = { "all", "red", "green", "blue",
    "infrared" };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = 0; i < 300; i++) {
    g_autoptr (TestImage) in = test_image_new_random (rand);
    guint channel = g_rand_int_range (rand, 0,
        (gint[]){ 1, 4, 5 }[gst_raw_info_period (&in->info) / 2]);
    const Settings s = { bins[i % G_N_ELEMENTS (bins)],
      i % 2 * g_rand_int_range (rand, 0, in->info.width),
      i % 2 * g_rand_int_range (rand, 0, in->info.height),
      g_rand_int_range (rand, 1, 200), g_rand_int_range (rand, 1, 60),
      i % 5 == 0 ? g_rand_int_range (rand, 1, 5) : 0, "\0RGBI"[channel] };
    g_autoptr (GstHarness) filter = test_filter_new (in,
        "rawhistogram bins=%u region-x=%u region-y=%u region-width=%u "
        "region-height=%u skip-pairs=%u channel=%s",
        s.n_bins, s.x, s.y, s.width, s.height, s.skip, channels[channel]);
    g_autoptr (GstSample) out = test_filter_run (filter, in);

    assert_histogram (out, in, &s);
    test_sample_assert_image (out, in);
  }
}
GST_END_TEST

/* More equal pixels than a 16-bit counter holds, over several frames. */
GST_START_TEST (test_large_flat_frames)
{
  g_autoptr (TestImage) in = test_image_new ("GRAY12", 1001, 600);
  g_autoptr (GstHarness) filter = test_filter_new (in, "rawhistogram");

  for (guint i = 0; i < 4; i++) {
    const Settings s = { i == 0 || i == 3 ? 32 : 4096, 0, 0, 1001, 600 };
    g_autoptr (GstSample) out = NULL;

    if (i > 0)
      g_object_set (filter->element, "bins", s.n_bins, NULL);
    test_image_fill (in, i % 2 ? 0 : 4095);
    out = test_filter_run (filter, in);
    assert_histogram (out, in, &s);
  }
}
GST_END_TEST

GST_START_TEST (test_clipping_follows_the_white_level)
{
  g_autoptr (TestImage) in = test_image_new ("GRAY10", 4, 1);

  memcpy (in->counts, (guint16[]){ 63, 65, 1022, 1023 }, 8);
  for (guint bins = 32; bins <= 64; bins *= 2) {
    g_autoptr (GstHarness) filter =
        test_filter_new (in, "rawblc level=64 ! rawhistogram bins=%u", bins);
    g_autoptr (GstSample) out = test_filter_run (filter, in);
    GstRawHistogram got;

    fail_unless (
        gst_raw_histogram_meta_get (gst_sample_get_buffer (out), &got));
    fail_unless_equals_int (got.clipped_black, 1);
    fail_unless_equals_int (got.clipped_white, 1);
    fail_unless_equals_float (got.mean, (1 + 958 + 959) / 4.0);
  }
}
GST_END_TEST

GST_START_TEST (test_words_beyond_the_depth_count_as_white)
{
  g_autoptr (TestImage) in = test_image_new ("bggr10le", 64, 2);

  for (guint bins = 32; bins <= 1024; bins *= 32) {
    g_autoptr (GstHarness) filter =
        test_filter_new (in, "rawhistogram bins=%u", bins);
    g_autoptr (GstSample) out = NULL;

    test_image_fill (in, 0xFFFF);
    out = test_filter_run (filter, in);
    test_image_fill (in, 1023);
    assert_histogram (out, in, &(Settings){ bins, 0, 0, 64, 2 });
  }
}
GST_END_TEST

GST_START_TEST (test_messages)
{
  for (guint post = 0; post < 2; post++) {
    g_autoptr (TestPipeline) run = test_pipeline_new (
        "videotestsrc num-buffers=3 ! video/x-raw,format=GRAY8,framerate=10/1 "
        "! rawhistogram %s",
        post ? "post-messages=true" : "");

    test_pipeline_run_ok (run);
    fail_unless_equals_int (run->messages->len, post * 3);
    for (guint i = 0; i < run->messages->len; i++) {
      const GstStructure *s =
          gst_message_get_structure (run->messages->pdata[i]);
      GstRawHistogram meta;
      guint64 timestamp;
      gdouble mean;

      fail_unless (gst_structure_has_name (s, "raw-histogram"));
      fail_unless (gst_structure_get (s, "timestamp", G_TYPE_UINT64, &timestamp,
          "mean", G_TYPE_DOUBLE, &mean, NULL));
      fail_unless (gst_raw_histogram_meta_get (gst_sample_get_buffer (
                                                   run->samples->pdata[i]),
          &meta));
      fail_unless_equals_uint64 (timestamp, i * 100 * GST_MSECOND);
      fail_unless_equals_float (mean, meta.mean);
      fail_unless_equals_string (gst_structure_get_string (s, "origin"),
          "host");
    }
  }
}
GST_END_TEST

GST_START_TEST (test_bad_settings)
{
#define SOURCE \
  "videotestsrc num-buffers=1 ! video/x-raw,format=GRAY8,width=32 ! "
  test_pipeline_assert_error (test_pipeline_new (
                                  SOURCE "rawhistogram region-x=32"),
      "outside the 32x");
  test_pipeline_assert_error (test_pipeline_new (
                                  SOURCE "rawhistogram channel=red"),
      "channel=all");
}
GST_END_TEST

static Suite *
rawhistogram_suite (void)
{
  Suite *suite = suite_create ("rawhistogram");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_bins_regions_and_channels);
  tcase_add_test (tcase, test_large_flat_frames);
  tcase_add_test (tcase, test_clipping_follows_the_white_level);
  tcase_add_test (tcase, test_words_beyond_the_depth_count_as_white);
  tcase_add_test (tcase, test_messages);
  tcase_add_test (tcase, test_bad_settings);
  return suite;
}

GST_CHECK_MAIN (rawhistogram);
