/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawdepay.h"
#include "gstrawdepaycaps.h"

#include <gst/rawsensor/gstrawdamage.h>
#include <gst/rawsensor/gstrawerror.h>

/* A live stream has no end at which to say that it holds no rows. */
#define PATIENCE_BYTES (32 << 20)

enum {
  PROP_CAPTURE_ERROR = 1,
  PROP_STATS,
  PROP_COLOR_FILTER,
  PROP_FRAMERATE,
};

typedef struct {
  GstPad *sinkpad;
  GstPad *srcpad;

  /* Under the object lock. Only the streaming thread replaces the
   * depacketizer, so it needs no lock to use it. */
  GstRawDepacketizer *depacketizer;
  GstRawDamage damage;
  GstRawColorFilter color_filter;
  gint fps_n;
  gint fps_d;
  GstClockTime frame_duration;

  GstStructure *wire_caps; /* NULL after filesrc */
  gboolean configured;
  gboolean counts_time; /* the input is a plain run of bytes */
  GstClockTime start_time; /* for the next frame, or none to carry on */
  guint64 bytes_in;
  gboolean discont;
  GstRawInfo info; /* of the caps that were pushed */
  GQueue held_events; /* until there are caps to go before them */
} GstRawDepayPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (
    GstRawDepay, gst_raw_depay, GST_TYPE_ELEMENT);

#define PRIVATE(self) \
  ((GstRawDepayPrivate *) gst_raw_depay_get_instance_private (self))

static GstFlowReturn
fail (GstRawDepay *self, GError *error)
{
  GST_RAW_POST_ERROR (self, error);
  return GST_FLOW_ERROR;
}

static void
push_held_events (GstRawDepayPrivate *priv)
{
  while (priv->held_events.length > 0)
    gst_pad_push_event (priv->srcpad, g_queue_pop_head (&priv->held_events));
}

static gboolean
same_caps (const GstRawInfo *a, const GstRawInfo *b)
{
  return a->mosaic == b->mosaic && g_str_equal (a->tile, b->tile) &&
      a->packing == b->packing && a->depth == b->depth &&
      a->width == b->width && a->height == b->height && a->fps_n == b->fps_n &&
      a->fps_d == b->fps_d;
}

static GstFlowReturn
negotiate (GstRawDepay *self, const GstRawInfo *info)
{
  GstRawDepayPrivate *priv = PRIVATE (self);
  GError *error = NULL;
  g_autoptr (GstCaps) caps =
      gst_raw_depay_caps_for_frames (priv->srcpad, info, &error);

  if (!caps)
    return fail (self, error);
  gst_pad_push_event (priv->srcpad, gst_event_new_caps (caps));
  priv->info = *info;
  push_held_events (priv);
  return GST_FLOW_OK;
}

static GstFlowReturn
push_frame (GstRawDepay *self, GstBuffer *buffer, const GstRawInfo *info)
{
  GstRawDepayClass *klass = GST_RAW_DEPAY_GET_CLASS (self);
  GstRawDepayPrivate *priv = PRIVATE (self);
  g_autoptr (GstBuffer) frame = buffer;
  GstFlowReturn flow = GST_FLOW_OK;
  GstRawCaptureError verdict;
  GError *error = NULL;

  GST_OBJECT_LOCK (self);
  verdict = gst_raw_damage_apply (&priv->damage, frame, &error);
  GST_OBJECT_UNLOCK (self);
  if (verdict == GST_RAW_CAPTURE_ERROR_ABORT)
    return fail (self, error);

  if (gst_pad_check_reconfigure (priv->srcpad) ||
      !same_caps (info, &priv->info))
    flow = negotiate (self, info);
  if (flow != GST_FLOW_OK || verdict == GST_RAW_CAPTURE_ERROR_SKIP)
    return flow;

  if (priv->discont)
    GST_BUFFER_FLAG_SET (frame, GST_BUFFER_FLAG_DISCONT);
  priv->discont = FALSE;
  if (klass->inspect_frame)
    klass->inspect_frame (self, frame);
  return gst_pad_push (priv->srcpad, g_steal_pointer (&frame));
}

