/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawstagefilter.h"
#include "bands/input-check.h"

#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawpool.h>
#include <gst/rawsensor/gstrawpreset.h>
#include <gst/rawsensor/gstrawtransform.h>
#include <gst/rawsensor/kernels/kernels.h>

#define GST_CAT_DEFAULT (GST_RAW_STAGE_FILTER_GET_CLASS (trans)->category)

typedef struct {
  GstRawStage *only_stage;
  GstRawChain *chain;
  GstBufferPool *views;

  /* From the caps. */
  GstCaps *out_caps;
  GstRawInfo in_info;
  gboolean out_is_raw;
  GstRawInfo out_info;
  GstVideoInfo picture_info;
  gboolean same_format;
  gboolean downstream_takes_padding;
  GstRawInputCheck input_check;
  gint n_logged_steps;

  /* Of the buffer in hand. */
  GstRawStageSetup setup;
  GstRawSensorValues out_sensor;
  gboolean sets_meta;
  gboolean new_pixels;
} GstRawStageFilterPrivate;

#define parent_class gst_raw_stage_filter_parent_class
G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstRawStageFilter, gst_raw_stage_filter,
    GST_TYPE_BASE_TRANSFORM,
    G_ADD_PRIVATE (GstRawStageFilter) GST_RAW_IMPLEMENT_PRESET);

static GstRawStageFilterPrivate *
get_private (gpointer filter)
{
  return gst_raw_stage_filter_get_instance_private (filter);
}

static GstRawStageSetup
get_setup (GstBaseTransform *trans)
{
  GstRawStageFilterClass *klass = GST_RAW_STAGE_FILTER_GET_CLASS (trans);
  GstRawStageSetup setup = { { get_private (trans)->only_stage },
    .n_threads = 1 };

  if (klass->get_setup)
    klass->get_setup (GST_RAW_STAGE_FILTER (trans), &setup);
  return setup;
}

static gboolean
is_on (const GstRawStageSetup *setup, guint index)
{
  return setup->stages[index] && !(setup->switched_off & 1u << index);
}

static gboolean
gst_raw_stage_filter_stop (GstBaseTransform *trans)
{
  GstRawStageFilterPrivate *priv = get_private (trans);
  GstRawStageSetup setup = get_setup (trans);

  for (guint i = 0; setup.stages[i]; i++)
    gst_raw_stage_stop (setup.stages[i]);
  g_clear_pointer (&priv->chain, gst_raw_chain_free);
  gst_clear_caps (&priv->out_caps);
  return TRUE;
}

static gboolean
gst_raw_stage_filter_start (GstBaseTransform *trans)
{
  GstRawStageSetup setup = get_setup (trans);
  GError *error = NULL;

  for (guint i = 0; setup.stages[i]; i++) {
    if (!gst_raw_stage_start (setup.stages[i], &error)) {
      GST_RAW_POST_ERROR (trans, error);
      gst_raw_stage_filter_stop (trans);
      return FALSE;
    }
  }
  get_private (trans)->chain = gst_raw_chain_new ();
  GST_INFO_OBJECT (trans,
      "kernel level %s, the best that the CPU, the build and GST_RAW_CPU allow",
      gst_raw_cpu_level_name (g_bit_nth_msf (gst_raw_kernels ()->flags, -1)));
  return TRUE;
}

static GstCaps *
gst_raw_stage_filter_transform_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  GstRawStageSetup setup = get_setup (trans);
  g_autoptr (GstCaps) other = gst_caps_ref (caps);

  for (guint i = 0; i < GST_RAW_MAX_STAGES; i++) {
    guint index = direction == GST_PAD_SINK ? i : GST_RAW_MAX_STAGES - 1 - i;

    if (is_on (&setup, index))
      other =
          gst_raw_stage_transform_caps (setup.stages[index], direction, other);
  }
  if (filter)
    return gst_caps_intersect_full (filter, other, GST_CAPS_INTERSECT_FIRST);
  return g_steal_pointer (&other);
}

static GstCaps *
gst_raw_stage_filter_fixate_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *other)
{
  GstRawStageSetup setup = get_setup (trans);
  GstRawInfo in;

  if (direction != GST_PAD_SINK || !gst_raw_info_from_caps (&in, caps, NULL))
    return gst_caps_fixate (other);
  for (guint i = 0; setup.stages[i]; i++) {
    if (is_on (&setup, i))
      other = gst_raw_stage_fixate_caps (setup.stages[i], &in, other);
  }
  return gst_caps_fixate (other);
}

