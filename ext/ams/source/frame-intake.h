/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads a capture's buffers, and checks the driver's timing against them. Where
 * that timing is a guess, the first frames wait here for the verdict. Only for
 * the streaming thread. */

#pragma once

#include "connect/connection.h"
#include "frame-history.h"
#include "period-check.h"

G_BEGIN_DECLS

/* More than a capture's queue holds. */
#define GST_AMS_INTAKE_READS_KEPT 16

typedef struct {
  /*< private >*/
  GstAmsConnection *connection;
  const GstAmsMode *mode;
  GstAmsPeriodCheck check;
  gdouble claimed_us; /* 0 while there is nothing to check */
  gboolean is_guess;
  gboolean warned;
  gint64 read_at_us[GST_AMS_INTAKE_READS_KEPT]; /* the latest first */
  gint64 not_before_us; /* the latest frame was taken */
  guint64 n_read;
  GQueue held;
} GstAmsFrameIntake;

/* Both need the host's lock. update() takes the driver's latest claim. */
void gst_ams_frame_intake_start (GstAmsFrameIntake *self,
    GstAmsConnection *connection, const GstAmsMode *mode);
void gst_ams_frame_intake_update (GstAmsFrameIntake *self);

/* Also for one that is zeroed. */
void gst_ams_frame_intake_stop (GstAmsFrameIntake *self);

/* As the capture's read(), and NULL after the mode's last frame. */
GstBuffer *gst_ams_frame_intake_read (GstAmsFrameIntake *self,
    GstAmsFramePlace *place, gint64 deadline_us, GError **error);

/* Whether the driver's exposure times may be wrong. */
gboolean gst_ams_frame_intake_doubts_timing (const GstAmsFrameIntake *self);

G_END_DECLS
