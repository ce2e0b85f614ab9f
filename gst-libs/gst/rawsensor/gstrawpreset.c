/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawpreset.h"

#include <string.h>

/* The object that has `property`, which may be a child's, as in "dpc::mode". */
static GObject *
find_owner (GstPreset *preset, const gchar *property, GParamSpec **pspec)
{
  GObject *owner = NULL;

  if (GST_IS_CHILD_PROXY (preset) &&
      gst_child_proxy_lookup (GST_CHILD_PROXY (preset), property, &owner,
          pspec))
    return owner;
  *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (preset), property);
  return g_object_ref (G_OBJECT (preset));
}

/* The quotes keep an empty value, and spaces at the ends. */
static gboolean
save_string (GstPreset *preset, const gchar *name, const gchar *property)
{
  g_autofree gchar *text = NULL;
  g_autofree gchar *escaped = NULL;
  g_autofree gchar *quoted = NULL;
  GParamSpec *pspec;
  g_autoptr (GObject) owner = find_owner (preset, property, &pspec);

  g_object_get (owner, pspec->name, &text, NULL);
  escaped = g_strescape (text ? text : "", NULL);
  quoted = g_strconcat ("\"", escaped, "\"", NULL);
  return gst_preset_set_meta (preset, name, property, quoted);
}

static void
load_string (GstPreset *preset, const gchar *name, const gchar *property)
{
  g_autofree gchar *value = NULL;
  g_autofree gchar *text = NULL;
  GParamSpec *pspec;
  g_autoptr (GObject) owner = find_owner (preset, property, &pspec);
  gboolean is_quoted;
  gsize length;

  if (!gst_preset_get_meta (preset, name, property, &value) || !value)
    return;
  length = strlen (value);
  is_quoted = length >= 2 && value[0] == '"' && value[length - 1] == '"';
  if (is_quoted)
    value[length - 1] = '\0';
  text = is_quoted ? g_strcompress (value + 1) : g_strdup (value);
  g_object_set (owner, pspec->name, *text ? text : NULL, NULL);
}

static const GstPresetInterface *
stock (void)
{
  return g_type_default_interface_peek (GST_TYPE_PRESET);
}

gboolean
gst_raw_preset_save (GstPreset *preset, const gchar *name, GStrv strings)
{
  gboolean ok = stock ()->save_preset (preset, name);

  for (gchar **property = strings; ok && *property; property++)
    ok = save_string (preset, name, *property);
  return ok;
}

gboolean
gst_raw_preset_load (GstPreset *preset, const gchar *name, GStrv strings)
{
  if (!stock ()->load_preset (preset, name))
    return FALSE;
  for (gchar **property = strings; *property; property++)
    load_string (preset, name, *property);
  return TRUE;
}

static gchar **
list_properties (GstPreset *preset, gboolean strings)
{
  g_auto (GStrv) all = stock ()->get_property_names (preset);
  GPtrArray *names = g_ptr_array_new ();

  for (gchar **name = all; name && *name; name++) {
    GParamSpec *pspec;

    g_object_unref (find_owner (preset, *name, &pspec));
    if ((pspec->value_type == G_TYPE_STRING) == strings)
      g_ptr_array_add (names, g_strdup (*name));
  }
  g_ptr_array_add (names, NULL);
  return (gchar **) g_ptr_array_free (names, FALSE);
}

static gchar **
get_property_names (GstPreset *preset)
{
  return list_properties (preset, FALSE);
}

static gboolean
save_preset (GstPreset *preset, const gchar *name)
{
  g_auto (GStrv) strings = list_properties (preset, TRUE);

  return gst_raw_preset_save (preset, name, strings);
}

static gboolean
load_preset (GstPreset *preset, const gchar *name)
{
  g_auto (GStrv) strings = list_properties (preset, TRUE);

  return gst_raw_preset_load (preset, name, strings);
}

void
gst_raw_preset_interface_init (GstPresetInterface *iface)
{
  iface->get_property_names = get_property_names;
  iface->save_preset = save_preset;
  iface->load_preset = load_preset;
}
