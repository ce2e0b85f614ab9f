/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What all depayloaders share, through seimdepay. */

#include "support/naneyewire.h"
#include "support/pipeline.h"

#include <gst/check/gstharness.h>
#include <gst/rawsensor/gstrawdamage.h>

#define WIRE_CAPS "application/x-naneye-seim"
#define FRAME_BYTES ((gsize) TEST_NANEYE_FRAME_WORDS * 12 / 8)
#define N_FRAMES 3

static guint16 *picture;
static GBytes *capture;

/* Three frames, of which the second has one bad word. */
static void
setup (void)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);
  g_autoptr (GByteArray) line = g_byte_array_new ();

  picture = test_naneye_picture_new (dice, -1);
  for (guint i = 0; i < N_FRAMES; i++)
    test_line_add_frame (line, TEST_SEIM, picture, TEST_PARTS_ALL);
  line->data[FRAME_BYTES * 8 + test_link_pixel_at (TEST_SEIM, 7, 7)] = 0;
  capture = test_line_pack (line);
}

static void
teardown (void)
{
  g_free (picture);
  g_bytes_unref (capture);
}

static TestPipeline *
read_bytes (gconstpointer data, gsize size, const gchar *elements)
{
  g_autofree gchar *path = test_file_new ("capture", data, size);

  return test_pipeline_new ("filesrc location=\"%s\" ! %s", path, elements);
}

static TestPipeline *
read_capture (const gchar *elements)
{
  return read_bytes (g_bytes_get_data (capture, NULL),
      g_bytes_get_size (capture), elements);
}

static GstBuffer *
frame_at (TestPipeline *run, guint i)
{
  return gst_sample_get_buffer (run->samples->pdata[i]);
}

static GstRawInfo
assert_picture (GstSample *sample)
{
  GstRawInfo info;
  g_autofree guint16 *counts = test_sample_get_counts (sample, &info);

  fail_unless (memcmp (counts, picture, TEST_NANEYE_PIXELS * 2) == 0);
  return info;
}

static GstHarness *
harness_new (const gchar *caps)
{
  GstHarness *h = gst_harness_new ("seimdepay");

  gst_harness_set_src_caps_str (h, caps);
  return h;
}

static GstBuffer *
wire_new (gsize offset, gsize size, GstClockTime pts)
{
  GstBuffer *wire =
      gst_buffer_new_memdup ((const guint8 *) g_bytes_get_data (capture, NULL) +
              offset,
          size);

  GST_BUFFER_PTS (wire) = pts;
  return wire;
}

static GstRawSensorValues
pull_sensor (GstHarness *h, GstClockTime pts)
{
  g_autoptr (GstBuffer) frame = gst_harness_try_pull (h);
  GstRawSensorValues sensor;

  fail_unless (frame != NULL);
  assert_equals_uint64 (GST_BUFFER_PTS (frame), pts);
  fail_unless (gst_raw_sensor_meta_get (frame, &sensor));
  return sensor;
}

GST_START_TEST (test_keeps_and_flags_a_damaged_frame)
{
  g_autoptr (TestPipeline) run = read_capture ("seimdepay name=depay");
  GstElement *depay = test_pipeline_get (run, "depay");

  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, N_FRAMES);
  for (guint i = 0; i < N_FRAMES; i++) {
    GstRawSensorValues sensor = test_sample_get_sensor (run->samples->pdata[i]);
    GstRawInfo info = assert_picture (run->samples->pdata[i]);

    assert_equals_int (info.shift, 6);
    assert_equals_string (sensor.sensor, "NanEyeC");
    assert_equals_int (sensor.sequence, i);
    assert_equals_int (sensor.words_bad, i == 1);
    fail_if (GST_RAW_SENSOR_HAS (&sensor, EXPOSURE_TIME));
    assert_equals_int (GST_BUFFER_FLAG_IS_SET (frame_at (run, i),
                           GST_BUFFER_FLAG_CORRUPTED),
        i == 1);
    assert_equals_int (GST_BUFFER_IS_DISCONT (frame_at (run, i)), i == 0);
  }

  test_pipeline_stop (run, GST_STATE_NULL);
  assert_equals_int (test_element_get_stat (depay, "frames"), N_FRAMES);
  assert_equals_int (test_element_get_stat (depay, "frames-damaged"), 1);
  assert_equals_int (test_element_get_stat (depay, "words-bad"), 1);
  assert_equals_int (test_element_get_stat (depay, "rows"), N_FRAMES * 320);
  assert_equals_int (test_element_get_stat (depay, "bytes"),
      N_FRAMES * FRAME_BYTES);

  /* A second run starts afresh. */
  test_pipeline_run_ok (run);
  assert_equals_int (test_element_get_stat (depay, "frames"), N_FRAMES);
  assert_equals_uint64 (GST_BUFFER_PTS (frame_at (run, N_FRAMES)), 0);
}
GST_END_TEST;

