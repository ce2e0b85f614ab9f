/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "run.h"
#include <gst/rawsensor/gstrawerror.h>
#include "analysis.h"
#include "atomic-file.h"

#include <string.h>

GST_DEBUG_CATEGORY (gst_raw_calibrate_debug);
#define GST_CAT_DEFAULT gst_raw_calibrate_debug

#define PROGRESS_CODE "calibrate"

/* So many damaged frames in a row will not be followed by a good one. */
#define MAX_DAMAGED_RUN 100

struct _GstRawCalibrationRun {
  GstElement *element;
  GstRawCalibrationSettings settings;
  GstRawCalibration *dark;
  GstRawAverage average;
  guint n_skipped;
  guint damaged_run;
  GstFlowReturn flow;
};

void
gst_raw_calibration_settings_clear (GstRawCalibrationSettings *settings)
{
  g_clear_pointer (&settings->location, g_free);
  g_clear_pointer (&settings->defect_map, g_free);
  g_clear_pointer (&settings->dark, g_free);
}

GstRawCalibrationRun *
gst_raw_calibration_run_new (GstElement *element,
    const GstRawCalibrationSettings *settings)
{
  GstRawCalibrationRun *self = g_new0 (GstRawCalibrationRun, 1);

  self->element = element;
  self->settings = *settings;
  self->settings.location = g_strdup (settings->location);
  self->settings.defect_map = g_strdup (settings->defect_map);
  self->settings.dark = g_strdup (settings->dark);
  return self;
}

static gboolean
is_same_file (const gchar *a, const gchar *b)
{
  g_autofree gchar *first = a ? gst_raw_atomic_file_resolve (a) : NULL;
  g_autofree gchar *second = b ? gst_raw_atomic_file_resolve (b) : NULL;

  return first && second && strcmp (first, second) == 0;
}

static const gchar *
find_contradiction (const GstRawCalibrationSettings *settings)
{
  if (!settings->location && !settings->defect_map)
    return "There is no file to write. Set location=FILE, defect-map=FILE or "
           "both.";
  if (settings->dark && settings->kind != GST_RAW_CALIBRATION_FLAT)
    return "The dark property is for kind=flat only. Set that, or name the "
           "file to write with location.";
  if (is_same_file (settings->location, settings->defect_map) ||
      is_same_file (settings->dark, settings->location) ||
      is_same_file (settings->dark, settings->defect_map))
    return "Two of location, defect-map and dark name the same file. Give each "
           "its own.";
  return NULL;
}

gboolean
gst_raw_calibration_run_start (GstRawCalibrationRun *self, GError **error)
{
  const GstRawCalibrationSettings *settings = &self->settings;
  const gchar *contradiction = find_contradiction (settings);

  if (contradiction) {
    g_set_error_literal (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        contradiction);
    return FALSE;
  }
  if (settings->location &&
      !gst_raw_atomic_file_check (settings->location, error))
    return FALSE;
  if (settings->defect_map &&
      !gst_raw_atomic_file_check (settings->defect_map, error))
    return FALSE;
  if (settings->dark)
    self->dark = gst_raw_calibration_load (settings->dark,
        GST_RAW_CALIBRATION_DARK, error);
  return !settings->dark || self->dark;
}

/* gst-launch prints these without being asked to. */
static void
post_text (GstRawCalibrationRun *self, GstProgressType type, const gchar *text)
{
  gst_element_post_message (self->element,
      gst_message_new_progress (GST_OBJECT (self->element), type, PROGRESS_CODE,
          text));
}

static void
post_structure (GstRawCalibrationRun *self, GstStructure *structure)
{
  gst_structure_set (structure, "frames-skipped", G_TYPE_UINT, self->n_skipped,
      NULL);
  gst_element_post_message (self->element,
      gst_message_new_element (GST_OBJECT (self->element), structure));
}

static void
post_progress (GstRawCalibrationRun *self, gboolean averaged)
{
  guint n = self->average.calibration.n_frames;

  post_structure (self,
      gst_structure_new ("raw-calibration-progress", "frames", G_TYPE_UINT, n,
          "num-frames", G_TYPE_UINT, self->settings.n_frames, NULL));

  /* At powers of two, so as not to flood a terminal. */
  if (averaged && (n & (n - 1)) == 0) {
    g_autofree gchar *text = g_strdup_printf ("Frames averaged: %u", n);

    post_text (self,
        n == 1 ? GST_PROGRESS_TYPE_START : GST_PROGRESS_TYPE_CONTINUE, text);
  }
}

static GstFlowReturn
fail (GstRawCalibrationRun *self, GError *error)
{
  if (self->average.calibration.n_frames > 0)
    post_text (self, GST_PROGRESS_TYPE_ERROR, "Calibration failed");
  GST_RAW_POST_ERROR (self->element, error);
  return self->flow = GST_FLOW_ERROR;
}

static gboolean
place_dark (GstRawCalibrationRun *self, const GstRawFrame *frame,
    GError **error)
{
  GstRawCalibration *placed;
  GError *warning;

  if (!self->dark || self->average.calibration.n_frames > 0)
    return TRUE;
  placed = gst_raw_calibration_copy_placed (self->dark, frame, error);
  if (!placed)
    return FALSE;
  gst_raw_calibration_free (self->dark);
  self->dark = placed;
  warning = gst_raw_check_serial_number (gst_raw_calibration_title (placed),
      &placed->sensor, &frame->sensor);
  if (warning)
    GST_RAW_POST_WARNING (self->element, warning);
  return TRUE;
}

