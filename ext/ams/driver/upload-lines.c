/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads an upload with a write on each line, in any mix of dialects. Prose is
 * skipped: with a warning if it could be a step, and with an error if it looks
 * like a mistyped one. */

#include "config.h"

#include "upload-parser.h"

#include <string.h>

#define MAX_LETTERS_IN_WRITE 9 /* "WRITE" and "TO", with a slip or two */

typedef enum {
  SECTION_REGISTERS,
  SECTION_ONE_BOARD, /* registers for one model of Arducam's USB boards */
  SECTION_OTHER,
} Section;

typedef struct {
  GstAmsUploadParser *common;
  Section section;
  guint comment_line; /* where the open C comment began, or 0 */
  guint script_line; /* where the open Lua block began, or 0 */
  gboolean has_header;
  guint address_column;
  guint value_column;
} Parser;

static gboolean
add_write (Parser *parser, GstAmsUploadAction action, GstAmsWord address,
    GstAmsWord value)
{
  if (parser->section == SECTION_ONE_BOARD)
    return gst_ams_parser_fail (parser->common,
        "This write is for one model of Arducam board. Delete its section, or "
        "head it with [register parameter] alone.");
  return gst_ams_parser_add_write (parser->common, action, address, value);
}

static gboolean
add_delay (Parser *parser, const GstAmsWords *words)
{
  guint delay_ms = 0;

  if (words->count > 2 + (guint) gst_ams_word_is (words->at[2], "ms"))
    return gst_ams_parser_fail (parser->common,
        "Expected DELAY = milliseconds.");
  return gst_ams_parser_read_number (parser->common, words->at[1], "delay",
             G_MAXUINT16, &delay_ms) &&
      gst_ams_parser_add_delay (parser->common, delay_ms);
}

static gint
find_column (const GstAmsWords *columns, const gchar *const *names)
{
  for (; *names; names++)
    for (guint i = 0; i < columns->count; i++)
      if (gst_ams_word_is (columns->at[i], *names))
        return i;
  return -1;
}

static gboolean
take_header (Parser *parser, const GstAmsWords *columns)
{
  static const gchar *const addresses[] = { "address", "addr",
    "register address", "register", "reg", NULL };
  static const gchar *const values[] = { "value", "val", "register value",
    "data", NULL };
  gint address = find_column (columns, addresses);
  gint value = find_column (columns, values);

  for (guint i = 0; i < columns->count; i++)
    if (gst_ams_word_looks_like_number (columns->at[i]))
      return FALSE;
  if (address < 0 || value < 0)
    return FALSE;
  parser->has_header = TRUE;
  parser->address_column = address;
  parser->value_column = value;
  return TRUE;
}

/* Drops "; comment", and the semicolon that ends "0x3001,0x00;". */
static GstAmsWord
cut_at_semicolon (GstAmsWord word)
{
  const gchar *mark = memchr (word.start, ';', word.length);

  if (mark && mark > word.start &&
      (gst_ams_word_has_hex_prefix (word) || g_ascii_isspace (mark[-1])))
    return gst_ams_word_trim (word.start, mark);
  return word;
}

static gboolean
parse_row (Parser *parser, const GstAmsWords *columns)
{
  GstAmsWord address = columns->at[parser->address_column];
  GstAmsWord value = columns->at[parser->value_column];
  GstAmsWord third = columns->at[2];

  if (!parser->has_header && value.length > 0 &&
      !memchr (third.start, ' ', third.length) &&
      (gst_ams_word_has_hex_prefix (third) ||
          (gst_ams_word_is_made_of (third, GST_AMS_DIGITS) &&
              !gst_ams_word_has_hex_prefix (address))))
    return gst_ams_parser_fail (parser->common,
        "There are three numbers. Keep the address and the value, or add a "
        "header row that names these two columns.");
  return add_write (parser, GST_AMS_UPLOAD_WRITE, address,
      cut_at_semicolon (value));
}

