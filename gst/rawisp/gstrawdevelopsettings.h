/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The properties of the develop stage, and the recipe that they give for a
 * frame. */

#pragma once

#include "develop/developer.h"

G_BEGIN_DECLS

typedef enum {
  GST_RAW_TRANSFER_SRGB,
  GST_RAW_TRANSFER_GAMMA,
} GstRawTransfer;

typedef enum {
  GST_RAW_RGBIR_OUTPUT_COLOR,
  GST_RAW_RGBIR_OUTPUT_INFRARED,
} GstRawRgbirOutput;

/* An array property. `n` is what the user gave, even if that is too many. */
typedef struct {
  guint n;
  gdouble values[9];
} GstRawNumbers;

typedef struct {
  GstRawDemosaic method;
  gint black_level, white_level;
  gboolean auto_levels;
  gdouble red_gain, blue_gain;
  gboolean awb_enable;
  GstRawNumbers color_matrix;
  gdouble gamma;
  GstRawTransfer transfer;
  gchar pattern[2 * GST_RAW_TILE_LENGTH];
  GstRawNumbers infrared_subtraction;
  GstRawRgbirOutput rgbir_output;
  guint n_threads;
} GstRawDevelopSettings;

void gst_raw_develop_settings_install (GObjectClass *klass);
void gst_raw_develop_settings_init (GstRawDevelopSettings *settings);

/* Returns whether the output's caps should be chosen again. */
gboolean gst_raw_develop_settings_set (GstRawDevelopSettings *settings,
    guint id, const GValue *value);
void gst_raw_develop_settings_get (const GstRawDevelopSettings *settings,
    guint id, GValue *value);

GstRawCurveShape gst_raw_develop_settings_curve (
    const GstRawDevelopSettings *settings);

/* Whether frames that the caps give this mosaic make a grey picture. */
gboolean gst_raw_develop_settings_give_gray (
    const GstRawDevelopSettings *settings, GstRawMosaic mosaic);

/* `frame` is NULL while there is none. */
gboolean gst_raw_develop_settings_check (const GstRawDevelopSettings *settings,
    const GstRawFrame *frame, GError **error);

/* For checked settings: puts `pattern` in the frame's info, and fills the
 * recipe with all that is not automatic. */
void gst_raw_develop_settings_to_recipe (const GstRawDevelopSettings *settings,
    GstRawFrame *frame, GstRawRecipe *recipe);

G_END_DECLS
