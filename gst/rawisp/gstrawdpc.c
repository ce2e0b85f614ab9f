/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawdpc
 * @title: rawdpc
 *
 * Replaces pixels that stand out from their four neighbours of the same
 * colour, as the Mira220 does on the chip, and those that a defect map lists.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 naneyecsrc device=emulator:defects=50 ! seimdepay ! rawdpc ! \
 *     videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstrawdpc.h"

#include "correct/defect-repair.h"
#include "correct/listed-repair.h"
#include <gst/rawsensor/gstrawenum.h>
#include <gst/rawsensor/gstrawpads.h>
#include <gst/rawsensor/gstrawrows.h>

/* For finding the depth of counts that come as 16 bits. */
#define LEAST_GUESSED_DEPTH 10
#define SAMPLED_ROWS 4

enum {
  PROP_MODE = 1,
  PROP_LIMIT_LOW,
  PROP_LIMIT_HIGH,
  PROP_LIMIT_HIGH_MODE,
  PROP_REPLACEMENT,
  PROP_DEFECT_MAP,
};

struct _GstRawDpcStage {
  GstRawStage parent;

  GstRawDefectSettings settings;
  gchar *map_path;
  GstRawListedRepair *loaded; /* waits for the next frame */
  gboolean has_loaded;

  GstRawListedRepair *listed;
  gboolean has_warned;
  GstRawDefectCorrector corrector;
  guint used_bits; /* of all words that were looked at */
  guint n_frames;
};

GST_DEBUG_CATEGORY_STATIC (rawdpc_debug);
#define GST_CAT_DEFAULT rawdpc_debug

G_DEFINE_TYPE_WITH_CODE (GstRawDpcStage, gst_raw_dpc_stage, GST_TYPE_RAW_STAGE,
    GST_DEBUG_CATEGORY_INIT (rawdpc_debug, "rawdpc", 0,
        "Defect pixel correction"));

static GType
gst_raw_dpc_mode_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_RAW_DEFECT_MODE_2D, "Left and right, above and below", "2d" },
    { GST_RAW_DEFECT_MODE_1D, "Two to the left, two to the right", "1d" },
    { 0 },
  };

  return gst_raw_enum_type ("GstRawDpcMode", values);
}

static GType
gst_raw_dpc_replacement_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_RAW_REPLACEMENT_MEDIAN, "Mean of the middle two neighbours",
        "median" },
    { GST_RAW_REPLACEMENT_MEAN, "Mean of the four neighbours", "mean" },
    { GST_RAW_REPLACEMENT_MIN, "Lower of the means of the two pairs", "min" },
    { GST_RAW_REPLACEMENT_MAX, "Higher of the means of the two pairs", "max" },
    { 0 },
  };

  return gst_raw_enum_type ("GstRawDpcReplacement", values);
}

static gboolean
gst_raw_dpc_stage_commit (GstRawStage *stage, guint id, const GstRawFrame *in,
    GError **error)
{
  GstRawDpcStage *self = GST_RAW_DPC_STAGE (stage);
  g_autoptr (GstRawDefectMap) map = NULL;
  GstRawPlacement placement;

  if (id != PROP_DEFECT_MAP && id != GST_RAW_STAGE_ALL_PROPERTIES)
    return TRUE;
  if (self->map_path && *self->map_path) {
    map = gst_raw_defect_map_load (self->map_path, error);
    if (!map || (in && !gst_raw_defect_map_place (map, in, &placement, error)))
      return FALSE;
    GST_INFO_OBJECT (self, "%s lists %u defects", self->map_path,
        gst_raw_defect_map_count (map));
  }
  g_clear_pointer (&self->loaded, gst_raw_listed_repair_free);
  if (map)
    self->loaded = gst_raw_listed_repair_new (g_steal_pointer (&map));
  self->has_loaded = TRUE;
  return TRUE;
}

static gboolean
plan_listed (GstRawDpcStage *self, const GstRawFrame *frame, GstRawChain *chain,
    GError **error)
{
  GError *warning = NULL;

  if (self->has_loaded) {
    g_clear_pointer (&self->listed, gst_raw_listed_repair_free);
    self->listed = g_steal_pointer (&self->loaded);
    self->has_loaded = self->has_warned = FALSE;
  }
  if (!self->listed)
    return TRUE;
  if (!self->has_warned)
    warning = gst_raw_check_serial_number ("defect map",
        gst_raw_defect_map_get_sensor (
            gst_raw_listed_repair_get_map (self->listed)),
        &frame->sensor);
  if (warning) {
    gst_raw_stage_warn (GST_RAW_STAGE (self), warning);
    self->has_warned = TRUE;
  }
  return gst_raw_listed_repair_plan (self->listed, frame,
      self->settings.replacement, chain, error);
}

