/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* USB devices as sysfs lists them, which takes no permission and no traffic. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct {
  gchar *name; /* "usb:VID:PID[:SERIAL]" */
  gchar *serial; /* or NULL */
  gchar *node; /* in /dev/bus/usb; another one after each replug */
  gchar *tty; /* or NULL */
  guint bus;
  guint address;
} GstAmsUsbDevice;

/* Returns GstAmsUsbDevice, in the order of their ports. `serial` may be NULL
 * for any. */
GPtrArray *gst_ams_usb_list_devices (guint16 vendor_id, guint16 product_id,
    const gchar *serial);

/* Fails as busy if a process that we can see has the device's tty open. Few
 * programs lock a serial port. */
gboolean gst_ams_usb_device_check_tty_unused (const GstAmsUsbDevice *device,
    GError **error);

G_END_DECLS
