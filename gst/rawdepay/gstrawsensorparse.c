/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawsensorparse
 * @title: rawsensorparse
 *
 * Cuts a headerless file into raw frames. With no `format` it reads PGM
 * pictures, and keeps their counts.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 filesrc location=frames.raw ! \
 *     rawsensorparse format=GRAY12m width=1600 height=1400 ! rawunpack ! \
 *     videoconvert ! autovideosink
 * gst-launch-1.0 filesrc location=frame.pgm ! rawsensorparse ! videoconvert ! \
 *     pngenc ! filesink location=frame.png
 * ]|
 */

#include "config.h"

#include "gstrawsensorparse.h"
#include "gstrawfilelayout.h"
#include "gstrawpgmstream.h"

#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawpool.h>
#include <gst/rawsensor/gstrawpreset.h>

struct _GstRawSensorParse {
  GstBaseParse parent;

  GstRawFileLayout layout; /* under the object lock */

  /* Fixed while streaming. A PGM stream has only the rate in `file`. */
  gboolean is_pgm;
  GstRawInfo file;
  guint64 header_size;

  GstRawInfo output;
  GstBufferPool *pool;
  gboolean has_frames;
  gboolean has_failed;
  gboolean upstream_has_time;

  GstRawPgmStream pgm;
};

#define parent_class gst_raw_sensor_parse_parent_class
G_DEFINE_TYPE_WITH_CODE (GstRawSensorParse, gst_raw_sensor_parse,
    GST_TYPE_BASE_PARSE, GST_RAW_IMPLEMENT_PRESET);
GST_ELEMENT_REGISTER_DEFINE (rawsensorparse, "rawsensorparse", GST_RANK_NONE,
    GST_TYPE_RAW_SENSOR_PARSE);

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink",
    GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_RAW_UNPACKED_CAPS "; " GST_RAW_PACKED_CAPS));

static GstFlowReturn
fail (GstRawSensorParse *self, GError *error)
{
  self->has_failed = TRUE;
  GST_RAW_POST_ERROR (self, error);
  return GST_FLOW_ERROR;
}

static gboolean
negotiate (GstRawSensorParse *self, const GstRawInfo *file, GError **error)
{
  GstPad *srcpad = GST_BASE_PARSE_SRC_PAD (self);
  g_autoptr (GstCaps) caps = NULL;
  g_autoptr (GstCaps) accepted = NULL;
  GstRawInfo output;

  gst_raw_file_info_to_output (file, &output);
  if (self->pool && output.width == self->output.width &&
      output.height == self->output.height &&
      output.depth == self->output.depth)
    return TRUE;

  caps = gst_raw_info_to_caps (&output);
  accepted = gst_pad_peer_query_caps (srcpad, caps);
  if (gst_caps_is_empty (accepted)) {
    g_propagate_error (error, gst_raw_error_new_refused_caps (srcpad, caps));
    return FALSE;
  }
  gst_pad_set_caps (srcpad, caps);
  self->output = output;
  gst_raw_pool_clear (&self->pool);
  self->pool = gst_raw_pool_new (caps, gst_raw_info_size (&output));
  gst_buffer_pool_set_active (self->pool, TRUE);
  return TRUE;
}

static GstClockTime
frame_time (const GstRawSensorParse *self, guint64 index)
{
  if (self->file.fps_n == 0)
    return index == 0 ? 0 : GST_CLOCK_TIME_NONE;
  return gst_util_uint64_scale (index, self->file.fps_d * GST_SECOND,
      self->file.fps_n);
}

