/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/pipeline.h"

#include <gst/rawsensor/gstrawtext.h>
#include <gst/rawsensor/gstrawpgm.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static void
assert_lines (gconstpointer data, gsize size, const gchar *expected)
{
  g_auto (GStrv) lines = gst_raw_text_decode (data, size, NULL);
  g_autofree gchar *joined = lines ? g_strjoinv ("|", lines) : NULL;

  fail_unless_equals_string (joined, expected);
}

GST_START_TEST (test_encodings)
{
  static const gchar *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE",
    "UTF-32LE", "UTF-32BE" };

  for (guint i = 0; i < 2 * G_N_ELEMENTS (encodings); i++) {
    gsize size;
    g_autofree gchar *data =
        g_convert (i % 2 ? "\uFEFFa,1\r\n5 µs\r\n" : "a,1\r\n5 µs\r\n", -1,
            encodings[i / 2], "UTF-8", NULL, &size, NULL);

    assert_lines (data, size, "a,1|5 µs");
  }
  assert_lines ("5 \xB5s", 4, "5 µs");
  assert_lines ("", 0, "");
  assert_lines ("\xFF\xFE", 2, "");
}
GST_END_TEST

GST_START_TEST (test_lines_keep_their_numbers)
{
  static const gchar text[] = " a\r\rb\u00A0c\t\r\n\n\u200Bd\x1A";

  assert_lines (text, strlen (text), "a||b c||d");
}
GST_END_TEST

static void
assert_load_fails (const gchar *path, const gchar *expected)
{
  g_autoptr (GError) error = NULL;

  fail_if (gst_raw_text_load (path, &error));
  fail_unless (strstr (error->message, expected) &&
          strstr (error->message, path),
      "%s", error->message);
}

GST_START_TEST (test_errors)
{
  g_autofree gchar *absent = test_file_new ("absent", NULL, 0);
  g_autofree gchar *folder = g_path_get_dirname (absent);
  g_autofree gchar *binary =
      test_file_new ("binary", "PK\3\4 some\0thing else", 20);
  g_autofree gchar *cut = test_file_new ("cut",
      "\xFF\xFE"
      "a\0b",
      5);
  g_autofree gchar *huge = test_file_new ("huge", "", 0);

  fail_if (truncate (huge, GST_RAW_TEXT_MAX_SIZE + 1));
  assert_load_fails (absent, "Cannot read");
  assert_load_fails (folder, "Cannot read");
  assert_load_fails (binary, "not a text file");
  assert_load_fails (cut, "damaged");
  assert_load_fails (huge, "16 MiB");
}
GST_END_TEST

GST_START_TEST (test_fifo_without_writer_is_an_error)
{
  g_autofree gchar *fifo = test_file_new ("fifo", NULL, 0);
  g_autoptr (GError) error = NULL;

  fail_if (mkfifo (fifo, 0600));
  assert_load_fails (fifo, "Start its writer");
  fail_if (gst_raw_pgm_load (fifo, &error));
  fail_unless (strstr (error->message, "Start its writer"));
}
GST_END_TEST

/* More than a pipe holds, so that the reader has to wait in between. */
#define N_PIPED_LINES 100000

static gpointer
write_lines (gpointer fd)
{
  FILE *file = fdopen (GPOINTER_TO_INT (fd), "w");

  for (guint i = 0; i < N_PIPED_LINES; i++)
    fprintf (file, "%u\n", i);
  fclose (file);
  return NULL;
}

GST_START_TEST (test_process_substitution)
{
  g_autofree gchar *path = NULL;
  g_auto (GStrv) lines = NULL;
  GThread *writer;
  gint fds[2];

  fail_if (pipe (fds));
  path = g_strdup_printf ("/dev/fd/%d", fds[0]);
  writer = g_thread_new (NULL, write_lines, GINT_TO_POINTER (fds[1]));
  lines = gst_raw_text_load (path, NULL);
  g_thread_join (writer);
  close (fds[0]);
  fail_unless_equals_int (g_strv_length (lines), N_PIPED_LINES);
  fail_unless_equals_string (lines[N_PIPED_LINES - 1], "99999");
}
GST_END_TEST

static Suite *
rawtext_suite (void)
{
  Suite *suite = suite_create ("rawtext");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_encodings);
  tcase_add_test (tcase, test_lines_keep_their_numbers);
  tcase_add_test (tcase, test_errors);
  tcase_add_test (tcase, test_fifo_without_writer_is_an_error);
  tcase_add_test (tcase, test_process_substitution);
  return suite;
}

GST_CHECK_MAIN (rawtext);
