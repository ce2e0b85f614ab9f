/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/check/gstcheck.h>
#include "correct/flat-field.h"
#include "correct/quantile.h"
#include <stdlib.h>
#include <string.h>

/* A file of version 1, as users have them. Never change it. */
static const gchar version_1[] = "P5\n"
                                 "# gst-raw-calibration 1\n"
                                 "# kind=dark\n"
                                 "# bit-depth=10\n"
                                 "# color-filter=grbg\n"
                                 "# frames=4\n"
                                 "# sensor=naneyec\n"
                                 "# black-level=132\n"
                                 "# white-level=1018\n"
                                 "# exposure-time=5012.25\n"
                                 "# analogue-gain=1.33\n"
                                 "# digital-gain=1\n"
                                 "# temperature=-7.5\n"
                                 "3 2\n"
                                 "65535\n"
                                 "\x20\xe0\x21\x10\x20\xf0"
                                 "\x4c\x81\x21\x01\xfe\x80";

#define VERSION_1_SIZE (sizeof (version_1) - 1)

static GstRawCalibration *
parse_edited (const gchar *old, const gchar *new, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (version_1, old, 2);
  g_autofree gchar *text = g_strjoinv (new, parts);

  fail_unless (parts[1], "the fixture has no \"%s\"", old);
  return gst_raw_calibration_parse ((guint8 *) text, strlen (text), error);
}

GST_START_TEST (test_version_1_is_read)
{
  static const gdouble counts[] = { 131.5, 132.25, 131.75, 306.015625,
    132.015625, 1018 };
  g_autoptr (GstRawCalibration) file =
      gst_raw_calibration_parse ((const guint8 *) version_1, VERSION_1_SIZE,
          NULL);

  fail_unless (file);
  fail_unless_equals_int (file->kind, GST_RAW_CALIBRATION_DARK);
  fail_unless_equals_int (file->info.width, 3);
  fail_unless_equals_int (file->info.height, 2);
  fail_unless_equals_int (file->info.depth, 10);
  fail_unless_equals_int (file->info.mosaic, GST_RAW_MOSAIC_GRBG);
  fail_unless_equals_int (file->n_frames, 4);
  fail_unless_equals_string (file->sensor.sensor, "naneyec");
  fail_unless_equals_int (file->sensor.black_level, 132);
  fail_unless_equals_int (file->sensor.white_level, 1018);
  fail_unless_equals_float (file->sensor.exposure_time, 5012.25);
  fail_unless_equals_float (file->sensor.analogue_gain, 1.33);
  fail_unless_equals_float (file->sensor.digital_gain, 1);
  fail_unless_equals_float (file->sensor.temperature, -7.5);
  for (guint i = 0; i < G_N_ELEMENTS (counts); i++)
    fail_unless_equals_float (file->levels[i] / 64.0, counts[i]);
}
GST_END_TEST;

GST_START_TEST (test_version_1_is_written)
{
  g_autoptr (GstRawCalibration) file =
      gst_raw_calibration_parse ((const guint8 *) version_1, VERSION_1_SIZE,
          NULL);
  g_autoptr (GBytes) written = gst_raw_calibration_serialize (file);
  g_autoptr (GBytes) expected = g_bytes_new_static (version_1, VERSION_1_SIZE);

  fail_unless (g_bytes_equal (written, expected));
}
GST_END_TEST;

GST_START_TEST (test_other_comments_are_ignored)
{
  g_autoptr (GstRawCalibration) file = parse_edited ("P5\n",
      "P5\n# Saved by an image tool\n# lens=M12 4 mm\n", NULL);

  fail_unless (file);
}
GST_END_TEST;

GST_START_TEST (test_absent_settings_stay_unknown)
{
  g_autoptr (GstRawCalibration) file =
      parse_edited ("# exposure-time=5012.25\n", "", NULL);

  fail_if (GST_RAW_SENSOR_HAS (&file->sensor, EXPOSURE_TIME));
  fail_unless (GST_RAW_SENSOR_HAS (&file->sensor, ANALOGUE_GAIN));
}
GST_END_TEST;

GST_START_TEST (test_rgbir_tile)
{
  g_autoptr (GstRawCalibration) file =
      parse_edited ("grbg", "BGRGGIGIRGBGGIGI", NULL);

  fail_unless_equals_int (file->info.mosaic, GST_RAW_MOSAIC_RGBIR);
  fail_unless_equals_string (file->info.tile, "BGRGGIGIRGBGGIGI");
}
GST_END_TEST;

