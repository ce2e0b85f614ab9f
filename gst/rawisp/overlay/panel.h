/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The panel that shows a frame's histogram, clipping, exposure and gain. */

#pragma once

#include "draw.h"
#include <gst/rawsensor/gstrawmeta.h>

G_BEGIN_DECLS

typedef enum {
  GST_RAW_CORNER_TOP_LEFT,
  GST_RAW_CORNER_TOP_RIGHT,
  GST_RAW_CORNER_BOTTOM_LEFT,
  GST_RAW_CORNER_BOTTOM_RIGHT,
} GstRawCorner;

typedef struct {
  GstRawCorner corner;
  guint scale; /* 0 follows the picture's size */
  gboolean logarithmic;
} GstRawOverlayStyle;

/* `histogram` may be NULL. */
void gst_raw_overlay_draw (GstVideoFrame *frame,
    const GstRawOverlayStyle *style, const GstRawHistogram *histogram,
    const GstRawSensorValues *sensor);

G_END_DECLS
