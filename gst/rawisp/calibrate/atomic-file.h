/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Replaces a file so that a reader, or a crash, finds the old or the new one
 * and never a part. A symbolic link stays, and its target is replaced. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Tells early whether gst_raw_atomic_file_write() can work. Changes nothing. */
gboolean gst_raw_atomic_file_check (const gchar *path, GError **error);

gboolean gst_raw_atomic_file_write (const gchar *path, gconstpointer data,
    gsize size, GError **error);

/* The absolute path of the file that would be replaced. */
gchar *gst_raw_atomic_file_resolve (const gchar *path);

G_END_DECLS
