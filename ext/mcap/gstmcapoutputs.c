/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstmcapoutputs.h"

#include <gst/base/gstflowcombiner.h>
#include <gst/rawsensor/gstrawerror.h>

#define GST_CAT_DEFAULT mcap_demux_debug

/* A little less than a queue holds by default. Beyond it, a camera without a
 * frame needs a gap, or its sink never prerolls and the others stay blocked. */
#define MAX_LEAD_TIME (GST_SECOND / 2)
#define MAX_LEAD_BYTES (8u << 20)
#define MAX_LEAD_FRAMES 100

typedef struct {
  GstPad *pad;
  GstCaps *caps;
  GstTagList *tags; /* until they are sent */
  gboolean needs_segment;
  gboolean needs_discont;

  /* Within this segment. */
  GstClockTime position;
  GstClockTime first_pts;
  guint64 n_frames;
  guint64 n_bytes;
  gboolean can_preroll;
  gboolean is_past_stop;
} Output;

struct GstMcapOutputs {
  GstElement *element;
  GstPadEventFunction event_func;
  GstPadQueryFunction query_func;
  GstFlowCombiner *flows;
  guint group_id;
  GstSegment segment;
  guint32 seqnum;
  gboolean is_after_seek;
  Output cameras[ROS_BAG_MAX_CAMERAS];
  guint n_cameras; /* up to the last that has a pad */
  guint n_pads;
  gboolean has_all_pads;
};

GstMcapOutputs *
gst_mcap_outputs_new (GstElement *element, GstPadEventFunction event_func,
    GstPadQueryFunction query_func)
{
  GstMcapOutputs *outputs = g_new0 (GstMcapOutputs, 1);

  outputs->element = element;
  outputs->event_func = event_func;
  outputs->query_func = query_func;
  outputs->flows = gst_flow_combiner_new ();
  outputs->group_id = gst_util_group_id_next ();
  return outputs;
}

void
gst_mcap_outputs_free (GstMcapOutputs *outputs)
{
  gst_flow_combiner_free (outputs->flows);
  for (guint i = 0; i < outputs->n_cameras; i++) {
    Output *output = &outputs->cameras[i];

    if (output->pad)
      gst_element_remove_pad (outputs->element, output->pad);
    gst_clear_caps (&output->caps);
    gst_clear_tag_list (&output->tags);
  }
  g_free (outputs);
}

static void
enter_segment (GstMcapOutputs *outputs, Output *output)
{
  *output = (Output){ output->pad, output->caps, output->tags,
    .needs_segment = TRUE, .needs_discont = outputs->is_after_seek,
    .position = outputs->segment.start, .first_pts = GST_CLOCK_TIME_NONE };
}

void
gst_mcap_outputs_set_segment (GstMcapOutputs *outputs,
    const GstSegment *segment, guint32 seqnum, gboolean is_after_seek)
{
  GST_DEBUG_OBJECT (outputs->element, "%" GST_SEGMENT_FORMAT, segment);
  outputs->segment = *segment;
  outputs->seqnum = seqnum;
  outputs->is_after_seek = is_after_seek;
  gst_flow_combiner_reset (outputs->flows);
  for (guint i = 0; i < outputs->n_cameras; i++)
    enter_segment (outputs, &outputs->cameras[i]);
}

static void
set_caps (Output *output, GstCaps *caps)
{
  if (output->caps && gst_caps_is_strictly_equal (output->caps, caps))
    return;
  GST_INFO_OBJECT (output->pad, "caps are %" GST_PTR_FORMAT, caps);
  gst_caps_replace (&output->caps, caps);
  gst_pad_push_event (output->pad, gst_event_new_caps (caps));
}

static void
add_pad (GstMcapOutputs *outputs, const RosBag *bag, guint camera,
    GstCaps *caps)
{
  const gchar *topic = ros_bag_get_channel (bag, camera)->topic;
  g_autofree gchar *name = g_strdup_printf ("src_%u", camera);
  g_autofree gchar *stream_id = NULL;
  Output *output = &outputs->cameras[camera];
  GstEvent *start;

  GST_INFO_OBJECT (outputs->element, "%s plays %s", name, topic);
  output->pad =
      gst_pad_new_from_template (gst_element_get_pad_template (outputs->element,
                                     "src_%u"),
          name);
  if (*topic)
    output->tags = gst_tag_list_new (GST_TAG_TITLE, topic, NULL);
  enter_segment (outputs, output);
  gst_pad_set_event_function (output->pad, outputs->event_func);
  gst_pad_set_query_function (output->pad, outputs->query_func);
  gst_pad_use_fixed_caps (output->pad);
  gst_pad_set_active (output->pad, TRUE);

  stream_id = gst_pad_create_stream_id_printf (output->pad, outputs->element,
      "%03u", camera);
  start = gst_event_new_stream_start (stream_id);
  gst_event_set_group_id (start, outputs->group_id);
  gst_pad_push_event (output->pad, start);
  set_caps (output, caps);

  outputs->n_cameras = MAX (outputs->n_cameras, camera + 1);
  outputs->n_pads++;
  gst_flow_combiner_add_pad (outputs->flows, output->pad);
  gst_flow_combiner_reset (outputs->flows); /* or it may stay at not-linked */
  gst_element_add_pad (outputs->element, output->pad);
}

