/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A band's working memory. A line holds one channel of every second pixel of a
 * row, or for RGB-IR of every fourth. Each of these interleaved sets of columns
 * is called a phase. */

#pragma once

#include <glib.h>
#include <gst/rawsensor/kernels/develop.h>

G_BEGIN_DECLS

/* The part of the memory that is not handed out yet. */
typedef struct {
  guint16 *next, *end;
  guint width; /* of the frame */
} GstRawLines;

/* In whole blocks, to the end of which the kernels run. */
static inline gsize
gst_raw_line_length (guint width, guint n_phases)
{
  const gsize block_width = (gsize) n_phases * GST_RAW_DEVELOP_BLOCK;

  return (width + block_width - 1) / block_width * GST_RAW_DEVELOP_BLOCK;
}

/* A block before and after each line holds the pixels beyond the edges. */
static inline gsize
gst_raw_line_words (guint width, guint n_phases)
{
  return gst_raw_line_length (width, n_phases) +
      (gsize) 2 * GST_RAW_DEVELOP_BLOCK;
}

static inline guint16 *
gst_raw_lines_take (GstRawLines *lines, guint n_phases)
{
  guint16 *line = lines->next + GST_RAW_DEVELOP_BLOCK;

  lines->next += gst_raw_line_words (lines->width, n_phases);
  g_assert (lines->next <= lines->end);
  return line;
}

G_END_DECLS
