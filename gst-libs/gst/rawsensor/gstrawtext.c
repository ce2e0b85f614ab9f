/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawtext.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTE_ORDER_MARK 0xFEFF
#define ZERO_WIDTH_SPACE 0x200B
#define DOS_END_OF_FILE 0x1A
#define READ_SIZE 65536

/* NULL for an encoding of single bytes. Without a mark, the zero bytes of the
 * ASCII characters, which are most of these files, give the encoding away. */
static const gchar *
detect_wide_encoding (const guint8 *data, gsize size)
{
  gsize zeros[4] = { 0 };
  gsize most = size / 8;

  if (size >= 4 && GST_READ_UINT32_LE (data) == BYTE_ORDER_MARK)
    return "UTF-32LE";
  if (size >= 4 && GST_READ_UINT32_BE (data) == BYTE_ORDER_MARK)
    return "UTF-32BE";
  if (size >= 2 && GST_READ_UINT16_LE (data) == BYTE_ORDER_MARK)
    return "UTF-16LE";
  if (size >= 2 && GST_READ_UINT16_BE (data) == BYTE_ORDER_MARK)
    return "UTF-16BE";

  for (gsize i = 0; i < size; i++)
    zeros[i % 4] += data[i] == 0;
  if (zeros[1] > most && zeros[2] > most)
    return zeros[3] > zeros[0] ? "UTF-32LE" : "UTF-32BE";
  if (zeros[1] > most)
    return "UTF-16LE";
  return zeros[0] > most ? "UTF-16BE" : NULL;
}

/* NULL if the data is not text. */
static gchar *
convert_to_utf8 (const guint8 *data, gsize size)
{
  const gchar *encoding = detect_wide_encoding (data, size);
  gsize read, written;
  gchar *text;

  if (!encoding && size >= 3 && memcmp (data, "\xEF\xBB\xBF", 3) == 0) {
    data += 3;
    size -= 3;
  }
  if (size == 0)
    return g_strdup ("");
  if (!encoding && g_utf8_validate ((const gchar *) data, size, NULL))
    return g_strndup ((const gchar *) data, size);

  text = g_convert ((const gchar *) data, size, "UTF-8",
      encoding ? encoding : "ISO-8859-1", &read, &written, NULL);
  if (text && (read != size || !g_utf8_validate (text, written, NULL)))
    g_clear_pointer (&text, g_free);
  return text;
}

static void
end_line (GPtrArray *lines, GString *line)
{
  g_ptr_array_add (lines, g_strchomp (g_strdup (line->str)));
  g_string_truncate (line, 0);
}

static gchar **
split_lines (const gchar *text)
{
  GPtrArray *lines = g_ptr_array_new ();
  g_autoptr (GString) line = g_string_new (NULL);

  for (const gchar *p = text; *p; p = g_utf8_next_char (p)) {
    gunichar c = g_utf8_get_char (p);

    if (c == '\n' || (c == '\r' && p[1] != '\n'))
      end_line (lines, line);
    else if (c != '\t' && g_unichar_isspace (c))
      g_string_append_c (line, ' ');
    else if (c != BYTE_ORDER_MARK && c != ZERO_WIDTH_SPACE &&
        c != DOS_END_OF_FILE)
      g_string_append_unichar (line, c);
  }
  if (line->len > 0)
    end_line (lines, line);
  g_ptr_array_add (lines, NULL);
  return (gchar **) g_ptr_array_free (lines, FALSE);
}

gchar **
gst_raw_text_decode_indented (const guint8 *data, gsize size, GError **error)
{
  g_autofree gchar *text = NULL;

  if (size > GST_RAW_TEXT_MAX_SIZE) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        "The file is larger than the limit of %d MiB. Check that it is the "
        "right one.",
        GST_RAW_TEXT_MAX_SIZE >> 20);
    return NULL;
  }
  text = convert_to_utf8 (data, size);
  if (!text) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        "This is not a text file, or it is damaged. Save it as plain text.");
    return NULL;
  }
  return split_lines (text);
}

