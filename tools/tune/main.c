/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-ams-tune-1.0: serves a page on which to turn a pipeline's knobs. */

#include "config.h"

#include "requests.h"

#include <glib-unix.h>
#include <locale.h>
#include <stdlib.h>

#define EXIT_USAGE 2
#define DEFAULT_PORT 8220

typedef struct {
  TuneJobs jobs;
  GMainLoop *loop;
} Tool;

static gboolean
watch (GstBus *bus, GstMessage *message, gpointer data)
{
  Tool *tool = data;
  TuneJobs *jobs = &tool->jobs;

  /* The errors that follow the first only say that the stream has stopped. */
  if (jobs->chain->has_failed)
    return G_SOURCE_CONTINUE;
  tune_messages_add_from_bus (jobs->messages, GST_MESSAGE_SRC_NAME (message),
      message);
  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_LATENCY:
      gst_bin_recalculate_latency (GST_BIN (jobs->chain->pipeline));
      break;
    case GST_MESSAGE_EOS:
      tune_messages_add (jobs->messages, "", "note", "The stream has ended.");
      tune_jobs_stop (jobs);
      break;
    case GST_MESSAGE_ERROR:
      /* After a picture, the page stays, so that the setting can be mended. */
      jobs->chain->has_failed = TRUE;
      tune_jobs_stop (jobs);
      if (tune_tap_get_counts (jobs->tap).frames < 2)
        g_main_loop_quit (tool->loop);
      break;
    default:
      break;
  }
  return G_SOURCE_CONTINUE;
}

static gboolean
quit (gpointer loop)
{
  g_main_loop_quit (loop);
  return G_SOURCE_CONTINUE;
}

static void
run (Tool *tool, TuneServer *server)
{
  GstElement *pipeline = tool->jobs.chain->pipeline;
  g_autofree gchar *url = tune_server_get_url (server);

  g_unix_signal_add (SIGINT, quit, tool->loop);
  g_unix_signal_add (SIGTERM, quit, tool->loop);
  g_unix_signal_add (SIGHUP, quit, tool->loop);
  gst_bus_add_watch (GST_ELEMENT_BUS (pipeline), watch, tool);
  if (gst_element_set_state (pipeline, GST_STATE_PLAYING) !=
      GST_STATE_CHANGE_FAILURE)
    g_print ("Open %s\nFiles are saved in %s. Ctrl+C stops.\n", url,
        tool->jobs.folder->path);
  g_main_loop_run (tool->loop);
  tune_jobs_stop (&tool->jobs);
  gst_bus_remove_watch (GST_ELEMENT_BUS (pipeline));
}

static gint
serve (const gchar *const *pipeline, TuneFolder *folder, const gchar *address,
    gint port, GError **error)
{
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);
  g_autoptr (JsonArray) messages = json_array_new ();
  Tool tool = { { tune_chain_new (pipeline, error), NULL, folder, messages },
    loop };
  TuneServer *server;
  gboolean failed;

  if (!tool.jobs.chain)
    return pipeline ? EXIT_USAGE : EXIT_FAILURE;
  tool.jobs.tap = tune_tap_new (tool.jobs.chain);
  if ((server = tune_server_new (address, port, tune_answer, &tool.jobs,
           error))) {
    run (&tool, server);
    tune_server_free (server);
  }
  failed = *error || tool.jobs.chain->has_failed;
  tune_chain_free (tool.jobs.chain);
  tune_tap_free (tool.jobs.tap);
  return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

int
main (int argc, char **argv)
{
  g_autofree gchar *address = NULL, *path = NULL;
  g_auto (GStrv) pipeline = NULL;
  gint port = DEFAULT_PORT, status = EXIT_USAGE;
  gboolean version = FALSE;
  const GOptionEntry entries[] = {
    { "address", 'a', 0, G_OPTION_ARG_STRING, &address,
        "Listen on this IP address, or on all with 0.0.0.0 (default: "
        "127.0.0.1)",
        "IP" },
    { "port", 'p', 0, G_OPTION_ARG_INT, &port,
        "Listen on this port, or on any with 0 (default: " G_STRINGIFY (
            DEFAULT_PORT) ")",
        "PORT" },
    { "folder", 'f', 0, G_OPTION_ARG_FILENAME, &path,
        "Save files here (default: the current folder)", "FOLDER" },
    { "version", 0, 0, G_OPTION_ARG_NONE, &version, "Print the version" },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &pipeline, NULL,
        "[PIPELINE]" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GError) error = NULL;
  TuneFolder folder = { NULL };

  setlocale (LC_ALL, "");
  g_option_context_set_summary (context,
      "Serves a page with a sensor's live picture and its controls. PIPELINE "
      "is\n"
      "written as for gst-launch-1.0, and defaults to the first sensor "
      "found:\n\n"
      "  gst-ams-tune-1.0 mira220src device=emulator ! rawisp");
  g_option_context_add_main_entries (context, entries, NULL);
  g_option_context_add_group (context, gst_init_get_option_group ());

  if (g_option_context_parse (context, &argc, &argv, &error)) {
    if (version) {
      g_print ("gst-ams-tune-1.0 " VERSION "\n");
      status = EXIT_SUCCESS;
    } else if (port < 0 || port > G_MAXUINT16) {
      g_set_error (&error, TUNE_ERROR, 0, "A port is 0 to 65535.");
    } else if (tune_folder_open (&folder, path ? path : ".", &error)) {
      status = serve ((const gchar *const *) pipeline, &folder,
          address ? address : "127.0.0.1", port, &error);
    }
  }
  if (error)
    g_printerr ("%s\n", error->message);
  tune_folder_close (&folder);
  return status;
}
