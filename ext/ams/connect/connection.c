/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "connection.h"

void
gst_ams_connection_clear (GstAmsConnection *connection)
{
  if (connection->sensor)
    connection->sensor->ops->free (connection->sensor);
  if (connection->trigger)
    connection->trigger->free (connection->trigger);
  if (connection->bus)
    gst_ams_bus_free (connection->bus);
  if (connection->capture)
    connection->capture->ops->free (connection->capture);
  g_free (connection->name);
  *connection = (GstAmsConnection){ 0 };
}

gboolean
gst_ams_set_no_sensor_error (GError **error, const gchar *title,
    const gchar *example)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
      "No %s was found. Name its device, such as device=%s, or try "
      "device=emulator, which needs no sensor.",
      title, example);
  return FALSE;
}
