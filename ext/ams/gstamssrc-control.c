/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: the connection, and all that writes to the sensor. */

#include "config.h"

#include "gstamssrc-private.h"

#include "core/wire.h"

#include <gst/rawsensor/gstrawerror.h>
#include <string.h>
#include <sys/stat.h>

#define DEFAULT_DELAY 2
#define MAX_EARLY_TRIGGERS 16
#define TRIGGER_PULSE_US 100

/* Where frames cannot be counted: how long bytes may wait in a bridge. */
#define BRIDGE_LATENCY_US 100000

void
gst_ams_src_lock (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  g_rec_mutex_lock (&priv->control_lock);
  priv->lock_depth++;
}

void
gst_ams_src_unlock (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  gboolean outermost = --priv->lock_depth == 0;
  GError *warning;

  g_rec_mutex_unlock (&priv->control_lock);
  while (outermost && (warning = gst_ams_host_pop_warning (&priv->host)))
    GST_RAW_POST_WARNING (src, warning);
}

static gboolean
is_same_file (const gchar *a, const gchar *b)
{
  struct stat first, second;

  return a && b && stat (a, &first) == 0 && stat (b, &second) == 0 &&
      first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* A log outlasts a reconnection. */
static gboolean
open_log (GstAmsHost *host, GError **error)
{
  const gchar *path =
      gst_ams_settings_get_string (host->settings, "register-log");

  if (!path || host->register_log)
    return TRUE;
  if (is_same_file (path,
          g_value_get_string (
              gst_ams_settings_peek (host->settings, "init-file")))) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "register-log would overwrite the init-file '%s'. Give it another "
        "name.",
        path);
    return FALSE;
  }
  return gst_ams_host_open_log (host, path, error);
}

static void
update_settings (GstAmsSrc *src, GParamFlags flags)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  GST_OBJECT_LOCK (src);
  g_slist_free (
      gst_ams_settings_update (priv->host.settings, priv->requested, flags, 0));
  GST_OBJECT_UNLOCK (src);
}

gboolean
gst_ams_src_connect (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsHost *host = &priv->host;
  GstAmsDevice device;
  gboolean ok;

  gst_ams_src_lock (src);
  /* Another connection may claim other settings. */
  gst_ams_settings_forget_claims (host->settings);
  update_settings (src, priv->reconnecting ? GST_PARAM_MUTABLE_PLAYING : 0);
  ok = gst_ams_device_parse (&device,
           gst_ams_settings_get_string (host->settings, "device"), error) &&
      open_log (host, error) &&
      GST_AMS_SRC_GET_CLASS (src)->connect (
          src, &priv->connection, host, &device, error);
  if (ok) {
    if (!priv->connection.name)
      priv->connection.name =
          g_strdup (device.text ? device.text : "the sensor");
    gst_ams_src_claim_exposure (src);
  } else {
    gst_ams_connection_clear (&priv->connection);
  }
  gst_ams_src_unlock (src);
  return ok;
}

void
gst_ams_src_disconnect (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  gst_ams_src_lock (src);
  gst_ams_src_stop_stream (src);
  gst_ams_connection_clear (&priv->connection);
  priv->negotiated = FALSE;
  gst_ams_src_unlock (src);
}

void
gst_ams_src_take_settings (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GSList *changed;

  GST_OBJECT_LOCK (src);
  changed = gst_ams_settings_update (priv->host.settings, priv->requested,
      GST_PARAM_MUTABLE_PLAYING,
      priv->running ? GST_AMS_PARAM_FLAG_LIVE | GST_AMS_PARAM_FLAG_OWN : 0);
  GST_OBJECT_UNLOCK (src);
  priv->settings_changed |= changed != NULL;
  g_slist_free (changed);
}

