/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The work on one frame, as a chain of steps. The frame is cut into bands of
 * rows, which threads share. Within a band the last step asks the one before it
 * for a row, and so on back to the input. Each step keeps only the few rows
 * that it needs, so they stay in the cache, and the frame crosses the memory
 * bus once. The result does not depend on the bands. */

#pragma once

#include "step.h"

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

#define GST_RAW_MAX_THREADS 64

typedef struct _GstRawChain GstRawChain;

/* For stages, while they plan a frame. */

/* Copies `step`. `out` describes the rows that it makes, or is NULL if they
 * have the format of its input. */
void gst_raw_chain_add_step (GstRawChain *chain, const GstRawStep *step,
    const GstRawInfo *out);

/* For a step that can unpack as it works. If the steps so far only unpack,
 * removes them and returns the packed format. Otherwise returns NULL. */
const GstRawInfo *gst_raw_chain_take_over_unpacking (GstRawChain *chain);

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

/* Starts with no step and one thread. `in` is not mapped, or has its
 * pixels and no buffer. */
void gst_raw_chain_begin (GstRawChain *chain, const GstRawFrame *in);

GstRawChainEffect gst_raw_chain_get_effect (const GstRawChain *chain);

/* Each of these three runs the steps. Their outputs are mapped. */
gboolean gst_raw_chain_run_in_place (GstRawChain *chain, GError **error);
gboolean gst_raw_chain_run_to_frame (GstRawChain *chain, GstRawFrame *out,
    GError **error);
gboolean gst_raw_chain_run_to_picture (GstRawChain *chain, GstVideoFrame *out,
    GError **error);

/* How many steps stages have added to this frame. */
guint gst_raw_chain_count_steps (const GstRawChain *chain);

/* Lets go of the input. */
void gst_raw_chain_end (GstRawChain *chain);

/* The names of the steps and the number of threads, for the log. */
gchar *gst_raw_chain_to_string (const GstRawChain *chain);

G_END_DECLS
