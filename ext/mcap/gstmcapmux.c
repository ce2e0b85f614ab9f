/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-mcapmux
 *
 * Records raw frames with their caps, timestamps, flags and metas as MCAP, the
 * format of ROS 2 bags. It never seeks, so it writes to pipes and sockets too.
 * Each frame is a chunk of its own, which leaves at once and has a CRC.
 *
 * |[
 * gst-launch-1.0 -e mira220src ! mcapmux ! filesink location=a.mcap
 * ]|
 */

#include "config.h"

#include "gstmcapmux.h"

#include "gstmcaprecorder.h"
#include "ros/bag.h"

#include <gst/rawsensor/gstrawenum.h>
#include <gst/rawsensor/gstrawerror.h>
#include <gst/video/video.h>

GST_DEBUG_CATEGORY (mcap_mux_debug);
#define GST_CAT_DEFAULT mcap_mux_debug

enum {
  PROP_0,
  PROP_COMPRESSION,
  PROP_INDEX,
};

struct _GstMcapMux {
  GstAggregator parent;

  /* Under the object lock. */
  McapCompression compression;
  gboolean with_index;

  GstMcapRecorder *recorder; /* NULL between files */
};

static void gst_mcap_mux_child_proxy_init (GstChildProxyInterface *iface);

#define gst_mcap_mux_parent_class parent_class
G_DEFINE_TYPE_WITH_CODE (GstMcapMux, gst_mcap_mux, GST_TYPE_AGGREGATOR,
    G_IMPLEMENT_INTERFACE (GST_TYPE_CHILD_PROXY,
        gst_mcap_mux_child_proxy_init));
/* With a rank, encodebin would consider it. */
GST_ELEMENT_REGISTER_DEFINE (mcapmux, "mcapmux", GST_RANK_NONE,
    GST_TYPE_MCAP_MUX);

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink_%u",
    GST_PAD_SINK, GST_PAD_REQUEST, GST_STATIC_CAPS (ROS_IMAGE_CAPS));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src",
    GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (MCAP_CAPS));

static gint
compare_pads (gconstpointer a, gconstpointer b)
{
  guint first = gst_mcap_mux_pad_get_number (*(GstMcapMuxPad *const *) a);
  guint second = gst_mcap_mux_pad_get_number (*(GstMcapMuxPad *const *) b);

  return (first > second) - (first < second);
}

/* By number, which is then the order of mcapdemux's pads. */
static GPtrArray *
list_pads (GstMcapMux *self)
{
  GPtrArray *pads = g_ptr_array_new_with_free_func (gst_object_unref);

  GST_OBJECT_LOCK (self);
  for (GList *item = GST_ELEMENT (self)->sinkpads; item; item = item->next)
    g_ptr_array_add (pads, gst_object_ref (item->data));
  GST_OBJECT_UNLOCK (self);
  g_ptr_array_sort (pads, compare_pads);
  return pads;
}

static void
begin_file (GstMcapMux *self)
{
  gboolean with_index;

  GST_OBJECT_LOCK (self);
  with_index = self->with_index;
  GST_OBJECT_UNLOCK (self);
  self->recorder = gst_mcap_recorder_new (GST_ELEMENT (self), with_index);
}

static void
forget_file (GstMcapMux *self)
{
  g_autoptr (GPtrArray) pads = list_pads (self);

  for (guint i = 0; i < pads->len; i++) {
    GstMcapMuxPad *pad = pads->pdata[i];

    pad->image_channel = 0;
    pad->warned_of_field = FALSE;
  }
  g_clear_pointer (&self->recorder, gst_mcap_recorder_free);
}

