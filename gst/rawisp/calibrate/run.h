/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One run of a calibration, from the first frame to the files. It posts its
 * progress, results, warnings and errors as its element's messages. */

#pragma once

#include "frame-average.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (gst_raw_calibrate_debug);

typedef struct {
  GstRawCalibrationKind kind;
  gchar *location; /* any path may be NULL */
  gchar *defect_map;
  gchar *dark;
  gdouble defect_threshold;
  guint n_frames; /* 0 for all */
} GstRawCalibrationSettings;

void gst_raw_calibration_settings_clear (GstRawCalibrationSettings *settings);

typedef struct _GstRawCalibrationRun GstRawCalibrationRun;

/* Copies the settings, and borrows the element. */
GstRawCalibrationRun *gst_raw_calibration_run_new (GstElement *element,
    const GstRawCalibrationSettings *settings);

/* Finds what would fail at the end, before any frame is spent. */
gboolean gst_raw_calibration_run_start (GstRawCalibrationRun *self,
    GError **error);

/* `info` is NULL for a stream without caps. Finishes by itself, and returns
 * GST_FLOW_EOS, when it has enough frames. */
GstFlowReturn gst_raw_calibration_run_add (GstRawCalibrationRun *self,
    const GstRawInfo *info, GstBuffer *buffer);

/* Writes the files, unless the run has finished or failed before. */
GstFlowReturn gst_raw_calibration_run_finish (GstRawCalibrationRun *self);

/* Warns of frames that were never written. */
void gst_raw_calibration_run_free (GstRawCalibrationRun *self);

G_END_DECLS
