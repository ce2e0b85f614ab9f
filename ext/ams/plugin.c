/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <gst/rawsensor/gstrawmeta.h>

#include "sensors/naneyec/gstnaneyecsrc.h"
#include "sensors/mira030/gstmira030src.h"
#include "sensors/mira130/gstmira130src.h"
#include "sensors/mira220/gstmira220src.h"
#include "gstamsdeviceprovider.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean ok = TRUE;

  gst_raw_meta_register ();
  ok &= GST_ELEMENT_REGISTER (naneyecsrc, plugin);
  ok &= GST_ELEMENT_REGISTER (mira030src, plugin);
  ok &= GST_ELEMENT_REGISTER (mira130src, plugin);
  ok &= GST_ELEMENT_REGISTER (mira220src, plugin);
  ok &= GST_DEVICE_PROVIDER_REGISTER (amsdeviceprovider, plugin);
  return ok;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, ams,
    "Sources for ams OSRAM image sensors", plugin_init, VERSION, GST_LICENSE,
    GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
