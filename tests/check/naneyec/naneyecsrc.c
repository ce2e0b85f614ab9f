/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sensors/naneyec/model.h"
#include "sensors/naneyec/sync.h"
#include "support/source.h"

#include <math.h>
#include <string.h>

#define SOURCE "naneyecsrc name=src device=emulator:paced=0"
#define SIZE 320
#define ROW_BYTES 492
#define FRAME_BYTES 160392

static gboolean
has_flag (GstSample *sample, GstBufferFlags flag)
{
  return GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample), flag);
}

GST_START_TEST (test_every_form_gives_the_pixels)
{
  static const gchar *const forms[] = { "! seimdepay", "! video/x-raw",
    "! naneyelvdsdepay", "interface=lvds ! video/x-raw",
    "! seimdepay ! video/x-raw,framerate=4/1" };
  g_autofree guint16 *counts = NULL;
  g_autofree gchar *path = test_replay_file_new (SIZE, SIZE, 10, &counts);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (SOURCE ",replay=%s num-buffers=3 %s", path,
          forms[__i__]);

  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 3);
  for (guint i = 0; i < 3; i++) {
    GstRawSensorValues sensor = test_sample_get_sensor (run->samples->pdata[i]);

    /* The saturated first frame is not among them. */
    test_sample_assert_counts (run->samples->pdata[i], counts);
    fail_if (has_flag (run->samples->pdata[i], GST_BUFFER_FLAG_CORRUPTED));
    assert_equals_string (sensor.sensor, "naneyec");
    assert_equals_uint64 (sensor.sequence, i);
    assert_equals_int (sensor.shift, 6);
    fail_unless (GST_RAW_SENSOR_HAS (&sensor, EXPOSURE_TIME));
  }
}
GST_END_TEST

GST_START_TEST (test_any_bit_offset_after_waking)
{
  g_autofree guint16 *counts = NULL;
  g_autofree gchar *path = test_replay_file_new (SIZE, SIZE, 10, &counts);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (SOURCE ",replay=%s,seed=%d num-buffers=2 ! seimdepay",
          path, __i__);

  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 2);
  test_sample_assert_counts (run->samples->pdata[1], counts);
  assert_equals_uint64 (
      test_sample_get_sensor (run->samples->pdata[1]).sequence, 1);
}
GST_END_TEST

static gdouble
get_light_per_us (GstSample *sample)
{
  GstRawSensorValues sensor = test_sample_get_sensor (sample);

  return test_sample_get_brightness (sample) / sensor.exposure_time /
      sensor.analogue_gain;
}

/* A Raspberry Pi 5 divides 200 MHz, and the clock of a Pi 4 halves with its
 * idle core. The picture is as bright as the real clock makes it. */
GST_START_TEST (test_the_meta_follows_the_real_clock)
{
  static const struct {
    const gchar *options, *caps;
    guint n_without_exposure;
  } cases[] = { { "spi-core-clock=200000000", "", 0 },
    { "spi-core-clock=200000000", ",framerate=30/1", 0 },
    { "half-clock=3", "", 2 } };
  g_autofree gchar *scene = test_file_new ("flat.pgm", "P2 1 1 255 128\n", -1);
  const gchar *format =
      SOURCE ",noise=0,light=0.3,scene=%s,%s exposure-time=15000 "
             "analogue-gain=1 num-buffers=10 ! video/x-raw%s";
  g_autoptr (TestPipeline) exact =
      test_pipeline_new (format, scene, "seed=1", "");
  g_autoptr (TestPipeline) run = test_pipeline_new (format, scene,
      cases[__i__].options, cases[__i__].caps);
  guint n_without_exposure = 0;
  GstRawSensorValues sensor;

  test_pipeline_run_ok (exact);
  test_pipeline_run_ok (run);
  for (guint i = 0; i < 10; i++) {
    sensor = test_sample_get_sensor (run->samples->pdata[i]);
    if (GST_RAW_SENSOR_HAS (&sensor, EXPOSURE_TIME))
      g_assert_cmpfloat_with_epsilon (get_light_per_us (
                                          run->samples->pdata[i]) /
              get_light_per_us (exact->samples->pdata[0]),
          1, 0.03);
    else
      n_without_exposure++;
  }
  assert_equals_int (n_without_exposure, cases[__i__].n_without_exposure);
  g_assert_cmpfloat_with_epsilon (sensor.exposure_time, 15000, 500);
  fail_unless (test_pipeline_has_warning (run, "The SPI controller makes"));
  fail_if (test_pipeline_has_warning (exact, ""));
}
GST_END_TEST

