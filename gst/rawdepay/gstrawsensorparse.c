/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawsensorparse
 * @title: rawsensorparse
 *
 * Cuts a headerless file into raw frames, or reads PGM pictures and keeps their
 * counts. After a decoder or a camera, it gives video the format that it really
 * has, and takes the size and stride from the input.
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
#include "gstrawfilecheck.h"
#include "gstrawfileinput.h"
#include "gstrawfileoutput.h"
#include "gstrawpgmstream.h"
#include "gstrawsetting.h"

#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawpreset.h>
#include <gst/video/video.h>

GST_DEBUG_CATEGORY (raw_sensor_parse_debug);
#define GST_CAT_DEFAULT raw_sensor_parse_debug

/* The state of one run from READY to READY. */
typedef struct {
  GstRawFileInput input;
  guint64 n_frames;
  gsize first_blank_bytes;
  gboolean has_warned; /* of the layout */
  gboolean has_failed;
  gboolean downstream_has_ended;
} Run;

struct _GstRawSensorParse {
  GstBaseParse parent;

  /* Under the object lock. While running, only the streaming thread changes
   * `frames`, so it needs no lock to read them. PGM leaves them no size. */
  GstRawFileLayout properties;
  GstRawFileFrames frames;

  GstRawFileLayout layout; /* the properties at the start */
  Run run;
  GstRawPgmStream pgm;
  GstRawFileOutput output;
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
  self->run.has_failed = TRUE;
  GST_RAW_POST_ERROR (self, error);
  return GST_FLOW_ERROR;
}

/* Takes the text, which may be NULL. */
static void
warn (GstRawSensorParse *self, gchar *text)
{
  if (!text)
    return;
  self->run.has_warned = TRUE;
  GST_ELEMENT_WARNING (self, STREAM, DECODE, ("%s", text), (NULL));
  g_free (text);
}

static gboolean
make_output (GstRawSensorParse *self, GstBaseParseFrame *frame,
    const GstRawFrame *rows, GError **error)
{
  if (!gst_raw_file_output_fill (&self->output, frame, &self->run.input,
          &self->frames, rows, error))
    return FALSE;
  GST_LOG_OBJECT (self,
      "frame %" G_GUINT64_FORMAT " at byte %" G_GUINT64_FORMAT ", %u rows",
      rows->sensor.sequence, frame->offset, rows->info.height);
  self->run.n_frames++;
  return TRUE;
}

static GstFlowReturn
finish (GstRawSensorParse *self, GstBaseParseFrame *frame, gsize size)
{
  GstFlowReturn flow =
      gst_base_parse_finish_frame (GST_BASE_PARSE (self), frame, size);

  self->run.downstream_has_ended |= flow == GST_FLOW_EOS;
  return flow;
}

/* Skipping instead would make the base class give up after a few megabytes. */
static GstFlowReturn
drop (GstRawSensorParse *self, GstBaseParseFrame *frame, gsize size)
{
  frame->flags |= GST_BASE_PARSE_FRAME_FLAG_DROP;
  return finish (self, frame, size);
}

static void
check_rows (GstRawSensorParse *self, const GstRawFileFrames *frames,
    const GstRawFrame *rows)
{
  Run *run = &self->run;

  if (run->n_frames == 0) {
    warn (self,
        gst_raw_file_check_picture (frames, rows, run->input.file_bytes));
    warn (self, gst_raw_file_check_words (frames, rows));
    run->first_blank_bytes = gst_raw_file_count_blank_bytes (rows);
  } else if (run->n_frames == 1 && !run->has_warned) {
    warn (self,
        gst_raw_file_check_padding (frames, run->first_blank_bytes,
            gst_raw_file_count_blank_bytes (rows), run->input.file_bytes));
  }
}

