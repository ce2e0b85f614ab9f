/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Uploads and calibration values, as the elements apply them. */

#include "support/mira220.h"
#include "support/smartsens.h"

#include <sys/stat.h>

static TestPipeline *
shoot_upload (const gchar *options, const gchar *text, const gchar *properties,
    const gchar *caps)
{
  g_autofree gchar *path = test_file_new ("upload", text, -1);
  g_autofree gchar *all = g_strdup_printf ("init-file=%s %s", path, properties);

  return test_mira220_shoot (options, all, caps);
}

GST_START_TEST (test_script_follows_the_revision)
{
  g_autoptr (TestPipeline) run = shoot_upload (__i__ ? "otp=blank" : "",
      "def initSensor(imager):\n"
      "    rev = get_sensor_revision(imager)\n"
      "    if rev == 2:\n"
      "        imager.write(0x4101, 1)\n"
      "        imager.write(0x4102, 2)\n"
      "    \n"
      "    imager.write(0x4103, 3)\n"
      "    imager.write(0x4104, 4) if rev == 2 else imager.write(0x4104, 5)\n"
      "    if rev == 1:\n\t    imager.write(0x4105, 6)\n"
      "    else:\n\t    imager.write(0x4105, 7)\n",
      "", TEST_MIRA220_SMALL);
  g_autofree gchar *log = test_mira220_get_log (run);

  fail_unless_equals_int (strstr (log, "4101=01 4102=02") == NULL, __i__);
  test_mira220_assert_logged (run,
      __i__ ? "4103=03 4104=05 4105=06" : "4103=03 4104=04 4105=07");
}
GST_END_TEST;

GST_START_TEST (test_init_table)
{
  g_autoptr (TestPipeline) run = shoot_upload ("",
      "static reg a[] = { {0x4101, 1} };\nstatic reg b[] = { {0x4101, 2} };",
      "init-table=b", TEST_MIRA220_SMALL);

  fail_unless_equals_int (test_mira220_written (run, 0x4101, 1), 2);
  fail_if (test_pipeline_has_warning (run, ""));
}
GST_END_TEST;

GST_START_TEST (test_skipped_wait_warns)
{
  g_autoptr (TestPipeline) run =
      shoot_upload ("", "0x3622,0x01\nWait 10 ms for the PLL\n0x3630,0x22\n",
          "", TEST_MIRA220_SMALL);

  fail_unless (test_pipeline_has_warning (run, "line 2: \"Wait 10 ms"));
}
GST_END_TEST;

GST_START_TEST (test_fifo_without_a_writer)
{
  g_autofree gchar *path = test_file_new ("fifo", NULL, 0);

  fail_if (mkfifo (path, 0600));
  test_pipeline_assert_error (test_pipeline_new ("mira030src " TEST_QUIET
                                                 " init-file=%s",
                                  path),
      "it is a pipe");
}
GST_END_TEST;

/* Table 35 has no 0x4017 or 0x4018, and only the low six bits of 0x403B. */
GST_START_TEST (test_otp_restores_only_table_35)
{
  g_autoptr (TestPipeline) run = shoot_upload ("",
      "0x4017,0x11\n0x4018,0x3F\n0x403B,0xCB", "", TEST_MIRA220_SMALL);

  assert_equals_int_hex (test_mira220_written (run, 0x4017, 2), 0x3F11);
  assert_equals_int_hex (test_mira220_written (run, 0x403B, 1), 0xCD);
}
GST_END_TEST;

/* Two lanes at 1000 Mbit/s send a row of 1600 12-bit pixels in 369 cycles. */
GST_START_TEST (test_uploaded_row_length)
{
  guint uploaded = __i__ ? 360 : 416;
  g_autoptr (TestPipeline) logged =
      test_mira220_shoot ("", "data-rate=1000", TEST_MIRA220_SMALL);
  g_autofree gchar *path = NULL;
  g_autofree gchar *log = NULL;
  g_autofree gchar *text = NULL;
  g_autoptr (TestPipeline) run = NULL;

  g_object_get (test_pipeline_get (logged, "src"), "register-log", &path, NULL);
  fail_unless (g_file_get_contents (path, &log, NULL, NULL));
  text = g_strdup_printf ("%s0x102B,%u\n0x102C,1\n", log, uploaded - 256);
  run = shoot_upload ("", text, "", "video/x-mipi-raw,width=1600,height=8");

  fail_unless_equals_int (test_mira220_written (run, 0x102B, 2),
      __i__ ? 456 : 416);
  fail_unless_equals_int (test_pipeline_has_warning (run, "row length of 360"),
      __i__);
}
GST_END_TEST;

/* The registers are those of the kit's hdrc.py and hdr_voltage.py. */
GST_START_TEST (test_hdr_settings)
{
  g_autoptr (TestCapture) on = test_capture_new (
      "mira130src hdr=true hdr-calibration=true hdr-knee=-20 ! " TEST_SMALL);
  g_autoptr (TestCapture) off = test_capture_new (
      "mira130src hdr=true hdr-calibration=false hdr-knee=30 ! " TEST_SMALL);
  g_autoptr (TestCapture) linear =
      test_capture_new ("mira130src hdr-knee=30 ! " TEST_SMALL);

  assert_equals_int_hex (test_capture_get (on, 0x5001, 1) & 0x08, 0);
  assert_equals_int_hex (test_capture_get (on, 0x3222, 1), 0x30);
  assert_equals_int_hex (test_capture_get (on, 0x4416, 2), 20 << 8 | 1);
  assert_equals_int_hex (test_capture_get (off, 0x5001, 1) & 0x08, 0x08);
  assert_equals_int_hex (test_capture_get (off, 0x3222, 1), 0);
  assert_equals_int_hex (test_capture_get (off, 0x4416, 2), 30 << 8);
  fail_unless_equals_int (test_capture_find (linear, 0, 0x4416, -1), -1);
  fail_unless_equals_int (linear->n_warnings, 1);
}
GST_END_TEST;

static Suite *
vendor_files_suite (void)
{
  Suite *suite = suite_create ("vendor-files");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_script_follows_the_revision, 0, 2);
  tcase_add_test (tests, test_init_table);
  tcase_add_test (tests, test_skipped_wait_warns);
  tcase_add_test (tests, test_fifo_without_a_writer);
  tcase_add_test (tests, test_otp_restores_only_table_35);
  tcase_add_loop_test (tests, test_uploaded_row_length, 0, 2);
  tcase_add_test (tests, test_hdr_settings);
  return suite;
}

GST_CHECK_MAIN (vendor_files);
