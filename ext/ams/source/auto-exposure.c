/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "auto-exposure.h"

#include "exposure-search.h"
#include "exposure.h"

void
gst_ams_auto_exposure_init (GstAmsAutoExposure *self, GstAmsHost *host,
    GstAmsRequests *requests, gboolean gain_is_undocumented)
{
  *self = (GstAmsAutoExposure){ host, requests, gain_is_undocumented };
}

gboolean
gst_ams_auto_exposure_meter (GstAmsAutoExposure *self, GstBuffer *buffer,
    const GstRawInfo *info, GstAmsMetering *metering)
{
  GstAmsRequests *requests = self->requests;
  GstAmsRegion region;
  GstRawFrame frame;
  gboolean inside;

  if (!gst_ams_requests_get_int (requests, &setting_ae_enable) ||
      GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED) ||
      !gst_raw_frame_init (&frame, info, buffer, NULL) ||
      !gst_raw_frame_map (&frame, GST_MAP_READ, NULL))
    return FALSE;
  region = (GstAmsRegion){
    gst_ams_requests_get_int (requests, &setting_ae_region_x),
    gst_ams_requests_get_int (requests, &setting_ae_region_y),
    gst_ams_requests_get_int (requests, &setting_ae_region_width),
    gst_ams_requests_get_int (requests, &setting_ae_region_height),
  };
  inside = gst_ams_meter (&frame, &region, metering);
  if (!inside)
    gst_ams_meter (&frame, &(GstAmsRegion){ 0 }, metering);
  gst_raw_frame_unmap (&frame);

  if (!inside && !self->warned_of_region)
    gst_ams_host_warn (self->host,
        "The metering region begins at %u,%u, outside the %ux%u frame, so the "
        "whole frame is measured. Correct ae-region-x and ae-region-y.",
        region.x, region.y, info->width, info->height);
  self->warned_of_region = !inside;
  return TRUE;
}

static GstAmsAeConfig
read_config (GstAmsAutoExposure *self)
{
  GstAmsRequests *requests = self->requests;
  gboolean may_use_gain = !self->gain_is_undocumented ||
      gst_ams_requests_is_set (requests, setting_ae_max_gain.name);

  return (GstAmsAeConfig){
    .target = gst_ams_requests_get_double (requests, &setting_ae_target),
    .min_time_us =
        gst_ams_requests_get_double (requests, &setting_ae_min_exposure_time),
    .max_time_us =
        gst_ams_requests_get_double (requests, &setting_ae_max_exposure_time),
    .max_gain = may_use_gain
        ? gst_ams_requests_get_double (requests, &setting_ae_max_gain)
        : 1,
    .mains_hz = gst_ams_requests_get_int (requests, &setting_ae_flicker),
  };
}

/* The user may have set the longest time against blur, or for a lamp's sake. */
static void
warn_of_limit (GstAmsAutoExposure *self, GstAmsSensor *sensor,
    gdouble max_time_us, gdouble chosen_us)
{
  g_autofree gchar *limit = max_time_us > 0 && chosen_us > max_time_us
      ? gst_ams_exposure_explain_limit (sensor, setting_exposure_time.name,
            max_time_us)
      : NULL;

  if (limit && !self->warned_of_limit)
    gst_ams_host_warn (self->host, "ae-max-exposure-time=%g %s", max_time_us,
        limit);
  self->warned_of_limit = limit != NULL;
}

void
gst_ams_auto_exposure_adjust (GstAmsAutoExposure *self, GstAmsSensor *sensor,
    const GstAmsMetering *metering, const GstAmsExposure *shown)
{
  GstAmsAeConfig config = read_config (self);
  GstAmsExposure exposure =
      gst_ams_requests_get_applied_exposure (self->requests);
  gdouble correction = gst_ams_ae_correction (metering, config.target);

  gst_ams_ae_choose (sensor, &config,
      gst_ams_exposure_product (shown) * correction, &exposure);
  GST_AMS_LOG (self->host,
      "the frame needs %.3f times its light; choosing %.1f us, gains %.3f and "
      "%.3f",
      correction, exposure.time_us, exposure.analogue_gain,
      exposure.digital_gain);
  warn_of_limit (self, sensor, config.max_time_us, exposure.time_us);
  gst_ams_requests_set_auto_exposure (self->requests, &exposure);
}
