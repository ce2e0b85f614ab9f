/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "panel.h"

#include <math.h>

/* The layout is in dots, each of which is `scale` pixels wide and high. */
#define MARGIN 4
#define PADDING 3
#define PLOT_WIDTH 128
#define PLOT_HEIGHT 40
#define CLIP_BAR_WIDTH 3
#define PLOT_LEFT (CLIP_BAR_WIDTH + 1)
#define INNER_WIDTH (PLOT_WIDTH + 2 * PLOT_LEFT)
#define CLIP_LINE (PLOT_HEIGHT + 4)
#define SETTINGS_LINE (CLIP_LINE + GST_RAW_DRAW_LINE_HEIGHT)
#define INNER_HEIGHT (SETTINGS_LINE + GST_RAW_DRAW_LINE_HEIGHT - 2)

/* The automatic scale gives the picture's shorter side about so many dots. */
#define DOTS_IN_PICTURE 360

#define COLOR_PANEL 0xc0000000
#define COLOR_GRID 0xff505050
#define COLOR_BARS 0xffe0e0e0
#define COLOR_TEXT 0xffffffff
#define COLOR_MEAN 0xff30b030
#define COLOR_CLIPPED_BLACK 0xff70b0ff
#define COLOR_CLIPPED_WHITE 0xffff7060

typedef struct {
  GstVideoFrame *frame;
  gint x; /* of the dot (0, 0), in pixels */
  gint y;
  gint scale;
} Panel;

typedef enum {
  ALIGN_LEFT,
  ALIGN_CENTER,
  ALIGN_RIGHT,
} Alignment;

static Panel
place_panel (GstVideoFrame *frame, const GstRawOverlayStyle *style)
{
  gint width = GST_VIDEO_FRAME_WIDTH (frame);
  gint height = GST_VIDEO_FRAME_HEIGHT (frame);
  gint fitting = (MIN (width, height) + DOTS_IN_PICTURE / 2) / DOTS_IN_PICTURE;
  gint scale = style->scale ? (gint) style->scale : MAX (fitting, 1);
  gint inset = (MARGIN + PADDING) * scale;
  Panel panel = { frame, inset, inset, scale };

  if (style->corner == GST_RAW_CORNER_TOP_RIGHT ||
      style->corner == GST_RAW_CORNER_BOTTOM_RIGHT)
    panel.x = width - inset - INNER_WIDTH * scale;
  if (style->corner >= GST_RAW_CORNER_BOTTOM_LEFT)
    panel.y = height - inset - INNER_HEIGHT * scale;
  return panel;
}

static void
fill (const Panel *panel, gint x, gint y, gint width, gint height,
    guint32 color)
{
  gst_raw_draw_rectangle (panel->frame, panel->x + x * panel->scale,
      panel->y + y * panel->scale, width * panel->scale, height * panel->scale,
      color);
}

/* Anything above zero shows. */
static void
fill_bar (const Panel *panel, gint x, gint width, gdouble fraction,
    guint32 color)
{
  gint height = ceil (MIN (fraction, 1) * PLOT_HEIGHT);

  fill (panel, x, PLOT_HEIGHT - height, width, height, color);
}

/* Numbers look the same in every locale. */
static void
print_number (const Panel *panel, Alignment alignment, gint y, guint32 color,
    const gchar *before, const gchar *format, gdouble value, const gchar *after)
{
  gchar number[8], text[32];
  gint spare;

  g_ascii_formatd (number, sizeof (number), format, value);
  spare = INNER_WIDTH + 1 -
      g_snprintf (text, sizeof (text), "%s%s%s", before, number, after) *
          GST_RAW_DRAW_CHAR_WIDTH;
  gst_raw_draw_text (panel->frame,
      panel->x + spare * (gint) alignment / 2 * panel->scale,
      panel->y + y * panel->scale, panel->scale, text, color);
}

/* Gives each column of the plot the mean of the bins under it, and returns the
 * number of pixels counted. */
static guint64
resample_bins (const GstRawHistogram *histogram, gdouble columns[PLOT_WIDTH])
{
  guint64 n_bins = histogram->n_bins, total = 0;
  GstMapInfo map;

  if (!gst_buffer_map (histogram->bins, &map, GST_MAP_READ))
    return 0;
  for (guint x = 0; x < PLOT_WIDTH; x++) {
    guint64 first = x * n_bins / PLOT_WIDTH;
    guint64 next = (x + 1) * n_bins / PLOT_WIDTH, end = MAX (next, first + 1);
    guint64 sum = 0;

    for (guint64 i = first; i < end; i++)
      sum += GST_READ_UINT32_LE (map.data + i * sizeof (guint32));
    columns[x] = (gdouble) sum / (gdouble) (end - first);
    total += next > first ? sum : 0;
  }
  gst_buffer_unmap (histogram->bins, &map);
  return total;
}

