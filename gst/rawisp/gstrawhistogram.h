/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawstagefilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_HISTOGRAM_STAGE (gst_raw_histogram_stage_get_type ())
G_DECLARE_FINAL_TYPE (GstRawHistogramStage, gst_raw_histogram_stage, GST,
    RAW_HISTOGRAM_STAGE, GstRawStage)

GST_ELEMENT_REGISTER_DECLARE (rawhistogram);

G_END_DECLS
