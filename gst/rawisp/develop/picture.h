/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes finished rows in the output's format: RGB, grey or Y'CbCr. */

#pragma once

#include <gst/rawsensor/kernels/develop.h>
#include <gst/video/video.h>

G_BEGIN_DECLS

/* Each list is in the order of preference. */
#define GST_RAW_PICTURE_RGB_FORMATS \
  "BGRx, RGBx, xRGB, xBGR, BGRA, RGBA, ARGB, ABGR, RGB, BGR, RGBA64_LE, " \
  "BGRA64_LE, ARGB64, ARGB64_LE, ABGR64_LE"
#define GST_RAW_PICTURE_GRAY_FORMATS "GRAY8, GRAY16_LE"
#define GST_RAW_PICTURE_YUV_FORMATS "NV12, I420"

typedef struct {
  GstRawLayout layout; /* of the first plane */
  gboolean blue_first;

  gboolean is_yuv;
  GstRawComponent luma;
  GstRawChroma chroma; /* without rows */
} GstRawPictureFormat;

/* `black` and `white` are the values that these have in a finished row. */
void gst_raw_picture_format_init (GstRawPictureFormat *format,
    const GstVideoInfo *info, gdouble black, gdouble white);

/* Rows come in order, from an even one on, and may be changed. Row y is in
 * rows[y % 2], and the other is left as the last call left it. A grey row has
 * the same lines for all channels. */
void gst_raw_picture_write_row (const GstRawPictureFormat *format,
    GstVideoFrame *picture, guint y, const GstRawChannels *rows);

/* 0 for red, 1 for green and 2 for blue. */
static inline guint
gst_raw_picture_color_of (const GstRawPictureFormat *format, guint channel)
{
  return format->blue_first ? 2 - channel : channel;
}

static inline guint8 *
gst_raw_picture_row (const GstVideoFrame *picture, guint plane, guint y)
{
  return (guint8 *) picture->data[plane] +
      (gssize) y * picture->info.stride[plane];
}

G_END_DECLS