static void
warn_of_unclaimed (GstAmsSrcPrivate *priv)
{
  GSList *names = gst_ams_settings_take_unclaimed (priv->host.settings);

  for (GSList *name = names; name; name = name->next)
    gst_ams_host_warn (&priv->host, "%s has no effect with %s: %s.",
        (const gchar *) name->data, priv->connection.name,
        priv->connection.limitation
            ? priv->connection.limitation
            : "it is for another kind of connection, or needs another setting");
  g_slist_free (names);
}

static GstRawSensorValues
latest_values (GstAmsSensor *sensor)
{
  GstRawSensorValues values = { 0 };

  if (sensor->ops->get_values)
    sensor->ops->get_values (sensor, &values);
  return values;
}

/* Where the ledger stands: in frames if the capture counts them, else in µs. */
static guint64
begin_write (GstAmsSrcPrivate *priv)
{
  GstAmsCapture *capture = priv->connection.capture;

  if (priv->running && capture->ops->next_frame) {
    guint64 next_frame = capture->ops->next_frame (capture);

    /* A triggered frame is being exposed before the capture sees it. */
    return MAX (next_frame, priv->n_triggers);
  }
  return g_get_monotonic_time ();
}

static void
end_write (GstAmsSrcPrivate *priv, guint64 begun, const gchar *setting)
{
  GstAmsSensor *sensor = priv->connection.sensor;
  GstRawSensorValues values = latest_values (sensor);
  guint delay = sensor->ops->get_delay
      ? sensor->ops->get_delay (sensor, setting)
      : DEFAULT_DELAY;
  const GstRawInfo *info = &priv->mode.info;

  if (!priv->running)
    return;
  if (priv->connection.capture->ops->next_frame) {
    guint64 frame = begun + MAX (delay, 1) - 1;

    gst_ams_delays_record (&priv->delays, &values, frame, frame);
    if (delay == 0)
      gst_ams_delays_hasten (&priv->delays, frame);
  } else {
    guint64 period = info->fps_n > 0
        ? gst_util_uint64_scale (G_USEC_PER_SEC, info->fps_d, info->fps_n)
        : 0;

    gst_ams_delays_record (&priv->delays, &values, begun,
        g_get_monotonic_time () + (delay + 1) * period + BRIDGE_LATENCY_US);
  }
}

void
gst_ams_src_get_frame_values (
    GstAmsSrc *src, guint64 frame, GstRawSensorValues *values)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSensor *sensor = priv->connection.sensor;

  if (!priv->connection.capture->ops->next_frame)
    frame = g_get_monotonic_time ();
  gst_raw_sensor_values_merge (
      values, gst_ams_delays_get (&priv->delays, frame));
  if (sensor->ops->measure)
    sensor->ops->measure (sensor, values);
}

static gboolean
write_exposure (GstAmsSrc *src, gboolean always, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSensor *sensor = priv->connection.sensor;
  GstAmsExposure exposure = gst_ams_src_round_exposure (src);
  guint64 begun;

  if (!sensor->ops->write_exposure ||
      (!always && exposure.time == priv->written.time &&
          exposure.analogue_gain == priv->written.analogue_gain &&
          exposure.digital_gain == priv->written.digital_gain))
    return TRUE;
  begun = begin_write (priv);
  if (!sensor->ops->write_exposure (sensor, &exposure, error))
    return FALSE;
  priv->written = exposure;
  end_write (priv, begun, NULL);
  return TRUE;
}

