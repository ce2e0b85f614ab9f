/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawstagefilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_BLC_STAGE (gst_raw_blc_stage_get_type ())
G_DECLARE_FINAL_TYPE (GstRawBlcStage, gst_raw_blc_stage, GST, RAW_BLC_STAGE,
    GstRawStage)

GST_ELEMENT_REGISTER_DECLARE (rawblc);

G_END_DECLS
