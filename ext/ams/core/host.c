/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "host.h"
#include "register-log.h"

#include <errno.h>
#include <grp.h>
#include <gst/rawsensor/gstrawerror.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>

GstDebugCategory *
gst_ams_debug_category (void)
{
  static GstDebugCategory *category;
  static gsize initialized;

  if (g_once_init_enter (&initialized)) {
    GST_DEBUG_CATEGORY_INIT (category, "ams", 0, "ams OSRAM sensor sources");
    g_once_init_leave (&initialized, 1);
  }
  return category;
}

/* GStreamer gives the same category for the same name. */
GstDebugCategory *
gst_ams_element_debug_category (const gchar *sensor)
{
  g_autofree gchar *name = g_strconcat (sensor, "src", NULL);
  GstDebugCategory *category = NULL;

  GST_DEBUG_CATEGORY_INIT (category, name, 0, "ams OSRAM sensor source");
  return category;
}

GstDebugCategory *
gst_ams_host_get_category (const GstAmsHost *host)
{
  GstDebugCategory *common = gst_ams_debug_category ();

  return host->category &&
          gst_debug_category_get_threshold (host->category) >
              gst_debug_category_get_threshold (common)
      ? host->category
      : common;
}

GCancellable *
gst_ams_cancellable_new (void)
{
  GCancellable *cancellable = g_cancellable_new ();

  g_cancellable_get_fd (cancellable);
  return cancellable;
}

void
gst_ams_cancellable_free (GCancellable *cancellable)
{
  g_cancellable_release_fd (cancellable);
  g_object_unref (cancellable);
}

void
gst_ams_host_init (GstAmsHost *host, GstElement *element)
{
  *host = (GstAmsHost){ .element = element,
    .settings = gst_ams_settings_new (G_OBJECT_GET_CLASS (element)),
    .cancellable = gst_ams_cancellable_new (),
    .warnings = g_async_queue_new_full ((GDestroyNotify) g_error_free) };
  g_rec_mutex_init (&host->lock);
}

void
gst_ams_host_clear (GstAmsHost *host)
{
  g_clear_pointer (&host->settings, gst_ams_settings_free);
  g_clear_pointer (&host->cancellable, gst_ams_cancellable_free);
  g_clear_pointer (&host->warnings, g_async_queue_unref);
  g_rec_mutex_clear (&host->lock);
}

void
gst_ams_host_lock (GstAmsHost *host)
{
  g_rec_mutex_lock (&host->lock);
  host->lock_depth++;
}

void
gst_ams_host_unlock (GstAmsHost *host)
{
  gboolean outermost = --host->lock_depth == 0;
  GError *warning;

  g_rec_mutex_unlock (&host->lock);
  while (outermost && (warning = gst_ams_host_pop_warning (host))) {
    GST_AMS_INFO (host, "warning: %s", warning->message);
    GST_RAW_POST_WARNING (host->element, warning);
  }
}

void
gst_ams_host_warn (GstAmsHost *host, const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  g_async_queue_push (host->warnings,
      g_error_new_valist (GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
          format, args));
  va_end (args);
}

GError *
gst_ams_host_pop_warning (GstAmsHost *host)
{
  return g_async_queue_try_pop (host->warnings);
}

gboolean
gst_ams_host_open_log (GstAmsHost *host, const gchar *path, GError **error)
{
  host->register_log = gst_ams_register_log_open (path, error);
  return host->register_log != NULL;
}

void
gst_ams_host_close_log (GstAmsHost *host)
{
  g_clear_pointer (&host->register_log, gst_ams_register_log_close);
}

void
gst_ams_host_log_write (GstAmsHost *host, guint address, guint value)
{
  g_autoptr (GError) error = NULL;

  GST_AMS_DEBUG (host, "write 0x%02X to 0x%04X", value, address);
  if (host->register_log &&
      !gst_ams_register_log_add (host->register_log, address, value, &error))
    gst_ams_host_warn (host, "%s", error->message);
}

