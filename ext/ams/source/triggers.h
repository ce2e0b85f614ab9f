/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fires software triggers, by register or by a pulse on the trigger line, and
 * keeps those that come before the sensor is ready for them. */

#pragma once

#include "controls.h"
#include "lifecycle.h"

G_BEGIN_DECLS

#define GST_AMS_MAX_WAITING_TRIGGERS 16

typedef struct _GstAmsTriggers GstAmsTriggers;

/* `is_ready` is called with the host's lock. It tells whether the sensor runs,
 * and is not about to be started again. */
GstAmsTriggers *gst_ams_triggers_new (GstAmsLifecycle *device,
    GstAmsRequests *requests, GstAmsControls *controls,
    gboolean (*is_ready) (gpointer data), gpointer data);
void gst_ams_triggers_free (GstAmsTriggers *self);

/* These two take the host's lock, and give it up during a pulse.
 * fire() returns once the pulse is over. */
gboolean gst_ams_triggers_fire (GstAmsTriggers *self, GError **error);

/* Fires one, unless the last trigger's frame is still to come: a busy sensor
 * would ignore it. */
gboolean gst_ams_triggers_fire_waiting (GstAmsTriggers *self, GError **error);

gboolean gst_ams_triggers_any_waiting (GstAmsTriggers *self);
void gst_ams_triggers_drop_waiting (GstAmsTriggers *self);

/* Any thread. Once it returns, the line is at rest. */
void gst_ams_triggers_end_pulse (GstAmsTriggers *self);

/* Any thread. While flushing, every pulse ends at once. */
void gst_ams_triggers_set_flushing (GstAmsTriggers *self, gboolean flushing);

G_END_DECLS
