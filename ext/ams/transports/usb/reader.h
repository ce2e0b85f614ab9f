/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Keeps asynchronous transfers queued on a bulk IN endpoint. A transfer holds
 * about 10 ms of data, and about 500 ms may wait unread; beyond that the device
 * is left waiting. Only for builds with libusb. */

#pragma once

#include "transports/byte-stream.h"

#include <libusb.h>

G_BEGIN_DECLS

typedef struct _GstAmsUsbReader GstAmsUsbReader;

/* Borrows all. The context must have no other reader. */
GstAmsUsbReader *gst_ams_usb_reader_new (libusb_context *context,
    libusb_device_handle *handle, guint8 endpoint, guint64 bytes_per_second,
    const gchar *name);

/* Behaves as a byte stream's read(). */
gssize gst_ams_usb_reader_read (GstAmsUsbReader *reader, guint8 *data,
    gsize size, GCancellable *cancellable, gint64 deadline, GError **error);

/* Returns once the last transfer has. */
void gst_ams_usb_reader_free (GstAmsUsbReader *reader);

/* gst_ams_set_device_error() for one of libusb's error codes. */
gboolean gst_ams_set_usb_error (GError **error, const gchar *name,
    const gchar *action, gint code);

G_END_DECLS
