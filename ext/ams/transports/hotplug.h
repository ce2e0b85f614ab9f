/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells when video, media, serial or USB nodes come, go or change owners. */

#pragma once

#include <gio/gio.h>

G_BEGIN_DECLS

typedef struct _GstAmsHotplug GstAmsHotplug;

/* Runs on a thread of the watcher's, once a burst of changes is over. The
 * cancellable tells that the watcher is being freed. FALSE asks for a retry. */
typedef gboolean (
    *GstAmsHotplugFunc) (gpointer data, GCancellable *cancellable);

/* No change after it returns is missed. */
GstAmsHotplug *gst_ams_hotplug_new (GstAmsHotplugFunc func, gpointer data);

/* Has the function called in a few seconds, even if nothing changes. */
void gst_ams_hotplug_retry (GstAmsHotplug *hotplug);

/* Waits for the thread. */
void gst_ams_hotplug_free (GstAmsHotplug *hotplug);

G_END_DECLS
