/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the defective pixels in an average of dark or flat frames. */

#pragma once

#include "correct/calibration.h"
#include "correct/defect-map.h"

G_BEGIN_DECLS

/* How far a good pixel may be from its neighbours, in percent: of full scale in
 * a dark, and of their signal in a flat. */
#define GST_RAW_DEFAULT_DARK_THRESHOLD 1.0
#define GST_RAW_DEFAULT_FLAT_THRESHOLD 15.0

/* Adds to `map`. A flat's `levels` should be without their black. A `threshold`
 * of 0 takes the default. Fails if the map overflows. */
gboolean gst_raw_defect_search (GstRawDefectMap *map, const guint16 *levels,
    const GstRawInfo *info, GstRawCalibrationKind kind, gdouble threshold,
    GError **error);

G_END_DECLS
