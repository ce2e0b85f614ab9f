/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "defect-map.h"
#include <gst/rawsensor/gstrawtext.h>

#include <stdlib.h>
#include <string.h>

#define MAGIC "raw-defect-map"
#define FORMAT_VERSION 1
#define SEPARATORS " \t,;\"'"
#define N_DIRECTIONS 4
#define NO_PIXEL G_MAXUINT32

/* Pixels are y << 16 | x, which sorts them in reading order. */
#define PIXEL(x, y) ((guint32) (y) << 16 | (guint32) (x))
#define PIXEL_X(pixel) ((pixel) &0xFFFF)
#define PIXEL_Y(pixel) ((pixel) >> 16)

typedef struct {
  guint32 pixel;
  guint32 donors[N_DIRECTIONS]; /* left, right, above, below, or NO_PIXEL */
} Repair;

struct _GstRawDefectMap {
  guint width;
  guint height;
  GHashTable *pixels;

  /* Planned on first use, for one period of the mosaic. */
  Repair *repairs;
  guint period;
};

GstRawDefectMap *
gst_raw_defect_map_new (guint width, guint height)
{
  GstRawDefectMap *map = g_new0 (GstRawDefectMap, 1);

  map->width = width;
  map->height = height;
  map->pixels = g_hash_table_new (NULL, NULL);
  return map;
}

void
gst_raw_defect_map_free (GstRawDefectMap *map)
{
  if (!map)
    return;
  g_hash_table_unref (map->pixels);
  g_free (map->repairs);
  g_free (map);
}

guint
gst_raw_defect_map_count (const GstRawDefectMap *map)
{
  return g_hash_table_size (map->pixels);
}

gboolean
gst_raw_defect_map_contains (const GstRawDefectMap *map, guint x, guint y)
{
  return x < map->width && y < map->height &&
      g_hash_table_contains (map->pixels, GUINT_TO_POINTER (PIXEL (x, y)));
}

gboolean
gst_raw_defect_map_add (GstRawDefectMap *map, guint x, guint y)
{
  if (x >= map->width || y >= map->height ||
      gst_raw_defect_map_count (map) == GST_RAW_DEFECT_MAP_MAX_DEFECTS)
    return gst_raw_defect_map_contains (map, x, y);
  g_hash_table_add (map->pixels, GUINT_TO_POINTER (PIXEL (x, y)));
  map->period = 0;
  return TRUE;
}

static int
compare_pixels (const void *a, const void *b)
{
  guint32 first = *(const guint32 *) a, second = *(const guint32 *) b;

  return (first > second) - (first < second);
}

/* In reading order, with no donors yet. */
static Repair *
list_repairs (const GstRawDefectMap *map)
{
  guint n = gst_raw_defect_map_count (map);
  Repair *repairs = g_new0 (Repair, n + 1);
  GHashTableIter iter;
  gpointer pixel;

  g_hash_table_iter_init (&iter, map->pixels);
  for (guint i = 0; g_hash_table_iter_next (&iter, &pixel, NULL); i++)
    repairs[i].pixel = GPOINTER_TO_UINT (pixel);
  qsort (repairs, n, sizeof (Repair), compare_pixels);
  return repairs;
}

/* The line without its comment, and with single spaces between its fields. */
static gchar *
normalize_line (const gchar *line)
{
  GString *text = g_string_new (NULL);

  for (line += strspn (line, SEPARATORS); *line && *line != '#';
       line += strspn (line, SEPARATORS)) {
    gsize length = strcspn (line, SEPARATORS "#");

    if (text->len > 0)
      g_string_append_c (text, ' ');
    g_string_append_len (text, line, length);
    line += length;
  }
  return g_string_free (g_string_ascii_down (text), FALSE);
}

/* Whether `text` is `prefix` followed by just `n` whole numbers. */
static gboolean
match_line (const gchar *text, const gchar *prefix, guint *numbers, guint n)
{
  g_auto (GStrv) fields = NULL;

  if (!g_str_has_prefix (text, prefix))
    return FALSE;
  fields = g_strsplit (text + strlen (prefix), " ", n);
  for (guint i = 0; i < n; i++) {
    guint64 number;

    if (!fields[i] ||
        !g_ascii_string_to_unsigned (fields[i], 10, 0, G_MAXINT, &number, NULL))
      return FALSE;
    numbers[i] = number;
  }
  return TRUE;
}

