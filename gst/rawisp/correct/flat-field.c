/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "flat-field.h"
#include "quantile.h"
#include "row-noise.h"
#include <gst/rawsensor/gstrawpool.h>
#include <gst/rawsensor/gstrawrows.h>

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
  WARNED_SERIAL_NUMBER = 1 << 3,
} Warned;

/* A word for each pixel. */
typedef struct {
  GstRawCalibration *file; /* or NULL, for the same word everywhere */
  GstRawRows stored; /* one run, by the file's rows */
  GstRawRows placed; /* the same for frames with another geometry */
  GstRawPlacement placement;

  /* Of the frame in hand. With a stride of 0, all rows are the same. */
  const guint16 *words;
  gsize stride;
} Table;

struct _GstRawFlatField {
  GstRawCalibration *dark; /* their levels have gone into the tables */
  GstRawCalibration *flat;
  Table offsets;
  Table gains;
  guint black; /* levels of the dark */
  guint highest_black;
  GstRawRowNoise row_noise;
  guint warned;

  /* Of the frame in hand. */
  GstRawInfo info;
  GstRawFlatfieldParams params;
  guint uniform_black;
  const gint *row_offsets;
};

static guint16 *
reserve_words (GstRawRows *rows, guint width, guint height, GError **error)
{
  if (gst_raw_rows_try_reserve (rows, (gsize) width * height, 1))
    return gst_raw_rows_get (rows, 0);
  g_propagate_error (error, gst_raw_pool_error_new (width, height));
  return NULL;
}

/* Returns the words to fill. */
static guint16 *
table_init (Table *table, GstRawCalibration *file, GError **error)
{
  table->file = file;
  return reserve_words (&table->stored, file->info.width, file->info.height,
      error);
}

static void
table_init_constant (Table *table, guint16 value)
{
  guint16 *words;

  gst_raw_rows_reserve (&table->stored, GST_RAW_MAX_SIZE, 1);
  table->words = words = gst_raw_rows_get (&table->stored, 0);
  for (guint x = 0; x < GST_RAW_MAX_SIZE; x++)
    words[x] = value;
}

static gboolean
table_place (Table *table, const GstRawFrame *frame, GError **error)
{
  const GstRawInfo *info = &frame->info;
  GstRawPlacement placement;

  if (!table->file)
    return TRUE;
  if (!gst_raw_calibration_place (table->file, frame, &placement, error))
    return FALSE;
  table->stride = info->width;
  if (gst_raw_placement_is_identity (&placement)) {
    table->words = gst_raw_rows_get (&table->stored, 0);
    return TRUE;
  }
  if (!table->placed.memory ||
      memcmp (&placement, &table->placement, sizeof (placement)) != 0) {
    if (!reserve_words (&table->placed, info->width, info->height, error))
      return FALSE;
    table->placement = placement;
    gst_raw_placement_resample (&placement,
        gst_raw_rows_get (&table->placed, 0),
        gst_raw_rows_get (&table->stored, 0));
  }
  table->words = gst_raw_rows_get (&table->placed, 0);
  return TRUE;
}

static void
table_clear (Table *table)
{
  gst_raw_rows_clear (&table->stored);
  gst_raw_rows_clear (&table->placed);
}

