/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a capture's times, which are CLOCK_MONOTONIC, into running times that
 * rise. The pipeline's clock may be any, so only a frame's age carries over. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* One moment on both clocks. */
typedef struct {
  GstClockTime running; /* none without a clock */
  GstClockTime monotonic;
} GstAmsClockReading;

GstAmsClockReading gst_ams_read_clocks (GstElement *element);

typedef struct {
  GstClockTime last_pts; /* or none */

  /*< private >*/
  GMutex lock; /* for resumed_at */
  GstClockTime resumed_at;
  GstClockTime started_at;
  GstClockTime offset_since; /* the resumed_at that offset is for, or none */
  GstClockTimeDiff offset; /* running time less monotonic time */
} GstAmsTimestamps;

void gst_ams_timestamps_init (GstAmsTimestamps *self);
void gst_ams_timestamps_clear (GstAmsTimestamps *self);

/* The change to PLAYING. Only this may come from another thread. */
void gst_ams_timestamps_resume (GstAmsTimestamps *self, GstClockTime monotonic);

/* The start of the sensor. */
void gst_ams_timestamps_start (GstAmsTimestamps *self, GstClockTime monotonic);

/* Lets the running time begin again. */
void gst_ams_timestamps_flush (GstAmsTimestamps *self);

/* Whether a frame was taken in PAUSED, and so has no running time. */
gboolean gst_ams_timestamps_is_from_pause (GstAmsTimestamps *self,
    GstClockTime captured);

/* `captured` may be none, for now. `simulated_period` is none, or the frame
 * time of a sensor whose time runs ahead of the clock. */
GstClockTime gst_ams_timestamps_stamp (GstAmsTimestamps *self,
    GstClockTime captured, GstAmsClockReading now,
    GstClockTime simulated_period);

/* Attaches the start of an exposure, in monotonic time and in UNIX time. */
void gst_ams_add_reference_timestamps (GstBuffer *buffer,
    GstClockTime monotonic, GstClockTime duration);

G_END_DECLS
