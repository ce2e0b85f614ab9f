/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The arithmetic of rawcombine, on mapped frames of one size and depth. */

#pragma once

#include <gst/rawsensor/gstrawrows.h>

G_BEGIN_DECLS

/* Exposure time times the gains, or -1 if the meta has no exposure time. */
gdouble gst_raw_frame_sensitivity (const GstRawFrame *frame);

/* out = lit - unlit, or 0. An unlit frame of another sensitivity is first
 * scaled to the lit one's. Sets the levels in out->sensor. */
void gst_raw_subtract_ambient (GstRawFrame *out, const GstRawFrame *lit,
    const GstRawFrame *unlit, GstRawRows *scratch);

/* Fills a 16-bit frame, in which the white of the least sensitive frame is
 * 65535. Each pixel comes from the most sensitive frame that is not near
 * clipping there. Sorts `frames`, and sets the exposure and the levels in
 * out->sensor. */
void gst_raw_merge_exposures (GstRawFrame *out, const GstRawFrame **frames,
    guint n_frames, GstRawRows *scratch);

G_END_DECLS
