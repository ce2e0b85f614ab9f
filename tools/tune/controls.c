/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "controls.h"

#include <gst/base/base.h>
#include <math.h>

/* Text may name a file or a device, so the page sets only what is listed. */
static const gchar *const harmless_texts[] = { "cycle", "windows",
  "context-b-windows", "pattern", "rgbir-pattern", NULL };

static gboolean
is_shown (GParamSpec *pspec)
{
  return (pspec->flags & G_PARAM_READABLE) &&
      !g_type_is_a (GST_TYPE_PUSH_SRC, pspec->owner_type) &&
      !g_type_is_a (GST_TYPE_BASE_TRANSFORM, pspec->owner_type) &&
      !g_type_is_a (GST_TYPE_BASE_PARSE, pspec->owner_type) &&
      pspec->value_type != GST_TYPE_STRUCTURE;
}

/* Why the page may not set it, or NULL. */
static const gchar *
find_lock (GParamSpec *pspec)
{
  if (!(pspec->flags & G_PARAM_WRITABLE))
    return "It can only be read.";
  if ((pspec->flags & (GST_PARAM_MUTABLE_READY | G_PARAM_CONSTRUCT_ONLY)) ||
      G_IS_PARAM_SPEC_OBJECT (pspec) || G_IS_PARAM_SPEC_BOXED (pspec) ||
      (G_IS_PARAM_SPEC_STRING (pspec) &&
          !g_strv_contains (harmless_texts, pspec->name)))
    return "It can only be set on the command line.";
  return NULL;
}

/* By their nicks, where GStreamer would write the descriptions. */
static gchar *
flags_to_string (const GValue *value)
{
  GFlagsClass *class = g_type_class_peek (G_VALUE_TYPE (value));
  GString *list = g_string_new (NULL);

  for (const GFlagsValue *v = class->values; v->value_nick; v++) {
    if (v->value && (g_value_get_flags (value) & v->value) == v->value)
      g_string_append_printf (list, "%s%s", list->len > 0 ? "+" : "",
          v->value_nick);
  }
  if (list->len == 0)
    g_string_assign (list, "0");
  return g_string_free (list, FALSE);
}

static gchar *
value_to_string (const GValue *value)
{
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];
  gchar *text;

  if (G_VALUE_HOLDS_STRING (value))
    return g_strdup (
        g_value_get_string (value) ? g_value_get_string (value) : "");
  if (G_VALUE_HOLDS_DOUBLE (value))
    return g_strdup (g_ascii_formatd (number, sizeof (number), "%.10g",
        g_value_get_double (value)));
  if (G_VALUE_HOLDS_FLAGS (value))
    return flags_to_string (value);
  if (GST_VALUE_HOLDS_CAPS (value))
    return gst_caps_to_string (gst_value_get_caps (value));
  if (GST_VALUE_HOLDS_ARRAY (value)) {
    GString *list = g_string_new ("<");

    for (guint i = 0; i < gst_value_array_get_size (value); i++) {
      g_autofree gchar *item =
          value_to_string (gst_value_array_get_value (value, i));

      g_string_append_printf (list, "%s%s", i > 0 ? "," : "", item);
    }
    return g_string_free (g_string_append_c (list, '>'), FALSE);
  }
  text = gst_value_serialize (value);
  return text ? text : g_strdup ("");
}

gchar *
tune_property_to_string (GObject *object, GParamSpec *pspec)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (object, pspec->name, &value);
  return value_to_string (&value);
}

static void
set_text (JsonObject *object, const gchar *member, gchar *text)
{
  g_autofree gchar *taken = text;
  g_autofree gchar *valid = g_utf8_make_valid (taken, -1);

  json_object_set_string_member (object, member, valid);
}

static void
set_range (JsonObject *control, const gchar *type, gdouble least, gdouble most)
{
  json_object_set_string_member (control, "type", type);
  json_object_set_double_member (control, "min", least);
  json_object_set_double_member (control, "max", most);
}

static void
describe_type (JsonObject *control, GParamSpec *pspec)
{
  JsonArray *choices = json_array_new ();

  json_object_set_array_member (control, "choices", choices);
  if (G_IS_PARAM_SPEC_INT (pspec)) {
    set_range (control, "integer", G_PARAM_SPEC_INT (pspec)->minimum,
        G_PARAM_SPEC_INT (pspec)->maximum);
  } else if (G_IS_PARAM_SPEC_UINT (pspec)) {
    set_range (control, "integer", G_PARAM_SPEC_UINT (pspec)->minimum,
        G_PARAM_SPEC_UINT (pspec)->maximum);
  } else if (G_IS_PARAM_SPEC_DOUBLE (pspec)) {
    set_range (control, "real", G_PARAM_SPEC_DOUBLE (pspec)->minimum,
        G_PARAM_SPEC_DOUBLE (pspec)->maximum);
  } else if (G_IS_PARAM_SPEC_ENUM (pspec)) {
    json_object_set_string_member (control, "type", "choice");
    for (const GEnumValue *v = G_PARAM_SPEC_ENUM (pspec)->enum_class->values;
         v->value_nick; v++)
      json_array_add_string_element (choices, v->value_nick);
  } else if (G_IS_PARAM_SPEC_FLAGS (pspec)) {
    json_object_set_string_member (control, "type", "flags");
    for (const GFlagsValue *v = G_PARAM_SPEC_FLAGS (pspec)->flags_class->values;
         v->value_nick; v++)
      json_array_add_string_element (choices, v->value_nick);
  } else {
    json_object_set_string_member (control, "type",
        G_IS_PARAM_SPEC_BOOLEAN (pspec) ? "switch" : "text");
  }
}

