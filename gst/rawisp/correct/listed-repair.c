/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "listed-repair.h"
#include <gst/rawsensor/gstrawrows.h>

#include <stdlib.h>
#include <string.h>

#define NO_PIXEL G_MAXUINT32

enum {
  LEFT,
  RIGHT,
  ABOVE,
  BELOW,
  N_DIRECTIONS
};

typedef struct {
  guint32 pixel;
  guint32 donors[N_DIRECTIONS]; /* or NO_PIXEL */
} Repair;

/* A donor beyond a cluster is out of the step's reach, and is read before. */
typedef struct {
  guint32 pixel;
  guint count;
} FarDonor;

struct _GstRawListedRepair {
  GstRawDefectMap *map;

  /* For one placement, in reading order. */
  GstRawPlacement placement;
  Repair *repairs;
  guint *first_in_row; /* with one more for the end */
  GArray *far_donors;

  /* Of the frame in hand. */
  GstRawInfo info;
  GstRawReplacement replacement;
};

GstRawListedRepair *
gst_raw_listed_repair_new (GstRawDefectMap *map)
{
  GstRawListedRepair *self = g_new0 (GstRawListedRepair, 1);

  self->map = map;
  self->far_donors = g_array_new (FALSE, FALSE, sizeof (FarDonor));
  return self;
}

void
gst_raw_listed_repair_free (GstRawListedRepair *self)
{
  gst_raw_defect_map_free (self->map);
  g_free (self->repairs);
  g_free (self->first_in_row);
  g_array_unref (self->far_donors);
  g_free (self);
}

const GstRawDefectMap *
gst_raw_listed_repair_get_map (const GstRawListedRepair *self)
{
  return self->map;
}

static gboolean
is_far (const GstRawListedRepair *self, const Repair *repair, guint32 donor)
{
  gint distance =
      (gint) GST_RAW_PIXEL_Y (donor) - (gint) GST_RAW_PIXEL_Y (repair->pixel);

  return (guint) ABS (distance) > self->placement.period;
}

/* A listed neighbour has its donor already, and hands it on, so that the size
 * of a cluster costs nothing. */
static void
find_donors (GstRawListedRepair *self, guint n, guint direction)
{
  gboolean backwards = direction == RIGHT || direction == BELOW;
  guint step = backwards ? self->placement.period : -self->placement.period;

  for (guint i = 0; i < n; i++) {
    Repair *repair = &self->repairs[backwards ? n - 1 - i : i];
    guint x = GST_RAW_PIXEL_X (repair->pixel) + (direction < ABOVE ? step : 0);
    guint y = GST_RAW_PIXEL_Y (repair->pixel) + (direction < ABOVE ? 0 : step);
    guint32 donor = x < self->info.width && y < self->info.height
        ? GST_RAW_PIXEL (x, y)
        : NO_PIXEL;
    const Repair *listed = bsearch (&donor, self->repairs, n, sizeof (Repair),
        gst_raw_pixel_compare);

    if (listed)
      donor = listed->donors[direction];
    repair->donors[direction] = donor;
    if (donor != NO_PIXEL && is_far (self, repair, donor))
      g_array_append_vals (self->far_donors, &(FarDonor){ donor }, 1);
  }
}

static void
list_repairs (GstRawListedRepair *self)
{
  g_autoptr (GArray) pixels =
      gst_raw_defect_map_list (self->map, &self->placement);
  guint n = pixels->len, y = 0;

  self->repairs = g_renew (Repair, self->repairs, n + 1);
  self->first_in_row =
      g_renew (guint, self->first_in_row, self->info.height + 1);
  for (guint i = 0; i < n; i++) {
    self->repairs[i].pixel = g_array_index (pixels, guint32, i);
    while (y <= GST_RAW_PIXEL_Y (self->repairs[i].pixel))
      self->first_in_row[y++] = i;
  }
  while (y <= self->info.height)
    self->first_in_row[y++] = n;

  g_array_set_size (self->far_donors, 0);
  for (guint direction = 0; direction < N_DIRECTIONS; direction++)
    find_donors (self, n, direction);
  g_array_sort (self->far_donors, gst_raw_pixel_compare);
}

