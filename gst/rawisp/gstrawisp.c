/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawisp
 * @title: rawisp
 *
 * Turns any raw frame into a picture, in one pass over memory. The result is
 * that of `rawunpack ! rawflatfield ! rawblc ! rawdpc ! rawhistogram !
 * rawdevelop`. Each stage is a child with the properties of its element.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 mira220src device=emulator ! rawisp blc::rescale=true ! \
 *     videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstrawisp.h"
#include "gstrawblc.h"
#include "gstrawdevelop.h"
#include "gstrawdpc.h"
#include "gstrawflatfield.h"
#include "gstrawhistogram.h"
#include "gstrawunpack.h"

#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawpads.h>

GST_DEBUG_CATEGORY_STATIC (rawisp_debug);
#define GST_CAT_DEFAULT rawisp_debug

enum {
  PROP_STAGES = 1,
  PROP_N_THREADS,
};

typedef enum {
  STAGE_BLC = 1 << 0,
  STAGE_FLATFIELD = 1 << 1,
  STAGE_DPC = 1 << 2,
  STAGE_HISTOGRAM = 1 << 3,
  STAGE_DEVELOP = 1 << 4,
  ALL_STAGES = (1 << 5) - 1,
} Stages;

/* In the order of their work. A dark has the black level in it, so the flat
 * field comes first, and leaves that stage nothing to subtract again. */
static const struct {
  const gchar *name;
  Stages flag;
  GType (*get_type) (void);
} children[] = {
  { "flatfield", STAGE_FLATFIELD, gst_raw_flat_field_stage_get_type },
  { "blc", STAGE_BLC, gst_raw_blc_stage_get_type },
  { "dpc", STAGE_DPC, gst_raw_dpc_stage_get_type },
  { "histogram", STAGE_HISTOGRAM, gst_raw_histogram_stage_get_type },
  { "develop", STAGE_DEVELOP, gst_raw_develop_stage_get_type },
};

#define N_CHILDREN G_N_ELEMENTS (children)

struct _GstRawIsp {
  GstRawStageFilter parent;

  GstRawStage *unpack;
  GstRawStage *children[N_CHILDREN];

  /* Under the object lock. */
  Stages stages;
  Stages active_stages; /* follows between frames, as the caps depend on it */
  guint n_threads;
};

static void child_proxy_init (GstChildProxyInterface *iface);

#define parent_class gst_raw_isp_parent_class
G_DEFINE_TYPE_WITH_CODE (GstRawIsp, gst_raw_isp, GST_TYPE_RAW_STAGE_FILTER,
    G_IMPLEMENT_INTERFACE (GST_TYPE_CHILD_PROXY, child_proxy_init)
        GST_DEBUG_CATEGORY_INIT (rawisp_debug, "rawisp", 0, "One-pass ISP"));
GST_ELEMENT_REGISTER_DEFINE (rawisp, "rawisp", GST_RANK_NONE, GST_TYPE_RAW_ISP);

static GType
register_stages_type (void)
{
  static const GFlagsValue values[] = {
    { STAGE_BLC, "Subtract the black level", "blc" },
    { STAGE_FLATFIELD, "Apply a dark and a flat", "flatfield" },
    { STAGE_DPC, "Replace defective pixels", "dpc" },
    { STAGE_HISTOGRAM, "Measure the histogram", "histogram" },
    { STAGE_DEVELOP, "Make an RGB, YUV or grey picture", "develop" },
    { 0 },
  };
  GType type = g_flags_register_static ("GstRawIspStages", values);

  gst_type_mark_as_plugin_api (type, 0);
  return type;
}

static void
gst_raw_isp_get_setup (GstRawStageFilter *filter, GstRawStageSetup *setup)
{
  GstRawIsp *self = GST_RAW_ISP (filter);

  G_STATIC_ASSERT (1 + N_CHILDREN <= GST_RAW_MAX_STAGES);
  setup->stages[0] = self->unpack;
  setup->never_in_place = TRUE;
  GST_OBJECT_LOCK (self);
  setup->n_threads = self->n_threads;
  for (guint i = 0; i < N_CHILDREN; i++) {
    setup->stages[1 + i] = self->children[i];
    if (!(self->active_stages & children[i].flag))
      setup->switched_off |= 1u << (1 + i);
  }
  GST_OBJECT_UNLOCK (self);
}

static GstFlowReturn
gst_raw_isp_submit_input_buffer (GstBaseTransform *trans, gboolean is_discont,
    GstBuffer *buffer)
{
  GstRawIsp *self = GST_RAW_ISP (trans);
  Stages changed;

  GST_OBJECT_LOCK (self);
  changed = self->stages ^ self->active_stages;
  self->active_stages = self->stages;
  GST_OBJECT_UNLOCK (self);

  if (changed & STAGE_DEVELOP)
    gst_base_transform_reconfigure_src (trans);
  return GST_BASE_TRANSFORM_CLASS (parent_class)
      ->submit_input_buffer (trans, is_discont, buffer);
}