/* A value that the driver refuses is no reason to end the stream. */
static gboolean
update_live (GstAmsSrcPrivate *priv, const gchar *name, GError **error)
{
  GstAmsSensor *sensor = priv->connection.sensor;
  guint64 begun = begin_write (priv);
  g_autoptr (GError) failure = NULL;

  if (sensor->ops->update (sensor, name, &failure)) {
    end_write (priv, begun, name);
  } else if (g_error_matches (
                 failure, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS)) {
    gst_ams_host_warn (&priv->host, "%s", failure->message);
  } else {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  return TRUE;
}

gboolean
gst_ams_src_apply_changes (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  g_autoptr (GSList) changed = NULL;
  gboolean any;

  GST_OBJECT_LOCK (src);
  any = priv->live_changes;
  priv->live_changes = FALSE;
  if (any) {
    changed = gst_ams_settings_update (
        priv->host.settings, priv->requested, GST_AMS_PARAM_FLAG_LIVE, 0);
    g_slist_free (gst_ams_settings_update (
        priv->host.settings, priv->requested, GST_AMS_PARAM_FLAG_OWN, 0));
  }
  GST_OBJECT_UNLOCK (src);

  for (GSList *item = changed; item; item = item->next) {
    if (priv->connection.sensor->ops->update &&
        !update_live (priv, G_PARAM_SPEC (item->data)->name, error))
      return FALSE;
  }
  if (any)
    warn_of_unclaimed (priv);
  return write_exposure (src, FALSE, error);
}

static gboolean
configure (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsCapture *capture = priv->connection.capture;
  GstAmsSensor *sensor = priv->connection.sensor;

  update_settings (src, GST_AMS_PARAM_FLAG_LIVE);
  update_settings (src, GST_AMS_PARAM_FLAG_OWN);
  priv->settings_changed = FALSE;
  priv->warned_of_limit = FALSE;
  priv->n_triggers = 0;
  priv->mode = priv->format.mode;
  return (!capture->ops->configure ||
             capture->ops->configure (capture, &priv->mode, error)) &&
      sensor->ops->configure (sensor, &priv->mode, error) &&
      write_exposure (src, TRUE, error);
}

static void
set_running (GstAmsSrc *src, gboolean running)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  g_autoptr (GstRawDepacketizer) old = priv->depacketizer;
  GstRawDepacketizer *depacketizer = NULL;
  const GstRawInfo *info = &priv->mode.info;

  if (running && priv->mode.wire != GST_AMS_WIRE_NONE) {
    /* A depayloader downstream posts the histograms itself. */
    depacketizer =
        gst_raw_depacketizer_new (gst_ams_wire_new_decoder (&priv->mode),
            priv->format.native ? NULL : GST_ELEMENT (src));
    gst_raw_depacketizer_set_mosaic (depacketizer, info->mosaic);
    gst_raw_depacketizer_set_tile (depacketizer, info->tile);
    gst_raw_depacketizer_set_framerate (depacketizer, info->fps_n, info->fps_d);
  }
  GST_OBJECT_LOCK (src);
  priv->running = running;
  priv->depacketizer = depacketizer;
  GST_OBJECT_UNLOCK (src);
}

static void
stop_devices (GstAmsConnection *connection)
{
  if (connection->sensor->ops->stop)
    connection->sensor->ops->stop (connection->sensor);
  connection->capture->ops->stop (connection->capture);
}

gboolean
gst_ams_src_start_stream (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsCapture *capture = priv->connection.capture;
  GstAmsSensor *sensor = priv->connection.sensor;
  gboolean ok;

  gst_ams_src_lock (src);
  ok = configure (src, error);
  gst_ams_src_unlock (src);
  ok = ok && capture->ops->start (capture, error);

  gst_ams_src_lock (src);
  ok = ok && (!sensor->ops->start || sensor->ops->start (sensor, error));
  if (ok) {
    GstRawSensorValues values = latest_values (sensor);

    gst_ams_delays_reset (&priv->delays, &values);
    set_running (src, TRUE);
    warn_of_unclaimed (priv);
    for (; priv->early_triggers > 0; priv->early_triggers--)
      gst_ams_src_software_trigger (src);
  } else {
    stop_devices (&priv->connection);
  }
  gst_ams_src_unlock (src);
  return ok;
}

void
gst_ams_src_stop_stream (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  gst_ams_src_lock (src);
  if (priv->running) {
    set_running (src, FALSE);
    stop_devices (&priv->connection);
  }
  gst_ams_src_unlock (src);
}

