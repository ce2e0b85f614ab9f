/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the text of an upload. Each line may be in any dialect. Lines of prose
 * are skipped, but never one that could be a mistyped write: a sensor that
 * misses one register shows a subtly wrong picture. */

#include "config.h"

#include "upload.h"

#include "upload-words.h"

#include <gst/rawsensor/gstrawtext.h>
#include <string.h>

#define MAX_QUOTED 40 /* characters of the user's text in a message */
#define MAX_LETTERS_IN_WRITE 9 /* "WRITE" and "TO", with a slip or two */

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
fail_word (Parser *parser, GstAmsWord word, const gchar *problem)
{
  g_autofree gchar *cut = g_strndup (word.start, MIN (word.length, MAX_QUOTED));
  g_autofree gchar *text = g_utf8_make_valid (cut, -1);

  return fail (parser, "\"%s\" %s", text, problem);
}

static gboolean
parse_number (Parser *parser, GstAmsWord word, const gchar *what, guint max,
    guint16 *number)
{
  guint base = gst_ams_word_has_hex_prefix (word) ? 16 : 10;
  gsize skip = base == 16 ? 2 : 0;
  g_autofree gchar *too_large = NULL;
  guint64 value;

  if (word.length == 0)
    return fail (parser, "The %s is missing.", what);
  if (!gst_ams_word_is_made_of ((GstAmsWord){ word.start + skip,
                                    word.length - skip },
          base == 16 ? GST_AMS_DIGITS "abcdefABCDEF" : GST_AMS_DIGITS))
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
add_write (Parser *parser, GstAmsUploadAction action, GstAmsWord address,
    GstAmsWord value)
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
add_delay (Parser *parser, const GstAmsWords *words)
{
  GstAmsUploadStep step = { GST_AMS_UPLOAD_DELAY, .line = parser->line };

  if (words->count > 2 + (guint) gst_ams_word_is (words->at[2], "ms"))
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
    return fail (parser,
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
    return fail (parser, "Expected WRITE value TO address, one a line.");
  return add_write (parser, GST_AMS_UPLOAD_WRITE, words->at[3], words->at[1]);
}

static gboolean
parse_arducam_write (Parser *parser, GstAmsUploadAction action,
    const GstAmsWords *words)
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
  if (has_size && !parser->has_write && letters > 1)
    return FALSE;
  if (g_str_has_prefix (lower, "sleep") || g_str_has_prefix (lower, "wait"))
    numbers++;
  return numbers >= 2 && letters <= MAX_LETTERS_IN_WRITE;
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
      parser->script_line = parser->line;
    return TRUE;
  }
  if (is_spreadsheet_error (text))
    return fail (parser, "The address is a spreadsheet's error. Correct it.");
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
  if (gst_ams_word_looks_like_number (columns.at[parser->address_column]) ||
      ((parser->has_header || parser->has_write) && strpbrk (text, ",;\t") &&
          gst_ams_word_looks_like_number (columns.at[parser->value_column])))
    return parse_row (parser, &columns);
  if (could_be_a_write (parser, text))
    return fail_word (parser, (GstAmsWord){ text, strlen (text) },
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
upload_from_lines (gchar **lines, const gchar *name, guint max_value,
    GError **error)
{
  g_autoptr (GstAmsUpload) upload = gst_ams_upload_new (name);
  Parser parser = { upload, MIN (max_value, G_MAXUINT16), error,
    .value_column = 1 };
  gboolean ok = lines && parse_lines (&parser, lines);

  g_strfreev (lines);
  return ok ? g_steal_pointer (&upload) : NULL;
}

GstAmsUpload *
gst_ams_upload_parse (const guint8 *data, gsize size, guint max_value,
    GError **error)
{
  return upload_from_lines (gst_raw_text_decode (data, size, error),
      "The upload", max_value, error);
}

GstAmsUpload *
gst_ams_upload_load (const gchar *path, guint max_value, GError **error)
{
  g_autofree gchar *name = g_filename_display_name (path);

  return upload_from_lines (gst_raw_text_load (path, error), name, max_value,
      error);
}
