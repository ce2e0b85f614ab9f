/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The media graphs: which sensor feeds which video node, and by what links. */

#pragma once

#include "transports/v4l2/node.h"

#include <linux/media.h>

G_BEGIN_DECLS

typedef struct {
  GstAmsV4l2Node *node;
  GArray *entities; /* struct media_entity_desc */
  GArray *links; /* struct media_link_desc */
} GstAmsMediaGraph;

typedef struct {
  GstAmsMediaGraph *graph;
  GPtrArray *links; /* into the graph's, from the sensor to the video node */
  gchar *sensor_name; /* the entity's, such as "mira220 10-0054" */
  guint sensor_pad;
  gchar *sensor_path; /* NULL without a subdevice node */
  gchar *video_path;

  /* The node that has the sensor's data unprocessed, if that is another. */
  gchar *nearer_path;
} GstAmsMediaRoute;

/* A route for each sensor of any kind: to the node `video` for those that reach
 * it, or with NULL to the nearest. It only reads. `problem` gets the error of
 * the first graph that could not be read, whatever else was found. */
GPtrArray *gst_ams_media_find_routes (const gchar *video, GError **problem);

void gst_ams_media_route_free (GstAmsMediaRoute *route);

/* The path of an entity's node, or NULL if it has none. */
gchar *gst_ams_media_graph_get_path (const GstAmsMediaGraph *graph, guint32 id);

G_END_DECLS
