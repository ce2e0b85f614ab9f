/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What mira030src and mira130src have in common. Each test runs on both. */

#include "config.h"

#include "support/smartsens.h"

typedef struct {
  const gchar *element;
  guint width;
  guint height;
  gint max_fps;
  gdouble clock; /* of the emulator without an upload */
  guint margin;
  guint group_register;
  guint group_close;
  guint group_launch;
  const gchar *other_id;
  const gchar *other_title;
} Sensor;

static const Sensor sensors[] = {
  { "mira030src", 640, 480, 180, 72e6, 6, 0x3812, 0x30, 0x30, "0x0132",
      "Mira130" },
  { "mira130src", 1080, 1280, 120, 121.5e6, 8, 0x3800, 0x10, 0x60, "0x0031",
      "Mira030" },
};

#define SENSOR (&sensors[__i__ % 2])

static GstSample *
pull (TestPipeline *run)
{
  GstSample *sample = test_pipeline_pull (run);

  fail_unless (sample, "%s", run->error ? run->error->message : "The end");
  fail_if (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample),
      GST_BUFFER_FLAG_CORRUPTED));
  return sample;
}

static void
skip_frames (TestPipeline *run, guint n_frames)
{
  while (n_frames-- > 0)
    gst_sample_unref (pull (run));
}

GST_START_TEST (test_into_videoconvert)
{
  g_autoptr (TestCapture) capture =
      test_capture_new ("%s ! videoconvert ! video/x-raw,format=GRAY8",
          SENSOR->element);

  fail_unless_equals_int (capture->info.width, SENSOR->width);
  fail_unless_equals_int (capture->info.height, SENSOR->height);
  fail_unless_equals_int (capture->n_warnings, 0);
  fail_unless (g_str_has_prefix (SENSOR->element, capture->sensor.sensor));
}
GST_END_TEST;

GST_START_TEST (test_wrong_chip)
{
  g_autofree gchar *named = g_strdup_printf ("answers with ID %s, as a %s does",
      SENSOR->other_id, SENSOR->other_title);

  test_pipeline_assert_error (
      test_pipeline_new ("%s device=emulator:chip-id=%s", SENSOR->element,
          SENSOR->other_id),
      named);
  test_pipeline_assert_error (
      test_pipeline_new ("%s device=emulator:chip-id=0x5647", SENSOR->element),
      "answers with ID 0x5647");
}
GST_END_TEST;

