/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The arithmetic of auto exposure. Each frame is judged by the
 * exposure that it was taken with, not by the latest request, so the sensor's
 * control delay cannot make the loop oscillate. */

#pragma once

#include "metering.h"
#include "driver/sensor.h"

G_BEGIN_DECLS

typedef struct {
  gdouble target;
  gdouble min_time_us;
  gdouble max_time_us; /* 0 for the sensor's own limit */
  gdouble max_gain; /* analogue times digital */
  guint mains_hz; /* 0 for no flicker avoidance */
} GstAmsAeConfig;

/* By how much the exposure of a metered frame should be multiplied. */
gdouble gst_ams_ae_correction (const GstAmsMetering *metering, gdouble target);

/* Moves `exposure` towards a `product` of time and gains. It stays as it is
 * unless that is clearly better, or it breaks the limits. */
void gst_ams_ae_choose (GstAmsSensor *sensor, const GstAmsAeConfig *config,
    gdouble product, GstAmsExposure *exposure);

static inline gdouble
gst_ams_exposure_product (const GstAmsExposure *exposure)
{
  return exposure->time_us * exposure->analogue_gain * exposure->digital_gain;
}

G_END_DECLS
