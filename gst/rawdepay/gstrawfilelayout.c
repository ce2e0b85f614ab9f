/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawfilelayout.h"

#include <gst/rawsensor/gstrawunpack.h>
#include <string.h>

#define FAIL(error, ...) \
  (g_set_error ( \
       error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, __VA_ARGS__), \
      FALSE)

static gboolean
resolve_format (const gchar *format, GstRawInfo *info, GError **error)
{
  static const gchar *const counts_in_words[] = { "GRAY10", "GRAY12",
    "GRAY14" };

  for (guint i = 0; i < G_N_ELEMENTS (counts_in_words); i++) {
    if (g_str_equal (format, counts_in_words[i])) {
      gst_raw_info_init (
          info, GST_RAW_MOSAIC_MONO, GST_RAW_PACKING_16, 10 + 2 * i);
      return TRUE;
    }
  }
  return gst_raw_info_init_from_name (info, format) ||
      FAIL (error,
          "There is no format \"%s\". Use GRAY8, GRAY10, GRAY12, GRAY14, "
          "GRAY16_LE, GRAY10m, GRAY12m, GRAY10p or GRAY12p; or bggr, gbrg, "
          "grbg, "
          "rggb or rgbir, alone for 8 bits or followed by 10le, 12le, 14le, "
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

gboolean
gst_raw_file_layout_resolve (
    const GstRawFileLayout *layout, GstRawInfo *info, GError **error)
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
