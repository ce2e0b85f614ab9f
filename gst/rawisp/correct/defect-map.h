/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lists of known defective pixels. docs/filters.md has the file format. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>
#include <gst/rawsensor/kernels/correction.h>

G_BEGIN_DECLS

#define GST_RAW_DEFECT_MAP_MAX_DEFECTS 1000000

typedef struct _GstRawDefectMap GstRawDefectMap;

/* An empty map for frames of this size. */
GstRawDefectMap *gst_raw_defect_map_new (guint width, guint height);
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

/* Fails if the map is for frames of another size. */
gboolean gst_raw_defect_map_check_size (const GstRawDefectMap *map,
    const GstRawInfo *info, GError **error);

/* Replaces each listed pixel of a mapped, unpacked frame of the map's size
 * from the nearest unlisted pixels of its colour. */
void gst_raw_defect_map_repair (GstRawDefectMap *map, GstRawFrame *frame,
    GstRawReplacement replacement);

G_END_DECLS
