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
 * not keep their contents. FALSE if memory is short. */
static inline gboolean
gst_raw_rows_try_reserve (GstRawRows *rows, gsize width, guint n_rows)
{
  rows->stride = GST_ROUND_UP_N (width * sizeof (guint16), GST_RAW_CACHE_LINE);
  if (rows->memory && rows->stride * n_rows <= rows->size)
    return TRUE;
  g_free (rows->memory);
  rows->size = rows->stride * n_rows;
  rows->memory = g_try_malloc (rows->size + GST_RAW_CACHE_LINE);
  return rows->memory != NULL;
}

/* The same for a few rows, for which GLib's way of aborting will do. */
static inline void
gst_raw_rows_reserve (GstRawRows *rows, gsize width, guint n_rows)
{
  if (!gst_raw_rows_try_reserve (rows, width, n_rows))
    g_error ("Out of memory for %u rows", n_rows);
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

/* A pixel of an unpacked row. */
static inline guint
gst_raw_row_get_count (const GstRawInfo *info, gconstpointer row, guint x)
{
  if (info->packing == GST_RAW_PACKING_8)
    return ((const guint8 *) row)[x] >> info->shift;
  return ((const guint16 *) row)[x] >> info->shift;
}

static inline void
gst_raw_row_set_count (const GstRawInfo *info, gpointer row, guint x,
    guint count)
{
  if (info->packing == GST_RAW_PACKING_8)
    ((guint8 *) row)[x] = count << info->shift;
  else
    ((guint16 *) row)[x] = count << info->shift;
}

/* All bits that are set in any of `n` words. */
static inline guint
gst_raw_words_get_used_bits (const guint16 *words, guint n)
{
  guint bits = 0;

  for (guint i = 0; i < n; i++)
    bits |= words[i];
  return bits;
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
