/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "lifecycle.h"

#include <gst/rawsensor/kernels/kernels.h>
#include <sys/stat.h>

void
gst_ams_lifecycle_init (GstAmsLifecycle *self, GstAmsHost *host,
    const GstAmsDescriptor *descriptor)
{
  *self = (GstAmsLifecycle){ .host = host, .descriptor = descriptor };
}

static gboolean
is_same_file (const gchar *a, const gchar *b)
{
  struct stat first, second;

  return a && b && stat (a, &first) == 0 && stat (b, &second) == 0 &&
      first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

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

gboolean
gst_ams_lifecycle_open (GstAmsLifecycle *self, GError **error)
{
  GstAmsConnection *connection = &self->connection;
  GstAmsHost *host = self->host;
  g_autofree gchar *settings = gst_ams_settings_describe (host->settings);
  GstAmsDevice device;

  GST_AMS_INFO (host, "version " VERSION " opens a %s with %s",
      self->descriptor->title, settings);
  /* Another connection may claim other settings. */
  gst_ams_settings_forget_claims (host->settings);
  if (!gst_ams_device_parse (&device,
          gst_ams_settings_get_string (host->settings, &setting_device),
          error) ||
      !open_log (host, error) ||
      !self->descriptor->connect (connection, host, self->descriptor, &device,
          error)) {
    gst_ams_connection_clear (connection);
    return FALSE;
  }
  if (!connection->name)
    connection->name = g_strdup (device.text ? device.text : "the sensor");
  GST_AMS_INFO (host, "opened %s; %s", connection->name,
      connection->limitation ? connection->limitation : "all settings apply");
  self->state = GST_AMS_LIFECYCLE_OPEN;
  return TRUE;
}

gboolean
gst_ams_lifecycle_configure (GstAmsLifecycle *self, const GstAmsMode *mode,
    GError **error)
{
  GstAmsCapture *capture = self->connection.capture;
  GstAmsSensor *sensor = self->connection.sensor;
  g_autofree gchar *settings = gst_ams_settings_describe (self->host->settings);

  GST_AMS_INFO (self->host, "configuring %ux%u, %u bits, %d/%d fps with %s",
      mode->info.width, mode->info.height, mode->info.depth, mode->info.fps_n,
      mode->info.fps_d, settings);
  self->state = GST_AMS_LIFECYCLE_CONFIGURED;
  self->mode = *mode;
  return (!capture->ops->configure ||
             capture->ops->configure (capture, &self->mode, error)) &&
      sensor->ops->configure (sensor, &self->mode, error);
}

gboolean
gst_ams_lifecycle_start (GstAmsLifecycle *self, GError **error)
{
  GstAmsCapture *capture = self->connection.capture;
  GstAmsSensor *sensor = self->connection.sensor;
  gboolean ok;

  /* The first call compiles code, for long enough to lose frames. */
  gst_raw_kernels ();

  GST_AMS_INFO (self->host, "starting the capture, with a stride of %u bytes",
      (guint) self->mode.info.stride);
  if (!capture->ops->start (capture, error))
    return FALSE;
  gst_ams_host_lock (self->host);
  GST_AMS_INFO (self->host, "starting the sensor");
  ok = !sensor->ops->start || sensor->ops->start (sensor, error);
  gst_ams_host_unlock (self->host);
  return ok;
}

void
gst_ams_lifecycle_stop (GstAmsLifecycle *self)
{
  GstAmsConnection *connection = &self->connection;

  if (self->state != GST_AMS_LIFECYCLE_CONFIGURED)
    return;
  GST_AMS_INFO (self->host, "stopping the sensor");
  self->state = GST_AMS_LIFECYCLE_OPEN;
  if (connection->sensor->ops->stop)
    connection->sensor->ops->stop (connection->sensor);
  connection->capture->ops->stop (connection->capture);
}

void
gst_ams_lifecycle_close (GstAmsLifecycle *self)
{
  if (self->state == GST_AMS_LIFECYCLE_CLOSED)
    return;
  gst_ams_lifecycle_stop (self);
  GST_AMS_INFO (self->host, "closing %s", self->connection.name);
  gst_ams_connection_clear (&self->connection);
  self->state = GST_AMS_LIFECYCLE_CLOSED;
}

gboolean
gst_ams_refuse_action (const GstAmsConnection *connection, const gchar *action,
    GError **error)
{
  if (connection->sensor)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%s is not possible with %s: %s.", action, connection->name,
        connection->limitation ? connection->limitation
                               : "the sensor does not offer it");
  else
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%s needs an open sensor. Set the state to READY or higher first, or "
        "while the source reconnects, wait for its sensor-started message.",
        action);
  return FALSE;
}
