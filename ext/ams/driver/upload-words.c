/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "upload-words.h"

#include <string.h>

#define WORD_SEPARATORS " \t,;=\"'"
#define COLUMN_SEPARATORS ",;\t|"

GstAmsWord
gst_ams_word_of (const gchar *text)
{
  return (GstAmsWord){ text, strlen (text) };
}

gboolean
gst_ams_word_is (GstAmsWord word, const gchar *text)
{
  return word.length == strlen (text) &&
      g_ascii_strncasecmp (word.start, text, word.length) == 0;
}

gboolean
gst_ams_word_is_made_of (GstAmsWord word, const gchar *characters)
{
  return word.length > 0 && strspn (word.start, characters) >= word.length;
}

gboolean
gst_ams_word_has_hex_prefix (GstAmsWord word)
{
  return word.length >= 2 && g_ascii_strncasecmp (word.start, "0x", 2) == 0;
}

gboolean
gst_ams_word_looks_like_number (GstAmsWord word)
{
  if (!gst_ams_word_has_hex_prefix (word) &&
      !gst_ams_word_is_made_of (word, GST_AMS_HEX_DIGITS "hH"))
    return FALSE;
  for (gsize i = 0; i < word.length; i++)
    if (g_ascii_isdigit (word.start[i]))
      return TRUE;
  return FALSE;
}

GstAmsWords
gst_ams_split_words (const gchar *text)
{
  GstAmsWords words = { 0 };

  for (guint i = 0; i < GST_AMS_MAX_WORDS; i++)
    words.at[i].start = "";
  while (*text && words.count < GST_AMS_MAX_WORDS) {
    gsize length = strcspn (text, WORD_SEPARATORS);

    if (g_ascii_isspace (text[0]) && text[1] == ';')
      break;
    if (length > 0)
      words.at[words.count++] = (GstAmsWord){ text, length };
    text += MAX (length, 1);
  }
  return words;
}

GstAmsWord
gst_ams_word_trim (const gchar *start, const gchar *end)
{
  while (start < end && strchr (" \t\"'", *start))
    start++;
  while (end > start && strchr (" \t\"'", end[-1]))
    end--;
  return (GstAmsWord){ start, end - start };
}

static const gchar *
find_unquoted (const gchar *text, const gchar *characters)
{
  gboolean quoted = FALSE;

  for (; *text && (quoted || !strchr (characters, *text)); text++)
    quoted ^= *text == '"';
  return text;
}

GstAmsWords
gst_ams_split_columns (const gchar *text, gboolean keep_leading)
{
  const gchar separator[] = { *find_unquoted (text, COLUMN_SEPARATORS), 0 };
  GstAmsWords columns = gst_ams_split_words ("");

  if (!separator[0])
    return gst_ams_split_words (text);
  for (; columns.count < GST_AMS_MAX_WORDS; text++) {
    const gchar *end = find_unquoted (text, separator);
    GstAmsWord column = gst_ams_word_trim (text, end);

    /* Tabs may only align, and a table may begin after empty columns. */
    if (column.length > 0 ||
        ((columns.count > 0 || keep_leading) && separator[0] != '\t'))
      columns.at[columns.count++] = column;
    if (!*(text = end))
      break;
  }
  return columns;
}