/* Other sources give plain counts of 10 or 12 bits as 16-bit formats. They use
 * the lowest bit, which left-justified counts do not. */
static guint
guess_depth (guint used_bits)
{
  if (used_bits % 4 == 0)
    return 16;
  return MAX (GST_ROUND_UP_2 (g_bit_storage (used_bits)), LEAST_GUESSED_DEPTH);
}

/* Looks at all of the first frame, and at a few other rows of each later one.
 */
static guint
find_used_depth (GstRawDpcStage *self, const GstRawFrame *frame,
    GstRawChain *chain)
{
  const GstRawInfo *info = &frame->info;
  guint before = guess_depth (self->used_bits);
  guint step = self->n_frames == 0 ? 1 : MAX (info->height / SAMPLED_ROWS, 1);

  if (info->depth < 16 || GST_RAW_SENSOR_HAS (&frame->sensor, SENSOR))
    return info->depth;
  for (guint y = self->n_frames++ % step;
       y < info->height && self->used_bits < 1 << 14; y += step) {
    const guint16 *row = gst_raw_chain_read_row (chain, y, NULL);

    if (row)
      self->used_bits |= gst_raw_words_get_used_bits (row, info->width);
  }
  if (guess_depth (self->used_bits) != before)
    GST_INFO_OBJECT (self,
        "the words use %u bits, so the default limits do too",
        guess_depth (self->used_bits));
  return guess_depth (self->used_bits);
}

static gboolean
gst_raw_dpc_stage_plan (GstRawStage *stage, GstRawFrame *frame,
    GstRawChain *chain, GError **error)
{
  GstRawDpcStage *self = GST_RAW_DPC_STAGE (stage);

  /* First, so that a listed defect does not hide one beside it. */
  if (!plan_listed (self, frame, chain, error))
    return FALSE;
  if (!gst_raw_defect_settings_are_neutral (&self->settings))
    gst_raw_defect_corrector_plan (&self->corrector, &frame->info,
        find_used_depth (self, frame, chain), &self->settings, chain);
  return TRUE;
}

static void
gst_raw_dpc_stage_reset (GstRawStage *stage)
{
  GST_RAW_DPC_STAGE (stage)->used_bits = 0;
  GST_RAW_DPC_STAGE (stage)->n_frames = 0;
}

static void
gst_raw_dpc_stage_stop (GstRawStage *stage)
{
  GstRawDpcStage *self = GST_RAW_DPC_STAGE (stage);

  g_clear_pointer (&self->loaded, gst_raw_listed_repair_free);
  g_clear_pointer (&self->listed, gst_raw_listed_repair_free);
}

static void
gst_raw_dpc_stage_set_property (GstRawStage *stage, guint id,
    const GValue *value)
{
  GstRawDpcStage *self = GST_RAW_DPC_STAGE (stage);

  switch (id) {
    case PROP_MODE:
      self->settings.mode = g_value_get_enum (value);
      break;
    case PROP_LIMIT_LOW:
      self->settings.limit_low = g_value_get_int (value);
      break;
    case PROP_LIMIT_HIGH:
      self->settings.limit_high = g_value_get_int (value);
      break;
    case PROP_LIMIT_HIGH_MODE:
      self->settings.limit_high_mode = g_value_get_uint (value);
      break;
    case PROP_REPLACEMENT:
      self->settings.replacement = g_value_get_enum (value);
      break;
    case PROP_DEFECT_MAP:
      g_free (self->map_path);
      self->map_path = g_value_dup_string (value);
      break;
    default:
      g_assert_not_reached ();
  }
}

static void
gst_raw_dpc_stage_get_property (GstRawStage *stage, guint id, GValue *value)
{
  GstRawDpcStage *self = GST_RAW_DPC_STAGE (stage);

  switch (id) {
    case PROP_MODE:
      g_value_set_enum (value, self->settings.mode);
      break;
    case PROP_LIMIT_LOW:
      g_value_set_int (value, self->settings.limit_low);
      break;
    case PROP_LIMIT_HIGH:
      g_value_set_int (value, self->settings.limit_high);
      break;
    case PROP_LIMIT_HIGH_MODE:
      g_value_set_uint (value, self->settings.limit_high_mode);
      break;
    case PROP_REPLACEMENT:
      g_value_set_enum (value, self->settings.replacement);
      break;
    case PROP_DEFECT_MAP:
      g_value_set_string (value, self->map_path);
      break;
    default:
      g_assert_not_reached ();
  }
}

