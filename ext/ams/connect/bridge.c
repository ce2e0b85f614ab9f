/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "bridge.h"

#include "control.h"
#include "transports/usb/stream.h"
#include "wire-capture.h"

void
gst_ams_bridge_set_absent_error (const GstAmsDevice *device, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
      "The device '%s' is not plugged in. Check its cable, and its numbers "
      "with 'lsusb -v'; device=emulator needs no sensor.",
      device->text);
}

/* Takes the first of several like devices that is free. */
static GstAmsByteStream *
open_usb (GstAmsHost *host, const GstAmsDevice *device, GError **error)
{
  g_autoptr (GPtrArray) found = NULL;
  GstAmsByteStream *stream = NULL;

  if (!gst_ams_usb_check_support (error))
    return NULL;
  found = gst_ams_usb_list_devices (device->vendor_id, device->product_id,
      device->serial);
  GST_AMS_INFO (host, "%u USB devices match %s", found->len, device->text);
  if (found->len == 0)
    gst_ams_bridge_set_absent_error (device, error);
  for (guint i = 0; i < found->len && !stream; i++) {
    g_autoptr (GError) failure = NULL;

    stream = gst_ams_usb_stream_open (found->pdata[i], &failure);
    if (!stream)
      GST_AMS_INFO (host, "passing one over: %s", failure->message);
    if (!stream && i + 1 == found->len)
      g_propagate_error (error, g_steal_pointer (&failure));
  }
  return stream;
}

GstAmsByteStream *
gst_ams_bridge_open (GstAmsHost *host, const GstAmsDevice *device,
    GError **error)
{
  if (device->kind == GST_AMS_DEVICE_USB)
    return open_usb (host, device, error);
  if (device->kind == GST_AMS_DEVICE_TTY)
    return gst_ams_tty_stream_open (device->text, error);
  return gst_ams_file_stream_open (device->text, error);
}

gboolean
gst_ams_connect_mira_bridge (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, const GstAmsDevice *device, GError **error)
{
  /* A sensor that another source streams from must not be reset. */
  GstAmsByteStream *stream = gst_ams_bridge_open (host, device, error);

  if (!stream)
    return FALSE;
  GST_AMS_INFO (host, "reading wire bytes from %s", stream->name);
  if (!gst_ams_connect_control (connection, host, mira, error)) {
    stream->ops->free (stream);
    return FALSE;
  }
  connection->capture =
      gst_ams_wire_capture_new (host, stream, GST_AMS_WIRE_CSI2,
          gst_ams_settings_has (host->settings, &setting_interface)
              ? GST_AMS_WIRE_MIRA_LVDS
              : GST_AMS_WIRE_NONE,
          connection->bus != NULL);
  return TRUE;
}
