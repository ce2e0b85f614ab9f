/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Preset files as people and their editors write them. */

#include "support/pipeline.h"

#include <glib/gstdio.h>
#include <string.h>

#define HEADER "[_presets_]\nelement-name=GstMira220Src\nversion=1.22.0\n"
#define BENCH "[bench]\nexposure-time=2000\nhflip=true\nwindows=0:100,650:100\n"

static TestPipeline *
new_run (const gchar *text, const gchar *encoding)
{
  gsize size;
  g_autofree gchar *bytes =
      g_convert (text, -1, encoding, "UTF-8", NULL, &size, NULL);
  g_autofree gchar *path = test_file_new ("GstMira220Src.prs", bytes, size);
  g_autofree gchar *folder = g_path_get_dirname (path);
  TestPipeline *run = test_pipeline_new ("mira220src name=src device=emulator");

  g_setenv ("GST_PRESET_PATH", folder, TRUE);
  gst_element_set_state (run->pipeline, GST_STATE_READY);
  return run;
}

static GstPreset *
get_source (TestPipeline *run)
{
  return GST_PRESET (test_pipeline_get (run, "src"));
}

GST_START_TEST (test_every_editor_s_file_is_applied)
{
  static const gchar *const files[][2] = {
    { HEADER BENCH, "UTF-8" },
    { "\xEF\xBB\xBF" HEADER BENCH, "UTF-8" },
    { "\xEF\xBB\xBF" HEADER BENCH, "UTF-16LE" },
    { "\xEF\xBB\xBF" HEADER BENCH, "UTF-16BE" },
    { HEADER "[bench] \nexposure-time=2000 \nhflip=true\t\n"
             "windows=0:100,650:100 \n",
        "UTF-8" },
    { "; 2000 µs\r\n[bench]\r\n  exposure-time = 2000\r\nhflip = TRUE\r\n"
      "windows=\"0:100,650:100\"",
        "ISO-8859-1" },
  };
  g_autoptr (TestPipeline) run = new_run (files[__i__][0], files[__i__][1]);
  g_auto (GStrv) names = gst_preset_get_preset_names (get_source (run));
  g_autofree gchar *windows = NULL;
  gdouble exposure_us;
  gboolean hflip;

  assert_equals_string (names[0], "bench");
  fail_unless (gst_preset_load_preset (get_source (run), "bench"));
  g_object_get (get_source (run), "exposure-time", &exposure_us, "hflip",
      &hflip, "windows", &windows, NULL);
  assert_equals_float (exposure_us, 2000);
  fail_unless (hflip);
  assert_equals_string (windows, "0:100,650:100");
  assert_equals_int (test_pipeline_count_warnings (run), 0);
}
GST_END_TEST

GST_START_TEST (test_what_is_skipped_is_named)
{
  static const gchar *const cases[][2] = { { "ae-target=0,3", "ae-target=0,3" },
    { "ae-target=7", "ae-target=7" }, { "ae-target=nan", "ae-target=nan" },
    { "vflip=", "vflip=," }, { "exposure=5", "the key 'exposure'" },
    { "device=/dev/video0", "the key 'device'" },
    { "some words", "GstMira220Src.prs' cannot be read" } };
  g_autofree gchar *text = g_strconcat (BENCH, cases[__i__][0], NULL);
  g_autoptr (TestPipeline) run = new_run (text, "UTF-8");

  assert_equals_int (gst_preset_load_preset (get_source (run), "bench"),
      strchr (cases[__i__][0], '=') != NULL);
  fail_unless (test_pipeline_has_warning (run, cases[__i__][1]));
}
GST_END_TEST

static gchar *
write_own_file (const gchar *text)
{
  g_autofree gchar *folder =
      g_build_filename (g_get_user_data_dir (), "gstreamer-1.0/presets", NULL);
  gchar *path = g_build_filename (folder, "GstMira220Src.prs", NULL);

  g_mkdir_with_parents (folder, 0755);
  fail_unless (g_file_set_contents (path, text, -1, NULL));
  return path;
}

GST_START_TEST (test_saving_loses_no_other_preset)
{
  g_autoptr (TestPipeline) run = new_run ("", "UTF-8");
  g_autofree gchar *path = write_own_file ("\xEF\xBB\xBF" HEADER BENCH);
  GstPreset *src = get_source (run);
  g_autofree gchar *joined = NULL, *comment = NULL, *text = NULL;
  g_auto (GStrv) names = NULL;

  fail_unless (gst_preset_set_meta (src, "a", "comment", "by night"));
  fail_unless (gst_preset_save_preset (src, "a"));
  fail_unless (gst_preset_rename_preset (src, "a", "night"));
  fail_if (gst_preset_delete_preset (src, "a"));
  fail_if (gst_preset_save_preset (src, "[a]"));
  names = gst_preset_get_preset_names (src);
  joined = g_strjoinv (" ", names);
  assert_equals_string (joined, "bench night");
  fail_unless (gst_preset_get_meta (src, "night", "comment", &comment));
  assert_equals_string (comment, "by night");

  g_free (write_own_file (BENCH "a slip"));
  fail_if (gst_preset_save_preset (src, "day"));
  fail_unless (g_file_get_contents (path, &text, NULL, NULL));
  assert_equals_string (text, BENCH "a slip");
  g_remove (path);
}
GST_END_TEST

static gdouble
settle_gain (TestPipeline *run)
{
  gdouble gain = 0;

  for (guint i = 0; i < 12; i++) {
    g_autoptr (GstSample) sample = test_pipeline_pull (run);

    gain = test_sample_get_sensor (sample).analogue_gain;
  }
  return gain;
}

/* Every preset of release 9bbb173 has ae-max-gain=16, which was the default. */
GST_START_TEST (test_only_the_user_allows_an_undocumented_gain)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src name=src device=emulator:paced=0,"
                         "light=0.01 ! video/x-raw,width=64,height=48");
  g_autofree gchar *path =
      write_own_file (HEADER "[old]\nae-max-gain=16\nae-enable=true\n");
  GstPreset *src = get_source (run);

  assert_equals_float (settle_gain (run), 1);
  g_object_set (src, "ae-max-gain", 16.0, NULL);
  assert_equals_float (settle_gain (run), 4);
  fail_unless (gst_preset_save_preset (src, "new"));
  fail_unless (gst_preset_load_preset (src, "old"));
  assert_equals_float (settle_gain (run), 1);
  fail_unless (gst_preset_load_preset (src, "new"));
  assert_equals_float (settle_gain (run), 4);
  g_remove (path);
}
GST_END_TEST

static Suite *
preset_files_suite (void)
{
  Suite *suite = suite_create ("preset_files");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_every_editor_s_file_is_applied, 0, 6);
  tcase_add_loop_test (tc, test_what_is_skipped_is_named, 0, 7);
  tcase_add_test (tc, test_saving_loses_no_other_preset);
  tcase_add_test (tc, test_only_the_user_allows_an_undocumented_gain);
  return suite;
}

GST_CHECK_MAIN (preset_files)
