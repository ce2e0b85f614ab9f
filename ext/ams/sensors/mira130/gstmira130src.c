/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-mira130src
 * @title: mira130src
 *
 * Captures from an ams OSRAM Mira130: 1080x1280, monochrome with enhanced near
 * infrared, global shutter, up to 120 frames a second, with in-pixel HDR.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 mira130src device=emulator ! videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstmira130src.h"

#include "descriptor.h"
#include "sensors/smartsens/gstamssmartsens.h"
#include "setting-keys.h"

struct _GstMira130Src {
  GstAmsMiraSrc parent;
};

G_DEFINE_TYPE (GstMira130Src, gst_mira130_src, GST_TYPE_AMS_MIRA_SRC);

static void
gst_mira130_src_class_init (GstMira130SrcClass *klass)
{
  GstAmsSrcClass *src_class = GST_AMS_SRC_CLASS (klass);

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Mira130 source", "Source/Video/Hardware",
      "Captures from an ams OSRAM Mira130 image sensor",
      "gst-plugins-ams contributors");
  gst_ams_smartsens_class_setup (GST_AMS_MIRA_SRC_CLASS (klass),
      &gst_ams_mira130, 0, &gst_ams_mira130_chip);

  gst_ams_src_class_add_property (src_class,
      g_param_spec_uint (setting_binning.name, "Binning",
          "2 averages 2x2 pixels, for up to 544x640 with less noise; 1 is the "
          "full resolution (0: as the upload)",
          0, 2, 0, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (src_class,
      g_param_spec_boolean (setting_hdr.name, "HDR",
          "Compress highlights in the pixel: above a knee, light counts only "
          "during short-exposure-time (unset: as the upload)",
          FALSE, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (src_class,
      g_param_spec_boolean (setting_hdr_calibration.name, "HDR calibration",
          "In HDR, read each pixel's knee too and even out their differences, "
          "which halves the highest frame rate (unset: as the upload)",
          FALSE, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (src_class,
      g_param_spec_int (setting_hdr_knee.name, "HDR knee",
          "In HDR, moves the voltage of the knee, in steps whose size is not "
          "published (unset: as the upload)",
          -255, 255, 0, GST_AMS_PARAM_RESTART));
  gst_ams_src_class_add_property (src_class,
      g_param_spec_double (setting_short_exposure_time.name,
          "Short exposure time",
          "The part of exposure-time that highlights get in HDR, in "
          "microseconds; at most 4095 lines, and kept below exposure-time (0: "
          "as the upload, or else 1/32 of exposure-time)",
          0, 100000, 0, GST_AMS_PARAM_LIVE | GST_PARAM_CONTROLLABLE));
  gst_ams_src_class_add_property (src_class,
      g_param_spec_boolean (setting_frame_sync.name, "Frame sync",
          "Send a pulse for each frame on the FSYNC pin, to trigger other "
          "sensors (unset: as the upload)",
          FALSE, GST_AMS_PARAM_RESTART));
}

static void
gst_mira130_src_init (GstMira130Src *self)
{
}
