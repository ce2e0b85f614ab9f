/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "descriptor.h"

#include "model.h"
#include "driver.h"

const GstAmsMira gst_ams_mira220 = {
  .name = "mira220",
  .title = "Mira220",
  .array = { MIRA220_WIDTH, MIRA220_HEIGHT },
  .i2c_addresses = { 0x54, 0x55, 0x56, 0x57 },
  .open_driver = gst_ams_mira220_open,
  .new_model = gst_ams_mira220_model_new,
};
