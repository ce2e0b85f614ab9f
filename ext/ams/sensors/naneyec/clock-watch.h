/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Watches the clock that a NanEyeC really gets. The host makes that clock, and
 * every exposure is counted in it, but an SPI controller rounds it down, pauses
 * between transfers, and on a Raspberry Pi 0 to 4 slows with the idle core. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Set `assumed_hz` and `last_hz` to begin. */
typedef struct {
  gdouble assumed_hz; /* what exposures are worked out with */
  gdouble last_hz; /* of the frame before */
} GstAmsClockWatch;

/* Whether `measured_hz` is too far from `assumed_hz` to go on with that. */
gboolean gst_ams_clock_differs (gdouble measured_hz, gdouble assumed_hz);

/* Takes a frame's clocks over its duration, and returns whether an exposure
 * that was worked out with the assumed clock is true of it. Rows are exposed
 * from the frame before, so both frames count. Once two frames agree on another
 * clock, that becomes the assumed one. */
gboolean gst_ams_clock_watch_add_frame (GstAmsClockWatch *watch,
    gdouble measured_hz);

G_END_DECLS
