/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Working rows of 16-bit words, on which the kernels run. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>
#include <gst/rawsensor/kernels/kernels.h>

G_BEGIN_DECLS

#define GST_RAW_CACHE_LINE 64

/* Starts zeroed. */
typedef struct {
  guint8 *memory;
  gsize size;
  gsize stride;
} GstRawRows;

/* Makes room for cache-aligned rows. Allocates only when they grow, and does
 * not keep their contents. */
static inline void
gst_raw_rows_reserve (GstRawRows *rows, gsize width, guint n_rows)
{
  rows->stride = GST_ROUND_UP_N (width * sizeof (guint16), GST_RAW_CACHE_LINE);
  if (rows->memory && rows->stride * n_rows <= rows->size)
    return;
  g_free (rows->memory);
  rows->size = rows->stride * n_rows;
  rows->memory = g_malloc (rows->size + GST_RAW_CACHE_LINE);
}

static inline guint16 *
gst_raw_rows_get (const GstRawRows *rows, guint index)
{
  gsize skip = -(guintptr) rows->memory % GST_RAW_CACHE_LINE;

  return (guint16 *) (rows->memory + skip + index * rows->stride);
}

static inline void
gst_raw_rows_clear (GstRawRows *rows)
{
  g_clear_pointer (&rows->memory, g_free);
}

/* A row of a mapped, unpacked frame. An 8-bit one is widened into `scratch`. */
static inline const guint16 *
gst_raw_frame_read_words (const GstRawFrame *frame, guint y, guint16 *scratch)
{
  const guint8 *row = gst_raw_frame_row (frame, y);

  if (frame->info.packing == GST_RAW_PACKING_16)
    return (const guint16 *) row;
  gst_raw_kernels ()->correction.widen (scratch, row, frame->info.width, 0);
  return scratch;
}

G_END_DECLS
