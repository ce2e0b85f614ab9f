/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mira220src's register log, against the datasheet's tables and formulas. */

#include "support/mira220.h"

#include <math.h>
#include <string.h>

#define SMALL TEST_MIRA220_SMALL
#define written test_mira220_written

static gchar *
size_caps (guint width, guint height, guint rate)
{
  return g_strdup_printf ("video/x-mipi-raw,width=%u,height=%u,framerate=%u/1",
      width, height, rate);
}

GST_START_TEST (test_power_up_sequence)
{
  /* Section 7.2.1, with the OTP read as 8.5.5 says, the trims of table 35, and
   * the transmitter enabled last as 8.3.1.5 says. */
  static const gchar *const steps[] = { "0040=01", "401E=02 4038=3B", "0080=04",
    "0080=02", "0080=08", "4015=03 4016=42", "403B=0D 4040=35",
    "4041=47 4042=05 402A=4C 4029=31 4009=14 403E=10", "6006=00", "6012=01",
    "6006=01", "1003=10 10F0=01" };
  g_autoptr (TestPipeline) run = test_mira220_shoot ("", "", SMALL);
  g_autofree gchar *log = test_mira220_get_log (run);
  const gchar *rest = log;

  for (guint i = 0; i < G_N_ELEMENTS (steps); i++) {
    rest = strstr (rest, steps[i]);
    fail_unless (rest, "%s is missing or early", steps[i]);
  }
  fail_unless (strstr (log, "10F0=") == rest + 8);
  fail_unless_equals_int (written (run, 0x1002, 1), 0x04);
  fail_unless_equals_int (written (run, 0x10D7, 1), 0);

  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  fail_unless_equals_int (written (run, 0x1003, 1), 0x02);
}
GST_END_TEST;

/* Its heading says 304, but its values are those of a row length of 300. */
static const struct {
  guint width, height, rate, vblank;
} table_16[] = {
  { 1600, 1400, 90, 0x0016 },
  { 1600, 1400, 60, 0x02DD },
  { 1600, 1400, 30, 0x0B32 },
  { 1600, 1400, 15, 0x1BDD },
  { 1280, 1120, 110, 0x002B },
  { 1280, 1120, 60, 0x03F5 },
  { 1280, 1120, 30, 0x0C4A },
  { 1280, 1120, 15, 0x1CF5 },
  { 640, 480, 255, 0x0015 },
  { 640, 480, 60, 0x0675 },
  { 640, 480, 30, 0x0ECA },
  { 640, 480, 15, 0x1F75 },
};

GST_START_TEST (test_table_16)
{
  guint height = table_16[__i__].height, rate = table_16[__i__].rate;
  g_autofree gchar *caps = size_caps (table_16[__i__].width, height, rate);
  g_autoptr (TestPipeline) fixed =
      test_mira220_shoot ("", "row-length=300", caps);
  g_autoptr (TestPipeline) chosen = test_mira220_shoot ("", "", caps);
  guint row_length = rate == 90 || rate == 255 ? 300 : 304;

  fail_unless_equals_int (written (fixed, 0x1012, 2), table_16[__i__].vblank);
  fail_unless_equals_int (written (chosen, 0x102B, 2), row_length);
  fail_unless_equals_int (written (chosen, 0x1012, 2),
      38400000 / row_length / rate - height);
}
GST_END_TEST;

static const struct {
  guint vsize, vstart, hsize, hstart, mipi_hsize;
  guint power[2][3]; /* table 38, with and without row noise correction */
} table_19[] = {
  { 1400, 0, 800, 0, 1600, { { 0x8, 0x00, 0xF }, { 0x8, 0x88, 0x7 } } },
  { 1120, 140, 640, 80, 1280, { { 0xC, 0x44, 0xB }, { 0xC, 0xCC, 0x3 } } },
  { 480, 460, 320, 240, 640, { { 0xE, 0x66, 0x9 }, { 0xE, 0xEE, 0x1 } } },
};

