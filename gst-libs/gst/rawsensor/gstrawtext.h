/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Text files from users, however their editor saved them. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_RAW_TEXT_MAX_SIZE (16 << 20)

/* Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and takes
 * anything else for Latin-1, which leaves ASCII right in every code page.
 * Returns UTF-8 lines, trimmed, with Unicode's spaces as plain ones. LF, CR LF
 * and CR each end a line, and line N is at index N - 1. Binary data and more
 * than GST_RAW_TEXT_MAX_SIZE bytes are errors. */
gchar **gst_raw_text_decode (const guint8 *data, gsize size, GError **error);

/* The same for a file. Errors name it. */
gchar **gst_raw_text_load (const gchar *path, GError **error);

/* The error for a file that cannot be read, from errno. */
GError *gst_raw_file_error_new (const gchar *path, gint code);

G_END_DECLS
