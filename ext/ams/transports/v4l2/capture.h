/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames from a V4L2 video node. */

#pragma once

#include "transports/capture.h"
#include "transports/v4l2/camera.h"

G_BEGIN_DECLS

/* Takes the camera. */
GstAmsCapture *gst_ams_v4l2_capture_new (GstAmsHost *host,
    GstAmsV4l2Camera *camera);

/* For a sensor that nothing controls: the node says what rates there are. */
void gst_ams_v4l2_capture_use_node_rate (GstAmsCapture *capture);

typedef gboolean (*GstAmsV4l2PoweredFunc) (gpointer data, GError **error);

/* For a sensor that its kernel driver powers only while the node streams. The
 * node then starts in configure(), which calls `powered`, and start() skips the
 * frames so far. */
void gst_ams_v4l2_capture_start_early (GstAmsCapture *capture,
    GstAmsV4l2PoweredFunc powered, gpointer data);

G_END_DECLS