GST_START_TEST (test_tables_19_and_38)
{
  guint size = __i__ / 2;
  const guint *power = table_19[size].power[__i__ % 2];
  g_autofree gchar *caps =
      size_caps (table_19[size].mipi_hsize, table_19[size].vsize, 30);
  g_autoptr (TestPipeline) run = test_mira220_shoot ("",
      __i__ % 2 ? "row-noise-correction=off" : "", caps);

  fail_unless_equals_int (written (run, 0x1087, 5), table_19[size].vsize);
  fail_unless_equals_int (written (run, 0x107D, 5), table_19[size].vstart);
  fail_unless_equals_int (written (run, 0x2008, 2), table_19[size].hsize);
  fail_unless_equals_int (written (run, 0x200A, 2), table_19[size].hstart);
  fail_unless_equals_int (written (run, 0x207D, 2), table_19[size].mipi_hsize);

  fail_unless_equals_int (written (run, 0x204B, 1), __i__ % 2 ? 0 : 3);
  fail_unless_equals_int (written (run, 0x4006, 1), power[0]);
  fail_unless_equals_int (written (run, 0x4007, 1), power[1]);
  fail_unless_equals_int (written (run, 0x401C, 1), 0x60 | power[2]);
}
GST_END_TEST;

GST_START_TEST (test_table_26)
{
  static const guint rates[] = { 1500, 1400, 1300, 1200, 1100, 1000, 900, 800,
    700, 600, 500, 400, 300, 200, 100, 80 };
  static const struct {
    guint address;
    const gchar *values;
  } rows[] = {
    { 0x5004, "01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01" },
    { 0x5086, "02 02 02 02 02 02 02 02 02 02 02 02 02 02 02 02" },
    { 0x5087, "4E 48 43 3E 39 34 2E 53 48 7D 68 53 7D 53 53 42" },
    { 0x5088, "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00" },
    { 0x5090, "00 00 00 00 00 00 00 02 02 04 04 04 06 06 08 08" },
    { 0x5091, "08 07 07 06 06 05 05 09 08 0E 0C 0A 11 0C 10 0E" },
    { 0x5092, "14 14 12 11 0F 0E 0D 17 14 23 1D 18 25 1B 21 1D" },
    { 0x5093, "0F 0E 0D 0D 0C 0B 0A 10 0F 17 14 11 19 13 17 15" },
    { 0x5094, "06 06 05 05 04 04 03 07 06 0A 09 07 0A 07 07 05" },
    { 0x5095, "32 2F 2C 28 25 22 1F 35 2F 50 42 35 50 35 35 2B" },
    { 0x5096, "0E 0E 0D 0C 0B 0B 0A 0F 0E 15 12 0F 15 0F 0F 0D" },
    { 0x5097, "00 00 00 00 00 00 00 01 01 03 03 03 07 07 0F 0F" },
    { 0x5098, "11 10 0F 0F 0E 0D 0C 18 16 2B 28 25 45 3F 73 71" },
    { 0x5004, "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00" },
    { 0x2066, "6C 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00" },
    { 0x2067, "07 08 09 0A 0B 0C 0D 10 14 18 28 30 40 40 50 60" },
    { 0x206E, "7E 80 80 80 80 80 80 80 80 00 00 00 00 00 00 00" },
    { 0x206F, "06 07 08 09 0A 0B 0C 0E 13 16 20 28 30 38 4C 58" },
    { 0x20AC, "7E 80 80 80 80 80 80 80 80 00 00 00 00 00 00 00" },
    { 0x20AD, "06 07 08 09 0A 0B 0C 0E 13 16 20 28 30 38 4C 58" },
    { 0x2076, "C8 80 00 00 00 00 00 00 00 00 00 00 00 00 00 C8" },
    { 0x2077, "00 04 05 05 06 06 07 09 11 12 1A 22 24 30 44 50" },
    { 0x20B4, "C8 80 00 00 00 00 00 00 00 00 00 00 00 00 00 C8" },
    { 0x20B5, "00 04 05 05 06 06 07 09 11 12 1A 22 24 30 44 50" },
    { 0x2078, "1E 1E 5E 1E 1E 1E 1E 1E 1E 1E 1E 1E 1E 1E 1E 1E" },
    { 0x2079, "04 05 05 05 06 06 07 09 11 12 1A 22 24 34 44 54" },
    { 0x20B6, "1E 1E 5E 1E 1E 1E 1E 1E 1E 1E 1E 1E 1E 1E 1E 1E" },
    { 0x20B7, "04 05 05 05 06 06 07 09 11 12 1A 22 24 34 44 54" },
    { 0x207A, "D4 A0 E0 D4 D4 D4 D4 D4 D4 D4 D4 D4 D4 D4 D4 D4" },
    { 0x207B, "04 05 05 05 06 06 07 09 11 12 1A 22 24 34 44 54" },
    { 0x20B8, "D4 A0 E0 D4 D4 D4 D4 D4 D4 D4 D4 D4 D4 D4 D4 D4" },
    { 0x20B9, "04 05 05 05 06 06 07 09 11 12 1A 22 24 34 44 54" },
  };
  guint lanes = 2 - __i__ % 2;
  g_autofree gchar *properties =
      g_strdup_printf ("data-rate=%u lanes=%u", rates[__i__], lanes);
  g_autoptr (TestPipeline) run = test_mira220_shoot ("", properties,
      "video/x-mipi-raw,width=1600,height=8");
  g_autoptr (GString) expected = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_string_append_printf (expected, "%04X=%.2s ", rows[i].address,
        rows[i].values + 3 * __i__);
  }
  test_mira220_assert_logged (run, expected->str);
  fail_unless_equals_int (written (run, 0x6012, 1), lanes - 1);
  fail_unless_equals_int (written (run, 0x102B, 2),
      ceil (304.0 * 1500 * 2 / lanes / rates[__i__]));
}
GST_END_TEST;

