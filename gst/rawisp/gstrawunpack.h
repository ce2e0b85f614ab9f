/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawfilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_UNPACK (gst_raw_unpack_get_type ())
G_DECLARE_FINAL_TYPE (GstRawUnpack, gst_raw_unpack, GST, RAW_UNPACK,
    GstRawFilter)

GST_ELEMENT_REGISTER_DECLARE (rawunpack);

G_END_DECLS