static void
gst_raw_dpc_stage_finalize (GObject *object)
{
  g_free (GST_RAW_DPC_STAGE (object)->map_path);
  G_OBJECT_CLASS (gst_raw_dpc_stage_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
  const GParamFlags controllable = flags | GST_PARAM_CONTROLLABLE;

  g_object_class_install_property (klass, PROP_MODE,
      g_param_spec_enum ("mode", "Mode",
          "Which four pixels of the same colour are a pixel's neighbours",
          gst_raw_dpc_mode_get_type (), GST_RAW_DEFECT_MODE_2D, controllable));
  g_object_class_install_property (klass, PROP_LIMIT_LOW,
      g_param_spec_int ("limit-low", "Low limit",
          "A shift in bits: a pixel is defective below MIN - (MIN >> "
          "limit-low), where MIN is its lowest neighbour (0 = never, -1 = as "
          "1, but at least 1/16 of full scale below MIN)",
          GST_RAW_DEFECT_LIMIT_AUTO, GST_RAW_DEFECT_LIMIT_MAX,
          GST_RAW_DEFECT_LIMIT_AUTO, controllable));
  g_object_class_install_property (klass, PROP_LIMIT_HIGH,
      g_param_spec_int ("limit-high", "High limit",
          "A shift in bits, used as limit-high-mode says. Higher values "
          "replace more pixels (-1 = as 2, but at least 1/16 of full scale "
          "above the highest neighbour)",
          GST_RAW_DEFECT_LIMIT_AUTO, GST_RAW_DEFECT_LIMIT_MAX,
          GST_RAW_DEFECT_LIMIT_AUTO, controllable));
  g_object_class_install_property (klass, PROP_LIMIT_HIGH_MODE,
      g_param_spec_uint ("limit-high-mode", "High limit mode",
          "With MAX its highest neighbour, a pixel is defective above: "
          "0 = MAX + (MAX >> limit-high), "
          "1 = MAX + ((full scale - MAX) >> limit-high)",
          0, 1, 0, controllable));
  g_object_class_install_property (klass, PROP_REPLACEMENT,
      g_param_spec_enum ("replacement", "Replacement",
          "What a defective pixel becomes", gst_raw_dpc_replacement_get_type (),
          GST_RAW_REPLACEMENT_MEDIAN, controllable));
  g_object_class_install_property (klass, PROP_DEFECT_MAP,
      g_param_spec_string ("defect-map", "Defect map",
          "File of known defects that are always replaced, from rawcalibrate, "
          "or with a column and a row on each line",
          NULL, flags));
}

static void
gst_raw_dpc_stage_class_init (GstRawDpcStageClass *klass)
{
  GstRawStageClass *stage_class = GST_RAW_STAGE_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_raw_dpc_stage_finalize;
  stage_class->install_properties = install_properties;
  stage_class->set_property = gst_raw_dpc_stage_set_property;
  stage_class->get_property = gst_raw_dpc_stage_get_property;
  stage_class->commit = gst_raw_dpc_stage_commit;
  stage_class->reset = gst_raw_dpc_stage_reset;
  stage_class->stop = gst_raw_dpc_stage_stop;
  stage_class->plan = gst_raw_dpc_stage_plan;
  gst_raw_stage_class_install_properties (stage_class);
}

static void
gst_raw_dpc_stage_init (GstRawDpcStage *self)
{
  self->settings.limit_low = GST_RAW_DEFECT_LIMIT_AUTO;
  self->settings.limit_high = GST_RAW_DEFECT_LIMIT_AUTO;
}

static void
element_class_init (gpointer klass, gpointer data)
{
  gst_raw_stage_filter_class_set_stage (klass, GST_TYPE_RAW_DPC_STAGE);
  GST_RAW_STAGE_FILTER_CLASS (klass)->category = GST_CAT_DEFAULT;
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_UNPACKED_CAPS, GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (klass, "Defect pixel correction",
      "Filter/Effect/Video", "Replaces hot and dead pixels in raw frames",
      "gst-plugins-ams contributors");
}

GST_ELEMENT_REGISTER_DEFINE (rawdpc, "rawdpc", GST_RANK_NONE,
    gst_raw_stage_filter_subclass ("GstRawDpc", element_class_init));
