/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-mcapdemux
 *
 * Plays what mcapmux recorded, and the raw images of other ROS bags in MCAP.
 * From a file it knows the duration and seeks to the frame. From a pipe or a
 * socket it gives each frame as it arrives.
 *
 * |[
 * gst-launch-1.0 filesrc location=a.mcap ! mcapdemux ! rawisp ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstmcapdemux.h"

#include "gstmcapoutputs.h"

#include <gst/base/gstadapter.h>
#include <gst/rawsensor/gstrawerror.h>

GST_DEBUG_CATEGORY (mcap_demux_debug);
#define GST_CAT_DEFAULT mcap_demux_debug

/* A recording that begins later than this skips its empty start. Others keep
 * their running times, so that recording them again changes no timestamp. */
#define MAX_START_DELAY GST_SECOND

enum {
  PROP_0,
  PROP_MAX_CHUNK_SIZE,
};

struct _GstMcapDemux {
  GstElement parent;
  GstPad *sinkpad;

  /* Under the object lock. */
  guint max_chunk_size;
  gboolean is_seekable;
  GstClockTime duration;
  GstClockTime position;
  guint32 seek_seqnum;

  /* Under the stream lock. */
  RosBag *bag;
  RosTimeline *timeline; /* when the demuxer pulls */
  GstMcapOutputs *outputs;
  GstSegment segment; /* undefined until the first frame's time is known */
  GstClockTime start_time;

  /* When upstream pushes. */
  GstAdapter *adapter;
  guint64 adapter_offset;
  gboolean has_all_input;
  GstFlowReturn chain_flow; /* what upstream was told last */
};

#define gst_mcap_demux_parent_class parent_class
G_DEFINE_TYPE (GstMcapDemux, gst_mcap_demux, GST_TYPE_ELEMENT);
GST_ELEMENT_REGISTER_DEFINE (mcapdemux, "mcapdemux", GST_RANK_PRIMARY,
    GST_TYPE_MCAP_DEMUX);

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink",
    GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (MCAP_CAPS));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src_%u",
    GST_PAD_SRC, GST_PAD_SOMETIMES, GST_STATIC_CAPS (ROS_IMAGE_CAPS));

typedef struct {
  GstBuffer *buffer;
  GstMapInfo map;
} MappedBuffer;

static void
mapped_buffer_free (gpointer data)
{
  MappedBuffer *mapped = data;

  gst_buffer_unmap (mapped->buffer, &mapped->map);
  gst_buffer_unref (mapped->buffer);
  g_free (mapped);
}

static GstFlowReturn
pull_bytes (GstObject *owner, guint64 offset, gsize size, GBytes **bytes)
{
  MappedBuffer mapped = { 0 }, *kept;
  GstFlowReturn flow = gst_pad_pull_range (GST_MCAP_DEMUX (owner)->sinkpad,
      offset, size, &mapped.buffer);

  if (flow == GST_FLOW_EOS) {
    *bytes = g_bytes_new (NULL, 0);
    return GST_FLOW_OK;
  }
  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_buffer_map (mapped.buffer, &mapped.map, GST_MAP_READ)) {
    gst_buffer_unref (mapped.buffer);
    return GST_FLOW_ERROR;
  }
  kept = g_new (MappedBuffer, 1);
  *kept = mapped;
  *bytes = g_bytes_new_with_free_func (kept->map.data,
      MIN (size, kept->map.size), mapped_buffer_free, kept);
  return GST_FLOW_OK;
}

static GstFlowReturn
take_pushed_bytes (GstObject *owner, guint64 offset, gsize size, GBytes **bytes)
{
  GstMcapDemux *self = GST_MCAP_DEMUX (owner);
  gsize available = gst_adapter_available (self->adapter);
  gsize n_passed = MIN (offset - self->adapter_offset, available);

  gst_adapter_flush (self->adapter, n_passed);
  self->adapter_offset += n_passed;
  available -= n_passed;
  if (available < size && !self->has_all_input)
    return MCAP_FLOW_NEED_DATA;
  *bytes = available > 0
      ? gst_adapter_copy_bytes (self->adapter, 0, MIN (size, available))
      : g_bytes_new (NULL, 0);
  return GST_FLOW_OK;
}

static void
post_loss (GstObject *owner, const gchar *text)
{
  GST_ELEMENT_WARNING (owner, STREAM, DEMUX, ("%s", text), (NULL));
}

