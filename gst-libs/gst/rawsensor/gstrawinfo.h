/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Raw formats: their caps, strides and limits. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Size limits of a frame. They keep every pixel count within 32 bits. */
#define GST_RAW_MAX_SIZE 32768
#define GST_RAW_MAX_PIXELS (1 << 28)
#define GST_RAW_MAX_STRIDE (1 << 20)

#define GST_RAW_SIZE_CAPS \
  "width = (int) [ 1, 32768 ], height = (int) [ 1, 32768 ], " \
  "framerate = (fraction) [ 0/1, MAX ]"

#define GST_RAW_BAYER_FORMATS(suffix) \
  "bggr" suffix ", gbrg" suffix ", grbg" suffix ", rggb" suffix

/* clang-format off */
#define GST_RAW_MONO_CAPS \
  "video/x-raw, format = (string) { GRAY16_LE, GRAY8 }, " GST_RAW_SIZE_CAPS
/* The names without "le" are tiscamera's for the same words. They are taken
 * and passed on, but gst_raw_info_to_caps() never gives them. */
#define GST_RAW_BAYER_CAPS \
  "video/x-bayer, format = (string) { " GST_RAW_BAYER_FORMATS ("") ", " \
  GST_RAW_BAYER_FORMATS ("10le") ", " GST_RAW_BAYER_FORMATS ("12le") ", " \
  GST_RAW_BAYER_FORMATS ("14le") ", " GST_RAW_BAYER_FORMATS ("16le") ", " \
  GST_RAW_BAYER_FORMATS ("10") ", " GST_RAW_BAYER_FORMATS ("12") ", " \
  GST_RAW_BAYER_FORMATS ("16") " }, " GST_RAW_SIZE_CAPS
#define GST_RAW_RGBIR_CAPS \
  "video/x-rgbir, format = (string) { rgbir, rgbir10le, rgbir12le, " \
  "rgbir14le, rgbir16le }, " GST_RAW_SIZE_CAPS

/* One sample in each byte or 16-bit word. */
#define GST_RAW_UNPACKED_CAPS \
  GST_RAW_MONO_CAPS "; " GST_RAW_BAYER_CAPS "; " GST_RAW_RGBIR_CAPS

#define GST_RAW_PACKED_CAPS \
  "video/x-mipi-raw, format = (string) { GRAY10m, GRAY12m, GRAY14m, " \
  "GRAY10p, GRAY12p }, " GST_RAW_SIZE_CAPS "; " \
  "video/x-bayer, format = (string) { " \
  GST_RAW_BAYER_FORMATS ("10m") ", " GST_RAW_BAYER_FORMATS ("12m") ", " \
  GST_RAW_BAYER_FORMATS ("14m") ", " \
  GST_RAW_BAYER_FORMATS ("10p") ", " GST_RAW_BAYER_FORMATS ("12p") " }, " \
  GST_RAW_SIZE_CAPS "; " \
  "video/x-rgbir, format = (string) { rgbir10m, rgbir12m, rgbir14m, " \
  "rgbir10p, rgbir12p }, " GST_RAW_SIZE_CAPS
/* clang-format on */

typedef enum {
  GST_RAW_PACKING_8,
  GST_RAW_PACKING_16,
  GST_RAW_PACKING_MIPI, /* "m": CSI-2 RAW10, RAW12 and RAW14 */
  GST_RAW_PACKING_STREAM, /* "p": a continuous little-endian bit stream */
} GstRawPacking;

/* The Bayer orders are numbered so that bit 0 of (value - BGGR) swaps the
 * columns and bit 1 the rows. */
typedef enum {
  GST_RAW_MOSAIC_MONO,
  GST_RAW_MOSAIC_BGGR,
  GST_RAW_MOSAIC_GBRG,
  GST_RAW_MOSAIC_GRBG,
  GST_RAW_MOSAIC_RGGB,
  GST_RAW_MOSAIC_RGBIR,
} GstRawMosaic;

#define GST_RAW_TILE_LENGTH 16
#define GST_RAW_DEFAULT_TILE "GRGBIGIGGBGRIGIG"

typedef struct {
  GstRawMosaic mosaic;
  gchar tile[GST_RAW_TILE_LENGTH + 1]; /* RGB-IR only: R, G, B, I by rows */
  GstRawPacking packing;
  guint depth; /* a sample is count << shift, with count < 2^depth */
  guint shift;
  guint width;
  guint height;
  gsize stride;
  gint fps_n;
  gint fps_d;
} GstRawInfo;

/* Sets the format as caps would describe it: mono in 16-bit words is
 * left-justified, all else has no shift. Leaves no size and no frame rate. */
void gst_raw_info_init (GstRawInfo *info, GstRawMosaic mosaic,
    GstRawPacking packing, guint depth);

/* The same from a `format` of the caps. */
gboolean gst_raw_info_init_from_name (GstRawInfo *info, const gchar *format);

/* Checks the limits, and sets the default stride. */
gboolean gst_raw_info_set_size (GstRawInfo *info, guint width, guint height,
    GError **error);

gboolean gst_raw_info_from_caps (GstRawInfo *info, const GstCaps *caps,
    GError **error);
GstCaps *gst_raw_info_to_caps (const GstRawInfo *info);

/* The media type, format and pattern alone. */
GstStructure *gst_raw_info_to_format_structure (const GstRawInfo *info);

/* The format that unpacking gives, at its default stride. */
void gst_raw_info_to_unpacked (const GstRawInfo *info, GstRawInfo *unpacked);

/* The bytes of a row that hold pixels. */
gsize gst_raw_info_row_bytes (const GstRawInfo *info);

/* The stride of a buffer that has no GstVideoMeta. */
gsize gst_raw_info_default_stride (const GstRawInfo *info);

/* Moves the mosaic's origin to column x and row y, as a crop does. */
void gst_raw_info_offset_mosaic (GstRawInfo *info, guint x, guint y);

/* Mirrors the mosaic of a picture of the size in `info`. */
void gst_raw_info_flip_mosaic (GstRawInfo *info, gboolean horizontal,
    gboolean vertical);

/* 'R', 'G', 'B', 'I', or 'Y' for mono. */
gchar gst_raw_info_color_at (const GstRawInfo *info, guint x, guint y);

/* Accepts 16 of the letters R, G, B and I, in either case, all four used. */
gboolean gst_raw_info_set_tile (GstRawInfo *info, const gchar *tile);

static inline gsize
gst_raw_info_size (const GstRawInfo *info)
{
  return info->stride * info->height;
}

static inline guint
gst_raw_info_full_scale (const GstRawInfo *info)
{
  return (1u << info->depth) - 1;
}

static inline gboolean
gst_raw_info_is_packed (const GstRawInfo *info)
{
  return info->packing >= GST_RAW_PACKING_MIPI;
}

/* The distance at which the mosaic repeats: 1, 2 or 4. */
static inline guint
gst_raw_info_period (const GstRawInfo *info)
{
  if (info->mosaic == GST_RAW_MOSAIC_MONO)
    return 1;
  return info->mosaic == GST_RAW_MOSAIC_RGBIR ? 4 : 2;
}

G_END_DECLS
