/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "hotplug.h"

#include "core/host.h"

#define USB_FOLDER "/dev/bus/usb"

/* Time for a driver to make all its nodes, and for udev to give them away. */
#define SETTLE_US 300000

#define RETRY_US 2000000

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

static void
call_within (GstAmsHotplug *hotplug, gint64 delay_us)
{
  gint64 planned_us = g_source_get_ready_time (hotplug->timer);
  gint64 time_us = g_get_monotonic_time () + delay_us;

  if (planned_us < 0 || time_us < planned_us)
    g_source_set_ready_time (hotplug->timer, time_us);
}

void
gst_ams_hotplug_retry (GstAmsHotplug *hotplug)
{
  call_within (hotplug, RETRY_US);
}

static gboolean
on_timer (GSource *timer, GSourceFunc unused, gpointer data)
{
  GstAmsHotplug *hotplug = data;

  g_source_set_ready_time (timer, -1);
  watch_folders (hotplug);
  if (!hotplug->func (hotplug->data, hotplug->cancellable))
    gst_ams_hotplug_retry (hotplug);
  return G_SOURCE_CONTINUE;
}

/* Using a node is no change, or a scan would cause the next. */
static void
on_changed (GFileMonitor *monitor, GFile *file, GFile *other,
    GFileMonitorEvent event, gpointer data)
{
  static const gchar *const prefixes[] = { "/dev/video", "/dev/media",
    "/dev/v4l-subdev", "/dev/ttyACM", "/dev/bus" };

  if (event == G_FILE_MONITOR_EVENT_CHANGED ||
      event == G_FILE_MONITOR_EVENT_CHANGES_DONE_HINT)
    return;
  for (guint i = 0; i < G_N_ELEMENTS (prefixes); i++) {
    if (g_str_has_prefix (g_file_peek_path (file), prefixes[i])) {
      GST_DEBUG ("%s has come, gone or changed hands", g_file_peek_path (file));
      call_within (data, SETTLE_US);
    }
  }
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
  static GSourceFuncs timer_funcs = { .dispatch = on_timer };
  GstAmsHotplug *hotplug = g_new (GstAmsHotplug, 1);

  *hotplug = (GstAmsHotplug){ .func = func,
    .data = data,
    .cancellable = gst_ams_cancellable_new (),
    .context = g_main_context_new (),
    .timer = g_source_new (&timer_funcs, sizeof (GSource)),
    .monitors =
        g_hash_table_new_full (g_str_hash, g_str_equal, g_free, free_monitor) };
  g_source_set_callback (hotplug->timer, NULL, hotplug, NULL);
  g_source_attach (hotplug->timer, hotplug->context);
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
  g_source_destroy (hotplug->timer);
  g_source_unref (hotplug->timer);
  g_main_context_unref (hotplug->context);
  gst_ams_cancellable_free (hotplug->cancellable);
  g_free (hotplug);
}
