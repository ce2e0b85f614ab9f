/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "atomic-file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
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

static gboolean
write_all (int fd, const guint8 *data, gsize size)
{
  while (size > 0) {
    gssize written = write (fd, data, size);

    if (written < 0 && errno != EINTR)
      return FALSE;
    data += MAX (written, 0);
    size -= MAX (written, 0);
  }
  return fsync (fd) == 0 || errno == EINVAL;
}

/* Returns an errno, or 0. g_file_set_contents() would lose the file's mode. */
static int
replace (const gchar *target, gconstpointer data, gsize size)
{
  g_autofree gchar *draft = g_strconcat (target, ".XXXXXX", NULL);
  struct stat old;
  gboolean exists = stat (target, &old) == 0;
  int fd = g_mkstemp_full (draft, O_WRONLY | O_CLOEXEC, exists ? 0600 : 0666);
  int fault = 0;

  if (fd < 0)
    return errno;
  /* Some file systems have no modes, which is no reason to lose the result. */
  if (exists)
    fchmod (fd, old.st_mode & 0777);
  if (!write_all (fd, data, size))
    fault = errno;
  if (close (fd) != 0 && !fault)
    fault = errno;
  if (!fault && rename (draft, target) != 0)
    fault = errno;
  if (fault)
    unlink (draft);
  return fault;
}

gboolean
gst_raw_atomic_file_write (const gchar *path, gconstpointer data, gsize size,
    GError **error)
{
  g_autofree gchar *target = gst_raw_atomic_file_resolve (path);
  int fault;

  if (!gst_raw_atomic_file_check (path, error))
    return FALSE;
  fault = replace (target, data, size);
  if (fault)
    g_set_error (error, GST_RESOURCE_ERROR,
        fault == ENOSPC ? GST_RESOURCE_ERROR_NO_SPACE_LEFT
                        : GST_RESOURCE_ERROR_WRITE,
        "Cannot write \"%s\", so any older file stays as it was. %s.", path,
        g_strerror (fault));
  return !fault;
}
