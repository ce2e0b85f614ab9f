/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstamssrc.h"

#include "exposure.h"
#include "negotiator.h"
#include "reader.h"
#include "review.h"
#include "triggers.h"

#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawpreset.h>
#include <gst/video/video.h>

#define FIRST_RETRY_US 10000
#define RETRY_US 250000

/* Stands in for the frame time where triggers set the rate. */
#define TRIGGERED_LATENCY (GST_SECOND / 30)

/* A step that gave no buffer, and is no failure. */
#define FLOW_AGAIN GST_FLOW_CUSTOM_SUCCESS

/* A preset holds every property, so this tells a gain limit that was set. */
#define PRESET_TAG_GAIN_IS_SET "ae-max-gain-is-set"

typedef struct {
  GstAmsHost host;
  GstAmsRequests *requests;
  GstAmsLifecycle device;
  GstAmsNegotiator negotiator;
  GstAmsControls controls;
  GstAmsTriggers *triggers;
  GstAmsTimestamps timestamps;
  GstAmsReader *reader;

  /* Object lock. */
  gboolean flushing;
  gboolean running; /* written with the host's lock too */
  guint64 n_reconnects;
  GstClockTime latency;
  GstClockTime max_latency;

  /* Atomic. */
  gint review_policy; /* the strictest that the state allows */
  gint n_loading_presets;

  /* Streaming thread. */
  gboolean negotiated;
  gboolean reconnecting;
  GstAmsSettings *good_settings; /* of the last start that succeeded */
  GstAmsExposure notified_exposure;
} GstAmsSrcPrivate;

static void gst_ams_src_preset_init (GstPresetInterface *iface);

#define parent_class gst_ams_src_parent_class
G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstAmsSrc, gst_ams_src, GST_TYPE_PUSH_SRC,
    G_ADD_PRIVATE (GstAmsSrc)
        G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_ams_src_preset_init));

static GstAmsSrcPrivate *
get_private (gpointer src)
{
  return gst_ams_src_get_instance_private (src);
}

/* Ends the wait for a frame, so that the thread sees what has changed. */
static void
wake (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = get_private (src);

  GST_OBJECT_LOCK (src);
  if (priv->running)
    g_cancellable_cancel (priv->host.cancellable);
  GST_OBJECT_UNLOCK (src);
}

static void
renegotiate (GstAmsSrc *src)
{
  gst_ams_negotiator_ask_again (&get_private (src)->negotiator);
  wake (src);
}

/* Properties */

/* The streaming thread writes changes between frames, but it may be waiting
 * for a frame that comes only when asked for. Needs the host's lock. */
static void
react_to_change (GstAmsSrc *src, GParamSpec *pspec)
{
  GstAmsSrcPrivate *priv = get_private (src);
  g_autoptr (GError) error = NULL;

  if (!(pspec->flags & GST_AMS_PARAM_FLAGS_BETWEEN_FRAMES)) {
    renegotiate (src);
  } else if (priv->running && priv->device.connection.sensor->on_demand) {
    if (!gst_ams_controls_apply (&priv->controls, &error))
      gst_ams_host_warn (&priv->host, "%s", error->message);
    wake (src);
  } else if (priv->running) {
    gst_ams_controls_round_exposure (&priv->controls);
    if (g_str_equal (pspec->name, setting_timeout.name))
      wake (src);
  }
}

static void
review_pending (GstAmsSrc *src, GstAmsReviewPolicy policy)
{
  GstAmsSrcPrivate *priv = get_private (src);
  GstAmsReviewPolicy strictest = g_atomic_int_get (&priv->review_policy);
  g_autoptr (GstCaps) wanted = NULL;
  g_autoptr (GSList) accepted = NULL;

  if (!gst_ams_requests_may_have_pending (priv->requests) ||
      g_atomic_int_get (&priv->n_loading_presets) > 0)
    return;
  policy = MIN (policy, strictest);
  if (policy != GST_AMS_REVIEW_ACCEPT_ALL)
    wanted = gst_pad_peer_query_caps (GST_BASE_SRC_PAD (src), NULL);
  gst_ams_host_lock (&priv->host);
  accepted =
      gst_ams_review_pending (priv->requests, &priv->device, wanted, policy);
  for (GSList *item = accepted; item; item = item->next)
    react_to_change (src, item->data);
  gst_ams_host_unlock (&priv->host);
}

