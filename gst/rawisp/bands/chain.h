/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The work on one frame, as a chain of steps. The frame is cut into a band of
 * rows for each thread. Within a band the last step asks the one before it for
 * a row, and so on back to the input. Each step keeps only the few rows that it
 * needs, so they stay in the cache, and the frame crosses the memory bus once.
 * The result does not depend on the bands. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>
#include <gst/video/video.h>

G_BEGIN_DECLS

#define GST_RAW_MAX_THREADS 64

/* One step's share of one thread's work. */
typedef struct {
  gpointer data; /* the step's. All bands share it, so they only read it. */
  gpointer scratch; /* cache-aligned; zeroed whenever its size has changed */
  guint first_row, end_row;
} GstRawBand;

/* Any row of the step's input. It stays valid until one is read that is more
 * than 2 * rows_around away. Going back further makes a row again. */
gconstpointer gst_raw_band_read_row (GstRawBand *band, guint y);

/* It has one of make_row(), inspect_row() and make_picture(). */
typedef struct {
  const gchar *name;
  gpointer data;
  guint rows_around; /* that it reads above and below the row that it makes */
  gsize scratch_size;
  gboolean needs_words; /* rows of 8-bit frames come and go as 16-bit words */

  /* Returns row y: `to`, filled, or else an input row that needs no change.
   * Without rows_around, `to` may be the input row itself. */
  gconstpointer (*make_row) (GstRawBand *band, guint y, gpointer to);

  /* Sees each of the band's own rows once, in order. end_band() comes for one
   * band at a time, so it may write to `data`. */
  void (*begin_band) (GstRawBand *band);
  void (*inspect_row) (GstRawBand *band, guint y, gconstpointer row);
  void (*end_band) (GstRawBand *band);

  /* For a last step whose output is not raw: fills the band's rows of the
   * picture. first_row is even, for subsampled chroma. */
  void (*make_picture) (GstRawBand *band, GstVideoFrame *picture);
} GstRawStep;

typedef struct _GstRawChain GstRawChain;

/* For stages, while they plan a frame. */

/* Copies `step`. `out` describes the rows that it makes, or is NULL if they
 * have the format of its input. */
void gst_raw_chain_add_step (GstRawChain *chain, const GstRawStep *step,
    const GstRawInfo *out);

/* The frame gets the most threads that anyone asks for. 0 is one a core. */
void gst_raw_chain_request_threads (GstRawChain *chain, guint n_threads);

/* For measuring before the frame is worked on: a row as the steps so far make
 * it, valid until the next call. Such rows are made twice, so read few. */
gconstpointer gst_raw_chain_read_row (GstRawChain *chain, guint y,
    GError **error);

/* For measuring all rows: runs the steps so far, and goes on from their result,
 * which it returns mapped. That costs a further pass over memory. */
const GstRawFrame *gst_raw_chain_read_frame (GstRawChain *chain,
    GError **error);

/* For the element. */

typedef enum {
  GST_RAW_CHAIN_IDLE,
  GST_RAW_CHAIN_INSPECTS,
  GST_RAW_CHAIN_MODIFIES, /* and can do so in the input's own memory */
  GST_RAW_CHAIN_COPIES, /* to another raw frame */
  GST_RAW_CHAIN_MAKES_PICTURE,
} GstRawChainEffect;

GstRawChain *gst_raw_chain_new (void);
void gst_raw_chain_free (GstRawChain *chain);

/* Starts with no step and one thread. `in` is not mapped. */
void gst_raw_chain_begin (GstRawChain *chain, const GstRawFrame *in);

GstRawChainEffect gst_raw_chain_get_effect (const GstRawChain *chain);

/* Each of these three runs the steps. Their outputs are mapped. */
gboolean gst_raw_chain_run_in_place (GstRawChain *chain, GError **error);
gboolean gst_raw_chain_run_to_frame (GstRawChain *chain, GstRawFrame *out,
    GError **error);
gboolean gst_raw_chain_run_to_picture (GstRawChain *chain, GstVideoFrame *out,
    GError **error);

/* Lets go of the input. */
void gst_raw_chain_end (GstRawChain *chain);

/* The names of the steps and the number of threads, for the log. */
gchar *gst_raw_chain_to_string (const GstRawChain *chain);

G_END_DECLS