GST_START_TEST (test_each_field_reaches_its_bits)
{
  static const struct {
    const gchar *settings;
    guint config[2];
  } cases[] = {
    /* The vendor's Raspberry Pi host writes these. */
    { "exposure-time=40550", { 0x009F, 0x0065 } },
    { "exposure-time=500 analogue-gain=0.8", { 0x9F8F, 0x0065 } },
    { "exposure-time=500 analogue-gain=3.1", { 0x9FBF, 0x0265 } },
    { "exposure-time=500 analogue-gain=2.05 cds-gain=high",
        { 0x9FAF, 0x0265 } },
    { "exposure-time=500 pixel-reset-voltage=2.2v ramp-offset=2.0v "
      "drive-strength=7.7ma",
        { 0x9F16, 0x0065 } },
    { "exposure-time=500 bias-current=double cds-reference=1.9v cvc-current=3",
        { 0x9F9F, 0x044D } },
    { "exposure-time=200 main-clock=12mhz rows-delay=31", { 0x9F9F, 0xF8A4 } },
    { "exposure-time=200 clock-frequency=49500000", { 0x9F9F, 0x0024 } },
    { "exposure-time=200 interface=lvds main-clock=63mhz", { 0x9F9F, 0x0125 } },
  };
  g_autofree gchar *path = test_file_new ("log.txt", NULL, 0);
  g_autofree gchar *expected =
      g_strdup_printf ("WRITE 0x%02X TO 0x0000\nWRITE 0x%02X TO 0x0001\n",
          cases[__i__].config[0], cases[__i__].config[1]);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (SOURCE " register-log=%s num-buffers=1 %s", path,
          cases[__i__].settings);
  g_autofree gchar *log = NULL;

  test_pipeline_run_ok (run);
  fail_unless (g_file_get_contents (path, &log, NULL, NULL));
  fail_unless (strstr (log, expected), "%s", log);
}
GST_END_TEST

GST_START_TEST (test_a_log_is_an_init_file)
{
  g_autofree gchar *path = test_file_new ("log.txt", NULL, 0);
  TestPipeline *run = test_pipeline_new (SOURCE
      " register-log=%s num-buffers=2 cvc-current=3 drive-strength=3.9ma",
      path);
  gint config[2];

  test_pipeline_run_ok (run);
  test_pipeline_free (run);
  test_pipeline_assert_error (test_pipeline_new (SOURCE
                                  " register-log=%s init-file=%s",
                                  path, path),
      "would overwrite");

  run = test_pipeline_new (SOURCE " init-file=%s exposure-time=500", path);
  gst_sample_unref (test_source_pull (run));
  for (guint i = 0; i < 2; i++)
    g_signal_emit_by_name (test_pipeline_get (run, "src"), "read-register", i,
        &config[i]);
  assert_equals_int (config[0], 0x9F9C);
  assert_equals_int (config[1], 0x006D);
  test_pipeline_free (run);
}
GST_END_TEST

GST_START_TEST (test_write_register)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new (SOURCE " ae-enable=false ! video/x-raw");
  GstElement *src = test_pipeline_get (run, "src");
  GstRawSensorValues sensor = { 0 };
  gboolean ok;

  gst_sample_unref (test_source_pull (run));
  g_signal_emit_by_name (src, "write-register", 2, 0, &ok);
  fail_if (ok);
  g_signal_emit_by_name (src, "write-register", 1, 0x0165, &ok);
  fail_if (ok);
  fail_unless (test_pipeline_has_warning (run, "interface and sleep"));
  g_signal_emit_by_name (src, "write-register", 0, 0x969B, &ok);
  fail_unless (ok);
  for (guint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    sensor = test_sample_get_sensor (sample);
  }
  fail_unless (fabs (sensor.exposure_time -
                   (106928 - 302 * 328 - 656) * 12 / 31.25) < 0.01);
  assert_equals_int (sensor.black_level, 30);
}
GST_END_TEST

