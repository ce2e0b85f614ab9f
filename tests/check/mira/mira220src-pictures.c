/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What mira220src's frames hold: windows, colour, on-chip processing, status.
 */

#include "support/mira220.h"

#include <math.h>
#include <string.h>

#define SMALL TEST_MIRA220_SMALL

static guint16 *
shoot_counts (const gchar *options, const gchar *properties, const gchar *caps,
    GstRawInfo *info)
{
  g_autoptr (TestPipeline) run = test_mira220_shoot (options, properties, caps);

  return test_sample_get_counts (run->samples->pdata[0], info);
}

/* Columns and rows of the array, from the frame's first to its last. */
static const struct {
  const gchar *properties;
  gint columns[2];
  gint rows[3][2];
} windows[] = {
  { "", { 768, 831 }, { { 684, 715 } } },
  { "hflip=true offset-y=1", { 831, 768 }, { { 1, 32 } } },
  { "vflip=true offset-x=740 offset-y=1368", { 740, 803 }, { { 1399, 1368 } } },
  { "windows=\"900:10, 3:20, 1398:2\"", { 768, 831 },
      { { 900, 909 }, { 3, 22 }, { 1398, 1399 } } },
  { "windows=0:16,100:16 vflip=true", { 768, 831 },
      { { 15, 0 }, { 115, 100 } } },
  { "context=b context-b-windows=8:2,20:30 context-b-offset-x=798 "
    "context-b-hflip=on",
      { 861, 798 }, { { 8, 9 }, { 20, 49 } } },
};

GST_START_TEST (test_windows)
{
  GstRawInfo info;
  g_autofree guint16 *counts = shoot_counts (test_mira220_replay (),
      windows[__i__].properties, SMALL, &info);
  const gint *columns = windows[__i__].columns;
  guint n = 0;

  for (guint i = 0; n < 64 * 32; i++) {
    const gint *rows = windows[__i__].rows[i];

    for (gint y = 0; y <= ABS (rows[1] - rows[0]); y++) {
      for (gint x = 0; x < 64; x++, n++) {
        fail_unless_equals_int (counts[n],
            test_mira220_count_at (columns[0] +
                    (columns[1] > columns[0] ? x : -x),
                rows[0] + (rows[1] > rows[0] ? y : -y)));
      }
    }
  }
}
GST_END_TEST;

GST_START_TEST (test_whole_array_at_each_depth)
{
  guint depth = 8 + 2 * __i__, n_wrong = 0;
  g_autofree gchar *properties = g_strdup_printf ("bit-depth=%u", depth);
  GstRawInfo info;
  g_autofree guint16 *counts =
      shoot_counts (test_mira220_replay (), properties, "video/x-raw", &info);

  fail_unless (
      info.width == 1600 && info.height == 1400 && info.depth == depth);
  for (guint i = 0; i < 1600 * 1400; i++) {
    n_wrong +=
        counts[i] != test_mira220_count_at (i % 1600, i / 1600) >> (12 - depth);
  }
  fail_unless_equals_int (n_wrong, 0);
}
GST_END_TEST;

static const struct {
  const gchar *options, *properties, *caps, *error;
} refusals[] = {
  { "", "offset-x=0", SMALL, "even offset from 738 to 798" },
  { "", "offset-x=769", SMALL, "even offset" },
  { "", "offset-y=1369", SMALL, "at most 1368" },
  { "", "windows=0:20,19:12", SMALL, "overlap" },
  { "", "windows=1390:32", SMALL, "1400 rows" },
  { "", "windows=0:8,8:8,16:8,24:8", SMALL, "up to three" },
  { "", "windows=top", SMALL, "FIRST-ROW:ROWS" },
  { "", "windows=0:32 offset-y=4", SMALL, "only one" },
  { "", "context-b-windows=0:31", SMALL, "has 31 rows" },
  { "", "row-length=299", SMALL, "300 or more" },
  { "", "row-length=304 lanes=1", "video/x-raw,width=1600", "600 or more" },
  { "", "black-level=300 bit-depth=10", SMALL, "Give 0 to 255" },
  { "dark-offset=56", "black-level=55", SMALL, "Give 56 to" },
  { "", "black-level=64 row-noise-correction=off", SMALL, "which is off" },
  { "", "statistics=only", SMALL, "csi2depay" },
  { "variant=rgb", "windows=0:15,100:17", "video/x-bayer", "multiples of 2" },
  { "variant=rgb", "context-b-hflip=on", "video/x-bayer", "mirror both" },
  { "variant=rgbir", "offset-y=0 context-b-offset-y=2",
      "video/x-rgbir,height=32", "multiples of 4" },
};

