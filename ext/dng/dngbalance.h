/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A white balance for a frame whose light is not known. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

#define GST_DNG_MAX_GAIN 16

/* What red and blue must be multiplied by to match green. 0 is unknown. */
typedef struct {
  gdouble red_gain;
  gdouble blue_gain;
} GstDngBalance;

/* Takes a mapped Bayer frame to be grey on average. Both gains are unknown if
 * it is black, clipped or all of one colour. */
GstDngBalance gst_dng_estimate_balance (const GstRawFrame *frame);

G_END_DECLS
