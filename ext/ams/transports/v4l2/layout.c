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
  GST_AMS_INFO (camera->video->host,
      "reading %u bits %s, shifted by %u, at a stride of %" G_GSIZE_FORMAT,
      info->depth, gst_raw_info_is_packed (info) ? "packed" : "unpacked",
      info->shift, info->stride);
  return TRUE;
}

/* All the bits that are set in the words of a few rows. */
static guint
collect_bits (const GstRawInfo *info, GstBuffer *frame)
{
  g_autofree guint16 *row = g_new0 (guint16, info->width);
  guint bits = 0;

  for (guint y = 0; y < info->height; y += info->height / 8 + 1) {
    /* The frame's memory may be slow to read word by word. */
    gst_buffer_extract (frame, y * info->stride, row,
        info->width * sizeof (*row));
    for (guint x = 0; x < info->width; x++)
      bits |= GUINT16_FROM_LE (row[x]);
  }
  return bits;
}

void
gst_ams_v4l2_layout_check (GstAmsV4l2Camera *camera, const GstRawInfo *info,
    GstBuffer *frame)
{
  GstAmsV4l2Node *video = camera->video;
  guint bits =
      info->packing == GST_RAW_PACKING_16 ? collect_bits (info, frame) : 0;

  if (bits >> (info->depth + info->shift))
    gst_ams_host_warn (video->host,
        "The words from '%s' have bits set above the %u-bit counts, so the "
        "picture is wrong. Try shift=%u.",
        video->path, info->depth, g_bit_storage (bits) - info->depth);

  /* Below raised counts are zeros, or their top bits, which here are zeros. */
  else if (bits >> info->depth == 0 && bits % (1U << info->shift) != 0)
    gst_ams_host_warn (video->host,
        "The words from '%s' seem to have their counts in the low bits, so the "
        "picture is too dark. Try shift=0.",
        video->path);
}