/* Each of these three returns what is wrong with the line, or NULL. */
static const gchar *
read_version (const gchar *text)
{
  guint version;

  if (!match_line (text, MAGIC " ", &version, 1))
    return "a defect map starts with \"" MAGIC " 1\"";
  if (version != FORMAT_VERSION)
    return "only version 1 of the format is known. Update the plugins";
  return NULL;
}

static const gchar *
read_size (const gchar *text, GstRawDefectMap *map)
{
  guint size[2];

  if (!match_line (text, "size ", size, 2))
    return "expected \"size WIDTH HEIGHT\"";
  if (MIN (size[0], size[1]) < 1 || MAX (size[0], size[1]) > GST_RAW_MAX_SIZE)
    return "width and height must be 1 to " G_STRINGIFY (GST_RAW_MAX_SIZE);
  map->width = size[0];
  map->height = size[1];
  return NULL;
}

static const gchar *
read_defect (const gchar *text, GstRawDefectMap *map)
{
  guint xy[2];

  if (g_str_equal (text, "x y"))
    return NULL;
  if (!match_line (text, "", xy, 2))
    return "expected a defect's column and row, as two whole numbers";
  if (xy[0] >= map->width || xy[1] >= map->height)
    return "the defect lies outside the map's size. Give the column first, "
           "and count from 0";
  if (!gst_raw_defect_map_add (map, xy[0], xy[1]))
    return "a map holds at most " G_STRINGIFY (
        GST_RAW_DEFECT_MAP_MAX_DEFECTS) " defects";
  return NULL;
}

static GstRawDefectMap *
read_lines (gchar **lines, GError **error)
{
  g_autoptr (GstRawDefectMap) map = gst_raw_defect_map_new (0, 0);
  gboolean has_version = FALSE;

  for (guint i = 0; lines[i]; i++) {
    g_autofree gchar *text = normalize_line (lines[i]);
    const gchar *fault;

    if (!*text)
      continue;
    if (!has_version)
      fault = read_version (text);
    else
      fault = map->width ? read_defect (text, map) : read_size (text, map);
    has_version = TRUE;
    if (fault) {
      g_autofree gchar *start = g_utf8_substring (lines[i], 0,
          MIN (g_utf8_strlen (lines[i], -1), 40));

      g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
          "line %u (\"%s\"): %s.", i + 1, start, fault);
      return NULL;
    }
  }
  if (!map->width) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The defect map is empty or cut short. It starts with the lines "
        "\"" MAGIC " 1\" and \"size WIDTH HEIGHT\".");
    return NULL;
  }
  return g_steal_pointer (&map);
}

GstRawDefectMap *
gst_raw_defect_map_parse (const guint8 *data, gsize size, GError **error)
{
  g_auto (GStrv) lines = gst_raw_text_decode (data, size, error);

  return lines ? read_lines (lines, error) : NULL;
}

GstRawDefectMap *
gst_raw_defect_map_load (const gchar *path, GError **error)
{
  g_auto (GStrv) lines = gst_raw_text_load (path, error);
  GstRawDefectMap *map = lines ? read_lines (lines, error) : NULL;

  if (lines && !map)
    g_prefix_error (error, "%s: ", path);
  return map;
}

gchar *
gst_raw_defect_map_serialize (const GstRawDefectMap *map,
    const gchar *const *comments)
{
  g_autofree Repair *repairs = list_repairs (map);
  GString *text = g_string_new (NULL);

  g_string_append_printf (text, MAGIC " %d\n", FORMAT_VERSION);
  for (; comments && *comments; comments++) {
    g_autofree gchar *line = g_strdelimit (g_strdup (*comments), "\r\n", ' ');

    g_string_append_printf (text, "# %s\n", line);
  }
  g_string_append_printf (text, "size %u %u\nx y\n", map->width, map->height);
  for (guint i = 0; i < gst_raw_defect_map_count (map); i++)
    g_string_append_printf (text, "%u %u\n", PIXEL_X (repairs[i].pixel),
        PIXEL_Y (repairs[i].pixel));
  return g_string_free (text, FALSE);
}

