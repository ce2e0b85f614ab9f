/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawstagefilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_UNPACK_STAGE (gst_raw_unpack_stage_get_type ())
G_DECLARE_FINAL_TYPE (GstRawUnpackStage, gst_raw_unpack_stage, GST,
    RAW_UNPACK_STAGE, GstRawStage)

GST_ELEMENT_REGISTER_DECLARE (rawunpack);
GST_ELEMENT_REGISTER_DECLARE (rawautounpack);

G_END_DECLS
