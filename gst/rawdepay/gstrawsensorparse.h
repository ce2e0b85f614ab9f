/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbaseparse.h>

G_BEGIN_DECLS

#define GST_TYPE_RAW_SENSOR_PARSE (gst_raw_sensor_parse_get_type ())
G_DECLARE_FINAL_TYPE (GstRawSensorParse, gst_raw_sensor_parse, GST,
    RAW_SENSOR_PARSE, GstBaseParse)

GST_ELEMENT_REGISTER_DECLARE (rawsensorparse);

G_END_DECLS
