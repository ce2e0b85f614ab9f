/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "cycle.h"

#include <math.h>
#include <string.h>

#define EXAMPLE "\"exposure-time=500;exposure-time=4000,analogue-gain=2\""

static const gchar *const names[GST_AMS_CYCLE_N_SETTINGS] = { "exposure-time",
  "analogue-gain", "digital-gain", "strobe", "context" };

#define FAIL(error, ...) \
  (g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, \
       __VA_ARGS__), \
      FALSE)

static gchar *
describe_values (GParamSpec *pspec)
{
  GString *text;

  if (G_IS_PARAM_SPEC_DOUBLE (pspec))
    return g_strdup_printf ("a number from %g to %g",
        G_PARAM_SPEC_DOUBLE (pspec)->minimum,
        G_PARAM_SPEC_DOUBLE (pspec)->maximum);
  if (!G_IS_PARAM_SPEC_ENUM (pspec))
    return g_strdup ("true or false");
  text = g_string_new (NULL);
  for (const GEnumValue *value = G_PARAM_SPEC_ENUM (pspec)->enum_class->values;
       value->value_nick; value++)
    g_string_append_printf (text, "%s%s", text->len > 0 ? " or " : "",
        value->value_nick);
  return g_string_free (text, FALSE);
}

static gboolean
parse_value (GParamSpec *pspec, const gchar *text, gdouble *number,
    GError **error)
{
  g_auto (GValue) value = G_VALUE_INIT;
  g_autofree gchar *choices = describe_values (pspec);

  *number = NAN;
  g_value_init (&value, pspec->value_type);
  if (*text && gst_value_deserialize (&value, text) &&
      !g_param_value_validate (pspec, &value))
    *number = G_VALUE_HOLDS_DOUBLE (&value) ? g_value_get_double (&value)
        : G_VALUE_HOLDS_ENUM (&value)       ? g_value_get_enum (&value)
                                            : g_value_get_boolean (&value);
  return isfinite (*number) ||
      FAIL (error, "%s=%s is not possible. Give %s.", pspec->name, text,
          choices);
}

static gboolean
refuse_name (GObjectClass *klass, const gchar *name, GError **error)
{
  g_autoptr (GString) list = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    if (g_object_class_find_property (klass, names[i]))
      g_string_append_printf (list, "%s%s", i > 0 ? ", " : "", names[i]);
  }
  return FAIL (error,
      "'%s' cannot change frame by frame on this sensor. These can: %s.", name,
      list->str);
}

static gboolean
parse_pair (GstAmsCycle *cycle, gchar *pair, GObjectClass *klass,
    GError **error)
{
  gdouble *step = cycle->steps[cycle->n_steps];
  gchar *value = strchr (pair, '=');

  if (!value || strchr (value + 1, '='))
    return FAIL (error,
        "'%s' is not one property=value. Write a cycle like " EXAMPLE ".",
        pair);
  *value++ = '\0';
  g_strdelimit (g_strstrip (pair), "_", '-');
  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    if (!g_str_equal (pair, names[i]) ||
        !(cycle->pspecs[i] = g_object_class_find_property (klass, pair)))
      continue;
    if (!isnan (step[i]))
      return FAIL (error, "%s is given twice. Separate steps with ';'.", pair);
    return parse_value (cycle->pspecs[i], g_strstrip (value), &step[i], error);
  }
  return refuse_name (klass, pair, error);
}

static gboolean
parse_step (GstAmsCycle *cycle, const gchar *text, GObjectClass *klass,
    GError **error)
{
  g_auto (GStrv) pairs = g_strsplit (text, ",", -1);

  if (cycle->n_steps == GST_AMS_CYCLE_MAX_STEPS)
    return FAIL (error, "a cycle has %d steps at most.",
        GST_AMS_CYCLE_MAX_STEPS);
  if (!*text)
    return FAIL (error, "it is empty. Write a cycle like " EXAMPLE ".");
  for (guint i = 0; i < GST_AMS_CYCLE_N_SETTINGS; i++)
    cycle->steps[cycle->n_steps][i] = NAN;
  for (gchar **pair = pairs; *pair; pair++) {
    if (!parse_pair (cycle, g_strstrip (*pair), klass, error))
      return FALSE;
  }
  cycle->n_steps++;
  return TRUE;
}

gboolean
gst_ams_cycle_parse (GstAmsCycle *cycle, const gchar *text, GObjectClass *klass,
    GError **error)
{
  g_autofree gchar *valid = g_utf8_make_valid (text ? text : "", -1);
  g_auto (GStrv) steps = g_strsplit (valid, ";", -1);

  memset (cycle, 0, sizeof (*cycle));
  for (guint i = 0; steps[i]; i++) {
    /* The last step may end with a semicolon too. */
    if (!*g_strstrip (steps[i]) && !steps[i + 1])
      break;
    if (!parse_step (cycle, steps[i], klass, error)) {
      g_prefix_error (error, "In step %u of the cycle, ", i);
      return FALSE;
    }
  }
  return TRUE;
}