static gboolean
parse_vendor_write (Parser *parser, const GstAmsWords *words)
{
  if (!gst_ams_word_is (words->at[2], "to") ||
      gst_ams_word_looks_like_number (words->at[4]) ||
      gst_ams_word_is (words->at[4], "write"))
    return gst_ams_parser_fail (parser->common,
        "Expected WRITE value TO address, one a line.");
  return add_write (parser, GST_AMS_UPLOAD_WRITE, words->at[3], words->at[1]);
}

static gboolean
parse_arducam_write (Parser *parser, GstAmsUploadAction action,
    const GstAmsWords *words)
{
  if (words->count > 3)
    return gst_ams_parser_fail_word (parser->common, words->at[0],
        "takes an address and a value, and nothing more: these sensors have no "
        "register pages.");
  return add_write (parser, action, words->at[1], words->at[2]);
}

static gboolean
parse_command (Parser *parser, gchar *text, gboolean *known)
{
  GstAmsWords words = gst_ams_split_words (text);
  GstAmsWord command = words.at[0];

  *known = TRUE;
  if (gst_ams_word_is (command, "write"))
    return parse_vendor_write (parser, &words);

  /* In Arducam's lines every semicolon after the = begins a comment. */
  for (guint i = words.count; strchr (text, '=') && i-- > 1;)
    if (memchr (text, ';', words.at[i].start - text))
      words.at[--words.count].length = 0;

  if (gst_ams_word_is (command, "reg"))
    return parse_arducam_write (parser, GST_AMS_UPLOAD_WRITE, &words);
  if (gst_ams_word_is (command, "bitset"))
    return parse_arducam_write (parser, GST_AMS_UPLOAD_SET_BITS, &words);
  if (gst_ams_word_is (command, "bitclr"))
    return parse_arducam_write (parser, GST_AMS_UPLOAD_CLEAR_BITS, &words);
  if (gst_ams_word_is (command, "delay"))
    return add_delay (parser, &words);
  *known = FALSE;
  return TRUE;
}

/* A hexadecimal number, or two numbers with little else, unlike the title
 * "Mira030, 640x480 at 60 fps, 2 lanes". */
static gboolean
could_be_a_write (Parser *parser, const gchar *text)
{
  g_autofree gchar *lower = g_ascii_strdown (text, -1);
  guint numbers = 0;
  guint letters = 0;
  gboolean has_size = FALSE;

  for (const gchar *p = lower; *p; p++) {
    gboolean follows_digit = p > lower && g_ascii_isdigit (p[-1]);

    if (p[0] == '0' && p[1] == 'x' && !follows_digit)
      return TRUE;
    numbers += g_ascii_isdigit (*p) && !follows_digit;
    letters += g_ascii_isalpha (*p);
    has_size |= *p == 'x' && follows_digit && g_ascii_isdigit (p[1]);
  }
  if (has_size && !parser->common->has_write && letters > 1)
    return FALSE;
  if (g_str_has_prefix (lower, "sleep") || g_str_has_prefix (lower, "wait"))
    numbers++;
  return numbers >= 2 && letters <= MAX_LETTERS_IN_WRITE;
}

/* Such as $3651, Ox07, 3651h or 1.39E+04, but not 640x480. */
static gboolean
could_be_a_number (GstAmsWord word)
{
  if (!gst_ams_word_is_made_of (word, GST_AMS_HEX_DIGITS "hHxXoOlI$&%'_.+-"))
    return FALSE;
  for (gsize i = 2; i < word.length; i++)
    if (g_ascii_tolower (word.start[i]) == 'x')
      return FALSE;
  return strcspn (word.start, GST_AMS_DIGITS) < word.length;
}

static gboolean
is_row (Parser *parser, const gchar *text, const GstAmsWords *columns)
{
  GstAmsWord address = columns->at[parser->address_column];
  GstAmsWord value = columns->at[parser->value_column];

  if (gst_ams_word_looks_like_number (address))
    return TRUE;
  if (!strpbrk (text, ",;\t|"))
    return FALSE;
  return (could_be_a_number (address) && could_be_a_number (value)) ||
      ((parser->has_header || parser->common->has_write) &&
          gst_ams_word_looks_like_number (value));
}

