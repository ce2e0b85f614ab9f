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

/* For a control path that must act when the kernel driver does. */
typedef struct {
  /* The kernel driver powers the sensor only while the node streams. The node
   * then starts in configure(), and start() skips the frames so far. */
  gboolean starts_early;

  /* All are optional. They run around VIDIOC_STREAMON and VIDIOC_STREAMOFF. */
  gboolean (*before_start) (gpointer data, GError **error);
  gboolean (*after_start) (gpointer data, GError **error);
  void (*before_stop) (gpointer data);
  GDestroyNotify free;
} GstAmsV4l2StreamHooks;

void gst_ams_v4l2_capture_set_hooks (GstAmsCapture *capture,
    const GstAmsV4l2StreamHooks *hooks, gpointer data);

G_END_DECLS
