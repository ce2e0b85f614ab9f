/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the text of an upload. Each line may be in any dialect. Lines of prose
 * are skipped, but never one that could be a mistyped write: a sensor that
 * misses one register shows a subtly wrong picture. */

#include "config.h"

#include "upload.h"

#include <gst/rawsensor/gstrawtext.h>
#include <string.h>

#define MAX_WORDS 16
#define MAX_QUOTED 40 /* characters of the user's text in a message */
#define WORD_SEPARATORS " \t,;=\"'"
#define COLUMN_SEPARATORS ",;\t|"
#define DIGITS "0123456789"

typedef struct {
  const gchar *start;
  gsize length;
} Word;

/* Those past `count` are empty. */
typedef struct {
  Word at[MAX_WORDS];
  guint count;
} Words;

typedef enum {
  SECTION_REGISTERS,
  SECTION_ONE_BOARD, /* registers for one model of Arducam's USB boards */
  SECTION_OTHER,
} Section;

typedef struct {
  GstAmsUpload *upload;
  guint max_value;
  GError **error;
  guint line;

  Section section;
  guint comment_line; /* where the open C comment began, or 0 */
  guint script_line; /* where the open Lua block began, or 0 */
  gboolean has_header;
  guint address_column;
  guint value_column;
  guint total_delay;
  gboolean has_write;
} Parser;

