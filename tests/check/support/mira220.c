/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mira220.h"

#include <math.h>
#include <string.h>

#define WIDTH 1600
#define HEIGHT 1400
#define SATURATION_TIME 10000.0 /* µs, of the emulator's optics */

TestPipeline *
test_mira220_new (const gchar *options, const gchar *format, ...)
{
  static guint n_logs;
  g_autofree gchar *name = g_strdup_printf ("mira220-%u.log", n_logs++);
  g_autofree gchar *log = test_file_new (name, NULL, 0);
  g_autofree gchar *rest = NULL;
  va_list args;

  va_start (args, format);
  rest = g_strdup_vprintf (format, args);
  va_end (args);
  return test_pipeline_new ("mira220src name=src register-log=%s "
                            "device=\"emulator:paced=0,noise=0%s%s\" %s",
      log, *options ? "," : "", options, rest);
}

TestPipeline *
test_mira220_shoot (const gchar *options, const gchar *properties,
    const gchar *caps)
{
  TestPipeline *run =
      test_mira220_new (options, "num-buffers=1 %s ! %s", properties, caps);

  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 1);
  fail_if (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (
                                       run->samples->pdata[0]),
               GST_BUFFER_FLAG_CORRUPTED),
      "a corrupted frame from %s ! %s", properties, caps);
  return run;
}

void
test_mira220_assert_error (const gchar *options, const gchar *properties,
    const gchar *caps, const gchar *expected)
{
  test_pipeline_assert_error (test_mira220_new (options,
                                  "num-buffers=1 %s ! %s", properties, caps),
      expected);
}

static gchar *
make_option (const gchar *option, gconstpointer pgm, gssize size)
{
  g_autofree gchar *path = test_file_new (option, pgm, size);

  return g_strdup_printf ("%s=%s", option, path);
}

const gchar *
test_mira220_flat (void)
{
  static gchar *option;

  if (!option)
    option = make_option ("scene", "P2 2 2 255 255 255 255 255\n", -1);
  return option;
}

guint
test_mira220_count_at (guint x, guint y)
{
  return (x * 7 + y * 1601) % 4093;
}

const gchar *
test_mira220_replay (void)
{
  static gchar *option;

  if (!option) {
    g_autoptr (GString) pgm = g_string_new ("P5 1600 1400 4095\n");
    gsize start = pgm->len;

    g_string_set_size (pgm, start + 2 * WIDTH * HEIGHT);
    for (guint i = 0; i < WIDTH * HEIGHT; i++) {
      guint count = test_mira220_count_at (i % WIDTH, i / WIDTH);

      pgm->str[start + 2 * i] = (gchar) (count >> 8);
      pgm->str[start + 2 * i + 1] = (gchar) count;
    }
    option = make_option ("replay", pgm->str, pgm->len);
  }
  return option;
}

gchar *
test_mira220_get_log (TestPipeline *run)
{
  g_autofree gchar *path = NULL;
  g_autofree gchar *text = NULL;
  g_auto (GStrv) lines = NULL;
  GString *log = g_string_new (NULL);

  g_object_get (test_pipeline_get (run, "src"), "register-log", &path, NULL);
  fail_unless (g_file_get_contents (path, &text, NULL, NULL));
  lines = g_strsplit (text, "\n", -1);
  for (guint i = 0; lines[i]; i++) {
    if (g_pattern_match_simple ("WRITE 0x?? TO 0x????", lines[i]))
      g_string_append_printf (log, "%.4s=%.2s ", lines[i] + 16, lines[i] + 8);
  }
  return g_string_free (log, FALSE);
}

void
test_mira220_assert_logged (TestPipeline *run, const gchar *writes)
{
  g_autofree gchar *log = test_mira220_get_log (run);

  fail_unless (strstr (log, writes), "the log lacks %s", writes);
}

guint64
test_mira220_written (TestPipeline *run, guint address, guint n_bytes)
{
  g_autofree gchar *log = test_mira220_get_log (run);
  const gchar *previous = log;
  guint64 value = 0;

  for (guint i = 0; i < n_bytes; i++) {
    g_autofree gchar *key = g_strdup_printf ("%04X=", address + i);
    const gchar *found = g_strrstr (log, key);

    fail_unless (found && found >= previous, "%s is missing or early", key);
    value |= g_ascii_strtoull (found + strlen (key), NULL, 16) << (8 * i);
    previous = found;
  }
  return value;
}

gdouble
test_mira220_get_signal (GstSample *sample)
{
  GstRawSensorValues values = test_sample_get_sensor (sample);

  fail_unless (GST_RAW_SENSOR_HAS (&values, BLACK_LEVEL));
  return test_sample_get_mean (sample) - values.black_level;
}

void
test_mira220_assert_true_meta (GstSample *sample, gdouble light)
{
  GstRawSensorValues values = test_sample_get_sensor (sample);
  gdouble signal = test_mira220_get_signal (sample);
  gdouble expected = 4095 * light * values.exposure_time / SATURATION_TIME *
      values.analogue_gain;

  fail_unless (GST_RAW_SENSOR_HAS (&values, EXPOSURE_TIME));
  fail_unless (GST_RAW_SENSOR_HAS (&values, ANALOGUE_GAIN));
  fail_unless (fabs (signal - expected) <= 1,
      "frame %u has %.1f counts, but %.1f us at gain %g make %.1f",
      (guint) values.sequence, signal, values.exposure_time,
      values.analogue_gain, expected);
}