/* tcpserversink and its like send this header to a client that joins late. */
static void
set_src_caps (GstMcapMux *self)
{
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple (MCAP_CAPS);
  GstBuffer *preamble = mcap_writer_get_preamble (self->recorder->writer);
  GValue headers = G_VALUE_INIT, header = G_VALUE_INIT;

  GST_BUFFER_FLAG_SET (preamble, GST_BUFFER_FLAG_HEADER);
  gst_value_take_buffer (g_value_init (&header, GST_TYPE_BUFFER), preamble);
  gst_value_array_append_and_take_value (g_value_init (&headers,
                                             GST_TYPE_ARRAY),
      &header);
  gst_structure_take_value (gst_caps_get_structure (caps, 0), "streamheader",
      &headers);
  gst_aggregator_set_src_caps (GST_AGGREGATOR (self), caps);
}

static GstFlowReturn
write_new_cameras (GstMcapMux *self, const GPtrArray *pads)
{
  gboolean has_news = !self->recorder;
  GstBuffer *buffer;

  if (!self->recorder)
    begin_file (self);
  for (guint i = 0; i < pads->len; i++) {
    GstMcapMuxPad *pad = pads->pdata[i];

    if (pad->image_channel != 0)
      continue;
    if (!gst_mcap_recorder_add_camera (self->recorder, pad))
      return GST_FLOW_ERROR;
    has_news = TRUE;
  }
  if (!has_news)
    return GST_FLOW_OK;
  set_src_caps (self);
  buffer = mcap_writer_write_preamble (self->recorder->writer);
  GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_HEADER);
  return gst_aggregator_finish_buffer (GST_AGGREGATOR (self), buffer);
}

static McapCompression
get_compression (GstMcapMux *self)
{
  McapCompression compression;

  GST_OBJECT_LOCK (self);
  compression = self->compression;
  GST_OBJECT_UNLOCK (self);
  return compression;
}

static GstFlowReturn
write_frame (GstMcapMux *self, GstMcapMuxPad *pad)
{
  GstAggregator *aggregator = GST_AGGREGATOR (self);
  GstBuffer *buffer = gst_aggregator_pad_pop_buffer (GST_AGGREGATOR_PAD (pad));
  GstBuffer *chunk = NULL;
  GError *error = NULL;
  GstMapInfo map;

  if (!buffer)
    return GST_FLOW_OK;
  if (gst_buffer_get_size (buffer) == 0 &&
      GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP)) {
    GST_LOG_OBJECT (pad, "a gap event, which needs no record");
  } else if (!pad->caps) {
    error = gst_raw_error_new_no_caps ();
  } else if (gst_buffer_map (buffer, &map, GST_MAP_READ)) {
    chunk = gst_mcap_recorder_write_frame (self->recorder, pad, buffer, &map,
        get_compression (self), &error);
    gst_buffer_unmap (buffer, &map);
  } else {
    g_set_error (&error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        "The frame's memory cannot be mapped. Have the element before this "
        "one deliver system memory.");
  }
  /* The camera gets its buffer back before the disk can stall. */
  gst_buffer_unref (buffer);
  if (error) {
    GST_RAW_POST_ERROR (self, error);
    return GST_FLOW_ERROR;
  }
  if (!chunk)
    return GST_FLOW_OK;
  if (GST_BUFFER_PTS_IS_VALID (chunk)) {
    GST_OBJECT_LOCK (self);
    GST_AGGREGATOR_PAD (aggregator->srcpad)->segment.position =
        GST_BUFFER_PTS (chunk);
    GST_OBJECT_UNLOCK (self);
  }
  return gst_aggregator_finish_buffer (aggregator, chunk);
}

/* A frame without a timestamp is due at once. */
static GstMcapMuxPad *
find_earliest (const GPtrArray *pads, GstClockTime *time)
{
  GstMcapMuxPad *earliest = NULL;

  *time = GST_CLOCK_TIME_NONE;
  for (guint i = 0; i < pads->len; i++) {
    g_autoptr (GstBuffer) buffer =
        gst_aggregator_pad_peek_buffer (pads->pdata[i]);
    GstClockTime pts;

    if (!buffer)
      continue;
    pts = gst_mcap_mux_pad_to_running_time (pads->pdata[i],
        GST_BUFFER_PTS (buffer));
    if (!GST_CLOCK_TIME_IS_VALID (pts))
      pts = 0;
    if (pts < *time) {
      earliest = pads->pdata[i];
      *time = pts;
    }
  }
  return earliest;
}

