/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <gst/rawsensor/gstrawmeta.h>

#if __has_include("gstnaneyecsrc.h")
#include "gstnaneyecsrc.h"
#endif
#if __has_include("gstmira030src.h")
#include "gstmira030src.h"
#endif
#if __has_include("gstmira130src.h")
#include "gstmira130src.h"
#endif
#if __has_include("gstmira220src.h")
#include "gstmira220src.h"
#endif
#if __has_include("gstamsdeviceprovider.h")
#include "gstamsdeviceprovider.h"
#endif

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean ok = TRUE;

  gst_raw_meta_register ();
#if __has_include("gstnaneyecsrc.h")
  ok &= GST_ELEMENT_REGISTER (naneyecsrc, plugin);
#endif
#if __has_include("gstmira030src.h")
  ok &= GST_ELEMENT_REGISTER (mira030src, plugin);
#endif
#if __has_include("gstmira130src.h")
  ok &= GST_ELEMENT_REGISTER (mira130src, plugin);
#endif
#if __has_include("gstmira220src.h")
  ok &= GST_ELEMENT_REGISTER (mira220src, plugin);
#endif
#if __has_include("gstamsdeviceprovider.h")
  ok &= GST_DEVICE_PROVIDER_REGISTER (amsdeviceprovider, plugin);
#endif
  return ok;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, ams,
    "Sources for ams OSRAM image sensors", plugin_init, VERSION, GST_LICENSE,
    GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
