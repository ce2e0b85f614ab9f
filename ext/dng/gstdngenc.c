/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-dngenc
 * @title: dngenc
 *
 * Turns each mono or Bayer frame into one uncompressed DNG file that holds the
 * sensor's counts. The filter pattern comes from the caps; the black and white
 * level, exposure, gain, sensor name and serial number come from the
 * `GstRawSensorMeta`, and the date from a `timestamp/x-unix` reference
 * timestamp. The white balance is estimated from each frame, unless `red-gain`
 * and `blue-gain` give it.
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
#include <gst/rawsensor/gstrawpreset.h>
#include <gst/rawsensor/gstrawtransform.h>
#include <gst/video/video.h>

GST_DEBUG_CATEGORY_STATIC (dng_enc_debug);
#define GST_CAT_DEFAULT dng_enc_debug

enum {
  PROP_RED_GAIN = 1,
  PROP_BLUE_GAIN,
};

struct _GstDngEnc {
  GstBaseTransform parent;

  GstDngBalance balance; /* under the object lock */
  GstRawInfo info;
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_RAW_MONO_CAPS "; " GST_RAW_BAYER_CAPS));

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("image/x-adobe-dng, " GST_RAW_SIZE_CAPS));

#define parent_class gst_dng_enc_parent_class
G_DEFINE_TYPE_WITH_CODE (GstDngEnc, gst_dng_enc, GST_TYPE_BASE_TRANSFORM,
    GST_RAW_IMPLEMENT_PRESET);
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

  GST_INFO_OBJECT (trans, "encoding %" GST_PTR_FORMAT, in);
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

/* In the local time zone, as cameras write it. */
static GDateTime *
find_exposure_time (GstBuffer *buffer)
{
  static GstStaticCaps unix_time = GST_STATIC_CAPS ("timestamp/x-unix");
  g_autoptr (GstCaps) reference = gst_static_caps_get (&unix_time);
  const GstReferenceTimestampMeta *meta =
      gst_buffer_get_reference_timestamp_meta (buffer, reference);
  g_autoptr (GDateTime) second = NULL;

  if (!meta || !GST_CLOCK_TIME_IS_VALID (meta->timestamp))
    return NULL;
  second = g_date_time_new_from_unix_local (meta->timestamp / GST_SECOND);
  return g_date_time_add (second, meta->timestamp % GST_SECOND / GST_USECOND);
}

static GstDngBalance
choose_balance (GstDngEnc *self, const GstRawFrame *frame)
{
  GstDngBalance balance, estimate;

  GST_OBJECT_LOCK (self);
  balance = self->balance;
  GST_OBJECT_UNLOCK (self);
  if (frame->info.mosaic == GST_RAW_MOSAIC_MONO ||
      (balance.red_gain > 0 && balance.blue_gain > 0))
    return balance;
  estimate = gst_dng_estimate_balance (frame);
  if (balance.red_gain == 0)
    balance.red_gain = estimate.red_gain;
  if (balance.blue_gain == 0)
    balance.blue_gain = estimate.blue_gain;
  return balance;
}

static gsize
write_file (GstDngEnc *self, const GstRawFrame *frame, GstMapInfo *file,
    GError **error)
{
  g_autoptr (GDateTime) time = find_exposure_time (frame->buffer);
  GstDngShot shot = { choose_balance (self, frame), time };
  gsize size = gst_dng_write (frame, &shot, file->data, file->size, error);

  GST_LOG_OBJECT (self,
      "%" G_GSIZE_FORMAT " bytes, %s a date, red gain %.3f, blue gain %.3f",
      size, time ? "with" : "without", shot.balance.red_gain,
      shot.balance.blue_gain);
  return size;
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
    size = write_file (GST_DNG_ENC (trans), &frame, &map, &error);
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

static gdouble *
gain_of (GObject *object, guint id)
{
  GstDngBalance *balance = &GST_DNG_ENC (object)->balance;

  return id == PROP_RED_GAIN ? &balance->red_gain : &balance->blue_gain;
}

static void
gst_dng_enc_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  gdouble gain = g_value_get_double (value);

  GST_OBJECT_LOCK (object);
  *gain_of (object, id) = gain > 0 ? MAX (gain, 1.0 / GST_DNG_MAX_GAIN) : 0;
  GST_OBJECT_UNLOCK (object);
}

static void
gst_dng_enc_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  g_value_set_double (value, *gain_of (object, id));
  GST_OBJECT_UNLOCK (object);
}

static void
gst_dng_enc_class_init (GstDngEncClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (dng_enc_debug, "dngenc", 0, "DNG encoder");

  object_class->set_property = gst_dng_enc_set_property;
  object_class->get_property = gst_dng_enc_get_property;
  g_object_class_install_property (object_class, PROP_RED_GAIN,
      g_param_spec_double ("red-gain", "Red gain",
          "The white balance that the file names for red, from 1/16; the "
          "counts stay as they are (0 = estimate it from each frame)",
          0, GST_DNG_MAX_GAIN, 0, flags));
  g_object_class_install_property (object_class, PROP_BLUE_GAIN,
      g_param_spec_double ("blue-gain", "Blue gain",
          "The white balance that the file names for blue, from 1/16; the "
          "counts stay as they are (0 = estimate it from each frame)",
          0, GST_DNG_MAX_GAIN, 0, flags));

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
