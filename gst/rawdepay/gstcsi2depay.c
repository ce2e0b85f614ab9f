/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-csi2depay
 * @title: csi2depay
 *
 * Turns MIPI CSI-2 packets into frames of RAW8 or RAW16, or of packed RAW10,
 * RAW12 or RAW14. It finds size and depth from the stream, corrects headers,
 * checks each CRC and resynchronises after garbage. The Mira220's statistics
 * become a GstRawHistogramMeta, or without a picture a `raw-histogram` message.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=capture.csi2 ! csi2depay ! rawisp ! \
 *     autovideosink
 * ]|
 */

#include "config.h"

#include "gstcsi2depay.h"
#include "gstmiracaps.h"

#include <gst/rawsensor/gstrawpads.h>
#include <gst/rawsensor/wire/csi2.h>

/* clang-format off */
#define FRAME_CAPS \
  "video/x-mipi-raw, format = (string) { GRAY10m, GRAY12m, GRAY14m }, " \
  GST_MIRA_SIZE_CAPS "; " \
  "video/x-raw, format = (string) { GRAY8, GRAY16_LE }, " GST_MIRA_SIZE_CAPS "; " \
  "video/x-bayer, format = (string) { " GST_RAW_BAYER_FORMATS ("") ", " \
  GST_RAW_BAYER_FORMATS ("10m") ", " GST_RAW_BAYER_FORMATS ("12m") ", " \
  GST_RAW_BAYER_FORMATS ("14m") ", " GST_RAW_BAYER_FORMATS ("16le") " }, " \
  GST_MIRA_SIZE_CAPS "; " \
  "video/x-rgbir, format = (string) { rgbir, rgbir10m, rgbir12m, " \
  "rgbir14m, rgbir16le }, " \
  GST_MIRA_SIZE_CAPS
/* clang-format on */

#define MAX_CHANNEL 3

enum {
  PROP_VIRTUAL_CHANNEL = 1,
};

struct _GstCsi2Depay {
  GstRawDepay parent;
  gint virtual_channel;
};

G_DEFINE_TYPE (GstCsi2Depay, gst_csi2_depay, GST_TYPE_RAW_DEPAY);
GST_ELEMENT_REGISTER_DEFINE (csi2depay, "csi2depay", GST_RANK_PRIMARY,
    GST_TYPE_CSI2_DEPAY);

static GstRawWireDecoder *
gst_csi2_depay_create_decoder (GstRawDepay *depay, const GstStructure *caps,
    GError **error)
{
  GstRawCsi2Options options = { 0 };
  gint channel;

  GST_OBJECT_LOCK (depay);
  options.virtual_channel = GST_CSI2_DEPAY (depay)->virtual_channel;
  GST_OBJECT_UNLOCK (depay);
  if (caps && options.virtual_channel == GST_RAW_CSI2_ANY_CHANNEL &&
      gst_structure_get_int (caps, "virtual-channel", &channel) &&
      channel >= 0 && channel <= MAX_CHANNEL)
    options.virtual_channel = channel;
  if (!gst_mira_caps_get_height (caps, &options.height, error))
    return NULL;
  return gst_raw_csi2_decoder_new (&options);
}

static void
gst_csi2_depay_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  if (id == PROP_VIRTUAL_CHANNEL)
    GST_CSI2_DEPAY (object)->virtual_channel = g_value_get_int (value);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_csi2_depay_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  if (id == PROP_VIRTUAL_CHANNEL)
    g_value_set_int (value, GST_CSI2_DEPAY (object)->virtual_channel);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_csi2_depay_class_init (GstCsi2DepayClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstRawDepayClass *depay_class = GST_RAW_DEPAY_CLASS (klass);

  object_class->set_property = gst_csi2_depay_set_property;
  object_class->get_property = gst_csi2_depay_get_property;
  g_object_class_install_property (object_class, PROP_VIRTUAL_CHANNEL,
      g_param_spec_int ("virtual-channel", "Virtual channel",
          "The virtual channel to decode; the others are counted and ignored "
          "(-1 = from the caps, else the first with a row or statistics)",
          GST_RAW_CSI2_ANY_CHANNEL, MAX_CHANNEL, GST_RAW_CSI2_ANY_CHANNEL,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_READY));

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "MIPI CSI-2 depayloader", "Codec/Depayloader/Video",
      "Extracts RAW8 to RAW16 frames from MIPI CSI-2 packets",
      "gst-plugins-ams contributors");
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_CSI2_MEDIA_TYPE, FRAME_CAPS);
  GST_DEBUG_CATEGORY_INIT (depay_class->debug, "csi2depay", 0,
      "MIPI CSI-2 depayloader");
  depay_class->create_decoder = gst_csi2_depay_create_decoder;
}

static void
gst_csi2_depay_init (GstCsi2Depay *self)
{
  self->virtual_channel = GST_RAW_CSI2_ANY_CHANNEL;
}