static void
pass_caps_to_stages (GstRawStageFilterPrivate *priv)
{
  for (guint i = 0; priv->setup.stages[i]; i++) {
    if (is_on (&priv->setup, i))
      gst_raw_stage_set_caps (priv->setup.stages[i], &priv->in_info,
          priv->out_caps);
  }
}

static gboolean
gst_raw_stage_filter_set_caps (GstBaseTransform *trans, GstCaps *in,
    GstCaps *out)
{
  GstRawStageFilterPrivate *priv = get_private (trans);
  GError *error = NULL;

  gst_clear_caps (&priv->out_caps);
  if (!gst_raw_info_from_caps (&priv->in_info, in, &error)) {
    GST_RAW_POST_ERROR (trans, error);
    return FALSE;
  }
  priv->out_is_raw = gst_raw_info_from_caps (&priv->out_info, out, NULL);
  if (gst_structure_has_name (gst_caps_get_structure (out, 0), "video/x-raw") &&
      !gst_video_info_from_caps (&priv->picture_info, out)) {
    GST_RAW_POST_ERROR (trans,
        gst_raw_pool_error_new (priv->in_info.width, priv->in_info.height));
    return FALSE;
  }

  GST_INFO_OBJECT (trans, "from %" GST_PTR_FORMAT " to %" GST_PTR_FORMAT, in,
      out);
  priv->out_caps = gst_caps_ref (out);
  priv->same_format = gst_caps_can_intersect (in, out);
  priv->input_check = (GstRawInputCheck){ 0 };
  priv->n_logged_steps = -1;
  priv->setup = get_setup (trans);
  pass_caps_to_stages (priv);
  return TRUE;
}

static void
explain_refusal (GstBaseTransform *trans, GstCaps *in)
{
  g_autoptr (GstCaps) out =
      gst_raw_stage_filter_transform_caps (trans, GST_PAD_SINK, in, NULL);
  g_autoptr (GstCaps) accepted = gst_pad_peer_query_caps (trans->srcpad, out);

  if (gst_caps_is_empty (accepted) && !gst_caps_is_empty (out))
    GST_RAW_POST_ERROR (trans,
        gst_raw_error_new_refused_caps (trans->srcpad, out));
}

/* decodebin sends caps twice, from the demuxer's thread. The allocation query
 * that the second would cause blocks that thread for ever. */
static gboolean
repeats_caps (GstBaseTransform *trans, GstEvent *event)
{
  g_autoptr (GstCaps) current = NULL;
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS)
    return FALSE;
  gst_event_parse_caps (event, &caps);
  current = gst_pad_get_current_caps (trans->sinkpad);
  return current && get_private (trans)->out_caps &&
      gst_pad_has_current_caps (trans->srcpad) &&
      gst_caps_is_strictly_equal (caps, current);
}

static gboolean
gst_raw_stage_filter_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  g_autoptr (GstEvent) held = gst_event_ref (event);
  GstCaps *caps;

  if (repeats_caps (trans, event)) {
    gst_event_unref (event);
    return TRUE;
  }
  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START ||
      GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP) {
    GstRawStageSetup setup = get_setup (trans);

    for (guint i = 0; setup.stages[i]; i++)
      gst_raw_stage_reset (setup.stages[i]);
  }
  if (GST_BASE_TRANSFORM_CLASS (parent_class)->sink_event (trans, event))
    return TRUE;
  if (GST_EVENT_TYPE (held) == GST_EVENT_CAPS) {
    gst_event_parse_caps (held, &caps);
    explain_refusal (trans, caps);
  }
  return FALSE;
}

/* Whether the buffers that come in are, as a rule, those that go out. */
static gboolean
hands_buffers_on (const GstRawStageFilterPrivate *priv)
{
  return priv->same_format && !priv->setup.never_in_place;
}

static gboolean
gst_raw_stage_filter_decide_allocation (GstBaseTransform *trans,
    GstQuery *query)
{
  GstRawStageFilterPrivate *priv = get_private (trans);
  gsize size = priv->out_is_raw ? gst_raw_info_size (&priv->out_info)
                                : priv->picture_info.size;
  g_autoptr (GstBufferPool) pool = NULL;
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, NULL);
  priv->downstream_takes_padding =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);

  /* Downstream's pool is then upstream's to use. */
  if (hands_buffers_on (priv))
    gst_raw_transform_use_own_pool (query, caps, size);
  else
    gst_raw_transform_use_offered_pool (query, caps, size);

  gst_query_parse_nth_allocation_pool (query, 0, &pool, NULL, NULL, NULL);
  GST_INFO_OBJECT (trans, "new frames come from %" GST_PTR_FORMAT, pool);
  return TRUE;
}