static gboolean
init_offsets (GstRawFlatField *self, GError **error)
{
  const GstRawCalibration *dark = self->dark;
  gsize n_pixels = gst_raw_calibration_n_pixels (dark);
  guint16 *offsets = table_init (&self->offsets, self->dark, error);

  if (!offsets)
    return FALSE;
  memcpy (offsets, dark->levels, n_pixels * sizeof (guint16));
  self->black = gst_raw_calibration_get_black (dark);
  self->highest_black =
      gst_raw_quantile (dark->levels, n_pixels, 1 - DARK_OUTLIERS);
  return TRUE;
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

static guint16 *
get_signal (const GstRawCalibration *flat, const GstRawCalibration *dark,
    GError **error)
{
  const GstRawFrame like_flat = { flat->info, flat->sensor };
  g_autoptr (GstRawCalibration) placed =
      dark ? gst_raw_calibration_copy_placed (dark, &like_flat, error) : NULL;

  if (!dark || placed)
    return gst_raw_calibration_get_signal (flat, placed, error);
  g_prefix_error (error, "The dark and the flat do not belong together. ");
  return NULL;
}

static gboolean
init_gains (GstRawFlatField *self, GError **error)
{
  const GstRawInfo *info = &self->flat->info;
  guint period = gst_raw_info_period (info);
  g_autofree guint16 *signal = get_signal (self->flat, self->dark, error);
  guint16 *gains = signal ? table_init (&self->gains, self->flat, error) : NULL;

  if (!gains)
    return FALSE;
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

GstRawFlatField *
gst_raw_flat_field_new (GstRawCalibration *dark, GstRawCalibration *flat,
    GError **error)
{
  g_autoptr (GstRawFlatField) self = g_new0 (GstRawFlatField, 1);

  self->dark = dark;
  self->flat = flat;

  if (!flat)
    table_init_constant (&self->gains, UNITY_GAIN);
  else if (!init_gains (self, error))
    return NULL;
  if (!dark)
    table_init_constant (&self->offsets, 0);
  else if (!init_offsets (self, error))
    return NULL;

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

GstRawFlatField *
gst_raw_flat_field_load (const gchar *dark_path, const gchar *flat_path,
    GError **error)
{
  g_autoptr (GstRawCalibration) dark = NULL;
  GstRawCalibration *flat = NULL;

  if (!load_optional (dark_path, GST_RAW_CALIBRATION_DARK, &dark, error) ||
      !load_optional (flat_path, GST_RAW_CALIBRATION_FLAT, &flat, error))
    return NULL;
  return gst_raw_flat_field_new (g_steal_pointer (&dark), flat, error);
}

void
gst_raw_flat_field_free (GstRawFlatField *self)
{
  if (!self)
    return;
  gst_raw_calibration_free (self->dark);
  gst_raw_calibration_free (self->flat);
  table_clear (&self->offsets);
  table_clear (&self->gains);
  gst_raw_row_noise_clear (&self->row_noise);
  g_free (self);
}

/* With a flat alone, the level that must come off before the gain. */
static gboolean
find_uniform_black (const GstRawFlatField *self, const GstRawFrame *in,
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

static gconstpointer
correct_row (GstRawBand *band, guint y, gpointer to)
{
  const GstRawFlatField *self = band->data;
  const GstRawKernels *kernels = gst_raw_kernels ();
  const guint16 *dark = self->offsets.words + y * self->offsets.stride;
  const guint16 *gain = self->gains.words + y * self->gains.stride;
  gconstpointer from = gst_raw_band_read_row (band, y);
  gint row_offset = self->row_offsets ? self->row_offsets[y] : 0;
  gint offset = (gint) self->uniform_black + row_offset;
  GstRawFlatfieldParams params = self->params;

  params.raise = CLAMP (-offset, 0, G_MAXUINT16);
  params.lower = CLAMP (offset, 0, G_MAXUINT16);
  params.clipped = CLAMP (params.white - row_offset, 1, G_MAXUINT16);
  if (self->info.packing == GST_RAW_PACKING_8)
    kernels->flatfield.correct8 (to, from, dark, gain, self->info.width,
        &params);
  else
    kernels->flatfield.correct16 (to, from, dark, gain, self->info.width,
        &params);
  return to;
}

gboolean
gst_raw_flat_field_place (GstRawFlatField *self, const GstRawFrame *frame,
    GError **error)
{
  return table_place (&self->offsets, frame, error) &&
      table_place (&self->gains, frame, error);
}

static gboolean
measure_row_noise (GstRawFlatField *self, GstRawChain *chain, GError **error)
{
  const GstRawFrame *pixels = gst_raw_chain_read_frame (chain, error);

  if (pixels)
    self->row_offsets = gst_raw_row_noise_measure (&self->row_noise, pixels,
        self->offsets.words, self->offsets.stride);
  return pixels != NULL;
}

gboolean
gst_raw_flat_field_plan (GstRawFlatField *self, GstRawFrame *frame,
    gboolean row_noise, GstRawChain *chain, GError **error)
{
  gint count = gst_raw_count_level (frame->info.depth);
  gboolean subtracts =
      find_uniform_black (self, frame, &self->uniform_black) || self->dark;
  /* What a clipped pixel has left without its black, in counts. */
  gint white = (gint) gst_raw_frame_white_level (frame) -
      (gint) (self->highest_black + self->uniform_black + count - 1) / count;

  self->row_offsets = NULL;
  if (!gst_raw_flat_field_place (self, frame, error) ||
      (row_noise && !measure_row_noise (self, chain, error)))
    return FALSE;

  white = MAX (white, 1);
  self->info = frame->info;
  self->params = (GstRawFlatfieldParams){
    .shift = 16 - frame->info.depth - frame->info.shift,
    .white = white * count,
    .half = count / 2,
    .mask = -count,
  };
  gst_raw_chain_add_step (chain,
      &(GstRawStep){ "flat field", self, .make_row = correct_row }, NULL);

  if (subtracts) {
    GST_RAW_SENSOR_SET (&frame->sensor, BLACK_LEVEL, black_level, 0);
    GST_RAW_SENSOR_SET (&frame->sensor, WHITE_LEVEL, white_level, white);
    gst_raw_frame_note_depth (frame);
  }
  return TRUE;
}

static GError *
check_settings (GstRawFlatField *self, const GstRawCalibration *calibration,
    const GstRawFrame *frame)
{
  gboolean is_dark = calibration->kind == GST_RAW_CALIBRATION_DARK;
  Warned flag = is_dark ? WARNED_DARK_SETTINGS : WARNED_FLAT_SETTINGS;
  g_autofree gchar *difference = NULL;
  GError *warning = NULL;

  if (!(self->warned & WARNED_SERIAL_NUMBER))
    warning =
        gst_raw_check_serial_number (gst_raw_calibration_title (calibration),
            &calibration->sensor, &frame->sensor);
  if (warning) {
    self->warned |= WARNED_SERIAL_NUMBER;
    return warning;
  }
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
check_black (GstRawFlatField *self, const GstRawFrame *frame)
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
gst_raw_flat_field_pop_warning (GstRawFlatField *self, const GstRawFrame *frame)
{
  GError *warning = check_black (self, frame);

  if (!warning && self->dark)
    warning = check_settings (self, self->dark, frame);
  if (!warning && self->flat)
    warning = check_settings (self, self->flat, frame);
  return warning;
}
