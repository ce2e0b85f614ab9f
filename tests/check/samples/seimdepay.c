/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/samples.h"

#define SIZE 320

static TestPipeline *
run_capture (const gchar *file, guint block_size)
{
  g_autofree gchar *path = test_samples_path (file);
  TestPipeline *run = test_pipeline_new (
      "filesrc location=\"%s\" blocksize=%u ! seimdepay name=depay", path,
      block_size);

  test_pipeline_run_ok (run);
  return run;
}

/* The frame has the rows of EXPECTED.tsv's `nth` line, and else zeros. */
static void
assert_rows (GstSample *sample, const gchar *file, guint nth, guint first_row,
    guint n_rows)
{
  GstRawSensorValues sensor = test_sample_get_sensor (sample);
  GstRawInfo info;
  g_autofree guint16 *counts = test_sample_get_counts (sample, &info);
  guint n_stray = 0;

  assert_equals_int (info.width, SIZE);
  assert_equals_int (info.height, SIZE);
  assert_equals_int (info.depth, 10);
  test_samples_assert_counts (file, nth, counts + first_row * SIZE,
      n_rows * SIZE);
  for (guint i = 0; i < SIZE * SIZE; i++)
    n_stray +=
        counts[i] && (i / SIZE < first_row || i / SIZE >= first_row + n_rows);
  assert_equals_int (n_stray, 0);
  assert_equals_int (sensor.rows_missing, SIZE - n_rows);
  assert_equals_int (sensor.words_bad, 0);
  fail_unless (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample),
      GST_BUFFER_FLAG_CORRUPTED));
}

GST_START_TEST (test_frames_without_sync_are_placed_from_their_end)
{
  static const guint block_sizes[] = { 4096, 491, 3000000 };
  const gchar *file = "seim/mio_bright_to_dark.seim";
  g_autoptr (TestPipeline) run = run_capture (file, block_sizes[__i__]);
  GstRawSensorValues last;

  assert_equals_int (run->samples->len, 14);
  for (guint i = 0; i < 14; i++)
    assert_rows (run->samples->pdata[i], file, i, 1, 319);

  last = test_sample_get_sensor (run->samples->pdata[13]);
  fail_unless (GST_RAW_SENSOR_HAS (&last, BLACK_LEVEL));
  assert_equals_int (last.black_level, 0);
  assert_equals_int (last.white_level, 1020);
}
GST_END_TEST;

GST_START_TEST (test_frame_boundary)
{
  const gchar *file = "seim/frame_boundary.seim";
  g_autoptr (TestPipeline) run = run_capture (file, __i__ ? 7 : 4096);
  GstRawSensorValues sensor;

  assert_equals_int (run->samples->len, 2);
  assert_rows (run->samples->pdata[0], file, 0, SIZE - 16, 16);
  assert_rows (run->samples->pdata[1], file, 1, 0, 44);

  /* Overexposure has lifted the black check pixels to 1020 and 935. */
  sensor = test_sample_get_sensor (run->samples->pdata[1]);
  fail_if (GST_RAW_SENSOR_HAS (&sensor, BLACK_LEVEL));
  assert_equals_int (sensor.white_level, 1020);
}
GST_END_TEST;

GST_START_TEST (test_one_row)
{
  g_autoptr (TestPipeline) run = run_capture ("seim/one_row.seim", 4096);
  GstRawSensorValues sensor;

  assert_equals_int (run->samples->len, 1);
  assert_rows (run->samples->pdata[0], "seim/one_row.seim", 0, 0, 1);
  sensor = test_sample_get_sensor (run->samples->pdata[0]);
  fail_if (GST_RAW_SENSOR_HAS (&sensor, BLACK_LEVEL));
  fail_if (GST_RAW_SENSOR_HAS (&sensor, WHITE_LEVEL));
}
GST_END_TEST;

/* A plain search for training in the file finds 313 whole rows: 116 before the
 * frame boundary and 197 after it. Of these, 13 are 96 bits off the pitch,
 * but two jumps in a row cancel out and so never break the lock. */
GST_START_TEST (test_resynchronises_in_mixed_rows)
{
  g_autoptr (TestPipeline) run = run_capture ("seim/mixed_rows.seim", 4096);
  g_autoptr (GstStructure) stats = NULL;
  guint64 slips;

  assert_equals_int (run->samples->len, 2);
  assert_equals_int (
      test_sample_get_sensor (run->samples->pdata[0]).rows_missing, SIZE - 116);
  assert_equals_int (
      test_sample_get_sensor (run->samples->pdata[1]).rows_missing, SIZE - 197);
  g_object_get (test_pipeline_get (run, "depay"), "stats", &stats, NULL);
  fail_unless (gst_structure_get_uint64 (stats, "slips", &slips));
  assert_equals_int (slips, 11);
}
GST_END_TEST;

static Suite *
seimdepay_suite (void)
{
  Suite *suite = suite_create ("seimdepay");
  TCase *tc = tcase_create ("samples");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_frames_without_sync_are_placed_from_their_end,
      0, 3);
  tcase_add_loop_test (tc, test_frame_boundary, 0, 2);
  tcase_add_test (tc, test_one_row);
  tcase_add_test (tc, test_resynchronises_in_mixed_rows);
  return suite;
}

TEST_SAMPLES_MAIN (seimdepay)
