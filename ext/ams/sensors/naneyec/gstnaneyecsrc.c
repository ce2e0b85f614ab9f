/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-naneyecsrc
 * @title: naneyecsrc
 *
 * Configures an ams OSRAM NanEyeC and captures from it. It offers the bytes of
 * the wire first, and decoded frames to elements that want those.
 *
 * |[
 * gst-launch-1.0 naneyecsrc device=/dev/spidev0.0 ! seimdepay ! rawblc ! rawdpc
 * ! videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstnaneyecsrc.h"

#include "descriptor.h"
#include "seim.h"
#include "setting-keys.h"

#include <gst/rawsensor/gstrawcolorfilter.h>

#define SIZE_CAPS \
  "width = (int) 320, height = (int) 320, framerate = (fraction) [ 0/1, MAX ]"

/* clang-format off */
#define CAPS \
  "application/x-naneye-seim, " SIZE_CAPS "; " \
  "video/x-raw, format = (string) GRAY16_LE, " SIZE_CAPS "; " \
  "video/x-bayer, format = (string) { " GST_RAW_BAYER_FORMATS ("10le") " }, " \
  SIZE_CAPS "; " \
  "application/x-naneye-lvds, " SIZE_CAPS
/* clang-format on */

struct _GstNaneyecSrc {
  GstAmsSrc parent;
};

G_DEFINE_TYPE (GstNaneyecSrc, gst_naneyec_src, GST_TYPE_AMS_SRC);

/* The values are those of the register fields. */
static void
add_analogue_properties (GstAmsSrcClass *klass)
{
  static const GEnumValue reset[] = { { -1, "As init-file says, else 2.6 V",
                                          "auto" },
    { 0, "2.2 V", "2.2v" }, { 1, "2.4 V", "2.4v" }, { 2, "2.6 V", "2.6v" },
    { 3, "2.8 V", "2.8v" }, { 0 } };
  static const GEnumValue reference[] = {
    { -1, "As init-file says, else as recommended", "auto" },
    { 0, "1.9 V", "1.9v" }, { 1, "2.0 V", "2.0v" }, { 2, "2.1 V", "2.1v" },
    { 3, "2.2 V", "2.2v" }, { 0 }
  };
  static const GEnumValue cds[] = {
    { -1, "Low, and high beyond the ramp's range", "auto" },
    { 0, "1.3, which analogue-gain counts as 1", "low" },
    { 1, "2, which analogue-gain counts as 1.54", "high" }, { 0 }
  };
  static const GEnumValue bias[] = { { -1, "As init-file says, else nominal",
                                         "auto" },
    { 0, "Nominal", "nominal" }, { 1, "Twice that, for fast clocks", "double" },
    { 0 } };
  static const GEnumValue drive[] = { { -1, "As init-file says, else 9.6 mA",
                                          "auto" },
    { 0, "3.9 mA (LVDS: 0.6 mA)", "3.9ma" },
    { 1, "5.8 mA (LVDS: 1.2 mA)", "5.8ma" },
    { 2, "7.7 mA (LVDS: 1.8 mA)", "7.7ma" },
    { 3, "9.6 mA (LVDS: 2 mA)", "9.6ma" }, { 0 } };

  gst_ams_src_class_add_enum (klass, setting_pixel_reset_voltage.name,
      "Pixel reset voltage", "Voltage that pixels are reset to (vrst_pix)",
      "GstNaneyecResetVoltage", reset, GST_AMS_PARAM_LIVE);
  gst_ams_src_class_add_enum (klass, setting_ramp_offset.name, "Ramp offset",
      "Start voltage of the ADC ramp, which raises the black level; best 0.1 V "
      "above cds-reference (offset_ramp; 2.2 V recommended)",
      "GstNaneyecReference", reference, GST_AMS_PARAM_LIVE);
  gst_ams_src_class_add_enum (klass, setting_cds_reference.name,
      "CDS reference",
      "Reference voltage of correlated double sampling, which lowers the black "
      "level (vref; 2.1 V recommended)",
      "GstNaneyecReference", reference, GST_AMS_PARAM_LIVE);
  gst_ams_src_class_add_enum (klass, setting_cds_gain.name, "CDS gain",
      "Gain of the column amplifier, which is part of analogue-gain (cds_gain)",
      "GstNaneyecCdsGain", cds, GST_AMS_PARAM_LIVE);
  gst_ams_src_class_add_enum (klass, setting_bias_current.name, "Bias current",
      "Bias current of the column amplifier (bias_curr_increase)",
      "GstNaneyecBiasCurrent", bias, GST_AMS_PARAM_LIVE);
  gst_ams_src_class_add_enum (klass, setting_drive_strength.name,
      "Drive strength", "Current of the data output (output_curr)",
      "GstNaneyecDriveStrength", drive, GST_AMS_PARAM_LIVE);
  gst_ams_src_class_add_property (klass,
      g_param_spec_int (setting_cvc_current.name, "CVC current",
          "Step of the column current, 0.9 to 3.85 microamperes at 31 MHz "
          "(cvc_curr; -1 = as init-file says, else 1)",
          -1, 3, -1, GST_AMS_PARAM_LIVE));
}

static void
add_timing_properties (GstAmsSrcClass *klass)
{
  static const GEnumValue clocks[] = {
    { 0, "As the frame rate or clock-frequency needs", "auto" },
    { 12, "12.3 MHz", "12mhz" }, { 16, "15.7 MHz", "16mhz" },
    { 25, "24.7 MHz", "25mhz" }, { 31, "31.1 MHz", "31mhz" },
    { 49, "49.1 MHz", "49mhz" }, { 63, "62.6 MHz", "63mhz" }, { 0 }
  };

  gst_ams_src_class_add_property (klass,
      g_param_spec_uint (setting_clock_frequency.name, "Clock frequency",
          "The host's serial clock in SEIM, in hertz (0 = as the frame rate "
          "needs, 31.25 MHz by default)",
          0, 75000000, 0, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_enum (klass, setting_main_clock.name, "Main clock",
      "On-chip oscillator, which runs the ADC, and in LVDS the output "
      "(mclk_mode and high_speed)",
      "GstNaneyecMainClock", clocks, GST_AMS_PARAM_RESTART);
  gst_ams_src_class_add_property (klass,
      g_param_spec_int (setting_rows_delay.name, "Rows of delay",
          "Delay before each frame, in units of 16 rows, which lengthens frame "
          "and exposure (rows_delay; -1 = as the frame rate needs)",
          -1, 31, -1, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (klass,
      g_param_spec_boolean (setting_sleep.name, "Sleep",
          "Keep the sensor idle, without frames (idle_mode)", FALSE,
          GST_AMS_PARAM_RESTART));
}

static void
add_wiring_properties (GstAmsSrcClass *klass)
{
  static const GEnumValue interfaces[] = {
    { FALSE, "Single-ended, clocked by the host", "seim" },
    { TRUE, "Manchester-coded LVDS, through a bridge", "lvds" }, { 0 }
  };
  static const GEnumValue wirings[] = {
    { TRUE, "MOSI alone, in both directions", "3-wire" },
    { FALSE, "MISO direct, MOSI through a resistor", "resistor" }, { 0 }
  };
  static const GEnumValue edges[] = {
    { GST_AMS_SEIM_EDGE_AUTO, "Whichever gives whole frames", "auto" },
    { GST_AMS_SEIM_EDGE_RISING, "Rising: SPI mode 0", "rising" },
    { GST_AMS_SEIM_EDGE_FALLING,
        "Falling: SPI mode 1, for fast clocks or long wires", "falling" },
    { 0 }
  };

  gst_ams_src_class_add_enum (klass, setting_interface.name, "Interface",
      "Data output of the sensor (output_mode)", "GstNaneyecInterface",
      interfaces, GST_AMS_PARAM_RESTART);
  gst_ams_src_class_add_enum (klass, setting_spi_wiring.name, "SPI wiring",
      "How the sensor's one data line meets the SPI controller",
      "GstNaneyecSpiWiring", wirings, GST_AMS_PARAM_OPEN);
  gst_ams_src_class_add_enum (klass, setting_spi_read_edge.name,
      "SPI read edge", "Clock edge on which the host samples the data",
      "GstNaneyecSpiReadEdge", edges, GST_AMS_PARAM_OPEN);
  gst_ams_src_class_add_property (klass,
      g_param_spec_string (setting_power_gpio.name, "Power GPIO",
          "Host line that switches the sensor's supply, with spidev: "
          "CHIP:OFFSET[:active-low], such as gpiochip0:13",
          NULL, GST_AMS_PARAM_OPEN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (setting_color_filter.name, "Colour filter",
          "Filter pattern, which the sensor cannot tell; the datasheet gives "
          "bggr for the colour part (auto = as a bridge says, else mono)",
          GST_TYPE_RAW_BAYER_FILTER, GST_RAW_COLOR_FILTER_AUTO,
          GST_AMS_PARAM_RESTART));
}

static void
gst_naneyec_src_class_init (GstNaneyecSrcClass *naneyec_class)
{
  GstAmsSrcClass *klass = GST_AMS_SRC_CLASS (naneyec_class);

  klass->descriptor = &gst_ams_naneyec;
  gst_ams_src_class_add_pad (klass, CAPS);
  /* From the fastest clock to the slowest, with the longest delay. */
  gst_ams_src_class_add_exposure (klass, &(GstAmsExposure){ 200, 0.79, 1 },
      &(GstAmsExposure){ 3300000, 3.24, 1 });
  add_analogue_properties (klass);
  add_timing_properties (klass);
  add_wiring_properties (klass);

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "NanEyeC source", "Source/Video/Hardware",
      "Configures an ams OSRAM NanEyeC and captures from it",
      "gst-plugins-ams contributors");
}

static void
gst_naneyec_src_init (GstNaneyecSrc *src)
{
}
