/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernel drivers that may have a Mira220. */

#include "config.h"

#include "descriptor.h"

#include "timing.h"

static gdouble
mira220_overlap (void)
{
  return mira220_rows_to_exposure (&(Mira220Timing){ MIRA220_USUAL_ROW }, 0);
}

#define MIRA220_LINE_TIME (MIRA220_USUAL_ROW / 38.4)

const GstAmsKernelDriver gst_ams_mira220_kernel_drivers[] = {
  /* From ams_rpi_kernel, which has a module of its own for the colour part. */
  { "mira220", .has_register_controls = TRUE, .overlap = mira220_overlap,
      .is_mono = TRUE, .exposure_is_capped = TRUE },
  { "mira220color", .has_register_controls = TRUE, .overlap = mira220_overlap,
      .exposure_is_capped = TRUE },
  { "mira220", .overlap = mira220_overlap, .line_time = MIRA220_LINE_TIME },
  { GST_AMS_JETSON_KIT_DRIVER, .i2c_address = 0x54, .needs_upload = TRUE },
  { NULL },
};
