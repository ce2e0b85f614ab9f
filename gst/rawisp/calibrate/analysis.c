/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "analysis.h"
#include "defect-search.h"

#include <math.h>

/* Shares of full scale. A NanEyeC's black can be as high as 0.3. */
#define MAX_DARK_LEVEL 0.35
#define MAX_DARK_ABOVE_BLACK 0.03
#define MAX_DARK_PATTERN 0.02
#define MIN_FLAT_SIGNAL 0.1

/* A share of the samples, which leaves room for stuck pixels. */
#define MAX_FLAT_CLIPPED 0.001

typedef struct {
  gdouble n;
  gdouble sum;
  gdouble squares;
} Moments;

/* `levels` are the average's own for a dark, and its signal for a flat. */
static void
measure (GstRawAnalysis *analysis, const GstRawAverage *average,
    const guint16 *levels)
{
  const GstRawCalibration *calibration = &average->calibration;
  const GstRawInfo *info = &calibration->info;
  gdouble count = gst_raw_count_level (info->depth);
  guint period = gst_raw_info_period (info);
  gdouble n = 0, total = 0, signal = 0, temporal = 0, spatial = 0;
  Moments colors[GST_RAW_TILE_LENGTH] = { 0 };

  for (gsize y = 0, i = 0; y < info->height; y++) {
    for (gsize x = 0; x < info->width; x++, i++) {
      Moments *color = &colors[y % period * period + x % period];
      gdouble value = levels[i] / count;

      if (gst_raw_defect_map_contains (analysis->defects, x, y))
        continue;
      color->n++;
      color->sum += value;
      color->squares += value * value;
      total += calibration->levels[i] / count;
      if (calibration->n_frames > 1)
        temporal += gst_raw_average_get_variance (average, i);
    }
  }
  for (const Moments *color = colors; color < colors + period * period;
       color++) {
    n += color->n;
    signal += color->sum;
    spatial += color->squares - color->sum * color->sum / MAX (color->n, 1);
  }

  n = MAX (n, 1);
  if (calibration->kind == GST_RAW_CALIBRATION_FLAT)
    analysis->signal = signal / n;
  analysis->black_level = total / n - analysis->signal;
  analysis->temporal_noise = sqrt (temporal / n);
  analysis->non_uniformity = sqrt (MAX (spatial, 0) / n);
}

G_GNUC_PRINTF (2, 3)
static void
warn (GstRawAnalysis *analysis, const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  g_ptr_array_add (analysis->warnings, g_strdup_vprintf (format, args));
  va_end (args);
}

static void
judge_dark (GstRawAnalysis *analysis, const GstRawCalibration *dark)
{
  gdouble full_scale = gst_raw_info_full_scale (&dark->info);
  gdouble highest = GST_RAW_SENSOR_HAS (&dark->sensor, BLACK_LEVEL)
      ? dark->sensor.black_level + MAX_DARK_ABOVE_BLACK * full_scale
      : MAX_DARK_LEVEL * full_scale;
  /* What averaging has left of the noise is no sign of light. */
  gdouble pattern = pow (analysis->non_uniformity, 2) -
      pow (analysis->temporal_noise, 2) / dark->n_frames;

  if (analysis->black_level > highest ||
      pattern > pow (MAX_DARK_PATTERN * full_scale, 2))
    warn (analysis,
        "The dark frames are not dark: their mean is %.1f of %.0f counts, and "
        "they vary by %.1f across the picture. Cover the lens, switch off any "
        "illumination, and calibrate again.",
        analysis->black_level, full_scale, analysis->non_uniformity);
}

static void
judge_flat (GstRawAnalysis *analysis, const GstRawAverage *average,
    const guint16 *signal)
{
  const GstRawCalibration *flat = &average->calibration;
  guint period = gst_raw_info_period (&flat->info);
  gdouble clipped = (gdouble) average->n_clipped / flat->n_frames /
      (gdouble) gst_raw_calibration_n_pixels (flat);
  gdouble center = 0;

  for (guint i = 0; i < period * period; i++) {
    gdouble color = gst_raw_calibration_measure_center (signal, &flat->info,
        i % period, i / period);

    center = MAX (center, color / GST_RAW_LEVEL_RANGE);
  }

  if (clipped > MAX_FLAT_CLIPPED)
    warn (analysis,
        "The flat frames clip: %.1f %% of their pixels are at white. Lower the "
        "light or the exposure, and calibrate again.",
        clipped * 100);
  else if (center < MIN_FLAT_SIGNAL)
    warn (analysis,
        "The flat frames are dim: their centre is at %.1f %% of full scale, so "
        "the gains will be noisy. Add light, and calibrate again.",
        center * 100);
}