static void
release_input (GstMcapDemux *self)
{
  g_clear_pointer (&self->timeline, ros_timeline_free);
  g_clear_pointer (&self->bag, ros_bag_free);
  gst_adapter_clear (self->adapter);
}

static void
begin_input (GstMcapDemux *self, GstPadMode mode)
{
  McapInput input = { mode == GST_PAD_MODE_PULL ? pull_bytes
                                                : take_pushed_bytes,
    post_loss, GST_OBJECT (self) };

  GST_OBJECT_LOCK (self);
  input.max_size = self->max_chunk_size;
  self->is_seekable = FALSE;
  self->duration = self->position = GST_CLOCK_TIME_NONE;
  self->seek_seqnum = GST_SEQNUM_INVALID;
  GST_OBJECT_UNLOCK (self);
  release_input (self);
  self->bag = ros_bag_new (&input);
  if (mode == GST_PAD_MODE_PULL)
    self->timeline = ros_timeline_new (self->bag, &input);
  gst_segment_init (&self->segment, GST_FORMAT_UNDEFINED);
  self->adapter_offset = 0;
  self->has_all_input = FALSE;
  self->chain_flow = GST_FLOW_OK;
}

static void
begin_segment (GstMcapDemux *self, GstClockTime first_pts)
{
  GstSegment *segment = &self->segment;

  self->start_time =
      GST_CLOCK_TIME_IS_VALID (first_pts) && first_pts > MAX_START_DELAY
      ? first_pts
      : 0;
  gst_segment_init (segment, GST_FORMAT_TIME);
  segment->start = segment->time = segment->position = self->start_time;
  gst_mcap_outputs_set_segment (self->outputs, segment, gst_util_seqnum_next (),
      FALSE);
}

static GstFlowReturn
open_file (GstMcapDemux *self)
{
  GstClockTime start = GST_CLOCK_TIME_NONE, end = GST_CLOCK_TIME_NONE;
  GstClockTime before, after;
  GError *error = NULL;
  GstFlowReturn flow;
  gint64 size;

  if (!gst_pad_peer_query_duration (self->sinkpad, GST_FORMAT_BYTES, &size) ||
      size < 0)
    size = 0;
  flow = ros_timeline_load (self->timeline, size, &error);
  if (error)
    GST_RAW_POST_ERROR (self, error);
  if (flow == GST_FLOW_OK)
    flow = ros_timeline_seek (self->timeline, 0, &before, &after);
  if (flow != GST_FLOW_OK)
    return flow;

  for (guint i = 0; i < ros_bag_count_cameras (self->bag); i++) {
    const RosCameraExtent *extent = ros_timeline_get_extent (self->timeline, i);

    start = MIN (start, extent->start);
    if (GST_CLOCK_TIME_IS_VALID (extent->end))
      end =
          GST_CLOCK_TIME_IS_VALID (end) ? MAX (end, extent->end) : extent->end;
  }
  GST_INFO_OBJECT (self,
      "frames from %" GST_TIME_FORMAT " to %" GST_TIME_FORMAT,
      GST_TIME_ARGS (start), GST_TIME_ARGS (end));
  begin_segment (self, start);
  self->segment.duration = end;
  GST_OBJECT_LOCK (self);
  self->duration = end;
  self->is_seekable = GST_CLOCK_TIME_IS_VALID (end);
  GST_OBJECT_UNLOCK (self);
  gst_mcap_outputs_add_all (self->outputs, self->bag, self->timeline);
  return GST_FLOW_OK;
}

static GstFlowReturn
play_frame (GstMcapDemux *self)
{
  g_auto (RosFrame) frame = { 0 };
  GError *error = NULL;
  GstFlowReturn flow = ros_bag_next (self->bag, &frame, &error);
  GstClockTime pts;

  if (error)
    GST_RAW_POST_ERROR (self, error);
  if (flow != GST_FLOW_OK)
    return flow;
  pts = GST_BUFFER_PTS (frame.buffer);
  if (self->segment.format == GST_FORMAT_UNDEFINED)
    begin_segment (self, pts);
  if (GST_CLOCK_TIME_IS_VALID (pts) && pts >= self->segment.start) {
    self->segment.position = MIN (pts, self->segment.stop);
    GST_OBJECT_LOCK (self);
    self->position = self->segment.position;
    GST_OBJECT_UNLOCK (self);
  }
  return gst_mcap_outputs_push (self->outputs, self->bag, &frame);
}