/* A row is 7.917 µs. */
static const struct {
  const gchar *properties;
  const gchar *registers;
} features[] = {
  { "bit-depth=12", "209E=02 208D=04" },
  { "bit-depth=10", "209E=04 208D=02" },
  { "bit-depth=8", "209E=06 208D=01" },
  { "hflip=true", "209C=01 209D=01 1095=00" },
  { "vflip=true context-b-hflip=on", "209C=00 209D=01 1095=01" },
  { "exposure-time=7935", "100C=E8 100D=03 1115=E8 1116=03 400A=08 4009=14" },
  { "exposure-time=40000", "100C=6B 100D=10" },
  { "analogue-gain=2", "400A=04 401A=04 4009=1B" },
  { "analogue-gain=4", "400A=02 401A=02 4009=24" },
  { "windows=1:8,1024:16,1392:8",
      "107D=01 107E=00 107F=20 1080=5C 1081=01 1087=08 1088=80 1089=00 "
      "108A=02 108B=00" },
  { "frame-count=258", "1002=00 10F2=02 10F3=01 1111=02 1112=01" },
  { "virtual-channel=3 clock-mode=non-continuous line-numbers=on",
      "207C=03 6013=01 6010=03" },
  { "black-sun-protection=off", "4006=0F" },
  { "readout-power-saving=false", "4006=08 4007=00 401C=6F" },
  { "cds=off", "2045=00 2048=00" },
  { "black-level=300", "205B=2C 205C=01 3215=A1 3216=0E 322B=A1 322C=0E" },
  { "black-level=16 bit-depth=10", "205B=40 205C=00" },
  { "defect-correction=1d defect-replacement=max defect-limit-low=2 "
    "defect-limit-high=5 defect-limit-high-mode=1",
      "24DC=33 24DD=02 24DE=05 24DF=01" },
  { "statistics=on statistics-ratio=4", "205D=01 205E=04 2063=04" },
  { "test-pattern=walking-zeros", "2091=51" },
  { "drive-strength=8ma i2c-drive-strength=20ma", "0012=06" },
  { "strobe=true", "10D8=02 10D9=00 10D5=00" },
  { "strobe-polarity=active-low strobe-delay=-79 strobe-duration=2375",
      "10D7=00 10D8=00 10D9=04 10D2=0A 10D4=01 10D5=2C 10D6=01" },
};

GST_START_TEST (test_features)
{
  g_autoptr (TestPipeline) run =
      test_mira220_shoot ("", features[__i__].properties, SMALL);
  g_auto (GStrv) writes = g_strsplit (features[__i__].registers, " ", -1);

  for (guint i = 0; writes[i]; i++) {
    guint value = written (run, g_ascii_strtoull (writes[i], NULL, 16), 1);

    fail_unless (value == g_ascii_strtoull (writes[i] + 5, NULL, 16),
        "%s: expected %s, got %02X", features[__i__].properties, writes[i],
        value);
  }
  /* The end of the stream has turned it off again. */
  if (g_str_equal (features[__i__].properties, "strobe=true"))
    test_mira220_assert_logged (run, "10D7=01");
  fail_if (test_pipeline_has_warning (run, "no effect"));
}
GST_END_TEST;

