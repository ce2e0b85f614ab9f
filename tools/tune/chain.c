/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chain.h"

static const gchar *
plugin_of (GstElement *element)
{
  GstElementFactory *factory = gst_element_get_factory (element);

  return factory
      ? gst_plugin_feature_get_plugin_name (GST_PLUGIN_FEATURE (factory))
      : NULL;
}

gboolean
tune_element_is_ours (GstElement *element)
{
  static const gchar *const plugins[] = { "ams", "rawdepay", "rawisp", NULL };

  return plugin_of (element) && g_strv_contains (plugins, plugin_of (element));
}

GPtrArray *
tune_element_list_objects (GstElement *element)
{
  GPtrArray *objects = g_ptr_array_new_with_free_func (g_object_unref);

  g_ptr_array_add (objects, g_object_ref (element));
  if (GST_IS_CHILD_PROXY (element) && tune_element_is_ours (element)) {
    GstChildProxy *proxy = GST_CHILD_PROXY (element);

    for (guint i = 0; i < gst_child_proxy_get_children_count (proxy); i++)
      g_ptr_array_add (objects, gst_child_proxy_get_child_by_index (proxy, i));
  }
  return objects;
}

GObject *
tune_chain_find_owner (TuneChain *chain, const gchar *property)
{
  for (guint i = 0; i < chain->elements->len; i++) {
    GstElement *element = chain->elements->pdata[i];
    g_autoptr (GPtrArray) objects = tune_element_list_objects (element);

    for (guint k = 0; k < objects->len && tune_element_is_ours (element); k++) {
      if (g_object_class_find_property (G_OBJECT_GET_CLASS (objects->pdata[k]),
              property))
        return objects->pdata[k];
    }
  }
  return NULL;
}

static GstElement *
find_sensor (GError **error)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("amsdeviceprovider");
  GList *devices = provider ? gst_device_provider_get_devices (provider) : NULL;
  GstElement *source =
      devices ? gst_device_create_element (devices->data, NULL) : NULL;

  g_list_free_full (devices, gst_object_unref);
  if (!provider)
    g_set_error (error, TUNE_ERROR, 0,
        "GStreamer does not see the plugins. Install them, or set "
        "GST_PLUGIN_PATH.");
  else if (!source)
    g_set_error (error, TUNE_ERROR, 0,
        "No sensor was found; gst-ams-check-1.0 tells why. Name a source, or "
        "try the emulator:\n  gst-ams-tune-1.0 mira220src device=emulator");
  return source;
}

static GstElement *
parse_words (const gchar *const *arguments, GError **error)
{
  const GstParseFlags flags = GST_PARSE_FLAG_FATAL_ERRORS;
  g_autofree gchar *text = g_strjoinv (" ", (gchar **) arguments);
  /* To the parser, caps are part of a link, so an element must follow them. */
  const gchar *end =
      g_regex_match_simple ("!\\s*video/[^!]*$", text, 0, 0) ? "!rawisp" : "";
  g_autoptr (GPtrArray) words = g_ptr_array_new ();

  if (!arguments[1]) { /* the whole description, in quotes */
    g_autofree gchar *whole = g_strconcat (text, end, NULL);

    return gst_parse_launch_full (whole, NULL, flags, error);
  }
  for (; *arguments; arguments++)
    g_ptr_array_add (words, (gpointer) *arguments);
  g_ptr_array_add (words, (gpointer) end);
  g_ptr_array_add (words, NULL);
  return gst_parse_launchv_full ((const gchar **) words->pdata, NULL, flags,
      error);
}

static GstElement *
parse (const gchar *const *arguments, GError **error)
{
  GstElement *element = arguments && arguments[0]
      ? parse_words (arguments, error)
      : find_sensor (error);
  GstElement *pipeline;

  if (!element || GST_IS_PIPELINE (element))
    return element;
  pipeline = gst_pipeline_new (NULL);
  gst_bin_add (GST_BIN (pipeline), element);
  return pipeline;
}

