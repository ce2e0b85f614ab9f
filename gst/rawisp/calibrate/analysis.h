/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What an average of dark or flat frames tells about the sensor, and about how
 * well they were taken. */

#pragma once

#include "frame-average.h"
#include "correct/defect-map.h"

G_BEGIN_DECLS

/* The figures are in counts, and leave the defects out. */
typedef struct {
  GstRawDefectMap *defects;
  gboolean has_black_level;
  gdouble black_level;
  gdouble signal; /* a flat's mean above its black */
  gdouble temporal_noise; /* 0 from a single frame */
  gdouble non_uniformity; /* about the mean of each pixel's colour */
  GPtrArray *warnings; /* of strings */
} GstRawAnalysis;

/* `average` is finished. `dark`, which may be NULL, is subtracted from a flat,
 * and its defects are included. `threshold` is as for gst_raw_defect_search().
 */
GstRawAnalysis *gst_raw_analysis_new (const GstRawAverage *average,
    const GstRawCalibration *dark, gdouble threshold, GError **error);

void gst_raw_analysis_free (GstRawAnalysis *analysis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstRawAnalysis, gst_raw_analysis_free)

/* The `raw-calibration` message's structure. */
GstStructure *gst_raw_analysis_to_structure (const GstRawAnalysis *analysis,
    const GstRawCalibration *calibration);

/* The same in one line for people. */
gchar *gst_raw_analysis_to_string (const GstRawAnalysis *analysis,
    const GstRawCalibration *calibration);

G_END_DECLS
