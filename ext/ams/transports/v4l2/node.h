/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An open video, subdevice or media node, and its controls. */

#pragma once

#include "core/host.h"

#include <linux/videodev2.h>

G_BEGIN_DECLS

typedef struct {
  gint fd;
  gchar *path;
  GstAmsHost *host;

  /*< private >*/
  GArray *saved_controls;
} GstAmsV4l2Node;

GstAmsV4l2Node *gst_ams_v4l2_node_open (GstAmsHost *host, const gchar *path,
    GError **error);
void gst_ams_v4l2_node_free (GstAmsV4l2Node *node);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsV4l2Node, gst_ams_v4l2_node_free)

/* Returns 0 or the errno. */
#define GST_AMS_V4L2_TRY(node, request, argument) \
  gst_ams_v4l2_node_try (node, request, #request, argument)
gint gst_ams_v4l2_node_try (GstAmsV4l2Node *node, gulong request,
    const gchar *name, gpointer argument);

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

/* Controls outlast the program that set them. This notes a control's value, if
 * the node has it, and restore_controls() sets all again in the same order. */
void gst_ams_v4l2_node_save_control (GstAmsV4l2Node *node, guint32 id);
void gst_ams_v4l2_node_restore_controls (GstAmsV4l2Node *node);

/* As gst_ams_set_device_error(), for a call that makes a kernel driver talk to
 * its sensor. */
gboolean gst_ams_v4l2_node_set_sensor_error (GstAmsV4l2Node *node,
    const gchar *action, gint errnum, GError **error);

G_END_DECLS
