/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the upload for a Mira, and checks that it is this sensor's. */

#include "config.h"

#include "upload.h"

#include <string.h>

#define FOLDER "gst-plugins-ams"

static gchar *
make_path (const gchar *data_folder, const GstAmsUploadNeed *need,
    const gchar *extension)
{
  g_autofree gchar *name = g_ascii_strdown (need->title, -1);
  g_autofree gchar *file = g_strconcat (name, extension, NULL);

  return g_build_filename (data_folder, FOLDER, file, NULL);
}

static gchar *
find_in (GstAmsHost *host, const gchar *data_folder,
    const GstAmsUploadNeed *need)
{
  static const gchar *const extensions[] = { ".txt", ".csv", ".cfg", ".py",
    ".c", ".h", ".inl", "" };

  for (guint i = 0; i < G_N_ELEMENTS (extensions); i++) {
    g_autofree gchar *path = make_path (data_folder, need, extensions[i]);

    if (g_file_test (path, G_FILE_TEST_IS_REGULAR)) {
      GST_AMS_INFO (host, "init-file is unset, so the upload is %s", path);
      return g_steal_pointer (&path);
    }
  }
  GST_AMS_INFO (host, "no upload for the %s in %s/" FOLDER, need->title,
      data_folder);
  return NULL;
}

static gchar *
find_installed (GstAmsBus *bus, const GstAmsUploadNeed *need, GError **error)
{
  const gchar *const *folders = g_get_system_data_dirs ();
  gchar *path = find_in (bus->host, g_get_user_data_dir (), need);
  g_autofree gchar *place = NULL;
  g_autofree gchar *shown = NULL;

  for (; !path && *folders; folders++)
    path = find_in (bus->host, *folders, need);
  if (path)
    return path;

  place = make_path (g_get_user_data_dir (), need, strrchr (need->url, '.'));
  shown = g_filename_display_name (place);
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The %s on %s needs the vendor's register upload, which this plugin may "
      "not include. Download %s and save it as %s, or set init-file to it.",
      need->title, bus->name, need->url, shown);
  return NULL;
}

static gboolean
check_sensor (const GstAmsUpload *upload, const GstAmsUploadNeed *need,
    GError **error)
{
  for (const GstAmsForeignRegisters *foreign = need->foreign; foreign->title;
       foreign++) {
    for (guint i = 0; i < upload->steps->len; i++) {
      const GstAmsUploadStep *step =
          &g_array_index (upload->steps, GstAmsUploadStep, i);

      if (step->address < foreign->first || step->address > foreign->last)
        continue;
      g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
          "%s is for another sensor: line %u writes 0x%04X, as a %s's upload "
          "does. Use one for the %s, such as %s",
          upload->name, step->line, step->address, foreign->title, need->title,
          need->url);
      return FALSE;
    }
  }
  return TRUE;
}

gboolean
gst_ams_upload_load_for_bus (GstAmsBus *bus, const GstAmsUploadNeed *need,
    GstAmsUpload **upload, GError **error)
{
  GstAmsSettings *settings = bus->host->settings;
  g_autofree gchar *path =
      g_strdup (gst_ams_settings_get_string (settings, &setting_init_file));

  *upload = NULL;
  if (!path && bus->has_upload) {
    GST_AMS_INFO (bus->host, "no upload is sent, as %s needs none", bus->name);
    return TRUE;
  }
  if (!path && !(path = find_installed (bus, need, error)))
    return FALSE;

  *upload = gst_ams_upload_load_table (path,
      gst_ams_settings_get_string (settings, &setting_init_table), G_MAXUINT8,
      error);
  if (*upload && !check_sensor (*upload, need, error))
    g_clear_pointer (upload, gst_ams_upload_free);
  if (*upload)
    gst_ams_upload_report (*upload, bus->host);
  return *upload != NULL;
}
