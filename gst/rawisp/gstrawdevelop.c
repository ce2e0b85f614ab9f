/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawdevelop
 * @title: rawdevelop
 *
 * Turns mono, Bayer or RGB-IR frames of 8 to 16 bits into ordinary RGB or grey
 * video. It applies the black and white level, the white balance, demosaicing,
 * a colour matrix and a transfer curve. The defaults suit a display.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 mira220src device=emulator color-filter=grbg ! rawunpack ! \
 *     rawblc ! rawdpc ! rawdevelop ! videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include "gstrawdevelop.h"
#include "gstrawdevelopcaps.h"
#include "gstrawdevelopsettings.h"

#include "develop/auto-tone.h"

struct _GstRawDevelop {
  GstRawFilter parent;

  GstRawDevelopSettings settings; /* under the object lock */

  GstRawDevelopSettings current; /* for the frame in hand */
  GstVideoFormat format;
  GstRawDeveloper *developer;
  GstRawAutoTone balance, levels;
};

#define parent_class gst_raw_develop_parent_class
G_DEFINE_TYPE (GstRawDevelop, gst_raw_develop, GST_TYPE_RAW_FILTER);
GST_ELEMENT_REGISTER_DEFINE (rawdevelop, "rawdevelop", GST_RANK_MARGINAL,
    GST_TYPE_RAW_DEVELOP);

static void
gst_raw_develop_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawDevelop *self = GST_RAW_DEVELOP (object);
  gboolean affects_caps;

  GST_OBJECT_LOCK (self);
  affects_caps = gst_raw_develop_settings_set (&self->settings, id, value);
  GST_OBJECT_UNLOCK (self);
  if (affects_caps)
    gst_base_transform_reconfigure_src (GST_BASE_TRANSFORM (self));
}

static void
gst_raw_develop_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstRawDevelop *self = GST_RAW_DEVELOP (object);

  GST_OBJECT_LOCK (self);
  gst_raw_develop_settings_get (&self->settings, id, value);
  GST_OBJECT_UNLOCK (self);
}

static GstRawDevelopSettings
copy_settings (GstRawDevelop *self)
{
  GstRawDevelopSettings settings;

  GST_OBJECT_LOCK (self);
  settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  return settings;
}

static GstCaps *
gst_raw_develop_transform_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  g_autoptr (GstCaps) other =
      gst_raw_develop_caps_for_pad (direction == GST_PAD_SINK ? trans->srcpad
                                                              : trans->sinkpad,
          caps);

  if (!filter)
    return g_steal_pointer (&other);
  return gst_caps_intersect_full (filter, other, GST_CAPS_INTERSECT_FIRST);
}

static GstCaps *
gst_raw_develop_fixate_caps (GstBaseTransform *trans, GstPadDirection direction,
    GstCaps *caps, GstCaps *other)
{
  GstRawDevelopSettings settings = copy_settings (GST_RAW_DEVELOP (trans));
  GstRawInfo in;

  if (direction != GST_PAD_SINK || !gst_raw_info_from_caps (&in, caps, NULL))
    return gst_caps_fixate (other);
  return gst_raw_develop_fixate_picture_caps (other,
      gst_raw_develop_settings_give_gray (&settings, in.mosaic),
      gst_raw_develop_settings_gamma (&settings));
}

static gboolean
gst_raw_develop_set_caps (GstBaseTransform *trans, GstCaps *in, GstCaps *out)
{
  GST_RAW_DEVELOP (trans)->format = gst_video_format_from_string (
      gst_structure_get_string (gst_caps_get_structure (out, 0), "format"));
  return GST_BASE_TRANSFORM_CLASS (parent_class)->set_caps (trans, in, out);
}

static gboolean
gst_raw_develop_start (GstBaseTransform *trans)
{
  GstRawDevelop *self = GST_RAW_DEVELOP (trans);

  self->developer = gst_raw_developer_new ();
  self->balance = self->levels = (GstRawAutoTone){ 0 };
  return TRUE;
}

static gboolean
gst_raw_develop_stop (GstBaseTransform *trans)
{
  g_clear_pointer (&GST_RAW_DEVELOP (trans)->developer, gst_raw_developer_free);
  return TRUE;
}

/* A new stream or a seek is another scene, whose first frame must be right. */
static gboolean
gst_raw_develop_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstRawDevelop *self = GST_RAW_DEVELOP (trans);

  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START ||
      GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    self->balance = self->levels = (GstRawAutoTone){ 0 };
  return GST_BASE_TRANSFORM_CLASS (parent_class)->sink_event (trans, event);
}

