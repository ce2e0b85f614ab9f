/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "review.h"

#include "cycler.h"
#include "negotiation.h"

/* What a sensor can cycle is known only for the mode that it is in. */
static gboolean
check_cycle (GstAmsLifecycle *device, GstAmsSettings *settings, GError **error)
{
  GstAmsHost *host = device->host;
  g_autoptr (GstAmsSettings) in_use = gst_ams_settings_copy (host->settings);
  g_autoptr (GSList) changed = gst_ams_settings_update (in_use, settings,
      GST_PARAM_MUTABLE_PLAYING, GST_AMS_PARAM_FLAGS_BETWEEN_FRAMES);
  gboolean mode_stays = device->state == GST_AMS_LIFECYCLE_CONFIGURED &&
      g_slist_length (changed) == 1 &&
      g_str_equal (G_PARAM_SPEC (changed->data)->name, setting_cycle.name);
  GstAmsCycle cycle;

  return gst_ams_cycle_parse (&cycle,
             gst_ams_settings_get_string (settings, &setting_cycle),
             G_OBJECT_GET_CLASS (host->element), error) &&
      (!mode_stays ||
          gst_ams_cycler_check (&cycle, &device->connection, &device->mode,
              error));
}

static gboolean
check (GstAmsLifecycle *device, GstAmsSettings *settings, GstCaps *wanted,
    GError **error)
{
  GstAmsHost *host = device->host;
  g_autoptr (GstAmsSettings) trial = gst_ams_settings_copy (host->settings);
  g_autoptr (GstCaps) caps = NULL;
  g_autoptr (GError) failure = NULL;
  GstAmsFormat format;

  g_slist_free (
      gst_ams_settings_update (trial, settings, GST_PARAM_MUTABLE_PLAYING, 0));
  gst_ams_settings_swap (host->settings, trial);
  caps = gst_ams_choose_format (&device->connection, wanted, &format, &failure);
  gst_ams_settings_swap (host->settings, trial);

  if (failure)
    g_propagate_error (error, g_steal_pointer (&failure));
  else if (!caps)
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "The following elements do not accept the format that it gives.");
  return caps && check_cycle (device, settings, error);
}

static gboolean
review_alone (GstAmsRequests *requests, GstAmsLifecycle *device,
    GstCaps *wanted, GstAmsSettings *values, const gchar *name)
{
  g_autoptr (GstAmsSettings) good = gst_ams_requests_copy (requests);
  g_autoptr (GstAmsSettings) trial = gst_ams_settings_copy (good);
  g_autoptr (GError) error = NULL;
  gboolean ok;

  gst_ams_settings_copy_by_name (trial, values, name);
  if (!(ok = check (device, trial, wanted, &error)))
    gst_ams_host_warn (device->host, "%s keeps its last value. %s", name,
        error->message);
  gst_ams_requests_accept (requests, ok ? values : good, name, !ok);
  return ok;
}

static gboolean
is_acceptable (GstAmsRequests *requests, GstAmsLifecycle *device,
    GstCaps *wanted, GstAmsSettings *values)
{
  g_autoptr (GstAmsSettings) before = NULL;

  if (check (device, values, wanted, NULL))
    return TRUE;
  /* Without good values to keep, the new ones are not to blame. */
  before = gst_ams_requests_copy (requests);
  return !check (device, before, wanted, NULL);
}

GSList *
gst_ams_review_pending (GstAmsRequests *requests, GstAmsLifecycle *device,
    GstCaps *wanted, GstAmsReviewPolicy policy)
{
  g_autoptr (GstAmsSettings) values = NULL;
  g_autoptr (GSList) pending =
      gst_ams_requests_list_pending (requests, &values);
  gboolean all = policy == GST_AMS_REVIEW_ACCEPT_ALL;
  GSList *accepted = NULL;

  if (!pending || (!all && device->state == GST_AMS_LIFECYCLE_CLOSED))
    return NULL;
  all = all || is_acceptable (requests, device, wanted, values);
  for (GSList *item = pending; item; item = item->next) {
    const gchar *name = G_PARAM_SPEC (item->data)->name;

    if (all)
      gst_ams_requests_accept (requests, values, name, FALSE);
    if (all ||
        (policy == GST_AMS_REVIEW_REFUSE_IF_WRONG &&
            review_alone (requests, device, wanted, values, name)))
      accepted = g_slist_prepend (accepted, item->data);
  }
  return accepted;
}

gboolean
gst_ams_review_fall_back (GstAmsRequests *requests, GstAmsHost *host,
    GstAmsSettings *good, const GError *fault)
{
  g_autoptr (GstAmsSettings) tried = gst_ams_settings_copy (good);
  g_autoptr (GSList) changed = gst_ams_requests_copy_to (requests, tried,
      GST_PARAM_MUTABLE_PLAYING, GST_AMS_PARAM_FLAGS_BETWEEN_FRAMES);

  for (GSList *item = changed; item; item = item->next) {
    const gchar *name = G_PARAM_SPEC (item->data)->name;

    gst_ams_host_warn (host, "%s keeps its last value. %s", name,
        fault->message);
    gst_ams_requests_accept (requests, good, name, TRUE);
  }
  return changed != NULL;
}
