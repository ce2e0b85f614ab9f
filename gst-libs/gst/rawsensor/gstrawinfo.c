/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawinfo.h"

#include <string.h>

static const gchar *const mosaic_names[] = { "GRAY", "bggr", "gbrg", "grbg",
  "rggb", "rgbir" };

static const struct {
  const gchar *mono;
  const gchar *color;
  GstRawPacking packing;
  guint depth;
} suffixes[] = {
  { "8", "", GST_RAW_PACKING_8, 8 },
  { NULL, "10le", GST_RAW_PACKING_16, 10 },
  { NULL, "12le", GST_RAW_PACKING_16, 12 },
  { NULL, "14le", GST_RAW_PACKING_16, 14 },
  { "16_LE", "16le", GST_RAW_PACKING_16, 16 },
  { "10m", "10m", GST_RAW_PACKING_MIPI, 10 },
  { "12m", "12m", GST_RAW_PACKING_MIPI, 12 },
  { "14m", "14m", GST_RAW_PACKING_MIPI, 14 },
  { "10p", "10p", GST_RAW_PACKING_STREAM, 10 },
  { "12p", "12p", GST_RAW_PACKING_STREAM, 12 },
  /* tiscamera's names come last, so that they are only ever read. */
  { NULL, "10", GST_RAW_PACKING_16, 10 },
  { NULL, "12", GST_RAW_PACKING_16, 12 },
  { NULL, "16", GST_RAW_PACKING_16, 16 },
};

static const gchar *
suffix_at (guint index, GstRawMosaic mosaic)
{
  return mosaic == GST_RAW_MOSAIC_MONO ? suffixes[index].mono
                                       : suffixes[index].color;
}

static const gchar *
media_type (const GstRawInfo *info)
{
  if (info->mosaic == GST_RAW_MOSAIC_MONO)
    return gst_raw_info_is_packed (info) ? "video/x-mipi-raw" : "video/x-raw";
  return info->mosaic == GST_RAW_MOSAIC_RGBIR ? "video/x-rgbir"
                                              : "video/x-bayer";
}

void
gst_raw_info_init (GstRawInfo *info, GstRawMosaic mosaic, GstRawPacking packing,
    guint depth)
{
  *info = (GstRawInfo){ .mosaic = mosaic,
    .tile = GST_RAW_DEFAULT_TILE,
    .packing = packing,
    .depth = depth,
    .fps_d = 1 };
  if (mosaic == GST_RAW_MOSAIC_MONO && packing == GST_RAW_PACKING_16)
    info->shift = 16 - depth;
}

gboolean
gst_raw_info_init_from_name (GstRawInfo *info, const gchar *format)
{
  for (guint mosaic = 0; mosaic < G_N_ELEMENTS (mosaic_names); mosaic++) {
    if (!g_str_has_prefix (format, mosaic_names[mosaic]))
      continue;
    for (guint i = 0; i < G_N_ELEMENTS (suffixes); i++) {
      if (g_strcmp0 (format + strlen (mosaic_names[mosaic]),
              suffix_at (i, mosaic)) == 0) {
        gst_raw_info_init (info, mosaic, suffixes[i].packing,
            suffixes[i].depth);
        return TRUE;
      }
    }
  }
  return FALSE;
}

gboolean
gst_raw_info_set_size (GstRawInfo *info, guint width, guint height,
    GError **error)
{
  if (width == 0 || height == 0 || width > GST_RAW_MAX_SIZE ||
      height > GST_RAW_MAX_SIZE || width * height > GST_RAW_MAX_PIXELS) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A frame of %ux%u is not possible: width and height must be 1 to %d, "
        "with %d pixels at most.",
        width, height, GST_RAW_MAX_SIZE, GST_RAW_MAX_PIXELS);
    return FALSE;
  }
  info->width = width;
  info->height = height;
  info->stride = gst_raw_info_default_stride (info);
  return TRUE;
}

gboolean
gst_raw_info_set_tile (GstRawInfo *info, const gchar *tile)
{
  gchar upper[GST_RAW_TILE_LENGTH + 1] = "";

  if (!tile || strlen (tile) != GST_RAW_TILE_LENGTH)
    return FALSE;
  for (guint i = 0; i < GST_RAW_TILE_LENGTH; i++)
    upper[i] = g_ascii_toupper (tile[i]);
  if (strspn (upper, "RGBI") != GST_RAW_TILE_LENGTH)
    return FALSE;
  for (const gchar *color = "RGBI"; *color; color++) {
    if (!strchr (upper, *color))
      return FALSE;
  }
  memcpy (info->tile, upper, sizeof (upper));
  return TRUE;
}

gboolean
gst_raw_info_from_caps (GstRawInfo *info, const GstCaps *caps, GError **error)
{
  const GstStructure *s =
      gst_caps_is_fixed (caps) ? gst_caps_get_structure (caps, 0) : NULL;
  const gchar *format = s ? gst_structure_get_string (s, "format") : NULL;
  gint width, height;

  if (!format || !gst_raw_info_init_from_name (info, format) ||
      !gst_structure_has_name (s, media_type (info)) ||
      !gst_structure_get_int (s, "width", &width) ||
      !gst_structure_get_int (s, "height", &height)) {
    g_autofree gchar *text = gst_caps_to_string (caps);

    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "These caps do not describe a raw frame, which needs a grey, Bayer or "
        "RGB-IR format, a width and a height: %s",
        text);
    return FALSE;
  }
  if (info->mosaic == GST_RAW_MOSAIC_RGBIR &&
      !gst_raw_info_set_tile (info, gst_structure_get_string (s, "pattern"))) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "video/x-rgbir needs a pattern of 16 letters that uses R, G, B and I, "
        "such as pattern=" GST_RAW_DEFAULT_TILE ".");
    return FALSE;
  }
  gst_structure_get_fraction (s, "framerate", &info->fps_n, &info->fps_d);
  return gst_raw_info_set_size (info, MAX (width, 0), MAX (height, 0), error);
}

