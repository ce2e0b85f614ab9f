/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawpreset.h"
#include "gstrawerror.h"
#include "gstrawpresetfile.h"

#include <math.h>
#include <string.h>

#define META_PREFIX "_meta/"

/* From reading the user's file to writing it back. */
G_LOCK_DEFINE_STATIC (own_file);

#define WARN(preset, ...) \
  GST_RAW_POST_WARNING (preset, \
      g_error_new (GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, \
          __VA_ARGS__))

/* Takes the error, if any. */
static void
report (GstPreset *preset, GError *error)
{
  if (error)
    GST_RAW_POST_WARNING (preset, error);
}

static GKeyFile *
find_preset (GstPreset *preset, const gchar *name)
{
  GError *error = NULL;
  GKeyFile *file =
      gst_raw_preset_files_find (G_OBJECT_TYPE (preset), name, &error);

  report (preset, error);
  return file;
}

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

static void
copy_group (GKeyFile *to, const gchar *to_name, GKeyFile *from,
    const gchar *from_name)
{
  g_auto (GStrv) keys = g_key_file_get_keys (from, from_name, NULL, NULL);

  for (gchar **key = keys; key && *key; key++) {
    g_autofree gchar *value =
        g_key_file_get_value (from, from_name, *key, NULL);

    g_key_file_set_value (to, to_name, *key, value);
  }
}

static gboolean
is_valid_name (const gchar *name)
{
  for (const gchar *c = name; *c; c++) {
    if (*c == '[' || *c == ']' || g_ascii_iscntrl (*c))
      return FALSE;
  }
  return *name && g_utf8_validate (name, -1, NULL);
}

/* In the user's file, replaces the preset `old_name` by that of `from`, under
 * `new_name`. Without `from` it only removes. */
static gboolean
store (GstPreset *preset, const gchar *old_name, GKeyFile *from,
    const gchar *new_name)
{
  g_autoptr (GKeyFile) file = NULL;
  GError *error = NULL;
  gboolean ok;

  G_LOCK (own_file);
  file = gst_raw_preset_files_load_own (G_OBJECT_TYPE (preset), &error);
  ok = file && (g_key_file_remove_group (file, old_name, NULL) || from);
  if (ok && from) {
    g_key_file_remove_group (file, new_name, NULL);
    copy_group (file, new_name, from, old_name);
  }
  ok = ok &&
      gst_raw_preset_files_save_own (G_OBJECT_TYPE (preset), file, &error);
  G_UNLOCK (own_file);
  report (preset, error);
  return ok;
}

/* The preset as it is, or an empty one. NULL for a wrong name. */
static GKeyFile *
begin_change (GstPreset *preset, const gchar *name)
{
  GKeyFile *file;

  if (!is_valid_name (name)) {
    WARN (preset, "A preset needs a name of one line, without brackets.");
    return NULL;
  }
  file = find_preset (preset, name);
  return file ? file : g_key_file_new ();
}

static void
save_property (GstPreset *preset, GKeyFile *file, const gchar *name,
    const gchar *property)
{
  GParamSpec *pspec;
  g_autoptr (GObject) owner = find_owner (preset, property, &pspec);
  g_auto (GValue) value = G_VALUE_INIT;
  g_autofree gchar *text = NULL;

  g_object_get_property (owner, pspec->name, &value);
  if (G_VALUE_HOLDS_STRING (&value)) {
    const gchar *string = g_value_get_string (&value);
    g_autofree gchar *escaped = g_strescape (string ? string : "", NULL);
    g_autofree gchar *key = g_strconcat (META_PREFIX, property, NULL);

    /* The quotes keep an empty value, and spaces at the ends. */
    text = g_strconcat ("\"", escaped, "\"", NULL);
    g_key_file_set_value (file, name, key, text);
    g_key_file_remove_key (file, name, property, NULL);
  } else if ((text = gst_value_serialize (&value))) {
    g_key_file_set_string (file, name, property, text);
  }
}

gboolean
gst_raw_preset_save (GstPreset *preset, const gchar *name)
{
  g_auto (GStrv) properties = gst_preset_get_property_names (preset);
  g_autoptr (GKeyFile) file = begin_change (preset, name);

  for (gchar **property = properties; file && property && *property; property++)
    save_property (preset, file, name, *property);
  return file && store (preset, name, file, name);
}

static gchar *
unquote (const gchar *text)
{
  gsize length = strlen (text);
  g_autofree gchar *inside = NULL;

  if (length < 2 || text[0] != '"' || text[length - 1] != '"')
    return g_strdup (text);
  inside = g_strndup (text + 1, length - 2);
  /* A backslash at the very end escapes nothing. */
  if (g_regex_match_simple ("(^|[^\\\\])(\\\\\\\\)*\\\\$", inside, 0, 0))
    return g_steal_pointer (&inside);
  return g_strcompress (inside);
}

