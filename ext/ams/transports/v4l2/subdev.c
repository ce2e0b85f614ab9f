/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "subdev.h"

#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

/* The structures of Linux 6.10, so that a build against older headers works on
 * a newer kernel. Older kernels have `stream` as a reserved field. */
typedef struct {
  guint32 which;
  guint32 pad;
  struct v4l2_mbus_framefmt format;
  guint32 stream;
  guint32 reserved[7];
} FormatCall;

typedef struct {
  guint32 which;
  guint32 pad;
  guint32 target;
  guint32 flags;
  struct v4l2_rect rectangle;
  guint32 stream;
  guint32 reserved[7];
} SelectionCall;

typedef struct {
  guint32 which;
  guint32 capacity;
  guint64 entries;
  guint32 n_entries;
  guint32 reserved[11];
} RoutingCall;

G_STATIC_ASSERT (sizeof (FormatCall) == sizeof (struct v4l2_subdev_format));
G_STATIC_ASSERT (
    sizeof (SelectionCall) == sizeof (struct v4l2_subdev_selection));

#define SUBDEV_G_ROUTING _IOWR ('V', 38, RoutingCall)
#define SUBDEV_S_ROUTING _IOWR ('V', 39, RoutingCall)
#define SUBDEV_S_CLIENT_CAP _IOWR ('V', 102, guint64)
#define CLIENT_CAP_STREAMS 1
#define ROUTING_ACTIVE 1

#define MAX_ROUTING_ENTRIES 64

GstAmsV4l2Node *
gst_ams_v4l2_subdev_open (GstAmsHost *host, const gchar *path, GError **error)
{
  GstAmsV4l2Node *subdev = gst_ams_v4l2_node_open (host, path, error);
  guint64 capabilities = CLIENT_CAP_STREAMS;

  if (subdev)
    GST_AMS_V4L2_TRY (subdev, SUBDEV_S_CLIENT_CAP, &capabilities);
  return subdev;
}

GArray *
gst_ams_v4l2_subdev_get_routing (GstAmsV4l2Node *subdev)
{
  GstAmsV4l2Routing entries[MAX_ROUTING_ENTRIES] = { 0 };
  RoutingCall call = { V4L2_SUBDEV_FORMAT_ACTIVE, G_N_ELEMENTS (entries),
    (guintptr) entries };
  GArray *table;

  if (GST_AMS_V4L2_TRY (subdev, SUBDEV_G_ROUTING, &call) ||
      call.n_entries > G_N_ELEMENTS (entries))
    return NULL;
  table = g_array_new (FALSE, FALSE, sizeof (GstAmsV4l2Routing));
  for (guint i = 0; i < call.n_entries; i++) {
    if (entries[i].flags & ROUTING_ACTIVE)
      g_array_append_val (table, entries[i]);
  }
  return table;
}

static gboolean
is_same_pad (GstAmsV4l2Pad a, GstAmsV4l2Pad b)
{
  return a.index == b.index && a.stream == b.stream;
}

gint
gst_ams_v4l2_subdev_add_routing (GstAmsV4l2Node *subdev, GstAmsV4l2Pad sink,
    GstAmsV4l2Pad source)
{
  g_autoptr (GArray) table = gst_ams_v4l2_subdev_get_routing (subdev);
  GstAmsV4l2Routing added = { sink, source, ROUTING_ACTIVE };
  RoutingCall call = { V4L2_SUBDEV_FORMAT_ACTIVE };

  if (!table)
    return ENOTTY;
  for (guint i = table->len; i-- > 0;) {
    GstAmsV4l2Routing entry = g_array_index (table, GstAmsV4l2Routing, i);

    if (is_same_pad (entry.sink, sink) || is_same_pad (entry.source, source))
      g_array_remove_index (table, i);
  }
  g_array_append_val (table, added);
  call.capacity = call.n_entries = table->len;
  call.entries = (guintptr) table->data;
  return GST_AMS_V4L2_TRY (subdev, SUBDEV_S_ROUTING, &call);
}

gint
gst_ams_v4l2_subdev_get_format (GstAmsV4l2Node *subdev, GstAmsV4l2Pad pad,
    struct v4l2_mbus_framefmt *format)
{
  FormatCall call = { V4L2_SUBDEV_FORMAT_ACTIVE, pad.index,
    .stream = pad.stream };
  gint failure = GST_AMS_V4L2_TRY (subdev, VIDIOC_SUBDEV_G_FMT, &call);

  if (!failure)
    *format = call.format;
  return failure;
}

gint
gst_ams_v4l2_subdev_set_format (GstAmsV4l2Node *subdev, GstAmsV4l2Pad pad,
    struct v4l2_mbus_framefmt *format)
{
  FormatCall call = { V4L2_SUBDEV_FORMAT_ACTIVE, pad.index, *format,
    pad.stream };
  gint failure = GST_AMS_V4L2_TRY (subdev, VIDIOC_SUBDEV_S_FMT, &call);

  if (!failure)
    *format = call.format;
  return failure;
}

void
gst_ams_v4l2_subdev_reset_crop (GstAmsV4l2Node *subdev, GstAmsV4l2Pad pad,
    const struct v4l2_mbus_framefmt *format)
{
  static const guint32 targets[] = { V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE };
  const struct v4l2_rect whole = { 0, 0, format->width, format->height };

  for (guint i = 0; i < G_N_ELEMENTS (targets); i++) {
    SelectionCall call = { V4L2_SUBDEV_FORMAT_ACTIVE, pad.index, targets[i],
      .stream = pad.stream };

    if (GST_AMS_V4L2_TRY (subdev, VIDIOC_SUBDEV_G_SELECTION, &call) ||
        memcmp (&call.rectangle, &whole, sizeof (whole)) == 0)
      continue;
    GST_AMS_INFO (subdev->host, "%s, pad %u: widening a crop of %ux%u",
        subdev->path, pad.index, call.rectangle.width, call.rectangle.height);
    call.rectangle = whole;
    GST_AMS_V4L2_TRY (subdev, VIDIOC_SUBDEV_S_SELECTION, &call);
  }
}
