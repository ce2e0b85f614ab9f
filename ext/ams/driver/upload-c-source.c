/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "upload-c-source.h"

#include <string.h>

#define NAME_CHARACTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_"

typedef enum {
  BRANCH_TAKEN,
  BRANCH_NOT_YET,
  BRANCH_NEVER,
  BRANCH_UNKNOWN, /* all branches are read */
} Branch;

typedef struct {
  GstAmsUploadParser *common;
  GHashTable *macros;
  GPtrArray *tables;
  GByteArray *branches; /* the open #if directives */
  GstAmsCTable *table; /* the open one */
  guint depth; /* of braces and brackets within the open table */
  GString *text; /* the row or declaration so far */
  guint text_line;
} Scanner;

static void
clear_row (gpointer row)
{
  g_free (((GstAmsCRow *) row)->text);
}

static void
free_table (gpointer data)
{
  GstAmsCTable *table = data;

  g_array_unref (table->rows);
  g_free (table->name);
  g_free (table);
}

/* Blanks comments and the contents of strings, and trims the line. */
static void
strip_line (gchar *line, gboolean *in_comment)
{
  gchar quote = 0;

  for (gchar *p = line; *p; p++) {
    if (*in_comment || (!quote && p[0] == '/' && p[1] == '*')) {
      gboolean is_mark = !*in_comment || (p[0] == '*' && p[1] == '/');

      *in_comment ^= is_mark;
      if (is_mark)
        *p++ = ' ';
      *p = ' ';
    } else if (quote && *p != quote) {
      if (p[0] == '\\' && p[1])
        *p++ = ' ';
      *p = ' ';
    } else if (*p == '"' || *p == '\'') {
      quote ^= *p;
    } else if (p[0] == '/' && p[1] == '/') {
      *p = '\0';
      break;
    }
  }
  g_strstrip (line);
}

/* The name of the array that a text such as "struct reg name[] =" declares. */
static GstAmsWord
find_array_name (const gchar *text)
{
  const gchar *end = strchr (text, '[');
  const gchar *close = end ? strchr (end, ']') : NULL;
  const gchar *start;

  if (!close || !strchr (close, '='))
    return gst_ams_word_of ("");
  while (end > text && g_ascii_isspace (end[-1]))
    end--;
  for (start = end; start > text && strchr (NAME_CHARACTERS, start[-1]);)
    start--;
  /* A type comes first. */
  if (start == text || !(g_ascii_isspace (start[-1]) || start[-1] == '*'))
    return gst_ams_word_of ("");
  return (GstAmsWord){ start, end - start };
}

gboolean
gst_ams_lines_are_c (gchar **lines)
{
  static const gchar *const openings[] = { "static ", "const ", "struct " };
  gboolean in_comment = FALSE;
  gboolean is_first = TRUE;

  for (; *lines; lines++) {
    g_autofree gchar *line = g_strdup (*lines);

    strip_line (line, &in_comment);
    if (!*line || *line == '#')
      continue;
    if (is_first && *line == '{')
      return TRUE;
    is_first = FALSE;
    for (guint i = 0; i < G_N_ELEMENTS (openings); i++) {
      if (g_str_has_prefix (line, openings[i]) && strpbrk (line, "[{"))
        return TRUE;
    }
    if ((g_ascii_isalpha (*line) || *line == '_') && strstr (line, "[]") &&
        find_array_name (line).length > 0 && !strchr (line, '"') &&
        strcspn (line, ",;") > strcspn (line, "["))
      return TRUE;
  }
  return FALSE;
}

static void
add_row (Scanner *scanner, GstAmsCRowKind kind, const gchar *text, guint line)
{
  GstAmsCRow row = { kind, g_strdup (text), line };

  g_array_append_val (scanner->table->rows, row);
}

