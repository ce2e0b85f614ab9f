/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawlogicparse
 * @title: rawlogicparse
 *
 * Turns a logic analyser's samples into the wire bytes that a depayloader
 * takes. A sample is one byte, in which bit N is channel N, as `sigrok-cli -O
 * binary` writes it for up to eight channels.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 filesrc location=seim.bin ! \
 *     rawlogicparse data-channel=0 clock-channel=1 ! seimdepay ! rawisp ! \
 *     autovideosink
 * gst-launch-1.0 filesrc location=lvds.bin ! rawlogicparse clock-channel=-1 ! \
 *     naneyelvdsdepay ! rawisp ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstrawlogicparse.h"
#include "gstrawlogicsampler.h"
#include "gstrawsetting.h"

#include <gst/rawsensor/gstrawenum.h>
#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawpreset.h>
#include <gst/rawsensor/wire/naneyelvds.h>

GST_DEBUG_CATEGORY_STATIC (raw_logic_parse_debug);
#define GST_CAT_DEFAULT raw_logic_parse_debug

/* A live stream has no end at which to say that a channel is dead. */
#define MAX_IDLE_SAMPLES (256 << 20)

static const GstRawLogicWiring default_wiring = { .data_channel = 0,
  .clock_channel = 1,
  .edge = GST_RAW_LOGIC_EDGE_RISING };

enum {
  PROP_DATA_CHANNEL = 1,
  PROP_CLOCK_CHANNEL,
  PROP_EDGE,
};

struct _GstRawLogicParse {
  GstElement parent;
  GstPad *srcpad;

  GstRawLogicWiring wiring; /* under the object lock */

  GstRawLogicSampler sampler;
  guint64 samples_in;
  gboolean discont;
};

#define parent_class gst_raw_logic_parse_parent_class
G_DEFINE_TYPE_WITH_CODE (GstRawLogicParse, gst_raw_logic_parse,
    GST_TYPE_ELEMENT, GST_RAW_IMPLEMENT_PRESET);
GST_ELEMENT_REGISTER_DEFINE (rawlogicparse, "rawlogicparse", GST_RANK_NONE,
    GST_TYPE_RAW_LOGIC_PARSE);

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink",
    GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
/* The samples do not tell which wire it is. */
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src",
    GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

static GError *
check_wiring (const GstRawLogicWiring *wiring)
{
  if (wiring->clock_channel != (gint) wiring->data_channel)
    return NULL;
  return g_error_new (GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "data-channel and clock-channel are both %u. Set them apart, or set "
      "clock-channel=-1 for a line without a clock.",
      wiring->data_channel);
}

static GError *
check_activity (const GstRawLogicParse *self)
{
  const GstRawLogicWiring *wiring = &self->sampler.wiring;
  guint active = self->sampler.active_channels;
  gboolean has_dead_clock = wiring->clock_channel != GST_RAW_LOGIC_NO_CLOCK &&
      !(active >> wiring->clock_channel & 1);
  g_autoptr (GString) others = NULL;

  if (!has_dead_clock && active >> wiring->data_channel & 1)
    return NULL;
  others = g_string_new (NULL);
  for (guint channel = 0; channel < GST_RAW_LOGIC_N_CHANNELS; channel++) {
    if (active >> channel & 1)
      g_string_append_printf (others, ", %u", channel);
  }
  return g_error_new (GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
      "Channel %d never changes in %" G_GUINT64_FORMAT " samples. Check the "
      "probe, and %s. Channels that change: %s.",
      has_dead_clock ? wiring->clock_channel : (gint) wiring->data_channel,
      self->samples_in,
      has_dead_clock ? "clock-channel (-1 for a line without a clock)"
                     : "data-channel",
      active ? others->str + 2 : "none");
}

static GstFlowReturn
push (GstRawLogicParse *self, GstBuffer *wire)
{
  if (self->discont)
    GST_BUFFER_FLAG_SET (wire, GST_BUFFER_FLAG_DISCONT);
  self->discont = FALSE;
  return gst_pad_push (self->srcpad, wire);
}

static GstFlowReturn
drain (GstRawLogicParse *self)
{
  guint8 byte;

  if (!gst_raw_logic_sampler_drain (&self->sampler, &byte))
    return GST_FLOW_OK;
  return push (self, gst_buffer_new_memdup (&byte, 1));
}

