/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a cycle on a sensor.
 *
 * Each frame number has its step, so a lost frame or a late write cannot shift
 * the phase. Whenever a frame begins, the cycler writes the step of the frame
 * that a write then shows in. A thread watches for that, as the streaming
 * thread may be busy downstream. A frame's step is not taken from this plan: it
 * is the step that has the frame's own values.
 *
 * All of it needs the host's lock. */

#pragma once

#include "cycle.h"
#include "delayed-controls.h"

G_BEGIN_DECLS

typedef struct _GstAmsCycler GstAmsCycler;

/* Fails, saying why, for a cycle that the configured sensor cannot run. */
gboolean gst_ams_cycler_check (const GstAmsCycle *cycle,
    GstAmsConnection *connection, const GstAmsMode *mode, GError **error);

GstAmsCycler *gst_ams_cycler_new (const GstAmsCycle *cycle,
    GstAmsConnection *connection, GstAmsDelayedControls *controls);
void gst_ams_cycler_free (GstAmsCycler *self);

/* Comes after the user's live settings were copied to the host's. It takes the
 * cycled ones for the steps that leave them out, and puts its own back. */
void gst_ams_cycler_take_defaults (GstAmsCycler *self);

/* Whether a step names this property. */
gboolean gst_ams_cycler_sets (GstAmsCycler *self, const gchar *name);

/* Writes what is due: before the start, the first step. `exposure` is for the
 * steps that leave it out, and is taken up at the start of a round. */
gboolean gst_ams_cycler_follow (GstAmsCycler *self,
    const GstAmsExposure *exposure, GError **error);

/* Comes once the sensor runs. */
void gst_ams_cycler_start (GstAmsCycler *self, const GstAmsMode *mode);

/* Adds the step, if the values are those of one. */
void gst_ams_cycler_label (GstAmsCycler *self, guint64 frame,
    GstRawSensorValues *values);

/* Whether auto exposure may judge a frame: never where the cycle sets the
 * exposure, and else only by one step, which has the lamp on if any has. */
gboolean gst_ams_cycler_is_metered (GstAmsCycler *self,
    const GstRawSensorValues *values);

G_END_DECLS
