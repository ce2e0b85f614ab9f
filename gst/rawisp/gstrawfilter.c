/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawfilter.h"
#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawpool.h>
#include <gst/rawsensor/gstrawpreset.h>
#include <gst/rawsensor/gstrawtransform.h>

#include <gst/video/video.h>

typedef struct {
  gboolean has_info;
  gboolean size_was_checked;
  GstRawInfo in_info;
  GstRawInfo out_info;
  gboolean same_format;
  gboolean downstream_takes_padding;
  GstBufferPool *views;

  /* Of the buffer in hand. */
  GstRawFrame in;
  GstRawFilterAction action;
  gboolean new_pixels;
} GstRawFilterPrivate;

#define parent_class gst_raw_filter_parent_class
G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstRawFilter, gst_raw_filter,
    GST_TYPE_BASE_TRANSFORM,
    G_ADD_PRIVATE (GstRawFilter) GST_RAW_IMPLEMENT_PRESET);

static GstRawFilterPrivate *
get_private (GstBaseTransform *trans)
{
  return gst_raw_filter_get_instance_private (GST_RAW_FILTER (trans));
}

static gboolean
output_info_from_caps (GstRawInfo *info, const GstCaps *caps, GError **error)
{
  GstVideoInfo video;

  if (gst_raw_info_from_caps (info, caps, NULL))
    return TRUE;
  if (!gst_video_info_from_caps (&video, caps) || video.stride[0] <= 0)
    return gst_raw_info_from_caps (info, caps, error);

  gst_raw_info_init (info, GST_RAW_MOSAIC_MONO, GST_RAW_PACKING_8, 8);
  if (!gst_raw_info_set_size (info, video.width, video.height, error))
    return FALSE;
  info->stride = video.stride[0];
  return TRUE;
}

static gboolean
gst_raw_filter_set_caps (GstBaseTransform *trans, GstCaps *in, GstCaps *out)
{
  GstRawFilterClass *klass = GST_RAW_FILTER_GET_CLASS (trans);
  GstRawFilterPrivate *priv = get_private (trans);
  GError *error = NULL;

  priv->has_info = gst_raw_info_from_caps (&priv->in_info, in, &error) &&
      output_info_from_caps (&priv->out_info, out, &error) &&
      (!klass->set_info ||
          klass->set_info (GST_RAW_FILTER (trans), &priv->in_info,
              &priv->out_info, &error));
  priv->size_was_checked = FALSE;
  priv->same_format = gst_caps_can_intersect (in, out);
  if (!priv->has_info)
    GST_RAW_POST_ERROR (trans, error);
  return priv->has_info;
}

static void
explain_refusal (GstBaseTransform *trans, GstCaps *in)
{
  g_autoptr (GstCaps) out =
      GST_BASE_TRANSFORM_GET_CLASS (trans)->transform_caps (trans, GST_PAD_SINK,
          in, NULL);
  g_autoptr (GstCaps) accepted = gst_pad_peer_query_caps (trans->srcpad, out);

  if (gst_caps_is_empty (accepted) && !gst_caps_is_empty (out))
    GST_RAW_POST_ERROR (trans,
        gst_raw_error_new_refused_caps (trans->srcpad, out));
}

static gboolean
gst_raw_filter_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  g_autoptr (GstEvent) held = gst_event_ref (event);
  GstCaps *caps;

  if (GST_BASE_TRANSFORM_CLASS (parent_class)->sink_event (trans, event))
    return TRUE;
  if (GST_EVENT_TYPE (held) == GST_EVENT_CAPS) {
    gst_event_parse_caps (held, &caps);
    explain_refusal (trans, caps);
  }
  return FALSE;
}

static gboolean
gst_raw_filter_decide_allocation (GstBaseTransform *trans, GstQuery *query)
{
  GstRawFilterPrivate *priv = get_private (trans);
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, NULL);
  priv->downstream_takes_padding =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);

  /* Downstream's pools know nothing of Bayer strides. */
  gst_raw_transform_use_own_pool (query, caps,
      gst_raw_info_size (&priv->out_info));
  return TRUE;
}

