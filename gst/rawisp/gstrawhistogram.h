/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawfilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_HISTOGRAM_FILTER (gst_raw_histogram_filter_get_type ())
G_DECLARE_FINAL_TYPE (GstRawHistogramFilter, gst_raw_histogram_filter, GST,
    RAW_HISTOGRAM_FILTER, GstRawFilter)

GST_ELEMENT_REGISTER_DECLARE (rawhistogram);

G_END_DECLS
