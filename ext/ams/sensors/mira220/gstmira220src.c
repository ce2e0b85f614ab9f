/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-mira220src
 * @title: mira220src
 *
 * Captures from an ams OSRAM Mira220, a 1600x1400 global shutter sensor. The
 * size and the frame rate come from the caps. A property that is left at "auto"
 * or -1 keeps what the register upload set.
 *
 * The analogue gains of 2 and 4 are not in the datasheet: they are set as the
 * vendor's Jetson kit sets them.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 mira220src device=emulator ! rawunpack ! rawblc ! rawdpc !
 * videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstmira220src.h"

#include "descriptor.h"
#include "driver.h"
#include "setting-keys.h"

struct _GstMira220Src {
  GstAmsMiraSrc parent;
};

G_DEFINE_TYPE (GstMira220Src, gst_mira220_src, GST_TYPE_AMS_MIRA_SRC)

/* Of a row of 65535 cycles, 65535 times over, rounded up. */
#define MAX_TIME 112e6

/* clang-format off */
#define AUTO_VALUE { MIRA220_AUTO, "As the upload set it", "auto" }
#define RATE_VALUE(rate) { rate, #rate " Mbit/s", #rate }

static const GEnumValue switches[] = {
  AUTO_VALUE, { FALSE, "Off", "off" }, { TRUE, "On", "on" }, { 0 }
};

static const GEnumValue trigger_modes[] = {
  { MIRA220_TRIGGER_OFF, "The sensor runs by itself", "off" },
  { MIRA220_TRIGGER_SOFTWARE, "The software-trigger signal, by register",
    "software" },
  { MIRA220_TRIGGER_EXTERNAL, "A rising edge on REQ_EXP", "external" },
  { MIRA220_TRIGGER_EXTERNAL_WIDTH, "Expose while REQ_EXP is high",
    "external-width" },
  { MIRA220_TRIGGER_EXTERNAL_TWO_PIN,
    "Expose from a rising edge on REQ_EXP to one on REQ_FRAME",
    "external-two-pin" },
  { 0 }
};

static const GEnumValue test_patterns[] = {
  { 0x00, "The picture", "off" },
  { 0x01, "Vertical gradient", "vertical-gradient" },
  { 0x11, "Diagonal gradient", "diagonal-gradient" },
  { 0x41, "Walking ones", "walking-ones" },
  { 0x51, "Walking zeros", "walking-zeros" },
  { 0 }
};

static const GEnumValue contexts[] = {
  { 0, "Context A", "a" }, { 1, "Context B", "b" }, { 0 }
};

static const GEnumValue context_flips[] = {
  { MIRA220_AUTO, "As hflip", "auto" }, { FALSE, "Off", "off" },
  { TRUE, "On", "on" }, { 0 }
};

static const GEnumValue data_rates[] = {
  AUTO_VALUE, RATE_VALUE (1500), RATE_VALUE (1400), RATE_VALUE (1300),
  RATE_VALUE (1200), RATE_VALUE (1100), RATE_VALUE (1000), RATE_VALUE (900),
  RATE_VALUE (800), RATE_VALUE (700), RATE_VALUE (600), RATE_VALUE (500),
  RATE_VALUE (400), RATE_VALUE (300), RATE_VALUE (200), RATE_VALUE (100),
  RATE_VALUE (80), { 0 }
};

static const GEnumValue clock_modes[] = {
  AUTO_VALUE,
  { 0, "The clock lane always runs", "continuous" },
  { 1, "The clock lane rests between packets", "non-continuous" },
  { 0 }
};

static const GEnumValue corrections[] = {
  AUTO_VALUE,
  { 0, "Off", "off" },
  { 1, "By neighbours in the row and the column", "2d" },
  { 3, "By neighbours in the row", "1d" },
  { 0 }
};

static const GEnumValue replacements[] = {
  AUTO_VALUE,
  { 0, "The median of the four neighbours", "median" },
  { 1, "The mean of the four neighbours", "mean" },
  { 2, "The lower of the two pairs' means", "min" },
  { 3, "The higher of the two pairs' means", "max" },
  { 0 }
};

static const GEnumValue statistics[] = {
  AUTO_VALUE,
  { MIRA220_STATISTICS_OFF, "Off", "off" },
  { MIRA220_STATISTICS_ON, "After each frame's pixels", "on" },
  { MIRA220_STATISTICS_ONLY, "In place of the pixels", "only" },
  { 0 }
};

