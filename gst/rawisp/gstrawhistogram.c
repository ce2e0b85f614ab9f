/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawhistogram
 * @title: rawhistogram
 *
 * Attaches a GstRawHistogramMeta to each frame, and with `post-messages` also
 * posts its fields as a `raw-histogram` element message. The picture passes
 * untouched.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 -m mira220src device=emulator ! rawunpack ! \
 *     rawhistogram post-messages=true ! fakesink
 * ]|
 */

#include "config.h"

#include "gstrawhistogram.h"

#include <gst/rawsensor/gstrawenum.h>
#include <gst/rawsensor/gstrawpads.h>
#include <gst/rawsensor/gstrawpool.h>
#include "correct/histogram.h"

#define DEFAULT_BINS 32
#define MAX_BINS 65536
#define MAX_SKIP_PAIRS 255

enum {
  PROP_BINS = 1,
  PROP_REGION_X,
  PROP_REGION_Y,
  PROP_REGION_WIDTH,
  PROP_REGION_HEIGHT,
  PROP_SKIP_PAIRS,
  PROP_CHANNEL,
  PROP_POST_MESSAGES,
};

typedef enum {
  CHANNEL_ALL,
  CHANNEL_RED,
  CHANNEL_GREEN,
  CHANNEL_BLUE,
  CHANNEL_INFRARED,
} Channel;

typedef struct {
  guint n_bins;
  GstRawSampling sampling;
  Channel channel;
  gboolean post_messages;
} Properties;

struct _GstRawHistogramStage {
  GstRawStage parent;

  Properties properties;
  GstRawStatistics *statistics;
  GstBufferPool *pool;
  guint pool_bins;

  /* Of the frame in hand. */
  GstBuffer *bins;
  GstRawSensorValues sensor;
  gboolean posts;
};

GST_DEBUG_CATEGORY_STATIC (rawhistogram_debug);
#define GST_CAT_DEFAULT rawhistogram_debug

G_DEFINE_TYPE_WITH_CODE (GstRawHistogramStage, gst_raw_histogram_stage,
    GST_TYPE_RAW_STAGE,
    GST_DEBUG_CATEGORY_INIT (rawhistogram_debug, "rawhistogram", 0,
        "Raw histogram"));

static GType
gst_raw_histogram_channel_get_type (void)
{
  static const GEnumValue values[] = {
    { CHANNEL_ALL, "Every pixel", "all" },
    { CHANNEL_RED, "Red pixels", "red" },
    { CHANNEL_GREEN, "Green pixels", "green" },
    { CHANNEL_BLUE, "Blue pixels", "blue" },
    { CHANNEL_INFRARED, "Infrared pixels of an RGB-IR mosaic", "infrared" },
    { 0 },
  };

  return gst_raw_enum_type ("GstRawHistogramChannel", values);
}

static guint
fit_length (guint length, guint room)
{
  return length == 0 ? room : MIN (length, room);
}

static gboolean
gst_raw_histogram_stage_check (GstRawStage *stage, const GstRawFrame *in,
    GError **error)
{
  const Properties *properties = &GST_RAW_HISTOGRAM_STAGE (stage)->properties;
  const GstRawSampling *sampling = &properties->sampling;
  const GstRawInfo *info = in ? &in->info : NULL;

  if (!info)
    return TRUE;
  if (sampling->x >= info->width || sampling->y >= info->height) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The region starts at column %u, row %u, outside the %ux%u frame. "
        "Lower region-x or region-y.",
        sampling->x, sampling->y, info->width, info->height);
    return FALSE;
  }
  if (properties->channel != CHANNEL_ALL &&
      info->mosaic != GST_RAW_MOSAIC_RGBIR &&
      (info->mosaic == GST_RAW_MOSAIC_MONO ||
          properties->channel == CHANNEL_INFRARED)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "These frames have no pixels of the chosen channel. Use channel=all.");
    return FALSE;
  }
  return TRUE;
}

static GstBuffer *
acquire_bins (GstRawHistogramStage *self, guint n_bins)
{
  GstBuffer *bins = NULL;

  if (!self->pool || self->pool_bins != n_bins) {
    gst_raw_pool_clear (&self->pool);
    self->pool = gst_raw_pool_new_active (NULL, n_bins * sizeof (guint32));
    self->pool_bins = n_bins;
  }
  gst_buffer_pool_acquire_buffer (self->pool, &bins, NULL);
  return bins;
}