static GstFlowReturn
push_frames (GstRawDepay *self)
{
  GstFlowReturn flow = GST_FLOW_OK;
  GstBuffer *frame;
  GstRawInfo info;

  while (flow == GST_FLOW_OK &&
      (frame = gst_raw_depacketizer_pop (PRIVATE (self)->depacketizer, &info)))
    flow = push_frame (self, frame, &info);
  return flow;
}

static GstFlowReturn
drain (GstRawDepay *self)
{
  if (!PRIVATE (self)->depacketizer)
    return GST_FLOW_OK;
  gst_raw_depacketizer_drain (PRIVATE (self)->depacketizer);
  return push_frames (self);
}

static void
replace_depacketizer (GstRawDepay *self, GstRawDepacketizer *depacketizer)
{
  GstRawDepayPrivate *priv = PRIVATE (self);
  GstRawDepacketizer *old = priv->depacketizer;

  GST_OBJECT_LOCK (self);
  priv->depacketizer = depacketizer;
  GST_OBJECT_UNLOCK (self);
  if (old)
    gst_raw_depacketizer_free (old);
}

static void
configure_framerate (GstRawDepay *self, gboolean has_timestamps)
{
  GstRawDepayPrivate *priv = PRIVATE (self);
  gint fps_n = priv->fps_n, fps_d = priv->fps_d;
  GstClockTime duration;
  gboolean changed;

  if (fps_n == 0 && priv->wire_caps)
    gst_structure_get_fraction (priv->wire_caps, "framerate", &fps_n, &fps_d);
  if (fps_n <= 0 && !has_timestamps)
    gst_raw_depay_caps_choose_framerate (priv->srcpad,
        GST_RAW_DEPAY_GET_CLASS (self)->default_framerate, &fps_n, &fps_d);
  gst_raw_depacketizer_set_framerate (
      priv->depacketizer, MAX (fps_n, 0), fps_d);
  if (fps_n <= 0)
    return;

  duration = gst_util_uint64_scale_int (GST_SECOND, fps_d, fps_n);
  GST_OBJECT_LOCK (self);
  changed = duration != priv->frame_duration;
  priv->frame_duration = duration;
  GST_OBJECT_UNLOCK (self);
  if (changed && has_timestamps)
    gst_element_post_message (
        GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

static gboolean
configure (GstRawDepay *self, gboolean has_timestamps, GError **error)
{
  GstRawDepayPrivate *priv = PRIVATE (self);

  if (!priv->depacketizer) {
    GstRawWireDecoder *decoder =
        GST_RAW_DEPAY_GET_CLASS (self)->create_decoder (
            self, priv->wire_caps, error);

    if (!decoder)
      return FALSE;
    replace_depacketizer (
        self, gst_raw_depacketizer_new (decoder, GST_ELEMENT (self)));
  }
  configure_framerate (self, has_timestamps);
  priv->configured = gst_raw_depay_caps_apply_colors (
      priv->wire_caps, priv->color_filter, priv->depacketizer, error);
  return priv->configured;
}

static GstFlowReturn
gst_raw_depay_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstRawDepay *self = GST_RAW_DEPAY (parent);
  GstRawDepayPrivate *priv = PRIVATE (self);
  g_autoptr (GstBuffer) wire = buffer;
  gboolean was_patient = priv->bytes_in < PATIENCE_BYTES;
  GstFlowReturn flow = GST_FLOW_OK;
  GError *error = NULL;

  /* Such as the 0 that filesrc may put on its first buffer. */
  if (priv->counts_time && GST_BUFFER_PTS_IS_VALID (wire)) {
    wire = gst_buffer_make_writable (wire);
    GST_BUFFER_PTS (wire) = GST_CLOCK_TIME_NONE;
  }
  if (GST_BUFFER_IS_DISCONT (wire)) {
    flow = drain (self);
    priv->discont = TRUE;
  }
  if (flow != GST_FLOW_OK)
    return flow;
  if (!priv->configured &&
      !configure (self, GST_BUFFER_PTS_IS_VALID (wire), &error))
    return fail (self, error);
  if (GST_CLOCK_TIME_IS_VALID (priv->start_time))
    gst_raw_depacketizer_set_next_time (priv->depacketizer, priv->start_time);
  priv->start_time = GST_CLOCK_TIME_NONE;

  priv->bytes_in += gst_buffer_get_size (wire);
  gst_raw_depacketizer_push (priv->depacketizer, g_steal_pointer (&wire));
  flow = push_frames (self);
  if (was_patient && priv->bytes_in >= PATIENCE_BYTES &&
      !gst_raw_depacketizer_check_found (priv->depacketizer, &error))
    GST_RAW_POST_WARNING (self, error);
  return flow;
}

static void
take_caps (GstRawDepay *self, GstEvent *event)
{
  GstRawDepayPrivate *priv = PRIVATE (self);
  const GstStructure *s;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  s = gst_caps_get_structure (caps, 0);
  if (!priv->wire_caps ||
      !gst_raw_depay_caps_same_wire_form (priv->wire_caps, s)) {
    drain (self);
    replace_depacketizer (self, NULL);
  }
  gst_clear_structure (&priv->wire_caps);
  priv->wire_caps = gst_structure_copy (s);
  priv->configured = FALSE;
  gst_event_unref (event);
}

static gboolean
push_after_caps (GstRawDepayPrivate *priv, GstEvent *event)
{
  if (priv->info.width > 0)
    return gst_pad_push_event (priv->srcpad, event);
  g_queue_push_tail (&priv->held_events, event);
  return TRUE;
}

static gboolean
take_segment (GstRawDepay *self, GstEvent *input)
{
  GstRawDepayPrivate *priv = PRIVATE (self);
  g_autoptr (GstEvent) event = input;
  gboolean counted_time = priv->counts_time;
  GstSegment segment;
  GstEvent *output;

  drain (self);
  gst_event_copy_segment (event, &segment);
  priv->counts_time = segment.format != GST_FORMAT_TIME;
  /* One file after another: the frames' time runs on. */
  if (priv->counts_time && counted_time)
    return TRUE;
  if (priv->counts_time)
    gst_segment_init (&segment, GST_FORMAT_TIME);
  priv->start_time = segment.start;
  output = gst_event_new_segment (&segment);
  gst_event_set_seqnum (output, gst_event_get_seqnum (event));
  return push_after_caps (priv, output);
}

static gboolean
finish_stream (GstRawDepay *self)
{
  GstRawDepayPrivate *priv = PRIVATE (self);
  GstFlowReturn flow = drain (self);
  GError *error = NULL;

  if ((!priv->depacketizer && !configure (self, FALSE, &error)) ||
      !gst_raw_depacketizer_check_found (priv->depacketizer, &error))
    flow = fail (self, error);
  else if (flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  push_held_events (priv);
  return flow != GST_FLOW_ERROR;
}

static void
flush (GstRawDepayPrivate *priv)
{
  if (priv->depacketizer)
    gst_raw_depacketizer_flush (priv->depacketizer);
  g_queue_clear_full (
      &priv->held_events, (GDestroyNotify) gst_mini_object_unref);
  priv->counts_time = FALSE;
  priv->discont = TRUE;
}

static gboolean
gst_raw_depay_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstRawDepay *self = GST_RAW_DEPAY (parent);
  GstRawDepayPrivate *priv = PRIVATE (self);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      take_caps (self, event);
      return TRUE;
    case GST_EVENT_SEGMENT:
      return take_segment (self, event);
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT_DONE:
      drain (self);
      break;
    case GST_EVENT_FLUSH_STOP:
      flush (priv);
      break;
    case GST_EVENT_EOS:
      if (finish_stream (self))
        break;
      gst_event_unref (event);
      return FALSE;
    case GST_EVENT_GAP:
      if (priv->info.width > 0)
        break;
      gst_event_unref (event);
      return TRUE;
    default:
      if (GST_EVENT_IS_STICKY (event))
        return push_after_caps (priv, event);
  }
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
gst_raw_depay_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstRawDepayPrivate *priv = PRIVATE (GST_RAW_DEPAY (parent));
  g_autoptr (GstCaps) caps = NULL;
  GstCaps *filter;

  /* Downstream's pools are for frames, not for wire bytes. */
  if (GST_QUERY_TYPE (query) == GST_QUERY_ALLOCATION)
    return FALSE;
  if (GST_QUERY_TYPE (query) != GST_QUERY_CAPS)
    return gst_pad_query_default (pad, parent, query);
  gst_query_parse_caps (query, &filter);
  caps =
      gst_raw_depay_caps_for_wire (pad, priv->srcpad, priv->fps_n == 0, filter);
  gst_query_set_caps_result (query, caps);
  return TRUE;
}

