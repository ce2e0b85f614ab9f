/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "report.h"

#include <gio/gio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define FOLDER "gst-ams-check/"
#define TAR_BLOCK 512
#define MAX_FRAMES 8
#define MAX_LOG_BYTES (4 << 20)
#define INDENT 21
#define LOG_THRESHOLDS "ams:4,mira*:4,naneye*:4,raw*:4"

struct _CheckReport {
  gchar *path;
  GOutputStream *archive;
  GError *error; /* of the first write that failed */
  GString *results;
  guint n_frames;
  guint n_columns; /* 0 unless the output is a terminal */

  GMutex log_lock;
  GString *log;
  gint64 start_us;
};

/* Registers are logged from DEBUG on, and would give the vendor's upload away,
 * whatever GST_DEBUG says. One line at INFO has two of its values. */
static void
collect_log (GstDebugCategory *category, GstDebugLevel level, const gchar *file,
    const gchar *function, gint line, GObject *object, GstDebugMessage *message,
    gpointer data)
{
  CheckReport *report = data;
  const gchar *text;

  if (level > GST_LEVEL_INFO || !(text = gst_debug_message_get (message)) ||
      g_str_has_prefix (text, "system PLL"))
    return;
  g_mutex_lock (&report->log_lock);
  if (report->log->len < MAX_LOG_BYTES)
    g_string_append_printf (report->log, "%7.3f %s %s: %s\n",
        (g_get_monotonic_time () - report->start_us) / 1e6,
        gst_debug_level_get_name (level),
        gst_debug_category_get_name (category), text);
  g_mutex_unlock (&report->log_lock);
}

static void
start_log (CheckReport *report)
{
  const gchar *asked = g_getenv ("GST_DEBUG");

  if (!asked && gst_debug_get_default_threshold () <= GST_LEVEL_ERROR)
    gst_debug_remove_log_function (gst_debug_log_default);
  gst_debug_set_active (TRUE);
  gst_debug_set_threshold_from_string (LOG_THRESHOLDS, FALSE);
  if (asked)
    gst_debug_set_threshold_from_string (asked, FALSE);
  gst_debug_add_log_function (collect_log, report, NULL);
}

CheckReport *
check_report_new (const gchar *path, GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GFileOutputStream) stream =
      g_file_replace (file, NULL, FALSE, G_FILE_CREATE_NONE, NULL, error);
  g_autoptr (GZlibCompressor) gzip =
      g_zlib_compressor_new (G_ZLIB_COMPRESSOR_FORMAT_GZIP, 1);
  struct winsize terminal = { 0 };
  CheckReport *report;

  if (!stream) {
    g_prefix_error (error, "Give --report a file that you may write. ");
    return NULL;
  }
  report = g_new0 (CheckReport, 1);
  report->path = g_strdup (path);
  report->archive = g_converter_output_stream_new (G_OUTPUT_STREAM (stream),
      G_CONVERTER (gzip));
  report->results = g_string_new (NULL);
  report->log = g_string_new (NULL);
  report->start_us = g_get_monotonic_time ();
  g_mutex_init (&report->log_lock);
  if (ioctl (STDOUT_FILENO, TIOCGWINSZ, &terminal) == 0)
    report->n_columns = MAX (terminal.ws_col, 60);
  start_log (report);
  return report;
}

void
check_report_free (CheckReport *report)
{
  gst_debug_remove_log_function_by_data (report);
  g_object_unref (report->archive);
  g_clear_error (&report->error);
  g_string_free (report->results, TRUE);
  g_string_free (report->log, TRUE);
  g_mutex_clear (&report->log_lock);
  g_free (report->path);
  g_free (report);
}

void
check_report_print (CheckReport *report, const gchar *format, ...)
{
  gsize start = report->results->len;
  va_list args;

  va_start (args, format);
  g_string_append_vprintf (report->results, format, args);
  va_end (args);
  g_print ("%s", report->results->str + start);
}