static void
set_review_policy (GstAmsSrc *src, GstAmsReviewPolicy policy)
{
  g_atomic_int_set (&get_private (src)->review_policy, policy);
  review_pending (src, policy);
}

static void
warn_of_late_change (GstAmsSrc *src, GParamSpec *pspec, const GValue *value)
{
  GstAmsHost *host = &get_private (src)->host;
  const GValue *in_use =
      gst_ams_settings_peek_by_name (host->settings, pspec->name);

  if (GST_BASE_SRC_IS_STARTED (src) &&
      !gst_ams_settings_values_equal (pspec, in_use, value))
    gst_ams_host_warn (host,
        "%s has no effect on a running source. It applies after the READY "
        "state.",
        pspec->name);
}

static void
gst_ams_src_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstAmsSrc *src = GST_AMS_SRC (object);
  GstAmsSrcPrivate *priv = get_private (src);
  gboolean was_auto =
      gst_ams_requests_get_int (priv->requests, &setting_ae_enable);

  if (!gst_ams_requests_set (priv->requests, pspec, value))
    return;
  if (gst_ams_requests_needs_review (pspec)) {
    review_pending (src, GST_AMS_REVIEW_WAIT_IF_WRONG);
    return;
  }
  gst_ams_host_lock (&priv->host);
  if (pspec->flags & GST_PARAM_MUTABLE_PLAYING)
    react_to_change (src, pspec);
  else
    warn_of_late_change (src, pspec, value);
  gst_ams_host_unlock (&priv->host);
  if (was_auto &&
      !gst_ams_requests_get_int (priv->requests, &setting_ae_enable))
    g_object_notify (object, setting_ae_enable.name);
}

/* This comes at the end of a g_object_set(), whose values count together. */
static void
gst_ams_src_dispatch_properties_changed (GObject *object, guint n_pspecs,
    GParamSpec **pspecs)
{
  review_pending (GST_AMS_SRC (object), GST_AMS_REVIEW_REFUSE_IF_WRONG);
  G_OBJECT_CLASS (parent_class)
      ->dispatch_properties_changed (object, n_pspecs, pspecs);
}

static GstStructure *
get_stats (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = get_private (src);
  GstStructure *stats = gst_ams_reader_get_stats (priv->reader);

  GST_OBJECT_LOCK (src);
  gst_structure_set (stats, "running", G_TYPE_BOOLEAN, priv->running,
      "reconnects", G_TYPE_UINT64, priv->n_reconnects, NULL);
  GST_OBJECT_UNLOCK (src);
  return stats;
}

static gboolean
get_status (GstAmsSrcPrivate *priv, const gchar *name, GValue *value)
{
  GstAmsSensor *sensor;
  gboolean known;

  gst_ams_host_lock (&priv->host);
  sensor = priv->device.connection.sensor;
  known = sensor && sensor->ops->get_status &&
      sensor->ops->get_status (sensor, name, value);
  gst_ams_host_unlock (&priv->host);
  return known;
}

static void
gst_ams_src_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstAmsSrcPrivate *priv = get_private (object);
  /* Some kernel drivers fire the lamp whatever was asked for. */
  gboolean ask_driver = !(pspec->flags & G_PARAM_WRITABLE) ||
      g_str_equal (pspec->name, setting_strobe.name);

  if (g_str_equal (pspec->name, "stats"))
    g_value_take_boxed (value, get_stats (GST_AMS_SRC (object)));
  else if (!ask_driver || !get_status (priv, pspec->name, value))
    gst_ams_requests_get (priv->requests, pspec, value);
}

static void
notify_of_auto_exposure (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = get_private (src);
  GstAmsExposure before = priv->notified_exposure;

  priv->notified_exposure =
      gst_ams_requests_get_applied_exposure (priv->requests);
  for (guint i = 0; i < GST_AMS_N_EXPOSURE_KEYS; i++) {
    const gchar *name = gst_ams_exposure_keys[i]->name;

    if (*gst_ams_exposure_member (&before, name) !=
            *gst_ams_exposure_member (&priv->notified_exposure, name) &&
        gst_ams_requests_get_int (priv->requests, &setting_ae_enable) &&
        g_object_class_find_property (G_OBJECT_GET_CLASS (src), name))
      g_object_notify (G_OBJECT (src), name);
  }
}

