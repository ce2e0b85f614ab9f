/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where the pixels of a frame lie in a stored picture, such as a dark or a
 * defect map, that was taken with another window, binning or flips. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

/* Along the rows or along the columns. */
typedef struct {
  guint length, stored_length;
  gboolean flip, stored_flip;
  guint start; /* of the unflipped frame in the unflipped stored picture */
} GstRawAxis;

/* It has no padding, so memcmp() compares it. */
typedef struct {
  GstRawAxis x, y;
  guint ratio; /* stored pixels to one of the frame, along each axis */
  guint period; /* of the mosaic, whose colours are binned apart */
} GstRawPlacement;

/* What either meta does not tell is taken to be the same in both. Fails unless
 * the stored picture covers the frame. `name` is for the error. */
gboolean gst_raw_placement_init (GstRawPlacement *placement, const gchar *name,
    guint stored_width, guint stored_height, const GstRawSensorValues *stored,
    const GstRawFrame *frame, GError **error);

gboolean gst_raw_placement_is_identity (const GstRawPlacement *placement);

/* The first of the stored pixels that make the frame's pixel (x, y). */
void gst_raw_placement_to_stored (const GstRawPlacement *placement, guint *x,
    guint *y);

/* The reverse. FALSE if the frame does not show that pixel. */
gboolean gst_raw_placement_to_frame (const GstRawPlacement *placement, guint *x,
    guint *y);

/* Gives each pixel of the frame the mean of its stored values. Neither array
 * has padding. */
void gst_raw_placement_resample (const GstRawPlacement *placement, guint16 *to,
    const guint16 *stored);

/* Names the first difference in geometry or serial number, with both values, or
 * returns NULL. */
gchar *gst_raw_geometry_compare (const GstRawSensorValues *stored,
    const GstRawSensorValues *sensor);

/* A warning if the two are from different chips, or NULL. */
GError *gst_raw_check_serial_number (const gchar *name,
    const GstRawSensorValues *stored, const GstRawSensorValues *sensor);

/* Files keep the geometry and the serial number in comments, as `key=value`,
 * which readers that do not know them pass over. */
void gst_raw_geometry_write_comments (const GstRawSensorValues *sensor,
    GPtrArray *comments);

/* Ignores other comments and impossible values, which may be a user's notes. */
void gst_raw_geometry_read_comment (GstRawSensorValues *sensor,
    const gchar *comment);

G_END_DECLS