GST_START_TEST (test_skip_and_abort)
{
  g_autoptr (TestPipeline) run =
      read_capture ("seimdepay name=depay capture-error=skip framerate=10/1");

  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 2);
  assert_equals_uint64 (GST_BUFFER_PTS (frame_at (run, 1)), GST_SECOND / 5);
  fail_unless (GST_BUFFER_IS_DISCONT (frame_at (run, 1)));
  assert_equals_int (test_element_get_stat (test_pipeline_get (run, "depay"),
                         "frames-skipped"),
      1);

  test_pipeline_assert_error (read_capture ("seimdepay capture-error=abort"),
      "Frame 1 is damaged (rows missing: 0, bad words: 1)");
}
GST_END_TEST;

GST_START_TEST (test_nothing_follows_an_abort)
{
  GstHarness *h = harness_new (WIRE_CAPS);

  g_object_set (h->element, "capture-error", GST_RAW_CAPTURE_ERROR_ABORT, NULL);
  assert_equals_int (gst_harness_push (h,
                         wire_new (0, N_FRAMES * FRAME_BYTES, 0)),
      GST_FLOW_ERROR);
  gst_harness_push_event (h, gst_event_new_eos ());
  assert_equals_int (gst_harness_buffers_received (h), 1);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_warns_when_every_frame_is_skipped)
{
  g_autoptr (TestPipeline) some = read_capture ("seimdepay capture-error=skip");
  g_autoptr (TestPipeline) all = NULL;

  test_pipeline_run_ok (some);
  fail_if (test_pipeline_has_warning (some, "Every frame"));
  all = read_bytes (g_bytes_get_data (capture, NULL), FRAME_BYTES / 2,
      "seimdepay capture-error=skip");
  test_pipeline_run_ok (all);
  fail_unless (test_pipeline_has_warning (all, "Every frame"));
}
GST_END_TEST;

GST_START_TEST (test_seeks_to_the_start_only)
{
  g_autoptr (TestPipeline) run = read_capture ("seimdepay");

  test_pipeline_run_ok (run);
  fail_if (gst_element_seek_simple (run->pipeline, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_MSECOND));
  fail_unless (gst_element_seek_simple (run->pipeline, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, 0));
  run->ended = FALSE;
  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, N_FRAMES + N_FRAMES);
  assert_equals_uint64 (GST_BUFFER_PTS (frame_at (run, N_FRAMES)), 0);
  assert_picture (run->samples->pdata[N_FRAMES]);
}
GST_END_TEST;

GST_START_TEST (test_times_a_file)
{
  static const struct {
    const gchar *elements;
    gint fps;
  } cases[] = {
    { "seimdepay", 24 },
    { WIRE_CAPS " ! seimdepay ! videoconvert", 24 },
    { WIRE_CAPS ",framerate=8/1 ! seimdepay", 8 },
    { WIRE_CAPS ",framerate=8/1 ! seimdepay framerate=50/1", 50 },
    { "seimdepay ! video/x-raw,framerate=5/1", 5 },
    { WIRE_CAPS " ! seimdepay ! video/x-raw,framerate=5/1", 5 },
  };
  g_autoptr (TestPipeline) run = read_capture (cases[__i__].elements);
  GstClockTime time = 0;

  test_pipeline_run_ok (run);
  assert_equals_int (assert_picture (run->samples->pdata[0]).fps_n,
      cases[__i__].fps);
  assert_equals_int (gst_sample_get_segment (run->samples->pdata[0])->format,
      GST_FORMAT_TIME);
  for (guint i = 0; i < N_FRAMES; i++) {
    assert_equals_uint64 (GST_BUFFER_PTS (frame_at (run, i)), time);
    time += GST_BUFFER_DURATION (frame_at (run, i));
  }
  assert_equals_uint64 (time, N_FRAMES * GST_SECOND / cases[__i__].fps);
}
GST_END_TEST;

