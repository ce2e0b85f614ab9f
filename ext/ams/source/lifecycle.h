/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes a connection through its states, in the order that driver/sensor.h
 * gives, and back from any of them.
 *
 * All but start() need the host's lock. Only the streaming thread, or a state
 * change when there is none, changes the state. */

#pragma once

#include "connect/descriptor.h"

G_BEGIN_DECLS

typedef enum {
  GST_AMS_LIFECYCLE_CLOSED,
  GST_AMS_LIFECYCLE_OPEN,
  GST_AMS_LIFECYCLE_CONFIGURED, /* from the first write of a mode to stop() */
} GstAmsLifecycleState;

/* The members are for reading. */
typedef struct {
  GstAmsHost *host;
  const GstAmsDescriptor *descriptor;
  GstAmsLifecycleState state;
  GstAmsConnection connection;
  GstAmsMode mode; /* as the capture configured it */
} GstAmsLifecycle;

void gst_ams_lifecycle_init (GstAmsLifecycle *self, GstAmsHost *host,
    const GstAmsDescriptor *descriptor);

/* Opens the device that the host's settings name, and their register log. */
gboolean gst_ams_lifecycle_open (GstAmsLifecycle *self, GError **error);

/* After a failure of either, the caller calls stop(). */
gboolean gst_ams_lifecycle_configure (GstAmsLifecycle *self,
    const GstAmsMode *mode, GError **error);
gboolean gst_ams_lifecycle_start (GstAmsLifecycle *self, GError **error);

void gst_ams_lifecycle_stop (GstAmsLifecycle *self);

/* Also stops. The register log stays open, as it outlasts a reconnection. */
void gst_ams_lifecycle_close (GstAmsLifecycle *self);

/* Sets the error for an action that the connection lacks, or that came while it
 * is closed. Returns FALSE. */
gboolean gst_ams_refuse_action (const GstAmsConnection *connection,
    const gchar *action, GError **error);

G_END_DECLS
