/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The timing of a kernel driver's mode, from its standard controls. */

#pragma once

#include "kernel-drivers.h"
#include "transports/v4l2/camera.h"

G_BEGIN_DECLS

#define GST_AMS_KERNEL_USUAL_FPS 30

typedef struct {
  GstAmsSize size;
  guint depth;
  gdouble line_time_us;
  gboolean is_in_doubt; /* the controls contradict one another */
  gboolean has_vblank;
  gint min_lines; /* of a frame; both 0 if the rate is unknown */
  gint max_lines;
} GstAmsKernelTiming;

/* Fills in all but the size and depth, which the camera must be set to. */
gboolean gst_ams_kernel_timing_read (GstAmsKernelTiming *timing,
    GstAmsV4l2Camera *camera, const GstAmsKernelDriver *driver, GError **error);

void gst_ams_kernel_timing_get_rates (const GstAmsKernelTiming *timing,
    GstAmsMode *mode);

/* The lines of a frame at the rate nearest that in `info`. */
gint gst_ams_kernel_timing_get_lines (const GstAmsKernelTiming *timing,
    const GstRawInfo *info);

G_END_DECLS