GST_START_TEST (test_impossible_settings)
{
  static const gchar *const cases[][2] = {
    { "offset-x=8", "offset-x=8 puts the window outside" },
    { "bit-depth=8 black-level=256", "black-level=256 is above white" },
    { "init-file=/nonexistent/upload.txt", "/nonexistent/upload.txt" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    test_pipeline_assert_error (test_pipeline_new ("%s " TEST_QUIET
                                                   " num-buffers=1 %s ! "
                                                   "video/x-raw,width=%u",
                                    SENSOR->element, cases[i][0],
                                    SENSOR->width),
        cases[i][1]);
}
GST_END_TEST;

GST_START_TEST (test_depths_and_lanes)
{
  g_autofree gchar *scene = test_flat_scene_new (1);

  for (guint depth = 8; depth <= 12; depth += 2) {
    for (guint lanes = 1; lanes <= 2; lanes++) {
      g_autoptr (TestCapture) capture =
          test_capture_new ("%s %s bit-depth=%u lanes=%u exposure-time=5000 ! "
                            "video/x-raw,width=%u,height=16",
              SENSOR->element, scene, depth, lanes, SENSOR->width);

      fail_unless_equals_int (capture->sensor.bit_depth, depth);
      fail_unless_equals_int (test_capture_get (capture, 0x3031, 1), depth);
      fail_unless_equals_int (test_capture_get (capture, 0x3018, 1) >> 5,
          lanes - 1);
      assert_near (test_capture_mean (capture) / (1 << depth), 0.5, 0.01);
    }
  }
}
GST_END_TEST;

static guint
count_at (guint x, guint y)
{
  return (x * 7 + y * 131 + x * y) % 1024;
}

GST_START_TEST (test_window_and_flips)
{
  g_autoptr (GString) pgm = g_string_new (NULL);
  g_autofree gchar *path = NULL;

  g_string_printf (pgm, "P5 %u %u 1023\n", SENSOR->width, SENSOR->height);
  for (guint i = 0; i < SENSOR->width * SENSOR->height; i++) {
    guint16 count =
        GUINT16_TO_BE (count_at (i % SENSOR->width, i / SENSOR->width));

    g_string_append_len (pgm, (gchar *) &count, 2);
  }
  path = test_file_new ("replay.pgm", pgm->str, (gssize) pgm->len);

  for (guint flips = 0; flips < 4; flips++) {
    g_autoptr (TestCapture) capture =
        test_capture_new ("%s " TEST_QUIET
                          ",replay=%s offset-x=21 offset-y=3 hflip=%u vflip=%u "
                          "! " TEST_SMALL,
            SENSOR->element, path, flips & 1, flips >> 1);

    fail_unless_equals_int (test_capture_get (capture, 0x3221, 1),
        (flips & 1 ? 0x06 : 0) | (flips & 2 ? 0x60 : 0));
    for (guint y = 0; y < 32; y++)
      for (guint x = 0; x < 64; x++)
        g_assert_cmpuint (capture->counts[y * 64 + x], ==,
            count_at (21 + (flips & 1 ? 63 - x : x),
                3 + (flips & 2 ? 31 - y : y)));
  }
}
GST_END_TEST;

/* Equation 1, and the limit of the exposure. */
GST_START_TEST (test_frame_rate)
{
  const gint rates[] = { 5, 25, 47, SENSOR->max_fps };

  for (guint i = 0; i < G_N_ELEMENTS (rates); i++) {
    g_autoptr (TestCapture) capture = test_capture_new (
        "%s exposure-time=1000000 ! video/x-raw,framerate=%d/1",
        SENSOR->element, rates[i]);
    guint line = test_capture_get (capture, 0x320C, 2);
    guint lines = test_capture_get (capture, 0x320E, 2);
    guint ticks = MIN ((lines - SENSOR->margin) * 16, __i__ ? 0xFFFFF : 0xFFFF);

    fail_unless_equals_int (capture->info.height, SENSOR->height);
    assert_near (lines, SENSOR->clock / line / rates[i], 0.5);
    fail_unless_equals_int (test_capture_get (capture, __i__ ? 0x3E00 : 0x3E01,
                                2 + __i__),
        ticks);
    assert_near (capture->sensor.exposure_time,
        1e6 * ticks / 16 * line / SENSOR->clock, 1e-3);
  }
}
GST_END_TEST;

static gboolean
offers (const gchar *element, const gchar *properties, const gchar *fields)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("%s name=src " TEST_QUIET " %s", element, properties);
  g_autofree gchar *text = g_strconcat ("video/x-raw,", fields, NULL);
  g_autoptr (GstCaps) wanted = gst_caps_from_string (text);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_pipeline_get (run, "src"), "src");
  g_autoptr (GstCaps) caps = NULL;

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  caps = gst_pad_query_caps (pad, NULL);
  return gst_caps_can_intersect (caps, wanted);
}

