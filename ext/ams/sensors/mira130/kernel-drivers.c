/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernel drivers that may have a Mira130. */

#include "config.h"

#include "descriptor.h"

#include "sensors/smartsens/gain.h"

/* An index into all the steps. */
static gdouble
mira130_gain (gint index)
{
  return gst_ams_gain_table_get (&gst_ams_mira130_analogue_gains, index).gain;
}

/* Nominally 32nds, which the driver spreads over each coarse gain's steps. */
static gdouble
sc132gs_gain (gint control)
{
  static const struct {
    gint first;
    gint thousandths_per_step;
    guint8 coarse;
  } spans[] = { { 0x1D0, 14047, 0x3F }, { 0xE8, 7250, 0x2F },
    { 0x72, 3682, 0x27 }, { 0x3A, 1755, 0x23 }, { 0x20, 1000, 0x03 } };
  guint i = 0;
  gint step;

  control = MAX (control, 0x20);
  while (control < spans[i].first)
    i++;
  step = (control - spans[i].first) * 1000 / spans[i].thousandths_per_step;
  return gst_ams_gain_table_decode (&gst_ams_mira130_analogue_gains,
      spans[i].coarse, MIN (0x20 + step, 0x3F));
}

const GstAmsKernelDriver gst_ams_mira130_kernel_drivers[] = {
  /* From ams_rpi_kernel. */
  { "mira130", .has_register_controls = TRUE, .is_mono = TRUE,
      .gain = mira130_gain, .exposure_margin = 8, .exposure_is_capped = TRUE,
      .hflip_is_broken = TRUE, .test_pattern_is_broken = TRUE },
  { "mira130", .is_mono = TRUE, .exposure_margin = 8 },
  { "sc132gs", .is_mono = TRUE, .gain = sc132gs_gain, .exposure_margin = 8,
      .exposure_limit = GST_AMS_ROCKCHIP_EXPOSURE_LIMIT },
  { GST_AMS_JETSON_KIT_DRIVER, .i2c_address = 0x32, .needs_upload = TRUE,
      .is_mono = TRUE },
  { NULL },
};