GST_START_TEST (test_frame_rate_from_caps)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      SOURCE " num-buffers=2 ! application/x-naneye-seim,framerate=30/1");
  GstBuffer *earlier, *later;

  test_pipeline_run_ok (run);
  earlier = gst_sample_get_buffer (run->samples->pdata[0]);
  later = gst_sample_get_buffer (run->samples->pdata[1]);
  /* 49.1 MHz / 12 / 30 takes five steps of rows_delay, within 3 %. */
  assert_equals_int (gst_buffer_get_size (earlier),
      FRAME_BYTES + 5 * 16 * ROW_BYTES);
  assert_equals_uint64 (GST_BUFFER_DURATION (earlier), GST_SECOND / 30);
  fail_unless (GST_BUFFER_PTS (later) > GST_BUFFER_PTS (earlier));

  test_pipeline_assert_error (test_pipeline_new (
                                  SOURCE " ! video/x-raw,framerate=60/1"),
      "320x320 at 3.802 to 49 fps");
}
GST_END_TEST

GST_START_TEST (test_lost_sync_is_found_again)
{
  static const guint sequences[] = { 0, 1, 2, 4, 5 };
  g_autofree guint16 *counts = NULL;
  g_autofree gchar *path = test_replay_file_new (SIZE, SIZE, 10, &counts);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (SOURCE ",replay=%s,slip=2 num-buffers=5 ! seimdepay",
          path);

  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 5);
  for (guint i = 0; i < 5; i++) {
    GstSample *sample = run->samples->pdata[i];

    assert_equals_uint64 (test_sample_get_sensor (sample).sequence,
        sequences[i]);
    assert_equals_int (has_flag (sample, GST_BUFFER_FLAG_CORRUPTED), i == 2);
    if (i != 2)
      test_sample_assert_counts (sample, counts);
  }
  fail_unless (has_flag (run->samples->pdata[3], GST_BUFFER_FLAG_DISCONT));
}
GST_END_TEST

GST_START_TEST (test_a_dead_sensor_is_an_error)
{
  test_pipeline_assert_error (test_pipeline_new (SOURCE ",stall=0"),
      "No NanEyeC answers");
  test_pipeline_assert_error (test_pipeline_new (SOURCE ",stall=2"),
      "No NanEyeC answers");
  test_pipeline_assert_error (test_pipeline_new (SOURCE " clock-frequency=31"),
      "in hertz");
  test_pipeline_assert_error (test_pipeline_new (
                                  "naneyecsrc device=/dev/spidev99.9"),
      "'/dev/spidev99.9' does not exist");
  test_pipeline_assert_error (test_pipeline_new (
                                  "naneyecsrc device=/dev/video99"),
      "no V4L2 driver");
}
GST_END_TEST

GST_START_TEST (test_sleep_and_colour)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (SOURCE
      ",variant=rgb color-filter=bggr sleep=true timeout=1 ! video/x-bayer");
  g_autoptr (GstSample) sample = NULL;
  g_autofree guint16 *counts = NULL;
  GstRawInfo info;
  const guint16 *red_patch;

  test_source_wait_running (run, "src");
  g_usleep (150000);
  assert_equals_uint64 (test_source_get_stat (run, "frames"), 0);
  g_object_set (test_pipeline_get (run, "src"), "timeout", 0, "sleep", FALSE,
      NULL);
  sample = test_source_pull (run);
  counts = test_sample_get_counts (sample, &info);
  assert_equals_int (info.mosaic, GST_RAW_MOSAIC_BGGR);
  red_patch = counts + 120 * SIZE + 220;
  fail_unless (red_patch[SIZE + 1] > 2 * red_patch[0]);
}
GST_END_TEST

