/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Table numbers are those of the Mira030's datasheet v3. */

#include "config.h"

#include "support/smartsens.h"

/* The coarse gains of tables 21 and 22, with their register values. */
static const guint coarse_gains[][2] = { { 1, 0 }, { 2, 1 }, { 4, 3 },
  { 8, 7 } };

/* Every row of tables 20 and 21. */
GST_START_TEST (test_analogue_gains)
{
  g_autofree gchar *scene = test_flat_scene_new (1);

  for (guint row = 0; row < 16; row++) {
    gdouble gain = coarse_gains[__i__][0] * (1 + 0.0625 * row);
    g_autoptr (TestCapture) capture = test_capture_new (
        "mira030src %s exposure-time=500 analogue-gain=%g ! " TEST_SMALL, scene,
        gain);

    assert_equals_int_hex (test_capture_get (capture, 0x3E03, 1), 0x0B);
    fail_unless_equals_int (test_capture_get (capture, 0x3E08, 1) >> 2,
        coarse_gains[__i__][1]);
    assert_equals_int_hex (test_capture_get (capture, 0x3E09, 1), 0x10 + row);
    assert_equals_int_hex (test_capture_get (capture, 0x3314, 1),
        gain < 2 ? 0x1E : 0x4F);
    assert_equals_int_hex (test_capture_get (capture, 0x3317, 1),
        gain < 2 ? 0x10 : 0x0F);
    fail_unless_equals_float (capture->sensor.analogue_gain, gain);
    assert_near (test_capture_mean (capture), 1023 * 0.05 * gain, 1);
  }
}
GST_END_TEST;

/* Every row of table 22, in the registers that datasheet v2 names for it. */
GST_START_TEST (test_digital_gains)
{
  g_autofree gchar *scene = test_flat_scene_new (1);

  for (guint row = 0; row < 16; row++) {
    gdouble gain = coarse_gains[__i__][0] * (1 + 0.0625 * row);
    g_autoptr (TestCapture) capture = test_capture_new (
        "mira030src %s exposure-time=1000 digital-gain=%g ! " TEST_SMALL, scene,
        gain);

    fail_unless_equals_int (test_capture_get (capture, 0x3E06, 1) & 3,
        coarse_gains[__i__][1]);
    assert_equals_int_hex (test_capture_get (capture, 0x3E07, 1),
        0x80 + 8 * row);
    fail_unless_equals_float (capture->sensor.digital_gain, gain);
    assert_near (test_capture_mean (capture), 1023 * 0.1 * gain, 1);
  }
}
GST_END_TEST;

/* Lines of 1200 clocks at 72 MHz: 1002 µs is 60 lines and 2/16. */
GST_START_TEST (test_rounding)
{
  g_autoptr (TestCapture) capture =
      test_capture_new ("mira030src line-length=1200 exposure-time=1002 "
                        "analogue-gain=3.96 digital-gain=1.01 ! " TEST_SMALL);

  assert_equals_int_hex (test_capture_get (capture, 0x3E01, 2), 0x03C2);
  assert_near (capture->sensor.exposure_time, 1002.083, 0.001);
  fail_unless_equals_float (capture->sensor.analogue_gain, 4);
  fail_unless_equals_float (capture->sensor.digital_gain, 129.0 / 128);
}
GST_END_TEST;

GST_START_TEST (test_companions_follow_the_upload)
{
  static const struct {
    const gchar *upload;
    guint gain;
    guint expected[2];
  } cases[] = {
    { "0x3314,0x3A\n0x3317,0x20", 1, { 0x3A, 0x20 } },
    { "0x3314,0x3A\n0x3317,0x20", 2, { 0x44, 0x0F } },
    { "0x3314,0x1E\n0x3317,0x1B", 2, { 0x6F, 0x10 } },
    { "0x3314,0x1E\n0x3317,0x1B", 4, { 0x76, 0x0F } },
    { "0x3314,0x4F\n0x3317,0x0F", 1, { 0x1E, 0x10 } },
    { "0x3314,0x01\n0x3317,0x02", 1, { 0x01, 0x02 } },
    { "0x3314,0x01\n0x3317,0x02", 8, { 0x4F, 0x0F } },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree gchar *path = test_file_new ("upload.csv", cases[i].upload, -1);
    g_autoptr (TestCapture) capture = test_capture_new (
        "mira030src init-file=%s analogue-gain=%u ! " TEST_SMALL, path,
        cases[i].gain);

    assert_equals_int_hex (test_capture_get (capture, 0x3314, 1),
        cases[i].expected[0]);
    assert_equals_int_hex (test_capture_get (capture, 0x3317, 1),
        cases[i].expected[1]);
  }
}
GST_END_TEST;

