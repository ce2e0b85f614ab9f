/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One calibration of a made-up pixel array, used at other windows, binnings and
 * flips. */

#include "support/image.h"

#define WIDTH 64
#define HEIGHT 48
#define LIGHT 1000

typedef struct {
  guint x, y, width, height, binning; /* in pixels of the array */
  gboolean hflip, vflip;
  const gchar *serial_number;
} Window;

static gboolean
is_hot (guint x, guint y)
{
  return x % 19 == 5 && y % 11 == 2;
}

/* Multiples of 4 that differ by less than a defect does. */
static guint
get_offset (guint x, guint y)
{
  return 64 + (x * 7 + y * 13 + x * y) % 5 * 4 + (is_hot (x, y) ? 1600 : 0);
}

static guint
read_pixel (guint x, guint y, guint light, gboolean has_shading)
{
  /* It keeps the centre as it is. */
  return get_offset (x, y) + light / (has_shading && x < 16 && y < 32 ? 2 : 1);
}

/* As a sensor does: crop, bin each colour, flip. */
static GstBuffer *
capture (TestImage **image, const gchar *format, const Window *window,
    guint light, gboolean has_shading)
{
  guint n = window->binning;
  guint width = window->width / n, height = window->height / n, period;
  GstRawFrame frame = { 0 };
  GstBuffer *buffer;

  *image = test_image_new (format, width, height);
  period = gst_raw_info_period (&(*image)->info);
  gst_raw_info_offset_mosaic (&(*image)->info, window->x, window->y);
  gst_raw_info_flip_mosaic (&(*image)->info, window->hflip, window->vflip);
  for (guint y = 0; y < window->height; y++) {
    for (guint x = 0; x < window->width; x++) {
      guint to_x = x / (period * n) * period + x % period;
      guint to_y = y / (period * n) * period + y % period;

      TEST_COUNT (*image, window->hflip ? width - 1 - to_x : to_x,
          window->vflip ? height - 1 - to_y : to_y) +=
          read_pixel (window->x + x, window->y + y, light, has_shading) /
          (n * n);
    }
  }

  buffer = test_image_to_buffer (*image);
  frame.info = (*image)->info;
  gst_raw_frame_note_depth (&frame);
  GST_RAW_SENSOR_SET (&frame.sensor, OFFSET_X, offset_x, window->x);
  GST_RAW_SENSOR_SET (&frame.sensor, OFFSET_Y, offset_y, window->y);
  GST_RAW_SENSOR_SET (&frame.sensor, BINNING, binning, n);
  GST_RAW_SENSOR_SET (&frame.sensor, HFLIP, hflip, window->hflip);
  GST_RAW_SENSOR_SET (&frame.sensor, VFLIP, vflip, window->vflip);
  if (window->serial_number)
    GST_RAW_SENSOR_SET_STRING (&frame.sensor, SERIAL_NUMBER, serial_number,
        window->serial_number);
  gst_raw_sensor_meta_set (buffer, &frame.sensor);
  return buffer;
}

typedef struct {
  gchar *dark, *flat, *map;
} Files;

static void
files_clear (Files *files)
{
  g_free (files->dark);
  g_free (files->flat);
  g_free (files->map);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Files, files_clear)

static GstFlowReturn
feed_calibrate (const gchar *properties, const TestImage *image,
    GstBuffer *buffer)
{
  g_autofree gchar *text = g_strconcat ("rawcalibrate ", properties, NULL);
  g_autoptr (GstElement) sink =
      gst_object_ref_sink (gst_parse_launch (text, NULL));
  g_autoptr (GstHarness) harness =
      gst_harness_new_with_element (sink, "sink", NULL);

  gst_harness_set_src_caps (harness, gst_raw_info_to_caps (&image->info));
  return gst_harness_push (harness, buffer);
}

/* The dark and the flat have other flips. */
static Files
calibrate (const gchar *format, Window window)
{
  Files files = { test_file_new ("dark", NULL, 0),
    test_file_new ("flat", NULL, 0), test_file_new ("map", NULL, 0) };

  for (guint is_flat = 0; is_flat < 2; is_flat++) {
    g_autoptr (TestImage) image = NULL;
    GstBuffer *buffer = capture (&image, format, &window, is_flat * 2000, TRUE);
    g_autofree gchar *properties = is_flat
        ? g_strdup_printf ("num-frames=1 kind=flat location=%s dark=%s",
              files.flat, files.dark)
        : g_strdup_printf ("num-frames=1 location=%s defect-map=%s", files.dark,
              files.map);

    fail_unless_equals_int (feed_calibrate (properties, image, buffer),
        GST_FLOW_EOS);
    window.hflip = !window.hflip;
  }
  return files;
}