static gboolean
read_far_donors (GstRawListedRepair *self, GstRawChain *chain, GError **error)
{
  for (guint i = 0; i < self->far_donors->len; i++) {
    FarDonor *donor = &g_array_index (self->far_donors, FarDonor, i);
    gconstpointer row =
        gst_raw_chain_read_row (chain, GST_RAW_PIXEL_Y (donor->pixel), error);

    if (!row)
      return FALSE;
    donor->count = gst_raw_row_get_count (&self->info, row,
        GST_RAW_PIXEL_X (donor->pixel));
  }
  return TRUE;
}

static guint
read_donor (GstRawBand *band, const Repair *repair, guint32 donor)
{
  const GstRawListedRepair *self = band->data;
  const FarDonor *far;

  if (!is_far (self, repair, donor))
    return gst_raw_row_get_count (&self->info,
        gst_raw_band_read_row (band, GST_RAW_PIXEL_Y (donor)),
        GST_RAW_PIXEL_X (donor));
  far = bsearch (&donor, self->far_donors->data, self->far_donors->len,
      sizeof (FarDonor), gst_raw_pixel_compare);
  return far->count;
}

/* The median or the mean of the donors in the directions from `first` to
 * `last`, or -1 if there is none. */
static gint
average (GstRawBand *band, const Repair *repair, guint first, guint last,
    gboolean median)
{
  guint sorted[N_DIRECTIONS], n = 0, sum = 0;

  for (guint i = first; i <= last; i++) {
    guint count, at;

    if (repair->donors[i] == NO_PIXEL)
      continue;
    count = read_donor (band, repair, repair->donors[i]);
    for (at = n++; at > 0 && sorted[at - 1] > count; at--)
      sorted[at] = sorted[at - 1];
    sorted[at] = count;
    sum += count;
  }
  if (n == 0)
    return -1;
  return median ? (sorted[(n - 1) / 2] + sorted[n / 2] + 1) / 2
                : (sum + n / 2) / n;
}

static gint
find_replacement (GstRawBand *band, const Repair *repair,
    GstRawReplacement kind)
{
  gint across, down;

  if (kind == GST_RAW_REPLACEMENT_MEDIAN || kind == GST_RAW_REPLACEMENT_MEAN)
    return average (band, repair, LEFT, BELOW,
        kind == GST_RAW_REPLACEMENT_MEDIAN);
  across = average (band, repair, LEFT, RIGHT, FALSE);
  down = average (band, repair, ABOVE, BELOW, FALSE);
  if (kind == GST_RAW_REPLACEMENT_MAX || across < 0 || down < 0)
    return MAX (across, down);
  return MIN (across, down);
}

static gconstpointer
repair_row (GstRawBand *band, guint y, gpointer to)
{
  const GstRawListedRepair *self = band->data;
  gconstpointer row = gst_raw_band_read_row (band, y);

  if (self->first_in_row[y] == self->first_in_row[y + 1])
    return row;
  memcpy (to, row, gst_raw_info_row_bytes (&self->info));
  for (guint i = self->first_in_row[y]; i < self->first_in_row[y + 1]; i++) {
    const Repair *repair = &self->repairs[i];
    gint count = find_replacement (band, repair, self->replacement);

    if (count >= 0)
      gst_raw_row_set_count (&self->info, to, GST_RAW_PIXEL_X (repair->pixel),
          count);
  }
  return to;
}

gboolean
gst_raw_listed_repair_plan (GstRawListedRepair *self, const GstRawFrame *frame,
    GstRawReplacement replacement, GstRawChain *chain, GError **error)
{
  GstRawPlacement placement;

  if (!gst_raw_defect_map_place (self->map, frame, &placement, error))
    return FALSE;
  self->info = frame->info;
  self->replacement = replacement;
  if (memcmp (&placement, &self->placement, sizeof (placement)) != 0) {
    self->placement = placement;
    list_repairs (self);
  }
  if (!read_far_donors (self, chain, error))
    return FALSE;
  if (self->first_in_row[frame->info.height] > 0)
    gst_raw_chain_add_step (chain,
        &(GstRawStep){ "listed defects", self, .rows_around = placement.period,
            .make_row = repair_row },
        NULL);
  return TRUE;
}
