/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One file of mcapmux: turns cameras into topics, and frames into messages. */

#pragma once

#include "container/writer.h"
#include "gstmcapmuxpad.h"

G_BEGIN_DECLS

typedef struct {
  McapWriter *writer; /* also gives the file's preamble and end */

  /*< private >*/
  GstElement *element;
  GHashTable *topics;
  guint image_schema;
  guint info_schema;
  gboolean has_origin;
  guint64 origin_ns; /* the Unix time of running time 0 */
} GstMcapRecorder;

/* `element` logs and posts for it, and must outlive it. */
GstMcapRecorder *gst_mcap_recorder_new (GstElement *element,
    gboolean with_index);
void gst_mcap_recorder_free (GstMcapRecorder *self);

/* Gives the pad its channels, or posts an error. */
gboolean gst_mcap_recorder_add_camera (GstMcapRecorder *self,
    GstMcapMuxPad *pad);

/* Returns the chunk that holds the mapped frame and its metas. */
GstBuffer *gst_mcap_recorder_write_frame (GstMcapRecorder *self,
    GstMcapMuxPad *pad, GstBuffer *buffer, const GstMapInfo *map,
    McapCompression compression, GError **error);

G_END_DECLS
