/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-naneyelvdsdepay
 * @title: naneyelvdsdepay
 *
 * Turns the Manchester code of a NanEyeC's LVDS link into frames of 320x320
 * pixels and 10 bits. It takes the half-bits that a receiver has recovered, or
 * recovers them itself from a 1-bit capture with 4 or more samples a half-bit.
 * The pair may be wired either way round.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=analyser.lvds ! \
 *     naneyelvdsdepay oversampling=0 ! rawisp ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstnaneyecaps.h"
#include "gstnaneyelvdsdepay.h"
#include "gstrawsetting.h"

#include <gst/rawsensor/gstrawpads.h>
#include <gst/rawsensor/wire/naneyelvds.h>

#define DEFAULT_RATIO 1
#define MIN_RATIO GST_RAW_NANEYE_LVDS_MIN_OVERSAMPLING
#define MAX_RATIO GST_RAW_NANEYE_LVDS_MAX_OVERSAMPLING

enum {
  PROP_OVERSAMPLING = 1
};

struct _GstNaneyeLvdsDepay {
  GstRawBayerDepay parent;
  gdouble oversampling;
};

G_DEFINE_TYPE (GstNaneyeLvdsDepay, gst_naneye_lvds_depay,
    GST_TYPE_RAW_BAYER_DEPAY);
GST_ELEMENT_REGISTER_DEFINE (naneyelvdsdepay, "naneyelvdsdepay",
    GST_RANK_PRIMARY, GST_TYPE_NANEYE_LVDS_DEPAY);

static gboolean
check_ratio (gdouble ratio, GError **error)
{
  if (ratio == 0 || ratio == 1 || (ratio >= MIN_RATIO && ratio <= MAX_RATIO))
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "oversampling=%g is not possible. Use 1 for recovered half-bits, %d to "
      "%d for a sampled line, or 0 to find the ratio.",
      ratio, MIN_RATIO, MAX_RATIO);
  return FALSE;
}

static GstRawWireDecoder *
gst_naneye_lvds_depay_create_decoder (GstRawDepay *depay,
    const GstStructure *caps, GError **error)
{
  GstNaneyeLvdsDepay *self = GST_NANEYE_LVDS_DEPAY (depay);
  gdouble ratio;
  gint whole;

  GST_OBJECT_LOCK (self);
  ratio = self->oversampling;
  GST_OBJECT_UNLOCK (self);
  if (caps && ratio == DEFAULT_RATIO &&
      !gst_structure_get_double (caps, "oversampling", &ratio) &&
      gst_structure_get_int (caps, "oversampling", &whole))
    ratio = whole;

  return check_ratio (ratio, error) ? gst_raw_naneye_lvds_decoder_new (ratio)
                                    : NULL;
}

static void
gst_naneye_lvds_depay_set_property (GObject *object, guint id,
    const GValue *value, GParamSpec *pspec)
{
  GstNaneyeLvdsDepay *self = GST_NANEYE_LVDS_DEPAY (object);
  GError *error = NULL;

  if (id != PROP_OVERSAMPLING) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    return;
  }
  check_ratio (g_value_get_double (value), &error);
  if (!gst_raw_setting_accept (self, pspec, error))
    return;
  GST_OBJECT_LOCK (self);
  self->oversampling = g_value_get_double (value);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_naneye_lvds_depay_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstNaneyeLvdsDepay *self = GST_NANEYE_LVDS_DEPAY (object);

  if (id != PROP_OVERSAMPLING) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    return;
  }
  GST_OBJECT_LOCK (self);
  g_value_set_double (value, self->oversampling);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_naneye_lvds_depay_class_init (GstNaneyeLvdsDepayClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstRawDepayClass *depay_class = GST_RAW_DEPAY_CLASS (klass);

  object_class->set_property = gst_naneye_lvds_depay_set_property;
  object_class->get_property = gst_naneye_lvds_depay_get_property;
  g_object_class_install_property (object_class, PROP_OVERSAMPLING,
      g_param_spec_double ("oversampling", "Oversampling",
          "Samples in a half-bit: 4 or more for a sampled line, to within 25 % "
          "(0 = find the ratio, 1 = as the caps say, or else recovered "
          "half-bits)",
          0, MAX_RATIO, DEFAULT_RATIO,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_READY));

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "NanEyeC LVDS depayloader", "Codec/Depayloader/Video",
      "Extracts frames from the Manchester code of a NanEyeC's LVDS link",
      "gst-plugins-ams contributors");
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_NANEYE_LVDS_MEDIA_TYPE, GST_NANEYE_FRAME_CAPS);
  depay_class->default_framerate = GST_NANEYE_DEFAULT_FRAMERATE;
  GST_DEBUG_CATEGORY_INIT (depay_class->debug, "naneyelvdsdepay", 0,
      "NanEyeC LVDS depayloader");
  depay_class->create_decoder = gst_naneye_lvds_depay_create_decoder;
}

static void
gst_naneye_lvds_depay_init (GstNaneyeLvdsDepay *self)
{
  self->oversampling = DEFAULT_RATIO;
}