GST_START_TEST (test_impossible_settings)
{
  test_mira220_assert_error (refusals[__i__].options,
      refusals[__i__].properties, refusals[__i__].caps, refusals[__i__].error);
}
GST_END_TEST;

GST_START_TEST (test_caps_offer_only_what_is_possible)
{
  static const gchar *const impossible[] = {
    "video/x-raw,width=1600,height=1400,framerate=91/1",
    "video/x-raw,width=640,height=480,framerate=258/1",
    "video/x-raw,width=640,height=480,framerate=1/1",
    "video/x-raw,width=642",
    "video/x-bayer",
  };

  for (guint i = 0; i < G_N_ELEMENTS (impossible); i++) {
    g_autoptr (TestPipeline) run =
        test_mira220_new ("", "num-buffers=1 ! %s", impossible[i]);

    test_pipeline_run (run);
    fail_unless (run->error && run->samples->len == 0, impossible[i]);
    fail_if (strstr (run->error->message, "Internal data stream"));
  }
}
GST_END_TEST;

/* The orders of the vendor's and the mainline Linux drivers. */
static const gchar *const bayer_orders[][2] = {
  { "", "grbg12m" },
  { "hflip=true", "rggb12m" },
  { "vflip=true", "bggr12m" },
  { "hflip=true vflip=true", "gbrg12m" },
  { "offset-y=1", "bggr12m" },
};

GST_START_TEST (test_bayer_order)
{
  g_autoptr (TestPipeline) run = test_mira220_shoot ("variant=rgb",
      bayer_orders[__i__][0], "video/x-bayer,width=64,height=32");
  GstCaps *caps = gst_sample_get_caps (run->samples->pdata[0]);

  fail_unless_equals_string (
      gst_structure_get_string (gst_caps_get_structure (caps, 0), "format"),
      bayer_orders[__i__][1]);
}
GST_END_TEST;

GST_START_TEST (test_rgbir_tile)
{
  g_autoptr (TestPipeline) run =
      test_mira220_shoot ("variant=rgbir", "hflip=true", "video/x-rgbir");
  GstCaps *caps = gst_sample_get_caps (run->samples->pdata[0]);

  fail_unless_equals_string (
      gst_structure_get_string (gst_caps_get_structure (caps, 0), "pattern"),
      "BGRGGIGIRGBGGIGI");
}
GST_END_TEST;

GST_START_TEST (test_identity)
{
  g_autoptr (TestPipeline) run = test_mira220_new ("variant=rgbir", " ");
  g_autofree gchar *serial_number = NULL;
  guint revision, part_number;
  gint variant;

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  g_object_get (test_pipeline_get (run, "src"), "serial-number", &serial_number,
      "revision", &revision, "part-number", &part_number, "variant", &variant,
      NULL);
  fail_unless_equals_string (serial_number, "07:E4:0C:09:09:08:22:00");
  fail_unless_equals_int (revision, 2);
  fail_unless_equals_int (part_number, 509780034);
  fail_unless_equals_string (g_enum_get_value (g_type_class_peek (
                                                   g_type_from_name (
                                                       "GstMira220Variant")),
                                 variant)
                                 ->value_nick,
      "rgbir");
}
GST_END_TEST;

GST_START_TEST (test_doubtful_otp)
{
  g_autoptr (TestPipeline) blank = test_mira220_shoot ("otp=blank", "", SMALL);
  g_autoptr (TestPipeline) unknown =
      test_mira220_shoot ("part-number=7", "", SMALL);
  GstRawSensorValues values = test_sample_get_sensor (blank->samples->pdata[0]);
  g_autofree gchar *log = test_mira220_get_log (blank);

  fail_unless (test_pipeline_has_warning (blank, "uncalibrated"));
  fail_if (GST_RAW_SENSOR_HAS (&values, BLACK_LEVEL));
  fail_if (strstr (log, "4015=") || strstr (log, "4009="));
  fail_unless (test_pipeline_has_warning (unknown, "unknown part number 7"));
}
GST_END_TEST;

