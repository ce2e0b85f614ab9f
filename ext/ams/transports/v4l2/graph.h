/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A media graph, as the kernel describes it. Reading one changes nothing. */

#pragma once

#include "transports/v4l2/subdev.h"

#include <linux/media.h>

G_BEGIN_DECLS

/* What a video node can deliver, from the least to the most useful. */
typedef enum {
  GST_AMS_MEDIA_NO_IMAGES, /* statistics or embedded data, or it is no node */
  GST_AMS_MEDIA_PROCESSED_IMAGES,
  GST_AMS_MEDIA_RAW_IMAGES,
} GstAmsMediaOutput;

typedef struct {
  guint32 id;
  guint32 type;
  gchar *name; /* valid UTF-8 */
  gchar *path; /* of its node, or NULL */
  dev_t device;
  GstAmsMediaOutput output;

  /* GstAmsV4l2Routing, or NULL if any sink pad may feed any source pad. */
  GArray *routing;
  gboolean routing_is_assumed; /* the kernel hides the table */
} GstAmsMediaEntity;

typedef struct {
  GstAmsV4l2Node *node;
  GArray *entities; /* GstAmsMediaEntity */
  GArray *links; /* struct media_link_desc; those of a pad enabled first */
} GstAmsMediaGraph;

/* The paths of all media nodes, in the order of their numbers. */
GSList *gst_ams_media_list_nodes (void);

GstAmsMediaGraph *gst_ams_media_graph_read (GstAmsHost *host, const gchar *path,
    GError **error);
GstAmsMediaGraph *gst_ams_media_graph_ref (GstAmsMediaGraph *graph);
void gst_ams_media_graph_unref (GstAmsMediaGraph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsMediaGraph, gst_ams_media_graph_unref)

/* Never NULL for an end of one of the graph's links. */
const GstAmsMediaEntity *gst_ams_media_graph_get_entity (
    const GstAmsMediaGraph *graph, guint32 id);

G_END_DECLS
