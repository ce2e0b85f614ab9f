/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "descriptor.h"

#include "sensors/smartsens/model.h"
#include "sensors/smartsens/driver.h"

const GstAmsMira gst_ams_mira030 = {
  .name = "mira030",
  .title = "Mira030",
  .array = { 640, 480 },
  .i2c_addresses = { 0x30, 0x31, 0x32, 0x33 },
  .open_driver = gst_ams_mira030_open,
  .new_model = gst_ams_mira030_model_new,
};
