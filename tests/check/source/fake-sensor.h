/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor without registers, whose time passes only when a test says so or a
 * frame is read. Each frame's first two pixels tell its true exposure time and
 * strobe. A write during frame N shows in frame N + 2. */

#pragma once

#include "source/gstamssrc.h"

/* gst-check has its own. */
#undef GST_CAT_DEFAULT

typedef struct {
  /* Habits, to be set before the source opens. */
  gdouble real_period_factor; /* of the period that it claims; 0 for 1 */
  gboolean timing_is_a_guess;
  gboolean hides_exposure;
  guint n_unsettled_frames;
  gdouble straddle_chance; /* that a frame begins during a write */
  gdouble loss_chance; /* of a frame */
  gdouble stall_chance; /* that 20 frames pass before a read */
  const gchar *failing_call; /* by its name in `calls` */
  gdouble row_us; /* the exposure's step; 0 for 1. May change at any time */

  GString *calls; /* each followed by a space */
  guint64 n_begun;
  gint line_level; /* atomic */
} FakeSensor;

extern FakeSensor fake;
extern const GstAmsDescriptor fake_descriptor;

/* Resets `fake`, and registers the element fakesensorsrc: 8x2 GRAY16_LE at
 * 1 fps. Its strobe-power is refused by update() above 5, and its lanes by
 * configure() above 2. */
void fake_sensor_setup (void);
