/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawfileframes.h"

#include <gst/rawsensor/gstrawunpack.h>
#include <string.h>

gboolean
gst_raw_file_set_stride (GstRawFileFrames *frames, gint64 stride,
    GError **error)
{
  GstRawInfo *info = &frames->info;
  gint64 row_bytes = gst_raw_info_row_bytes (info);
  g_autofree gchar *fault = NULL;

  info->stride = stride;
  if (stride < row_bytes)
    fault = g_strdup_printf (
        "is too small: a row of %u pixels takes %" G_GINT64_FORMAT, info->width,
        row_bytes);
  else if (info->packing == GST_RAW_PACKING_16 && stride % 2 != 0)
    fault = g_strdup ("is odd, but 16-bit words need an even one");
  else if (gst_raw_file_frame_bytes (frames) > GST_RAW_FILE_MAX_FRAME_BYTES)
    fault = g_strdup ("makes a frame, with its header and trailer, larger than "
                      "the limit of 1 GiB");
  if (fault)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "A stride of %" G_GINT64_FORMAT " bytes %s.", stride, fault);
  return !fault;
}

guint
gst_raw_file_count_rows (const GstRawFileFrames *frames, guint64 size)
{
  const GstRawInfo *info = &frames->info;
  /* The last row need not be padded. */
  gsize padding = info->stride - gst_raw_info_row_bytes (info);

  size -= MIN (size, frames->header_bytes);
  return MIN ((size + padding) / info->stride, info->height);
}

GstClockTime
gst_raw_file_frame_time (const GstRawInfo *info, guint64 index)
{
  if (info->fps_n == 0)
    return index == 0 ? 0 : GST_CLOCK_TIME_NONE;
  return gst_util_uint64_scale (index, info->fps_d * GST_SECOND, info->fps_n);
}

gboolean
gst_raw_file_convert_position (const GstRawFileFrames *frames, GstFormat from,
    gint64 value, GstFormat to, gint64 *result)
{
  const GstRawInfo *info = &frames->info;
  guint64 frame_bytes = gst_raw_file_frame_bytes (frames);
  guint64 index = value;

  if (from == to || value <= 0) {
    *result = value;
    return TRUE;
  }
  if (info->width == 0 || info->fps_n == 0 || MAX (from, to) > GST_FORMAT_TIME)
    return FALSE;

  if (from == GST_FORMAT_BYTES) {
    guint64 size = index - MIN (index, frames->offset_bytes);

    /* The last frame may lack its trailer. */
    index = size / frame_bytes +
        (gst_raw_file_count_rows (frames, size % frame_bytes) == info->height);
  } else if (from == GST_FORMAT_TIME) { /* frame times round down */
    index = gst_util_uint64_scale_ceil (index + 1, info->fps_n,
                info->fps_d * GST_SECOND) -
        1;
  }

  if (to == GST_FORMAT_BYTES)
    *result = frames->offset_bytes + index * frame_bytes;
  else
    *result =
        to == GST_FORMAT_TIME ? gst_raw_file_frame_time (info, index) : index;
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

static void
unpack_big_endian (GstRawFrame *output, const GstRawFrame *file)
{
  GstRawFrame swapped = { .info = file->info, .data = output->data };

  swapped.info.stride = output->info.stride;
  for (guint y = 0; y < file->info.height; y++) {
    const guint16 *from = (const guint16 *) gst_raw_frame_row (file, y);
    guint16 *to = (guint16 *) gst_raw_frame_row (&swapped, y);

    for (guint x = 0; x < file->info.width; x++)
      to[x] = GUINT16_FROM_BE (from[x]);
  }
  gst_raw_frame_unpack (output, &swapped);
}

void
gst_raw_file_convert (GstRawFrame *output, const GstRawFrame *file,
    gboolean is_big_endian)
{
  guint n_rows = file->info.height;

  if (gst_raw_info_is_packed (&output->info))
    gst_raw_frame_copy (output, file);
  else if (is_big_endian)
    unpack_big_endian (output, file);
  else
    gst_raw_frame_unpack (output, file);
  memset (gst_raw_frame_row (output, n_rows), 0,
      (output->info.height - n_rows) * output->info.stride);
}
