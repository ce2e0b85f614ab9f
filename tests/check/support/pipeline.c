/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "pipeline.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <gst/app/gstappsink.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define POLL_INTERVAL (5 * GST_MSECOND)

GstElement *
test_mend_parsed (GstElement *element)
{
  GstChildProxy *proxy =
      GST_IS_CHILD_PROXY (element) ? GST_CHILD_PROXY (element) : NULL;

  for (guint i = 0; proxy && i < gst_child_proxy_get_children_count (proxy);
       i++) {
    g_autoptr (GObject) child = gst_child_proxy_get_child_by_index (proxy, i);

    if (GST_IS_ELEMENT (child))
      test_mend_parsed (GST_ELEMENT (child));
    while (
        g_type_is_a (G_OBJECT_TYPE (child), g_type_from_name ("GstRawStage")) &&
        child->ref_count > 2)
      g_object_unref (child);
  }
  return element;
}

TestPipeline *
test_pipeline_new (const gchar *format, ...)
{
  TestPipeline *run = g_new0 (TestPipeline, 1);
  g_autoptr (GString) text = g_string_new (NULL);
  va_list args;

  va_start (args, format);
  g_string_append_vprintf (text, format, args);
  va_end (args);
  if (!strstr (text->str, "name=out"))
    g_string_append (text,
        " ! appsink name=out sync=false max-buffers=1 "
        "enable-last-sample=false");

  run->pipeline = gst_parse_launch (text->str, &run->error);
  fail_if (run->error, "%s: %s", text->str,
      run->error ? run->error->message : "");
  test_mend_parsed (run->pipeline);
  run->sink = test_pipeline_get (run, "out");
  run->samples =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_mini_object_unref);
  run->messages =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_mini_object_unref);
  return run;
}

GstElement *
test_pipeline_get (TestPipeline *run, const gchar *name)
{
  GstElement *element = gst_bin_get_by_name (GST_BIN (run->pipeline), name);

  fail_unless (element, "no element named %s", name);
  gst_object_unref (element);
  return element;
}

/* Returns whether the stream has ended. */
static gboolean
read_bus (TestPipeline *run, GstClockTime timeout)
{
  GstBus *bus = GST_ELEMENT_BUS (run->pipeline);
  GstMessage *message;

  while ((message = gst_bus_timed_pop (bus, run->ended ? 0 : timeout))) {
    GstMessageType type = GST_MESSAGE_TYPE (message);

    if (type == GST_MESSAGE_ERROR && !run->error)
      gst_message_parse_error (message, &run->error, NULL);
    if (type == GST_MESSAGE_WARNING || type == GST_MESSAGE_ELEMENT ||
        type == GST_MESSAGE_QOS)
      g_ptr_array_add (run->messages, gst_message_ref (message));
    run->ended |= type == GST_MESSAGE_EOS || type == GST_MESSAGE_ERROR;
    gst_message_unref (message);
  }
  return run->ended;
}

GstSample *
test_pipeline_pull (TestPipeline *run)
{
  g_autoptr (GstSample) sample = NULL;
  gboolean ended = FALSE;

  if (GST_STATE_TARGET (run->pipeline) != GST_STATE_PLAYING &&
      gst_element_set_state (run->pipeline, GST_STATE_PLAYING) ==
          GST_STATE_CHANGE_FAILURE) {
    fail_unless (read_bus (run, 0), "failed to start, with no error");
    return NULL;
  }
  if (!GST_IS_APP_SINK (run->sink)) {
    while (!read_bus (run, POLL_INTERVAL))
      continue;
    return NULL;
  }
  while (!sample && !ended) {
    ended = read_bus (run, 0);
    sample =
        gst_app_sink_try_pull_sample (GST_APP_SINK (run->sink), POLL_INTERVAL);
  }
  /* After a flush, appsink 1.22 writes to the sample that it gave out last. */
  return sample ? gst_sample_copy (sample) : NULL;
}

void
test_pipeline_stop (TestPipeline *run, GstState state)
{
  fail_unless_equals_int (gst_element_set_state (run->pipeline, state),
      GST_STATE_CHANGE_SUCCESS);
  /* In READY, appsink keeps the frames that nobody has pulled. */
  gst_element_set_state (run->sink, GST_STATE_NULL);
  gst_element_set_state (run->sink, state);
  run->ended = FALSE;
}

void
test_pipeline_run (TestPipeline *run)
{
  GstSample *sample;

  while ((sample = test_pipeline_pull (run)))
    g_ptr_array_add (run->samples, sample);
}

void
test_pipeline_run_ok (TestPipeline *run)
{
  test_pipeline_run (run);
  fail_if (run->error, "%s", run->error ? run->error->message : "");
}

void
test_pipeline_assert_error (TestPipeline *run, const gchar *expected)
{
  const gchar *text;

  test_pipeline_run (run);
  text = run->error ? run->error->message : "no error";
  fail_unless (run->error && strstr (text, expected),
      "expected an error with \"%s\", got: %s", expected, text);
  test_pipeline_free (run);
}