static const GEnumValue polarities[] = {
  AUTO_VALUE,
  { 0, "Low while the light is on", "active-low" },
  { 1, "High while the light is on", "active-high" },
  { 0 }
};

static const GEnumValue pin_currents[] = {
  AUTO_VALUE, { 0, "2 mA", "2ma" }, { 1, "4 mA", "4ma" }, { 2, "8 mA", "8ma" },
  { 3, "12 mA", "12ma" }, { 0 }
};

static const GEnumValue i2c_currents[] = {
  AUTO_VALUE, { 0, "4 mA", "4ma" }, { 1, "20 mA", "20ma" }, { 0 }
};

static const GEnumValue sleep_modes[] = {
  { MIRA220_SLEEP_DEEP, "The PLL and the MIPI link are off", "deep" },
  { MIRA220_SLEEP_IDLE, "The MIPI link stays up", "idle" },
  { MIRA220_SLEEP_ULPS, "Idle, with the lanes in ultra low power state",
    "ulps" },
  { 0 }
};

static const GEnumValue variants[] = {
  { MIRA220_VARIANT_UNKNOWN, "Not known", "unknown" },
  { MIRA220_VARIANT_MONO, "Monochrome", "mono" },
  { MIRA220_VARIANT_RGB, "RGB", "rgb" },
  { MIRA220_VARIANT_RGBIR, "RGB and infrared", "rgbir" },
  { 0 }
};
/* clang-format on */

static void
add_switch (GstAmsSrcClass *klass, const gchar *name, const gchar *nick,
    const gchar *blurb)
{
  gst_ams_src_class_add_enum (klass, name, nick, blurb, "GstMira220Switch",
      switches, GST_AMS_PARAM_RESTART);
}

/* From -1, which is the default. */
static void
add_int (GstAmsSrcClass *klass, const gchar *name, const gchar *nick,
    const gchar *blurb, gint max, GParamFlags flags)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_int (name, nick, blurb, -1, max, -1, flags));
}

static void
add_uint (GstAmsSrcClass *klass, const gchar *name, const gchar *nick,
    const gchar *blurb, guint max, GParamFlags flags)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_uint (name, nick, blurb, 0, max, 0, flags));
}

static void
add_time (GstAmsSrcClass *klass, const gchar *name, const gchar *nick,
    const gchar *blurb, gdouble min, GParamFlags flags)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_double (name, nick, blurb, min, MAX_TIME, 0, flags));
}

static void
add_string (GstAmsSrcClass *klass, const gchar *name, const gchar *nick,
    const gchar *blurb, GParamFlags flags)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_string (name, nick, blurb, NULL, flags));
}

static void
add_timing (GstAmsSrcClass *klass)
{
  gst_ams_src_class_add_enum (klass, setting_trigger_mode.name, "Trigger mode",
      "What starts a frame", "GstMira220TriggerMode", trigger_modes,
      GST_AMS_PARAM_RESTART);
  add_time (klass, setting_trigger_delay.name, "Trigger delay",
      "Time from a trigger to the exposure, in µs, rounded to 1 to 65535 rows "
      "(0 = as the upload, or else none)",
      0, GST_AMS_PARAM_RESTART);
  add_uint (klass, setting_frame_count.name, "Frame count",
      "Frames that the sensor takes before it stops and the stream ends "
      "(0 = no limit)",
      G_MAXUINT16, GST_AMS_PARAM_RESTART);
  add_uint (klass, setting_row_length.name, "Row length",
      "Time of a row in cycles of 38.4 MHz, 300 or more; long rows allow long "
      "exposures (0 = to suit the link and the frame rate)",
      G_MAXUINT16, GST_AMS_PARAM_RESTART);
  gst_ams_src_class_add_enum (klass, setting_sleep_mode.name, "Sleep mode",
      "The power mode while sleep is set", "GstMira220SleepMode", sleep_modes,
      GST_AMS_PARAM_LIVE);
}

