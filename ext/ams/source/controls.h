/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Keeps a sensor at the exposure, live settings and cycle that are requested,
 * and warns of what it cannot have. All of it needs the host's lock. */

#pragma once

#include "cycler.h"
#include "requests.h"

G_BEGIN_DECLS

typedef struct {
  GstAmsDelayedControls delayed;
  gboolean on_hold; /* apply() writes nothing, as during a trigger pulse */

  /*< private >*/
  GstAmsConnection *connection;
  GstAmsRequests *requests;
  GstAmsCycler *cycler; /* or NULL */
  guint beyond_limits; /* a bit for each exposure key that was warned of */
} GstAmsControls;

void gst_ams_controls_init (GstAmsControls *self, GstAmsConnection *connection,
    GstAmsRequests *requests);

/* prepare() comes between the driver's configure() and start(), and start()
 * after that. stop() may come at any time. */
gboolean gst_ams_controls_prepare (GstAmsControls *self, const GstAmsMode *mode,
    GError **error);
void gst_ams_controls_start (GstAmsControls *self, const GstAmsMode *mode);
void gst_ams_controls_stop (GstAmsControls *self);

/* Writes what has changed. A value that the driver refuses gets a warning, and
 * the one before it stays. */
gboolean gst_ams_controls_apply (GstAmsControls *self, GError **error);

/* Makes the exposure properties read as the next apply() will write them. */
GstAmsExposure gst_ams_controls_round_exposure (GstAmsControls *self);

/* Adds all that is known of a frame. Frames come in rising order. */
void gst_ams_controls_describe_frame (GstAmsControls *self,
    const GstAmsFramePlace *frame, GstRawSensorValues *values);

/* Gives the exposure of a frame that auto exposure may judge. */
gboolean gst_ams_controls_get_metered_exposure (GstAmsControls *self,
    const GstAmsFramePlace *frame, const GstRawSensorValues *values,
    GstAmsExposure *exposure);

G_END_DECLS
