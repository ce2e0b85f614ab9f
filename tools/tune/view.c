/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "view.h"

#include <gst/video/video.h>
#include <math.h>

#define N_BINS 128
#define MAX_COUNTS 4096 /* that are sent as numbers */
#define MAX_COLUMNS 2048
#define MAX_LOSSLESS_PIXELS (320 * 320)
#define MAX_MEASURED_ROWS 256

/* An unpacked frame. */
typedef struct {
  GstMapInfo map;
  gint width, height;
  gsize stride;
  guint sample_bytes, period;
  guint depth, white;
} Counts;

static guint
get_fact (GstSample *sample, const gchar *field, guint otherwise)
{
  const GValue *value = tune_sample_get_fact (sample, field);

  return value && G_VALUE_HOLDS_UINT (value) ? g_value_get_uint (value)
                                             : otherwise;
}

static gboolean
map_counts (Counts *counts, GstSample *sample)
{
  const GstStructure *caps =
      gst_caps_get_structure (gst_sample_get_caps (sample), 0);
  const gchar *format = gst_structure_get_string (caps, "format");
  guint named_depth =
      g_ascii_strtoull (format + strcspn (format, "0123456789"), NULL, 10);

  gst_structure_get (caps, "width", G_TYPE_INT, &counts->width, "height",
      G_TYPE_INT, &counts->height, NULL);
  counts->sample_bytes = named_depth > 8 ? 2 : 1;
  counts->period = gst_structure_has_name (caps, "video/x-raw") ? 1
      : gst_structure_has_name (caps, "video/x-bayer")          ? 2
                                                                : 4;
  counts->stride = counts->period == 1
      ? GST_ROUND_UP_4 (counts->width * counts->sample_bytes)
      : GST_ROUND_UP_4 (counts->width) * counts->sample_bytes;
  counts->depth =
      MIN (get_fact (sample, "bit-depth", 16), MAX (named_depth, 8));
  counts->white = get_fact (sample, "white-level", (1u << counts->depth) - 1);
  return gst_buffer_map (gst_sample_get_buffer (sample), &counts->map,
      GST_MAP_READ);
}

static inline guint
count_at (const Counts *counts, gint x, gint y)
{
  const guint8 *row = counts->map.data + y * counts->stride;

  return counts->sample_bytes == 1 ? row[x] : GST_READ_UINT16_LE (row + 2 * x);
}

/* Odd, so that it meets every colour of a mosaic. */
static gint
measuring_step (gint height)
{
  return height / MAX_MEASURED_ROWS | 1;
}

static void
add_histogram (const Counts *counts, JsonObject *reply)
{
  const gint step = measuring_step (counts->height);
  JsonArray *list = json_array_new ();
  guint bins[N_BINS] = { 0 };
  gdouble n = 0, sum = 0, n_white = 0;

  for (gint y = 0; y < counts->height; y += step) {
    for (gint x = 0; x < counts->width; x += step, n++) {
      guint count = count_at (counts, x, y);

      bins[MIN (count * N_BINS >> counts->depth, N_BINS - 1)]++;
      sum += count;
      n_white += count >= counts->white;
    }
  }
  for (guint i = 0; i < N_BINS; i++)
    json_array_add_int_element (list, bins[i]);
  json_object_set_array_member (reply, "histogram", list);
  json_object_set_double_member (reply, "mean", sum / MAX (n, 1));
  json_object_set_double_member (reply, "clipped", n_white / MAX (n, 1));
}

/* The RMS difference between neighbours of one colour, in percent of the mean,
 * so that it changes little with the exposure. */
static gdouble
measure_focus (const Counts *counts, const TuneView *view)
{
  const gint step = measuring_step (view->height), period = counts->period;
  gdouble n = 0, sum = 0, squares = 0;

  for (gint y = view->y; y + period < view->y + view->height; y += step) {
    for (gint x = view->x; x + period < view->x + view->width; x += step, n++) {
      gdouble here = count_at (counts, x, y);
      gdouble across = count_at (counts, x + period, y) - here;
      gdouble down = count_at (counts, x, y + period) - here;

      sum += here;
      squares += across * across + down * down;
    }
  }
  return sum > 0 ? 100 * sqrt (squares * n) / sum : 0;
}

static JsonArray *
list_counts (const Counts *counts, const TuneView *view)
{
  JsonArray *list = json_array_new ();

  for (gint i = 0; i < view->width * view->height; i++)
    json_array_add_int_element (list,
        count_at (counts, view->x + i % view->width,
            view->y + i / view->width));
  return list;
}

/* Takes every step-th pixel, which shows the noise as it is. The picture may
 * have been scaled from the raw frame. */
