/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: states, the streaming loop, and reconnecting. */

#include "config.h"

#include "gstamssrc-private.h"

#include <gst/rawsensor/gstrawerror.h>

#define FIRST_RETRY_US 10000
#define RETRY_US 250000

/* A step that gave no buffer, and is no failure. */
#define FLOW_AGAIN GST_FLOW_CUSTOM_SUCCESS

static GstBaseSrcClass *parent_class;

void
gst_ams_src_wake (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  GST_OBJECT_LOCK (src);
  if (priv->running)
    g_cancellable_cancel (priv->host.cancellable);
  GST_OBJECT_UNLOCK (src);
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
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (base);

  /* A flush may take the running time back to 0. */
  priv->last_pts = GST_CLOCK_TIME_NONE;
  priv->wire_pts = 0;
  return set_flushing (base, FALSE);
}

static gboolean
start_stream (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  priv->started_at = g_get_monotonic_time () * GST_USECOND;
  if (!gst_ams_src_start_stream (src, error))
    return FALSE;
  priv->first_sequence = priv->next_sequence;
  priv->n_captured = 0;
  priv->drained = FALSE;
  priv->discont = TRUE;
  gst_element_post_message (GST_ELEMENT (src),
      gst_message_new_element (GST_OBJECT (src),
          gst_structure_new_empty ("sensor-started")));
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
      !gst_ams_src_get_own (src, &setting_reconnect))
    return FALSE;

  GST_INFO_OBJECT (src, "reconnecting after: %s", fault->message);
  if (!priv->reconnecting)
    gst_ams_host_warn (&priv->host, "Reconnecting. %s", fault->message);
  gst_ams_src_lock (src);
  priv->reconnecting = TRUE;
  gst_ams_src_disconnect (src);
  gst_ams_src_unlock (src);
  gst_ams_host_sleep_until (&priv->host, g_get_monotonic_time () + pause, NULL);
  return TRUE;
}

static void
end_reconnecting (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  gst_ams_src_lock (src);
  priv->reconnecting = FALSE;
  GST_OBJECT_LOCK (src);
  priv->n_reconnects++;
  GST_OBJECT_UNLOCK (src);
  gst_ams_src_unlock (src);
}

static gboolean
needs_negotiation (GstAmsSrc *src)
{
  gboolean stale;

  gst_ams_src_lock (src);
  stale = gst_ams_src_is_stale (src);
  gst_ams_src_unlock (src);
  return stale || !gst_ams_src_get_private (src)->negotiated;
}

/* Takes the next step towards a buffer. Anything may change during a step, so
 * the caller starts from the top after each. */
static GstFlowReturn
step (GstAmsSrc *src, GstBuffer **buffer, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  if (!priv->connection.sensor)
    return gst_ams_src_connect (src, error) ? FLOW_AGAIN : GST_FLOW_ERROR;
  if (needs_negotiation (src)) {
    if (gst_base_src_negotiate (GST_BASE_SRC (src)))
      return FLOW_AGAIN;
    return GST_PAD_IS_FLUSHING (GST_BASE_SRC_PAD (src))
        ? GST_FLOW_FLUSHING
        : GST_FLOW_NOT_NEGOTIATED;
  }
  gst_ams_src_sync_values (src);
  if (!priv->running)
    return start_stream (src, error) ? FLOW_AGAIN : GST_FLOW_ERROR;
  gst_ams_src_fire_early_triggers (src);
  if ((*buffer = gst_ams_src_next_buffer (src, error)))
    return GST_FLOW_OK;
  return *error ? GST_FLOW_ERROR : GST_FLOW_EOS;
}

static GstFlowReturn
gst_ams_src_create (GstPushSrc *push, GstBuffer **buffer)
{
  GstAmsSrc *src = GST_AMS_SRC (push);
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstFlowReturn flow;

  do {
    g_autoptr (GError) error = NULL;

    /* In PAUSED there is no running time to stamp a frame with. */
    if (is_flushing (src) ||
        gst_base_src_wait_playing (GST_BASE_SRC (src)) != GST_FLOW_OK)
      return GST_FLOW_FLUSHING;
    flow = step (src, buffer, &error);
    if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED) ||
        (error && begin_reconnecting (src, error)))
      flow = FLOW_AGAIN;
    else if (error)
      GST_RAW_POST_ERROR (src, g_steal_pointer (&error));
  } while (flow == FLOW_AGAIN);
  if (flow != GST_FLOW_OK)
    return flow;

  if (priv->discont)
    GST_BUFFER_FLAG_SET (*buffer, GST_BUFFER_FLAG_DISCONT);
  priv->discont = FALSE;
  if (priv->reconnecting)
    end_reconnecting (src);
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
  priv->negotiated = priv->reconnecting = FALSE;
  gst_ams_src_unlock (src);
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
  if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING)
    gst_ams_src_resume (src);
  result = GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    gst_ams_src_wake (src);
  if (transition == GST_STATE_CHANGE_READY_TO_NULL) {
    close_device (src);
    /* Triggers that came in READY were meant for that device. */
    gst_ams_src_stop (GST_BASE_SRC (src));
  }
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
  base_class->unlock = gst_ams_src_unlock_stream;
  base_class->unlock_stop = gst_ams_src_unlock_stop;
  GST_PUSH_SRC_CLASS (klass)->create = gst_ams_src_create;
}
