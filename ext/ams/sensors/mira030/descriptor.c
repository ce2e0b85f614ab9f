/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "descriptor.h"

#include "gstmira030src.h"
#include "sensors/smartsens/model.h"
#include "sensors/smartsens/driver.h"

const GstAmsDescriptor gst_ams_mira030 = {
  .name = "mira030",
  .title = "Mira030",
  .array = { 640, 480 },
  .get_element_type = gst_mira030_src_get_type,
  .connect = gst_ams_connect_mira,
  .i2c_addresses = { 0x30, 0x31, 0x32, 0x33 },
  .kernel_chip = &gst_ams_mira030_kernel_chip,
  .open_driver = gst_ams_mira030_open,
  .new_model = gst_ams_mira030_model_new,
};
