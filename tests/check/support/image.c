/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image.h"

#include <string.h>

#define PADDING 0xEE

TestImage *
test_image_new (const gchar *format, guint width, guint height)
{
  TestImage *picture = g_new0 (TestImage, 1);

  if (!gst_raw_info_init_from_name (&picture->info, format))
    gst_raw_info_init (&picture->info, GST_RAW_MOSAIC_MONO, GST_RAW_PACKING_16,
        g_str_equal (format, "GRAY10") ? 10 : 12);
  g_assert_true (gst_raw_info_set_size (&picture->info, width, height, NULL));
  picture->counts = g_new0 (guint16, (gsize) width * height);
  return picture;
}

TestImage *
test_image_new_random (GRand *rand)
{
  static const gchar *const formats[] = { "GRAY8", "GRAY10", "GRAY12",
    "GRAY16_LE", "grbg", "bggr10le", "rggb12le", "gbrg14le", "grbg16le",
    "rgbir", "rgbir12le" };
  const gchar *format =
      formats[g_rand_int_range (rand, 0, G_N_ELEMENTS (formats))];
  guint width = g_rand_int_range (rand, 1, 150);
  guint height = g_rand_int_range (rand, 1, 40);
  TestImage *picture = test_image_new (format, width, height);
  guint full_scale = gst_raw_info_full_scale (&picture->info);

  picture->info.stride += g_rand_int_range (rand, 0, 3) * 6;
  for (guint i = 0; i < width * height; i++) {
    gint count =
        g_rand_int_range (rand, -(gint) full_scale / 20, full_scale * 21 / 20);

    picture->counts[i] = CLAMP (count, 0, (gint) full_scale);
  }
  return picture;
}

void
test_image_fill (TestImage *picture, guint count)
{
  for (guint i = 0; i < picture->info.width * picture->info.height; i++)
    picture->counts[i] = count;
}

void
test_image_free (TestImage *picture)
{
  g_free (picture->counts);
  g_free (picture);
}

/* One bit at a time, so as to share nothing with the kernels. */
static void
write_count (guint8 *row, const GstRawInfo *info, guint x, guint count)
{
  guint n_low = info->depth - 8, group = n_low == 2 ? 4 : 2;
  guint n_bits =
      gst_raw_info_is_packed (info) ? info->depth : 8u << info->packing;

  for (guint bit = 0; bit < n_bits; bit++) {
    gsize at = (gsize) x * n_bits + bit;

    if (info->packing == GST_RAW_PACKING_MIPI)
      at = x / group * group * n_bits +
          (bit < n_low ? 8 * group + x % group * n_low + bit
                       : x % group * 8 + bit - n_low);
    row[at / 8] &= ~(1 << at % 8);
    row[at / 8] |= (count << info->shift >> bit & 1) << at % 8;
  }
}

GstBuffer *
test_image_to_buffer (const TestImage *picture)
{
  const GstRawInfo *info = &picture->info;
  gsize size = gst_raw_info_size (info);
  guint8 *data = memset (g_malloc (size), PADDING, size);
  GstRawFrame frame = { .info = *info,
    .buffer = gst_buffer_new_wrapped (data, size) };

  for (guint y = 0; y < info->height; y++) {
    for (guint x = 0; x < info->width; x++)
      write_count (data + y * info->stride, info, x,
          TEST_COUNT (picture, x, y));
  }
  if (gst_raw_frame_is_padded (&frame))
    gst_raw_buffer_add_video_meta (frame.buffer, info);
  if (info->shift > 0) {
    gst_raw_frame_note_depth (&frame);
    gst_raw_sensor_meta_set (frame.buffer, &frame.sensor);
  }
  return frame.buffer;
}

GstHarness *
test_filter_new (const TestImage *picture, const gchar *format, ...)
{
  g_autofree gchar *description = NULL;
  g_autoptr (GstElement) element = NULL;
  g_autoptr (GError) error = NULL;
  GstHarness *filter;
  va_list args;

  va_start (args, format);
  description = g_strdup_vprintf (format, args);
  va_end (args);
  element = strchr (description, '!')
      ? gst_parse_bin_from_description (description, TRUE, &error)
      : gst_parse_launch (description, &error);
  fail_if (error, "%s: %s", description, error ? error->message : "");

  test_mend_parsed (element);
  filter = gst_harness_new_with_element (gst_object_ref_sink (element), "sink",
      "src");
  gst_harness_set_src_caps (filter, gst_raw_info_to_caps (&picture->info));
  return filter;
}

GstSample *
test_filter_push (GstHarness *filter, GstBuffer *buffer)
{
  g_autoptr (GstBuffer) out = NULL;
  g_autoptr (GstCaps) caps = NULL;

  fail_unless_equals_int (gst_harness_push (filter, buffer), GST_FLOW_OK);
  out = gst_harness_pull (filter);
  caps = gst_pad_get_current_caps (filter->sinkpad);
  return gst_sample_new (out, caps, NULL, NULL);
}

GstSample *
test_filter_run (GstHarness *filter, const TestImage *picture)
{
  return test_filter_push (filter, test_image_to_buffer (picture));
}

void
test_sample_assert_image (GstSample *sample, const TestImage *expected)
{
  GstRawInfo info;
  g_autofree guint16 *counts = test_sample_get_counts (sample, &info);

  fail_unless_equals_int (info.width, expected->info.width);
  fail_unless_equals_int (info.height, expected->info.height);
  fail_unless_equals_int (info.depth, expected->info.depth);
  fail_unless_equals_int (info.mosaic, expected->info.mosaic);
  for (guint i = 0; i < info.width * info.height; i++) {
    if (counts[i] != expected->counts[i])
      ck_abort_msg (
          "%ux%u, %u bits, mosaic %d: column %u, row %u is %u, not %u",
          info.width, info.height, info.depth, info.mosaic, i % info.width,
          i / info.width, counts[i], expected->counts[i]);
  }
}

void
test_filter_watch (GstHarness *filter)
{
  g_autoptr (GstBus) bus = gst_bus_new ();

  gst_element_set_bus (filter->element, bus);
}

void
test_filter_assert_message (GstHarness *filter, GstMessageType type,
    const gchar *expected)
{
  GstBus *bus = GST_ELEMENT_BUS (filter->element);
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (bus, type);
  g_autoptr (GError) error = NULL;

  fail_unless (message, "no message with \"%s\"", expected);
  if (type == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &error, NULL);
  else
    gst_message_parse_warning (message, &error, NULL);
  fail_unless (strstr (error->message, expected), "got: %s", error->message);
  /* Messages hold the element, which holds the bus. */
  gst_bus_set_flushing (bus, TRUE);
}