/* Among the writes, any number may be part of a step. Before them come titles,
 * which have numbers too, but none as large as an address on its own. */
static gboolean
could_be_a_step (Parser *parser, const gchar *text)
{
  GstAmsWords words = gst_ams_split_words (text);

  if (parser->has_header || parser->common->has_write)
    return strpbrk (text, GST_AMS_DIGITS) != NULL;
  for (guint i = 0; i < words.count; i++)
    if (words.at[i].length >= 4 && could_be_a_number (words.at[i]) &&
        ((i + 1 < words.count && could_be_a_number (words.at[i + 1])) ||
            (i > 0 && could_be_a_number (words.at[i - 1]))))
      return TRUE;
  return gst_ams_word_is (words.at[0], "wait") ||
      gst_ams_word_is (words.at[0], "sleep");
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
      parser->comment_line = parser->common->line;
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

/* These would pass for comments. */
static gboolean
is_spreadsheet_error (const gchar *text)
{
  static const gchar *const errors[] = { "#N/A", "#REF!", "#VALUE!", "#NAME?",
    "#NUM!", "#DIV/0!" };

  for (guint i = 0; i < G_N_ELEMENTS (errors); i++)
    if (g_str_has_prefix (text, errors[i]))
      return TRUE;
  return FALSE;
}

static gboolean
parse_line (Parser *parser, gchar *text)
{
  gboolean known;
  GstAmsWords columns;

  if (parser->script_line ||
      (text[0] == '=' && strstr (text, "CODE_BLOCK_START"))) {
    if (strstr (text, "CODE_BLOCK_END"))
      parser->script_line = 0;
    else if (!parser->script_line)
      parser->script_line = parser->common->line;
    return TRUE;
  }
  if (is_spreadsheet_error (text))
    return gst_ams_parser_fail (parser->common,
        "The address is a spreadsheet's error. Correct it.");
  strip_comments (parser, text);
  if (text[0] == '\0' || text[0] == ';')
    return TRUE;
  if (text[0] == '[' && !could_be_a_write (parser, text)) {
    enter_section (parser, text);
    return TRUE;
  }

  columns = gst_ams_split_columns (text, TRUE);
  if (take_header (parser, &columns))
    return TRUE;
  if (!parse_command (parser, text, &known))
    return FALSE;
  if (known || (parser->section == SECTION_OTHER && strchr (text, '=')))
    return TRUE;
  columns = gst_ams_split_columns (text, parser->has_header);
  if (is_row (parser, text, &columns))
    return parse_row (parser, &columns);
  if (could_be_a_write (parser, text))
    return gst_ams_parser_fail_word (parser->common, gst_ams_word_of (text),
        "looks like a write, but is none of WRITE value TO address, "
        "address,value and REG = address, value. Correct it, or put # before "
        "it.");
  if (could_be_a_step (parser, text))
    gst_ams_parser_warn (parser->common, gst_ams_word_of (text),
        "is skipped, but may be a write or a wait. Write it as address,value "
        "or DELAY = milliseconds, or put # before it.");
  return TRUE;
}

gboolean
gst_ams_parser_read_lines (GstAmsUploadParser *common, gchar **lines)
{
  Parser *parser = &(Parser){ common, .value_column = 1 };

  for (; *lines; lines++) {
    parser->common->line++;
    if (!parse_line (parser, g_strchug (*lines)))
      return FALSE;
  }
  if (parser->comment_line || parser->script_line) {
    parser->common->line = MAX (parser->comment_line, parser->script_line);
    return gst_ams_parser_fail (parser->common,
        "The %s that begins here never ends. Close it.",
        parser->comment_line ? "comment" : "code block");
  }
  return TRUE;
}
