/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The type of the `color-filter` properties. */

#pragma once

#include <gst/rawsensor/gstrawinfo.h>

G_BEGIN_DECLS

typedef enum {
  GST_RAW_COLOR_FILTER_AUTO,
  GST_RAW_COLOR_FILTER_MONO,
  GST_RAW_COLOR_FILTER_BGGR,
  GST_RAW_COLOR_FILTER_GBRG,
  GST_RAW_COLOR_FILTER_GRBG,
  GST_RAW_COLOR_FILTER_RGGB,
  GST_RAW_COLOR_FILTER_RGBIR,
} GstRawColorFilter;

#define GST_TYPE_RAW_COLOR_FILTER (gst_raw_color_filter_get_type ())
GType gst_raw_color_filter_get_type (void);

/* The same without RGB-IR, for a sensor that has no such variant. */
#define GST_TYPE_RAW_BAYER_FILTER (gst_raw_bayer_filter_get_type ())
GType gst_raw_bayer_filter_get_type (void);

/* `automatic` is what GST_RAW_COLOR_FILTER_AUTO stands for. */
GstRawMosaic gst_raw_color_filter_to_mosaic (GstRawColorFilter filter,
    GstRawMosaic automatic);

/* The `color-filter` field of wire caps holds these nicks. */
const gchar *gst_raw_mosaic_to_nick (GstRawMosaic mosaic);
gboolean gst_raw_mosaic_from_nick (const gchar *nick, GstRawMosaic *mosaic);

G_END_DECLS
