/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawhistogramoverlay
 * @title: rawhistogramoverlay
 *
 * Draws the histogram, the clipped shares, the exposure and the gain on the
 * picture. They come from the metas, so they describe the raw frame even after
 * it has been developed, converted or scaled.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 mira220src device=emulator ! rawisp ! rawhistogramoverlay ! \
 *     videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstrawhistogramoverlay.h"

#include <gst/rawsensor/gstrawenum.h>
#include "overlay/panel.h"
#include <gst/rawsensor/gstrawpreset.h>
#include <gst/rawsensor/gstrawtransform.h>

GST_DEBUG_CATEGORY_STATIC (overlay_debug);
#define GST_CAT_DEFAULT overlay_debug

#define DEFAULT_POSITION GST_RAW_CORNER_BOTTOM_LEFT
#define MAX_SCALE 64

enum {
  PROP_POSITION = 1,
  PROP_SCALE,
  PROP_LOGARITHMIC,
};

struct _GstRawHistogramOverlay {
  GstVideoFilter parent;

  GstRawOverlayStyle style; /* under the object lock */
  gboolean has_warned;
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_VIDEO_CAPS_MAKE (GST_RAW_DRAW_FORMATS)));

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_VIDEO_CAPS_MAKE (GST_RAW_DRAW_FORMATS)));

G_DEFINE_TYPE_WITH_CODE (GstRawHistogramOverlay, gst_raw_histogram_overlay,
    GST_TYPE_VIDEO_FILTER,
    GST_RAW_IMPLEMENT_PRESET GST_DEBUG_CATEGORY_INIT (overlay_debug,
        "rawhistogramoverlay", 0, "Raw histogram overlay"));
GST_ELEMENT_REGISTER_DEFINE (rawhistogramoverlay, "rawhistogramoverlay",
    GST_RANK_NONE, GST_TYPE_RAW_HISTOGRAM_OVERLAY);

static GType
gst_raw_histogram_overlay_position_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_RAW_CORNER_TOP_LEFT, "Top left", "top-left" },
    { GST_RAW_CORNER_TOP_RIGHT, "Top right", "top-right" },
    { GST_RAW_CORNER_BOTTOM_LEFT, "Bottom left", "bottom-left" },
    { GST_RAW_CORNER_BOTTOM_RIGHT, "Bottom right", "bottom-right" },
    { 0 },
  };

  return gst_raw_enum_type ("GstRawHistogramOverlayPosition", values);
}

static gboolean
gst_raw_histogram_overlay_start (GstBaseTransform *trans)
{
  GST_RAW_HISTOGRAM_OVERLAY (trans)->has_warned = FALSE;
  return TRUE;
}

static GstFlowReturn
gst_raw_histogram_overlay_transform_frame_ip (GstVideoFilter *filter,
    GstVideoFrame *frame)
{
  GstRawHistogramOverlay *self = GST_RAW_HISTOGRAM_OVERLAY (filter);
  GstRawHistogram histogram;
  GstRawSensorValues sensor;
  GstRawOverlayStyle style;
  gboolean found = gst_raw_histogram_meta_get (frame->buffer, &histogram);

  if (!found && !self->has_warned) {
    self->has_warned = TRUE;
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        ("The frames carry no histogram. Put rawisp or rawhistogram before "
         "this element, where the frames are still raw."),
        (NULL));
  }

  GST_OBJECT_LOCK (self);
  style = self->style;
  GST_OBJECT_UNLOCK (self);

  gst_raw_sensor_meta_get (frame->buffer, &sensor);
  GST_LOG_OBJECT (self, "drawing %u bins", found ? histogram.n_bins : 0);
  gst_raw_overlay_draw (frame, &style, found ? &histogram : NULL, &sensor);
  return GST_FLOW_OK;
}

static void
gst_raw_histogram_overlay_set_property (GObject *object, guint id,
    const GValue *value, GParamSpec *pspec)
{
  GstRawHistogramOverlay *self = GST_RAW_HISTOGRAM_OVERLAY (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_POSITION:
      self->style.corner = g_value_get_enum (value);
      break;
    case PROP_SCALE:
      self->style.scale = g_value_get_uint (value);
      break;
    case PROP_LOGARITHMIC:
      self->style.logarithmic = g_value_get_boolean (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_histogram_overlay_get_property (GObject *object, guint id,
    GValue *value, GParamSpec *pspec)
{
  GstRawHistogramOverlay *self = GST_RAW_HISTOGRAM_OVERLAY (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_POSITION:
      g_value_set_enum (value, self->style.corner);
      break;
    case PROP_SCALE:
      g_value_set_uint (value, self->style.scale);
      break;
    case PROP_LOGARITHMIC:
      g_value_set_boolean (value, self->style.logarithmic);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_histogram_overlay_class_init (GstRawHistogramOverlayClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  object_class->set_property = gst_raw_histogram_overlay_set_property;
  object_class->get_property = gst_raw_histogram_overlay_get_property;

  g_object_class_install_property (object_class, PROP_POSITION,
      g_param_spec_enum ("position", "Position",
          "The corner of the picture that holds the panel",
          gst_raw_histogram_overlay_position_get_type (), DEFAULT_POSITION,
          flags));
  g_object_class_install_property (object_class, PROP_SCALE,
      g_param_spec_uint ("scale", "Scale",
          "The panel's size, as a multiple of 142x66 pixels (0 = follow the "
          "picture's size)",
          0, MAX_SCALE, 0, flags));
  g_object_class_install_property (object_class, PROP_LOGARITHMIC,
      g_param_spec_boolean ("logarithmic", "Logarithmic",
          "Plot the logarithm of each bin, so that rare levels show", FALSE,
          flags));

  gst_element_class_set_static_metadata (element_class, "Raw histogram overlay",
      "Filter/Editor/Video",
      "Draws a raw frame's histogram, clipping, exposure and gain on the "
      "picture",
      "gst-plugins-ams contributors");
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);

  GST_BASE_TRANSFORM_CLASS (klass)->start = gst_raw_histogram_overlay_start;
  GST_BASE_TRANSFORM_CLASS (klass)->submit_input_buffer =
      gst_raw_transform_submit_input_buffer;
  GST_VIDEO_FILTER_CLASS (klass)->transform_frame_ip =
      gst_raw_histogram_overlay_transform_frame_ip;
}

static void
gst_raw_histogram_overlay_init (GstRawHistogramOverlay *self)
{
  self->style.corner = DEFAULT_POSITION;
}
