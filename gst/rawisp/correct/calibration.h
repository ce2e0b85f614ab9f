/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Calibration files: the average of dark or flat frames, with the settings that
 * they were taken with. docs/guides/calibration.md has the format. */

#pragma once

#include "geometry.h"

G_BEGIN_DECLS

#define GST_RAW_CALIBRATION_VERSION 1
#define GST_RAW_LEVEL_RANGE 65536

typedef enum {
  GST_RAW_CALIBRATION_DARK,
  GST_RAW_CALIBRATION_FLAT,
} GstRawCalibrationKind;

typedef struct {
  GstRawCalibrationKind kind;
  GstRawInfo info; /* only the size, the mosaic and the depth matter */
  guint n_frames;
  GstRawSensorValues sensor;
  guint16 *levels; /* by rows; see gst_raw_count_level() */
} GstRawCalibration;

GstRawCalibration *gst_raw_calibration_parse (const guint8 *data, gsize size,
    GError **error);

/* A file of the other kind is an error. */
GstRawCalibration *gst_raw_calibration_load (const gchar *path,
    GstRawCalibrationKind kind, GError **error);

GBytes *gst_raw_calibration_serialize (const GstRawCalibration *calibration);

void gst_raw_calibration_free (GstRawCalibration *calibration);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstRawCalibration, gst_raw_calibration_free)

const gchar *gst_raw_calibration_kind_name (GstRawCalibrationKind kind);

/* "mono", a Bayer order such as "grbg", or the 16 letters of an RGB-IR tile. */
const gchar *gst_raw_calibration_mosaic_name (const GstRawInfo *info);

/* "dark calibration" or "flat calibration", for messages. */
const gchar *gst_raw_calibration_title (const GstRawCalibration *calibration);

/* Fails unless the calibration covers the frame, with the same colours. */
gboolean gst_raw_calibration_place (const GstRawCalibration *calibration,
    const GstRawFrame *frame, GstRawPlacement *placement, GError **error);

/* A copy with the size and the geometry of `frame`. */
GstRawCalibration *gst_raw_calibration_copy_placed (const GstRawCalibration
                                                        *calibration,
    const GstRawFrame *frame, GError **error);

/* Names the first setting in which a frame differs, with both values, or
 * returns NULL. A setting that either side lacks does not differ. */
gchar *gst_raw_calibration_compare_settings (const GstRawCalibration
                                                 *calibration,
    guint depth, const GstRawSensorValues *sensor);

/* The meta's black as a level, or 0 if it is not known. */
guint gst_raw_black_from_meta (guint depth, const GstRawSensorValues *sensor);

/* A dark's black as the meta told it, or else its median, as a level. */
guint gst_raw_calibration_get_black (const GstRawCalibration *dark);

/* Whether data with this meta has lost the `black` level of a dark already. */
gboolean gst_raw_calibration_is_subtracted (guint black, guint depth,
    const GstRawSensorValues *sensor);

/* A flat's levels without their black: that of `dark`, or if that is NULL or
 * has been subtracted already, the flat's own black level. */
guint16 *gst_raw_calibration_get_signal (const GstRawCalibration *flat,
    const GstRawCalibration *dark, GError **error);

/* The mean of the middle half of the values near the picture's centre that have
 * the place (x, y) in the mosaic. */
gdouble gst_raw_calibration_measure_center (const guint16 *signal,
    const GstRawInfo *info, guint x, guint y);

static inline gsize
gst_raw_calibration_n_pixels (const GstRawCalibration *calibration)
{
  return (gsize) calibration->info.width * calibration->info.height;
}

/* One count as a level. Levels are left-justified in 16 bits, which leaves room
 * for fractions and makes them comparable between depths. */
static inline guint
gst_raw_count_level (guint depth)
{
  return 1u << (16 - depth);
}

G_END_DECLS
