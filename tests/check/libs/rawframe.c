/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames, and their metas and pools. */

#include "support/image.h"

#include <gst/rawsensor/gstrawpool.h>
#include <gst/video/video.h>

GST_START_TEST (test_caps_win_over_a_stale_depth)
{
  static const struct {
    const gchar *format;
    guint meta_depth, meta_shift, depth, shift, black;
  } cases[] = {
    { "GRAY16_LE", 10, 6, 10, 6, 64 },
    { "GRAY16_LE", 10, 0, 10, 0, 64 },
    { "GRAY16_LE", 8, 0, 8, 8, 64 },
    { "GRAY8", 10, 6, 8, 0, 16 },
    { "bggr16le", 12, 0, 12, 0, 64 },
    { "bggr10le", 12, 0, 10, 0, 16 },
    { "GRAY12m", 12, 4, 12, 0, 64 },
    { "GRAY16_LE", 99, 0, 16, 0, 64 },
    { "GRAY16_LE", 10, G_MAXUINT, 16, 0, 4096 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (TestImage) image = test_image_new (cases[i].format, 4, 1);
    g_autoptr (GstBuffer) buffer = test_image_to_buffer (image);
    GstRawSensorValues values = { 0 };
    GstRawFrame frame;

    GST_RAW_SENSOR_SET (&values, BIT_DEPTH, bit_depth, cases[i].meta_depth);
    GST_RAW_SENSOR_SET (&values, SHIFT, shift, cases[i].meta_shift);
    GST_RAW_SENSOR_SET (&values, BLACK_LEVEL, black_level, 64);
    gst_raw_sensor_meta_set (buffer, &values);
    fail_unless (gst_raw_frame_init (&frame, &image->info, buffer, NULL));
    fail_unless_equals_int (frame.info.depth, cases[i].depth);
    fail_unless_equals_int (frame.info.shift, cases[i].shift);
    fail_unless_equals_int (frame.sensor.black_level, cases[i].black);
  }
}
GST_END_TEST

GST_START_TEST (test_video_meta_is_checked)
{
  static const struct {
    gssize stride;
    gsize offset;
    gboolean fits;
  } cases[] = { { 8, 0, TRUE }, { 24, 0, TRUE }, { 8, 16, TRUE },
    { 26, 0, FALSE }, { 8, 17, FALSE }, { 6, 0, FALSE }, { 9, 0, FALSE },
    { -8, 8, FALSE }, { G_MAXINT - 1, 0, FALSE }, { 8, G_MAXSIZE, FALSE } };
  g_autoptr (TestImage) image = test_image_new ("bggr10le", 4, 2);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GstBuffer) buffer = gst_buffer_new_allocate (NULL, 32, NULL);
    GstRawFrame frame;

    gst_raw_buffer_add_video_meta (buffer, &image->info);
    gst_buffer_get_video_meta (buffer)->stride[0] = cases[i].stride;
    gst_buffer_get_video_meta (buffer)->offset[0] = cases[i].offset;
    fail_unless_equals_int (gst_raw_frame_init (&frame, &image->info, buffer,
                                NULL),
        cases[i].fits);
  }
}
GST_END_TEST

GST_START_TEST (test_words_at_an_odd_address)
{
  g_autoptr (TestImage) image = test_image_new ("GRAY16_LE", 2, 1);
  g_autoptr (GstBuffer) buffer = gst_buffer_new_memdup ("-\1\2\3\4", 5);
  GstRawFrame frame;

  gst_buffer_resize (buffer, 1, 4);
  fail_unless (gst_raw_frame_init (&frame, &image->info, buffer, NULL));
  fail_unless (gst_raw_frame_map (&frame, GST_MAP_READWRITE, NULL));
  fail_unless_equals_int ((guintptr) frame.data % 2, 0);
  fail_unless_equals_int (gst_raw_frame_get_count (&frame, 1, 0), 0x0403);
  gst_raw_frame_set_count (&frame, 0, 0, 0x0605);
  gst_raw_frame_unmap (&frame);
  gst_check_buffer_data (buffer, "\5\6\3\4", 4);
}
GST_END_TEST

static GstStructure *
sensor_structure (GstBuffer *buffer)
{
  return gst_custom_meta_get_structure (
      gst_buffer_get_custom_meta (buffer, "GstRawSensorMeta"));
}

