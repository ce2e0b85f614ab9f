/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "controls.h"

#include "exposure.h"

#include <gst/base/gstbasesrc.h>

void
gst_ams_controls_init (GstAmsControls *self, GstAmsConnection *connection,
    GstAmsRequests *requests)
{
  *self = (GstAmsControls){ .connection = connection, .requests = requests };
  gst_ams_delayed_controls_init (&self->delayed, connection);
}

/* The drivers do not read the base classes' properties. */
static void
claim_own_settings (GstAmsSensor *sensor)
{
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (
                                          sensor->host->element),
          &n_pspecs);

  for (guint i = 0; i < n_pspecs; i++) {
    const gchar *name = pspecs[i]->name;
    gboolean needs_control =
        gst_ams_exposure_member (&(GstAmsExposure){ 0 }, name) ||
        (g_str_has_prefix (name, "ae-") &&
            !g_str_equal (name, setting_ae_enable.name));

    if (g_type_is_a (GST_TYPE_BASE_SRC, pspecs[i]->owner_type) ||
        ((pspecs[i]->flags & GST_AMS_PARAM_FLAG_OWN) &&
            (sensor->ops->write_exposure || !needs_control)))
      gst_ams_settings_get_by_name (sensor->host->settings, name);
  }
}

static void
warn_of_unclaimed (GstAmsConnection *connection)
{
  GstAmsHost *host = connection->sensor->host;
  g_autoptr (GSList) names = gst_ams_settings_take_unclaimed (host->settings);

  for (GSList *name = names; name; name = name->next)
    gst_ams_host_warn (host, "%s has no effect with %s: %s.",
        (const gchar *) name->data, connection->name,
        connection->limitation
            ? connection->limitation
            : "it is for another kind of connection, or needs another setting");
}

/* Warns once each time that a value passes a limit. */
static void
warn_of_limits (GstAmsControls *self, GstAmsExposure *wanted)
{
  GstAmsSensor *sensor = self->connection->sensor;
  const gchar *note = self->connection->limitation;
  guint beyond = 0;

  for (guint i = 0; i < GST_AMS_N_EXPOSURE_KEYS; i++) {
    const gchar *name = gst_ams_exposure_keys[i]->name;
    gdouble value = *gst_ams_exposure_member (wanted, name);
    g_autofree gchar *limit = NULL;

    if (!gst_ams_requests_is_set (self->requests, name) ||
        !(limit = gst_ams_exposure_explain_limit (sensor, name, value)))
      continue;
    beyond |= 1u << i;
    if (!(self->beyond_limits & 1u << i))
      gst_ams_host_warn (sensor->host, "%s=%g %s%s%s%s", name, value, limit,
          note ? " Note that " : "", note ? note : "", note ? "." : "");
  }
  self->beyond_limits = beyond;
}

GstAmsExposure
gst_ams_controls_round_exposure (GstAmsControls *self)
{
  GstAmsSensor *sensor = self->connection->sensor;
  gboolean manual =
      !gst_ams_requests_get_int (self->requests, &setting_ae_enable);
  GstAmsExposure exposure = gst_ams_requests_get_exposure (self->requests);

  if (sensor->ops->write_exposure) {
    if (manual)
      warn_of_limits (self, &exposure);
    sensor->ops->round_exposure (sensor, &exposure);
  }
  gst_ams_requests_set_applied_exposure (self->requests, &exposure);
  return exposure;
}

static gboolean
write_exposure (GstAmsControls *self, GError **error)
{
  GstAmsExposure exposure = gst_ams_controls_round_exposure (self);

  if (self->cycler)
    return gst_ams_cycler_follow (self->cycler, &exposure, error);
  return gst_ams_delayed_controls_write_exposure (&self->delayed, &exposure,
      error);
}

