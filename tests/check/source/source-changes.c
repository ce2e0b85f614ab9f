/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sources under changes of state, caps and settings while they run. */

#include "support/source.h"

#include <gst/base/gstbasesrc.h>
#include <math.h>

#define MIRA "mira220src name=src device=emulator"
#define SMALL "video/x-raw,width=64,height=48"

static GstClockTime
pull_time (TestPipeline *run)
{
  g_autoptr (GstSample) sample = test_source_pull (run);

  return GST_BUFFER_PTS (gst_sample_get_buffer (sample));
}

static gboolean
trigger (TestPipeline *run)
{
  gboolean ok = FALSE;

  g_signal_emit_by_name (test_pipeline_get (run, "src"), "software-trigger",
      &ok);
  return ok;
}

static void
set (TestPipeline *run, const gchar *name, const gchar *value)
{
  gst_util_set_object_arg (G_OBJECT (test_pipeline_get (run, "src")), name,
      value);
}

static void
pause_for (TestPipeline *run, gulong microseconds)
{
  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  g_usleep (microseconds);
}

GST_START_TEST (test_frames_taken_in_a_pause_are_dropped)
{
  static const gchar *const sources[] = { MIRA " ! " SMALL ",framerate=25/1",
    "naneyecsrc device=emulator ! seimdepay" };
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("%s ! appsink name=out sync=false async=false",
          sources[__i__]);
  GstClockTime last = pull_time (run);

  pause_for (run, 500000);
  for (guint i = 0; i < 10; i++) {
    GstClockTime time = pull_time (run);

    /* Stale frames would all be pressed against the last one before. */
    fail_unless (time > last + GST_USECOND, "frame %u", i);
    last = time;
  }
}
GST_END_TEST

static gint n_stalls;

/* As if the reader were preempted just after it has read the time. */
static GstClockTime
read_and_stall (GstClock *clock)
{
  GstClockTime time = g_get_monotonic_time () * GST_USECOND;

  if (g_atomic_int_compare_and_exchange (&n_stalls, 1, 0))
    g_usleep (200000);
  return time;
}

static void
stalling_clock_class_init (gpointer klass, gpointer data)
{
  GST_CLOCK_CLASS (klass)->get_internal_time = read_and_stall;
}

GST_START_TEST (test_being_preempted_does_not_jolt_the_timestamps)
{
  GType type = g_type_register_static_simple (GST_TYPE_SYSTEM_CLOCK,
      "TestStallingClock", sizeof (GstSystemClockClass),
      stalling_clock_class_init, sizeof (GstSystemClock), NULL, 0);
  g_autoptr (GstClock) clock = gst_object_ref_sink (g_object_new (type, NULL));
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA " ! " SMALL ",framerate=25/1");
  GstClockTime last;

  gst_pipeline_use_clock (GST_PIPELINE (run->pipeline), clock);
  last = pull_time (run);
  g_atomic_int_set (&n_stalls, 1);
  for (guint i = 0; i < 6; i++) {
    GstClockTime time = pull_time (run);

    fail_unless (time > last + 30 * GST_MSECOND, "frame %u", i);
    last = time;
  }
  assert_equals_int (g_atomic_int_get (&n_stalls), 0);
}
GST_END_TEST

GST_START_TEST (test_a_trigger_in_a_pause_is_not_stamped_in_the_future)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA " trigger-mode=software ! " SMALL
                              " ! appsink name=out sync=false async=false");
  GstClockTime time;

  test_source_wait_running (run, "src");
  pause_for (run, 400000);
  fail_unless (trigger (run));
  g_usleep (50000);
  time = pull_time (run);
  fail_unless (time <= gst_element_get_current_running_time (run->pipeline));
}
GST_END_TEST

GST_START_TEST (test_a_triggered_frame_has_the_time_of_its_trigger)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA " trigger-mode=software ! " SMALL);
  GstClockTime triggered;

  /* The sink takes one frame and blocks at the second. */
  test_source_wait_running (run, "src");
  for (guint i = 0; i < 4; i++) {
    fail_unless (trigger (run));
    g_usleep (20000);
  }
  triggered = gst_element_get_current_running_time (run->pipeline);
  g_usleep (300000);
  for (guint i = 0; i < 4; i++)
    fail_unless (pull_time (run) < triggered + 100 * GST_MSECOND);
}
GST_END_TEST