static gboolean
average_buffer (GstRawCalibrationRun *self, const GstRawInfo *info,
    GstBuffer *buffer, GError **error)
{
  GstRawFrame frame;
  gboolean ok;

  if (!gst_raw_frame_init (&frame, info, buffer, error) ||
      !place_dark (self, &frame, error) ||
      !gst_raw_frame_map (&frame, GST_MAP_READ, error))
    return FALSE;
  ok = gst_raw_average_add (&self->average, &frame, error);
  gst_raw_frame_unmap (&frame);
  return ok;
}

static GstFlowReturn
skip_buffer (GstRawCalibrationRun *self)
{
  self->n_skipped++;
  GST_LOG_OBJECT (self->element, "left a damaged frame out");
  post_progress (self, FALSE);
  if (++self->damaged_run < MAX_DAMAGED_RUN)
    return GST_FLOW_OK;
  return fail (self,
      g_error_new (GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
          "%d frames in a row were damaged, so nothing was written. Check the "
          "connection to the sensor.",
          MAX_DAMAGED_RUN));
}

GstFlowReturn
gst_raw_calibration_run_add (GstRawCalibrationRun *self, const GstRawInfo *info,
    GstBuffer *buffer)
{
  guint wanted = self->settings.n_frames ? self->settings.n_frames
                                         : GST_RAW_AVERAGE_MAX_FRAMES;
  GError *error = NULL;

  if (self->flow != GST_FLOW_OK)
    return self->flow;
  if (!info)
    return fail (self, gst_raw_error_new_no_caps ());
  if (GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED))
    return skip_buffer (self);

  self->damaged_run = 0;
  if (!average_buffer (self, info, buffer, &error))
    return fail (self, error);
  GST_LOG_OBJECT (self->element, "averaged frame %u of %u",
      self->average.calibration.n_frames, wanted);
  post_progress (self, TRUE);
  if (self->average.calibration.n_frames == wanted)
    return gst_raw_calibration_run_finish (self);
  return GST_FLOW_OK;
}

static gboolean
write_files (GstRawCalibrationRun *self, const GstRawAnalysis *analysis,
    const gchar *summary, GError **error)
{
  const GstRawCalibrationSettings *settings = &self->settings;

  if (settings->location) {
    g_autoptr (GBytes) file =
        gst_raw_calibration_serialize (&self->average.calibration);

    if (!gst_raw_atomic_file_write (settings->location,
            g_bytes_get_data (file, NULL), g_bytes_get_size (file), error))
      return FALSE;
  }
  if (settings->defect_map) {
    g_autofree gchar *text = gst_raw_defect_map_serialize (analysis->defects,
        (const gchar *[]){ summary, NULL });

    return gst_raw_atomic_file_write (settings->defect_map, text, strlen (text),
        error);
  }
  return TRUE;
}

static void
post_warnings (GstRawCalibrationRun *self, const GstRawAnalysis *analysis)
{
  guint n_frames = self->average.calibration.n_frames;

  for (guint i = 0; i < analysis->warnings->len; i++)
    GST_ELEMENT_WARNING (self->element, STREAM, FAILED,
        ("%s", (const gchar *) analysis->warnings->pdata[i]), (NULL));
  if (self->n_skipped > 0)
    GST_ELEMENT_WARNING (self->element, STREAM, DECODE,
        ("Damaged frames were left out: %u.", self->n_skipped), (NULL));
  if (n_frames < self->settings.n_frames)
    GST_ELEMENT_WARNING (self->element, STREAM, FAILED,
        ("The stream ended after %u of the %u frames.", n_frames,
            self->settings.n_frames),
        (NULL));
}

GstFlowReturn
gst_raw_calibration_run_finish (GstRawCalibrationRun *self)
{
  const GstRawCalibration *calibration = &self->average.calibration;
  g_autoptr (GstRawAnalysis) analysis = NULL;
  g_autofree gchar *summary = NULL;
  GstStructure *report;
  GError *error = NULL;

  if (self->flow != GST_FLOW_OK)
    return self->flow;
  if (calibration->n_frames == 0)
    return fail (self,
        g_error_new (GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED,
            "The stream ended with no %sframe to average, so nothing was "
            "written.",
            self->n_skipped ? "undamaged " : ""));

  gst_raw_average_finish (&self->average, self->settings.kind);
  analysis = gst_raw_analysis_new (&self->average, self->dark,
      self->settings.defect_threshold, &error);
  if (!analysis)
    return fail (self, error);
  summary = gst_raw_analysis_to_string (analysis, calibration);
  if (!write_files (self, analysis, summary, &error))
    return fail (self, error);

  GST_INFO_OBJECT (self->element, "wrote calibration %s and defect map %s. %s",
      GST_STR_NULL (self->settings.location),
      GST_STR_NULL (self->settings.defect_map), summary);
  post_warnings (self, analysis);
  post_text (self, GST_PROGRESS_TYPE_COMPLETE, summary);
  report = gst_raw_analysis_to_structure (analysis, calibration);
  if (self->settings.location)
    gst_structure_set (report, "location", G_TYPE_STRING,
        self->settings.location, NULL);
  post_structure (self, report);
  return self->flow = GST_FLOW_EOS;
}

void
gst_raw_calibration_run_free (GstRawCalibrationRun *self)
{
  if (self->flow == GST_FLOW_OK && self->average.calibration.n_frames > 0) {
    post_text (self, GST_PROGRESS_TYPE_CANCELED, "Calibration stopped");
    GST_ELEMENT_WARNING (self->element, STREAM, FAILED,
        ("Stopped before the end of the stream, so nothing was written. Set "
         "num-frames, or run gst-launch-1.0 with -e."),
        (NULL));
  }
  gst_raw_average_clear (&self->average);
  gst_raw_calibration_free (self->dark);
  gst_raw_calibration_settings_clear (&self->settings);
  g_free (self);
}
