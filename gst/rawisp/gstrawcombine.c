/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawcombine
 *
 * Combines the frames of each turn of a source's `cycle`. It subtracts the
 * ambient light from a lit frame, or merges exposures into one linear frame.
 *
 * |[
 * gst-launch-1.0 mira220src cycle="strobe=true;strobe=false" ! rawcombine !
 * rawisp ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstrawcombine.h"
#include "combine/grouper.h"
#include "combine/merge.h"

#include <gst/rawsensor/gstrawenum.h>
#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawpads.h>
#include <gst/rawsensor/gstrawpool.h>
#include <gst/rawsensor/gstrawtransform.h>
#include <gst/video/video.h>

GST_DEBUG_CATEGORY_STATIC (gst_raw_combine_debug);
#define GST_CAT_DEFAULT gst_raw_combine_debug

/* So many frames with no output are more than a passing loss. */
#define PATIENCE_FRAMES (2 * GST_RAW_MAX_GROUP + 2)

typedef enum {
  MODE_DIFFERENCE,
  MODE_HDR
} Mode;

enum {
  PROP_MODE = 1,
  PROP_DROPPED
};

struct _GstRawCombine {
  GstBaseTransform parent;

  /* Under the object lock. */
  Mode mode;
  gboolean started;
  guint64 n_dropped;
  guint frames_in, frames_out; /* of a turn */
  GstClockTime frame_duration;

  GstRawInfo in_info, out_info;
  GstRawGrouper grouper;
  GstRawRows scratch;
  GstBufferPool *pool; /* our own, since merging reads the output back */
  GQueue results;
  guint idle_frames; /* since the last output */
  gboolean has_combined;
};

G_DEFINE_TYPE_WITH_CODE (GstRawCombine, gst_raw_combine,
    GST_TYPE_BASE_TRANSFORM,
    GST_DEBUG_CATEGORY_INIT (gst_raw_combine_debug, "rawcombine", 0,
        "Ambient subtraction and HDR merging"))
GST_ELEMENT_REGISTER_DEFINE (rawcombine, "rawcombine", GST_RANK_NONE,
    GST_TYPE_RAW_COMBINE);

#define BASE GST_BASE_TRANSFORM_CLASS (gst_raw_combine_parent_class)

/* The format that merging gives for the one called `name`. */
static GstStructure *
to_16_bits (const gchar *name)
{
  GstRawInfo info;

  gst_raw_info_init_from_name (&info, name);
  gst_raw_info_init (&info, info.mosaic, GST_RAW_PACKING_16, 16);
  return gst_raw_info_to_format_structure (&info);
}

/* Each format that the sink pad takes, beside the one that merging gives. */
static GstCaps *
transform_hdr_formats (GstRawCombine *self, GstPadDirection direction,
    GstCaps *caps)
{
  g_autoptr (GstCaps) inputs = gst_caps_normalize (
      gst_pad_get_pad_template_caps (GST_BASE_TRANSFORM_SINK_PAD (self)));
  GstCaps *result = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (inputs); i++) {
    const gchar *in =
        gst_structure_get_string (gst_caps_get_structure (inputs, i), "format");
    g_autoptr (GstStructure) merged = to_16_bits (in);
    const gchar *out = gst_structure_get_string (merged, "format");
    g_autoptr (GstCaps) format =
        gst_caps_new_simple (gst_structure_get_name (merged), "format",
            G_TYPE_STRING, direction == GST_PAD_SINK ? in : out, NULL);
    GstCaps *matches =
        gst_caps_make_writable (gst_caps_intersect (caps, format));

    gst_caps_set_simple (matches, "format", G_TYPE_STRING,
        direction == GST_PAD_SINK ? out : in, NULL);
    result = gst_caps_merge (result, matches);
  }
  return result;
}

static GstCaps *
gst_raw_combine_transform_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  GstRawCombine *self = GST_RAW_COMBINE (trans);
  g_autoptr (GstCaps) result = NULL;
  Mode mode;

  g_object_get (self, "mode", &mode, NULL);
  result = mode == MODE_HDR ? transform_hdr_formats (self, direction, caps)
                            : gst_caps_copy (caps);
  gst_caps_set_simple (result, "framerate", GST_TYPE_FRACTION_RANGE, 0, 1,
      G_MAXINT, 1, NULL);
  return filter
      ? gst_caps_intersect_full (filter, result, GST_CAPS_INTERSECT_FIRST)
      : g_steal_pointer (&result);
}