GST_START_TEST (test_wrong_hardware)
{
  test_mira220_assert_error ("chip=mira030", "", SMALL, "Use mira030src");
  test_mira220_assert_error ("chip=mira130", "", SMALL, "Mira130 (ID 0x0132)");
  test_mira220_assert_error ("chip=other", "", SMALL, "0xBEEF at 0x3107");
  test_mira220_assert_error ("pll=unlocked", "", SMALL, "does not lock.");
  test_mira220_assert_error ("pll=no-clock", "", SMALL, "no input clock");
}
GST_END_TEST;

GST_START_TEST (test_nothing_is_written_to_a_stranger)
{
  g_autoptr (TestPipeline) run = test_mira220_new ("chip=other", "! " SMALL);
  g_autofree gchar *log = NULL;

  test_pipeline_run (run);
  log = test_mira220_get_log (run);
  fail_unless_equals_string (log, "");
}
GST_END_TEST;

static TestPipeline *
new_with_upload (const gchar *upload, const gchar *rest)
{
  g_autofree gchar *path = test_file_new ("upload.txt", upload, -1);

  return test_mira220_new ("", "num-buffers=1 init-file=%s %s", path, rest);
}

static const gchar *const burning_uploads[] = {
  "WRITE 0x04 TO 0x0080\nWRITE 0x01 TO 0x0080\n",
  "WRITE 0x04 TO 0x0080\nwrite 5 to 128\n",
  "0x0080,0x04\n0x80,0xFF,burn\n",
  "REG = 0x0080, 0x04\nREG = 0x0080, 0x03\n",
  "REG = 0x0080, 0x04\nBITSET = 0x0080, 0x01\n",
  "WRITE 0x04 TO 0x0080\nWRITE 0x101 TO 0x0080\n",
  "WRITE 0x04 TO 0x0080\nWRITE 0x01 TO 0x10080\n",
};

GST_START_TEST (test_upload_cannot_burn_otp)
{
  g_autoptr (TestPipeline) run = new_with_upload (burning_uploads[__i__], "");
  g_autofree gchar *log = NULL;

  test_pipeline_run (run);
  fail_unless (run->error);
  fail_unless (strstr (run->error->message, "ine 2"), run->error->message);
  log = test_mira220_get_log (run);
  fail_unless_equals_string (log, "");
}
GST_END_TEST;

static gboolean
write_register (TestPipeline *run, guint address, guint value)
{
  gboolean done;

  g_signal_emit_by_name (test_pipeline_get (run, "src"), "write-register",
      address, value, &done);
  return done;
}

GST_START_TEST (test_signal_cannot_burn_otp)
{
  g_autoptr (TestPipeline) run = test_mira220_new ("", "! " SMALL);
  gint byte;

  /* All is set up to burn zeros over word 0x3A, the revision. */
  gst_element_set_state (run->pipeline, GST_STATE_READY);
  fail_unless (write_register (run, 0x0080, 0x04));
  fail_unless (write_register (run, 0x0086, 0x3A));
  for (guint value = 1; value < 0x200; value += 2)
    fail_if (write_register (run, 0x0080, value));
  fail_if (write_register (run, 0x10080, 0x01));
  fail_unless (test_pipeline_has_warning (run, "would burn"));

  fail_unless (write_register (run, 0x0080, 0x02));
  g_signal_emit_by_name (test_pipeline_get (run, "src"), "read-register",
      0x0082, &byte);
  fail_unless_equals_int (byte, 2);
}
GST_END_TEST;

GST_START_TEST (test_upload_does_not_start)
{
  g_autoptr (TestPipeline) run =
      new_with_upload ("0x1003,0x10\n0x1002,0x04\n0x10F0,0x01\n0x1003,0x08\n"
                       "0x0041,0x01\n0x0043,0x0D\n0x1077,0x5A\n",
          "! " SMALL);
  g_autofree gchar *log = NULL;

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  log = test_mira220_get_log (run);
  fail_unless (strstr (log, "1077=5A"));
  fail_if (strstr (log, "10F0=") || strstr (log, "1003=10") ||
      strstr (log, "1003=08") || strstr (log, "0041=01"));
  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 1);
}
GST_END_TEST;

/* One lane, rows of 700, 10 bits, VGA at 50 fps, and some features. */
#define ONE_LANE_UPLOAD \
  "0x6012,0\n0x102B,0xBC\n0x102C,2\n0x209E,4\n0x1087,0xE0\n0x1088,1\n" \
  "0x2008,0x40\n0x2009,1\n0x1012,0x69\n0x1013,2\n0x24DC,0x13\n0x207C,2\n"

