/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstmcapmuxpad.h"

/* With the suffix of the frame info, within the 247 that ROS 2 allows. */
#define MAX_NAME_LENGTH 200

enum {
  PROP_0,
  PROP_TOPIC,
  PROP_FRAME_ID,
};

G_DEFINE_TYPE (GstMcapMuxPad, gst_mcap_mux_pad, GST_TYPE_AGGREGATOR_PAD);

guint
gst_mcap_mux_pad_get_number (GstMcapMuxPad *pad)
{
  const gchar *name = GST_PAD_NAME (pad);

  return g_ascii_strtoull (name + strcspn (name, G_CSET_DIGITS), NULL, 10);
}

static gchar *
dup_locked (GstMcapMuxPad *pad, gchar *const *name)
{
  gchar *copy;

  GST_OBJECT_LOCK (pad);
  copy = g_strdup (*name);
  GST_OBJECT_UNLOCK (pad);
  return copy;
}

gchar *
gst_mcap_mux_pad_dup_topic (GstMcapMuxPad *pad)
{
  gchar *topic = dup_locked (pad, &pad->topic);

  return topic ? topic
               : g_strdup_printf ("/camera%u/image_raw",
                     gst_mcap_mux_pad_get_number (pad));
}

gchar *
gst_mcap_mux_pad_dup_frame_id (GstMcapMuxPad *pad)
{
  gchar *id = dup_locked (pad, &pad->frame_id);

  return id ? id
            : g_strdup_printf ("camera%u", gst_mcap_mux_pad_get_number (pad));
}

GstClockTime
gst_mcap_mux_pad_to_running_time (GstMcapMuxPad *pad, GstClockTime time)
{
  const GstSegment *segment = &GST_AGGREGATOR_PAD (pad)->segment;
  guint64 running_time = time;
  gint sign = 1;

  GST_OBJECT_LOCK (pad);
  if (GST_CLOCK_TIME_IS_VALID (time) && segment->format == GST_FORMAT_TIME)
    sign = gst_segment_to_running_time_full (segment, GST_FORMAT_TIME, time,
        &running_time);
  GST_OBJECT_UNLOCK (pad);
  return sign < 0 ? 0 : running_time;
}

static void
refuse (GstMcapMuxPad *pad, const GParamSpec *pspec, const gchar *rule)
{
  g_autoptr (GstElement) mux = gst_pad_get_parent_element (GST_PAD (pad));

  if (mux)
    GST_ELEMENT_WARNING (mux, RESOURCE, SETTINGS,
        ("The %s of %s stays as it was. It takes at most %d bytes of %s.",
            pspec->name, GST_PAD_NAME (pad), MAX_NAME_LENGTH, rule),
        (NULL));
}

static void
gst_mcap_mux_pad_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstMcapMuxPad *pad = GST_MCAP_MUX_PAD (object);
  const gchar *text = g_value_get_string (value);
  gchar **name = id == PROP_TOPIC ? &pad->topic : &pad->frame_id;
  gboolean is_text = !text ||
      (strlen (text) <= MAX_NAME_LENGTH && g_utf8_validate (text, -1, NULL));

  if (id == PROP_TOPIC && text &&
      !(is_text &&
          g_regex_match_simple ("^(/[A-Za-z_][A-Za-z0-9_]*)+$", text,
              G_REGEX_DOLLAR_ENDONLY, 0))) {
    refuse (pad, pspec,
        "a ROS name such as /left/image_raw: a slash before each word, and "
        "words of letters, digits and underscores, with no digit first");
  } else if (!is_text) {
    refuse (pad, pspec, "UTF-8");
  } else {
    GST_OBJECT_LOCK (pad);
    g_free (*name);
    *name = g_strdup (text);
    GST_OBJECT_UNLOCK (pad);
  }
}

static void
gst_mcap_mux_pad_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstMcapMuxPad *pad = GST_MCAP_MUX_PAD (object);

  g_value_take_string (value,
      dup_locked (pad, id == PROP_TOPIC ? &pad->topic : &pad->frame_id));
}

static void
gst_mcap_mux_pad_finalize (GObject *object)
{
  GstMcapMuxPad *pad = GST_MCAP_MUX_PAD (object);

  g_free (pad->topic);
  g_free (pad->frame_id);
  gst_clear_caps (&pad->caps);
  G_OBJECT_CLASS (gst_mcap_mux_pad_parent_class)->finalize (object);
}

static void
gst_mcap_mux_pad_class_init (GstMcapMuxPadClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->set_property = gst_mcap_mux_pad_set_property;
  object_class->get_property = gst_mcap_mux_pad_get_property;
  object_class->finalize = gst_mcap_mux_pad_finalize;

  g_object_class_install_property (object_class, PROP_TOPIC,
      g_param_spec_string ("topic", "Topic",
          "The ROS topic of the images, read when the recording begins "
          "(NULL = /cameraN/image_raw for sink_N)",
          NULL,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_READY));
  g_object_class_install_property (object_class, PROP_FRAME_ID,
      g_param_spec_string ("frame-id", "Frame ID",
          "The camera's coordinate frame in ROS (NULL = cameraN for sink_N)",
          NULL,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_PLAYING));
}

/* If one camera's latency is above what another can buffer, GstAggregator gives
 * up its deadline, and a camera that stalls would stop the whole recording. */
static GstPadProbeReturn
lift_max_latency (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);
  GstClockTime min;
  gboolean is_live;

  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    gst_query_parse_latency (query, &is_live, &min, NULL);
    gst_query_set_latency (query, is_live, min, GST_CLOCK_TIME_NONE);
  }
  return GST_PAD_PROBE_OK;
}

static void
gst_mcap_mux_pad_init (GstMcapMuxPad *pad)
{
  gst_pad_add_probe (GST_PAD (pad),
      GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PULL,
      lift_max_latency, NULL, NULL);
}
