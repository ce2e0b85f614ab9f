/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstmcaprecorder.h"

#include "ros/bag.h"
#include "ros/frameinfo.h"

#include <gst/video/video.h>

GST_DEBUG_CATEGORY_EXTERN (mcap_mux_debug);
#define GST_CAT_DEFAULT mcap_mux_debug

/* So that mcapdemux plays with its defaults whatever is written here. */
#define MAX_FRAME_SIZE (MCAP_DEFAULT_MAX_SIZE - (16u << 20))

GstMcapRecorder *
gst_mcap_recorder_new (GstElement *element, gboolean with_index)
{
  GstMcapRecorder *self = g_new0 (GstMcapRecorder, 1);

  self->element = element;
  self->writer = mcap_writer_new (GST_OBJECT (element), with_index);
  self->topics = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->image_schema = mcap_writer_add_schema (self->writer, ROS_IMAGE_TYPE,
      ROS_IMAGE_DEFINITION);
  self->info_schema = mcap_writer_add_schema (self->writer,
      ROS_DIAGNOSTICS_TYPE, ROS_DIAGNOSTICS_DEFINITION);
  return self;
}

void
gst_mcap_recorder_free (GstMcapRecorder *self)
{
  mcap_writer_free (self->writer);
  g_hash_table_unref (self->topics);
  g_free (self);
}

static gboolean
is_topic_taken (GstMcapRecorder *self, const gchar *topic)
{
  g_autofree gchar *info = g_strconcat (topic, ROS_FRAME_INFO_SUFFIX, NULL);

  return g_hash_table_contains (self->topics, topic) ||
      g_hash_table_contains (self->topics, info);
}

gboolean
gst_mcap_recorder_add_camera (GstMcapRecorder *self, GstMcapMuxPad *pad)
{
  g_autofree gchar *wanted = gst_mcap_mux_pad_dup_topic (pad);
  gchar *topic, *info;

  if (g_hash_table_size (self->topics) == 2 * ROS_BAG_MAX_CAMERAS) {
    GST_ELEMENT_ERROR (self->element, STREAM, MUX,
        ("A recording holds at most %d cameras. Give the others a muxer of "
         "their own.",
            ROS_BAG_MAX_CAMERAS),
        (NULL));
    return FALSE;
  }
  topic = g_strdup (wanted);
  for (guint n = 2; is_topic_taken (self, topic); n++) {
    g_free (topic);
    topic = g_strdup_printf ("%s_%u", wanted, n);
  }
  if (!g_str_equal (topic, wanted))
    GST_ELEMENT_WARNING (self->element, RESOURCE, SETTINGS,
        ("Another camera has the topic %s, so %s is recorded as %s.", wanted,
            GST_PAD_NAME (pad), topic),
        (NULL));
  GST_INFO_OBJECT (pad, "recording as %s", topic);

  info = g_strconcat (topic, ROS_FRAME_INFO_SUFFIX, NULL);
  pad->info_channel =
      mcap_writer_add_channel (self->writer, self->info_schema, info);
  pad->image_channel =
      mcap_writer_add_channel (self->writer, self->image_schema, topic);
  g_hash_table_add (self->topics, topic);
  g_hash_table_add (self->topics, info);
  return TRUE;
}

static GstClockTime
get_capture_time_ns (GstBuffer *buffer)
{
  static GstStaticCaps unix_time = GST_STATIC_CAPS (ROS_UNIX_TIME_CAPS);
  g_autoptr (GstCaps) reference = gst_static_caps_get (&unix_time);
  const GstReferenceTimestampMeta *meta =
      gst_buffer_get_reference_timestamp_meta (buffer, reference);

  return meta ? meta->timestamp : GST_CLOCK_TIME_NONE;
}

/* Players pace by the log time, so it follows the timestamps, and not a wall
 * clock that may be set during the recording. */
static guint64
choose_log_time_ns (GstMcapRecorder *self, GstClockTime pts,
    GstClockTime capture_ns)
{
  guint64 now_ns = GST_CLOCK_TIME_IS_VALID (capture_ns)
      ? capture_ns
      : (guint64) g_get_real_time () * GST_USECOND;

  if (!GST_CLOCK_TIME_IS_VALID (pts))
    return now_ns;
  if (!self->has_origin) {
    self->origin_ns = now_ns - MIN (pts, now_ns);
    self->has_origin = TRUE;
    GST_INFO_OBJECT (self->element,
        "timestamp 0 is Unix time %" G_GUINT64_FORMAT " ns, by %s",
        self->origin_ns,
        GST_CLOCK_TIME_IS_VALID (capture_ns) ? "the first frame's meta"
                                             : "the system's clock");
  }
  return self->origin_ns + pts;
}