/* A frame has the timestamp of its first row, and leaves after its last. */
static gboolean
gst_raw_depay_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstClockTime min, max, duration;
  gboolean live;

  if (!gst_pad_query_default (pad, parent, query))
    return FALSE;
  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return TRUE;
  GST_OBJECT_LOCK (parent);
  duration = PRIVATE (GST_RAW_DEPAY (parent))->frame_duration;
  GST_OBJECT_UNLOCK (parent);
  gst_query_parse_latency (query, &live, &min, &max);
  gst_query_set_latency (query, live, min + duration,
      GST_CLOCK_TIME_IS_VALID (max) ? max + duration : max);
  return TRUE;
}

static void
forget_stream (GstRawDepay *self)
{
  GstRawDepayPrivate *priv = PRIVATE (self);

  flush (priv);
  gst_clear_structure (&priv->wire_caps);
  priv->configured = FALSE;
  priv->start_time = 0;
  priv->bytes_in = 0;
  priv->info = (GstRawInfo){ 0 };
}

/* The statistics stay readable after a stop, until the next start. */
static GstStateChangeReturn
gst_raw_depay_change_state (GstElement *element, GstStateChange transition)
{
  GstRawDepay *self = GST_RAW_DEPAY (element);
  GstRawDepayPrivate *priv = PRIVATE (self);
  GstStateChangeReturn result;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    forget_stream (self);
    replace_depacketizer (self, NULL);
    GST_OBJECT_LOCK (self);
    gst_raw_damage_reset (&priv->damage);
    priv->frame_duration =
        GST_SECOND / GST_RAW_DEPAY_GET_CLASS (self)->default_framerate;
    GST_OBJECT_UNLOCK (self);
  }
  result = GST_ELEMENT_CLASS (gst_raw_depay_parent_class)
               ->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    forget_stream (self);
  return result;
}

