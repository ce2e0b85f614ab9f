/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An element's preset files, in GStreamer's places and format, however an
 * editor has saved them. They are read anew each time. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Both skip a file that cannot be read, and set `error` for the first such. */
gchar **gst_raw_preset_files_list (GType type, GError **error);
/* The file that has the preset, or NULL. The user's own comes first. */
GKeyFile *gst_raw_preset_files_find (GType type, const gchar *name,
    GError **error);

/* The user's own file, to be changed. It is empty if there is none, and NULL if
 * it cannot be read, as saving would then lose what it holds. */
GKeyFile *gst_raw_preset_files_load_own (GType type, GError **error);
gboolean gst_raw_preset_files_save_own (GType type, GKeyFile *file,
    GError **error);

G_END_DECLS