static gboolean
gst_raw_stage_filter_propose_allocation (GstBaseTransform *trans,
    GstQuery *decide_query, GstQuery *query)
{
  GstRawStageFilterPrivate *priv = get_private (trans);
  guint index;

  /* Padding costs no copy where the frames are copied anyway. */
  if (!priv->same_format) {
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
    return TRUE;
  }

  gst_pad_peer_query (trans->srcpad, query);
  /* The stages work on the frame that the caps describe, not on a larger. */
  if (gst_query_find_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE,
          &index))
    gst_query_remove_nth_allocation_meta (query, index);
  if (hands_buffers_on (priv))
    return TRUE;
  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  while (gst_query_get_n_allocation_params (query) > 0)
    gst_query_remove_nth_allocation_param (query, 0);
  return TRUE;
}

static void
gst_raw_stage_filter_before_transform (GstBaseTransform *trans,
    GstBuffer *buffer)
{
  GstRawStageSetup setup = get_setup (trans);
  GstClockTime time = GST_CLOCK_TIME_NONE;

  if (trans->segment.format == GST_FORMAT_TIME)
    time = gst_segment_to_stream_time (&trans->segment, GST_FORMAT_TIME,
        GST_BUFFER_PTS (buffer));
  if (!GST_CLOCK_TIME_IS_VALID (time))
    return;
  gst_object_sync_values (GST_OBJECT (trans), time);
  for (guint i = 0; setup.stages[i]; i++)
    gst_object_sync_values (GST_OBJECT (setup.stages[i]), time);
}

static gboolean
plan_stages (GstRawStageFilterPrivate *priv, GstRawFrame frame, GError **error)
{
  gboolean has_meta = frame.sensor.known != 0;

  gst_raw_chain_request_threads (priv->chain, priv->setup.n_threads);
  for (guint i = 0; priv->setup.stages[i]; i++) {
    GstRawStage *stage = priv->setup.stages[i];

    if (!is_on (&priv->setup, i))
      gst_raw_stage_skip (stage, &frame);
    else if (!gst_raw_stage_plan (stage, &frame, priv->chain, error))
      return FALSE;
    has_meta |= frame.sensor.known != 0;
  }
  priv->out_sensor = frame.sensor;
  priv->sets_meta = has_meta && gst_raw_chain_count_steps (priv->chain) > 0;
  return TRUE;
}

/* Mapping anything else for writing would allocate and copy. */
static gboolean
pixels_are_writable (GstBuffer *buffer)
{
  return gst_buffer_is_writable (buffer) && gst_buffer_n_memory (buffer) == 1 &&
      gst_buffer_is_all_memory_writable (buffer) &&
      !GST_MEMORY_IS_READONLY (gst_buffer_peek_memory (buffer, 0));
}

static gboolean
needs_new_pixels (const GstRawStageFilterPrivate *priv, const GstRawFrame *in)
{
  GstRawChainEffect effect = gst_raw_chain_get_effect (priv->chain);

  return effect >= GST_RAW_CHAIN_COPIES ||
      (effect == GST_RAW_CHAIN_MODIFIES &&
          (priv->setup.never_in_place || !pixels_are_writable (in->buffer))) ||
      (gst_raw_frame_is_padded (in) &&
          !(priv->downstream_takes_padding &&
              gst_buffer_get_video_meta (in->buffer)));
}

static void
log_plan (GstBaseTransform *trans, GstBuffer *buffer)
{
  GstRawStageFilterPrivate *priv = get_private (trans);
  gint n_steps = gst_raw_chain_count_steps (priv->chain);
  GstDebugLevel level =
      n_steps == priv->n_logged_steps ? GST_LEVEL_LOG : GST_LEVEL_INFO;
  g_autofree gchar *steps = NULL;

  priv->n_logged_steps = n_steps;
  if (gst_debug_category_get_threshold (GST_CAT_DEFAULT) < level)
    return;
  steps = gst_raw_chain_to_string (priv->chain);
  GST_CAT_LEVEL_LOG (GST_CAT_DEFAULT, level, trans,
      "frame at %" GST_TIME_FORMAT ": %s, %s",
      GST_TIME_ARGS (GST_BUFFER_PTS (buffer)), steps,
      priv->new_pixels ? "into a new buffer" : "in its own buffer");
}

