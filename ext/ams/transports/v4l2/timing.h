/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frame numbers and times, from what a driver says and as far as it is true. */

#pragma once

#include "transports/v4l2/queue.h"

G_BEGIN_DECLS

typedef struct _GstAmsV4l2Timing GstAmsV4l2Timing;

/* It borrows the camera. */
GstAmsV4l2Timing *gst_ams_v4l2_timing_new (GstAmsV4l2Camera *camera);
void gst_ams_v4l2_timing_free (GstAmsV4l2Timing *timing);

/* Whether the driver signals the start of each frame. */
gboolean gst_ams_v4l2_timing_has_events (const GstAmsV4l2Timing *timing);

/* Comes before each stream starts. Without `trusts_sequence`, a gap in the
 * driver's numbers is no lost frame. */
void gst_ams_v4l2_timing_reset (GstAmsV4l2Timing *timing,
    const GstAmsMode *mode, gboolean trusts_sequence);

/* Makes the next frame that begins frame 0, on a node that already streams. */
void gst_ams_v4l2_timing_skip_frames (GstAmsV4l2Timing *timing);

/* Sets the offset of the frame's buffer, and its PTS if the driver's is good.
 */
void gst_ams_v4l2_timing_stamp (GstAmsV4l2Timing *timing,
    const GstAmsV4l2Frame *frame);

/* As the capture's functions of these names. They need events. */
guint64 gst_ams_v4l2_timing_next_frame (GstAmsV4l2Timing *timing);
void gst_ams_v4l2_timing_avoid_frame_start (GstAmsV4l2Timing *timing);

G_END_DECLS
