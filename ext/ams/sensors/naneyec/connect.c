/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses how to reach a NanEyeC. */

#include "config.h"

#include "descriptor.h"

#include "connect/wire-capture.h"
#include "driver/passive.h"
#include "teensy-capture.h"
#include "serial-capture.h"
#include "emulated-capture.h"
#include "driver.h"
#include "connect/bridge.h"
#include "setting-keys.h"

static gboolean
connect_emulator (GstAmsConnection *connection, GstAmsHost *host,
    const gchar *option_text, GError **error)
{
  g_autoptr (GstAmsOptions) options = gst_ams_options_new (option_text);

  connection->name = g_strdup ("the emulator");
  if (!(connection->sensor = gst_ams_naneyec_new (host, NULL, error)))
    return FALSE;
  connection->capture =
      gst_ams_naneyec_emulated_capture_new (connection->sensor, options, error);
  return connection->capture && gst_ams_options_finish (options, error);
}

static gboolean
connect_spidev (GstAmsConnection *connection, GstAmsHost *host,
    const gchar *path, GError **error)
{
  gboolean three_wire =
      gst_ams_settings_get_int (host->settings, &setting_spi_wiring);
  GstAmsSeimEdge edge =
      gst_ams_settings_get_int (host->settings, &setting_spi_read_edge);
  const gchar *gpio =
      gst_ams_settings_get_string (host->settings, &setting_power_gpio);
  GstAmsLine *power = NULL;
  GstAmsSerial *serial;

  if (!(connection->sensor = gst_ams_naneyec_new (host, NULL, error)) ||
      !(serial = gst_ams_spidev_open (host, path, three_wire, error)))
    return FALSE;
  if (gpio)
    power = gst_ams_gpio_open (host, gpio, error);
  connection->capture =
      gst_ams_naneyec_capture_new (connection->sensor, serial, power, edge);
  return !gpio || power;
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
    GST_AMS_INFO (host, "passing over a Teensy: %s", failure->message);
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
    gst_ams_bridge_set_absent_error (device, error);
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
      ? gst_ams_teensy_link_new (gst_ams_bridge_open (host, device, error),
            host->cancellable, GST_AMS_TEENSY_PATIENCE_US, error)
      : find_teensy (host, device, error);
  if (!link)
    return FALSE;
  connection->capture = gst_ams_teensy_capture_new (connection->sensor, link);
  connection->name =
      g_strdup_printf ("the Teensy bridge on %s", link->stream->name);
  return TRUE;
}

/* A tty is taken for a Teensy, and with the device unset it looks for one. */
static gboolean
connect_bridge (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDevice *device, GError **error)
{
  const GstAmsSize array = { GST_AMS_NANEYEC_SIZE, GST_AMS_NANEYEC_SIZE };
  GstAmsByteStream *stream;

  if (device->kind != GST_AMS_DEVICE_USB &&
      device->kind != GST_AMS_DEVICE_STREAM)
    return connect_teensy (connection, host, device, error);
  if (!(stream = gst_ams_bridge_open (host, device, error)))
    return FALSE;
  connection->sensor =
      gst_ams_passive_sensor_new (host, array, GST_RAW_MOSAIC_MONO);
  connection->capture = gst_ams_wire_capture_new (host, stream,
      GST_AMS_WIRE_SEIM, GST_AMS_WIRE_NANEYE_LVDS, FALSE);
  connection->limitation =
      "a bridge of plain wire bytes sets the sensor up by itself";
  return TRUE;
}

gboolean
gst_ams_connect_naneyec (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *naneyec, const GstAmsDevice *device, GError **error)
{
  switch (device->kind) {
    case GST_AMS_DEVICE_EMULATOR:
      return connect_emulator (connection, host, device->options, error);
    case GST_AMS_DEVICE_SPIDEV:
      return connect_spidev (connection, host, device->text, error);
    case GST_AMS_DEVICE_V4L2:
      g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
          "A NanEyeC cannot be on %s: it has no V4L2 driver. Give "
          "/dev/spidevB.C, usb:teensy, or a bridge's usb:VID:PID or FIFO.",
          device->text);
      return FALSE;
    default:
      return connect_bridge (connection, host, device, error);
  }
}
