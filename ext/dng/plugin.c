/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstdngenc.h"

#include <gst/rawsensor/gstrawmeta.h>

static gboolean
plugin_init (GstPlugin *plugin)
{
  gst_raw_meta_register ();
  return GST_ELEMENT_REGISTER (dngenc, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, dng,
    "Writes raw sensor frames as Digital Negatives", plugin_init, VERSION,
    GST_LICENSE, GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