GST_START_TEST (test_color_filter)
{
  static const struct {
    const gchar *elements;
    GstRawMosaic mosaic;
  } cases[] = {
    { "seimdepay color-filter=bggr", GST_RAW_MOSAIC_BGGR },
    { WIRE_CAPS ",color-filter=grbg ! seimdepay", GST_RAW_MOSAIC_GRBG },
    { WIRE_CAPS ",color-filter=grbg ! seimdepay color-filter=mono",
        GST_RAW_MOSAIC_MONO },
  };
  g_autoptr (TestPipeline) run = read_capture (cases[__i__].elements);
  GstRawInfo info;

  test_pipeline_run_ok (run);
  info = assert_picture (run->samples->pdata[2]);
  assert_equals_int (info.mosaic, cases[__i__].mosaic);
  assert_equals_int (info.shift, info.mosaic == GST_RAW_MOSAIC_MONO ? 6 : 0);
}
GST_END_TEST;

GST_START_TEST (test_offers_rgbir_only_where_it_exists)
{
  static const gchar *const names[] = { "csi2depay", "seimdepay",
    "naneyelvdsdepay" };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autoptr (GstElement) depay = gst_element_factory_make (names[i], NULL);
    GParamSpecEnum *pspec = G_PARAM_SPEC_ENUM (
        g_object_class_find_property (G_OBJECT_GET_CLASS (depay),
            "color-filter"));

    fail_unless (g_enum_get_value_by_nick (pspec->enum_class, "rggb"));
    assert_equals_int (g_enum_get_value_by_nick (pspec->enum_class, "rgbir") !=
            NULL,
        i == 0);
  }
}
GST_END_TEST;

GST_START_TEST (test_wrong_caps_name_the_cure)
{
  test_pipeline_assert_error (read_capture (
                                  "seimdepay color-filter=bggr ! videoconvert"),
      "Add rawdevelop");
  test_pipeline_assert_error (read_capture ("seimdepay ! video/x-bayer"),
      "do not accept video/x-raw");
  test_pipeline_assert_error (read_capture (
                                  WIRE_CAPS ",color-filter=rgbir ! seimdepay"),
      "not made with");
  test_pipeline_assert_error (read_capture (
                                  WIRE_CAPS ",color-filter=cmyk ! seimdepay"),
      "color-filter=cmyk");
}
GST_END_TEST;

GST_START_TEST (test_empty_random_and_cut_files)
{
  const guint8 *data = g_bytes_get_data (capture, NULL);
  gsize first_row = test_link_pixel_at (TEST_SEIM, 0, 0) / 8;
  g_autoptr (TestPipeline) run = NULL;

  test_pipeline_assert_error (read_bytes ("", 0, "seimdepay"),
      "No row was found in 0 bytes. Expected NanEyeC SEIM rows");
  test_pipeline_assert_error (read_bytes (picture, 200000, "seimdepay"),
      "No row was found in 200000 bytes");
  test_pipeline_assert_error (read_bytes (data, first_row + 479, "seimdepay"),
      "No row was found");

  run = read_bytes (data, first_row + 480, "seimdepay");
  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 1);
  assert_equals_int (
      test_sample_get_sensor (run->samples->pdata[0]).rows_missing, 319);
}
GST_END_TEST;

GST_START_TEST (test_warns_of_a_long_stream_without_rows)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("fakesrc num-buffers=33 sizetype=fixed "
                         "sizemax=1048576 filltype=zero ! seimdepay");

  test_pipeline_run (run);
  fail_unless (test_pipeline_has_warning (run, "No row was found"));
}
GST_END_TEST;