GST_START_TEST (test_a_lost_frame_holds_no_waiting_trigger_up)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (MIRA
      ":%s=1 capture-error=skip trigger-mode=software ! " SMALL,
      __i__ ? "drop" : "corrupt");

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  for (guint i = 0; i < 4; i++)
    fail_unless (trigger (run));
  for (guint i = 0; i < 3; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    assert_equals_int (test_sample_get_sensor (sample).sequence, i + (i > 0));
  }
}
GST_END_TEST

GST_START_TEST (test_unpaced_timestamps_keep_the_rate_through_restarts)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      MIRA ":paced=0,unplug=30 reconnect=true ! " SMALL ",framerate=10/1");
  GstClockTime last = pull_time (run);

  for (guint i = 0; i < 40; i++) {
    GstClockTime time = pull_time (run);

    fail_unless (time >= last + 50 * GST_MSECOND, "frame %u", i);
    last = time;
    if (i == 15)
      set (run, "hflip", "true");
  }
}
GST_END_TEST

GST_START_TEST (test_new_caps_reach_a_source_that_waits_for_a_trigger)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      MIRA " trigger-mode=software ! capsfilter name=filter caps=" SMALL);

  test_source_wait_running (run, "src");
  for (gint width = 68; width < 100; width += 4) {
    g_autoptr (GstCaps) caps = gst_caps_new_simple ("video/x-raw", "width",
        G_TYPE_INT, width, "height", G_TYPE_INT, 48, NULL);
    g_autoptr (GstSample) sample = NULL;

    g_object_set (test_pipeline_get (run, "filter"), "caps", caps, NULL);
    fail_unless (trigger (run));
    sample = test_source_pull (run);
    fail_unless (gst_caps_is_subset (gst_sample_get_caps (sample), caps));
  }
}
GST_END_TEST

static GstPadProbeReturn
end_trigger_mode (GstPad *pad, GstPadProbeInfo *info, gpointer run)
{
  if (GST_QUERY_TYPE (GST_PAD_PROBE_INFO_QUERY (info)) == GST_QUERY_ALLOCATION)
    set (run, "trigger-mode", "off");
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_a_change_between_negotiation_and_start_is_not_lost)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA ":paced=0 ! " SMALL ",framerate=[0/1,100/1]");
  GstElement *src = test_pipeline_get (run, "src");
  guint n_restarts = 0;

  gst_sample_unref (test_source_pull (run));
  gst_pad_add_probe (GST_BASE_SRC_PAD (src),
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, end_trigger_mode, run, NULL);
  set (run, "trigger-mode", "external");
  for (guint i = 0; i < 10; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    n_restarts += GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample));
  }
  assert_equals_int (n_restarts, 1);
}
GST_END_TEST

GST_START_TEST (test_a_new_timeout_ends_a_wait)
{
  TestPipeline *run = test_pipeline_new (MIRA ":stall=0 timeout=0 ! " SMALL);

  test_source_wait_running (run, "src");
  g_usleep (20000);
  set (run, "timeout", "10");
  test_pipeline_assert_error (run, "within 10 ms");
}
GST_END_TEST

static gdouble
take_exposure (TestPipeline *run)
{
  g_autoptr (GstSample) sample = NULL;

  fail_unless (trigger (run));
  sample = test_source_pull (run);
  return test_sample_get_sensor (sample).exposure_time;
}

GST_START_TEST (test_ignored_triggers_do_not_shift_the_metas)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      MIRA " trigger-mode=external sleep=true exposure-time=4000 ! " SMALL);

  test_source_wait_running (run, "src");
  for (guint i = 0; i < 3; i++)
    fail_unless (trigger (run));
  set (run, "sleep", "false");
  set (run, "exposure-time", "2000");
  g_usleep (100000);
  fail_unless (fabs (take_exposure (run) - 2000) < 10);
  set (run, "exposure-time", "1000");
  fail_unless (fabs (take_exposure (run) - 1000) < 10);
}
GST_END_TEST

GST_START_TEST (test_the_pulse_is_as_long_as_the_exposure)
{
  static const gchar *const modes[] = { "external", "external-width",
    "external-two-pin" };
  g_autoptr (TestPipeline) run = test_pipeline_new (MIRA
      " trigger-mode=%s exposure-time=10000 ! video/x-raw",
      modes[__i__]);
  g_autoptr (GstSample) sample = NULL;

  test_source_wait_running (run, "src");
  fail_unless (trigger (run));
  sample = test_source_pull (run);
  fail_unless (test_sample_get_brightness (sample) > 0.25);
}
GST_END_TEST