/* The emulated thermometer reads 8 % high until it is calibrated. */
GST_START_TEST (test_temperature)
{
  static const gint cases[][2] = { { -25, 1 }, { 85, 1 }, { 50, 2 },
    { 30, 4 } };
  g_autofree gchar *options =
      g_strdup_printf ("temperature=%d", cases[__i__][0]);
  g_autofree gchar *gain =
      g_strdup_printf ("analogue-gain=%d", cases[__i__][1]);
  g_autoptr (TestPipeline) run = test_mira220_shoot (options, gain, SMALL);
  GstRawSensorValues values = test_sample_get_sensor (run->samples->pdata[0]);
  gdouble property;

  g_object_get (test_pipeline_get (run, "src"), "temperature", &property, NULL);
  fail_unless (GST_RAW_SENSOR_HAS (&values, TEMPERATURE));
  fail_unless (fabs (values.temperature - cases[__i__][0]) < 0.2);
  fail_unless_equals_float (property, values.temperature);
}
GST_END_TEST;

GST_START_TEST (test_saturated_thermometer)
{
  g_autoptr (TestPipeline) run =
      test_mira220_shoot ("temperature=80", "analogue-gain=4", SMALL);
  GstRawSensorValues values = test_sample_get_sensor (run->samples->pdata[0]);

  fail_if (GST_RAW_SENSOR_HAS (&values, TEMPERATURE));
}
GST_END_TEST;

static const struct {
  const gchar *properties;
  guint black;
} blacks[] = {
  { "", 156 },
  { "bit-depth=10", 39 },
  { "black-level=400", 400 },
  { "black-level=20 bit-depth=8", 20 },
};

GST_START_TEST (test_black_level)
{
  g_autoptr (TestPipeline) run = test_mira220_shoot ("light=0,dark-offset=56",
      blacks[__i__].properties, SMALL);
  GstSample *sample = run->samples->pdata[0];

  fail_unless_equals_int (test_sample_get_sensor (sample).black_level,
      blacks[__i__].black);
  fail_unless_equals_float (test_mira220_get_signal (sample), 0);
}
GST_END_TEST;

GST_START_TEST (test_noise_corrections)
{
  GstRawInfo info;
  g_autofree guint16 *rows =
      shoot_counts ("light=0", "row-noise-correction=off", SMALL, &info);
  g_autofree guint16 *columns =
      shoot_counts ("light=0", "cds=off", SMALL, &info);
  guint row_steps = 0, column_steps = 0;

  for (guint i = 1; i < 32; i++) {
    fail_unless (rows[i] == rows[0] && columns[i * 64] == columns[0]);
    row_steps += rows[i * 64] != rows[0];
    column_steps += columns[i] != columns[0];
  }
  fail_unless (row_steps > 16 && column_steps > 16);
}
GST_END_TEST;

GST_START_TEST (test_patterns)
{
  GstRawInfo info;
  g_autofree guint16 *vertical =
      shoot_counts ("", "test-pattern=vertical-gradient", SMALL, &info);
  g_autofree guint16 *diagonal =
      shoot_counts ("", "test-pattern=diagonal-gradient", SMALL, &info);
  g_autofree guint16 *ones =
      shoot_counts ("", "test-pattern=walking-ones", SMALL, &info);
  g_autofree guint16 *zeros =
      shoot_counts ("", "test-pattern=walking-zeros", SMALL, &info);

  for (guint i = 64; i < 64 * 32; i++) {
    fail_unless (vertical[i] > vertical[i - 64]);
    fail_unless (i % 64 == 0 || vertical[i] == vertical[i - 1]);
    fail_unless (i % 64 == 0 || diagonal[i - 1] == diagonal[i - 64]);
    fail_unless (ones[i] && !(ones[i] & (ones[i] - 1)));
    fail_unless_equals_int (ones[i] ^ zeros[i], 4095);
  }
}
GST_END_TEST;

/* The model and rawdpc were each written from the datasheet. */
GST_START_TEST (test_defect_correction_equals_rawdpc)
{
  static const gchar *const replacements[] = { "median", "mean", "min", "max" };
  const gchar *mode = __i__ & 4 ? "1d" : "2d";
  g_autofree gchar *properties = g_strdup_printf (
      "defect-correction=%s defect-replacement=%s defect-limit-low=2 "
      "defect-limit-high=4 defect-limit-high-mode=%d",
      mode, replacements[__i__ % 4], __i__ % 2);
  g_autofree gchar *filter = g_strdup_printf (SMALL
      " ! rawdpc mode=%s replacement=%s limit-low=2 limit-high=4 "
      "limit-high-mode=%d",
      mode, replacements[__i__ % 4], __i__ % 2);
  const gchar *options = "defects=50000";
  GstRawInfo info;
  g_autofree guint16 *raw = shoot_counts (options, "", SMALL, &info);
  g_autofree guint16 *on_chip =
      shoot_counts (options, properties, SMALL, &info);
  g_autofree guint16 *on_host = shoot_counts (options, "", filter, &info);

  fail_if (memcmp (on_chip, raw, 2 * 64 * 32) == 0);
  fail_unless (memcmp (on_chip, on_host, 2 * 64 * 32) == 0);
}
GST_END_TEST;

