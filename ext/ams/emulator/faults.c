/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "faults.h"
#include "core/host.h"

#include <errno.h>

guint64
gst_ams_faults_get_frame (GstAmsOptions *options, const gchar *name)
{
  return gst_ams_options_get_int (options, name, 0, G_MAXINT32, G_MAXINT64);
}

gboolean
gst_ams_faults_init (GstAmsFaults *faults, GstAmsOptions *options,
    GError **error)
{
  faults->paced = gst_ams_options_get_boolean (options, "paced", TRUE);
  faults->corrupt = gst_ams_faults_get_frame (options, "corrupt");
  faults->stall = gst_ams_faults_get_frame (options, "stall");
  faults->unplug = gst_ams_faults_get_frame (options, "unplug");
  return !gst_ams_options_get_boolean (options, "absent", FALSE) ||
      gst_ams_set_device_error (error, "emulator:absent", "open", ENOENT);
}

gboolean
gst_ams_faults_check_plugged (const GstAmsFaults *faults, guint64 frame,
    GError **error)
{
  return frame < faults->unplug ||
      gst_ams_set_device_error (error, "emulator", "read", ENODEV);
}
