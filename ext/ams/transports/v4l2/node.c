/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "node.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

typedef struct {
  guint32 id;
  gint32 value;
} SavedControl;

GstAmsV4l2Node *
gst_ams_v4l2_node_open (GstAmsHost *host, const gchar *path, GError **error)
{
  gint fd = open (path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
  GstAmsV4l2Node *node;

  if (fd < 0) {
    gint failure = errno;

    GST_AMS_INFO (host, "cannot open %s: %s", path, g_strerror (failure));
    gst_ams_set_device_error (error, path, "open", failure);
    return NULL;
  }
  node = g_new (GstAmsV4l2Node, 1);
  *node = (GstAmsV4l2Node){ fd, g_strdup (path), host,
    g_array_new (FALSE, FALSE, sizeof (SavedControl)) };
  return node;
}

void
gst_ams_v4l2_node_free (GstAmsV4l2Node *node)
{
  close (node->fd);
  g_array_unref (node->saved_controls);
  g_free (node->path);
  g_free (node);
}

static gint
call_ioctl (GstAmsV4l2Node *node, gulong request, gpointer argument)
{
  while (ioctl (node->fd, request, argument) < 0) {
    if (errno != EINTR)
      return errno;
  }
  return 0;
}

static const gchar *
describe_result (gint failure)
{
  return failure ? g_strerror (failure) : "done";
}

gint
gst_ams_v4l2_node_try (GstAmsV4l2Node *node, gulong request, const gchar *name,
    gpointer argument)
{
  gint failure = call_ioctl (node, request, argument);

  if (request == VIDIOC_QBUF || request == VIDIOC_DQBUF ||
      request == VIDIOC_DQEVENT)
    GST_AMS_LOG (node->host, "%s: %s: %s", node->path, name,
        describe_result (failure));
  else
    GST_AMS_DEBUG (node->host, "%s: %s: %s", node->path, name,
        describe_result (failure));
  return failure;
}

gboolean
gst_ams_v4l2_node_call (GstAmsV4l2Node *node, gulong request, const gchar *name,
    gpointer argument, GError **error)
{
  gint failure = gst_ams_v4l2_node_try (node, request, name, argument);

  return !failure ||
      gst_ams_set_device_error (error, node->path, name, failure);
}

gboolean
gst_ams_v4l2_node_query_control (GstAmsV4l2Node *node, guint32 id,
    struct v4l2_query_ext_ctrl *range)
{
  struct v4l2_query_ext_ctrl query = { .id = id };

  if (call_ioctl (node, VIDIOC_QUERY_EXT_CTRL, &query) ||
      (query.flags & V4L2_CTRL_FLAG_DISABLED)) {
    GST_AMS_DEBUG (node->host, "%s has no control 0x%08X", node->path, id);
    return FALSE;
  }
  GST_AMS_DEBUG (node->host,
      "%s has control 0x%08X, \"%.32s\", from %lld to %lld", node->path, id,
      query.name, (long long) query.minimum, (long long) query.maximum);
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
  gint failure = call_ioctl (node, request, &controls);

  GST_AMS_DEBUG (node->host, "%s: %s control 0x%08X = %d (0x%X): %s",
      node->path, request == VIDIOC_S_EXT_CTRLS ? "set" : "get", control->id,
      control->value, control->value, describe_result (failure));
  return failure;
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

void
gst_ams_v4l2_node_save_control (GstAmsV4l2Node *node, guint32 id)
{
  SavedControl saved = { id };

  if (!gst_ams_v4l2_node_get_control (node, id, &saved.value))
    g_array_append_val (node->saved_controls, saved);
}

void
gst_ams_v4l2_node_restore_controls (GstAmsV4l2Node *node)
{
  for (guint i = 0; i < node->saved_controls->len; i++) {
    SavedControl saved = g_array_index (node->saved_controls, SavedControl, i);

    gst_ams_v4l2_node_set_control (node, saved.id, saved.value);
  }
  g_array_set_size (node->saved_controls, 0);
}

gboolean
gst_ams_v4l2_node_set_sensor_error (GstAmsV4l2Node *node, const gchar *action,
    gint errnum, GError **error)
{
  /* ams's drivers turn any failure on the I2C bus into EINVAL. */
  if (errnum != EREMOTEIO && errnum != ETIMEDOUT && errnum != EIO &&
      errnum != EINVAL)
    return gst_ams_set_device_error (error, node->path, action, errnum);
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
      "The sensor of '%s' does not answer. Check its cable, with the power "
      "off.\n%s: %s",
      node->path, action, g_strerror (errnum));
  return FALSE;
}