/* NULL if the preset lacks the property. */
static gchar *
read_text (GKeyFile *file, const gchar *name, const gchar *property)
{
  g_autofree gchar *meta_key = g_strconcat (META_PREFIX, property, NULL);
  g_autofree gchar *text = g_key_file_get_value (file, name, property, NULL);

  if (!text)
    text = g_key_file_get_value (file, name, meta_key, NULL);
  return text ? unquote (text) : NULL;
}

static gboolean
parse (GParamSpec *pspec, const gchar *text, GValue *value)
{
  g_value_init (value, pspec->value_type);
  if (G_VALUE_HOLDS_STRING (value)) {
    g_value_set_string (value, *text ? text : NULL);
    return TRUE;
  }
  return *text && gst_value_deserialize_with_pspec (value, text, pspec) &&
      !(G_VALUE_HOLDS_DOUBLE (value) && isnan (g_value_get_double (value))) &&
      !g_param_value_validate (pspec, value);
}

static void
load_property (GstPreset *preset, GKeyFile *file, const gchar *name,
    const gchar *property)
{
  GParamSpec *pspec;
  g_autoptr (GObject) owner = find_owner (preset, property, &pspec);
  g_autofree gchar *text = read_text (file, name, property);
  g_auto (GValue) value = G_VALUE_INIT;

  if (text && parse (pspec, text, &value))
    g_object_set_property (owner, pspec->name, &value);
  else if (text)
    WARN (preset,
        "The preset '%s' has %s=%s, which is not possible and was skipped. "
        "gst-inspect-1.0 lists the values.",
        name, property, text);
}

gboolean
gst_raw_preset_load (GstPreset *preset, const gchar *name)
{
  g_autoptr (GKeyFile) file = find_preset (preset, name);
  g_auto (GStrv) properties = NULL;
  g_auto (GStrv) keys = NULL;

  if (!file)
    return FALSE;
  properties = gst_preset_get_property_names (preset);
  keys = g_key_file_get_keys (file, name, NULL, NULL);
  for (gchar **key = keys; *key; key++) {
    if (!g_str_has_prefix (*key, META_PREFIX) &&
        !(properties &&
            g_strv_contains ((const gchar *const *) properties, *key)))
      WARN (preset,
          "The preset '%s' has the key '%s', which was skipped. Correct its "
          "spelling, or if it is a property, set it on the element.",
          name, *key);
  }
  for (gchar **property = properties; property && *property; property++)
    load_property (preset, file, name, *property);
  return TRUE;
}

static gchar **
get_preset_names (GstPreset *preset)
{
  GError *error = NULL;
  gchar **names = gst_raw_preset_files_list (G_OBJECT_TYPE (preset), &error);

  report (preset, error);
  return names;
}

static gboolean
rename_preset (GstPreset *preset, const gchar *old_name, const gchar *new_name)
{
  g_autoptr (GKeyFile) file = find_preset (preset, old_name);

  return file && is_valid_name (new_name) &&
      store (preset, old_name, file, new_name);
}

static gboolean
delete_preset (GstPreset *preset, const gchar *name)
{
  return store (preset, name, NULL, NULL);
}

static gboolean
set_meta (GstPreset *preset, const gchar *name, const gchar *tag,
    const gchar *value)
{
  g_autoptr (GKeyFile) file = begin_change (preset, name);
  g_autofree gchar *key = g_strconcat (META_PREFIX, tag, NULL);

  if (file && value && *value)
    g_key_file_set_value (file, name, key, value);
  else if (file)
    g_key_file_remove_key (file, name, key, NULL);
  return file && store (preset, name, file, name);
}

static gboolean
get_meta (GstPreset *preset, const gchar *name, const gchar *tag, gchar **value)
{
  g_autoptr (GKeyFile) file = find_preset (preset, name);
  g_autofree gchar *key = g_strconcat (META_PREFIX, tag, NULL);

  *value = file ? g_key_file_get_value (file, name, key, NULL) : NULL;
  return TRUE;
}

void
gst_raw_preset_interface_init (GstPresetInterface *iface)
{
  iface->get_preset_names = get_preset_names;
  iface->save_preset = gst_raw_preset_save;
  iface->load_preset = gst_raw_preset_load;
  iface->rename_preset = rename_preset;
  iface->delete_preset = delete_preset;
  iface->set_meta = set_meta;
  iface->get_meta = get_meta;
}
