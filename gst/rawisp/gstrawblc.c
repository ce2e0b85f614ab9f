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

#define LEVEL_AUTO (-1)
#define MAX_LEVELS 8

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

struct _GstRawBlc {
  GstRawFilter parent;

  Properties properties; /* under the object lock */
  GstRawBlackCorrector *corrector;
  gboolean has_warned;

  /* Of the frame in hand. */
  Properties active;
  GstRawBlackSettings settings;
};

G_DEFINE_TYPE (GstRawBlc, gst_raw_blc, GST_TYPE_RAW_FILTER);
GST_ELEMENT_REGISTER_DEFINE (rawblc, "rawblc", GST_RANK_NONE, GST_TYPE_RAW_BLC);

static gboolean
is_first_warning (GstRawBlc *self)
{
  gboolean first = !self->has_warned;

  self->has_warned = TRUE;
  return first;
}

/* Leaves the levels in active->levels, unless they are to be measured. */
static void
choose_levels (GstRawBlc *self, const GstRawFrame *in)
{
  Properties *active = &self->active;

  if (active->n_levels > 0 ||
      (active->level == LEVEL_AUTO && active->black_rows > 0))
    return;
  active->n_levels = 1;
  active->levels[0] = MAX (active->level, 0);
  if (active->level != LEVEL_AUTO)
    return;
  if (GST_RAW_SENSOR_HAS (&in->sensor, BLACK_LEVEL))
    active->levels[0] = in->sensor.black_level;
  else if (is_first_warning (self))
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        ("This frame does not tell its black level, so none is subtracted. "
         "Set level or black-rows."),
        (NULL));
}

static GstRawFilterAction
gst_raw_blc_plan (GstRawFilter *filter, const GstRawFrame *in)
{
  GstRawBlc *self = GST_RAW_BLC (filter);
  const Properties *active = &self->active;
  GstRawBlackSettings *settings = &self->settings;
  guint full_scale = gst_raw_info_full_scale (&in->info);
  guint highest;

  GST_OBJECT_LOCK (self);
  self->active = self->properties;
  GST_OBJECT_UNLOCK (self);

  choose_levels (self, in);
  settings->target = active->target;
  settings->rescale = active->rescale;
  if (!gst_raw_black_settings_set_levels (settings, &in->info, active->levels,
          active->n_levels))
    return GST_RAW_FILTER_MODIFY;

  highest = gst_raw_black_settings_highest_level (settings);
  if (MAX (highest, active->target) >= full_scale && is_first_warning (self))
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS,
        ("A level or target of %u leaves no picture. Give it in sensor counts, "
         "which are 0 to %u here.",
            MAX (highest, active->target), full_scale),
        (NULL));
  if (highest > 0 || active->target > 0 ||
      (active->rescale && gst_raw_frame_white_level (in) < full_scale))
    return GST_RAW_FILTER_MODIFY;
  return GST_RAW_FILTER_PASS;
}

static gboolean
gst_raw_blc_process (GstRawFilter *filter, const GstRawFrame *in,
    GstRawFrame *out, GError **error)
{
  GstRawBlc *self = GST_RAW_BLC (filter);
  const Properties *active = &self->active;

  if (active->n_levels == 0 && active->black_rows > in->info.height) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "black-rows is %u, but the frame has only %u rows. Lower it.",
        active->black_rows, in->info.height);
    return FALSE;
  }
  if (active->n_levels == 0) {
    gst_raw_black_settings_measure (&self->settings, in, active->black_rows);
  } else if (!gst_raw_black_settings_set_levels (&self->settings, &in->info,
                 active->levels, active->n_levels)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "levels has %u values, but takes 1, 4 or 8, such as "
        "levels=\"<64,66,66,65>\".",
        active->n_levels);
    return FALSE;
  }
  gst_raw_black_corrector_apply (self->corrector, out, in, &self->settings);
  return TRUE;
}

static gboolean
gst_raw_blc_start (GstBaseTransform *trans)
{
  GST_RAW_BLC (trans)->has_warned = FALSE;
  return TRUE;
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
gst_raw_blc_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawBlc *self = GST_RAW_BLC (object);

  GST_OBJECT_LOCK (self);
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
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_blc_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstRawBlc *self = GST_RAW_BLC (object);

  GST_OBJECT_LOCK (self);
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
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_blc_finalize (GObject *object)
{
  gst_raw_black_corrector_free (GST_RAW_BLC (object)->corrector);
  G_OBJECT_CLASS (gst_raw_blc_parent_class)->finalize (object);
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
gst_raw_blc_class_init (GstRawBlcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstRawFilterClass *filter_class = GST_RAW_FILTER_CLASS (klass);

  object_class->set_property = gst_raw_blc_set_property;
  object_class->get_property = gst_raw_blc_get_property;
  object_class->finalize = gst_raw_blc_finalize;
  GST_BASE_TRANSFORM_CLASS (klass)->start = gst_raw_blc_start;
  filter_class->plan = gst_raw_blc_plan;
  filter_class->process = gst_raw_blc_process;

  install_properties (object_class);
  gst_raw_filter_class_add_pads (filter_class, GST_RAW_UNPACKED_CAPS,
      GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Black level correction", "Filter/Effect/Video",
      "Subtracts the black level from raw frames",
      "gst-plugins-ams contributors");
}

static void
gst_raw_blc_init (GstRawBlc *self)
{
  self->properties.level = LEVEL_AUTO;
  self->corrector = gst_raw_black_corrector_new ();
}
