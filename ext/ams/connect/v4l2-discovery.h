/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Miras that kernel drivers have. */

#pragma once

#include "core/mode.h"
#include "kernel-drivers.h"
#include "transports/v4l2/route.h"

G_BEGIN_DECLS

typedef struct {
  /* NULL where only trying each source tells which it is. */
  const GstAmsDescriptor *descriptor;
  gchar *entity; /* such as "mira220 10-0054" */
  gchar *video_path;
  gboolean needs_upload; /* it streams only with an init-file */

  /* As the driver lists them. No depth is listed if it could not be asked. */
  GstAmsLimits limits;
  GstRawMosaic mosaic;
} GstAmsV4l2Mira;

/* Returns GstAmsV4l2Mira, in a stable order. It changes nothing and opens no
 * video node, so a sensor may be streaming. */
GPtrArray *gst_ams_v4l2_list_miras (void);

/* Which driver is at the start of the route, which may be NULL. */
GstAmsKernelSensor gst_ams_v4l2_identify (const GstAmsMediaRoute *route);

G_END_DECLS