static void
stamp (GstRawSensorParse *self, GstBuffer *out, GstBuffer *in, guint64 index)
{
  gst_buffer_copy_into (out, in,
      GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  GST_BUFFER_OFFSET (out) = index;
  GST_BUFFER_OFFSET_END (out) = index + 1;
  if (self->upstream_has_time)
    return;
  GST_BUFFER_PTS (out) = GST_BUFFER_DTS (out) = frame_time (self, index);
  if (self->file.fps_n > 0)
    GST_BUFFER_DURATION (out) =
        frame_time (self, index + 1) - GST_BUFFER_PTS (out);
}

/* Makes frame->out_buffer from the mapped rows in `file`, which has the
 * sequence number, and perhaps fewer rows than the output. */
static gboolean
make_output (GstRawSensorParse *self, GstBaseParseFrame *frame,
    const GstRawFrame *file, GError **error)
{
  GstRawFrame out;

  gst_buffer_pool_acquire_buffer (self->pool, &frame->out_buffer, NULL);
  if (!gst_raw_frame_init (&out, &self->output, frame->out_buffer, error) ||
      !gst_raw_frame_map (&out, GST_MAP_WRITE, error))
    return FALSE;
  gst_raw_file_convert (&out, file);
  gst_raw_frame_unmap (&out);

  stamp (self, out.buffer, frame->buffer, file->sensor.sequence);
  out.sensor = file->sensor;
  gst_raw_frame_note_depth (&out);
  if (file->info.height < out.info.height) {
    GST_RAW_SENSOR_SET (&out.sensor, ROWS_MISSING, rows_missing,
        out.info.height - file->info.height);
    GST_BUFFER_FLAG_SET (out.buffer, GST_BUFFER_FLAG_CORRUPTED);
  }
  gst_raw_sensor_meta_set (out.buffer, &out.sensor);
  self->has_frames = TRUE;
  return TRUE;
}

/* Skipping instead would make the base class give up after a few megabytes. */
static GstFlowReturn
drop (GstRawSensorParse *self, GstBaseParseFrame *frame, gsize size)
{
  frame->flags |= GST_BASE_PARSE_FRAME_FLAG_DROP;
  return gst_base_parse_finish_frame (GST_BASE_PARSE (self), frame, size);
}

static GstFlowReturn
handle_headerless (GstRawSensorParse *self, GstBaseParseFrame *frame)
{
  gsize frame_size = gst_raw_info_size (&self->file);
  gsize size = MIN (gst_buffer_get_size (frame->buffer), frame_size);
  GstRawFrame file = { .info = self->file, .buffer = frame->buffer };
  GError *error = NULL;
  gboolean ok;

  if (size < frame_size && !GST_BASE_PARSE_DRAINING (self))
    return GST_FLOW_OK;
  file.info.height = gst_raw_file_count_rows (&self->file, size);
  if (file.info.height < self->file.height)
    GST_ELEMENT_WARNING (self, STREAM, DECODE,
        ("The input ends %" G_GSIZE_FORMAT
         " bytes into a frame of %" G_GSIZE_FORMAT
         ". It is cut short, or format, width, height, stride or offset is "
         "wrong.",
            size, frame_size),
        (NULL));
  if (file.info.height == 0)
    return drop (self, frame, size);

  if (!negotiate (self, &self->file, &error) ||
      !gst_raw_frame_map (&file, GST_MAP_READ, &error))
    return fail (self, error);
  if (!self->has_frames && gst_raw_file_has_stray_bits (&file))
    GST_ELEMENT_WARNING (self, STREAM, DECODE,
        ("The words have bits set above their %u-bit counts, which are "
         "ignored. If the picture is wrong, correct format or shift.",
            file.info.depth),
        (NULL));
  GST_RAW_SENSOR_SET (&file.sensor, SEQUENCE, sequence,
      (frame->offset - self->header_size) / frame_size);
  ok = make_output (self, frame, &file, &error);
  gst_raw_frame_unmap (&file);
  return ok ? gst_base_parse_finish_frame (GST_BASE_PARSE (self), frame, size)
            : fail (self, error);
}

static GstFlowReturn
finish_picture (GstRawSensorParse *self, GstBaseParseFrame *frame)
{
  GstRawFrame file;
  gsize size = gst_raw_pgm_stream_take_picture (&self->pgm, &file);
  GstRawInfo info = file.info;
  GError *error = NULL;

  if (info.depth == 8)
    info.packing = GST_RAW_PACKING_8;
  info.fps_n = self->file.fps_n;
  info.fps_d = self->file.fps_d;
  gst_base_parse_set_min_frame_size (GST_BASE_PARSE (self), 1);
  if (!negotiate (self, &info, &error) ||
      !make_output (self, frame, &file, &error))
    return fail (self, error);
  return gst_base_parse_finish_frame (GST_BASE_PARSE (self), frame, size);
}

static GstFlowReturn
handle_pgm (GstRawSensorParse *self, GstBaseParseFrame *frame)
{
  gboolean is_last = GST_BASE_PARSE_DRAINING (self);
  GError *error = NULL;
  GstRawPgmResult result = gst_raw_pgm_stream_read (&self->pgm, frame->buffer,
      frame->offset - self->header_size, is_last, &error);

  if (result == GST_RAW_PGM_PICTURE)
    return finish_picture (self, frame);
  if (g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE))
    g_prefix_error (&error,
        "Set format, width and height for a headerless file. ");
  if (result == GST_RAW_PGM_ERROR)
    return fail (self, error);
  if (is_last)
    return drop (self, frame, self->pgm.bytes_read);
  gst_base_parse_set_min_frame_size (GST_BASE_PARSE (self),
      self->pgm.bytes_wanted);
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_raw_sensor_parse_handle_frame (GstBaseParse *parse,
    GstBaseParseFrame *frame, gint *skip)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (parse);

  if (frame->offset < self->header_size)
    return drop (self, frame,
        MIN (self->header_size - frame->offset,
            gst_buffer_get_size (frame->buffer)));
  return self->is_pgm ? handle_pgm (self, frame)
                      : handle_headerless (self, frame);
}