/* Presets */

static gchar **
gst_ams_src_preset_get_property_names (GstPreset *preset)
{
  return gst_ams_properties_list_for_preset (G_OBJECT_GET_CLASS (preset));
}

static gboolean
gst_ams_src_save_preset (GstPreset *preset, const gchar *name)
{
  gboolean gain_is_set =
      gst_ams_requests_is_set (get_private (preset)->requests,
          setting_ae_max_gain.name);

  return gst_raw_preset_save (preset, name) &&
      gst_preset_set_meta (preset, name, PRESET_TAG_GAIN_IS_SET,
          gain_is_set ? "true" : "false");
}

/* A default in a preset must neither beat the upload nor allow an undocumented
 * gain, and a running stream must not start again with half of the values. */
static gboolean
gst_ams_src_load_preset (GstPreset *preset, const gchar *name)
{
  GstAmsSrcPrivate *priv = get_private (preset);
  g_autofree gchar *gain_is_set = NULL;
  gboolean loaded;

  g_object_freeze_notify (G_OBJECT (preset));
  g_atomic_int_inc (&priv->n_loading_presets);
  if ((loaded = gst_raw_preset_load (preset, name))) {
    gst_preset_get_meta (preset, name, PRESET_TAG_GAIN_IS_SET, &gain_is_set);
    gst_ams_requests_unset_defaults (priv->requests);
  }
  if (gain_is_set && g_str_has_prefix (gain_is_set, "true"))
    g_object_set (preset, setting_ae_max_gain.name,
        gst_ams_requests_get_double (priv->requests, &setting_ae_max_gain),
        NULL);
  g_atomic_int_add (&priv->n_loading_presets, -1);
  review_pending (GST_AMS_SRC (preset), GST_AMS_REVIEW_REFUSE_IF_WRONG);
  g_object_thaw_notify (G_OBJECT (preset));
  return loaded;
}

static void
gst_ams_src_preset_init (GstPresetInterface *iface)
{
  gst_raw_preset_interface_init (iface);
  iface->get_property_names = gst_ams_src_preset_get_property_names;
  iface->save_preset = gst_ams_src_save_preset;
  iface->load_preset = gst_ams_src_load_preset;
}

/* Action signals */

/* An action's failure is a warning, and the stream goes on. */
static gboolean
finish_action (GstAmsSrc *src, GError *error)
{
  gboolean ok = error == NULL;

  if (error)
    GST_RAW_POST_WARNING (src, error);
  return ok;
}

static gboolean
is_ready_for_trigger (gpointer src)
{
  GstAmsSrcPrivate *priv = get_private (src);

  return priv->running && !gst_ams_negotiator_is_outdated (&priv->negotiator);
}

static gboolean
gst_ams_src_software_trigger (GstAmsSrc *src)
{
  GError *error = NULL;

  gst_ams_triggers_fire (get_private (src)->triggers, &error);
  return finish_action (src, error);
}

static gint
gst_ams_src_read_register (GstAmsSrc *src, guint address)
{
  GstAmsSrcPrivate *priv = get_private (src);
  GstAmsSensor *sensor;
  GError *error = NULL;
  guint value = 0;

  gst_ams_host_lock (&priv->host);
  sensor = priv->device.connection.sensor;
  if (sensor && sensor->ops->read_register)
    sensor->ops->read_register (sensor, address, &value, &error);
  else
    gst_ams_refuse_action (&priv->device.connection, "read-register", &error);
  gst_ams_host_unlock (&priv->host);
  return finish_action (src, error) ? (gint) value : -1;
}

static gboolean
gst_ams_src_write_register (GstAmsSrc *src, guint address, guint value)
{
  GstAmsSrcPrivate *priv = get_private (src);
  GstAmsSensor *sensor;
  GError *error = NULL;

  gst_ams_host_lock (&priv->host);
  sensor = priv->device.connection.sensor;
  if (sensor && sensor->ops->write_register)
    gst_ams_delayed_controls_write_register (&priv->controls.delayed, address,
        value, &error);
  else
    gst_ams_refuse_action (&priv->device.connection, "write-register", &error);
  gst_ams_host_unlock (&priv->host);
  return finish_action (src, error);
}

/* Starting and stopping the sensor */

