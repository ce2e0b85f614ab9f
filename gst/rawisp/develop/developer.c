/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "developer.h"
#include "band.h"

#include <math.h>
#include <string.h>

#define WHITE 65535.0

/* A band reads rows around its own, so a thinner one is not worth a thread. */
#define MIN_BAND_ROWS 16

/* From this part of the range on, RGB-IR colours fade to white. */
#define GLARE_START 0.875

struct GstRawDeveloper {
  GstRawDevelopJob job;
  GstRawCurve transfer, root;
  gchar taps_tile[GST_RAW_TILE_LENGTH + 1];
  GstRawDemosaic taps_method;

  GstTaskPool *pool; /* from the first frame of several bands on */
  GstRawDevelopBand bands[GST_RAW_DEVELOP_MAX_THREADS];
};

GstRawDeveloper *
gst_raw_developer_new (void)
{
  return g_new0 (GstRawDeveloper, 1);
}

void
gst_raw_developer_free (GstRawDeveloper *developer)
{
  if (developer->pool)
    gst_task_pool_cleanup (developer->pool);
  gst_clear_object (&developer->pool);
  for (guint i = 0; i < G_N_ELEMENTS (developer->bands); i++)
    gst_raw_develop_band_clear (&developer->bands[i]);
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
  const GstRawInfo *info = &job->in->info;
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
plan_rgbir (GstRawDeveloper *developer, const GstRawRecipe *recipe)
{
  GstRawDevelopJob *job = &developer->job;
  const GstRawInfo *info = &job->in->info;
  guint glare_start = GLARE_START * WHITE;

  for (guint c = 0; c < 3; c++) {
    job->infrared.share[c] = make_scale (0, recipe->infrared_shares[c]);
    job->infrared.balance[c] = make_scale (0, balance_of (recipe, c));
  }
  job->infrared.glare = make_scale (glare_start, WHITE / (WHITE - glare_start));

  if (strcmp (developer->taps_tile, info->tile) == 0 &&
      developer->taps_method == recipe->method)
    return;
  g_strlcpy (developer->taps_tile, info->tile, sizeof (developer->taps_tile));
  developer->taps_method = recipe->method;
  for (guint i = 0; i < GST_RAW_TILE_LENGTH; i++) {
    for (guint c = 0; c < G_N_ELEMENTS (job->taps[i]); c++)
      gst_raw_rgbir_make_taps (&job->taps[i][c], info, recipe->method,
          GST_RAW_RGBIR_COLORS[c], i % GST_RAW_RGBIR_PERIOD,
          i / GST_RAW_RGBIR_PERIOD);
  }
}

/* Rounding the running sum keeps the total of a row, and so keeps grey. */
static void
plan_matrix (GstRawDevelopJob *job, const GstRawRecipe *recipe)
{
  job->has_matrix = FALSE;
  for (guint row = 0; row < 3 && !job->is_gray; row++) {
    gdouble sum = 0;

    for (guint column = 0; column < 3; column++) {
      glong before = lround (sum * GST_RAW_MIX_ONE);
      gint16 *weight = &job->matrix[row][column];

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
  guint bits = 8 * gst_raw_layout_sample_bytes (job->layout);

  job->mosaic_curve = job->picture_curve = NULL;
  job->has_square = FALSE;
  if (recipe->gamma == 1)
    return;

  gst_raw_curve_set (&developer->transfer, recipe->gamma, bits);
  if (job->in->info.mosaic == GST_RAW_MOSAIC_RGBIR) {
    job->picture_curve = &developer->transfer;
  } else if (job->has_matrix) {
    gst_raw_curve_set (&developer->root, GST_RAW_GAMMA_ROOT, bits);
    job->mosaic_curve = &developer->root;
    job->has_square = TRUE;
    job->picture_curve = &developer->transfer;
  } else {
    job->mosaic_curve = &developer->transfer;
  }
}

static void
plan_layout (GstRawDevelopJob *job, GstVideoFormat format)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (format);
  gboolean deep = info->depth[0] > 8;

  job->blue_first = FALSE;
  if (GST_VIDEO_FORMAT_INFO_IS_GRAY (info)) {
    job->layout = deep ? GST_RAW_LAYOUT_C16 : GST_RAW_LAYOUT_C8;
    return;
  }
  job->blue_first =
      info->poffset[GST_VIDEO_COMP_B] < info->poffset[GST_VIDEO_COMP_R];
  if (info->pixel_stride[0] == 3)
    job->layout = GST_RAW_LAYOUT_CCC8;
  else if (!info->poffset[GST_VIDEO_COMP_R] || !info->poffset[GST_VIDEO_COMP_B])
    job->layout = deep ? GST_RAW_LAYOUT_CCCX16 : GST_RAW_LAYOUT_CCCX8;
  else
    job->layout = deep ? GST_RAW_LAYOUT_XCCC16 : GST_RAW_LAYOUT_XCCC8;
}

static gboolean
prepare_pool (GstRawDeveloper *developer, guint n_workers, GError **error)
{
  g_autoptr (GError) cause = NULL;

  if (!developer->pool) {
    developer->pool = gst_shared_task_pool_new ();
    gst_task_pool_prepare (developer->pool, &cause);
  }
  if (cause) {
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_THREAD,
        "No further thread can be started. Set n-threads=1.\n%s",
        cause->message);
    gst_clear_object (&developer->pool);
    return FALSE;
  }
  gst_shared_task_pool_set_max_threads (GST_SHARED_TASK_POOL (developer->pool),
      n_workers);
  return TRUE;
}

static void
run_band (gpointer band)
{
  gst_raw_develop_band_run (band);
}

static gboolean
run_bands (GstRawDeveloper *developer, guint n_threads, GError **error)
{
  guint height = developer->job.in->info.height;
  guint most = CLAMP (height / MIN_BAND_ROWS, 1, GST_RAW_DEVELOP_MAX_THREADS);
  guint n = MIN (n_threads > 0 ? n_threads : g_get_num_processors (), most);
  gpointer tasks[GST_RAW_DEVELOP_MAX_THREADS] = { NULL };

  if (n > 1 && !prepare_pool (developer, n - 1, error))
    return FALSE;

  /* The first band comes last, on this thread. */
  for (guint i = n; i-- > 0;) {
    GstRawDevelopBand *band = &developer->bands[i];

    band->job = &developer->job;
    band->first_row = height * i / n;
    band->end_row = height * (i + 1) / n;
    if (i > 0)
      tasks[i] = gst_task_pool_push (developer->pool, run_band, band, NULL);
    if (!tasks[i])
      run_band (band);
  }
  for (guint i = 1; i < n; i++) {
    if (tasks[i])
      gst_task_pool_join (developer->pool, tasks[i]);
  }
  return TRUE;
}

gboolean
gst_raw_developer_run (GstRawDeveloper *developer, const GstRawRecipe *recipe,
    const GstRawFrame *in, GstRawFrame *out, GstVideoFormat format,
    guint n_threads, GError **error)
{
  GstRawDevelopJob *job = &developer->job;

  job->in = in;
  job->out = out;
  job->is_gray = gst_raw_recipe_gives_gray (recipe, in->info.mosaic);
  job->method = recipe->method;
  plan_layout (job, format);
  plan_scales (job, recipe);
  if (in->info.mosaic == GST_RAW_MOSAIC_RGBIR)
    plan_rgbir (developer, recipe);
  plan_matrix (job, recipe);
  plan_curves (developer, recipe);
  return run_bands (developer, n_threads, error);
}