#define PACKETS "application/x-mipi-csi2,width=64,height=32 ! csi2depay"

GST_START_TEST (test_statistics)
{
  guint ratio = __i__ + 1;
  g_autofree gchar *properties =
      g_strdup_printf ("statistics=on statistics-ratio=%u virtual-channel=%d",
          ratio, __i__);
  g_autoptr (TestPipeline) run =
      test_mira220_shoot (test_mira220_replay (), properties, PACKETS);
  guint32 expected[32] = { 0 };
  GstRawHistogram histogram;

  for (guint i = 0; i < 64 * 32; i++) {
    if (i % 64 / 2 % ratio == 0)
      expected[test_mira220_count_at (768 + i % 64, 684 + i / 64) / 128]++;
  }
  fail_unless (gst_raw_histogram_meta_get (gst_sample_get_buffer (
                                               run->samples->pdata[0]),
      &histogram));
  fail_unless (histogram.from_sensor);
  fail_unless (
      gst_buffer_memcmp (histogram.bins, 0, expected, sizeof (expected)) == 0);
}
GST_END_TEST;

GST_START_TEST (test_statistics_only)
{
  g_autoptr (TestPipeline) run =
      test_mira220_new ("", "num-buffers=3 statistics=only ! " PACKETS);
  guint n_histograms = 0;

  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 0);
  for (guint i = 0; i < run->messages->len; i++)
    n_histograms +=
        gst_message_has_name (run->messages->pdata[i], "raw-histogram");
  fail_unless_equals_int (n_histograms, 3);
}
GST_END_TEST;

GST_START_TEST (test_warnings)
{
  g_autoptr (TestPipeline) run =
      test_mira220_shoot ("", "statistics=on offset-x=750", SMALL);
  g_autoptr (TestPipeline) plain = test_mira220_shoot ("", "", SMALL);

  fail_unless (test_pipeline_has_warning (run, "statistics are lost"));
  fail_unless (test_pipeline_has_warning (run, "off the centre"));
  fail_if (test_pipeline_has_warning (plain, ""));
}
GST_END_TEST;

GST_START_TEST (test_straight_into_videoconvert)
{
  g_autoptr (TestPipeline) run =
      test_mira220_shoot ("", "", "videoconvert ! video/x-raw,format=RGB");

  fail_unless_equals_int (gst_buffer_get_size (
                              gst_sample_get_buffer (run->samples->pdata[0])),
      1600 * 1400 * 3);
}
GST_END_TEST;

static Suite *
mira220src_pictures_suite (void)
{
  Suite *suite = suite_create ("mira220src-pictures");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_windows, 0, G_N_ELEMENTS (windows));
  tcase_add_loop_test (tc, test_whole_array_at_each_depth, 0, 3);
  tcase_add_loop_test (tc, test_impossible_settings, 0,
      G_N_ELEMENTS (refusals));
  tcase_add_test (tc, test_caps_offer_only_what_is_possible);
  tcase_add_loop_test (tc, test_bayer_order, 0, G_N_ELEMENTS (bayer_orders));
  tcase_add_test (tc, test_rgbir_tile);
  tcase_add_test (tc, test_identity);
  tcase_add_test (tc, test_doubtful_otp);
  tcase_add_loop_test (tc, test_temperature, 0, 4);
  tcase_add_test (tc, test_saturated_thermometer);
  tcase_add_loop_test (tc, test_black_level, 0, G_N_ELEMENTS (blacks));
  tcase_add_test (tc, test_noise_corrections);
  tcase_add_test (tc, test_patterns);
  tcase_add_loop_test (tc, test_defect_correction_equals_rawdpc, 0, 8);
  tcase_add_loop_test (tc, test_statistics, 0, 3);
  tcase_add_test (tc, test_statistics_only);
  tcase_add_test (tc, test_warnings);
  tcase_add_test (tc, test_straight_into_videoconvert);
  return suite;
}

GST_CHECK_MAIN (mira220src_pictures);