static void
gst_raw_depay_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstRawDepayPrivate *priv = PRIVATE (GST_RAW_DEPAY (object));

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_CAPTURE_ERROR:
      priv->damage.policy = g_value_get_enum (value);
      break;
    case PROP_COLOR_FILTER:
      priv->color_filter = g_value_get_enum (value);
      break;
    case PROP_FRAMERATE:
      priv->fps_n = gst_value_get_fraction_numerator (value);
      priv->fps_d = gst_value_get_fraction_denominator (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (object);
}

static void
gst_raw_depay_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstRawDepayPrivate *priv = PRIVATE (GST_RAW_DEPAY (object));
  GstStructure *stats;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_CAPTURE_ERROR:
      g_value_set_enum (value, priv->damage.policy);
      break;
    case PROP_STATS:
      stats = gst_raw_damage_get_stats (&priv->damage);
      if (priv->depacketizer)
        gst_raw_depacketizer_add_stats (priv->depacketizer, stats);
      g_value_take_boxed (value, stats);
      break;
    case PROP_COLOR_FILTER:
      g_value_set_enum (value, priv->color_filter);
      break;
    case PROP_FRAMERATE:
      gst_value_set_fraction (value, priv->fps_n, priv->fps_d);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (object);
}

static void
gst_raw_depay_constructed (GObject *object)
{
  GstRawDepayPrivate *priv = PRIVATE (GST_RAW_DEPAY (object));
  GstElementClass *klass = GST_ELEMENT_GET_CLASS (object);

  G_OBJECT_CLASS (gst_raw_depay_parent_class)->constructed (object);

  priv->sinkpad = gst_pad_new_from_template (
      gst_element_class_get_pad_template (klass, "sink"), "sink");
  gst_pad_set_chain_function (priv->sinkpad, gst_raw_depay_chain);
  gst_pad_set_event_function (priv->sinkpad, gst_raw_depay_sink_event);
  gst_pad_set_query_function (priv->sinkpad, gst_raw_depay_sink_query);
  GST_PAD_SET_ACCEPT_TEMPLATE (priv->sinkpad);
  GST_PAD_SET_ACCEPT_INTERSECT (priv->sinkpad);
  gst_element_add_pad (GST_ELEMENT (object), priv->sinkpad);

  priv->srcpad = gst_pad_new_from_template (
      gst_element_class_get_pad_template (klass, "src"), "src");
  gst_pad_set_query_function (priv->srcpad, gst_raw_depay_src_query);
  gst_element_add_pad (GST_ELEMENT (object), priv->srcpad);
}

