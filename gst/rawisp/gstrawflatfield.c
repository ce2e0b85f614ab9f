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
#include <gst/rawsensor/gstrawerror.h>

enum {
  PROP_DARK = 1,
  PROP_FLAT,
  PROP_ROW_NOISE,
};

struct _GstRawFlatField {
  GstRawFilter parent;

  /* Under the object lock. */
  gchar *dark;
  gchar *flat;
  gboolean row_noise;
  gboolean files_changed;

  GstRawCorrector *corrector;
};

#define parent_class gst_raw_flat_field_parent_class
G_DEFINE_TYPE (GstRawFlatField, gst_raw_flat_field, GST_TYPE_RAW_FILTER);
GST_ELEMENT_REGISTER_DEFINE (rawflatfield, "rawflatfield", GST_RANK_NONE,
    GST_TYPE_RAW_FLAT_FIELD);

static gboolean
load_files (GstRawFlatField *self, GError **error)
{
  g_autofree gchar *dark = NULL;
  g_autofree gchar *flat = NULL;

  GST_OBJECT_LOCK (self);
  dark = g_strdup (self->dark);
  flat = g_strdup (self->flat);
  self->files_changed = FALSE;
  GST_OBJECT_UNLOCK (self);

  gst_raw_corrector_free (self->corrector);
  self->corrector = gst_raw_corrector_load (dark, flat, error);
  return self->corrector != NULL;
}

static gboolean
gst_raw_flat_field_start (GstBaseTransform *trans)
{
  GError *error = NULL;

  if (load_files (GST_RAW_FLAT_FIELD (trans), &error))
    return TRUE;
  GST_RAW_POST_ERROR (trans, error);
  return FALSE;
}

static gboolean
gst_raw_flat_field_stop (GstBaseTransform *trans)
{
  g_clear_pointer (&GST_RAW_FLAT_FIELD (trans)->corrector,
      gst_raw_corrector_free);
  return TRUE;
}

static GstRawFilterAction
gst_raw_flat_field_plan (GstRawFilter *filter, const GstRawFrame *in)
{
  GstRawFlatField *self = GST_RAW_FLAT_FIELD (filter);
  gboolean active;

  GST_OBJECT_LOCK (self);
  active = self->dark || self->flat || self->row_noise;
  GST_OBJECT_UNLOCK (self);
  return active ? GST_RAW_FILTER_MODIFY : GST_RAW_FILTER_PASS;
}

static gboolean
gst_raw_flat_field_process (GstRawFilter *filter, const GstRawFrame *in,
    GstRawFrame *out, GError **error)
{
  GstRawFlatField *self = GST_RAW_FLAT_FIELD (filter);
  gboolean row_noise, files_changed;
  GError *warning;

  GST_OBJECT_LOCK (self);
  row_noise = self->row_noise;
  files_changed = self->files_changed;
  GST_OBJECT_UNLOCK (self);

  if ((files_changed || !self->corrector) && !load_files (self, error))
    return FALSE;
  if (!gst_raw_corrector_apply (self->corrector, gst_raw_kernels (), in, out,
          row_noise, error))
    return FALSE;
  while ((warning = gst_raw_corrector_pop_warning (self->corrector, in)))
    GST_RAW_POST_WARNING (self, warning);
  return TRUE;
}

static void
set_path (GstRawFlatField *self, gchar **path, const GValue *value)
{
  const gchar *text = g_value_get_string (value);

  g_free (*path);
  *path = text && *text ? g_strdup (text) : NULL;
  self->files_changed = TRUE;
}

static void
gst_raw_flat_field_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawFlatField *self = GST_RAW_FLAT_FIELD (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_DARK:
      set_path (self, &self->dark, value);
      break;
    case PROP_FLAT:
      set_path (self, &self->flat, value);
      break;
    case PROP_ROW_NOISE:
      self->row_noise = g_value_get_boolean (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_flat_field_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstRawFlatField *self = GST_RAW_FLAT_FIELD (object);

  GST_OBJECT_LOCK (self);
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
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_flat_field_finalize (GObject *object)
{
  GstRawFlatField *self = GST_RAW_FLAT_FIELD (object);

  g_free (self->dark);
  g_free (self->flat);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_raw_flat_field_class_init (GstRawFlatFieldClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstRawFilterClass *filter_class = GST_RAW_FILTER_CLASS (klass);

  object_class->set_property = gst_raw_flat_field_set_property;
  object_class->get_property = gst_raw_flat_field_get_property;
  object_class->finalize = gst_raw_flat_field_finalize;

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

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Flat-field correction", "Filter/Effect/Video",
      "Corrects each pixel's offset and gain, lens shading and row noise",
      "gst-plugins-ams contributors");
  gst_raw_filter_class_add_pads (filter_class, GST_RAW_UNPACKED_CAPS,
      GST_RAW_UNPACKED_CAPS);

  trans_class->start = gst_raw_flat_field_start;
  trans_class->stop = gst_raw_flat_field_stop;
  filter_class->plan = gst_raw_flat_field_plan;
  filter_class->process = gst_raw_flat_field_process;
}

static void
gst_raw_flat_field_init (GstRawFlatField *self)
{
}
