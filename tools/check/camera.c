/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "camera.h"

#include <math.h>
#include <signal.h>
#include <string.h>

#define POLL_MS 20
/* Longer than the source's own timeout, whose error says more. */
#define PATIENCE_MS 15000
#define MAX_DAMAGED_IN_A_ROW 30

static volatile sig_atomic_t interrupted;

void
check_camera_interrupt (gint signal_number)
{
  interrupted = TRUE;
}

gboolean
check_camera_is_interrupted (void)
{
  return interrupted;
}

CheckCamera *
check_camera_new (GstElement *source, GError **error)
{
  GstElement *sink = gst_element_factory_make ("appsink", NULL);
  CheckCamera *camera;

  if (!sink) {
    gst_object_unref (source);
    g_set_error (error, CHECK_ERROR, 0,
        "The element appsink is missing. Install GStreamer's base plugins.");
    return NULL;
  }
  camera = g_new0 (CheckCamera, 1);
  camera->source = source;
  camera->pipeline = gst_pipeline_new (NULL);
  camera->filter = gst_element_factory_make ("capsfilter", NULL);
  camera->sink = sink;
  camera->warnings = g_ptr_array_new_with_free_func (g_free);
  g_object_set (sink, "sync", FALSE, "async", FALSE, "max-buffers", 1,
      "enable-last-sample", FALSE, NULL);
  gst_bin_add_many (GST_BIN (camera->pipeline), source, camera->filter, sink,
      NULL);
  gst_element_link_many (source, camera->filter, sink, NULL);
  return camera;
}

void
check_camera_free (CheckCamera *camera)
{
  gst_element_set_state (camera->pipeline, GST_STATE_NULL);
  gst_object_unref (camera->pipeline);
  g_ptr_array_unref (camera->warnings);
  g_free (camera->error);
  g_free (camera);
}

static void
fail (CheckCamera *camera, const gchar *text)
{
  if (!camera->error)
    camera->error = g_strdup (text);
}

/* Returns whether all is well. */
static gboolean
read_bus (CheckCamera *camera)
{
  GstMessage *message;

  while ((message = gst_bus_pop (GST_ELEMENT_BUS (camera->pipeline)))) {
    g_autoptr (GError) error = NULL;

    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
      gst_message_parse_error (message, &error, NULL);
      fail (camera, error->message);
    } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
      gst_message_parse_warning (message, &error, NULL);
      if (!g_ptr_array_find_with_equal_func (camera->warnings, error->message,
              g_str_equal, NULL))
        g_ptr_array_add (camera->warnings, g_strdup (error->message));
    } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS) {
      fail (camera, "The stream ended. The check needs a live sensor.");
    }
    gst_message_unref (message);
  }
  if (interrupted)
    fail (camera, "Interrupted.");
  return !camera->error;
}

static gboolean
set_state (CheckCamera *camera, GstState state)
{
  GstStateChangeReturn result = gst_element_set_state (camera->pipeline, state);

  read_bus (camera);
  if (result == GST_STATE_CHANGE_FAILURE)
    fail (camera, "The source did not start. The report's log may say why.");
  return !camera->error;
}

gboolean
check_camera_open (CheckCamera *camera)
{
  return set_state (camera, GST_STATE_READY);
}

void
check_camera_stop (CheckCamera *camera)
{
  if (GST_STATE (camera->source) <= GST_STATE_READY)
    return;
  set_state (camera, GST_STATE_READY);
  /* In READY, appsink would keep a frame for the next stream. */
  gst_element_set_state (camera->sink, GST_STATE_NULL);
}

static gboolean
is_packed (const GstStructure *s)
{
  const gchar *format = gst_structure_get_string (s, "format");

  return format &&
      (g_str_has_suffix (format, "m") || g_str_has_suffix (format, "p"));
}

static gboolean
copy_field (GQuark field, const GValue *value, gpointer caps)
{
  gst_caps_set_value (caps, g_quark_to_string (field), value);
  return TRUE;
}

static gboolean
keep_unpacked (GstCapsFeatures *features, GstStructure *s, gpointer unused)
{
  return !is_packed (s);
}

GstCaps *
check_camera_query (CheckCamera *camera, const GstStructure *wanted,
    gboolean allow_packed)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (camera->source, "src");
  g_autoptr (GstCaps) filter = gst_caps_from_string (
      "video/x-bayer; video/x-rgbir; video/x-mipi-raw; video/x-raw");
  GstCaps *caps;

  gst_structure_foreach (wanted, copy_field, filter);
  caps = gst_caps_make_writable (gst_pad_query_caps (pad, filter));
  if (!allow_packed)
    gst_caps_filter_and_map_in_place (caps, keep_unpacked, NULL);
  return caps;
}