static gboolean
refuse (GstAmsSrcPrivate *priv, const gchar *what, GError **error)
{
  if (priv->connection.sensor)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%s is not possible with %s: %s.", what, priv->connection.name,
        priv->connection.limitation ? priv->connection.limitation
                                    : "the sensor does not offer it");
  else
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%s needs an open sensor. Set the state to READY or higher first.",
        what);
  return FALSE;
}

static gboolean
pulse (GstAmsSrcPrivate *priv, gboolean as_long_as_exposure, GError **error)
{
  GstAmsLine *line = priv->connection.trigger;

  if (!line) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "software-trigger cannot reach the sensor's trigger pin. Wire a GPIO "
        "to "
        "it, and name that in trigger-gpio.");
    return FALSE;
  }
  if (!line->set (line, TRUE, error))
    return FALSE;
  g_usleep (as_long_as_exposure ? priv->written.time : TRIGGER_PULSE_US);
  return line->set (line, FALSE, error);
}

static gboolean
trigger (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSensor *sensor = priv->connection.sensor;
  const gchar *mode;
  gboolean ok;

  GST_OBJECT_LOCK (src);
  mode = gst_ams_settings_get_nick (priv->requested, "trigger-mode");
  GST_OBJECT_UNLOCK (src);
  if (g_str_equal (mode, "off")) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "software-trigger has no effect with trigger-mode=off. Set a trigger "
        "mode.");
    return FALSE;
  }
  if (!sensor)
    return refuse (priv, "software-trigger", error);

  /* The stream starts a moment after the state or a setting has changed. */
  gst_ams_src_take_settings (src);
  if (!priv->running || priv->settings_changed) {
    priv->early_triggers = MIN (priv->early_triggers + 1, MAX_EARLY_TRIGGERS);
    return TRUE;
  }
  if (!gst_ams_src_apply_changes (src, error))
    return FALSE;
  if (g_str_has_prefix (mode, "external"))
    ok = pulse (priv, strstr (mode, "width") != NULL, error);
  else if (sensor->ops->trigger)
    ok = sensor->ops->trigger (sensor, error);
  else
    ok = refuse (priv, "software-trigger", error);
  priv->n_triggers += ok;
  return ok;
}

/* An action's failure is a warning, and the stream goes on. */
static gboolean
finish_action (GstAmsSrc *src, GError *error)
{
  gboolean ok = error == NULL;

  if (error)
    gst_ams_host_warn (
        &gst_ams_src_get_private (src)->host, "%s", error->message);
  gst_ams_src_unlock (src);
  g_clear_error (&error);
  return ok;
}

gboolean
gst_ams_src_software_trigger (GstAmsSrc *src)
{
  GError *error = NULL;

  gst_ams_src_lock (src);
  trigger (src, &error);
  return finish_action (src, error);
}

gint
gst_ams_src_read_register (GstAmsSrc *src, guint address)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSensor *sensor;
  GError *error = NULL;
  guint value = 0;

  gst_ams_src_lock (src);
  sensor = priv->connection.sensor;
  if (sensor && sensor->ops->read_register)
    sensor->ops->read_register (sensor, address, &value, &error);
  else
    refuse (priv, "read-register", &error);
  return finish_action (src, error) ? (gint) value : -1;
}

gboolean
gst_ams_src_write_register (GstAmsSrc *src, guint address, guint value)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSensor *sensor;
  GError *error = NULL;

  gst_ams_src_lock (src);
  sensor = priv->connection.sensor;
  if (sensor && sensor->ops->write_register) {
    guint64 begun = begin_write (priv);

    if (sensor->ops->write_register (sensor, address, value, &error))
      end_write (priv, begun, NULL);
  } else {
    refuse (priv, "write-register", &error);
  }
  return finish_action (src, error);
}
