/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-rawcalibrate
 * @title: rawcalibrate
 *
 * Averages dark or flat frames into a calibration file for `rawflatfield`, and
 * lists the defective pixels for `rawdpc`. It writes the files at the end of
 * the stream, or after `num-frames`.
 *
 * It posts a `raw-calibration-progress` element message for each frame, and a
 * `raw-calibration` one with what it found.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 naneyecsrc device=emulator:light=0 exposure-time=5000 ! \
 *     seimdepay ! rawcalibrate kind=dark num-frames=16 location=dark.pgm
 * ]|
 */

#include "config.h"

#include "gstrawcalibrate.h"

#include "calibrate/run.h"
#include <gst/rawsensor/gstrawenum.h>
#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawpreset.h>
#include <gst/video/video.h>

#define GST_CAT_DEFAULT gst_raw_calibrate_debug

enum {
  PROP_KIND = 1,
  PROP_LOCATION,
  PROP_DEFECT_MAP,
  PROP_DEFECT_THRESHOLD,
  PROP_DARK,
  PROP_NUM_FRAMES,
};

struct _GstRawCalibrate {
  GstBaseSink parent;

  GstRawCalibrationSettings settings; /* under the object lock */

  GstRawCalibrationRun *run;
  GstRawInfo info;
};

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink",
    GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_RAW_UNPACKED_CAPS));

#define parent_class gst_raw_calibrate_parent_class
G_DEFINE_TYPE_WITH_CODE (GstRawCalibrate, gst_raw_calibrate, GST_TYPE_BASE_SINK,
    GST_RAW_IMPLEMENT_PRESET GST_DEBUG_CATEGORY_INIT (gst_raw_calibrate_debug,
        "rawcalibrate", 0, "Sensor calibration"));
GST_ELEMENT_REGISTER_DEFINE (rawcalibrate, "rawcalibrate", GST_RANK_NONE,
    GST_TYPE_RAW_CALIBRATE);

static GType
gst_raw_calibrate_kind_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_RAW_CALIBRATION_DARK, "Frames taken without light", "dark" },
    { GST_RAW_CALIBRATION_FLAT, "Frames of an evenly lit surface", "flat" },
    { 0 },
  };

  return gst_raw_enum_type ("GstRawCalibrateKind", values);
}

static gboolean
begin_run (GstRawCalibrate *self)
{
  GError *error = NULL;

  GST_OBJECT_LOCK (self);
  self->run = gst_raw_calibration_run_new (GST_ELEMENT (self), &self->settings);
  GST_OBJECT_UNLOCK (self);

  if (gst_raw_calibration_run_start (self->run, &error))
    return TRUE;
  g_clear_pointer (&self->run, gst_raw_calibration_run_free);
  GST_RAW_POST_ERROR (self, error);
  return FALSE;
}

/* A sink's start() comes before READY, in which properties may still change. */
static GstStateChangeReturn
gst_raw_calibrate_change_state (GstElement *element, GstStateChange transition)
{
  GstRawCalibrate *self = GST_RAW_CALIBRATE (element);
  gboolean begins = transition == GST_STATE_CHANGE_READY_TO_PAUSED;
  GstStateChangeReturn result;

  if (begins && !begin_run (self))
    return GST_STATE_CHANGE_FAILURE;
  result = GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY ||
      (begins && result == GST_STATE_CHANGE_FAILURE))
    g_clear_pointer (&self->run, gst_raw_calibration_run_free);
  return result;
}

static gboolean
gst_raw_calibrate_set_caps (GstBaseSink *sink, GstCaps *caps)
{
  GError *error = NULL;

  GST_INFO_OBJECT (sink, "averaging %" GST_PTR_FORMAT, caps);
  if (gst_raw_info_from_caps (&GST_RAW_CALIBRATE (sink)->info, caps, &error))
    return TRUE;
  GST_RAW_POST_ERROR (sink, error);
  return FALSE;
}

static gboolean
gst_raw_calibrate_propose_allocation (GstBaseSink *sink, GstQuery *query)
{
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return TRUE;
}

static GstFlowReturn
gst_raw_calibrate_render (GstBaseSink *sink, GstBuffer *buffer)
{
  GstRawCalibrate *self = GST_RAW_CALIBRATE (sink);

  return gst_raw_calibration_run_add (self->run,
      gst_pad_has_current_caps (sink->sinkpad) ? &self->info : NULL, buffer);
}

/* The files are there before the application hears of the end. */
static gboolean
gst_raw_calibrate_event (GstBaseSink *sink, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS)
    gst_raw_calibration_run_finish (GST_RAW_CALIBRATE (sink)->run);
  return GST_BASE_SINK_CLASS (parent_class)->event (sink, event);
}