static void
begin_table (Scanner *scanner, GstAmsWord name)
{
  GstAmsCTable *table = g_new (GstAmsCTable, 1);

  *table = (GstAmsCTable){ g_strndup (name.start, name.length),
    scanner->common->line, g_array_new (FALSE, FALSE, sizeof (GstAmsCRow)) };
  g_array_set_clear_func (table->rows, clear_row);
  g_ptr_array_add (scanner->tables, table);
  scanner->table = table;
  scanner->depth = 0;
}

static void
end_row (Scanner *scanner)
{
  if (scanner->text->len > 0)
    add_row (scanner, GST_AMS_C_ROW_ELEMENT, scanner->text->str,
        scanner->text_line);
  g_string_truncate (scanner->text, 0);
}

static void
read_table_character (Scanner *scanner, gchar c)
{
  if (scanner->depth == 0 && (c == ',' || c == '}')) {
    end_row (scanner);
    if (c == '}')
      scanner->table = NULL;
  } else if (!g_ascii_isspace (c) ||
      /* "0x30 18" must not become a number. */
      (scanner->text->len > 0 &&
          g_ascii_isalnum (scanner->text->str[scanner->text->len - 1]))) {
    if (scanner->text->len == 0)
      scanner->text_line = scanner->common->line;
    g_string_append_c (scanner->text, g_ascii_isspace (c) ? ' ' : c);
    scanner->depth += c == '{' || c == '(';
    scanner->depth -= (c == '}' || c == ')') && scanner->depth > 0;
  }
}

static void
read_other_character (Scanner *scanner, gchar c)
{
  GstAmsWord name = find_array_name (c == '{' ? scanner->text->str : "");

  if (name.length > 0)
    begin_table (scanner, name);
  if (strchr ("{};", c))
    g_string_truncate (scanner->text, 0);
  else
    g_string_append_c (scanner->text, c);
}

/* NULL outside every #if. */
static guint8 *
get_inner_branch (const Scanner *scanner)
{
  const GByteArray *branches = scanner->branches;

  return branches->data && branches->len ? &branches->data[branches->len - 1]
                                         : NULL;
}

static gboolean
is_reading (const Scanner *scanner)
{
  const guint8 *branch = get_inner_branch (scanner);

  return !branch || *branch == BRANCH_TAKEN || *branch == BRANCH_UNKNOWN;
}

static Branch
judge_condition (Scanner *scanner, const gchar *directive,
    const gchar *condition)
{
  gboolean is_defined = g_hash_table_contains (scanner->macros, condition);
  const gchar *value =
      is_defined ? g_hash_table_lookup (scanner->macros, condition) : condition;

  if (!g_str_has_suffix (directive, "def")) {
    if (g_str_equal (value, "0") || g_str_equal (value, "1"))
      return *value == '1' ? BRANCH_TAKEN : BRANCH_NOT_YET;
    if (scanner->table)
      add_row (scanner, GST_AMS_C_ROW_DIRECTIVE, condition,
          scanner->common->line);
    return BRANCH_UNKNOWN;
  }
  /* A header may define the name. Whole tables are therefore all offered, and
   * a choice within a table is reported. */
  if (!is_defined && !scanner->table)
    return BRANCH_UNKNOWN;
  if (!is_defined)
    add_row (scanner, GST_AMS_C_ROW_UNDEFINED, condition,
        scanner->common->line);
  return is_defined == g_str_equal (directive, "ifdef") ? BRANCH_TAKEN
                                                        : BRANCH_NOT_YET;
}

static void
define_macro (Scanner *scanner, const gchar *text)
{
  gsize length = strspn (text, NAME_CHARACTERS);
  gchar *name = g_strndup (text, length);
  gchar *value = g_strstrip (g_strdup (text + length));
  const gchar *earlier = g_hash_table_lookup (scanner->macros, name);

  if (text[length] == '(' || (earlier && !g_str_equal (earlier, value)))
    *value = '\0';
  g_hash_table_insert (scanner->macros, name, value);
}

