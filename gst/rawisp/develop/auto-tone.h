/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Automatic white balance and levels. Both measure the frame that they are
 * about to be used on, take the first measurement as it is, and then follow
 * real changes smoothly while ignoring noise. They read a few rows from the
 * chain, and measure nothing if that fails, which running it then reports. */

#pragma once

#include "developer.h"

G_BEGIN_DECLS

/* The range of the red and the blue gain, over that of green. */
#define GST_RAW_MIN_BALANCE 0.0625
#define GST_RAW_MAX_BALANCE 16.0

/* What one of the two has settled on. Zero it to start afresh. */
typedef struct {
  gboolean has_values;
  gboolean is_moving;
  gdouble values[2];
} GstRawAutoTone;

/* Sets the recipe's gains so that the unclipped parts of a colour frame,
 * above all the greyer ones, are grey on average. Leaves the gains while no
 * frame has had enough light. */
void gst_raw_auto_balance (GstRawAutoTone *state, const GstRawFrame *frame,
    GstRawChain *chain, GstRawRecipe *recipe);

/* Narrows the recipe's black and white to the range that a mono frame,
 * or the infrared of an RGB-IR frame, uses. */
void gst_raw_auto_levels (GstRawAutoTone *state, const GstRawFrame *frame,
    GstRawChain *chain, GstRawRecipe *recipe);

G_END_DECLS
