/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "upload-parser.h"

#include <gst/rawsensor/gstrawtext.h>

#define MAX_QUOTED_BYTES 40 /* of the user's text in a message */

gboolean
gst_ams_parser_fail (GstAmsUploadParser *parser, const gchar *format, ...)
{
  g_autofree gchar *problem = NULL;
  va_list args;

  va_start (args, format);
  problem = g_strdup_vprintf (format, args);
  va_end (args);
  g_set_error (parser->error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
      "%s, line %u: %s", parser->upload->name, parser->line, problem);
  return FALSE;
}

static gchar *
quote (GstAmsWord word)
{
  return g_utf8_make_valid (word.start,
      (gssize) MIN (word.length, MAX_QUOTED_BYTES));
}

gboolean
gst_ams_parser_fail_word (GstAmsUploadParser *parser, GstAmsWord word,
    const gchar *problem)
{
  g_autofree gchar *text = quote (word);

  return gst_ams_parser_fail (parser, "\"%s\" %s", text, problem);
}

void
gst_ams_parser_warn (GstAmsUploadParser *parser, GstAmsWord word,
    const gchar *problem)
{
  GstAmsUpload *upload = parser->upload;
  g_autofree gchar *text = quote (word);

  if (upload->n_warnings++ == 0)
    upload->warning = g_strdup_printf ("%s, line %u: \"%s\" %s", upload->name,
        parser->line, text, problem);
}

/* A spreadsheet or pandas writes 7 as 7.0. */
static GstAmsWord
drop_zero_fraction (GstAmsWord word)
{
  gsize length = word.length;

  while (length > 0 && word.start[length - 1] == '0')
    length--;
  if (length > 1 && length < word.length && word.start[length - 1] == '.' &&
      /* 13.000 may be thirteen thousand. */
      word.length - length != 3)
    word.length = length - 1;
  return word;
}

gboolean
gst_ams_parser_read_number (GstAmsUploadParser *parser, GstAmsWord word,
    const gchar *what, guint max, guint *number)
{
  guint base = gst_ams_word_has_hex_prefix (word) ? 16 : 10;
  gsize skip = base == 16 ? 2 : 0;
  g_autofree gchar *too_large = NULL;
  guint64 value;

  if (word.length == 0)
    return gst_ams_parser_fail (parser, "The %s is missing.", what);
  if (base == 10)
    word = drop_zero_fraction (word);
  if (!gst_ams_word_is_made_of ((GstAmsWord){ word.start + skip,
                                    word.length - skip },
          base == 16 ? GST_AMS_HEX_DIGITS : GST_AMS_DIGITS))
    return gst_ams_parser_fail_word (parser, word,
        "is not a number. Write it in decimal, or in hexadecimal after 0x.");
  if (base == 10 && word.length > 1 && word.start[0] == '0')
    return gst_ams_parser_fail_word (parser, word,
        "may be decimal or hexadecimal. Drop the leading zero, or put 0x "
        "before every hexadecimal number.");

  value = g_ascii_strtoull (word.start, NULL, base);
  if (value <= max) {
    *number = value;
    return TRUE;
  }
  too_large = g_strdup_printf ("is too large: the %s may be %u (0x%X) at most. "
                               "Check the order of the numbers.",
      what, max, max);
  return gst_ams_parser_fail_word (parser, word, too_large);
}

static void
add_step (GstAmsUploadParser *parser, GstAmsUploadAction action, guint address,
    guint value)
{
  GstAmsUploadStep step = { action, address, value, parser->line,
    parser->only_revision };

  g_array_append_val (parser->upload->steps, step);
}

gboolean
gst_ams_parser_add_write (GstAmsUploadParser *parser, GstAmsUploadAction action,
    GstAmsWord address_word, GstAmsWord value_word)
{
  guint address = 0, value = 0;

  if (!gst_ams_parser_read_number (parser, address_word, "address", G_MAXUINT16,
          &address) ||
      !gst_ams_parser_read_number (parser, value_word, "value",
          parser->max_value, &value))
    return FALSE;
  add_step (parser, action, address, value);
  parser->has_write = TRUE;
  return TRUE;
}

gboolean
gst_ams_parser_add_delay (GstAmsUploadParser *parser, guint delay_ms)
{
  if (delay_ms > GST_AMS_UPLOAD_MAX_DELAY_MS - parser->total_delay_ms)
    return gst_ams_parser_fail (parser,
        "The delays add up to more than the limit of %d ms. Shorten them.",
        GST_AMS_UPLOAD_MAX_DELAY_MS);
  parser->total_delay_ms += delay_ms;
  add_step (parser, GST_AMS_UPLOAD_DELAY, 0, delay_ms);
  return TRUE;
}

static gboolean
read_any_kind (GstAmsUploadParser *parser, gchar **lines, const gchar *table)
{
  if (gst_ams_lines_are_script (lines))
    return gst_ams_parser_read_script (parser, lines, table);
  if (gst_ams_lines_are_c (lines))
    return gst_ams_parser_read_c_tables (parser, lines, table);
  if (!table)
    return gst_ams_parser_read_lines (parser, lines);
  g_set_error (parser->error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "%s is a plain list of writes, and has no tables. Unset init-table.",
      parser->upload->name);
  return FALSE;
}

/* Frees `lines`, which are NULL after an error. */
static GstAmsUpload *
upload_from_lines (gchar **lines, const gchar *name, const gchar *table,
    guint max_value, GError **error)
{
  g_autoptr (GstAmsUpload) upload = gst_ams_upload_new (name);
  GstAmsUploadParser parser = { upload, MIN (max_value, G_MAXUINT16), error };
  gboolean ok = lines && read_any_kind (&parser, lines, table);

  g_strfreev (lines);
  if (ok && !parser.has_write)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        "%s has no register writes. It should have lines such as WRITE value "
        "TO address, or address,value, or be a C table or a script of the "
        "vendor's Jetson kit.",
        name);
  return ok && parser.has_write ? g_steal_pointer (&upload) : NULL;
}

GstAmsUpload *
gst_ams_upload_parse (const guint8 *data, gsize size, const gchar *table,
    guint max_value, GError **error)
{
  return upload_from_lines (gst_raw_text_decode_indented (data, size, error),
      "The upload", table, max_value, error);
}

GstAmsUpload *
gst_ams_upload_load_table (const gchar *path, const gchar *table,
    guint max_value, GError **error)
{
  g_autofree gchar *name = g_filename_display_name (path);

  return upload_from_lines (gst_raw_text_load_indented (path, error), name,
      table, max_value, error);
}
