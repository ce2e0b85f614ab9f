/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "flat-field.h"
#include "quantile.h"
#include "row-noise.h"
#include <gst/rawsensor/gstrawrows.h>

#include <stdlib.h>
#include <string.h>

#define UNITY_GAIN (1 << GST_RAW_FLATFIELD_GAIN_BITS)

/* All but this share of a dark's pixels count as its ordinary spread. */
#define DARK_OUTLIERS 0.01

/* Below this a flat's centre is noise, from which no gain can come. */
#define MIN_CENTER (GST_RAW_LEVEL_RANGE / 512.0)

typedef enum {
  WARNED_DARK_SETTINGS = 1 << 0,
  WARNED_FLAT_SETTINGS = 1 << 1,
  WARNED_BLACK = 1 << 2,
} Warned;

/* A word for each pixel. With a stride of 0, all rows are the same. */
typedef struct {
  guint16 *words; /* from malloc() */
  gsize stride;
} Table;

struct _GstRawCorrector {
  GstRawCalibration *dark; /* their levels have gone into the tables */
  GstRawCalibration *flat;
  Table offsets;
  Table gains;
  guint black; /* levels of the dark */
  guint highest_black;
  GstRawRowNoise row_noise;
  guint warned;
};

/* Aligned, as loads that straddle cache lines are slower. */
static guint16 *
table_alloc (Table *table, gsize n_words, gsize stride)
{
  table->stride = stride;
  table->words = aligned_alloc (GST_RAW_CACHE_LINE,
      GST_ROUND_UP_N (n_words * sizeof (guint16), GST_RAW_CACHE_LINE));
  if (!table->words)
    g_error ("Out of memory for a calibration");
  return table->words;
}

static void
table_init_constant (Table *table, guint16 value)
{
  guint16 *words = table_alloc (table, GST_RAW_MAX_SIZE, 0);

  for (guint x = 0; x < GST_RAW_MAX_SIZE; x++)
    words[x] = value;
}

static void
init_offsets (GstRawCorrector *self)
{
  const GstRawCalibration *dark = self->dark;
  gsize n_pixels = gst_raw_calibration_n_pixels (dark);

  memcpy (table_alloc (&self->offsets, n_pixels, dark->info.width),
      dark->levels, n_pixels * sizeof (guint16));
  self->black = gst_raw_calibration_get_black (dark);
  self->highest_black =
      gst_raw_quantile (dark->levels, n_pixels, 1 - DARK_OUTLIERS);
}

/* Fills in the pixels that have the place (left, top) in the mosaic. One that
 * saw no light at all is left as it is. */
static void
fill_gains (guint16 *gains, const guint16 *signal, const GstRawInfo *info,
    guint left, guint top, gdouble center)
{
  guint period = gst_raw_info_period (info);

  for (gsize y = top; y < info->height; y += period) {
    for (gsize x = left; x < info->width; x += period) {
      gsize i = y * info->width + x;
      gdouble gain = signal[i] ? center / signal[i] : 1;

      gains[i] = MIN (gain * UNITY_GAIN + 0.5, G_MAXUINT16);
    }
  }
}

static gboolean
init_gains (GstRawCorrector *self, GError **error)
{
  const GstRawInfo *info = &self->flat->info;
  guint period = gst_raw_info_period (info);
  g_autofree guint16 *signal =
      gst_raw_calibration_get_signal (self->flat, self->dark);
  guint16 *gains = table_alloc (&self->gains,
      gst_raw_calibration_n_pixels (self->flat), info->width);

  for (guint y = 0; y < MIN (period, info->height); y++) {
    for (guint x = 0; x < MIN (period, info->width); x++) {
      gdouble center = gst_raw_calibration_measure_center (signal, info, x, y);

      if (center < MIN_CENTER) {
        g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
            "The flat calibration has no light in its centre%s. Take it again "
            "of an evenly lit white surface, at about half of full scale.",
            period > 1 ? " in one of its colours" : "");
        return FALSE;
      }
      fill_gains (gains, signal, info, x, y, center);
    }
  }
  return TRUE;
}