static void
set_running (GstAmsSrc *src, gboolean running)
{
  GST_OBJECT_LOCK (src);
  get_private (src)->running = running;
  GST_OBJECT_UNLOCK (src);
}

static void
stop_sensor (gpointer src)
{
  GstAmsSrcPrivate *priv = get_private (src);

  gst_ams_host_lock (&priv->host);
  set_running (src, FALSE);
  gst_ams_triggers_end_pulse (priv->triggers);
  gst_ams_controls_stop (&priv->controls);
  gst_ams_reader_stop (priv->reader);
  gst_ams_lifecycle_stop (&priv->device);
  gst_ams_host_unlock (&priv->host);
}

/* A frame is stamped at its start, and is complete a period later. */
static void
update_latency (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = get_private (src);
  GstAmsCapture *capture = priv->device.connection.capture;
  GstClockTime period = gst_ams_mode_get_period (&priv->negotiator.format.mode);
  GstClockTime latency;
  gboolean changed;

  if (!GST_CLOCK_TIME_IS_VALID (period))
    period = TRIGGERED_LATENCY;
  latency = period * (1 + capture->n_frames_held);
  GST_OBJECT_LOCK (src);
  changed = priv->latency != latency;
  priv->latency = latency;
  priv->max_latency = MAX (period * capture->queue_length, latency);
  GST_OBJECT_UNLOCK (src);
  if (changed)
    gst_element_post_message (GST_ELEMENT (src),
        gst_message_new_latency (GST_OBJECT (src)));
}

static gboolean
configure_sensor (GstAmsSrcPrivate *priv, GError **error)
{
  if (!gst_ams_negotiator_take_settings (&priv->negotiator)) {
    g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_CANCELLED,
        "The settings have changed since the mode was planned.");
    return FALSE;
  }
  return gst_ams_lifecycle_configure (&priv->device,
             &priv->negotiator.format.mode, error) &&
      gst_ams_controls_prepare (&priv->controls, &priv->device.mode, error);
}

static gboolean
start_sensor (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = get_private (src);
  g_autoptr (GstAmsSettings) settings = NULL;
  gboolean ok;

  gst_ams_timestamps_start (&priv->timestamps,
      g_get_monotonic_time () * GST_USECOND);
  gst_ams_host_lock (&priv->host);
  ok = configure_sensor (priv, error);
  settings = gst_ams_settings_copy (priv->host.settings);
  gst_ams_host_unlock (&priv->host);
  if (!ok || !gst_ams_lifecycle_start (&priv->device, error)) {
    stop_sensor (src);
    return FALSE;
  }

  gst_ams_host_lock (&priv->host);
  gst_ams_controls_start (&priv->controls, &priv->device.mode);
  gst_ams_reader_start (priv->reader, &priv->negotiator.format);
  set_running (src, TRUE);
  gst_ams_host_unlock (&priv->host);

  g_clear_pointer (&priv->good_settings, gst_ams_settings_free);
  priv->good_settings = g_steal_pointer (&settings);
  update_latency (src);
  gst_element_post_message (GST_ELEMENT (src),
      gst_message_new_element (GST_OBJECT (src),
          gst_structure_new_empty ("sensor-started")));
  return TRUE;
}

/* A reconnection keeps the device's name and wiring. */
static gboolean
connect_sensor (GstAmsSrcPrivate *priv, GError **error)
{
  gboolean ok;

  gst_ams_host_lock (&priv->host);
  g_slist_free (gst_ams_requests_copy_to (priv->requests, priv->host.settings,
      priv->reconnecting ? GST_PARAM_MUTABLE_PLAYING : 0, 0));
  ok = gst_ams_lifecycle_open (&priv->device, error);
  gst_ams_host_unlock (&priv->host);
  return ok;
}

static void
disconnect_sensor (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = get_private (src);

  gst_ams_host_lock (&priv->host);
  stop_sensor (src);
  gst_ams_lifecycle_close (&priv->device);
  gst_ams_host_unlock (&priv->host);
  priv->negotiated = FALSE;
}

/* Negotiation */

static GstCaps *
gst_ams_src_get_caps (GstBaseSrc *base, GstCaps *filter)
{
  g_autoptr (GstCaps) caps =
      gst_ams_negotiator_offer (&get_private (base)->negotiator, filter);

  /* Impossible settings get their own error when the stream starts. */
  if (!caps)
    return GST_BASE_SRC_CLASS (parent_class)->get_caps (base, filter);
  if (filter)
    return gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST);
  return g_steal_pointer (&caps);
}

