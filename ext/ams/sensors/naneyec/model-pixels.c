/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "model-pixels.h"

#define SIZE GST_AMS_NANEYEC_MODEL_SIZE

/* As measured on real chips. */
#define WHITE 1020
#define BLACK 130
#define BLACK_A_STEP 100
#define FIRST_BLACK_PIXEL_EXCESS 16

GstAmsOptics *
gst_ams_naneyec_optics_new (GstAmsOptions *options, GError **error)
{
  GstAmsPixelArray array = { .width = SIZE,
    .height = SIZE,
    .full_well = 6200,
    .read_noise = 6.1 };

  if (gst_ams_options_get_choice (options, "variant", "mono|rgb"))
    array.filter = "BGGR";
  return gst_ams_optics_new (&array, options, error);
}

/* The column of tables 19 and 21, from the slowest clock up. */
static guint
clock_index (guint16 config_1)
{
  guint mclk_mode = config_1 >> 6 & 3;

  return (mclk_mode >= 2 ? 0 : mclk_mode == 1 ? 2 : 4) + (config_1 & 1);
}

gdouble
gst_ams_naneyec_oscillator_hz (guint16 config_1)
{
  static const gdouble mhz[] = { 12.3, 15.7, 24.7, 31.1, 49.1, 62.6 };

  return mhz[clock_index (config_1)] * 1e6;
}

GstAmsShot
gst_ams_naneyec_shot (const guint16 config[2], gdouble clock_hz,
    gdouble exposure)
{
  static const guint8 ramp_percent[4][6] = { { 79, 79, 80, 81, 83, 83 },
    { 99, 99, 100, 101, 103, 104 }, { 132, 132, 133, 135, 138, 139 },
    { 197, 197, 200, 203, 207, 210 } };
  gint offset_over_vref = (config[0] >> 2 & 3) - (config[1] >> 4 & 3);
  gdouble haste = clock_hz / gst_ams_naneyec_oscillator_hz (config[1]);
  GstAmsShot shot = { .exposure = exposure,
    .depth = 10,
    .white = WHITE,
    .gain = ramp_percent[config[0] >> 4 & 3][clock_index (config[1])] / 100.0 *
        (config[1] & 0x200 ? 2 : 1.3) / 1.3,
    .black = BLACK + BLACK_A_STEP * (offset_over_vref - 1) };

  /* 6.4.2: a fast readout cuts the ramp short, and a slow one lifts black. */
  if (haste > 1.1)
    shot.white = WHITE * 1.1 / haste;
  if (haste < 0.9)
    shot.black += (0.9 - haste) * WHITE;
  return shot;
}

void
gst_ams_naneyec_draw_row (GstAmsOptics *optics, const GstAmsShot *shot, guint y,
    guint16 *counts)
{
  guint16 *check = counts + (y == 0 ? 0 : SIZE - 4);

  gst_ams_optics_draw_row (optics, 0, y, SIZE, counts);
  if ((y != 0 && y != SIZE - 1) || gst_ams_optics_is_replay (optics))
    return;
  check[0] = check[2] = CLAMP (shot->black, 0, shot->white);
  check[1] = check[3] = shot->white;
  if (y == 0)
    check[0] = MIN ((guint) check[0] + FIRST_BLACK_PIXEL_EXCESS, shot->white);
}
