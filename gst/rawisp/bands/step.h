/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A step is one loop over the rows of a frame. */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* A part of a row. */
typedef struct {
  gsize offset, size;
} GstRawBytes;

/* One step's work on one band of rows. */
typedef struct {
  gpointer data; /* the step's. All bands share it, so they only read it. */
  gpointer scratch; /* the thread's; cache-aligned; zeroed when resized */
  guint first_row, end_row;

  /* make_row() may narrow this to where its row can differ from its input, so
   * that in place only that is written back. */
  GstRawBytes changed;
} GstRawBand;

/* Any row of the step's input. It stays valid until one is read that is more
 * than 2 * rows_around away. Going back further makes a row again. */
gconstpointer gst_raw_band_read_row (GstRawBand *band, guint y);

/* The address from which the chain is about to read its frame, to prefetch. */
guintptr gst_raw_band_find_next_input (const GstRawBand *band);

#define GST_RAW_MAX_ROWS_AROUND 4

/* It has one of make_row(), inspect_row() and make_picture(). */
typedef struct {
  const gchar *name;
  gpointer data;
  guint rows_around; /* that it reads above and below the row that it makes */
  gsize scratch_size;
  gboolean needs_words; /* rows of 8-bit frames come and go as 16-bit words */
  gboolean only_unpacks;

  /* Returns row y: `to`, filled, or else an input row that needs no change.
   * Without rows_around, `to` may be the input row itself. */
  gconstpointer (*make_row) (GstRawBand *band, guint y, gpointer to);

  /* Sees each of the band's own rows once, in order. */
  void (*inspect_row) (GstRawBand *band, guint y, gconstpointer row);

  /* For a last step whose output is not raw: fills the band's rows of the
   * picture. first_row is even, for subsampled chroma. */
  void (*make_picture) (GstRawBand *band, GstVideoFrame *picture);

  /* Optional, and once a frame for each thread that gets a band. end_thread()
   * comes when all are done, for one at a time, so it may write to `data`. */
  void (*begin_thread) (GstRawBand *band);
  void (*end_thread) (GstRawBand *band);
} GstRawStep;

G_END_DECLS
