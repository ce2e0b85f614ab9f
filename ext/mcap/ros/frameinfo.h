/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* All of a frame but its pixels: caps, timestamps, flags and metas. It goes on
 * a topic beside the images, with the same stamp, before each of them. Every
 * message stands alone, so a reader can begin at any frame. */

#pragma once

#include "diagnostics.h"

G_BEGIN_DECLS

#define ROS_FRAME_INFO_SUFFIX "/frame_info"
#define ROS_FRAME_INFO_VERSION 1

#define ROS_UNIX_TIME_CAPS "timestamp/x-unix"

/* The structures for ros_diagnostics_serialize(). */
GPtrArray *ros_frame_info_describe (GstBuffer *buffer, const GstCaps *caps,
    GstClockTime pts, GstClockTime dts);

/* A buffer without memory, and its caps. */
GstBuffer *ros_frame_info_restore (const GPtrArray *structures, GstCaps **caps,
    GError **error);

G_END_DECLS
