/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "calibration.h"
#include "quantile.h"
#include <gst/rawsensor/gstrawpool.h>

#include <math.h>
#include <string.h>

/* Settings closer than this are the same but for rounding. */
#define SETTING_TOLERANCE 0.01

/* The centre is this part of the width and of the height. */
#define CENTER_DIVISOR 8

void
gst_raw_calibration_free (GstRawCalibration *calibration)
{
  if (!calibration)
    return;
  g_free (calibration->levels);
  g_free (calibration);
}

const gchar *
gst_raw_calibration_kind_name (GstRawCalibrationKind kind)
{
  return kind == GST_RAW_CALIBRATION_DARK ? "dark" : "flat";
}

const gchar *
gst_raw_calibration_mosaic_name (const GstRawInfo *info)
{
  static const gchar *const names[] = { "mono", "bggr", "gbrg", "grbg",
    "rggb" };

  return info->mosaic == GST_RAW_MOSAIC_RGBIR ? info->tile
                                              : names[info->mosaic];
}

const gchar *
gst_raw_calibration_title (const GstRawCalibration *calibration)
{
  return calibration->kind == GST_RAW_CALIBRATION_DARK ? "dark calibration"
                                                       : "flat calibration";
}

static gboolean
has_same_colors (const GstRawInfo *own, const GstRawInfo *info,
    const GstRawPlacement *placement)
{
  for (guint y = 0; y < MIN (4, info->height); y++) {
    for (guint x = 0; x < MIN (4, info->width); x++) {
      guint own_x = x, own_y = y;

      gst_raw_placement_to_stored (placement, &own_x, &own_y);
      if (gst_raw_info_color_at (own, own_x, own_y) !=
          gst_raw_info_color_at (info, x, y))
        return FALSE;
    }
  }
  return TRUE;
}

gboolean
gst_raw_calibration_place (const GstRawCalibration *calibration,
    const GstRawFrame *frame, GstRawPlacement *placement, GError **error)
{
  const GstRawInfo *own = &calibration->info;
  const gchar *title = gst_raw_calibration_title (calibration);

  if (!gst_raw_placement_init (placement, title, own->width, own->height,
          &calibration->sensor, frame, error))
    return FALSE;
  if (has_same_colors (own, &frame->info, placement))
    return TRUE;
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
      "The %s has the colour filter %s, but the frames have %s. Calibrate "
      "again with the same colour filter, flips and offsets.",
      title, gst_raw_calibration_mosaic_name (own),
      gst_raw_calibration_mosaic_name (&frame->info));
  return FALSE;
}

GstRawCalibration *
gst_raw_calibration_copy_placed (const GstRawCalibration *calibration,
    const GstRawFrame *frame, GError **error)
{
  g_autoptr (GstRawCalibration) copy = g_new0 (GstRawCalibration, 1);
  GstRawPlacement placement;

  if (!gst_raw_calibration_place (calibration, frame, &placement, error))
    return NULL;
  *copy = *calibration;
  copy->info = frame->info;
  copy->info.depth = calibration->info.depth;
  copy->sensor.offset_x = frame->sensor.offset_x;
  copy->sensor.offset_y = frame->sensor.offset_y;
  copy->sensor.binning = frame->sensor.binning;
  copy->sensor.hflip = frame->sensor.hflip;
  copy->sensor.vflip = frame->sensor.vflip;
  copy->levels = g_try_new (guint16, gst_raw_calibration_n_pixels (copy));
  if (!copy->levels) {
    g_propagate_error (error,
        gst_raw_pool_error_new (frame->info.width, frame->info.height));
    return NULL;
  }
  gst_raw_placement_resample (&placement, copy->levels, calibration->levels);
  return g_steal_pointer (&copy);
}

static gboolean
differs (gdouble a, gdouble b)
{
  return fabs (a - b) > SETTING_TOLERANCE * MAX (a, b);
}

