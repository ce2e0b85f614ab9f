/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stock pipelines behave the same with and without these plugins. */

#include "support/image.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#define VIDEO(format) \
  "videotestsrc num-buffers=2 ! video/x-raw,width=64,height=48,format=" format

static const gchar *const pipelines[] = {
  VIDEO ("I420") " ! encodebin profile=video/x-matroska:video/x-raw ! "
                 "matroskademux",
  VIDEO (
      "UYVY") " ! encodebin profile=video/quicktime,variant=apple:video/x-raw "
              "! filesink name=out location=@",
  VIDEO ("GRAY8") " ! encodebin profile=video/x-matroska:video/x-raw ! "
                  "matroskademux",
  VIDEO ("GRAY8") " ! parsebin",
  VIDEO ("GRAY16_LE") " ! decodebin",
  VIDEO ("GRAY16_LE") " ! decodebin3",
  VIDEO ("GRAY8") " ! matroskamux ! parsebin",
  VIDEO ("GRAY8") " ! matroskamux ! decodebin3",
  "playbin3 name=out uri=file://@ video-sink=fakesink",
  "playbin name=out uri=file://@ video-sink=fakesink",
};

static gint
compare_lines (gconstpointer a, gconstpointer b)
{
  return strcmp (*(gchar *const *) a, *(gchar *const *) b);
}

static void
note_element (const GValue *item, gpointer lines)
{
  GstElement *element = g_value_get_object (item);
  GstElementFactory *factory = gst_element_get_factory (element);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, "sink");
  g_autoptr (GstCaps) caps = pad ? gst_pad_get_current_caps (pad) : NULL;
  const gchar *format = caps
      ? gst_structure_get_string (gst_caps_get_structure (caps, 0), "format")
      : NULL;

  if (factory)
    g_ptr_array_add (lines,
        g_strconcat (GST_OBJECT_NAME (factory), " ", format, NULL));
}

/* The elements that took part, and the format that each was given. */
static gchar *
play (const gchar *description, const gchar *path)
{
  g_auto (GStrv) parts = g_strsplit (description, "@", 0);
  g_autofree gchar *text = g_strjoinv (path, parts);
  g_autofree gchar *whole =
      g_strconcat (text, strstr (text, "name=out") ? "" : " ! fakesink", NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) pipeline =
      gst_object_ref_sink (gst_parse_launch (whole, &error));
  g_autoptr (GPtrArray) lines = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GstMessage) message = NULL;
  g_autoptr (GstIterator) elements = NULL;

  fail_if (error, "%s: %s", whole, error ? error->message : "");
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
      GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  fail_unless (GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS, "%s fails",
      whole);
  elements = gst_bin_iterate_recurse (GST_BIN (pipeline));
  gst_iterator_foreach (elements, note_element, lines);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_ptr_array_sort (lines, compare_lines);
  g_ptr_array_add (lines, NULL);
  return g_strjoinv (", ", (gchar **) lines->pdata);
}

static gboolean
is_ours (GstPluginFeature *feature, gpointer source)
{
  g_autoptr (GstPlugin) plugin = gst_plugin_feature_get_plugin (feature);

  return plugin && !g_strcmp0 (gst_plugin_get_source (plugin), source);
}

/* Each test has a process of its own. */
static void
remove_our_plugins (void)
{
  GstRegistry *registry = gst_registry_get ();
  g_autoptr (GstPlugin) isp = gst_registry_find_plugin (registry, "rawisp");
  GList *ours = gst_registry_feature_filter (registry, is_ours, FALSE,
      (gpointer) gst_plugin_get_source (isp));

  fail_unless (ours);
  for (GList *item = ours; item; item = item->next)
    gst_registry_remove_feature (registry, item->data);
  gst_plugin_feature_list_free (ours);
}

GST_START_TEST (test_stock_pipelines)
{
  g_autofree gchar *path = test_file_new ("grey.mkv", NULL, 0);
  g_autofree gchar *with = NULL, *without = NULL;

#ifdef __SANITIZE_ADDRESS__
  /* encodebin leaks by itself, and none of our elements takes part. */
  __lsan_disable ();
#endif
  g_free (play (VIDEO ("GRAY8") " ! matroskamux ! filesink name=out location=@",
      path));
  with = play (pipelines[__i__], path);
  remove_our_plugins ();
  without = play (pipelines[__i__], path);
  fail_unless_equals_string (with, without);
#ifdef __SANITIZE_ADDRESS__
  __lsan_enable ();
#endif
}
GST_END_TEST

GST_START_TEST (test_autopluggers_take_raw_streams)
{
  static const gchar *const cases[][2] = {
    { "video/x-bayer,width=64,height=48,format=grbg12m ! decodebin",
        "rawdevelop grbg12le" },
    { "video/x-bayer,width=64,height=48,format=grbg12m ! decodebin3",
        "rawdevelop grbg12le" },
    { "video/x-bayer,width=64,height=48,format=grbg12le ! decodebin",
        "rawdevelop grbg12le" },
    { "video/x-bayer,width=64,height=48,format=grbg ! decodebin3",
        "rawdevelop grbg" },
    { "video/x-bayer,width=64,height=48,format=grbg12m ! parsebin",
        "fakesink grbg12le" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree gchar *text =
        g_strconcat ("mira220src device=emulator:variant=rgb "
                     "num-buffers=2 ! ",
            cases[i][0], NULL);
    g_autofree gchar *seen = play (text, "");

    fail_unless (strstr (seen, cases[i][1]), "%s: %s", cases[i][0], seen);
  }
}
GST_END_TEST

GST_START_TEST (test_only_whole_frames_get_the_metas)
{
  static const gchar *const ends[] = { "videoscale ! video/x-raw,width=16",
    "rtpvrawpay" };

  for (guint is_rtp = 0; is_rtp < 2; is_rtp++) {
    g_autoptr (TestPipeline) run =
        test_pipeline_new ("naneyecsrc device=emulator num-buffers=1 ! rawisp "
                           "! video/x-raw,format=RGB ! %s",
            ends[is_rtp]);

    test_pipeline_run_ok (run);
    fail_unless (run->samples->len > is_rtp);
    for (guint i = 0; i < run->samples->len; i++) {
      GstBuffer *buffer = gst_sample_get_buffer (run->samples->pdata[i]);

      fail_unless_equals_int (!gst_buffer_get_custom_meta (buffer,
                                  GST_RAW_SENSOR_META_NAME),
          is_rtp);
      fail_unless_equals_int (!gst_buffer_get_custom_meta (buffer,
                                  GST_RAW_HISTOGRAM_META_NAME),
          is_rtp);
    }
  }
}
GST_END_TEST

static Suite *
bystanders_suite (void)
{
  Suite *suite = suite_create ("bystanders");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_stock_pipelines, 0,
      G_N_ELEMENTS (pipelines));
  tcase_add_test (tcase, test_autopluggers_take_raw_streams);
  tcase_add_test (tcase, test_only_whole_frames_get_the_metas);
  return suite;
}

GST_CHECK_MAIN (bystanders);