GST_START_TEST (test_caps)
{
  g_autofree gchar *top = g_strdup_printf ("framerate=%d/1", SENSOR->max_fps);
  g_autofree gchar *over =
      g_strdup_printf ("framerate=%d/1", SENSOR->max_fps + 1);

  fail_unless (offers (SENSOR->element, "", top));
  fail_if (offers (SENSOR->element, "", over));
  fail_if (offers (SENSOR->element, "lanes=1 bit-depth=10", top));
  fail_if (offers (SENSOR->element, "", "framerate=1/1"));
  fail_unless (offers (SENSOR->element, "line-length=3000", "framerate=1/1"));
  fail_unless (offers (SENSOR->element, "", "width=328,height=202"));
  fail_if (offers (SENSOR->element, "", "width=324"));
  fail_unless (offers (SENSOR->element, "offset-x=600", "width=40"));
  fail_if (offers (SENSOR->element, "offset-x=600", "width=488"));
  fail_if (offers (SENSOR->element, "trigger-mode=external", "framerate=30/1"));
}
GST_END_TEST;

static void
assert_brightness_matches_meta (GstSample *sample, gdouble light)
{
  GstRawSensorValues meta = test_sample_get_sensor (sample);

  fail_unless (GST_RAW_SENSOR_HAS (&meta, EXPOSURE_TIME));
  /* The emulator's lamp doubles the light. */
  assert_near (test_sample_mean (sample),
      ((1 << meta.bit_depth) - 1) * light * (meta.strobe ? 2 : 1) *
          meta.exposure_time / 10000 * meta.analogue_gain * meta.digital_gain,
      1.5);
}

static GstPadProbeReturn
step_exposure (GstPad *pad, GstPadProbeInfo *info, gpointer random)
{
  g_object_set (GST_PAD_PARENT (pad), "exposure-time",
      g_rand_double_range (random, 500, 8000), "analogue-gain",
      g_rand_double_range (random, 1, 8), "digital-gain",
      g_rand_double_range (random, 1, 2.5), NULL);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_every_frame_matches_its_meta)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (3);
  g_autofree gchar *scene = test_flat_scene_new (0.05);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("%s name=src %s num-buffers=60 bit-depth=12 "
                         "ae-enable=false ! " TEST_SMALL,
          SENSOR->element, scene);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_pipeline_get (run, "src"), "src");
  gdouble last = 0;
  guint n_changes = 0;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, step_exposure, random,
      NULL);
  test_pipeline_run_ok (run);
  for (guint i = 0; i < run->samples->len; i++) {
    gdouble time =
        test_sample_get_sensor (run->samples->pdata[i]).exposure_time;

    assert_brightness_matches_meta (run->samples->pdata[i], 0.05);
    n_changes += time != last;
    last = time;
  }
  /* The first change is written during frame 0, and shows in frame 2. */
  fail_unless_equals_int (n_changes, 59);
}
GST_END_TEST;

/* Each exposure written while streaming is one group of at most 10. */
GST_START_TEST (test_group_hold)
{
  g_autoptr (TestCapture) capture =
      test_capture_new ("%s " TEST_QUIET
                        ",light=0.01 ae-enable=true %s ! " TEST_SMALL,
          SENSOR->element, __i__ ? "hdr=true" : "");
  gint start = test_capture_find (capture, 0, 0x0100, 1);
  gint open = test_capture_find (capture, 0, SENSOR->group_register, 0x00);
  gint close = test_capture_find (capture, 0, SENSOR->group_register,
      (gint) SENSOR->group_close);

  fail_unless (start > 0);
  fail_unless_equals_int (open, start + 1);
  fail_unless (close - open - 1 >= 6 && close - open - 1 <= 10);
  fail_unless (test_capture_find (capture, open, 0x3E02, -1) < close);
  fail_unless (test_capture_find (capture, open, 0x3E09, -1) < close);
  fail_unless_equals_int (test_capture_find (capture, 0, SENSOR->group_register,
                              (gint) SENSOR->group_launch),
      close + __i__);
  fail_unless_equals_int (test_capture_get (capture, 0x0100, 1), 0);
}
GST_END_TEST;

