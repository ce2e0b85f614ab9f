/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks that several boards share. */

#pragma once

#include "board.h"

#define MONO "video/x-raw"
#define MONO_VGA "video/x-raw,width=640,height=480"

void expect_format (GstSample *sample, const gchar *format);
void expect_near (gdouble value, gdouble expected, gdouble tolerance);

/* Pulls until a frame's meta has the exposure, to within 1 %, and a gain. */
GstRawSensorValues expect_exposure (TestPipeline *run, gdouble time);

/* Fires software-trigger on the source named "src". */
void expect_trigger (TestPipeline *run);

/* The meta of the next frame. */
GstRawSensorValues pull_values (TestPipeline *run);

/* A value of two registers, as the Mira220 or the other two hold it. */
guint read_low_first (TestBoard *board, guint16 address);
guint read_high_first (TestBoard *board, guint16 address);

/* The Mira130's analogue gain, from its registers. */
gdouble read_mira130_gain (TestBoard *board);

/* Sets another exposure before each frame of a Mira220 named "src", and holds
 * the brightness of every frame whose meta has one to that. Returns how many
 * of `n_frames` those were. */
guint expect_true_exposures (TestPipeline *run, guint n_frames);