GstRawAnalysis *
gst_raw_analysis_new (const GstRawAverage *average,
    const GstRawCalibration *dark, gdouble threshold, GError **error)
{
  const GstRawCalibration *calibration = &average->calibration;
  const GstRawInfo *info = &calibration->info;
  gboolean is_flat = calibration->kind == GST_RAW_CALIBRATION_FLAT;
  g_autoptr (GstRawAnalysis) analysis = g_new0 (GstRawAnalysis, 1);
  g_autofree guint16 *signal = is_flat
      ? gst_raw_calibration_get_signal (calibration, dark, error)
      : NULL;
  const guint16 *levels = is_flat ? signal : calibration->levels;

  analysis->defects =
      gst_raw_defect_map_new (info->width, info->height, &calibration->sensor);
  analysis->warnings = g_ptr_array_new_with_free_func (g_free);
  analysis->has_black_level = !is_flat || dark ||
      GST_RAW_SENSOR_HAS (&calibration->sensor, BLACK_LEVEL);

  if (!levels ||
      !gst_raw_defect_search (analysis->defects, levels, info,
          calibration->kind, threshold, error))
    return NULL;
  if (dark &&
      !gst_raw_defect_search (analysis->defects, dark->levels, info, dark->kind,
          0, error))
    return NULL;

  measure (analysis, average, levels);
  if (is_flat)
    judge_flat (analysis, average, signal);
  else
    judge_dark (analysis, calibration);
  if (average->changed_setting)
    warn (analysis,
        "Later frames differ from the first in their %s. Set exposure-time and "
        "analogue-gain on the source, and calibrate again.",
        average->changed_setting);
  return g_steal_pointer (&analysis);
}

void
gst_raw_analysis_free (GstRawAnalysis *analysis)
{
  if (!analysis)
    return;
  gst_raw_defect_map_free (analysis->defects);
  g_ptr_array_unref (analysis->warnings);
  g_free (analysis);
}

static gdouble
non_uniformity_percent (const GstRawAnalysis *analysis)
{
  return 100 * analysis->non_uniformity / analysis->signal;
}

GstStructure *
gst_raw_analysis_to_structure (const GstRawAnalysis *analysis,
    const GstRawCalibration *calibration)
{
  GstStructure *s = gst_structure_new ("raw-calibration", "kind", G_TYPE_STRING,
      gst_raw_calibration_kind_name (calibration->kind), "frames", G_TYPE_UINT,
      calibration->n_frames, "non-uniformity", G_TYPE_DOUBLE,
      analysis->non_uniformity, "defects", G_TYPE_UINT,
      gst_raw_defect_map_count (analysis->defects), NULL);

  if (analysis->has_black_level)
    gst_structure_set (s, "black-level", G_TYPE_DOUBLE, analysis->black_level,
        NULL);
  if (calibration->n_frames > 1)
    gst_structure_set (s, "temporal-noise", G_TYPE_DOUBLE,
        analysis->temporal_noise, NULL);
  if (analysis->signal > 0)
    gst_structure_set (s, "signal", G_TYPE_DOUBLE, analysis->signal,
        "non-uniformity-percent", G_TYPE_DOUBLE,
        non_uniformity_percent (analysis), NULL);
  return s;
}

gchar *
gst_raw_analysis_to_string (const GstRawAnalysis *analysis,
    const GstRawCalibration *calibration)
{
  GString *text = g_string_new (NULL);

  g_string_append_printf (text, "%u %s frame%s: ", calibration->n_frames,
      gst_raw_calibration_kind_name (calibration->kind),
      calibration->n_frames == 1 ? "" : "s");
  if (analysis->has_black_level)
    g_string_append_printf (text, "black level %.1f, ", analysis->black_level);
  if (analysis->signal > 0)
    g_string_append_printf (text, "signal %.1f, ", analysis->signal);
  if (calibration->n_frames > 1)
    g_string_append_printf (text, "temporal noise %.2f, ",
        analysis->temporal_noise);
  g_string_append_printf (text, "non-uniformity %.2f counts",
      analysis->non_uniformity);
  if (analysis->signal > 0)
    g_string_append_printf (text, " (%.1f %%)",
        non_uniformity_percent (analysis));
  g_string_append_printf (text, ", defects %u",
      gst_raw_defect_map_count (analysis->defects));
  return g_string_free (text, FALSE);
}
