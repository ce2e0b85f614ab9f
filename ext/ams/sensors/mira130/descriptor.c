/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "descriptor.h"

#include "gstmira130src.h"
#include "sensors/smartsens/model.h"
#include "sensors/smartsens/driver.h"

const GstAmsDescriptor gst_ams_mira130 = {
  .name = "mira130",
  .title = "Mira130",
  .array = { 1080, 1280 },
  .get_element_type = gst_mira130_src_get_type,
  .connect = gst_ams_connect_mira,
  .i2c_addresses = { 0x30, 0x32, 0x31, 0x33 },
  .kernel_chip = &gst_ams_mira130_kernel_chip,
  .open_driver = gst_ams_mira130_open,
  .new_model = gst_ams_mira130_model_new,
};