gboolean
gst_ams_poll (GCancellable *cancellable, gint fd, gshort events,
    gint64 deadline, GError **error)
{
  struct pollfd fds[] = { { .fd = fd, .events = events },
    { .fd = g_cancellable_get_fd (cancellable), .events = POLLIN } };
  gint ready;

  do {
    gint64 left = MAX (deadline - g_get_monotonic_time (), 0);
    struct timespec timeout = { left / G_USEC_PER_SEC,
      left % G_USEC_PER_SEC * 1000 };

    ready = ppoll (fds, G_N_ELEMENTS (fds),
        deadline == G_MAXINT64 ? NULL : &timeout, NULL);
  } while (ready < 0 && errno == EINTR);
  if (fds[1].fd >= 0)
    g_cancellable_release_fd (cancellable);

  if (g_cancellable_set_error_if_cancelled (cancellable, error))
    return FALSE;
  if (ready > 0 && fds[0].revents)
    return TRUE;
  /* A cancellation may have been reset since it woke the poll. */
  g_set_error_literal (error, G_IO_ERROR,
      ready > 0 ? G_IO_ERROR_CANCELLED : G_IO_ERROR_TIMED_OUT,
      "Nothing arrived.");
  return FALSE;
}

gboolean
gst_ams_sleep_until (GCancellable *cancellable, gint64 end, GError **error)
{
  g_autoptr (GError) reason = NULL;

  if (end <= g_get_monotonic_time ())
    return !g_cancellable_set_error_if_cancelled (cancellable, error);
  gst_ams_poll (cancellable, -1, 0, end, &reason);
  if (g_error_matches (reason, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&reason));
  return FALSE;
}

gboolean
gst_ams_host_sleep_until (GstAmsHost *host, gint64 end, GError **error)
{
  return gst_ams_sleep_until (host->cancellable, end, error);
}

gboolean
gst_ams_host_poll (GstAmsHost *host, gint fd, gshort events, gint64 deadline,
    GError **error)
{
  return gst_ams_poll (host->cancellable, fd, events, deadline, error);
}

static gchar *
describe_access_cure (const gchar *path)
{
  struct group entry, *group = NULL;
  gchar storage[4096];
  struct stat status;

  if (stat (path, &status) == 0 && status.st_gid != 0 &&
      (status.st_mode & S_IWGRP))
    getgrgid_r (status.st_gid, &entry, storage, sizeof (storage), &group);
  if (group)
    return g_strdup_printf ("Join the group '%s' and log in again.",
        group->gr_name);
  return g_strdup ("Give your user access to it, with a udev rule or chmod.");
}

gboolean
gst_ams_set_device_error (GError **error, const gchar *path,
    const gchar *action, gint errnum)
{
  gboolean opening = g_str_equal (action, "open");
  gboolean gone = errnum == ENODEV || errnum == ENXIO || errnum == ESHUTDOWN;
  GstResourceError code = GST_RESOURCE_ERROR_FAILED;
  g_autofree gchar *text = NULL;

  if (opening && (gone || errnum == ENOENT)) {
    code = GST_RESOURCE_ERROR_NOT_FOUND;
    text = g_strdup_printf (
        "The device '%s' does not exist. Check that it is "
        "connected and its driver or overlay loaded; gst-device-monitor-1.0 "
        "lists the sensors, and device=emulator needs none.",
        path);
  } else if (gone) {
    code = GST_RESOURCE_ERROR_NOT_FOUND;
    text = g_strdup_printf ("The device '%s' was unplugged. Plug it in again; "
                            "with reconnect=true the source waits for it.",
        path);
  } else if (errnum == EACCES || errnum == EPERM) {
    g_autofree gchar *cure = describe_access_cure (path);

    code = GST_RESOURCE_ERROR_NOT_AUTHORIZED;
    text =
        g_strdup_printf ("You have no permission to use '%s'. %s", path, cure);
  } else if (errnum == EBUSY || errnum == EWOULDBLOCK) {
    code = GST_RESOURCE_ERROR_BUSY;
    text = g_strdup_printf ("The device '%s' is busy. Close the program that "
                            "uses it; 'fuser -v %s' names it.",
        path, path);
  } else {
    text = g_strdup_printf ("The device '%s' failed: %s. Check that it is the "
                            "right device, and see dmesg.",
        path, g_strerror (errnum));
  }
  g_set_error (error, GST_RESOURCE_ERROR, code, "%s\n%s: %s (errno %d)", text,
      action, g_strerror (errnum), errnum);
  return FALSE;
}
