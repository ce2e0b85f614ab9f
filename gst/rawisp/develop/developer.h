/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the recipe for a picture into the step that makes it. */

#pragma once

#include "picture.h"
#include "transfer-curve.h"
#include "../bands/chain.h"

G_BEGIN_DECLS

/* The most that the magnitudes in a row of the matrix may add up to. */
#define GST_RAW_MATRIX_LIMIT 7.99

typedef struct {
  gdouble black, white; /* in counts; white is the larger */
  gdouble gains[3]; /* of red, green and blue: only their ratios matter */
  gdouble matrix[9]; /* by rows, from balanced to output RGB */
  GstRawCurveShape curve;
  GstRawDemosaic method;
  gdouble infrared_shares[3]; /* of the infrared, in red, green and blue */
  gboolean show_infrared;
} GstRawRecipe;

typedef struct GstRawDeveloper GstRawDeveloper;

GstRawDeveloper *gst_raw_developer_new (void);
void gst_raw_developer_free (GstRawDeveloper *developer);

/* Adds the step. `in` describes the unpacked rows that `chain` makes so far. */
void gst_raw_developer_plan (GstRawDeveloper *developer,
    const GstRawRecipe *recipe, const GstRawInfo *in, const GstVideoInfo *out,
    GstRawChain *chain);

/* Whether the picture has one channel before it takes the output format. */
static inline gboolean
gst_raw_recipe_gives_gray (const GstRawRecipe *recipe, GstRawMosaic mosaic)
{
  return mosaic == GST_RAW_MOSAIC_MONO ||
      (mosaic == GST_RAW_MOSAIC_RGBIR && recipe->show_infrared);
}

G_END_DECLS