GST_START_TEST (test_users_group)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("%s name=src " TEST_QUIET
                         " ae-enable=false ! " TEST_SMALL,
          SENSOR->element);

  skip_frames (run, 1);
  fail_unless (test_write_register (run, SENSOR->group_register, 0));
  for (guint i = 0; i < 10; i++)
    fail_unless (test_write_register (run, 0x5780 + i, 1 + i));
  fail_if (test_write_register (run, 0x578A, 11));
  skip_frames (run, 5);
  fail_unless_equals_int (test_read_registers (run, 0x5780, 1), 0);
  fail_unless (
      test_write_register (run, SENSOR->group_register, SENSOR->group_launch));
  skip_frames (run, 5);
  assert_equals_int_hex (test_read_registers (run, 0x5788, 3), 0x090A00);
  fail_unless (test_pipeline_has_warning (run, "at most 10 registers"));

  fail_if (test_write_register (run, 0x0103, 1));
  fail_if (test_write_register (run, 0x3000, 0x100));
  skip_frames (run, 1);
}
GST_END_TEST;

GST_START_TEST (test_auto_exposure)
{
  /* Into the gain and out of it, and within the exposure time. */
  static const gdouble lights[][2] = { { 0.5, 0.0625 }, { 0.03125, 16 },
    { 16, 0.0625 }, { 1, 16 } };
  const gdouble *light = lights[__i__ / 2];
  g_autofree gchar *scene = test_flat_scene_new (light[0]);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "%s %s,light-step=20:%g ae-target=0.4 num-buffers=50 ! " TEST_SMALL,
      SENSOR->element, scene, light[1]);

  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 50);
  for (guint i = 15; i < 50; i++) {
    GstRawSensorValues meta = test_sample_get_sensor (run->samples->pdata[i]);
    gdouble share = test_sample_mean (run->samples->pdata[i]) /
        (meta.white_level - meta.black_level);

    if (i == 20)
      fail_if (ABS (share - 0.4) < 0.2);
    if (i < 20 || i >= 30)
      assert_near (share, 0.4, 0.02);
  }
}
GST_END_TEST;

GST_START_TEST (test_renegotiation)
{
  g_autofree gchar *scene = test_flat_scene_new (1);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("%s name=src %s exposure-time=7000 ! capsfilter "
                         "name=caps caps=" TEST_SMALL,
          SENSOR->element, scene);
  g_autoptr (GstCaps) caps = gst_caps_from_string (
      "video/x-raw,format=GRAY8,width=128,height=16,framerate=100/1");
  GstRawInfo info = { 0 };

  skip_frames (run, 2);
  g_object_set (test_pipeline_get (run, "caps"), "caps", caps, NULL);
  for (guint i = 0; i < 8; i++) {
    g_autoptr (GstSample) sample = pull (run);

    assert_brightness_matches_meta (sample, 1);
    g_free (test_sample_get_counts (sample, &info));
  }
  fail_unless (info.width == 128 && info.depth == 8 && info.fps_n == 100);
  fail_unless_equals_int (test_read_registers (run, 0x3208, 2), 128);
  assert_near (test_read_registers (run, 0x320E, 2),
      SENSOR->clock / test_read_registers (run, 0x320C, 2) / 100, 0.5);
}
GST_END_TEST;

GST_START_TEST (test_switches)
{
  g_autoptr (TestCapture) off =
      test_capture_new ("%s ! " TEST_SMALL, SENSOR->element);
  g_autoptr (TestCapture) on =
      test_capture_new ("%s strobe=true test-pattern=ramp ! " TEST_SMALL,
          SENSOR->element);

  fail_unless_equals_int (test_capture_get (off, 0x3361, 1) >> 6, 3);
  fail_unless_equals_int (test_capture_get (on, 0x3361, 1) >> 6, 0);
  fail_unless_equals_int (test_capture_get (on, 0x4501, 1),
      test_capture_get (off, 0x4501, 1) + 8);
  for (guint i = 0; i < 64 * 32; i++)
    g_assert_cmpuint (on->counts[i], ==, i % 64 * 16);
}
GST_END_TEST;

