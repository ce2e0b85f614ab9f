/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "requests.h"
#include "controls.h"
#include "launch-line.h"
#include "view.h"

#include <math.h>

#define SAVED "saved/"

typedef struct {
  TuneJobs *jobs;
  JsonObject *request, *reply;
} Call;

static JsonNode *
get_member (const Call *call, const gchar *name, GType type)
{
  JsonNode *node = json_object_get_member (call->request, name);

  return node && json_node_get_value_type (node) == type ? node : NULL;
}

static const gchar *
get_text (const Call *call, const gchar *name)
{
  JsonNode *node = get_member (call, name, G_TYPE_STRING);

  return node ? json_node_get_string (node) : "";
}

static gint
get_number (const Call *call, const gchar *name)
{
  JsonNode *node = get_member (call, name, G_TYPE_INT64);

  return node ? CLAMP (json_node_get_int (node), 0, G_MAXINT) : 0;
}

static gboolean
add_fact (GQuark field, const GValue *value, gpointer facts)
{
  g_auto (GValue) number = G_VALUE_INIT;

  g_value_init (&number, G_TYPE_DOUBLE);
  if (g_value_type_transformable (G_VALUE_TYPE (value), G_TYPE_DOUBLE) &&
      g_value_transform (value, &number) &&
      isfinite (g_value_get_double (&number)))
    json_object_set_double_member (facts, g_quark_to_string (field),
        g_value_get_double (&number));
  return TRUE;
}

static gboolean
answer_frame (Call *call, GError **error)
{
  const TuneView view = { get_number (call, "x"), get_number (call, "y"),
    get_number (call, "width"), get_number (call, "height"),
    get_number (call, "columns"), get_number (call, "clipping") };
  const GstStructure *meta;
  GstSample *raw, *picture;
  JsonObject *facts;

  if (!tune_tap_grab (call->jobs->tap, &raw, &picture, error))
    return FALSE;
  facts = json_object_new ();
  if ((meta = tune_buffer_get_facts (gst_sample_get_buffer (raw))))
    gst_structure_foreach (meta, add_fact, facts);
  json_object_set_object_member (call->reply, "facts", facts);
  return tune_view_describe (view, raw, picture, call->reply, error);
}

static gboolean
answer_state (Call *call, GError **error)
{
  TuneJobs *jobs = call->jobs;
  TuneCounts counts = tune_tap_get_counts (jobs->tap);
  JsonArray *saved = json_array_new ();

  for (guint i = 0; i < jobs->folder->saved->len; i++)
    json_array_add_string_element (saved, jobs->folder->saved->pdata[i]);
  json_object_set_array_member (call->reply, "saved", saved);
  json_object_set_array_member (call->reply, "groups",
      tune_controls_describe (jobs->chain));
  json_object_set_array_member (call->reply, "messages",
      json_array_ref (jobs->messages));
  json_object_set_boolean_member (call->reply, "failed",
      jobs->chain->has_failed);
  json_object_set_string_member (call->reply, "job", jobs->kind);
  json_object_set_int_member (call->reply, "percent", jobs->percent);
  json_object_set_double_member (call->reply, "fps", counts.fps);
  json_object_set_int_member (call->reply, "frames", counts.frames);
  json_object_set_int_member (call->reply, "lost", counts.lost);
  json_object_set_int_member (call->reply, "damaged", counts.damaged);
  return TRUE;
}

static gboolean
answer_set (Call *call, GError **error)
{
  TuneChain *chain = call->jobs->chain;

  if (!get_member (call, "value", G_TYPE_STRING))
    return TUNE_FAIL (error, "The value must be a string.");
  if (!tune_controls_set (chain, get_text (call, "group"),
          get_text (call, "name"), get_text (call, "value"), error))
    return FALSE;
  /* This may have been the setting that stopped the stream. */
  if (chain->has_failed) {
    gst_element_set_state (chain->pipeline, GST_STATE_NULL);
    tune_tap_restart (call->jobs->tap);
    chain->has_failed = FALSE;
    gst_element_set_state (chain->pipeline, GST_STATE_PLAYING);
  }
  return TRUE;
}

static gboolean
answer_trigger (Call *call, GError **error)
{
  GObject *source = tune_chain_find_owner (call->jobs->chain, "trigger-mode");
  gboolean fired = FALSE;

  if (source)
    g_signal_emit_by_name (source, "software-trigger", &fired);
  return fired ||
      TUNE_FAIL (error,
          "The sensor takes no trigger now. See its trigger-mode.");
}

static gboolean
save_dng (TuneFolder *folder, GstSample *raw, GError **error)
{
  g_autoptr (GstSample) unpacked = tune_convert (raw, "rawunpack", error);

  if (!unpacked)
    return FALSE;
  if (gst_structure_has_name (gst_caps_get_structure (gst_sample_get_caps (
                                                          unpacked),
                                  0),
          "video/x-rgbir"))
    return TUNE_FAIL (error,
        "RGB-IR frames cannot be saved as DNG. Record them instead.");
  return tune_folder_save (folder, unpacked, "dngenc", "dng", error);
}