static gboolean
check_output_caps (GstRawIsp *self, GstCaps *in, Stages stages, GError **error)
{
  GstPad *srcpad = GST_BASE_TRANSFORM_SRC_PAD (self);
  g_autoptr (GstCaps) accepted = NULL;
  g_autoptr (GstCaps) out = gst_raw_stage_transform_caps (self->unpack,
      GST_PAD_SINK, gst_caps_ref (in));

  if (stages & STAGE_DEVELOP)
    out = gst_raw_stage_transform_caps (self->children[N_CHILDREN - 1],
        GST_PAD_SINK, out);
  accepted = gst_pad_peer_query_caps (srcpad, out);
  if (!gst_caps_is_empty (accepted))
    return TRUE;
  g_propagate_error (error, gst_raw_error_new_refused_caps (srcpad, out));
  return FALSE;
}

static gboolean
check_stages (GstRawIsp *self, GstCaps *in, Stages stages, GError **error)
{
  Stages changed;

  GST_OBJECT_LOCK (self);
  changed = stages ^ self->stages;
  GST_OBJECT_UNLOCK (self);

  for (guint i = 0; i < N_CHILDREN; i++) {
    if (changed & stages & children[i].flag &&
        !gst_raw_stage_suits_last_frame (self->children[i], error))
      return FALSE;
  }
  return !(changed & STAGE_DEVELOP) ||
      check_output_caps (self, in, stages, error);
}

static void
set_stages (GstRawIsp *self, Stages stages)
{
  g_autoptr (GstCaps) in =
      gst_pad_get_current_caps (GST_BASE_TRANSFORM_SINK_PAD (self));
  GError *error = NULL;

  if (in && !check_stages (self, in, stages, &error)) {
    g_prefix_error (&error, "stages keeps its last value. ");
    GST_RAW_POST_WARNING (self, error);
    return;
  }
  GST_OBJECT_LOCK (self);
  self->stages = stages;
  if (!in)
    self->active_stages = stages;
  GST_OBJECT_UNLOCK (self);
}

static void
gst_raw_isp_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawIsp *self = GST_RAW_ISP (object);

  switch (id) {
    case PROP_STAGES:
      set_stages (self, g_value_get_flags (value));
      break;
    case PROP_N_THREADS:
      GST_OBJECT_LOCK (self);
      self->n_threads = g_value_get_uint (value);
      GST_OBJECT_UNLOCK (self);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
}

static void
gst_raw_isp_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstRawIsp *self = GST_RAW_ISP (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_STAGES:
      g_value_set_flags (value, self->stages);
      break;
    case PROP_N_THREADS:
      g_value_set_uint (value, self->n_threads);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static GObject *
get_child_by_index (GstChildProxy *proxy, guint index)
{
  return index < N_CHILDREN
      ? g_object_ref (G_OBJECT (GST_RAW_ISP (proxy)->children[index]))
      : NULL;
}

static guint
get_children_count (GstChildProxy *proxy)
{
  return N_CHILDREN;
}

static void
child_proxy_init (GstChildProxyInterface *iface)
{
  iface->get_child_by_index = get_child_by_index;
  iface->get_children_count = get_children_count;
}

static void
gst_raw_isp_finalize (GObject *object)
{
  GstRawIsp *self = GST_RAW_ISP (object);

  gst_object_unparent (GST_OBJECT (self->unpack));
  for (guint i = 0; i < N_CHILDREN; i++)
    gst_object_unparent (GST_OBJECT (self->children[i]));
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_raw_isp_class_init (GstRawIspClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstRawStageFilterClass *filter_class = GST_RAW_STAGE_FILTER_CLASS (klass);

  object_class->set_property = gst_raw_isp_set_property;
  object_class->get_property = gst_raw_isp_get_property;
  object_class->finalize = gst_raw_isp_finalize;
  GST_BASE_TRANSFORM_CLASS (klass)->submit_input_buffer =
      gst_raw_isp_submit_input_buffer;
  filter_class->category = GST_CAT_DEFAULT;
  filter_class->get_setup = gst_raw_isp_get_setup;

  g_object_class_install_property (object_class, PROP_STAGES,
      g_param_spec_flags ("stages", "Stages",
          "What to do after unpacking. Each stage is a child with the "
          "properties of its element, as in blc::level=64",
          register_stages_type (), ALL_STAGES, flags));
  g_object_class_install_property (object_class, PROP_N_THREADS,
      g_param_spec_uint ("n-threads", "Threads",
          "Threads that share each frame (0 = one for each core)", 0,
          GST_RAW_MAX_THREADS, 1, flags));

  gst_raw_element_class_add_pads (GST_ELEMENT_CLASS (klass),
      GST_RAW_PACKED_CAPS "; " GST_RAW_UNPACKED_CAPS,
      GST_RAW_DEVELOP_SRC_CAPS "; " GST_RAW_UNPACKED_CAPS);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Image signal processor", "Filter/Converter/Video",
      "Unpacks, corrects, measures and develops raw frames in one pass",
      "gst-plugins-ams contributors");
}

static void
gst_raw_isp_init (GstRawIsp *self)
{
  GstElement *element = GST_ELEMENT (self);

  self->stages = self->active_stages = ALL_STAGES;
  self->n_threads = 1;
  self->unpack =
      gst_raw_stage_new (GST_TYPE_RAW_UNPACK_STAGE, "unpack", element, TRUE);
  for (guint i = 0; i < N_CHILDREN; i++)
    self->children[i] = gst_raw_stage_new (children[i].get_type (),
        children[i].name, element, TRUE);
  gst_base_transform_set_qos_enabled (GST_BASE_TRANSFORM (self), TRUE);
}