static GstCaps *
gst_raw_combine_fixate_caps (GstBaseTransform *trans, GstPadDirection direction,
    GstCaps *caps, GstCaps *other)
{
  GstRawCombine *self = GST_RAW_COMBINE (trans);
  gint n, d;

  other = gst_caps_make_writable (gst_caps_truncate (other));
  if (direction == GST_PAD_SINK &&
      gst_structure_get_fraction (gst_caps_get_structure (caps, 0), "framerate",
          &n, &d) &&
      gst_util_fraction_multiply (n, d, self->frames_out, self->frames_in, &n,
          &d))
    gst_structure_fixate_field_nearest_fraction (gst_caps_get_structure (other,
                                                     0),
        "framerate", n, d);
  return gst_caps_fixate (other);
}

static gboolean
gst_raw_combine_set_caps (GstBaseTransform *trans, GstCaps *in, GstCaps *out)
{
  GstRawCombine *self = GST_RAW_COMBINE (trans);
  const GstRawInfo *info = &self->in_info;
  GError *error = NULL;

  if (!gst_raw_info_from_caps (&self->in_info, in, &error) ||
      !gst_raw_info_from_caps (&self->out_info, out, &error)) {
    GST_RAW_POST_ERROR (self, error);
    return FALSE;
  }
  GST_INFO_OBJECT (self,
      "from %" GST_PTR_FORMAT " to %" GST_PTR_FORMAT ", on %s kernels", in, out,
      gst_raw_kernels_level_name (gst_raw_kernels ()));
  gst_raw_pool_clear (&self->pool);
  self->pool = gst_raw_pool_new (out, gst_raw_info_size (&self->out_info));
  GST_OBJECT_LOCK (self);
  self->frame_duration = info->fps_n > 0
      ? gst_util_uint64_scale_int (GST_SECOND, info->fps_d, info->fps_n)
      : 0;
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static gboolean
gst_raw_combine_propose_allocation (GstBaseTransform *trans,
    GstQuery *decide_query, GstQuery *query)
{
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return TRUE;
}

/* A result is stamped like the frame that it began with, and waits for the
 * rest of the turn. */
static gboolean
gst_raw_combine_query (GstBaseTransform *trans, GstPadDirection direction,
    GstQuery *query)
{
  GstRawCombine *self = GST_RAW_COMBINE (trans);
  GstClockTime least, most, wait;
  gboolean live;

  if (!BASE->query (trans, direction, query))
    return FALSE;
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    GST_OBJECT_LOCK (self);
    wait = (self->frames_in - 1) * self->frame_duration;
    GST_OBJECT_UNLOCK (self);
    gst_query_parse_latency (query, &live, &least, &most);
    gst_query_set_latency (query, live, least + wait,
        GST_CLOCK_TIME_IS_VALID (most) ? most + wait : most);
  }
  return TRUE;
}

/* The output's rate and latency depend on the cycle, which only frames tell. */
static gboolean
follow_cycle (GstRawCombine *self, guint frames_in, guint frames_out)
{
  if (frames_in != self->frames_in || frames_out != self->frames_out) {
    GST_INFO_OBJECT (self, "each turn has %u frames, and gives %u", frames_in,
        frames_out);
    GST_OBJECT_LOCK (self);
    self->frames_in = frames_in;
    self->frames_out = frames_out;
    GST_OBJECT_UNLOCK (self);
    gst_base_transform_reconfigure_src (GST_BASE_TRANSFORM (self));
    gst_element_post_message (GST_ELEMENT (self),
        gst_message_new_latency (GST_OBJECT (self)));
  }
  return gst_base_transform_reconfigure (GST_BASE_TRANSFORM (self));
}

static gboolean
is_lit (const GstRawFrame *frame)
{
  return frame->sensor.strobe;
}

/* The nearest unlit frame, and rather one of the same sensitivity. */
static const GstRawFrame *
find_unlit (const GstRawGroup *group, guint lit)
{
  gdouble sensitivity = gst_raw_frame_sensitivity (&group->frames[lit]);
  const GstRawFrame *best = NULL;
  guint least_cost = G_MAXUINT;

  for (guint i = 0; i < group->n_frames; i++) {
    const GstRawFrame *frame = &group->frames[i];
    guint cost = MAX (i, lit) - MIN (i, lit) +
        GST_RAW_MAX_GROUP * (gst_raw_frame_sensitivity (frame) != sensitivity);

    if (!is_lit (frame) && cost < least_cost) {
      best = frame;
      least_cost = cost;
    }
  }
  return best;
}

