/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "bridge.h"

#include "control.h"
#include "sensors/naneyec/driver.h"
#include "driver/passive.h"
#include "sensors/naneyec/teensy-capture.h"
#include "transports/usb/stream.h"
#include "wire-capture.h"

static void
set_absent_error (const GstAmsDevice *device, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
      "The device '%s' is not plugged in. Check its cable, and its numbers "
      "with 'lsusb -v'; device=emulator needs no sensor.",
      device->text);
}

/* Takes the first of several like devices that is free. */
static GstAmsByteStream *
open_usb (const GstAmsDevice *device, GError **error)
{
  g_autoptr (GPtrArray) found = NULL;
  GstAmsByteStream *stream = NULL;

  if (!gst_ams_usb_check_support (error))
    return NULL;
  found = gst_ams_usb_list_devices (device->vendor_id, device->product_id,
      device->serial);
  if (found->len == 0)
    set_absent_error (device, error);
  for (guint i = 0; i < found->len && !stream; i++)
    stream = gst_ams_usb_stream_open (found->pdata[i],
        i + 1 == found->len ? error : NULL);
  return stream;
}

static GstAmsByteStream *
open_stream (const GstAmsDevice *device, GError **error)
{
  if (device->kind == GST_AMS_DEVICE_USB)
    return open_usb (device, error);
  if (device->kind == GST_AMS_DEVICE_TTY)
    return gst_ams_tty_stream_open (device->text, error);
  return gst_ams_file_stream_open (device->text, error);
}

gboolean
gst_ams_connect_mira_bridge (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsMira *mira, const GstAmsDevice *device, GError **error)
{
  /* A sensor that another source streams from must not be reset. */
  GstAmsByteStream *stream = open_stream (device, error);

  if (!stream)
    return FALSE;
  if (!gst_ams_connect_control (connection, host, mira, error)) {
    stream->ops->free (stream);
    return FALSE;
  }
  connection->capture =
      gst_ams_wire_capture_new (host, stream, GST_AMS_WIRE_CSI2,
          gst_ams_settings_has (host->settings, "interface")
              ? GST_AMS_WIRE_MIRA_LVDS
              : GST_AMS_WIRE_NONE,
          connection->bus != NULL);
  return TRUE;
}

/* Takes the first free bridge. A Teensy that could not be asked explains a
 * failure better than one that runs another sketch. */
static GstAmsTeensyLink *
find_teensy (GstAmsHost *host, const GstAmsDevice *device, GError **error)
{
  g_autoptr (GPtrArray) found = gst_ams_teensy_list (device->serial);
  g_autoptr (GError) reason = NULL;

  for (guint i = 0; i < found->len; i++) {
    g_autoptr (GError) failure = NULL;
    GstAmsTeensyLink *link = gst_ams_teensy_link_open (found->pdata[i], TRUE,
        host->cancellable, GST_AMS_TEENSY_PATIENCE_US, &failure);

    if (link)
      return link;
    if (g_cancellable_set_error_if_cancelled (host->cancellable, error))
      return NULL;
    if (!reason || gst_ams_teensy_is_another_sketch (reason)) {
      g_clear_error (&reason);
      reason = g_steal_pointer (&failure);
    }
  }

  if (device->kind == GST_AMS_DEVICE_UNSET &&
      (!reason || gst_ams_teensy_is_another_sketch (reason)))
    gst_ams_set_no_sensor_error (error, "NanEyeC", "/dev/spidev0.0");
  else if (reason)
    g_propagate_error (error, g_steal_pointer (&reason));
  else
    set_absent_error (device, error);
  return NULL;
}

static gboolean
connect_teensy (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDevice *device, GError **error)
{
  GstAmsTeensyLink *link;

  connection->sensor =
      gst_ams_naneyec_new (host, gst_ams_teensy_clocks_hz, error);
  if (!connection->sensor)
    return FALSE;
  link = device->kind == GST_AMS_DEVICE_TTY
      ? gst_ams_teensy_link_new (open_stream (device, error), host->cancellable,
            GST_AMS_TEENSY_PATIENCE_US, error)
      : find_teensy (host, device, error);
  if (!link)
    return FALSE;
  connection->capture = gst_ams_teensy_capture_new (connection->sensor, link);
  connection->name =
      g_strdup_printf ("the Teensy bridge on %s", link->stream->name);
  return TRUE;
}

gboolean
gst_ams_connect_naneyec_bridge (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDevice *device, GError **error)
{
  const GstAmsSize array = { GST_AMS_NANEYEC_SIZE, GST_AMS_NANEYEC_SIZE };
  GstAmsByteStream *stream;

  if (device->kind != GST_AMS_DEVICE_USB &&
      device->kind != GST_AMS_DEVICE_STREAM)
    return connect_teensy (connection, host, device, error);
  if (!(stream = open_stream (device, error)))
    return FALSE;
  connection->sensor =
      gst_ams_passive_sensor_new (host, array, GST_RAW_MOSAIC_MONO);
  connection->capture = gst_ams_wire_capture_new (host, stream,
      GST_AMS_WIRE_SEIM, GST_AMS_WIRE_NANEYE_LVDS, FALSE);
  connection->limitation =
      "a bridge of plain wire bytes sets the sensor up by itself";
  return TRUE;
}
