/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One run of a calibration, from the first frame to the files. It posts its
 * progress, findings, warnings and errors as its element's messages. */

#pragma once

#include "frame-average.h"

G_BEGIN_DECLS

typedef struct {
  GstRawCalibrationKind kind;
  gchar *location; /* any path may be NULL */
  gchar *defect_map;
  gchar *dark;
  gdouble defect_threshold;
  guint n_frames; /* 0 for all */
} GstRawCalibratorSettings;

void gst_raw_calibrator_settings_clear (GstRawCalibratorSettings *settings);

typedef struct _GstRawCalibrator GstRawCalibrator;

/* Copies the settings, and borrows the element. */
GstRawCalibrator *gst_raw_calibrator_new (GstElement *element,
    const GstRawCalibratorSettings *settings);

/* Finds what would fail at the end, before any frame is spent. */
gboolean gst_raw_calibrator_start (GstRawCalibrator *self, GError **error);

/* `info` is NULL for a stream without caps. Finishes by itself, and returns
 * GST_FLOW_EOS, when it has enough frames. */
GstFlowReturn gst_raw_calibrator_add (GstRawCalibrator *self,
    const GstRawInfo *info, GstBuffer *buffer);

/* Writes the files, unless the run has finished or failed before. */
GstFlowReturn gst_raw_calibrator_finish (GstRawCalibrator *self);

/* Warns of frames that were never written. */
void gst_raw_calibrator_free (GstRawCalibrator *self);

G_END_DECLS
