/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* LibRaw, dcraw and ExifTool are the judges: they share no code with the
 * encoder. */

#include "support/feed.h"
#include "support/samples.h"

#include <gst/rawsensor/gstrawpgm.h>
#include <math.h>
#include <string.h>
#include <tiffio.h>

static const TestFrames formats[] = {
  { "GRAY8", 37, 25 },
  { "GRAY16_LE", 64, 48 },
  { "GRAY16_LE", 320, 320, 10 },
  { "GRAY16_LE", 33, 31, 12, .lsb = TRUE },
  { "GRAY16_LE", 40, 30, 12, .padding = 48 },
  { "bggr", 35, 27 },
  { "gbrg10le", 34, 26 },
  { "grbg12le", 1600, 1400 },
  { "rggb14le", 41, 33, .padding = 6 },
  { "bggr16le", 32, 24 },
};

static const GstRawSensorValues settings = {
  .known = GST_RAW_FIELD_SENSOR | GST_RAW_FIELD_BLACK_LEVEL |
      GST_RAW_FIELD_WHITE_LEVEL | GST_RAW_FIELD_EXPOSURE_TIME |
      GST_RAW_FIELD_ANALOGUE_GAIN | GST_RAW_FIELD_DIGITAL_GAIN |
      GST_RAW_FIELD_TEMPERATURE,
  .sensor = "mira220",
  .black_level = 132,
  .white_level = 1018,
  .exposure_time = 4000,
  .analogue_gain = 2,
  .digital_gain = 1.5,
  .temperature = 41.5,
};

static guint16 *
random_counts (const TestFrames *frames)
{
  GstRawInfo info = test_frames_get_info (frames);
  g_autoptr (GRand) rand = g_rand_new_with_seed (frames->width);
  guint16 *counts = g_new0 (guint16, frames->width * frames->height);

  counts[1] = gst_raw_info_full_scale (&info);
  for (guint i = 2; i < frames->width * frames->height; i++)
    counts[i] = g_rand_int_range (rand, 0, 1 << info.depth);
  return counts;
}

/* Encodes two frames, and returns the path of the second. */
static gchar *
encode (const TestFrames *frames, const guint16 *counts)
{
  g_autofree gchar *pattern = test_file_new ("frame%d.dng", NULL, 0);
  g_autofree guint16 *zeros = g_new0 (guint16, frames->width * frames->height);
  g_autoptr (TestPipeline) run = test_pipeline_new (TEST_FEED
      "dngenc ! multifilesink name=out location=%s",
      pattern);

  test_feed_counts (run, frames, zeros);
  test_feed_counts (run, frames, counts);
  test_feed_end (run);
  test_pipeline_run_ok (run);
  return test_file_new ("frame1.dng", NULL, 0);
}

static gchar *
run_tool (const gchar *tool, const gchar *options, const gchar *path)
{
  g_autofree gchar *command =
      g_strdup_printf ("%s %s '%s'", tool, options, path);
  gchar *output;
  gint status;

  fail_unless (
      g_spawn_command_line_sync (command, &output, NULL, &status, NULL));
  fail_unless_equals_int (status, 0);
  return output;
}

static void
assert_tool_says (const gchar *tool, const gchar *option, const gchar *path,
    const gchar *expected)
{
  g_autofree gchar *text = run_tool (tool, option, path);

  fail_unless (strstr (text, expected), "no \"%s\" in: %s", expected, text);
}

static void
assert_identified (const gchar *path, const gchar *expected)
{
  assert_tool_says ("raw-identify", "-v", path, expected);
}

GST_START_TEST (test_libraw_reads_the_counts)
{
  const TestFrames *frames = &formats[__i__];
  g_autofree guint16 *counts = random_counts (frames);
  g_autofree gchar *path = encode (frames, counts);
  g_autofree gchar *pgm_path = g_strconcat (path, ".pgm", NULL);
  g_autoptr (GstRawPgm) pgm = NULL;

  g_free (run_tool ("unprocessed_raw", "-q", path));
  pgm = gst_raw_pgm_load (pgm_path, NULL);
  fail_unless (pgm);
  fail_unless_equals_int (pgm->width, frames->width);
  fail_unless_equals_int (pgm->height, frames->height);
  fail_if (memcmp (pgm->counts, counts, 2 * pgm->width * pgm->height) != 0);
}
GST_END_TEST;