void
check_report_print_wrapped (CheckReport *report, const gchar *heading,
    const gchar *text)
{
  g_autofree gchar *flat = g_strdelimit (g_strdup (text), "\n", ' ');
  g_auto (GStrv) words = g_strsplit (flat, " ", -1);
  gsize column = strlen (heading);

  g_string_append_printf (report->results, "%s%s\n", heading, flat);
  g_print ("%s%s", report->n_columns ? "\r\033[K" : "", heading);
  for (GStrv word = words; *word; word++) {
    if (report->n_columns && column + strlen (*word) >= report->n_columns) {
      g_print ("\n%*s", INDENT, "");
      column = INDENT;
    }
    g_print ("%s%s", *word, word[1] ? " " : "");
    column += strlen (*word) + 1;
  }
  g_print ("\n");
}

void
check_report_show_progress (CheckReport *report, const gchar *label)
{
  if (report->n_columns)
    g_print ("%s...", label);
}

static void
write_bytes (CheckReport *report, gconstpointer data, gsize size)
{
  if (!report->error && size > 0)
    g_output_stream_write_all (report->archive, data, size, NULL, NULL,
        &report->error);
}

/* A member of a POSIX ustar archive. */
static void
add_file (CheckReport *report, const gchar *name, gconstpointer data,
    gsize size)
{
  static const guint8 padding[TAR_BLOCK];
  struct {
    gchar name[100], mode[8], uid[8], gid[8], size[12], time[12], checksum[8];
    gchar type, link[100], magic[6], version[2], rest[247];
  } header = { .mode = "0000644",
    .uid = "0000000",
    .gid = "0000000",
    .type = '0',
    .magic = "ustar",
    .version = { '0', '0' } };
  guint sum = 0;

  G_STATIC_ASSERT (sizeof (header) == TAR_BLOCK);
  g_snprintf (header.name, sizeof (header.name), FOLDER "%s", name);
  g_snprintf (header.size, sizeof (header.size), "%011o", (guint) size);
  g_snprintf (header.time, sizeof (header.time), "%011o",
      (guint) (g_get_real_time () / G_USEC_PER_SEC));
  memset (header.checksum, ' ', sizeof (header.checksum));
  for (guint i = 0; i < TAR_BLOCK; i++)
    sum += ((const guint8 *) &header)[i];
  g_snprintf (header.checksum, sizeof (header.checksum), "%06o", sum);

  write_bytes (report, &header, TAR_BLOCK);
  write_bytes (report, data, size);
  write_bytes (report, padding, -size % TAR_BLOCK);
}

void
check_report_add_text (CheckReport *report, const gchar *name,
    const gchar *text)
{
  add_file (report, name, text, strlen (text));
}

void
check_report_add_frame (CheckReport *report, const gchar *name,
    CheckFrame *frame)
{
  g_autofree gchar *file = NULL;
  g_autoptr (GBytes) pgm = NULL;

  if (report->n_frames == MAX_FRAMES)
    return;
  file = g_strdup_printf ("%u-%s.pgm", ++report->n_frames, name);
  pgm = check_frame_to_pgm (frame);
  add_file (report, file, g_bytes_get_data (pgm, NULL), g_bytes_get_size (pgm));
}

gboolean
check_report_save (CheckReport *report, GError **error)
{
  static const guint8 end[2 * TAR_BLOCK];

  gst_debug_remove_log_function_by_data (report);
  check_report_add_text (report, "results.txt", report->results->str);
  check_report_add_text (report, "log.txt", report->log->str);
  write_bytes (report, end, sizeof (end));
  if (!report->error)
    g_output_stream_close (report->archive, NULL, &report->error);
  if (report->error) {
    g_propagate_prefixed_error (error, g_steal_pointer (&report->error),
        "The report %s is incomplete: ", report->path);
    return FALSE;
  }
  g_print ("The report is %s.%s\n", report->path,
      report->n_frames > 0 ? " It has pictures of the scene." : "");
  return TRUE;
}
