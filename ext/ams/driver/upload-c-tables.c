/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the register tables of a driver's C source, and skips the rest of it.
 * The file's arrays are collected as text first, so that only those that are
 * used have to make sense. */

#include "config.h"

#include "upload-c-source.h"

#include <string.h>

#define MAX_MACRO_DEPTH 8
#define MAX_LISTED_TABLES 20

/* Addresses that drivers use as marks. */
#define DELAY_MARK 0xFFFE
#define END_MARK 0xFFFF

/* Follows macros, and drops brackets, CCI_REG8() and the suffix of 1U. */
static GstAmsWord
resolve (const GstAmsCSource *source, GstAmsWord word)
{
  for (guint i = 0; i < MAX_MACRO_DEPTH; i++) {
    g_autofree gchar *text = g_strndup (word.start, word.length);
    const gchar *value = g_hash_table_lookup (source->macros, text);
    const gchar *open = memchr (word.start, '(', word.length);

    if (value && *value)
      word = gst_ams_word_of (value);
    else if (open && g_str_has_suffix (text, ")") &&
        (open == word.start ||
            gst_ams_word_is (gst_ams_word_trim (word.start, open), "CCI_REG8")))
      word = gst_ams_word_trim (open + 1, word.start + word.length - 1);
    else
      break;
  }
  while (word.length > 1 && g_ascii_isdigit (*word.start) &&
      strchr ("uUlL", word.start[word.length - 1]))
    word.length--;
  return word;
}

/* A row of any other form than { first, second } has only a first field. */
static void
split_row (const GstAmsCRow *row, GstAmsWord *first, GstAmsWord *second)
{
  const gchar *end = row->text + strlen (row->text);
  const gchar *comma = strchr (row->text, ',');

  *first = gst_ams_word_trim (row->text, end);
  *second = gst_ams_word_of ("");
  if (*row->text != '{' || end[-1] != '}' || !comma)
    return;
  end -= end[-2] == ',' && end - 2 > comma ? 2 : 1;
  *first = gst_ams_word_trim (row->text + 1, comma);
  *second = gst_ams_word_trim (comma + 1, end);
}

static gboolean
ends_with_any (GstAmsWord word, const gchar *const *suffixes)
{
  for (; *suffixes; suffixes++) {
    gsize length = strlen (*suffixes);

    if (word.length >= length &&
        gst_ams_word_is ((GstAmsWord){ word.start + word.length - length,
                             length },
            *suffixes))
      return TRUE;
  }
  return FALSE;
}

/* Marks are often defined in a header, so their names count too. Gives 0 for
 * what is no number. */
static guint64
get_address (const GstAmsCSource *source, GstAmsWord word)
{
  static const gchar *const ends[] = { "REG_NULL", "REG_END", "TABLE_END",
    "ENDMARKER", "{}", "{0}", NULL };
  static const gchar *const delays[] = { "REG_DELAY", "REG_DLY",
    "TABLE_WAIT_MS", NULL };

  if (ends_with_any (word, ends))
    return END_MARK;
  if (ends_with_any (word, delays))
    return DELAY_MARK;
  return g_ascii_strtoull (resolve (source, word).start, NULL, 0);
}

/* Tables of gains, of sizes or for a power controller have no 16-bit address
 * with one byte after it. */
static gboolean
is_register_table (const GstAmsCSource *source, const GstAmsCTable *table)
{
  for (guint i = 0; i < table->rows->len; i++) {
    GstAmsWord address, value;
    guint64 number;

    split_row (&g_array_index (table->rows, GstAmsCRow, i), &address, &value);
    number = get_address (source, address);
    value = resolve (source, value);
    if (number > G_MAXUINT8 && number < DELAY_MARK &&
        gst_ams_word_looks_like_number (value) &&
        !memchr (value.start, ',', value.length) &&
        g_ascii_strtoull (value.start, NULL, 0) <= G_MAXUINT8)
      return TRUE;
  }
  return FALSE;
}

static gboolean
check_resolved (GstAmsCSource *source, GstAmsWord word)
{
  return word.length == 0 || g_ascii_isdigit (*word.start) ||
      gst_ams_parser_fail_word (source->common, word,
          "has no plain value in this file. Put its number here, or its "
          "#define above.");
}

