/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawfilelayout.h"

#include <gst/rawsensor/gstrawunpack.h>
#include <string.h>

#define DEFAULT_FPS 30
#define MAX_FPS 1000000

enum {
  PROP_FORMAT = 1,
  PROP_WIDTH,
  PROP_HEIGHT,
  PROP_STRIDE,
  PROP_SHIFT,
  PROP_OFFSET,
  PROP_FRAMERATE,
  PROP_PATTERN,
};

#define FAIL(error, ...) \
  (g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, \
       __VA_ARGS__), \
      FALSE)

static gboolean
resolve_format (const gchar *format, GstRawInfo *info, GError **error)
{
  static const gchar *const counts_in_words[] = { "GRAY10", "GRAY12",
    "GRAY14" };

  for (guint i = 0; i < G_N_ELEMENTS (counts_in_words); i++) {
    if (g_str_equal (format, counts_in_words[i])) {
      gst_raw_info_init (info, GST_RAW_MOSAIC_MONO, GST_RAW_PACKING_16,
          10 + 2 * i);
      return TRUE;
    }
  }
  return gst_raw_info_init_from_name (info, format) ||
      FAIL (error,
          "There is no format \"%s\". Use GRAY8, GRAY10, GRAY12, GRAY14, "
          "GRAY16_LE, GRAY10m, GRAY12m, GRAY10p or GRAY12p; or bggr, gbrg, "
          "grbg, rggb or rgbir, alone for 8 bits or followed by 10le, 12le, "
          "14le, "
          "16le, 10m, 12m, 10p or 12p.",
          format);
}

static gboolean
resolve_shift (guint shift, GstRawInfo *info, GError **error)
{
  guint most = 0;

  /* A 16-bit format tells no depth of its own. */
  if (info->packing == GST_RAW_PACKING_16)
    most = info->depth == 16 ? 8 : 16 - info->depth;
  if (shift > most)
    return FAIL (error,
        "A shift of %u is not possible: this format allows %u at most.", shift,
        most);
  info->shift = shift;
  info->depth = MIN (info->depth, 16 - shift);
  return TRUE;
}

static gboolean
resolve_stride (guint stride, GstRawInfo *info, GError **error)
{
  gsize row_bytes = gst_raw_info_row_bytes (info);

  info->stride = stride > 0 ? stride : row_bytes;
  if (info->stride < row_bytes)
    return FAIL (error,
        "A stride of %u bytes is too small: a row of %u pixels takes "
        "%" G_GSIZE_FORMAT ".",
        stride, info->width, row_bytes);
  if (info->packing == GST_RAW_PACKING_16 && stride % 2 != 0)
    return FAIL (error,
        "A stride of %u bytes is odd, but 16-bit words need an even one.",
        stride);
  if ((guint64) info->stride * info->height > GST_RAW_FILE_MAX_FRAME_BYTES)
    return FAIL (error,
        "A stride of %u bytes makes a frame larger than the limit of 1 GiB.",
        stride);
  return TRUE;
}

static gboolean
resolve_headerless (const GstRawFileLayout *layout, GstRawInfo *info,
    GError **error)
{
  if (!resolve_format (layout->format, info, error))
    return FALSE;
  if (layout->width == 0 || layout->height == 0)
    return FAIL (error,
        "A headerless file does not tell its size. Set width and height.");
  if (!gst_raw_info_set_tile (info, layout->pattern))
    return FAIL (error,
        "The pattern must be 16 letters that use R, G, B and I, such "
        "as " GST_RAW_DEFAULT_TILE ".");
  return gst_raw_info_set_size (info, layout->width, layout->height, error) &&
      resolve_shift (layout->shift, info, error) &&
      resolve_stride (layout->stride, info, error);
}

gboolean
gst_raw_file_layout_is_pgm (const GstRawFileLayout *layout)
{
  return !layout->format || !*layout->format;
}

gboolean
gst_raw_file_layout_resolve (const GstRawFileLayout *layout, GstRawInfo *info,
    GError **error)
{
  *info = (GstRawInfo){ 0 };
  if (!gst_raw_file_layout_is_pgm (layout)) {
    if (!resolve_headerless (layout, info, error))
      return FALSE;
  } else if (layout->width || layout->height || layout->stride ||
      layout->shift) {
    return FAIL (error,
        "width, height, stride and shift describe a headerless file. Set "
        "format too, or leave them unset to read PGM.");
  }
  info->fps_n = layout->fps_n;
  info->fps_d = layout->fps_d;
  return TRUE;
}

void
gst_raw_file_info_to_output (const GstRawInfo *file, GstRawInfo *output)
{
  *output = *file;
  if (gst_raw_info_is_packed (file))
    output->stride = gst_raw_info_default_stride (file);
  else
    gst_raw_info_to_unpacked (file, output);
}

guint
gst_raw_file_count_rows (const GstRawInfo *file, gsize size)
{
  /* The last row need not be padded. */
  gsize padding = file->stride - gst_raw_info_row_bytes (file);

  return MIN ((size + padding) / file->stride, file->height);
}

