/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor that something else has set up, so that we only capture. */

#pragma once

#include "sensor.h"

G_BEGIN_DECLS

/* It allows any size up to `array`. `mosaic` is what the capture path says. */
GstAmsSensor *gst_ams_passive_sensor_new (GstAmsHost *host, GstAmsSize array,
    GstRawMosaic mosaic);

G_END_DECLS
