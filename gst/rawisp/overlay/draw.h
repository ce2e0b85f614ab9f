/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Rectangles and text on a video frame. GStreamer's own blending is not used,
 * as it refuses 16-bit formats. */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* Those in which each component is a byte or a little-endian word. */
#define GST_RAW_DRAW_FORMATS \
  "{ BGRx, RGBx, xRGB, xBGR, BGRA, RGBA, ARGB, ABGR, RGB, BGR, ARGB64, " \
  "RGBA64_LE, BGRA64_LE, ARGB64_LE, ABGR64_LE, GRAY16_LE, GRAY8, AYUV, Y444, " \
  "Y42B, YUY2, UYVY, I420, YV12, NV12, NV21 }"

/* The cell of one character, with its spacing, at scale 1. */
#define GST_RAW_DRAW_CHAR_WIDTH 6
#define GST_RAW_DRAW_LINE_HEIGHT 9

/* Clips to the frame. A colour is 0xAARRGGBB. */
void gst_raw_draw_rectangle (GstVideoFrame *frame, gint x, gint y, gint width,
    gint height, guint32 color);

/* Knows digits, ".%-" and the letters of the overlay's words. Any other
 * character is a space. */
void gst_raw_draw_text (GstVideoFrame *frame, gint x, gint y, gint scale,
    const gchar *text, guint32 color);

G_END_DECLS
