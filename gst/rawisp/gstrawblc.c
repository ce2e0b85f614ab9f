/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawblc
 * @title: rawblc
 *
 * Subtracts the black level: out = max (in - level, 0) + target, saturating.
 * The level comes from the first of these that is set: `levels`, `level`,
 * `black-rows`, the frame's GstRawSensorMeta.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 naneyecsrc device=emulator ! seimdepay ! \
 *     rawblc rescale=true ! videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstrawblc.h"

#include "correct/black-level.h"
#include <gst/rawsensor/gstrawpads.h>
#include <gst/rawsensor/gstrawrows.h>

#define LEVEL_AUTO (-1)
#define MAX_LEVELS 8

/* A level is far from the frame's black beyond this part of full scale. */
#define FAR_DIVISOR 16
#define SAMPLED_ROWS 8

enum {
  PROP_LEVEL = 1,
  PROP_LEVELS,
  PROP_BLACK_ROWS,
  PROP_TARGET,
  PROP_RESCALE,
};

typedef struct {
  gint level;
  guint levels[MAX_LEVELS];
  guint n_levels; /* as given, so possibly more than fit */
  guint black_rows;
  guint target;
  gboolean rescale;
} Properties;

struct _GstRawBlcStage {
  GstRawStage parent;

  Properties properties;
  GstRawBlackCorrector *corrector;
  gboolean has_warned;
  gint judged_level; /* the last that was held against a frame */
};

GST_DEBUG_CATEGORY_STATIC (rawblc_debug);
#define GST_CAT_DEFAULT rawblc_debug

G_DEFINE_TYPE_WITH_CODE (GstRawBlcStage, gst_raw_blc_stage, GST_TYPE_RAW_STAGE,
    GST_DEBUG_CATEGORY_INIT (rawblc_debug, "rawblc", 0,
        "Black level correction"));

static gboolean
is_measured (const Properties *properties)
{
  return properties->n_levels == 0 && properties->level == LEVEL_AUTO &&
      properties->black_rows > 0;
}

static gboolean
is_given (const Properties *properties)
{
  return properties->n_levels > 0 || properties->level != LEVEL_AUTO;
}

static gboolean
gst_raw_blc_stage_check (GstRawStage *stage, const GstRawFrame *in,
    GError **error)
{
  const Properties *properties = &GST_RAW_BLC_STAGE (stage)->properties;
  guint n = properties->n_levels;

  if (n != 0 && n != 1 && n != 4 && n != MAX_LEVELS) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "levels has %u values, but takes 1, 4 or 8, such as "
        "levels=\"<64,66,66,65>\".",
        n);
    return FALSE;
  }
  if (in && is_measured (properties) &&
      properties->black_rows > in->info.height) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "black-rows is %u, but the frame has only %u rows. Lower it.",
        properties->black_rows, in->info.height);
    return FALSE;
  }
  return TRUE;
}

static gboolean
leaves_a_picture (guint level, const GstRawInfo *info, GError **error)
{
  if (level < gst_raw_info_full_scale (info))
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "A level or target of %u leaves no picture. Give it in sensor counts, "
      "which are 0 to %u here.",
      level, gst_raw_info_full_scale (info));
  return FALSE;
}

/* Not in check(): from the start, such a level is only worth a warning. */
static gboolean
gst_raw_blc_stage_commit (GstRawStage *stage, guint id, const GstRawFrame *in,
    GError **error)
{
  const Properties *properties = &GST_RAW_BLC_STAGE (stage)->properties;
  guint level = id == PROP_TARGET ? properties->target : 0;

  if (id == PROP_LEVEL)
    level = MAX (properties->level, 0);
  for (guint i = 0;
       id == PROP_LEVELS && i < MIN (properties->n_levels, MAX_LEVELS); i++)
    level = MAX (level, properties->levels[i]);
  return !in || level == 0 || leaves_a_picture (level, &in->info, error);
}

static void
warn (GstRawBlcStage *self, GError *warning)
{
  gst_raw_stage_warn (GST_RAW_STAGE (self), warning);
  self->has_warned = TRUE;
}

/* No pixel is much darker than black. */
static gboolean
is_mostly_below (const GstRawInfo *info, GstRawChain *chain, guint count)
{
  guint n_below = 0;

  for (guint i = 0; i < SAMPLED_ROWS; i++) {
    gconstpointer row = gst_raw_chain_read_row (chain,
        (2 * i + 1) * info->height / (2 * SAMPLED_ROWS), NULL);

    for (guint x = 0; row && x < info->width; x++)
      n_below += gst_raw_row_get_count (info, row, x) < count;
  }
  return n_below > SAMPLED_ROWS * info->width * 3 / 4;
}

