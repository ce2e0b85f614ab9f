/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "frame.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PATCH_SIZE 8

CheckFrame *
check_frame_new (GstSample *sample)
{
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  GstCustomMeta *meta = gst_buffer_get_custom_meta (buffer, "GstRawSensorMeta");
  gint width = 0, height = 0;
  CheckFrame *frame;

  if (!meta) {
    gst_sample_unref (sample);
    return NULL;
  }
  frame = g_new0 (CheckFrame, 1);
  frame->sample = sample;
  frame->caps = gst_caps_get_structure (gst_sample_get_caps (sample), 0);
  frame->meta = gst_custom_meta_get_structure (meta);
  frame->is_damaged =
      GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  gst_structure_get_int (frame->caps, "width", &width);
  gst_structure_get_int (frame->caps, "height", &height);
  gst_structure_get_uint (frame->meta, "bit-depth", &frame->depth);
  gst_structure_get_uint (frame->meta, "shift", &frame->shift);
  frame->width = width;
  frame->height = height;
  frame->full_scale = (1u << frame->depth) - 1;
  frame->bytes_per_count = frame->depth > 8 ? 2 : 1;
  frame->stride = gst_structure_has_name (frame->caps, "video/x-raw")
      ? GST_ROUND_UP_4 (frame->width * frame->bytes_per_count)
      : GST_ROUND_UP_4 (frame->width) * frame->bytes_per_count;
  return frame;
}

void
check_frame_free (CheckFrame *frame)
{
  if (frame->map.data)
    gst_buffer_unmap (gst_sample_get_buffer (frame->sample), &frame->map);
  gst_sample_unref (frame->sample);
  g_free (frame);
}

gdouble
check_frame_get (const CheckFrame *frame, const gchar *field)
{
  const GValue *value = gst_structure_get_value (frame->meta, field);
  GValue number = G_VALUE_INIT;

  if (value && G_VALUE_HOLDS_BOOLEAN (value))
    return g_value_get_boolean (value);
  g_value_init (&number, G_TYPE_DOUBLE);
  return value && g_value_transform (value, &number)
      ? g_value_get_double (&number)
      : NAN;
}

guint
check_frame_get_count (CheckFrame *frame, guint x, guint y)
{
  gsize offset = y * frame->stride + x * frame->bytes_per_count;
  const guint8 *at;

  if (!frame->map.data)
    gst_buffer_map (gst_sample_get_buffer (frame->sample), &frame->map,
        GST_MAP_READ);
  if (!frame->map.data || offset + frame->bytes_per_count > frame->map.size)
    return 0;
  at = frame->map.data + offset;
  return (frame->bytes_per_count == 1 ? *at : GST_READ_UINT16_LE (at)) >>
      frame->shift;
}

static guint
place_patch (guint index, guint length)
{
  guint from_edge = MIN (index, CHECK_GRID - 1 - index);
  guint start = (length - PATCH_SIZE) * (2 * from_edge + 1) / (2 * CHECK_GRID);

  return index == from_edge ? start : length - PATCH_SIZE - start;
}

void
check_frame_get_patches (CheckFrame *frame, CheckPatch patches[CHECK_N_PATCHES])
{
  /* With these weights, the four phases are equal wherever the light is smooth.
   */
  static const guint binomial[PATCH_SIZE] = { 1, 6, 15, 20, 15, 6, 1, 0 };
  const gdouble weight = 1.0 / (PATCH_SIZE * PATCH_SIZE);

  memset (patches, 0, CHECK_N_PATCHES * sizeof (*patches));
  if (MIN (frame->width, frame->height) < PATCH_SIZE)
    return;
  for (guint i = 0; i < CHECK_N_PATCHES; i++) {
    guint left = place_patch (i % CHECK_GRID, frame->width);
    guint top = place_patch (i / CHECK_GRID, frame->height);

    for (guint y = top; y < top + PATCH_SIZE; y++) {
      for (guint x = left; x < left + PATCH_SIZE; x++) {
        gdouble level =
            (gdouble) check_frame_get_count (frame, x, y) / frame->full_scale;

        patches[i].mean += weight * level;
        patches[i].phases[y % 2 * 2 + x % 2] +=
            level * binomial[x - left] * binomial[y - top] / (32 * 32);
        patches[i].peak = MAX (patches[i].peak, level);
      }
    }
  }
}

GBytes *
check_frame_to_pgm (CheckFrame *frame)
{
  g_autofree gchar *caps = gst_structure_to_string (frame->caps);
  g_autofree gchar *meta = gst_structure_to_string (frame->meta);
  GString *pgm = g_string_new (NULL);

  g_string_printf (pgm, "P5\n# %s\n# %s\n%u %u\n%u\n", caps, meta, frame->width,
      frame->height, frame->full_scale);
  for (guint y = 0; y < frame->height; y++) {
    for (guint x = 0; x < frame->width; x++) {
      guint count = check_frame_get_count (frame, x, y);

      if (frame->depth > 8)
        g_string_append_c (pgm, count >> 8);
      g_string_append_c (pgm, count & 0xFF);
    }
  }
  return g_string_free_to_bytes (pgm);
}

static gint
compare_doubles (const void *a, const void *b)
{
  gdouble x = *(const gdouble *) a, y = *(const gdouble *) b;

  return (x > y) - (x < y);
}

gdouble
check_quantile (gdouble *values, guint n_values, gdouble fraction)
{
  if (n_values == 0)
    return NAN;
  qsort (values, n_values, sizeof (*values), compare_doubles);
  return values[lround (fraction * (n_values - 1))];
}
