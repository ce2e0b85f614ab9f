/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The `device` property. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef enum {
  GST_AMS_DEVICE_UNSET,
  GST_AMS_DEVICE_EMULATOR,
  GST_AMS_DEVICE_V4L2,
  GST_AMS_DEVICE_SPIDEV,
  GST_AMS_DEVICE_TTY,
  GST_AMS_DEVICE_USB_TEENSY,
  GST_AMS_DEVICE_USB,
  GST_AMS_DEVICE_STREAM, /* a FIFO, a file or any other character device */
} GstAmsDeviceKind;

/* The strings point into the text that was parsed. */
typedef struct {
  GstAmsDeviceKind kind;
  const gchar *text; /* all of it: the path, for those that have one */
  const gchar *options; /* of the emulator; never NULL for it */
  const gchar *serial; /* of a USB device, or NULL */
  guint16 vendor_id;
  guint16 product_id;
} GstAmsDevice;

/* A path's kind comes from its name, once symbolic links are followed. */
gboolean gst_ams_device_parse (GstAmsDevice *device, const gchar *text,
    GError **error);

G_END_DECLS