static gboolean
gst_raw_histogram_stage_plan (GstRawStage *stage, GstRawFrame *frame,
    GstRawChain *chain, GError **error)
{
  GstRawHistogramStage *self = GST_RAW_HISTOGRAM_STAGE (stage);
  const GstRawInfo *info = &frame->info;
  guint n_bins = MIN (self->properties.n_bins, 1u << info->depth);
  GstRawSampling sampling = self->properties.sampling;

  gst_clear_buffer (&self->bins);
  self->bins = acquire_bins (self, n_bins);
  if (!self->bins) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "There is no memory for the histogram. Lower bins.");
    return FALSE;
  }
  self->sensor = frame->sensor;
  self->posts = self->properties.post_messages;
  sampling.width = fit_length (sampling.width, info->width - sampling.x);
  sampling.height = fit_length (sampling.height, info->height - sampling.y);
  sampling.color = "\0RGBI"[self->properties.channel];
  gst_raw_statistics_plan (self->statistics, frame, &sampling, n_bins, chain);
  return TRUE;
}

static void
gst_raw_histogram_stage_finish (GstRawStage *stage, GstBuffer *out)
{
  GstRawHistogramStage *self = GST_RAW_HISTOGRAM_STAGE (stage);
  g_autoptr (GstBuffer) bins = g_steal_pointer (&self->bins);
  GstRawHistogram histogram = { .bins = bins };

  gst_raw_statistics_get (self->statistics, &histogram);
  GST_LOG_OBJECT (self, "mean %.1f, %u pixels black and %u white",
      histogram.mean, histogram.clipped_black, histogram.clipped_white);
  gst_raw_histogram_meta_set (out, &histogram);
  if (self->posts)
    gst_raw_histogram_post (GST_ELEMENT (GST_OBJECT_PARENT (self)), &histogram,
        &self->sensor, GST_BUFFER_PTS (out));
}

static void
gst_raw_histogram_stage_stop (GstRawStage *stage)
{
  gst_clear_buffer (&GST_RAW_HISTOGRAM_STAGE (stage)->bins);
  gst_raw_pool_clear (&GST_RAW_HISTOGRAM_STAGE (stage)->pool);
}

static void
gst_raw_histogram_stage_set_property (GstRawStage *stage, guint id,
    const GValue *value)
{
  GstRawHistogramStage *self = GST_RAW_HISTOGRAM_STAGE (stage);

  switch (id) {
    case PROP_BINS:
      self->properties.n_bins = g_value_get_uint (value);
      break;
    case PROP_REGION_X:
      self->properties.sampling.x = g_value_get_uint (value);
      break;
    case PROP_REGION_Y:
      self->properties.sampling.y = g_value_get_uint (value);
      break;
    case PROP_REGION_WIDTH:
      self->properties.sampling.width = g_value_get_uint (value);
      break;
    case PROP_REGION_HEIGHT:
      self->properties.sampling.height = g_value_get_uint (value);
      break;
    case PROP_SKIP_PAIRS:
      self->properties.sampling.skip_pairs = g_value_get_uint (value);
      break;
    case PROP_CHANNEL:
      self->properties.channel = g_value_get_enum (value);
      break;
    case PROP_POST_MESSAGES:
      self->properties.post_messages = g_value_get_boolean (value);
      break;
    default:
      g_assert_not_reached ();
  }
}

static void
gst_raw_histogram_stage_get_property (GstRawStage *stage, guint id,
    GValue *value)
{
  GstRawHistogramStage *self = GST_RAW_HISTOGRAM_STAGE (stage);

  switch (id) {
    case PROP_BINS:
      g_value_set_uint (value, self->properties.n_bins);
      break;
    case PROP_REGION_X:
      g_value_set_uint (value, self->properties.sampling.x);
      break;
    case PROP_REGION_Y:
      g_value_set_uint (value, self->properties.sampling.y);
      break;
    case PROP_REGION_WIDTH:
      g_value_set_uint (value, self->properties.sampling.width);
      break;
    case PROP_REGION_HEIGHT:
      g_value_set_uint (value, self->properties.sampling.height);
      break;
    case PROP_SKIP_PAIRS:
      g_value_set_uint (value, self->properties.sampling.skip_pairs);
      break;
    case PROP_CHANNEL:
      g_value_set_enum (value, self->properties.channel);
      break;
    case PROP_POST_MESSAGES:
      g_value_set_boolean (value, self->properties.post_messages);
      break;
    default:
      g_assert_not_reached ();
  }
}