static void
end_playback (GstMcapDemux *self, GstFlowReturn flow)
{
  GstSegment *segment = &self->segment;

  GST_DEBUG_OBJECT (self, "stopping: %s", gst_flow_get_name (flow));
  if (flow == GST_FLOW_FLUSHING)
    return;
  if (flow == GST_FLOW_EOS)
    flow = gst_mcap_outputs_finish (self->outputs, self->bag);
  if (flow == GST_FLOW_EOS && (segment->flags & GST_SEGMENT_FLAG_SEGMENT)) {
    GstMessage *message;

    segment->position = MIN (segment->stop, segment->duration);
    message = gst_message_new_segment_done (GST_OBJECT (self), GST_FORMAT_TIME,
        segment->position);
    GST_OBJECT_LOCK (self);
    gst_message_set_seqnum (message, self->seek_seqnum);
    GST_OBJECT_UNLOCK (self);
    gst_element_post_message (GST_ELEMENT (self), message);
    gst_mcap_outputs_push_end (self->outputs,
        gst_event_new_segment_done (GST_FORMAT_TIME, segment->position));
    return;
  }
  if (flow != GST_FLOW_EOS)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  gst_mcap_outputs_push_end (self->outputs, gst_event_new_eos ());
}

static void
gst_mcap_demux_loop (gpointer data)
{
  GstMcapDemux *self = data;
  GstFlowReturn flow = self->segment.format == GST_FORMAT_UNDEFINED
      ? open_file (self)
      : play_frame (self);

  if (flow != GST_FLOW_OK) {
    gst_pad_pause_task (self->sinkpad);
    end_playback (self, flow);
  }
}

static GstFlowReturn
play_pushed_frames (GstMcapDemux *self)
{
  GstFlowReturn flow;

  do
    flow = play_frame (self);
  while (flow == GST_FLOW_OK);
  return flow;
}

static GstFlowReturn
gst_mcap_demux_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstMcapDemux *self = GST_MCAP_DEMUX (parent);
  GstFlowReturn flow;

  if (self->chain_flow == GST_FLOW_EOS) {
    gst_buffer_unref (buffer);
    return GST_FLOW_EOS;
  }
  gst_adapter_push (self->adapter, buffer);
  flow = play_pushed_frames (self);
  self->chain_flow = flow == MCAP_FLOW_NEED_DATA ? GST_FLOW_OK : flow;
  return self->chain_flow;
}

/* If upstream was told to stop, the input is short through no fault of the
 * recording, and upstream reports any error. */
static void
end_pushed_input (GstMcapDemux *self)
{
  self->has_all_input = TRUE;
  if (self->chain_flow == GST_FLOW_OK)
    end_playback (self, play_pushed_frames (self));
  else if (self->chain_flow == GST_FLOW_EOS)
    end_playback (self, GST_FLOW_EOS);
  else
    gst_mcap_outputs_push_end (self->outputs, gst_event_new_eos ());
}

static gboolean
gst_mcap_demux_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstMcapDemux *self = GST_MCAP_DEMUX (parent);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_EOS:
      if (GST_PAD_MODE (pad) == GST_PAD_MODE_PUSH)
        end_pushed_input (self);
      break;
    case GST_EVENT_FLUSH_STOP:
      if (GST_PAD_MODE (pad) == GST_PAD_MODE_PUSH)
        begin_input (self, GST_PAD_MODE_PUSH);
      return gst_pad_event_default (pad, parent, event);
    case GST_EVENT_STREAM_START:
    case GST_EVENT_CAPS:
    case GST_EVENT_SEGMENT:
      break;
    default:
      return gst_pad_event_default (pad, parent, event);
  }
  gst_event_unref (event);
  return TRUE;
}

/* To the source first, which may be blocked in a read. */
static void
push_flush (GstMcapDemux *self, GstEvent *event, guint32 seqnum)
{
  gst_event_set_seqnum (event, seqnum);
  gst_pad_push_event (self->sinkpad, gst_event_ref (event));
  gst_pad_event_default (self->sinkpad, GST_OBJECT (self), event);
}

/* Every frame is a key frame, so this only moves the start onto a frame. */
static GstClockTime
snap_to_frame (GstClockTime time, GstClockTime before, GstClockTime after,
    GstSeekFlags flags)
{
  GstSeekFlags snap = flags & GST_SEEK_FLAG_SNAP_NEAREST;

  if (!GST_CLOCK_TIME_IS_VALID (after))
    return GST_CLOCK_TIME_IS_VALID (before) && snap != GST_SEEK_FLAG_SNAP_AFTER
        ? before
        : time;
  if (!GST_CLOCK_TIME_IS_VALID (before) || snap == GST_SEEK_FLAG_SNAP_AFTER ||
      (snap == GST_SEEK_FLAG_SNAP_NEAREST && after - time < time - before))
    return after;
  return before;
}