GST_START_TEST (test_libraw_reads_the_pattern)
{
  static const gchar *const cases[][2] = {
    { "bggr10le", "Filter pattern: BGGRBGGR" },
    { "gbrg10le", "Filter pattern: GBRGGBRG" },
    { "grbg10le", "Filter pattern: GRBGGRBG" },
    { "rggb10le", "Filter pattern: RGGBRGGB" },
    { "GRAY16_LE", "Raw colors: 1" },
  };
  TestFrames frames = { cases[__i__][0], 32, 24 };
  g_autofree guint16 *counts = random_counts (&frames);
  g_autofree gchar *path = encode (&frames, counts);

  assert_identified (path, cases[__i__][1]);
}
GST_END_TEST;

static gint
pnm_sample (const gchar *row, guint index)
{
  return (guint8) row[2 * index] << 8 | (guint8) row[2 * index + 1];
}

/* Developed by LibRaw, the meta's black is 0, its white is full scale, and the
 * count between them is half of it. */
GST_START_TEST (test_libraw_applies_the_levels)
{
  TestFrames frames = { __i__ ? "grbg10le" : "GRAY16_LE", 32, 24, 10,
    .sensor = settings };
  guint16 counts[32 * 24];
  g_autofree gchar *path = NULL;
  g_autofree gchar *command = NULL;
  g_autofree gchar *picture_path = test_file_new ("developed.pnm", NULL, 0);
  g_autofree gchar *picture = NULL;
  guint channels = __i__ ? 3 : 1;
  const gchar *row;
  gsize size;

  for (guint i = 0; i < G_N_ELEMENTS (counts); i++)
    counts[i] = i % 32 < 10 ? 132 : i % 32 < 22 ? 575 : 1018;
  path = encode (&frames, counts);
  command = g_strdup_printf ("dcraw_emu -4 -o 0 -q 0 -c 0 -r 1 1 1 1 -Z %s %s",
      picture_path, path);
  fail_unless (g_spawn_command_line_sync (command, NULL, NULL, NULL, NULL));
  fail_unless (g_file_get_contents (picture_path, &picture, &size, NULL));

  row = picture + size - 12 * 32 * channels * 2;
  fail_unless_equals_int (pnm_sample (row, 4 * channels), 0);
  fail_unless (ABS (pnm_sample (row, 16 * channels) - 32767) <= 1);
  fail_unless (pnm_sample (row, 28 * channels) >= 65534);
}
GST_END_TEST;

GST_START_TEST (test_settings_are_recorded)
{
  TestFrames frames = { "GRAY16_LE", 32, 24, 10, .sensor = settings };
  g_autofree guint16 *counts = random_counts (&frames);
  g_autofree gchar *path = encode (&frames, counts);
  g_autoptr (GstStructure) meta = NULL;
  GstRawSensorValues values;
  TIFF *tiff = TIFFOpen (path, "r");
  const gchar *description;

  assert_identified (path, "mira220");
  assert_identified (path, "ISO speed: 300");
  assert_identified (path, "Shutter: 1/250.0");

  fail_unless (TIFFGetField (tiff, TIFFTAG_IMAGEDESCRIPTION, &description));
  meta = gst_structure_from_string (description, NULL);
  TIFFClose (tiff);
  gst_raw_sensor_values_from_structure (&values, meta);
  fail_unless_equals_float (values.digital_gain, 1.5);
  fail_unless_equals_float (values.temperature, 41.5);
  fail_unless_equals_int (values.bit_depth, 10);
  fail_unless_equals_int (values.shift, 0);
}
GST_END_TEST;

GST_START_TEST (test_unknown_settings_are_absent)
{
  TestFrames frames = { "grbg12le", 32, 24 };
  g_autofree guint16 *counts = random_counts (&frames);
  g_autofree gchar *path = encode (&frames, counts);
  TIFF *tiff = TIFFOpen (path, "r");

  fail_if (TIFFGetField (tiff, TIFFTAG_EXIFIFD, &(uint64_t){ 0 }));
  fail_if (TIFFGetField (tiff, TIFFTAG_BLACKLEVEL, &(uint16_t){ 0 },
      &(float *){ NULL }));
  TIFFClose (tiff);
}
GST_END_TEST;

