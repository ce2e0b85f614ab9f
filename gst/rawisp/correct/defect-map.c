/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "defect-map.h"
#include <gst/rawsensor/gstrawtext.h>

#include <math.h>
#include <string.h>

#define MAGIC "raw-defect-map"
#define FORMAT_VERSION 1
#define SEPARATORS " \t,;\"'()[]"
#define COMMENT_MARKS "#%"

struct _GstRawDefectMap {
  guint width;
  guint height;
  gboolean is_plain_list; /* which has no size, and suits any that holds it */
  gboolean has_unnamed_first_field; /* as pandas and R write their index */
  GstRawSensorValues sensor;
  GHashTable *pixels;
  guint right, bottom; /* the greatest column and row */
};

GstRawDefectMap *
gst_raw_defect_map_new (guint width, guint height,
    const GstRawSensorValues *sensor)
{
  GstRawDefectMap *map = g_new0 (GstRawDefectMap, 1);

  map->width = width;
  map->height = height;
  if (sensor)
    map->sensor = *sensor;
  map->pixels = g_hash_table_new (NULL, NULL);
  return map;
}

void
gst_raw_defect_map_free (GstRawDefectMap *map)
{
  if (!map)
    return;
  g_hash_table_unref (map->pixels);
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
      g_hash_table_contains (map->pixels,
          GUINT_TO_POINTER (GST_RAW_PIXEL (x, y)));
}

gboolean
gst_raw_defect_map_add (GstRawDefectMap *map, guint x, guint y)
{
  if (x >= map->width || y >= map->height ||
      gst_raw_defect_map_count (map) == GST_RAW_DEFECT_MAP_MAX_DEFECTS)
    return gst_raw_defect_map_contains (map, x, y);
  g_hash_table_add (map->pixels, GUINT_TO_POINTER (GST_RAW_PIXEL (x, y)));
  map->right = MAX (map->right, x);
  map->bottom = MAX (map->bottom, y);
  return TRUE;
}

int
gst_raw_pixel_compare (const void *a, const void *b)
{
  guint32 first = *(const guint32 *) a, second = *(const guint32 *) b;

  return (first > second) - (first < second);
}

GArray *
gst_raw_defect_map_list (const GstRawDefectMap *map,
    const GstRawPlacement *placement)
{
  GArray *list = g_array_new (FALSE, FALSE, sizeof (guint32));
  GHashTableIter iter;
  guint32 *pixels;
  gpointer key;
  guint n = 0;

  for (g_hash_table_iter_init (&iter, map->pixels);
       g_hash_table_iter_next (&iter, &key, NULL);) {
    guint x = GST_RAW_PIXEL_X (GPOINTER_TO_UINT (key));
    guint y = GST_RAW_PIXEL_Y (GPOINTER_TO_UINT (key));

    if (!placement || gst_raw_placement_to_frame (placement, &x, &y))
      g_array_append_vals (list, &(guint32){ GST_RAW_PIXEL (x, y) }, 1);
  }
  g_array_sort (list, gst_raw_pixel_compare);

  /* Binning can make one pixel of several. */
  pixels = (guint32 *) list->data;
  for (guint i = 0; i < list->len; i++) {
    if (n == 0 || pixels[i] != pixels[n - 1])
      pixels[n++] = pixels[i];
  }
  return g_array_set_size (list, n);
}

/* The line without its comment, and with single spaces between its fields. */
static gchar *
normalize_line (const gchar *line)
{
  GString *text = g_string_new (NULL);

  for (line += strspn (line, SEPARATORS);
       *line && !strchr (COMMENT_MARKS, *line);
       line += strspn (line, SEPARATORS)) {
    gsize length = strcspn (line, SEPARATORS COMMENT_MARKS);

    if (text->len > 0)
      g_string_append_c (text, ' ');
    g_string_append_len (text, line, length);
    line += length;
  }
  return g_string_free (g_string_ascii_down (text), FALSE);
}

/* Reads `n` whole numbers after `prefix`, and returns how many fields there
 * are, or 0. A remark counts as one. Spreadsheets and numpy write 91 as 91.0 or
 * 9.1e+01. */
static guint
match_line (const gchar *text, const gchar *prefix, guint *numbers, guint n)
{
  guint i = 0;

  if (!g_str_has_prefix (text, prefix))
    return 0;
  for (text += strlen (prefix); *text; i++) {
    gchar *end;
    gdouble number = g_ascii_strtod (text, &end);

    if (end == text || (*end && *end != ' '))
      return i == n ? i + 1 : 0;
    if (i < n &&
        !(number >= 0 && number <= G_MAXINT && number == floor (number)))
      return 0;
    if (i < n)
      numbers[i] = number;
    text = end;
  }
  return i >= n ? i : 0;
}

/* Each of these three returns what is wrong with the line, or NULL. */
static const gchar *
read_version (const gchar *text)
{
  guint version;

  if (match_line (text, MAGIC " ", &version, 1) != 1)
    return "a defect map starts with \"" MAGIC " 1\"";
  if (version != FORMAT_VERSION)
    return "only version 1 of the format is known. Update the plugins";
  return NULL;
}