/* Wakes the model with literal bytes, and hunts in what it then sends. */
static GstAmsNaneyecModel *
wake_model (guint write_hz, GstAmsNaneyecHunt *hunt)
{
  static const guint8 writes[] = { 0x00, 0x91, 0x2D, 0x3A, 0x92, 0x00, 0xCA };
  g_autoptr (GstAmsOptions) options = gst_ams_options_new ("noise=0,light=0");
  GstAmsNaneyecModel *model = gst_ams_naneyec_model_new (options, NULL);
  guint8 bytes[4096];

  gst_ams_naneyec_model_clock (model, write_hz, writes, NULL, sizeof (writes),
      NULL);
  gst_ams_naneyec_model_clock (model, 31100000, NULL, bytes, sizeof (bytes),
      NULL);
  gst_ams_naneyec_hunt (hunt, bytes, sizeof (bytes));
  return model;
}

GST_START_TEST (test_model_wakes_as_the_datasheet_says)
{
  GstAmsNaneyecHunt hunt = { 0 }, too_fast = { 0 };

  gst_ams_naneyec_model_free (wake_model (1000000, &hunt));
  /* 10 clocks, pre-sync, sync, delay, 320 rows and the end of frame. */
  assert_equals_uint64 (hunt.frame_end,
      10 + 12 * (329 + 656 + 656 + 320 * 328 + 8));
  gst_ams_naneyec_model_free (wake_model (31100000, &too_fast));
  fail_if (too_fast.saw_training);
}
GST_END_TEST

GST_START_TEST (test_model_spoils_pixels_after_a_pause)
{
  g_autofree guint8 *bytes = g_malloc (2 * FRAME_BYTES);
  GstAmsNaneyecHunt hunt = { 0 };
  GstAmsNaneyecModel *model = wake_model (1000000, &hunt);
  gsize pause = (hunt.frame_end - hunt.position) / 8 + FRAME_BYTES / 2;
  g_autofree gchar *path = NULL;
  g_autofree guint16 *counts = NULL;
  g_autoptr (TestPipeline) run = NULL;
  GstRawInfo info;
  guint spoiled = 0;

  gst_ams_naneyec_model_clock (model, 31100000, NULL, bytes, pause, NULL);
  gst_ams_naneyec_model_clock (model, 31100000, NULL, bytes + pause,
      FRAME_BYTES / 2 + 8, NULL);
  gst_ams_naneyec_model_free (model);
  path = test_file_new ("paused.seim", bytes, pause + FRAME_BYTES / 2 + 8);
  run = test_pipeline_new ("filesrc location=%s ! seimdepay", path);
  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 2);
  fail_if (has_flag (run->samples->pdata[1], GST_BUFFER_FLAG_CORRUPTED));
  counts = test_sample_get_counts (run->samples->pdata[1], &info);
  for (guint i = SIZE; i < SIZE * (SIZE - 1); i++)
    spoiled += counts[i] != 130;
  assert_equals_int (spoiled, 4);
}
GST_END_TEST

static Suite *
naneyecsrc_suite (void)
{
  Suite *suite = suite_create ("naneyecsrc");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_every_form_gives_the_pixels, 0, 5);
  tcase_add_loop_test (tc, test_any_bit_offset_after_waking, 0, 12);
  tcase_add_loop_test (tc, test_each_field_reaches_its_bits, 0, 9);
  tcase_add_test (tc, test_a_log_is_an_init_file);
  tcase_add_test (tc, test_write_register);
  tcase_add_loop_test (tc, test_the_meta_follows_the_real_clock, 0, 3);
  tcase_add_test (tc, test_frame_rate_from_caps);
  tcase_add_test (tc, test_lost_sync_is_found_again);
  tcase_add_test (tc, test_a_dead_sensor_is_an_error);
  tcase_add_test (tc, test_sleep_and_colour);
  tcase_add_test (tc, test_model_wakes_as_the_datasheet_says);
  tcase_add_test (tc, test_model_spoils_pixels_after_a_pause);
  return suite;
}

GST_CHECK_MAIN (naneyecsrc)
