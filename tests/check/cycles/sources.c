/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sources keep no memory, descriptor or thread, however often they start
 * and stop. */

#include "support/resources.h"
#include "support/source.h"

#include <gst/app/gstappsink.h>

#define N_WARM_UP 5

/* The emulator draws its chart on each opening, and a NanEyeC bit by bit, so
 * those get fewer rounds. The NanEyeC is paced for the sake of its thread. */
static const struct {
  const gchar *source;
  GstState low_state;
  guint n_rounds;
} cycles[] = {
  { "mira220src device=emulator:paced=0 ! video/x-raw,width=16,height=16",
      GST_STATE_READY, 1000 },
  { "mira030src device=emulator:paced=0,link=csi2 register-log=/dev/null ! "
    "video/x-raw,width=16,height=16",
      GST_STATE_NULL, 100 },
  { "naneyecsrc device=emulator ! video/x-raw,framerate=49/1", GST_STATE_NULL,
      15 },
};

static GstPadProbeReturn
replace_frame (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  gst_buffer_unref (info->data);
  info->data = gst_buffer_new ();
  return GST_PAD_PROBE_OK;
}

/* A stopped appsink keeps its last frame, and with it a pool of varying size.
 * So it gets empty buffers in place of the frames. */
static TestPipeline *
new_run (const gchar *source)
{
  TestPipeline *run = test_pipeline_new ("%s", source);

  gst_pad_add_probe (GST_BASE_SINK_PAD (run->sink), GST_PAD_PROBE_TYPE_BUFFER,
      replace_frame, NULL, NULL);
  return run;
}

/* Without the bus messages that TestPipeline would collect. */
static void
play_one_frame (TestPipeline *run)
{
  GstSample *sample;

  gst_bus_set_flushing (GST_ELEMENT_BUS (run->pipeline), TRUE);
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  sample = gst_app_sink_pull_sample (GST_APP_SINK (run->sink));
  fail_unless (sample);
  gst_sample_unref (sample);
}

/* An idle streaming thread could hide a leaked one. */
static TestResources
measure_stopped (TestPipeline *run)
{
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  g_thread_pool_set_max_unused_threads (0);
  g_usleep (700000); /* GLib keeps it for half a second */
  return test_resources_measure ();
}

GST_START_TEST (test_starting_and_stopping)
{
  g_autoptr (TestPipeline) run = new_run (cycles[__i__].source);
  TestResources before = { 0 };

  for (guint i = 0; i < N_WARM_UP + cycles[__i__].n_rounds; i++) {
    if (i == N_WARM_UP)
      before = measure_stopped (run);
    play_one_frame (run);
    test_pipeline_stop (run, cycles[__i__].low_state);
  }
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  test_resources_assert_kept (before, cycles[__i__].n_rounds);
}
GST_END_TEST

static void
reconnect (TestPipeline *run, guint n_times)
{
  for (guint i = 0; i <= n_times; i++)
    play_one_frame (run);
  fail_unless (test_source_get_stat (run, "reconnects") >= n_times);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
}

GST_START_TEST (test_reconnecting)
{
  g_autoptr (TestPipeline) run =
      new_run ("mira030src name=src device=emulator:paced=0,unplug=1 "
               "reconnect=true ! video/x-raw,width=16,height=16");
  TestResources before;

  reconnect (run, N_WARM_UP);
  before = measure_stopped (run);
  reconnect (run, 100);
  test_resources_assert_kept (before, 100);
}
GST_END_TEST

static Suite *
source_cycles_suite (void)
{
  Suite *suite = suite_create ("source_cycles");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_starting_and_stopping, 0, 3);
  tcase_add_test (tc, test_reconnecting);
  return suite;
}

GST_CHECK_MAIN (source_cycles)
