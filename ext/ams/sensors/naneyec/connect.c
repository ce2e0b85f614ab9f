/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses how to reach a NanEyeC. */

#include "config.h"

#include "connect/connection.h"
#include "serial-capture.h"
#include "emulated-capture.h"
#include "driver.h"
#include "connect/bridge.h"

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
  const GstAmsSpiWiring wiring = {
    .three_wire = gst_ams_settings_get_int (host->settings, "spi-wiring"),
    .read_on_falling_edge =
        gst_ams_settings_get_int (host->settings, "spi-read-edge")
  };
  const gchar *gpio =
      gst_ams_settings_get_string (host->settings, "power-gpio");
  GstAmsLine *power = NULL;
  GstAmsSerial *serial;

  if (!(connection->sensor = gst_ams_naneyec_new (host, NULL, error)) ||
      !(serial = gst_ams_spidev_open (path, &wiring, error)))
    return FALSE;
  if (gpio)
    power = gst_ams_gpio_open (gpio, error);
  connection->capture =
      gst_ams_naneyec_capture_new (connection->sensor, serial, power);
  return !gpio || power;
}

gboolean
gst_ams_connect_naneyec (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDevice *device, GError **error)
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
      return gst_ams_connect_naneyec_bridge (connection, host, device, error);
  }
}
