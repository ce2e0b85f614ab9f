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

/* Vendors and forks add to a name, as in "m00_b_sc132gs" and "mira220-sync". A
 * further digit would make it another chip's. */
static gboolean
contains_name (const gchar *entity, const gchar *name)
{
  const gchar *found = strcasestr (entity, name);

  return found && !g_ascii_isdigit (found[strlen (name)]);
}

static const GstAmsKernelDriver *
find_driver (const GstAmsKernelDriver *driver, const gchar *name,
    guint i2c_address, gboolean has_register_controls)
{
  for (; driver && driver->name; driver++) {
    if (contains_name (name, driver->name) &&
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
  const gchar *name = entity ? entity : "";

  if (strrchr (name, ' '))
    parse_address (strrchr (name, ' ') + 1, &sensor);

  sensor.driver = find_driver (sensorless_drivers, name, sensor.i2c_address,
      has_register_controls);
  for (guint i = 0; !sensor.driver && gst_ams_descriptors[i]; i++) {
    const GstAmsKernelChip *chip = gst_ams_descriptors[i]->kernel_chip;

    sensor.driver = find_driver (chip ? chip->drivers : NULL, name,
        sensor.i2c_address, has_register_controls);
    if (sensor.driver)
      sensor.descriptor = gst_ams_descriptors[i];
  }

  sensor.is_known = sensor.driver != NULL;
  if (!sensor.is_known)
    sensor.driver = &unknown_driver;
  return sensor;
}

const GstAmsKernelTable *
gst_ams_kernel_driver_find_table (const GstAmsKernelDriver *driver, guint depth)
{
  for (const GstAmsKernelTable *table = driver->tables; table->depth; table++) {
    if (table->depth == depth)
      return table;
  }
  return NULL;
}