static gboolean
is_neutral (GstRawDevelop *self, GstRawFrame frame)
{
  gboolean is_8_bit = frame.info.packing == GST_RAW_PACKING_8;
  GstRawRecipe recipe;

  return self->format ==
      (is_8_bit ? GST_VIDEO_FORMAT_GRAY8 : GST_VIDEO_FORMAT_GRAY16_LE) &&
      gst_raw_develop_settings_to_recipe (&self->current, &frame, &recipe,
          NULL) &&
      frame.info.mosaic == GST_RAW_MOSAIC_MONO && !self->current.auto_levels &&
      recipe.gamma == 1 && recipe.black == 0 &&
      recipe.white == (is_8_bit ? G_MAXUINT8 : G_MAXUINT16);
}

static GstRawFilterAction
gst_raw_develop_plan (GstRawFilter *filter, const GstRawFrame *in)
{
  GstRawDevelop *self = GST_RAW_DEVELOP (filter);

  self->current = copy_settings (self);
  return is_neutral (self, *in) ? GST_RAW_FILTER_PASS : GST_RAW_FILTER_CONVERT;
}

static void
adapt_to_scene (GstRawDevelop *self, const GstRawFrame *frame,
    GstRawRecipe *recipe)
{
  gboolean is_gray = gst_raw_recipe_gives_gray (recipe, frame->info.mosaic);

  if (is_gray && self->current.auto_levels)
    gst_raw_auto_levels (&self->levels, frame, recipe);
  else
    self->levels = (GstRawAutoTone){ 0 };

  if (is_gray || !self->current.awb_enable) {
    self->balance = (GstRawAutoTone){ 0 };
    return;
  }
  gst_raw_auto_balance (&self->balance, frame, recipe);
  GST_OBJECT_LOCK (self);
  if (self->settings.awb_enable) {
    self->settings.red_gain = recipe->gains[0];
    self->settings.blue_gain = recipe->gains[2];
  }
  GST_OBJECT_UNLOCK (self);
}

static gboolean
gst_raw_develop_process (GstRawFilter *filter, const GstRawFrame *in,
    GstRawFrame *out, GError **error)
{
  GstRawDevelop *self = GST_RAW_DEVELOP (filter);
  GstRawFrame frame = *in;
  GstRawRecipe recipe;

  if (!gst_raw_develop_settings_to_recipe (&self->current, &frame, &recipe,
          error))
    return FALSE;
  adapt_to_scene (self, &frame, &recipe);

  /* The pixels are counts no longer. */
  if (out->sensor.known) {
    out->sensor.known &= ~(GST_RAW_FIELD_BIT_DEPTH | GST_RAW_FIELD_SHIFT |
        GST_RAW_FIELD_BLACK_LEVEL | GST_RAW_FIELD_WHITE_LEVEL);
    gst_raw_sensor_meta_set (out->buffer, &out->sensor);
  }
  return gst_raw_developer_run (self->developer, &recipe, &frame, out,
      self->format, self->current.n_threads, error);
}

static void
gst_raw_develop_class_init (GstRawDevelopClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstRawFilterClass *filter_class = GST_RAW_FILTER_CLASS (klass);

  object_class->set_property = gst_raw_develop_set_property;
  object_class->get_property = gst_raw_develop_get_property;
  gst_raw_develop_settings_install (object_class);

  /* As a decoder it is plugged for mosaics only, since decodebin stops at
   * video/x-raw. As a converter, autovideoconvert would give it grey video. */
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Raw developer", "Filter/Decoder/Video",
      "Turns mono, Bayer or RGB-IR frames into RGB or grey video, with white "
      "balance, colour matrix and gamma",
      "gst-plugins-ams contributors");
  gst_raw_filter_class_add_pads (filter_class, GST_RAW_UNPACKED_CAPS,
      GST_RAW_DEVELOP_SRC_CAPS);

  trans_class->transform_caps = gst_raw_develop_transform_caps;
  trans_class->fixate_caps = gst_raw_develop_fixate_caps;
  trans_class->set_caps = gst_raw_develop_set_caps;
  trans_class->start = gst_raw_develop_start;
  trans_class->stop = gst_raw_develop_stop;
  trans_class->sink_event = gst_raw_develop_sink_event;
  filter_class->plan = gst_raw_develop_plan;
  filter_class->process = gst_raw_develop_process;
}

static void
gst_raw_develop_init (GstRawDevelop *self)
{
  gst_raw_develop_settings_init (&self->settings);
}
