/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernel drivers that may have a Mira130. */

#include "config.h"

#include "descriptor.h"

#include "sensors/smartsens/gain.h"
#include "sensors/smartsens/registers.h"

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

static void
halt (GstAmsBus *bus)
{
  gst_ams_bus_write (bus, SMARTSENS_STREAM, 0);
}

static const GstAmsKernelDriver drivers[] = {
  /* From ams_rpi_kernel. */
  { "mira130", .has_register_controls = TRUE, .is_mono = TRUE,
      .gain = mira130_gain, .exposure_margin_lines = 8,
      .caps_exposure_below_vblank = G_MAXINT, .hflip_is_broken = TRUE,
      .test_pattern_is_broken = TRUE, .starts_before_controls = TRUE },
  { "mira130", .is_mono = TRUE, .exposure_margin_lines = 8,
      .starts_before_controls = TRUE },

  /* Its table for 10 bits has lines of 1500 clocks at 108 MHz, while its
   * controls describe the one for 8 bits. */
  { "sc132gs", .is_mono = TRUE, .gain = sc132gs_gain,
      .tables = { { 8 }, { 10, 1500 / 108.0, .is_mirrored = TRUE } },
      .pixel_rate_is_wrong = TRUE, .exposure_margin_lines = 8,
      .exposure_limit_lines = GST_AMS_ROCKCHIP_MAX_EXPOSURE_LINES,
      .starts_before_controls = TRUE },
  { GST_AMS_JETSON_KIT_DRIVER, .i2c_address = 0x32, .needs_upload = TRUE,
      .is_mono = TRUE },
  { NULL },
};

/* All tables begin with a reset. */
const GstAmsKernelChip gst_ams_mira130_kernel_chip = {
  .drivers = drivers,
  .strobe_address = SMARTSENS_STROBE,
  .strobe_on = 0x00,
  .strobe_off = 0xC0,
  .halt = halt,
};