static gboolean
check_pair (const GstRawCalibration *dark, const GstRawCalibration *flat,
    GError **error)
{
  if (gst_raw_calibration_check_layout (dark, &flat->info, error))
    return TRUE;
  g_prefix_error (error, "The dark and the flat do not belong together. ");
  return FALSE;
}

GstRawCorrector *
gst_raw_corrector_new (GstRawCalibration *dark, GstRawCalibration *flat,
    GError **error)
{
  g_autoptr (GstRawCorrector) self = g_new0 (GstRawCorrector, 1);

  self->dark = dark;
  self->flat = flat;
  if (dark && flat && !check_pair (dark, flat, error))
    return NULL;

  if (!flat)
    table_init_constant (&self->gains, UNITY_GAIN);
  else if (!init_gains (self, error))
    return NULL;
  if (dark)
    init_offsets (self);
  else
    table_init_constant (&self->offsets, 0);

  if (dark)
    g_clear_pointer (&dark->levels, g_free);
  if (flat)
    g_clear_pointer (&flat->levels, g_free);
  return g_steal_pointer (&self);
}

static gboolean
load_optional (const gchar *path, GstRawCalibrationKind kind,
    GstRawCalibration **calibration, GError **error)
{
  if (!path || !*path)
    return TRUE;
  *calibration = gst_raw_calibration_load (path, kind, error);
  return *calibration != NULL;
}

GstRawCorrector *
gst_raw_corrector_load (const gchar *dark_path, const gchar *flat_path,
    GError **error)
{
  g_autoptr (GstRawCalibration) dark = NULL;
  GstRawCalibration *flat = NULL;

  if (!load_optional (dark_path, GST_RAW_CALIBRATION_DARK, &dark, error) ||
      !load_optional (flat_path, GST_RAW_CALIBRATION_FLAT, &flat, error))
    return NULL;
  return gst_raw_corrector_new (g_steal_pointer (&dark), flat, error);
}

void
gst_raw_corrector_free (GstRawCorrector *self)
{
  if (!self)
    return;
  gst_raw_calibration_free (self->dark);
  gst_raw_calibration_free (self->flat);
  free (self->offsets.words);
  free (self->gains.words);
  gst_raw_row_noise_clear (&self->row_noise);
  g_free (self);
}

/* With a flat alone, the level that must come off before the gain. */
static gboolean
find_uniform_black (const GstRawCorrector *self, const GstRawFrame *in,
    guint *black)
{
  const GstRawSensorValues *sensor = &in->sensor;
  guint depth = in->info.depth;

  *black = 0;
  if (self->dark || !self->flat)
    return FALSE;
  if (!GST_RAW_SENSOR_HAS (sensor, BLACK_LEVEL)) {
    sensor = &self->flat->sensor;
    depth = self->flat->info.depth;
  }
  *black = gst_raw_black_from_meta (depth, sensor);
  return GST_RAW_SENSOR_HAS (sensor, BLACK_LEVEL);
}

static void
correct_rows (const GstRawCorrector *self, const GstRawKernels *kernels,
    const GstRawFrame *in, GstRawFrame *out, GstRawFlatfieldParams params,
    guint black, const gint *row_offsets)
{
  for (guint y = 0; y < in->info.height; y++) {
    const guint16 *dark = self->offsets.words + y * self->offsets.stride;
    const guint16 *gain = self->gains.words + y * self->gains.stride;
    gpointer from = gst_raw_frame_row (in, y), to = gst_raw_frame_row (out, y);
    gint row_offset = row_offsets ? row_offsets[y] : 0;
    gint offset = (gint) black + row_offset;

    params.raise = CLAMP (-offset, 0, G_MAXUINT16);
    params.lower = CLAMP (offset, 0, G_MAXUINT16);
    params.clipped = CLAMP (params.white - row_offset, 1, G_MAXUINT16);
    if (in->info.packing == GST_RAW_PACKING_8)
      kernels->flatfield.correct8 (to, from, dark, gain, in->info.width,
          &params);
    else
      kernels->flatfield.correct16 (to, from, dark, gain, in->info.width,
          &params);
  }
}