static gboolean
gst_raw_sensor_parse_convert (GstBaseParse *parse, GstFormat from, gint64 value,
    GstFormat to, gint64 *result)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (parse);
  const GstRawInfo *file = &self->file;
  guint64 index = value;

  if (from == to || value <= 0) {
    *result = value;
    return TRUE;
  }
  if (self->is_pgm || file->fps_n == 0 || MAX (from, to) > GST_FORMAT_TIME)
    return FALSE;

  if (from == GST_FORMAT_BYTES)
    index = (index - MIN (index, self->header_size)) / gst_raw_info_size (file);
  else if (from == GST_FORMAT_TIME) /* frame_time() rounds down */
    index = gst_util_uint64_scale_ceil (index + 1, file->fps_n,
                file->fps_d * GST_SECOND) -
        1;

  if (to == GST_FORMAT_BYTES)
    *result = self->header_size + index * gst_raw_info_size (file);
  else
    *result = to == GST_FORMAT_TIME ? frame_time (self, index) : index;
  return TRUE;
}

/* The pictures of a PGM stream have no fixed size to seek by. Backwards, the
 * base class would leave the frames' order to a decoder. */
static gboolean
gst_raw_sensor_parse_src_event (GstBaseParse *parse, GstEvent *event)
{
  gdouble rate = 1;
  gint64 start = 0;

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    gst_event_parse_seek (event, &rate, NULL, NULL, NULL, &start, NULL, NULL);
  if (rate < 0 || (start != 0 && GST_RAW_SENSOR_PARSE (parse)->is_pgm)) {
    gst_event_unref (event);
    return FALSE;
  }
  return GST_BASE_PARSE_CLASS (parent_class)->src_event (parse, event);
}

/* The base class has only an estimate, and none for the first frames. */
static gboolean
gst_raw_sensor_parse_src_query (GstBaseParse *parse, GstQuery *query)
{
  GstFormat format = GST_FORMAT_BYTES;
  gint64 size, duration;

  if (GST_QUERY_TYPE (query) == GST_QUERY_DURATION)
    gst_query_parse_duration (query, &format, NULL);
  if (format == GST_FORMAT_BYTES ||
      !gst_pad_peer_query_duration (parse->sinkpad, GST_FORMAT_BYTES, &size) ||
      !gst_raw_sensor_parse_convert (parse, GST_FORMAT_BYTES, size, format,
          &duration))
    return GST_BASE_PARSE_CLASS (parent_class)->src_query (parse, query);
  gst_query_set_duration (query, format, duration);
  return TRUE;
}

static gboolean
gst_raw_sensor_parse_sink_event (GstBaseParse *parse, GstEvent *event)
{
  const GstSegment *segment;

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT) {
    gst_event_parse_segment (event, &segment);
    GST_RAW_SENSOR_PARSE (parse)->upstream_has_time =
        segment->format == GST_FORMAT_TIME;
  }
  return GST_BASE_PARSE_CLASS (parent_class)->sink_event (parse, event);
}

