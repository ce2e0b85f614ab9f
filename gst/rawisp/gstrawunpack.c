/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawunpack
 * @title: rawunpack
 *
 * Unpacks RAW10 and RAW12 to one sample in each 16-bit word. It also takes
 * unpacked frames, and changes the alignment of mono ones.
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
#include <gst/rawsensor/gstrawunpack.h>

typedef enum {
  GST_RAW_ALIGN_MSB,
  GST_RAW_ALIGN_LSB,
} GstRawAlign;

enum {
  PROP_ALIGN = 1,
  PROP_STRIDE,
};

struct _GstRawUnpack {
  GstRawFilter parent;

  /* Under the object lock. */
  GstRawAlign align;
  guint stride;

  guint shift; /* of the frame in hand, once unpacked */
};

G_DEFINE_TYPE (GstRawUnpack, gst_raw_unpack, GST_TYPE_RAW_FILTER);
GST_ELEMENT_REGISTER_DEFINE (rawunpack, "rawunpack", GST_RANK_MARGINAL,
    GST_TYPE_RAW_UNPACK);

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
    g_autoptr (GstStructure) in = NULL, out = NULL;
    GstRawInfo info;

    gst_raw_info_init_from_name (&info,
        gst_structure_get_string (gst_caps_get_structure (inputs, i),
            "format"));
    in = format_structure (&info);
    gst_raw_info_to_unpacked (&info, &info);
    out = format_structure (&info);
    result = direction == GST_PAD_SINK ? map_format (result, caps, in, out)
                                       : map_format (result, caps, out, in);
  }
  return result;
}

static GstCaps *
gst_raw_unpack_transform_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  static GstStaticCaps packed = GST_STATIC_CAPS (GST_RAW_PACKED_CAPS);
  static GstStaticCaps unpacked = GST_STATIC_CAPS (GST_RAW_UNPACKED_CAPS);
  g_autoptr (GstCaps) template = gst_pad_get_pad_template_caps (trans->sinkpad);
  g_autoptr (GstCaps) known =
      gst_caps_intersect_full (caps, template, GST_CAPS_INTERSECT_FIRST);
  g_autoptr (GstCaps) result = gst_caps_new_empty ();

  result = map_formats (result, known, &packed, direction);
  result = map_formats (result, known, &unpacked, direction);
  if (filter)
    return gst_caps_intersect_full (filter, result, GST_CAPS_INTERSECT_FIRST);
  return g_steal_pointer (&result);
}

static gboolean
gst_raw_unpack_set_info (GstRawFilter *filter, const GstRawInfo *in,
    const GstRawInfo *out, GError **error)
{
  GstRawUnpack *self = GST_RAW_UNPACK (filter);

  GST_OBJECT_LOCK (self);
  if (self->stride > 0)
    gst_raw_filter_set_input_stride (filter, self->stride);
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static GstRawFilterAction
gst_raw_unpack_plan (GstRawFilter *filter, const GstRawFrame *in)
{
  GstRawUnpack *self = GST_RAW_UNPACK (filter);
  const GstRawInfo *info = &in->info;

  self->shift = info->shift;
  GST_OBJECT_LOCK (self);
  if (info->mosaic == GST_RAW_MOSAIC_MONO && info->packing != GST_RAW_PACKING_8)
    self->shift = self->align == GST_RAW_ALIGN_MSB ? 16 - info->depth : 0;
  GST_OBJECT_UNLOCK (self);

  if (gst_raw_info_is_packed (info))
    return GST_RAW_FILTER_CONVERT;
  return self->shift == info->shift ? GST_RAW_FILTER_PASS
                                    : GST_RAW_FILTER_MODIFY;
}

static gboolean
gst_raw_unpack_process (GstRawFilter *filter, const GstRawFrame *in,
    GstRawFrame *out, GError **error)
{
  out->info.depth = in->info.depth;
  out->info.shift = GST_RAW_UNPACK (filter)->shift;
  gst_raw_frame_unpack (out, in);
  gst_raw_frame_note_depth (out);
  return TRUE;
}

static void
gst_raw_unpack_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawUnpack *self = GST_RAW_UNPACK (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_ALIGN:
      self->align = g_value_get_enum (value);
      break;
    case PROP_STRIDE:
      self->stride = g_value_get_uint (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_unpack_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstRawUnpack *self = GST_RAW_UNPACK (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_ALIGN:
      g_value_set_enum (value, self->align);
      break;
    case PROP_STRIDE:
      g_value_set_uint (value, self->stride);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_unpack_class_init (GstRawUnpackClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstRawFilterClass *filter_class = GST_RAW_FILTER_CLASS (klass);
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;

  object_class->set_property = gst_raw_unpack_set_property;
  object_class->get_property = gst_raw_unpack_get_property;
  GST_BASE_TRANSFORM_CLASS (klass)->transform_caps =
      gst_raw_unpack_transform_caps;
  filter_class->set_info = gst_raw_unpack_set_info;
  filter_class->plan = gst_raw_unpack_plan;
  filter_class->process = gst_raw_unpack_process;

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

  gst_raw_filter_class_add_pads (filter_class,
      GST_RAW_PACKED_CAPS "; " GST_RAW_UNPACKED_CAPS, GST_RAW_UNPACKED_CAPS);
  /* As a parser, decodebin plugs it once, and not again for its own output. */
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Raw unpacker", "Codec/Parser/Video",
      "Unpacks RAW10 and RAW12 frames to 16-bit words",
      "gst-plugins-ams contributors");
}

static void
gst_raw_unpack_init (GstRawUnpack *self)
{
  /* So that a source sends its packed form. */
  gst_base_transform_set_prefer_passthrough (GST_BASE_TRANSFORM (self), FALSE);
}
