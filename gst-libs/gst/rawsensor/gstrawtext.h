/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Files from users: reading them without hanging, and text however their
 * editor saved it. */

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

/* The same two, but each line keeps its leading spaces and tabs. */
gchar **gst_raw_text_decode_indented (const guint8 *data, gsize size,
    GError **error);
gchar **gst_raw_text_load_indented (const gchar *path, GError **error);

/* How long a pipe may be without a writer, and how long with a silent one. */
#define GST_RAW_FILE_WRITER_WAIT_MS 1000
#define GST_RAW_FILE_DATA_WAIT_MS 10000

/* Takes the next block of a file, and returns whether it wants more. */
typedef gboolean (
    *GstRawFileBlockFunc) (const guint8 *data, gsize size, gpointer user_data);

/* Reads a file, a pipe or a device until it ends or `func` has enough. A pipe
 * that delivers nothing is an error. Errors name the file. */
gboolean gst_raw_file_read (const gchar *path, GstRawFileBlockFunc func,
    gpointer user_data, GError **error);

G_END_DECLS
