/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Our own driver on a sensor that a kernel driver owns, for i2c-force.
 *
 * The kernel driver powers, programs and starts the sensor whenever the node
 * starts. So we halt it then, our driver meets it there, and what that did is
 * done again after each later start. */

#pragma once

#include "kernel-drivers.h"
#include "transports/v4l2/capture.h"

G_BEGIN_DECLS

/* The connection has the capture, which owns `camera`. This adds the sensor,
 * and takes `i2c`. */
gboolean gst_ams_connect_forced_i2c (GstAmsConnection *connection,
    const GstAmsDescriptor *mira, GstAmsV4l2Camera *camera,
    const GstAmsKernelSensor *kernel, GstAmsBus *i2c, GError **error);

G_END_DECLS
