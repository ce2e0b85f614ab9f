/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawdevelopcaps.h"
#include "gstrawstagefilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_DEVELOP_STAGE (gst_raw_develop_stage_get_type ())
G_DECLARE_FINAL_TYPE (GstRawDevelopStage, gst_raw_develop_stage, GST,
    RAW_DEVELOP_STAGE, GstRawStage)

#define GST_TYPE_RAW_DEVELOP (gst_raw_develop_get_type ())
G_DECLARE_FINAL_TYPE (GstRawDevelop, gst_raw_develop, GST, RAW_DEVELOP,
    GstRawStageFilter)

GST_ELEMENT_REGISTER_DECLARE (rawdevelop);

G_END_DECLS
