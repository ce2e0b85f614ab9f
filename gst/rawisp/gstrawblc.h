/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawfilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_BLC (gst_raw_blc_get_type ())
G_DECLARE_FINAL_TYPE (GstRawBlc, gst_raw_blc, GST, RAW_BLC, GstRawFilter)

GST_ELEMENT_REGISTER_DECLARE (rawblc);

G_END_DECLS