/* Puts out the first `size` bytes as one frame. */
static GstFlowReturn
finish_rows (GstRawSensorParse *self, GstBaseParseFrame *frame,
    const GstRawFileFrames *frames, gsize size, guint64 index)
{
  GstRawFrame rows = { .info = frames->info };
  GError *error = NULL;

  rows.info.height = gst_raw_file_count_rows (frames, size);
  if (rows.info.height == 0)
    return drop (self, frame, size);
  GST_RAW_SENSOR_SET (&rows.sensor, SEQUENCE, sequence, index);
  rows.buffer = frames->header_bytes == 0
      ? gst_buffer_ref (frame->buffer)
      : gst_buffer_copy_region (frame->buffer, GST_BUFFER_COPY_MEMORY,
            frames->header_bytes, size - frames->header_bytes);
  if (gst_raw_file_output_negotiate (&self->output, GST_BASE_PARSE (self),
          &frames->info, &error) &&
      gst_raw_frame_map (&rows, GST_MAP_READ, &error)) {
    check_rows (self, frames, &rows);
    make_output (self, frame, &rows, &error);
    gst_raw_frame_unmap (&rows);
  }
  gst_buffer_unref (rows.buffer);
  return error ? fail (self, error) : finish (self, frame, size);
}

static GstFlowReturn
handle_bytes (GstRawSensorParse *self, GstBaseParseFrame *frame)
{
  const GstRawFileFrames *frames = &self->frames;
  gsize frame_bytes = gst_raw_file_frame_bytes (frames);
  gsize size = MIN (gst_buffer_get_size (frame->buffer), frame_bytes);

  if (size < frame_bytes && !GST_BASE_PARSE_DRAINING (self))
    return GST_FLOW_OK;
  if (gst_raw_file_count_rows (frames, size) < frames->info.height)
    warn (self,
        g_strdup_printf ("The input ends %" G_GSIZE_FORMAT
                         " bytes into a frame of %" G_GSIZE_FORMAT
                         ". It is cut short, or format, width, height, stride "
                         "or offset is wrong.",
            size, frame_bytes));
  return finish_rows (self, frame, frames, size,
      (frame->offset - frames->offset_bytes) / frame_bytes);
}

static GstFlowReturn
handle_video_frame (GstRawSensorParse *self, GstBaseParseFrame *frame)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (frame->buffer);
  gsize size = gst_buffer_get_size (frame->buffer);
  GstRawFileFrames frames = self->frames;
  GError *error = NULL;

  if (meta)
    frames.header_bytes += MIN (meta->offset[0], size);
  if (self->layout.stride == 0 &&
      !gst_raw_file_set_stride (&frames,
          meta && meta->stride[0] ? meta->stride[0]
                                  : (gint64) self->run.input.video.stride,
          &error))
    return fail (self, error);
  if (!self->run.has_warned &&
      gst_raw_file_count_rows (&frames, size) < frames.info.height)
    warn (self,
        g_strdup_printf ("A buffer of %" G_GSIZE_FORMAT
                         " bytes is too small for "
                         "the frame that its caps describe. Correct the caps.",
            size));
  return finish_rows (self, frame, &frames, size, self->run.n_frames);
}

static GstFlowReturn
finish_picture (GstRawSensorParse *self, GstBaseParseFrame *frame)
{
  const GstRawFileLayout *layout = &self->layout;
  GstRawFrame rows;
  gsize size =
      gst_raw_pgm_stream_take_picture (&self->pgm, &self->frames.info, &rows);
  GstRawInfo info = rows.info;
  GError *error = NULL;

  if (self->run.n_frames == 0) {
    warn (self, gst_raw_file_check_words (&self->frames, &rows));
    if (layout->width > 0 &&
        (layout->width != info.width || layout->height != info.height))
      warn (self,
          g_strdup_printf ("The input is a PGM picture of %ux%u. Unset width "
                           "and height, which are ignored.",
              info.width, info.height));
  }
  if (info.depth + info.shift == 8)
    info.packing = GST_RAW_PACKING_8;
  gst_base_parse_set_min_frame_size (GST_BASE_PARSE (self), 1);
  if (!gst_raw_file_output_negotiate (&self->output, GST_BASE_PARSE (self),
          &info, &error) ||
      !make_output (self, frame, &rows, &error))
    return fail (self, error);
  return finish (self, frame, size);
}

