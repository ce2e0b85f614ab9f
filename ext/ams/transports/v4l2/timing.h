/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frame numbers and times, from what a driver says and as far as it is true. */

#pragma once

#include "transports/v4l2/queue.h"

G_BEGIN_DECLS

typedef struct {
  GMutex lock;
  GstAmsV4l2Node *video;
  gboolean has_events; /* the driver signals the start of each frame */
  gint64 period; /* µs, or 0 if unknown */

  gboolean any_frame;
  guint32 sequence; /* the driver's, of the last frame */
  guint64 number; /* ours, of the same */
  gint64 timestamp;
  gboolean distrusted;

  guint64 begun; /* the count of frames that have started */
  gint64 begun_at;
} GstAmsV4l2Timing;

void gst_ams_v4l2_timing_init (GstAmsV4l2Timing *timing, GstAmsV4l2Node *video);
void gst_ams_v4l2_timing_clear (GstAmsV4l2Timing *timing);

/* Comes before each stream starts. */
void gst_ams_v4l2_timing_reset (GstAmsV4l2Timing *timing, gint64 period);

/* Sets the offset of the frame's buffer, and its PTS if the driver's is good.
 */
void gst_ams_v4l2_timing_stamp (GstAmsV4l2Timing *timing,
    const GstAmsV4l2Frame *frame);

/* As a capture's next_frame(). Needs has_events. */
guint64 gst_ams_v4l2_timing_next_frame (GstAmsV4l2Timing *timing);

G_END_DECLS