/* With this, a live camera that stalls does not hold up the others. */
static GstClockTime
gst_mcap_mux_get_next_time (GstAggregator *aggregator)
{
  g_autoptr (GPtrArray) pads = list_pads (GST_MCAP_MUX (aggregator));
  GstClockTime time;

  find_earliest (pads, &time);
  return time;
}

static GstFlowReturn
gst_mcap_mux_aggregate (GstAggregator *aggregator, gboolean timeout)
{
  GstMcapMux *self = GST_MCAP_MUX (aggregator);
  g_autoptr (GPtrArray) pads = list_pads (self);
  GstFlowReturn flow = write_new_cameras (self, pads);
  GstMcapMuxPad *pad;
  GstClockTime time;

  if (flow != GST_FLOW_OK)
    return flow;
  pad = find_earliest (pads, &time);
  if (pad)
    return write_frame (self, pad);
  for (guint i = 0; i < pads->len; i++) {
    if (!gst_aggregator_pad_is_eos (pads->pdata[i]))
      return GST_FLOW_OK;
  }
  flow = gst_aggregator_finish_buffer (aggregator,
      mcap_writer_write_end (self->recorder->writer));
  forget_file (self);
  return flow == GST_FLOW_OK ? GST_FLOW_EOS : flow;
}

static gboolean
set_sink_caps (GstMcapMux *self, GstMcapMuxPad *pad, GstCaps *caps)
{
  GError *error = NULL;

  gst_clear_caps (&pad->caps);
  if (!ros_image_layout_from_caps (&pad->layout, caps, &error)) {
    GST_RAW_POST_ERROR (self, error);
    return FALSE;
  }
  pad->caps = gst_caps_ref (caps);
  GST_INFO_OBJECT (pad, "the encoding is %s for %" GST_PTR_FORMAT,
      pad->layout.encoding, caps);
  return TRUE;
}

static gboolean
gst_mcap_mux_sink_event (GstAggregator *aggregator, GstAggregatorPad *pad,
    GstEvent *event)
{
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS) {
    gst_event_parse_caps (event, &caps);
    if (!set_sink_caps (GST_MCAP_MUX (aggregator), GST_MCAP_MUX_PAD (pad),
            caps)) {
      gst_event_unref (event);
      return FALSE;
    }
  }
  return GST_AGGREGATOR_CLASS (parent_class)
      ->sink_event (aggregator, pad, event);
}

/* Answered at once: in the queue, it would wait for the other cameras. */
static gboolean
gst_mcap_mux_sink_query_pre_queue (GstAggregator *aggregator,
    GstAggregatorPad *pad, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return GST_AGGREGATOR_CLASS (parent_class)
        ->sink_query_pre_queue (aggregator, pad, query);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return TRUE;
}

static gboolean
gst_mcap_mux_src_event (GstAggregator *aggregator, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) != GST_EVENT_SEEK)
    return GST_AGGREGATOR_CLASS (parent_class)->src_event (aggregator, event);
  GST_DEBUG_OBJECT (aggregator, "refusing a seek, which would cut the file");
  gst_event_unref (event);
  return FALSE;
}

static gboolean
gst_mcap_mux_stop (GstAggregator *aggregator)
{
  forget_file (GST_MCAP_MUX (aggregator));
  return TRUE;
}

static GstPad *
gst_mcap_mux_request_new_pad (GstElement *element, GstPadTemplate *templ,
    const gchar *name, const GstCaps *caps)
{
  GstPad *pad = GST_ELEMENT_CLASS (parent_class)
                    ->request_new_pad (element, templ, name, caps);

  if (pad)
    gst_child_proxy_child_added (GST_CHILD_PROXY (element), G_OBJECT (pad),
        GST_PAD_NAME (pad));
  return pad;
}