static gboolean
plan_frame (GstBaseTransform *trans, GstBuffer *buffer, GError **error)
{
  GstRawStageFilterPrivate *priv = get_private (trans);
  guint was_switched_off = priv->setup.switched_off;
  GstRawFrame in;
  GError *warning;

  priv->setup = get_setup (trans);
  if (priv->setup.switched_off != was_switched_off)
    pass_caps_to_stages (priv);
  if (!gst_raw_frame_init (&in, &priv->in_info, buffer, error))
    return FALSE;

  gst_raw_chain_begin (priv->chain, &in);
  warning = gst_raw_input_check (&priv->input_check, &in, priv->chain);
  if (warning)
    GST_RAW_POST_WARNING (trans, warning);
  if (!plan_stages (priv, in, error))
    return FALSE;

  priv->new_pixels = needs_new_pixels (priv, &in);
  log_plan (trans, buffer);
  return TRUE;
}

static GstFlowReturn
choose_output (GstBaseTransform *trans, GstBuffer *in, GstBuffer **out,
    GError **error)
{
  GstRawStageFilterPrivate *priv = get_private (trans);
  GstFlowReturn flow = GST_FLOW_OK;

  if (priv->new_pixels)
    flow = GST_BASE_TRANSFORM_CLASS (parent_class)
               ->prepare_output_buffer (trans, in, out);
  else if (gst_raw_chain_count_steps (priv->chain) == 0 ||
      gst_buffer_is_writable (in))
    *out = in;
  else
    *out = gst_raw_pool_acquire_view (priv->views, in);

  if (flow == GST_FLOW_ERROR)
    g_propagate_error (error,
        gst_raw_pool_error_new (priv->in_info.width, priv->in_info.height));
  return flow;
}

static GstFlowReturn
gst_raw_stage_filter_prepare_output_buffer (GstBaseTransform *trans,
    GstBuffer *in, GstBuffer **out)
{
  GstRawStageFilterPrivate *priv = get_private (trans);
  GstFlowReturn flow = GST_FLOW_ERROR;
  GError *error = NULL;

  if (!priv->out_caps)
    return GST_FLOW_NOT_NEGOTIATED;
  if (plan_frame (trans, in, &error))
    flow = choose_output (trans, in, out, &error);
  if (flow != GST_FLOW_OK)
    gst_raw_chain_end (priv->chain);
  if (error)
    GST_RAW_POST_ERROR (trans, error);
  return flow;
}

/* No stage moves pixels, so regions and crops stay true. A copy must not keep
 * another buffer from returning to its pool. */
static gboolean
gst_raw_stage_filter_transform_meta (GstBaseTransform *trans, GstBuffer *out,
    GstMeta *meta, GstBuffer *in)
{
  GType api = meta->info->api;

  return api != GST_PARENT_BUFFER_META_API_TYPE &&
      !gst_meta_api_type_has_tag (api,
          g_quark_from_static_string (GST_META_TAG_MEMORY_STR)) &&
      !gst_meta_api_type_has_tag (api,
          g_quark_from_static_string (GST_META_TAG_VIDEO_COLORSPACE_STR));
}

static gboolean
write_picture (GstRawStageFilterPrivate *priv, GstBuffer *out, GError **error)
{
  GstVideoFrame picture;
  gboolean ok;

  if (!gst_video_frame_map (&picture, &priv->picture_info, out,
          GST_MAP_WRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE,
        "The buffers of the following element cannot be written. Put "
        "videoconvert before it.");
    return FALSE;
  }
  ok = gst_raw_chain_run_to_picture (priv->chain, &picture, error);
  gst_video_frame_unmap (&picture);
  return ok;
}

static gboolean
write_frame (GstRawStageFilterPrivate *priv, GstBuffer *out, GError **error)
{
  GstRawFrame frame;
  gboolean ok = gst_raw_frame_init (&frame, &priv->out_info, out, error) &&
      gst_raw_frame_map (&frame, GST_MAP_WRITE, error) &&
      gst_raw_chain_run_to_frame (priv->chain, &frame, error);

  gst_raw_frame_unmap (&frame);
  return ok;
}

static gboolean
run_chain (GstRawStageFilterPrivate *priv, GstBuffer *out, GError **error)
{
  GstRawChainEffect effect = gst_raw_chain_get_effect (priv->chain);

  if (effect == GST_RAW_CHAIN_MAKES_PICTURE)
    return write_picture (priv, out, error);
  if (priv->new_pixels)
    return write_frame (priv, out, error);
  return effect == GST_RAW_CHAIN_IDLE ||
      gst_raw_chain_run_in_place (priv->chain, error);
}

