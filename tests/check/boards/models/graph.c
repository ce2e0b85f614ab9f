/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The media controller, the subdevices' pads, and the check of their links. */

#include "kernel.h"

#include <string.h>

static const struct v4l2_mbus_framefmt embedded_format = { 16384, 1,
  MEDIA_BUS_FMT_SENSOR_DATA, V4L2_FIELD_NONE };

const TestEntity *
graph_get_entity (TestBoard *board, guint id)
{
  static const TestEntity sensor = { NULL, "v4l-subdev0" };
  const TestEntity *entity = board->receiver->entities;

  if (id == SENSOR)
    return &sensor;
  for (guint i = SENSOR + 1; entity->name && i < id; i++)
    entity++;
  return entity->name ? entity : NULL;
}

static gboolean
is_video (TestBoard *board, guint id)
{
  return g_str_has_prefix (graph_get_entity (board, id)->node, "video");
}

void
graph_reset (TestBoard *board)
{
  const TestDriver *driver = board->driver;
  TestLink *to = board->links;

  memset (board->links, 0, sizeof (board->links));
  for (const TestLink *link = board->receiver->links; link && link->source;
       link++) {
    if (link->source != SENSOR || link->source_pad == 0 ||
        driver->has_embedded_pad)
      *to++ = *link;
  }
  for (guint i = 0; i < MAX_ENTITIES * MAX_PADS; i++)
    board->pads[i / MAX_PADS][i % MAX_PADS] = (struct v4l2_mbus_framefmt){ 640,
      480, MEDIA_BUS_FMT_SRGGB10_1X10, V4L2_FIELD_NONE };
  board->pads[SENSOR][0] = (struct v4l2_mbus_framefmt){ driver->sizes[0].width,
    driver->sizes[0].height, driver->codes[0], V4L2_FIELD_NONE };
  board->pads[SENSOR][1] = embedded_format;
}

static gint
describe_entity (TestBoard *board, struct media_entity_desc *answer)
{
  guint id = answer->id & MEDIA_ENT_ID_FLAG_NEXT
      ? (answer->id & ~MEDIA_ENT_ID_FLAG_NEXT) + 1
      : answer->id;
  const TestEntity *entity = graph_get_entity (board, id);

  if (!entity)
    return -EINVAL;
  *answer = (struct media_entity_desc){ .id = id, .dev = { 81, id } };
  g_strlcpy (answer->name, id == SENSOR ? board->driver->entity : entity->name,
      sizeof (answer->name));
  answer->type = id == SENSOR ? MEDIA_ENT_F_CAM_SENSOR
      : is_video (board, id)  ? MEDIA_ENT_F_IO_V4L
                              : MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN;
  for (const TestLink *link = board->links; link->source; link++)
    answer->links += link->source == id;
  return 0;
}

static gint
list_links (TestBoard *board, struct media_links_enum *answer)
{
  struct media_link_desc *to = answer->links;

  for (const TestLink *link = board->links; link->source; link++) {
    if (link->source == answer->entity)
      *to++ = (struct media_link_desc){ { link->source, link->source_pad },
        { link->sink, link->sink_pad }, link->flags };
  }
  return 0;
}

static gint
set_up_link (TestBoard *board, const struct media_link_desc *wanted)
{
  for (TestLink *link = board->links; link->source; link++) {
    if (link->source != wanted->source.entity ||
        link->source_pad != wanted->source.index ||
        link->sink != wanted->sink.entity ||
        link->sink_pad != wanted->sink.index)
      continue;
    if (link->flags == wanted->flags)
      return 0;
    if ((link->flags | wanted->flags) & MEDIA_LNK_FL_IMMUTABLE)
      return -EINVAL;
    if (board->video.streaming)
      return -EBUSY;
    link->flags = wanted->flags;
    return 0;
  }
  return -EINVAL;
}

gint
media_ioctl (TestBoard *board, gulong request, gpointer argument)
{
  switch (request) {
    case MEDIA_IOC_ENUM_ENTITIES:
      return describe_entity (board, argument);
    case MEDIA_IOC_ENUM_LINKS:
      return list_links (board, argument);
    case MEDIA_IOC_SETUP_LINK:
      return set_up_link (board, argument);
    default:
      return -ENOTTY;
  }
}

/* The formats of one depth follow one another: unflipped, mirrored, flipped and
 * with both. */
static guint32
flip_code (TestBoard *board, guint32 code)
{
  if (!board->driver->order_follows_flips)
    return code;
  return format_from_code (code)[control_get (board, V4L2_CID_HFLIP) +
      2 * control_get (board, V4L2_CID_VFLIP)]
      .code;
}