static void
draw_bins (const Panel *panel, const gdouble *columns, gboolean logarithmic)
{
  gdouble peak = 0;

  for (guint x = 0; x < PLOT_WIDTH; x++)
    peak = MAX (peak, columns[x]);
  for (gint x = 0; x < PLOT_WIDTH; x++)
    fill_bar (panel, PLOT_LEFT + x, 1,
        logarithmic ? log1p (columns[x]) / log1p (peak) : columns[x] / peak,
        COLOR_BARS);
}

/* The root makes a small share visible. */
static void
draw_clipping (const Panel *panel, Alignment side, gdouble share, guint32 color)
{
  fill_bar (panel, side == ALIGN_LEFT ? 0 : INNER_WIDTH - CLIP_BAR_WIDTH,
      CLIP_BAR_WIDTH, sqrt (share), color);
  print_number (panel, side, CLIP_LINE, color, "", "%.1f", share * 100, "%");
}

/* The line comes from the bins, as a developed picture no longer tells the
 * depth that `mean` is in. */
static void
draw_mean (const Panel *panel, const gdouble *columns, gdouble mean)
{
  gdouble sum = 0, moment = 0;

  for (guint x = 0; x < PLOT_WIDTH; x++) {
    sum += columns[x];
    moment += columns[x] * (x + 0.5);
  }
  fill_bar (panel, PLOT_LEFT + moment / sum, 1, 1, COLOR_MEAN);
  print_number (panel, ALIGN_CENTER, CLIP_LINE, COLOR_TEXT, "mean ", "%.0f",
      mean, "");
}

static void
draw_histogram (const Panel *panel, const GstRawHistogram *histogram,
    gboolean logarithmic)
{
  gdouble columns[PLOT_WIDTH] = { 0 };
  gdouble total = histogram ? resample_bins (histogram, columns) : 0;

  if (!histogram || total == 0) {
    gst_raw_draw_text (panel->frame, panel->x, panel->y, panel->scale,
        "no histogram", COLOR_TEXT);
    return;
  }
  fill (panel, PLOT_LEFT, PLOT_HEIGHT, PLOT_WIDTH, 1, COLOR_GRID);
  for (gint quarter = 1; quarter < 4; quarter++)
    fill_bar (panel, PLOT_LEFT + quarter * PLOT_WIDTH / 4, 1, 1, COLOR_GRID);
  draw_bins (panel, columns, logarithmic);
  draw_clipping (panel, ALIGN_LEFT, histogram->clipped_black / total,
      COLOR_CLIPPED_BLACK);
  draw_clipping (panel, ALIGN_RIGHT, histogram->clipped_white / total,
      COLOR_CLIPPED_WHITE);
  if (histogram->has_mean)
    draw_mean (panel, columns, histogram->mean);
}

static void
draw_settings (const Panel *panel, const GstRawSensorValues *sensor)
{
  gdouble milliseconds = sensor->exposure_time / 1000;
  gdouble gain = 1;

  if (GST_RAW_SENSOR_HAS (sensor, EXPOSURE_TIME))
    print_number (panel, ALIGN_LEFT, SETTINGS_LINE, COLOR_TEXT, "",
        milliseconds < 100 ? "%.3f" : "%.1f", milliseconds, " ms");

  if (GST_RAW_SENSOR_HAS (sensor, ANALOGUE_GAIN))
    gain *= sensor->analogue_gain;
  if (GST_RAW_SENSOR_HAS (sensor, DIGITAL_GAIN))
    gain *= sensor->digital_gain;
  if (sensor->known &
      (GST_RAW_FIELD_ANALOGUE_GAIN | GST_RAW_FIELD_DIGITAL_GAIN))
    print_number (panel, ALIGN_RIGHT, SETTINGS_LINE, COLOR_TEXT, "gain ",
        gain < 100 ? "%.2f" : "%.0f", gain, "x");
}

void
gst_raw_overlay_draw (GstVideoFrame *frame, const GstRawOverlayStyle *style,
    const GstRawHistogram *histogram, const GstRawSensorValues *sensor)
{
  Panel panel = place_panel (frame, style);

  fill (&panel, -PADDING, -PADDING, INNER_WIDTH + 2 * PADDING,
      INNER_HEIGHT + 2 * PADDING, COLOR_PANEL);
  draw_histogram (&panel, histogram, style->logarithmic);
  draw_settings (&panel, sensor);
}
