/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's parts below the element: that the model punishes a wrong
 * driver, the driver on other buses, and the timing arithmetic. */

#include "support/pipeline.h"

#undef GST_CAT_DEFAULT
#include "emulator/mira-link.h"
#include "sensors/mira220/model.h"
#include "sensors/mira220/timing.h"
#include "sensors/mira220/driver.h"

#include <math.h>
#include <string.h>

typedef struct {
  GstElement *element;
  GstAmsHost host;
  GstAmsMiraEmulator *emulator;
  GstAmsBus *bus;
} Bench;

static Bench bench;

static void
set_up (void)
{
  g_autoptr (GstAmsOptions) options = gst_ams_options_new ("noise=0");

  bench.element = gst_element_factory_make ("mira220src", NULL);
  gst_ams_host_init (&bench.host, bench.element);
  bench.emulator =
      gst_ams_mira_emulator_new (gst_ams_mira220_model_new, options, NULL);
  bench.bus = gst_ams_emulated_bus_new (&bench.host, bench.emulator);
}

static void
tear_down (void)
{
  gst_ams_bus_free (bench.bus);
  gst_ams_mira_emulator_free (bench.emulator);
  gst_ams_host_clear (&bench.host);
  gst_object_unref (bench.element);
}

/* Takes writes as "401E=02 4038=3B". */
static void
write_all (const gchar *writes)
{
  g_auto (GStrv) list = g_strsplit (writes, " ", -1);

  for (guint i = 0; list[i]; i++) {
    gst_ams_mira_emulator_write (bench.emulator,
        g_ascii_strtoull (list[i], NULL, 16),
        g_ascii_strtoull (list[i] + 5, NULL, 16));
  }
}

#define CALIBRATE \
  "401E=02 4038=3B 4015=03 4016=42 403B=0D 4040=35 4041=47 4042=05 402A=4C " \
  "4029=31 4009=14 403E=10"
#define CONFIGURE "6012=01 6006=01 1012=12 1013=00 205B=64 24DC=00 1002=04"
#define START "1003=10 10F0=01"

static GstAmsMiraPicture
next_picture (void)
{
  GstAmsMiraPicture picture;

  fail_unless (gst_ams_mira_emulator_next (bench.emulator, &picture));
  return picture;
}

typedef enum {
  GOOD,
  NO_FRAME,
  GARBLED,
  WRONG_LEVELS
} Outcome;

static const struct {
  const gchar *writes;
  Outcome outcome;
} mistakes[] = {
  { "", GOOD },
  { "6006=00", NO_FRAME },
  { "0043=0D", NO_FRAME },
  { "6015=01", NO_FRAME },
  { "5004=01", NO_FRAME },
  { "6006=00 6012=00 6006=01", GARBLED },
  { "6006=00 6012=00 6006=01 102B=60 102C=02", GOOD },
  { "5004=01 5087=53 5090=02 5004=00", GARBLED },
  { "5004=01 5087=53 5090=02 5004=00 102B=33 102C=02", GOOD },
  { "102B=2B 102C=01", GARBLED },
  { "1012=06 1013=00", GARBLED },
  { "209E=04", GARBLED },
  { "2008=80 2009=02", GARBLED },
  { "401E=00", WRONG_LEVELS },
  { "403B=0B", WRONG_LEVELS },
  { "4009=1B", WRONG_LEVELS },
};

GST_START_TEST (test_model_shows_mistakes)
{
  GstAmsMiraPicture picture;
  const GstAmsShot *shot = &picture.frame.shot;
  Outcome outcome = GOOD;

  write_all (CALIBRATE " " CONFIGURE);
  write_all (mistakes[__i__].writes);
  write_all (START);
  if (!gst_ams_mira_emulator_next (bench.emulator, &picture))
    outcome = NO_FRAME;
  else if (picture.frame.garbled)
    outcome = GARBLED;
  else if (shot->gain != 1 || shot->black != 100)
    outcome = WRONG_LEVELS;
  fail_unless_equals_int (outcome, mistakes[__i__].outcome);
}
GST_END_TEST;

static guint
next_exposure_rows (void)
{
  return lround (
      (next_picture ().frame.shot.exposure - 18.095e-6) * 38.4e6 / 304);
}

GST_START_TEST (test_model_latches)
{
  write_all (CONFIGURE " 100C=10 100D=01 " START);
  fail_unless_equals_int (next_exposure_rows (), 0x110);
  write_all ("100C=20 100D=02");
  fail_unless_equals_int (next_exposure_rows (), 0x110);
  write_all ("100D=03 100C=30");
  fail_unless_equals_int (next_exposure_rows (), 0x220);
  fail_unless_equals_int (next_exposure_rows (), 0x320);
}
GST_END_TEST;

