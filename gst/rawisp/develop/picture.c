/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "picture.h"
#include "lines.h"

#include <gst/rawsensor/kernels/kernels.h>
#include <math.h>
#include <string.h>

#define NO_CHROMA 128

/* The kernels work in 256ths of a step, and round each product down. */
#define STEP 256
#define PRODUCT_LOSS 0.5

static void
plan_yuv (GstRawPictureFormat *format, const GstVideoInfo *info, gdouble black,
    gdouble white)
{
  const gboolean is_full =
      info->colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255;
  const gdouble luma_gain = (is_full ? 255 : 219) * STEP / (white - black);
  const gdouble chroma_gain = (is_full ? 255 : 224) * STEP / (white - black);
  gdouble k[3];

  if (!gst_video_color_matrix_get_Kr_Kb (info->colorimetry.matrix, &k[0],
          &k[2]))
    gst_video_color_matrix_get_Kr_Kb (GST_VIDEO_COLOR_MATRIX_BT709, &k[0],
        &k[2]);
  k[1] = 1 - k[0] - k[2];

  format->luma.offset = lround (
      ((is_full ? 0 : 16) + 0.5) * STEP - black * luma_gain + 3 * PRODUCT_LOSS);
  format->chroma.cb.offset = format->chroma.cr.offset =
      (NO_CHROMA + 0.5) * STEP;
  for (guint c = 0; c < 3; c++) {
    format->luma.weights[c] = lround (65536 * luma_gain * k[c]);
    format->chroma.cb.weights[c] =
        lround (32768 * chroma_gain * (c == 2 ? 1 : k[c] / (1 - k[2])));
    format->chroma.cr.weights[c] =
        lround (32768 * chroma_gain * (c == 0 ? 1 : k[c] / (1 - k[0])));
  }
  format->chroma.is_cosited =
      info->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED;
}

static GstRawLayout
layout_of (const GstVideoFormatInfo *info)
{
  const gboolean is_deep = info->depth[0] > 8;

  if (!GST_VIDEO_FORMAT_INFO_IS_RGB (info))
    return is_deep ? GST_RAW_LAYOUT_C16 : GST_RAW_LAYOUT_C8;
  if (info->pixel_stride[0] == 3)
    return GST_RAW_LAYOUT_CCC8;
  if (!info->poffset[GST_VIDEO_COMP_R] || !info->poffset[GST_VIDEO_COMP_B])
    return is_deep ? GST_RAW_LAYOUT_CCCX16 : GST_RAW_LAYOUT_CCCX8;
  return is_deep ? GST_RAW_LAYOUT_XCCC16 : GST_RAW_LAYOUT_XCCC8;
}

void
gst_raw_picture_format_init (GstRawPictureFormat *format,
    const GstVideoInfo *info, gdouble black, gdouble white)
{
  const guint *offsets = info->finfo->poffset;

  *format = (GstRawPictureFormat){ .layout = layout_of (info->finfo),
    .blue_first = GST_VIDEO_INFO_IS_RGB (info) &&
        offsets[GST_VIDEO_COMP_B] < offsets[GST_VIDEO_COMP_R],
    .is_yuv = GST_VIDEO_INFO_IS_YUV (info) };
  if (format->is_yuv)
    plan_yuv (format, info, black, white);
}

static gboolean
is_gray (const GstRawChannels *row)
{
  return row->even[0] == row->even[1];
}

static void
reduce_to_gray (const GstRawChannels *row, gsize length)
{
  /* ITU-R BT.709, whose primaries sRGB has. */
  static const gint16 luma[] = { 871, 2929, 296 };

  for (guint h = 0; h < 2; h++) {
    guint16 *const *lines = h ? row->odd : row->even;

    gst_raw_kernels ()->develop.mix (lines[0], (const guint16 *const *) lines,
        luma, 3, 0, length);
  }
}

/* Chroma takes an odd column on either side of each even one. */
static void
extend_edges (const GstRawChannels *row, guint width)
{
  for (guint c = 0; c < 3; c++) {
    if (width % 2)
      row->odd[c][width / 2] = row->even[c][width / 2];
    row->odd[c][-1] = row->odd[c][0];
  }
}

static void
write_chroma (const GstRawPictureFormat *format, GstVideoFrame *picture,
    guint y, const GstRawChannels *rows)
{
  const GstRawDevelopKernels *kernels = &gst_raw_kernels ()->develop;
  const gboolean is_planar = GST_VIDEO_FRAME_N_PLANES (picture) == 3;
  const gsize width = GST_VIDEO_FRAME_COMP_WIDTH (picture, GST_VIDEO_COMP_U);
  guint16 *const *spent = rows[0].even;
  GstRawChroma chroma = format->chroma;

  if (is_gray (&rows[y % 2])) {
    for (guint plane = 1; plane < GST_VIDEO_FRAME_N_PLANES (picture); plane++)
      memset (gst_raw_picture_row (picture, plane, y / 2), NO_CHROMA,
          is_planar ? width : 2 * width);
    return;
  }

  chroma.rows[0] = &rows[0];
  chroma.rows[1] = &rows[y % 2];
  for (guint i = 0; i < 2; i++)
    extend_edges (chroma.rows[i], picture->info.width);
  kernels->chroma (spent[0], spent[1], &chroma,
      gst_raw_line_length (picture->info.width, 2));
  if (is_planar) {
    kernels->narrow (gst_raw_picture_row (picture, 1, y / 2), spent[0], width);
    kernels->narrow (gst_raw_picture_row (picture, 2, y / 2), spent[1], width);
  } else {
    kernels->join[GST_RAW_LAYOUT_C8](gst_raw_picture_row (picture, 1, y / 2),
        &(GstRawChannels){ { spent[0] }, { spent[1] } }, 2 * width);
  }
}

void
gst_raw_picture_write_row (const GstRawPictureFormat *format,
    GstVideoFrame *picture, guint y, const GstRawChannels *rows)
{
  const GstRawDevelopKernels *kernels = &gst_raw_kernels ()->develop;
  const GstRawChannels *row = &rows[y % 2];
  const guint width = picture->info.width;
  guint8 *to = gst_raw_picture_row (picture, 0, y);

  if (format->is_yuv) {
    kernels->luma (to, row, &format->luma, width);
    if (y % 2 || y + 1 == (guint) picture->info.height)
      write_chroma (format, picture, y, rows);
    return;
  }
  if (gst_raw_layout_channels (format->layout) == 1 && !is_gray (row))
    reduce_to_gray (row, gst_raw_line_length (width, 2));
  kernels->join[format->layout](to, row, width);
}
