/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "descriptor.h"

#include "gstnaneyecsrc.h"
#include "timing.h"

const GstAmsDescriptor gst_ams_naneyec = {
  .name = "naneyec",
  .title = "NanEyeC",
  .array = { GST_AMS_NANEYEC_SIZE, GST_AMS_NANEYEC_SIZE },
  .get_element_type = gst_naneyec_src_get_type,
  .connect = gst_ams_connect_naneyec,
};
