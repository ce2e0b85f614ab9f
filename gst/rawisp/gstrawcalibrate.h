/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbasesink.h>

G_BEGIN_DECLS

#define GST_TYPE_RAW_CALIBRATE (gst_raw_calibrate_get_type ())
G_DECLARE_FINAL_TYPE (GstRawCalibrate, gst_raw_calibrate, GST, RAW_CALIBRATE,
    GstBaseSink)

GST_ELEMENT_REGISTER_DECLARE (rawcalibrate);

G_END_DECLS
