/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses and opens the way to control a Mira that is on a video node. */

#pragma once

#include "connect/control.h"
#include "transports/v4l2/capture.h"

G_BEGIN_DECLS

/* The connection has the capture, which owns `camera`. This adds the sensor. */
gboolean gst_ams_connect_v4l2_control (GstAmsConnection *connection,
    GstAmsHost *host, const GstAmsDescriptor *mira, GstAmsV4l2Camera *camera,
    const GstAmsKernelSensor *kernel, GError **error);

G_END_DECLS
