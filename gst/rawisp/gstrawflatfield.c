/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawflatfield
 * @title: rawflatfield
 *
 * Removes each pixel's own offset and gain, and the lens's shading, with the
 * files that `rawcalibrate` makes. Black comes out as 0, and the centre of the
 * picture keeps its brightness and colour.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 naneyecsrc device=emulator exposure-time=5000 ! seimdepay ! \
 *     rawflatfield dark=dark.pgm flat=flat.pgm ! \
 *     rawdpc defect-map=defects.txt ! videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstrawflatfield.h"

#include "correct/flat-field.h"

#include <gst/rawsensor/gstrawpads.h>

enum {
  PROP_DARK = 1,
  PROP_FLAT,
  PROP_ROW_NOISE,
};

struct _GstRawFlatFieldStage {
  GstRawStage parent;

  gchar *dark;
  gchar *flat;
  gboolean row_noise;
  GstRawFlatField *loaded; /* waits for the next frame */

  GstRawFlatField *flat_field;
};

GST_DEBUG_CATEGORY_STATIC (rawflatfield_debug);
#define GST_CAT_DEFAULT rawflatfield_debug

G_DEFINE_TYPE_WITH_CODE (GstRawFlatFieldStage, gst_raw_flat_field_stage,
    GST_TYPE_RAW_STAGE,
    GST_DEBUG_CATEGORY_INIT (rawflatfield_debug, "rawflatfield", 0,
        "Flat-field correction"));

static gboolean
gst_raw_flat_field_stage_commit (GstRawStage *stage, guint id,
    const GstRawFrame *in, GError **error)
{
  GstRawFlatFieldStage *self = GST_RAW_FLAT_FIELD_STAGE (stage);
  g_autoptr (GstRawFlatField) flat_field = NULL;

  if (id == PROP_ROW_NOISE)
    return TRUE;
  flat_field = gst_raw_flat_field_load (self->dark, self->flat, error);
  if (!flat_field || (in && !gst_raw_flat_field_place (flat_field, in, error)))
    return FALSE;
  if (self->dark || self->flat)
    GST_INFO_OBJECT (self, "read dark %s and flat %s",
        GST_STR_NULL (self->dark), GST_STR_NULL (self->flat));
  gst_raw_flat_field_free (self->loaded);
  self->loaded = g_steal_pointer (&flat_field);
  return TRUE;
}

static gboolean
gst_raw_flat_field_stage_plan (GstRawStage *stage, GstRawFrame *frame,
    GstRawChain *chain, GError **error)
{
  GstRawFlatFieldStage *self = GST_RAW_FLAT_FIELD_STAGE (stage);
  GstRawFrame in;
  GError *warning;

  if (self->loaded) {
    gst_raw_flat_field_free (self->flat_field);
    self->flat_field = g_steal_pointer (&self->loaded);
  }
  if (!self->dark && !self->flat && !self->row_noise)
    return TRUE;
  in = *frame;
  if (!gst_raw_flat_field_plan (self->flat_field, frame, self->row_noise, chain,
          error))
    return FALSE;
  while ((warning = gst_raw_flat_field_pop_warning (self->flat_field, &in)))
    gst_raw_stage_warn (stage, warning);
  return TRUE;
}

static void
gst_raw_flat_field_stage_stop (GstRawStage *stage)
{
  GstRawFlatFieldStage *self = GST_RAW_FLAT_FIELD_STAGE (stage);

  g_clear_pointer (&self->loaded, gst_raw_flat_field_free);
  g_clear_pointer (&self->flat_field, gst_raw_flat_field_free);
}

static void
set_path (gchar **path, const GValue *value)
{
  const gchar *text = g_value_get_string (value);

  g_free (*path);
  *path = text && *text ? g_strdup (text) : NULL;
}

static void
gst_raw_flat_field_stage_set_property (GstRawStage *stage, guint id,
    const GValue *value)
{
  GstRawFlatFieldStage *self = GST_RAW_FLAT_FIELD_STAGE (stage);

  switch (id) {
    case PROP_DARK:
      set_path (&self->dark, value);
      break;
    case PROP_FLAT:
      set_path (&self->flat, value);
      break;
    case PROP_ROW_NOISE:
      self->row_noise = g_value_get_boolean (value);
      break;
    default:
      g_assert_not_reached ();
  }
}

static void
gst_raw_flat_field_stage_get_property (GstRawStage *stage, guint id,
    GValue *value)
{
  GstRawFlatFieldStage *self = GST_RAW_FLAT_FIELD_STAGE (stage);

  switch (id) {
    case PROP_DARK:
      g_value_set_string (value, self->dark);
      break;
    case PROP_FLAT:
      g_value_set_string (value, self->flat);
      break;
    case PROP_ROW_NOISE:
      g_value_set_boolean (value, self->row_noise);
      break;
    default:
      g_assert_not_reached ();
  }
}

static void
gst_raw_flat_field_stage_finalize (GObject *object)
{
  GstRawFlatFieldStage *self = GST_RAW_FLAT_FIELD_STAGE (object);

  g_free (self->dark);
  g_free (self->flat);
  G_OBJECT_CLASS (gst_raw_flat_field_stage_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *object_class)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  g_object_class_install_property (object_class, PROP_DARK,
      g_param_spec_string ("dark", "Dark",
          "The file from rawcalibrate kind=dark, which gives each pixel's "
          "offset",
          NULL, flags));
  g_object_class_install_property (object_class, PROP_FLAT,
      g_param_spec_string ("flat", "Flat",
          "The file from rawcalibrate kind=flat, which gives each pixel's gain "
          "(8 times at most)",
          NULL, flags));
  g_object_class_install_property (object_class, PROP_ROW_NOISE,
      g_param_spec_boolean ("row-noise", "Row noise",
          "Remove the offset of each row, as estimated in every frame from the "
          "rows around it",
          FALSE, flags));
}

static void
gst_raw_flat_field_stage_class_init (GstRawFlatFieldStageClass *klass)
{
  GstRawStageClass *stage_class = GST_RAW_STAGE_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_raw_flat_field_stage_finalize;
  stage_class->install_properties = install_properties;
  stage_class->set_property = gst_raw_flat_field_stage_set_property;
  stage_class->get_property = gst_raw_flat_field_stage_get_property;
  stage_class->commit = gst_raw_flat_field_stage_commit;
  stage_class->stop = gst_raw_flat_field_stage_stop;
  stage_class->plan = gst_raw_flat_field_stage_plan;
  gst_raw_stage_class_install_properties (stage_class);
}

static void
gst_raw_flat_field_stage_init (GstRawFlatFieldStage *self)
{
}

static void
element_class_init (gpointer klass, gpointer data)
{
  gst_raw_stage_filter_class_set_stage (klass, GST_TYPE_RAW_FLAT_FIELD_STAGE);
  GST_RAW_STAGE_FILTER_CLASS (klass)->category = GST_CAT_DEFAULT;
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_UNPACKED_CAPS, GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (klass, "Flat-field correction",
      "Filter/Effect/Video",
      "Corrects each pixel's offset and gain, lens shading and row noise",
      "gst-plugins-ams contributors");
}

GST_ELEMENT_REGISTER_DEFINE (rawflatfield, "rawflatfield", GST_RANK_NONE,
    gst_raw_stage_filter_subclass ("GstRawFlatField", element_class_init));
