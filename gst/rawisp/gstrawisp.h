/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawstagefilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_ISP (gst_raw_isp_get_type ())
G_DECLARE_FINAL_TYPE (GstRawIsp, gst_raw_isp, GST, RAW_ISP, GstRawStageFilter)

GST_ELEMENT_REGISTER_DECLARE (rawisp);

G_END_DECLS