static GstFlowReturn
gst_raw_logic_parse_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstRawLogicParse *self = GST_RAW_LOGIC_PARSE (parent);
  gboolean may_be_idle = self->samples_in < MAX_IDLE_SAMPLES;
  g_autoptr (GstBuffer) samples = buffer;
  g_autofree guint8 *bytes = NULL;
  GError *error = NULL;
  GstBuffer *wire;
  GstMapInfo map;
  gsize n_bytes;

  if (GST_BUFFER_IS_DISCONT (samples)) {
    GstFlowReturn flow = drain (self);

    GST_LOG_OBJECT (self, "starting afresh at sample %" G_GUINT64_FORMAT,
        self->samples_in);
    if (flow != GST_FLOW_OK)
      return flow;
    self->discont = TRUE;
  }
  if (!gst_buffer_map (samples, &map, GST_MAP_READ)) {
    GST_ELEMENT_ERROR (self, RESOURCE, READ,
        ("The input buffer cannot be mapped."), (NULL));
    return GST_FLOW_ERROR;
  }
  bytes = g_malloc (gst_raw_logic_sampler_max_bytes (map.size));
  n_bytes =
      gst_raw_logic_sampler_feed (&self->sampler, map.data, map.size, bytes);
  self->samples_in += map.size;
  GST_LOG_OBJECT (self,
      "%" G_GSIZE_FORMAT " samples gave %" G_GSIZE_FORMAT " bytes", map.size,
      n_bytes);
  gst_buffer_unmap (samples, &map);

  if (may_be_idle && self->samples_in >= MAX_IDLE_SAMPLES)
    error = check_activity (self);
  if (error)
    GST_RAW_POST_WARNING (self, error);
  if (n_bytes == 0)
    return GST_FLOW_OK;
  wire = gst_buffer_new_wrapped (g_steal_pointer (&bytes), n_bytes);
  GST_BUFFER_PTS (wire) = GST_BUFFER_PTS (samples);
  GST_BUFFER_DURATION (wire) = GST_BUFFER_DURATION (samples);
  return push (self, wire);
}

/* Without a clock, naneyelvdsdepay must be told to recover one. */
static void
announce_sampled_line (GstRawLogicParse *self)
{
  g_autoptr (GstCaps) accepted = gst_pad_peer_query_caps (self->srcpad, NULL);
  g_autoptr (GstCaps) line =
      gst_caps_new_simple (GST_RAW_NANEYE_LVDS_MEDIA_TYPE, "oversampling",
          G_TYPE_DOUBLE, 0.0, NULL);
  g_autoptr (GstCaps) caps = NULL;

  if (gst_caps_is_any (accepted) || !gst_caps_can_intersect (accepted, line))
    return;
  caps = gst_caps_intersect (accepted, line);
  if (!gst_caps_is_fixed (caps))
    gst_caps_replace (&caps, line);
  GST_INFO_OBJECT (self, "putting out %" GST_PTR_FORMAT, caps);
  gst_pad_set_caps (self->srcpad, caps);
}

static gboolean
finish_stream (GstRawLogicParse *self)
{
  GError *error = check_activity (self);

  GST_INFO_OBJECT (self,
      "%" G_GUINT64_FORMAT
      " samples, with changes in the channels of mask 0x%02x",
      self->samples_in, self->sampler.active_channels);
  if (!error) {
    drain (self);
    return TRUE;
  }
  GST_RAW_POST_ERROR (self, error);
  return FALSE;
}

static gboolean
gst_raw_logic_parse_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstRawLogicParse *self = GST_RAW_LOGIC_PARSE (parent);
  guint8 dropped;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_unref (event);
      return TRUE;
    case GST_EVENT_SEGMENT:
      drain (self);
      if (self->sampler.wiring.clock_channel == GST_RAW_LOGIC_NO_CLOCK)
        announce_sampled_line (self);
      break;
    case GST_EVENT_FLUSH_STOP:
      gst_raw_logic_sampler_drain (&self->sampler, &dropped);
      self->discont = TRUE;
      break;
    case GST_EVENT_EOS:
      if (finish_stream (self))
        break;
      gst_event_unref (event);
      return FALSE;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, event);
}

