/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Meters frames, and requests the exposure that brings them to the target. */

#pragma once

#include "driver/sensor.h"
#include "metering.h"
#include "requests.h"

G_BEGIN_DECLS

typedef struct {
  /*< private >*/
  GstAmsHost *host;
  GstAmsRequests *requests;
  gboolean gain_is_undocumented;
  gboolean warned_of_region;
  gboolean warned_of_limit;
} GstAmsAutoExposure;

void gst_ams_auto_exposure_init (GstAmsAutoExposure *self, GstAmsHost *host,
    GstAmsRequests *requests, gboolean gain_is_undocumented);

/* Returns FALSE if auto exposure is off, or the frame is damaged. */
gboolean gst_ams_auto_exposure_meter (GstAmsAutoExposure *self,
    GstBuffer *buffer, const GstRawInfo *info, GstAmsMetering *metering);

/* `shown` is the exposure of the metered frame. Needs the host's lock. */
void gst_ams_auto_exposure_adjust (GstAmsAutoExposure *self,
    GstAmsSensor *sensor, const GstAmsMetering *metering,
    const GstAmsExposure *shown);

G_END_DECLS