static GstFlowReturn
handle_pgm (GstRawSensorParse *self, GstBaseParseFrame *frame)
{
  gboolean is_last = GST_BASE_PARSE_DRAINING (self);
  GError *error = NULL;
  GstRawPgmResult result = gst_raw_pgm_stream_read (&self->pgm, frame->buffer,
      frame->offset - self->frames.offset_bytes, is_last, &error);

  if (result == GST_RAW_PGM_PICTURE)
    return finish_picture (self, frame);
  if (g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE))
    g_prefix_error (&error, "Set %swidth and height for a headerless file. ",
        self->frames.info.depth > 0 ? "" : "format, ");
  if (result == GST_RAW_PGM_ERROR)
    return fail (self, error);
  if (is_last)
    return drop (self, frame, self->pgm.bytes_read);
  gst_base_parse_set_min_frame_size (GST_BASE_PARSE (self),
      self->pgm.bytes_wanted);
  return GST_FLOW_OK;
}

static void
set_frames (GstRawSensorParse *self, const GstRawFileFrames *frames)
{
  GST_OBJECT_LOCK (self);
  self->frames = *frames;
  GST_OBJECT_UNLOCK (self);
}

static gboolean
choose_input (GstRawSensorParse *self, GstBuffer *buffer, GError **error)
{
  GstBaseParse *parse = GST_BASE_PARSE (self);
  GstRawFileInput *input = &self->run.input;
  GstRawFileFrames frames;
  gchar *warning = NULL;

  if (!gst_raw_file_input_choose (input, buffer, &frames, &warning, error))
    return FALSE;
  warn (self, warning);
  set_frames (self, &frames);
  gst_base_parse_set_frame_rate (parse, frames.info.fps_n, frames.info.fps_d, 0,
      0);
  gst_base_parse_set_min_frame_size (parse,
      input->kind == GST_RAW_INPUT_BYTES ? gst_raw_file_frame_bytes (&frames)
                                         : 1);
  if (input->file_bytes > 0)
    warn (self, gst_raw_file_check_size (&frames, input->file_bytes));
  return TRUE;
}

static GstFlowReturn
gst_raw_sensor_parse_handle_frame (GstBaseParse *parse,
    GstBaseParseFrame *frame, gint *skip)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (parse);
  guint64 offset_bytes = self->layout.offset_bytes;
  gsize size = gst_buffer_get_size (frame->buffer);
  GError *error = NULL;

  /* Upstream stopped in the middle of a frame only because it was told to. */
  if (self->run.downstream_has_ended && GST_BASE_PARSE_DRAINING (parse))
    return drop (self, frame, size);
  if (frame->offset < offset_bytes)
    return drop (self, frame, MIN (offset_bytes - frame->offset, size));
  if (self->run.input.kind == GST_RAW_INPUT_UNKNOWN &&
      !choose_input (self, frame->buffer, &error))
    return fail (self, error);

  if (self->run.input.kind == GST_RAW_INPUT_PGM)
    return handle_pgm (self, frame);
  return self->run.input.kind == GST_RAW_INPUT_FRAMES
      ? handle_video_frame (self, frame)
      : handle_bytes (self, frame);
}

static gboolean
gst_raw_sensor_parse_set_sink_caps (GstBaseParse *parse, GstCaps *caps)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (parse);

  if (gst_raw_file_input_set_caps (&self->run.input, caps)) {
    gst_raw_file_output_forget_caps (&self->output);
    gst_base_parse_set_min_frame_size (parse, 1);
  }
  return TRUE;
}

/* Downstream's pools and metas are for the output, which is always a copy. */
static gboolean
gst_raw_sensor_parse_sink_query (GstBaseParse *parse, GstQuery *query)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (parse);

  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return GST_BASE_PARSE_CLASS (parent_class)->sink_query (parse, query);
  if (gst_raw_file_input_takes_video_meta (&self->run.input))
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return TRUE;
}

static GstRawFileFrames
get_frames (GstBaseParse *parse)
{
  GstRawFileFrames frames;

  GST_OBJECT_LOCK (parse);
  frames = GST_RAW_SENSOR_PARSE (parse)->frames;
  GST_OBJECT_UNLOCK (parse);
  return frames;
}

