/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "defect-search.h"
#include "correct/quantile.h"

/* The neighbours on each side. It is also the widest cluster that shows. */
#define RADIUS 4

/* Noise gets this far less than once in a hundred million pixels. */
#define MIN_SIGMAS 6

/* A whole row or column is defective only where no offset and gain can mend it.
 * Column patterns and bright borders stay within these limits. */
#define DARK_LINE_LIMIT (GST_RAW_LEVEL_RANGE / 4)
#define FLAT_LINE_FACTOR 2

/* Keeps the unlit corners of a flat from being judged by their noise. */
#define MIN_FLAT_LIMIT (GST_RAW_LEVEL_RANGE / 100.0)

typedef struct {
  const guint16 *levels;
  const GstRawInfo *info;
  gboolean is_dark;
  gdouble least_limit;
  gdouble relative_limit;
} Search;

/* From the differences along the rows, which shading hardly affects. */
static gdouble
measure_noise (const guint16 *levels, const GstRawInfo *info)
{
  guint period = gst_raw_info_period (info);
  g_autofree guint16 *differences = NULL;
  gsize n = 0;

  if (info->width <= period)
    return 0;
  differences = g_new (guint16, (gsize) info->width * info->height);
  for (gsize y = 0; y < info->height; y++) {
    const guint16 *row = levels + y * info->width;

    for (guint x = period; x < info->width; x++)
      differences[n++] = ABS (row[x] - row[x - period]);
  }
  return gst_raw_quantile (differences, n, 0.5) * GST_RAW_SIGMA_PER_MAD /
      G_SQRT2;
}

/* The median of `pixel` and its neighbours in a line of `length` pixels that
 * are `step` words apart. It is the one at `position`. */
static gint
line_median (const guint16 *pixel, gssize step, gint position, gint length,
    gint period)
{
  gint values[2 * RADIUS + 1] = { *pixel };
  gint n = 1;

  for (gint distance = period; distance <= RADIUS * period;
       distance += period) {
    if (position >= distance)
      values[n++] = pixel[-distance * step];
    if (position + distance < length)
      values[n++] = pixel[distance * step];
  }
  return gst_raw_median (values, n);
}

/* 1 above the limit, -1 below it, else 0. */
static gint
stands_out (const Search *search, gint level, gint median)
{
  gdouble limit = MAX (search->least_limit, search->relative_limit * median);

  return (level - median > limit) - (median - level > limit);
}

static gboolean
is_beyond_repair (const Search *search, gint level, gint median)
{
  if (!stands_out (search, level, median))
    return FALSE;
  if (search->is_dark)
    return level - median > DARK_LINE_LIMIT;
  return MAX (level, median) > FLAT_LINE_FACTOR * MIN (level, median);
}

static gboolean
is_defective (const Search *search, guint x, guint y)
{
  const GstRawInfo *info = search->info;
  const guint16 *pixel = search->levels + (gsize) y * info->width + x;
  gint period = gst_raw_info_period (info);
  gint in_row = line_median (pixel, 1, x, info->width, period);
  gint in_column = line_median (pixel, info->width, y, info->height, period);

  return stands_out (search, *pixel, in_row) *
          stands_out (search, *pixel, in_column) >
      0 ||
      is_beyond_repair (search, *pixel, in_row) ||
      is_beyond_repair (search, *pixel, in_column);
}

gboolean
gst_raw_defect_search (GstRawDefectMap *map, const guint16 *levels,
    const GstRawInfo *info, GstRawCalibrationKind kind, gdouble threshold,
    GError **error)
{
  Search search = { levels, info, kind == GST_RAW_CALIBRATION_DARK };
  gdouble noise = MIN_SIGMAS * measure_noise (levels, info);

  if (threshold == 0)
    threshold = search.is_dark ? GST_RAW_DEFAULT_DARK_THRESHOLD
                               : GST_RAW_DEFAULT_FLAT_THRESHOLD;
  search.relative_limit = search.is_dark ? 0 : threshold / 100;
  search.least_limit = MAX (noise,
      search.is_dark ? threshold / 100 * GST_RAW_LEVEL_RANGE : MIN_FLAT_LIMIT);

  for (guint y = 0; y < info->height; y++) {
    for (guint x = 0; x < info->width; x++) {
      if (is_defective (&search, x, y) && !gst_raw_defect_map_add (map, x, y)) {
        g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED,
            "More than %d pixels look defective. Check that the frames are "
            "evenly %s, or raise defect-threshold.",
            GST_RAW_DEFECT_MAP_MAX_DEFECTS, search.is_dark ? "dark" : "lit");
        return FALSE;
      }
    }
  }
  return TRUE;
}