static gboolean
fail_with_errno (const gchar *path, GError **error)
{
  gint code = errno;

  g_set_error (error, GST_RESOURCE_ERROR,
      code == ENOENT ? GST_RESOURCE_ERROR_NOT_FOUND
                     : GST_RESOURCE_ERROR_OPEN_READ,
      "Cannot read \"%s\": %s. Check the path and its permissions.", path,
      g_strerror (code));
  return FALSE;
}

static gboolean
wait_for_data (gint fd, gint timeout_ms, const gchar *path, GError **error)
{
  gint64 end_us =
      g_get_monotonic_time () + timeout_ms * G_TIME_SPAN_MILLISECOND;
  struct pollfd watch = { .fd = fd, .events = POLLIN };
  gint n_ready;

  do {
    gint64 left_us = MAX (end_us - g_get_monotonic_time (), 0);

    n_ready = poll (&watch, 1, (gint) (left_us / G_TIME_SPAN_MILLISECOND));
  } while (n_ready < 0 && errno == EINTR);

  if (n_ready == 0)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        "Cannot read \"%s\": it is a pipe or a device, and nothing was written "
        "to it for %d s. Start its writer first, or use a file.",
        path, timeout_ms / 1000);
  return n_ready < 0 ? fail_with_errno (path, error) : n_ready > 0;
}

static gboolean
read_blocks (gint fd, const gchar *path, GstRawFileBlockFunc func,
    gpointer user_data, GError **error)
{
  g_autofree guint8 *block = g_malloc (READ_SIZE);
  struct stat status;
  /* A FIFO whose writer has yet to come reads like one that has ended. */
  gboolean awaits_writer =
      fstat (fd, &status) == 0 && S_ISFIFO (status.st_mode);

  for (;;) {
    gssize size = read (fd, block, READ_SIZE);

    if (size < 0 && errno == EINTR)
      continue;
    if (size < 0 && errno != EAGAIN)
      return fail_with_errno (path, error);
    if (size > 0 ? !func (block, size, user_data) : size == 0 && !awaits_writer)
      return TRUE;
    if (size <= 0 &&
        !wait_for_data (fd,
            size == 0 ? GST_RAW_FILE_WRITER_WAIT_MS : GST_RAW_FILE_DATA_WAIT_MS,
            path, error))
      return FALSE;
    awaits_writer = FALSE;
  }
}

gboolean
gst_raw_file_read (const gchar *path, GstRawFileBlockFunc func,
    gpointer user_data, GError **error)
{
  gint fd = open (path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  gboolean ok;

  if (fd < 0)
    return fail_with_errno (path, error);
  ok = read_blocks (fd, path, func, user_data, error);
  close (fd);
  return ok;
}

/* Pipes and devices tell no size, so the limit applies while reading. */
static gboolean
append_text (const guint8 *data, gsize size, gpointer bytes)
{
  return g_byte_array_append (bytes, data, size)->len <= GST_RAW_TEXT_MAX_SIZE;
}

gchar **
gst_raw_text_load_indented (const gchar *path, GError **error)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  gchar **lines;

  if (!gst_raw_file_read (path, append_text, bytes, error))
    return NULL;
  lines = gst_raw_text_decode_indented (bytes->data, bytes->len, error);
  if (!lines)
    g_prefix_error (error, "%s: ", path);
  return lines;
}

static gchar **
drop_indentation (gchar **lines)
{
  for (guint i = 0; lines && lines[i]; i++)
    g_strchug (lines[i]);
  return lines;
}

gchar **
gst_raw_text_decode (const guint8 *data, gsize size, GError **error)
{
  return drop_indentation (gst_raw_text_decode_indented (data, size, error));
}

gchar **
gst_raw_text_load (const gchar *path, GError **error)
{
  return drop_indentation (gst_raw_text_load_indented (path, error));
}
