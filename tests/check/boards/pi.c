/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Raspberry Pi 4 and 5, with ams's drivers. */

#include "expect.h"

#undef GST_CAT_DEFAULT
#include "connect/v4l2-discovery.h"

#include <fcntl.h>
#include <gst/allocators/allocators.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define MIRA220_LINE (304 / 38.4)

static const TestReceiver *const pis[] = { &test_pi4, &test_pi4_legacy,
  &test_pi5 };
static const guint depths[] = { 8, 10, 12 };

GST_START_TEST (finds_the_sensor_and_streams)
{
  guint depth = depths[__i__ / 3];
  g_autoptr (TestBoard) board =
      test_board_new (pis[__i__ % 3], &test_ams_mira220, depth);

  test_board_assert_streams (board,
      test_pipeline_new ("mira220src bit-depth=%u ! " MONO_VGA, depth));
}
GST_END_TEST

GST_START_TEST (needs_no_setting_for_a_picture)
{
  const TestDriver *drivers[] = { &test_ams_mira220, &test_mainline_mira220 };
  g_autoptr (TestBoard) board = test_board_new (&test_pi5, drivers[__i__], 12);

  test_board_assert_streams (board,
      test_pipeline_new (
          "mira220src ! videoconvert ! " MONO ",format=GRAY16_LE,width=1600"));
}
GST_END_TEST

/* Without this, the tests above could pass on a model that minds nothing. */
GST_START_TEST (pi5_refuses_to_stream_as_it_is)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 0);
  struct v4l2_format format = { V4L2_BUF_TYPE_VIDEO_CAPTURE,
    .fmt.pix = { 1600, 1400, V4L2_PIX_FMT_SGRBG12P } };
  struct v4l2_requestbuffers request = { 2, format.type, V4L2_MEMORY_MMAP };
  gint fd = open ("/dev/video0", O_RDWR);

  fail_if (ioctl (fd, VIDIOC_S_FMT, &format));
  fail_if (ioctl (fd, VIDIOC_REQBUFS, &request));
  fail_unless (ioctl (fd, VIDIOC_STREAMON, &format.type) < 0 && errno == EPIPE);
  close (fd);
}
GST_END_TEST

GST_START_TEST (names_the_right_node)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 0);

  test_pipeline_assert_error (test_pipeline_new (
                                  "mira220src device=/dev/video4"),
      "Use device=/dev/video0");
  test_pipeline_assert_error (test_pipeline_new (
                                  "mira220src device=/dev/video7"),
      "No sensor is linked");
  test_pipeline_assert_error (test_pipeline_new (
                                  "mira130src device=/dev/video0"),
      "Use mira220src");
  test_pipeline_assert_error (test_pipeline_new ("mira130src"),
      "No Mira130 was found. The kernel has 'mira220 10-0054' on /dev/video0");
  test_pipeline_assert_error (test_pipeline_new (
                                  "mira220src control=ams-jetson"),
      "lacks the control");
  test_pipeline_assert_error (test_pipeline_new (
                                  "mira220src ! " MONO ",width=800,height=600"),
      "1600x1400 640x480 400x400");
}
GST_END_TEST

GST_START_TEST (passes_packed_frames_on_as_they_are)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 12);
  g_autoptr (TestPipeline) run = test_pipeline_new ("mira220src");
  g_autoptr (GstSample) sample = test_source_pull (run);

  expect_format (sample, "GRAY12m");
  fail_unless (gst_is_dmabuf_memory (
      gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0)));
}
GST_END_TEST

/* 400 pixels of RAW10 are 500 bytes, which unicam pads to 512. */
GST_START_TEST (uses_the_granted_stride)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 10);

  test_board_assert_streams (board,
      test_pipeline_new ("mira220src bit-depth=10 ! "
                         "video/x-mipi-raw,width=400,height=400 ! rawunpack"));
  test_board_assert_streams (board,
      test_pipeline_new (
          "mira220src bit-depth=10 packing=words stride=1408 ! " MONO_VGA));
}
GST_END_TEST

GST_START_TEST (bayer_order_follows_flips)
{
  static const gchar *const formats[] = { "grbg12le", "rggb12le", "bggr12le",
    "gbrg12le" };
  const TestDriver *drivers[] = { &test_ams_mira220color, &test_pi_os_mira220 };
  g_autoptr (TestBoard) board =
      test_board_new (pis[__i__ % 3], drivers[__i__ / 3], 12);

  /* Backwards, so that each run finds the flips of the last. */
  for (gint flips = 3; flips >= 0; flips--) {
    g_autoptr (TestPipeline) run =
        test_pipeline_new ("mira220src hflip=%d vflip=%d ! rawunpack",
            flips & 1, flips >> 1);
    g_autoptr (GstSample) sample =
        test_board_assert_frames (board, run, 1, flips & 1, flips >> 1);

    expect_format (sample, formats[flips]);
  }
}
GST_END_TEST

