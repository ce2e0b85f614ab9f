/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "bag.h"
#include "container/index.h"
#include "frameinfo.h"

#define GST_CAT_DEFAULT mcap_debug

#define MAX_TOPICS_LISTED 8
/* A stamp before the year 2000 counts from a boot or a simulation's start. */
#define MIN_UNIX_TIME_NS (946684800 * (guint64) GST_SECOND)

typedef struct {
  const McapChannel *images;
  const McapChannel *infos;
  RosCameraExtent extent;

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
  McapIndex index;
  guint n_channels_seen;
  Camera cameras[ROS_BAG_MAX_CAMERAS];
  guint n_cameras;
  gboolean probing;
  guint64 origin_ns; /* the log time of timestamp 0 */
  gboolean has_origin;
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
    gst_clear_caps (&bag->cameras[i].extent.first_caps);
    g_free (bag->cameras[i].last_problem);
  }
  mcap_index_clear (&bag->index);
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

static void
adopt_new_channels (RosBag *bag)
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
  if (bag->probing || g_strcmp0 (text, camera->last_problem) == 0)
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

  if (!bag->has_origin)
    bag->origin_ns = log_time_ns;
  bag->has_origin = TRUE;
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
    bag->has_origin = TRUE;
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

    adopt_new_channels (bag);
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

/* Random access. The file's index has log times, which may jump as the wall
 * clock does, so the timestamps are read from the chunks themselves. */

/* What one entry of the index has of one camera. */
typedef struct {
  GstClockTime target;
  GstCaps *first_caps;
  GstClockTime start;
  GstClockTime end;
  GstClockTime before; /* the nearest to `target`, over all entries probed */
  GstClockTime after;
} Probe;

#define PROBE_INIT(time) \
  { \
    .target = (time), .before = GST_CLOCK_TIME_NONE, \
    .after = GST_CLOCK_TIME_NONE \
  }

static const McapIndexEntry *
entry_at (const RosBag *bag, gsize position)
{
  return &g_array_index (bag->index.entries, McapIndexEntry, position);
}

static gboolean
may_have (const RosBag *bag, gsize position, const McapChannel *channel)
{
  return (entry_at (bag, position)->channel_bits &
             mcap_channel_bit (channel->id)) != 0;
}

/* The nearest earlier entry that may have the channel, or else the first. */
static gsize
step_back (const RosBag *bag, gsize position, const McapChannel *channel)
{
  while (position > 0 && !may_have (bag, --position, channel))
    continue;
  return position;
}

static GstClockTime
later_of (GstClockTime a, GstClockTime b)
{
  return !GST_CLOCK_TIME_IS_VALID (a) ? b : MAX (a, b);
}

static void
note_frame (Probe *probe, const RosFrame *frame)
{
  GstClockTime pts = GST_BUFFER_PTS (frame->buffer);
  GstClockTime duration = GST_BUFFER_DURATION (frame->buffer);

  if (!probe->first_caps)
    probe->first_caps = gst_caps_ref (frame->caps);
  if (!GST_CLOCK_TIME_IS_VALID (pts))
    return;
  probe->start = MIN (probe->start, pts);
  probe->end = later_of (probe->end,
      pts + (GST_CLOCK_TIME_IS_VALID (duration) ? duration : 0));
  if (pts <= probe->target)
    probe->before = later_of (probe->before, pts);
  if (pts >= probe->target)
    probe->after = MIN (probe->after, pts);
}

/* Notes the camera's frames in an entry. Sets `lacks_info` if one had none. */
static GstFlowReturn
read_entry (RosBag *bag, gsize position, guint camera, Probe *probe,
    gboolean *lacks_info)
{
  guint64 offset = entry_at (bag, position)->offset;
  GstFlowReturn flow = GST_FLOW_OK;

  bag->probing = TRUE;
  mcap_reader_seek (bag->reader, offset, offset + 1, TRUE);
  while (flow == GST_FLOW_OK) {
    g_auto (RosFrame) frame = { 0 };

    flow = ros_bag_next (bag, &frame, NULL);
    if (flow != GST_FLOW_OK || frame.camera != camera)
      continue;
    *lacks_info |= !frame.has_info;
    if (probe)
      note_frame (probe, &frame);
  }
  bag->probing = FALSE;
  return flow == GST_FLOW_EOS ? GST_FLOW_OK : flow;
}

/* Leaves `first_caps` NULL if the entry has no frame of the camera. */
static GstFlowReturn
probe_entry (RosBag *bag, gsize position, guint camera, Probe *probe)
{
  const McapChannel *infos = bag->cameras[camera].infos;
  gboolean lacks_info = FALSE;
  GstFlowReturn flow;
  Probe untouched;

  gst_clear_caps (&probe->first_caps);
  probe->start = probe->end = GST_CLOCK_TIME_NONE;
  if (!may_have (bag, position, bag->cameras[camera].images))
    return GST_FLOW_OK;
  untouched = *probe;
  flow = read_entry (bag, position, camera, probe, &lacks_info);
  if (flow != GST_FLOW_OK || !lacks_info || !infos)
    return flow;

  /* A tool that rewrote the file has put the frame info in an earlier entry. */
  gst_clear_caps (&probe->first_caps);
  *probe = untouched;
  flow = read_entry (bag, step_back (bag, position, infos), camera, NULL,
      &lacks_info);
  return flow == GST_FLOW_OK
      ? read_entry (bag, position, camera, probe, &lacks_info)
      : flow;
}

