/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "otp.h"

#include "registers.h"

enum {
  COMMAND_BURN = 0x01,
  COMMAND_READ = 0x02,
  COMMAND_POWER_UP = 0x04,
  COMMAND_POWER_DOWN = 0x08,
};

enum {
  WORD_GAIN_TRIMS = 0x0A, /* for 1; the vendor's kit finds 2 and 4 after it */
  WORD_VDDNEG_1 = 0x0D, /* blank in the first revision */
  WORD_DARK_LEVEL = 0x0E,
  WORD_CHUCK_TEMPERATURE = 0x19,
  WORD_TSENS_SIG = 0x1B,
  WORD_TSENS_RST = 0x1C,
  WORD_ID_HIGH = 0x1D,
  WORD_ID_MIDDLE = 0x1E,
  WORD_ID_LOW = 0x25,
  WORD_REVISION = 0x3A,
  WORD_PART_NUMBER = 0x3E,
};

#define BLANK 0xFF
#define NOMINAL_CHUCK_TEMPERATURE 60
#define MAX_DARK_LEVEL 1023

/* The vendor's upload ends the converter's count at 3945. */
#define TSENS_SATURATED 3900

#define RAMP_TRIM_MASK 0x3F

/* Table 35. Section 8.5.5 disowns the words that it does not list. */
static const struct {
  guint8 word;
  guint16 address;
  guint8 mask;
} trims[] = {
  { 0x00, 0x4015, 0x07 },
  { 0x01, 0x4016, 0x77 },
  { 0x04, 0x403B, 0x3F },
  { 0x05, 0x4040, 0x77 },
  { 0x06, 0x4041, 0x77 },
  { 0x07, 0x4042, 0x07 },
  { 0x08, 0x402A, 0x7F },
  { 0x09, 0x4029, 0x7F },
  { WORD_GAIN_TRIMS, MIRA220_RAMP_TRIM, RAMP_TRIM_MASK },
  { WORD_VDDNEG_1, 0x403E, 0x1F },
};

/* The numbers are those in read_otp.py of ams-OSRAM/ams_rpi_software. */
static Mira220Variant
variant_of (guint part_number)
{
  switch (part_number) {
    case 509780018:
    case 509780022:
    case 509780037:
      return MIRA220_VARIANT_MONO;
    case 509780027:
    case 509780029:
    case 509780038:
      return MIRA220_VARIANT_RGB;
    case 509780034:
    case 509780036:
    case 509780039:
      return MIRA220_VARIANT_RGBIR;
    default:
      return MIRA220_VARIANT_UNKNOWN;
  }
}

static guint
from_gray (guint code)
{
  guint value = 0;

  for (; code; code >>= 1)
    value ^= code;
  return value;
}

/* Datasheet equation 3, from the two registers. */
static gboolean
convert_temperature (guint signal, guint reset, guint gain, gdouble *celsius)
{
  signal = from_gray (signal & 0xFFF);
  reset = from_gray (reset & 0x3FF);
  if (signal <= reset || signal >= TSENS_SATURATED)
    return FALSE;
  *celsius = ((signal - reset) * 0.181 / gain - 140) / 1.63 + 25;
  return TRUE;
}

static guint32
read_word (GstAmsBus *bus, guint8 word, guint n_bytes)
{
  mira220_write (bus, MIRA220_OTP_ADDR, 2, word);
  gst_ams_bus_write (bus, MIRA220_OTP_CMD, COMMAND_READ);
  return mira220_read (bus, MIRA220_OTP_RDATA, n_bytes);
}

/* Datasheet equation 4. Blank words come to about 160 °C, and are left out. */
static gdouble
read_temperature_factor (GstAmsBus *bus)
{
  guint chuck = read_word (bus, WORD_CHUCK_TEMPERATURE, 2);
  guint signal = read_word (bus, WORD_TSENS_SIG, 2);
  guint reset = read_word (bus, WORD_TSENS_RST, 2);
  gdouble measured;

  if (chuck < 20 || chuck > 125)
    chuck = NOMINAL_CHUCK_TEMPERATURE;
  if (!convert_temperature (signal, reset, 1, &measured) ||
      measured < chuck / 2.0 || measured > chuck * 2.0)
    return 1;
  return chuck / measured;
}

