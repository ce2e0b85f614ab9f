/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "kernel-drivers.h"

#include <string.h>

/* At this address the kit's driver may have any sensor. */
static const GstAmsKernelDriver sensorless_drivers[] = {
  { GST_AMS_JETSON_KIT_DRIVER, .i2c_address = 0x31, .needs_upload = TRUE },
  { NULL },
};

static const GstAmsKernelDriver unknown_driver = { "" };

static const GstAmsKernelDriver *
find_driver (const GstAmsKernelDriver *driver, const gchar *name,
    guint i2c_address, gboolean has_register_controls)
{
  for (; driver && driver->name; driver++) {
    if (g_str_equal (driver->name, name) &&
        (!driver->i2c_address || driver->i2c_address == i2c_address) &&
        (!driver->has_register_controls || has_register_controls))
      return driver;
  }
  return NULL;
}

static void
parse_address (const gchar *text, GstAmsKernelSensor *sensor)
{
  g_auto (GStrv) parts = g_strsplit (text, "-", 2);
  guint64 bus, address;

  if (g_strv_length (parts) == 2 &&
      g_ascii_string_to_unsigned (parts[0], 10, 0, G_MAXINT, &bus, NULL) &&
      g_ascii_string_to_unsigned (parts[1], 16, 1, 0x7F, &address, NULL)) {
    sensor->i2c_bus = bus;
    sensor->i2c_address = address;
  }
}

GstAmsKernelSensor
gst_ams_kernel_sensor_identify (const gchar *entity,
    gboolean has_register_controls)
{
  GstAmsKernelSensor sensor = { .i2c_bus = -1 };
  g_auto (GStrv) words = g_strsplit (entity ? entity : "", " ", 2);
  const gchar *name = words[0] ? words[0] : "";

  if (words[0] && words[1])
    parse_address (words[1], &sensor);

  /* Rockchip puts the module's number and side in front. */
  if (strrchr (name, '_'))
    name = strrchr (name, '_') + 1;

  sensor.driver = find_driver (sensorless_drivers, name, sensor.i2c_address,
      has_register_controls);
  for (guint i = 0; !sensor.driver && gst_ams_descriptors[i]; i++) {
    sensor.driver = find_driver (gst_ams_descriptors[i]->kernel_drivers, name,
        sensor.i2c_address, has_register_controls);
    if (sensor.driver)
      sensor.descriptor = gst_ams_descriptors[i];
  }

  sensor.is_known = sensor.driver != NULL;
  if (!sensor.is_known)
    sensor.driver = &unknown_driver;
  return sensor;
}
