/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstamsv4l2properties.h"

#include "connect/control.h"
#include "transports/v4l2/layout.h"

static void
add_control_properties (GstAmsSrcClass *klass)
{
  static const GEnumValue controls[] = {
    { GST_AMS_CONTROL_AUTO, "Choose by the driver and the other settings",
        "auto" },
    { GST_AMS_CONTROL_V4L2, "The kernel driver's standard controls", "v4l2" },
    { GST_AMS_CONTROL_AMS_PI,
        "Registers, through the private controls of ams's Raspberry Pi driver",
        "ams-pi" },
    { GST_AMS_CONTROL_AMS_JETSON,
        "Registers, through the private controls of ams's Jetson kit",
        "ams-jetson" },
    { GST_AMS_CONTROL_I2C, "Registers, through i2c-device", "i2c" },
    { GST_AMS_CONTROL_NONE, "Only capture, from a sensor that is set up",
        "none" },
    { 0 },
  };

  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (setting_control.name, "Control",
          "How the sensor is controlled. The standard controls give exposure, "
          "gain, frame rate, flips and a test pattern; registers give all",
          gst_raw_enum_type ("GstAmsControl", controls), GST_AMS_CONTROL_AUTO,
          GST_AMS_PARAM_OPEN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_string (setting_i2c_device.name, "I2C device",
          "The sensor's I2C bus, such as /dev/i2c-1. Setting it chooses "
          "control=i2c, which otherwise uses the kernel driver's bus",
          NULL, GST_AMS_PARAM_OPEN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_uint (setting_i2c_address.name, "I2C address",
          "The sensor's 7-bit I2C address (0 = the first of the sensor's own "
          "addresses that answers)",
          0, 0x77, 0, GST_AMS_PARAM_OPEN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_boolean (setting_i2c_force.name, "Force I2C",
          "Write to the sensor over I2C although a kernel driver owns its "
          "address. Setting it chooses control=i2c",
          FALSE, GST_AMS_PARAM_OPEN));
}

static void
add_layout_properties (GstAmsSrcClass *klass)
{
  static const GEnumValue packings[] = {
    { GST_AMS_V4L2_PACKING_AUTO, "As the driver and the platform say", "auto" },
    { GST_AMS_V4L2_PACKING_MIPI, "CSI-2 RAW10 or RAW12", "mipi" },
    { GST_AMS_V4L2_PACKING_COMPACT,
        "A continuous little-endian bit stream, as on Rockchip", "compact" },
    { GST_AMS_V4L2_PACKING_WORDS, "A 16-bit word for each pixel", "words" },
    { 0 },
  };

  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (setting_packing.name, "Packing",
          "How the video node stores 10 and 12 bits. It is asked for this, and "
          "its frames are read so whatever it calls them",
          gst_raw_enum_type ("GstAmsV4l2Packing", packings),
          GST_AMS_V4L2_PACKING_AUTO, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (klass,
      g_param_spec_int (setting_shift.name, "Shift",
          "Bits below the count in each of the video node's 16-bit words (-1 = "
          "what is usual on the platform)",
          -1, 6, -1, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (klass,
      g_param_spec_uint (setting_stride.name, "Stride",
          "Bytes from one row to the next in the video node's frames. It is "
          "asked for this, and its frames are read so (0 = what it grants)",
          0, GST_RAW_MAX_STRIDE, 0, GST_AMS_PARAM_RESTART));
}

void
gst_ams_v4l2_add_properties (GstAmsSrcClass *klass)
{
  add_control_properties (klass);
  add_layout_properties (klass);
}
