/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "timing.h"

#include <math.h>

#define MAX_FRAME_LENGTH G_MAXUINT16
#define RATE_DENOMINATOR 1000

/* An upload for "50 fps" is off by up to half a line in a frame. */
#define WHOLE_RATE_TOLERANCE 0.001

static GstAmsRate
reduce_rate (gdouble thousandths)
{
  gint n = MAX ((gint) thousandths, 1);
  gint divisor = gst_util_greatest_common_divisor (n, RATE_DENOMINATOR);

  return (GstAmsRate){ n / divisor, RATE_DENOMINATOR / divisor };
}

void
gst_ams_line_timing_plan_rates (GstAmsLineTiming line,
    guint min_frame_length_lines, guint max_fps, gdouble usual_fps,
    GstAmsMode *mode)
{
  gdouble lines = RATE_DENOMINATOR * line.clock_hz / line.length_cycles;
  gdouble max =
      floor (fmin (lines / min_frame_length_lines, RATE_DENOMINATOR * max_fps));
  gdouble min = fmin (ceil (lines / MAX_FRAME_LENGTH), max);

  if (fabs (round (usual_fps) / usual_fps - 1) < WHOLE_RATE_TOLERANCE)
    usual_fps = round (usual_fps);
  mode->min_rate = reduce_rate (min);
  mode->max_rate = reduce_rate (max);
  mode->default_rate = reduce_rate (
      fmin (fmax (round (RATE_DENOMINATOR * usual_fps), min), max));
}

guint
gst_ams_line_timing_get_frame_length (GstAmsLineTiming line,
    guint min_frame_length_lines, gdouble fps)
{
  gdouble lines = round (line.clock_hz / line.length_cycles / fps);

  return (guint) fmin (fmax (lines, min_frame_length_lines), MAX_FRAME_LENGTH);
}

guint
gst_ams_line_timing_to_ticks (GstAmsLineTiming line, gdouble time_us,
    guint max_ticks)
{
  gdouble ticks = time_us / gst_ams_line_timing_to_us (line, 1);

  return (guint) fmax (fmin (round (ticks), max_ticks), 1);
}

gdouble
gst_ams_line_timing_to_us (GstAmsLineTiming line, guint ticks)
{
  return 1e6 * ticks * line.length_cycles /
      (GST_AMS_TICKS_PER_LINE * line.clock_hz);
}
