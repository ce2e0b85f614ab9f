/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A USB device's first bulk IN endpoint, through libusb. */

#pragma once

#include "transports/byte-stream.h"
#include "transports/usb/devices.h"

G_BEGIN_DECLS

/* Fails in a build without libusb. */
gboolean gst_ams_usb_check_support (GError **error);

/* A CDC serial port is taken from the kernel until the stream is freed, and
 * gets DTR. No other kernel driver is displaced. */
GstAmsByteStream *gst_ams_usb_stream_open (const GstAmsUsbDevice *device,
    GError **error);

G_END_DECLS