static Window
pick_window (GRand *rand, guint binning)
{
  Window window = { .x = g_rand_int_range (rand, 0, 25),
    .y = g_rand_int_range (rand, 0, 17),
    .binning = binning,
    .hflip = g_rand_boolean (rand),
    .vflip = g_rand_boolean (rand) };

  window.width = 8 * g_rand_int_range (rand, 2, 6);
  window.height = 8 * g_rand_int_range (rand, 2, 5);
  return window;
}

static void
assert_even (GstHarness *filter, const TestImage *image, GstBuffer *buffer,
    guint least, guint most)
{
  g_autoptr (GstSample) out = NULL;
  g_autofree guint16 *counts = NULL;
  GstRawInfo info;

  gst_harness_set_src_caps (filter, gst_raw_info_to_caps (&image->info));
  out = test_filter_push (filter, buffer);
  counts = test_sample_get_counts (out, &info);
  for (guint i = 0; i < info.width * info.height; i++)
    fail_unless (counts[i] >= least && counts[i] <= most,
        "%u,%u of %ux%u is %u", i % info.width, i / info.width, info.width,
        info.height, counts[i]);
}

static const gchar *const formats[] = { "GRAY12", "grbg12le", "rgbir12le" };

GST_START_TEST (test_one_calibration_serves_every_window)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_auto (Files) files = calibrate (formats[__i__],
      (Window){ 0, 0, WIDTH, HEIGHT, 1, __i__ % 2, __i__ / 2 });
  g_autoptr (TestImage) any = test_image_new ("GRAY8", 1, 1);
  g_autoptr (GstHarness) dark =
      test_filter_new (any, "rawflatfield dark=%s", files.dark);
  g_autoptr (GstHarness) both = test_filter_new (any,
      "rawflatfield dark=%s flat=%s", files.dark, files.flat);
  g_autoptr (GstHarness) map = test_filter_new (any,
      "rawdpc defect-map=%s limit-low=0 limit-high=0 limit-high-mode=1",
      files.map);

  for (guint i = 0; i < 40; i++) {
    Window window = pick_window (rand, 1 + i % 2);
    g_autoptr (TestImage) even = NULL, again = NULL, shaded = NULL;
    GstBuffer *buffer = capture (&even, formats[__i__], &window, LIGHT, FALSE);

    assert_even (dark, even, buffer, LIGHT, LIGHT);
    buffer = capture (&again, formats[__i__], &window, LIGHT, FALSE);
    assert_even (map, again, buffer, LIGHT + 64, LIGHT + 80);
    /* A binned pixel that straddles the shading's sharp edge is not exact. */
    window.binning = 1;
    buffer = capture (&shaded, formats[__i__], &window, LIGHT, TRUE);
    assert_even (both, shaded, buffer, LIGHT, LIGHT);
  }
}
GST_END_TEST

GST_START_TEST (test_another_chip_or_place)
{
  static const gchar *const filters[] = { "rawflatfield dark",
    "rawdpc defect-map" };
  static const struct {
    Window window;
    GstMessageType type;
    const gchar *text;
  } cases[] = {
    { { 8, 8, 16, 16, 1, .serial_number = "B2" }, GST_MESSAGE_WARNING,
        "serial number A1, but the frames are from B2" },
    { { 6, 8, 16, 16, 1 }, GST_MESSAGE_ERROR, "from column 8, row 8" },
    { { 8, 26, 16, 16, 1 }, GST_MESSAGE_ERROR, "the whole array" },
  };
  g_auto (Files) files =
      calibrate ("GRAY12", (Window){ 8, 8, 32, 32, 1, .serial_number = "A1" });

  for (guint i = 0; i < 2 * G_N_ELEMENTS (cases); i++) {
    g_autoptr (TestImage) image = NULL;
    GstBuffer *buffer =
        capture (&image, "GRAY12", &cases[i / 2].window, LIGHT, FALSE);
    g_autoptr (GstHarness) filter = test_filter_new (image, "%s=%s",
        filters[i % 2], i % 2 ? files.map : files.dark);

    test_filter_watch (filter);
    fail_unless_equals_int (gst_harness_push (filter, buffer),
        cases[i / 2].type == GST_MESSAGE_ERROR ? GST_FLOW_ERROR : GST_FLOW_OK);
    test_filter_assert_message (filter, cases[i / 2].type, cases[i / 2].text);
  }
}
GST_END_TEST

