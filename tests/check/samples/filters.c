/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/samples.h"

#define IMX219 "raw10/imx219_1920x1080_bggr10m.raw"
#define IMX219_CHAIN "format=bggr10m width=1920 height=1080 ! rawunpack"

typedef struct {
  guint16 *counts;
  gsize n;
} Frame;

static void
frame_clear (Frame *frame)
{
  g_free (frame->counts);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Frame, frame_clear)

static Frame
read_frame (const gchar *file, const gchar *chain)
{
  g_autofree gchar *path = test_samples_path (file);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("filesrc location=\"%s\" ! rawsensorparse %s", path,
          chain);
  GstRawInfo info;
  Frame frame;

  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 1);
  frame.counts = test_sample_get_counts (run->samples->pdata[0], &info);
  frame.n = (gsize) info.width * info.height;
  return frame;
}

static void
assert_expected (const gchar *file, const gchar *chain)
{
  g_auto (Frame) frame = read_frame (file, chain);

  test_samples_assert_counts (file, 0, frame.counts, frame.n);
}

GST_START_TEST (test_pgm_frames)
{
  g_autofree gchar *folder = test_samples_path ("naneyec-frames");
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  const gchar *name;
  guint n = 0;

  for (; (name = g_dir_read_name (dir)); n++) {
    g_autofree gchar *file = g_build_filename ("naneyec-frames", name, NULL);

    assert_expected (file, n % 2 ? "! rawunpack align=lsb" : "");
  }
  fail_unless_equals_int (n, 22);
}
GST_END_TEST

GST_START_TEST (test_raw10_frame)
{
  assert_expected (IMX219, IMX219_CHAIN);
}
GST_END_TEST

/* The mean is the sum in EXPECTED.tsv over the pixels; the rest is numpy's. */
GST_START_TEST (test_raw10_histogram)
{
  static const guint32 bins[8] = { 1042068, 1031497, 32, 1, 1, 1, 0, 0 };
  g_autofree gchar *path = test_samples_path (IMX219);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "filesrc location=\"%s\" ! rawsensorparse " IMX219_CHAIN
      " ! rawhistogram bins=8",
      path);
  GstRawHistogram histogram;

  test_pipeline_run_ok (run);
  fail_unless (gst_raw_histogram_meta_get (gst_sample_get_buffer (
                                               run->samples->pdata[0]),
      &histogram));
  fail_unless_equals_float (histogram.mean, 266138823.0 / (1920 * 1080));
  gst_check_buffer_data (histogram.bins, bins, sizeof (bins));
}
GST_END_TEST

GST_START_TEST (test_defaults_repair_the_hot_pixel)
{
  const gsize hot = 224 * 320 + 91;

  for (guint i = 0; i < 16; i++) {
    g_autofree gchar *file =
        g_strdup_printf ("naneyec-frames/dark10%u.pgm", i / 2);
    g_auto (Frame) before = read_frame (file, "");
    g_auto (Frame) after =
        read_frame (file, i % 2 ? "! rawblc level=132 ! rawdpc" : "! rawdpc");

    fail_unless (before.counts[hot] > 290);
    fail_unless (ABS (after.counts[hot] - (i % 2 ? 0 : 132)) <= 4);
  }
}
GST_END_TEST

static void
assert_little_change (const gchar *file, const gchar *chain, guint level)
{
  g_autofree gchar *plain =
      g_strdup_printf ("%s ! rawblc level=%u", chain, level);
  g_autofree gchar *repaired = g_strconcat (plain, " ! rawdpc", NULL);
  g_auto (Frame) before = read_frame (file, plain);
  g_auto (Frame) after = read_frame (file, repaired);
  gsize changed = 0;

  for (gsize i = 0; i < before.n; i++)
    changed += before.counts[i] != after.counts[i];
  GST_INFO ("%s, level %u: %.4f %% changed", file, level,
      100.0 * changed / before.n);
  fail_unless (changed * 1000 < before.n, "%s, level %u: %zu changed", file,
      level, changed);
}

GST_START_TEST (test_defaults_spare_real_scenes)
{
  static const guint scenes[] = { 0, 92, 254, 347, 998 };
  /* None, too little, the scenes' own, and too much. */
  static const guint levels[] = { 0, 132, 310, 350 };

  for (guint i = 0; i < G_N_ELEMENTS (scenes); i++) {
    g_autofree gchar *file =
        g_strdup_printf ("naneyec-frames/scene%03u.pgm", scenes[i]);

    for (guint k = 0; k < G_N_ELEMENTS (levels); k++)
      assert_little_change (file, "", levels[k]);
  }
  assert_little_change (IMX219, IMX219_CHAIN, 0);
  assert_little_change (IMX219, IMX219_CHAIN, 64);
}
GST_END_TEST

static Suite *
filters_suite (void)
{
  Suite *suite = suite_create ("filters");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_pgm_frames);
  tcase_add_test (tcase, test_raw10_frame);
  tcase_add_test (tcase, test_raw10_histogram);
  tcase_add_test (tcase, test_defaults_repair_the_hot_pixel);
  tcase_add_test (tcase, test_defaults_spare_real_scenes);
  return suite;
}

TEST_SAMPLES_MAIN (filters)