static gboolean
answer_snapshot (Call *call, GError **error)
{
  g_autofree gchar *to_png = NULL;
  GstSample *raw, *picture;

  if (!tune_tap_grab (call->jobs->tap, &raw, &picture, error))
    return FALSE;
  if (g_str_equal (get_text (call, "format"), "dng"))
    return save_dng (call->jobs->folder, raw, error);
  to_png = tune_view_to_rgb (picture,
      "video/x-raw,format=RGB ! pngenc compression-level=1");
  return tune_folder_save (call->jobs->folder, picture, to_png, "png", error);
}

static gboolean
answer_start (Call *call, GError **error)
{
  return tune_jobs_start (call->jobs, get_text (call, "job"), error);
}

static gboolean
answer_stop (Call *call, GError **error)
{
  tune_jobs_stop (call->jobs);
  return TRUE;
}

static gboolean
answer_uncalibrate (Call *call, GError **error)
{
  tune_jobs_uncalibrate (call->jobs);
  return TRUE;
}

static gboolean
answer_launch_line (Call *call, GError **error)
{
  g_autofree gchar *line = tune_launch_line (call->jobs->chain);

  if (!g_utf8_validate (line, -1, NULL))
    return TUNE_FAIL (error,
        "A file's name is not in UTF-8, so a browser cannot copy it.");
  json_object_set_string_member (call->reply, "line", line);
  return TRUE;
}

static gboolean
dispatch (Call *call, const gchar *name, const SoupMessageBody *body,
    GError **error)
{
  static const struct {
    const gchar *name;
    gboolean (*answer) (Call *call, GError **error);
  } calls[] = {
    { "frame", answer_frame },
    { "state", answer_state },
    { "set", answer_set },
    { "trigger", answer_trigger },
    { "snapshot", answer_snapshot },
    { "start", answer_start },
    { "stop", answer_stop },
    { "uncalibrate", answer_uncalibrate },
    { "launch-line", answer_launch_line },
  };
  g_autoptr (JsonParser) parser = json_parser_new ();
  JsonNode *root = body->length > 0 &&
          json_parser_load_from_data (parser, body->data, body->length, NULL)
      ? json_parser_get_root (parser)
      : NULL;

  if (!root || !JSON_NODE_HOLDS_OBJECT (root))
    return TUNE_FAIL (error, "The request must be a JSON object.");
  call->request = json_node_get_object (root);
  for (guint i = 0; i < G_N_ELEMENTS (calls); i++) {
    if (g_str_equal (name, calls[i].name))
      return calls[i].answer (call, error);
  }
  return TUNE_FAIL (error, "There is no such request.");
}

static void
answer_call (SoupServerMessage *message, const gchar *name, TuneJobs *jobs)
{
  g_autoptr (JsonNode) root = json_node_new (JSON_NODE_OBJECT);
  Call call = { jobs, NULL, json_object_new () };
  g_autoptr (GError) error = NULL;
  gchar *text;

  json_node_take_object (root, call.reply);
  if (!dispatch (&call, name, soup_server_message_get_request_body (message),
          &error)) {
    g_autofree gchar *valid = g_utf8_make_valid (error->message, -1);

    json_object_set_string_member (call.reply, "error", valid);
  }
  text = json_to_string (root, FALSE);
  soup_server_message_set_status (message,
      error ? SOUP_STATUS_BAD_REQUEST : SOUP_STATUS_OK, NULL);
  soup_server_message_set_response (message, "application/json",
      SOUP_MEMORY_TAKE, text, strlen (text));
}

static void
answer_file (SoupServerMessage *message, const gchar *name, TuneFolder *folder)
{
  const gchar *type = "application/octet-stream";
  g_autoptr (GBytes) bytes = NULL;

  if (g_str_has_prefix (name, SAVED)) {
    bytes = tune_folder_read (folder, name + strlen (SAVED), NULL);
  } else {
    g_autofree gchar *path =
        g_strconcat ("/page/", *name ? name : "index.html", NULL);

    bytes = g_resources_lookup_data (path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    type = g_str_has_suffix (path, ".js") ? "text/javascript"
        : g_str_has_suffix (path, ".css") ? "text/css"
                                          : "text/html";
  }
  soup_server_message_set_status (message,
      bytes ? SOUP_STATUS_OK : SOUP_STATUS_NOT_FOUND, NULL);
  if (bytes) {
    soup_message_headers_replace (soup_server_message_get_response_headers (
                                      message),
        "Content-Type", type);
    soup_message_body_append_bytes (soup_server_message_get_response_body (
                                        message),
        bytes);
  }
}

void
tune_answer (SoupServerMessage *message, const gchar *name, gpointer data)
{
  const gchar *method = soup_server_message_get_method (message);
  TuneJobs *jobs = data;

  if (g_str_equal (method, "POST"))
    answer_call (message, name, jobs);
  else if (g_str_equal (method, "GET"))
    answer_file (message, name, jobs->folder);
  else
    soup_server_message_set_status (message, SOUP_STATUS_METHOD_NOT_ALLOWED,
        NULL);
}
