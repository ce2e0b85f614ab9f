/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the frames of the image topics in an MCAP file. */

#pragma once

#include "container/reader.h"
#include "image.h"

G_BEGIN_DECLS

#define ROS_BAG_MAX_CAMERAS 64

typedef struct RosBag RosBag;

typedef struct {
  guint camera; /* numbered in the order of the image channels */
  GstBuffer *buffer; /* with timestamps, flags and metas, but no memory */
  GstCaps *caps;
  gboolean has_info; /* or else the image alone gave all this */
  RosImageLayout layout;
  RosImage image; /* its pixels last until the bag is used again */
} RosFrame;

void ros_frame_clear (RosFrame *frame);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (RosFrame, ros_frame_clear)

RosBag *ros_bag_new (const McapInput *input);
void ros_bag_free (RosBag *bag);

/* Returns as mcap_reader_next() does. */
GstFlowReturn ros_bag_next (RosBag *bag, RosFrame *frame, GError **error);

/* Those that are known so far. */
guint ros_bag_count_cameras (const RosBag *bag);
const McapChannel *ros_bag_get_channel (const RosBag *bag, guint camera);
const McapChannel *ros_bag_get_info_channel (const RosBag *bag, guint camera);

/* Whether mcapmux wrote it, which names all cameras before the first frame. */
gboolean ros_bag_has_frame_info (const RosBag *bag);

/* Says why there was no frame. */
GError *ros_bag_explain_no_frames (const RosBag *bag);

/* For random access, which moves the reader and defines channels in it. */
McapReader *ros_bag_get_reader (RosBag *bag);
void ros_bag_adopt_channels (RosBag *bag);

/* The log time of timestamp 0, for images without frame info. Each frame info
 * sets it, and so does the first image while it is GST_CLOCK_TIME_NONE. */
GstClockTime ros_bag_get_origin (const RosBag *bag);
void ros_bag_set_origin (RosBag *bag, GstClockTime log_time_ns);

G_END_DECLS
