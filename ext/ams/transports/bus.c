/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "bus.h"

guint8
gst_ams_bus_read (GstAmsBus *bus, guint16 address)
{
  guint8 value = 0;

  if (bus->error || !bus->ops->read (bus, address, &value, &bus->error))
    return 0;
  GST_AMS_DEBUG (bus->host, "read 0x%02X from 0x%04X", value, address);
  return value;
}

void
gst_ams_bus_write (GstAmsBus *bus, guint16 address, guint8 value)
{
  if (!bus->error && bus->ops->write (bus, address, value, &bus->error))
    gst_ams_host_log_write (bus->host, address, value);
}

void
gst_ams_bus_modify (GstAmsBus *bus, guint16 address, guint8 mask, guint8 value)
{
  guint8 old = gst_ams_bus_read (bus, address);

  gst_ams_bus_write (bus, address, (old & ~mask) | (value & mask));
}

void
gst_ams_bus_delay (GstAmsBus *bus, guint delay_us)
{
  if (bus->error)
    return;
  if (bus->ops->delay)
    bus->ops->delay (bus, delay_us);
  else
    g_usleep (delay_us);
}

gboolean
gst_ams_bus_finish (GstAmsBus *bus, GError **error)
{
  if (!bus->error)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&bus->error));
  return FALSE;
}

void
gst_ams_bus_free (GstAmsBus *bus)
{
  g_clear_error (&bus->error);
  g_clear_pointer (&bus->name, g_free);
  bus->ops->free (bus);
}
