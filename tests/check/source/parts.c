/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The parts of the source base class, each without the element. */

#include "fake-sensor.h"
#include "source/auto-exposure.h"
#include "source/period-check.h"
#include "source/timestamps.h"
#include "source/triggers.h"

#include <gst/check/gstcheck.h>
#include <math.h>
#include <string.h>

#define NONE GST_CLOCK_TIME_NONE
#define MS GST_MSECOND

static GstRawSensorValues
values_of (gdouble exposure_us, guint black)
{
  GstRawSensorValues values = { 0 };

  GST_RAW_SENSOR_SET (&values, EXPOSURE_TIME, exposure_time, exposure_us);
  GST_RAW_SENSOR_SET (&values, BLACK_LEVEL, black_level, black);
  return values;
}

static GstAmsFrameHistory *
new_history (void)
{
  GstRawSensorValues initial = values_of (100, 10);

  return gst_ams_frame_history_new (&initial);
}

static void
record (GstAmsFrameHistory *history, gdouble exposure_us, guint black,
    guint earliest, guint latest)
{
  GstRawSensorValues values = values_of (exposure_us, black);

  gst_ams_frame_history_record (history, &values, earliest, latest);
}

static GstRawSensorValues
at (GstAmsFrameHistory *history, guint frame)
{
  return gst_ams_frame_history_get (history, frame, frame);
}

/* -1 if it is not known. */
static gint
exposure_at (GstAmsFrameHistory *history, guint frame)
{
  GstRawSensorValues values = at (history, frame);

  return GST_RAW_SENSOR_HAS (&values, EXPOSURE_TIME)
      ? (gint) values.exposure_time
      : -1;
}

GST_START_TEST (test_each_field_keeps_its_own_delay)
{
  g_autoptr (GstAmsFrameHistory) history = new_history ();

  record (history, 200, 10, 5, 5);
  record (history, 200, 20, 4, 4);
  /* A slider may write any number of times within one frame. */
  for (guint i = 0; i <= 1000; i++)
    record (history, 300 + i, 20, 6, 6);

  assert_equals_int (at (history, 3).black_level, 10);
  assert_equals_int (at (history, 4).black_level, 20);
  assert_equals_int (exposure_at (history, 4), 100);
  assert_equals_int (exposure_at (history, 5), 200);
  assert_equals_int (exposure_at (history, 9), 1300);
}
GST_END_TEST

GST_START_TEST (test_a_value_in_doubt_is_absent)
{
  g_autoptr (GstAmsFrameHistory) history = new_history ();

  record (history, 200, 10, 10, 20);
  record (history, 300, 10, 15, 25);
  assert_equals_int (exposure_at (history, 9), 100);
  assert_equals_int (gst_ams_frame_history_get (history, 9, 30).known,
      GST_RAW_FIELD_BLACK_LEVEL);
  for (guint frame = 10; frame < 25; frame++)
    assert_equals_int (at (history, frame).known, GST_RAW_FIELD_BLACK_LEVEL);
  assert_equals_int (exposure_at (history, 25), 300);
}
GST_END_TEST

GST_START_TEST (test_a_full_history_forgets_but_never_lies)
{
  g_autoptr (GstAmsFrameHistory) history = new_history ();

  for (guint frame = 1; frame <= 1000; frame++)
    record (history, 100 + frame, 10, frame, frame);
  for (gint frame = 0; frame <= 1000; frame++) {
    gint exposure_us = exposure_at (history, frame);

    fail_unless (exposure_us == 100 + frame ||
        (exposure_us < 0 && frame >= 32 && frame <= 968));
    fail_unless (at (history, frame).known & GST_RAW_FIELD_BLACK_LEVEL);
  }
  fail_unless (exposure_at (history, 2000) == 1100);
}
GST_END_TEST

static GstClockTime
stamp (GstAmsTimestamps *timestamps, GstClockTime captured,
    GstClockTime running, GstClockTime monotonic)
{
  return gst_ams_timestamps_stamp (timestamps, captured,
      (GstAmsClockReading){ running, monotonic }, NONE);
}

GST_START_TEST (test_timestamps_keep_a_frame_s_age_and_rise)
{
  GstAmsTimestamps t;

  gst_ams_timestamps_init (&t);
  gst_ams_timestamps_resume (&t, 5000 * MS);
  gst_ams_timestamps_start (&t, 5001 * MS);
  assert_equals_uint64 (stamp (&t, 5010 * MS, 30 * MS, 5030 * MS), 10 * MS);
  /* The monotonic clock was read 5 ms late. */
  assert_equals_uint64 (stamp (&t, 5050 * MS, 70 * MS, 5075 * MS),
      50 * MS - 100 * GST_USECOND);
  assert_equals_uint64 (stamp (&t, NONE, 90 * MS, 5090 * MS), 90 * MS);
  assert_equals_uint64 (stamp (&t, 5060 * MS, 95 * MS, 5095 * MS), 90 * MS + 1);
  fail_if (gst_ams_timestamps_is_from_pause (&t, 4000 * MS));

  gst_ams_timestamps_resume (&t, 6000 * MS);
  fail_unless (gst_ams_timestamps_is_from_pause (&t, 5999 * MS));
  fail_if (gst_ams_timestamps_is_from_pause (&t, 6001 * MS));
  gst_ams_timestamps_flush (&t);
  assert_equals_uint64 (stamp (&t, 6001 * MS, 20 * MS, 6020 * MS), 1 * MS);
  gst_ams_timestamps_clear (&t);
}
GST_END_TEST

