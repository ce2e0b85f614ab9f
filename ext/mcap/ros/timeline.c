/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "timeline.h"
#include "container/index.h"

#define GST_CAT_DEFAULT mcap_debug

struct RosTimeline {
  RosBag *bag;
  McapInput input;
  McapIndex index;
  RosCameraExtent extents[ROS_BAG_MAX_CAMERAS];
};

RosTimeline *
ros_timeline_new (RosBag *bag, const McapInput *input)
{
  RosTimeline *timeline = g_new0 (RosTimeline, 1);

  timeline->bag = bag;
  timeline->input = *input;
  return timeline;
}

void
ros_timeline_free (RosTimeline *timeline)
{
  for (guint i = 0; i < ROS_BAG_MAX_CAMERAS; i++)
    gst_clear_caps (&timeline->extents[i].first_caps);
  mcap_index_clear (&timeline->index);
  g_free (timeline);
}

/* What one entry of the index has of one camera. */
typedef struct {
  GstClockTime target;
  GstCaps *first_caps;
  GstClockTime start;
  GstClockTime end;
  GstClockTime before; /* the nearest to `target`, over all entries probed */
  GstClockTime after;
} Probe;

#define PROBE_INIT(time) \
  { \
    .target = (time), .before = GST_CLOCK_TIME_NONE, \
    .after = GST_CLOCK_TIME_NONE \
  }

static const McapIndexEntry *
entry_at (const RosTimeline *timeline, gsize position)
{
  return &g_array_index (timeline->index.entries, McapIndexEntry, position);
}

static gboolean
may_have (const RosTimeline *timeline, gsize position,
    const McapChannel *channel)
{
  return (entry_at (timeline, position)->channel_bits &
             mcap_channel_bit (channel->id)) != 0;
}

/* The nearest earlier entry that may have the channel, or else the first. */
static gsize
step_back (const RosTimeline *timeline, gsize position,
    const McapChannel *channel)
{
  while (position > 0 && !may_have (timeline, --position, channel))
    continue;
  return position;
}

static GstClockTime
later_of (GstClockTime a, GstClockTime b)
{
  return !GST_CLOCK_TIME_IS_VALID (a) ? b : MAX (a, b);
}

static void
note_frame (Probe *probe, const RosFrame *frame)
{
  GstClockTime pts = GST_BUFFER_PTS (frame->buffer);
  GstClockTime duration = GST_BUFFER_DURATION (frame->buffer);

  if (!probe->first_caps)
    probe->first_caps = gst_caps_ref (frame->caps);
  if (!GST_CLOCK_TIME_IS_VALID (pts))
    return;
  probe->start = MIN (probe->start, pts);
  probe->end = later_of (probe->end,
      pts + (GST_CLOCK_TIME_IS_VALID (duration) ? duration : 0));
  if (pts <= probe->target)
    probe->before = later_of (probe->before, pts);
  if (pts >= probe->target)
    probe->after = MIN (probe->after, pts);
}

/* Notes the camera's frames in an entry. Sets `lacks_info` if one had none. */
static GstFlowReturn
read_entry (RosTimeline *timeline, gsize position, guint camera, Probe *probe,
    gboolean *lacks_info)
{
  guint64 offset = entry_at (timeline, position)->offset;
  GstFlowReturn flow = GST_FLOW_OK;

  mcap_reader_seek (ros_bag_get_reader (timeline->bag), offset, offset + 1,
      TRUE);
  while (flow == GST_FLOW_OK) {
    g_auto (RosFrame) frame = { 0 };

    flow = ros_bag_next (timeline->bag, &frame, NULL);
    if (flow != GST_FLOW_OK || frame.camera != camera)
      continue;
    *lacks_info |= !frame.has_info;
    if (probe)
      note_frame (probe, &frame);
  }
  return flow == GST_FLOW_EOS ? GST_FLOW_OK : flow;
}

/* Leaves `first_caps` NULL if the entry has no frame of the camera. */
static GstFlowReturn
probe_entry (RosTimeline *timeline, gsize position, guint camera, Probe *probe)
{
  const McapChannel *infos = ros_bag_get_info_channel (timeline->bag, camera);
  gboolean lacks_info = FALSE;
  GstFlowReturn flow;
  Probe untouched;

  gst_clear_caps (&probe->first_caps);
  probe->start = probe->end = GST_CLOCK_TIME_NONE;
  if (!may_have (timeline, position,
          ros_bag_get_channel (timeline->bag, camera)))
    return GST_FLOW_OK;
  untouched = *probe;
  flow = read_entry (timeline, position, camera, probe, &lacks_info);
  if (flow != GST_FLOW_OK || !lacks_info || !infos)
    return flow;

  /* A tool that rewrote the file has put the frame info in an earlier entry. */
  gst_clear_caps (&probe->first_caps);
  *probe = untouched;
  flow = read_entry (timeline, step_back (timeline, position, infos), camera,
      NULL, &lacks_info);
  return flow == GST_FLOW_OK
      ? read_entry (timeline, position, camera, probe, &lacks_info)
      : flow;
}

/* A topic of depth maps would otherwise be read whole before playback. */
#define MAX_FRUITLESS_PROBES 64