GST_START_TEST (test_sleep)
{
  g_autofree gchar *scene = test_flat_scene_new (0.5);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("%s name=src %s exposure-time=1000 ! " TEST_SMALL,
          SENSOR->element, scene);
  GstElement *src = test_pipeline_get (run, "src");
  GstSample *sample;

  skip_frames (run, 2);
  g_object_set (src, "sleep", TRUE, NULL);
  /* The source may be waiting to push a frame from before. */
  while (test_read_registers (run, 0x0100, 1) != 0) {
    g_signal_emit_by_name (run->sink, "try-pull-sample", GST_MSECOND, &sample);
    g_clear_pointer (&sample, gst_sample_unref);
  }
  g_object_set (src, "exposure-time", 4000.0, NULL);
  g_object_set (src, "strobe", TRUE, "sleep", FALSE, NULL);
  for (guint i = 0; i < 8; i++) {
    g_autoptr (GstSample) frame = pull (run);

    assert_brightness_matches_meta (frame, 0.5);
    if (i == 7)
      assert_near (test_sample_get_sensor (frame).exposure_time, 4000, 1);
  }
  fail_unless_equals_int (test_read_registers (run, 0x3361, 1) >> 6, 0);
}
GST_END_TEST;

GST_START_TEST (test_external_trigger)
{
  g_autofree gchar *scene = test_flat_scene_new (1);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "%s name=src %s trigger-mode=external ae-enable=false ! " TEST_SMALL,
      SENSOR->element, scene);
  GstElement *src = test_pipeline_get (run, "src");
  GstSample *extra;
  gboolean ok;

  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  for (guint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = NULL;

    g_object_set (src, "exposure-time", 1000.0 * (i + 1), NULL);
    g_signal_emit_by_name (src, "software-trigger", &ok);
    sample = pull (run);
    fail_unless_equals_int (test_sample_get_sensor (sample).sequence, i);
    assert_brightness_matches_meta (sample, 1);
  }
  fail_unless (test_read_registers (run, 0x3222, 1) & 0x02);
  g_signal_emit_by_name (run->sink, "try-pull-sample", 50 * GST_MSECOND,
      &extra);
  fail_if (extra);
}
GST_END_TEST;

/* Sleep lands an exposure that was still a frame away. */
GST_START_TEST (test_sleep_after_a_change)
{
  g_autofree gchar *scene = test_flat_scene_new (1);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "%s name=src %s trigger-mode=external exposure-time=1000 ! " TEST_SMALL,
      SENSOR->element, scene);
  GstElement *src = test_pipeline_get (run, "src");
  g_autoptr (GstSample) sample = NULL;
  gboolean ok;

  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  g_signal_emit_by_name (src, "software-trigger", &ok);
  skip_frames (run, 1);
  g_object_set (src, "exposure-time", 6000.0, NULL);
  /* Makes it likely that the two changes are written apart. */
  g_usleep (20000);
  g_object_set (src, "sleep", TRUE, NULL);
  while (test_read_registers (run, 0x0100, 1) != 0)
    g_usleep (1000);
  g_object_set (src, "sleep", FALSE, NULL);
  g_signal_emit_by_name (src, "software-trigger", &ok);
  sample = pull (run);
  assert_brightness_matches_meta (sample, 1);
}
GST_END_TEST;

