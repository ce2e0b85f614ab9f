/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses how to reach a Mira. */

#include "config.h"

#include "descriptor.h"
#include "emulator/mira-link.h"
#include "v4l2.h"
#include "bridge.h"

static gboolean
connect_emulator (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, const gchar *option_text, GError **error)
{
  g_autoptr (GstAmsOptions) options = gst_ams_options_new (option_text);
  GstAmsMiraEmulator *emulator =
      gst_ams_mira_emulator_new (mira->new_model, options, error);

  if (!emulator)
    return FALSE;
  connection->capture =
      gst_ams_emulated_capture_new (host, emulator, options, error);
  if (!connection->capture || !gst_ams_options_finish (options, error))
    return FALSE;
  GST_AMS_INFO (host, "emulating a %s", mira->title);
  connection->name = g_strdup ("the emulator");
  connection->bus = gst_ams_emulated_bus_new (host, emulator);
  connection->trigger = gst_ams_emulated_trigger_new (emulator);
  connection->sensor = mira->open_driver (host, connection->bus, error);
  return connection->sensor != NULL;
}

static gboolean
connect_hardware (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, const GstAmsDevice *device, GError **error)
{
  switch (device->kind) {
    case GST_AMS_DEVICE_UNSET:
    case GST_AMS_DEVICE_V4L2:
      return gst_ams_connect_v4l2 (connection, host, mira, device, error);
    case GST_AMS_DEVICE_USB:
    case GST_AMS_DEVICE_TTY:
    case GST_AMS_DEVICE_STREAM:
      return gst_ams_connect_mira_bridge (connection, host, mira, device,
          error);
    default:
      g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
          "A %s cannot be on %s, which is for a NanEyeC. Give a video node, "
          "usb:VID:PID or a FIFO, or use naneyecsrc.",
          mira->title, device->text);
      return FALSE;
  }
}

gboolean
gst_ams_connect_mira (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, const GstAmsDevice *device, GError **error)
{
  const gchar *gpio;

  if (device->kind == GST_AMS_DEVICE_EMULATOR)
    return connect_emulator (connection, host, mira, device->options, error);
  if (!connect_hardware (connection, host, mira, device, error))
    return FALSE;
  gpio = gst_ams_settings_get_string (host->settings, &setting_trigger_gpio);
  if (gpio)
    connection->trigger = gst_ams_gpio_open (host, gpio, error);
  return !gpio || connection->trigger;
}
