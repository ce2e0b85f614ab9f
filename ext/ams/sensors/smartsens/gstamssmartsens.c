/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstamssmartsens.h"
#include "setting-keys.h"

/* The real ends depend on the line time and the frame rate. */
#define MIN_EXPOSURE_TIME 0.25
#define MAX_EXPOSURE_TIME 1e6

static const GEnumValue trigger_modes[] = {
  { 0, "Run freely at the frame rate of the caps", "off" },
  { 1, "Take a frame on each rising edge of the trigger pin", "external" },
  { 0, NULL, NULL },
};

static const GEnumValue test_patterns[] = {
  { 0, "The picture", "off" },
  { 1, "Grey ramp", "ramp" },
  { 0, NULL, NULL },
};

static const GEnumValue black_level_modes[] = {
  { GST_AMS_BLC_KEEP, "Leave as it is", "keep" },
  { GST_AMS_BLC_OFF, "No correction", "off" },
  { GST_AMS_BLC_MANUAL, "Subtract the offsets in the registers", "manual" },
  { GST_AMS_BLC_AUTO, "Measure the black rows", "auto" },
  { 0, NULL, NULL },
};

static void
add_timing (GstAmsSrcClass *klass)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_uint (setting_line_clock.name, "Line clock",
          "The clock that the upload's PLL values give, in Hz: its line length "
          "times its frame length times its frame rate. It changes nothing in "
          "the sensor (0: recognise the upload, assuming a 24 MHz input)",
          0, 500000000, 0, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (klass,
      g_param_spec_uint (setting_line_length.name, "Line length",
          "Cycles of the line clock in a line. Longer lines allow lower frame "
          "rates and longer exposures; shorter ones than the upload's may not "
          "work (0: as the upload, lengthened if the lanes need it)",
          0, G_MAXUINT16, 0, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (setting_trigger_mode.name, "Trigger mode",
          "What starts a frame (unset: as the upload)",
          gst_raw_enum_type ("GstAmsPinTriggerMode", trigger_modes), 0,
          GST_AMS_PARAM_RESTART));
}

static void
add_levels (GstAmsSrcClass *klass)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_int (setting_black_level.name, "Black level",
          "Target of the sensor's black level correction, in counts at the "
          "stream's depth (-1: leave as it is)",
          -1, 4095, -1, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (setting_black_level_mode.name, "Black level mode",
          "How the sensor corrects its black level",
          gst_raw_enum_type ("GstAmsBlackLevelMode", black_level_modes),
          GST_AMS_BLC_KEEP, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (setting_test_pattern.name, "Test pattern",
          "What the sensor sends in place of the picture",
          gst_raw_enum_type ("GstAmsRampTestPattern", test_patterns), 0,
          GST_AMS_PARAM_LIVE));
}

void
gst_ams_smartsens_class_setup (GstAmsMiraSrcClass *klass,
    const GstAmsDescriptor *mira, GstAmsMiraFeatures features,
    const GstAmsSmartsensChip *chip)
{
  GstAmsSrcClass *src_class = GST_AMS_SRC_CLASS (klass);
  GstAmsExposure min = { MIN_EXPOSURE_TIME, 1, 1 };
  GstAmsExposure max = { MAX_EXPOSURE_TIME,
    gst_ams_gain_table_get (chip->analogue_gains, G_MAXUINT).gain,
    gst_ams_gain_table_get (chip->digital_gains, G_MAXUINT).gain };

  gst_ams_mira_src_class_setup (klass, mira, features);
  gst_ams_src_class_add_exposure (src_class, &min, &max);
  gst_ams_src_class_add_property (src_class,
      g_param_spec_uint (setting_lanes.name, "Lanes",
          chip->max_lanes == 4
              ? "Data lanes: 1, 2 or 4 (0: as the upload, or else 2)"
              : "Data lanes: 1 or 2 (0: as the upload, or else 2)",
          0, chip->max_lanes, 0, GST_AMS_PARAM_RESTART));
  add_timing (src_class);
  add_levels (src_class);
}