GST_START_TEST (test_black_level)
{
  g_autoptr (TestCapture) set =
      test_capture_new ("%s " TEST_QUIET
                        ",light=0 black-level=100 ! " TEST_SMALL,
          SENSOR->element);
  g_autoptr (TestCapture) manual =
      test_capture_new ("%s black-level-mode=manual ! " TEST_SMALL,
          SENSOR->element);
  g_autoptr (TestCapture) off =
      test_capture_new ("%s black-level-mode=off black-level=9 ! " TEST_SMALL,
          SENSOR->element);

  fail_unless_equals_int (test_capture_get (set, 0x3907, 2), 400);
  fail_unless_equals_int (set->sensor.black_level, 100);
  fail_unless_equals_int (set->counts[0], 100);

  fail_unless (test_capture_get (manual, 0x3900, 1) & 0x01);
  fail_if (test_capture_get (manual, 0x3902, 1) & 0x40);
  fail_if (GST_RAW_SENSOR_HAS (&manual->sensor, BLACK_LEVEL));

  fail_if (test_capture_get (off, 0x3900, 1) & 0x01);
  fail_if (GST_RAW_SENSOR_HAS (&off->sensor, BLACK_LEVEL));
  fail_unless_equals_int (off->n_warnings, 1);
}
GST_END_TEST;

GST_START_TEST (test_user_then_upload_then_defaults)
{
  g_autofree gchar *path = test_file_new ("upload.csv",
      "0x3221,0x60\n0x3361,0\n0x3031,8\n0x3037,0\n0x320C,0x0B\n0x320D,0xB8\n"
      "0x0100,1\n0x4418,8\n0x3221,0x60\n",
      -1);
  g_autoptr (TestCapture) plain =
      test_capture_new ("%s init-file=%s ! video/x-raw", SENSOR->element, path);
  g_autoptr (TestCapture) wished = test_capture_new (
      "%s init-file=%s hflip=true vflip=false strobe=false bit-depth=12 ! "
      "video/x-raw",
      SENSOR->element, path);
  gint start = test_capture_find (plain, 0, 0x0100, 1);

  assert_equals_int_hex (test_capture_get (plain, 0x3221, 1), 0x60);
  assert_equals_int_hex (test_capture_get (plain, 0x3361, 1), 0xC0);
  fail_unless_equals_int (plain->n_warnings, 1);
  fail_unless_equals_int (wished->n_warnings, 0);
  fail_unless_equals_int (test_capture_get (plain, 0x320C, 2), 3000);
  fail_unless_equals_int (plain->sensor.bit_depth, 8);
  assert_equals_int_hex (test_capture_get (wished, 0x3221, 1), 0x06);
  assert_equals_int_hex (test_capture_get (wished, 0x3361, 1), 0xC0);
  fail_unless_equals_int (wished->sensor.bit_depth, 12);

  fail_unless (test_capture_find (plain, 0, 0x3E02, -1) < start);
  fail_unless_equals_int (test_capture_find (plain, 0, 0x4418, 8), start + 1);
}
GST_END_TEST;

GST_START_TEST (test_unknown_clock)
{
  g_autofree gchar *path = test_file_new ("pll.csv", "0x36FA,0x11", -1);
  g_autofree gchar *scene = test_flat_scene_new (1);
  g_autoptr (TestCapture) guessed =
      test_capture_new ("%s init-file=%s ! " TEST_SMALL, SENSOR->element, path);
  g_autoptr (TestCapture) told = test_capture_new (
      "%s %s,line-clock=50e6 init-file=%s line-clock=50000000 "
      "exposure-time=5000 ! " TEST_SMALL,
      SENSOR->element, scene, path);

  fail_unless_equals_int (guessed->n_warnings, 1);
  fail_unless_equals_int (told->n_warnings, 0);
  assert_near (test_capture_mean (told), 511.5, 1);
}
GST_END_TEST;

