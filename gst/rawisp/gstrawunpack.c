/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawunpack
 * @title: rawunpack
 *
 * Unpacks RAW10, RAW12 and RAW14 to one sample in each 16-bit word. It also
 * takes unpacked frames, and changes the alignment of mono ones.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 mira220src device=emulator ! rawunpack ! videoconvert ! \
 *     autovideosink
 * ]|
 */

#include "config.h"

#include "gstrawunpack.h"

#include <gst/rawsensor/gstrawenum.h>
#include <gst/rawsensor/gstrawpads.h>
#include <gst/rawsensor/gstrawunpack.h>

typedef enum {
  GST_RAW_ALIGN_MSB,
  GST_RAW_ALIGN_LSB,
} GstRawAlign;

enum {
  PROP_ALIGN = 1,
  PROP_STRIDE,
};

struct _GstRawUnpackStage {
  GstRawStage parent;

  GstRawAlign align;
  guint stride;

  /* Of the frame in hand. */
  GstRawInfo in;
  guint shift; /* once unpacked */
};

GST_DEBUG_CATEGORY_STATIC (rawunpack_debug);
#define GST_CAT_DEFAULT rawunpack_debug

G_DEFINE_TYPE_WITH_CODE (GstRawUnpackStage, gst_raw_unpack_stage,
    GST_TYPE_RAW_STAGE,
    GST_DEBUG_CATEGORY_INIT (rawunpack_debug, "rawunpack", 0, "Raw unpacker"));

static GType
gst_raw_align_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_RAW_ALIGN_MSB, "In the high bits, as other elements expect", "msb" },
    { GST_RAW_ALIGN_LSB, "In the low bits, as plain counts", "lsb" },
    { 0 },
  };

  return gst_raw_enum_type ("GstRawAlign", values);
}

/* Adds to `result` a copy of each structure of `caps` that allows the format
 * `from`, with the format `to` in its place. */
static GstCaps *
map_format (GstCaps *result, const GstCaps *caps, const GstStructure *from,
    const GstStructure *to)
{
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstStructure *s =
        gst_structure_intersect (gst_caps_get_structure (caps, i), from);

    if (!s)
      continue;
    if (!gst_structure_is_equal (from, to))
      gst_structure_remove_fields (s, "colorimetry", "chroma-site", NULL);
    gst_structure_set_name (s, gst_structure_get_name (to));
    gst_structure_set_value (s, "format",
        gst_structure_get_value (to, "format"));
    result = gst_caps_merge_structure (result, s);
  }
  return result;
}

static GstStructure *
format_structure (const GstRawInfo *info)
{
  GstStructure *s = gst_raw_info_to_format_structure (info);

  gst_structure_remove_field (s, "pattern");
  return s;
}

/* The same for each of the input formats in `formats`. */
static GstCaps *
map_formats (GstCaps *result, const GstCaps *caps, GstStaticCaps *formats,
    GstPadDirection direction)
{
  g_autoptr (GstCaps) inputs = gst_caps_normalize (
      gst_caps_make_writable (gst_static_caps_get (formats)));

  for (guint i = 0; i < gst_caps_get_size (inputs); i++) {
    const gchar *name =
        gst_structure_get_string (gst_caps_get_structure (inputs, i), "format");
    g_autoptr (GstStructure) in = NULL, out = NULL;
    GstRawInfo info;

    gst_raw_info_init_from_name (&info, name);
    in = format_structure (&info);
    gst_structure_set (in, "format", G_TYPE_STRING, name, NULL);
    if (gst_raw_info_is_packed (&info)) {
      gst_raw_info_to_unpacked (&info, &info);
      out = format_structure (&info);
    } else {
      out = gst_structure_copy (in);
    }
    result = direction == GST_PAD_SINK ? map_format (result, caps, in, out)
                                       : map_format (result, caps, out, in);
  }
  return result;
}

static GstCaps *
gst_raw_unpack_stage_transform_caps (GstRawStage *stage,
    GstPadDirection direction, GstCaps *caps)
{
  static GstStaticCaps all =
      GST_STATIC_CAPS (GST_RAW_PACKED_CAPS "; " GST_RAW_UNPACKED_CAPS);
  static GstStaticCaps packed = GST_STATIC_CAPS (GST_RAW_PACKED_CAPS);
  static GstStaticCaps unpacked = GST_STATIC_CAPS (GST_RAW_UNPACKED_CAPS);
  g_autoptr (GstCaps) formats = gst_static_caps_get (&all);
  g_autoptr (GstCaps) known =
      gst_caps_intersect_full (caps, formats, GST_CAPS_INTERSECT_FIRST);

  return map_formats (map_formats (gst_caps_new_empty (), known, &packed,
                          direction),
      known, &unpacked, direction);
}

static void
gst_raw_unpack_stage_set_caps (GstRawStage *stage, GstRawInfo *in,
    const GstCaps *out)
{
  GstRawUnpackStage *self = GST_RAW_UNPACK_STAGE (stage);

  if (self->stride > 0)
    in->stride = self->stride;
}

static gconstpointer
unpack_row (GstRawBand *band, guint y, gpointer to)
{
  const GstRawUnpackStage *self = band->data;

  gst_raw_row_unpack (to, self->shift, gst_raw_band_read_row (band, y),
      &self->in);
  return to;
}

