/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "metering.h"

#include <gst/rawsensor/gstrawunpack.h>
#include <string.h>

#define SAMPLES_A_SIDE 96
#define MAX_WIDTH 8192

/* Odd, so that a mosaic's colours all get their share. */
static guint
sample_step (guint length)
{
  return length / SAMPLES_A_SIDE | 1;
}

static guint
clip_span (guint start, guint length, guint size)
{
  return length == 0 ? size - start : MIN (length, size - start);
}

/* The frame may be in uncached memory, which only memcpy() reads quickly. */
static void
read_row (const GstRawFrame *frame, guint y, guint16 *counts)
{
  guint16 copy[MAX_WIDTH];
  GstRawFrame from = { .info = frame->info, .data = (guint8 *) copy };
  GstRawFrame to = { .data = (guint8 *) counts };

  from.info.height = 1;
  from.info.width = MIN (from.info.width, MAX_WIDTH);
  memcpy (copy, gst_raw_frame_row (frame, y),
      gst_raw_info_row_bytes (&from.info));
  if (from.info.packing == GST_RAW_PACKING_8) {
    for (guint x = 0; x < from.info.width; x++)
      counts[x] = from.data[x];
    return;
  }
  gst_raw_info_to_unpacked (&from.info, &to.info);
  to.info.shift = 0;
  gst_raw_frame_unpack (&to, &from);
}

gboolean
gst_ams_meter (const GstRawFrame *frame, const GstAmsRegion *region,
    GstAmsMetering *metering)
{
  guint frame_width = MIN (frame->info.width, MAX_WIDTH);
  gint white = gst_raw_frame_white_level (frame);
  gint black = GST_RAW_SENSOR_HAS (&frame->sensor, BLACK_LEVEL)
      ? frame->sensor.black_level
      : 0;
  gint range = MAX (white - black, 1);
  guint16 counts[MAX_WIDTH];
  guint width, height, n_samples = 0;

  if (region->x >= frame_width || region->y >= frame->info.height)
    return FALSE;
  width = clip_span (region->x, region->width, frame_width);
  height = clip_span (region->y, region->height, frame->info.height);

  *metering = (GstAmsMetering){ 0 };
  for (guint y = sample_step (height) / 2; y < height;
       y += sample_step (height)) {
    read_row (frame, region->y + y, counts);
    for (guint x = sample_step (width) / 2; x < width;
         x += sample_step (width)) {
      /* Noise below black stays negative, or it would lift a dark mean. */
      gint level = counts[region->x + x] - black;
      gint bin = MAX (level, 0) * GST_AMS_METERING_BINS / range;

      n_samples++;
      if (bin >= GST_AMS_METERING_BINS) {
        metering->clipped++;
      } else {
        metering->share[bin]++;
        metering->level[bin] += level;
      }
    }
  }

  for (guint i = 0; i < GST_AMS_METERING_BINS; i++) {
    metering->level[i] /= MAX (metering->share[i], 1) * range;
    metering->share[i] /= MAX (n_samples, 1);
  }
  metering->clipped /= MAX (n_samples, 1);
  return TRUE;
}