static gboolean
gst_raw_filter_propose_allocation (GstBaseTransform *trans,
    GstQuery *decide_query, GstQuery *query)
{
  GstRawFilterPrivate *priv = get_private (trans);

  /* Invite padding only where it costs no copy here. */
  if (!priv->same_format || priv->downstream_takes_padding)
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return TRUE;
}

static void
gst_raw_filter_before_transform (GstBaseTransform *trans, GstBuffer *buffer)
{
  GstClockTime time = GST_CLOCK_TIME_NONE;

  if (trans->segment.format == GST_FORMAT_TIME)
    time = gst_segment_to_stream_time (&trans->segment, GST_FORMAT_TIME,
        GST_BUFFER_PTS (buffer));
  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT (trans), time);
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
needs_new_pixels (const GstRawFilterPrivate *priv, GstBuffer *buffer)
{
  return priv->action == GST_RAW_FILTER_CONVERT ||
      (priv->action == GST_RAW_FILTER_MODIFY &&
          !pixels_are_writable (buffer)) ||
      (gst_raw_frame_is_padded (&priv->in) && !priv->downstream_takes_padding);
}

/* Rows that are longer than the caps say would give a sheared picture. */
static void
check_for_spare_bytes (GstBaseTransform *trans, const GstRawFrame *frame)
{
  const GstRawInfo *info = &frame->info;
  gsize size = gst_buffer_get_size (frame->buffer);

  if (size >= gst_raw_info_size (info) + info->height &&
      !gst_buffer_get_video_meta (frame->buffer))
    GST_ELEMENT_WARNING (trans, STREAM, FORMAT,
        ("A buffer of %" G_GSIZE_FORMAT " bytes is larger than a %ux%u frame, "
         "which takes %" G_GSIZE_FORMAT ", and the rest is ignored. If the "
         "picture is wrong, correct the caps, or set rawunpack's stride.",
            size, info->width, info->height, gst_raw_info_size (info)),
        (NULL));
}

static GstFlowReturn
gst_raw_filter_prepare_output_buffer (GstBaseTransform *trans, GstBuffer *in,
    GstBuffer **out)
{
  GstRawFilterPrivate *priv = get_private (trans);
  GError *error = NULL;

  if (!priv->has_info)
    return GST_FLOW_NOT_NEGOTIATED;
  if (!gst_raw_frame_init (&priv->in, &priv->in_info, in, &error)) {
    GST_RAW_POST_ERROR (trans, error);
    return GST_FLOW_ERROR;
  }
  if (!priv->size_was_checked)
    check_for_spare_bytes (trans, &priv->in);
  priv->size_was_checked = TRUE;
  priv->action = GST_RAW_FILTER_GET_CLASS (trans)->plan (GST_RAW_FILTER (trans),
      &priv->in);

  priv->new_pixels = needs_new_pixels (priv, in);
  if (priv->new_pixels)
    return GST_BASE_TRANSFORM_CLASS (parent_class)
        ->prepare_output_buffer (trans, in, out);

  if (priv->action == GST_RAW_FILTER_PASS || gst_buffer_is_writable (in))
    *out = in;
  else
    *out = gst_raw_pool_acquire_view (priv->views, in);
  return GST_FLOW_OK;
}

/* No filter moves pixels, so regions and crops stay true. A copy must not keep
 * another buffer from returning to its pool. */
