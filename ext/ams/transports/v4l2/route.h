/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The way from a sensor to a video node. route-search.c finds it, and route.c
 * sets it up as media-ctl would. */

#pragma once

#include "transports/v4l2/graph.h"

G_BEGIN_DECLS

#define GST_AMS_MEDIA_MAX_HOPS 8

typedef struct {
  struct media_link_desc *link; /* the graph's */
  guint32 stream;

  /* The routing table of the link's source does not yet lead to it. */
  gboolean needs_routing;
} GstAmsMediaHop;

typedef struct {
  GstAmsMediaGraph *graph;
  GstAmsMediaHop hops[GST_AMS_MEDIA_MAX_HOPS];
  guint n_hops;

  /* The strings are the graph's. */
  const gchar *sensor_name; /* the entity's, such as "mira220 10-0054" */
  guint sensor_pad;
  const gchar *sensor_path; /* NULL without a subdevice node */
  const gchar *video_path;

  /* The node that has the sensor's data unprocessed, if that is another. */
  const gchar *raw_path;
} GstAmsMediaRoute;

/* A route for each sensor of any kind: to the node `video` for those that reach
 * it, or with NULL to the nearest. It only reads. `problem` gets the error of
 * the first graph that could not be read, whatever else was found. */
GPtrArray *gst_ams_media_find_routes (GstAmsHost *host, const gchar *video,
    GError **problem);

void gst_ams_media_route_free (GstAmsMediaRoute *route);

/* Fails if libcamera has the graph, and keeps it out until the route is freed.
 * The graph's other sensors stay free for sources like this one. */
gboolean gst_ams_media_route_lock (GstAmsMediaRoute *route, GError **error);

/* Enables the route's links and routing entries. It disables the links that
 * feed the same pads or, with `alone`, all others. */
gboolean gst_ams_media_route_enable (GstAmsMediaRoute *route, gboolean alone,
    GError **error);

/* Asks the sensor for `format`, which gets what the sensor grants. */
gboolean gst_ams_media_route_set_sensor_format (GstAmsMediaRoute *route,
    struct v4l2_mbus_framefmt *format, GError **error);

/* Passes the sensor's format on from pad to pad, and asks the last pad for
 * `last_code`. With `strict` it also undoes crops, and fails at a subdevice
 * that does not take the format. */
gboolean gst_ams_media_route_pass_format (GstAmsMediaRoute *route,
    const struct v4l2_mbus_framefmt *format, guint32 last_code, gboolean strict,
    GError **error);

/* The subdevice that a hop leads to. NULL without an error if it has no node.
 */
GstAmsV4l2Node *gst_ams_media_route_open_sink (GstAmsMediaRoute *route,
    guint hop, GError **error);

G_END_DECLS
