/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: writes to a running sensor, and keeps the ledger of
 * which frames each write shows in. */

#include "config.h"

#include "gstamssrc-private.h"

#define DEFAULT_DELAY 2

/* From the end of a triggered exposure until a capture has seen its frame. */
#define FRAME_START_US 50000

/* Where frames cannot be counted: how long bytes may wait in a bridge. */
#define BRIDGE_LATENCY_US 100000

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

void
gst_ams_src_begin_control (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstRawSensorValues values = latest_values (priv->connection.sensor);

  gst_ams_delays_reset (&priv->delays, &values);
  warn_of_unclaimed (priv);
}

static guint
get_delay (GstAmsSensor *sensor, const gchar *setting)
{
  return sensor->ops->get_delay ? sensor->ops->get_delay (sensor, setting)
                                : DEFAULT_DELAY;
}

static gboolean
counts_frames (GstAmsSrcPrivate *priv)
{
  return priv->running && priv->connection.capture->ops->next_frame;
}

/* A sensor that is busy or asleep ignores a trigger. The frame never comes, and
 * the writes since then show that much sooner. */
static guint64
get_next_frame (GstAmsSrcPrivate *priv)
{
  GstAmsCapture *capture = priv->connection.capture;
  guint64 frame = capture->ops->next_frame (capture);

  if (frame < priv->n_triggered &&
      g_get_monotonic_time () > priv->trigger_expiry) {
    priv->n_triggered = frame;
    gst_ams_delays_hasten (&priv->delays,
        frame + MAX (get_delay (priv->connection.sensor, NULL), 1) - 1);
  }
  return frame;
}

guint64
gst_ams_src_begin_trigger (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  return counts_frames (priv) ? get_next_frame (priv) : 0;
}

void
gst_ams_src_end_trigger (GstAmsSrc *src, guint64 frame)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  priv->n_triggered = frame + 1;
  priv->trigger_expiry =
      g_get_monotonic_time () + (gint64) priv->written.time + FRAME_START_US;
}

guint64
gst_ams_src_begin_write (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  guint64 frame;

  if (!counts_frames (priv))
    return g_get_monotonic_time ();
  /* A triggered frame is being exposed before the capture sees it. */
  frame = get_next_frame (priv);
  return MAX (frame, priv->n_triggered);
}

void
gst_ams_src_end_write (GstAmsSrc *src, guint64 begun, const gchar *setting)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstRawSensorValues values = latest_values (priv->connection.sensor);
  guint delay = get_delay (priv->connection.sensor, setting);

  if (!priv->running)
    return;
  if (priv->connection.capture->ops->next_frame) {
    guint64 frame = begun + MAX (delay, 1) - 1;

    gst_ams_delays_record (&priv->delays, &values, frame, frame);
    if (delay == 0)
      gst_ams_delays_hasten (&priv->delays, frame);
  } else {
    guint64 period = priv->mode.info.fps_n > 0
        ? gst_ams_mode_get_period (&priv->mode) / GST_USECOND
        : 0;

    gst_ams_delays_record (&priv->delays, &values, begun,
        g_get_monotonic_time () + (delay + 1) * period + BRIDGE_LATENCY_US);
  }
}

void
gst_ams_src_get_frame_values (GstAmsSrc *src, guint64 frame,
    GstRawSensorValues *values)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSensor *sensor = priv->connection.sensor;

  if (!priv->connection.capture->ops->next_frame)
    frame = g_get_monotonic_time ();
  gst_raw_sensor_values_merge (values,
      gst_ams_delays_get (&priv->delays, frame));
  if (sensor->ops->measure)
    sensor->ops->measure (sensor, values);
}

gboolean
gst_ams_src_write_exposure (GstAmsSrc *src, gboolean always, GError **error)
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
  begun = gst_ams_src_begin_write (src);
  if (!sensor->ops->write_exposure (sensor, &exposure, error))
    return FALSE;
  priv->written = exposure;
  gst_ams_src_end_write (src, begun, NULL);
  return TRUE;
}

/* A value that the driver refuses is no reason to end the stream. */
static gboolean
update_live (GstAmsSrc *src, const gchar *name, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSensor *sensor = priv->connection.sensor;
  guint64 begun = gst_ams_src_begin_write (src);
  g_autoptr (GError) failure = NULL;

  if (sensor->ops->update (sensor, name, &failure)) {
    gst_ams_src_end_write (src, begun, name);
  } else if (g_error_matches (failure, GST_RESOURCE_ERROR,
                 GST_RESOURCE_ERROR_SETTINGS)) {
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
    changed = gst_ams_settings_update (priv->host.settings, priv->requested,
        GST_AMS_PARAM_FLAG_LIVE, 0);
    g_slist_free (gst_ams_settings_update (priv->host.settings, priv->requested,
        GST_AMS_PARAM_FLAG_OWN, 0));
  }
  GST_OBJECT_UNLOCK (src);

  for (GSList *item = changed; item; item = item->next) {
    if (priv->connection.sensor->ops->update &&
        !update_live (src, G_PARAM_SPEC (item->data)->name, error))
      return FALSE;
  }
  if (any)
    warn_of_unclaimed (priv);
  return gst_ams_src_write_exposure (src, FALSE, error);
}
