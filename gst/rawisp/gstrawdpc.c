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

#include "correct/defect-map.h"
#include "correct/defect-repair.h"
#include <gst/rawsensor/gstrawenum.h>
#include <gst/rawsensor/gstrawerror.h>

enum {
  PROP_MODE = 1,
  PROP_LIMIT_LOW,
  PROP_LIMIT_HIGH,
  PROP_LIMIT_HIGH_MODE,
  PROP_REPLACEMENT,
  PROP_DEFECT_MAP,
};

struct _GstRawDpc {
  GstRawFilter parent;

  /* Under the object lock. */
  GstRawDefectSettings settings;
  gchar *map_path;
  gboolean map_is_stale;

  GstRawDefectSettings active;
  GstRawDefectCorrector *corrector;
  GstRawDefectMap *map;
};

G_DEFINE_TYPE (GstRawDpc, gst_raw_dpc, GST_TYPE_RAW_FILTER);
GST_ELEMENT_REGISTER_DEFINE (rawdpc, "rawdpc", GST_RANK_NONE, GST_TYPE_RAW_DPC);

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
refresh_map (GstRawDpc *self, GError **error)
{
  g_autofree gchar *path = NULL;
  gboolean stale;

  GST_OBJECT_LOCK (self);
  stale = self->map_is_stale;
  self->map_is_stale = FALSE;
  path = stale ? g_strdup (self->map_path) : NULL;
  GST_OBJECT_UNLOCK (self);

  if (stale)
    g_clear_pointer (&self->map, gst_raw_defect_map_free);
  if (!path || !*path)
    return TRUE;
  self->map = gst_raw_defect_map_load (path, error);
  return self->map != NULL;
}

static gboolean
gst_raw_dpc_start (GstBaseTransform *trans)
{
  GstRawDpc *self = GST_RAW_DPC (trans);
  GError *error = NULL;

  GST_OBJECT_LOCK (self);
  self->map_is_stale = TRUE;
  GST_OBJECT_UNLOCK (self);

  if (refresh_map (self, &error))
    return TRUE;
  GST_RAW_POST_ERROR (self, error);
  return FALSE;
}

static GstRawFilterAction
gst_raw_dpc_plan (GstRawFilter *filter, const GstRawFrame *in)
{
  GstRawDpc *self = GST_RAW_DPC (filter);
  gboolean has_map;

  GST_OBJECT_LOCK (self);
  self->active = self->settings;
  has_map = self->map || self->map_is_stale;
  GST_OBJECT_UNLOCK (self);

  if (!has_map && gst_raw_defect_settings_are_neutral (&self->active))
    return GST_RAW_FILTER_PASS;
  return GST_RAW_FILTER_MODIFY;
}

static gboolean
gst_raw_dpc_process (GstRawFilter *filter, const GstRawFrame *in,
    GstRawFrame *out, GError **error)
{
  GstRawDpc *self = GST_RAW_DPC (filter);

  if (!refresh_map (self, error) ||
      (self->map &&
          !gst_raw_defect_map_check_size (self->map, &in->info, error)))
    return FALSE;

  if (out->data != in->data)
    gst_raw_frame_copy (out, in);
  /* First, so that a listed defect does not hide one beside it. */
  if (self->map)
    gst_raw_defect_map_repair (self->map, out, self->active.replacement);
  if (!gst_raw_defect_settings_are_neutral (&self->active))
    gst_raw_defect_corrector_apply (self->corrector, out, &self->active);
  return TRUE;
}

static void
gst_raw_dpc_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawDpc *self = GST_RAW_DPC (object);

  GST_OBJECT_LOCK (self);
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
      self->map_is_stale = TRUE;
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_dpc_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstRawDpc *self = GST_RAW_DPC (object);

  GST_OBJECT_LOCK (self);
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
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_dpc_finalize (GObject *object)
{
  GstRawDpc *self = GST_RAW_DPC (object);

  gst_raw_defect_corrector_free (self->corrector);
  gst_raw_defect_map_free (self->map);
  g_free (self->map_path);
  G_OBJECT_CLASS (gst_raw_dpc_parent_class)->finalize (object);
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
          "1, but at "
          "least 1/16 of full scale below MIN)",
          GST_RAW_DEFECT_LIMIT_AUTO, GST_RAW_DEFECT_LIMIT_MAX,
          GST_RAW_DEFECT_LIMIT_AUTO, controllable));
  g_object_class_install_property (klass, PROP_LIMIT_HIGH,
      g_param_spec_int ("limit-high", "High limit",
          "A shift in bits, used as limit-high-mode says. Higher values "
          "replace more pixels (-1 = as 2, but at least 1/16 of full scale "
          "above the "
          "highest neighbour)",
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
          "File of known defects that are always replaced, as rawcalibrate "
          "writes it",
          NULL, flags));
}

static void
gst_raw_dpc_class_init (GstRawDpcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstRawFilterClass *filter_class = GST_RAW_FILTER_CLASS (klass);

  object_class->set_property = gst_raw_dpc_set_property;
  object_class->get_property = gst_raw_dpc_get_property;
  object_class->finalize = gst_raw_dpc_finalize;
  GST_BASE_TRANSFORM_CLASS (klass)->start = gst_raw_dpc_start;
  filter_class->plan = gst_raw_dpc_plan;
  filter_class->process = gst_raw_dpc_process;

  install_properties (object_class);
  gst_raw_filter_class_add_pads (filter_class, GST_RAW_UNPACKED_CAPS,
      GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Defect pixel correction", "Filter/Effect/Video",
      "Replaces hot and dead pixels in raw frames",
      "gst-plugins-ams contributors");
}

static void
gst_raw_dpc_init (GstRawDpc *self)
{
  self->settings.limit_low = GST_RAW_DEFECT_LIMIT_AUTO;
  self->settings.limit_high = GST_RAW_DEFECT_LIMIT_AUTO;
  self->corrector = gst_raw_defect_corrector_new ();
}