static guint
count_results (const GstRawCombine *self, const GstRawGroup *group)
{
  guint n_lit = 0;

  if (self->mode == MODE_HDR)
    return 1;
  for (guint i = 0; i < group->n_frames; i++)
    n_lit += is_lit (&group->frames[i]);
  return n_lit < group->n_frames ? n_lit : 0;
}

/* The other metas describe the layout or the pixels of the input. */
static gboolean
copy_lasting_meta (GstBuffer *from, GstMeta **meta, gpointer to)
{
  const GstMetaInfo *info = (*meta)->info;

  if (info->transform_func &&
      (info->api == GST_REFERENCE_TIMESTAMP_META_API_TYPE ||
          info == gst_meta_get_info (GST_RAW_SENSOR_META_NAME) ||
          (!gst_meta_api_type_get_tags (info->api) &&
              info != gst_meta_get_info (GST_RAW_HISTOGRAM_META_NAME))))
    info->transform_func (to, *meta, from, _gst_meta_transform_copy,
        &(GstMetaTransformCopy){ FALSE, 0, -1 });
  return TRUE;
}

/* Queues the result that frame `index` of a mapped group begins. */
static GstFlowReturn
make_result (GstRawCombine *self, const GstRawGroup *group, guint index)
{
  const GstRawFrame *frames[GST_RAW_MAX_GROUP], *first = &group->frames[index];
  g_autoptr (GstBuffer) buffer = NULL;
  GError *error = NULL;
  GstRawFrame out;

  if (!gst_buffer_pool_set_active (self->pool, TRUE) ||
      gst_buffer_pool_acquire_buffer (self->pool, &buffer, NULL) !=
          GST_FLOW_OK) {
    GST_RAW_POST_ERROR (self,
        gst_raw_pool_error_new (self->out_info.width, self->out_info.height));
    return GST_FLOW_ERROR;
  }
  if (!gst_raw_frame_init (&out, &self->out_info, buffer, &error) ||
      !gst_raw_frame_map (&out, GST_MAP_WRITE, &error)) {
    GST_RAW_POST_ERROR (self, error);
    return GST_FLOW_ERROR;
  }
  out.sensor = first->sensor;
  for (guint i = 0; i < group->n_frames; i++)
    frames[i] = &group->frames[i];
  if (self->mode == MODE_HDR)
    gst_raw_merge_exposures (&out, frames, group->n_frames, &self->scratch);
  else
    gst_raw_subtract_ambient (&out, first, find_unlit (group, index),
        &self->scratch);
  gst_raw_frame_unmap (&out);

  gst_buffer_foreach_meta (first->buffer, copy_lasting_meta, buffer);
  out.sensor.known &= ~GST_RAW_FIELD_CYCLE_STEP;
  gst_raw_sensor_meta_set (buffer, &out.sensor);
  GST_BUFFER_PTS (buffer) = GST_BUFFER_PTS (first->buffer);
  if (GST_BUFFER_DURATION_IS_VALID (first->buffer))
    GST_BUFFER_DURATION (buffer) = GST_BUFFER_DURATION (first->buffer) *
        self->frames_in / self->frames_out;
  GST_LOG_OBJECT (self, "made %" GST_PTR_FORMAT, buffer);
  g_queue_push_tail (&self->results, g_steal_pointer (&buffer));
  return GST_FLOW_OK;
}