static void
post_error (GstAmsSrc *src, GError *error)
{
  GST_AMS_INFO (&get_private (src)->host, "error: %s", error->message);
  GST_RAW_POST_ERROR (src, error);
}

static gboolean
gst_ams_src_negotiate (GstBaseSrc *base)
{
  GstAmsSrc *src = GST_AMS_SRC (base);
  GstAmsSrcPrivate *priv = get_private (src);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCaps) caps = NULL;
  gboolean changed;

  /* create() negotiates once the sensor is back. */
  if (priv->device.state == GST_AMS_LIFECYCLE_CLOSED)
    return TRUE;
  caps = gst_ams_negotiator_choose (&priv->negotiator, &changed, &error);
  if (!caps) {
    if (!GST_PAD_IS_FLUSHING (GST_BASE_SRC_PAD (src)))
      post_error (src, g_steal_pointer (&error));
    return FALSE;
  }
  update_latency (src);
  priv->negotiated = !changed || gst_base_src_set_caps (base, caps);
  return priv->negotiated;
}

/* Buffers come from the capture or the converter, never from downstream. */
static gboolean
gst_ams_src_decide_allocation (GstBaseSrc *base, GstQuery *query)
{
  gst_ams_reader_allow_padding (get_private (base)->reader,
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL));
  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  return TRUE;
}

static gboolean
gst_ams_src_query (GstBaseSrc *base, GstQuery *query)
{
  GstAmsSrcPrivate *priv = get_private (base);

  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return GST_BASE_SRC_CLASS (parent_class)->query (base, query);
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
    renegotiate (GST_AMS_SRC (base));
  return GST_BASE_SRC_CLASS (parent_class)->event (base, event);
}

/* Streaming */

