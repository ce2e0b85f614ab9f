/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A mapped raw frame, with its real stride and depth. */

#pragma once

#include <gst/rawsensor/gstrawinfo.h>
#include <gst/rawsensor/gstrawmeta.h>

G_BEGIN_DECLS

typedef struct {
  GstRawInfo info; /* from the caps, refined by the buffer's metas */
  GstRawSensorValues sensor; /* levels are in counts of info.depth */
  guint8 *data; /* aligned for its samples; NULL until mapped */
  GstBuffer *buffer; /* borrowed */

  /*< private >*/
  gsize offset;
  GstMapInfo map;
  guint8 *aligned_copy;
} GstRawFrame;

/* Describes `buffer` without mapping it, and checks that it holds the frame. */
gboolean gst_raw_frame_init (GstRawFrame *frame, const GstRawInfo *info,
    GstBuffer *buffer, GError **error);

/* Maps an initialised frame. */
gboolean gst_raw_frame_map (GstRawFrame *frame, GstMapFlags flags,
    GError **error);
void gst_raw_frame_unmap (GstRawFrame *frame);

/* Whether an element that ignores GstVideoMeta would misread the buffer. */
gboolean gst_raw_frame_is_padded (const GstRawFrame *frame);

/* Copies the pixels between mapped frames that differ in stride alone. */
void gst_raw_frame_copy (GstRawFrame *to, const GstRawFrame *from);

/* The meta's white level, or else full scale. */
guint gst_raw_frame_white_level (const GstRawFrame *frame);

/* Puts the depth and shift of frame->info in frame->sensor. */
void gst_raw_frame_note_depth (GstRawFrame *frame);

/* Attaches the GstVideoMeta that tells the stride in `info`. */
void gst_raw_buffer_add_video_meta (GstBuffer *buffer, const GstRawInfo *info);

static inline guint8 *
gst_raw_frame_row (const GstRawFrame *frame, guint y)
{
  return frame->data + y * frame->info.stride;
}

/* For single pixels of an unpacked frame. */
static inline guint
gst_raw_frame_get_count (const GstRawFrame *frame, guint x, guint y)
{
  const guint8 *row = gst_raw_frame_row (frame, y);

  if (frame->info.packing == GST_RAW_PACKING_8)
    return row[x] >> frame->info.shift;
  return ((const guint16 *) row)[x] >> frame->info.shift;
}

static inline void
gst_raw_frame_set_count (GstRawFrame *frame, guint x, guint y, guint count)
{
  guint8 *row = gst_raw_frame_row (frame, y);

  if (frame->info.packing == GST_RAW_PACKING_8)
    row[x] = count << frame->info.shift;
  else
    ((guint16 *) row)[x] = count << frame->info.shift;
}

G_END_DECLS