static gboolean
gst_raw_filter_transform_meta (GstBaseTransform *trans, GstBuffer *out,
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
map_frames (GstRawFilterPrivate *priv, GstRawFrame *out, GstBuffer *buffer,
    gboolean new_pixels, GError **error)
{
  GstRawFrame *in = &priv->in;
  gboolean in_place = !new_pixels && priv->action == GST_RAW_FILTER_MODIFY;

  if (!gst_raw_frame_map (in, in_place ? GST_MAP_READWRITE : GST_MAP_READ,
          error))
    return FALSE;

  *out = (GstRawFrame){ .info = priv->out_info,
    .sensor = in->sensor,
    .buffer = buffer };
  if (priv->same_format) {
    out->info.depth = in->info.depth;
    out->info.shift = in->info.shift;
  }
  if (new_pixels)
    return gst_raw_frame_map (out, GST_MAP_WRITE, error);
  out->info.stride = in->info.stride;
  out->data = in->data;
  return TRUE;
}

static GstFlowReturn
gst_raw_filter_transform (GstBaseTransform *trans, GstBuffer *in_buffer,
    GstBuffer *out_buffer)
{
  GstRawFilterPrivate *priv = get_private (trans);
  gboolean new_pixels = priv->new_pixels;
  GstRawFrame out = { 0 };
  GError *error = NULL;
  gboolean ok;

  if (priv->action == GST_RAW_FILTER_PASS && !new_pixels)
    return GST_FLOW_OK;

  ok = map_frames (priv, &out, out_buffer, new_pixels, &error);
  if (ok && new_pixels && priv->action <= GST_RAW_FILTER_INSPECT)
    gst_raw_frame_copy (&out, &priv->in);
  if (ok && priv->action != GST_RAW_FILTER_PASS)
    ok = GST_RAW_FILTER_GET_CLASS (trans)->process (GST_RAW_FILTER (trans),
        &priv->in, &out, &error);
  if (new_pixels)
    gst_raw_frame_unmap (&out);
  gst_raw_frame_unmap (&priv->in);

  if (!ok) {
    GST_RAW_POST_ERROR (trans, error);
    return GST_FLOW_ERROR;
  }
  if (out.sensor.known)
    gst_raw_sensor_meta_set (out_buffer, &out.sensor);
  return GST_FLOW_OK;
}

void
gst_raw_filter_set_input_stride (GstRawFilter *filter, gsize stride)
{
  get_private (GST_BASE_TRANSFORM (filter))->in_info.stride = stride;
}

void
gst_raw_filter_class_add_pads (GstRawFilterClass *klass, const gchar *sink_caps,
    const gchar *src_caps)
{
  g_autoptr (GstCaps) sink = gst_caps_from_string (sink_caps);
  g_autoptr (GstCaps) src = gst_caps_from_string (src_caps);

  gst_element_class_add_pad_template (GST_ELEMENT_CLASS (klass),
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, sink));
  gst_element_class_add_pad_template (GST_ELEMENT_CLASS (klass),
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, src));
}

static void
gst_raw_filter_finalize (GObject *object)
{
  gst_raw_pool_clear (&get_private (GST_BASE_TRANSFORM (object))->views);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_raw_filter_class_init (GstRawFilterClass *klass)
{
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_raw_filter_finalize;
  trans_class->set_caps = gst_raw_filter_set_caps;
  trans_class->sink_event = gst_raw_filter_sink_event;
  trans_class->decide_allocation = gst_raw_filter_decide_allocation;
  trans_class->propose_allocation = gst_raw_filter_propose_allocation;
  trans_class->submit_input_buffer = gst_raw_transform_submit_input_buffer;
  trans_class->before_transform = gst_raw_filter_before_transform;
  trans_class->prepare_output_buffer = gst_raw_filter_prepare_output_buffer;
  trans_class->transform_meta = gst_raw_filter_transform_meta;
  trans_class->transform = gst_raw_filter_transform;

  gst_raw_meta_register ();
  gst_type_mark_as_plugin_api (GST_TYPE_RAW_FILTER, 0);
}

static void
gst_raw_filter_init (GstRawFilter *filter)
{
  get_private (GST_BASE_TRANSFORM (filter))->views =
      gst_raw_pool_new_for_views ();
}
