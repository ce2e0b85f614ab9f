/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frame and exposure arithmetic of the Mira030 and the Mira130:
 *   frame rate = clock / (line length * frame length) */

#pragma once

#include "core/mode.h"

G_BEGIN_DECLS

#define GST_AMS_TICKS_PER_LINE 16 /* the unit of the exposure registers */

typedef struct {
  gdouble clock_hz;
  guint length_cycles;
} GstAmsLineTiming;

/* Sets the mode's range of frame rates, up to `max_fps`, and its default, which
 * is the nearest to `usual_fps`. */
void gst_ams_line_timing_plan_rates (GstAmsLineTiming line,
    guint min_frame_length_lines, guint max_fps, gdouble usual_fps,
    GstAmsMode *mode);

/* The lines in a frame that come nearest to `fps`. */
guint gst_ams_line_timing_get_frame_length (GstAmsLineTiming line,
    guint min_frame_length_lines, gdouble fps);

/* From 1 to `max_ticks`. */
guint gst_ams_line_timing_to_ticks (GstAmsLineTiming line, gdouble time_us,
    guint max_ticks);
gdouble gst_ams_line_timing_to_us (GstAmsLineTiming line, guint ticks);

G_END_DECLS
