/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstamsmirasrc.h"
#include "driver/upload.h"
#include "gstamsv4l2properties.h"

#include <gst/rawsensor/gstrawcolorfilter.h>

G_DEFINE_ABSTRACT_TYPE (GstAmsMiraSrc, gst_ams_mira_src, GST_TYPE_AMS_SRC);

static void
add_pad (GstAmsSrcClass *klass, const GstAmsDescriptor *mira,
    GstAmsMiraFeatures features)
{
  /* clang-format off */
  static const gchar *const mono[] = {
    "video/x-mipi-raw, format = (string) { GRAY12m, GRAY10m, GRAY12p, GRAY10p }",
    "video/x-raw, format = (string) { GRAY16_LE, GRAY8 }", NULL };
  static const gchar *const color[] = {
    "video/x-bayer, format = (string) { "
    GST_RAW_BAYER_FORMATS ("12m") ", " GST_RAW_BAYER_FORMATS ("10m") ", "
    GST_RAW_BAYER_FORMATS ("12p") ", " GST_RAW_BAYER_FORMATS ("10p") ", "
    GST_RAW_BAYER_FORMATS ("12le") ", " GST_RAW_BAYER_FORMATS ("10le") ", "
    GST_RAW_BAYER_FORMATS ("") " }",
    "video/x-rgbir, format = (string) { rgbir12m, rgbir10m, rgbir12p, "
    "rgbir10p, rgbir12le, rgbir10le, rgbir }", NULL };
  /* clang-format on */
  g_autofree gchar *size =
      g_strdup_printf (", width = (int) [ 1, %u ], height = (int) [ 1, %u ], "
                       "framerate = (fraction) [ 0/1, MAX ]; ",
          mira->array.width, mira->array.height);
  g_autoptr (GString) caps = g_string_new (NULL);

  for (guint i = 0; mono[i]; i++)
    g_string_append_printf (caps, "%s%s", mono[i], size);
  for (guint i = 0; (features & GST_AMS_MIRA_HAS_COLOR) && color[i]; i++)
    g_string_append_printf (caps, "%s%s", color[i], size);
  if (features & GST_AMS_MIRA_HAS_LVDS)
    g_string_append_printf (caps, "application/x-mira-lvds%s", size);
  g_string_append_printf (caps, "application/x-mipi-csi2%s", size);
  gst_ams_src_class_add_pad (klass, g_strchomp (caps->str));
}

static void
add_color_properties (GstAmsSrcClass *klass)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (setting_color_filter.name, "Colour filter",
          "Filter pattern of the whole, unflipped array; the caps follow flips "
          "and offsets (auto = as the sensor or its kernel driver says)",
          GST_TYPE_RAW_COLOR_FILTER, GST_RAW_COLOR_FILTER_AUTO,
          GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (klass,
      g_param_spec_string (setting_rgbir_pattern.name, "RGB-IR pattern",
          "The 4x4 tile of an RGB-IR sensor, unflipped: 16 of the letters R, "
          "G, B and I, row by row",
          GST_RAW_DEFAULT_TILE, GST_AMS_PARAM_RESTART));
}

void
gst_ams_mira_src_class_setup (GstAmsMiraSrcClass *mira_class,
    const GstAmsDescriptor *mira, GstAmsMiraFeatures features)
{
  GstAmsSrcClass *klass = GST_AMS_SRC_CLASS (mira_class);

  klass->descriptor = mira;
  add_pad (klass, mira, features);
  gst_ams_src_class_add_property (klass,
      g_param_spec_int (setting_offset_x.name, "Horizontal offset",
          "First column of the window, in pixels of the unflipped array "
          "(-1 = centred)",
          -1, mira->array.width - 1, -1, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (klass,
      g_param_spec_int (setting_offset_y.name, "Vertical offset",
          "First row of the window, in pixels of the unflipped array "
          "(-1 = centred)",
          -1, mira->array.height - 1, -1, GST_AMS_PARAM_RESTART));
  if (features & GST_AMS_MIRA_HAS_COLOR)
    add_color_properties (klass);
}

static void
add_switch (GstAmsSrcClass *klass, const gchar *name, const gchar *nick,
    const gchar *blurb, GParamFlags flags)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_boolean (name, nick, blurb, FALSE, flags));
}

static void
gst_ams_mira_src_class_init (GstAmsMiraSrcClass *mira_class)
{
  GstAmsSrcClass *klass = GST_AMS_SRC_CLASS (mira_class);

  gst_ams_src_class_add_trigger (klass);
  gst_ams_src_class_add_property (klass,
      g_param_spec_uint (setting_bit_depth.name, "Bit depth",
          "Bits a pixel: 8, 10 or 12 (0 = as the caps or the upload say)", 0,
          12, 0, GST_AMS_PARAM_RESTART));
  add_switch (klass, setting_hflip.name, "Horizontal flip",
      "Mirror the picture from left to right", GST_AMS_PARAM_RESTART);
  add_switch (klass, setting_vflip.name, "Vertical flip",
      "Turn the picture upside down", GST_AMS_PARAM_RESTART);
  add_switch (klass, setting_strobe.name, "Strobe",
      "Drive the illumination pin during each exposure", GST_AMS_PARAM_LIVE);
  add_switch (klass, setting_sleep.name, "Sleep",
      "Keep the sensor asleep, with its settings but without frames",
      GST_AMS_PARAM_LIVE);
  gst_ams_src_class_add_property (klass,
      g_param_spec_string (setting_trigger_gpio.name, "Trigger GPIO",
          "Host line that is wired to the sensor's trigger pin, which "
          "software-trigger pulses in the external trigger modes: "
          "CHIP:OFFSET[:active-low], such as gpiochip0:17",
          NULL, GST_AMS_PARAM_OPEN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_string (setting_init_table.name, "Register table",
          "Which table of an init-file in C to send, or several in order, with "
          "commas between them; in a Python script, which function (unset = "
          "the only table, or initSensor)",
          NULL, GST_AMS_PARAM_OPEN));
  gst_ams_v4l2_add_properties (klass);
  gst_type_mark_as_plugin_api (GST_TYPE_AMS_MIRA_SRC, 0);
}

static void
gst_ams_mira_src_init (GstAmsMiraSrc *src)
{
}
