/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Splits a line of an upload into words or columns. They point into it. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

#define GST_AMS_MAX_WORDS 16
#define GST_AMS_DIGITS "0123456789"
#define GST_AMS_HEX_DIGITS GST_AMS_DIGITS "abcdefABCDEF"

typedef struct {
  const gchar *start;
  gsize length;
} GstAmsWord;

/* Those past `count` are empty. */
typedef struct {
  GstAmsWord at[GST_AMS_MAX_WORDS];
  guint count;
} GstAmsWords;

GstAmsWord gst_ams_word_of (const gchar *text);
gboolean gst_ams_word_is (GstAmsWord word, const gchar *text);
gboolean gst_ams_word_is_made_of (GstAmsWord word, const gchar *characters);
gboolean gst_ams_word_has_hex_prefix (GstAmsWord word);

/* Also true of hexadecimal numbers that are mistyped or lack their 0x. */
gboolean gst_ams_word_looks_like_number (GstAmsWord word);

/* A semicolon separates too, but after a space it begins a comment. */
GstAmsWords gst_ams_split_words (const gchar *text);
GstAmsWord gst_ams_word_trim (const gchar *start, const gchar *end);

/* The line's first separator is its only one, so "12,289;5" is no write. */
GstAmsWords gst_ams_split_columns (const gchar *text, gboolean keep_leading);

G_END_DECLS
