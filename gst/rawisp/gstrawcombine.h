/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbasetransform.h>

G_BEGIN_DECLS

#define GST_TYPE_RAW_COMBINE (gst_raw_combine_get_type ())
G_DECLARE_FINAL_TYPE (GstRawCombine, gst_raw_combine, GST, RAW_COMBINE,
    GstBaseTransform)
GST_ELEMENT_REGISTER_DECLARE (rawcombine);

G_END_DECLS