static gboolean fail (Parser *parser, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

static gboolean
fail (Parser *parser, const gchar *format, ...)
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

static gboolean
fail_word (Parser *parser, Word word, const gchar *problem)
{
  g_autofree gchar *cut = g_strndup (word.start, MIN (word.length, MAX_QUOTED));
  g_autofree gchar *text = g_utf8_make_valid (cut, -1);

  return fail (parser, "\"%s\" %s", text, problem);
}

static gboolean
word_is (Word word, const gchar *text)
{
  return word.length == strlen (text) &&
      g_ascii_strncasecmp (word.start, text, word.length) == 0;
}

static gboolean
word_is_made_of (Word word, const gchar *characters)
{
  return word.length > 0 && strspn (word.start, characters) >= word.length;
}

static gboolean
has_hex_prefix (Word word)
{
  return word.length >= 2 && g_ascii_strncasecmp (word.start, "0x", 2) == 0;
}

/* Also true of hexadecimal numbers that are mistyped or lack their 0x. */
static gboolean
looks_like_number (Word word)
{
  if (!has_hex_prefix (word) &&
      !word_is_made_of (word, DIGITS "abcdefhABCDEFH"))
    return FALSE;
  for (gsize i = 0; i < word.length; i++)
    if (g_ascii_isdigit (word.start[i]))
      return TRUE;
  return FALSE;
}

static gboolean
parse_number (
    Parser *parser, Word word, const gchar *what, guint max, guint16 *number)
{
  guint base = has_hex_prefix (word) ? 16 : 10;
  gsize skip = base == 16 ? 2 : 0;
  g_autofree gchar *too_large = NULL;
  guint64 value;

  if (word.length == 0)
    return fail (parser, "The %s is missing.", what);
  if (!word_is_made_of ((Word){ word.start + skip, word.length - skip },
          base == 16 ? DIGITS "abcdefABCDEF" : DIGITS))
    return fail_word (parser, word,
        "is not a number. Write it in decimal, or in hexadecimal after 0x.");
  if (base == 10 && word.length > 1 && word.start[0] == '0')
    return fail_word (parser, word,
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
  return fail_word (parser, word, too_large);
}

static gboolean
add_write (Parser *parser, GstAmsUploadAction action, Word address, Word value)
{
  GstAmsUploadStep step = { .action = action, .line = parser->line };

  if (parser->section == SECTION_ONE_BOARD)
    return fail (parser,
        "This write is for one model of Arducam board. Delete its section, or "
        "head it with [register parameter] alone.");
  if (!parse_number (parser, address, "address", G_MAXUINT16, &step.address) ||
      !parse_number (parser, value, "value", parser->max_value, &step.value))
    return FALSE;
  g_array_append_val (parser->upload->steps, step);
  parser->has_write = TRUE;
  return TRUE;
}

static gboolean
add_delay (Parser *parser, const Words *words)
{
  GstAmsUploadStep step = { GST_AMS_UPLOAD_DELAY, .line = parser->line };

  if (words->count > 2 + (guint) word_is (words->at[2], "ms"))
    return fail (parser, "Expected DELAY = milliseconds.");
  if (!parse_number (parser, words->at[1], "delay", G_MAXUINT16, &step.value))
    return FALSE;
  parser->total_delay += step.value;
  if (parser->total_delay > GST_AMS_UPLOAD_MAX_DELAY_MS)
    return fail (parser,
        "The delays add up to more than the limit of %d ms. Shorten them.",
        GST_AMS_UPLOAD_MAX_DELAY_MS);
  g_array_append_val (parser->upload->steps, step);
  return TRUE;
}

/* A semicolon separates too, but after a space it begins a comment. */
static Words
split_words (const gchar *text)
{
  Words words = { 0 };

  for (guint i = 0; i < MAX_WORDS; i++)
    words.at[i].start = "";
  while (*text && words.count < MAX_WORDS) {
    gsize length = strcspn (text, WORD_SEPARATORS);

    if (g_ascii_isspace (text[0]) && text[1] == ';')
      break;
    if (length > 0)
      words.at[words.count++] = (Word){ text, length };
    text += MAX (length, 1);
  }
  return words;
}

static Word
trim (const gchar *start, const gchar *end)
{
  while (start < end && strchr (" \t\"'", *start))
    start++;
  while (end > start && strchr (" \t\"'", end[-1]))
    end--;
  return (Word){ start, end - start };
}

static const gchar *
find_unquoted (const gchar *text, const gchar *characters)
{
  gboolean quoted = FALSE;

  for (; *text && (quoted || !strchr (characters, *text)); text++)
    quoted ^= *text == '"';
  return text;
}

/* The line's first separator is its only one, so "12,289;5" is no write. */
static Words
split_columns (const gchar *text)
{
  const gchar separator[] = { *find_unquoted (text, COLUMN_SEPARATORS), 0 };
  Words columns = split_words ("");

  if (!separator[0])
    return split_words (text);
  for (; columns.count < MAX_WORDS; text++) {
    const gchar *end = find_unquoted (text, separator);
    Word column = trim (text, end);

    /* Tabs may only align, and a table may begin after empty columns. */
    if (column.length > 0 || (columns.count > 0 && separator[0] != '\t'))
      columns.at[columns.count++] = column;
    if (!*(text = end))
      break;
  }
  return columns;
}

static gint
find_column (const Words *columns, const gchar *const *names)
{
  for (; *names; names++)
    for (guint i = 0; i < columns->count; i++)
      if (word_is (columns->at[i], *names))
        return i;
  return -1;
}

static gboolean
take_header (Parser *parser, const Words *columns)
{
  static const gchar *const addresses[] = { "address", "addr",
    "register address", "register", "reg", NULL };
  static const gchar *const values[] = { "value", "val", "register value",
    "data", NULL };
  gint address = find_column (columns, addresses);
  gint value = find_column (columns, values);

  for (guint i = 0; i < columns->count; i++)
    if (looks_like_number (columns->at[i]))
      return FALSE;
  if (address < 0 || value < 0)
    return FALSE;
  parser->has_header = TRUE;
  parser->address_column = address;
  parser->value_column = value;
  return TRUE;
}

/* Drops "; comment", and the semicolon that ends "0x3001,0x00;". */
static Word
cut_at_semicolon (Word word)
{
  const gchar *mark = memchr (word.start, ';', word.length);

  if (mark && mark > word.start &&
      (has_hex_prefix (word) || g_ascii_isspace (mark[-1])))
    return trim (word.start, mark);
  return word;
}

static gboolean
parse_row (Parser *parser, const Words *columns)
{
  Word address = columns->at[parser->address_column];
  Word value = columns->at[parser->value_column];
  Word third = columns->at[2];

  if (!parser->has_header && !memchr (third.start, ' ', third.length) &&
      (has_hex_prefix (third) ||
          (word_is_made_of (third, DIGITS) && !has_hex_prefix (address))))
    return fail (parser,
        "There are three numbers. Keep the address and the value, or add a "
        "header row that names these two columns.");
  return add_write (
      parser, GST_AMS_UPLOAD_WRITE, address, cut_at_semicolon (value));
}

static gboolean
parse_vendor_write (Parser *parser, const Words *words)
{
  if (!word_is (words->at[2], "to") || looks_like_number (words->at[4]) ||
      word_is (words->at[4], "write"))
    return fail (parser, "Expected WRITE value TO address, one a line.");
  return add_write (parser, GST_AMS_UPLOAD_WRITE, words->at[3], words->at[1]);
}

static gboolean
parse_arducam_write (
    Parser *parser, GstAmsUploadAction action, const Words *words)
{
  if (words->count > 3)
    return fail_word (parser, words->at[0],
        "takes an address and a value, and nothing more: these sensors have no "
        "register pages.");
  return add_write (parser, action, words->at[1], words->at[2]);
}

static gboolean
parse_command (Parser *parser, gchar *text, gboolean *known)
{
  Words words = split_words (text);
  Word command = words.at[0];

  *known = TRUE;
  if (word_is (command, "write"))
    return parse_vendor_write (parser, &words);

  /* In Arducam's lines every semicolon after the = begins a comment. */
  for (guint i = words.count; strchr (text, '=') && i-- > 1;)
    if (memchr (text, ';', words.at[i].start - text))
      words.at[--words.count].length = 0;

  if (word_is (command, "reg"))
    return parse_arducam_write (parser, GST_AMS_UPLOAD_WRITE, &words);
  if (word_is (command, "bitset"))
    return parse_arducam_write (parser, GST_AMS_UPLOAD_SET_BITS, &words);
  if (word_is (command, "bitclr"))
    return parse_arducam_write (parser, GST_AMS_UPLOAD_CLEAR_BITS, &words);
  if (word_is (command, "delay"))
    return add_delay (parser, &words);
  *known = FALSE;
  return TRUE;
}

static gboolean
could_be_a_write (const gchar *text)
{
  Words words = split_words (text);
  guint numbers = 0;

  for (guint i = 0; i < words.count; i++)
    numbers += looks_like_number (words.at[i]);
  return numbers >= 2 ||
      (numbers == 1 && words.count == 2 &&
          (word_is (words.at[0], "sleep") || word_is (words.at[0], "wait")));
}

/* A "0x" that begins a number, unlike the one in "640x480". */
static gboolean
has_hex_number (const gchar *text)
{
  for (const gchar *p = text; *p; p++)
    if (g_ascii_strncasecmp (p, "0x", 2) == 0 &&
        (p == text || !g_ascii_isdigit (p[-1])))
      return TRUE;
  return FALSE;
}

static void
enter_section (Parser *parser, const gchar *text)
{
  static const gchar *const others[] = { "[camera", "[control", "[board" };

  parser->section =
      strchr (text + 1, '[') ? SECTION_ONE_BOARD : SECTION_REGISTERS;
  for (guint i = 0; i < G_N_ELEMENTS (others); i++)
    if (g_ascii_strncasecmp (text, others[i], strlen (others[i])) == 0)
      parser->section = SECTION_OTHER;
}

/* Blanks C comments, and cuts the line at any other. */
static void
strip_comments (Parser *parser, gchar *text)
{
  for (gchar *p = text; *p; p++) {
    if (parser->comment_line) {
      if (p[0] == '*' && p[1] == '/') {
        parser->comment_line = 0;
        *p++ = ' ';
      }
      *p = ' ';
    } else if (p[0] == '/' && p[1] == '*') {
      parser->comment_line = parser->line;
      *p++ = ' ';
      *p = ' ';
    } else if (*p == '#' || (p[0] == '/' && p[1] == '/') ||
        (*p == ';' && p == text)) {
      *p = '\0';
      break;
    }
  }
  g_strstrip (text);
}

static gboolean
parse_line (Parser *parser, gchar *text)
{
  gboolean known;
  Words columns;

  if (parser->script_line ||
      (text[0] == '=' && strstr (text, "CODE_BLOCK_START"))) {
    if (strstr (text, "CODE_BLOCK_END"))
      parser->script_line = 0;
    else if (!parser->script_line)
      parser->script_line = parser->line;
    return TRUE;
  }
  strip_comments (parser, text);
  if (text[0] == '\0' || text[0] == ';')
    return TRUE;
  if (text[0] == '[' && !has_hex_number (text)) {
    enter_section (parser, text);
    return TRUE;
  }

  columns = split_columns (text);
  if (take_header (parser, &columns))
    return TRUE;
  if (!parse_command (parser, text, &known))
    return FALSE;
  if (known || (parser->section == SECTION_OTHER && strchr (text, '=')))
    return TRUE;
  if (looks_like_number (columns.at[parser->address_column]) ||
      (!parser->has_header && looks_like_number (columns.at[1]) &&
          parser->has_write))
    return parse_row (parser, &columns);
  if (has_hex_number (text) || could_be_a_write (text))
    return fail_word (parser, (Word){ text, strlen (text) },
        "looks like a write, but is none of WRITE value TO address, "
        "address,value and REG = address, value. Correct it, or put # before "
        "it.");
  return TRUE;
}

static gboolean
parse_lines (Parser *parser, gchar **lines)
{
  for (; *lines; lines++) {
    parser->line++;
    if (!parse_line (parser, *lines))
      return FALSE;
  }
  if (parser->comment_line || parser->script_line) {
    parser->line = MAX (parser->comment_line, parser->script_line);
    return fail (parser, "The %s that begins here never ends. Close it.",
        parser->comment_line ? "comment" : "code block");
  }
  if (!parser->has_write)
    g_set_error (parser->error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        "%s has no register writes. Its lines should be WRITE value TO "
        "address, or address,value, or REG = address, value.",
        parser->upload->name);
  return parser->has_write;
}

/* Frees `lines`, which are NULL after an error. */
static GstAmsUpload *
upload_from_lines (
    gchar **lines, const gchar *name, guint max_value, GError **error)
{
  g_autoptr (GstAmsUpload) upload = gst_ams_upload_new (name);
  Parser parser = { upload, MIN (max_value, G_MAXUINT16), error,
    .value_column = 1 };
  gboolean ok = lines && parse_lines (&parser, lines);

  g_strfreev (lines);
  return ok ? g_steal_pointer (&upload) : NULL;
}

GstAmsUpload *
gst_ams_upload_parse (
    const guint8 *data, gsize size, guint max_value, GError **error)
{
  return upload_from_lines (
      gst_raw_text_decode (data, size, error), "The upload", max_value, error);
}

GstAmsUpload *
gst_ams_upload_load (const gchar *path, guint max_value, GError **error)
{
  g_autofree gchar *name = g_filename_display_name (path);

  return upload_from_lines (
      gst_raw_text_load (path, error), name, max_value, error);
}
