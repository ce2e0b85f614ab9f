/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Measures how bright a frame is, from a sample of its pixels. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

#define GST_AMS_METERING_BINS 64

/* In pixels of the frame. A size of 0 reaches to the edge. */
typedef struct {
  guint x;
  guint y;
  guint width;
  guint height;
} GstAmsRegion;

/* Levels run from 0 at black to 1 at white. */
typedef struct {
  gdouble share[GST_AMS_METERING_BINS]; /* of all pixels */
  gdouble level[GST_AMS_METERING_BINS]; /* their mean */
  gdouble clipped; /* the share at white, which is in no bin */
} GstAmsMetering;

/* `frame` is mapped. Fails if the region lies outside it. */
gboolean gst_ams_meter (const GstRawFrame *frame, const GstAmsRegion *region,
    GstAmsMetering *metering);

G_END_DECLS
