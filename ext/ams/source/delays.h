/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which frames a register write shows in. */

#pragma once

#include <gst/rawsensor/gstrawmeta.h>

G_BEGIN_DECLS

/* Far more than can be under way: a capture's queue is shorter. */
#define GST_AMS_DELAYS_LENGTH 80

typedef struct {
  guint64 frame;
  guint fields; /* that change, or become unknown */
  GstRawSensorValues values;
} GstAmsChange;

typedef struct {
  GstRawSensorValues current;
  GstRawSensorValues latest;
  GstAmsChange changes[GST_AMS_DELAYS_LENGTH]; /* the oldest first */
  guint n_changes;
} GstAmsDelays;

/* Starts with values that hold from the first frame. */
void gst_ams_delays_reset (GstAmsDelays *delays,
    const GstRawSensorValues *values);

/* Whatever differs from the last call is unknown from frame `unsure`, and has
 * the new value from frame `sure`. Any rising count can stand for frames. */
void gst_ams_delays_record (GstAmsDelays *delays,
    const GstRawSensorValues *values, guint64 unsure, guint64 sure);

/* Makes every change that is under way show by `frame` at the latest. */
void gst_ams_delays_hasten (GstAmsDelays *delays, guint64 frame);

/* Frames must be asked for in rising order. */
const GstRawSensorValues *gst_ams_delays_get (GstAmsDelays *delays,
    guint64 frame);

G_END_DECLS