gboolean
gst_ams_controls_prepare (GstAmsControls *self, const GstAmsMode *mode,
    GError **error)
{
  GstAmsHost *host = self->connection->sensor->host;
  GstAmsCycle cycle;

  claim_own_settings (self->connection->sensor);
  self->beyond_limits = 0;
  if (!gst_ams_cycle_parse (&cycle,
          gst_ams_settings_get_string (host->settings, &setting_cycle),
          G_OBJECT_GET_CLASS (host->element), error) ||
      !write_exposure (self, error) ||
      !gst_ams_cycler_check (&cycle, self->connection, mode, error))
    return FALSE;
  if (cycle.n_steps == 0)
    return TRUE;
  GST_AMS_INFO (host, "running a cycle of %u steps", cycle.n_steps);
  self->cycler = gst_ams_cycler_new (&cycle, self->connection, &self->delayed);
  return write_exposure (self, error);
}

void
gst_ams_controls_start (GstAmsControls *self, const GstAmsMode *mode)
{
  gst_ams_delayed_controls_start (&self->delayed, mode);
  if (self->cycler)
    gst_ams_cycler_start (self->cycler, mode);
  warn_of_unclaimed (self->connection);
}

void
gst_ams_controls_stop (GstAmsControls *self)
{
  g_clear_pointer (&self->cycler, gst_ams_cycler_free);
  gst_ams_delayed_controls_stop (&self->delayed);
  self->on_hold = FALSE;
}

static gboolean
update (GstAmsControls *self, const gchar *name, GstAmsSettings *before,
    GError **error)
{
  GstAmsHost *host = self->connection->sensor->host;
  g_autoptr (GError) failure = NULL;

  if (gst_ams_delayed_controls_update (&self->delayed, name, &failure))
    return TRUE;
  if (!g_error_matches (failure, GST_RESOURCE_ERROR,
          GST_RESOURCE_ERROR_SETTINGS)) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  gst_ams_host_warn (host, "%s keeps its last value. %s", name,
      failure->message);
  gst_ams_requests_accept (self->requests, before, name, TRUE);
  gst_ams_settings_copy_by_name (host->settings, before, name);
  gst_ams_delayed_controls_update (&self->delayed, name, NULL);
  return TRUE;
}

static gboolean
update_live_settings (GstAmsControls *self, GError **error)
{
  GstAmsSettings *settings = self->connection->sensor->host->settings;
  g_autoptr (GstAmsSettings) before = gst_ams_settings_copy (settings);
  g_autoptr (GSList) changed = gst_ams_requests_copy_to (self->requests,
      settings, GST_AMS_PARAM_FLAG_LIVE, 0);

  g_slist_free (gst_ams_requests_copy_to (self->requests, settings,
      GST_AMS_PARAM_FLAG_OWN, 0));
  if (self->cycler)
    gst_ams_cycler_take_defaults (self->cycler);
  for (GSList *item = changed; item; item = item->next) {
    const gchar *name = G_PARAM_SPEC (item->data)->name;

    if (!(self->cycler && gst_ams_cycler_sets (self->cycler, name)) &&
        !update (self, name, before, error))
      return FALSE;
  }
  warn_of_unclaimed (self->connection);
  return TRUE;
}

gboolean
gst_ams_controls_apply (GstAmsControls *self, GError **error)
{
  if (self->on_hold)
    return TRUE;
  if (gst_ams_requests_take_changed (self->requests) &&
      !update_live_settings (self, error))
    return FALSE;
  return write_exposure (self, error);
}

void
gst_ams_controls_describe_frame (GstAmsControls *self,
    const GstAmsFramePlace *frame, GstRawSensorValues *values)
{
  GstAmsSensor *sensor = self->connection->sensor;

  gst_ams_delayed_controls_get_values (&self->delayed, frame, values);
  if (self->cycler)
    gst_ams_cycler_label (self->cycler, frame->number, values);
  if (sensor->ops->measure)
    sensor->ops->measure (sensor, values);
}

gboolean
gst_ams_controls_get_metered_exposure (GstAmsControls *self,
    const GstAmsFramePlace *frame, const GstRawSensorValues *values,
    GstAmsExposure *exposure)
{
  return (!self->cycler || gst_ams_cycler_is_metered (self->cycler, values)) &&
      gst_ams_delayed_controls_get_exposure (&self->delayed, frame, values,
          exposure);
}
