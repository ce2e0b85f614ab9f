/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "route.h"

#include <errno.h>
#include <fcntl.h>

gboolean
gst_ams_media_route_lock (GstAmsMediaRoute *route, GError **error)
{
  GstAmsV4l2Node *node = route->graph->node;
  struct flock lock = { .l_type = F_RDLCK };

  if (fcntl (node->fd, F_OFD_SETLK, &lock) < 0 && errno == EAGAIN)
    return gst_ams_set_device_error (error, node->path, "lock", EBUSY);
  return TRUE;
}

static gboolean
set_link (GstAmsMediaRoute *route, struct media_link_desc *link,
    gboolean enabled, GError **error)
{
  if (!(link->flags & MEDIA_LNK_FL_ENABLED) == !enabled)
    return TRUE;
  link->flags ^= MEDIA_LNK_FL_ENABLED;
  return GST_AMS_V4L2_CALL (route->graph->node, MEDIA_IOC_SETUP_LINK, link,
      error);
}

static gboolean
feeds_route (const GstAmsMediaRoute *route, const struct media_link_desc *link)
{
  for (guint i = 0; i < route->links->len; i++) {
    const struct media_link_desc *own = route->links->pdata[i];

    if (own->sink.entity == link->sink.entity &&
        own->sink.index == link->sink.index)
      return TRUE;
  }
  return FALSE;
}

gboolean
gst_ams_media_route_enable (GstAmsMediaRoute *route, gboolean alone,
    GError **error)
{
  GArray *links = route->graph->links;

  for (guint i = 0; i < links->len; i++) {
    struct media_link_desc *link =
        &g_array_index (links, struct media_link_desc, i);

    if (!(link->flags & MEDIA_LNK_FL_IMMUTABLE) &&
        !g_ptr_array_find (route->links, link, NULL) &&
        (alone || feeds_route (route, link)) &&
        !set_link (route, link, FALSE, error))
      return FALSE;
  }
  for (guint i = 0; i < route->links->len; i++) {
    if (!set_link (route, route->links->pdata[i], TRUE, error))
      return FALSE;
  }
  return TRUE;
}

/* A pad that has no node, or no format of its own, follows its neighbour. */
static gboolean
access_pad (GstAmsMediaRoute *route, const struct media_pad_desc *pad,
    gulong request, struct v4l2_mbus_framefmt *format, GError **error)
{
  g_autofree gchar *path =
      gst_ams_media_graph_get_path (route->graph, pad->entity);
  g_autoptr (GstAmsV4l2Node) node = NULL;
  struct v4l2_subdev_format call = { .which = V4L2_SUBDEV_FORMAT_ACTIVE,
    .pad = pad->index,
    .format = *format };
  gint failure;

  if (!path)
    return TRUE;
  node = gst_ams_v4l2_node_open (path, error);
  if (!node)
    return FALSE;
  failure = gst_ams_v4l2_node_try (node, request, &call);
  if (!failure)
    *format = call.format;
  return !failure || failure == ENOTTY ||
      gst_ams_set_device_error (error, path, "setting a pad's format", failure);
}

/* The kernel checks the link of a sensor's embedded data too, used or not. */
static void
match_embedded_pads (GstAmsMediaRoute *route)
{
  const struct media_link_desc *image = route->links->pdata[0];
  GArray *links = route->graph->links;

  for (guint i = 0; i < links->len; i++) {
    const struct media_link_desc *link =
        &g_array_index (links, struct media_link_desc, i);
    struct v4l2_mbus_framefmt format = { 0 };

    if (link != image && link->source.entity == image->source.entity &&
        link->sink.entity == image->sink.entity &&
        (link->flags & MEDIA_LNK_FL_ENABLED) &&
        access_pad (route, &link->source, VIDIOC_SUBDEV_G_FMT, &format, NULL))
      access_pad (route, &link->sink, VIDIOC_SUBDEV_S_FMT, &format, NULL);
  }
}

gboolean
gst_ams_media_route_set_format (GstAmsMediaRoute *route,
    struct v4l2_mbus_framefmt *format, GError **error)
{
  const struct media_link_desc *link = route->links->pdata[0];

  if (!access_pad (route, &link->source, VIDIOC_SUBDEV_S_FMT, format, error))
    return FALSE;

  for (guint i = 1; i < route->links->len; i++) {
    const struct media_link_desc *next = route->links->pdata[i];
    struct v4l2_mbus_framefmt in = *format, out = *format;

    if (!access_pad (route, &link->sink, VIDIOC_SUBDEV_S_FMT, &in, error) ||
        !access_pad (route, &next->source, VIDIOC_SUBDEV_S_FMT, &out, error))
      return FALSE;
    link = next;
  }
  match_embedded_pads (route);
  return TRUE;
}