static void
gst_mcap_mux_release_pad (GstElement *element, GstPad *pad)
{
  gst_child_proxy_child_removed (GST_CHILD_PROXY (element), G_OBJECT (pad),
      GST_PAD_NAME (pad));
  GST_ELEMENT_CLASS (parent_class)->release_pad (element, pad);
}

static GObject *
gst_mcap_mux_get_child_by_index (GstChildProxy *proxy, guint index)
{
  g_autoptr (GPtrArray) pads = list_pads (GST_MCAP_MUX (proxy));

  return index < pads->len ? gst_object_ref (pads->pdata[index]) : NULL;
}

static guint
gst_mcap_mux_get_children_count (GstChildProxy *proxy)
{
  g_autoptr (GPtrArray) pads = list_pads (GST_MCAP_MUX (proxy));

  return pads->len;
}

static void
gst_mcap_mux_child_proxy_init (GstChildProxyInterface *iface)
{
  iface->get_child_by_index = gst_mcap_mux_get_child_by_index;
  iface->get_children_count = gst_mcap_mux_get_children_count;
}

static void
gst_mcap_mux_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstMcapMux *self = GST_MCAP_MUX (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_COMPRESSION)
    self->compression = g_value_get_enum (value);
  else
    self->with_index = g_value_get_boolean (value);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_mcap_mux_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstMcapMux *self = GST_MCAP_MUX (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_COMPRESSION)
    g_value_set_enum (value, self->compression);
  else
    g_value_set_boolean (value, self->with_index);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_mcap_mux_class_init (GstMcapMuxClass *klass)
{
  static const GEnumValue compressions[] = {
    { MCAP_COMPRESSION_NONE, "None", "none" },
    { MCAP_COMPRESSION_LZ4, "LZ4: faster", "lz4" },
    { MCAP_COMPRESSION_ZSTD, "Zstandard: smaller", "zstd" },
    { 0 },
  };
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstAggregatorClass *aggregator_class = GST_AGGREGATOR_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (mcap_mux_debug, "mcapmux", 0, "MCAP muxer");
  object_class->set_property = gst_mcap_mux_set_property;
  object_class->get_property = gst_mcap_mux_get_property;
  element_class->request_new_pad = gst_mcap_mux_request_new_pad;
  element_class->release_pad = gst_mcap_mux_release_pad;
  aggregator_class->aggregate = gst_mcap_mux_aggregate;
  aggregator_class->get_next_time = gst_mcap_mux_get_next_time;
  aggregator_class->sink_event = gst_mcap_mux_sink_event;
  aggregator_class->sink_query_pre_queue = gst_mcap_mux_sink_query_pre_queue;
  aggregator_class->src_event = gst_mcap_mux_src_event;
  aggregator_class->stop = gst_mcap_mux_stop;
  aggregator_class->negotiate = NULL; /* the caps come with the header */

  g_object_class_install_property (object_class, PROP_COMPRESSION,
      g_param_spec_enum ("compression", "Compression",
          "The lossless compression of each frame",
          gst_raw_enum_type ("GstMcapCompression", compressions),
          MCAP_COMPRESSION_NONE,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_PLAYING));
  g_object_class_install_property (object_class, PROP_INDEX,
      g_param_spec_boolean ("index", "Index",
          "End the file with an index, which takes about 100 bytes of memory "
          "for each frame until then. An endless stream needs none",
          TRUE,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_READY));

  gst_element_class_add_static_pad_template_with_gtype (element_class,
      &sink_template, GST_TYPE_MCAP_MUX_PAD);
  gst_element_class_add_static_pad_template_with_gtype (element_class,
      &src_template, GST_TYPE_AGGREGATOR_PAD);
  gst_element_class_set_static_metadata (element_class, "MCAP muxer",
      "Codec/Muxer", "Records raw frames with their metas as a ROS 2 bag",
      "gst-plugins-ams contributors");
  gst_type_mark_as_plugin_api (GST_TYPE_MCAP_MUX_PAD, 0);
}

static void
gst_mcap_mux_init (GstMcapMux *self)
{
  self->with_index = TRUE;
}