static gboolean
set_flushing (GstBaseSrc *base, gboolean flushing)
{
  GstAmsSrcPrivate *priv = get_private (base);

  gst_ams_triggers_set_flushing (priv->triggers, flushing);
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
gst_ams_src_unlock (GstBaseSrc *base)
{
  return set_flushing (base, TRUE);
}

static gboolean
gst_ams_src_unlock_stop (GstBaseSrc *base)
{
  gst_ams_timestamps_flush (&get_private (base)->timestamps);
  return set_flushing (base, FALSE);
}

/* Clears a cancellation that was only meant to wake the thread. */
static gboolean
is_flushing (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = get_private (src);
  gboolean flushing;

  GST_OBJECT_LOCK (src);
  flushing = priv->flushing;
  if (!flushing)
    g_cancellable_reset (priv->host.cancellable);
  GST_OBJECT_UNLOCK (src);
  return flushing;
}

/* Returns whether the stream can go on after a fault. */
static gboolean
recover (GstAmsSrc *src, const GError *fault)
{
  GstAmsSrcPrivate *priv = get_private (src);
  gint64 pause_us = priv->reconnecting ? RETRY_US : FIRST_RETRY_US;
  gboolean fell_back;

  if (g_error_matches (fault, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return TRUE;
  if (g_error_matches (fault, GST_RESOURCE_ERROR,
          GST_RESOURCE_ERROR_SETTINGS)) {
    gst_ams_host_lock (&priv->host);
    fell_back = priv->good_settings &&
        gst_ams_review_fall_back (priv->requests, &priv->host,
            priv->good_settings, fault);
    gst_ams_host_unlock (&priv->host);
    renegotiate (src);
    return fell_back;
  }
  if (fault->domain != GST_RESOURCE_ERROR ||
      !gst_ams_requests_get_int (priv->requests, &setting_reconnect))
    return FALSE;

  GST_AMS_INFO (&priv->host, "reconnecting after: %s", fault->message);
  if (!priv->reconnecting)
    gst_ams_host_warn (&priv->host, "Reconnecting. %s", fault->message);
  priv->reconnecting = TRUE;
  disconnect_sensor (src);
  gst_ams_host_sleep_until (&priv->host, g_get_monotonic_time () + pause_us,
      NULL);
  return TRUE;
}

static gboolean
needs_negotiation (GstAmsSrcPrivate *priv)
{
  gboolean outdated;

  gst_ams_host_lock (&priv->host);
  outdated = gst_ams_negotiator_is_outdated (&priv->negotiator);
  gst_ams_host_unlock (&priv->host);
  return outdated || !priv->negotiated;
}

/* Sets the controlled properties for the time of the next frame. */
static void
sync_values (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = get_private (src);
  GstClockTime period = gst_ams_mode_get_period (&priv->device.mode);
  GstClockTime last = priv->timestamps.last_pts;

  gst_object_sync_values (GST_OBJECT (src),
      GST_CLOCK_TIME_IS_VALID (last)
          ? last + (GST_CLOCK_TIME_IS_VALID (period) ? period : 0)
          : 0);
}

/* Takes the next step towards a buffer. Anything may change during a step, so
 * the caller starts from the top after each. */
static GstFlowReturn
step (GstAmsSrc *src, GstBuffer **buffer, GError **error)
{
  GstAmsSrcPrivate *priv = get_private (src);
  GError *refusal = NULL;

  if (priv->device.state == GST_AMS_LIFECYCLE_CLOSED) {
    if (!connect_sensor (priv, error))
      return GST_FLOW_ERROR;
    review_pending (src, GST_AMS_REVIEW_REFUSE_IF_WRONG);
    return FLOW_AGAIN;
  }
  if (needs_negotiation (priv)) {
    if (gst_base_src_negotiate (GST_BASE_SRC (src)))
      return FLOW_AGAIN;
    return GST_PAD_IS_FLUSHING (GST_BASE_SRC_PAD (src))
        ? GST_FLOW_FLUSHING
        : GST_FLOW_NOT_NEGOTIATED;
  }
  sync_values (src);
  if (!priv->running)
    return start_sensor (src, error) ? FLOW_AGAIN : GST_FLOW_ERROR;
  gst_ams_triggers_fire_waiting (priv->triggers, &refusal);
  finish_action (src, refusal);
  if ((*buffer = gst_ams_reader_next (priv->reader,
           gst_ams_triggers_any_waiting (priv->triggers), error)))
    return GST_FLOW_OK;
  return *error ? GST_FLOW_ERROR : GST_FLOW_EOS;
}

static GstFlowReturn
gst_ams_src_create (GstPushSrc *push, GstBuffer **buffer)
{
  GstAmsSrc *src = GST_AMS_SRC (push);
  GstAmsSrcPrivate *priv = get_private (src);
  GstFlowReturn flow;

  do {
    g_autoptr (GError) error = NULL;

    /* In PAUSED there is no running time to stamp a frame with. */
    if (is_flushing (src) ||
        gst_base_src_wait_playing (GST_BASE_SRC (src)) != GST_FLOW_OK)
      return GST_FLOW_FLUSHING;
    flow = step (src, buffer, &error);
    if (error && recover (src, error)) {
      flow = FLOW_AGAIN;
    } else if (error) {
      stop_sensor (src);
      post_error (src, g_steal_pointer (&error));
    }
  } while (flow == FLOW_AGAIN);
  if (flow != GST_FLOW_OK)
    return flow;

  GST_OBJECT_LOCK (src);
  priv->n_reconnects += priv->reconnecting;
  GST_OBJECT_UNLOCK (src);
  priv->reconnecting = FALSE;
  notify_of_auto_exposure (src);
  return GST_FLOW_OK;
}

/* However the stream ends, even by an error downstream, GstBaseSrc pushes EOS.
 * A lamp must not flash on until the application changes the state. */
static GstPadProbeReturn
stop_at_eos (GstPad *pad, GstPadProbeInfo *info, gpointer src)
{
  if (GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info)) == GST_EVENT_EOS)
    stop_sensor (src);
  return GST_PAD_PROBE_OK;
}

/* States */

static void
close_device (GstAmsSrc *src)
{
  disconnect_sensor (src);
  gst_ams_host_close_log (&get_private (src)->host);
}

static gboolean
open_device (GstAmsSrc *src)
{
  GError *error = NULL;

  set_flushing (GST_BASE_SRC (src), FALSE);
  if (connect_sensor (get_private (src), &error))
    return TRUE;
  close_device (src);
  post_error (src, error);
  return FALSE;
}

/* The device may have been changed in READY, or lost before it. */
static gboolean
gst_ams_src_start (GstBaseSrc *base)
{
  GstAmsSrc *src = GST_AMS_SRC (base);
  GstAmsSrcPrivate *priv = get_private (src);
  g_autoptr (GSList) changed = NULL;

  gst_ams_host_lock (&priv->host);
  changed = gst_ams_requests_copy_to (priv->requests, priv->host.settings,
      GST_PARAM_MUTABLE_READY, GST_PARAM_MUTABLE_PLAYING);
  gst_ams_host_unlock (&priv->host);
  GST_OBJECT_LOCK (src);
  priv->n_reconnects = 0;
  GST_OBJECT_UNLOCK (src);
  gst_ams_reader_reset (priv->reader);
  gst_ams_timestamps_flush (&priv->timestamps);
  priv->notified_exposure = gst_ams_requests_get_exposure (priv->requests);

  if (changed)
    close_device (src);
  return priv->device.state != GST_AMS_LIFECYCLE_CLOSED || open_device (src);
}

static gboolean
gst_ams_src_stop (GstBaseSrc *base)
{
  GstAmsSrcPrivate *priv = get_private (base);

  gst_ams_host_lock (&priv->host);
  stop_sensor (base);
  gst_ams_triggers_drop_waiting (priv->triggers);
  gst_ams_requests_set_applied_exposure (priv->requests, NULL);
  gst_ams_host_unlock (&priv->host);
  priv->negotiated = priv->reconnecting = FALSE;
  g_clear_pointer (&priv->good_settings, gst_ams_settings_free);
  set_review_policy (GST_AMS_SRC (base), GST_AMS_REVIEW_ACCEPT_ALL);
  return TRUE;
}

static GstStateChangeReturn
gst_ams_src_change_state (GstElement *element, GstStateChange transition)
{
  GstAmsSrc *src = GST_AMS_SRC (element);
  GstStateChangeReturn result;

  if (transition == GST_STATE_CHANGE_NULL_TO_READY && !open_device (src))
    return GST_STATE_CHANGE_FAILURE;
  if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING) {
    set_review_policy (src, GST_AMS_REVIEW_REFUSE_IF_WRONG);
    gst_ams_timestamps_resume (&get_private (src)->timestamps,
        g_get_monotonic_time () * GST_USECOND);
  }
  result = GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED) {
    /* A pause is the time to change properties and caps one by one. */
    set_review_policy (src, GST_AMS_REVIEW_WAIT_IF_WRONG);
    wake (src);
  }
  if (transition == GST_STATE_CHANGE_READY_TO_NULL) {
    close_device (src);
    /* Triggers that came in READY were meant for that device. */
    gst_ams_triggers_drop_waiting (get_private (src)->triggers);
  }
  return result;
}