GST_START_TEST (test_late_and_lost_frames_are_no_other_period)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (8);
  GstAmsPeriodCheck check = { 0 };
  guint64 frame = 0;

  for (; frame < 5000; frame += g_rand_int_range (rand, 1, 4)) {
    gint late_ms =
        frame > 3 && g_rand_boolean (rand) ? g_rand_int_range (rand, 0, 9) : 0;

    gst_ams_period_check_add (&check, frame, (frame * 10 + late_ms) * MS, 1e4);
    fail_if (check.verdict == GST_AMS_PERIOD_DIFFERENT);
  }
  assert_equals_int (check.verdict, GST_AMS_PERIOD_AS_CLAIMED);
  for (guint i = 0; i < 15; i++)
    gst_ams_period_check_add (&check, frame + i,
        (frame * 10 + i * (guint64) 12) * MS, 1e4);
  assert_equals_int (check.verdict, GST_AMS_PERIOD_DIFFERENT);
  fail_unless (fabs (check.measured_us - 12000) < 200);
}
GST_END_TEST

/* The element only lends its class and its name. */
static GstElement *element;
static GstAmsHost host;
static GstAmsRequests *requests;
static GstAmsLifecycle device;

static void
setup (void)
{
  fake_sensor_setup ();
  element = gst_element_factory_make ("fakesensorsrc", NULL);
  gst_ams_host_init (&host, element);
  requests = gst_ams_requests_new (G_OBJECT_GET_CLASS (element));
  gst_ams_lifecycle_init (&device, &host, &fake_descriptor);
}

static void
teardown (void)
{
  gst_ams_lifecycle_close (&device);
  gst_ams_requests_free (requests);
  gst_ams_host_clear (&host);
  gst_object_unref (element);
}

static gboolean
start_device (void)
{
  return gst_ams_lifecycle_open (&device, NULL) &&
      gst_ams_lifecycle_configure (&device, &(GstAmsMode){ 0 }, NULL) &&
      gst_ams_lifecycle_start (&device, NULL);
}

static void
request (const gchar *name, const gchar *text)
{
  GParamSpec *pspec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), name);
  g_autoptr (GstAmsSettings) values = NULL;
  g_auto (GValue) value = G_VALUE_INIT;

  fail_unless (
      gst_value_deserialize (g_value_init (&value, pspec->value_type), text));
  gst_ams_requests_set (requests, pspec, &value);
  g_slist_free (gst_ams_requests_list_pending (requests, &values));
  gst_ams_requests_accept (requests, values, name, FALSE);
}

GST_START_TEST (test_whatever_fails_all_is_stopped_and_freed_once)
{
  static const gchar *const cases[][2] = {
    { "connect", "connect free capture-free " },
    { "configure", "connect configure stop capture-stop free capture-free " },
    { "capture-start",
        "connect configure capture-start stop capture-stop free "
        "capture-free " },
    { NULL,
        "connect configure capture-start start stop capture-stop free "
        "capture-free " },
  };

  fake.failing_call = cases[__i__][0];
  assert_equals_int (start_device (), fake.failing_call == NULL);
  gst_ams_lifecycle_stop (&device);
  gst_ams_lifecycle_close (&device);
  gst_ams_lifecycle_close (&device);
  assert_equals_string (fake.calls->str, cases[__i__][1]);
}
GST_END_TEST

GST_START_TEST (test_auto_exposure_scales_the_frame_s_own_exposure)
{
  GstAmsMetering dim = { .share = { [6] = 1 }, .level = { [6] = 0.1 } };
  GstAmsAutoExposure ae;

  fail_unless (start_device ());
  gst_ams_auto_exposure_init (&ae, &host, requests, FALSE);
  /* Frames that were under way must not push it further. */
  for (guint i = 0; i < 3; i++) {
    gst_ams_auto_exposure_adjust (&ae, device.connection.sensor, &dim,
        &(GstAmsExposure){ 2000, 1, 1 });
    fail_unless (
        fabs (gst_ams_requests_get_exposure (requests).time_us - 8000) < 20);
  }
  request ("exposure-time", "300");
  gst_ams_auto_exposure_adjust (&ae, device.connection.sensor, &dim,
      &(GstAmsExposure){ 2000, 1, 1 });
  assert_equals_float (gst_ams_requests_get_exposure (requests).time_us, 300);
}
GST_END_TEST