gboolean
gst_raw_corrector_apply (GstRawCorrector *self, const GstRawKernels *kernels,
    const GstRawFrame *in, GstRawFrame *out, gboolean row_noise, GError **error)
{
  const GstRawCalibration *calibration = self->dark ? self->dark : self->flat;
  gint count = gst_raw_count_level (in->info.depth);
  const gint *row_offsets = NULL;
  guint black;
  gboolean subtracts = find_uniform_black (self, in, &black) || self->dark;
  /* What a clipped pixel has left without its black, in counts. */
  gint white = (gint) gst_raw_frame_white_level (in) -
      (gint) (self->highest_black + black + count - 1) / count;

  if (calibration &&
      !gst_raw_calibration_check_layout (calibration, &in->info, error))
    return FALSE;

  white = MAX (white, 1);
  if (row_noise)
    row_offsets = gst_raw_row_noise_measure (&self->row_noise, in,
        self->offsets.words, self->offsets.stride);
  correct_rows (self, kernels, in, out,
      (GstRawFlatfieldParams){ .shift = 16 - in->info.depth - in->info.shift,
          .white = white * count,
          .half = count / 2,
          .mask = -count },
      black, row_offsets);

  if (subtracts) {
    GST_RAW_SENSOR_SET (&out->sensor, BLACK_LEVEL, black_level, 0);
    GST_RAW_SENSOR_SET (&out->sensor, WHITE_LEVEL, white_level, white);
    GST_RAW_SENSOR_SET (&out->sensor, BIT_DEPTH, bit_depth, in->info.depth);
    GST_RAW_SENSOR_SET (&out->sensor, SHIFT, shift, in->info.shift);
  }
  return TRUE;
}

static GError *
check_settings (GstRawCorrector *self, const GstRawCalibration *calibration,
    const GstRawFrame *frame)
{
  gboolean is_dark = calibration->kind == GST_RAW_CALIBRATION_DARK;
  Warned flag = is_dark ? WARNED_DARK_SETTINGS : WARNED_FLAT_SETTINGS;
  g_autofree gchar *difference = NULL;

  if (self->warned & flag)
    return NULL;
  difference = gst_raw_calibration_compare_settings (calibration,
      frame->info.depth, &frame->sensor);
  if (!difference)
    return NULL;
  self->warned |= flag;
  return g_error_new (GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The frames differ from the %s calibration in their %s. %s",
      gst_raw_calibration_kind_name (calibration->kind), difference,
      is_dark ? "Take the dark at the settings in use, and fix those on the "
                "source."
              : "If a pattern remains, take the flat at the settings in use.");
}

static GError *
check_black (GstRawCorrector *self, const GstRawFrame *frame)
{
  const gchar *text = NULL;

  if (self->dark &&
      gst_raw_calibration_is_subtracted (self->black, frame->info.depth,
          &frame->sensor))
    text = "The frames have a far lower black level than the dark, so too much "
           "is subtracted. Put rawflatfield before rawblc.";
  else if (!self->dark && self->flat &&
      !GST_RAW_SENSOR_HAS (&self->flat->sensor, BLACK_LEVEL) &&
      GST_RAW_SENSOR_HAS (&frame->sensor, BLACK_LEVEL))
    text = "The black level of the flat is not known, so its gains are too "
           "weak. Give a dark too, or take the flat through rawblc.";

  if (!text || self->warned & WARNED_BLACK)
    return NULL;
  self->warned |= WARNED_BLACK;
  return g_error_new_literal (GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      text);
}

GError *
gst_raw_corrector_pop_warning (GstRawCorrector *self, const GstRawFrame *frame)
{
  GError *warning = check_black (self, frame);

  if (!warning && self->dark)
    warning = check_settings (self, self->dark, frame);
  if (!warning && self->flat)
    warning = check_settings (self, self->flat, frame);
  return warning;
}