static gboolean
gst_raw_sensor_parse_convert (GstBaseParse *parse, GstFormat from, gint64 value,
    GstFormat to, gint64 *result)
{
  const GstRawFileFrames frames = get_frames (parse);

  return gst_raw_file_convert_position (&frames, from, value, to, result);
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
  if (rate < 0 || (start != 0 && get_frames (parse).info.width == 0)) {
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
      GST_RAW_SENSOR_PARSE (parse)->run.input.has_time ||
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
  Run *run = &GST_RAW_SENSOR_PARSE (parse)->run;
  const GstSegment *segment;

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT) {
    gst_event_parse_segment (event, &segment);
    run->input.has_time = segment->format == GST_FORMAT_TIME;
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

/* The base class lets some streams without frames end in silence. When it
 * pulls, it also ends and seeks with no event on the sink pad. */
static GstPadProbeReturn
watch_events (GstPad *pad, GstPadProbeInfo *info, gpointer element)
{
  GstEventType type = GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info));
  GstRawSensorParse *self = element;

  if (type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP ||
      type == GST_EVENT_SEGMENT_DONE)
    self->run.downstream_has_ended = FALSE;
  if (type == GST_EVENT_EOS && self->run.n_frames == 0 && !self->run.has_failed)
    fail_without_frames (self);
  return GST_PAD_PROBE_OK;
}

/* For the others, its error names no cure. */
static gboolean
gst_raw_sensor_parse_post_message (GstElement *element, GstMessage *message)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (element);
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR && !self->run.has_failed)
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
    gst_raw_file_layout_copy (&self->layout, &self->properties);
    gst_raw_file_layout_resolve (&self->layout, NULL, &self->frames, &error);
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

  self->run = (Run){ .input = { .parse = parse, .layout = &self->layout } };
  gst_base_parse_set_min_frame_size (parse,
      self->frames.info.width > 0 ? gst_raw_file_frame_bytes (&self->frames)
                                  : 1);
  gst_base_parse_set_frame_rate (parse, self->frames.info.fps_n,
      self->frames.info.fps_d, 0, 0);
  return TRUE;
}

static gboolean
gst_raw_sensor_parse_stop (GstBaseParse *parse)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (parse);

  gst_raw_file_output_clear (&self->output);
  gst_raw_pgm_stream_clear (&self->pgm);
  return TRUE;
}

static void
gst_raw_sensor_parse_set_property (GObject *object, guint id,
    const GValue *value, GParamSpec *pspec)
{
  GstRawSensorParse *self = GST_RAW_SENSOR_PARSE (object);
  GstRawFileLayout trial = { 0 };
  GstRawFileFrames frames;
  GError *error = NULL;

  GST_OBJECT_LOCK (self);
  gst_raw_file_layout_copy (&trial, &self->properties);
  GST_OBJECT_UNLOCK (self);
  gst_raw_file_layout_set_property (&trial, id, value);
  gst_raw_file_layout_resolve (&trial, NULL, &frames, &error);
  gst_raw_file_layout_clear (&trial);
  if (!gst_raw_setting_accept (self, pspec, error))
    return;

  GST_OBJECT_LOCK (self);
  gst_raw_file_layout_set_property (&self->properties, id, value);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_sensor_parse_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_raw_file_layout_get_property (&GST_RAW_SENSOR_PARSE (object)->properties,
      id, value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_raw_sensor_parse_finalize (GObject *object)
{
  gst_raw_file_layout_clear (&GST_RAW_SENSOR_PARSE (object)->properties);
  gst_raw_file_layout_clear (&GST_RAW_SENSOR_PARSE (object)->layout);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_raw_sensor_parse_class_init (GstRawSensorParseClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseParseClass *parse_class = GST_BASE_PARSE_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (raw_sensor_parse_debug, "rawsensorparse", 0,
      "Raw sensor file parser");

  object_class->set_property = gst_raw_sensor_parse_set_property;
  object_class->get_property = gst_raw_sensor_parse_get_property;
  object_class->finalize = gst_raw_sensor_parse_finalize;
  element_class->change_state = gst_raw_sensor_parse_change_state;
  element_class->post_message = gst_raw_sensor_parse_post_message;
  parse_class->start = gst_raw_sensor_parse_start;
  parse_class->stop = gst_raw_sensor_parse_stop;
  parse_class->handle_frame = gst_raw_sensor_parse_handle_frame;
  parse_class->set_sink_caps = gst_raw_sensor_parse_set_sink_caps;
  parse_class->sink_query = gst_raw_sensor_parse_sink_query;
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
  gst_raw_file_layout_init (&self->properties);
  gst_pad_add_probe (GST_BASE_PARSE_SRC_PAD (self),
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
      watch_events, self, NULL);
}
