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

struct _GstRawHistogramFilter {
  GstRawFilter parent;

  Properties properties; /* under the object lock */
  Properties active;
  GstRawStatistics *statistics;
  GstBufferPool *pool;
  guint pool_bins;
};

static gpointer parent_class;

GST_ELEMENT_REGISTER_DEFINE (rawhistogram, "rawhistogram", GST_RANK_NONE,
    GST_TYPE_RAW_HISTOGRAM_FILTER);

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

static GstRawFilterAction
gst_raw_histogram_filter_plan (GstRawFilter *filter, const GstRawFrame *in)
{
  GstRawHistogramFilter *self = GST_RAW_HISTOGRAM_FILTER (filter);

  GST_OBJECT_LOCK (self);
  self->active = self->properties;
  GST_OBJECT_UNLOCK (self);
  return GST_RAW_FILTER_INSPECT;
}

static guint
fit_length (guint length, guint room)
{
  return length == 0 ? room : MIN (length, room);
}

static gboolean
fit_sampling (Properties *active, const GstRawInfo *info, GError **error)
{
  GstRawSampling *sampling = &active->sampling;

  if (sampling->x >= info->width || sampling->y >= info->height) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The region starts at column %u, row %u, outside the %ux%u frame. "
        "Lower region-x or region-y.",
        sampling->x, sampling->y, info->width, info->height);
    return FALSE;
  }
  if (active->channel != CHANNEL_ALL && info->mosaic != GST_RAW_MOSAIC_RGBIR &&
      (info->mosaic == GST_RAW_MOSAIC_MONO ||
          active->channel == CHANNEL_INFRARED)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "These frames have no pixels of the chosen channel. Use channel=all.");
    return FALSE;
  }
  sampling->width = fit_length (sampling->width, info->width - sampling->x);
  sampling->height = fit_length (sampling->height, info->height - sampling->y);
  sampling->color = "\0RGBI"[active->channel];
  return TRUE;
}

static GstBuffer *
acquire_bins (GstRawHistogramFilter *self, guint n_bins)
{
  GstBuffer *bins = NULL;

  if (!self->pool || self->pool_bins != n_bins) {
    gst_raw_pool_clear (&self->pool);
    self->pool = gst_raw_pool_new (NULL, n_bins * sizeof (guint32));
    self->pool_bins = n_bins;
    gst_buffer_pool_set_active (self->pool, TRUE);
  }
  gst_buffer_pool_acquire_buffer (self->pool, &bins, NULL);
  return bins;
}

static gboolean
gst_raw_histogram_filter_process (GstRawFilter *filter, const GstRawFrame *in,
    GstRawFrame *out, GError **error)
{
  GstRawHistogramFilter *self = GST_RAW_HISTOGRAM_FILTER (filter);
  guint n_bins = MIN (self->active.n_bins, 1u << in->info.depth);
  g_autoptr (GstBuffer) bins = acquire_bins (self, n_bins);
  GstRawHistogram histogram = { .bins = bins, .n_bins = n_bins };
  GstMapInfo map;

  if (!fit_sampling (&self->active, &in->info, error))
    return FALSE;
  if (!bins || !gst_buffer_map (bins, &map, GST_MAP_WRITE)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "There is no memory for the histogram. Lower bins.");
    return FALSE;
  }
  gst_raw_statistics_measure (self->statistics, in, &self->active.sampling,
      (guint32 *) map.data, &histogram);
  gst_buffer_unmap (bins, &map);

  gst_raw_histogram_meta_set (out->buffer, &histogram);
  if (self->active.post_messages)
    gst_raw_histogram_post (GST_ELEMENT (self), &histogram, &in->sensor,
        GST_BUFFER_PTS (in->buffer));
  return TRUE;
}

static gboolean
gst_raw_histogram_filter_stop (GstBaseTransform *trans)
{
  gst_raw_pool_clear (&GST_RAW_HISTOGRAM_FILTER (trans)->pool);
  return TRUE;
}

static void
gst_raw_histogram_filter_set_property (GObject *object, guint id,
    const GValue *value, GParamSpec *pspec)
{
  GstRawHistogramFilter *self = GST_RAW_HISTOGRAM_FILTER (object);

  GST_OBJECT_LOCK (self);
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
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_histogram_filter_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstRawHistogramFilter *self = GST_RAW_HISTOGRAM_FILTER (object);

  GST_OBJECT_LOCK (self);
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
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_histogram_filter_finalize (GObject *object)
{
  gst_raw_statistics_free (GST_RAW_HISTOGRAM_FILTER (object)->statistics);
  G_OBJECT_CLASS (parent_class)->finalize (object);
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
gst_raw_histogram_filter_class_init (gpointer klass, gpointer data)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstRawFilterClass *filter_class = GST_RAW_FILTER_CLASS (klass);

  parent_class = g_type_class_peek_parent (klass);
  object_class->set_property = gst_raw_histogram_filter_set_property;
  object_class->get_property = gst_raw_histogram_filter_get_property;
  object_class->finalize = gst_raw_histogram_filter_finalize;
  GST_BASE_TRANSFORM_CLASS (klass)->stop = gst_raw_histogram_filter_stop;
  filter_class->plan = gst_raw_histogram_filter_plan;
  filter_class->process = gst_raw_histogram_filter_process;

  install_properties (object_class);
  gst_raw_filter_class_add_pads (filter_class, GST_RAW_UNPACKED_CAPS,
      GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Raw histogram", "Filter/Analyzer/Video",
      "Measures the histogram, clipping and mean of raw frames",
      "gst-plugins-ams contributors");
}

static void
gst_raw_histogram_filter_init (GTypeInstance *instance, gpointer klass)
{
  GstRawHistogramFilter *self = (GstRawHistogramFilter *) instance;

  self->properties.n_bins = DEFAULT_BINS;
  self->statistics = gst_raw_statistics_new ();
}

/* Not G_DEFINE_TYPE: elements are named after their type, and in C the name
 * GstRawHistogram belongs to the meta's values. */
GType
gst_raw_histogram_filter_get_type (void)
{
  static GType type;

  if (g_once_init_enter (&type))
    g_once_init_leave (&type,
        g_type_register_static_simple (GST_TYPE_RAW_FILTER, "GstRawHistogram",
            sizeof (GstRawHistogramFilterClass),
            gst_raw_histogram_filter_class_init, sizeof (GstRawHistogramFilter),
            gst_raw_histogram_filter_init, 0));
  return type;
}
