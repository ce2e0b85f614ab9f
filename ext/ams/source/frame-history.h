/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which values each frame is taken with.
 *
 * A sensor applies a write some frames later, and a frame may wait in a queue
 * while further writes are made. So the history is a list of rows, each with a
 * frame number and the values that hold from that frame on. A write changes the
 * rows from the frame that it shows in, and a frame that arrives looks up its
 * own row. Any rising count can stand for the frame numbers. */

#pragma once

#include <gst/rawsensor/gstrawmeta.h>

G_BEGIN_DECLS

/* A frame's number, and the monotonic times between which it was taken. */
typedef struct {
  guint64 number;
  guint64 earliest_us;
  guint64 latest_us;
} GstAmsFramePlace;

/* With more rows, the values of frames in the middle become unknown. A stalled
 * capture keeps its oldest frames or its newest, and far fewer than half. */
#define GST_AMS_HISTORY_MAX_ROWS 128

typedef struct _GstAmsFrameHistory GstAmsFrameHistory;

/* `values` hold from the first frame. */
GstAmsFrameHistory *gst_ams_frame_history_new (
    const GstRawSensorValues *values);
void gst_ams_frame_history_free (GstAmsFrameHistory *history);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsFrameHistory, gst_ams_frame_history_free)

/* Whatever differs from the last call shows in frame `earliest`, in `latest`,
 * or between them. It is unknown for the frames that may have either value. */
void gst_ams_frame_history_record (GstAmsFrameHistory *history,
    const GstRawSensorValues *values, guint64 earliest, guint64 latest);

/* Makes every change that is under way show by `frame`. */
void gst_ams_frame_history_complete_by (GstAmsFrameHistory *history,
    guint64 frame);

/* What holds for a frame that is one of those from `first` to `last`. Forgets
 * the frames before `first`. */
GstRawSensorValues gst_ams_frame_history_get (GstAmsFrameHistory *history,
    guint64 first, guint64 last);

G_END_DECLS