static gboolean
read_flag (gpointer flag)
{
  return *(gboolean *) flag;
}

GST_START_TEST (test_waiting_triggers_fire_one_for_each_frame)
{
  GstAmsControls controls;
  gboolean ready = FALSE;
  GstAmsTriggers *triggers =
      gst_ams_triggers_new (&device, requests, &controls, read_flag, &ready);

  request ("trigger-mode", "software");
  fail_unless (start_device ());
  gst_ams_controls_init (&controls, &device.connection, requests);
  gst_ams_controls_start (&controls, &device.mode);
  g_string_truncate (fake.calls, 0);
  for (guint i = 0; i < 2; i++)
    fail_unless (gst_ams_triggers_fire (triggers, NULL));
  assert_equals_string (fake.calls->str, "");

  ready = TRUE;
  fail_unless (gst_ams_triggers_fire_waiting (triggers, NULL));
  assert_equals_string (fake.calls->str, "trigger ");
  for (guint i = 0; i < 3; i++) {
    fake.n_begun++;
    fail_unless (gst_ams_triggers_fire_waiting (triggers, NULL));
    assert_equals_string (fake.calls->str, "trigger trigger ");
  }
  gst_ams_controls_stop (&controls);
  gst_ams_triggers_free (triggers);
}
GST_END_TEST

GST_START_TEST (test_a_cycle_s_text)
{
  static const gchar *const wrong[][2] = { { "strobe", "not one property=" },
    { "strobe=maybe", "Give true or false" },
    { "strobe=true;;strobe=false", "step 1 of the cycle, it is empty" },
    { "strobe=true,strobe=false", "Separate steps with ';'" },
    { "strobe=true strobe=false", "not one property=" },
    { "exposure-time=nan", "a number from 1 to" },
    { "exposure-time=2ms", "a number from 1 to" },
    { "exposure-time=", "a number from 1 to" },
    { "analogue-gain=1,5", "'5' is not one" },
    { "analogue-gain=5", "from 1 to 4" },
    { "digital-gain=2", "These can: exposure-time, analogue-gain, strobe." },
    { "lanes=2", "'lanes' cannot change" }, { "\xff=1", "cannot change" } };
  GObjectClass *klass = G_OBJECT_GET_CLASS (element);
  g_autoptr (GString) many = g_string_new (NULL);
  GstAmsCycle cycle;

  fail_unless (gst_ams_cycle_parse (&cycle,
      " exposure_time = 1e3 , strobe=TRUE;\nanalogue-gain=1.5; ", klass, NULL));
  assert_equals_int (cycle.n_steps, 2);
  assert_equals_float (cycle.steps[0][GST_AMS_CYCLE_EXPOSURE_TIME], 1000);
  assert_equals_float (cycle.steps[0][GST_AMS_CYCLE_STROBE], 1);
  assert_equals_float (cycle.steps[1][GST_AMS_CYCLE_ANALOGUE_GAIN], 1.5);
  fail_unless (isnan (cycle.steps[1][GST_AMS_CYCLE_STROBE]));
  fail_unless (gst_ams_cycle_parse (&cycle, " ", klass, NULL));
  assert_equals_int (cycle.n_steps, 0);

  for (guint i = 0; i < G_N_ELEMENTS (wrong); i++) {
    g_autoptr (GError) error = NULL;

    fail_if (gst_ams_cycle_parse (&cycle, wrong[i][0], klass, &error), "%s",
        wrong[i][0]);
    fail_unless (strstr (error->message, wrong[i][1]), "%s", error->message);
  }
  for (guint i = 1; i <= GST_AMS_CYCLE_MAX_STEPS + 1; i++) {
    g_string_append (many, "strobe=true;");
    assert_equals_int (gst_ams_cycle_parse (&cycle, many->str, klass, NULL),
        i <= GST_AMS_CYCLE_MAX_STEPS);
  }
}
GST_END_TEST

static Suite *
parts_suite (void)
{
  Suite *suite = suite_create ("parts");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_checked_fixture (tc, setup, teardown);
  tcase_add_test (tc, test_each_field_keeps_its_own_delay);
  tcase_add_test (tc, test_a_value_in_doubt_is_absent);
  tcase_add_test (tc, test_a_full_history_forgets_but_never_lies);
  tcase_add_test (tc, test_timestamps_keep_a_frame_s_age_and_rise);
  tcase_add_test (tc, test_late_and_lost_frames_are_no_other_period);
  tcase_add_loop_test (tc, test_whatever_fails_all_is_stopped_and_freed_once, 0,
      4);
  tcase_add_test (tc, test_auto_exposure_scales_the_frame_s_own_exposure);
  tcase_add_test (tc, test_waiting_triggers_fire_one_for_each_frame);
  tcase_add_test (tc, test_a_cycle_s_text);
  return suite;
}

GST_CHECK_MAIN (parts)
