/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "dngbalance.h"

/* In each direction. */
#define MAX_SAMPLED_TILES 128

typedef struct {
  gint64 red;
  gint64 green; /* of two pixels in each tile */
  gint64 blue;
} Sums;

static guint
count_at (const GstRawFrame *frame, guint x, guint y)
{
  const guint8 *row = gst_raw_frame_row (frame, y);

  return (frame->info.packing == GST_RAW_PACKING_8
                 ? row[x]
                 : ((const guint16 *) row)[x]) >>
      frame->info.shift;
}

/* A clipped pixel has lost its colour, so its tile is left out. */
static void
add_tile (Sums *sums, const GstRawFrame *frame, guint left, guint top)
{
  gint black = GST_RAW_SENSOR_HAS (&frame->sensor, BLACK_LEVEL)
      ? frame->sensor.black_level
      : 0;
  guint white = gst_raw_frame_white_level (frame);
  Sums next = *sums;

  for (guint i = 0; i < 4; i++) {
    guint x = left + i % 2, y = top + i / 2, count = count_at (frame, x, y);
    gchar color = gst_raw_info_color_at (&frame->info, x, y);
    gint64 *sum = color == 'G' ? &next.green
        : color == 'R'         ? &next.red
                               : &next.blue;

    if (count >= white - white / 32)
      return;
    *sum += (gint64) count - black;
  }
  *sums = next;
}

static gboolean
is_plausible (gdouble gain)
{
  return gain >= 1.0 / GST_DNG_MAX_GAIN && gain <= GST_DNG_MAX_GAIN;
}

GstDngBalance
gst_dng_estimate_balance (const GstRawFrame *frame)
{
  const GstRawInfo *info = &frame->info;
  guint step_x = 2 * (info->width / 2 / MAX_SAMPLED_TILES + 1);
  guint step_y = 2 * (info->height / 2 / MAX_SAMPLED_TILES + 1);
  GstDngBalance balance;
  Sums sums = { 0 };

  for (guint y = 0; y + 1 < info->height; y += step_y) {
    for (guint x = 0; x + 1 < info->width; x += step_x)
      add_tile (&sums, frame, x, y);
  }
  if (sums.red <= 0 || sums.blue <= 0)
    return (GstDngBalance){ 0 };
  balance.red_gain = sums.green / (2.0 * sums.red);
  balance.blue_gain = sums.green / (2.0 * sums.blue);
  return is_plausible (balance.red_gain) && is_plausible (balance.blue_gain)
      ? balance
      : (GstDngBalance){ 0 };
}