/* Tables 14 and 24. */
GST_START_TEST (test_register_fields)
{
  static const struct {
    const gchar *properties;
    guint address;
    guint expected;
  } cases[] = {
    { "", 0x3652, 0x44 },
    { "drive-strength=7", 0x3651, 0x07 },
    { "lp-drive-strength=1", 0x3650, 0x01 },
    { "lane0-delay=700 lane1-invert=true", 0x3652, 0x7C },
    { "lane1-delay=160 lane0-invert=true", 0x3652, 0xC2 },
    { "clock-lane-delay=0 clock-lane-invert=true", 0x3654, 0x08 },
    { "black-level-channels=one", 0x3905, 0x40 },
    { "black-level-channels=four", 0x3905, 0x00 },
    { "black-level-channels=four", 0x3928, 0x01 },
    { "black-level-channels=eight", 0x3928, 0x00 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (TestCapture) capture =
        test_capture_new ("mira030src %s ! " TEST_SMALL, cases[i].properties);

    assert_equals_int_hex (test_capture_get (capture, cases[i].address, 1),
        cases[i].expected);
    fail_unless_equals_int (capture->n_warnings, 0);
  }
}
GST_END_TEST;

/* Table 16. The picture is the one that MIPI gives. */
GST_START_TEST (test_lvds)
{
  static const gchar *const tails[] = { TEST_SMALL,
    "application/x-mira-lvds,width=64,height=32 ! miralvdsdepay" };
  guint depth = 8 + 2 * (__i__ % 3);
  guint lanes = 1 + __i__ / 3 % 2;
  gboolean lsb_first = __i__ >= 6;
  g_autofree gchar *source =
      g_strdup_printf ("mira030src bit-depth=%u lanes=%u exposure-time=4000",
          depth, lanes);
  g_autoptr (TestCapture) mipi = test_capture_new ("%s ! " TEST_SMALL, source);

  for (guint i = 0; i < G_N_ELEMENTS (tails); i++) {
    g_autoptr (TestCapture) lvds = test_capture_new (
        "%s interface=lvds lvds-bit-order=%s lvds-dummy0=0x12 lvds-dummy1=0x34 "
        "! %s",
        source, lsb_first ? "lsb-first" : "msb-first", tails[i]);

    assert_equals_int_hex (test_capture_get (lvds, 0x3022, 1), 0x08);
    fail_unless_equals_int (test_capture_get (lvds, 0x302B, 1) >> 5, __i__ % 3);
    assert_equals_int_hex (test_capture_get (lvds, 0x4B00, 1),
        lsb_first ? 0 : 8);
    assert_equals_int_hex (test_capture_get (lvds, 0x4B02, 4), 0x00120034);
    fail_unless (lvds->info.width == 64 && lvds->info.height == 32);
    fail_if (memcmp (lvds->counts, mipi->counts, sizeof (guint16[64 * 32])));
    fail_unless_equals_float (lvds->sensor.exposure_time, 4000);
  }
  fail_unless (test_capture_mean (mipi) > 1);
}
GST_END_TEST;

GST_START_TEST (test_lvds_into_videoconvert)
{
  g_autoptr (TestCapture) lvds =
      test_capture_new ("mira030src interface=lvds ! videoconvert ! "
                        "video/x-raw,format=GRAY16_LE");
  g_autoptr (TestCapture) mipi =
      test_capture_new ("mira030src ! video/x-raw,format=GRAY16_LE");

  fail_unless (lvds->info.width == 640 && lvds->info.height == 480);
  fail_if (memcmp (lvds->counts, mipi->counts, sizeof (guint16[640 * 480])));
}
GST_END_TEST;

GST_START_TEST (test_lvds_settings_need_lvds)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira030src " TEST_QUIET " num-buffers=1 lvds-bit-order=lsb-first");

  test_pipeline_run_ok (run);
  fail_unless (test_pipeline_has_warning (run, "lvds-bit-order"));
}
GST_END_TEST;

static Suite *
mira030src_suite (void)
{
  Suite *suite = suite_create ("mira030src");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_analogue_gains, 0, 4);
  tcase_add_loop_test (tests, test_digital_gains, 0, 3);
  tcase_add_test (tests, test_rounding);
  tcase_add_test (tests, test_companions_follow_the_upload);
  tcase_add_test (tests, test_register_fields);
  tcase_add_loop_test (tests, test_lvds, 0, 12);
  tcase_add_test (tests, test_lvds_into_videoconvert);
  tcase_add_test (tests, test_lvds_settings_need_lvds);
  return suite;
}

GST_CHECK_MAIN (mira030src);
