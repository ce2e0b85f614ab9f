/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the models of the sensors' kernel drivers share. */

#pragma once

#include "sensors/mira220/model.h"
#include "sensors/smartsens/model.h"
#include "kernel.h"

#define GRBG_CODES \
  { \
    MEDIA_BUS_FMT_SGRBG12_1X12, MEDIA_BUS_FMT_SGRBG10_1X10, \
        MEDIA_BUS_FMT_SGRBG8_1X8 \
  }

#define MIRA220 \
  .new_model = gst_ams_mira220_model_new, .array = { 1600, 1400 }, \
  .chip_address = 0x54, .upload = "WRITE 0x00 TO 0x24DC\n"
#define MIRA130 \
  .new_model = gst_ams_mira130_model_new, .array = { 1080, 1280 }, \
  .upload = "0x36E9,0x54\n0x36F9,0x50\n0x36FA,0x2B\n"
#define MIRA030 \
  .new_model = gst_ams_mira030_model_new, .array = { 640, 480 }, \
  .upload = "0x36E9,0x00\n0x36F9,0x00\n"

/* The controls that most drivers have, for the mode on the sensor's pad. */
void driver_add_standard_controls (TestBoard *board, gint64 pixel_rate,
    guint line_length, guint min_vblank, guint max_vblank);
void driver_add_flips (TestBoard *board);

gint chip_write_low_first (TestBoard *board, guint16 address, guint value);

/* These stand for a driver's table, and set what the emulator needs of it. */
gint mira220_upload (TestBoard *board);
gint mira220_run (TestBoard *board, gboolean run);
gint mira220_apply (TestBoard *board, guint32 id, gint64 value);
gint smartsens_upload (TestBoard *board, guint line_length, guint lanes);
gint smartsens_apply (TestBoard *board, guint32 id, gint64 value);