static void
read_serial_number (Mira220Otp *otp, GstAmsBus *bus, guint32 high)
{
  guint32 middle = read_word (bus, WORD_ID_MIDDLE, 3);
  guint32 low = read_word (bus, WORD_ID_LOW, 1);

  g_snprintf (otp->serial_number, sizeof (otp->serial_number),
      "%02X:%02X:%02X:%02X:%02X:%02X:%02X:%02X", high >> 24, high >> 16 & 0xFF,
      high >> 8 & 0xFF, high & 0xFF, middle >> 16, middle >> 8 & 0xFF,
      middle & 0xFF, low);
}

void
mira220_otp_read (Mira220Otp *otp, GstAmsBus *bus)
{
  guint32 id;

  *otp = (Mira220Otp){ .temperature_factor = 1 };
  gst_ams_bus_write (bus, MIRA220_OTP_CMD, COMMAND_POWER_UP);
  id = read_word (bus, WORD_ID_HIGH, 4);
  otp->programmed = id != 0 && (id & 0xFF) != BLANK;

  if (otp->programmed) {
    read_serial_number (otp, bus, id);
    for (guint word = 0; word < MIRA220_N_TRIM_WORDS; word++)
      otp->trims[word] = read_word (bus, word, 1);
    otp->revision = read_word (bus, WORD_REVISION, 1);
    otp->part_number = read_word (bus, WORD_PART_NUMBER, 4);
    otp->variant = variant_of (otp->part_number);
    otp->temperature_factor = read_temperature_factor (bus);
    otp->dark_level = read_word (bus, WORD_DARK_LEVEL, 2);
    if (otp->dark_level > MAX_DARK_LEVEL)
      otp->dark_level = 0;
  }
  gst_ams_bus_write (bus, MIRA220_OTP_CMD, COMMAND_POWER_DOWN);
  if (otp->programmed)
    GST_AMS_INFO (bus->host,
        "OTP: serial number %s, revision %u, part number %u, dark level %u, "
        "thermometer factor %.3f",
        otp->serial_number, otp->revision, otp->part_number, otp->dark_level,
        otp->temperature_factor);
  else
    GST_AMS_INFO (bus->host, "OTP: blank, as the ID word is 0x%08X", id);
}

guint
mira220_otp_get_kit_revision (const Mira220Otp *otp)
{
  return otp->programmed && otp->trims[WORD_VDDNEG_1] != BLANK ? 2 : 1;
}

void
mira220_otp_restore (const Mira220Otp *otp, GstAmsBus *bus)
{
  for (guint i = 0; otp->programmed && i < G_N_ELEMENTS (trims); i++) {
    guint8 value = otp->trims[trims[i].word];

    if (value != BLANK)
      gst_ams_bus_modify (bus, trims[i].address, trims[i].mask, value);
  }
}

void
mira220_otp_restore_gain (const Mira220Otp *otp, GstAmsBus *bus, guint gain)
{
  guint8 trim = otp->trims[WORD_GAIN_TRIMS + gain / 2];

  if (trim == BLANK)
    trim = otp->trims[WORD_GAIN_TRIMS];
  if (otp->programmed && trim != BLANK)
    gst_ams_bus_modify (bus, MIRA220_RAMP_TRIM, RAMP_TRIM_MASK, trim);
}

gboolean
mira220_otp_check_write (guint16 address, guint8 value, GError **error)
{
  if (address != MIRA220_OTP_CMD || !(value & COMMAND_BURN))
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_AUTHORIZED,
      "Writing 0x%02X to 0x%04X would burn the Mira220's OTP memory, which "
      "cannot be undone, so it is refused. Leave that write out.",
      value, address);
  return FALSE;
}

gboolean
mira220_read_temperature (const Mira220Otp *otp, GstAmsBus *bus, guint gain,
    gdouble *temperature)
{
  guint signal = mira220_read (bus, MIRA220_TSENS_SIG, 2);
  guint reset = mira220_read (bus, MIRA220_TSENS_RST, 2);
  gdouble uncalibrated;

  if (!gst_ams_bus_finish (bus, NULL) ||
      !convert_temperature (signal, reset, gain, &uncalibrated))
    return FALSE;
  *temperature = uncalibrated * otp->temperature_factor;
  return TRUE;
}