static gboolean
move_to (GstMcapDemux *self, GstSegment *segment, GstSeekFlags flags,
    guint32 seqnum)
{
  GstClockTime time = MAX (segment->position, self->start_time), before, after;

  if (ros_timeline_seek (self->timeline, time, &before, &after) != GST_FLOW_OK)
    return FALSE;
  if (flags & GST_SEEK_FLAG_KEY_UNIT)
    time = snap_to_frame (time, before, after, flags);
  segment->start = segment->time = segment->position =
      MIN (time, segment->stop);
  segment->offset = 0;
  self->segment = *segment;
  GST_OBJECT_LOCK (self);
  self->position = segment->position;
  self->seek_seqnum = seqnum;
  GST_OBJECT_UNLOCK (self);
  gst_mcap_outputs_set_segment (self->outputs, segment, seqnum, TRUE);

  if (flags & GST_SEEK_FLAG_SEGMENT) {
    GstMessage *message = gst_message_new_segment_start (GST_OBJECT (self),
        GST_FORMAT_TIME, segment->start);

    gst_message_set_seqnum (message, seqnum);
    gst_element_post_message (GST_ELEMENT (self), message);
  }
  return TRUE;
}

static gboolean
handle_seek (GstMcapDemux *self, GstEvent *event)
{
  guint32 seqnum = gst_event_get_seqnum (event);
  gboolean is_seekable, is_repeat, ok;
  GstSeekType start_type, stop_type;
  GstSegment segment;
  GstSeekFlags flags;
  gint64 start, stop;
  GstFormat format;
  gdouble rate;

  gst_event_parse_seek (event, &rate, &format, &flags, &start_type, &start,
      &stop_type, &stop);
  GST_OBJECT_LOCK (self);
  is_seekable = self->is_seekable;
  is_repeat = seqnum == self->seek_seqnum; /* each camera's sink sends it */
  GST_OBJECT_UNLOCK (self);
  if (is_repeat)
    return TRUE;
  if (!is_seekable || format != GST_FORMAT_TIME || rate <= 0 ||
      (flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE)) {
    GST_INFO_OBJECT (self,
        "refusing %" GST_PTR_FORMAT ": seeks go by time, play forwards, and "
        "need a file with timestamps",
        event);
    return FALSE;
  }

  if (flags & GST_SEEK_FLAG_FLUSH)
    push_flush (self, gst_event_new_flush_start (), seqnum);
  gst_pad_pause_task (self->sinkpad);
  GST_PAD_STREAM_LOCK (self->sinkpad);
  if (flags & GST_SEEK_FLAG_FLUSH)
    push_flush (self, gst_event_new_flush_stop (TRUE), seqnum);
  segment = self->segment;
  /* The stop is cut to the duration, at which a last frame may begin. */
  if (stop_type == GST_SEEK_TYPE_SET && stop > (gint64) segment.duration)
    stop = -1;
  ok = gst_segment_do_seek (&segment, rate, format, flags, start_type, start,
           stop_type, stop, NULL) &&
      move_to (self, &segment, flags, seqnum);
  if (!ok)
    gst_mcap_outputs_set_segment (self->outputs, &self->segment, seqnum, TRUE);
  gst_pad_start_task (self->sinkpad, gst_mcap_demux_loop, self, NULL);
  GST_PAD_STREAM_UNLOCK (self->sinkpad);
  return ok;
}

static gboolean
gst_mcap_demux_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  gboolean ok = TRUE;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_SEEK:
      ok = handle_seek (GST_MCAP_DEMUX (parent), event);
      break;
    case GST_EVENT_RECONFIGURE:
      /* Bytes have nothing to negotiate, and a source hangs if a queue drops
       * its allocation query because downstream has ended. */
      break;
    default:
      return gst_pad_event_default (pad, parent, event);
  }
  gst_event_unref (event);
  return ok;
}

