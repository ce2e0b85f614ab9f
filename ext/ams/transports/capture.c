/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "capture.h"

GstBuffer *
gst_ams_acquire_mapped (GstBufferPool *pool, GstMapInfo *map)
{
  GstBuffer *buffer = NULL;

  if (gst_buffer_pool_acquire_buffer (pool, &buffer, NULL) != GST_FLOW_OK ||
      !gst_buffer_map (buffer, map, GST_MAP_WRITE))
    g_error ("Out of memory for a frame");
  return buffer;
}
