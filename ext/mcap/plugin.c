/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "container/records.h"
#include "gstmcapdemux.h"
#include "gstmcapmux.h"

#include <gst/rawsensor/gstrawmeta.h>
#include <gst/video/video.h>

static void
find_type (GstTypeFind *find, gpointer data)
{
  const guint8 *start = gst_type_find_peek (find, 0, MCAP_MAGIC_SIZE);

  if (start && memcmp (start, MCAP_MAGIC, MCAP_MAGIC_SIZE) == 0)
    gst_type_find_suggest_empty_simple (find, GST_TYPE_FIND_MAXIMUM, MCAP_CAPS);
}

static gboolean
plugin_init (GstPlugin *plugin)
{
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple (MCAP_CAPS);

  GST_DEBUG_CATEGORY_INIT (mcap_debug, "mcap", 0, "MCAP records and topics");
  gst_raw_meta_register ();
  /* Recorded caps may name it. */
  g_type_ensure (GST_TYPE_VIDEO_MULTIVIEW_FLAGSET);
  return gst_type_find_register (plugin, MCAP_CAPS, GST_RANK_PRIMARY, find_type,
             "mcap", caps, NULL, NULL) &&
      GST_ELEMENT_REGISTER (mcapmux, plugin) &&
      GST_ELEMENT_REGISTER (mcapdemux, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, mcap,
    "Records and plays raw frames with their metas as ROS 2 bags", plugin_init,
    VERSION, GST_LICENSE, GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
