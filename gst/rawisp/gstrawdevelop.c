/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawdevelop
 * @title: rawdevelop
 *
 * Turns mono, Bayer or RGB-IR frames of 8 to 16 bits into RGB, grey, NV12 or
 * I420 video. It applies the black and white level, the white balance,
 * demosaicing, a colour matrix and a transfer curve. The defaults suit a
 * display. rawisp does the same in its `develop` stage.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 mira220src device=emulator:variant=rgb ! rawunpack ! \
 *     rawblc ! rawdpc ! rawdevelop ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstrawdevelop.h"
#include "gstrawdevelopsettings.h"

#include "develop/auto-tone.h"

#include <gst/rawsensor/gstrawpads.h>

GST_DEBUG_CATEGORY_STATIC (rawdevelop_debug);
#define GST_CAT_DEFAULT rawdevelop_debug

struct _GstRawDevelopStage {
  GstRawStage parent;

  GstRawDevelopSettings settings;

  GstVideoInfo picture;
  GstRawDeveloper *developer;
  GstRawAutoTone balance, levels;
  gboolean has_logged_recipe;
};

G_DEFINE_TYPE_WITH_CODE (GstRawDevelopStage, gst_raw_develop_stage,
    GST_TYPE_RAW_STAGE,
    GST_DEBUG_CATEGORY_INIT (rawdevelop_debug, "rawdevelop", 0,
        "Development of raw frames into pictures"));

static void
gst_raw_develop_stage_set_property (GstRawStage *stage, guint id,
    const GValue *value)
{
  GstRawDevelopStage *self = GST_RAW_DEVELOP_STAGE (stage);

  if (gst_raw_develop_settings_set (&self->settings, id, value))
    gst_raw_stage_reconfigure (stage);
}

static void
gst_raw_develop_stage_get_property (GstRawStage *stage, guint id, GValue *value)
{
  gst_raw_develop_settings_get (&GST_RAW_DEVELOP_STAGE (stage)->settings, id,
      value);
}

static gboolean
gst_raw_develop_stage_check (GstRawStage *stage, const GstRawFrame *in,
    GError **error)
{
  return gst_raw_develop_settings_check (
      &GST_RAW_DEVELOP_STAGE (stage)->settings, in, error);
}

/* A new stream or a seek is another scene, whose first frame must be right. */
static void
gst_raw_develop_stage_reset (GstRawStage *stage)
{
  GstRawDevelopStage *self = GST_RAW_DEVELOP_STAGE (stage);

  self->balance = self->levels = (GstRawAutoTone){ 0 };
}

static void
gst_raw_develop_stage_stop (GstRawStage *stage)
{
  g_clear_pointer (&GST_RAW_DEVELOP_STAGE (stage)->developer,
      gst_raw_developer_free);
}

static GstCaps *
gst_raw_develop_stage_transform_caps (GstRawStage *stage,
    GstPadDirection direction, GstCaps *caps)
{
  return gst_raw_develop_transform_caps (direction, caps);
}

static GstCaps *
gst_raw_develop_stage_fixate_caps (GstRawStage *stage, const GstRawInfo *in,
    GstCaps *out)
{
  const GstRawDevelopSettings *settings =
      &GST_RAW_DEVELOP_STAGE (stage)->settings;

  return gst_raw_develop_fixate_caps (out,
      gst_raw_develop_settings_give_gray (settings, in->mosaic),
      gst_raw_develop_settings_curve (settings));
}

static void
gst_raw_develop_stage_set_caps (GstRawStage *stage, GstRawInfo *in,
    const GstCaps *out)
{
  GstRawDevelopStage *self = GST_RAW_DEVELOP_STAGE (stage);
  GstRawCurveShape wanted = gst_raw_develop_settings_curve (&self->settings);

  if (!gst_video_info_from_caps (&self->picture, out))
    gst_video_info_init (&self->picture);
  self->has_logged_recipe = FALSE;
  if (wanted.gamma != 0 &&
      gst_raw_develop_curve_for_caps (&self->picture, wanted).gamma !=
          wanted.gamma)
    gst_raw_stage_warn (stage,
        g_error_new (GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
            "gamma=%g has no effect, because the following elements take only "
            "another transfer curve. Remove colorimetry from the caps filter, "
            "or ask for RGB and add videoconvert.",
            wanted.gamma));
}

static gboolean
changes_nothing (const GstRawDevelopStage *self, const GstRawInfo *in,
    const GstRawRecipe *recipe)
{
  gboolean is_8_bit = in->packing == GST_RAW_PACKING_8;

  return GST_VIDEO_INFO_FORMAT (&self->picture) ==
      (is_8_bit ? GST_VIDEO_FORMAT_GRAY8 : GST_VIDEO_FORMAT_GRAY16_LE) &&
      in->mosaic == GST_RAW_MOSAIC_MONO && !self->settings.auto_levels &&
      recipe->curve.gamma == 1 && recipe->black == 0 &&
      recipe->white == (is_8_bit ? G_MAXUINT8 : G_MAXUINT16);
}

static void
adapt_to_scene (GstRawDevelopStage *self, const GstRawFrame *frame,
    GstRawChain *chain, GstRawRecipe *recipe)
{
  gboolean is_gray = gst_raw_recipe_gives_gray (recipe, frame->info.mosaic);

  if (is_gray && self->settings.auto_levels)
    gst_raw_auto_levels (&self->levels, frame, chain, recipe);
  else
    self->levels = (GstRawAutoTone){ 0 };

  if (is_gray || !self->settings.awb_enable) {
    self->balance = (GstRawAutoTone){ 0 };
    return;
  }
  gst_raw_auto_balance (&self->balance, frame, chain, recipe);
  self->settings.red_gain = recipe->gains[0];
  self->settings.blue_gain = recipe->gains[2];
}