/* Clears the group. */
static GstFlowReturn
combine_group (GstRawCombine *self, GstRawGroup *group)
{
  guint n_results = count_results (self, group), n_mapped = 0;
  GstFlowReturn flow = GST_FLOW_OK;
  GError *error = NULL;

  if (n_results == 0) {
    self->grouper.n_dropped++;
    self->grouper.last_fault = "the cycle lacks a lit or an unlit frame";
  } else if (!follow_cycle (self, group->n_frames, n_results)) {
    flow = GST_PAD_IS_FLUSHING (GST_BASE_TRANSFORM_SRC_PAD (self))
        ? GST_FLOW_FLUSHING
        : GST_FLOW_NOT_NEGOTIATED;
  } else {
    while (n_mapped < group->n_frames &&
        gst_raw_frame_map (&group->frames[n_mapped], GST_MAP_READ, &error))
      n_mapped++;
    if (error) {
      GST_RAW_POST_ERROR (self, error);
      flow = GST_FLOW_ERROR;
    }
    for (guint i = 0; i < n_mapped && flow == GST_FLOW_OK; i++) {
      if (self->mode == MODE_HDR ? i == 0 : is_lit (&group->frames[i]))
        flow = make_result (self, group, i);
    }
    self->idle_frames = 0;
    self->has_combined = TRUE;
  }
  while (n_mapped > 0)
    gst_raw_frame_unmap (&group->frames[--n_mapped]);
  gst_raw_group_clear (group);
  return flow;
}

static void
count_drops (GstRawCombine *self)
{
  if (self->grouper.n_dropped == self->n_dropped)
    return;
  GST_INFO_OBJECT (self, "dropped %" G_GUINT64_FORMAT " more groups: %s",
      self->grouper.n_dropped - self->n_dropped, self->grouper.last_fault);
  GST_OBJECT_LOCK (self);
  self->n_dropped = self->grouper.n_dropped;
  GST_OBJECT_UNLOCK (self);
  g_object_notify (G_OBJECT (self), "dropped");
}

static const gchar *
example_cycle (const GstRawCombine *self)
{
  return self->mode == MODE_HDR ? "exposure-time=500;exposure-time=4000"
                                : "strobe=true;strobe=false";
}

static void
warn_of_no_output (GstRawCombine *self)
{
  GST_ELEMENT_WARNING (self, STREAM, FORMAT,
      ("%u frames in a row could not be combined: %s. The source needs a cycle "
       "such as cycle=\"%s\", and must deliver all its frames.",
          self->idle_frames,
          self->grouper.last_fault ? self->grouper.last_fault
                                   : "the frames do not cycle",
          example_cycle (self)),
      (NULL));
}

static GstFlowReturn
add_frame (GstRawCombine *self, GstBuffer *buffer)
{
  GstFlowReturn flow = GST_FLOW_OK;
  GError *error = NULL;
  GstRawFrame frame;
  GstRawGroup group;
  gdouble setting;

  if (!gst_buffer_get_custom_meta (buffer, GST_RAW_SENSOR_META_NAME)) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT,
        ("The frames have no " GST_RAW_SENSOR_META_NAME ", so they cannot be "
         "grouped. Use a sensor source with cycle=\"%s\", or an MCAP recording "
         "of one.",
            example_cycle (self)),
        (NULL));
    return GST_FLOW_ERROR;
  }
  if (!gst_raw_frame_init (&frame, &self->in_info, buffer, &error)) {
    GST_RAW_POST_ERROR (self, error);
    return GST_FLOW_ERROR;
  }
  if (self->mode == MODE_HDR)
    setting = gst_raw_frame_sensitivity (&frame);
  else
    setting = GST_RAW_SENSOR_HAS (&frame.sensor, STROBE) ? is_lit (&frame) : -1;

  self->idle_frames++;
  if (gst_raw_grouper_add (&self->grouper, &frame, setting, &group))
    flow = combine_group (self, &group);
  count_drops (self);
  if (self->idle_frames == PATIENCE_FRAMES)
    warn_of_no_output (self);
  return flow;
}

static GstFlowReturn
gst_raw_combine_generate_output (GstBaseTransform *trans, GstBuffer **out)
{
  GstRawCombine *self = GST_RAW_COMBINE (trans);
  g_autoptr (GstBuffer) buffer = g_steal_pointer (&trans->queued_buf);
  GstFlowReturn flow = buffer ? add_frame (self, buffer) : GST_FLOW_OK;

  *out = flow == GST_FLOW_OK ? g_queue_pop_head (&self->results) : NULL;
  return flow;
}

static void
drain (GstRawCombine *self)
{
  GstRawGroup group;
  GstBuffer *buffer;

  if (gst_raw_grouper_drain (&self->grouper, &group))
    combine_group (self, &group);
  count_drops (self);
  while ((buffer = g_queue_pop_head (&self->results)))
    gst_pad_push (GST_BASE_TRANSFORM_SRC_PAD (self), buffer);
}

