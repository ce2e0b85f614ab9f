/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's OTP memory, and what it calibrates: supplies, the converter's
 * ramp and the thermometer. How a wrong trim shows is made up; that it shows
 * is the point. */

#include "config.h"

#include "model-private.h"

#include <math.h>
#include <string.h>

#define CHUCK_TEMPERATURE 60
#define THERMOMETER_ERROR 1.08
#define THERMOMETER_RESET 180

#define GAIN_PER_TRIM_STEP 0.005
#define BLACK_PER_WRONG_SUPPLY 12
#define BLACK_WITHOUT_CORRECTION 240

/* Table 35, with the values that this chip needs. */
static const struct {
  guint8 word;
  guint16 address;
  guint8 mask;
  guint8 value;
} supplies[] = {
  { 0x00, 0x4015, 0x07, 0x03 },
  { 0x01, 0x4016, 0x77, 0x42 },
  { 0x04, 0x403B, 0x3F, 0x0D },
  { 0x05, 0x4040, 0x77, 0x35 },
  { 0x06, 0x4041, 0x77, 0x47 },
  { 0x07, 0x4042, 0x07, 0x05 },
  { 0x08, 0x402A, 0x7F, 0x4C },
  { 0x09, 0x4029, 0x7F, 0x31 },
  { 0x0D, 0x403E, 0x1F, 0x10 },
};

/* For gains of 1, 2 and 4, in words 0x0A to 0x0C. */
static const guint8 ramp_trims[] = { 0x14, 0x1B, 0x24 };

static guint
to_gray (guint value)
{
  return value ^ value >> 1;
}

/* Equation 3 backwards. */
static guint
thermometer_signal (gdouble celsius, gdouble gain)
{
  gdouble millivolts = 140 + 1.63 * (celsius * THERMOMETER_ERROR - 25);

  return to_gray (
      (guint) fmin (round (THERMOMETER_RESET + millivolts / 0.181 * gain),
          4095));
}

static void
program_otp (Mira220Model *self, guint32 part_number, guint32 unit)
{
  guint32 *otp = self->otp;

  for (guint i = 0; i < G_N_ELEMENTS (supplies); i++)
    otp[supplies[i].word] = supplies[i].value;
  otp[0x02] = 0x24;
  otp[0x03] = 0x3C;
  for (guint i = 0; i < G_N_ELEMENTS (ramp_trims); i++)
    otp[0x0A + i] = ramp_trims[i];
  otp[0x0E] = 100 + self->dark_offset;
  otp[0x19] = CHUCK_TEMPERATURE;
  otp[0x1B] = thermometer_signal (CHUCK_TEMPERATURE, 1);
  otp[0x1C] = to_gray (THERMOMETER_RESET);

  /* With a unit of 0, the example under table 35. */
  otp[0x1D] = 0x07E40C09;
  otp[0x1E] = 0x090822;
  otp[0x25] = unit;
  otp[0x3A] = 2;
  otp[0x3E] = part_number;
}

void
mira220_model_manufacture (Mira220Model *self, GstAmsOptions *options)
{
  static const struct {
    const gchar *filter;
    guint32 part_number;
  } variants[] = {
    { NULL, 509780018 },
    { "GRBG", 509780027 },
    { "GRGBIGIGGBGRIGIG", 509780034 },
  };
  guint variant =
      gst_ams_options_get_choice (options, "variant", "mono|rgb|rgbir");
  guint32 part_number = gst_ams_options_get_int (options, "part-number", 0,
      G_MAXUINT32, variants[variant].part_number);
  guint32 unit = gst_ams_options_get_int (options, "unit", 0, 255, 0);

  self->model.array.filter = variants[variant].filter;
  self->temperature =
      gst_ams_options_get_double (options, "temperature", -30, 90, 35);
  self->dark_offset =
      gst_ams_options_get_int (options, "dark-offset", 0, 500, 0);
  memset (self->otp, 0xFF, sizeof (self->otp));
  if (gst_ams_options_get_choice (options, "otp", "programmed|blank") == 0)
    program_otp (self, part_number, unit);
}

void
mira220_model_command_otp (Mira220Model *self, guint8 command)
{
  guint32 *word = &self->otp[mira220_model_get16 (self, 0x0086) & 0x3FF];
  guint8 *status = &self->registers[0x0081];

  if (command & 0x04)
    *status = 0x03;
  if (command & 0x08)
    *status = 0;
  if (!*status)
    return;
  if (command & 0x01) {
    *word &= mira220_model_get16 (self, 0x0088) |
        mira220_model_get16 (self, 0x008A) << 16;
  }
  if (command & 0x02)
    mira220_model_store (&self->registers[0x0082], 4, *word);
}

static guint
count_wrong_supplies (const Mira220Model *self)
{
  const guint8 *registers = self->registers;
  guint n_wrong = (registers[0x401E] != 0x02) + (registers[0x4038] != 0x3B);

  for (guint i = 0; i < G_N_ELEMENTS (supplies); i++) {
    n_wrong += (registers[supplies[i].address] & supplies[i].mask) !=
        supplies[i].value;
  }
  return n_wrong;
}

void
mira220_model_convert (Mira220Model *self, guint context, GstAmsShot *shot)
{
  guint8 *registers = self->registers;
  gdouble gain = 8.0 / MAX (self->latch.ramp_slope[context], 1);
  gint right_trim = ramp_trims[gain >= 4 ? 2 : gain >= 2 ? 1 : 0];
  gint black = self->dark_offset +
      BLACK_PER_WRONG_SUPPLY * (gint) count_wrong_supplies (self);
  gint pedestal = registers[0x204B] & 0x03
      ? (gint) mira220_model_get16 (self, 0x205B) & 0xFFF
      : BLACK_WITHOUT_CORRECTION;
  gint last_count = (gint) mira220_model_get16 (self, 0x3215) & 0xFFF;

  black += pedestal;
  shot->white = MIN (last_count + pedestal, 4095) >> (12 - shot->depth);
  shot->black = (gdouble) MIN (black, 4095) / (1 << (12 - shot->depth));
  shot->gain = gain *
      (1 + GAIN_PER_TRIM_STEP * ((self->latch.ramp_trim & 0x3F) - right_trim));

  mira220_model_store (&registers[0x3188], 2,
      thermometer_signal (self->temperature, shot->gain));
  mira220_model_store (&registers[0x318E], 2, to_gray (THERMOMETER_RESET));
}
