/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Looks for signs that the caps misdescribe the frames. */

#pragma once

#include "chain.h"

G_BEGIN_DECLS

/* Zero it for new caps. */
typedef struct {
  guint n_frames;
  gboolean has_warned;
} GstRawInputCheck;

/* Returns a warning, at most once, or NULL. `chain` has no step yet. */
GError *gst_raw_input_check (GstRawInputCheck *check, const GstRawFrame *frame,
    GstRawChain *chain);

G_END_DECLS
