/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawfilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_DEVELOP (gst_raw_develop_get_type ())
G_DECLARE_FINAL_TYPE (GstRawDevelop, gst_raw_develop, GST, RAW_DEVELOP,
    GstRawFilter)

GST_ELEMENT_REGISTER_DECLARE (rawdevelop);

G_END_DECLS