GST_START_TEST (test_upload_beats_defaults)
{
  g_autoptr (TestPipeline) run = new_with_upload (ONE_LANE_UPLOAD, "");
  g_autoptr (GstCaps) expected = gst_caps_from_string (
      "video/x-mipi-raw,format=GRAY10m,width=640,height=480,framerate=50/1");

  test_pipeline_run_ok (run);
  fail_unless (gst_caps_is_subset (gst_sample_get_caps (run->samples->pdata[0]),
      expected));
  fail_unless_equals_int (written (run, 0x6012, 1), 0);
  fail_unless_equals_int (written (run, 0x102B, 2), 700);
  fail_unless_equals_int (written (run, 0x1012, 2), 617);
  fail_unless_equals_int (written (run, 0x24DC, 1), 0x13);
  fail_unless_equals_int (written (run, 0x207C, 1), 2);
}
GST_END_TEST;

GST_START_TEST (test_properties_beat_upload)
{
  g_autoptr (TestPipeline) run = new_with_upload (ONE_LANE_UPLOAD,
      "lanes=2 bit-depth=12 defect-correction=off virtual-channel=0");

  test_pipeline_run_ok (run);
  fail_unless_equals_int (written (run, 0x6012, 1), 1);
  fail_unless_equals_int (written (run, 0x102B, 2), 304);
  fail_unless_equals_int (written (run, 0x209E, 1), 2);
  fail_unless_equals_int (written (run, 0x24DC, 1), 0x10);
  fail_unless_equals_int (written (run, 0x207C, 1), 0);
}
GST_END_TEST;

GST_START_TEST (test_log_reads_back)
{
  g_autoptr (TestPipeline) logged = test_mira220_shoot (test_mira220_flat (),
      "exposure-time=2000 data-rate=800 lanes=1 black-level=40 bit-depth=10 "
      "sleep-mode=ulps",
      SMALL ",framerate=25/1");
  g_autoptr (TestPipeline) replayed = NULL;
  g_autofree gchar *path = NULL;
  g_autofree gchar *properties = NULL;
  g_autofree guint16 *before = NULL;
  g_autofree guint16 *after = NULL;
  GstRawInfo info;

  gst_element_set_state (logged->pipeline, GST_STATE_NULL);
  g_object_get (test_pipeline_get (logged, "src"), "register-log", &path, NULL);
  properties = g_strdup_printf ("exposure-time=2000 init-file=%s", path);
  replayed =
      test_mira220_shoot (test_mira220_flat (), properties, "video/x-raw");

  fail_unless (
      gst_caps_is_equal (gst_sample_get_caps (logged->samples->pdata[0]),
          gst_sample_get_caps (replayed->samples->pdata[0])));
  before = test_sample_get_counts (logged->samples->pdata[0], &info);
  after = test_sample_get_counts (replayed->samples->pdata[0], &info);
  fail_unless (memcmp (before, after, 2 * info.width * info.height) == 0);
  fail_unless_equals_int (written (replayed, 0x102B, 2), 1140);
}
GST_END_TEST;

static Suite *
mira220src_registers_suite (void)
{
  Suite *suite = suite_create ("mira220src-registers");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_power_up_sequence);
  tcase_add_loop_test (tc, test_table_16, 0, G_N_ELEMENTS (table_16));
  tcase_add_loop_test (tc, test_tables_19_and_38, 0,
      2 * G_N_ELEMENTS (table_19));
  tcase_add_loop_test (tc, test_table_26, 0, 16);
  tcase_add_loop_test (tc, test_features, 0, G_N_ELEMENTS (features));
  tcase_add_test (tc, test_wrong_hardware);
  tcase_add_test (tc, test_nothing_is_written_to_a_stranger);
  tcase_add_loop_test (tc, test_upload_cannot_burn_otp, 0,
      G_N_ELEMENTS (burning_uploads));
  tcase_add_test (tc, test_signal_cannot_burn_otp);
  tcase_add_test (tc, test_upload_does_not_start);
  tcase_add_test (tc, test_upload_beats_defaults);
  tcase_add_test (tc, test_properties_beat_upload);
  tcase_add_test (tc, test_log_reads_back);
  return suite;
}

GST_CHECK_MAIN (mira220src_registers);