static GstSample *
cut_out (const GstVideoFrame *picture, const Counts *counts,
    const TuneView *view)
{
  const gint step =
      (MAX (view->width, view->height) - 1) / view->most_columns + 1;
  const gint width = (view->width - 1) / step + 1,
             height = (view->height - 1) / step + 1;
  const gsize size = (gsize) width * height * 4;
  guint8 *to = g_malloc (size);
  g_autoptr (GstBuffer) buffer = gst_buffer_new_wrapped (to, size);
  g_autoptr (GstCaps) caps = gst_caps_new_simple ("video/x-raw", "format",
      G_TYPE_STRING, "BGRx", "width", G_TYPE_INT, width, "height", G_TYPE_INT,
      height, "framerate", GST_TYPE_FRACTION, 0, 1, NULL);

  for (gint y = view->y; y < view->y + view->height; y += step) {
    const guint8 *row = (const guint8 *) picture->data[0] +
        (gsize) picture->info.stride[0] *
            (y * picture->info.height / counts->height);

    for (gint x = view->x; x < view->x + view->width; x += step, to += 4) {
      static const guint8 blue[] = { 255, 120, 30, 0 },
                          red[] = { 60, 40, 255, 0 };
      const guint8 *from = row + 4 * (x * picture->info.width / counts->width);
      guint count = count_at (counts, x, y);

      if (view->marks_clipping && (count == 0 || count >= counts->white))
        from = count == 0 ? blue : red;
      memcpy (to, from, 4);
    }
  }
  return gst_sample_new (buffer, caps, NULL, NULL);
}

gchar *
tune_view_to_rgb (GstSample *picture, const gchar *rest)
{
  const GstStructure *caps =
      gst_caps_get_structure (gst_sample_get_caps (picture), 0);

  return g_strconcat (gst_structure_has_name (caps, "video/x-raw")
          ? "videoconvert dither=none ! "
          : "rawisp stages=develop ! ",
      rest, NULL);
}

static gboolean
add_image (const Counts *counts, const TuneView *view, GstSample *picture,
    JsonObject *reply, GError **error)
{
  const gboolean lossless = view->width * view->height <= MAX_LOSSLESS_PIXELS;
  g_autofree gchar *to_rgb =
      tune_view_to_rgb (picture, "video/x-raw,format=BGRx");
  g_autoptr (GstSample) rgb = tune_convert (picture, to_rgb, error);
  g_autoptr (GstSample) part = NULL, file = NULL;
  g_autofree gchar *text = NULL, *address = NULL;
  g_autofree gpointer bytes = NULL;
  GstVideoFrame frame;
  GstVideoInfo info;
  gsize size;

  if (!rgb)
    return FALSE;
  if (!gst_video_info_from_caps (&info, gst_sample_get_caps (rgb)) ||
      !gst_video_frame_map (&frame, &info, gst_sample_get_buffer (rgb),
          GST_MAP_READ))
    return TUNE_FAIL (error, "The picture cannot be read.");
  part = cut_out (&frame, counts, view);
  gst_video_frame_unmap (&frame);

  file = tune_convert (part,
      lossless
          ? "videoconvert ! video/x-raw,format=RGB ! pngenc compression-level=1"
          : "jpegenc",
      error);
  if (!file)
    return FALSE;
  gst_buffer_extract_dup (gst_sample_get_buffer (file), 0, G_MAXSSIZE, &bytes,
      &size);
  text = g_base64_encode (bytes, size);
  address = g_strconcat ("data:image/", lossless ? "png" : "jpeg", ";base64,",
      text, NULL);
  json_object_set_string_member (reply, "image", address);
  return TRUE;
}

static void
fit (gint *start, gint *length, gint size)
{
  *length = *length > 0 ? MIN (*length, size) : size;
  *start = CLAMP (*start, 0, size - *length);
}

gboolean
tune_view_describe (TuneView view, GstSample *raw, GstSample *picture,
    JsonObject *reply, GError **error)
{
  g_autoptr (GstSample) unpacked =
      tune_convert (raw, "rawunpack align=lsb", error);
  JsonObject *shown;
  Counts counts;
  gboolean ok;

  if (!unpacked)
    return FALSE;
  if (!map_counts (&counts, unpacked))
    return TUNE_FAIL (error, "The frame cannot be read.");
  fit (&view.x, &view.width, counts.width);
  fit (&view.y, &view.height, counts.height);
  view.most_columns = CLAMP (view.most_columns, 64, MAX_COLUMNS);

  shown = json_object_new ();
  json_object_set_int_member (shown, "x", view.x);
  json_object_set_int_member (shown, "y", view.y);
  json_object_set_int_member (shown, "width", view.width);
  json_object_set_int_member (shown, "height", view.height);
  json_object_set_object_member (reply, "view", shown);
  json_object_set_int_member (reply, "width", counts.width);
  json_object_set_int_member (reply, "height", counts.height);
  json_object_set_int_member (reply, "depth", counts.depth);
  json_object_set_double_member (reply, "focus",
      measure_focus (&counts, &view));
  add_histogram (&counts, reply);
  if (view.width * view.height <= MAX_COUNTS)
    json_object_set_array_member (reply, "counts",
        list_counts (&counts, &view));
  ok = add_image (&counts, &view, picture, reply, error);
  gst_buffer_unmap (gst_sample_get_buffer (unpacked), &counts.map);
  return ok;
}