/* As a source does it: a buffer for each frame, here with frame 12 lost. */
GST_START_TEST (test_frame_takes_the_meta_and_time_of_its_bytes)
{
  static const guint sequences[] = { 10, 11, 13 };
  GstHarness *h = harness_new (WIRE_CAPS ",framerate=20/1");
  gsize size = FRAME_BYTES - 648 * 12 / 8;

  for (guint i = 0; i < N_FRAMES; i++) {
    GstClockTime pts = sequences[i] * 51 * GST_MSECOND;
    GstBuffer *wire = wire_new (i * FRAME_BYTES, size, pts);
    GstRawSensorValues sensor = { 0 };

    GST_RAW_SENSOR_SET (&sensor, SEQUENCE, sequence, sequences[i]);
    GST_RAW_SENSOR_SET (&sensor, EXPOSURE_TIME, exposure_time, 100.0 * i);
    gst_raw_sensor_meta_set (wire, &sensor);
    if (i == 2)
      GST_BUFFER_FLAG_SET (wire, GST_BUFFER_FLAG_CORRUPTED);
    assert_equals_int (gst_harness_push (h, wire), GST_FLOW_OK);

    sensor = pull_sensor (h, pts);
    assert_equals_int (sensor.sequence, sequences[i]);
    assert_equals_float (sensor.exposure_time, 100.0 * i);
    assert_equals_int (sensor.bit_depth, 10);
  }
  assert_equals_int (test_element_get_stat (h->element, "frames-lost"), 1);
  assert_equals_int (test_element_get_stat (h->element, "frames-damaged"), 2);
  gst_harness_set_upstream_latency (h, 7 * GST_MSECOND);
  assert_equals_uint64 (gst_harness_query_latency (h), 7 * GST_MSECOND);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_latency_is_the_rest_of_the_frame)
{
  GstHarness *h = harness_new (WIRE_CAPS ",framerate=20/1");
  GstBuffer *wire = wire_new (0, 100, 0);

  GST_BUFFER_DURATION (wire) = __i__ ? 7 * GST_MSECOND : GST_CLOCK_TIME_NONE;
  gst_harness_push (h, wire);
  gst_harness_set_upstream_latency (h, 7 * GST_MSECOND);
  assert_equals_uint64 (gst_harness_query_latency (h),
      (__i__ ? 50 : 57) * GST_MSECOND);
  gst_harness_teardown (h);
}
GST_END_TEST;

static GstClockTime
query_latency (TestPipeline *run, const gchar *name)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_pipeline_get (run, name), "src");
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  GstClockTime min;

  fail_unless (gst_pad_query (pad, query));
  gst_query_parse_latency (query, NULL, &min, NULL);
  return min;
}

GST_START_TEST (test_a_source_has_counted_the_latency)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "naneyecsrc name=src device=emulator ! seimdepay name=depay");

  gst_sample_unref (test_pipeline_pull (run));
  fail_unless (query_latency (run, "src") > 0);
  assert_equals_uint64 (query_latency (run, "depay"),
      query_latency (run, "src"));
}
GST_END_TEST;

GST_START_TEST (test_only_the_first_frame_of_a_buffer_has_its_date)
{
  g_autoptr (GstCaps) clock = gst_caps_from_string ("timestamp/x-unix");
  GstHarness *h = harness_new (WIRE_CAPS ",framerate=20/1");
  GstBuffer *wire = wire_new (0, 2 * FRAME_BYTES, 0);

  gst_buffer_add_reference_timestamp_meta (wire, clock, 1234, 56);
  gst_harness_push (h, wire);
  for (guint i = 0; i < 2; i++) {
    g_autoptr (GstBuffer) frame = gst_harness_pull (h);
    const GstReferenceTimestampMeta *meta =
        gst_buffer_get_reference_timestamp_meta (frame, clock);

    fail_unless (i == 0
            ? meta && meta->timestamp == 1234 && meta->duration == 56
            : !meta);
  }
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_small_buffers_give_the_time_of_the_first_row)
{
  GstHarness *h = harness_new (WIRE_CAPS);
  gsize first_row = test_link_pixel_at (TEST_SEIM, 0, 0) / 8;

  for (gsize offset = 0; offset < 2 * FRAME_BYTES; offset += 100)
    gst_harness_push (h, wire_new (offset, 100, offset));
  pull_sensor (h, first_row / 100 * 100);
  pull_sensor (h, (FRAME_BYTES + first_row) / 100 * 100);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_gap_ends_a_partial_frame_and_flush_drops_it)
{
  GstHarness *h = harness_new (WIRE_CAPS);
  gsize hundred_rows = test_link_pixel_at (TEST_SEIM, 100, 0) / 8;
  GstBuffer *wire = wire_new (0, hundred_rows, 2 * GST_SECOND);
  GstSegment segment;

  gst_harness_push (h, wire_new (0, hundred_rows, GST_SECOND));
  assert_equals_int (gst_harness_buffers_received (h), 0);
  GST_BUFFER_FLAG_SET (wire, GST_BUFFER_FLAG_DISCONT);
  gst_harness_push (h, wire);
  assert_equals_int (pull_sensor (h, GST_SECOND).rows_missing, 220);

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (h, gst_event_new_flush_start ());
  gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (h, gst_event_new_segment (&segment));
  gst_harness_push (h, wire_new (0, FRAME_BYTES, 0));
  gst_harness_push_event (h, gst_event_new_eos ());
  assert_equals_int (pull_sensor (h, 0).rows_missing, 0);
  assert_equals_int (gst_harness_buffers_in_queue (h), 0);
  gst_harness_teardown (h);
}
GST_END_TEST;

