/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "bag.h"
#include "frameinfo.h"

#define GST_CAT_DEFAULT mcap_debug

#define MAX_TOPICS_LISTED 8
/* A stamp before the year 2000 counts from a boot or a simulation's start. */
#define MIN_UNIX_TIME_NS (946684800 * (guint64) GST_SECOND)

typedef struct {
  const McapChannel *images;
  const McapChannel *infos;

  /* From the last frame info, for the image that follows it. */
  GstBuffer *info_buffer;
  GstCaps *info_caps;
  guint64 info_stamp_ns;

  guint32 last_sequence;
  guint warnings_at_last_frame;
  gchar *last_problem;
} Camera;

struct RosBag {
  McapInput input;
  McapReader *reader;
  guint n_channels_seen;
  Camera cameras[ROS_BAG_MAX_CAMERAS];
  guint n_cameras;
  GstClockTime origin_ns; /* the log time of timestamp 0 */
};

void
ros_frame_clear (RosFrame *frame)
{
  gst_clear_buffer (&frame->buffer);
  gst_clear_caps (&frame->caps);
}

RosBag *
ros_bag_new (const McapInput *input)
{
  RosBag *bag = g_new0 (RosBag, 1);

  bag->input = *input;
  bag->origin_ns = GST_CLOCK_TIME_NONE;
  bag->reader = mcap_reader_new (input);
  return bag;
}

static void
forget_info (Camera *camera)
{
  gst_clear_buffer (&camera->info_buffer);
  gst_clear_caps (&camera->info_caps);
}

void
ros_bag_free (RosBag *bag)
{
  for (guint i = 0; i < bag->n_cameras; i++) {
    forget_info (&bag->cameras[i]);
    g_free (bag->cameras[i].last_problem);
  }
  mcap_reader_free (bag->reader);
  g_free (bag);
}

static gboolean
is_of_type (const McapChannel *channel, const gchar *type,
    const gchar *encoding)
{
  return g_str_equal (channel->type, type) &&
      g_str_equal (channel->encoding, encoding);
}

/* By name, which is all that outlasts `ros2 bag play` and `record`. */
static void
pair_info (Camera *camera, const McapChannel *channel)
{
  const gchar *topic = camera->images->topic;

  if (is_of_type (channel, ROS_DIAGNOSTICS_TYPE, "cdr") &&
      g_str_has_prefix (channel->topic, topic) &&
      g_str_equal (channel->topic + strlen (topic), ROS_FRAME_INFO_SUFFIX))
    camera->infos = channel;
}

void
ros_bag_adopt_channels (RosBag *bag)
{
  const GPtrArray *channels = mcap_reader_get_channels (bag->reader);

  for (; bag->n_channels_seen < channels->len; bag->n_channels_seen++) {
    const McapChannel *channel = channels->pdata[bag->n_channels_seen];
    gboolean has_images = is_of_type (channel, ROS_IMAGE_TYPE, "cdr") ||
        is_of_type (channel, ROS1_IMAGE_TYPE, "ros1");

    GST_INFO_OBJECT (bag->input.owner, "topic %s has %s in %s: %s",
        channel->topic, channel->type, channel->encoding,
        has_images ? "a camera" : "no raw images");
    if (!has_images) {
      for (guint i = 0; i < bag->n_cameras; i++)
        pair_info (&bag->cameras[i], channel);
    } else if (bag->n_cameras == ROS_BAG_MAX_CAMERAS) {
      mcap_reader_warn (bag->reader,
          "%s is skipped: only the first %d image topics are played.",
          channel->topic, ROS_BAG_MAX_CAMERAS);
    } else {
      Camera *camera = &bag->cameras[bag->n_cameras++];

      camera->images = channel;
      for (guint i = 0; i < bag->n_channels_seen; i++)
        pair_info (camera, channels->pdata[i]);
    }
  }
}

/* Takes the error. A problem that every frame has is told once. */
static void
report (RosBag *bag, Camera *camera, const gchar *loss, GError *error)
{
  g_autofree gchar *text = g_strdup_printf ("%s on %s are skipped. %s", loss,
      camera->images->topic, error->message);

  g_error_free (error);
  if (mcap_reader_is_quiet (bag->reader) ||
      g_strcmp0 (text, camera->last_problem) == 0)
    return;
  mcap_reader_warn (bag->reader, "%s", text);
  g_free (camera->last_problem);
  camera->last_problem = g_steal_pointer (&text);
}

static void
read_info (RosBag *bag, Camera *camera, const McapMessage *message)
{
  g_autoptr (GPtrArray) structures =
      ros_diagnostics_parse (cdr_reader_init (message->data, FALSE),
          &camera->info_stamp_ns);
  GError *error = NULL;

  forget_info (camera);
  camera->info_buffer =
      ros_frame_info_restore (structures, &camera->info_caps, &error);
  if (!camera->info_buffer)
    report (bag, camera, "Caps and metas", error);
}

