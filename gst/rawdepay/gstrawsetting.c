/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawsetting.h"

gboolean
gst_raw_setting_accept (gpointer element, const GParamSpec *pspec,
    GError *error)
{
  gboolean is_running;

  if (!error)
    return TRUE;
  GST_OBJECT_LOCK (element);
  is_running = GST_STATE (element) > GST_STATE_READY ||
      GST_STATE_NEXT (element) > GST_STATE_READY;
  GST_OBJECT_UNLOCK (element);
  if (is_running)
    gst_element_message_full (element, GST_MESSAGE_WARNING, GST_RESOURCE_ERROR,
        GST_RESOURCE_ERROR_SETTINGS,
        g_strdup_printf ("%s stays as it was. %s", pspec->name, error->message),
        NULL, __FILE__, G_STRFUNC, __LINE__);
  g_error_free (error);
  return !is_running;
}