gboolean
test_pipeline_has_warning (TestPipeline *run, const gchar *expected)
{
  read_bus (run, 0);
  for (guint i = 0; i < run->messages->len; i++) {
    GstMessage *message = run->messages->pdata[i];
    g_autoptr (GError) warning = NULL;

    if (GST_MESSAGE_TYPE (message) != GST_MESSAGE_WARNING)
      continue;
    gst_message_parse_warning (message, &warning, NULL);
    if (strstr (warning->message, expected))
      return TRUE;
  }
  return FALSE;
}

const GstStructure *
test_pipeline_find_message (TestPipeline *run, const gchar *name)
{
  for (guint i = run->messages->len; i-- > 0;) {
    if (gst_message_has_name (run->messages->pdata[i], name))
      return gst_message_get_structure (run->messages->pdata[i]);
  }
  return NULL;
}

guint
test_pipeline_count_warnings (TestPipeline *run)
{
  guint n = 0;

  for (guint i = 0; i < run->messages->len; i++)
    n += GST_MESSAGE_TYPE (run->messages->pdata[i]) == GST_MESSAGE_WARNING;
  return n;
}

void
test_pipeline_free (TestPipeline *run)
{
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  g_ptr_array_unref (run->samples);
  g_ptr_array_unref (run->messages);
  g_clear_error (&run->error);
  gst_object_unref (run->pipeline);
  g_free (run);
}

guint16 *
test_sample_get_counts (GstSample *sample, GstRawInfo *info)
{
  GstRawFrame frame;
  guint16 *counts;

  fail_unless (
      gst_raw_info_from_caps (info, gst_sample_get_caps (sample), NULL));
  fail_if (gst_raw_info_is_packed (info));
  fail_unless (
      gst_raw_frame_init (&frame, info, gst_sample_get_buffer (sample), NULL));
  fail_unless (gst_raw_frame_map (&frame, GST_MAP_READ, NULL));
  *info = frame.info;
  counts = g_new0 (guint16, (gsize) info->width * info->height);
  for (guint y = 0; y < info->height; y++) {
    const guint8 *row = gst_raw_frame_row (&frame, y);

    for (guint x = 0; x < info->width; x++)
      counts[y * info->width + x] = info->packing == GST_RAW_PACKING_8
          ? row[x]
          : ((const guint16 *) row)[x] >> info->shift;
  }
  gst_raw_frame_unmap (&frame);
  return counts;
}

gdouble
test_sample_get_mean (GstSample *sample)
{
  GstRawInfo info;
  g_autofree guint16 *counts = test_sample_get_counts (sample, &info);
  gdouble sum = 0;

  for (guint i = 0; i < info.width * info.height; i++)
    sum += counts[i];
  return sum / (info.width * info.height);
}

guint64
test_element_get_stat (GstElement *element, const gchar *name)
{
  g_autoptr (GstStructure) stats = NULL;
  guint64 value;

  g_object_get (element, "stats", &stats, NULL);
  fail_unless (gst_structure_get_uint64 (stats, name, &value), "no %s", name);
  return value;
}

GstRawSensorValues
test_sample_get_sensor (GstSample *sample)
{
  GstRawSensorValues values;

  fail_unless (
      gst_raw_sensor_meta_get (gst_sample_get_buffer (sample), &values));
  return values;
}

static gchar *scratch_dir;
static pid_t scratch_owner;

static void
remove_scratch_dir (void)
{
  g_autoptr (GDir) dir = NULL;
  const gchar *name;

  if (scratch_owner != getpid ())
    return;
  dir = g_dir_open (scratch_dir, 0, NULL);
  while (dir && (name = g_dir_read_name (dir))) {
    g_autofree gchar *path = g_build_filename (scratch_dir, name, NULL);

    g_remove (path);
  }
  g_rmdir (scratch_dir);
}

gchar *
test_file_new (const gchar *name, gconstpointer data, gssize size)
{
  gchar *path;

  if (!scratch_dir) {
    scratch_dir = g_dir_make_tmp ("gst-ams-test-XXXXXX", NULL);
    scratch_owner = getpid ();
    atexit (remove_scratch_dir);
  }
  path = g_build_filename (scratch_dir, name, NULL);
  if (data)
    fail_unless (g_file_set_contents (path, data, size, NULL));
  return path;
}

/* Through stderr, as GStreamer leaks whenever the log functions change. */
static gchar *log_path;
static gint real_stderr;

void
test_log_begin (const gchar *thresholds)
{
  gint file;

  log_path = test_file_new ("log.txt", "", 0);
  file = open (log_path, O_WRONLY);
  real_stderr = dup (STDERR_FILENO);
  dup2 (file, STDERR_FILENO);
  close (file);
  gst_debug_set_colored (FALSE);
  gst_debug_set_threshold_from_string (thresholds, TRUE);
}

gchar *
test_log_end (void)
{
  g_autofree gchar *path = g_steal_pointer (&log_path);
  gchar *log = NULL;

  gst_debug_set_threshold_from_string ("0", TRUE);
  dup2 (real_stderr, STDERR_FILENO);
  close (real_stderr);
  fail_unless (g_file_get_contents (path, &log, NULL, NULL));
  return log;
}
