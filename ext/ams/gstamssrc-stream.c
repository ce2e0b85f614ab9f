/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: states, negotiation, and recovery from faults. */

#include "config.h"

#include "gstamssrc-private.h"

#include <gst/rawsensor/gstrawerror.h>
#include <gst/video/video.h>

#define FIRST_RETRY_US 10000
#define RETRY_US 250000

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
  const GstRawInfo *info = &priv->format.mode.info;
  GstClockTime period = info->fps_n > 0
      ? gst_util_uint64_scale_int (GST_SECOND, info->fps_d, info->fps_n)
      : TRIGGERED_LATENCY;
  gboolean changed;

  /* A frame is stamped at its start, and is complete a period later. */
  GST_OBJECT_LOCK (src);
  changed = priv->latency != period;
  priv->latency = period;
  priv->max_latency = period * MAX (priv->connection.capture->queue_length, 1);
  GST_OBJECT_UNLOCK (src);
  if (changed)
    gst_element_post_message (
        GST_ELEMENT (src), gst_message_new_latency (GST_OBJECT (src)));
}

static gboolean
negotiate (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstPad *pad = GST_BASE_SRC_PAD (src);
  g_autoptr (GstCaps) wanted = gst_pad_peer_query_caps (pad, NULL);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);
  g_autoptr (GstCaps) caps = NULL;
  gboolean unchanged;
  GstAmsFormat format;

  gst_ams_src_lock (src);
  gst_ams_src_take_settings (src);
  caps = gst_ams_choose_format (&priv->connection, wanted, &format, error);
  unchanged = caps && priv->running && !priv->settings_changed && current &&
      gst_caps_is_equal (caps, current);
  if (caps && !unchanged) {
    gst_ams_src_stop_stream (src);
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

/* Clears a cancellation that was only meant to wake the thread. */
static gboolean
is_flushing (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  gboolean flushing;

  GST_OBJECT_LOCK (src);
  flushing = priv->flushing;
  if (!flushing)
    g_cancellable_reset (priv->host.cancellable);
  GST_OBJECT_UNLOCK (src);
  return flushing;
}

static gboolean
set_flushing (GstBaseSrc *base, gboolean flushing)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (base);

  GST_OBJECT_LOCK (base);
  priv->flushing = flushing;
  if (flushing)
    g_cancellable_cancel (priv->host.cancellable);
  else
    g_cancellable_reset (priv->host.cancellable);
  GST_OBJECT_UNLOCK (base);
  return TRUE;
}

static gboolean
gst_ams_src_unlock_stream (GstBaseSrc *base)
{
  return set_flushing (base, TRUE);
}

static gboolean
gst_ams_src_unlock_stop (GstBaseSrc *base)
{
  return set_flushing (base, FALSE);
}

static gboolean
start_stream (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  if (!gst_ams_src_start_stream (src, error))
    return FALSE;
  priv->first_sequence = priv->next_sequence;
  priv->n_captured = 0;
  priv->drained = FALSE;
  priv->discont = TRUE;
  gst_element_post_message (GST_ELEMENT (src),
      gst_message_new_element (
          GST_OBJECT (src), gst_structure_new_empty ("sensor-started")));
  return TRUE;
}

/* Gives up the connection, if the fault is one that reconnecting may cure. */
static gboolean
begin_reconnecting (GstAmsSrc *src, const GError *fault)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  gint64 pause = priv->reconnecting ? RETRY_US : FIRST_RETRY_US;

  if (fault->domain != GST_RESOURCE_ERROR ||
      fault->code == GST_RESOURCE_ERROR_SETTINGS ||
      !gst_ams_src_get_own (src, "reconnect"))
    return FALSE;

  GST_INFO_OBJECT (src, "reconnecting after: %s", fault->message);
  if (!priv->reconnecting)
    gst_ams_host_warn (&priv->host, "Reconnecting. %s", fault->message);
  priv->reconnecting = TRUE;
  gst_ams_src_disconnect (src);
  gst_ams_host_sleep_until (&priv->host, g_get_monotonic_time () + pause, NULL);
  return TRUE;
}

static GstFlowReturn
try_to_create (GstAmsSrc *src, GstBuffer **buffer, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstPad *pad = GST_BASE_SRC_PAD (src);

  if (!priv->connection.sensor && !gst_ams_src_connect (src, error))
    return GST_FLOW_ERROR;
  if ((!priv->negotiated || gst_pad_needs_reconfigure (pad)) &&
      !gst_base_src_negotiate (GST_BASE_SRC (src)))
    return GST_PAD_IS_FLUSHING (pad) ? GST_FLOW_FLUSHING
                                     : GST_FLOW_NOT_NEGOTIATED;
  gst_ams_src_sync_values (src);
  if (!priv->running && !start_stream (src, error))
    return GST_FLOW_ERROR;
  *buffer = gst_ams_src_next_buffer (src, error);
  return *buffer ? GST_FLOW_OK : GST_FLOW_EOS;
}

