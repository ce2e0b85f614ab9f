/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "options.h"

#include <gst/gst.h>
#include <string.h>

struct _GstAmsOptions {
  GHashTable *values;
  GPtrArray *known;
  GError *error;
};

G_GNUC_PRINTF (2, 3)
static void
fail (GstAmsOptions *options, const gchar *format, ...)
{
  g_autofree gchar *text = NULL, *valid = NULL;
  va_list args;

  if (options->error)
    return;
  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  valid = g_utf8_make_valid (text, -1);
  options->error = g_error_new_literal (GST_RESOURCE_ERROR,
      GST_RESOURCE_ERROR_SETTINGS, valid);
}

GstAmsOptions *
gst_ams_options_new (const gchar *text)
{
  GstAmsOptions *options = g_new0 (GstAmsOptions, 1);
  g_auto (GStrv) items = g_strsplit (text ? text : "", ",", -1);

  options->values =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  options->known = g_ptr_array_new_with_free_func (g_free);
  for (gchar **item = items; *item; item++) {
    g_auto (GStrv) parts = g_strsplit (g_strstrip (*item), "=", 2);

    if (parts[0] &&
        !g_hash_table_insert (options->values, g_strdup (g_strstrip (parts[0])),
            g_strdup (parts[1] ? g_strstrip (parts[1]) : "1")))
      fail (options, "The emulator option '%s' is given twice. Remove one.",
          parts[0]);
  }
  return options;
}

void
gst_ams_options_free (GstAmsOptions *options)
{
  g_hash_table_unref (options->values);
  g_ptr_array_unref (options->known);
  g_clear_error (&options->error);
  g_free (options);
}

static gboolean
is_known (GstAmsOptions *options, const gchar *name)
{
  return g_ptr_array_find_with_equal_func (options->known, name, g_str_equal,
      NULL);
}

const gchar *
gst_ams_options_get_string (GstAmsOptions *options, const gchar *name,
    const gchar *fallback)
{
  const gchar *value = g_hash_table_lookup (options->values, name);

  if (!is_known (options, name))
    g_ptr_array_add (options->known, g_strdup (name));
  return value ? value : fallback;
}

gint64
gst_ams_options_get_int (GstAmsOptions *options, const gchar *name, gint64 min,
    gint64 max, gint64 fallback)
{
  const gchar *text = gst_ams_options_get_string (options, name, NULL);
  gint64 value;

  if (!text)
    return fallback;
  if (g_ascii_string_to_signed (text, 10, min, max, &value, NULL))
    return value;
  fail (options,
      "The emulator option %s=%s is wrong. Give a whole number from "
      "%" G_GINT64_FORMAT " to %" G_GINT64_FORMAT ".",
      name, text, min, max);
  return fallback;
}

gdouble
gst_ams_options_get_double (GstAmsOptions *options, const gchar *name,
    gdouble min, gdouble max, gdouble fallback)
{
  const gchar *text = gst_ams_options_get_string (options, name, NULL);
  gdouble value;
  gchar *end;

  if (!text)
    return fallback;
  value = g_ascii_strtod (text, &end);
  if (end != text && !*end && value >= min && value <= max)
    return value;
  fail (options,
      "The emulator option %s=%s is wrong. Give a number from %g to %g.", name,
      text, min, max);
  return fallback;
}

guint
gst_ams_options_get_choice (GstAmsOptions *options, const gchar *name,
    const gchar *choices)
{
  g_auto (GStrv) names = g_strsplit (choices, "|", -1);
  const gchar *text = gst_ams_options_get_string (options, name, names[0]);

  for (guint i = 0; names[i]; i++) {
    if (g_ascii_strcasecmp (names[i], text) == 0)
      return i;
  }
  fail (options, "The emulator option %s=%s is wrong. Give one of %s.", name,
      text, choices);
  return 0;
}

gboolean
gst_ams_options_get_boolean (GstAmsOptions *options, const gchar *name,
    gboolean fallback)
{
  if (!gst_ams_options_get_string (options, name, NULL))
    return fallback;
  return gst_ams_options_get_choice (options, name, "0|1|false|true") % 2;
}

gboolean
gst_ams_options_finish (GstAmsOptions *options, GError **error)
{
  GHashTableIter iter;
  gpointer name;

  g_hash_table_iter_init (&iter, options->values);
  while (!options->error && g_hash_table_iter_next (&iter, &name, NULL)) {
    g_autoptr (GString) list = NULL;

    if (is_known (options, name))
      continue;
    list = g_string_new (NULL);
    for (guint i = 0; i < options->known->len; i++)
      g_string_append_printf (list, "%s%s", i ? ", " : "",
          (const gchar *) options->known->pdata[i]);
    fail (options, "This sensor's emulator has no option '%s'. It has: %s.",
        (const gchar *) name, list->str);
  }
  if (!options->error)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&options->error));
  return FALSE;
}
