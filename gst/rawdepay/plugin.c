/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <gst/rawsensor/gstrawmeta.h>

#include "gstrawtypefind.h"
#include "gstrawlogicparse.h"
#include "gstrawsensorparse.h"
#include "gstseimdepay.h"
#include "gstnaneyelvdsdepay.h"
#include "gstmiralvdsdepay.h"
#include "gstcsi2depay.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean ok = TRUE;

  gst_raw_meta_register ();
  ok &= GST_ELEMENT_REGISTER (rawsensorparse, plugin);
  ok &= GST_ELEMENT_REGISTER (rawlogicparse, plugin);
  ok &= GST_ELEMENT_REGISTER (seimdepay, plugin);
  ok &= GST_ELEMENT_REGISTER (naneyelvdsdepay, plugin);
  ok &= GST_ELEMENT_REGISTER (miralvdsdepay, plugin);
  ok &= GST_ELEMENT_REGISTER (csi2depay, plugin);
  ok &= gst_raw_type_find_register (plugin);
  return ok;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, rawdepay,
    "Turns sensor wire bytes and raw files into frames", plugin_init, VERSION,
    GST_LICENSE, GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
