/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One camera of mcapmux: its names in ROS, its caps and its channels. */

#pragma once

#include "ros/image.h"

#include <gst/base/gstaggregator.h>

G_BEGIN_DECLS

#define GST_TYPE_MCAP_MUX_PAD (gst_mcap_mux_pad_get_type ())
G_DECLARE_FINAL_TYPE (GstMcapMuxPad, gst_mcap_mux_pad, GST, MCAP_MUX_PAD,
    GstAggregatorPad)

struct _GstMcapMuxPad {
  GstAggregatorPad parent;

  /* Under the object lock. NULL for the defaults. */
  gchar *topic;
  gchar *frame_id;

  /* The muxer's thread owns the rest. */
  GstCaps *caps;
  RosImageLayout layout;
  guint image_channel; /* 0 until the file has the camera */
  guint info_channel;
  gboolean warned_of_field;
};

/* The number in the pad's name. */
guint gst_mcap_mux_pad_get_number (GstMcapMuxPad *pad);

gchar *gst_mcap_mux_pad_dup_topic (GstMcapMuxPad *pad);
gchar *gst_mcap_mux_pad_dup_frame_id (GstMcapMuxPad *pad);

/* A frame from before its segment is kept, at 0. */
GstClockTime gst_mcap_mux_pad_to_running_time (GstMcapMuxPad *pad,
    GstClockTime time);

G_END_DECLS
