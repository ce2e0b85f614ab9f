/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "jobs.h"

#define N_CALIBRATION_FRAMES 16

static void
apply (TuneJobs *jobs, const gchar *property, const gchar *path)
{
  GObject *owner = tune_chain_find_owner (jobs->chain, property);

  if (owner)
    g_object_set (owner, property, path, NULL);
  else if (path)
    tune_messages_add (jobs->messages, "", "warning",
        "No element of the pipeline takes a %s, so it is only saved. Add "
        "rawisp.",
        property);
}

static void
end (TuneJobs *jobs, gboolean drains)
{
  guint missed = tune_tap_remove_feed (jobs->tap, jobs->feed);
  g_autoptr (GError) error = NULL;

  gst_bus_remove_watch (GST_ELEMENT_BUS (jobs->feed));
  if (drains && !tune_feed_finish (jobs->feed, &error))
    tune_messages_add (jobs->messages, "", "error", "%s", error->message);
  if (drains && missed > 0)
    tune_messages_add (jobs->messages, "", "warning",
        "The disk was too slow, so the recording lacks %u frames.", missed);
  g_clear_pointer (&jobs->feed, tune_feed_free);

  tune_folder_finish (jobs->folder, jobs->path);
  if (jobs->has_result)
    apply (jobs, jobs->kind, jobs->path);
  if (jobs->defects_path)
    tune_folder_finish (jobs->folder, jobs->defects_path);
  if (jobs->has_result)
    apply (jobs, "defect-map", jobs->defects_path);
  g_clear_pointer (&jobs->path, g_free);
  g_clear_pointer (&jobs->defects_path, g_free);
  jobs->kind = NULL;
}

static gboolean
watch (GstBus *bus, GstMessage *message, gpointer data)
{
  TuneJobs *jobs = data;
  guint frames;

  tune_messages_add_from_bus (jobs->messages, "", message);
  if (gst_message_has_name (message, "raw-calibration-progress") &&
      gst_structure_get_uint (gst_message_get_structure (message), "frames",
          &frames))
    jobs->percent = 100 * frames / N_CALIBRATION_FRAMES;
  if (gst_message_has_name (message, "raw-calibration")) {
    jobs->has_result = TRUE;
    tune_messages_add (jobs->messages, "", "note", "The %s is taken.",
        jobs->kind);
  }
  if (jobs->has_result || GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    end (jobs, FALSE);
  return G_SOURCE_CONTINUE;
}

static gboolean
prepare_recording (TuneJobs *jobs, GError **error)
{
  return (jobs->feed = tune_feed_new (
              "mcapmux ! filesink name=out sync=false async=false", error)) &&
      (jobs->path =
              tune_folder_create (jobs->folder, "recording", "mcap", error));
}

static gboolean
prepare_calibration (TuneJobs *jobs, const gchar *kind, GError **error)
{
  GObject *source = tune_chain_find_owner (jobs->chain, "ae-enable");
  GObject *flat_field = tune_chain_find_owner (jobs->chain, "dark");
  g_autofree gchar *dark = NULL;
  gboolean automatic = FALSE;
  GstElement *calibrator;

  if (source)
    g_object_get (source, "ae-enable", &automatic, NULL);
  if (automatic)
    return TUNE_FAIL (error,
        "A calibration holds for one exposure. Turn ae-enable off first.");
  if (!(jobs->feed =
              tune_feed_new ("rawunpack ! rawcalibrate name=out", error)) ||
      !(jobs->path = tune_folder_create (jobs->folder, kind, "pgm", error)) ||
      !(jobs->defects_path =
              tune_folder_create (jobs->folder, "defects", "txt", error)))
    return FALSE;
  if (flat_field && g_str_equal (kind, "flat"))
    g_object_get (flat_field, "dark", &dark, NULL);
  calibrator = tune_feed_get (jobs->feed, "out");
  gst_util_set_object_arg (G_OBJECT (calibrator), "kind", kind);
  g_object_set (calibrator, "num-frames", N_CALIBRATION_FRAMES, "dark", dark,
      "defect-map", jobs->defects_path, NULL);
  return TRUE;
}

gboolean
tune_jobs_start (TuneJobs *jobs, const gchar *kind, GError **error)
{
  static const gchar *const kinds[] = { "recording", "dark", "flat", NULL };

  if (!g_strv_contains (kinds, kind))
    return TUNE_FAIL (error, "There is no such job.");
  if (jobs->chain->has_failed)
    return TUNE_FAIL (error, "The stream has stopped. Mend its error first.");
  if (jobs->kind)
    return TUNE_FAIL (error, "The %s is still being taken.", jobs->kind);
  if (!(g_str_equal (kind, "recording")
              ? prepare_recording (jobs, error)
              : prepare_calibration (jobs, kind, error))) {
    g_clear_pointer (&jobs->feed, tune_feed_free);
    if (jobs->path)
      tune_folder_finish (jobs->folder, jobs->path);
    g_clear_pointer (&jobs->path, g_free);
    return FALSE;
  }
  jobs->kind = g_intern_string (kind);
  jobs->percent = 0;
  jobs->has_result = FALSE;
  g_object_set (tune_feed_get (jobs->feed, "out"), "location", jobs->path,
      NULL);
  gst_bus_add_watch (GST_ELEMENT_BUS (jobs->feed), watch, jobs);
  gst_element_set_state (jobs->feed, GST_STATE_PLAYING);
  tune_tap_add_feed (jobs->tap, jobs->feed);
  return TRUE;
}

void
tune_jobs_stop (TuneJobs *jobs)
{
  if (jobs->kind)
    end (jobs, g_str_equal (jobs->kind, "recording"));
}

void
tune_jobs_uncalibrate (TuneJobs *jobs)
{
  apply (jobs, "flat", NULL);
  apply (jobs, "dark", NULL);
  apply (jobs, "defect-map", NULL);
}