void
check_camera_start (CheckCamera *camera, const GstStructure *wanted,
    gboolean allow_packed)
{
  g_autoptr (GstCaps) caps = NULL;

  check_camera_stop (camera);
  if (camera->error)
    return;
  caps = check_camera_query (camera, wanted, allow_packed);
  if (gst_caps_is_empty (caps)) {
    /* The source's own error then says what is possible. */
    gst_caps_append_structure (caps, gst_structure_copy (wanted));
    gst_structure_set_name (gst_caps_get_structure (caps, 0), "video/x-raw");
  }
  g_object_set (camera->filter, "caps", caps, NULL);
  set_state (camera, GST_STATE_PLAYING);
}

gboolean
check_camera_wait_until_running (CheckCamera *camera)
{
  gboolean is_running = FALSE;

  for (guint ms = 0; !is_running && read_bus (camera); ms += POLL_MS) {
    g_autoptr (GstStructure) stats = NULL;

    g_usleep (POLL_MS * 1000);
    g_object_get (camera->source, "stats", &stats, NULL);
    gst_structure_get_boolean (stats, "running", &is_running);
    if (ms > PATIENCE_MS)
      fail (camera, "The sensor did not start. Check its power and clock.");
  }
  return read_bus (camera);
}

CheckFrame *
check_camera_try_pull (CheckCamera *camera, guint timeout_ms)
{
  GstSample *sample = NULL;
  CheckFrame *frame;

  for (guint ms = 0; !sample && ms < timeout_ms && read_bus (camera);
       ms += POLL_MS)
    g_signal_emit_by_name (camera->sink, "try-pull-sample",
        (GstClockTime) POLL_MS * GST_MSECOND, &sample);
  if (!sample)
    return NULL;
  if (!(frame = check_frame_new (sample))) {
    fail (camera, "A frame has no GstRawSensorMeta. Reinstall the plugins.");
    return NULL;
  }
  camera->n_frames++;
  camera->n_damaged_frames += frame->is_damaged;
  return frame;
}

CheckFrame *
check_camera_pull (CheckCamera *camera)
{
  CheckFrame *frame = check_camera_try_pull (camera, PATIENCE_MS);

  if (!frame && read_bus (camera))
    fail (camera, "No frame came. Check the cable, the clock and init-file.");
  return frame;
}

CheckFrame *
check_camera_pull_undamaged (CheckCamera *camera)
{
  for (guint i = 0; i < MAX_DAMAGED_IN_A_ROW; i++) {
    CheckFrame *frame = check_camera_pull (camera);

    if (!frame || !frame->is_damaged)
      return frame;
    check_frame_free (frame);
  }
  fail (camera,
      "Every frame is damaged. Check the cable, and that the lanes and the "
      "data rate suit the receiver.");
  return NULL;
}

static GParamSpec *
find_property (CheckCamera *camera, const gchar *name)
{
  return g_object_class_find_property (G_OBJECT_GET_CLASS (camera->source),
      name);
}

gboolean
check_camera_has (CheckCamera *camera, const gchar *property)
{
  return find_property (camera, property) != NULL;
}

void
check_camera_set (CheckCamera *camera, const gchar *property,
    const gchar *value)
{
  if (check_camera_has (camera, property))
    gst_util_set_object_arg (G_OBJECT (camera->source), property, value);
}

void
check_camera_set_number (CheckCamera *camera, const gchar *property,
    gdouble value)
{
  GParamSpec *pspec = find_property (camera, property);
  GValue number = G_VALUE_INIT, typed = G_VALUE_INIT;

  if (!pspec)
    return;
  if (G_IS_PARAM_SPEC_DOUBLE (pspec)) {
    g_value_set_double (g_value_init (&number, G_TYPE_DOUBLE), value);
  } else {
    g_value_set_int (g_value_init (&number, G_TYPE_INT), lround (value));
  }
  g_value_transform (&number, g_value_init (&typed, pspec->value_type));
  g_param_value_validate (pspec, &typed);
  g_object_set_property (G_OBJECT (camera->source), property, &typed);
}

gdouble
check_camera_get_number (CheckCamera *camera, const gchar *property)
{
  GParamSpec *pspec = find_property (camera, property);
  GValue number = G_VALUE_INIT;

  if (!pspec)
    return 0;
  g_value_init (&number,
      G_IS_PARAM_SPEC_DOUBLE (pspec) ? G_TYPE_DOUBLE : G_TYPE_INT);
  g_object_get_property (G_OBJECT (camera->source), property, &number);
  return G_VALUE_HOLDS_INT (&number) ? g_value_get_int (&number)
                                     : g_value_get_double (&number);
}

const gchar *
check_camera_find_refusal (CheckCamera *camera, const gchar *property)
{
  g_autofree gchar *start = g_strconcat (property, " has no effect", NULL);

  read_bus (camera);
  for (guint i = 0; i < camera->warnings->len; i++) {
    if (g_str_has_prefix (camera->warnings->pdata[i], start))
      return camera->warnings->pdata[i];
  }
  return NULL;
}

const gchar *
check_camera_get_last_warning (CheckCamera *camera)
{
  read_bus (camera);
  return camera->warnings->len > 0
      ? camera->warnings->pdata[camera->warnings->len - 1]
      : "The source gave no reason.";
}