static GstStateChangeReturn
gst_raw_logic_parse_change_state (GstElement *element,
    GstStateChange transition)
{
  GstRawLogicParse *self = GST_RAW_LOGIC_PARSE (element);
  const GstRawLogicWiring *wiring = &self->sampler.wiring;
  GError *error = NULL;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    GST_OBJECT_LOCK (self);
    self->sampler = (GstRawLogicSampler){ .wiring = self->wiring };
    GST_OBJECT_UNLOCK (self);
    self->samples_in = 0;
    self->discont = TRUE;
    GST_INFO_OBJECT (self, "data on channel %u, clock on channel %d",
        wiring->data_channel, wiring->clock_channel);
    error = check_wiring (wiring);
  }
  if (!error)
    return GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  GST_RAW_POST_ERROR (self, error);
  return GST_STATE_CHANGE_FAILURE;
}

static void
gst_raw_logic_parse_set_property (GObject *object, guint id,
    const GValue *value, GParamSpec *pspec)
{
  GstRawLogicParse *self = GST_RAW_LOGIC_PARSE (object);
  GstRawLogicWiring wiring;

  GST_OBJECT_LOCK (self);
  wiring = self->wiring;
  GST_OBJECT_UNLOCK (self);
  if (id == PROP_DATA_CHANNEL)
    wiring.data_channel = g_value_get_uint (value);
  else if (id == PROP_CLOCK_CHANNEL)
    wiring.clock_channel = g_value_get_int (value);
  else
    wiring.edge = g_value_get_enum (value);
  if (!gst_raw_setting_accept (self, pspec, check_wiring (&wiring)))
    return;
  GST_OBJECT_LOCK (self);
  self->wiring = wiring;
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_logic_parse_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  const GstRawLogicWiring *wiring = &GST_RAW_LOGIC_PARSE (object)->wiring;

  GST_OBJECT_LOCK (object);
  if (id == PROP_DATA_CHANNEL)
    g_value_set_uint (value, wiring->data_channel);
  else if (id == PROP_CLOCK_CHANNEL)
    g_value_set_int (value, wiring->clock_channel);
  else
    g_value_set_enum (value, wiring->edge);
  GST_OBJECT_UNLOCK (object);
}

static void
install_properties (GObjectClass *klass)
{
  static const GEnumValue edges[] = {
    { GST_RAW_LOGIC_EDGE_RISING, "From low to high", "rising" },
    { GST_RAW_LOGIC_EDGE_FALLING, "From high to low", "falling" },
    { GST_RAW_LOGIC_EDGE_BOTH, "Both, for a double data rate", "both" },
    { 0 },
  };
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  g_object_class_install_property (klass, PROP_DATA_CHANNEL,
      g_param_spec_uint ("data-channel", "Data channel",
          "The bit of each sample that has the data line", 0,
          GST_RAW_LOGIC_N_CHANNELS - 1, default_wiring.data_channel, flags));
  g_object_class_install_property (klass, PROP_CLOCK_CHANNEL,
      g_param_spec_int ("clock-channel", "Clock channel",
          "The bit of each sample that has the clock (-1 = none: every sample "
          "is passed on, for oversampled LVDS)",
          GST_RAW_LOGIC_NO_CLOCK, GST_RAW_LOGIC_N_CHANNELS - 1,
          default_wiring.clock_channel, flags));
  g_object_class_install_property (klass, PROP_EDGE,
      g_param_spec_enum ("edge", "Edge",
          "The clock's edge at which data is read, from the first sample after "
          "it",
          gst_raw_enum_type ("GstRawLogicEdge", edges), default_wiring.edge,
          flags));
}

static void
gst_raw_logic_parse_class_init (GstRawLogicParseClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (raw_logic_parse_debug, "rawlogicparse", 0,
      "Logic analyser capture parser");

  object_class->set_property = gst_raw_logic_parse_set_property;
  object_class->get_property = gst_raw_logic_parse_get_property;
  element_class->change_state = gst_raw_logic_parse_change_state;
  install_properties (object_class);
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class,
      "Logic analyser capture parser", "Codec/Parser",
      "Turns a logic analyser's samples into a sensor's wire bytes",
      "gst-plugins-ams contributors");
}

static void
gst_raw_logic_parse_init (GstRawLogicParse *self)
{
  GstPad *sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");

  self->wiring = default_wiring;
  gst_pad_set_chain_function (sinkpad, gst_raw_logic_parse_chain);
  gst_pad_set_event_function (sinkpad, gst_raw_logic_parse_sink_event);
  gst_element_add_pad (GST_ELEMENT (self), sinkpad);
  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
}
