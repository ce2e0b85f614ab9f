/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <gst/rawsensor/gstrawmeta.h>

#include "gstrawisp.h"
#include "gstrawunpack.h"
#include "gstrawblc.h"
#include "gstrawdpc.h"
#include "gstrawhistogram.h"
#include "gstrawflatfield.h"
#include "gstrawcalibrate.h"
#include "gstrawcombine.h"
#include "gstrawdevelop.h"
#include "gstrawhistogramoverlay.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean ok = TRUE;

  gst_raw_meta_register ();
  ok &= GST_ELEMENT_REGISTER (rawisp, plugin);
  ok &= GST_ELEMENT_REGISTER (rawunpack, plugin);
  ok &= GST_ELEMENT_REGISTER (rawautounpack, plugin);
  ok &= GST_ELEMENT_REGISTER (rawblc, plugin);
  ok &= GST_ELEMENT_REGISTER (rawdpc, plugin);
  ok &= GST_ELEMENT_REGISTER (rawhistogram, plugin);
  ok &= GST_ELEMENT_REGISTER (rawflatfield, plugin);
  ok &= GST_ELEMENT_REGISTER (rawcalibrate, plugin);
  ok &= GST_ELEMENT_REGISTER (rawcombine, plugin);
  ok &= GST_ELEMENT_REGISTER (rawdevelop, plugin);
  ok &= GST_ELEMENT_REGISTER (rawhistogramoverlay, plugin);
  return ok;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, rawisp,
    "Corrects, measures and develops raw sensor frames", plugin_init, VERSION,
    GST_LICENSE, GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
