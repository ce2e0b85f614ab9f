/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_TYPE_RAW_LOGIC_PARSE (gst_raw_logic_parse_get_type ())
G_DECLARE_FINAL_TYPE (GstRawLogicParse, gst_raw_logic_parse, GST,
    RAW_LOGIC_PARSE, GstElement)

GST_ELEMENT_REGISTER_DECLARE (rawlogicparse);

G_END_DECLS