/* Several windows have no offset-y, and a calibration of the whole array is
 * then no cure. */
GST_START_TEST (test_frames_that_do_not_tell_their_place)
{
  g_auto (Files) files = calibrate ("GRAY12", (Window){ 0, 0, 32, 32, 1 });
  g_autoptr (TestImage) image = NULL;
  GstBuffer *buffer =
      capture (&image, "GRAY12", &(Window){ 0, 0, 16, 16, 1 }, LIGHT, FALSE);
  g_autoptr (GstHarness) filter =
      test_filter_new (image, "rawflatfield dark=%s", files.dark);

  gst_structure_remove_field (gst_custom_meta_get_structure (
                                  gst_buffer_get_custom_meta (buffer,
                                      GST_RAW_SENSOR_META_NAME)),
      __i__ ? "offset-x" : "offset-y");
  test_filter_watch (filter);
  fail_unless_equals_int (gst_harness_push (filter, buffer), GST_FLOW_ERROR);
  test_filter_assert_message (filter, GST_MESSAGE_ERROR,
      "at this size, as the frames do not tell");
}
GST_END_TEST

/* The Mira220 turns each of several windows by itself, not the whole frame. */
GST_START_TEST (test_joined_windows_cannot_be_flipped)
{
  g_auto (Files) files = calibrate ("GRAY12", (Window){ 0, 0, 32, 32, 1 });
  Window window = { 0, 0, 32, 32, 1, .hflip = TRUE, .vflip = __i__ };
  g_autoptr (TestImage) image = NULL;
  GstBuffer *buffer = capture (&image, "GRAY12", &window, LIGHT, FALSE);
  g_autoptr (GstHarness) filter =
      test_filter_new (image, "rawdpc defect-map=%s", files.map);

  gst_structure_remove_field (gst_custom_meta_get_structure (
                                  gst_buffer_get_custom_meta (buffer,
                                      GST_RAW_SENSOR_META_NAME)),
      "offset-y");
  if (window.vflip)
    test_filter_watch (filter);
  fail_unless_equals_int (gst_harness_push (filter, buffer),
      window.vflip ? GST_FLOW_ERROR : GST_FLOW_OK);
  if (window.vflip)
    test_filter_assert_message (filter, GST_MESSAGE_ERROR, "another vflip");
}
GST_END_TEST

GST_START_TEST (test_window_leaves_the_calibration_while_playing)
{
  Window window = { 8, 8, 32, 32, 1 };
  g_auto (Files) files = calibrate ("GRAY12", window);
  g_autoptr (TestImage) any = test_image_new ("GRAY8", 1, 1);
  g_autoptr (GstHarness) filter =
      test_filter_new (any, "rawflatfield dark=%s", files.dark);

  test_filter_watch (filter);
  for (guint i = 0; i < 3; i++) {
    g_autoptr (TestImage) image = NULL;
    GstBuffer *buffer;

    window.x = i == 1 ? 10 : 8;
    buffer = capture (&image, "GRAY12", &window, LIGHT, FALSE);
    assert_even (filter, image, buffer, i == 1 ? LIGHT + 64 : LIGHT,
        i == 1 ? 4095 : LIGHT);
  }
  test_filter_assert_message (filter, GST_MESSAGE_WARNING,
      "now skip this step");
}
GST_END_TEST

static Suite *
geometry_suite (void)
{
  Suite *suite = suite_create ("geometry");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_one_calibration_serves_every_window, 0,
      G_N_ELEMENTS (formats));
  tcase_add_test (tcase, test_another_chip_or_place);
  tcase_add_test (tcase, test_window_leaves_the_calibration_while_playing);
  tcase_add_loop_test (tcase, test_frames_that_do_not_tell_their_place, 0, 2);
  tcase_add_loop_test (tcase, test_joined_windows_cannot_be_flipped, 0, 2);
  return suite;
}

GST_CHECK_MAIN (geometry);