gchar *
gst_raw_calibration_compare_settings (const GstRawCalibration *calibration,
    guint depth, const GstRawSensorValues *sensor)
{
  const GstRawSensorValues *own = &calibration->sensor;
  guint both = own->known & sensor->known;

  if (both & GST_RAW_FIELD_SENSOR && strcmp (own->sensor, sensor->sensor) != 0)
    return g_strdup_printf ("sensor (%s, not %s)", sensor->sensor, own->sensor);
  if (both & GST_RAW_FIELD_EXPOSURE_TIME &&
      differs (own->exposure_time, sensor->exposure_time))
    return g_strdup_printf ("exposure time (%g µs, not %g)",
        sensor->exposure_time, own->exposure_time);
  if (both & GST_RAW_FIELD_ANALOGUE_GAIN &&
      differs (own->analogue_gain, sensor->analogue_gain))
    return g_strdup_printf ("analogue gain (%g, not %g)", sensor->analogue_gain,
        own->analogue_gain);
  if (both & GST_RAW_FIELD_DIGITAL_GAIN &&
      differs (own->digital_gain, sensor->digital_gain))
    return g_strdup_printf ("digital gain (%g, not %g)", sensor->digital_gain,
        own->digital_gain);
  if (both & GST_RAW_FIELD_BINNING && own->binning != sensor->binning)
    return g_strdup_printf ("binning (%u, not %u)", sensor->binning,
        own->binning);
  if (depth != calibration->info.depth)
    return g_strdup_printf ("bit depth (%u, not %u)", depth,
        calibration->info.depth);
  return NULL;
}

guint
gst_raw_black_from_meta (guint depth, const GstRawSensorValues *sensor)
{
  if (!GST_RAW_SENSOR_HAS (sensor, BLACK_LEVEL))
    return 0;
  return MIN ((guint64) sensor->black_level * gst_raw_count_level (depth),
      G_MAXUINT16);
}

guint
gst_raw_calibration_get_black (const GstRawCalibration *dark)
{
  if (GST_RAW_SENSOR_HAS (&dark->sensor, BLACK_LEVEL))
    return gst_raw_black_from_meta (dark->info.depth, &dark->sensor);
  return gst_raw_quantile (dark->levels, gst_raw_calibration_n_pixels (dark),
      0.5);
}

gboolean
gst_raw_calibration_is_subtracted (guint black, guint depth,
    const GstRawSensorValues *sensor)
{
  /* A black of a count or two is within the error of the meta. */
  return GST_RAW_SENSOR_HAS (sensor, BLACK_LEVEL) &&
      black > 2 *
          (gst_raw_black_from_meta (depth, sensor) +
              gst_raw_count_level (depth));
}

guint16 *
gst_raw_calibration_get_signal (const GstRawCalibration *flat,
    const GstRawCalibration *dark, GError **error)
{
  gsize n_pixels = gst_raw_calibration_n_pixels (flat);
  guint16 *signal = g_try_new (guint16, n_pixels);
  gint own_black = gst_raw_black_from_meta (flat->info.depth, &flat->sensor);
  gboolean use_dark = dark &&
      !gst_raw_calibration_is_subtracted (gst_raw_calibration_get_black (dark),
          flat->info.depth, &flat->sensor);

  if (!signal) {
    g_propagate_error (error,
        gst_raw_pool_error_new (flat->info.width, flat->info.height));
    return NULL;
  }
  for (gsize i = 0; i < n_pixels; i++)
    signal[i] =
        MAX (flat->levels[i] - (use_dark ? dark->levels[i] : own_black), 0);
  return signal;
}

/* The first position in the centre that has `phase` in the mosaic. The centre
 * of a tiny frame is all of it. */
static guint
center_start (guint size, guint period, guint phase, guint *end)
{
  guint length = MIN (MAX (size / CENTER_DIVISOR, 2 * period), size);
  guint start = (size - length) / 2;

  *end = start + length;
  return start + (phase + period - start % period) % period;
}

gdouble
gst_raw_calibration_measure_center (const guint16 *signal,
    const GstRawInfo *info, guint x, guint y)
{
  g_autofree GstRawBin *bins = g_new0 (GstRawBin, GST_RAW_LEVEL_RANGE);
  guint period = gst_raw_info_period (info), right, bottom;
  guint left = center_start (info->width, period, x, &right);
  guint top = center_start (info->height, period, y, &bottom);
  gsize n = 0;

  for (gsize row = top; row < bottom; row += period) {
    for (gsize column = left; column < right; column += period, n++) {
      guint level = signal[row * info->width + column];

      bins[level].n++;
      bins[level].sum += level;
    }
  }
  return n > 0 ? gst_raw_midmean (bins, n) : 0;
}