gboolean
gst_raw_file_has_stray_bits (const GstRawFrame *frame)
{
  const GstRawInfo *info = &frame->info;
  guint bits = 0;

  for (guint y = 0; info->packing == GST_RAW_PACKING_16 && y < info->height;
       y++) {
    for (guint x = 0; x < info->width; x++)
      bits |= gst_raw_frame_get_count (frame, x, y);
  }
  return bits > gst_raw_info_full_scale (info);
}

void
gst_raw_file_convert (GstRawFrame *output, const GstRawFrame *file)
{
  guint n_rows = file->info.height;

  if (gst_raw_info_is_packed (&file->info))
    gst_raw_frame_copy (output, file);
  else
    gst_raw_frame_unpack (output, file);
  memset (gst_raw_frame_row (output, n_rows), 0,
      (output->info.height - n_rows) * output->info.stride);
}

void
gst_raw_file_layout_init (GstRawFileLayout *layout)
{
  *layout = (GstRawFileLayout){ .pattern = g_strdup (GST_RAW_DEFAULT_TILE),
    .fps_n = DEFAULT_FPS,
    .fps_d = 1 };
}

void
gst_raw_file_layout_clear (GstRawFileLayout *layout)
{
  g_free (layout->format);
  g_free (layout->pattern);
}

void
gst_raw_file_layout_set_property (GstRawFileLayout *layout, guint id,
    const GValue *value)
{
  switch (id) {
    case PROP_FORMAT:
      g_free (layout->format);
      layout->format = g_value_dup_string (value);
      break;
    case PROP_WIDTH:
      layout->width = g_value_get_uint (value);
      break;
    case PROP_HEIGHT:
      layout->height = g_value_get_uint (value);
      break;
    case PROP_STRIDE:
      layout->stride = g_value_get_uint (value);
      break;
    case PROP_SHIFT:
      layout->shift = g_value_get_uint (value);
      break;
    case PROP_OFFSET:
      layout->offset = g_value_get_uint64 (value);
      break;
    case PROP_FRAMERATE:
      layout->fps_n = gst_value_get_fraction_numerator (value);
      layout->fps_d = gst_value_get_fraction_denominator (value);
      break;
    case PROP_PATTERN:
      g_free (layout->pattern);
      layout->pattern = g_value_dup_string (value);
      break;
    default:
      g_assert_not_reached ();
  }
}

void
gst_raw_file_layout_get_property (const GstRawFileLayout *layout, guint id,
    GValue *value)
{
  switch (id) {
    case PROP_FORMAT:
      g_value_set_string (value, layout->format);
      break;
    case PROP_WIDTH:
      g_value_set_uint (value, layout->width);
      break;
    case PROP_HEIGHT:
      g_value_set_uint (value, layout->height);
      break;
    case PROP_STRIDE:
      g_value_set_uint (value, layout->stride);
      break;
    case PROP_SHIFT:
      g_value_set_uint (value, layout->shift);
      break;
    case PROP_OFFSET:
      g_value_set_uint64 (value, layout->offset);
      break;
    case PROP_FRAMERATE:
      gst_value_set_fraction (value, layout->fps_n, layout->fps_d);
      break;
    case PROP_PATTERN:
      g_value_set_string (value, layout->pattern);
      break;
    default:
      g_assert_not_reached ();
  }
}

void
gst_raw_file_layout_install_properties (GObjectClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  g_object_class_install_property (klass, PROP_FORMAT,
      g_param_spec_string ("format", "Format",
          "A format of the source pad's caps, such as bggr10m, or GRAY10, "
          "GRAY12 or GRAY14 for counts in 16-bit words (unset = read PGM)",
          NULL, flags));
  g_object_class_install_property (klass, PROP_WIDTH,
      g_param_spec_uint ("width", "Width",
          "Width of a headerless frame, in pixels", 0, GST_RAW_MAX_SIZE, 0,
          flags));
  g_object_class_install_property (klass, PROP_HEIGHT,
      g_param_spec_uint ("height", "Height",
          "Height of a headerless frame, in pixels", 0, GST_RAW_MAX_SIZE, 0,
          flags));
  g_object_class_install_property (klass, PROP_STRIDE,
      g_param_spec_uint ("stride", "Stride",
          "Bytes from one row to the next in the file (0 = no padding)", 0,
          GST_RAW_MAX_STRIDE, 0, flags));
  g_object_class_install_property (klass, PROP_SHIFT,
      g_param_spec_uint ("shift", "Shift",
          "Bits below the count in each 16-bit word of the file, which are "
          "ignored",
          0, 8, 0, flags));
  g_object_class_install_property (klass, PROP_OFFSET,
      g_param_spec_uint64 ("offset", "Offset",
          "Bytes to skip before the first frame", 0, G_MAXINT64, 0, flags));
  g_object_class_install_property (klass, PROP_FRAMERATE,
      gst_param_spec_fraction ("framerate", "Frame rate",
          "Frames a second, for the caps and timestamps (0/1 = unknown)", 0, 1,
          MAX_FPS, 1, DEFAULT_FPS, 1, flags));
  g_object_class_install_property (klass, PROP_PATTERN,
      g_param_spec_string ("pattern", "RGB-IR pattern",
          "The 4x4 tile of the rgbir formats: 16 of the letters R, G, B and I, "
          "by rows",
          GST_RAW_DEFAULT_TILE, flags));
}
