/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernel drivers that may have a Mira030. */

#include "config.h"

#include "descriptor.h"

#include "sensors/smartsens/registers.h"

/* 16ths, of which five bits count. */
static gdouble
sc031gs_gain (gint control)
{
  guint dropped = MAX (g_bit_storage (control), 5) - 5;

  return (control >> dropped << dropped) / 16.0;
}

static void
halt (GstAmsBus *bus)
{
  gst_ams_bus_write (bus, SMARTSENS_STREAM, 0);
}

static const GstAmsKernelDriver drivers[] = {
  { "sc031gs", .is_mono = TRUE, .gain = sc031gs_gain,
      .exposure_margin_lines = 6,
      .exposure_limit_lines = GST_AMS_ROCKCHIP_MAX_EXPOSURE_LINES },
  { GST_AMS_JETSON_KIT_DRIVER, .i2c_address = 0x30, .needs_upload = TRUE,
      .is_mono = TRUE },
  { NULL },
};

/* All tables begin with a reset. */
const GstAmsKernelChip gst_ams_mira030_kernel_chip = {
  .drivers = drivers,
  .halt = halt,
};
