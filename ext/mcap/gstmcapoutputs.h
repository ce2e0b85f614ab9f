/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source pads of mcapdemux, one for each camera: their events, the clipping
 * of frames to the segment, and gaps for cameras that fall behind. Used under
 * the stream lock. */

#pragma once

#include "ros/timeline.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (mcap_demux_debug);

typedef struct GstMcapOutputs GstMcapOutputs;

/* The pads are from the element's template "src_%u". */
GstMcapOutputs *gst_mcap_outputs_new (GstElement *element,
    GstPadEventFunction event_func, GstPadQueryFunction query_func);

/* Removes the pads. */
void gst_mcap_outputs_free (GstMcapOutputs *outputs);

/* Adds the pads of a bag whose timeline is loaded. */
void gst_mcap_outputs_add_all (GstMcapOutputs *outputs, const RosBag *bag,
    const RosTimeline *timeline);

/* Comes before the first frame, and after each seek. */
void gst_mcap_outputs_set_segment (GstMcapOutputs *outputs,
    const GstSegment *segment, guint32 seqnum, gboolean is_after_seek);

/* Adds the camera's pad if it has none. GST_FLOW_EOS once all cameras are past
 * the segment. */
GstFlowReturn gst_mcap_outputs_push (GstMcapOutputs *outputs, const RosBag *bag,
    RosFrame *frame);

/* There are no more frames. Posts an error and returns GST_FLOW_ERROR if there
 * never was one. Otherwise GST_FLOW_EOS, or GST_FLOW_NOT_LINKED. */
GstFlowReturn gst_mcap_outputs_finish (GstMcapOutputs *outputs,
    const RosBag *bag);

/* Sends EOS or SEGMENT_DONE, which it takes, after any segment that is due. */
void gst_mcap_outputs_push_end (GstMcapOutputs *outputs, GstEvent *event);

G_END_DECLS