static void
announce_all_pads (GstMcapOutputs *outputs)
{
  if (outputs->has_all_pads || outputs->n_pads == 0)
    return;
  outputs->has_all_pads = TRUE;
  gst_element_no_more_pads (outputs->element);
}

void
gst_mcap_outputs_add_all (GstMcapOutputs *outputs, const RosBag *bag,
    const RosTimeline *timeline)
{
  for (guint i = 0; i < ros_bag_count_cameras (bag); i++) {
    GstCaps *caps = ros_timeline_get_extent (timeline, i)->first_caps;

    if (caps)
      add_pad (outputs, bag, i, caps);
  }
  announce_all_pads (outputs);
}

static void
push_due_events (GstMcapOutputs *outputs, Output *output)
{
  if (output->needs_segment) {
    GstEvent *event = gst_event_new_segment (&outputs->segment);

    output->needs_segment = FALSE;
    gst_event_set_seqnum (event, outputs->seqnum);
    gst_pad_push_event (output->pad, event);
  }
  if (output->tags)
    gst_pad_push_event (output->pad,
        gst_event_new_tag (g_steal_pointer (&output->tags)));
}

static gboolean
may_fill_a_queue (const Output *output, GstClockTime pts)
{
  return output->n_bytes > MAX_LEAD_BYTES ||
      output->n_frames > MAX_LEAD_FRAMES ||
      (GST_CLOCK_TIME_IS_VALID (pts) &&
          GST_CLOCK_TIME_IS_VALID (output->first_pts) &&
          pts > output->first_pts + MAX_LEAD_TIME);
}

/* A stream tells a camera's caps only with its first frame. One that mcapmux
 * named and that is late borrows the leader's caps until then. */
static void
add_stream_pads (GstMcapOutputs *outputs, const RosBag *bag,
    const RosFrame *frame)
{
  const Output *leader = &outputs->cameras[frame->camera];
  gboolean all_are_named = ros_bag_has_frame_info (bag);
  guint n_cameras = ros_bag_count_cameras (bag);

  if (!leader->pad)
    add_pad (outputs, bag, frame->camera, frame->caps);
  if (outputs->has_all_pads)
    return;
  if (may_fill_a_queue (leader, GST_BUFFER_PTS (frame->buffer))) {
    for (guint i = 0; all_are_named && i < n_cameras; i++) {
      if (!outputs->cameras[i].pad)
        add_pad (outputs, bag, i, frame->caps);
    }
    announce_all_pads (outputs);
  } else if (all_are_named && outputs->n_pads == n_cameras) {
    announce_all_pads (outputs);
  }
}

static void
push_gaps (GstMcapOutputs *outputs, const Output *leader, GstClockTime pts)
{
  gboolean is_urgent = may_fill_a_queue (leader, pts);

  for (guint i = 0; i < outputs->n_cameras; i++) {
    Output *output = &outputs->cameras[i];
    gboolean lags =
        GST_CLOCK_TIME_IS_VALID (pts) && pts > output->position + MAX_LEAD_TIME;
    GstClockTime start = output->position;

    if (!output->pad || output == leader || output->is_past_stop ||
        !(output->can_preroll ? lags : is_urgent))
      continue;
    if (GST_CLOCK_TIME_IS_VALID (pts))
      output->position = MAX (start, pts);
    output->can_preroll = TRUE;
    GST_LOG_OBJECT (output->pad, "a gap until %" GST_TIME_FORMAT,
        GST_TIME_ARGS (output->position));
    push_due_events (outputs, output);
    gst_pad_push_event (output->pad,
        gst_event_new_gap (start, output->position - start));
  }
}