struct v4l2_mbus_framefmt
sensor_get_format (TestBoard *board)
{
  struct v4l2_mbus_framefmt format = board->pads[SENSOR][0];

  format.code = flip_code (board, format.code);
  return format;
}

void
sensor_set_format (TestBoard *board, struct v4l2_mbus_framefmt *format)
{
  const TestDriver *driver = board->driver;
  const TestFormat *wanted = format_from_code (format->code);
  struct v4l2_mbus_framefmt *pad = &board->pads[SENSOR][0];
  TestSize size = driver->sizes[0];

  pad->code = driver->codes[0];
  for (const guint32 *code = driver->codes; wanted && *code; code++) {
    if (format_from_code (*code)->depth == wanted->depth)
      pad->code = *code;
  }
  for (const TestSize *mode = driver->sizes; mode->width; mode++) {
    if (mode->width == format->width && mode->height == format->height)
      size = *mode;
  }
  pad->width = driver->leaves_size_to_node ? format->width : size.width;
  pad->height = driver->leaves_size_to_node ? format->height : size.height;
  if (driver->mode_changed)
    driver->mode_changed (board);
  *format = sensor_get_format (board);
}

static gint
sensor_ioctl (TestBoard *board, gulong request, gpointer argument)
{
  const TestDriver *driver = board->driver;
  struct v4l2_subdev_mbus_code_enum *code = argument;
  struct v4l2_subdev_frame_size_enum *size = argument;

  switch (request) {
    case VIDIOC_SUBDEV_ENUM_MBUS_CODE:
      if (code->index > 3 || !driver->codes[code->index])
        return -EINVAL;
      code->code = flip_code (board, driver->codes[code->index]);
      return 0;
    case VIDIOC_SUBDEV_ENUM_FRAME_SIZE:
      if (size->index > 3 || !driver->sizes[size->index].width)
        return -EINVAL;
      size->min_width = size->max_width = driver->sizes[size->index].width;
      size->min_height = size->max_height = driver->sizes[size->index].height;
      return 0;
    case VIDIOC_SUBDEV_G_FRAME_INTERVAL:
      ((struct v4l2_subdev_frame_interval *) argument)->interval =
          driver->interval;
      return driver->interval.numerator ? 0 : -ENOTTY;
    default:
      return controls_ioctl (board, request, argument);
  }
}

gint
subdev_ioctl (TestBoard *board, guint entity, gulong request, gpointer argument)
{
  struct v4l2_subdev_format *call = argument;
  gboolean is_image;

  if (request != VIDIOC_SUBDEV_G_FMT && request != VIDIOC_SUBDEV_S_FMT)
    return entity == SENSOR ? sensor_ioctl (board, request, argument) : -ENOTTY;

  is_image = entity == SENSOR && call->pad == 0;
  if (request == VIDIOC_SUBDEV_G_FMT)
    call->format =
        is_image ? sensor_get_format (board) : board->pads[entity][call->pad];
  else if (board->receiver->read_only_subdevs)
    return -EPERM;
  else if (is_image)
    sensor_set_format (board, &call->format);
  else if (entity != SENSOR)
    board->pads[entity][call->pad] = call->format;
  return 0;
}

static gboolean
leads_to_video0 (TestBoard *board, const TestLink *link)
{
  return g_str_equal (graph_get_entity (board, link->sink)->node, "video0");
}

gint
graph_validate (TestBoard *board, struct v4l2_mbus_framefmt *format)
{
  gboolean linked = FALSE;

  for (const TestLink *link = board->links; link->source; link++) {
    struct v4l2_mbus_framefmt sent =
        board->pads[link->source][link->source_pad];
    struct v4l2_mbus_framefmt taken = board->pads[link->sink][link->sink_pad];

    if (!(link->flags & MEDIA_LNK_FL_ENABLED) || is_video (board, link->source))
      continue;
    if (link->source == SENSOR && link->source_pad == 0)
      sent = sensor_get_format (board);
    if (leads_to_video0 (board, link)) {
      *format = sent;
      linked = TRUE;
    } else if (!is_video (board, link->sink) &&
        (sent.width != taken.width || sent.height != taken.height ||
            sent.code != taken.code || sent.field != taken.field)) {
      return -EPIPE;
    }
  }
  return linked ? 0 : -EPIPE;
}

/* rp1-cfe starts once every node with an enabled link streams. */
gboolean
graph_waits_for_other_nodes (TestBoard *board)
{
  for (const TestLink *link = board->links; link->source; link++) {
    if (g_str_equal (board->receiver->name, "rp1-cfe") &&
        (link->flags & MEDIA_LNK_FL_ENABLED) &&
        !leads_to_video0 (board, link) &&
        (is_video (board, link->source) || is_video (board, link->sink)))
      return TRUE;
  }
  return FALSE;
}