GST_START_TEST (overrules_a_claim_of_bayer)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_pi_os_mira220, 12);
  g_autoptr (TestPipeline) run = NULL;
  g_autoptr (GstSample) sample = NULL;

  test_board_assert_streams (board,
      test_pipeline_new ("mira220src color-filter=mono ! " MONO));
  run = test_pipeline_new ("mira220src ! " MONO);
  sample = test_source_pull (run);
  test_board_assert_frame (board, sample, FALSE, FALSE);
  fail_unless (test_pipeline_has_warning (run, "color-filter=mono"));
}
GST_END_TEST

GST_START_TEST (sets_the_mira220_in_rows)
{
  guint rows = __i__ ? 490 : 1892;
  g_autoptr (TestBoard) board = test_board_new (&test_pi4,
      __i__ ? &test_ams_mira220_old : &test_ams_mira220, 0);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src name=src exposure-time=2000 test-pattern=vertical-gradient "
      "! " MONO_VGA ",framerate=50/1");
  GstRawSensorValues values = expect_exposure (run, 2000);

  /* Light is collected for 18.095 µs beyond the rows (datasheet, 7.6.4). */
  expect_near (values.exposure_time,
      read_low_first (board, 0x100C) * MIRA220_LINE + 18.095, 0.01);
  expect_near ((480 + read_low_first (board, 0x1012)) * MIRA220_LINE, 20000, 4);
  fail_unless_equals_int (test_board_read (board, 0x2091), 1);

  /* The old driver accepts more, and quietly writes no more than 490. */
  g_object_set (test_pipeline_get (run, "src"), "exposure-time", 15000.0, NULL);
  expect_exposure (run, rows * MIRA220_LINE);
  fail_unless_equals_int (read_low_first (board, 0x100C), rows);
}
GST_END_TEST

GST_START_TEST (sets_the_mira130_by_its_gain_index)
{
  static const gdouble gains[] = { 1.5, 1.85, 5, 28.5 };
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira130, 0);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira130src name=src hflip=true strobe=true ! " MONO ",framerate=60/1");

  for (guint i = 0; i < G_N_ELEMENTS (gains); i++) {
    gdouble time = 2000 * (i + 1);
    GstRawSensorValues values;

    g_object_set (test_pipeline_get (run, "src"), "analogue-gain", gains[i],
        "exposure-time", time, NULL);
    values = expect_exposure (run, time);
    expect_near (values.analogue_gain, gains[i], gains[i] / 50);
    expect_near (values.analogue_gain, read_mira130_gain (board), 1e-6);
    expect_near (values.exposure_time,
        read_high_first (board, 0x3E01) / 16.0 * 750 / 63, 1);
  }
  fail_unless_equals_int (read_high_first (board, 0x320E), 1400);
  fail_unless (test_pipeline_has_warning (run, "hflip has no effect"));
  fail_unless_equals_int (test_board_read (board, 0x3361), 0x00);
}
GST_END_TEST

GST_START_TEST (metas_tell_each_frames_exposure)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src name=src init-file=\"%s\" ! " MONO_VGA,
          __i__ ? test_board_get_upload (board) : "");

  fail_unless_equals_int (expect_true_exposures (run, 30), 30);
}
GST_END_TEST

GST_START_TEST (sets_registers_through_private_controls)
{
  g_autoptr (TestBoard) board =
      test_board_new (pis[__i__], &test_ams_mira220, 12);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src name=src init-file=%s vflip=true strobe=true ! " MONO_VGA,
      test_board_get_upload (board));
  GstElement *src = test_pipeline_get (run, "src");
  gboolean written;
  gint value;

  gst_sample_unref (test_board_assert_frames (board, run, 3, FALSE, TRUE));
  g_signal_emit_by_name (src, "write-register", 0x10DA, 7, &written);
  g_signal_emit_by_name (src, "read-register", 0x10DA, &value);
  fail_unless (written && value == 7 && test_board_read (board, 0x10DA) == 7);
  fail_unless_equals_int (test_board_count_i2c_transfers (board), 0);

  /* The driver is its own again. */
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_board_assert_streams (board,
      test_pipeline_new (
          "mira220src control=none ! " MONO ",width=400,height=400"));
}
GST_END_TEST

GST_START_TEST (sets_the_mira130s_registers)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira130, 10);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira130src init-file=%s hflip=true vflip=true ! " MONO,
      test_board_get_upload (board));

  gst_sample_unref (test_board_assert_frames (board, run, 3, TRUE, TRUE));
}
GST_END_TEST

/* Without a value between them, the kernel would drop the second. */
GST_START_TEST (repeats_a_write)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira220src name=src control=ams-pi init-file=%s ! " MONO_VGA,
      test_board_get_upload (board));
  GstElement *src = test_pipeline_get (run, "src");
  gboolean written;

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  for (guint i = 0; i < 2; i++) {
    test_board_write (board, 0x10DA, 0);
    g_signal_emit_by_name (src, "write-register", 0x10DA, 7, &written);
    fail_unless (written && test_board_read (board, 0x10DA) == 7);
  }
}
GST_END_TEST

