/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "layout.h"

static GstRawPacking
choose_packing (const GstAmsV4l2Camera *camera, GstAmsV4l2Packing setting,
    GstAmsV4l2Storage storage)
{
  switch (setting) {
    case GST_AMS_V4L2_PACKING_MIPI:
      return GST_RAW_PACKING_MIPI;
    case GST_AMS_V4L2_PACKING_COMPACT:
      return GST_RAW_PACKING_STREAM;
    case GST_AMS_V4L2_PACKING_WORDS:
      return GST_RAW_PACKING_16;
    default:
      if (storage == GST_AMS_V4L2_PACKED)
        return GST_RAW_PACKING_MIPI;
      return camera->receiver.compact ? GST_RAW_PACKING_STREAM
                                      : GST_RAW_PACKING_16;
  }
}

static gboolean
choose_shift (const GstAmsV4l2Camera *camera, GstAmsSettings *settings,
    GstAmsV4l2Storage storage, GstRawInfo *info, GError **error)
{
  gint shift = gst_ams_settings_get_int (settings, &setting_shift);
  guint bits = storage == GST_AMS_V4L2_WIDE ? 16 : camera->receiver.word_bits;

  if (shift < 0)
    shift = bits ? bits - info->depth : 0;
  if (shift + info->depth > 16) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "shift=%d leaves no room for %u bits in a word. Use %u at most.", shift,
        info->depth, 16 - info->depth);
    return FALSE;
  }
  info->shift = shift;
  return TRUE;
}

gboolean
gst_ams_v4l2_layout_plan (GstAmsV4l2Camera *camera, GstAmsSettings *settings,
    GstAmsMode *mode, GstAmsV4l2Request *request, GError **error)
{
  GstRawInfo *info = &mode->info;
  guint align = camera->receiver.stride_align;

  *request = (GstAmsV4l2Request){ .storage = GST_AMS_V4L2_PLAIN,
    .format =
        gst_ams_v4l2_offer_find (&camera->offer, info->depth, info->mosaic),
    .size = { info->width, info->height },
    .stride = gst_ams_settings_get_int (settings, &setting_stride) };
  if (!request->format ||
      !gst_ams_v4l2_offer_has_size (&camera->offer, request->size)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The driver of '%s' does not have %ux%u at %u bits. Ask for another "
        "size or bit-depth.",
        camera->video->path, info->width, info->height, info->depth);
    return FALSE;
  }

  info->packing = GST_RAW_PACKING_8;
  info->shift = 0;
  if (info->depth > 8) {
    GstAmsV4l2Packing setting =
        gst_ams_settings_get_int (settings, &setting_packing);

    request->storage =
        gst_ams_v4l2_camera_choose_storage (camera, request->format,
            setting > GST_AMS_V4L2_PACKING_MIPI ? GST_AMS_V4L2_PLAIN
                                                : GST_AMS_V4L2_PACKED);
    info->packing = choose_packing (camera, setting, request->storage);
  }
  if (info->packing == GST_RAW_PACKING_16 &&
      !choose_shift (camera, settings, request->storage, info, error))
    return FALSE;

  /* Receivers that shift the counts up repeat their high bits below. */
  mode->junk_bits = info->shift > 0;
  info->stride = gst_raw_info_default_stride (info);
  if (!request->stride && align)
    request->stride = GST_ROUND_UP_N (gst_raw_info_row_bytes (info), align);
  return TRUE;
}

gboolean
gst_ams_v4l2_layout_apply (GstAmsV4l2Camera *camera, GstAmsSettings *settings,
    GstAmsMode *mode, GError **error)
{
  guint stride = gst_ams_settings_get_int (settings, &setting_stride);
  GstRawInfo *info = &mode->info;
  GstAmsV4l2Request request;

  if (!gst_ams_v4l2_layout_plan (camera, settings, mode, &request, error) ||
      !gst_ams_v4l2_camera_set_format (camera, &request, error))
    return FALSE;

  info->stride = stride ? stride : camera->stride;
  if (info->stride < gst_raw_info_row_bytes (info) ||
      info->stride > GST_RAW_MAX_STRIDE ||
      (info->packing == GST_RAW_PACKING_16 && info->stride % 2) ||
      gst_raw_info_size (info) > camera->buffer_size) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%u rows of %" G_GSIZE_FORMAT " bytes at a stride of %" G_GSIZE_FORMAT
        " do not fit the buffers of '%s', which have %" G_GSIZE_FORMAT
        " bytes and a stride of %u. Set `packing` and `stride` to what the "
        "receiver really writes.",
        info->height, gst_raw_info_row_bytes (info), info->stride,
        camera->video->path, camera->buffer_size, camera->stride);
    return FALSE;
  }
  return TRUE;
}

void
gst_ams_v4l2_layout_check (GstAmsV4l2Camera *camera, GstAmsHost *host,
    const GstRawInfo *info, GstBuffer *frame)
{
  GstMapInfo map;
  guint high_bytes = 0;

  if (info->packing != GST_RAW_PACKING_16 || info->depth + info->shift == 16 ||
      !gst_buffer_map (frame, &map, GST_MAP_READ))
    return;

  /* A few rows are enough, and this memory may be slow. */
  for (guint y = 0; y < info->height; y += info->height / 8 + 1) {
    for (guint x = 0; x < info->width; x++)
      high_bytes |= map.data[y * info->stride + 2 * x + 1];
  }
  gst_buffer_unmap (frame, &map);

  if (high_bytes >> (info->depth + info->shift - 8))
    gst_ams_host_warn (host,
        "The words from '%s' have bits set above the %u-bit counts, so the "
        "picture is wrong. Try shift=%u.",
        camera->video->path, info->depth,
        g_bit_storage (high_bytes) + 8 - info->depth);
}
