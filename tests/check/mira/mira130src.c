/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The expected values are from the public drivers that
 * docs/reference/mira030-mira130.md names.
 */

#include "config.h"

#include "support/smartsens.h"

#include <math.h>

/* The ends of each range, with the decibels of the vendor's tables. */
static const struct {
  const gchar *property;
  gdouble decibels;
  guint address;
  guint expected;
} gains[] = {
  { "analogue-gain", 0.00, 0x3E08, 0x0320 },
  { "analogue-gain", 5.01, 0x3E08, 0x0339 },
  { "analogue-gain", 5.17, 0x3E08, 0x2320 },
  { "analogue-gain", 11.05, 0x3E08, 0x233F },
  { "analogue-gain", 11.19, 0x3E08, 0x2720 },
  { "analogue-gain", 17.21, 0x3E08, 0x2F20 },
  { "analogue-gain", 23.23, 0x3E08, 0x3F20 },
  { "analogue-gain", 29.11, 0x3E08, 0x3F3F },
  { "digital-gain", 0.27, 0x3E06, 0x0084 },
  { "digital-gain", 5.88, 0x3E06, 0x00FC },
  { "digital-gain", 6.02, 0x3E06, 0x0180 },
  { "digital-gain", 12.04, 0x3E06, 0x0380 },
  { "digital-gain", 18.06, 0x3E06, 0x0780 },
  { "digital-gain", 24.08, 0x3E06, 0x0F80 },
  { "digital-gain", 29.96, 0x3E06, 0x0FFC },
};

GST_START_TEST (test_gains)
{
  gdouble gain = pow (10, gains[__i__].decibels / 20);
  g_autofree gchar *scene = test_flat_scene_new (0.05);
  g_autoptr (TestCapture) capture = test_capture_new (
      "mira130src %s bit-depth=12 exposure-time=5000 %s=%g ! " TEST_SMALL,
      scene, gains[__i__].property, gain);

  assert_equals_int_hex (test_capture_get (capture, gains[__i__].address, 2),
      gains[__i__].expected);
  assert_near (capture->sensor.analogue_gain * capture->sensor.digital_gain /
          gain,
      1, 0.001);
  assert_near (test_capture_mean (capture) / (4095 * 0.025 * gain), 1, 0.01);
}
GST_END_TEST;

GST_START_TEST (test_four_lanes)
{
  g_autoptr (TestCapture) capture = test_capture_new (
      "mira130src lanes=4 bit-depth=12 ! video/x-raw,framerate=120/1");

  assert_equals_int_hex (test_capture_get (capture, 0x3018, 2), 0x7200);
  assert_equals_int_hex (test_capture_get (capture, 0x320C, 4), 0x02EE0546);
  test_pipeline_assert_error (test_pipeline_new ("mira130src " TEST_QUIET
                                                 " num-buffers=1 lanes=3"),
      "1, 2 or 4");
}
GST_END_TEST;

GST_START_TEST (test_binning)
{
  g_autoptr (TestCapture) whole =
      test_capture_new ("mira130src binning=2 ! video/x-raw");
  g_autoptr (TestCapture) full =
      test_capture_new ("mira130src offset-x=100 offset-y=300 vflip=true ! "
                        "video/x-raw,width=512,height=256");
  g_autoptr (TestCapture) binned = test_capture_new (
      "mira130src offset-x=100 offset-y=300 vflip=true binning=2 ! "
      "video/x-raw,width=256,height=128");

  assert_equals_int_hex (test_capture_get (whole, 0x3208, 4), 0x02200280);
  assert_equals_int_hex (test_capture_get (whole, 0x3210, 4), 0x00060006);
  assert_equals_int_hex (test_capture_get (whole, 0x3220, 1), 0x87);
  assert_equals_int_hex (test_capture_get (whole, 0x5000, 1), 0x4E);
  assert_equals_int_hex (test_capture_get (whole, 0x5900, 2), 0xF514);

  for (gsize i = 0; i < (gsize) 256 * 128; i++) {
    const guint16 *four = full->counts + i / 256 * 1024 + i % 256 * 2;

    g_assert_cmpfloat_with_epsilon (binned->counts[i],
        (four[0] + four[1] + four[512] + four[513]) / 4.0, 1);
  }
  test_pipeline_assert_error (
      test_pipeline_new ("mira130src " TEST_QUIET
                         " num-buffers=1 binning=2 offset-x=3 ! " TEST_SMALL),
      "must be even");
}
GST_END_TEST;

GST_START_TEST (test_binning_off_while_playing)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira130src name=src " TEST_QUIET " binning=2 ! " TEST_SMALL);

  gst_sample_unref (test_pipeline_pull (run));
  assert_equals_int_hex (test_read_registers (run, 0x5900, 2), 0xF514);
  g_object_set (test_pipeline_get (run, "src"), "binning", 1, NULL);
  for (guint i = 0; i < 6; i++)
    gst_sample_unref (test_pipeline_pull (run));
  assert_equals_int_hex (test_read_registers (run, 0x5900, 2), 0);
  assert_equals_int_hex (test_read_registers (run, 0x3220, 1), 0x83);
}
GST_END_TEST;

/* At 108 MHz and 800 clocks a line these are 0x5D40 and 0x2200 sixteenths, for
 * which a real chip was given the ratio 0xA2. */