GST_START_TEST (test_too_many_early_triggers_are_refused)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA " trigger-mode=software ! " SMALL);

  for (guint round = 0; round < 2; round++) {
    gst_element_set_state (run->pipeline, GST_STATE_READY);
    for (guint i = 0; i < 16; i++)
      fail_unless (trigger (run));
    fail_if (trigger (run));
    fail_unless (test_pipeline_has_warning (run, "already waiting"));
    gst_element_set_state (run->pipeline, GST_STATE_NULL);
  }
}
GST_END_TEST

GST_START_TEST (test_a_device_set_in_paused_gets_a_warning)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (MIRA " ! " SMALL);

  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  set (run, "device", "emulator");
  fail_if (test_pipeline_has_warning (run, ""));
  set (run, "device", "emulator:light=2");
  fail_unless (test_pipeline_has_warning (run, "device has no effect"));
}
GST_END_TEST

GST_START_TEST (test_an_unchanged_preset_does_not_disturb_the_stream)
{
  g_autofree gchar *upload =
      test_file_new ("my upload, v2.txt", "WRITE 0x0085 TO 1\n", -1);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "naneyecsrc name=src device=emulator:paced=0 init-file=\"%s\"", upload);
  GstPreset *src = GST_PRESET (test_pipeline_get (run, "src"));
  g_autofree gchar *loaded = NULL;

  gst_sample_unref (test_source_pull (run));
  fail_unless (gst_preset_save_preset (src, "running"));
  fail_unless (gst_preset_load_preset (src, "running"));
  fail_unless (gst_preset_delete_preset (src, "running"));
  for (guint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    fail_if (GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample)));
  }
  fail_if (test_pipeline_has_warning (run, ""));
  g_object_get (src, "init-file", &loaded, NULL);
  assert_equals_string (loaded, upload);
}
GST_END_TEST

GST_START_TEST (test_freeing_the_cds_gain_keeps_the_gain)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("naneyecsrc name=src device=emulator:paced=0 "
                         "cds-gain=high analogue-gain=3.1");

  gst_sample_unref (test_source_pull (run));
  set (run, "cds-gain", "auto");
  for (guint i = 0; i < 8; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    fail_unless (test_sample_get_sensor (sample).analogue_gain > 3);
  }
}
GST_END_TEST

GST_START_TEST (test_a_register_written_in_ready_outlasts_the_start)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("naneyecsrc name=src device=emulator:paced=0");
  GstElement *src = test_pipeline_get (run, "src");
  gboolean ok = FALSE;
  gint value = 0;

  /* The weakest output current. */
  gst_element_set_state (run->pipeline, GST_STATE_READY);
  g_signal_emit_by_name (src, "write-register", 0, 0x009C, &ok);
  fail_unless (ok);
  gst_sample_unref (test_source_pull (run));
  g_signal_emit_by_name (src, "read-register", 0, &value);
  assert_equals_int (value & 3, 0);
}
GST_END_TEST

static Suite *
source_changes_suite (void)
{
  Suite *suite = suite_create ("source_changes");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_frames_taken_in_a_pause_are_dropped, 0, 2);
  tcase_add_test (tc, test_being_preempted_does_not_jolt_the_timestamps);
  tcase_add_test (tc, test_a_trigger_in_a_pause_is_not_stamped_in_the_future);
  tcase_add_test (tc, test_a_triggered_frame_has_the_time_of_its_trigger);
  tcase_add_loop_test (tc, test_a_lost_frame_holds_no_waiting_trigger_up, 0, 2);
  tcase_add_test (tc, test_unpaced_timestamps_keep_the_rate_through_restarts);
  tcase_add_test (tc, test_new_caps_reach_a_source_that_waits_for_a_trigger);
  tcase_add_test (tc, test_a_change_between_negotiation_and_start_is_not_lost);
  tcase_add_test (tc, test_a_new_timeout_ends_a_wait);
  tcase_add_test (tc, test_ignored_triggers_do_not_shift_the_metas);
  tcase_add_loop_test (tc, test_the_pulse_is_as_long_as_the_exposure, 0, 3);
  tcase_add_test (tc, test_too_many_early_triggers_are_refused);
  tcase_add_test (tc, test_a_device_set_in_paused_gets_a_warning);
  tcase_add_test (tc, test_an_unchanged_preset_does_not_disturb_the_stream);
  tcase_add_test (tc, test_freeing_the_cds_gain_keeps_the_gain);
  tcase_add_test (tc, test_a_register_written_in_ready_outlasts_the_start);
  return suite;
}

GST_CHECK_MAIN (source_changes)
