/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes to a sensor, and knows which frames each write shows in.
 *
 * Around a write it asks the capture which frame comes next, adds the driver's
 * delay, and enters the driver's new values in a frame history. If a frame
 * began during the write, either of two frames may be the first to show it, and
 * the earlier one's meta goes without the values that changed. Where the
 * capture cannot count frames, microseconds stand in for them.
 *
 * All of it needs the host's lock. */

#pragma once

#include "connect/connection.h"
#include "frame-history.h"

G_BEGIN_DECLS

typedef struct {
  GstAmsExposure exposure; /* the last one written */

  /*< private >*/
  GstAmsConnection *connection;
  GstAmsFrameHistory *history; /* while the sensor runs */
  guint64 period_us;
  guint64 exposure_shows_at; /* a frame or a time, as in the history */
  guint64 n_triggered; /* frames, once the last trigger has had its effect */
  gint64 trigger_expiry_us; /* by when the capture has seen that frame */
} GstAmsDelayedControls;

void gst_ams_delayed_controls_init (GstAmsDelayedControls *self,
    GstAmsConnection *connection);

/* What was written before start() holds from the first frame. */
void gst_ams_delayed_controls_start (GstAmsDelayedControls *self,
    const GstAmsMode *mode);
void gst_ams_delayed_controls_stop (GstAmsDelayedControls *self);

static inline gboolean
gst_ams_delayed_controls_is_started (const GstAmsDelayedControls *self)
{
  return self->history != NULL;
}

/* These call the driver's functions of the same names. Once started, an
 * exposure that the sensor already has is not written again. */
gboolean gst_ams_delayed_controls_write_exposure (GstAmsDelayedControls *self,
    const GstAmsExposure *exposure, GError **error);
gboolean gst_ams_delayed_controls_update (GstAmsDelayedControls *self,
    const gchar *name, GError **error);
gboolean gst_ams_delayed_controls_write_register (GstAmsDelayedControls *self,
    guint address, guint value, GError **error);

/* The first frame that has neither begun nor been triggered. */
guint64 gst_ams_delayed_controls_next_frame (GstAmsDelayedControls *self);

/* How many frames after that one a write made now shows. `name` is a setting,
 * or NULL for the exposure and gains. */
guint gst_ams_delayed_controls_get_lead (GstAmsDelayedControls *self,
    const gchar *name);

/* Comes just before a trigger, whose frame is exposed before the capture sees
 * it. */
void gst_ams_delayed_controls_expect_frame (GstAmsDelayedControls *self);
gboolean gst_ams_delayed_controls_expects_frame (GstAmsDelayedControls *self);

/* Adds what `values` lack of a frame. Frames come in rising order. */
void gst_ams_delayed_controls_get_values (GstAmsDelayedControls *self,
    const GstAmsFramePlace *frame, GstRawSensorValues *values);

/* The exposure of a frame that has these values, unless it is in doubt. What
 * the driver never tells is taken from the last write, once that has shown. */
gboolean gst_ams_delayed_controls_get_exposure (GstAmsDelayedControls *self,
    const GstAmsFramePlace *frame, const GstRawSensorValues *values,
    GstAmsExposure *exposure);

G_END_DECLS