GST_START_TEST (test_hdr_registers)
{
  g_autoptr (TestCapture) capture = test_capture_new (
      "mira130src hdr=true line-clock=108000000 line-length=800 "
      "exposure-time=11051.85 short-exposure-time=4029.63 ! " TEST_SMALL);

  assert_equals_int_hex (test_capture_get (capture, 0x3220, 1), 0xC3);
  assert_equals_int_hex (test_capture_get (capture, 0x3E00, 3), 0x005D40);
  assert_equals_int_hex (test_capture_get (capture, 0x3E31, 2), 0x2200);
  assert_equals_int_hex (test_capture_get (capture, 0x5400, 1), 0xA2);
  fail_if (GST_RAW_SENSOR_HAS (&capture->sensor, BLACK_LEVEL));
}
GST_END_TEST;

GST_START_TEST (test_hdr_keeps_highlights)
{
  g_autofree gchar *scene = test_flat_scene_new (4);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira130src name=src %s hdr=true exposure-time=10000 ! " TEST_SMALL,
      scene);
  g_autoptr (TestCapture) linear =
      test_capture_new ("mira130src %s exposure-time=10000 ! " TEST_SMALL,
          scene);
  g_autoptr (GstSample) sample = test_pipeline_pull (run);
  gdouble compressed = test_sample_mean (sample);

  fail_unless_equals_int (linear->counts[0], 1023);
  fail_unless (compressed > 512 && compressed < 800);
  fail_unless_equals_int (test_read_registers (run, 0x3E31, 2),
      test_read_registers (run, 0x3E00, 3) / 32);

  g_object_set (test_pipeline_get (run, "src"), "short-exposure-time", 1000.0,
      NULL);
  for (guint i = 0; i < 8; i++) {
    gst_sample_unref (sample);
    sample = test_pipeline_pull (run);
  }
  fail_unless (test_sample_mean (sample) > compressed + 100);
  fail_unless (test_sample_mean (sample) < 1023);
}
GST_END_TEST;

GST_START_TEST (test_frame_sync)
{
  g_autoptr (TestCapture) capture = test_capture_new (
      "mira130src frame-sync=true ! " TEST_SMALL ",framerate=60/1");

  assert_equals_int_hex (test_capture_get (capture, 0x300A, 1), 0x64);
  assert_equals_int_hex (test_capture_get (capture, 0x3032, 1), 0xA0);
  fail_unless_equals_int (test_capture_get (capture, 0x320E, 2), 2700);
  fail_unless_equals_int (test_capture_get (capture, 0x3217, 2), 2694);
  fail_unless_equals_int (test_capture_get (capture, 0x3252, 2), 2695);
  test_pipeline_assert_error (test_pipeline_new (
                                  "mira130src " TEST_QUIET
                                  " frame-sync=true trigger-mode=external"),
      "the same pin");
}
GST_END_TEST;

GST_START_TEST (test_trigger_registers)
{
  g_autoptr (TestCapture) capture =
      test_capture_new ("mira130src " TEST_QUIET
                        ",trigger-rate=200 trigger-mode=external hdr=%d "
                        "! " TEST_SMALL,
          __i__);

  assert_equals_int_hex (test_capture_get (capture, 0x3222, 2), 0x0248);
  assert_equals_int_hex (test_capture_get (capture, 0x3225, 3),
      __i__ ? 0x000808 : 0x040808);
  assert_equals_int_hex (test_capture_get (capture, 0x322B, 1), 0x0B);
  assert_equals_int_hex (test_capture_get (capture, 0x300A, 1), 0x62);
  assert_equals_int_hex (test_capture_get (capture, 0x320E, 2), 0x3FFF);
}
GST_END_TEST;

/* The datasheet: with HDR calibration, 60 frames a second at most. */
GST_START_TEST (test_hdr_calibration_halves_the_rate)
{
  g_autofree gchar *path =
      test_file_new ("hdr.csv", "0x3220,0xC3\n0x3222,0x30\n", -1);
  g_autoptr (TestCapture) capture =
      test_capture_new ("mira130src init-file=%s ! " TEST_SMALL
                        ",framerate=[60/1,120/1]",
          path);

  fail_unless (capture->info.fps_n == 60 && capture->info.fps_d == 1);
  test_pipeline_assert_error (test_pipeline_new ("mira130src " TEST_QUIET
                                                 " num-buffers=1 init-file=%s "
                                                 "! video/x-raw,framerate=61/1",
                                  path),
      "60");
}
GST_END_TEST;

static Suite *
mira130src_suite (void)
{
  Suite *suite = suite_create ("mira130src");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_gains, 0, G_N_ELEMENTS (gains));
  tcase_add_test (tests, test_four_lanes);
  tcase_add_test (tests, test_binning);
  tcase_add_test (tests, test_binning_off_while_playing);
  tcase_add_test (tests, test_hdr_registers);
  tcase_add_test (tests, test_hdr_keeps_highlights);
  tcase_add_test (tests, test_frame_sync);
  tcase_add_loop_test (tests, test_trigger_registers, 0, 2);
  tcase_add_test (tests, test_hdr_calibration_halves_the_rate);
  return suite;
}

GST_CHECK_MAIN (mira130src);
