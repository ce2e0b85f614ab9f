/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "passive.h"

typedef struct {
  GstAmsSensor parent;
  GstAmsSize array;
  GstRawMosaic mosaic;
} PassiveSensor;

static void
passive_get_limits (GstAmsSensor *sensor, GstAmsLimits *limits)
{
  GstAmsSize array = ((PassiveSensor *) sensor)->array;

  *limits = (GstAmsLimits){ .depths = { 12, 10, 8 },
    .sizes = { array },
    .n_sizes = 1,
    .min = { 1, 1 },
    .max = array,
    .step = { 1, 1 } };
}

static gboolean
passive_plan (GstAmsSensor *sensor, GstAmsMode *mode, GError **error)
{
  GstAmsSettings *settings = sensor->host->settings;

  mode->min_rate = mode->max_rate = mode->default_rate = (GstAmsRate){ 0, 1 };
  mode->mosaic_is_a_guess =
      gst_ams_settings_has (settings, &setting_color_filter) &&
      gst_ams_settings_is_default (settings, &setting_color_filter);
  return gst_ams_sensor_choose_mosaic (sensor,
      ((PassiveSensor *) sensor)->mosaic, &mode->info, error);
}

static gboolean
passive_configure (GstAmsSensor *sensor, const GstAmsMode *mode, GError **error)
{
  return TRUE;
}

static void
passive_free (GstAmsSensor *sensor)
{
  g_free (sensor);
}

GstAmsSensor *
gst_ams_passive_sensor_new (GstAmsHost *host, GstAmsSize array,
    GstRawMosaic mosaic)
{
  static const GstAmsSensorOps ops = { passive_get_limits, passive_plan,
    passive_configure, passive_free };
  PassiveSensor *self = g_new (PassiveSensor, 1);

  *self = (PassiveSensor){ { &ops, host }, array, mosaic };
  return &self->parent;
}