GST_START_TEST (test_public_fields)
{
  g_autoptr (GstStructure) expected = gst_structure_from_string (
      "GstRawSensorMeta, sensor=mira220, sequence=(guint64)5000000000, "
      "bit-depth=(uint)12, shift=(uint)4, black-level=(uint)1, "
      "white-level=(uint)2, "
      "rows-missing=(uint)3, words-bad=(uint)5, exposure-time=1.5, "
      "analogue-gain=2.5, "
      "digital-gain=3.5, temperature=-4.5, context=b",
      NULL);
  const GstRawSensorValues values = { (GST_RAW_FIELD_CONTEXT << 1) - 1,
    "mira220", 5000000000, 12, 4, 1, 2, 3, 5, 1.5, 2.5, 3.5, -4.5, "b" };
  g_autoptr (GstBuffer) buffer = gst_buffer_new ();
  GstRawSensorValues read;

  fail_if (gst_raw_sensor_meta_get (buffer, &read));
  gst_raw_sensor_meta_set (buffer, &values);
  fail_unless (gst_structure_is_equal (sensor_structure (buffer), expected));

  /* A field of the wrong type is not known. */
  gst_structure_set (sensor_structure (buffer), "shift", G_TYPE_STRING, "4",
      NULL);
  fail_unless (gst_raw_sensor_meta_get (buffer, &read));
  fail_unless_equals_int (read.known, values.known & ~GST_RAW_FIELD_SHIFT);
  fail_unless_equals_uint64 (read.sequence, 5000000000);
}
GST_END_TEST

GST_START_TEST (test_copies_are_apart_and_keep_foreign_fields)
{
  g_autoptr (GstBuffer) buffer = gst_buffer_new ();
  g_autoptr (GstBuffer) copy = NULL;
  GstRawSensorValues values = { 0 }, other = { 0 };

  GST_RAW_SENSOR_SET (&values, BLACK_LEVEL, black_level, 64);
  gst_raw_sensor_meta_set (buffer, &values);
  gst_structure_set (sensor_structure (buffer), "mine", G_TYPE_INT, 1, NULL);
  copy = gst_buffer_copy (buffer);
  GST_RAW_SENSOR_SET (&other, WHITE_LEVEL, white_level, 1000);
  gst_raw_sensor_meta_set (copy, &other);

  fail_unless (gst_structure_has_field (sensor_structure (copy), "mine"));
  fail_if (gst_structure_has_field (sensor_structure (copy), "black-level"));
  fail_if (gst_structure_has_field (sensor_structure (buffer), "white-level"));

  GST_RAW_SENSOR_SET (&other, BLACK_LEVEL, black_level, 1);
  gst_raw_sensor_values_merge (&values, &other);
  fail_unless (values.black_level == 64 && values.white_level == 1000);
}
GST_END_TEST

GST_START_TEST (test_histogram_with_too_few_bins_is_refused)
{
  g_autoptr (GstBuffer) buffer = gst_buffer_new ();
  g_autoptr (GstBuffer) bins = gst_buffer_new_allocate (NULL, 8, NULL);
  GstRawHistogram read;

  gst_raw_histogram_meta_set (buffer,
      &(GstRawHistogram){ bins, 3, .has_mean = TRUE });
  fail_if (gst_raw_histogram_meta_get (buffer, &read));
  gst_raw_histogram_meta_set (buffer,
      &(GstRawHistogram){ bins, 2, .from_sensor = TRUE });
  fail_unless (gst_raw_histogram_meta_get (buffer, &read));
  fail_unless (read.from_sensor && !read.has_mean);
}
GST_END_TEST

GST_START_TEST (test_pool_buffers_are_aligned_zeroed_and_lose_their_metas)
{
  GstBufferPool *pool = gst_raw_pool_new (NULL, 3);
  GstRawSensorValues values = { GST_RAW_FIELD_SEQUENCE };

  gst_buffer_pool_set_active (pool, TRUE);
  for (guint i = 0; i < 2; i++) {
    g_autoptr (GstBuffer) buffer = NULL;
    GstMapInfo map;

    gst_buffer_pool_acquire_buffer (pool, &buffer, NULL);
    fail_unless (gst_buffer_map (buffer, &map, GST_MAP_READ));
    fail_unless_equals_int ((guintptr) map.data % 64, 0);
    gst_buffer_unmap (buffer, &map);
    gst_check_buffer_data (buffer, "\0\0\0", 3);
    fail_if (gst_raw_sensor_meta_get (buffer, &values));
    gst_raw_sensor_meta_set (buffer, &values);
  }
  gst_raw_pool_clear (&pool);
}
GST_END_TEST

static Suite *
rawframe_suite (void)
{
  Suite *suite = suite_create ("rawframe");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_caps_win_over_a_stale_depth);
  tcase_add_test (tcase, test_video_meta_is_checked);
  tcase_add_test (tcase, test_words_at_an_odd_address);
  tcase_add_test (tcase, test_public_fields);
  tcase_add_test (tcase, test_copies_are_apart_and_keep_foreign_fields);
  tcase_add_test (tcase, test_histogram_with_too_few_bins_is_refused);
  tcase_add_test (tcase,
      test_pool_buffers_are_aligned_zeroed_and_lose_their_metas);
  return suite;
}

GST_CHECK_MAIN (rawframe);
