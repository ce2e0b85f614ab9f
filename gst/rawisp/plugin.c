/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <gst/rawsensor/gstrawmeta.h>

#if __has_include("gstrawunpack.h")
#include "gstrawunpack.h"
#endif
#if __has_include("gstrawblc.h")
#include "gstrawblc.h"
#endif
#if __has_include("gstrawdpc.h")
#include "gstrawdpc.h"
#endif
#if __has_include("gstrawhistogram.h")
#include "gstrawhistogram.h"
#endif
#if __has_include("gstrawflatfield.h")
#include "gstrawflatfield.h"
#endif
#if __has_include("gstrawcalibrate.h")
#include "gstrawcalibrate.h"
#endif
#if __has_include("gstrawdevelop.h")
#include "gstrawdevelop.h"
#endif
#if __has_include("gstrawhistogramoverlay.h")
#include "gstrawhistogramoverlay.h"
#endif

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean ok = TRUE;

  gst_raw_meta_register ();
#if __has_include("gstrawunpack.h")
  ok &= GST_ELEMENT_REGISTER (rawunpack, plugin);
#endif
#if __has_include("gstrawblc.h")
  ok &= GST_ELEMENT_REGISTER (rawblc, plugin);
#endif
#if __has_include("gstrawdpc.h")
  ok &= GST_ELEMENT_REGISTER (rawdpc, plugin);
#endif
#if __has_include("gstrawhistogram.h")
  ok &= GST_ELEMENT_REGISTER (rawhistogram, plugin);
#endif
#if __has_include("gstrawflatfield.h")
  ok &= GST_ELEMENT_REGISTER (rawflatfield, plugin);
#endif
#if __has_include("gstrawcalibrate.h")
  ok &= GST_ELEMENT_REGISTER (rawcalibrate, plugin);
#endif
#if __has_include("gstrawdevelop.h")
  ok &= GST_ELEMENT_REGISTER (rawdevelop, plugin);
#endif
#if __has_include("gstrawhistogramoverlay.h")
  ok &= GST_ELEMENT_REGISTER (rawhistogramoverlay, plugin);
#endif
  return ok;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, rawisp,
    "Corrects, measures and develops raw sensor frames", plugin_init, VERSION,
    GST_LICENSE, GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