GstStructure *
gst_raw_info_to_format_structure (const GstRawInfo *info)
{
  g_autofree gchar *format = NULL;
  GstStructure *s;

  /* The narrowest name that holds the samples. */
  for (guint i = 0; !format && i < G_N_ELEMENTS (suffixes); i++) {
    const gchar *suffix = suffix_at (i, info->mosaic);

    if (suffix && suffixes[i].packing == info->packing &&
        suffixes[i].depth >= info->depth + info->shift)
      format = g_strconcat (mosaic_names[info->mosaic], suffix, NULL);
  }
  s = gst_structure_new (media_type (info), "format", G_TYPE_STRING, format,
      NULL);
  if (info->mosaic == GST_RAW_MOSAIC_RGBIR)
    gst_structure_set (s, "pattern", G_TYPE_STRING, info->tile, NULL);
  return s;
}

GstCaps *
gst_raw_info_to_caps (const GstRawInfo *info)
{
  GstStructure *s = gst_raw_info_to_format_structure (info);

  gst_structure_set (s, "width", G_TYPE_INT, (gint) info->width, "height",
      G_TYPE_INT, (gint) info->height, "framerate", GST_TYPE_FRACTION,
      info->fps_n, info->fps_d, NULL);
  return gst_caps_new_full (s, NULL);
}

void
gst_raw_info_to_unpacked (const GstRawInfo *info, GstRawInfo *unpacked)
{
  *unpacked = *info;
  if (info->packing != GST_RAW_PACKING_8) {
    unpacked->packing = GST_RAW_PACKING_16;
    unpacked->shift =
        info->mosaic == GST_RAW_MOSAIC_MONO ? 16 - info->depth : 0;
  }
  unpacked->stride = gst_raw_info_default_stride (unpacked);
}

gsize
gst_raw_info_row_bytes (const GstRawInfo *info)
{
  gsize width = info->width;

  switch (info->packing) {
    case GST_RAW_PACKING_8:
      return width;
    case GST_RAW_PACKING_16:
      return width * 2;
    case GST_RAW_PACKING_MIPI:
      /* The low bits come last in a group, so a part of one is no use. */
      return info->depth == 12 ? (width + 1) / 2 * 3
                               : (width + 3) / 4 * (info->depth / 2);
    default:
      return (width * info->depth + 7) / 8;
  }
}

gsize
gst_raw_info_default_stride (const GstRawInfo *info)
{
  if (gst_raw_info_is_packed (info))
    return gst_raw_info_row_bytes (info);
  /* Stock elements round grey rows up to 4 bytes, Bayer rows to 4 pixels. */
  if (info->mosaic == GST_RAW_MOSAIC_MONO || info->packing == GST_RAW_PACKING_8)
    return GST_ROUND_UP_4 (gst_raw_info_row_bytes (info));
  return (gsize) GST_ROUND_UP_4 (info->width) * 2;
}

gchar
gst_raw_info_color_at (const GstRawInfo *info, guint x, guint y)
{
  if (info->mosaic == GST_RAW_MOSAIC_MONO)
    return 'Y';
  if (info->mosaic == GST_RAW_MOSAIC_RGBIR)
    return info->tile[y % 4 * 4 + x % 4];
  return g_ascii_toupper (mosaic_names[info->mosaic][y % 2 * 2 + x % 2]);
}

/* The new pixel (i, j) is the old (x + step_x * i, y + step_y * j). A step of
 * 3 walks backwards, as every period divides 4. */
static void
resample_mosaic (GstRawInfo *info, guint x, guint step_x, guint y, guint step_y)
{
  const GstRawInfo old = *info;

  if (info->mosaic == GST_RAW_MOSAIC_RGBIR) {
    for (guint i = 0; i < GST_RAW_TILE_LENGTH; i++)
      info->tile[i] = gst_raw_info_color_at (&old, x + step_x * (i % 4),
          y + step_y * (i / 4));
  } else if (info->mosaic != GST_RAW_MOSAIC_MONO) {
    info->mosaic = GST_RAW_MOSAIC_BGGR +
        ((old.mosaic - GST_RAW_MOSAIC_BGGR) ^ (x % 2) ^ (y % 2 * 2));
  }
}

void
gst_raw_info_offset_mosaic (GstRawInfo *info, guint x, guint y)
{
  resample_mosaic (info, x, 1, y, 1);
}

void
gst_raw_info_flip_mosaic (GstRawInfo *info, gboolean horizontal,
    gboolean vertical)
{
  resample_mosaic (info, horizontal ? info->width - 1 : 0, horizontal ? 3 : 1,
      vertical ? info->height - 1 : 0, vertical ? 3 : 1);
}
