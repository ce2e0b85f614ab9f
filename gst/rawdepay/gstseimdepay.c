/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-seimdepay
 * @title: seimdepay
 *
 * Turns the bits of a NanEyeC's single-ended interface mode (SEIM) into frames
 * of 320x320 pixels and 10 bits. Rows may begin at any bit of any buffer. The
 * black and white levels in the meta come from the sensor's check pixels.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=capture.seim ! seimdepay ! rawisp ! \
 *     autovideosink
 * ]|
 */

#include "config.h"

#include "gstnaneyecaps.h"
#include "gstseimdepay.h"

#include <gst/rawsensor/gstrawpads.h>
#include <gst/rawsensor/wire/seim.h>

struct _GstSeimDepay {
  GstRawBayerDepay parent;
};

G_DEFINE_TYPE (GstSeimDepay, gst_seim_depay, GST_TYPE_RAW_BAYER_DEPAY);
GST_ELEMENT_REGISTER_DEFINE (seimdepay, "seimdepay", GST_RANK_PRIMARY,
    GST_TYPE_SEIM_DEPAY);

static GstRawWireDecoder *
gst_seim_depay_create_decoder (GstRawDepay *depay, const GstStructure *caps,
    GError **error)
{
  return gst_raw_seim_decoder_new ();
}

static void
gst_seim_depay_class_init (GstSeimDepayClass *klass)
{
  GstRawDepayClass *depay_class = GST_RAW_DEPAY_CLASS (klass);

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "NanEyeC SEIM depayloader", "Codec/Depayloader/Video",
      "Extracts frames from the bits of a NanEyeC's single-ended interface",
      "gst-plugins-ams contributors");
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_SEIM_MEDIA_TYPE, GST_NANEYE_FRAME_CAPS);
  depay_class->default_framerate = GST_NANEYE_DEFAULT_FRAMERATE;
  GST_DEBUG_CATEGORY_INIT (depay_class->debug, "seimdepay", 0,
      "NanEyeC SEIM depayloader");
  depay_class->create_decoder = gst_seim_depay_create_decoder;
}

static void
gst_seim_depay_init (GstSeimDepay *self)
{
}