/* The object and its class */

/* The subclass's properties are not known before this. */
static void
gst_ams_src_constructed (GObject *object)
{
  const GstAmsDescriptor *sensor = GST_AMS_SRC_GET_CLASS (object)->descriptor;
  GstAmsSrcPrivate *priv = get_private (object);
  GstBaseSrc *base = GST_BASE_SRC (object);

  gst_ams_host_init (&priv->host, GST_ELEMENT (object));
  priv->host.category = gst_ams_element_debug_category (sensor->name);
  priv->requests = gst_ams_requests_new (G_OBJECT_GET_CLASS (object));
  gst_ams_lifecycle_init (&priv->device, &priv->host, sensor);
  gst_ams_negotiator_init (&priv->negotiator, GST_BASE_SRC_PAD (base),
      &priv->device, priv->requests, stop_sensor, object);
  gst_ams_controls_init (&priv->controls, &priv->device.connection,
      priv->requests);
  priv->triggers = gst_ams_triggers_new (&priv->device, priv->requests,
      &priv->controls, is_ready_for_trigger, object);
  gst_ams_timestamps_init (&priv->timestamps);
  priv->reader = gst_ams_reader_new (base, &priv->device, priv->requests,
      &priv->controls, &priv->timestamps);
  G_OBJECT_CLASS (parent_class)->constructed (object);
}

static void
gst_ams_src_finalize (GObject *object)
{
  GstAmsSrcPrivate *priv = get_private (object);

  gst_ams_reader_free (priv->reader);
  gst_ams_timestamps_clear (&priv->timestamps);
  gst_ams_triggers_free (priv->triggers);
  gst_ams_requests_free (priv->requests);
  gst_ams_host_clear (&priv->host);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

void
gst_ams_src_class_add_property (GstAmsSrcClass *klass, GParamSpec *pspec)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  /* GObject calls the class that installed a property; names tell which. */
  object_class->set_property = gst_ams_src_set_property;
  object_class->get_property = gst_ams_src_get_property;
  g_object_class_install_property (object_class, 1, pspec);
}

