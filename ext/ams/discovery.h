/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every sensor that a source can open without being told more than `device`. */

#pragma once

#include <gio/gio.h>
#include <gst/gst.h>

G_BEGIN_DECLS

typedef struct {
  gchar *id; /* differs if anything else does */
  gchar *title;
  gchar *factory;
  gchar *device;
  GstCaps *caps; /* NULL for all that the source can have */
  GstStructure *properties;
} GstAmsFound;

/* Remembers what each Teensy answered, so that it is asked only once for as
 * long as it stays plugged in. One thread uses it at a time. */
typedef struct _GstAmsDiscovery GstAmsDiscovery;

GstAmsDiscovery *gst_ams_discovery_new (void);
void gst_ams_discovery_free (GstAmsDiscovery *discovery);

/* Returns GstAmsFound. A Teensy that is in use is not asked, and so is listed
 * only if it has answered before. */
GPtrArray *gst_ams_discovery_scan (GstAmsDiscovery *discovery,
    GCancellable *cancellable);

/* FALSE if the last scan could not ask every Teensy. No event tells when one
 * falls free. */
gboolean gst_ams_discovery_is_complete (const GstAmsDiscovery *discovery);

G_END_DECLS
