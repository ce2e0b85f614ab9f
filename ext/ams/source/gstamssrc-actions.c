/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: the action signals. */

#include "config.h"

#include "gstamssrc-private.h"

#define MAX_EARLY_TRIGGERS 16
#define TRIGGER_PULSE_US 100

static gboolean
refuse (GstAmsSrcPrivate *priv, const gchar *what, GError **error)
{
  if (priv->connection.sensor)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%s is not possible with %s: %s.", what, priv->connection.name,
        priv->connection.limitation ? priv->connection.limitation
                                    : "the sensor does not offer it");
  else if (priv->reconnecting)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%s is not possible while the source reconnects. Try again after its "
        "sensor-started message.",
        what);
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
        "to it, and name that in trigger-gpio.");
    return FALSE;
  }
  if (!line->set (line, TRUE, error))
    return FALSE;
  g_usleep (as_long_as_exposure ? priv->written.time : TRIGGER_PULSE_US);
  return line->set (line, FALSE, error);
}

static gboolean
defer_trigger (GstAmsSrcPrivate *priv, GError **error)
{
  if (priv->early_triggers < MAX_EARLY_TRIGGERS) {
    priv->early_triggers++;
    return TRUE;
  }
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY,
      "%d triggers are already waiting for the sensor to start. Set the state "
      "to PLAYING, and wait for the sensor-started message.",
      MAX_EARLY_TRIGGERS);
  return FALSE;
}

static gboolean
trigger (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSensor *sensor = priv->connection.sensor;
  const gchar *mode;
  gboolean external;
  guint64 frame;

  GST_OBJECT_LOCK (src);
  mode = gst_ams_settings_get_nick (priv->requested, &setting_trigger_mode);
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
  if (!priv->running || gst_ams_src_is_stale (src))
    return defer_trigger (priv, error);
  if (!gst_ams_src_apply_changes (src, error))
    return FALSE;
  external = g_str_has_prefix (mode, "external");
  if (!external && !sensor->ops->trigger)
    return refuse (priv, "software-trigger", error);

  frame = gst_ams_src_begin_trigger (src);
  /* In all external modes but the plain one, the edges set the exposure. */
  if (external ? !pulse (priv, !g_str_equal (mode, "external"), error)
               : !sensor->ops->trigger (sensor, error))
    return FALSE;
  gst_ams_src_end_trigger (src, frame);
  return TRUE;
}

/* An action's failure is a warning, and the stream goes on. */
static gboolean
finish_action (GstAmsSrc *src, GError *error)
{
  gboolean ok = error == NULL;

  if (error)
    gst_ams_host_warn (&gst_ams_src_get_private (src)->host, "%s",
        error->message);
  gst_ams_src_unlock (src);
  g_clear_error (&error);
  return ok;
}

static gboolean
gst_ams_src_software_trigger (GstAmsSrc *src)
{
  GError *error = NULL;

  gst_ams_src_lock (src);
  trigger (src, &error);
  return finish_action (src, error);
}

void
gst_ams_src_fire_early_triggers (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  guint n_triggers;

  gst_ams_src_lock (src);
  n_triggers = priv->early_triggers;
  priv->early_triggers = 0;
  while (n_triggers-- > 0)
    gst_ams_src_software_trigger (src);
  gst_ams_src_unlock (src);
}

static gint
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

static gboolean
gst_ams_src_write_register (GstAmsSrc *src, guint address, guint value)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSensor *sensor;
  GError *error = NULL;

  gst_ams_src_lock (src);
  sensor = priv->connection.sensor;
  if (sensor && sensor->ops->write_register) {
    guint64 begun = gst_ams_src_begin_write (src);

    if (sensor->ops->write_register (sensor, address, value, &error))
      gst_ams_src_end_write (src, begun, NULL);
  } else {
    refuse (priv, "write-register", &error);
  }
  return finish_action (src, error);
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
gst_ams_src_class_add_register_access (GstAmsSrcClass *klass)
{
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
}