static const gchar *
read_size (const gchar *text, GstRawDefectMap *map)
{
  guint size[2];

  if (match_line (text, "size ", size, 2) != 2)
    return "expected \"size WIDTH HEIGHT\"";
  if (MIN (size[0], size[1]) < 1 || MAX (size[0], size[1]) > GST_RAW_MAX_SIZE)
    return "width and height must be 1 to " G_STRINGIFY (GST_RAW_MAX_SIZE);
  map->width = size[0];
  map->height = size[1];
  return NULL;
}

static gboolean
is_heading (const gchar *text)
{
  return g_regex_match_simple ("^(x y|col(umn)? row)( [a-z_-]+)?$", text, 0, 0);
}

/* A third field is dcraw's time, the pixel's value or a remark. Four would
 * rather be two numbers with decimal commas. */
static const gchar *
read_defect (const gchar *text, GstRawDefectMap *map)
{
  guint xy[2];
  guint n_fields = match_line (text, "", xy, 2);

  if (n_fields == 0 && is_heading (text))
    return NULL;
  if (n_fields != 2 && n_fields != 3)
    return "expected a defect's column and row, in that order, as two whole "
           "numbers";
  if (n_fields == 3 && map->has_unnamed_first_field)
    return "the first field seems to number the lines. Save the list without "
           "its index";
  if (xy[0] >= map->width || xy[1] >= map->height)
    return "the defect lies outside the map's size. Give the column first, "
           "and count from 0";
  if (!gst_raw_defect_map_add (map, xy[0], xy[1]))
    return "a map holds at most " G_STRINGIFY (
        GST_RAW_DEFECT_MAP_MAX_DEFECTS) " defects";
  return NULL;
}

/* A spreadsheet leaves quotes and empty cells around a comment. */
static void
read_comment (const gchar *line, GstRawDefectMap *map)
{
  const gchar *start = line + strspn (line, SEPARATORS "#");
  g_autofree gchar *comment =
      g_strchomp (g_strndup (start, strcspn (start, "\t,;\"")));

  gst_raw_geometry_read_comment (&map->sensor, comment);
}

static const gchar *
read_line (const gchar *line, GstRawDefectMap *map, gboolean *has_begun)
{
  g_autofree gchar *text = normalize_line (line);
  gboolean is_first = !*has_begun;

  if (!*text) {
    read_comment (line, map);
    return NULL;
  }
  /* Excel's note of the separator. */
  if (is_first && g_str_has_prefix (text, "sep="))
    return NULL;
  *has_begun = TRUE;
  if (is_heading (text)) {
    const gchar *start = line + strspn (line, "\"");

    map->has_unnamed_first_field = *start == ',' || *start == ';';
  }
  if (is_first && g_str_has_prefix (text, MAGIC))
    return read_version (text);
  if (is_first && !g_str_has_prefix (text, "size ")) {
    map->is_plain_list = TRUE;
    map->width = map->height = GST_RAW_MAX_SIZE;
  }
  return map->width ? read_defect (text, map) : read_size (text, map);
}

static GstRawDefectMap *
read_lines (gchar **lines, GError **error)
{
  g_autoptr (GstRawDefectMap) map = gst_raw_defect_map_new (0, 0, NULL);
  gboolean has_begun = FALSE;

  for (guint i = 0; lines[i]; i++) {
    const gchar *fault = read_line (lines[i], map, &has_begun);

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
        "The defect map is empty or cut short. List a column and a row on each "
        "line, or make it with rawcalibrate.");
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
  g_autoptr (GArray) pixels = gst_raw_defect_map_list (map, NULL);
  g_autoptr (GPtrArray) lines = g_ptr_array_new_with_free_func (g_free);
  GString *text = g_string_new (NULL);

  for (; comments && *comments; comments++)
    g_ptr_array_add (lines, g_strdup (*comments));
  gst_raw_geometry_write_comments (&map->sensor, lines);

  g_string_append_printf (text, MAGIC " %d\n", FORMAT_VERSION);
  for (guint i = 0; i < lines->len; i++)
    g_string_append_printf (text, "# %s\n",
        g_strdelimit (lines->pdata[i], "\r\n", ' '));
  g_string_append_printf (text, "size %u %u\nx y\n", map->width, map->height);
  for (guint i = 0; i < pixels->len; i++) {
    guint32 pixel = g_array_index (pixels, guint32, i);

    g_string_append_printf (text, "%u %u\n", GST_RAW_PIXEL_X (pixel),
        GST_RAW_PIXEL_Y (pixel));
  }
  return g_string_free (text, FALSE);
}

const GstRawSensorValues *
gst_raw_defect_map_get_sensor (const GstRawDefectMap *map)
{
  return &map->sensor;
}

gboolean
gst_raw_defect_map_place (const GstRawDefectMap *map, const GstRawFrame *frame,
    GstRawPlacement *placement, GError **error)
{
  const GstRawInfo *info = &frame->info;

  if (!map->is_plain_list)
    return gst_raw_placement_init (placement, "defect map", map->width,
        map->height, &map->sensor, frame, error);
  if (map->right < info->width && map->bottom < info->height)
    return gst_raw_placement_init (placement, "defect map", info->width,
        info->height, &map->sensor, frame, error);
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
      "The defect map reaches column %u and row %u, outside the %ux%u frames. "
      "Give the column first, and count from 0.",
      map->right, map->bottom, info->width, info->height);
  return FALSE;
}
