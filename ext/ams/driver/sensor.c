/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "sensor.h"

GstRawSensorValues
gst_ams_sensor_get_values (GstAmsSensor *sensor)
{
  GstRawSensorValues values = { 0 };

  if (sensor->ops->get_values)
    sensor->ops->get_values (sensor, &values);
  return values;
}

GstAmsFrameTiming
gst_ams_sensor_get_timing (GstAmsSensor *sensor)
{
  GstAmsFrameTiming timing = { 0 };

  if (sensor->ops->get_timing)
    sensor->ops->get_timing (sensor, &timing);
  return timing;
}

gboolean
gst_ams_sensor_choose_mosaic (GstAmsSensor *sensor, GstRawMosaic detected,
    GstRawInfo *info, GError **error)
{
  GstAmsSettings *settings = sensor->host->settings;
  const gchar *tile = NULL;
  GstRawInfo named;

  info->mosaic = detected;
  if (gst_ams_settings_has (settings, &setting_color_filter)) {
    const gchar *nick =
        gst_ams_settings_get_nick (settings, &setting_color_filter);

    if (gst_raw_info_init_from_name (&named,
            g_str_equal (nick, "mono") ? "GRAY8" : nick))
      info->mosaic = named.mosaic;
  }
  if (info->mosaic == GST_RAW_MOSAIC_RGBIR &&
      gst_ams_settings_has (settings, &setting_rgbir_pattern))
    tile = gst_ams_settings_get_string (settings, &setting_rgbir_pattern);

  if (!gst_raw_info_set_tile (info, tile ? tile : GST_RAW_DEFAULT_TILE)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "rgbir-pattern=%s is not a tile. Give 16 letters that use R, G, B and "
        "I, row by row, such as " GST_RAW_DEFAULT_TILE ".",
        tile);
    return FALSE;
  }
  return TRUE;
}
