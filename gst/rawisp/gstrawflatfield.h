/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawstagefilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_FLAT_FIELD_STAGE (gst_raw_flat_field_stage_get_type ())
G_DECLARE_FINAL_TYPE (GstRawFlatFieldStage, gst_raw_flat_field_stage, GST,
    RAW_FLAT_FIELD_STAGE, GstRawStage)

GST_ELEMENT_REGISTER_DECLARE (rawflatfield);

G_END_DECLS