GST_START_TEST (test_log_as_upload)
{
  g_autoptr (TestCapture) logged = test_capture_new (
      "%s ae-enable=true bit-depth=12 lanes=1 hflip=true offset-x=8 offset-y=6 "
      "black-level=300 ! " TEST_SMALL ",framerate=25/1",
      SENSOR->element);
  g_autoptr (TestCapture) again =
      test_capture_new ("%s init-file=%s ! video/x-raw", SENSOR->element,
          logged->log_path);

  fail_unless (again->info.width == 64 && again->info.height == 32);
  fail_unless (again->info.fps_n == 25 && again->info.fps_d == 1);
  fail_unless_equals_int (again->sensor.bit_depth, 12);
  fail_unless_equals_int (again->sensor.black_level, 300);
  fail_unless_equals_int (again->n_warnings, 0);
  for (guint i = 0; i < logged->writes->len; i++) {
    guint address = g_array_index (logged->writes, TestWrite, i).address;

    if (address >> 8 != 0x3E && address >> 8 != 0x33 &&
        address != SENSOR->group_register)
      fail_unless (test_capture_get (again, address, 1) ==
              test_capture_get (logged, address, 1),
          "0x%04X differs", address);
  }
  fail_unless_equals_int (test_capture_find (again,
                              test_capture_find (again, 0, 0x0100, 1) + 1,
                              0x0100, 1),
      -1);
}
GST_END_TEST;

/* Whatever the timing and window registers hold: frames, or a settings error.
 */
GST_START_TEST (test_random_uploads)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  guint n_streams = 0;

  for (guint i = 0; i < 30; i++) {
    g_autoptr (GString) text = g_string_new (NULL);
    g_autoptr (TestPipeline) run = NULL;
    g_autofree gchar *path = NULL;

    for (guint n = 0; n < 8; n++)
      g_string_append_printf (text, "%d,%d\n",
          g_rand_int_range (random, 0x3200, 0x3223),
          g_rand_boolean (random) ? 0 : g_rand_int_range (random, 0, 256));
    path = test_file_new ("random.csv", text->str, -1);
    run = test_pipeline_new ("%s " TEST_QUIET
                             " init-file=%s trigger-mode=off num-buffers=2",
        SENSOR->element, path);
    test_pipeline_run (run);
    if (run->error)
      g_assert_error (run->error, GST_RESOURCE_ERROR,
          GST_RESOURCE_ERROR_SETTINGS);
    else
      fail_unless_equals_int (run->samples->len, 2);
    n_streams += !run->error;
  }
  fail_unless (n_streams > 15);
}
GST_END_TEST;

static Suite *
smartsens_suite (void)
{
  Suite *suite = suite_create ("smartsens");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_into_videoconvert, 0, 2);
  tcase_add_loop_test (tests, test_wrong_chip, 0, 2);
  tcase_add_loop_test (tests, test_impossible_settings, 0, 2);
  tcase_add_loop_test (tests, test_depths_and_lanes, 0, 2);
  tcase_add_loop_test (tests, test_window_and_flips, 0, 2);
  tcase_add_loop_test (tests, test_frame_rate, 0, 2);
  tcase_add_loop_test (tests, test_caps, 0, 2);
  tcase_add_loop_test (tests, test_every_frame_matches_its_meta, 0, 2);
  tcase_add_loop_test (tests, test_group_hold, 0, 2);
  tcase_add_loop_test (tests, test_users_group, 0, 2);
  tcase_add_loop_test (tests, test_auto_exposure, 0, 8);
  tcase_add_loop_test (tests, test_renegotiation, 0, 2);
  tcase_add_loop_test (tests, test_switches, 0, 2);
  tcase_add_loop_test (tests, test_sleep, 0, 2);
  tcase_add_loop_test (tests, test_external_trigger, 0, 2);
  tcase_add_loop_test (tests, test_sleep_after_a_change, 0, 2);
  tcase_add_loop_test (tests, test_black_level, 0, 2);
  tcase_add_loop_test (tests, test_user_then_upload_then_defaults, 0, 2);
  tcase_add_loop_test (tests, test_unknown_clock, 0, 2);
  tcase_add_loop_test (tests, test_log_as_upload, 0, 2);
  tcase_add_loop_test (tests, test_random_uploads, 0, 2);
  return suite;
}

GST_CHECK_MAIN (smartsens);
