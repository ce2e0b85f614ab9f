/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Talks to the Teensy NanEyeC bridge: lines of text out, packets in. One thread
 * uses a link at a time. */

#pragma once

#include "teensy-packet.h"
#include "transports/byte-stream.h"
#include "transports/usb/devices.h"

#include <gst/rawsensor/gstrawinfo.h>

G_BEGIN_DECLS

/* The bridge answers nothing while it starts the sensor, which it tries three
 * times, for over a second each. */
#define GST_AMS_TEENSY_PATIENCE_US ((gint64) 5 * G_USEC_PER_SEC)

typedef struct {
  GstAmsByteStream *stream;
  GstAmsTeensyParser *parser;
  GstRawMosaic mosaic; /* as stored in the bridge */
} GstAmsTeensyLink;

/* Takes the stream, which may be NULL after a failure, and asks for its ID. */
GstAmsTeensyLink *gst_ams_teensy_link_new (GstAmsByteStream *stream,
    GCancellable *cancellable, gint64 patience_us, GError **error);
void gst_ams_teensy_link_free (GstAmsTeensyLink *link);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsTeensyLink, gst_ams_teensy_link_free)

/* Whether a link failed because the device does not answer as a bridge. */
gboolean gst_ams_teensy_is_another_sketch (const GError *error);

/* The GstAmsUsbDevice of each Teensy with a serial port, whatever it runs. */
GPtrArray *gst_ams_teensy_list (const gchar *serial);

/* Opens one of those through its tty, which disturbs it least, or else through
 * libusb. With `for_capture` a confirmed bridge moves to libusb if it can. */
GstAmsTeensyLink *gst_ams_teensy_link_open (const GstAmsUsbDevice *device,
    gboolean for_capture, GCancellable *cancellable, gint64 patience_us,
    GError **error);

/* Sends lines, each with its line feed. */
gboolean gst_ams_teensy_link_send (GstAmsTeensyLink *link, const gchar *lines,
    GCancellable *cancellable, gint64 patience_us, GError **error);

/* Sends a line, and skips all up to the reply that begins with `prefix`. */
gchar *gst_ams_teensy_link_ask (GstAmsTeensyLink *link, const gchar *line,
    const gchar *prefix, GCancellable *cancellable, gint64 patience_us,
    GError **error);

/* Waits for the next image packet, which is valid until the next call. */
gboolean gst_ams_teensy_link_read_image (GstAmsTeensyLink *link,
    GstAmsTeensyPacket *packet, GCancellable *cancellable, GError **error);

G_END_DECLS