static gboolean
gst_raw_unpack_stage_plan (GstRawStage *stage, GstRawFrame *frame,
    GstRawChain *chain, GError **error)
{
  GstRawUnpackStage *self = GST_RAW_UNPACK_STAGE (stage);
  GstRawInfo *info = &frame->info;

  self->shift = info->shift;
  if (info->mosaic == GST_RAW_MOSAIC_MONO && info->packing != GST_RAW_PACKING_8)
    self->shift = self->align == GST_RAW_ALIGN_MSB ? 16 - info->depth : 0;
  if (!gst_raw_info_is_packed (info) && self->shift == info->shift)
    return TRUE;

  self->in = *info;
  info->packing = GST_RAW_PACKING_16;
  info->shift = self->shift;
  info->stride = gst_raw_info_default_stride (info);
  gst_raw_frame_note_depth (frame);
  gst_raw_chain_add_step (chain,
      &(GstRawStep){ "unpack", self, .only_unpacks = TRUE,
          .make_row = unpack_row },
      info);
  return TRUE;
}

static void
gst_raw_unpack_stage_set_property (GstRawStage *stage, guint id,
    const GValue *value)
{
  GstRawUnpackStage *self = GST_RAW_UNPACK_STAGE (stage);

  switch (id) {
    case PROP_ALIGN:
      self->align = g_value_get_enum (value);
      break;
    case PROP_STRIDE:
      self->stride = g_value_get_uint (value);
      break;
    default:
      g_assert_not_reached ();
  }
}

static void
gst_raw_unpack_stage_get_property (GstRawStage *stage, guint id, GValue *value)
{
  GstRawUnpackStage *self = GST_RAW_UNPACK_STAGE (stage);

  switch (id) {
    case PROP_ALIGN:
      g_value_set_enum (value, self->align);
      break;
    case PROP_STRIDE:
      g_value_set_uint (value, self->stride);
      break;
    default:
      g_assert_not_reached ();
  }
}

static void
install_properties (GObjectClass *object_class)
{
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;

  g_object_class_install_property (object_class, PROP_ALIGN,
      g_param_spec_enum ("align", "Alignment",
          "Where mono counts lie in their 16-bit words. Colour mosaics are "
          "always plain counts",
          gst_raw_align_get_type (), GST_RAW_ALIGN_MSB,
          flags | GST_PARAM_MUTABLE_PLAYING));
  g_object_class_install_property (object_class, PROP_STRIDE,
      g_param_spec_uint ("stride", "Stride",
          "Bytes from one input row to the next, for sources that pad rows and "
          "attach no GstVideoMeta (0 = as the caps imply)",
          0, GST_RAW_MAX_STRIDE, 0, flags | GST_PARAM_MUTABLE_READY));
}

static void
gst_raw_unpack_stage_class_init (GstRawUnpackStageClass *klass)
{
  GstRawStageClass *stage_class = GST_RAW_STAGE_CLASS (klass);

  stage_class->install_properties = install_properties;
  stage_class->set_property = gst_raw_unpack_stage_set_property;
  stage_class->get_property = gst_raw_unpack_stage_get_property;
  stage_class->transform_caps = gst_raw_unpack_stage_transform_caps;
  stage_class->set_caps = gst_raw_unpack_stage_set_caps;
  stage_class->plan = gst_raw_unpack_stage_plan;
  gst_raw_stage_class_install_properties (stage_class);
}

static void
gst_raw_unpack_stage_init (GstRawUnpackStage *self)
{
}

static void
element_class_init (gpointer klass, gpointer data)
{
  gst_raw_stage_filter_class_set_stage (klass, GST_TYPE_RAW_UNPACK_STAGE);
  GST_RAW_STAGE_FILTER_CLASS (klass)->category = GST_CAT_DEFAULT;
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_PACKED_CAPS "; " GST_RAW_UNPACKED_CAPS, GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (klass, "Raw unpacker",
      "Filter/Converter/Video",
      "Unpacks RAW10, RAW12 and RAW14 frames to 16-bit words",
      "gst-plugins-ams contributors");
}

GST_ELEMENT_REGISTER_DEFINE (rawunpack, "rawunpack", GST_RANK_NONE,
    gst_raw_stage_filter_subclass ("GstRawUnpack", element_class_init));

/**
 * SECTION:element-rawautounpack
 * @title: rawautounpack
 *
 * The `rawunpack` that decodebin and parsebin plug. It takes packed frames
 * only, so that it never appears in a stream of ordinary video.
 */

/* Not a parser, which encodebin would plug before its muxer. */
static void
auto_element_class_init (gpointer klass, gpointer data)
{
  gst_raw_stage_filter_class_set_stage (klass, GST_TYPE_RAW_UNPACK_STAGE);
  GST_RAW_STAGE_FILTER_CLASS (klass)->category = GST_CAT_DEFAULT;
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_PACKED_CAPS, GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (klass, "Raw unpacker for decodebin",
      "Codec/Depayloader/Video",
      "Unpacks RAW10, RAW12 and RAW14 frames, and takes no others",
      "gst-plugins-ams contributors");
}

GST_ELEMENT_REGISTER_DEFINE (rawautounpack, "rawautounpack", GST_RANK_MARGINAL,
    gst_raw_stage_filter_subclass ("GstRawAutoUnpack",
        auto_element_class_init));
