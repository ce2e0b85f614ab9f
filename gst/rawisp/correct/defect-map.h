/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lists of known defective pixels. docs/guides/processing.md has the formats.
 */

#pragma once

#include "geometry.h"

G_BEGIN_DECLS

#define GST_RAW_DEFECT_MAP_MAX_DEFECTS 1000000

typedef struct _GstRawDefectMap GstRawDefectMap;

/* Pixels as numbers that sort in reading order. */
#define GST_RAW_PIXEL(x, y) ((guint32) (y) << 16 | (guint32) (x))
#define GST_RAW_PIXEL_X(pixel) ((pixel) &0xFFFF)
#define GST_RAW_PIXEL_Y(pixel) ((pixel) >> 16)

/* For qsort() and bsearch(). */
int gst_raw_pixel_compare (const void *a, const void *b);

/* An empty map for frames of this size, and with this meta if it is not NULL.
 */
GstRawDefectMap *gst_raw_defect_map_new (guint width, guint height,
    const GstRawSensorValues *sensor);
void gst_raw_defect_map_free (GstRawDefectMap *map);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstRawDefectMap, gst_raw_defect_map_free)

/* In any order; a pixel that is listed already is no error. FALSE if the pixel
 * lies outside the frame or the map is full. */
gboolean gst_raw_defect_map_add (GstRawDefectMap *map, guint x, guint y);

gboolean gst_raw_defect_map_contains (const GstRawDefectMap *map, guint x,
    guint y);
guint gst_raw_defect_map_count (const GstRawDefectMap *map);

GstRawDefectMap *gst_raw_defect_map_parse (const guint8 *data, gsize size,
    GError **error);
GstRawDefectMap *gst_raw_defect_map_load (const gchar *path, GError **error);

/* The text of the file. `comments` may be NULL. */
gchar *gst_raw_defect_map_serialize (const GstRawDefectMap *map,
    const gchar *const *comments);

/* What the map tells of the frames that it was made from. */
const GstRawSensorValues *gst_raw_defect_map_get_sensor (
    const GstRawDefectMap *map);

/* Fails unless the map suits the frame. */
gboolean gst_raw_defect_map_place (const GstRawDefectMap *map,
    const GstRawFrame *frame, GstRawPlacement *placement, GError **error);

/* The defects that the frame shows, as its own pixels, sorted. Without a
 * placement, all of the map. */
GArray *gst_raw_defect_map_list (const GstRawDefectMap *map,
    const GstRawPlacement *placement);

G_END_DECLS
