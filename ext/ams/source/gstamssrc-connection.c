/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: opens the connection, and starts and stops the sensor.
 */

#include "config.h"

#include "gstamssrc-private.h"

#include "wire.h"

#include <gst/rawsensor/gstrawerror.h>
#include <sys/stat.h>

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
      gst_ams_settings_get_string (host->settings, &setting_register_log);

  if (!path || host->register_log)
    return TRUE;
  if (is_same_file (path,
          g_value_get_string (
              gst_ams_settings_peek (host->settings, &setting_init_file)))) {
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
           gst_ams_settings_get_string (host->settings, &setting_device),
           error) &&
      open_log (host, error) &&
      GST_AMS_SRC_GET_CLASS (src)->descriptor->connect (&priv->connection, host,
          GST_AMS_SRC_GET_CLASS (src)->descriptor, &device, error);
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
      GST_AMS_PARAM_FLAG_LIVE | GST_AMS_PARAM_FLAG_OWN);
  GST_OBJECT_UNLOCK (src);
  priv->settings_changed |= changed != NULL;
  g_slist_free (changed);

  /* Once the driver has them, it must hear of each change. */
  if (!priv->configured) {
    update_settings (src, GST_AMS_PARAM_FLAG_LIVE);
    update_settings (src, GST_AMS_PARAM_FLAG_OWN);
  }
}

static gboolean
configure (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsCapture *capture = priv->connection.capture;
  GstAmsSensor *sensor = priv->connection.sensor;

  gst_ams_src_take_settings (src);
  if (priv->settings_changed) {
    g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_CANCELLED,
        "The settings have changed since the mode was planned.");
    return FALSE;
  }
  priv->configured = TRUE;
  priv->warned_of_limit = FALSE;
  priv->n_triggered = 0;
  priv->mode = priv->format.mode;
  return (!capture->ops->configure ||
             capture->ops->configure (capture, &priv->mode, error)) &&
      sensor->ops->configure (sensor, &priv->mode, error) &&
      gst_ams_src_write_exposure (src, TRUE, error);
}

static void
set_running (GstAmsSrc *src, gboolean running)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstRawDepacketizer *old = priv->depacketizer;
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
  if (old)
    gst_raw_depacketizer_free (old);
}

static void
stop_devices (GstAmsSrcPrivate *priv)
{
  GstAmsConnection *connection = &priv->connection;

  if (!priv->configured)
    return;
  priv->configured = FALSE;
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
    set_running (src, TRUE);
    gst_ams_src_begin_control (src);
  } else {
    stop_devices (priv);
  }
  gst_ams_src_unlock (src);
  return ok;
}

void
gst_ams_src_stop_stream (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  gst_ams_src_lock (src);
  set_running (src, FALSE);
  stop_devices (priv);
  gst_ams_src_unlock (src);
}