static void
fail_without_frames (GstRawSensorParse *self)
{
  fail (self,
      g_error_new (GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
          "The input holds no frame: it is empty, or ends before the first "
          "row. Check the file, and format, width and offset."));
}

/* The base class lets some streams without frames end in silence. */
static GstPadProbeReturn
check_end (GstPad *pad, GstPadProbeInfo *info, gpointer element)
{
  GstRawSensorParse *self = element;

  if (GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info)) == GST_EVENT_EOS &&
      !self->has_frames && !self->has_failed)
    fail_without_frames (self);
  return GST_PAD_PROBE_OK;
}

/* For the others, its error names no cure. */
static gboolean
gst_raw_sensor_parse_post_message (GstElement *element, GstMessage *message)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (element);
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR && !self->has_failed)
    gst_message_parse_error (message, &error, NULL);
  if (!g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE))
    return GST_ELEMENT_CLASS (parent_class)->post_message (element, message);

  gst_message_unref (message);
  fail_without_frames (self);
  return TRUE;
}

/* Not in start(), which the base class tries again after a failure. */
static GstStateChangeReturn
gst_raw_sensor_parse_change_state (GstElement *element,
    GstStateChange transition)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (element);
  GError *error = NULL;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    GST_OBJECT_LOCK (self);
    self->is_pgm = gst_raw_file_layout_is_pgm (&self->layout);
    self->header_size = self->layout.offset;
    gst_raw_file_layout_resolve (&self->layout, &self->file, &error);
    GST_OBJECT_UNLOCK (self);
  }
  if (!error)
    return GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  fail (self, error);
  return GST_STATE_CHANGE_FAILURE;
}

static gboolean
gst_raw_sensor_parse_start (GstBaseParse *parse)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (parse);

  self->has_frames = self->has_failed = self->upstream_has_time = FALSE;
  gst_base_parse_set_min_frame_size (parse,
      self->is_pgm ? 1 : gst_raw_info_size (&self->file));
  gst_base_parse_set_frame_rate (parse, self->file.fps_n, self->file.fps_d, 0,
      0);
  return TRUE;
}

static gboolean
gst_raw_sensor_parse_stop (GstBaseParse *parse)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (parse);

  gst_raw_pool_clear (&self->pool);
  gst_raw_pgm_stream_clear (&self->pgm);
  return TRUE;
}

static void
gst_raw_sensor_parse_set_property (GObject *object, guint id,
    const GValue *value, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_raw_file_layout_set_property (&GST_RAW_SENSOR_PARSE (object)->layout, id,
      value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_raw_sensor_parse_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_raw_file_layout_get_property (&GST_RAW_SENSOR_PARSE (object)->layout, id,
      value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_raw_sensor_parse_finalize (GObject *object)
{
  gst_raw_file_layout_clear (&GST_RAW_SENSOR_PARSE (object)->layout);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_raw_sensor_parse_class_init (GstRawSensorParseClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseParseClass *parse_class = GST_BASE_PARSE_CLASS (klass);

  object_class->set_property = gst_raw_sensor_parse_set_property;
  object_class->get_property = gst_raw_sensor_parse_get_property;
  object_class->finalize = gst_raw_sensor_parse_finalize;
  element_class->change_state = gst_raw_sensor_parse_change_state;
  element_class->post_message = gst_raw_sensor_parse_post_message;
  parse_class->start = gst_raw_sensor_parse_start;
  parse_class->stop = gst_raw_sensor_parse_stop;
  parse_class->handle_frame = gst_raw_sensor_parse_handle_frame;
  parse_class->convert = gst_raw_sensor_parse_convert;
  parse_class->sink_event = gst_raw_sensor_parse_sink_event;
  parse_class->src_event = gst_raw_sensor_parse_src_event;
  parse_class->src_query = gst_raw_sensor_parse_src_query;

  gst_raw_file_layout_install_properties (object_class);
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class,
      "Raw sensor file parser", "Codec/Parser/Video",
      "Reads raw frames from headerless and PGM files",
      "gst-plugins-ams contributors");
}

static void
gst_raw_sensor_parse_init (GstRawSensorParse *self)
{
  gst_raw_file_layout_init (&self->layout);
  gst_pad_add_probe (GST_BASE_PARSE_SRC_PAD (self),
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, check_end, self, NULL);
}
