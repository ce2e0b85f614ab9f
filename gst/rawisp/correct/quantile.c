/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "quantile.h"

/* Hoare's selection. */
gint
gst_raw_median (gint *values, gint n)
{
  gint middle = n / 2, first = 0, last = n - 1;

  while (first < last) {
    gint pivot = values[middle], i = first, j = last;

    while (i <= j) {
      while (values[i] < pivot)
        i++;
      while (values[j] > pivot)
        j--;
      if (i <= j) {
        gint swapped = values[i];

        values[i++] = values[j];
        values[j--] = swapped;
      }
    }
    if (j < middle)
      first = i;
    if (middle < i)
      last = j;
  }
  return values[middle];
}

guint
gst_raw_quantile (const guint16 *values, gsize n, gdouble share)
{
  g_autofree guint32 *bins = g_new0 (guint32, G_MAXUINT16 + 1);
  gsize rank = MIN ((gsize) (share * n), n - 1), seen = 0;
  guint value = 0;

  for (gsize i = 0; i < n; i++)
    bins[values[i]]++;
  while ((seen += bins[value]) <= rank)
    value++;
  return value;
}

gdouble
gst_raw_midmean (const GstRawBin *bins, gsize n)
{
  gdouble first = n / 4.0, last = n - first, sum = 0;
  gsize seen = 0;

  for (const GstRawBin *bin = bins; seen < last; seen += bin++->n) {
    gdouble inside = MIN (seen + bin->n, last) - MAX (seen, first);

    if (inside > 0)
      sum += inside * bin->sum / bin->n;
  }
  return sum / (last - first);
}