static const gchar *const bad_edits[][3] = {
  { "calibration 1\n# kind=dark", "calibration 2\n# kind=new",
      "version 2, which is newer" },
  { "calibration 1", "calibration 0", "not a calibration file" },
  { "# gst-raw-calibration 1\n", "", "not a calibration file" },
  { "65535\n", "255\n", "maxval is 255" },
  { "kind=dark", "kind=bias", "kind=bias" },
  { "# kind=dark\n", "", "lacks kind" },
  { "depth=10", "depth=17", "bit-depth=17" },
  { "depth=10", "depth=0", "bit-depth=0" },
  { "grbg", "cmyk", "color-filter=cmyk" },
  { "# color-filter=grbg\n", "", "lacks color-filter" },
  { "frames=4", "frames=-4", "frames=-4" },
  { "level=132", "level=1024", "black-level=1024" },
  { "5012.25", "5012,25", "exposure-time=5012,25" },
  { "1.33", "nan", "analogue-gain=nan" },
  { "1.33", "", "analogue-gain=," },
};

GST_START_TEST (test_bad_header)
{
  const gchar *const *edit = bad_edits[__i__];
  g_autoptr (GError) error = NULL;

  fail_if (parse_edited (edit[0], edit[1], &error));
  fail_unless (strstr (error->message, edit[2]), "%s", error->message);
}
GST_END_TEST;

GST_START_TEST (test_every_cut_is_an_error)
{
  for (gsize size = 0; size < VERSION_1_SIZE; size++) {
    g_autoptr (GError) error = NULL;

    fail_if (
        gst_raw_calibration_parse ((const guint8 *) version_1, size, &error));
    fail_unless (error);
  }
}
GST_END_TEST;

/* Whatever is accepted can be written, read again and used. */
GST_START_TEST (test_damage_is_survived)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (6);
  guint n_accepted = 0;

  for (guint i = 0; i < 2000; i++) {
    guint8 data[VERSION_1_SIZE];
    g_autoptr (GError) error = NULL;
    g_autoptr (GBytes) again = NULL;
    GstRawCalibration *file;

    memcpy (data, version_1, sizeof (data));
    for (guint n = 0; n <= i % 3; n++)
      data[g_rand_int_range (rand, 0, sizeof (data))] = g_rand_int (rand);
    file = gst_raw_calibration_parse (data, sizeof (data), &error);
    fail_unless (!file != !error);
    if (!file)
      continue;

    n_accepted++;
    again = gst_raw_calibration_serialize (file);
    gst_raw_calibration_free (file);
    file = gst_raw_calibration_parse (g_bytes_get_data (again, NULL),
        g_bytes_get_size (again), NULL);
    fail_unless (file);
    gst_raw_flat_field_free (gst_raw_flat_field_new (file, NULL, NULL));
  }
  fail_unless (n_accepted > 100);
}
GST_END_TEST;

static int
compare_ints (const void *a, const void *b)
{
  return *(const gint *) a - *(const gint *) b;
}

GST_START_TEST (test_quantiles_match_sorting)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (7);

  for (gint n = 4; n <= 200; n += 4) {
    GstRawBin bins[50] = { 0 };
    gint values[200], sorted[200], middle_sum = 0;
    guint16 words[200];

    for (gint i = 0; i < n; i++) {
      words[i] = sorted[i] = values[i] = g_rand_int_range (rand, 0, 50);
      bins[values[i]].n++;
      bins[values[i]].sum += values[i];
    }
    qsort (sorted, n, sizeof (gint), compare_ints);
    for (gint i = n / 4; i < n / 4 * 3; i++)
      middle_sum += sorted[i];

    fail_unless_equals_int (gst_raw_median (values, n), sorted[n / 2]);
    fail_unless_equals_int (gst_raw_quantile (words, n, 0.25), sorted[n / 4]);
    fail_unless_equals_int (gst_raw_quantile (words, n, 1), sorted[n - 1]);
    fail_unless_equals_float (gst_raw_midmean (bins, n), middle_sum * 2.0 / n);
  }
}
GST_END_TEST;

static Suite *
calibration_suite (void)
{
  Suite *suite = suite_create ("calibration");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_version_1_is_read);
  tcase_add_test (tc, test_version_1_is_written);
  tcase_add_test (tc, test_other_comments_are_ignored);
  tcase_add_test (tc, test_absent_settings_stay_unknown);
  tcase_add_test (tc, test_rgbir_tile);
  tcase_add_loop_test (tc, test_bad_header, 0, G_N_ELEMENTS (bad_edits));
  tcase_add_test (tc, test_every_cut_is_an_error);
  tcase_add_test (tc, test_damage_is_survived);
  tcase_add_test (tc, test_quantiles_match_sorting);
  return suite;
}

GST_CHECK_MAIN (calibration);
