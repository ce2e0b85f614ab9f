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

/* Whether mcapmux wrote it, which names all cameras before the first frame. */
gboolean ros_bag_has_frame_info (const RosBag *bag);

/* Says why there was no frame. */
GError *ros_bag_explain_no_frames (const RosBag *bag);

/* Random access. The first call comes before the others, and the reading of
 * frames goes on only after ros_bag_seek(). */
GstFlowReturn ros_bag_load_index (RosBag *bag, guint64 file_size,
    GError **error);

typedef struct {
  GstCaps *first_caps; /* NULL if the camera has no frame that can be played */
  GstClockTime start;
  GstClockTime end;
} RosCameraExtent;

const RosCameraExtent *ros_bag_get_extent (const RosBag *bag, guint camera);

/* Goes to before every camera's frame at `time`. Sets `before` and `after` to
 * the nearest timestamps that are not later and not earlier, if there are any.
 */
GstFlowReturn ros_bag_seek (RosBag *bag, GstClockTime time,
    GstClockTime *before, GstClockTime *after);

G_END_DECLS
