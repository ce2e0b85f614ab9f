/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-mira030src
 * @title: mira030src
 *
 * Captures from an ams OSRAM Mira030: 640x480, monochrome, global shutter, up
 * to 180 frames a second over MIPI CSI-2 or LVDS.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 mira030src device=emulator ! videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstmira030src.h"

#include "descriptor.h"
#include "sensors/smartsens/gstamssmartsens.h"
#include "setting-keys.h"

struct _GstMira030Src {
  GstAmsMiraSrc parent;
};

G_DEFINE_TYPE (GstMira030Src, gst_mira030_src, GST_TYPE_AMS_MIRA_SRC);

static const GEnumValue interfaces[] = {
  { 0, "MIPI CSI-2", "mipi" },
  { 1, "LVDS with sync codes", "lvds" },
  { 0, NULL, NULL },
};

static const GEnumValue bit_orders[] = {
  { 0, "Most significant bit first", "msb-first" },
  { 1, "Least significant bit first", "lsb-first" },
  { 0, NULL, NULL },
};

static const GEnumValue black_level_channels[] = {
  { 0, "Leave as it is", "keep" },
  { 1, "One offset for all pixels", "one" },
  { 4, "Four offsets", "four" },
  { 8, "Eight offsets", "eight" },
  { 0, NULL, NULL },
};

/* A register field that -1 leaves alone. */
static void
add_field (GstAmsSrcClass *klass, const gchar *name, const gchar *nick,
    const gchar *blurb, gint max)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_int (name, nick, blurb, -1, max, -1, GST_AMS_PARAM_RESTART));
}

static void
add_inversion (GstAmsSrcClass *klass, const gchar *name, const gchar *nick)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_boolean (name, nick,
          "Swap the two wires of this lane, for a board that crosses them "
          "(unset: as the upload)",
          FALSE, GST_AMS_PARAM_RESTART));
}

static void
add_interface (GstAmsSrcClass *klass)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (setting_interface.name, "Interface",
          "What the sensor sends on its lanes (unset: as the upload)",
          gst_raw_enum_type ("GstMira030Interface", interfaces), 0,
          GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (setting_lvds_bit_order.name, "LVDS bit order",
          "Which end of an LVDS word is sent first (unset: as the upload)",
          gst_raw_enum_type ("GstMira030BitOrder", bit_orders), 0,
          GST_AMS_PARAM_RESTART));
  add_field (klass, setting_lvds_dummy0.name, "LVDS dummy 0",
      "First of the two words that fill LVDS blanking (-1: leave as it is)",
      0xFFF);
  add_field (klass, setting_lvds_dummy1.name, "LVDS dummy 1",
      "Second of the two words that fill LVDS blanking (-1: leave as it is)",
      0xFFF);
}

static void
add_pads (GstAmsSrcClass *klass)
{
  static const gchar delay[] =
      "Delay of this lane in picoseconds, to the nearest 100; 400 after a "
      "reset (-1: leave as it is)";

  add_field (klass, setting_drive_strength.name, "Drive strength",
      "Strength of the lanes' high-speed drivers, in steps; 5 after a reset "
      "(-1: leave as it is)",
      7);
  add_field (klass, setting_lp_drive_strength.name, "Low-power drive strength",
      "Strength of the lanes' low-power drivers, in steps; 2 after a reset "
      "(-1: leave as it is)",
      3);
  add_field (klass, setting_lane0_delay.name, "Lane 0 delay", delay, 700);
  add_field (klass, setting_lane1_delay.name, "Lane 1 delay", delay, 700);
  add_field (klass, setting_clock_lane_delay.name, "Clock lane delay", delay,
      700);
  add_inversion (klass, setting_lane0_invert.name, "Invert lane 0");
  add_inversion (klass, setting_lane1_invert.name, "Invert lane 1");
  add_inversion (klass, setting_clock_lane_invert.name,
      "Invert the clock lane");
}

static void
gst_mira030_src_class_init (GstMira030SrcClass *klass)
{
  GstAmsSrcClass *src_class = GST_AMS_SRC_CLASS (klass);

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Mira030 source", "Source/Video/Hardware",
      "Captures from an ams OSRAM Mira030 image sensor",
      "gst-plugins-ams contributors");
  gst_ams_smartsens_class_setup (GST_AMS_MIRA_SRC_CLASS (klass),
      &gst_ams_mira030, GST_AMS_MIRA_HAS_LVDS, &gst_ams_mira030_chip);

  add_interface (src_class);
  add_pads (src_class);
  gst_ams_src_class_add_property (src_class,
      g_param_spec_enum (setting_black_level_channels.name,
          "Black level channels",
          "How many separate offsets the sensor's black level correction keeps",
          gst_raw_enum_type ("GstMira030BlackChannels", black_level_channels),
          0, GST_AMS_PARAM_RESTART));
}

static void
gst_mira030_src_init (GstMira030Src *self)
{
}