static GstElement *
get_next (GstElement *element)
{
  GstPad *peer =
      element->numsrcpads == 1 ? GST_PAD_PEER (element->srcpads->data) : NULL;

  return peer ? GST_PAD_PARENT (peer) : NULL;
}

/* A demuxer is linked only later, to the next element that lacks an input. */
static gboolean
list_elements (TuneChain *chain, GError **error)
{
  guint n_sources = 0, n_ends = 0;

  for (GList *l = g_list_last (GST_BIN_CHILDREN (chain->pipeline)); l;
       l = l->prev) {
    GstElement *element = l->data;

    n_sources += element->numsinkpads == 0;
    n_ends += GST_OBJECT_FLAG_IS_SET (element, GST_ELEMENT_FLAG_SINK);
    if (element->numsinkpads > 1 || element->numsrcpads > 1)
      n_ends = G_MAXINT;
    if (element->numsinkpads > 0 && gst_pad_is_linked (element->sinkpads->data))
      continue;
    for (; element && n_ends <= 1; element = get_next (element))
      g_ptr_array_add (chain->elements, element);
  }
  return (n_sources == 1 && n_ends <= 1) ||
      TUNE_FAIL (error,
          "The pipeline must be one chain that begins with a "
          "source, such as: mira220src ! rawisp");
}

static GstElement *
get_last (TuneChain *chain)
{
  return chain->elements->pdata[chain->elements->len - 1];
}

static gboolean
append (TuneChain *chain, const gchar *factory, GError **error)
{
  GstElement *last = get_last (chain);
  GstElement *element = gst_element_factory_make (factory, NULL);

  if (!element)
    return TUNE_FAIL (error,
        "GStreamer does not see %s. Install the plugins, or set "
        "GST_PLUGIN_PATH.",
        factory);
  gst_bin_add (GST_BIN (chain->pipeline), element);
  g_ptr_array_add (chain->elements, element);
  return gst_element_link (last, element) ||
      TUNE_FAIL (error,
          "%s gives no raw frames. Write the pipeline up to its rawisp.",
          GST_OBJECT_NAME (last));
}

static GstPad *
find_raw_pad (TuneChain *chain)
{
  for (guint i = 0; i < chain->elements->len; i++) {
    GstElement *element = chain->elements->pdata[i];

    if (g_strcmp0 (plugin_of (element), "rawisp") == 0)
      return element->sinkpads->data;
  }
  return NULL;
}

static gboolean
complete (TuneChain *chain, GError **error)
{
  chain->has_own_sink =
      !GST_OBJECT_FLAG_IS_SET (get_last (chain), GST_ELEMENT_FLAG_SINK);
  if (!find_raw_pad (chain) && !chain->has_own_sink)
    return TUNE_FAIL (error,
        "The pipeline has no rawisp. Add one, or leave the sink out.");
  if ((!find_raw_pad (chain) && !append (chain, "rawisp", error)) ||
      (chain->has_own_sink && !append (chain, "fakesink", error)))
    return FALSE;
  /* A file plays at its own pace. A sensor sets the pace itself. */
  if (chain->has_own_sink)
    g_object_set (get_last (chain), "sync",
        !tune_element_is_ours (chain->elements->pdata[0]), "enable-last-sample",
        FALSE, NULL);
  chain->raw_pad = find_raw_pad (chain);
  chain->picture_pad = get_last (chain)->sinkpads->data;
  return TRUE;
}

TuneChain *
tune_chain_new (const gchar *const *arguments, GError **error)
{
  GstElement *pipeline = parse (arguments, error);
  TuneChain *chain;

  if (!pipeline)
    return NULL;
  chain = g_new0 (TuneChain, 1);
  chain->pipeline = gst_object_ref_sink (pipeline);
  chain->elements = g_ptr_array_new ();
  if (!list_elements (chain, error) || !complete (chain, error))
    g_clear_pointer (&chain, tune_chain_free);
  return chain;
}

void
tune_chain_free (TuneChain *chain)
{
  tune_feed_free (chain->pipeline);
  g_ptr_array_unref (chain->elements);
  g_free (chain);
}
