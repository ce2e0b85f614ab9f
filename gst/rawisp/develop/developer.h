/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a mono, Bayer or RGB-IR frame into an RGB or grey picture. */

#pragma once

#include "transfer-curve.h"
#include <gst/rawsensor/gstrawframe.h>
#include <gst/video/video.h>

G_BEGIN_DECLS

/* Each list is in the order of preference. */
#define GST_RAW_PICTURE_COLOR_FORMATS \
  "BGRx, RGBx, xRGB, xBGR, BGRA, RGBA, ARGB, ABGR, RGB, BGR, RGBA64_LE, " \
  "BGRA64_LE, ARGB64, ARGB64_LE, ABGR64_LE"
#define GST_RAW_PICTURE_GRAY_FORMATS "GRAY8, GRAY16_LE"

#define GST_RAW_DEVELOP_MAX_THREADS 64

/* The most that the magnitudes in a row of the matrix may add up to. */
#define GST_RAW_MATRIX_LIMIT 7.99

typedef struct {
  gdouble black, white; /* in counts; white is the larger */
  gdouble gains[3]; /* of red, green and blue: only their ratios matter */
  gdouble matrix[9]; /* by rows, from balanced to output RGB */
  gdouble gamma; /* 1 or more, or GST_RAW_GAMMA_SRGB */
  GstRawDemosaic method;
  gdouble infrared_shares[3]; /* of the infrared, in red, green and blue */
  gboolean show_infrared;
} GstRawRecipe;

typedef struct GstRawDeveloper GstRawDeveloper;

GstRawDeveloper *gst_raw_developer_new (void);
void gst_raw_developer_free (GstRawDeveloper *developer);

/* `in` is mapped and unpacked. Of `out`, only the pixels and the stride are
 * used. The picture does not depend on `n_threads`, where 0 is one a core. */
gboolean gst_raw_developer_run (GstRawDeveloper *developer,
    const GstRawRecipe *recipe, const GstRawFrame *in, GstRawFrame *out,
    GstVideoFormat format, guint n_threads, GError **error);

/* Whether the picture has one channel before it takes the output format. */
static inline gboolean
gst_raw_recipe_gives_gray (const GstRawRecipe *recipe, GstRawMosaic mosaic)
{
  return mosaic == GST_RAW_MOSAIC_MONO ||
      (mosaic == GST_RAW_MOSAIC_RGBIR && recipe->show_infrared);
}

G_END_DECLS