static GstFlowReturn
gst_raw_stage_filter_transform (GstBaseTransform *trans, GstBuffer *in,
    GstBuffer *out)
{
  GstRawStageFilterPrivate *priv = get_private (trans);
  GError *error = NULL;
  gboolean ok = run_chain (priv, out, &error);

  gst_raw_chain_end (priv->chain);
  if (!ok) {
    GST_RAW_POST_ERROR (trans, error);
    return GST_FLOW_ERROR;
  }
  if (priv->sets_meta)
    gst_raw_sensor_meta_set (out, &priv->out_sensor);
  for (guint i = 0; priv->setup.stages[i]; i++)
    gst_raw_stage_finish (priv->setup.stages[i], out);
  return GST_FLOW_OK;
}

static void
set_stage_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  gst_raw_stage_set_property (get_private (object)->only_stage, id, value,
      pspec);
}

static void
get_stage_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  gst_raw_stage_get_property (get_private (object)->only_stage, id, value);
}

GType
gst_raw_stage_filter_subclass (const gchar *name, GClassInitFunc class_init)
{
  GType type = g_type_from_name (name);

  if (type)
    return type;
  return g_type_register_static_simple (GST_TYPE_RAW_STAGE_FILTER, name,
      sizeof (GstRawStageFilterClass), class_init, sizeof (GstRawStageFilter),
      NULL, 0);
}

void
gst_raw_stage_filter_class_set_stage (GstRawStageFilterClass *klass,
    GType stage_type)
{
  GstRawStageClass *stage_class = g_type_class_ref (stage_type);

  klass->stage_type = stage_type;
  G_OBJECT_CLASS (klass)->set_property = set_stage_property;
  G_OBJECT_CLASS (klass)->get_property = get_stage_property;
  stage_class->install_properties (G_OBJECT_CLASS (klass));
  g_type_class_unref (stage_class);
}

static void
gst_raw_stage_filter_constructed (GObject *object)
{
  GType type = GST_RAW_STAGE_FILTER_GET_CLASS (object)->stage_type;

  G_OBJECT_CLASS (parent_class)->constructed (object);
  if (type)
    get_private (object)->only_stage =
        gst_raw_stage_new (type, "stage", GST_ELEMENT (object), FALSE);
}

static void
gst_raw_stage_filter_finalize (GObject *object)
{
  GstRawStageFilterPrivate *priv = get_private (object);

  if (priv->only_stage)
    gst_object_unparent (GST_OBJECT (priv->only_stage));
  gst_raw_pool_clear (&priv->views);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_raw_stage_filter_class_init (GstRawStageFilterClass *klass)
{
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (klass->category, "rawfilter", 0, "Raw filters");
  G_OBJECT_CLASS (klass)->constructed = gst_raw_stage_filter_constructed;
  G_OBJECT_CLASS (klass)->finalize = gst_raw_stage_filter_finalize;
  trans_class->start = gst_raw_stage_filter_start;
  trans_class->stop = gst_raw_stage_filter_stop;
  trans_class->transform_caps = gst_raw_stage_filter_transform_caps;
  trans_class->fixate_caps = gst_raw_stage_filter_fixate_caps;
  trans_class->set_caps = gst_raw_stage_filter_set_caps;
  trans_class->sink_event = gst_raw_stage_filter_sink_event;
  trans_class->decide_allocation = gst_raw_stage_filter_decide_allocation;
  trans_class->propose_allocation = gst_raw_stage_filter_propose_allocation;
  trans_class->submit_input_buffer = gst_raw_transform_submit_input_buffer;
  trans_class->before_transform = gst_raw_stage_filter_before_transform;
  trans_class->prepare_output_buffer =
      gst_raw_stage_filter_prepare_output_buffer;
  trans_class->transform_meta = gst_raw_stage_filter_transform_meta;
  trans_class->transform = gst_raw_stage_filter_transform;

  gst_raw_meta_register ();
  gst_type_mark_as_plugin_api (GST_TYPE_RAW_STAGE_FILTER, 0);
}

static void
gst_raw_stage_filter_init (GstRawStageFilter *filter)
{
  get_private (filter)->views = gst_raw_pool_new_for_views ();
  /* So that a source sends its packed form to an element that takes it. */
  gst_base_transform_set_prefer_passthrough (GST_BASE_TRANSFORM (filter),
      FALSE);
}