/* A camera that ended earlier has no frame to show that it is past the stop. */
static GstFlowReturn
pass_stop (GstMcapOutputs *outputs, Output *output, GstClockTime pts)
{
  output->is_past_stop = TRUE;
  if (pts - outputs->segment.stop > MAX_LEAD_TIME)
    return GST_FLOW_EOS;
  for (guint i = 0; i < outputs->n_cameras; i++) {
    if (outputs->cameras[i].pad && !outputs->cameras[i].is_past_stop)
      return GST_FLOW_OK;
  }
  return GST_FLOW_EOS;
}

static GstFlowReturn
push_frame (GstMcapOutputs *outputs, Output *output, RosFrame *frame)
{
  GstMemory *pixels = ros_image_copy_pixels (&frame->image, &frame->layout);
  GstFlowReturn flow;

  if (!pixels) {
    GST_ELEMENT_ERROR (outputs->element, RESOURCE, NO_SPACE_LEFT,
        ("There is no memory for a %ux%u frame.", frame->layout.width,
            frame->layout.height),
        (NULL));
    return GST_FLOW_ERROR;
  }
  output->n_frames++;
  output->n_bytes += pixels->size;
  output->can_preroll = TRUE;
  gst_buffer_append_memory (frame->buffer, pixels);
  GST_BUFFER_FLAG_UNSET (frame->buffer, GST_BUFFER_FLAG_TAG_MEMORY);
  if (output->needs_discont)
    GST_BUFFER_FLAG_SET (frame->buffer, GST_BUFFER_FLAG_DISCONT);
  output->needs_discont = FALSE;

  set_caps (output, frame->caps);
  push_due_events (outputs, output);
  GST_LOG_OBJECT (output->pad, "%" GST_PTR_FORMAT, frame->buffer);
  flow = gst_pad_push (output->pad, g_steal_pointer (&frame->buffer));
  if (flow == GST_FLOW_NOT_NEGOTIATED &&
      !gst_pad_peer_query_accept_caps (output->pad, output->caps))
    GST_RAW_POST_ERROR (outputs->element,
        gst_raw_error_new_refused_caps (output->pad, output->caps));
  flow = gst_flow_combiner_update_pad_flow (outputs->flows, output->pad, flow);
  /* The camera that is wanted may be yet to come. */
  return flow == GST_FLOW_NOT_LINKED && !outputs->has_all_pads ? GST_FLOW_OK
                                                               : flow;
}

GstFlowReturn
gst_mcap_outputs_push (GstMcapOutputs *outputs, const RosBag *bag,
    RosFrame *frame)
{
  Output *output = &outputs->cameras[frame->camera];
  GstClockTime pts = GST_BUFFER_PTS (frame->buffer), end = pts;

  add_stream_pads (outputs, bag, frame);
  if (GST_CLOCK_TIME_IS_VALID (pts)) {
    if (GST_BUFFER_DURATION_IS_VALID (frame->buffer))
      end += GST_BUFFER_DURATION (frame->buffer);
    if (outputs->is_after_seek && pts < outputs->segment.start &&
        end <= outputs->segment.start)
      return GST_FLOW_OK;
    if (pts >= outputs->segment.stop)
      return pass_stop (outputs, output, pts);
    output->first_pts = MIN (output->first_pts, pts);
    output->position = MAX (output->position, end);
  }
  push_gaps (outputs, output, pts);
  return push_frame (outputs, output, frame);
}

GstFlowReturn
gst_mcap_outputs_finish (GstMcapOutputs *outputs, const RosBag *bag)
{
  if (outputs->n_pads == 0) {
    GST_RAW_POST_ERROR (outputs->element, ros_bag_explain_no_frames (bag));
    return GST_FLOW_ERROR;
  }
  announce_all_pads (outputs);
  for (guint i = 0; i < outputs->n_cameras; i++) {
    if (outputs->cameras[i].pad && gst_pad_is_linked (outputs->cameras[i].pad))
      return GST_FLOW_EOS;
  }
  return GST_FLOW_NOT_LINKED;
}

void
gst_mcap_outputs_push_end (GstMcapOutputs *outputs, GstEvent *event)
{
  if (outputs->n_pads > 0)
    gst_event_set_seqnum (event, outputs->seqnum);
  for (guint i = 0; i < outputs->n_cameras; i++) {
    Output *output = &outputs->cameras[i];

    if (!output->pad)
      continue;
    push_due_events (outputs, output);
    gst_pad_push_event (output->pad, gst_event_ref (event));
  }
  gst_event_unref (event);
}
