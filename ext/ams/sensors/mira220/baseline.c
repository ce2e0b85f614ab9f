/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The state that the Mira220 has before any property is applied. */

#include "config.h"

#include "driver-private.h"
#include "rates.h"

#define DEFAULT_FPS 30

/* Every register that a setting may leave to the upload. The defaults are the
 * reset or fixed values of datasheet table 39, except that both lanes are used
 * and that counts stay raw: no defect correction and no statistics. */
static const struct {
  guint16 address;
  guint8 value;
} defaults[] = {
  { MIRA220_DRIVE_STRENGTH, 0x00 },
  { MIRA220_EXT_EXP_DELAY, 0x00 },
  { MIRA220_EXT_EXP_DELAY + 1, 0x00 },
  { MIRA220_ILLUM_DELAY, 0x00 },
  { MIRA220_ILLUM_DELAY + 1, 0x00 },
  { MIRA220_ILLUM_DELAY_SIGN, 0x00 },
  { MIRA220_ILLUM_WIDTH, 0x00 },
  { MIRA220_ILLUM_WIDTH + 1, 0x00 },
  { MIRA220_CDS_RNC, 0x01 },
  { MIRA220_CDS_IMG, 0x01 },
  { MIRA220_RNC_EN, 0x03 },
  { MIRA220_RNC_DARK_TARGET, 0x64 },
  { MIRA220_RNC_DARK_TARGET + 1, 0x00 },
  { MIRA220_HIST_EN, 0x00 },
  { MIRA220_HIST_USAGE_RATIO, 0x01 },
  { MIRA220_OUTPUT, 0x00 },
  { MIRA220_VC_ID, 0x00 },
  { MIRA220_DC_CFG, 0x00 },
  { MIRA220_DC_LIMIT_LOW, 0x03 },
  { MIRA220_DC_LIMIT_HIGH, 0x03 },
  { MIRA220_DC_LIMIT_HIGH_MODE, 0x00 },
  { MIRA220_BSP, 0x08 },
  { MIRA220_READOUT_ON, 0x6F },
  { MIRA220_FRAME_MODE, 0x00 },
  { MIRA220_LANE, 0x01 },
  { MIRA220_CLK_MODE, 0x00 },
};

G_STATIC_ASSERT (G_N_ELEMENTS (defaults) == MIRA220_N_BASELINE_REGISTERS);

void
mira220_write_defaults (GstAmsBus *bus)
{
  Mira220Timing timing =
      mira220_timing_for_rate ((Mira220RowLengths){ MIRA220_USUAL_ROW,
                                   MIRA220_USUAL_ROW },
          MIRA220_HEIGHT, (GstAmsRate){ DEFAULT_FPS, 1 });

  gst_ams_bus_write (bus, MIRA220_TX_CTRL_EN, 0);
  for (guint i = 0; i < G_N_ELEMENTS (defaults); i++)
    gst_ams_bus_write (bus, defaults[i].address, defaults[i].value);

  /* A soft reset keeps the registers, so an earlier run may have left these. */
  if (mira220_read_data_rate (bus) != MIRA220_FULL_RATE_MBPS)
    mira220_write_data_rate (bus, MIRA220_FULL_RATE_MBPS);
  mira220_write (bus, MIRA220_ROW_LENGTH, 2, timing.row_length);
  mira220_write (bus, MIRA220_VBLANK, 2, timing.vblank);
  mira220_write (bus, MIRA220_VSIZE, 5, MIRA220_HEIGHT);
  mira220_write (bus, MIRA220_HSIZE, 2, MIRA220_WIDTH / 2);
  gst_ams_bus_write (bus, MIRA220_BIT_DEPTH, mira220_depth_to_code (12));
}

void
mira220_baseline_read (Mira220Baseline *baseline, GstAmsBus *bus)
{
  guint depth =
      mira220_code_to_depth (gst_ams_bus_read (bus, MIRA220_BIT_DEPTH));
  guint data_rate = mira220_read_data_rate (bus);

  for (guint i = 0; i < G_N_ELEMENTS (defaults); i++)
    baseline->registers[i] = gst_ams_bus_read (bus, defaults[i].address);

  baseline->link.lanes = (gst_ams_bus_read (bus, MIRA220_LANE) & 1) + 1;
  baseline->link.rate_mbps = data_rate ? data_rate : MIRA220_FULL_RATE_MBPS;
  baseline->timing.row_length = mira220_read (bus, MIRA220_ROW_LENGTH, 2);
  baseline->timing.height = mira220_read (bus, MIRA220_VSIZE, 2) & 0x7FF;
  baseline->timing.vblank = mira220_read (bus, MIRA220_VBLANK, 2);
  baseline->width = 2 * (mira220_read (bus, MIRA220_HSIZE, 2) & 0x3FF);
  baseline->depth = depth ? depth : 12;
}

guint8
mira220_baseline_get (const Mira220Baseline *baseline, guint16 address)
{
  for (guint i = 0; i < G_N_ELEMENTS (defaults); i++) {
    if (defaults[i].address == address)
      return baseline->registers[i];
  }
  g_return_val_if_reached (0);
}

guint
mira220_baseline_get16 (const Mira220Baseline *baseline, guint16 address)
{
  return mira220_baseline_get (baseline, address) |
      mira220_baseline_get (baseline, address + 1) << 8;
}

void
mira220_baseline_set (Mira220Baseline *baseline, guint16 address, guint8 value)
{
  for (guint i = 0; i < G_N_ELEMENTS (defaults); i++) {
    if (defaults[i].address == address)
      baseline->registers[i] = value;
  }
}
