/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-dngenc
 * @title: dngenc
 *
 * Turns each mono or Bayer frame into one uncompressed DNG file that holds the
 * sensor's counts. The filter pattern comes from the caps; the black and white
 * level, exposure, gain and sensor name come from the `GstRawSensorMeta`.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 mira220src device=emulator num-buffers=3 ! rawunpack ! \
 *     dngenc ! multifilesink location=frame%05d.dng
 * ]|
 */

#include "config.h"

#include "gstdngenc.h"
#include "dngwriter.h"

#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawtransform.h>
#include <gst/video/video.h>

struct _GstDngEnc {
  GstBaseTransform parent;

  GstRawInfo info;
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_RAW_MONO_CAPS "; " GST_RAW_BAYER_CAPS));

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("image/x-adobe-dng, " GST_RAW_SIZE_CAPS));

#define parent_class gst_dng_enc_parent_class
G_DEFINE_TYPE (GstDngEnc, gst_dng_enc, GST_TYPE_BASE_TRANSFORM);
GST_ELEMENT_REGISTER_DEFINE (dngenc, "dngenc", GST_RANK_NONE, GST_TYPE_DNG_ENC);

/* The other pad's template, with the sizes and frame rates of `caps`. */
static GstCaps *
gst_dng_enc_transform_caps (GstBaseTransform *trans, GstPadDirection direction,
    GstCaps *caps, GstCaps *filter)
{
  static const gchar *const kept[] = { "width", "height", "framerate" };
  GstStaticPadTemplate *other =
      direction == GST_PAD_SINK ? &src_template : &sink_template;
  g_autoptr (GstCaps) result = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GstStructure *s = gst_caps_get_structure (caps, i);
    GstCaps *part =
        gst_caps_make_writable (gst_static_pad_template_get_caps (other));

    for (guint j = 0; j < G_N_ELEMENTS (kept); j++) {
      if (gst_structure_has_field (s, kept[j]))
        gst_caps_set_value (part, kept[j],
            gst_structure_get_value (s, kept[j]));
    }
    result = gst_caps_merge (result, part);
  }
  if (filter)
    return gst_caps_intersect_full (filter, result, GST_CAPS_INTERSECT_FIRST);
  return g_steal_pointer (&result);
}

static gboolean
gst_dng_enc_set_caps (GstBaseTransform *trans, GstCaps *in, GstCaps *out)
{
  GError *error = NULL;

  if (gst_raw_info_from_caps (&GST_DNG_ENC (trans)->info, in, &error))
    return TRUE;
  GST_RAW_POST_ERROR (trans, error);
  return FALSE;
}

static gboolean
gst_dng_enc_propose_allocation (GstBaseTransform *trans, GstQuery *decide_query,
    GstQuery *query)
{
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return TRUE;
}

static gboolean
gst_dng_enc_decide_allocation (GstBaseTransform *trans, GstQuery *query)
{
  gst_raw_transform_use_own_pool (query, NULL,
      gst_dng_max_size (&GST_DNG_ENC (trans)->info));
  return TRUE;
}

/* A file must not keep a frame from returning to its pool. */
static gboolean
gst_dng_enc_transform_meta (GstBaseTransform *trans, GstBuffer *out,
    GstMeta *meta, GstBuffer *in)
{
  return meta->info->api != GST_PARENT_BUFFER_META_API_TYPE &&
      GST_BASE_TRANSFORM_CLASS (parent_class)
          ->transform_meta (trans, out, meta, in);
}

static GstFlowReturn
gst_dng_enc_transform (GstBaseTransform *trans, GstBuffer *in, GstBuffer *out)
{
  GError *error = NULL;
  GstRawFrame frame;
  GstMapInfo map;
  gsize size = 0;

  if (!gst_buffer_map (out, &map, GST_MAP_WRITE)) {
    GST_ELEMENT_ERROR (trans, RESOURCE, WRITE,
        ("The output buffer cannot be mapped."), (NULL));
    return GST_FLOW_ERROR;
  }
  if (gst_raw_frame_init (&frame, &GST_DNG_ENC (trans)->info, in, &error) &&
      gst_raw_frame_map (&frame, GST_MAP_READ, &error)) {
    size = gst_dng_write (&frame, map.data, map.size, &error);
    gst_raw_frame_unmap (&frame);
  }
  gst_buffer_unmap (out, &map);

  if (size == 0) {
    GST_RAW_POST_ERROR (trans, error);
    return GST_FLOW_ERROR;
  }
  gst_buffer_set_size (out, size);
  return GST_FLOW_OK;
}

static void
gst_dng_enc_class_init (GstDngEncClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  gst_element_class_set_static_metadata (element_class, "DNG encoder",
      "Codec/Encoder/Image",
      "Writes each mono or Bayer frame as a lossless Digital Negative",
      "gst-plugins-ams contributors");
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);

  trans_class->transform_caps = gst_dng_enc_transform_caps;
  trans_class->set_caps = gst_dng_enc_set_caps;
  trans_class->propose_allocation = gst_dng_enc_propose_allocation;
  trans_class->decide_allocation = gst_dng_enc_decide_allocation;
  trans_class->submit_input_buffer = gst_raw_transform_submit_input_buffer;
  trans_class->transform_meta = gst_dng_enc_transform_meta;
  trans_class->transform = gst_dng_enc_transform;
}

static void
gst_dng_enc_init (GstDngEnc *self)
{
}