static void
add_windows (GstAmsSrcClass *klass)
{
  add_string (klass, setting_windows.name, "Windows",
      "Up to three bands of rows that make one frame, each as FIRST-ROW:ROWS, "
      "such as \"0:100,650:100\" (unset = one window, at offset-y)",
      GST_AMS_PARAM_RESTART);
  gst_ams_src_class_add_property (klass,
      g_param_spec_boolean (setting_readout_power_saving.name,
          "Readout power saving",
          "Switch off the readout of columns that the window does not use",
          TRUE, GST_AMS_PARAM_RESTART));

  gst_ams_src_class_add_enum (klass, setting_context.name, "Context",
      "The register set in use; it switches between two frames",
      "GstMira220Context", contexts,
      GST_AMS_PARAM_LIVE | GST_PARAM_CONTROLLABLE);
  add_time (klass, setting_context_b_exposure_time.name,
      "Context B exposure time",
      "Exposure time of context B, in µs, up to the frame time "
      "(0 = as context A)",
      0, GST_AMS_PARAM_LIVE | GST_PARAM_CONTROLLABLE);
  add_int (klass, setting_context_b_offset_x.name,
      "Context B horizontal offset",
      "First column of context B, before flips (-1 = as context A)",
      MIRA220_WIDTH / 2 - 2, GST_AMS_PARAM_RESTART);
  add_int (klass, setting_context_b_offset_y.name, "Context B vertical offset",
      "First row of context B, before flips (-1 = as context A)",
      MIRA220_HEIGHT - 1, GST_AMS_PARAM_RESTART);
  add_string (klass, setting_context_b_windows.name, "Context B windows",
      "As windows, for context B; the rows must add up to the same height "
      "(unset = as context A)",
      GST_AMS_PARAM_RESTART);
  gst_ams_src_class_add_enum (klass, setting_context_b_hflip.name,
      "Context B horizontal flip", "Whether context B is mirrored",
      "GstMira220ContextFlip", context_flips, GST_AMS_PARAM_RESTART);
}

static void
add_link (GstAmsSrcClass *klass)
{
  add_uint (klass, setting_lanes.name, "Lanes",
      "MIPI data lanes (0 = as the upload, or else 2)", 2,
      GST_AMS_PARAM_RESTART);
  gst_ams_src_class_add_enum (klass, setting_data_rate.name, "Data rate",
      "Rate of each lane, in Mbit/s; lower rates lengthen the rows "
      "(1500 without an upload)",
      "GstMira220DataRate", data_rates, GST_AMS_PARAM_RESTART);
  add_int (klass, setting_virtual_channel.name, "Virtual channel",
      "CSI-2 virtual channel (-1 = as the upload, or else 0)", 3,
      GST_AMS_PARAM_RESTART);
  gst_ams_src_class_add_enum (klass, setting_clock_mode.name, "Clock mode",
      "MIPI clock mode (continuous without an upload)", "GstMira220ClockMode",
      clock_modes, GST_AMS_PARAM_RESTART);
  add_switch (klass, setting_line_numbers.name, "Line numbers",
      "Send line start and end packets, CSI-2's accurate frame format "
      "(off without an upload)");
}

static void
add_processing (GstAmsSrcClass *klass)
{
  gst_ams_src_class_add_enum (klass, setting_test_pattern.name, "Test pattern",
      "A pattern that the sensor sends in place of the picture",
      "GstMira220TestPattern", test_patterns, GST_AMS_PARAM_LIVE);
  add_int (klass, setting_black_level.name, "Black level",
      "Level of black, in sensor counts at the stream's depth, below a quarter "
      "of full scale (-1 = leave as is)",
      1023, GST_AMS_PARAM_RESTART);
  add_switch (klass, setting_black_sun_protection.name, "Black sun protection",
      "Keep very bright spots from turning dark (on without an upload)");
  add_switch (klass, setting_cds.name, "CDS",
      "Digital correlated double sampling (on without an upload)");
  add_switch (klass, setting_row_noise_correction.name, "Row noise correction",
      "Subtract each row's own offset (on without an upload)");
  gst_ams_src_class_add_enum (klass, setting_statistics.name, "Statistics",
      "Send a 32-bin histogram, for csi2depay (off without an upload)",
      "GstMira220Statistics", statistics, GST_AMS_PARAM_RESTART);
  add_uint (klass, setting_statistics_ratio.name, "Statistics ratio",
      "The histogram counts one pair of pixels in so many "
      "(0 = as the upload, or else 1)",
      G_MAXUINT8, GST_AMS_PARAM_RESTART);
}

