/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Histograms of unpacked frames. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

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

/* Fills `bins`, of which there are histogram->n_bins, one a count at most, and
 * sets the clipped counts and the mean in `histogram`. The frame is mapped. */
void gst_raw_statistics_measure (GstRawStatistics *statistics,
    const GstRawFrame *frame, const GstRawSampling *sampling, guint32 *bins,
    GstRawHistogram *histogram);

G_END_DECLS
