/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Statistics that a few defective pixels do not disturb. None takes an empty
 * set. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Normal noise has this standard deviation for each unit of median absolute
 * deviation. */
#define GST_RAW_SIGMA_PER_MAD 1.4826

/* The upper median of a small set. Reorders `values`. */
gint gst_raw_median (gint *values, gint n);

/* The value that a `share` of a large set, from 0 to 1, does not exceed. */
guint gst_raw_quantile (const guint16 *values, gsize n, gdouble share);

/* The mean of the middle half of `n` values that have been sorted into bins. */
typedef struct {
  guint32 n;
  gint64 sum;
} GstRawBin;

gdouble gst_raw_midmean (const GstRawBin *bins, gsize n);

G_END_DECLS