static void
flush (GstRawCombine *self)
{
  gst_raw_grouper_flush (&self->grouper);
  g_queue_clear_full (&self->results, (GDestroyNotify) gst_buffer_unref);
  self->idle_frames = 0;
}

static gboolean
gst_raw_combine_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstRawCombine *self = GST_RAW_COMBINE (trans);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_FLUSH_STOP:
      flush (self);
      break;
    case GST_EVENT_EOS:
      drain (self);
      if (!self->has_combined && self->idle_frames > 0 &&
          self->idle_frames < PATIENCE_FRAMES)
        warn_of_no_output (self);
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_CAPS:
    case GST_EVENT_SEGMENT:
      drain (self);
      break;
    default:
      break;
  }
  return BASE->sink_event (trans, event);
}

static gboolean
set_started (GstRawCombine *self, gboolean started)
{
  flush (self);
  gst_raw_rows_clear (&self->scratch);
  gst_raw_pool_clear (&self->pool);
  self->grouper = (GstRawGrouper){ 0 };
  self->has_combined = FALSE;
  GST_OBJECT_LOCK (self);
  self->started = started;
  self->frames_in = 2;
  self->frames_out = 1;
  if (started)
    self->n_dropped = 0;
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static gboolean
gst_raw_combine_start (GstBaseTransform *trans)
{
  return set_started (GST_RAW_COMBINE (trans), TRUE);
}

static gboolean
gst_raw_combine_stop (GstBaseTransform *trans)
{
  return set_started (GST_RAW_COMBINE (trans), FALSE);
}

static void
gst_raw_combine_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawCombine *self = GST_RAW_COMBINE (object);
  gboolean refused;

  GST_OBJECT_LOCK (self);
  refused = self->started && self->mode != (Mode) g_value_get_enum (value);
  if (!self->started)
    self->mode = g_value_get_enum (value);
  GST_OBJECT_UNLOCK (self);
  if (refused)
    GST_ELEMENT_WARNING (self, LIBRARY, SETTINGS,
        ("The mode stays as it is while streaming. Set it in the READY state."),
        (NULL));
}

static void
gst_raw_combine_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstRawCombine *self = GST_RAW_COMBINE (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_MODE)
    g_value_set_enum (value, self->mode);
  else
    g_value_set_uint64 (value, self->n_dropped);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_combine_class_init (GstRawCombineClass *klass)
{
  static const GEnumValue modes[] = {
    { MODE_DIFFERENCE, "Each lit frame less an unlit one", "difference" },
    { MODE_HDR, "One linear 16-bit frame from all exposures", "hdr" },
    { 0 },
  };
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  object_class->set_property = gst_raw_combine_set_property;
  object_class->get_property = gst_raw_combine_get_property;
  trans_class->transform_caps = gst_raw_combine_transform_caps;
  trans_class->fixate_caps = gst_raw_combine_fixate_caps;
  trans_class->set_caps = gst_raw_combine_set_caps;
  trans_class->propose_allocation = gst_raw_combine_propose_allocation;
  trans_class->query = gst_raw_combine_query;
  trans_class->sink_event = gst_raw_combine_sink_event;
  trans_class->submit_input_buffer = gst_raw_transform_submit_input_buffer;
  trans_class->generate_output = gst_raw_combine_generate_output;
  trans_class->start = gst_raw_combine_start;
  trans_class->stop = gst_raw_combine_stop;

  g_object_class_install_property (object_class, PROP_MODE,
      g_param_spec_enum ("mode", "Mode",
          "What to make of each turn of the cycle",
          gst_raw_enum_type ("GstRawCombineMode", modes), MODE_DIFFERENCE,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_READY));
  g_object_class_install_property (object_class, PROP_DROPPED,
      g_param_spec_uint64 ("dropped", "Dropped",
          "Turns of the cycle that gave nothing, as a frame was lost or "
          "damaged",
          0, G_MAXUINT64, 0, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));

  gst_raw_element_class_add_pads (element_class, GST_RAW_UNPACKED_CAPS,
      GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (element_class, "Raw frame combiner",
      "Filter/Effect/Video",
      "Subtracts ambient light, or merges a cycle of exposures",
      "gst-plugins-ams contributors");
}

static void
gst_raw_combine_init (GstRawCombine *self)
{
  set_started (self, FALSE);
  gst_base_transform_set_passthrough (GST_BASE_TRANSFORM (self), FALSE);
}