GST_START_TEST (lists_a_sensor_that_streams)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 12);
  g_autoptr (TestPipeline) run = test_pipeline_new ("mira220src ! " MONO_VGA);
  g_autoptr (GPtrArray) miras = NULL;
  const GstAmsV4l2Mira *mira;

  gst_sample_unref (test_board_assert_frames (board, run, 1, FALSE, FALSE));
  miras = gst_ams_v4l2_list_miras ();
  fail_unless_equals_int (miras->len, 1);
  mira = miras->pdata[0];
  fail_unless_equals_string (mira->descriptor->name, "mira220");
  fail_unless_equals_string (mira->video_path, "/dev/video0");
  fail_unless_equals_int (mira->mosaic, GST_RAW_MOSAIC_MONO);
  fail_unless_equals_int (mira->limits.depths[2], 12);
  fail_unless_equals_int (mira->limits.n_sizes, 3);
  gst_sample_unref (test_board_assert_frames (board, run, 4, FALSE, FALSE));
}
GST_END_TEST

GST_START_TEST (has_the_pi5_widen_the_counts)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 12);

  test_board_assert_streams (board,
      test_pipeline_new ("mira220src packing=words ! " MONO_VGA));
}
GST_END_TEST

GST_START_TEST (finds_a_driver_with_a_longer_name)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_sync_mira220, 12);

  test_board_assert_streams (board,
      test_pipeline_new ("mira220src color-filter=mono ! " MONO));
}
GST_END_TEST

GST_START_TEST (tells_the_geometry_where_it_is_known)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src vflip=true ! %s", __i__ ? MONO_VGA : MONO);
  GstRawSensorValues values = pull_values (run);
  guint window =
      GST_RAW_FIELD_OFFSET_X | GST_RAW_FIELD_OFFSET_Y | GST_RAW_FIELD_BINNING;

  fail_unless (GST_RAW_SENSOR_HAS (&values, HFLIP) && !values.hflip);
  fail_unless (GST_RAW_SENSOR_HAS (&values, VFLIP) && values.vflip);
  fail_unless_equals_int (values.known & window, __i__ ? 0 : window);
  if (!__i__)
    fail_unless (!values.offset_x && !values.offset_y && values.binning == 1);
}
GST_END_TEST

GST_START_TEST (logs_what_it_finds_and_chooses)
{
  static const gchar *const expected[] = {
    "INFO .*<src> .*the sensor 'mira220 10-0054' reaches 'rp1-cfe-csi2_ch0'",
    "INFO .*<src> .*disabling the link 'csi2':4 -> 'pisp-fe':0",
    "INFO .*<src> .*control=auto chooses v4l2",
    "INFO .*<src> .*/dev/video0 gives pgCC 640x480",
    "DEBUG .*<src> .*/dev/video0: VIDIOC_STREAMON",
    "DEBUG .*<src> .*set control 0x00980911",
    "DEBUG .*<src> .*read 0x00 from 0x10D7", "LOG .*<src> .*frame 2: sequence 2"
  };
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 12);
  g_autofree gchar *log = NULL;

  test_log_begin ("ams:LOG");
  test_board_assert_streams (board,
      test_pipeline_new ("mira220src name=src ! " MONO_VGA));
  log = test_log_end ();
  for (guint i = 0; i < G_N_ELEMENTS (expected); i++)
    fail_unless (g_regex_match_simple (expected[i], log, 0, 0),
        "the log lacks %s", expected[i]);
}
GST_END_TEST

static Suite *
pi_suite (void)
{
  Suite *suite = suite_create ("pi");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_loop_test (cases, finds_the_sensor_and_streams, 0, 9);
  tcase_add_loop_test (cases, needs_no_setting_for_a_picture, 0, 2);
  tcase_add_test (cases, pi5_refuses_to_stream_as_it_is);
  tcase_add_test (cases, names_the_right_node);
  tcase_add_test (cases, passes_packed_frames_on_as_they_are);
  tcase_add_test (cases, uses_the_granted_stride);
  tcase_add_loop_test (cases, bayer_order_follows_flips, 2, 6);
  tcase_add_test (cases, overrules_a_claim_of_bayer);
  tcase_add_loop_test (cases, sets_the_mira220_in_rows, 0, 2);
  tcase_add_test (cases, sets_the_mira130_by_its_gain_index);
  tcase_add_loop_test (cases, metas_tell_each_frames_exposure, 0, 2);
  tcase_add_loop_test (cases, sets_registers_through_private_controls, 0, 3);
  tcase_add_test (cases, sets_the_mira130s_registers);
  tcase_add_test (cases, repeats_a_write);
  tcase_add_test (cases, lists_a_sensor_that_streams);
  tcase_add_test (cases, has_the_pi5_widen_the_counts);
  tcase_add_test (cases, finds_a_driver_with_a_longer_name);
  tcase_add_loop_test (cases, tells_the_geometry_where_it_is_known, 0, 2);
  tcase_add_test (cases, logs_what_it_finds_and_chooses);
  return suite;
}

GST_CHECK_MAIN (pi)
