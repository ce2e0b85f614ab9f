/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "route.h"

#include <errno.h>
#include <fcntl.h>

static const GstAmsMediaEntity *
get_entity (const GstAmsMediaRoute *route, const struct media_pad_desc *pad)
{
  return gst_ams_media_graph_get_entity (route->graph, pad->entity);
}

static GstAmsV4l2Pad
get_sink_pad (const GstAmsMediaHop *hop)
{
  return (GstAmsV4l2Pad){ hop->link->sink.index, hop->stream };
}

static GstAmsV4l2Pad
get_source_pad (const GstAmsMediaHop *hop)
{
  return (GstAmsV4l2Pad){ hop->link->source.index, hop->stream };
}

static GstAmsV4l2Node *
open_subdev (GstAmsMediaRoute *route, const struct media_pad_desc *pad,
    GError **error)
{
  const gchar *path = get_entity (route, pad)->path;

  return path ? gst_ams_v4l2_subdev_open (route->graph->node->host, path, error)
              : NULL;
}

GstAmsV4l2Node *
gst_ams_media_route_open_sink (GstAmsMediaRoute *route, guint hop,
    GError **error)
{
  return open_subdev (route, &route->hops[hop].link->sink, error);
}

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
  gboolean is_done = !(link->flags & MEDIA_LNK_FL_ENABLED) == !enabled;

  if (enabled || !is_done)
    GST_AMS_INFO (route->graph->node->host, "%s the link '%s':%u -> '%s':%u",
        is_done       ? "using"
            : enabled ? "enabling"
                      : "disabling",
        get_entity (route, &link->source)->name, link->source.index,
        get_entity (route, &link->sink)->name, link->sink.index);
  if (is_done)
    return TRUE;
  link->flags ^= MEDIA_LNK_FL_ENABLED;
  return GST_AMS_V4L2_CALL (route->graph->node, MEDIA_IOC_SETUP_LINK, link,
      error);
}

static gboolean
is_in_the_way (const GstAmsMediaRoute *route,
    const struct media_link_desc *link, gboolean alone)
{
  gboolean feeds_route = FALSE;

  for (guint i = 0; i < route->n_hops; i++) {
    const struct media_link_desc *own = route->hops[i].link;

    if (own == link)
      return FALSE;
    feeds_route |= own->sink.entity == link->sink.entity &&
        own->sink.index == link->sink.index;
  }
  return (alone || feeds_route) && !(link->flags & MEDIA_LNK_FL_IMMUTABLE);
}

/* Joins a hop to the one before it. */
static gboolean
add_routing (GstAmsMediaRoute *route, guint hop, GError **error)
{
  const GstAmsMediaEntity *entity =
      get_entity (route, &route->hops[hop].link->source);
  GstAmsV4l2Pad sink = get_sink_pad (&route->hops[hop - 1]);
  GstAmsV4l2Pad source = get_source_pad (&route->hops[hop]);
  g_autoptr (GstAmsV4l2Node) subdev = NULL;
  gint failure;

  /* Someone who names the node may know a hidden table better than we do. */
  GST_AMS_INFO (route->graph->node->host, "%s pad %u of '%s' to its pad %u",
      entity->routing_is_assumed ? "trusting that something has routed"
                                 : "routing",
      sink.index, entity->name, source.index);
  if (entity->routing_is_assumed)
    return TRUE;
  subdev = gst_ams_media_route_open_sink (route, hop - 1, error);
  if (!subdev)
    return FALSE;
  failure = gst_ams_v4l2_subdev_add_routing (subdev, sink, source);
  return !failure ||
      gst_ams_set_device_error (error, subdev->path, "VIDIOC_SUBDEV_S_ROUTING",
          failure);
}

gboolean
gst_ams_media_route_enable (GstAmsMediaRoute *route, gboolean alone,
    GError **error)
{
  GArray *links = route->graph->links;

  for (guint i = 0; i < links->len; i++) {
    struct media_link_desc *link =
        &g_array_index (links, struct media_link_desc, i);

    if (is_in_the_way (route, link, alone) &&
        !set_link (route, link, FALSE, error))
      return FALSE;
  }
  for (guint i = 0; i < route->n_hops; i++) {
    if (!set_link (route, route->hops[i].link, TRUE, error) ||
        (route->hops[i].needs_routing && !add_routing (route, i, error)))
      return FALSE;
  }
  return TRUE;
}

