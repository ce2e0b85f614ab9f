/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The caps on both sides of a depayloader. */

#pragma once

#include <gst/rawsensor/gstrawcolorfilter.h>
#include <gst/rawsensor/gstrawdepacketizer.h>

G_BEGIN_DECLS

/* Answers a caps query on `sinkpad`. It passes on a size, and `with_framerate`
 * a rate, on which downstream insists. */
GstCaps *gst_raw_depay_caps_for_wire (GstPad *sinkpad, GstPad *srcpad,
    gboolean with_framerate, GstCaps *filter);

/* The caps of `info`, or NULL if they cannot go out of `srcpad`. */
GstCaps *gst_raw_depay_caps_for_frames (GstPad *srcpad, const GstRawInfo *info,
    GError **error);

/* The rate nearest to `preferred` that downstream takes. */
void gst_raw_depay_caps_choose_framerate (GstPad *srcpad, gint preferred,
    gint *fps_n, gint *fps_d);

/* Sets the mosaic from `filter`, or else from `wire`, which may be NULL. */
gboolean gst_raw_depay_caps_apply_colors (const GstStructure *wire,
    GstRawColorFilter filter, GstRawDepacketizer *depacketizer, GError **error);

/* Whether one decoder serves for both. */
gboolean gst_raw_depay_caps_same_wire_form (const GstStructure *a,
    const GstStructure *b);

G_END_DECLS
