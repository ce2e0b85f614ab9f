/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawfilter.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_DPC (gst_raw_dpc_get_type ())
G_DECLARE_FINAL_TYPE (GstRawDpc, gst_raw_dpc, GST, RAW_DPC, GstRawFilter)

GST_ELEMENT_REGISTER_DECLARE (rawdpc);

G_END_DECLS