/* Timed as `ros2 bag play` would publish it. */
static GstBuffer *
make_plain_buffer (RosBag *bag, const RosImage *image, guint64 log_time_ns)
{
  static GstStaticCaps unix_time = GST_STATIC_CAPS (ROS_UNIX_TIME_CAPS);
  GstBuffer *buffer = gst_buffer_new ();
  gint64 pts;

  if (!GST_CLOCK_TIME_IS_VALID (bag->origin_ns))
    bag->origin_ns = log_time_ns;
  pts = log_time_ns - bag->origin_ns;
  GST_BUFFER_PTS (buffer) = CLAMP (pts, 0, G_MAXINT64 / 2);
  if (image->stamp_ns >= MIN_UNIX_TIME_NS) {
    g_autoptr (GstCaps) reference = gst_static_caps_get (&unix_time);

    gst_buffer_add_reference_timestamp_meta (buffer, reference, image->stamp_ns,
        GST_CLOCK_TIME_NONE);
  }
  return buffer;
}

static gboolean
take_info (Camera *camera, RosFrame *frame)
{
  gboolean fits = camera->info_buffer &&
      camera->info_stamp_ns == frame->image.stamp_ns &&
      ros_image_layout_from_caps (&frame->layout, camera->info_caps, NULL) &&
      g_str_equal (frame->layout.encoding, frame->image.encoding);

  if (fits) {
    frame->buffer = g_steal_pointer (&camera->info_buffer);
    frame->caps = g_steal_pointer (&camera->info_caps);
  }
  return fits;
}

static gboolean
read_image (RosBag *bag, Camera *camera, const McapMessage *message,
    RosFrame *frame, GError **error)
{
  gboolean is_ros1 = g_str_equal (camera->images->encoding, "ros1");
  guint n_warnings = mcap_reader_count_warnings (bag->reader);

  if (!ros_image_parse (&frame->image, cdr_reader_init (message->data, is_ros1),
          error))
    return FALSE;
  frame->has_info = take_info (camera, frame);
  if (!frame->has_info) {
    frame->caps = ros_image_guess_caps (&frame->image, error);
    if (!frame->caps ||
        !ros_image_layout_from_caps (&frame->layout, frame->caps, error))
      return FALSE;
  }
  if (!ros_image_check (&frame->image, &frame->layout, error))
    return FALSE;

  if (!frame->buffer) {
    frame->buffer =
        make_plain_buffer (bag, &frame->image, message->log_time_ns);
  } else if (GST_BUFFER_PTS_IS_VALID (frame->buffer)) {
    /* Keeps an image that has no frame info in step with those that have. */
    bag->origin_ns = message->log_time_ns - GST_BUFFER_PTS (frame->buffer);
  }
  if (n_warnings != camera->warnings_at_last_frame &&
      message->sequence != camera->last_sequence + 1)
    GST_BUFFER_FLAG_SET (frame->buffer, GST_BUFFER_FLAG_DISCONT);
  camera->warnings_at_last_frame = n_warnings;
  camera->last_sequence = message->sequence;
  return TRUE;
}

GstFlowReturn
ros_bag_next (RosBag *bag, RosFrame *frame, GError **error)
{
  for (;;) {
    McapMessage message;
    GstFlowReturn flow = mcap_reader_next (bag->reader, &message, error);

    ros_bag_adopt_channels (bag);
    if (flow != GST_FLOW_OK)
      return flow;
    for (guint i = 0; i < bag->n_cameras; i++) {
      Camera *camera = &bag->cameras[i];
      GError *problem = NULL;

      if (message.channel == camera->infos)
        read_info (bag, camera, &message);
      if (message.channel != camera->images)
        continue;
      frame->camera = i;
      if (read_image (bag, camera, &message, frame, &problem))
        return GST_FLOW_OK;
      ros_frame_clear (frame);
      report (bag, camera, "Images", problem);
    }
  }
}

guint
ros_bag_count_cameras (const RosBag *bag)
{
  return bag->n_cameras;
}

const McapChannel *
ros_bag_get_channel (const RosBag *bag, guint camera)
{
  return bag->cameras[camera].images;
}

const McapChannel *
ros_bag_get_info_channel (const RosBag *bag, guint camera)
{
  return bag->cameras[camera].infos;
}

McapReader *
ros_bag_get_reader (RosBag *bag)
{
  return bag->reader;
}

GstClockTime
ros_bag_get_origin (const RosBag *bag)
{
  return bag->origin_ns;
}

void
ros_bag_set_origin (RosBag *bag, GstClockTime log_time_ns)
{
  bag->origin_ns = log_time_ns;
}

gboolean
ros_bag_has_frame_info (const RosBag *bag)
{
  return bag->n_cameras > 0 && bag->cameras[0].infos;
}

GError *
ros_bag_explain_no_frames (const RosBag *bag)
{
  const GPtrArray *channels = mcap_reader_get_channels (bag->reader);
  const gchar *warning = mcap_reader_get_first_warning (bag->reader);
  g_autoptr (GString) text =
      g_string_new ("The recording has no raw image that can be played.");

  if (warning)
    g_string_append_printf (text, " %s", warning);
  if (bag->n_cameras == 0) {
    g_string_append (text, " It needs a topic of " ROS_IMAGE_TYPE ", and has");
    for (guint i = 0; i < MIN (channels->len, MAX_TOPICS_LISTED); i++) {
      const McapChannel *channel = channels->pdata[i];

      g_string_append_printf (text, "%s %s (%s)", i > 0 ? "," : "",
          channel->topic, channel->type);
    }
    g_string_append (text, channels->len == 0 ? " no topic at all." : ".");
  }
  return g_error_new_literal (GST_STREAM_ERROR, GST_STREAM_ERROR_DEMUX,
      text->str);
}
