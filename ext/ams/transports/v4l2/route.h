/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sets a route up, as media-ctl would. */

#pragma once

#include "transports/v4l2/graph.h"

#include <linux/v4l2-subdev.h>

G_BEGIN_DECLS

/* Fails if libcamera has the graph, and keeps it out until the route is freed.
 * The graph's other sensors stay free for sources like this one. */
gboolean gst_ams_media_route_lock (GstAmsMediaRoute *route, GError **error);

/* Enables the route's links. It disables those that feed the same pads or, with
 * `alone`, all others. */
gboolean gst_ams_media_route_enable (GstAmsMediaRoute *route, gboolean alone,
    GError **error);

/* Asks the sensor for `format`, which gets what the sensor grants, and passes
 * that on from pad to pad. */
gboolean gst_ams_media_route_set_format (GstAmsMediaRoute *route,
    struct v4l2_mbus_framefmt *format, GError **error);

G_END_DECLS
