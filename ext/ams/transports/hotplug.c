/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "hotplug.h"

#define USB_FOLDER "/dev/bus/usb"
#define SERIAL_PREFIX "/dev/ttyACM"

/* Time for a driver to make all its nodes, and for udev to give them away. */
#define SETTLE_MS 300

struct _GstAmsHotplug {
  GstAmsHotplugFunc func;
  gpointer data;
  GCancellable *cancellable;
  GMainContext *context;
  GThread *thread;
  GHashTable *monitors; /* by folder */
  GSource *timer;
};

static void watch_folders (GstAmsHotplug *hotplug);

static gboolean
on_settled (gpointer data)
{
  GstAmsHotplug *hotplug = data;

  hotplug->timer = NULL;
  watch_folders (hotplug);
  hotplug->func (hotplug->data, hotplug->cancellable);
  return G_SOURCE_REMOVE;
}

/* Using a node is no change, or a scan would cause the next. But a serial port
 * that has been closed may now be free. */
static gboolean
is_of_interest (const gchar *path, GFileMonitorEvent event)
{
  static const gchar *const prefixes[] = { "/dev/video", "/dev/media",
    "/dev/v4l-subdev", SERIAL_PREFIX, "/dev/bus" };

  if (event == G_FILE_MONITOR_EVENT_CHANGED)
    return FALSE;
  if (event == G_FILE_MONITOR_EVENT_CHANGES_DONE_HINT)
    return g_str_has_prefix (path, SERIAL_PREFIX);
  for (guint i = 0; i < G_N_ELEMENTS (prefixes); i++) {
    if (g_str_has_prefix (path, prefixes[i]))
      return TRUE;
  }
  return FALSE;
}

static void
on_changed (GFileMonitor *monitor, GFile *file, GFile *other,
    GFileMonitorEvent event, gpointer data)
{
  GstAmsHotplug *hotplug = data;

  if (hotplug->timer || !is_of_interest (g_file_peek_path (file), event))
    return;
  hotplug->timer = g_timeout_source_new (SETTLE_MS);
  g_source_set_callback (hotplug->timer, on_settled, hotplug, NULL);
  g_source_attach (hotplug->timer, hotplug->context);
  g_source_unref (hotplug->timer);
}

static void
watch (GstAmsHotplug *hotplug, const gchar *folder)
{
  g_autoptr (GFile) file = NULL;
  GFileMonitor *monitor;

  if (g_hash_table_contains (hotplug->monitors, folder))
    return;
  /* The default VFS may load modules and reach for the session bus. */
  file = g_vfs_get_file_for_path (g_vfs_get_local (), folder);
  monitor = g_file_monitor_directory (file, G_FILE_MONITOR_NONE, NULL, NULL);
  if (!monitor)
    return;
  g_signal_connect (monitor, "changed", G_CALLBACK (on_changed), hotplug);
  g_hash_table_insert (hotplug->monitors, g_strdup (folder), monitor);
}

static void
watch_folders (GstAmsHotplug *hotplug)
{
  g_autoptr (GDir) buses = g_dir_open (USB_FOLDER, 0, NULL);
  const gchar *name;

  g_main_context_push_thread_default (hotplug->context);
  watch (hotplug, "/dev");
  if (buses)
    watch (hotplug, USB_FOLDER);
  while (buses && (name = g_dir_read_name (buses))) {
    g_autofree gchar *bus = g_build_filename (USB_FOLDER, name, NULL);

    watch (hotplug, bus);
  }
  g_main_context_pop_thread_default (hotplug->context);
}

static gpointer
run (gpointer data)
{
  GstAmsHotplug *hotplug = data;

  while (!g_cancellable_is_cancelled (hotplug->cancellable))
    g_main_context_iteration (hotplug->context, TRUE);
  return NULL;
}

static void
free_monitor (gpointer monitor)
{
  g_file_monitor_cancel (monitor);
  g_object_unref (monitor);
}

GstAmsHotplug *
gst_ams_hotplug_new (GstAmsHotplugFunc func, gpointer data)
{
  GstAmsHotplug *hotplug = g_new (GstAmsHotplug, 1);

  *hotplug = (GstAmsHotplug){ .func = func,
    .data = data,
    .cancellable = g_cancellable_new (),
    .context = g_main_context_new (),
    .monitors =
        g_hash_table_new_full (g_str_hash, g_str_equal, g_free, free_monitor) };
  watch_folders (hotplug);
  hotplug->thread = g_thread_new ("ams-hotplug", run, hotplug);
  return hotplug;
}

void
gst_ams_hotplug_free (GstAmsHotplug *hotplug)
{
  g_cancellable_cancel (hotplug->cancellable);
  g_main_context_wakeup (hotplug->context);
  g_thread_join (hotplug->thread);
  g_hash_table_unref (hotplug->monitors);
  g_main_context_unref (hotplug->context);
  g_object_unref (hotplug->cancellable);
  g_free (hotplug);
}
