/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor that its kernel driver runs, through the standard V4L2 controls. */

#pragma once

#include "kernel-drivers.h"
#include "driver/sensor.h"
#include "transports/v4l2/camera.h"

G_BEGIN_DECLS

/* It borrows the camera and `registers`, which is from
 * gst_ams_pi_bus_open_shared() or NULL. */
GstAmsSensor *gst_ams_kernel_sensor_open (const GstAmsDescriptor *mira,
    GstAmsV4l2Camera *camera, const GstAmsKernelSensor *kernel,
    GstAmsBus *registers, GError **error);

G_END_DECLS