static void
add_defect_correction (GstAmsSrcClass *klass)
{
  gst_ams_src_class_add_enum (klass, setting_defect_correction.name,
      "Defect correction",
      "Repair defective pixels on the chip (off without an upload)",
      "GstMira220DefectCorrection", corrections, GST_AMS_PARAM_LIVE);
  gst_ams_src_class_add_enum (klass, setting_defect_replacement.name,
      "Defect replacement",
      "What replaces a defective pixel (median without an upload)",
      "GstMira220DefectReplacement", replacements, GST_AMS_PARAM_LIVE);
  add_int (klass, setting_defect_limit_low.name, "Low defect limit",
      "A pixel is defective below MIN - (MIN >> this) of its neighbours "
      "(-1 = as the upload, or else 3)",
      15, GST_AMS_PARAM_LIVE);
  add_int (klass, setting_defect_limit_high.name, "High defect limit",
      "A pixel is defective above MAX + (margin >> this) of its neighbours "
      "(-1 = as the upload, or else 3)",
      15, GST_AMS_PARAM_LIVE);
  add_int (klass, setting_defect_limit_high_mode.name, "High defect limit mode",
      "The margin of the high limit: 0 for MAX, 1 for full scale - MAX "
      "(-1 = as the upload, or else 0)",
      1, GST_AMS_PARAM_LIVE);
}

static void
add_pins (GstAmsSrcClass *klass)
{
  gst_ams_src_class_add_enum (klass, setting_strobe_polarity.name,
      "Strobe polarity",
      "Polarity of ILLUM_TRIGGER (active high without an upload)",
      "GstMira220StrobePolarity", polarities, GST_AMS_PARAM_LIVE);
  add_time (klass, setting_strobe_delay.name, "Strobe delay",
      "Time from the exposure's start to the strobe's, in µs, rounded to 1 to "
      "65535 rows; negative is earlier (0 = as the upload, or else none)",
      -MAX_TIME, GST_AMS_PARAM_LIVE);
  add_time (klass, setting_strobe_duration.name, "Strobe duration",
      "Length of the strobe, in µs, rounded to 1 to 65535 rows "
      "(0 = as the upload, or else the exposure's)",
      0, GST_AMS_PARAM_LIVE);
  gst_ams_src_class_add_enum (klass, setting_drive_strength.name,
      "Drive strength",
      "Current of the digital outputs (2 mA without an upload)",
      "GstMira220DriveStrength", pin_currents, GST_AMS_PARAM_LIVE);
  gst_ams_src_class_add_enum (klass, setting_i2c_drive_strength.name,
      "I2C drive strength",
      "Current that the I2C pins sink (4 mA without an upload)",
      "GstMira220I2cDriveStrength", i2c_currents, GST_AMS_PARAM_LIVE);
}

static void
add_status (GstAmsSrcClass *klass)
{
  add_string (klass, setting_serial_number.name, "Serial number",
      "The chip's unique ID, from its OTP memory (unset = not known)",
      GST_AMS_PARAM_STATUS);
  add_uint (klass, setting_revision.name, "Revision",
      "The chip's revision, from its OTP memory (0 = not known)", G_MAXUINT8,
      GST_AMS_PARAM_STATUS);
  add_uint (klass, setting_part_number.name, "Part number",
      "The vendor's material code, from the OTP memory (0 = not known)",
      G_MAXUINT32, GST_AMS_PARAM_STATUS);
  gst_ams_src_class_add_enum (klass, setting_variant.name, "Variant",
      "The colour filter that the part number stands for", "GstMira220Variant",
      variants, GST_AMS_PARAM_STATUS);
  gst_ams_src_class_add_property (klass,
      g_param_spec_double (setting_temperature.name, "Temperature",
          "The chip's calibrated temperature, in °C, as last read while "
          "streaming (-273.15 = not known)",
          -273.15, 1000, -273.15, GST_AMS_PARAM_STATUS));
}

static void
gst_mira220_src_class_init (GstMira220SrcClass *klass)
{
  GstAmsSrcClass *src_class = GST_AMS_SRC_CLASS (klass);

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Mira220 source", "Source/Video/Hardware",
      "Captures from an ams OSRAM Mira220 image sensor. Its analogue gains "
      "of 2 and 4 are not in the datasheet",
      "gst-plugins-ams contributors");
  gst_ams_mira_src_class_setup (GST_AMS_MIRA_SRC_CLASS (klass),
      &gst_ams_mira220, GST_AMS_MIRA_HAS_COLOR);
  gst_ams_src_class_add_exposure (src_class, &(GstAmsExposure){ 25, 1, 1 },
      &(GstAmsExposure){ MAX_TIME, 4, 1 });

  add_timing (src_class);
  add_windows (src_class);
  add_link (src_class);
  add_processing (src_class);
  add_defect_correction (src_class);
  add_pins (src_class);
  add_status (src_class);
}

static void
gst_mira220_src_init (GstMira220Src *self)
{
}