static void
gst_raw_histogram_stage_finalize (GObject *object)
{
  gst_raw_statistics_free (GST_RAW_HISTOGRAM_STAGE (object)->statistics);
  G_OBJECT_CLASS (gst_raw_histogram_stage_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *klass)
{
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
      GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE;

  g_object_class_install_property (klass, PROP_BINS,
      g_param_spec_uint ("bins", "Bins",
          "Number of bins, spread evenly from 0 to full scale. Frames with "
          "fewer counts get one bin a count. Up to 32 are the fastest",
          1, MAX_BINS, DEFAULT_BINS, flags));
  g_object_class_install_property (klass, PROP_REGION_X,
      g_param_spec_uint ("region-x", "Region x",
          "Left edge of the region that is counted, in pixels", 0,
          GST_RAW_MAX_SIZE - 1, 0, flags));
  g_object_class_install_property (klass, PROP_REGION_Y,
      g_param_spec_uint ("region-y", "Region y",
          "Top edge of the region that is counted, in pixels", 0,
          GST_RAW_MAX_SIZE - 1, 0, flags));
  g_object_class_install_property (klass, PROP_REGION_WIDTH,
      g_param_spec_uint ("region-width", "Region width",
          "Width of the region, in pixels (0 = to the frame's right edge)", 0,
          GST_RAW_MAX_SIZE, 0, flags));
  g_object_class_install_property (klass, PROP_REGION_HEIGHT,
      g_param_spec_uint ("region-height", "Region height",
          "Height of the region, in pixels (0 = to the frame's bottom edge)", 0,
          GST_RAW_MAX_SIZE, 0, flags));
  g_object_class_install_property (klass, PROP_SKIP_PAIRS,
      g_param_spec_uint ("skip-pairs", "Skip pairs",
          "Pairs of pixels to skip after each pair that is counted in a row, "
          "as the Mira220's own statistics do",
          0, MAX_SKIP_PAIRS, 0, flags));
  g_object_class_install_property (klass, PROP_CHANNEL,
      g_param_spec_enum ("channel", "Channel",
          "Which pixels of a colour mosaic are counted",
          gst_raw_histogram_channel_get_type (), CHANNEL_ALL, flags));
  g_object_class_install_property (klass, PROP_POST_MESSAGES,
      g_param_spec_boolean ("post-messages", "Post messages",
          "Post a raw-histogram element message for each frame", FALSE, flags));
}

static void
gst_raw_histogram_stage_class_init (GstRawHistogramStageClass *klass)
{
  GstRawStageClass *stage_class = GST_RAW_STAGE_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_raw_histogram_stage_finalize;
  stage_class->install_properties = install_properties;
  stage_class->set_property = gst_raw_histogram_stage_set_property;
  stage_class->get_property = gst_raw_histogram_stage_get_property;
  stage_class->check = gst_raw_histogram_stage_check;
  stage_class->stop = gst_raw_histogram_stage_stop;
  stage_class->plan = gst_raw_histogram_stage_plan;
  stage_class->finish = gst_raw_histogram_stage_finish;
  gst_raw_stage_class_install_properties (stage_class);
}

static void
gst_raw_histogram_stage_init (GstRawHistogramStage *self)
{
  self->properties.n_bins = DEFAULT_BINS;
  self->statistics = gst_raw_statistics_new ();
}

static void
element_class_init (gpointer klass, gpointer data)
{
  gst_raw_stage_filter_class_set_stage (klass, GST_TYPE_RAW_HISTOGRAM_STAGE);
  GST_RAW_STAGE_FILTER_CLASS (klass)->category = GST_CAT_DEFAULT;
  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_UNPACKED_CAPS, GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (klass, "Raw histogram",
      "Filter/Analyzer/Video",
      "Measures the histogram, clipping and mean of raw frames",
      "gst-plugins-ams contributors");
}

GST_ELEMENT_REGISTER_DEFINE (rawhistogram, "rawhistogram", GST_RANK_NONE,
    gst_raw_stage_filter_subclass ("GstRawHistogram", element_class_init));
