/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The emulator's pace and injected faults, common to all sensors. */

#pragma once

#include "core/options.h"

G_BEGIN_DECLS

/* Each is the number of the frame that it strikes, or G_MAXINT64. */
typedef struct {
  gboolean paced;
  guint64 corrupt;
  guint64 stall;
  guint64 unplug;
} GstAmsFaults;

/* Fails for the option `absent`. */
gboolean gst_ams_faults_init (GstAmsFaults *faults, GstAmsOptions *options,
    GError **error);

guint64 gst_ams_faults_get_frame (GstAmsOptions *options, const gchar *name);

/* Fails once the sensor has been unplugged. */
gboolean gst_ams_faults_check_plugged (const GstAmsFaults *faults,
    guint64 frame, GError **error);

G_END_DECLS