/* Takes the array. */
static void
add_properties (GstAmsSrcClass *klass, GPtrArray *pspecs)
{
  for (guint i = 0; i < pspecs->len; i++)
    gst_ams_src_class_add_property (klass, pspecs->pdata[i]);
  g_ptr_array_unref (pspecs);
}

void
gst_ams_src_class_add_enum (GstAmsSrcClass *klass, const gchar *name,
    const gchar *nick, const gchar *blurb, const gchar *type_name,
    const GEnumValue *values, GParamFlags flags)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (name, nick, blurb,
          gst_raw_enum_type (type_name, values), values[0].value, flags));
}

void
gst_ams_src_class_add_exposure (GstAmsSrcClass *klass,
    const GstAmsExposure *min, const GstAmsExposure *max)
{
  add_properties (klass, gst_ams_properties_new_exposure (min, max));
}

void
gst_ams_src_class_add_trigger (GstAmsSrcClass *klass)
{
  g_signal_new_class_handler ("software-trigger", G_TYPE_FROM_CLASS (klass),
      G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION,
      G_CALLBACK (gst_ams_src_software_trigger), NULL, NULL, NULL,
      G_TYPE_BOOLEAN, 0);
}

void
gst_ams_src_class_add_pad (GstAmsSrcClass *klass, const gchar *caps)
{
  g_autoptr (GstCaps) parsed = gst_caps_from_string (caps);

  GST_MINI_OBJECT_FLAG_SET (parsed, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template (GST_ELEMENT_CLASS (klass),
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, parsed));
}

static void
gst_ams_src_class_init (GstAmsSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstBaseSrcClass *base_class = GST_BASE_SRC_CLASS (klass);

  object_class->constructed = gst_ams_src_constructed;
  object_class->finalize = gst_ams_src_finalize;
  object_class->dispatch_properties_changed =
      gst_ams_src_dispatch_properties_changed;
  GST_ELEMENT_CLASS (klass)->change_state = gst_ams_src_change_state;
  base_class->get_caps = gst_ams_src_get_caps;
  base_class->negotiate = gst_ams_src_negotiate;
  base_class->decide_allocation = gst_ams_src_decide_allocation;
  base_class->query = gst_ams_src_query;
  base_class->event = gst_ams_src_event;
  base_class->start = gst_ams_src_start;
  base_class->stop = gst_ams_src_stop;
  base_class->unlock = gst_ams_src_unlock;
  base_class->unlock_stop = gst_ams_src_unlock_stop;
  GST_PUSH_SRC_CLASS (klass)->create = gst_ams_src_create;
  add_properties (klass, gst_ams_properties_new_common ());

  /**
   * GstAmsSrc::read-register:
   * @address: the register
   *
   * Returns: its value, or -1 after a warning that says why not
   */
  g_signal_new_class_handler ("read-register", G_TYPE_FROM_CLASS (klass),
      G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION,
      G_CALLBACK (gst_ams_src_read_register), NULL, NULL, NULL, G_TYPE_INT, 1,
      G_TYPE_UINT);

  /**
   * GstAmsSrc::write-register:
   * @address: the register
   * @value: its new value
   *
   * Returns: %TRUE, or %FALSE after a warning that says why not
   */
  g_signal_new_class_handler ("write-register", G_TYPE_FROM_CLASS (klass),
      G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION,
      G_CALLBACK (gst_ams_src_write_register), NULL, NULL, NULL, G_TYPE_BOOLEAN,
      2, G_TYPE_UINT, G_TYPE_UINT);
  gst_type_mark_as_plugin_api (GST_TYPE_AMS_SRC, 0);
}

static void
gst_ams_src_init (GstAmsSrc *src)
{
  gst_base_src_set_live (GST_BASE_SRC (src), TRUE);
  gst_base_src_set_format (GST_BASE_SRC (src), GST_FORMAT_TIME);
  gst_pad_add_probe (GST_BASE_SRC_PAD (src),
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, stop_at_eos, src, NULL);
}
