/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "sources.h"
#include "camera.h"

static const gchar *const factories[] = { "mira030src", "mira130src",
  "mira220src", "naneyecsrc", NULL };

/* The checks set these, or could not work with them. */
static const gchar *const reserved[] = { "ae-enable", "analogue-gain",
  "capture-error", "context", "cycle", "digital-gain", "exposure-time",
  "frame-count", "num-buffers", "reconnect", "sleep", "test-pattern",
  "trigger-mode", NULL };

static gboolean
parse_value (GParamSpec *pspec, const gchar *text, GValue *value)
{
  g_value_init (value, pspec->value_type);
  if (G_VALUE_HOLDS_STRING (value)) {
    g_value_set_string (value, text);
    return TRUE;
  }
  return gst_value_deserialize (value, text) &&
      !g_param_value_validate (pspec, value);
}

static gboolean
set_property (GstElement *source, const gchar *factory, const gchar *word,
    GError **error)
{
  g_auto (GStrv) parts = g_strsplit (word, "=", 2);
  g_auto (GValue) value = G_VALUE_INIT;
  GParamSpec *pspec = g_strv_length (parts) == 2
      ? g_object_class_find_property (G_OBJECT_GET_CLASS (source), parts[0])
      : NULL;

  if (!pspec || !(pspec->flags & G_PARAM_WRITABLE))
    g_set_error (error, CHECK_ERROR, 0,
        "'%s' is not PROPERTY=VALUE for %s. gst-inspect-1.0 %s lists its "
        "properties; for caps, use --size and --rate.",
        word, factory, factory);
  else if (g_strv_contains (reserved, pspec->name))
    g_set_error (error, CHECK_ERROR, 0,
        "The check must control %s itself. Leave it out.", pspec->name);
  else if (!parse_value (pspec, parts[1], &value))
    g_set_error (error, CHECK_ERROR, 0,
        "%s cannot be '%s'. gst-inspect-1.0 %s lists its values.", pspec->name,
        parts[1], factory);
  else
    g_object_set_property (G_OBJECT (source), pspec->name, &value);
  return !*error;
}

GstElement *
check_source_parse (const gchar *const *words, GError **error)
{
  GstElement *source;

  if (!g_strv_contains (factories, words[0])) {
    g_set_error (error, CHECK_ERROR, 0,
        "'%s' is not a sensor's source. Give mira030src, mira130src, "
        "mira220src or naneyecsrc.",
        words[0]);
    return NULL;
  }
  source = gst_element_factory_make (words[0], NULL);
  for (guint i = 1; source && words[i]; i++) {
    if (!set_property (source, words[0], words[i], error))
      gst_clear_object (&source);
  }
  return source;
}

static gchar *
get_path (GstDevice *device)
{
  g_autoptr (GstStructure) properties = gst_device_get_properties (device);

  return g_strdup (gst_structure_get_string (properties, "device.path"));
}

static gboolean
opens (GstElement *source)
{
  gboolean is_open = gst_element_set_state (source, GST_STATE_READY) !=
      GST_STATE_CHANGE_FAILURE;

  gst_element_set_state (source, GST_STATE_NULL);
  return is_open;
}

/* Where the kernel does not know which Mira is fitted, the provider lists each
 * for the same node. The one that opens is it, or else the last says why not.
 */
GList *
check_source_find_all (void)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("amsdeviceprovider");
  GList *devices = provider ? gst_device_provider_get_devices (provider) : NULL;
  g_autofree gchar *taken_path = NULL;
  GList *sources = NULL;

  for (GList *item = devices; item; item = item->next) {
    g_autofree gchar *path = get_path (item->data);
    g_autofree gchar *next_path =
        item->next ? get_path (item->next->data) : NULL;
    GstElement *source;

    if (g_strcmp0 (path, taken_path) == 0 ||
        !(source = gst_device_create_element (item->data, NULL)))
      continue;
    if (g_strcmp0 (path, next_path) == 0 && !opens (source)) {
      gst_object_unref (source);
      continue;
    }
    sources = g_list_append (sources, source);
    g_free (taken_path);
    taken_path = g_steal_pointer (&path);
  }
  g_list_free_full (devices, gst_object_unref);
  return sources;
}

gchar *
check_source_describe (GstElement *source)
{
  g_autofree gchar *device = NULL;

  g_object_get (source, "device", &device, NULL);
  return g_strconcat (GST_OBJECT_NAME (gst_element_get_factory (source)),
      device ? " device=" : NULL, device, NULL);
}
