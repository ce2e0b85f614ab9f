/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawfilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_FLAT_FIELD (gst_raw_flat_field_get_type ())
G_DECLARE_FINAL_TYPE (GstRawFlatField, gst_raw_flat_field, GST, RAW_FLAT_FIELD,
    GstRawFilter)

GST_ELEMENT_REGISTER_DECLARE (rawflatfield);

G_END_DECLS
