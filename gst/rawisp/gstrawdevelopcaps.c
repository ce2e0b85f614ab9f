/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawdevelopcaps.h"

GstCaps *
gst_raw_develop_transform_caps (GstPadDirection direction, const GstCaps *caps)
{
  static GstStaticCaps raw = GST_STATIC_CAPS (GST_RAW_UNPACKED_CAPS);
  static GstStaticCaps pictures = GST_STATIC_CAPS (GST_RAW_DEVELOP_SRC_CAPS);
  g_autoptr (GstCaps) formats =
      gst_static_caps_get (direction == GST_PAD_SINK ? &pictures : &raw);
  g_autoptr (GstCaps) shapes = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    for (guint k = 0; k < gst_caps_get_size (formats); k++) {
      GstStructure *s = gst_structure_copy (gst_caps_get_structure (caps, i));

      gst_structure_set_name (s,
          gst_structure_get_name (gst_caps_get_structure (formats, k)));
      gst_structure_remove_fields (s, "format", "pattern", "colorimetry",
          "chroma-site", NULL);
      shapes = gst_caps_merge_structure (shapes, s);
    }
  }
  return gst_caps_intersect_full (shapes, formats, GST_CAPS_INTERSECT_FIRST);
}

static const struct {
  gdouble gamma;
  GstVideoTransferFunction function;
} named_gammas[] = {
  { 1.0, GST_VIDEO_TRANSFER_GAMMA10 },
  { 1.8, GST_VIDEO_TRANSFER_GAMMA18 },
  { 2.0, GST_VIDEO_TRANSFER_GAMMA20 },
  { 2.2, GST_VIDEO_TRANSFER_GAMMA22 },
  { 2.8, GST_VIDEO_TRANSFER_GAMMA28 },
};

static GstVideoTransferFunction
name_curve (GstRawCurveShape shape)
{
  for (guint i = 0; i < G_N_ELEMENTS (named_gammas); i++) {
    if (G_APPROX_VALUE (named_gammas[i].gamma, shape.gamma, 1e-3))
      return named_gammas[i].function;
  }
  return shape.function;
}

GstRawCurveShape
gst_raw_develop_curve_for_caps (const GstVideoInfo *info,
    GstRawCurveShape wanted)
{
  const GstVideoTransferFunction named = info->colorimetry.transfer;

  if (!GST_VIDEO_INFO_IS_YUV (info) || named == GST_VIDEO_TRANSFER_UNKNOWN ||
      named == name_curve (wanted))
    return wanted;
  return (GstRawCurveShape){ .function = named };
}

/* How near a colorimetry that downstream offers is to ours. */
static guint
rate_colorimetry (const GValue *name, const GstVideoColorimetry *ours)
{
  GstVideoColorimetry offered = { 0 };

  if (!G_VALUE_HOLDS_STRING (name) ||
      !gst_video_colorimetry_from_string (&offered, g_value_get_string (name)))
    return 0;
  /* Any range, curve and matrix can be made, but the primaries stay ours. */
  return 8 * (offered.primaries == ours->primaries) +
      4 * (offered.transfer == ours->transfer) +
      2 * (offered.range == ours->range) + (offered.matrix == ours->matrix);
}

static void
fixate_colorimetry (GstStructure *s, const GstVideoFormatInfo *format,
    GstRawCurveShape curve)
{
  const gboolean is_yuv = GST_VIDEO_FORMAT_INFO_IS_YUV (format);
  const GstVideoColorimetry ours = { is_yuv ? GST_VIDEO_COLOR_RANGE_16_235
                                            : GST_VIDEO_COLOR_RANGE_0_255,
    is_yuv ? GST_VIDEO_COLOR_MATRIX_BT709 : GST_VIDEO_COLOR_MATRIX_RGB,
    name_curve (curve), GST_VIDEO_COLOR_PRIMARIES_BT709 };
  const GValue *offers = gst_structure_get_value (s, "colorimetry"), *best;
  g_autofree gchar *name = NULL;

  if (!offers) {
    name = gst_video_colorimetry_to_string (&ours);
    gst_structure_set (s, "colorimetry", G_TYPE_STRING, name, NULL);
  } else if (GST_VALUE_HOLDS_LIST (offers)) {
    best = gst_value_list_get_value (offers, 0);
    for (guint i = 1; i < gst_value_list_get_size (offers); i++) {
      const GValue *offer = gst_value_list_get_value (offers, i);

      if (rate_colorimetry (offer, &ours) > rate_colorimetry (best, &ours))
        best = offer;
    }
    gst_structure_set_value (s, "colorimetry", best);
  }
}

#define RGB_THEN_YUV \
  GST_RAW_PICTURE_RGB_FORMATS ", " GST_RAW_PICTURE_YUV_FORMATS

GstCaps *
gst_raw_develop_fixate_caps (GstCaps *caps, gboolean is_gray,
    GstRawCurveShape wanted)
{
  g_auto (GStrv) formats =
      g_strsplit (is_gray ? GST_RAW_PICTURE_GRAY_FORMATS ", " RGB_THEN_YUV
                          : RGB_THEN_YUV ", " GST_RAW_PICTURE_GRAY_FORMATS,
          ", ", -1);

  for (guint i = 0; formats[i]; i++) {
    const GstVideoFormatInfo *info =
        gst_video_format_get_info (gst_video_format_from_string (formats[i]));
    g_autoptr (GstCaps) format = gst_caps_new_simple ("video/x-raw", "format",
        G_TYPE_STRING, formats[i], NULL);
    GstCaps *chosen;
    GstStructure *s;

    if (!gst_caps_can_intersect (caps, format))
      continue;
    chosen = gst_caps_intersect_full (caps, format, GST_CAPS_INTERSECT_FIRST);
    gst_caps_unref (caps);
    caps = gst_caps_make_writable (gst_caps_truncate (chosen));
    s = gst_caps_get_structure (caps, 0);
    if (!GST_VIDEO_FORMAT_INFO_IS_GRAY (info))
      fixate_colorimetry (s, info, wanted);
    /* What H.264 and HEVC assume. */
    if (GST_VIDEO_FORMAT_INFO_IS_YUV (info))
      gst_structure_fixate_field_string (s, "chroma-site", "mpeg2");
    break;
  }
  return gst_caps_fixate (caps);
}
