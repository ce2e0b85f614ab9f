/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawpresetfile.h"
#include "gstrawtext.h"

#include <errno.h>

#define HEADER "_presets_"
#define DATA_FOLDER "gstreamer-1.0/presets"

static gchar *
build_path (const gchar *folder, const gchar *subfolder, GType type)
{
  g_autofree gchar *name = g_strconcat (g_type_name (type), ".prs", NULL);

  return g_build_filename (folder, subfolder, name, NULL);
}

static GPtrArray *
list_paths (GType type)
{
  GPtrArray *paths = g_ptr_array_new_with_free_func (g_free);
  const gchar *variable = g_getenv ("GST_PRESET_PATH");
  g_auto (GStrv) folders =
      g_strsplit (variable ? variable : "", G_SEARCHPATH_SEPARATOR_S, -1);

  g_ptr_array_add (paths,
      build_path (g_get_user_data_dir (), DATA_FOLDER, type));
  if (gst_preset_get_app_dir ())
    g_ptr_array_add (paths, build_path (gst_preset_get_app_dir (), "", type));
  for (gchar **folder = folders; *folder; folder++) {
    if (**folder)
      g_ptr_array_add (paths, build_path (*folder, "", type));
  }
  for (const gchar *const *folder = g_get_system_data_dirs (); *folder;
       folder++)
    g_ptr_array_add (paths, build_path (*folder, DATA_FOLDER, type));
  return paths;
}

static GKeyFile *
load (const gchar *path, GError **error)
{
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_autoptr (GError) fault = NULL;
  g_autofree gchar *text = NULL;
  g_auto (GStrv) lines = NULL;

  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&file);
  if (!(lines = gst_raw_text_load (path, error)))
    return NULL;
  /* Windows has another sign for a comment. */
  for (gchar **line = lines; *line; line++) {
    if (**line == ';')
      **line = '#';
  }
  text = g_strjoinv ("\n", lines);
  if (g_key_file_load_from_data (file, text, -1,
          G_KEY_FILE_KEEP_COMMENTS | G_KEY_FILE_KEEP_TRANSLATIONS, &fault))
    return g_steal_pointer (&file);
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
      "The preset file '%s' cannot be read: %s. Each line must be a [name] or "
      "a property=value.",
      path, fault->message);
  return NULL;
}

static gint
compare_names (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 (*(const gchar *const *) a, *(const gchar *const *) b);
}

gchar **
gst_raw_preset_files_list (GType type, GError **error)
{
  g_autoptr (GPtrArray) paths = list_paths (type);
  GPtrArray *names = g_ptr_array_new ();

  for (guint i = 0; i < paths->len; i++) {
    g_autoptr (GKeyFile) file = load (paths->pdata[i], *error ? NULL : error);
    g_auto (GStrv) groups = file ? g_key_file_get_groups (file, NULL) : NULL;

    for (gchar **group = groups; group && *group; group++) {
      if (**group != '_' &&
          !g_ptr_array_find_with_equal_func (names, *group, g_str_equal, NULL))
        g_ptr_array_add (names, g_strdup (*group));
    }
  }
  g_ptr_array_sort (names, compare_names);
  g_ptr_array_add (names, NULL);
  return (gchar **) g_ptr_array_free (names, FALSE);
}

GKeyFile *
gst_raw_preset_files_find (GType type, const gchar *name, GError **error)
{
  g_autoptr (GPtrArray) paths = list_paths (type);

  for (guint i = 0; i < paths->len; i++) {
    g_autoptr (GKeyFile) file = load (paths->pdata[i], *error ? NULL : error);

    if (file && g_key_file_has_group (file, name))
      return g_steal_pointer (&file);
  }
  return NULL;
}

GKeyFile *
gst_raw_preset_files_load_own (GType type, GError **error)
{
  g_autoptr (GPtrArray) paths = list_paths (type);
  GKeyFile *file = load (paths->pdata[0], error);
  g_autofree gchar *version = g_strdup_printf ("%d.%d.%d", GST_VERSION_MAJOR,
      GST_VERSION_MINOR, GST_VERSION_MICRO);

  if (file) {
    g_key_file_set_string (file, HEADER, "element-name", g_type_name (type));
    g_key_file_set_string (file, HEADER, "version", version);
  }
  return file;
}

gboolean
gst_raw_preset_files_save_own (GType type, GKeyFile *file, GError **error)
{
  g_autoptr (GPtrArray) paths = list_paths (type);
  g_autofree gchar *folder = g_path_get_dirname (paths->pdata[0]);
  g_autoptr (GError) fault = NULL;

  if (g_mkdir_with_parents (folder, 0755) == 0 &&
      g_key_file_save_to_file (file, paths->pdata[0], &fault))
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE,
      "Cannot save presets in '%s': %s. Make the folder writable, or set "
      "XDG_DATA_HOME.",
      folder, fault ? fault->message : g_strerror (errno));
  return FALSE;
}
