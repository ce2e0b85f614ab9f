/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The emulator's built-in scene: grey steps, a Siemens star, colour patches, a
 * letter F that shows flips, and a moving disc. */

#pragma once

#include "emulator/optics.h"

G_BEGIN_DECLS

/* The still part. White is G_MAXUINT16. */
guint16 *gst_ams_chart_draw (const GstAmsPixelArray *array);

/* Adds the disc of frame `number` to a copy of row `y`. It keeps to a plain
 * band, so the mean of the picture is constant. */
void gst_ams_chart_draw_disc (const GstAmsPixelArray *array, guint64 number,
    guint y, guint16 *row);

G_END_DECLS