gboolean
gst_raw_defect_map_check_size (const GstRawDefectMap *map,
    const GstRawInfo *info, GError **error)
{
  if (map->width == info->width && map->height == info->height)
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The defect map is for frames of %ux%u, but these are %ux%u. Make a map "
      "at this size with rawcalibrate.",
      map->width, map->height, info->width, info->height);
  return FALSE;
}

/* A listed neighbour has been planned before, and hands its own donor on, so
 * that the size of a cluster costs nothing. */
static void
plan_direction (GstRawDefectMap *map, guint direction)
{
  guint n = gst_raw_defect_map_count (map);
  gboolean backwards = direction % 2;
  guint step = backwards ? map->period : -map->period;

  for (guint i = 0; i < n; i++) {
    Repair *repair = &map->repairs[backwards ? n - 1 - i : i];
    guint x = PIXEL_X (repair->pixel) + (direction < 2 ? step : 0);
    guint y = PIXEL_Y (repair->pixel) + (direction < 2 ? 0 : step);
    guint32 pixel = x < map->width && y < map->height ? PIXEL (x, y) : NO_PIXEL;
    const Repair *listed =
        bsearch (&pixel, map->repairs, n, sizeof (Repair), compare_pixels);

    repair->donors[direction] = listed ? listed->donors[direction] : pixel;
  }
}

static void
plan_repairs (GstRawDefectMap *map, guint period)
{
  g_free (map->repairs);
  map->repairs = list_repairs (map);
  map->period = period;
  for (guint direction = 0; direction < N_DIRECTIONS; direction++)
    plan_direction (map, direction);
}

/* Returns how many of the donors in `n_directions` from `first` there are. */
static guint
read_sorted_donors (const Repair *repair, const GstRawFrame *frame, guint first,
    guint n_directions, guint *counts)
{
  guint n = 0;

  for (guint i = first; i < first + n_directions; i++) {
    guint32 donor = repair->donors[i];
    guint count, at;

    if (donor == NO_PIXEL)
      continue;
    count = gst_raw_frame_get_count (frame, PIXEL_X (donor), PIXEL_Y (donor));
    for (at = n++; at > 0 && counts[at - 1] > count; at--)
      counts[at] = counts[at - 1];
    counts[at] = count;
  }
  return n;
}

/* The median or the mean of some donors, or -1 if there is none. */
static gint
average (const Repair *repair, const GstRawFrame *frame, guint first,
    guint n_directions, gboolean median)
{
  guint counts[N_DIRECTIONS], sum = 0;
  guint n = read_sorted_donors (repair, frame, first, n_directions, counts);

  if (n == 0)
    return -1;
  if (median)
    return (counts[(n - 1) / 2] + counts[n / 2] + 1) / 2;
  for (guint i = 0; i < n; i++)
    sum += counts[i];
  return (sum + n / 2) / n;
}

static gint
find_replacement (const Repair *repair, const GstRawFrame *frame,
    GstRawReplacement kind)
{
  gint across, down;

  if (kind == GST_RAW_REPLACEMENT_MEDIAN || kind == GST_RAW_REPLACEMENT_MEAN)
    return average (repair, frame, 0, N_DIRECTIONS,
        kind == GST_RAW_REPLACEMENT_MEDIAN);
  across = average (repair, frame, 0, 2, FALSE);
  down = average (repair, frame, 2, 2, FALSE);
  if (kind == GST_RAW_REPLACEMENT_MAX || across < 0 || down < 0)
    return MAX (across, down);
  return MIN (across, down);
}

void
gst_raw_defect_map_repair (GstRawDefectMap *map, GstRawFrame *frame,
    GstRawReplacement replacement)
{
  guint period = gst_raw_info_period (&frame->info);
  guint n_repairs = gst_raw_defect_map_count (map);

  g_return_if_fail (gst_raw_defect_map_check_size (map, &frame->info, NULL));

  if (map->period != period)
    plan_repairs (map, period);
  for (guint i = 0; i < n_repairs; i++) {
    const Repair *repair = &map->repairs[i];
    gint count = find_replacement (repair, frame, replacement);

    if (count >= 0)
      gst_raw_frame_set_count (frame, PIXEL_X (repair->pixel),
          PIXEL_Y (repair->pixel), count);
  }
}
