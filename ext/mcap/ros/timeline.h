/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Random access to a bag by timestamp. The file's index has log times, which
 * need not follow the timestamps, so those are read from the chunks. */

#pragma once

#include "bag.h"

G_BEGIN_DECLS

typedef struct RosTimeline RosTimeline;

/* The bag, which reads from `input`, must outlive it. */
RosTimeline *ros_timeline_new (RosBag *bag, const McapInput *input);
void ros_timeline_free (RosTimeline *timeline);

/* Comes before the calls below. The bag's reading of frames
 * goes on only after ros_timeline_seek(). */
GstFlowReturn ros_timeline_load (RosTimeline *timeline, guint64 file_size,
    GError **error);

typedef struct {
  GstCaps *first_caps; /* NULL if the camera has no frame that can be played */
  GstClockTime start;
  GstClockTime end;
} RosCameraExtent;

const RosCameraExtent *ros_timeline_get_extent (const RosTimeline *timeline,
    guint camera);

/* Goes to before every camera's frame at `time`. Sets `before` and `after` to
 * the nearest timestamps that are not later and not earlier, if there are any.
 */
GstFlowReturn ros_timeline_seek (RosTimeline *timeline, GstClockTime time,
    GstClockTime *before, GstClockTime *after);

G_END_DECLS
