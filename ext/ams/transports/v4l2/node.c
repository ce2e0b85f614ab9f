/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "node.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

GstAmsV4l2Node *
gst_ams_v4l2_node_open (const gchar *path, GError **error)
{
  gint fd = open (path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
  GstAmsV4l2Node *node;

  if (fd < 0) {
    gst_ams_set_device_error (error, path, "open", errno);
    return NULL;
  }
  node = g_new (GstAmsV4l2Node, 1);
  *node = (GstAmsV4l2Node){ fd, g_strdup (path) };
  return node;
}

void
gst_ams_v4l2_node_free (GstAmsV4l2Node *node)
{
  close (node->fd);
  g_free (node->path);
  g_free (node);
}

gint
gst_ams_v4l2_node_try (GstAmsV4l2Node *node, gulong request, gpointer argument)
{
  while (ioctl (node->fd, request, argument) < 0) {
    if (errno != EINTR)
      return errno;
  }
  return 0;
}

gboolean
gst_ams_v4l2_node_call (GstAmsV4l2Node *node, gulong request, const gchar *name,
    gpointer argument, GError **error)
{
  gint failure = gst_ams_v4l2_node_try (node, request, argument);

  return !failure ||
      gst_ams_set_device_error (error, node->path, name, failure);
}

gboolean
gst_ams_v4l2_node_query_control (GstAmsV4l2Node *node, guint32 id,
    struct v4l2_query_ext_ctrl *range)
{
  struct v4l2_query_ext_ctrl query = { .id = id };

  if (gst_ams_v4l2_node_try (node, VIDIOC_QUERY_EXT_CTRL, &query) ||
      (query.flags & V4L2_CTRL_FLAG_DISABLED))
    return FALSE;
  if (range)
    *range = query;
  return TRUE;
}

gboolean
gst_ams_v4l2_node_has_private_control (GstAmsV4l2Node *node, guint32 id,
    const gchar *name)
{
  struct v4l2_query_ext_ctrl query;

  return gst_ams_v4l2_node_query_control (node, id, &query) &&
      strncmp (query.name, name, sizeof (query.name)) == 0;
}

static gint
access_control (GstAmsV4l2Node *node, gulong request,
    struct v4l2_ext_control *control)
{
  struct v4l2_ext_controls controls = { .count = 1, .controls = control };

  return gst_ams_v4l2_node_try (node, request, &controls);
}

gint
gst_ams_v4l2_node_get_control (GstAmsV4l2Node *node, guint32 id, gint32 *value)
{
  struct v4l2_ext_control control = { .id = id };
  gint failure = access_control (node, VIDIOC_G_EXT_CTRLS, &control);

  *value = control.value;
  return failure;
}

gint
gst_ams_v4l2_node_get_control64 (GstAmsV4l2Node *node, guint32 id,
    gint64 *value)
{
  struct v4l2_ext_control control = { .id = id, .value64 = 0 };
  gint failure = access_control (node, VIDIOC_G_EXT_CTRLS, &control);

  *value = control.value64;
  return failure;
}

gint
gst_ams_v4l2_node_set_control (GstAmsV4l2Node *node, guint32 id, gint32 value)
{
  /* Some of Tegra's controls have 64 bits; this suits both widths. */
  struct v4l2_ext_control control = { .id = id, .value64 = value };

  return access_control (node, VIDIOC_S_EXT_CTRLS, &control);
}
