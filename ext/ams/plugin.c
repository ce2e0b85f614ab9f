/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <gst/rawsensor/gstrawmeta.h>

#include "connect/descriptor.h"
#include "gstamsdeviceprovider.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean ok = TRUE;

  gst_raw_meta_register ();
  for (guint i = 0; gst_ams_descriptors[i]; i++) {
    const GstAmsDescriptor *sensor = gst_ams_descriptors[i];
    g_autofree gchar *name = g_strconcat (sensor->name, "src", NULL);

    gst_ams_element_debug_category (sensor->name);
    ok &= gst_element_register (plugin, name, GST_RANK_NONE,
        sensor->get_element_type ());
  }
  ok &= GST_DEVICE_PROVIDER_REGISTER (amsdeviceprovider, plugin);
  return ok;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, ams,
    "Sources for ams OSRAM image sensors", plugin_init, VERSION, GST_LICENSE,
    GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