GST_START_TEST (test_reuses_frame_memory_and_follows_new_caps)
{
  GstHarness *h = harness_new (WIRE_CAPS);
  g_autoptr (GstCaps) caps = NULL;
  GstMemory *memory = NULL;
  GstRawInfo info;

  for (guint i = 0; i < 4; i++) {
    g_autoptr (GstBuffer) frame = NULL;

    if (i == 2)
      gst_harness_set_src_caps_str (h, WIRE_CAPS ",color-filter=rggb");
    frame = gst_harness_push_and_pull (h, wire_new (0, FRAME_BYTES, i));
    fail_unless (frame->pool && gst_buffer_is_writable (frame));
    fail_unless (i == 0 || gst_buffer_peek_memory (frame, 0) == memory);
    memory = gst_buffer_peek_memory (frame, 0);
    assert_equals_int (gst_buffer_memcmp (frame, 0, picture,
                           TEST_NANEYE_PIXELS * 2) == 0,
        i >= 2);
  }
  caps = gst_pad_get_current_caps (h->sinkpad);
  fail_unless (gst_raw_info_from_caps (&info, caps, NULL));
  assert_equals_int (info.mosaic, GST_RAW_MOSAIC_RGGB);
  gst_harness_teardown (h);
}
GST_END_TEST;

static Suite *
rawdepay_suite (void)
{
  Suite *suite = suite_create ("rawdepay");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_checked_fixture (tc, setup, teardown);
  tcase_add_test (tc, test_keeps_and_flags_a_damaged_frame);
  tcase_add_test (tc, test_skip_and_abort);
  tcase_add_test (tc, test_nothing_follows_an_abort);
  tcase_add_test (tc, test_warns_when_every_frame_is_skipped);
  tcase_add_test (tc, test_seeks_to_the_start_only);
  tcase_add_loop_test (tc, test_times_a_file, 0, 6);
  tcase_add_loop_test (tc, test_color_filter, 0, 3);
  tcase_add_test (tc, test_offers_rgbir_only_where_it_exists);
  tcase_add_test (tc, test_wrong_caps_name_the_cure);
  tcase_add_test (tc, test_empty_random_and_cut_files);
  tcase_add_test (tc, test_warns_of_a_long_stream_without_rows);
  tcase_add_test (tc, test_frame_takes_the_meta_and_time_of_its_bytes);
  tcase_add_test (tc, test_small_buffers_give_the_time_of_the_first_row);
  tcase_add_test (tc, test_gap_ends_a_partial_frame_and_flush_drops_it);
  tcase_add_test (tc, test_reuses_frame_memory_and_follows_new_caps);
  tcase_add_loop_test (tc, test_latency_is_the_rest_of_the_frame, 0, 2);
  tcase_add_test (tc, test_a_source_has_counted_the_latency);
  tcase_add_test (tc, test_only_the_first_frame_of_a_buffer_has_its_date);
  return suite;
}

GST_CHECK_MAIN (rawdepay)
