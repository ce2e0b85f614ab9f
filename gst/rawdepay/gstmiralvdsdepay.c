/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-miralvdsdepay
 * @title: miralvdsdepay
 *
 * Turns the bits of a Mira030's LVDS lanes into frames. It finds the lanes, the
 * depth, the bit order, the bit offset and the size from the stream. The
 * datasheet's text gives neither the words before a sync code nor the order of
 * pixels on two lanes, so `preamble` and `lane-interleave` can change both.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=capture.lvds ! miralvdsdepay ! \
 *     rawisp ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstmiracaps.h"
#include "gstmiralvdsdepay.h"
#include "gstrawsetting.h"

#include <gst/rawsensor/gstrawenum.h>
#include <gst/rawsensor/gstrawpads.h>
#include <gst/rawsensor/wire/miralvds.h>

/* clang-format off */
#define FRAME_CAPS \
  "video/x-raw, format = (string) { GRAY16_LE, GRAY8 }, " \
  GST_MIRA_SIZE_CAPS "; " \
  "video/x-bayer, format = (string) { " GST_RAW_BAYER_FORMATS ("") ", " \
  GST_RAW_BAYER_FORMATS ("10le") ", " GST_RAW_BAYER_FORMATS ("12le") " }, " \
  GST_MIRA_SIZE_CAPS
/* clang-format on */

enum {
  PROP_LANES = 1,
  PROP_BIT_DEPTH,
  PROP_BIT_ORDER,
  PROP_LANE_MERGE,
  PROP_LANE_INTERLEAVE,
  PROP_PREAMBLE,
};

struct _GstMiraLvdsDepay {
  GstRawBayerDepay parent;
  GstRawMiraLvdsOptions options;
  gchar *preamble;
};

G_DEFINE_TYPE (GstMiraLvdsDepay, gst_mira_lvds_depay, GST_TYPE_RAW_BAYER_DEPAY);
GST_ELEMENT_REGISTER_DEFINE (miralvdsdepay, "miralvdsdepay", GST_RANK_PRIMARY,
    GST_TYPE_MIRA_LVDS_DEPAY);

static const GEnumValue bit_orders[] = {
  { GST_RAW_BIT_ORDER_AUTO, "From the caps, else from the stream", "auto" },
  { GST_RAW_BIT_ORDER_MSB_FIRST, "The highest bit first", "msb-first" },
  { GST_RAW_BIT_ORDER_LSB_FIRST, "The lowest bit first", "lsb-first" },
  { 0 },
};

static const GEnumValue lane_merges[] = {
  { GST_RAW_LANE_MERGE_AUTO, "Find it from the stream", "auto" },
  { GST_RAW_LANE_MERGE_WORDS, "A word of each lane in turn", "words" },
  { GST_RAW_LANE_MERGE_BITS, "A bit of each lane in turn", "bits" },
  { 0 },
};

static const GEnumValue lane_interleaves[] = {
  { GST_RAW_LANE_INTERLEAVE_PIXELS, "Lane 0 has the even pixels", "pixels" },
  { GST_RAW_LANE_INTERLEAVE_SWAPPED, "Lane 0 has the odd pixels", "swapped" },
  { GST_RAW_LANE_INTERLEAVE_PAIRS, "Two pixels to each lane in turn", "pairs" },
  { GST_RAW_LANE_INTERLEAVE_HALVES, "Lane 0 has the left half", "halves" },
  { 0 },
};

static gboolean
read_preamble (const gchar *text, GstRawMiraLvdsPreamble *preamble,
    GError **error)
{
  g_autofree gchar *printable = NULL;

  if (!text || gst_raw_mira_lvds_parse_preamble (text, preamble))
    return TRUE;
  printable = g_utf8_make_valid (text, -1);
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "Cannot read preamble=\"%s\". Give 3 or 4 words of three hexadecimal "
      "digits, such as \"" GST_RAW_MIRA_LVDS_DEFAULT_PREAMBLE "\".",
      printable);
  return FALSE;
}

static gboolean
check_depth (guint depth, GError **error)
{
  if (depth == 0 || (depth >= 8 && depth % 2 == 0))
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The Mira030 has no bit-depth=%u. Use 8, 10 or 12, or 0 to find it "
      "from the stream.",
      depth);
  return FALSE;
}

static GstRawWireDecoder *
gst_mira_lvds_depay_create_decoder (GstRawDepay *depay,
    const GstStructure *caps, GError **error)
{
  GstMiraLvdsDepay *self = GST_MIRA_LVDS_DEPAY (depay);
  g_autofree gchar *preamble = NULL;
  GstRawMiraLvdsOptions options;
  gboolean lsb_first;

  GST_OBJECT_LOCK (self);
  options = self->options;
  preamble = g_strdup (self->preamble);
  GST_OBJECT_UNLOCK (self);

  if (!read_preamble (preamble, &options.preamble, error) ||
      !check_depth (options.depth, error) ||
      !gst_mira_caps_get_field (caps, "lanes", 1, 2, 1, "1 or 2",
          &options.lanes, error) ||
      !gst_mira_caps_get_field (caps, "bit-depth", 8, 12, 2, "8, 10 or 12",
          &options.depth, error) ||
      !gst_mira_caps_get_height (caps, &options.height, error))
    return NULL;
  if (caps && options.bit_order == GST_RAW_BIT_ORDER_AUTO &&
      gst_structure_get_boolean (caps, "lsb-first", &lsb_first))
    options.bit_order =
        lsb_first ? GST_RAW_BIT_ORDER_LSB_FIRST : GST_RAW_BIT_ORDER_MSB_FIRST;
  return gst_raw_mira_lvds_decoder_new (&options);
}

