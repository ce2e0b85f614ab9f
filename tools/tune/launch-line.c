/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "launch-line.h"
#include "controls.h"

#define PLAIN G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "+-./:=_,"

static gboolean
is_plain (const gchar *text)
{
  return *text && text[strspn (text, PLAIN)] == '\0';
}

/* Quotes once for gst-launch's parser, and once more for the shell. */
static void
append_setting (GString *line, const gchar *prefix, const gchar *name,
    const gchar *value)
{
  g_autoptr (GString) word = g_string_new (NULL);
  g_autofree gchar *quoted = NULL;

  g_string_printf (word, "%s%s=", prefix, name);
  if (is_plain (value)) {
    g_string_append_printf (line, " %s%s", word->str, value);
    return;
  }
  g_string_append_c (word, '"');
  for (; *value; value++) {
    if (*value == '"' || *value == '\\')
      g_string_append_c (word, '\\');
    g_string_append_c (word, *value);
  }
  quoted = g_shell_quote (g_string_append_c (word, '"')->str);
  g_string_append_printf (line, " %s", quoted);
}

static gboolean
is_setting (GParamSpec *pspec)
{
  return (pspec->flags & G_PARAM_READWRITE) == G_PARAM_READWRITE &&
      !(pspec->flags & G_PARAM_CONSTRUCT_ONLY) &&
      pspec->owner_type != GST_TYPE_OBJECT && !G_IS_PARAM_SPEC_OBJECT (pspec) &&
      !G_IS_PARAM_SPEC_POINTER (pspec);
}

/* Makes `fresh` like `live`, and writes down what that took. A setting may
 * change another, as exposure-time turns ae-enable off. So switches and
 * choices come last. */
static void
append_differences (GString *line, const gchar *prefix, GObject *live,
    GObject *fresh)
{
  guint n;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (live), &n);

  for (guint i = 0; i < 2 * n; i++) {
    GParamSpec *pspec = pspecs[i % n];
    gboolean comes_last =
        G_IS_PARAM_SPEC_BOOLEAN (pspec) || G_IS_PARAM_SPEC_ENUM (pspec);
    g_autofree gchar *wanted = NULL, *present = NULL;
    g_auto (GValue) value = G_VALUE_INIT;

    if (!is_setting (pspec) || comes_last != (i >= n))
      continue;
    wanted = tune_property_to_string (live, pspec);
    present = tune_property_to_string (fresh, pspec);
    /* Even a default counts once it is set: it overrides an upload. */
    if (g_str_equal (wanted, present) && !tune_property_was_set (live, pspec))
      continue;
    g_object_get_property (live, pspec->name, &value);
    g_object_set_property (fresh, pspec->name, &value);
    append_setting (line, prefix, pspec->name, wanted);
  }
}

static void
append_element (GString *line, GstElement *element)
{
  GstElementFactory *factory = gst_element_get_factory (element);
  g_autoptr (GstElement) fresh =
      gst_object_ref_sink (gst_element_factory_create (factory, NULL));
  g_autoptr (GPtrArray) live_objects = tune_element_list_objects (element);
  g_autoptr (GPtrArray) fresh_objects = tune_element_list_objects (fresh);

  g_string_append (line, GST_OBJECT_NAME (factory));
  for (guint i = 0; i < live_objects->len; i++) {
    g_autofree gchar *prefix = i == 0
        ? g_strdup ("")
        : g_strconcat (GST_OBJECT_NAME (live_objects->pdata[i]), "::", NULL);

    append_differences (line, prefix, live_objects->pdata[i],
        fresh_objects->pdata[i]);
  }
}

gchar *
tune_launch_line (TuneChain *chain)
{
  GString *line = g_string_new ("gst-launch-1.0 ");

  for (guint i = 0; i < chain->elements->len - chain->has_own_sink; i++) {
    g_string_append (line, i > 0 ? " ! " : "");
    append_element (line, chain->elements->pdata[i]);
  }
  if (chain->has_own_sink)
    g_string_append (line, " ! videoconvert ! autovideosink");
  return g_string_free (line, FALSE);
}