static GstFlowReturn
probe_from_end (RosTimeline *timeline, guint camera, gboolean last,
    Probe *probe)
{
  guint n_entries = timeline->index.entries->len, n_probes = 0;
  GstFlowReturn flow = GST_FLOW_OK;

  for (guint i = 0; i < n_entries && n_probes < MAX_FRUITLESS_PROBES &&
       flow == GST_FLOW_OK && !probe->first_caps;
       i++) {
    gsize position = last ? n_entries - 1 - i : i;

    n_probes += may_have (timeline, position,
        ros_bag_get_channel (timeline->bag, camera));
    flow = probe_entry (timeline, position, camera, probe);
  }
  return flow;
}

static GstFlowReturn
measure_camera (RosTimeline *timeline, guint camera)
{
  RosCameraExtent *extent = &timeline->extents[camera];
  Probe first = PROBE_INIT (0), last = PROBE_INIT (0);
  GstFlowReturn flow = probe_from_end (timeline, camera, FALSE, &first);

  if (flow == GST_FLOW_OK && first.first_caps)
    flow = probe_from_end (timeline, camera, TRUE, &last);
  gst_clear_caps (&extent->first_caps);
  *extent = (RosCameraExtent){ first.first_caps,
    first.first_caps ? first.start : GST_CLOCK_TIME_NONE,
    last.first_caps ? last.end : GST_CLOCK_TIME_NONE };
  gst_clear_caps (&last.first_caps);
  return flow;
}

GstFlowReturn
ros_timeline_load (RosTimeline *timeline, guint64 file_size, GError **error)
{
  GstFlowReturn flow = mcap_index_load (&timeline->index,
      ros_bag_get_reader (timeline->bag), &timeline->input, file_size, error);
  GstClockTime start = GST_CLOCK_TIME_NONE;
  gboolean has_own_times;

  if (flow != GST_FLOW_OK)
    return flow;
  ros_bag_adopt_channels (timeline->bag);

  /* Plain images count from the origin that any frame info gives, or else from
   * the earliest, which need not come first. They are measured again then. */
  ros_bag_set_origin (timeline->bag, 0);
  for (guint i = 0;
       flow == GST_FLOW_OK && i < ros_bag_count_cameras (timeline->bag); i++) {
    flow = measure_camera (timeline, i);
    start = MIN (start, timeline->extents[i].start);
  }
  has_own_times = ros_bag_get_origin (timeline->bag) != 0;
  if (!has_own_times)
    ros_bag_set_origin (timeline->bag, start);
  for (guint i = 0;
       flow == GST_FLOW_OK && i < ros_bag_count_cameras (timeline->bag); i++) {
    if (timeline->extents[i].first_caps &&
        !(has_own_times && ros_bag_get_info_channel (timeline->bag, i)))
      flow = measure_camera (timeline, i);
  }
  return flow;
}

const RosCameraExtent *
ros_timeline_get_extent (const RosTimeline *timeline, guint camera)
{
  return &timeline->extents[camera];
}

/* Bisects for the camera's last entry that begins at the target or before it,
 * or else its first. */
static GstFlowReturn
find_entry (RosTimeline *timeline, guint camera, Probe *probe, gsize *found)
{
  gsize low = 0, high = timeline->index.entries->len;
  gboolean is_before = FALSE;

  *found = high;
  while (low < high) {
    gsize middle = low + (high - low) / 2, position = middle;

    for (; position < high; position++) {
      GstFlowReturn flow = probe_entry (timeline, position, camera, probe);

      if (flow != GST_FLOW_OK)
        return flow;
      if (probe->first_caps)
        break;
    }
    if (position < high && probe->start <= probe->target) {
      *found = position;
      is_before = TRUE;
      low = position + 1;
    } else {
      if (position < high && !is_before)
        *found = position;
      high = middle;
    }
  }
  return GST_FLOW_OK;
}

GstFlowReturn
ros_timeline_seek (RosTimeline *timeline, GstClockTime time,
    GstClockTime *before, GstClockTime *after)
{
  Probe probe = PROBE_INIT (time);
  guint64 offset = G_MAXUINT64;

  for (guint i = 0; time > 0 && i < ros_bag_count_cameras (timeline->bag);
       i++) {
    GstFlowReturn flow;
    gsize position;

    if (!timeline->extents[i].first_caps)
      continue;
    flow = find_entry (timeline, i, &probe, &position);
    gst_clear_caps (&probe.first_caps);
    if (flow != GST_FLOW_OK)
      return flow;
    if (position == timeline->index.entries->len)
      continue;
    /* A tool that rewrote the file may have put the frame info earlier. */
    position =
        step_back (timeline, position, ros_bag_get_channel (timeline->bag, i));
    offset =
        MIN (offset, position > 0 ? entry_at (timeline, position)->offset : 0);
  }
  if (offset == G_MAXUINT64)
    offset = 0;
  GST_INFO_OBJECT (timeline->input.owner,
      "reading from byte %" G_GUINT64_FORMAT " for %" GST_TIME_FORMAT, offset,
      GST_TIME_ARGS (time));
  mcap_reader_seek (ros_bag_get_reader (timeline->bag), offset,
      timeline->index.data_end, FALSE);
  *before = probe.before;
  *after = probe.after;
  return GST_FLOW_OK;
}
