/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawstagefilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_DPC_STAGE (gst_raw_dpc_stage_get_type ())
G_DECLARE_FINAL_TYPE (GstRawDpcStage, gst_raw_dpc_stage, GST, RAW_DPC_STAGE,
    GstRawStage)

GST_ELEMENT_REGISTER_DECLARE (rawdpc);

G_END_DECLS