static void
set_path (gchar **path, const GValue *value)
{
  const gchar *text = g_value_get_string (value);

  g_free (*path);
  *path = text && *text ? g_strdup (text) : NULL;
}

static void
gst_raw_calibrate_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawCalibrationSettings *settings = &GST_RAW_CALIBRATE (object)->settings;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_KIND:
      settings->kind = g_value_get_enum (value);
      break;
    case PROP_LOCATION:
      set_path (&settings->location, value);
      break;
    case PROP_DEFECT_MAP:
      set_path (&settings->defect_map, value);
      break;
    case PROP_DEFECT_THRESHOLD:
      settings->defect_threshold = g_value_get_double (value);
      break;
    case PROP_DARK:
      set_path (&settings->dark, value);
      break;
    case PROP_NUM_FRAMES:
      settings->n_frames = g_value_get_uint (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (object);
}

static void
gst_raw_calibrate_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstRawCalibrationSettings *settings = &GST_RAW_CALIBRATE (object)->settings;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_KIND:
      g_value_set_enum (value, settings->kind);
      break;
    case PROP_LOCATION:
      g_value_set_string (value, settings->location);
      break;
    case PROP_DEFECT_MAP:
      g_value_set_string (value, settings->defect_map);
      break;
    case PROP_DEFECT_THRESHOLD:
      g_value_set_double (value, settings->defect_threshold);
      break;
    case PROP_DARK:
      g_value_set_string (value, settings->dark);
      break;
    case PROP_NUM_FRAMES:
      g_value_set_uint (value, settings->n_frames);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (object);
}

static void
gst_raw_calibrate_finalize (GObject *object)
{
  gst_raw_calibration_settings_clear (&GST_RAW_CALIBRATE (object)->settings);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *object_class)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  g_object_class_install_property (object_class, PROP_KIND,
      g_param_spec_enum ("kind", "Kind", "What the frames show",
          gst_raw_calibrate_kind_get_type (), GST_RAW_CALIBRATION_DARK, flags));
  g_object_class_install_property (object_class, PROP_LOCATION,
      g_param_spec_string ("location", "Location",
          "The calibration file to write for rawflatfield, a 16-bit PGM", NULL,
          flags));
  g_object_class_install_property (object_class, PROP_DEFECT_MAP,
      g_param_spec_string ("defect-map", "Defect map",
          "The list of defective pixels to write for rawdpc", NULL, flags));
  g_object_class_install_property (object_class, PROP_DEFECT_THRESHOLD,
      g_param_spec_double ("defect-threshold", "Defect threshold",
          "How far a good pixel may be from its neighbours, in percent of full "
          "scale in a dark and of their signal in a flat (0 = 1 % in a dark, "
          "15 % in a flat)",
          0, 100, 0, flags));
  g_object_class_install_property (object_class, PROP_DARK,
      g_param_spec_string ("dark", "Dark",
          "For kind=flat: the dark calibration to read, so that the report "
          "leaves black out and the defect map has the defects of both",
          NULL, flags));
  g_object_class_install_property (object_class, PROP_NUM_FRAMES,
      g_param_spec_uint ("num-frames", "Number of frames",
          "End the stream after this many undamaged frames (0 = take all, up "
          "to 65535)",
          0, GST_RAW_AVERAGE_MAX_FRAMES, 0, flags));
}

static void
gst_raw_calibrate_class_init (GstRawCalibrateClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseSinkClass *sink_class = GST_BASE_SINK_CLASS (klass);

  object_class->set_property = gst_raw_calibrate_set_property;
  object_class->get_property = gst_raw_calibrate_get_property;
  object_class->finalize = gst_raw_calibrate_finalize;
  install_properties (object_class);

  gst_element_class_set_static_metadata (element_class, "Sensor calibration",
      "Sink/Video",
      "Averages dark or flat frames into a calibration file, and finds "
      "defective pixels",
      "gst-plugins-ams contributors");
  gst_element_class_add_static_pad_template (element_class, &sink_template);

  element_class->change_state = gst_raw_calibrate_change_state;
  sink_class->set_caps = gst_raw_calibrate_set_caps;
  sink_class->propose_allocation = gst_raw_calibrate_propose_allocation;
  sink_class->render = gst_raw_calibrate_render;
  sink_class->event = gst_raw_calibrate_event;
}

static void
gst_raw_calibrate_init (GstRawCalibrate *self)
{
  gst_base_sink_set_sync (GST_BASE_SINK (self), FALSE);
  gst_base_sink_set_last_sample_enabled (GST_BASE_SINK (self), FALSE);
}
