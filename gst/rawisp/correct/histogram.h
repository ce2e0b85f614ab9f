/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Histograms of unpacked frames. */

#pragma once

#include "bands/chain.h"

G_BEGIN_DECLS

/* Which pixels count. */
typedef struct {
  guint x, y, width, height; /* within the frame */
  guint skip_pairs; /* after each pair of pixels in a row of the region */
  gchar color; /* as gst_raw_info_color_at() gives it, or 0 for all */
} GstRawSampling;

typedef struct _GstRawStatistics GstRawStatistics;

GstRawStatistics *gst_raw_statistics_new (void);
void gst_raw_statistics_free (GstRawStatistics *statistics);

/* Adds the step. There is one bin a count at most. */
void gst_raw_statistics_plan (GstRawStatistics *self, const GstRawFrame *frame,
    const GstRawSampling *sampling, guint n_bins, GstRawChain *chain);

/* After the step has run: fills the writable histogram->bins, and the rest. */
void gst_raw_statistics_get (const GstRawStatistics *self,
    GstRawHistogram *histogram);

G_END_DECLS
