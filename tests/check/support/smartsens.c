/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "smartsens.h"

/* Not with the product's parser: the log's format is a promise too. */
static GArray *
read_log (const gchar *path)
{
  GArray *writes = g_array_new (FALSE, FALSE, sizeof (TestWrite));
  g_autofree gchar *text = NULL;

  fail_unless (g_file_get_contents (path, &text, NULL, NULL));
  for (gchar *p = text; (p = strstr (p, "WRITE 0x"));) {
    TestWrite write = { .value = strtoul (p + strlen ("WRITE"), &p, 16) };

    fail_unless (strncmp (p, " TO 0x", 6) == 0);
    write.address = strtoul (p + strlen (" TO"), &p, 16);
    g_array_append_val (writes, write);
  }
  return writes;
}

TestCapture *
test_capture_new (const gchar *format, ...)
{
  static guint n_logs;
  TestCapture *capture = g_new0 (TestCapture, 1);
  g_autofree gchar *name = g_strdup_printf ("registers%u.log", n_logs++);
  g_autofree gchar *text = NULL;
  TestPipeline *run;
  GstSample *last;
  va_list args;
  gint split;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  split = (gint) strcspn (text, " ");
  capture->log_path = test_file_new (name, NULL, 0);
  run = test_pipeline_new ("%.*s " TEST_QUIET
                           " num-buffers=2 ae-enable=false register-log=%s %s",
      split, text, capture->log_path, text + split);
  test_pipeline_run_ok (run);

  fail_unless_equals_int (run->samples->len, 2);
  last = run->samples->pdata[1];
  fail_if (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (last),
               GST_BUFFER_FLAG_CORRUPTED),
      "Corrupted: %s", text);
  capture->counts = test_sample_get_counts (last, &capture->info);
  capture->sensor = test_sample_get_sensor (last);
  for (guint i = 0; i < run->messages->len; i++)
    capture->n_warnings +=
        GST_MESSAGE_TYPE (run->messages->pdata[i]) == GST_MESSAGE_WARNING;
  test_pipeline_free (run);
  capture->writes = read_log (capture->log_path);
  return capture;
}

void
test_capture_free (TestCapture *capture)
{
  g_array_unref (capture->writes);
  g_free (capture->counts);
  g_free (capture->log_path);
  g_free (capture);
}

gint
test_capture_find (TestCapture *capture, gint from, guint address, gint value)
{
  for (gint i = from; i < (gint) capture->writes->len; i++) {
    TestWrite write = g_array_index (capture->writes, TestWrite, i);

    if (write.address == address && (value < 0 || write.value == (guint) value))
      return i;
  }
  return -1;
}

static gint
find_last (TestCapture *capture, gint before, guint address)
{
  while (before-- > 0 &&
      g_array_index (capture->writes, TestWrite, before).address != address) {
  }
  return before;
}

guint
test_capture_get (TestCapture *capture, guint address, guint n_bytes)
{
  gint stop = find_last (capture, (gint) capture->writes->len, 0x0100);
  guint value = 0;

  for (guint end = address + n_bytes; address < end; address++) {
    gint last = find_last (capture, stop + 1, address);

    fail_if (last < 0, "0x%04X was never written", address);
    value = value << 8 | g_array_index (capture->writes, TestWrite, last).value;
  }
  return value;
}

gdouble
test_capture_mean (TestCapture *capture)
{
  guint n_counts = capture->info.width * capture->info.height;
  gdouble sum = 0;

  for (guint i = 0; i < n_counts; i++)
    sum += capture->counts[i];
  return sum / n_counts - capture->sensor.black_level;
}

gdouble
test_sample_mean (GstSample *sample)
{
  TestCapture capture = { .sensor = test_sample_get_sensor (sample) };
  g_autofree guint16 *counts = test_sample_get_counts (sample, &capture.info);

  capture.counts = counts;
  return test_capture_mean (&capture);
}

gchar *
test_flat_scene_new (gdouble light)
{
  g_autofree gchar *path =
      test_file_new ("white.pgm", "P2 2 2 255 255 255 255 255\n", -1);

  return g_strdup_printf (TEST_QUIET ",scene=%s,light=%g", path, light);
}

guint
test_read_registers (TestPipeline *run, guint address, guint n_bytes)
{
  guint value = 0;

  for (guint i = 0; i < n_bytes; i++) {
    gint byte;

    g_signal_emit_by_name (test_pipeline_get (run, "src"), "read-register",
        address + i, &byte);
    fail_if (byte < 0);
    value = value << 8 | byte;
  }
  return value;
}

gboolean
test_write_register (TestPipeline *run, guint address, guint value)
{
  gboolean ok;

  g_signal_emit_by_name (test_pipeline_get (run, "src"), "write-register",
      address, value, &ok);
  return ok;
}
