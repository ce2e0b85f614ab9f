/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "settings.h"

typedef struct {
  GParamSpec *pspec;
  GValue value;
  gboolean is_set;
  gboolean claimed;
  gboolean reported;
} Setting;

struct _GstAmsSettings {
  guint n_settings;
  Setting settings[];
};

static Setting *
find (GstAmsSettings *settings, const gchar *name)
{
  for (guint i = 0; i < settings->n_settings; i++) {
    if (g_str_equal (settings->settings[i].pspec->name, name))
      return &settings->settings[i];
  }
  return NULL;
}

static Setting *
lookup (GstAmsSettings *settings, const gchar *name)
{
  Setting *setting = find (settings, name);

  g_assert (setting != NULL);
  return setting;
}

GstAmsSettings *
gst_ams_settings_new (GObjectClass *klass)
{
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (klass, &n_pspecs);
  GstAmsSettings *settings =
      g_malloc0 (sizeof (*settings) + n_pspecs * sizeof (Setting));

  for (guint i = 0; i < n_pspecs; i++) {
    Setting *setting = &settings->settings[settings->n_settings++];

    setting->pspec = pspecs[i];
    g_value_init (&setting->value, pspecs[i]->value_type);
    g_param_value_set_default (pspecs[i], &setting->value);
  }
  return settings;
}

GstAmsSettings *
gst_ams_settings_copy (GstAmsSettings *settings)
{
  GstAmsSettings *copy =
      g_malloc0 (sizeof (*copy) + settings->n_settings * sizeof (Setting));

  copy->n_settings = settings->n_settings;
  for (guint i = 0; i < copy->n_settings; i++) {
    Setting *setting = &copy->settings[i];

    *setting = settings->settings[i];
    setting->value = (GValue) G_VALUE_INIT;
    g_value_copy (&settings->settings[i].value,
        g_value_init (&setting->value, setting->pspec->value_type));
  }
  return copy;
}

void
gst_ams_settings_free (GstAmsSettings *settings)
{
  for (guint i = 0; i < settings->n_settings; i++)
    g_value_unset (&settings->settings[i].value);
  g_free (settings);
}

gboolean
gst_ams_settings_has_by_name (GstAmsSettings *settings, const gchar *name)
{
  return find (settings, name) != NULL;
}

static gboolean
is_empty_string (const GValue *value)
{
  return G_VALUE_HOLDS_STRING (value) &&
      (!g_value_get_string (value) || !*g_value_get_string (value));
}

gboolean
gst_ams_settings_values_equal (GParamSpec *pspec, const GValue *a,
    const GValue *b)
{
  return (is_empty_string (a) && is_empty_string (b)) ||
      g_param_values_cmp (pspec, a, b) == 0;
}

static gboolean
is_default (Setting *setting)
{
  return is_empty_string (&setting->value) ||
      g_param_value_defaults (setting->pspec, &setting->value);
}

gboolean
gst_ams_settings_is_default_by_name (GstAmsSettings *settings,
    const gchar *name)
{
  return is_default (lookup (settings, name));
}

gboolean
gst_ams_settings_is_set_by_name (GstAmsSettings *settings, const gchar *name)
{
  return lookup (settings, name)->is_set;
}

void
gst_ams_settings_unset_defaults (GstAmsSettings *settings)
{
  for (guint i = 0; i < settings->n_settings; i++)
    settings->settings[i].is_set &= !is_default (&settings->settings[i]);
}

const GValue *
gst_ams_settings_peek_by_name (GstAmsSettings *settings, const gchar *name)
{
  return &lookup (settings, name)->value;
}

const GValue *
gst_ams_settings_get_by_name (GstAmsSettings *settings, const gchar *name)
{
  Setting *setting = lookup (settings, name);

  setting->claimed = TRUE;
  return &setting->value;
}