static void
gst_raw_depay_finalize (GObject *object)
{
  replace_depacketizer (GST_RAW_DEPAY (object), NULL);
  G_OBJECT_CLASS (gst_raw_depay_parent_class)->finalize (object);
}

void
gst_raw_depay_class_add_pads (
    GstRawDepayClass *klass, const gchar *sink_caps, const gchar *src_caps)
{
  g_autoptr (GstCaps) sink = gst_caps_from_string (sink_caps);
  g_autoptr (GstCaps) src = gst_caps_from_string (src_caps);

  gst_element_class_add_pad_template (GST_ELEMENT_CLASS (klass),
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, sink));
  gst_element_class_add_pad_template (GST_ELEMENT_CLASS (klass),
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, src));
}

static void
gst_raw_depay_class_init (GstRawDepayClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  object_class->constructed = gst_raw_depay_constructed;
  object_class->finalize = gst_raw_depay_finalize;
  object_class->set_property = gst_raw_depay_set_property;
  object_class->get_property = gst_raw_depay_get_property;
  GST_ELEMENT_CLASS (klass)->change_state = gst_raw_depay_change_state;
  klass->default_framerate = 30;

  g_object_class_install_property (object_class, PROP_CAPTURE_ERROR,
      gst_raw_damage_param_spec_capture_error ());
  g_object_class_install_property (
      object_class, PROP_STATS, gst_raw_damage_param_spec_stats ());
  g_object_class_install_property (object_class, PROP_COLOR_FILTER,
      g_param_spec_enum ("color-filter", "Colour filter",
          "The sensor's colour filter in readout order, which the wire does "
          "not tell (auto: the color-filter field of the caps, else mono)",
          GST_TYPE_RAW_COLOR_FILTER, GST_RAW_COLOR_FILTER_AUTO, flags));
  g_object_class_install_property (object_class, PROP_FRAMERATE,
      gst_param_spec_fraction ("framerate", "Frame rate",
          "Frames a second, for the caps and for bytes without timestamps "
          "(0/1: from the caps on either side, else a rate usual for the "
          "sensor)",
          0, 1, 100000, 1, 0, 1, flags));

  gst_type_mark_as_plugin_api (GST_TYPE_RAW_DEPAY, 0);
}

static void
gst_raw_depay_init (GstRawDepay *self)
{
  PRIVATE (self)->fps_d = 1;
}