static void
read_directive (Scanner *scanner, const gchar *line)
{
  const gchar *start = line + 1 + strspn (line + 1, " \t");
  g_autofree gchar *directive = g_strndup (start, strspn (start, G_CSET_a_2_z));
  const gchar *rest = start + strlen (directive);
  GByteArray *branches = scanner->branches;
  guint8 *last = get_inner_branch (scanner);

  rest += strspn (rest, " \t");
  if (g_str_has_prefix (directive, "if")) {
    guint8 branch = is_reading (scanner)
        ? judge_condition (scanner, directive, rest)
        : BRANCH_NEVER;

    g_byte_array_append (branches, &branch, 1);
  } else if (last && g_str_has_prefix (directive, "el")) {
    if (*last == BRANCH_TAKEN)
      *last = BRANCH_NEVER;
    else if (*last == BRANCH_NOT_YET)
      *last = judge_condition (scanner, "if",
          g_str_equal (directive, "else") ? "1" : rest);
  } else if (last && g_str_equal (directive, "endif")) {
    g_byte_array_set_size (branches, branches->len - 1);
  } else if (is_reading (scanner) && g_str_equal (directive, "define")) {
    define_macro (scanner, rest);
  } else if (is_reading (scanner) && g_str_equal (directive, "undef")) {
    g_hash_table_remove (scanner->macros, rest);
  } else if (is_reading (scanner) && scanner->table) {
    add_row (scanner, GST_AMS_C_ROW_DIRECTIVE, line, scanner->common->line);
  }
}

/* Such as a row that an edit has left behind the end of its table. */
static gboolean
is_stray_write (const gchar *line)
{
  const gchar *row = line + strspn (line, "{ \t");

  return g_str_has_prefix (line, "WRITE ") ||
      g_str_has_prefix (line, "REG =") ||
      (g_ascii_strncasecmp (row, "0x", 2) == 0 &&
          strspn (row + 2, GST_AMS_HEX_DIGITS) == 4 && row[6] == ',' &&
          !strpbrk (row, "();"));
}

static gboolean
collect_tables (Scanner *scanner, gchar **lines)
{
  GstAmsUploadParser *parser = scanner->common;
  gboolean in_comment = FALSE, in_directive = FALSE, is_first = TRUE;
  GstAmsCTable *bare_rows = NULL;

  for (; *lines; lines++) {
    gchar *line = *lines;

    parser->line++;
    strip_line (line, &in_comment);
    if (in_directive || *line == '#') {
      if (!in_directive)
        read_directive (scanner, line);
      in_directive = g_str_has_suffix (line, "\\");
      continue;
    }
    if (!*line || !is_reading (scanner))
      continue;
    if (is_first && *line == '{') {
      begin_table (scanner, gst_ams_word_of ("rows"));
      bare_rows = scanner->table;
    }
    is_first = FALSE;
    if (!scanner->table && is_stray_write (line))
      gst_ams_parser_warn (parser, gst_ams_word_of (line),
          "is outside every table, and is skipped. Move it into one, or delete "
          "it.");
    for (const gchar *p = line; p == line || p[-1]; p++)
      (scanner->table ? read_table_character : read_other_character) (scanner,
          *p ? *p : ' ');
  }
  if (scanner->table &&
      (scanner->table != bare_rows || in_comment || !is_reading (scanner))) {
    parser->line = scanner->table->line;
    return gst_ams_parser_fail (parser,
        "The table that begins here never ends. Close it, and "
        "any comment or #if in it.");
  }
  if (scanner->table)
    end_row (scanner);
  return TRUE;
}

gboolean
gst_ams_c_source_init (GstAmsCSource *source, GstAmsUploadParser *parser,
    gchar **lines)
{
  g_autoptr (GByteArray) branches = g_byte_array_new ();
  g_autoptr (GString) text = g_string_new (NULL);

  source->common = parser;
  source->macros =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  source->tables = g_ptr_array_new_with_free_func (free_table);
  return collect_tables (&(Scanner){ parser, source->macros, source->tables,
                             branches, .text = text },
      lines);
}

void
gst_ams_c_source_clear (GstAmsCSource *source)
{
  g_hash_table_unref (source->macros);
  g_ptr_array_unref (source->tables);
}