static const gchar *
name_origin (gboolean is_automatic, gint property, gboolean is_in_meta)
{
  if (is_automatic)
    return "measured";
  if (property >= 0)
    return "from the property";
  return is_in_meta ? "from the meta" : "assumed";
}

static void
log_recipe (GstRawDevelopStage *self, const GstRawFrame *frame,
    const GstRawRecipe *recipe)
{
  GST_CAT_LEVEL_LOG (GST_CAT_DEFAULT,
      self->has_logged_recipe ? GST_LEVEL_LOG : GST_LEVEL_INFO, self,
      "black %.1f (%s), white %.1f (%s), red gain %.3f and blue gain %.3f "
      "(%s)%s%s",
      recipe->black,
      name_origin (self->levels.has_values, self->settings.black_level,
          GST_RAW_SENSOR_HAS (&frame->sensor, BLACK_LEVEL)),
      recipe->white,
      name_origin (self->levels.has_values, self->settings.white_level,
          GST_RAW_SENSOR_HAS (&frame->sensor, WHITE_LEVEL)),
      recipe->gains[0], recipe->gains[2],
      self->balance.has_values ? "measured" : "from the properties",
      frame->info.mosaic == GST_RAW_MOSAIC_RGBIR ? ", RGB-IR tile " : "",
      frame->info.mosaic == GST_RAW_MOSAIC_RGBIR ? frame->info.tile : "");
  self->has_logged_recipe = TRUE;
}

static gboolean
gst_raw_develop_stage_plan (GstRawStage *stage, GstRawFrame *frame,
    GstRawChain *chain, GError **error)
{
  GstRawDevelopStage *self = GST_RAW_DEVELOP_STAGE (stage);
  GstRawRecipe recipe;

  gst_raw_develop_settings_to_recipe (&self->settings, frame, &recipe);
  recipe.curve = gst_raw_develop_curve_for_caps (&self->picture, recipe.curve);
  if (changes_nothing (self, &frame->info, &recipe))
    return TRUE;

  adapt_to_scene (self, frame, chain, &recipe);
  log_recipe (self, frame, &recipe);
  if (!self->developer)
    self->developer = gst_raw_developer_new ();
  gst_raw_developer_plan (self->developer, &recipe, &frame->info,
      &self->picture, chain);
  gst_raw_chain_request_threads (chain, self->settings.n_threads);

  /* The pixels are counts no longer. */
  frame->sensor.known &= ~(GST_RAW_FIELD_BIT_DEPTH | GST_RAW_FIELD_SHIFT |
      GST_RAW_FIELD_BLACK_LEVEL | GST_RAW_FIELD_WHITE_LEVEL);
  return TRUE;
}

static void
gst_raw_develop_stage_class_init (GstRawDevelopStageClass *klass)
{
  GstRawStageClass *stage_class = GST_RAW_STAGE_CLASS (klass);

  stage_class->install_properties = gst_raw_develop_settings_install;
  stage_class->set_property = gst_raw_develop_stage_set_property;
  stage_class->get_property = gst_raw_develop_stage_get_property;
  stage_class->check = gst_raw_develop_stage_check;
  stage_class->reset = gst_raw_develop_stage_reset;
  stage_class->stop = gst_raw_develop_stage_stop;
  stage_class->transform_caps = gst_raw_develop_stage_transform_caps;
  stage_class->fixate_caps = gst_raw_develop_stage_fixate_caps;
  stage_class->set_caps = gst_raw_develop_stage_set_caps;
  stage_class->plan = gst_raw_develop_stage_plan;
  gst_raw_stage_class_install_properties (stage_class);
}

static void
gst_raw_develop_stage_init (GstRawDevelopStage *self)
{
  gst_raw_develop_settings_init (&self->settings);
}

struct _GstRawDevelop {
  GstRawStageFilter parent;
};

G_DEFINE_TYPE (GstRawDevelop, gst_raw_develop, GST_TYPE_RAW_STAGE_FILTER);
GST_ELEMENT_REGISTER_DEFINE (rawdevelop, "rawdevelop", GST_RANK_MARGINAL,
    GST_TYPE_RAW_DEVELOP);

static void
gst_raw_develop_class_init (GstRawDevelopClass *klass)
{
  GstRawStageFilterClass *filter_class = GST_RAW_STAGE_FILTER_CLASS (klass);

  gst_raw_stage_filter_class_set_stage (filter_class,
      GST_TYPE_RAW_DEVELOP_STAGE);
  filter_class->category = GST_CAT_DEFAULT;

  /* As a decoder it is plugged for mosaics only, since decodebin stops at
   * video/x-raw. As a converter, autovideoconvert would give it grey video. */
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Raw developer", "Filter/Decoder/Video",
      "Turns mono, Bayer or RGB-IR frames into RGB, YUV or grey video, with "
      "white balance, colour matrix and gamma",
      "gst-plugins-ams contributors");
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_UNPACKED_CAPS, GST_RAW_DEVELOP_SRC_CAPS);
}

static void
gst_raw_develop_init (GstRawDevelop *self)
{
  gst_base_transform_set_qos_enabled (GST_BASE_TRANSFORM (self), TRUE);
}
