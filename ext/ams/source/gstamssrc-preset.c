/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: presets. */

#include "config.h"

#include "gstamssrc-private.h"

#include <gst/rawsensor/gstrawpreset.h>

/* A preset holds the sensor's settings, and not which device they are for.
 * ae-enable comes last, as loading an exposure turns it off. */
static gchar **
list_properties (GstPreset *preset, gboolean strings)
{
  const gchar *const left_out[] = { setting_ae_enable.name, setting_device.name,
    setting_i2c_device.name, setting_i2c_address.name, setting_power_gpio.name,
    setting_trigger_gpio.name, setting_register_log.name, NULL };
  GPtrArray *names = g_ptr_array_new ();
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (preset), &n_pspecs);

  for (guint i = 0; i < n_pspecs; i++) {
    if (g_type_is_a (pspecs[i]->owner_type, GST_TYPE_AMS_SRC) &&
        (pspecs[i]->flags & G_PARAM_WRITABLE) &&
        (pspecs[i]->value_type == G_TYPE_STRING) == strings &&
        !g_strv_contains (left_out, pspecs[i]->name))
      g_ptr_array_add (names, g_strdup (pspecs[i]->name));
  }
  if (!strings)
    g_ptr_array_add (names, g_strdup (setting_ae_enable.name));
  g_ptr_array_add (names, NULL);
  return (gchar **) g_ptr_array_free (names, FALSE);
}

static gchar **
gst_ams_src_preset_get_property_names (GstPreset *preset)
{
  return list_properties (preset, FALSE);
}

static gboolean
gst_ams_src_save_preset (GstPreset *preset, const gchar *name)
{
  g_auto (GStrv) strings = list_properties (preset, TRUE);

  return gst_raw_preset_save (preset, name, strings);
}

/* A preset has every property, but a default in it must not beat the upload. */
static gboolean
gst_ams_src_load_preset (GstPreset *preset, const gchar *name)
{
  GstAmsSrc *src = GST_AMS_SRC (preset);
  g_auto (GStrv) strings = list_properties (preset, TRUE);
  gboolean loaded;

  /* A running stream must not start again with half of the settings. */
  g_object_freeze_notify (G_OBJECT (src));
  gst_ams_src_lock (src);
  loaded = gst_raw_preset_load (preset, name, strings);
  if (loaded) {
    GST_OBJECT_LOCK (src);
    gst_ams_settings_unset_defaults (gst_ams_src_get_private (src)->requested);
    GST_OBJECT_UNLOCK (src);
    gst_ams_src_renegotiate (src);
  }
  gst_ams_src_unlock (src);
  g_object_thaw_notify (G_OBJECT (src));
  return loaded;
}

void
gst_ams_src_preset_init (GstPresetInterface *iface)
{
  iface->get_property_names = gst_ams_src_preset_get_property_names;
  iface->save_preset = gst_ams_src_save_preset;
  iface->load_preset = gst_ams_src_load_preset;
}