GST_START_TEST (test_absurd_meta_still_fits)
{
  TestFrames frames = { "rggb", 23, 23, .sensor = settings };
  g_autofree guint16 *counts = random_counts (&frames);
  g_autofree gchar *path = NULL;

  frames.sensor.known = G_MAXUINT;
  memset (frames.sensor.serial_number, 0xFF,
      sizeof (frames.sensor.serial_number) - 1);
  memset (frames.sensor.sensor, '\\', sizeof (frames.sensor.sensor) - 1);
  memset (frames.sensor.context, '"', sizeof (frames.sensor.context) - 1);
  frames.sensor.exposure_time = NAN;
  frames.sensor.analogue_gain = 1e300;
  path = encode (&frames, counts);
  assert_identified (path, "Filter pattern: RGGB");
}
GST_END_TEST;

GST_START_TEST (test_size_changes)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (TEST_FEED "dngenc");

  for (guint i = 0; i < 3; i++) {
    g_autofree guint16 *counts = random_counts (&formats[i]);

    test_feed_counts (run, &formats[i], counts);
  }
  test_feed_end (run);
  test_pipeline_run_ok (run);

  fail_unless_equals_int (run->samples->len, 3);
  for (guint i = 0; i < 3; i++) {
    GstSample *sample = run->samples->pdata[i];
    GstBuffer *buffer = gst_sample_get_buffer (sample);
    GstRawInfo info = test_frames_get_info (&formats[i]);
    gsize pixels = gst_raw_info_row_bytes (&info) * info.height;

    fail_unless (gst_buffer_get_size (buffer) - pixels < 1024 + 512);
    fail_unless_equals_uint64 (GST_BUFFER_PTS (buffer), i * 40 * GST_MSECOND);
    fail_unless (
        gst_structure_has_name (gst_caps_get_structure (gst_sample_get_caps (
                                                            sample),
                                    0),
            "image/x-adobe-dng"));
  }
}
GST_END_TEST;

GST_START_TEST (test_bad_input)
{
  TestPipeline *run = test_pipeline_new (TEST_FEED "dngenc");

  test_feed_buffer (run, &formats[0], gst_buffer_new_allocate (NULL, 99, NULL));
  test_pipeline_assert_error (run, "too small");
  test_pipeline_assert_error (test_pipeline_new (
                                  "fakesrc num-buffers=1 ! dngenc"),
      "rawsensorparse");
}
GST_END_TEST;

GST_START_TEST (test_dcraw_reads_the_counts)
{
  const TestFrames *frames = &formats[__i__];
  g_autofree guint16 *counts = random_counts (frames);
  g_autofree gchar *path = encode (frames, counts);
  g_autofree gchar *pgm_path = test_file_new ("frame1.pgm", NULL, 0);
  g_autoptr (GstRawPgm) pgm = NULL;

  g_free (run_tool ("dcraw", "-D -4", path));
  pgm = gst_raw_pgm_load (pgm_path, NULL);
  fail_unless (pgm);
  fail_unless_equals_int (pgm->width, frames->width);
  fail_unless_equals_int (pgm->height, frames->height);
  fail_if (memcmp (pgm->counts, counts, 2 * pgm->width * pgm->height) != 0);
}
GST_END_TEST;