/* The usual cause of a wrong level is another bit depth than was meant. */
static GError *
judge_level (guint level, const GstRawFrame *frame, GstRawChain *chain)
{
  gint far = gst_raw_info_full_scale (&frame->info) / FAR_DIVISOR;
  gboolean has_black = GST_RAW_SENSOR_HAS (&frame->sensor, BLACK_LEVEL);
  g_autofree gchar *fault = NULL;

  if (has_black && ABS ((gint) level - (gint) frame->sensor.black_level) > far)
    fault = g_strdup_printf ("from the frame's own black of %u",
        frame->sensor.black_level);
  else if (!has_black && (gint) level > far &&
      is_mostly_below (&frame->info, chain, level - far))
    fault = g_strdup ("above most pixels");
  if (!fault)
    return NULL;
  return g_error_new (GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "A level of %u is far %s. The frames have %u bits: give the level in "
      "such counts, or set the source's bit-depth.",
      level, fault, frame->info.depth);
}

static void
judge_settings (GstRawBlcStage *self, const GstRawBlackSettings *settings,
    const GstRawFrame *frame, GstRawChain *chain)
{
  guint level = gst_raw_black_settings_highest_level (settings);
  GError *warning = NULL;

  if (self->has_warned)
    return;
  if (leaves_a_picture (MAX (level, settings->target), &frame->info,
          &warning) &&
      is_given (&self->properties) && level > 0 &&
      (gint) level != self->judged_level)
    warning = judge_level (level, frame, chain);
  self->judged_level = level;
  if (warning)
    warn (self, warning);
}

static void
choose_levels (GstRawBlcStage *self, const GstRawFrame *frame,
    GstRawBlackSettings *settings)
{
  const Properties *properties = &self->properties;
  guint level = MAX (properties->level, 0);

  if (!is_given (properties) &&
      GST_RAW_SENSOR_HAS (&frame->sensor, BLACK_LEVEL))
    level = frame->sensor.black_level;
  else if (!is_given (properties) && !self->has_warned &&
      !gst_raw_stage_is_optional (GST_RAW_STAGE (self)))
    warn (self,
        g_error_new (GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
            "This frame does not tell its black level, so none is subtracted. "
            "Set level or black-rows."));
  gst_raw_black_settings_set_levels (settings, &frame->info,
      properties->n_levels > 0 ? properties->levels : &level,
      MAX (properties->n_levels, 1));
}

static gboolean
is_neutral (const GstRawBlackSettings *settings, const GstRawFrame *frame)
{
  return gst_raw_black_settings_highest_level (settings) == 0 &&
      settings->target == 0 &&
      (!settings->rescale ||
          gst_raw_frame_white_level (frame) ==
              gst_raw_info_full_scale (&frame->info));
}

static gboolean
gst_raw_blc_stage_plan (GstRawStage *stage, GstRawFrame *frame,
    GstRawChain *chain, GError **error)
{
  GstRawBlcStage *self = GST_RAW_BLC_STAGE (stage);
  const Properties *properties = &self->properties;
  GstRawBlackSettings settings = { .target = properties->target,
    .rescale = properties->rescale };

  if (!is_measured (properties)) {
    choose_levels (self, frame, &settings);
    judge_settings (self, &settings, frame, chain);
    if (is_neutral (&settings, frame))
      return TRUE;
  } else if (!gst_raw_black_corrector_measure (self->corrector, &frame->info,
                 properties->black_rows, chain, &settings, error)) {
    return FALSE;
  }
  GST_LOG_OBJECT (self, "levels %u %u %u %u, from %s", settings.levels[0][0],
      settings.levels[0][1], settings.levels[1][0], settings.levels[1][1],
      is_measured (properties)    ? "the black rows"
          : is_given (properties) ? "the properties"
                                  : "the meta");
  gst_raw_black_corrector_plan (self->corrector, frame, &settings, chain);
  return TRUE;
}

static void
gst_raw_blc_stage_stop (GstRawStage *stage)
{
  GST_RAW_BLC_STAGE (stage)->has_warned = FALSE;
  GST_RAW_BLC_STAGE (stage)->judged_level = 0;
}

static void
set_levels (Properties *properties, const GValue *array)
{
  properties->n_levels = gst_value_array_get_size (array);
  for (guint i = 0; i < MIN (properties->n_levels, MAX_LEVELS); i++)
    properties->levels[i] =
        g_value_get_int (gst_value_array_get_value (array, i));
}

static void
get_levels (const Properties *properties, GValue *array)
{
  for (guint i = 0; i < MIN (properties->n_levels, MAX_LEVELS); i++) {
    GValue level = G_VALUE_INIT;

    g_value_set_int (g_value_init (&level, G_TYPE_INT), properties->levels[i]);
    gst_value_array_append_and_take_value (array, &level);
  }
}

