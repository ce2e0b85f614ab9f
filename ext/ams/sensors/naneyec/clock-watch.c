/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "clock-watch.h"

#include <math.h>

/* The second is wider, so that jitter around the first hides no exposure. */
#define FOLLOW_BEYOND 0.02
#define DOUBT_BEYOND 0.04

static gdouble
deviation (gdouble a, gdouble b)
{
  return fabs (a / b - 1);
}

gboolean
gst_ams_clock_differs (gdouble measured_hz, gdouble assumed_hz)
{
  return deviation (measured_hz, assumed_hz) > FOLLOW_BEYOND;
}

gboolean
gst_ams_clock_watch_add_frame (GstAmsClockWatch *watch, gdouble measured_hz)
{
  gdouble mean_hz = (measured_hz + watch->last_hz) / 2;
  gboolean is_true =
      deviation (measured_hz, watch->assumed_hz) <= DOUBT_BEYOND &&
      deviation (watch->last_hz, watch->assumed_hz) <= DOUBT_BEYOND;

  if (deviation (measured_hz, watch->last_hz) <= DOUBT_BEYOND &&
      gst_ams_clock_differs (mean_hz, watch->assumed_hz))
    watch->assumed_hz = mean_hz;
  watch->last_hz = measured_hz;
  return is_true;
}