/* Points `image` at the rows in the mapped buffer, padding and all. */
static gboolean
find_rows (const RosImageLayout *layout, GstBuffer *buffer,
    const GstMapInfo *map, McapOutMessage *image, gsize *step, GError **error)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  gsize offset = meta ? meta->offset[0] : 0;
  gint64 stride = meta && meta->stride[0] != 0
      ? meta->stride[0]
      : (gint64) layout->default_stride;

  if (stride < (gint64) layout->row_bytes || stride > GST_RAW_MAX_STRIDE ||
      offset > map->size ||
      map->size - offset <
          (guint64) stride * (layout->height - 1) + layout->row_bytes) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A buffer of %" G_GSIZE_FORMAT " bytes, with a stride of "
        "%" G_GINT64_FORMAT ", does not hold a %ux%u frame. Correct the caps, "
        "or cut the stream into frames with rawsensorparse.",
        map->size, stride, layout->width, layout->height);
    return FALSE;
  }
  if (stride * layout->height > MAX_FRAME_SIZE) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A %ux%u frame is above the limit of %u MiB. Crop or pack it.",
        layout->width, layout->height, MAX_FRAME_SIZE >> 20);
    return FALSE;
  }
  *step = stride;
  image->body = map->data + offset;
  image->body_size = MIN (map->size - offset, *step * layout->height);
  image->n_zeros = *step * layout->height - image->body_size;
  return TRUE;
}

static GByteArray *
serialize_info (GstMcapRecorder *self, GstMcapMuxPad *pad, GstBuffer *buffer,
    guint64 stamp_ns, const gchar *frame_id)
{
  g_autoptr (GPtrArray) structures = ros_frame_info_describe (buffer, pad->caps,
      gst_mcap_mux_pad_to_running_time (pad, GST_BUFFER_PTS (buffer)),
      gst_mcap_mux_pad_to_running_time (pad, GST_BUFFER_DTS (buffer)));
  const gchar *left_out = NULL;
  GByteArray *info =
      ros_diagnostics_serialize (structures, stamp_ns, frame_id, &left_out);

  if (left_out && !pad->warned_of_field) {
    g_autofree gchar *name = g_utf8_make_valid (left_out, -1);

    pad->warned_of_field = TRUE;
    GST_ELEMENT_WARNING (self->element, STREAM, MUX,
        ("\"%s\" of the frames on %s is not recorded: it is too large, or "
         "of a type that is not stored.",
            name, GST_PAD_NAME (pad)),
        (NULL));
  }
  return info;
}

GstBuffer *
gst_mcap_recorder_write_frame (GstMcapRecorder *self, GstMcapMuxPad *pad,
    GstBuffer *buffer, const GstMapInfo *map, McapCompression compression,
    GError **error)
{
  GstClockTime pts =
      gst_mcap_mux_pad_to_running_time (pad, GST_BUFFER_PTS (buffer));
  GstClockTime capture_ns = get_capture_time_ns (buffer);
  guint64 log_time_ns = choose_log_time_ns (self, pts, capture_ns);
  guint64 stamp_ns =
      GST_CLOCK_TIME_IS_VALID (capture_ns) ? capture_ns : log_time_ns;
  McapOutMessage messages[] = { { pad->info_channel }, { pad->image_channel } };
  g_autofree gchar *frame_id = gst_mcap_mux_pad_dup_frame_id (pad);
  g_autoptr (GByteArray) info = NULL, head = NULL;
  GstBuffer *chunk;
  gsize step;

  if (!find_rows (&pad->layout, buffer, map, &messages[1], &step, error))
    return NULL;
  info = serialize_info (self, pad, buffer, stamp_ns, frame_id);
  head = ros_image_serialize_head (&pad->layout, step, stamp_ns, frame_id);
  messages[0].head = info;
  messages[1].head = head;

  chunk = mcap_writer_write_chunk (self->writer, messages,
      G_N_ELEMENTS (messages), log_time_ns, compression);
  if (!chunk) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "There is no memory to record a frame of %" G_GSIZE_FORMAT " bytes.",
        map->size);
    return NULL;
  }
  GST_BUFFER_PTS (chunk) = pts;
  GST_BUFFER_DURATION (chunk) = GST_BUFFER_DURATION (buffer);
  GST_LOG_OBJECT (pad,
      "frame at %" GST_TIME_FORMAT ": %" G_GSIZE_FORMAT " bytes in a chunk of "
      "%" G_GSIZE_FORMAT,
      GST_TIME_ARGS (pts), map->size, gst_buffer_get_size (chunk));
  return chunk;
}
