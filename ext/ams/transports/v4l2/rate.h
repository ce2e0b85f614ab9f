/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frame rate of a video node that has one of its own, as bridges do. */

#pragma once

#include "transports/v4l2/camera.h"

G_BEGIN_DECLS

/* Sets the mode's rates, if the node lists any for this request. */
void gst_ams_v4l2_rate_plan (GstAmsV4l2Camera *camera,
    const GstAmsV4l2Request *request, GstAmsMode *mode);

/* Fails unless the node grants the rate in `info`. */
gboolean gst_ams_v4l2_rate_apply (GstAmsV4l2Camera *camera,
    const GstRawInfo *info, GError **error);

G_END_DECLS
