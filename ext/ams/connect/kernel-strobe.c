/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "kernel-strobe.h"

#include "transports/v4l2/pi-bus.h"

static guint8
get_register_value (const GstAmsKernelStrobe *strobe)
{
  return strobe->is_on ? strobe->chip->strobe_on : strobe->chip->strobe_off;
}

static void
accept_table (GstAmsKernelStrobe *strobe)
{
  GstAmsSettings *settings = strobe->host->settings;

  strobe->is_known = strobe->is_on = TRUE;
  if (gst_ams_settings_get_int (settings, &setting_strobe) ||
      !gst_ams_settings_is_set (settings, &setting_strobe) ||
      strobe->has_warned)
    return;
  strobe->has_warned = TRUE;
  gst_ams_host_warn (strobe->host,
      "strobe=false has no effect: the kernel driver switches the strobe on, "
      "and has no control for it. Set i2c-force=true to switch it off.");
}

gboolean
gst_ams_kernel_strobe_update (GstAmsKernelStrobe *strobe, GError **error)
{
  guint16 address = strobe->chip->strobe_address;

  if (!strobe->bus) {
    if (strobe->driver->fires_strobe)
      accept_table (strobe);
    return TRUE;
  }
  strobe->is_known = TRUE;
  strobe->is_on =
      gst_ams_settings_get_int (strobe->host->settings, &setting_strobe);
  if (!strobe->is_started)
    return gst_ams_pi_bus_write_at_start (strobe->bus, address,
        get_register_value (strobe), error);
  gst_ams_bus_write (strobe->bus, address, get_register_value (strobe));
  return gst_ams_bus_finish (strobe->bus, error);
}

/* The driver should have made our write. If not, some first frames are not as
 * asked, and nothing tells how many. */
gboolean
gst_ams_kernel_strobe_start (GstAmsKernelStrobe *strobe, GError **error)
{
  guint16 address = strobe->chip->strobe_address;

  strobe->is_started = TRUE;
  if (!strobe->bus)
    return TRUE;
  if (gst_ams_bus_read (strobe->bus, address) != get_register_value (strobe)) {
    GST_AMS_INFO (strobe->host,
        "the driver has overruled `strobe`; setting it again");
    strobe->is_known = FALSE;
    gst_ams_bus_write (strobe->bus, address, get_register_value (strobe));
  }
  return gst_ams_bus_finish (strobe->bus, error);
}

/* ams's Mira130 driver does not stop its sensor, but leaves that to the power.
 */
void
gst_ams_kernel_strobe_stop (GstAmsKernelStrobe *strobe)
{
  if (strobe->bus && strobe->is_started) {
    gst_ams_bus_write (strobe->bus, strobe->chip->strobe_address,
        strobe->chip->strobe_off);
    gst_ams_bus_finish (strobe->bus, NULL);
  }
  strobe->is_started = FALSE;
}
