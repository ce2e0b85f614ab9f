/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A subdevice's pads: their formats and crops, and the table that routes
 * streams from its sink pads to its source pads. Functions that return a gint
 * return 0 or the errno. */

#pragma once

#include "transports/v4l2/node.h"

#include <linux/v4l2-subdev.h>

G_BEGIN_DECLS

typedef struct {
  guint32 index;
  guint32 stream;
} GstAmsV4l2Pad;

/* The kernel's struct v4l2_subdev_route, which headers before 6.3 lack. */
typedef struct {
  GstAmsV4l2Pad sink;
  GstAmsV4l2Pad source;
  guint32 flags;
  guint32 reserved[5];
} GstAmsV4l2Routing;

/* Opens the node, and tells the kernel that we know of streams. */
GstAmsV4l2Node *gst_ams_v4l2_subdev_open (GstAmsHost *host, const gchar *path,
    GError **error);

/* The active entries, or NULL if the subdevice or the kernel has no table. */
GArray *gst_ams_v4l2_subdev_get_routing (GstAmsV4l2Node *subdev);

/* Adds an entry, in place of any that shares an end with it. This resets all
 * the subdevice's formats. */
gint gst_ams_v4l2_subdev_add_routing (GstAmsV4l2Node *subdev,
    GstAmsV4l2Pad sink, GstAmsV4l2Pad source);

gint gst_ams_v4l2_subdev_get_format (GstAmsV4l2Node *subdev, GstAmsV4l2Pad pad,
    struct v4l2_mbus_framefmt *format);

/* `format` gets what the driver grants. */
gint gst_ams_v4l2_subdev_set_format (GstAmsV4l2Node *subdev, GstAmsV4l2Pad pad,
    struct v4l2_mbus_framefmt *format);

/* Lets a whole frame of this format pass, if the pad crops or scales. */
void gst_ams_v4l2_subdev_reset_crop (GstAmsV4l2Node *subdev, GstAmsV4l2Pad pad,
    const struct v4l2_mbus_framefmt *format);

G_END_DECLS
