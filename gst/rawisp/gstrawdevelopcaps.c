/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawdevelopcaps.h"

GstCaps *
gst_raw_develop_caps_for_pad (GstPad *pad, const GstCaps *caps)
{
  g_autoptr (GstCaps) formats = gst_pad_get_pad_template_caps (pad);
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

static GstVideoTransferFunction
transfer_of (gdouble gamma)
{
  static const struct {
    gdouble gamma;
    GstVideoTransferFunction transfer;
  } named[] = {
    { GST_RAW_GAMMA_SRGB, GST_VIDEO_TRANSFER_SRGB },
    { 1.0, GST_VIDEO_TRANSFER_GAMMA10 },
    { 1.8, GST_VIDEO_TRANSFER_GAMMA18 },
    { 2.0, GST_VIDEO_TRANSFER_GAMMA20 },
    { 2.2, GST_VIDEO_TRANSFER_GAMMA22 },
    { 2.8, GST_VIDEO_TRANSFER_GAMMA28 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (named); i++) {
    if (G_APPROX_VALUE (named[i].gamma, gamma, 1e-3))
      return named[i].transfer;
  }
  return GST_VIDEO_TRANSFER_UNKNOWN;
}

static void
fixate_colorimetry (GstStructure *s, gdouble gamma)
{
  const GstVideoColorimetry colorimetry = { GST_VIDEO_COLOR_RANGE_0_255,
    GST_VIDEO_COLOR_MATRIX_RGB, transfer_of (gamma),
    GST_VIDEO_COLOR_PRIMARIES_BT709 };
  g_autofree gchar *name = gst_video_colorimetry_to_string (&colorimetry);

  if (gst_structure_has_field (s, "colorimetry"))
    gst_structure_fixate_field_string (s, "colorimetry", name);
  else
    gst_structure_set (s, "colorimetry", G_TYPE_STRING, name, NULL);
}

GstCaps *
gst_raw_develop_fixate_picture_caps (GstCaps *caps, gboolean is_gray,
    gdouble gamma)
{
  g_auto (GStrv) formats = g_strsplit (is_gray
          ? GST_RAW_PICTURE_GRAY_FORMATS ", " GST_RAW_PICTURE_COLOR_FORMATS
          : GST_RAW_PICTURE_COLOR_FORMATS ", " GST_RAW_PICTURE_GRAY_FORMATS,
      ", ", -1);

  for (guint i = 0; formats[i]; i++) {
    g_autoptr (GstCaps) format = gst_caps_new_simple ("video/x-raw", "format",
        G_TYPE_STRING, formats[i], NULL);
    GstCaps *chosen;

    if (!gst_caps_can_intersect (caps, format))
      continue;
    chosen = gst_caps_intersect_full (caps, format, GST_CAPS_INTERSECT_FIRST);
    gst_caps_unref (caps);
    caps = gst_caps_make_writable (gst_caps_truncate (chosen));
    if (!g_str_has_prefix (formats[i], "GRAY"))
      fixate_colorimetry (gst_caps_get_structure (caps, 0), gamma);
    break;
  }
  return gst_caps_fixate (caps);
}
