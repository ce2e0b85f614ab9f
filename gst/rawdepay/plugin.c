/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <gst/rawsensor/gstrawmeta.h>

#if __has_include("gstrawtypefind.h")
#include "gstrawtypefind.h"
#endif
#if __has_include("gstrawsensorparse.h")
#include "gstrawsensorparse.h"
#endif
#if __has_include("gstseimdepay.h")
#include "gstseimdepay.h"
#endif
#if __has_include("gstnaneyelvdsdepay.h")
#include "gstnaneyelvdsdepay.h"
#endif
#if __has_include("gstmiralvdsdepay.h")
#include "gstmiralvdsdepay.h"
#endif
#if __has_include("gstcsi2depay.h")
#include "gstcsi2depay.h"
#endif

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean ok = TRUE;

  gst_raw_meta_register ();
#if __has_include("gstrawsensorparse.h")
  ok &= GST_ELEMENT_REGISTER (rawsensorparse, plugin);
#endif
#if __has_include("gstseimdepay.h")
  ok &= GST_ELEMENT_REGISTER (seimdepay, plugin);
#endif
#if __has_include("gstnaneyelvdsdepay.h")
  ok &= GST_ELEMENT_REGISTER (naneyelvdsdepay, plugin);
#endif
#if __has_include("gstmiralvdsdepay.h")
  ok &= GST_ELEMENT_REGISTER (miralvdsdepay, plugin);
#endif
#if __has_include("gstcsi2depay.h")
  ok &= GST_ELEMENT_REGISTER (csi2depay, plugin);
#endif
#if __has_include("gstrawtypefind.h")
  ok &= gst_raw_type_find_register (plugin);
#endif
  return ok;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, rawdepay,
    "Turns sensor wire bytes and raw files into frames", plugin_init, VERSION,
    GST_LICENSE, GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