/* A grey card under greenish light, with a lamp that clips in its top rows. */
static gchar *
encode_shot (const gchar *format, const gchar *properties)
{
  TestFrames frames = { format, 32, 24, 10, .sensor = settings };
  GstRawInfo info = test_frames_get_info (&frames);
  g_autoptr (GstCaps) clock = gst_caps_from_string ("timestamp/x-unix");
  gchar *path = test_file_new ("shot.dng", NULL, 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (TEST_FEED "dngenc %s ! filesink name=out location=%s",
          properties, path);
  guint16 counts[32 * 24];
  GstBuffer *buffer;

  for (guint i = 0; i < G_N_ELEMENTS (counts); i++) {
    gchar color = gst_raw_info_color_at (&info, i % 32, i / 32);

    counts[i] = i < 4 * 32 ? 1018
                           : 132 +
            (color == 'R'          ? 200
                    : color == 'B' ? 320
                                   : 400);
  }
  GST_RAW_SENSOR_SET_STRING (&frames.sensor, SERIAL_NUMBER, serial_number,
      "00C0FFEE");
  buffer = test_frames_new_buffer (&frames, counts);
  gst_buffer_add_reference_timestamp_meta (buffer, clock,
      1700000000 * GST_SECOND + 12 * GST_MSECOND, GST_CLOCK_TIME_NONE);
  test_feed_buffer (run, &frames, buffer);
  test_feed_end (run);
  test_pipeline_run_ok (run);
  return path;
}

GST_START_TEST (test_exiftool_finds_no_fault)
{
  g_autofree guint16 *counts = random_counts (&formats[5]);
  g_autofree gchar *path = __i__ == 2
      ? encode (&formats[5], counts)
      : encode_shot (__i__ ? "grbg10le" : "GRAY16_LE", "");

  assert_tool_says ("exiftool", "-validate", path, ": OK");
}
GST_END_TEST;

GST_START_TEST (test_date_and_serial_number)
{
  g_autofree gchar *path = encode_shot ("grbg10le", "");

  /* 22:13:20 UTC, in the zone that main() sets. */
  assert_tool_says ("exiftool", "-time:all", path,
      "2023:11:15 00:13:20.012000");
#ifdef EXIFTAG_OFFSETTIMEORIGINAL
  assert_tool_says ("exiftool", "-OffsetTimeOriginal", path, "+02:00");
#endif
  assert_tool_says ("exiftool", "-CameraSerialNumber", path, "00C0FFEE");
  assert_tool_says ("dcraw", "-v -i", path, "Wed Nov 15 00:13:20 2023");
  assert_identified (path, "Wed Nov 15 00:13:20 2023");
}
GST_END_TEST;

GST_START_TEST (test_white_balance)
{
  static const gchar *const cases[][3] = {
    { "grbg10le", "", "2.000000 1.000000 1.250000" },
    { "bggr10le", "", "2.000000 1.000000 1.250000" },
    { "rggb10le", "red-gain=4", "4.000000 1.000000 1.250000" },
    { "gbrg10le", "red-gain=1 blue-gain=0.5", "1.000000 1.000000 0.500000" },
  };
  g_autofree gchar *path = encode_shot (cases[__i__][0], cases[__i__][1]);
  g_autofree gchar *expected =
      g_strconcat ("Camera multipliers: ", cases[__i__][2], NULL);

  assert_tool_says ("dcraw", "-v -i", path, expected);
}
GST_END_TEST;

GST_START_TEST (test_a_black_frame_has_no_white_balance)
{
  g_autofree guint16 *counts =
      g_new0 (guint16, formats[5].width * formats[5].height);
  g_autofree gchar *path = encode (&formats[5], counts);
  g_autofree gchar *text = run_tool ("exiftool", "-AsShotNeutral", path);

  fail_unless_equals_string (text, "");
}
GST_END_TEST;

static Suite *
dngenc_suite (void)
{
  Suite *suite = suite_create ("dngenc");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_libraw_reads_the_counts, 0,
      G_N_ELEMENTS (formats));
  tcase_add_loop_test (tc, test_libraw_reads_the_pattern, 0, 5);
  tcase_add_loop_test (tc, test_libraw_applies_the_levels, 0, 2);
  tcase_add_test (tc, test_settings_are_recorded);
  tcase_add_test (tc, test_unknown_settings_are_absent);
  tcase_add_test (tc, test_absurd_meta_still_fits);
  tcase_add_test (tc, test_size_changes);
  tcase_add_test (tc, test_bad_input);
  tcase_add_loop_test (tc, test_dcraw_reads_the_counts, 0,
      G_N_ELEMENTS (formats));
  tcase_add_loop_test (tc, test_exiftool_finds_no_fault, 0, 3);
  tcase_add_test (tc, test_date_and_serial_number);
  tcase_add_loop_test (tc, test_white_balance, 0, 4);
  tcase_add_test (tc, test_a_black_frame_has_no_white_balance);
  return suite;
}

int
main (int argc, char **argv)
{
  static const gchar *const tools[] = { "unprocessed_raw", "dcraw",
    "exiftool" };

  for (guint i = 0; i < G_N_ELEMENTS (tools); i++) {
    g_autofree gchar *path = g_find_program_in_path (tools[i]);

    if (!path) {
      g_print (
          "Skipped: install libraw-bin, dcraw and libimage-exiftool-perl.\n");
      return TEST_EXIT_SKIP;
    }
  }
  g_setenv ("TZ", "EET-2", TRUE);
  gst_check_init (&argc, &argv);
  return gst_check_run_suite (dngenc_suite (), "dngenc", __FILE__);
}
