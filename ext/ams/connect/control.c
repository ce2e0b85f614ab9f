/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "control.h"

#include "driver/passive.h"
#include "transports/i2c-dev.h"

void
gst_ams_list_i2c_addresses (GstAmsHost *host, const GstAmsDescriptor *mira,
    guint first, guint addresses[GST_AMS_MAX_I2C_ADDRESSES])
{
  guint named = gst_ams_settings_get_int (host->settings, &setting_i2c_address);

  if (named || first)
    *addresses++ = named ? named : first;
  for (const guint *own = mira->i2c_addresses; !named && *own; own++) {
    if (*own != first)
      *addresses++ = *own;
  }
  *addresses = 0;
}

GstAmsBus *
gst_ams_open_i2c (GstAmsHost *host, const GstAmsDescriptor *mira,
    const GstAmsKernelSensor *kernel, gboolean *owned, GError **error)
{
  const gchar *path =
      gst_ams_settings_get_string (host->settings, &setting_i2c_device);
  g_autofree gchar *kernel_path = kernel && kernel->i2c_bus >= 0
      ? g_strdup_printf ("/dev/i2c-%d", kernel->i2c_bus)
      : NULL;
  guint addresses[GST_AMS_MAX_I2C_ADDRESSES];

  if (!path)
    path = kernel_path;
  if (!path) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "control=i2c needs the sensor's bus. Set i2c-device, such as "
        "i2c-device=/dev/i2c-1.");
    return NULL;
  }
  gst_ams_list_i2c_addresses (host, mira,
      kernel_path && g_str_equal (path, kernel_path) ? kernel->i2c_address : 0,
      addresses);
  return gst_ams_i2c_dev_open (host, path, addresses,
      gst_ams_settings_get_int (host->settings, &setting_i2c_force), owned,
      error);
}

void
gst_ams_connect_no_control (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, GstRawMosaic mosaic)
{
  connection->sensor = gst_ams_passive_sensor_new (host, mira->array, mosaic);
  connection->limitation =
      "nothing controls the sensor; i2c-device names the bus that does";
}

gboolean
gst_ams_connect_control (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, GError **error)
{
  GstAmsSettings *settings = host->settings;
  GstAmsControl control = gst_ams_settings_get_int (settings, &setting_control);
  gboolean owned;

  if (control == GST_AMS_CONTROL_NONE ||
      (control == GST_AMS_CONTROL_AUTO &&
          !gst_ams_settings_get_string (settings, &setting_i2c_device))) {
    GST_AMS_INFO (host, "only listening to the sensor, as %s",
        control == GST_AMS_CONTROL_NONE ? "control=none"
                                        : "i2c-device is unset");
    gst_ams_connect_no_control (connection, host, mira, GST_RAW_MOSAIC_MONO);
    return TRUE;
  }
  if (control != GST_AMS_CONTROL_AUTO && control != GST_AMS_CONTROL_I2C) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "control=%s needs a video node. With this device, use control=i2c or "
        "control=none.",
        gst_ams_settings_get_nick (settings, &setting_control));
    return FALSE;
  }

  connection->bus = gst_ams_open_i2c (host, mira, NULL, &owned, error);
  if (connection->bus)
    connection->sensor = mira->open_driver (host, connection->bus, error);
  return connection->sensor != NULL;
}
