/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "frame-average.h"
#include <gst/rawsensor/gstrawrows.h>

#include <math.h>
#include <string.h>

/* Some sensors clip a little below the white that is claimed for them. */
#define NEAR_WHITE 0.99

/* The sums, the result, and what the analysis needs at the end. */
#define BYTES_PER_PIXEL 20

static gboolean
begin (GstRawAverage *average, const GstRawFrame *frame, GError **error)
{
  gsize n_pixels = (gsize) frame->info.width * frame->info.height;
  gpointer room = g_try_malloc_n (n_pixels, BYTES_PER_PIXEL);
  gboolean has_room = room != NULL;

  g_free (room);
  average->sums = g_try_new0 (guint32, n_pixels);
  average->squares = g_try_new0 (guint64, n_pixels);
  if (!has_room || !average->sums || !average->squares) {
    gst_raw_average_clear (average);
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "There is not enough memory to average frames of %ux%u, which takes "
        "%d bytes a pixel.",
        frame->info.width, frame->info.height, BYTES_PER_PIXEL);
    return FALSE;
  }
  average->calibration.info = frame->info;
  average->calibration.sensor = frame->sensor;
  return TRUE;
}

static gboolean
check_format (const GstRawInfo *first, const GstRawInfo *info, GError **error)
{
  const gchar *first_mosaic = gst_raw_calibration_mosaic_name (first);
  const gchar *mosaic = gst_raw_calibration_mosaic_name (info);

  if (first->width == info->width && first->height == info->height &&
      first->depth == info->depth && strcmp (first_mosaic, mosaic) == 0)
    return TRUE;
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
      "The frames changed from %ux%u %u-bit %s to %ux%u %u-bit %s. Calibrate "
      "each format on its own.",
      first->width, first->height, first->depth, first_mosaic, info->width,
      info->height, info->depth, mosaic);
  return FALSE;
}

static gboolean
check_same_pixels (const GstRawCalibration *first, const GstRawFrame *frame,
    GError **error)
{
  g_autofree gchar *difference =
      gst_raw_geometry_compare (&first->sensor, &frame->sensor);

  if (!check_format (&first->info, &frame->info, error))
    return FALSE;
  if (difference)
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "Later frames differ from the first in their %s, so they show other "
        "pixels. Keep that fixed, and calibrate again.",
        difference);
  return !difference;
}

static void
add_pixels (GstRawAverage *average, const GstRawFrame *frame)
{
  guint full_scale = gst_raw_info_full_scale (&frame->info);
  guint near_white = ceil (NEAR_WHITE * gst_raw_frame_white_level (frame));
  gsize row_bytes = gst_raw_info_row_bytes (&frame->info), i = 0;
  g_autofree gpointer row = g_malloc (row_bytes);

  for (guint y = 0; y < frame->info.height; y++) {
    /* A camera's memory may be uncached, and slow to read by single pixels. */
    memcpy (row, gst_raw_frame_row (frame, y), row_bytes);
    for (guint x = 0; x < frame->info.width; x++, i++) {
      guint count =
          MIN (gst_raw_row_get_count (&frame->info, row, x), full_scale);

      average->sums[i] += count;
      average->squares[i] += (guint64) count * count;
      average->n_clipped += count >= near_white;
    }
  }
}

gboolean
gst_raw_average_add (GstRawAverage *average, const GstRawFrame *frame,
    GError **error)
{
  GstRawCalibration *calibration = &average->calibration;

  g_return_val_if_fail (calibration->n_frames < GST_RAW_AVERAGE_MAX_FRAMES,
      FALSE);

  if (calibration->n_frames == 0
          ? !begin (average, frame, error)
          : !check_same_pixels (calibration, frame, error))
    return FALSE;

  if (!average->changed_setting)
    average->changed_setting =
        gst_raw_calibration_compare_settings (calibration, frame->info.depth,
            &frame->sensor);
  if (GST_RAW_SENSOR_HAS (&frame->sensor, BLACK_LEVEL)) {
    average->black_sum += frame->sensor.black_level;
    average->n_blacks++;
  }
  add_pixels (average, frame);
  calibration->n_frames++;
  return TRUE;
}

void
gst_raw_average_finish (GstRawAverage *average, GstRawCalibrationKind kind)
{
  GstRawCalibration *calibration = &average->calibration;
  gsize n_pixels = gst_raw_calibration_n_pixels (calibration);
  guint64 count_level = gst_raw_count_level (calibration->info.depth);
  guint n = calibration->n_frames;

  calibration->kind = kind;
  calibration->levels = g_renew (guint16, calibration->levels, n_pixels);
  for (gsize i = 0; i < n_pixels; i++)
    calibration->levels[i] = (average->sums[i] * count_level + n / 2) / n;

  /* A black level that is measured in each frame has noise of its own. */
  if (average->n_blacks > 0)
    GST_RAW_SENSOR_SET (&calibration->sensor, BLACK_LEVEL, black_level,
        lround (average->black_sum / average->n_blacks));
}

gdouble
gst_raw_average_get_variance (const GstRawAverage *average, gsize index)
{
  guint64 n = average->calibration.n_frames, sum = average->sums[index];

  return (gdouble) (n * average->squares[index] - sum * sum) /
      (gdouble) (n * (n - 1));
}

void
gst_raw_average_clear (GstRawAverage *average)
{
  g_free (average->calibration.levels);
  g_free (average->changed_setting);
  g_free (average->sums);
  g_free (average->squares);
  *average = (GstRawAverage){ 0 };
}
