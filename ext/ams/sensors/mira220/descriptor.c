/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "descriptor.h"

#include "gstmira220src.h"
#include "model.h"
#include "driver.h"

const GstAmsDescriptor gst_ams_mira220 = {
  .name = "mira220",
  .title = "Mira220",
  .array = { MIRA220_WIDTH, MIRA220_HEIGHT },
  .get_element_type = gst_mira220_src_get_type,
  .gain_is_undocumented = TRUE,
  .connect = gst_ams_connect_mira,
  .i2c_addresses = { 0x54, 0x55, 0x56, 0x57 },
  .kernel_chip = &gst_ams_mira220_kernel_chip,
  .open_driver = gst_ams_mira220_open,
  .new_model = gst_ams_mira220_model_new,
};
