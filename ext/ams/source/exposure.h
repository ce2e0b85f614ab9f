/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An exposure time and its gains as three properties. */

#pragma once

#include "driver/sensor.h"

G_BEGIN_DECLS

#define GST_AMS_N_EXPOSURE_KEYS 3
extern const GstAmsDoubleSetting
    *const gst_ams_exposure_keys[GST_AMS_N_EXPOSURE_KEYS];

/* The member that a property stands for, or NULL. */
gdouble *gst_ams_exposure_member (GstAmsExposure *exposure, const gchar *name);

gboolean gst_ams_exposure_equal (const GstAmsExposure *a,
    const GstAmsExposure *b);

/* NULL if the configured sensor has that value of a property, or a step near
 * it. Otherwise the end of a sentence, such as "is limited to 4 ...". */
gchar *gst_ams_exposure_explain_limit (GstAmsSensor *sensor, const gchar *name,
    gdouble value);

G_END_DECLS