static gboolean
read_row (GstAmsCSource *source, const GstAmsCRow *row, gboolean *has_ended)
{
  GstAmsUploadParser *parser = source->common;
  GstAmsWord address, value;
  guint delay_ms = 0;
  guint64 number;

  parser->line = row->line;
  if (row->kind == GST_AMS_C_ROW_UNDEFINED) {
    gst_ams_parser_warn (parser, gst_ams_word_of (row->text),
        "chooses rows, and is taken to be undefined, as this file does not "
        "define it. If that is wrong, #define it at the top.");
    return TRUE;
  }
  if (row->kind == GST_AMS_C_ROW_DIRECTIVE)
    return gst_ams_parser_fail (parser,
        "This directive cannot be followed. Delete it, and keep the rows that "
        "apply.");

  split_row (row, &address, &value);
  number = get_address (source, address);
  if (number == END_MARK) {
    *has_ended = TRUE;
    return TRUE;
  }
  if (*has_ended)
    return gst_ams_parser_fail (parser,
        "This row follows the table's end mark. Move the mark, or delete the "
        "row.");
  if (value.length == 0 || memchr (value.start, ',', value.length))
    return gst_ams_parser_fail_word (parser, gst_ams_word_of (row->text),
        "is not a row of the form { address, value }. Correct it.");
  address = resolve (source, address);
  value = resolve (source, value);
  if (number == DELAY_MARK)
    return gst_ams_parser_read_number (parser, value, "delay", G_MAXUINT16,
               &delay_ms) &&
        gst_ams_parser_add_delay (parser, delay_ms);
  return check_resolved (source, address) && check_resolved (source, value) &&
      gst_ams_parser_add_write (parser, GST_AMS_UPLOAD_WRITE, address, value);
}

static gboolean
read_table (GstAmsCSource *source, const GstAmsCTable *table)
{
  gboolean has_ended = FALSE;

  for (guint i = 0; i < table->rows->len; i++) {
    if (!read_row (source, &g_array_index (table->rows, GstAmsCRow, i),
            &has_ended))
      return FALSE;
  }
  return TRUE;
}

/* The register tables, or with a name the arrays that have it. */
static GPtrArray *
find_tables (const GstAmsCSource *source, const gchar *name)
{
  GPtrArray *found = g_ptr_array_new ();

  for (guint i = 0; i < source->tables->len; i++) {
    GstAmsCTable *table = source->tables->pdata[i];

    if (name ? g_str_equal (table->name, name)
             : is_register_table (source, table))
      g_ptr_array_add (found, table);
  }
  return found;
}

static gboolean
fail_to_choose (GstAmsCSource *source, const gchar *name, guint n_found)
{
  g_autoptr (GPtrArray) tables = find_tables (source, NULL);
  g_autoptr (GString) text = g_string_new (source->common->upload->name);

  if (tables->len == 0)
    g_string_append (text,
        " has no table of { address, value } rows. Check that it is the right "
        "file");
  else if (name && n_found > 1)
    g_string_append_printf (text,
        " has %u tables called %s. Delete all but one", n_found, name);
  else if (name)
    g_string_append_printf (text,
        " has no table called %s. Set init-table to one of", name);
  else
    g_string_append (text, " has several tables. Set init-table to one of");
  for (guint i = 0; i < MIN (tables->len, MAX_LISTED_TABLES); i++) {
    const GstAmsCTable *table = tables->pdata[i];

    g_string_append_printf (text, "%s %.80s (line %u, %u rows)", i ? "," : ":",
        table->name, table->line, table->rows->len);
  }
  g_set_error (source->common->error, GST_RESOURCE_ERROR,
      GST_RESOURCE_ERROR_SETTINGS, "%s%s", text->str,
      tables->len > MAX_LISTED_TABLES ? ", and more." : ".");
  return FALSE;
}

static gboolean
read_named_table (GstAmsCSource *source, const gchar *name)
{
  g_autoptr (GPtrArray) found = find_tables (source, name);

  return found->len == 1 ? read_table (source, found->pdata[0])
                         : fail_to_choose (source, name, found->len);
}

gboolean
gst_ams_parser_read_c_tables (GstAmsUploadParser *parser, gchar **lines,
    const gchar *names)
{
  g_auto (GStrv) chosen = g_strsplit (names ? names : "", ",", -1);
  GstAmsCSource source;
  gboolean ok = gst_ams_c_source_init (&source, parser, lines);

  if (ok && !chosen[0])
    ok = read_named_table (&source, NULL);
  for (guint i = 0; ok && chosen[i]; i++)
    ok = read_named_table (&source, g_strstrip (chosen[i]));
  gst_ams_c_source_clear (&source);
  return ok;
}