static JsonObject *
describe_control (GObject *object, GParamSpec *pspec)
{
  JsonObject *control = json_object_new ();

  json_object_set_string_member (control, "name", pspec->name);
  json_object_set_string_member (control, "help",
      g_param_spec_get_blurb (pspec));
  json_object_set_string_member (control, "lock", find_lock (pspec));
  json_object_set_boolean_member (control, "everyday",
      (pspec->flags & GST_PARAM_CONTROLLABLE) != 0);
  set_text (control, "value", tune_property_to_string (object, pspec));
  set_text (control, "default",
      value_to_string (g_param_spec_get_default_value (pspec)));
  describe_type (control, pspec);
  return control;
}

static gchar *
name_group (GstElement *element, gpointer object)
{
  return object == element ? gst_object_get_name (object)
                           : g_strconcat (GST_OBJECT_NAME (element),
                                 "::", GST_OBJECT_NAME (object), NULL);
}

static JsonObject *
describe_group (GstElement *element, GObject *object)
{
  JsonObject *group = json_object_new ();
  JsonArray *controls = json_array_new ();
  guint n;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (object), &n);

  for (guint i = 0; i < n; i++) {
    if (is_shown (pspecs[i]))
      json_array_add_object_element (controls,
          describe_control (object, pspecs[i]));
  }
  set_text (group, "name", name_group (element, object));
  set_text (group, "element", gst_object_get_name (GST_OBJECT (element)));
  json_object_set_string_member (group, "title",
      GST_IS_ELEMENT (object) ? gst_element_get_metadata (GST_ELEMENT (object),
                                    GST_ELEMENT_METADATA_LONGNAME)
                              : GST_OBJECT_NAME (object));
  json_object_set_array_member (group, "controls", controls);
  return group;
}

JsonArray *
tune_controls_describe (TuneChain *chain)
{
  JsonArray *groups = json_array_new ();

  for (guint i = 0; i < chain->elements->len; i++) {
    GstElement *element = chain->elements->pdata[i];
    g_autoptr (GPtrArray) objects = tune_element_list_objects (element);

    for (guint k = 0; k < objects->len && tune_element_is_ours (element); k++)
      json_array_add_object_element (groups,
          describe_group (element, objects->pdata[k]));
  }
  return groups;
}

static GObject *
find_group (TuneChain *chain, const gchar *group)
{
  for (guint i = 0; i < chain->elements->len; i++) {
    GstElement *element = chain->elements->pdata[i];
    g_autoptr (GPtrArray) objects = tune_element_list_objects (element);

    for (guint k = 0; k < objects->len && tune_element_is_ours (element); k++) {
      g_autofree gchar *name = name_group (element, objects->pdata[k]);

      if (g_str_equal (name, group))
        return objects->pdata[k];
    }
  }
  return NULL;
}

gboolean
tune_controls_set (TuneChain *chain, const gchar *group, const gchar *name,
    const gchar *text, GError **error)
{
  GObject *object = find_group (chain, group);
  GParamSpec *pspec = object
      ? g_object_class_find_property (G_OBJECT_GET_CLASS (object), name)
      : NULL;
  g_auto (GValue) value = G_VALUE_INIT;

  if (!pspec || !is_shown (pspec))
    return TUNE_FAIL (error, "There is no such control.");
  if (find_lock (pspec))
    return TUNE_FAIL (error, "%s: %s", pspec->name, find_lock (pspec));
  g_value_init (&value, pspec->value_type);
  if (G_VALUE_HOLDS_STRING (&value))
    g_value_set_string (&value, *text ? text : NULL);
  else if (!gst_value_deserialize_with_pspec (&value, text, pspec) ||
      (G_VALUE_HOLDS_DOUBLE (&value) && isnan (g_value_get_double (&value))) ||
      g_param_value_validate (pspec, &value))
    return TUNE_FAIL (error,
        "'%s' is not a value of %s, which stays as it was.", text, pspec->name);
  g_object_set_property (object, pspec->name, &value);
  g_object_set_data (object, pspec->name, pspec);
  return TRUE;
}

gboolean
tune_property_was_set (GObject *object, GParamSpec *pspec)
{
  return g_object_get_data (object, pspec->name) == pspec;
}