/* A topic of depth maps would otherwise be read whole before playback. */
#define MAX_FRUITLESS_PROBES 64

static GstFlowReturn
probe_from_end (RosBag *bag, guint camera, gboolean last, Probe *probe)
{
  guint n_entries = bag->index.entries->len, n_probes = 0;
  GstFlowReturn flow = GST_FLOW_OK;

  for (guint i = 0; i < n_entries && n_probes < MAX_FRUITLESS_PROBES &&
       flow == GST_FLOW_OK && !probe->first_caps;
       i++) {
    gsize position = last ? n_entries - 1 - i : i;

    n_probes += may_have (bag, position, bag->cameras[camera].images);
    flow = probe_entry (bag, position, camera, probe);
  }
  return flow;
}

static GstFlowReturn
measure_camera (RosBag *bag, guint camera)
{
  RosCameraExtent *extent = &bag->cameras[camera].extent;
  Probe first = PROBE_INIT (0), last = PROBE_INIT (0);
  GstFlowReturn flow = probe_from_end (bag, camera, FALSE, &first);

  if (flow == GST_FLOW_OK && first.first_caps)
    flow = probe_from_end (bag, camera, TRUE, &last);
  gst_clear_caps (&extent->first_caps);
  *extent = (RosCameraExtent){ first.first_caps,
    first.first_caps ? first.start : GST_CLOCK_TIME_NONE,
    last.first_caps ? last.end : GST_CLOCK_TIME_NONE };
  gst_clear_caps (&last.first_caps);
  return flow;
}

GstFlowReturn
ros_bag_load_index (RosBag *bag, guint64 file_size, GError **error)
{
  GstFlowReturn flow =
      mcap_index_load (&bag->index, bag->reader, &bag->input, file_size, error);
  GstClockTime start = GST_CLOCK_TIME_NONE;
  gboolean has_own_times;

  if (flow != GST_FLOW_OK)
    return flow;
  adopt_new_channels (bag);

  /* Plain images count from the origin that any frame info gives, or else from
   * the earliest, which need not come first. They are measured again then. */
  bag->origin_ns = 0;
  bag->has_origin = TRUE;
  for (guint i = 0; flow == GST_FLOW_OK && i < bag->n_cameras; i++) {
    flow = measure_camera (bag, i);
    start = MIN (start, bag->cameras[i].extent.start);
  }
  has_own_times = bag->origin_ns != 0;
  if (!has_own_times) {
    bag->has_origin = GST_CLOCK_TIME_IS_VALID (start);
    bag->origin_ns = start;
  }
  for (guint i = 0; flow == GST_FLOW_OK && i < bag->n_cameras; i++) {
    if (bag->cameras[i].extent.first_caps &&
        !(has_own_times && bag->cameras[i].infos))
      flow = measure_camera (bag, i);
  }
  return flow;
}

const RosCameraExtent *
ros_bag_get_extent (const RosBag *bag, guint camera)
{
  return &bag->cameras[camera].extent;
}

/* Bisects for the camera's last entry that begins at the target or before it,
 * or else its first. */
static GstFlowReturn
find_entry (RosBag *bag, guint camera, Probe *probe, gsize *found)
{
  gsize low = 0, high = bag->index.entries->len;
  gboolean is_before = FALSE;

  *found = high;
  while (low < high) {
    gsize middle = low + (high - low) / 2, position = middle;

    for (; position < high; position++) {
      GstFlowReturn flow = probe_entry (bag, position, camera, probe);

      if (flow != GST_FLOW_OK)
        return flow;
      if (probe->first_caps)
        break;
    }
    if (position < high && probe->start <= probe->target) {
      *found = position;
      is_before = TRUE;
      low = position + 1;
    } else {
      if (position < high && !is_before)
        *found = position;
      high = middle;
    }
  }
  return GST_FLOW_OK;
}

GstFlowReturn
ros_bag_seek (RosBag *bag, GstClockTime time, GstClockTime *before,
    GstClockTime *after)
{
  Probe probe = PROBE_INIT (time);
  guint64 offset = G_MAXUINT64;

  for (guint i = 0; time > 0 && i < bag->n_cameras; i++) {
    GstFlowReturn flow;
    gsize position;

    if (!bag->cameras[i].extent.first_caps)
      continue;
    flow = find_entry (bag, i, &probe, &position);
    gst_clear_caps (&probe.first_caps);
    if (flow != GST_FLOW_OK)
      return flow;
    if (position == bag->index.entries->len)
      continue;
    /* A tool that rewrote the file may have put the frame info earlier. */
    position = step_back (bag, position, bag->cameras[i].images);
    offset = MIN (offset, position > 0 ? entry_at (bag, position)->offset : 0);
  }
  if (offset == G_MAXUINT64)
    offset = 0;
  GST_INFO_OBJECT (bag->input.owner,
      "reading from byte %" G_GUINT64_FORMAT " for %" GST_TIME_FORMAT, offset,
      GST_TIME_ARGS (time));
  mcap_reader_seek (bag->reader, offset, bag->index.data_end, FALSE);
  *before = probe.before;
  *after = probe.after;
  return GST_FLOW_OK;
}
