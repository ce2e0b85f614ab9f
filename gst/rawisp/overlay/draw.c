/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "draw.h"

#include <math.h>

#define GLYPH_WIDTH 5
#define GLYPH_HEIGHT 7

/* Rows from the top; bit 4 is the leftmost dot. */
static const guint8 glyphs[128][GLYPH_HEIGHT] = {
  ['0'] = { 0x0e, 0x11, 0x13, 0x15, 0x19, 0x11, 0x0e },
  ['1'] = { 0x04, 0x0c, 0x04, 0x04, 0x04, 0x04, 0x0e },
  ['2'] = { 0x0e, 0x11, 0x01, 0x02, 0x04, 0x08, 0x1f },
  ['3'] = { 0x1e, 0x01, 0x01, 0x0e, 0x01, 0x01, 0x1e },
  ['4'] = { 0x02, 0x06, 0x0a, 0x12, 0x1f, 0x02, 0x02 },
  ['5'] = { 0x1f, 0x10, 0x1e, 0x01, 0x01, 0x11, 0x0e },
  ['6'] = { 0x0e, 0x10, 0x10, 0x1e, 0x11, 0x11, 0x0e },
  ['7'] = { 0x1f, 0x01, 0x02, 0x04, 0x04, 0x04, 0x04 },
  ['8'] = { 0x0e, 0x11, 0x11, 0x0e, 0x11, 0x11, 0x0e },
  ['9'] = { 0x0e, 0x11, 0x11, 0x0f, 0x01, 0x01, 0x0e },
  ['.'] = { 0x00, 0x00, 0x00, 0x00, 0x00, 0x0c, 0x0c },
  ['%'] = { 0x19, 0x19, 0x02, 0x04, 0x08, 0x13, 0x13 },
  ['-'] = { 0x00, 0x00, 0x00, 0x1f, 0x00, 0x00, 0x00 },
  ['a'] = { 0x00, 0x00, 0x0e, 0x01, 0x0f, 0x11, 0x0f },
  ['e'] = { 0x00, 0x00, 0x0e, 0x11, 0x1f, 0x10, 0x0e },
  ['g'] = { 0x00, 0x0f, 0x11, 0x11, 0x0f, 0x01, 0x0e },
  ['h'] = { 0x10, 0x10, 0x1e, 0x11, 0x11, 0x11, 0x11 },
  ['i'] = { 0x04, 0x00, 0x0c, 0x04, 0x04, 0x04, 0x0e },
  ['m'] = { 0x00, 0x00, 0x1a, 0x15, 0x15, 0x15, 0x15 },
  ['n'] = { 0x00, 0x00, 0x1e, 0x11, 0x11, 0x11, 0x11 },
  ['o'] = { 0x00, 0x00, 0x0e, 0x11, 0x11, 0x11, 0x0e },
  ['r'] = { 0x00, 0x00, 0x16, 0x19, 0x10, 0x10, 0x10 },
  ['s'] = { 0x00, 0x00, 0x0f, 0x10, 0x0e, 0x01, 0x1e },
  ['t'] = { 0x08, 0x08, 0x1e, 0x08, 0x08, 0x09, 0x06 },
  ['x'] = { 0x00, 0x00, 0x11, 0x0a, 0x04, 0x0a, 0x11 },
};

/* The colour's components in the order and the 8-bit range of the format. */
static void
convert_color (const GstVideoInfo *info, guint32 color, guint components[3])
{
  gdouble r = color >> 16 & 0xff, g = color >> 8 & 0xff, b = color & 0xff;
  gboolean narrow = info->colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235;
  gdouble chroma_scale = narrow ? 224 / 255.0 : 1;
  gdouble kr, kb, luma;

  if (GST_VIDEO_INFO_IS_RGB (info)) {
    components[0] = r;
    components[1] = g;
    components[2] = b;
    return;
  }
  if (!gst_video_color_matrix_get_Kr_Kb (info->colorimetry.matrix, &kr, &kb))
    gst_video_color_matrix_get_Kr_Kb (GST_VIDEO_COLOR_MATRIX_BT601, &kr, &kb);
  luma = kr * r + (1 - kr - kb) * g + kb * b;
  components[0] = lround (narrow ? 16 + luma * 219 / 255 : luma);
  components[1] = lround (127.5 + chroma_scale * (b - luma) / (2 - 2 * kb));
  components[2] = lround (127.5 + chroma_scale * (r - luma) / (2 - 2 * kr));
}

static void
blend_component (GstVideoFrame *frame, guint component,
    const GstVideoRectangle *area, guint value, guint alpha)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  gint w_sub = format->w_sub[component], h_sub = format->h_sub[component];
  gint left = GST_VIDEO_SUB_SCALE (w_sub, area->x);
  gint right = GST_VIDEO_SUB_SCALE (w_sub, area->x + area->w);
  gint bottom = GST_VIDEO_SUB_SCALE (h_sub, area->y + area->h);
  gsize step = GST_VIDEO_FRAME_COMP_PSTRIDE (frame, component);
  gboolean words = GST_VIDEO_FRAME_COMP_DEPTH (frame, component) > 8;
  guint added = (words ? value * 257 : value) * alpha, kept = 255 - alpha;

  for (gint y = GST_VIDEO_SUB_SCALE (h_sub, area->y); y < bottom; y++) {
    guint8 *sample = GST_VIDEO_FRAME_COMP_DATA (frame, component) +
        (gssize) y * GST_VIDEO_FRAME_COMP_STRIDE (frame, component) +
        left * step;

    for (gint x = left; x < right; x++, sample += step) {
      if (words) {
        guint blended = (GST_READ_UINT16_LE (sample) * kept + added) / 255;

        GST_WRITE_UINT16_LE (sample, blended);
      } else {
        *sample = (*sample * kept + added) / 255;
      }
    }
  }
}

void
gst_raw_draw_rectangle (GstVideoFrame *frame, gint x, gint y, gint width,
    gint height, guint32 color)
{
  GstVideoRectangle area = { .x = MAX (x, 0), .y = MAX (y, 0) };
  guint components[4] = { [GST_VIDEO_COMP_A] = 255 };

  area.w = MIN (x + width, GST_VIDEO_FRAME_WIDTH (frame)) - area.x;
  area.h = MIN (y + height, GST_VIDEO_FRAME_HEIGHT (frame)) - area.y;
  if (area.w <= 0 || area.h <= 0)
    return;
  convert_color (&frame->info, color, components);
  for (guint i = 0; i < GST_VIDEO_FRAME_N_COMPONENTS (frame); i++)
    blend_component (frame, i, &area, components[i], color >> 24);
}

void
gst_raw_draw_text (GstVideoFrame *frame, gint x, gint y, gint scale,
    const gchar *text, guint32 color)
{
  for (; *text; text++, x += GST_RAW_DRAW_CHAR_WIDTH * scale) {
    const guint8 *glyph = glyphs[g_ascii_isprint (*text) ? *text : ' '];

    for (gint row = 0; row < GLYPH_HEIGHT; row++) {
      for (gint column = 0; column < GLYPH_WIDTH; column++) {
        if (glyph[row] >> (GLYPH_WIDTH - 1 - column) & 1)
          gst_raw_draw_rectangle (frame, x + column * scale, y + row * scale,
              scale, scale, color);
      }
    }
  }
}
