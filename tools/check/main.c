/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-ams-check-1.0: measures whether a sensor does what its source claims. */

#include "config.h"

#include "runner.h"
#include "sources.h"
#include "system.h"

#include <locale.h>
#include <signal.h>
#include <stdlib.h>

#define EXIT_USAGE 2

static gboolean
parse_size (const gchar *text, GstStructure *format, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (text, "x", 2);
  guint64 width, height;

  if (g_strv_length (parts) != 2 ||
      !g_ascii_string_to_unsigned (parts[0], 10, 32, 32768, &width, NULL) ||
      !g_ascii_string_to_unsigned (parts[1], 10, 32, 32768, &height, NULL)) {
    g_set_error (error, CHECK_ERROR, 0,
        "--size takes WIDTHxHEIGHT from 32x32, such as 640x480.");
    return FALSE;
  }
  gst_structure_set (format, "width", G_TYPE_INT, (gint) width, "height",
      G_TYPE_INT, (gint) height, NULL);
  return TRUE;
}

static gboolean
parse_rate (const gchar *text, GstStructure *format, GError **error)
{
  gchar *end;
  gdouble fps = g_ascii_strtod (text, &end);
  gint n, d;

  if (*end || !(fps >= 1 && fps <= 10000)) {
    g_set_error (error, CHECK_ERROR, 0,
        "--rate takes 1 to 10000 frames a second, such as 30.");
    return FALSE;
  }
  gst_util_double_to_fraction (fps, &n, &d);
  gst_structure_set (format, "framerate", GST_TYPE_FRACTION, n, d, NULL);
  return TRUE;
}

/* Takes the source. */
static gboolean
check_source (GstElement *source, const CheckPlan *plan, CheckReport *report)
{
  g_autofree gchar *description = check_source_describe (source);
  g_autoptr (GError) error = NULL;
  g_autoptr (CheckCamera) camera = check_camera_new (source, &error);

  check_report_print (report,
      "Checking %s. Keep the camera and the scene still.\n", description);
  if (!camera)
    check_report_print (report, "%s\n", error->message);
  return camera && check_run (camera, plan, report);
}

static void
explain_absence (const CheckSystem *system, CheckReport *report)
{
  g_autoptr (GstElementFactory) factory =
      gst_element_factory_find ("mira220src");
  g_autofree gchar *advice = factory
      ? check_system_advise (system)
      : g_strdup (
            "- GStreamer does not find the ams plugin. Install it, or add "
            "its folder to GST_PLUGIN_PATH.\n");

  check_report_print (report, "No sensor was found.\n\n%s%s\nWhat to do:\n%s",
      system->versions->str, system->devices->str, advice);
}

/* Takes the sources. */
static gboolean
check_sources (GList *sources, const CheckPlan *plan, CheckReport *report)
{
  g_autoptr (CheckSystem) system = NULL;
  gboolean has_passed = sources != NULL;

  for (GList *item = sources; item; item = item->next)
    has_passed &= check_source (item->data, plan, report);

  /* Afterwards, so that the links are as the sources have set them. */
  system = check_system_survey ();
  if (!sources)
    explain_absence (system, report);
  g_string_append (system->devices, system->links->str);
  check_report_add_text (report, "versions.txt", system->versions->str);
  check_report_add_text (report, "devices.txt", system->devices->str);
  g_list_free (sources);
  return has_passed;
}

static gint
run (const gchar *const *words, const CheckPlan *plan, const gchar *path,
    GError **error)
{
  /* The first Ctrl+C stops the sensor and its strobe, and saves the report. */
  struct sigaction stop = { .sa_handler = check_camera_interrupt,
    .sa_flags = SA_RESETHAND | SA_RESTART };
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree gchar *dated_path =
      g_date_time_format (now, "gst-ams-check-%Y%m%d-%H%M%S.tar.gz");
  GstElement *source = words ? check_source_parse (words, error) : NULL;
  g_autoptr (CheckReport) report = NULL;
  GList *sources;
  gboolean has_passed;

  if (*error ||
      !(report = check_report_new (path ? path : dated_path, error))) {
    gst_clear_object (&source);
    return EXIT_USAGE;
  }
  sigaction (SIGINT, &stop, NULL);
  sigaction (SIGTERM, &stop, NULL);
  sigaction (SIGHUP, &stop, NULL);
  signal (SIGPIPE, SIG_IGN);

  sources = source ? g_list_append (NULL, source) : check_source_find_all ();
  has_passed = check_sources (sources, plan, report);
  return check_report_save (report, error) && has_passed ? EXIT_SUCCESS
                                                         : EXIT_FAILURE;
}

int
main (int argc, char **argv)
{
  g_autofree gchar *path = NULL, *size = NULL, *rate = NULL;
  g_autofree gchar *only = NULL, *skip = NULL;
  g_auto (GStrv) words = NULL;
  gboolean version = FALSE;
  const GOptionEntry entries[] = {
    { "report", 'o', 0, G_OPTION_ARG_FILENAME, &path,
        "Save the report here (default: gst-ams-check-DATE-TIME.tar.gz)",
        "FILE" },
    { "size", 's', 0, G_OPTION_ARG_STRING, &size,
        "Check at this size (default: the source's)", "WIDTHxHEIGHT" },
    { "rate", 'r', 0, G_OPTION_ARG_STRING, &rate,
        "Check at this frame rate (default: the source's)", "FPS" },
    { "only", 0, 0, G_OPTION_ARG_STRING, &only, "Run only these checks",
        "NAME,..." },
    { "skip", 0, 0, G_OPTION_ARG_STRING, &skip, "Leave these checks out",
        "NAME,..." },
    { "version", 0, 0, G_OPTION_ARG_NONE, &version, "Print the version" },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &words, NULL,
        "[SOURCE [PROPERTY=VALUE...]]" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GError) error = NULL;
  gint status = EXIT_USAGE;

  /* Numbers keep their point, so that they can be given to properties. */
  setlocale (LC_CTYPE, "");
  g_option_context_set_summary (context,
      "Measures whether a sensor does what its source claims, and saves a "
      "report.\nPoint it at a still, lit scene. By default it checks every "
      "sensor found:\n\n"
      "  gst-ams-check-1.0\n  gst-ams-check-1.0 mira220src device=emulator");
  g_option_context_add_main_entries (context, entries, NULL);
  g_option_context_add_group (context, gst_init_get_option_group ());

  if (g_option_context_parse (context, &argc, &argv, &error)) {
    CheckPlan plan = { gst_structure_new_empty ("format"),
      only ? g_strsplit (only, ",", -1) : NULL,
      skip ? g_strsplit (skip, ",", -1) : NULL };

    if (version) {
      g_print ("gst-ams-check-1.0 " VERSION "\n");
      status = EXIT_SUCCESS;
    } else if ((!size || parse_size (size, plan.format, &error)) &&
        (!rate || parse_rate (rate, plan.format, &error)) &&
        check_plan_validate (&plan, &error)) {
      status = run ((const gchar *const *) words, &plan, path, &error);
    }
    gst_structure_free (plan.format);
    g_strfreev (plan.only);
    g_strfreev (plan.skip);
  }
  if (error)
    g_printerr ("%s\n", error->message);
  return status;
}