GST_START_TEST (test_model_counts_frames)
{
  GstAmsMiraPicture picture;

  write_all (CONFIGURE " 1002=00 10F2=02 10F3=00 100C=01 100D=00 " START);
  next_picture ();
  next_picture ();
  fail_if (gst_ams_mira_emulator_next (bench.emulator, &picture));
}
GST_END_TEST;

GST_START_TEST (test_model_waits_for_req_frame)
{
  GstAmsMiraPicture picture;

  write_all (CONFIGURE " 1001=40 1003=08 0041=01 0041=00");
  fail_if (gst_ams_mira_emulator_next (bench.emulator, &picture));
  write_all ("0042=01");
  next_picture ();
}
GST_END_TEST;

GST_START_TEST (test_model_blanks_unpowered_columns)
{
  GstAmsMiraPicture picture;

  write_all (CONFIGURE " 1087=01 1088=00 4007=44 401C=6B " START);
  picture = next_picture ();
  gst_ams_mira_emulator_draw (bench.emulator, &picture);
  for (guint x = 0; x < 1600; x++)
    fail_unless ((picture.counts[x] > 0) == (x >= 160 && x < 1440));
}
GST_END_TEST;

GST_START_TEST (test_driver_needs_an_upload)
{
  g_autoptr (GError) error = NULL;

  bench.bus->has_upload = FALSE;
  fail_if (gst_ams_mira220_open (&bench.host, bench.bus, &error));
  fail_unless (strstr (error->message, "init-file"), error->message);
  fail_unless (strstr (error->message, "ams"), error->message);
}
GST_END_TEST;

GST_START_TEST (test_driver_keeps_a_kernel_drivers_stream)
{
  GstAmsMode mode = { .info = { .width = 1600, .height = 1400, .depth = 12 } };
  GstAmsSensor *sensor;
  GstAmsMiraPicture picture;

  write_all ("6006=01 102B=60 102C=02 1012=12 1013=00 1002=04 207C=01 " START);
  sensor = gst_ams_mira220_open (&bench.host, bench.bus, NULL);
  picture = next_picture ();
  fail_if (picture.frame.garbled);
  fail_unless (picture.frame.lanes == 1 && picture.frame.virtual_channel == 1);

  fail_unless (sensor->ops->plan (sensor, &mode, NULL));
  fail_unless (mode.lanes == 1 && mode.virtual_channel == 1);
  sensor->ops->free (sensor);
}
GST_END_TEST;

GST_START_TEST (test_timing_properties)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (220);

  for (guint i = 0; i < 5000; i++) {
    guint row = i % 2 ? 304 : g_rand_int_range (rand, 300, 65536);
    Mira220RowLengths rows = { row, i % 2 ? 300 : row };
    guint height = g_rand_int_range (rand, 1, 1401);
    GstAmsRate min, max, rate;
    Mira220Timing timing;
    gdouble period, exposure;

    mira220_get_rate_range (rows, height, &min, &max);
    fail_unless (min.n > 0 && min.d > 0 && max.n > 0 && max.d > 0);
    period =
        g_rand_double_range (rand, 1e6 * max.d / max.n, 1e6 * min.d / min.n);
    rate = i % 5 == 0 ? max : (GstAmsRate){ 1000000, (gint) ceil (period) };
    period = 1e6 * rate.d / rate.n;
    timing = mira220_timing_for_rate (rows, height, rate);

    /* Equations 1 and 2. */
    fail_unless (timing.vblank >= ceil (1928.0 / timing.row_length) + 11);
    fail_unless (mira220_frame_time_us (&timing) <= period + 1e-3);
    fail_unless (mira220_frame_time_us (&timing) > period - row / 38.4 - 1);
    exposure =
        mira220_rows_to_us (&timing, mira220_max_exposure_rows (&timing));
    fail_unless (
        exposure <= mira220_frame_time_us (&timing) - 1928 / 38.4 + 1e-3);
  }
}
GST_END_TEST;

static Suite *
mira220_suite (void)
{
  Suite *suite = suite_create ("mira220");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_checked_fixture (tc, set_up, tear_down);
  tcase_add_loop_test (tc, test_model_shows_mistakes, 0,
      G_N_ELEMENTS (mistakes));
  tcase_add_test (tc, test_model_latches);
  tcase_add_test (tc, test_model_counts_frames);
  tcase_add_test (tc, test_model_waits_for_req_frame);
  tcase_add_test (tc, test_model_blanks_unpowered_columns);
  tcase_add_test (tc, test_driver_needs_an_upload);
  tcase_add_test (tc, test_driver_keeps_a_kernel_drivers_stream);
  tcase_add_test (tc, test_timing_properties);
  return suite;
}

GST_CHECK_MAIN (mira220);
