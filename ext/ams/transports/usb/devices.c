/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "devices.h"

#include "core/host.h"

#include <errno.h>
#include <glob.h>

static gchar *
read_attribute (const gchar *folder, const gchar *name)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  gchar *text;

  return g_file_get_contents (path, &text, NULL, NULL) ? g_strstrip (text)
                                                       : NULL;
}

static guint
read_number (const gchar *folder, const gchar *name, guint base)
{
  g_autofree gchar *text = read_attribute (folder, name);

  return text ? g_ascii_strtoull (text, NULL, base) : G_MAXUINT;
}

static gchar *
find_tty (const gchar *folder)
{
  g_autofree gchar *pattern = g_strconcat (folder, "/*:*/tty/*", NULL);
  g_autofree gchar *name = NULL;
  glob_t found;

  if (glob (pattern, 0, NULL, &found) == 0)
    name = g_path_get_basename (found.gl_pathv[0]);
  globfree (&found);
  return name ? g_strconcat ("/dev/", name, NULL) : NULL;
}

static GstAmsUsbDevice *
describe (const gchar *folder, guint16 vendor_id, guint16 product_id)
{
  GstAmsUsbDevice *device = g_new (GstAmsUsbDevice, 1);

  device->serial = read_attribute (folder, "serial");
  device->name = g_strdup_printf ("usb:%04x:%04x%s%s", vendor_id, product_id,
      device->serial ? ":" : "", device->serial ? device->serial : "");
  device->bus = read_number (folder, "busnum", 10);
  device->address = read_number (folder, "devnum", 10);
  device->node =
      g_strdup_printf ("/dev/bus/usb/%03u/%03u", device->bus, device->address);
  device->tty = find_tty (folder);
  return device;
}

static void
free_device (gpointer data)
{
  GstAmsUsbDevice *device = data;

  g_free (device->name);
  g_free (device->serial);
  g_free (device->node);
  g_free (device->tty);
  g_free (device);
}

GPtrArray *
gst_ams_usb_list_devices (guint16 vendor_id, guint16 product_id,
    const gchar *serial)
{
  GPtrArray *devices = g_ptr_array_new_with_free_func (free_device);
  glob_t found = { 0 };

  glob ("/sys/bus/usb/devices/*", 0, NULL, &found);
  for (gsize i = 0; i < found.gl_pathc; i++) {
    const gchar *folder = found.gl_pathv[i];
    GstAmsUsbDevice *device;

    if (read_number (folder, "idVendor", 16) != vendor_id ||
        read_number (folder, "idProduct", 16) != product_id)
      continue;
    device = describe (folder, vendor_id, product_id);
    if (!serial || g_strcmp0 (serial, device->serial) == 0)
      g_ptr_array_add (devices, device);
    else
      free_device (device);
  }
  globfree (&found);
  return devices;
}

gboolean
gst_ams_usb_device_check_tty_unused (const GstAmsUsbDevice *device,
    GError **error)
{
  gboolean used = FALSE;
  glob_t found = { 0 };

  if (!device->tty)
    return TRUE;
  glob ("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &found);
  for (gsize i = 0; i < found.gl_pathc && !used; i++) {
    g_autofree gchar *target = g_file_read_link (found.gl_pathv[i], NULL);

    used = g_strcmp0 (target, device->tty) == 0;
  }
  globfree (&found);
  return !used || gst_ams_set_device_error (error, device->tty, "open", EBUSY);
}