static void
gst_raw_blc_stage_set_property (GstRawStage *stage, guint id,
    const GValue *value)
{
  GstRawBlcStage *self = GST_RAW_BLC_STAGE (stage);

  switch (id) {
    case PROP_LEVEL:
      self->properties.level = g_value_get_int (value);
      break;
    case PROP_LEVELS:
      set_levels (&self->properties, value);
      break;
    case PROP_BLACK_ROWS:
      self->properties.black_rows = g_value_get_uint (value);
      break;
    case PROP_TARGET:
      self->properties.target = g_value_get_uint (value);
      break;
    case PROP_RESCALE:
      self->properties.rescale = g_value_get_boolean (value);
      break;
    default:
      g_assert_not_reached ();
  }
}

static void
gst_raw_blc_stage_get_property (GstRawStage *stage, guint id, GValue *value)
{
  GstRawBlcStage *self = GST_RAW_BLC_STAGE (stage);

  switch (id) {
    case PROP_LEVEL:
      g_value_set_int (value, self->properties.level);
      break;
    case PROP_LEVELS:
      get_levels (&self->properties, value);
      break;
    case PROP_BLACK_ROWS:
      g_value_set_uint (value, self->properties.black_rows);
      break;
    case PROP_TARGET:
      g_value_set_uint (value, self->properties.target);
      break;
    case PROP_RESCALE:
      g_value_set_boolean (value, self->properties.rescale);
      break;
    default:
      g_assert_not_reached ();
  }
}

static void
gst_raw_blc_stage_finalize (GObject *object)
{
  gst_raw_black_corrector_free (GST_RAW_BLC_STAGE (object)->corrector);
  G_OBJECT_CLASS (gst_raw_blc_stage_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  g_object_class_install_property (klass, PROP_LEVEL,
      g_param_spec_int ("level", "Level",
          "Black level to subtract, in sensor counts (-1 = measure black-rows "
          "if that is set, else take the level from the frame's meta)",
          LEVEL_AUTO, G_MAXUINT16, LEVEL_AUTO, flags | GST_PARAM_CONTROLLABLE));
  g_object_class_install_property (klass, PROP_LEVELS,
      gst_param_spec_array ("levels", "Levels",
          "Black levels in sensor counts, in place of level: 1, 4 for a 2x2 "
          "cell or 8 for 4 columns by 2 rows, in reading order, such as "
          "<64,66,66,65>. For RGB-IR, 4 are red, green, blue and infrared",
          g_param_spec_int ("level", "Level", "Black level, in sensor counts",
              0, G_MAXUINT16, 0, G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS),
          flags));
  g_object_class_install_property (klass, PROP_BLACK_ROWS,
      g_param_spec_uint ("black-rows", "Black rows",
          "Rows at the top of the frame that see no light. With level=-1, each "
          "colour's mean in them is its level (0 = none)",
          0, GST_RAW_MAX_SIZE, 0, flags));
  g_object_class_install_property (klass, PROP_TARGET,
      g_param_spec_uint ("target", "Target",
          "Black level of the output, in sensor counts", 0, G_MAXUINT16, 0,
          flags | GST_PARAM_CONTROLLABLE));
  g_object_class_install_property (klass, PROP_RESCALE,
      g_param_spec_boolean ("rescale", "Rescale",
          "Stretch the result so that the white level becomes full scale",
          FALSE, flags | GST_PARAM_CONTROLLABLE));
}

static void
gst_raw_blc_stage_class_init (GstRawBlcStageClass *klass)
{
  GstRawStageClass *stage_class = GST_RAW_STAGE_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_raw_blc_stage_finalize;
  stage_class->install_properties = install_properties;
  stage_class->set_property = gst_raw_blc_stage_set_property;
  stage_class->get_property = gst_raw_blc_stage_get_property;
  stage_class->check = gst_raw_blc_stage_check;
  stage_class->commit = gst_raw_blc_stage_commit;
  stage_class->stop = gst_raw_blc_stage_stop;
  stage_class->plan = gst_raw_blc_stage_plan;
  gst_raw_stage_class_install_properties (stage_class);
}

static void
gst_raw_blc_stage_init (GstRawBlcStage *self)
{
  self->properties.level = LEVEL_AUTO;
  self->corrector = gst_raw_black_corrector_new ();
}

static void
element_class_init (gpointer klass, gpointer data)
{
  gst_raw_stage_filter_class_set_stage (klass, GST_TYPE_RAW_BLC_STAGE);
  GST_RAW_STAGE_FILTER_CLASS (klass)->category = GST_CAT_DEFAULT;
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_UNPACKED_CAPS, GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (klass, "Black level correction",
      "Filter/Effect/Video", "Subtracts the black level from raw frames",
      "gst-plugins-ams contributors");
}

GST_ELEMENT_REGISTER_DEFINE (rawblc, "rawblc", GST_RANK_NONE,
    gst_raw_stage_filter_subclass ("GstRawBlc", element_class_init));
