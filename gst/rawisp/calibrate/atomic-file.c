/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "atomic-file.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

gchar *
gst_raw_atomic_file_resolve (const gchar *path)
{
  g_autofree gchar *folder = g_path_get_dirname (path);
  g_autofree gchar *name = g_path_get_basename (path);
  gchar resolved[PATH_MAX];

  if (realpath (path, resolved))
    return g_strdup (resolved);
  if (realpath (folder, resolved))
    return g_build_filename (resolved, name, NULL);
  return g_strdup (path);
}

static gboolean
refuse (const gchar *path, const gchar *reason, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_WRITE,
      "Cannot write \"%s\": %s. Name a file in a folder that you may write to.",
      path, reason);
  return FALSE;
}

gboolean
gst_raw_atomic_file_check (const gchar *path, GError **error)
{
  g_autofree gchar *target = gst_raw_atomic_file_resolve (path);
  g_autofree gchar *parent = g_path_get_dirname (target);
  /* The slash makes a parent that is no folder fail. */
  g_autofree gchar *folder = g_strconcat (parent, "/", NULL);
  struct stat status;

  /* Renaming would put a file in the place of a device or a pipe. */
  if (stat (target, &status) == 0 && !S_ISREG (status.st_mode))
    return refuse (path, "It is not a regular file", error);
  if ((access (target, W_OK) != 0 && errno != ENOENT) ||
      access (folder, W_OK | X_OK) != 0)
    return refuse (path, g_strerror (errno), error);
  return TRUE;
}

gboolean
gst_raw_atomic_file_write (const gchar *path, gconstpointer data, gsize size,
    GError **error)
{
  g_autofree gchar *target = gst_raw_atomic_file_resolve (path);
  g_autoptr (GError) cause = NULL;
  struct stat old;
  gboolean exists = stat (target, &old) == 0;

  if (!gst_raw_atomic_file_check (path, error))
    return FALSE;
  /* Never more open than the old file, whose mode the umask must not change. */
  if (g_file_set_contents_full (target, data, size,
          G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING,
          exists ? old.st_mode & 0777 : 0666, &cause)) {
    if (exists)
      chmod (target, old.st_mode & 0777);
    return TRUE;
  }
  g_set_error (error, GST_RESOURCE_ERROR,
      cause->code == G_FILE_ERROR_NOSPC ? GST_RESOURCE_ERROR_NO_SPACE_LEFT
                                        : GST_RESOURCE_ERROR_WRITE,
      "Cannot write \"%s\", so any older file stays as it was. %s", path,
      cause->message);
  return FALSE;
}
