/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/gstvideofilter.h>

G_BEGIN_DECLS

#define GST_TYPE_RAW_HISTOGRAM_OVERLAY (gst_raw_histogram_overlay_get_type ())
G_DECLARE_FINAL_TYPE (GstRawHistogramOverlay, gst_raw_histogram_overlay, GST,
    RAW_HISTOGRAM_OVERLAY, GstVideoFilter)

GST_ELEMENT_REGISTER_DECLARE (rawhistogramoverlay);

G_END_DECLS
