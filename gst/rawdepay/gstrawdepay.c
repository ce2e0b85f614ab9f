/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The depayloader base class as an object: pads, queries, states and
 * properties. */

#include "config.h"

#include "gstrawdepay-private.h"
#include "gstrawdepaycaps.h"

#include <gst/rawsensor/gstrawpreset.h>

#define SETTING_FLAGS \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)

enum {
  PROP_CAPTURE_ERROR = 1,
  PROP_STATS,
  PROP_COLOR_FILTER,
  PROP_FRAMERATE,
};

G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstRawDepay, gst_raw_depay, GST_TYPE_ELEMENT,
    G_ADD_PRIVATE (GstRawDepay) GST_RAW_IMPLEMENT_PRESET);

GstRawDepayPrivate *
gst_raw_depay_get_private (gpointer depay)
{
  return gst_raw_depay_get_instance_private (depay);
}

static gboolean
gst_raw_depay_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (parent);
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

/* Only a capture's start is both a known time and a known byte. */
static gboolean
rewind_capture (GstRawDepayPrivate *priv, GstEvent *seek)
{
  GstSeekType start_type, stop_type;
  GstSeekFlags flags;
  GstFormat format;
  gint64 start, stop;
  GstEvent *rewind;
  gdouble rate;

  gst_event_parse_seek (seek, &rate, &format, &flags, &start_type, &start,
      &stop_type, &stop);
  if (format != GST_FORMAT_TIME || rate != 1 ||
      !(flags & GST_SEEK_FLAG_FLUSH) || (flags & GST_SEEK_FLAG_SEGMENT) ||
      start_type != GST_SEEK_TYPE_SET || start != 0 ||
      (stop_type != GST_SEEK_TYPE_NONE && stop != -1))
    return FALSE;
  rewind = gst_event_new_seek (1, GST_FORMAT_BYTES, GST_SEEK_FLAG_FLUSH,
      GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_NONE, -1);
  gst_event_set_seqnum (rewind, gst_event_get_seqnum (seek));
  return gst_pad_push_event (priv->sinkpad, rewind);
}

static gboolean
gst_raw_depay_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  g_autoptr (GstEvent) held = gst_event_ref (event);

  return gst_pad_event_default (pad, parent, event) ||
      (GST_EVENT_TYPE (held) == GST_EVENT_SEEK &&
          rewind_capture (gst_raw_depay_get_private (parent), held));
}

static gboolean
gst_raw_depay_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstClockTime min, max, own;
  gboolean live;

  if (!gst_pad_query_default (pad, parent, query))
    return FALSE;
  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return TRUE;
  GST_OBJECT_LOCK (parent);
  own = gst_raw_depay_get_private (parent)->latency;
  GST_OBJECT_UNLOCK (parent);
  gst_query_parse_latency (query, &live, &min, &max);
  gst_query_set_latency (query, live, min + own,
      GST_CLOCK_TIME_IS_VALID (max) ? max + own : max);
  return TRUE;
}

/* The statistics stay readable after a stop, until the next start. */
static GstStateChangeReturn
gst_raw_depay_change_state (GstElement *element, GstStateChange transition)
{
  GstRawDepay *self = GST_RAW_DEPAY (element);
  GstStateChangeReturn result;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    gst_raw_depay_start_stream (self);
  result = GST_ELEMENT_CLASS (gst_raw_depay_parent_class)
               ->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    gst_raw_depay_stop_stream (self);
  return result;
}

static void
gst_raw_depay_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (object);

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
gst_raw_depay_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (object);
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
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (object);
  GstElementClass *klass = GST_ELEMENT_GET_CLASS (object);

  G_OBJECT_CLASS (gst_raw_depay_parent_class)->constructed (object);

  priv->sinkpad =
      gst_pad_new_from_template (gst_element_class_get_pad_template (klass,
                                     "sink"),
          "sink");
  gst_pad_set_chain_function (priv->sinkpad, gst_raw_depay_chain);
  gst_pad_set_event_function (priv->sinkpad, gst_raw_depay_sink_event);
  gst_pad_set_query_function (priv->sinkpad, gst_raw_depay_sink_query);
  GST_PAD_SET_ACCEPT_TEMPLATE (priv->sinkpad);
  GST_PAD_SET_ACCEPT_INTERSECT (priv->sinkpad);
  gst_element_add_pad (GST_ELEMENT (object), priv->sinkpad);

  priv->srcpad =
      gst_pad_new_from_template (gst_element_class_get_pad_template (klass,
                                     "src"),
          "src");
  gst_pad_set_event_function (priv->srcpad, gst_raw_depay_src_event);
  gst_pad_set_query_function (priv->srcpad, gst_raw_depay_src_query);
  gst_element_add_pad (GST_ELEMENT (object), priv->srcpad);
}

static void
gst_raw_depay_finalize (GObject *object)
{
  g_clear_pointer (&gst_raw_depay_get_private (object)->depacketizer,
      gst_raw_depacketizer_free);
  G_OBJECT_CLASS (gst_raw_depay_parent_class)->finalize (object);
}

void
gst_raw_depay_install_color_filter (GObjectClass *klass, GType choices)
{
  g_object_class_install_property (klass, PROP_COLOR_FILTER,
      g_param_spec_enum ("color-filter", "Colour filter",
          "The sensor's colour filter in readout order, which the wire does "
          "not tell (auto = as the caps say, or else mono)",
          choices, GST_RAW_COLOR_FILTER_AUTO, SETTING_FLAGS));
}

static void
gst_raw_depay_class_init (GstRawDepayClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->constructed = gst_raw_depay_constructed;
  object_class->finalize = gst_raw_depay_finalize;
  object_class->set_property = gst_raw_depay_set_property;
  object_class->get_property = gst_raw_depay_get_property;
  GST_ELEMENT_CLASS (klass)->change_state = gst_raw_depay_change_state;
  klass->default_framerate = 30;

  g_object_class_install_property (object_class, PROP_CAPTURE_ERROR,
      gst_raw_damage_param_spec_capture_error ());
  g_object_class_install_property (object_class, PROP_STATS,
      gst_raw_damage_param_spec_stats ());
  gst_raw_depay_install_color_filter (object_class, GST_TYPE_RAW_COLOR_FILTER);
  g_object_class_install_property (object_class, PROP_FRAMERATE,
      gst_param_spec_fraction ("framerate", "Frame rate",
          "Frames a second, for the caps and for bytes without timestamps "
          "(0/1 = as the caps on either side say, or else a rate usual for the "
          "sensor)",
          0, 1, 100000, 1, 0, 1, SETTING_FLAGS));

  gst_type_mark_as_plugin_api (GST_TYPE_RAW_DEPAY, 0);
}

static void
gst_raw_depay_init (GstRawDepay *self)
{
  gst_raw_depay_get_private (self)->fps_d = 1;
}