/* A pad that has no format of its own follows its neighbour. */
static gboolean
set_pad_format (GstAmsV4l2Node *subdev, GstAmsV4l2Pad pad,
    struct v4l2_mbus_framefmt *format, GError **error)
{
  gint failure = gst_ams_v4l2_subdev_set_format (subdev, pad, format);

  if (!failure)
    GST_AMS_INFO (subdev->host, "%s, pad %u: %ux%u in format 0x%04X",
        subdev->path, pad.index, format->width, format->height, format->code);
  return !failure || failure == ENOTTY ||
      gst_ams_set_device_error (error, subdev->path, "VIDIOC_SUBDEV_S_FMT",
          failure);
}

gboolean
gst_ams_media_route_set_sensor_format (GstAmsMediaRoute *route,
    struct v4l2_mbus_framefmt *format, GError **error)
{
  g_autoptr (GstAmsV4l2Node) sensor =
      open_subdev (route, &route->hops[0].link->source, error);

  if (!sensor)
    return !route->sensor_path;
  return set_pad_format (sensor, get_source_pad (&route->hops[0]), format,
      error);
}

/* The kernel checks the link of a sensor's embedded data too, used or not. */
static void
match_embedded_pads (GstAmsMediaRoute *route)
{
  const struct media_link_desc *image = route->hops[0].link;
  GArray *links = route->graph->links;

  for (guint i = 0; i < links->len; i++) {
    GstAmsMediaHop hop = { &g_array_index (links, struct media_link_desc, i) };
    g_autoptr (GstAmsV4l2Node) sensor = NULL;
    g_autoptr (GstAmsV4l2Node) receiver = NULL;
    struct v4l2_mbus_framefmt format;

    if (hop.link == image || hop.link->source.entity != image->source.entity ||
        hop.link->sink.entity != image->sink.entity ||
        !(hop.link->flags & MEDIA_LNK_FL_ENABLED))
      continue;
    sensor = open_subdev (route, &hop.link->source, NULL);
    receiver = open_subdev (route, &hop.link->sink, NULL);
    if (sensor && receiver &&
        !gst_ams_v4l2_subdev_get_format (sensor, get_source_pad (&hop),
            &format))
      set_pad_format (receiver, get_sink_pad (&hop), &format, NULL);
  }
}

/* Sets the subdevice between `hop` and the next. */
static gboolean
pass_through (GstAmsMediaRoute *route, guint hop,
    const struct v4l2_mbus_framefmt *format, guint32 out_code, gboolean strict,
    GError **error)
{
  const GstAmsMediaEntity *entity =
      get_entity (route, &route->hops[hop].link->sink);
  g_autoptr (GstAmsV4l2Node) subdev =
      gst_ams_media_route_open_sink (route, hop, error);
  GstAmsV4l2Pad sink = get_sink_pad (&route->hops[hop]);
  GstAmsV4l2Pad source = get_source_pad (&route->hops[hop + 1]);
  struct v4l2_mbus_framefmt in = *format, out = *format;

  if (!subdev)
    return !entity->path;
  if (!set_pad_format (subdev, sink, &in, error))
    return FALSE;
  if (strict &&
      (in.code != format->code || in.width != format->width ||
          in.height != format->height)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The receiver's '%s' does not take what the sensor sends: %ux%u in "
        "format 0x%04X. Ask for another size or bit-depth. A receiver without "
        "mono formats needs a sensor driver that claims Bayer.\nIt answered "
        "%ux%u in format 0x%04X.",
        entity->name, format->width, format->height, format->code, in.width,
        in.height, in.code);
    return FALSE;
  }
  if (strict) {
    gst_ams_v4l2_subdev_reset_crop (subdev, sink, format);
    gst_ams_v4l2_subdev_reset_crop (subdev, source, format);
  }
  out.code = out_code;
  return set_pad_format (subdev, source, &out, error);
}

gboolean
gst_ams_media_route_pass_format (GstAmsMediaRoute *route,
    const struct v4l2_mbus_framefmt *format, guint32 last_code, gboolean strict,
    GError **error)
{
  for (guint i = 0; i + 1 < route->n_hops; i++) {
    if (!pass_through (route, i, format,
            i + 2 == route->n_hops ? last_code : format->code, strict, error))
      return FALSE;
  }
  match_embedded_pads (route);
  return TRUE;
}
