/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An open video, subdevice or media node, and its controls. */

#pragma once

#include "core/host.h"

#include <linux/videodev2.h>

G_BEGIN_DECLS

typedef struct {
  gint fd;
  gchar *path;
} GstAmsV4l2Node;

GstAmsV4l2Node *gst_ams_v4l2_node_open (const gchar *path, GError **error);
void gst_ams_v4l2_node_free (GstAmsV4l2Node *node);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsV4l2Node, gst_ams_v4l2_node_free)

/* Returns 0 or the errno. */
gint gst_ams_v4l2_node_try (GstAmsV4l2Node *node, gulong request,
    gpointer argument);

#define GST_AMS_V4L2_CALL(node, request, argument, error) \
  gst_ams_v4l2_node_call (node, request, #request, argument, error)
gboolean gst_ams_v4l2_node_call (GstAmsV4l2Node *node, gulong request,
    const gchar *name, gpointer argument, GError **error);

/* Whether the node has the control. `range` may be NULL. */
gboolean gst_ams_v4l2_node_query_control (GstAmsV4l2Node *node, guint32 id,
    struct v4l2_query_ext_ctrl *range);

/* Vendors reuse one another's private ids, so these need the name too. */
gboolean gst_ams_v4l2_node_has_private_control (GstAmsV4l2Node *node,
    guint32 id, const gchar *name);

/* These return 0 or the errno. */
gint gst_ams_v4l2_node_get_control (GstAmsV4l2Node *node, guint32 id,
    gint32 *value);
gint gst_ams_v4l2_node_get_control64 (GstAmsV4l2Node *node, guint32 id,
    gint64 *value);
gint gst_ams_v4l2_node_set_control (GstAmsV4l2Node *node, guint32 id,
    gint32 value);

G_END_DECLS
