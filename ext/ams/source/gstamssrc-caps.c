/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: negotiation and latency. */

#include "config.h"

#include "gstamssrc-private.h"

#include <gst/rawsensor/gstrawerror.h>
#include <gst/video/video.h>

/* Stands in for the frame time where triggers set the rate. */
#define TRIGGERED_LATENCY (GST_SECOND / 30)

static GstBaseSrcClass *parent_class;

static GstCaps *
gst_ams_src_get_caps (GstBaseSrc *base, GstCaps *filter)
{
  GstAmsSrc *src = GST_AMS_SRC (base);
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  g_autoptr (GstCaps) caps = NULL;

  gst_ams_src_lock (src);
  if (priv->connection.sensor) {
    gst_ams_src_take_settings (src);
    caps = gst_ams_offer_caps (&priv->connection, filter);
  }
  gst_ams_src_unlock (src);

  /* Impossible settings get their own error when the stream starts. */
  if (!caps || gst_caps_is_empty (caps))
    return parent_class->get_caps (base, filter);
  if (filter)
    return gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST);
  return g_steal_pointer (&caps);
}

static void
update_latency (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstClockTime period = gst_ams_mode_get_period (&priv->format.mode);
  gboolean changed;

  if (!GST_CLOCK_TIME_IS_VALID (period))
    period = TRIGGERED_LATENCY;
  /* A frame is stamped at its start, and is complete a period later. */
  GST_OBJECT_LOCK (src);
  changed = priv->latency != period;
  priv->latency = period;
  priv->max_latency = period * MAX (priv->connection.capture->queue_length, 1);
  GST_OBJECT_UNLOCK (src);
  if (changed)
    gst_element_post_message (GST_ELEMENT (src),
        gst_message_new_latency (GST_OBJECT (src)));
}

void
gst_ams_src_renegotiate (GstAmsSrc *src)
{
  g_atomic_int_inc (&gst_ams_src_get_private (src)->n_requests);
  gst_ams_src_wake (src);
}

gboolean
gst_ams_src_is_stale (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  return priv->settings_changed ||
      priv->n_answered != g_atomic_int_get (&priv->n_requests);
}

/* Whether the stream can go on as it is, with `caps` the best of `wanted`. */
static gboolean
can_go_on (GstAmsSrcPrivate *priv, GstCaps *current, GstCaps *wanted,
    GstCaps *caps)
{
  if (!priv->running || priv->settings_changed || !current)
    return FALSE;
  /* Where the stream dictates the size, a restart would only lose bytes. */
  if (gst_ams_mode_is_uncontrolled (&priv->mode))
    return gst_caps_can_intersect (wanted, current);
  return gst_caps_is_equal (caps, current);
}

static gboolean
negotiate (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstPad *pad = GST_BASE_SRC_PAD (src);
  gint n_requests = g_atomic_int_get (&priv->n_requests);
  g_autoptr (GstCaps) wanted = gst_pad_peer_query_caps (pad, NULL);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);
  g_autoptr (GstCaps) caps = NULL;
  gboolean unchanged;
  GstAmsFormat format;

  gst_ams_src_lock (src);
  gst_ams_src_take_settings (src);
  caps = gst_ams_choose_format (&priv->connection, wanted, &format, error);
  unchanged = caps && can_go_on (priv, current, wanted, caps);
  priv->n_answered = n_requests;
  if (caps && !unchanged) {
    gst_ams_src_stop_stream (src);
    priv->settings_changed = FALSE;
    priv->format = format;
    if (format.output.mosaic != format.mode.info.mosaic)
      gst_ams_host_warn (&priv->host,
          "The driver calls this a colour sensor, but downstream takes only "
          "grey, so it is shown as grey. Add rawdevelop for colour, or set "
          "color-filter=mono for a mono sensor.");
  }
  gst_ams_src_unlock (src);

  if (!caps) {
    /* It asks downstream, so it must not be made under the lock. */
    if (!*error) {
      g_autoptr (GstCaps) refused = gst_raw_info_to_caps (&format.output);

      *error = gst_raw_error_new_refused_caps (pad, refused);
    }
    return FALSE;
  }
  update_latency (src);
  priv->negotiated =
      unchanged || gst_base_src_set_caps (GST_BASE_SRC (src), caps);
  return priv->negotiated;
}

static gboolean
gst_ams_src_negotiate (GstBaseSrc *base)
{
  GstAmsSrc *src = GST_AMS_SRC (base);
  GError *error = NULL;

  /* create() negotiates once the sensor is back. */
  if (!gst_ams_src_get_private (src)->connection.sensor)
    return TRUE;
  if (negotiate (src, &error))
    return TRUE;
  if (error && !GST_PAD_IS_FLUSHING (GST_BASE_SRC_PAD (src)))
    GST_RAW_POST_ERROR (src, g_steal_pointer (&error));
  g_clear_error (&error);
  return FALSE;
}

/* Buffers come from the capture or the converter, never from downstream. */
static gboolean
gst_ams_src_decide_allocation (GstBaseSrc *base, GstQuery *query)
{
  gst_ams_src_get_private (base)->converter.padding_allowed =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  return TRUE;
}

static gboolean
gst_ams_src_query (GstBaseSrc *base, GstQuery *query)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (base);

  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return parent_class->query (base, query);
  GST_OBJECT_LOCK (base);
  gst_query_set_latency (query, TRUE, priv->latency, priv->max_latency);
  GST_OBJECT_UNLOCK (base);
  return TRUE;
}

static gboolean
gst_ams_src_event (GstBaseSrc *base, GstEvent *event)
{
  /* GstBaseSrc would look at it only after the next frame. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_RECONFIGURE)
    gst_ams_src_renegotiate (GST_AMS_SRC (base));
  return parent_class->event (base, event);
}

void
gst_ams_src_class_init_caps (GstAmsSrcClass *klass)
{
  GstBaseSrcClass *base_class = GST_BASE_SRC_CLASS (klass);

  parent_class = g_type_class_peek_parent (klass);
  base_class->get_caps = gst_ams_src_get_caps;
  base_class->negotiate = gst_ams_src_negotiate;
  base_class->decide_allocation = gst_ams_src_decide_allocation;
  base_class->query = gst_ams_src_query;
  base_class->event = gst_ams_src_event;
}
