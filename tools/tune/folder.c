/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "folder.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>

gboolean
tune_folder_open (TuneFolder *folder, const gchar *path, GError **error)
{
  folder->path = g_canonicalize_filename (path, NULL);
  folder->saved = g_ptr_array_new_with_free_func (g_free);
  return g_file_test (folder->path, G_FILE_TEST_IS_DIR) ||
      TUNE_FAIL (error,
          "There is no folder '%s'. Create it, or name another with --folder.",
          folder->path);
}

void
tune_folder_close (TuneFolder *folder)
{
  g_clear_pointer (&folder->path, g_free);
  g_clear_pointer (&folder->saved, g_ptr_array_unref);
}

gchar *
tune_folder_create (TuneFolder *folder, const gchar *kind,
    const gchar *extension, GError **error)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree gchar *time = g_date_time_format (now, "%Y%m%d-%H%M%S");

  for (guint n = 1;; n++) {
    g_autofree gchar *path = n == 1
        ? g_strdup_printf ("%s/%s-%s.%s", folder->path, kind, time, extension)
        : g_strdup_printf ("%s/%s-%s-%u.%s", folder->path, kind, time, n,
              extension);
    gint fd = g_open (path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

    if (fd >= 0) {
      g_close (fd, NULL);
      return g_steal_pointer (&path);
    }
    if (errno != EEXIST) {
      g_set_error (error, TUNE_ERROR, 0,
          "Nothing can be saved in '%s': %s. Name another folder with "
          "--folder.",
          folder->path, g_strerror (errno));
      return NULL;
    }
  }
}

void
tune_folder_finish (TuneFolder *folder, const gchar *path)
{
  GStatBuf status;

  if (g_stat (path, &status) == 0 && status.st_size > 0)
    g_ptr_array_add (folder->saved, g_path_get_basename (path));
  else
    g_unlink (path);
}

gboolean
tune_folder_save (TuneFolder *folder, GstSample *sample, const gchar *elements,
    const gchar *extension, GError **error)
{
  g_autoptr (GstSample) file = tune_convert (sample, elements, error);
  g_autofree gchar *path =
      file ? tune_folder_create (folder, "snapshot", extension, error) : NULL;
  g_autofree gpointer bytes = NULL;
  gboolean ok;
  gsize size;

  if (!path)
    return FALSE;
  gst_buffer_extract_dup (gst_sample_get_buffer (file), 0, G_MAXSSIZE, &bytes,
      &size);
  ok = g_file_set_contents (path, bytes, size, error);
  tune_folder_finish (folder, path);
  return ok;
}

GBytes *
tune_folder_read (TuneFolder *folder, const gchar *name, GError **error)
{
  g_autofree gchar *path = g_build_filename (folder->path, name, NULL);
  g_autoptr (GMappedFile) file = NULL;

  if (!g_ptr_array_find_with_equal_func (folder->saved, name, g_str_equal,
          NULL))
    g_set_error (error, TUNE_ERROR, 0, "No such file was saved.");
  else
    file = g_mapped_file_new (path, FALSE, error);
  return file ? g_mapped_file_get_bytes (file) : NULL;
}
