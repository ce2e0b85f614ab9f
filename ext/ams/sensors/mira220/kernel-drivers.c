/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernel drivers that may have a Mira220. */

#include "config.h"

#include "descriptor.h"

#include "registers.h"
#include "timing.h"

static gdouble
get_overlap_us (void)
{
  return mira220_rows_to_exposure (&(Mira220Timing){ MIRA220_USUAL_ROW }, 0);
}

static void
halt (GstAmsBus *bus)
{
  gst_ams_bus_write (bus, MIRA220_IMAGER_STATE, MIRA220_STATE_STOP_AT_FRAME);
  gst_ams_bus_write (bus, MIRA220_ILLUM_EN, 0);
}

/* Even a soft reset keeps the registers. Commands are left out, and so is the
 * strobe pin, whose old level could light an active-low lamp. Every table sets
 * the pixel timing, from 0x3000, and the link, from 0x6000. */
static gboolean
outlasts_table (guint16 address)
{
  switch (address) {
    case MIRA220_DRIVE_STRENGTH:
      return TRUE;
    case MIRA220_IMAGER_STATE:
    case MIRA220_IMAGER_RUN:
    case MIRA220_ILLUM_EN:
    case MIRA220_ILLUM_POL:
    case MIRA220_ILLUM_IDLE:
      return FALSE;
    default:
      return (address >= 0x1000 && address < 0x3000) ||
          (address >= 0x4000 && address < 0x5000);
  }
}

/* ams_rpi_kernel raised its least VBLANK to 20 when it lifted the cap. */
#define AMS_RPI_KERNEL \
  .has_register_controls = TRUE, .caps_exposure_below_vblank = 20

#define ALL_DRIVERS \
  .usual_line_time_us = MIRA220_USUAL_ROW / 38.4, .fires_strobe = TRUE

static const GstAmsKernelDriver drivers[] = {
  { "mira220color", AMS_RPI_KERNEL, ALL_DRIVERS },
  { "mira220", AMS_RPI_KERNEL, ALL_DRIVERS, .is_mono = TRUE },
  { "mira220", ALL_DRIVERS },
  { GST_AMS_JETSON_KIT_DRIVER, .i2c_address = 0x54, .needs_upload = TRUE },
  { NULL },
};

const GstAmsKernelChip gst_ams_mira220_kernel_chip = {
  .drivers = drivers,
  .get_overlap_us = get_overlap_us,
  .get_exposure_to_readout_us = mira220_exposure_to_readout_us,
  .strobe_address = MIRA220_ILLUM_EN,
  .strobe_on = 1,
  .strobe_off = 0,
  .halt = halt,
  .outlasts_table = outlasts_table,
};