gint
gst_ams_settings_get_int (GstAmsSettings *settings, const GstAmsIntSetting *key)
{
  GValue number = G_VALUE_INIT;

  g_value_transform (gst_ams_settings_get (settings, key),
      g_value_init (&number, G_TYPE_INT));
  return g_value_get_int (&number);
}

gdouble
gst_ams_settings_get_double (GstAmsSettings *settings,
    const GstAmsDoubleSetting *key)
{
  return g_value_get_double (gst_ams_settings_get (settings, key));
}

const gchar *
gst_ams_settings_get_string (GstAmsSettings *settings,
    const GstAmsStringSetting *key)
{
  const gchar *text = g_value_get_string (gst_ams_settings_get (settings, key));

  return text && *text ? text : NULL;
}

const gchar *
gst_ams_settings_get_nick (GstAmsSettings *settings,
    const GstAmsIntSetting *key)
{
  GParamSpecEnum *pspec =
      G_PARAM_SPEC_ENUM (lookup (settings, key->name)->pspec);

  return g_enum_get_value (pspec->enum_class,
      gst_ams_settings_get_int (settings, key))
      ->value_nick;
}

static gboolean
assign (Setting *setting, const GValue *value, gboolean is_set)
{
  if (setting->is_set == is_set &&
      g_param_values_cmp (setting->pspec, &setting->value, value) == 0)
    return FALSE;
  setting->is_set = is_set;
  g_value_copy (value, &setting->value);
  setting->reported = FALSE;
  return TRUE;
}

gboolean
gst_ams_settings_set_by_name (GstAmsSettings *settings, const gchar *name,
    const GValue *value)
{
  return assign (lookup (settings, name), value, TRUE);
}

gboolean
gst_ams_settings_copy_by_name (GstAmsSettings *settings, GstAmsSettings *from,
    const gchar *name)
{
  Setting *original = lookup (from, name);

  return assign (lookup (settings, name), &original->value, original->is_set);
}

GSList *
gst_ams_settings_update (GstAmsSettings *settings, GstAmsSettings *from,
    GParamFlags flags, GParamFlags except)
{
  GSList *changed = NULL;

  for (guint i = 0; i < settings->n_settings; i++) {
    Setting *setting = &settings->settings[i];

    if ((setting->pspec->flags & (flags | except)) == flags &&
        assign (setting, &from->settings[i].value, from->settings[i].is_set))
      changed = g_slist_append (changed, setting->pspec);
  }
  return changed;
}

void
gst_ams_settings_swap (GstAmsSettings *a, GstAmsSettings *b)
{
  for (guint i = 0; i < a->n_settings; i++) {
    Setting setting = a->settings[i];

    a->settings[i] = b->settings[i];
    b->settings[i] = setting;
  }
}

gchar *
gst_ams_settings_describe (GstAmsSettings *settings)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < settings->n_settings; i++) {
    const Setting *setting = &settings->settings[i];
    g_autofree gchar *value = NULL;

    if (!setting->is_set)
      continue;
    value = G_VALUE_HOLDS_STRING (&setting->value)
        ? g_strdup_value_contents (&setting->value)
        : gst_value_serialize (&setting->value);
    g_string_append_printf (text, "%s%s=%s", text->len > 0 ? " " : "",
        setting->pspec->name, value);
  }
  if (text->len == 0)
    g_string_assign (text, "the defaults");
  return g_string_free (text, FALSE);
}

GSList *
gst_ams_settings_take_unclaimed (GstAmsSettings *settings)
{
  GSList *names = NULL;

  for (guint i = 0; i < settings->n_settings; i++) {
    Setting *setting = &settings->settings[i];

    if (!setting->claimed && !setting->reported && !is_default (setting)) {
      setting->reported = TRUE;
      names = g_slist_append (names, (gpointer) setting->pspec->name);
    }
  }
  return names;
}

void
gst_ams_settings_forget_claims (GstAmsSettings *settings)
{
  for (guint i = 0; i < settings->n_settings; i++)
    settings->settings[i].claimed = FALSE;
}
