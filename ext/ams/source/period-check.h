/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Holds the frame period that a driver claims against the frames' timestamps.
 * A driver that is wrong about the period is wrong about the row time, and so
 * about every exposure. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef enum {
  GST_AMS_PERIOD_UNMEASURED,
  GST_AMS_PERIOD_AS_CLAIMED,
  GST_AMS_PERIOD_DIFFERENT,
} GstAmsPeriodVerdict;

/* Steady timestamps give a verdict within so many frames. */
#define GST_AMS_PERIOD_CHECK_FRAMES 4

/* Ready for use when zeroed. */
typedef struct {
  GstAmsPeriodVerdict verdict;
  gdouble measured_us; /* of the latest intervals that are alike */

  /*< private >*/
  guint n_alike;
  gboolean has_frame;
  guint64 frame;
  GstClockTime time;
  gdouble claimed_us;
} GstAmsPeriodCheck;

/* `frame` counts lost frames too. */
void gst_ams_period_check_add (GstAmsPeriodCheck *self, guint64 frame,
    GstClockTime time, gdouble claimed_us);

/* The time until the next frame means nothing, as after a sleep. */
void gst_ams_period_check_interrupt (GstAmsPeriodCheck *self);

G_END_DECLS
