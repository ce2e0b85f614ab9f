/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawframe.h"
#include "gstrawpool.h"

#include <gst/video/video.h>
#include <string.h>

static guint
rescale_level (guint level, guint from_depth, guint to_depth)
{
  return from_depth > to_depth ? level >> (from_depth - to_depth)
                               : level << (to_depth - from_depth);
}

/* The meta is untagged, so it outlives a conversion such as GRAY16_LE to
 * GRAY8. Where it cannot be true of these caps, the caps win. */
static void
reconcile_depth (GstRawInfo *info, GstRawSensorValues *sensor)
{
  guint bits = info->depth + info->shift;
  guint depth = sensor->bit_depth;
  guint shift = info->mosaic == GST_RAW_MOSAIC_MONO ? bits - depth : 0;

  if (!GST_RAW_SENSOR_HAS (sensor, BIT_DEPTH) || depth < 1 || depth > 16) {
    sensor->known &= ~(GST_RAW_FIELD_BIT_DEPTH | GST_RAW_FIELD_SHIFT);
    return;
  }
  /* 8-bit counts that were widened to 16 bits keep a stale shift of 0. */
  if (GST_RAW_SENSOR_HAS (sensor, SHIFT) && !(depth == 8 && bits == 16))
    shift = sensor->shift;

  if (!gst_raw_info_is_packed (info) && depth <= bits &&
      shift <= bits - depth) {
    info->depth = depth;
    info->shift = shift;
  } else {
    sensor->black_level =
        rescale_level (sensor->black_level, depth, info->depth);
    sensor->white_level =
        rescale_level (sensor->white_level, depth, info->depth);
  }
  sensor->bit_depth = info->depth;
  GST_RAW_SENSOR_SET (sensor, SHIFT, shift, info->shift);
}

/* Some sources leave out the padding that GStreamer expects after a row. */
static gchar *
cure_for_short_buffer (const GstRawInfo *info, gsize size)
{
  gsize stride = size / info->height;

  if (size % info->height == 0 && stride >= gst_raw_info_row_bytes (info))
    return g_strdup_printf ("Its rows seem to lack their padding: put "
                            "rawunpack stride=%" G_GSIZE_FORMAT " first.",
        stride);
  return g_strdup (
      "Correct the caps, or cut the stream into frames with rawsensorparse.");
}

gboolean
gst_raw_frame_init (GstRawFrame *frame, const GstRawInfo *info,
    GstBuffer *buffer, GError **error)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  gsize row_bytes = gst_raw_info_row_bytes (info);
  gsize size = gst_buffer_get_size (buffer);
  gssize stride = meta && meta->n_planes > 0 && meta->stride[0] != 0
      ? meta->stride[0]
      : (gssize) info->stride;
  guint64 needed;

  *frame = (GstRawFrame){ .info = *info,
    .buffer = buffer,
    .offset = meta ? meta->offset[0] : 0 };
  if (stride < (gssize) row_bytes || stride > GST_RAW_MAX_STRIDE ||
      (info->packing == GST_RAW_PACKING_16 && stride % 2 != 0)) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A stride of %" G_GSSIZE_FORMAT " bytes is not possible for rows of %u "
        "pixels: it must be %" G_GSIZE_FORMAT " to %d, in whole samples.",
        stride, info->width, row_bytes, GST_RAW_MAX_STRIDE);
    return FALSE;
  }
  frame->info.stride = stride;

  needed = (guint64) stride * (info->height - 1) + row_bytes;
  if (frame->offset > size || size - frame->offset < needed) {
    g_autofree gchar *cure = cure_for_short_buffer (info, size);

    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A buffer of %" G_GSIZE_FORMAT " bytes is too small for a %ux%u frame, "
        "which needs %" G_GUINT64_FORMAT ". %s",
        size, info->width, info->height, frame->offset + needed, cure);
    return FALSE;
  }

  gst_raw_sensor_meta_get (buffer, &frame->sensor);
  reconcile_depth (&frame->info, &frame->sensor);
  return TRUE;
}

gboolean
gst_raw_frame_map (GstRawFrame *frame, GstMapFlags flags, GError **error)
{
  if (!gst_buffer_map (frame->buffer, &frame->map, flags)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        "The frame's memory cannot be mapped. Have the element before this "
        "one deliver system memory.");
    return FALSE;
  }
  frame->data = frame->map.data + frame->offset;

  /* Words at an odd address, as after an odd-sized header. */
  if (frame->info.packing == GST_RAW_PACKING_16 && (guintptr) frame->data % 2) {
    gsize size = frame->map.size - frame->offset;

    frame->aligned_copy = g_try_malloc (size);
    if (!frame->aligned_copy) {
      gst_raw_frame_unmap (frame);
      g_propagate_error (error,
          gst_raw_pool_error_new (frame->info.width, frame->info.height));
      return FALSE;
    }
    frame->data = memcpy (frame->aligned_copy, frame->data, size);
  }
  return TRUE;
}

void
gst_raw_frame_unmap (GstRawFrame *frame)
{
  if (!frame->data || !frame->buffer)
    return;
  if (frame->aligned_copy && (frame->map.flags & GST_MAP_WRITE))
    memcpy (frame->map.data + frame->offset, frame->aligned_copy,
        frame->map.size - frame->offset);
  g_clear_pointer (&frame->aligned_copy, g_free);
  gst_buffer_unmap (frame->buffer, &frame->map);
  frame->data = NULL;
}

gboolean
gst_raw_frame_is_padded (const GstRawFrame *frame)
{
  return frame->offset != 0 ||
      frame->info.stride != gst_raw_info_default_stride (&frame->info);
}

void
gst_raw_frame_copy (GstRawFrame *to, const GstRawFrame *from)
{
  gsize row_bytes = gst_raw_info_row_bytes (&from->info);

  for (guint y = 0; y < from->info.height; y++)
    memcpy (gst_raw_frame_row (to, y), gst_raw_frame_row (from, y), row_bytes);
}

guint
gst_raw_frame_white_level (const GstRawFrame *frame)
{
  guint full_scale = gst_raw_info_full_scale (&frame->info);

  if (!GST_RAW_SENSOR_HAS (&frame->sensor, WHITE_LEVEL))
    return full_scale;
  return MIN (frame->sensor.white_level, full_scale);
}

void
gst_raw_frame_note_depth (GstRawFrame *frame)
{
  GST_RAW_SENSOR_SET (&frame->sensor, BIT_DEPTH, bit_depth, frame->info.depth);
  GST_RAW_SENSOR_SET (&frame->sensor, SHIFT, shift, frame->info.shift);
}

void
gst_raw_buffer_add_video_meta (GstBuffer *buffer, const GstRawInfo *info)
{
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 0 };
  gint strides[GST_VIDEO_MAX_PLANES] = { info->stride };
  GstVideoFormat format = GST_VIDEO_FORMAT_ENCODED;

  if (info->mosaic == GST_RAW_MOSAIC_MONO && !gst_raw_info_is_packed (info))
    format = info->packing == GST_RAW_PACKING_8 ? GST_VIDEO_FORMAT_GRAY8
                                                : GST_VIDEO_FORMAT_GRAY16_LE;
  gst_buffer_add_video_meta_full (buffer, GST_VIDEO_FRAME_FLAG_NONE, format,
      info->width, info->height, 1, offsets, strides);
}
