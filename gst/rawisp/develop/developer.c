/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "developer.h"
#include "band.h"

#include <math.h>
#include <string.h>

#define WHITE 65535.0

/* What a curve for 8 bits adds to each value, so that its top byte rounds. */
#define HALF_STEP 128

/* From this part of the range on, RGB-IR colours fade to white. */
#define GLARE_START 0.875

struct GstRawDeveloper {
  GstRawDevelopJob job;
  GstRawCurve transfer, root;
};

GstRawDeveloper *
gst_raw_developer_new (void)
{
  return g_new0 (GstRawDeveloper, 1);
}

void
gst_raw_developer_free (GstRawDeveloper *developer)
{
  gst_raw_curve_clear (&developer->transfer);
  gst_raw_curve_clear (&developer->root);
  g_free (developer);
}

/* Rounds up, so that white reaches the top. */
static GstRawScale
make_scale (guint black, gdouble gain)
{
  return (GstRawScale){ black,
    MIN (ceil (gain * GST_RAW_GAIN_ONE), GST_RAW_GAIN_MAX) };
}

/* No colour gets a gain below 1. So all three reach white where the sensor
 * clips, and a highlight takes no tint. */
static gdouble
balance_of (const GstRawRecipe *recipe, guint color)
{
  const gdouble *gains = recipe->gains;

  return gains[color] / MIN (gains[0], MIN (gains[1], gains[2]));
}

static void
plan_scales (GstRawDevelopJob *job, const GstRawRecipe *recipe)
{
  const GstRawInfo *info = &job->info;
  guint black = lround (ldexp (recipe->black, info->shift));
  gdouble gain = WHITE / MAX (ldexp (recipe->white, info->shift) - black, 1);

  for (guint i = 0; i < 4; i++) {
    gchar color = gst_raw_info_color_at (info, i % 2, i / 2);
    gdouble balance = gst_raw_info_period (info) != 2
        ? 1
        : balance_of (recipe, strcspn ("RGB", (gchar[]){ color, '\0' }));

    job->scales[i / 2][i % 2] = make_scale (black, gain * balance);
  }
}

static void
plan_rgbir (GstRawDevelopJob *job, const GstRawRecipe *recipe)
{
  guint glare_start = GLARE_START * WHITE;

  for (guint c = 0; c < 3; c++) {
    guint color = gst_raw_picture_color_of (&job->format, c);

    job->infrared.share[c] = make_scale (0, recipe->infrared_shares[color]);
    job->infrared.balance[c] = make_scale (0, balance_of (recipe, color));
  }
  job->infrared.glare = make_scale (glare_start, WHITE / (WHITE - glare_start));
  gst_raw_rgbir_filters_set (&job->rgbir_filters, &job->info);
}

/* Rounding the running sum keeps the total of a row, and so keeps grey. */
static void
plan_matrix (GstRawDevelopJob *job, const GstRawRecipe *recipe)
{
  job->has_matrix = FALSE;
  for (guint row = 0; row < 3 && !job->is_gray; row++) {
    gint16 *weights =
        job->matrix.weights[gst_raw_picture_color_of (&job->format, row)];
    gdouble sum = 0;

    for (guint column = 0; column < 3; column++) {
      glong before = lround (sum * GST_RAW_MIX_ONE);
      gint16 *weight =
          &weights[gst_raw_picture_color_of (&job->format, column)];

      sum += recipe->matrix[row * 3 + column];
      *weight = lround (sum * GST_RAW_MIX_ONE) - before;
      job->has_matrix |= *weight != (row == column ? GST_RAW_MIX_ONE : 0);
    }
  }
}

/* Interpolating linear light leaves dark fringes at edges, which the curve
 * then magnifies. So a Bayer mosaic takes the curve first, which is a third of
 * the work too. A matrix needs linear light: then the mosaic takes a curve
 * near the square root, which is cheap to undo. */
static void
plan_curves (GstRawDeveloper *developer, const GstRawRecipe *recipe)
{
  GstRawDevelopJob *job = &developer->job;
  const GstRawCurveShape root = { .gamma = GST_RAW_GAMMA_ROOT };

  job->mosaic_curve = job->picture_curve = NULL;
  job->has_square = FALSE;
  if (recipe->curve.gamma == 1)
    return;

  if (job->info.mosaic == GST_RAW_MOSAIC_RGBIR) {
    job->picture_curve = &developer->transfer;
  } else if (job->has_matrix) {
    gst_raw_curve_set (&developer->root, root, developer->transfer.bits);
    job->mosaic_curve = &developer->root;
    job->has_square = TRUE;
    job->picture_curve = &developer->transfer;
  } else {
    job->mosaic_curve = &developer->transfer;
  }
}

static void
plan_format (GstRawDeveloper *developer, const GstRawRecipe *recipe,
    const GstVideoInfo *out)
{
  gdouble black = 0, white = WHITE;

  if (recipe->curve.gamma != 1) {
    gst_raw_curve_set (&developer->transfer, recipe->curve,
        GST_VIDEO_INFO_COMP_DEPTH (out, 0));
    black = HALF_STEP;
    white = WHITE + 1 - HALF_STEP;
  }
  gst_raw_picture_format_init (&developer->job.format, out, black, white);
}

void
gst_raw_developer_plan (GstRawDeveloper *developer, const GstRawRecipe *recipe,
    const GstRawInfo *in, const GstVideoInfo *out, GstRawChain *chain)
{
  GstRawDevelopJob *job = &developer->job;
  GstRawStep step;

  job->info = *in;
  job->is_gray = gst_raw_recipe_gives_gray (recipe, in->mosaic);
  job->method = recipe->method;
  plan_format (developer, recipe, out);
  plan_scales (job, recipe);
  if (in->mosaic == GST_RAW_MOSAIC_RGBIR)
    plan_rgbir (job, recipe);
  plan_matrix (job, recipe);
  plan_curves (developer, recipe);
  step = gst_raw_develop_step (job);
  gst_raw_chain_add_step (chain, &step, NULL);
}
