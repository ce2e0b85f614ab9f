/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a frame lies in a buffer: from the fourcc, the receiver's habits and the
 * packing, shift and stride settings, each overruling the one before. */

#pragma once

#include "transports/v4l2/camera.h"

G_BEGIN_DECLS

typedef enum {
  GST_AMS_V4L2_PACKING_AUTO,
  GST_AMS_V4L2_PACKING_MIPI,
  GST_AMS_V4L2_PACKING_COMPACT,
  GST_AMS_V4L2_PACKING_WORDS,
} GstAmsV4l2Packing;

/* Sets the mode's packing and shift, and says what to ask the driver for. */
gboolean gst_ams_v4l2_layout_plan (GstAmsV4l2Camera *camera,
    GstAmsSettings *settings, GstAmsMode *mode, GstAmsV4l2Request *request,
    GError **error);

/* Plans, sets the format, and sets the mode's stride. */
gboolean gst_ams_v4l2_layout_apply (GstAmsV4l2Camera *camera,
    GstAmsSettings *settings, GstAmsMode *mode, GError **error);

/* Warns if the words of a frame do not suit the shift. */
void gst_ams_v4l2_layout_check (GstAmsV4l2Camera *camera,
    const GstRawInfo *info, GstBuffer *frame);

G_END_DECLS