static GstFlowReturn
gst_ams_src_create (GstPushSrc *push, GstBuffer **buffer)
{
  GstAmsSrc *src = GST_AMS_SRC (push);
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstFlowReturn flow;

  for (;;) {
    g_autoptr (GError) error = NULL;

    if (is_flushing (src))
      return GST_FLOW_FLUSHING;
    flow = try_to_create (src, buffer, &error);
    if (!error)
      break;
    if (!g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED) &&
        !begin_reconnecting (src, error)) {
      GST_RAW_POST_ERROR (src, g_steal_pointer (&error));
      return GST_FLOW_ERROR;
    }
  }
  if (flow != GST_FLOW_OK)
    return flow;

  if (priv->discont)
    GST_BUFFER_FLAG_SET (*buffer, GST_BUFFER_FLAG_DISCONT);
  GST_OBJECT_LOCK (src);
  priv->n_reconnects += priv->reconnecting;
  GST_OBJECT_UNLOCK (src);
  priv->discont = priv->reconnecting = FALSE;
  return GST_FLOW_OK;
}

static void
close_device (GstAmsSrc *src)
{
  gst_ams_src_disconnect (src);
  gst_ams_host_close_log (&gst_ams_src_get_private (src)->host);
}

static gboolean
open_device (GstAmsSrc *src)
{
  GError *error = NULL;

  set_flushing (GST_BASE_SRC (src), FALSE);
  if (gst_ams_src_connect (src, &error))
    return TRUE;
  close_device (src);
  GST_RAW_POST_ERROR (src, error);
  return FALSE;
}

/* The device may have been changed in READY, or lost before it. */
static gboolean
gst_ams_src_start (GstBaseSrc *base)
{
  GstAmsSrc *src = GST_AMS_SRC (base);
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  g_autoptr (GSList) changed = NULL;

  gst_ams_src_lock (src);
  GST_OBJECT_LOCK (src);
  changed = gst_ams_settings_update (priv->host.settings, priv->requested,
      GST_PARAM_MUTABLE_READY, GST_PARAM_MUTABLE_PLAYING);
  gst_raw_damage_reset (&priv->damage);
  priv->n_reconnects = 0;
  GST_OBJECT_UNLOCK (src);
  gst_ams_src_unlock (src);

  priv->next_sequence = 0;
  priv->last_pts = GST_CLOCK_TIME_NONE;
  if (changed)
    close_device (src);
  return priv->connection.sensor || open_device (src);
}

static gboolean
gst_ams_src_stop (GstBaseSrc *base)
{
  GstAmsSrc *src = GST_AMS_SRC (base);
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  gst_ams_src_lock (src);
  gst_ams_src_stop_stream (src);
  priv->early_triggers = 0;
  gst_ams_src_unlock (src);
  priv->negotiated = priv->reconnecting = FALSE;
  gst_ams_converter_clear (&priv->converter);
  return TRUE;
}

static GstStateChangeReturn
gst_ams_src_change_state (GstElement *element, GstStateChange transition)
{
  GstAmsSrc *src = GST_AMS_SRC (element);
  GstStateChangeReturn result;

  if (transition == GST_STATE_CHANGE_NULL_TO_READY && !open_device (src))
    return GST_STATE_CHANGE_FAILURE;
  result = GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_READY_TO_NULL)
    close_device (src);
  return result;
}

void
gst_ams_src_class_init_stream (GstAmsSrcClass *klass)
{
  GstBaseSrcClass *base_class = GST_BASE_SRC_CLASS (klass);

  parent_class = g_type_class_peek_parent (klass);
  GST_ELEMENT_CLASS (klass)->change_state = gst_ams_src_change_state;
  base_class->start = gst_ams_src_start;
  base_class->stop = gst_ams_src_stop;
  base_class->get_caps = gst_ams_src_get_caps;
  base_class->negotiate = gst_ams_src_negotiate;
  base_class->decide_allocation = gst_ams_src_decide_allocation;
  base_class->query = gst_ams_src_query;
  base_class->unlock = gst_ams_src_unlock_stream;
  base_class->unlock_stop = gst_ams_src_unlock_stop;
  GST_PUSH_SRC_CLASS (klass)->create = gst_ams_src_create;
}
