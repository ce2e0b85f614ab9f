/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The timing of a kernel driver's mode, from its standard controls. */

#pragma once

#include "kernel-drivers.h"
#include "transports/v4l2/camera.h"

G_BEGIN_DECLS

typedef struct {
  GstAmsSize size;
  guint depth;
  gdouble line_time; /* µs */
  gboolean has_vblank;
  gint min_lines; /* of a frame; both 0 if the rate is unknown */
  gint max_lines;
} GstAmsKernelTiming;

/* Puts the driver in the mode of the size and depth in `timing`, since only
 * then do its controls tell the rest. */
gboolean gst_ams_kernel_timing_measure (GstAmsKernelTiming *timing,
    GstAmsV4l2Camera *camera, const GstAmsKernelDriver *driver, GError **error);

void gst_ams_kernel_timing_get_rates (const GstAmsKernelTiming *timing,
    GstAmsMode *mode);

/* The lines of a frame at the rate nearest that in `info`. */
gint gst_ams_kernel_timing_get_lines (const GstAmsKernelTiming *timing,
    const GstRawInfo *info);

G_END_DECLS