static void
gst_mira_lvds_depay_set_property (GObject *object, guint id,
    const GValue *value, GParamSpec *pspec)
{
  GstMiraLvdsDepay *self = GST_MIRA_LVDS_DEPAY (object);
  GstRawMiraLvdsPreamble preamble;
  GError *error = NULL;

  if (id == PROP_PREAMBLE)
    read_preamble (g_value_get_string (value), &preamble, &error);
  else if (id == PROP_BIT_DEPTH)
    check_depth (g_value_get_uint (value), &error);
  if (!gst_raw_setting_accept (self, pspec, error))
    return;

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_LANES:
      self->options.lanes = g_value_get_uint (value);
      break;
    case PROP_BIT_DEPTH:
      self->options.depth = g_value_get_uint (value);
      break;
    case PROP_BIT_ORDER:
      self->options.bit_order = g_value_get_enum (value);
      break;
    case PROP_LANE_MERGE:
      self->options.lane_merge = g_value_get_enum (value);
      break;
    case PROP_LANE_INTERLEAVE:
      self->options.lane_interleave = g_value_get_enum (value);
      break;
    case PROP_PREAMBLE:
      g_free (self->preamble);
      self->preamble = g_value_dup_string (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_mira_lvds_depay_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstMiraLvdsDepay *self = GST_MIRA_LVDS_DEPAY (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_LANES:
      g_value_set_uint (value, self->options.lanes);
      break;
    case PROP_BIT_DEPTH:
      g_value_set_uint (value, self->options.depth);
      break;
    case PROP_BIT_ORDER:
      g_value_set_enum (value, self->options.bit_order);
      break;
    case PROP_LANE_MERGE:
      g_value_set_enum (value, self->options.lane_merge);
      break;
    case PROP_LANE_INTERLEAVE:
      g_value_set_enum (value, self->options.lane_interleave);
      break;
    case PROP_PREAMBLE:
      g_value_set_string (value, self->preamble);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_mira_lvds_depay_finalize (GObject *object)
{
  g_free (GST_MIRA_LVDS_DEPAY (object)->preamble);
  G_OBJECT_CLASS (gst_mira_lvds_depay_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  g_object_class_install_property (klass, PROP_LANES,
      g_param_spec_uint ("lanes", "Lanes",
          "Data lanes in the stream (0 = from the caps, else from the stream)",
          0, 2, 0, flags));
  g_object_class_install_property (klass, PROP_BIT_DEPTH,
      g_param_spec_uint ("bit-depth", "Bit depth",
          "Bits in a word: 8, 10 or 12 (0 = from the caps, else from the "
          "stream)",
          0, 12, 0, flags));
  g_object_class_install_property (klass, PROP_BIT_ORDER,
      g_param_spec_enum ("bit-order", "Bit order",
          "Which end of a word the sensor sends first",
          gst_raw_enum_type ("GstMiraLvdsBitOrder", bit_orders),
          GST_RAW_BIT_ORDER_AUTO, flags));
  g_object_class_install_property (klass, PROP_LANE_MERGE,
      g_param_spec_enum ("lane-merge", "Lane merge",
          "How the bridge makes one stream of two lanes, lane 0 first",
          gst_raw_enum_type ("GstMiraLvdsLaneMerge", lane_merges),
          GST_RAW_LANE_MERGE_AUTO, flags));
  g_object_class_install_property (klass, PROP_LANE_INTERLEAVE,
      g_param_spec_enum ("lane-interleave", "Lane interleave",
          "How the sensor deals a row's pixels to two lanes (the default is "
          "inferred, and the stream does not tell)",
          gst_raw_enum_type ("GstMiraLvdsLaneInterleave", lane_interleaves),
          GST_RAW_LANE_INTERLEAVE_PIXELS, flags));
  g_object_class_install_property (klass, PROP_PREAMBLE,
      g_param_spec_string ("preamble", "Preamble",
          "The 3 or 4 words before a sync code on each lane, as 12 bits in "
          "hexadecimal, of which 8- and 10-bit streams use the top ones (the "
          "default is inferred)",
          GST_RAW_MIRA_LVDS_DEFAULT_PREAMBLE, flags));
}

static void
gst_mira_lvds_depay_class_init (GstMiraLvdsDepayClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstRawDepayClass *depay_class = GST_RAW_DEPAY_CLASS (klass);

  object_class->set_property = gst_mira_lvds_depay_set_property;
  object_class->get_property = gst_mira_lvds_depay_get_property;
  object_class->finalize = gst_mira_lvds_depay_finalize;
  install_properties (object_class);

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Mira030 LVDS depayloader", "Codec/Depayloader/Video",
      "Extracts frames from the bits of a Mira030's LVDS lanes",
      "gst-plugins-ams contributors");
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_MIRA_LVDS_MEDIA_TYPE, FRAME_CAPS);
  GST_DEBUG_CATEGORY_INIT (depay_class->debug, "miralvdsdepay", 0,
      "Mira030 LVDS depayloader");
  depay_class->create_decoder = gst_mira_lvds_depay_create_decoder;
}

static void
gst_mira_lvds_depay_init (GstMiraLvdsDepay *self)
{
  self->preamble = g_strdup (GST_RAW_MIRA_LVDS_DEFAULT_PREAMBLE);
}