static gboolean
gst_mcap_demux_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstMcapDemux *self = GST_MCAP_DEMUX (parent);
  GstClockTime duration, position;
  gboolean is_seekable;
  GstFormat format;

  GST_OBJECT_LOCK (self);
  duration = self->duration;
  position = self->position;
  is_seekable = self->is_seekable;
  GST_OBJECT_UNLOCK (self);

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_DURATION:
      gst_query_parse_duration (query, &format, NULL);
      if (format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID (duration))
        return FALSE;
      gst_query_set_duration (query, format, duration);
      return TRUE;
    case GST_QUERY_POSITION:
      gst_query_parse_position (query, &format, NULL);
      if (format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID (position))
        return FALSE;
      gst_query_set_position (query, format, position);
      return TRUE;
    case GST_QUERY_SEEKING:
      gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
      is_seekable = is_seekable && format == GST_FORMAT_TIME;
      gst_query_set_seeking (query, format, is_seekable, 0,
          is_seekable ? (gint64) duration : -1);
      return TRUE;
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

static gboolean
gst_mcap_demux_activate (GstPad *pad, GstObject *parent)
{
  g_autoptr (GstQuery) query = gst_query_new_scheduling ();
  gboolean can_pull = gst_pad_peer_query (pad, query) &&
      gst_query_has_scheduling_mode_with_flags (query, GST_PAD_MODE_PULL,
          GST_SCHEDULING_FLAG_SEEKABLE);

  GST_INFO_OBJECT (parent, "reading %s",
      can_pull ? "a file" : "a stream, as the source has no random access");
  return gst_pad_activate_mode (pad,
      can_pull ? GST_PAD_MODE_PULL : GST_PAD_MODE_PUSH, TRUE);
}

static gboolean
gst_mcap_demux_activate_mode (GstPad *pad, GstObject *parent, GstPadMode mode,
    gboolean active)
{
  GstMcapDemux *self = GST_MCAP_DEMUX (parent);

  if (!active) {
    GST_OBJECT_LOCK (self);
    self->is_seekable = FALSE;
    GST_OBJECT_UNLOCK (self);
    return gst_pad_stop_task (pad);
  }
  if (!self->outputs)
    self->outputs = gst_mcap_outputs_new (GST_ELEMENT (self),
        gst_mcap_demux_src_event, gst_mcap_demux_src_query);
  begin_input (self, mode);
  return mode != GST_PAD_MODE_PULL ||
      gst_pad_start_task (pad, gst_mcap_demux_loop, self, NULL);
}

static GstStateChangeReturn
gst_mcap_demux_change_state (GstElement *element, GstStateChange transition)
{
  GstMcapDemux *self = GST_MCAP_DEMUX (element);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);

  if (GST_STATE_TRANSITION_NEXT (transition) <= GST_STATE_READY) {
    g_clear_pointer (&self->outputs, gst_mcap_outputs_free);
    release_input (self);
  }
  return result;
}

static void
gst_mcap_demux_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  GST_MCAP_DEMUX (object)->max_chunk_size = g_value_get_uint (value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_mcap_demux_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  g_value_set_uint (value, GST_MCAP_DEMUX (object)->max_chunk_size);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_mcap_demux_finalize (GObject *object)
{
  g_object_unref (GST_MCAP_DEMUX (object)->adapter);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_mcap_demux_class_init (GstMcapDemuxClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (mcap_demux_debug, "mcapdemux", 0, "MCAP demuxer");
  object_class->set_property = gst_mcap_demux_set_property;
  object_class->get_property = gst_mcap_demux_get_property;
  object_class->finalize = gst_mcap_demux_finalize;
  element_class->change_state = gst_mcap_demux_change_state;

  g_object_class_install_property (object_class, PROP_MAX_CHUNK_SIZE,
      g_param_spec_uint ("max-chunk-size", "Maximum chunk size",
          "The most bytes that a chunk or an index may take, before or after "
          "decompression. A larger chunk is skipped with a warning",
          1024, G_MAXINT - MCAP_PEEK_SIZE, MCAP_DEFAULT_MAX_SIZE,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_READY));

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "MCAP demuxer",
      "Codec/Demuxer", "Plays the raw images of a ROS bag, with their metas",
      "gst-plugins-ams contributors");
}

static void
gst_mcap_demux_init (GstMcapDemux *self)
{
  self->max_chunk_size = MCAP_DEFAULT_MAX_SIZE;
  self->adapter = gst_adapter_new ();
  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_activate_function (self->sinkpad, gst_mcap_demux_activate);
  gst_pad_set_activatemode_function (self->sinkpad,
      gst_mcap_demux_activate_mode);
  gst_pad_set_chain_function (self->sinkpad, gst_mcap_demux_chain);
  gst_pad_set_event_function (self->sinkpad, gst_mcap_demux_sink_event);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);
}
