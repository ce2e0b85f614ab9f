/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor that its kernel driver runs, through the standard V4L2 controls. */

#pragma once

#include "kernel-drivers.h"
#include "driver/sensor.h"
#include "transports/v4l2/camera.h"

G_BEGIN_DECLS

/* It borrows the camera. `array` is the size to prefer. */
GstAmsSensor *gst_ams_kernel_sensor_open (GstAmsHost *host,
    GstAmsV4l2Camera *camera, const GstAmsKernelDriver *driver,
    GstAmsSize array, GError **error);

G_END_DECLS
