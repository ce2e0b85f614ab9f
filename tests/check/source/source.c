/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the source base class does for every sensor, on the emulator. */

#include "support/source.h"

#include <gst/app/gstappsink.h>
#include <math.h>
#include <string.h>

#define MIRA "mira220src name=src device=emulator:paced=0"
#define SMALL "video/x-raw,width=64,height=48"

static const gchar *const elements[] = { "naneyecsrc", "mira030src",
  "mira130src", "mira220src" };

static gboolean
has_flag (GstSample *sample, GstBufferFlags flag)
{
  return GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample), flag);
}

GST_START_TEST (test_downstream_chooses_the_form)
{
  static const gchar *const cases[][2] = {
    { "", "video/x-mipi-raw,format=GRAY12m,width=1600,height=1400" },
    { "! video/x-raw", "video/x-raw,format=GRAY16_LE,width=1600" },
    { "! video/x-raw,format=GRAY8", "video/x-raw,format=GRAY8" },
    { "bit-depth=10", "video/x-mipi-raw,format=GRAY10m" },
    { "! video/x-mipi-raw,format=GRAY10m,width=800",
        "video/x-mipi-raw,width=800,height=1400" },
    { "! video/x-raw,width=640,height=200,framerate=400/1",
        "video/x-raw,framerate=400/1" },
    { "! application/x-mipi-csi2", "application/x-mipi-csi2" },
    { "! videoscale ! video/x-raw,width=320,height=280",
        "video/x-raw,width=1600,height=1400" },
  };
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA " num-buffers=1 %s", cases[__i__][0]);
  g_autoptr (GstCaps) expected = gst_caps_from_string (cases[__i__][1]);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_pipeline_get (run, "src"), "src");
  g_autoptr (GstCaps) caps = NULL;

  test_pipeline_run_ok (run);
  caps = gst_pad_get_current_caps (pad);
  fail_unless (gst_caps_is_subset (caps, expected), "%s",
      gst_caps_to_string (caps));
}
GST_END_TEST

GST_START_TEST (test_errors_name_the_cause)
{
  static const gchar *const cases[][2] = {
    { MIRA " ! video/x-raw,width=1600,height=1400,framerate=200/1",
        "It offers 1600x1400 at" },
    { MIRA " ! video/x-raw,width=641,height=480", "in steps of" },
    { MIRA " bit-depth=9", "bit-depth=9 is not possible" },
    { MIRA ",variant=rgb ! videoconvert", "Add rawdevelop" },
    { MIRA " ! video/x-bayer", "Set color-filter" },
    { MIRA " bit-depth=12 ! video/x-raw,format=GRAY8", "Remove bit-depth" },
    { "mira030src device=emulator ! miralvdsdepay", "Set interface=lvds" },
    { "mira030src device=emulator interface=lvds ! csi2depay",
        "Remove interface=lvds" },
    { "naneyecsrc device=emulator interface=lvds ! seimdepay",
        "Remove interface=lvds" },
    { MIRA " ! video/x-mipi-raw,format=GRAY12p", "sets the packing" },
    { MIRA ",variant=rgb ! video/x-bayer,format=rggb", "a mosaic's order" },
    { MIRA ",pace=0", "no option 'pace'" },
    { MIRA ",light-step=3", "FRAME:FACTOR" },
    { MIRA ",scene=/nonexistent.pgm", "/nonexistent.pgm" },
    { MIRA ",absent", "does not exist" },
    { MIRA ",unplug=2 ! " SMALL, "was unplugged" },
    { MIRA ",stall=2 timeout=20 ! " SMALL, "within 20 ms" },
    { MIRA ",corrupt=2 capture-error=abort ! " SMALL, "Frame 2 is damaged" },
    { MIRA " register-log=/nonexistent/log", "Cannot write the register log" },
    { "mira220src device=/dev/spidev0.0", "use naneyecsrc" },
    { "mira220src device=camera", "names no device" },
  };

  test_pipeline_assert_error (test_pipeline_new ("%s", cases[__i__][0]),
      cases[__i__][1]);
}
GST_END_TEST

GST_START_TEST (test_a_setting_is_never_silently_ignored)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("naneyecsrc device=emulator:paced=0 num-buffers=1 "
                         "spi-wiring=resistor cvc-current=2");
  g_autoptr (TestPipeline) quiet = test_pipeline_new (
      "%s device=emulator:paced=0 num-buffers=1 timeout=9000 ae-target=0.2",
      elements[__i__]);

  test_pipeline_run_ok (run);
  fail_unless (test_pipeline_has_warning (run, "spi-wiring has no effect"));
  fail_if (test_pipeline_has_warning (run, "cvc-current"));
  test_pipeline_run_ok (quiet);
  fail_if (test_pipeline_has_warning (quiet, ""));
}
GST_END_TEST

GST_START_TEST (test_damage_policy)
{
  static const gchar *const sources[] = { MIRA ",corrupt=1 %s ! " SMALL,
    MIRA ",corrupt=1,link=csi2 %s ! " SMALL, MIRA ",corrupt=1 %s ! csi2depay",
    "naneyecsrc name=src device=emulator:paced=0,corrupt=1 %s" };
  g_autoptr (TestPipeline) keep =
      test_pipeline_new (sources[__i__], "num-buffers=3");
  g_autoptr (TestPipeline) skip =
      test_pipeline_new (sources[__i__], "num-buffers=2 capture-error=skip");

  test_pipeline_run_ok (keep);
  for (guint i = 0; i < 3; i++)
    assert_equals_int (has_flag (keep->samples->pdata[i],
                           GST_BUFFER_FLAG_CORRUPTED),
        i == 1);
  test_pipeline_run_ok (skip);
  assert_equals_uint64 (
      test_sample_get_sensor (skip->samples->pdata[1]).sequence, 2);
  fail_unless (has_flag (skip->samples->pdata[1], GST_BUFFER_FLAG_DISCONT));
  assert_equals_uint64 (test_source_get_stat (skip, "frames-skipped"), 1);
}
GST_END_TEST

GST_START_TEST (test_a_lost_frame_is_a_discontinuity_and_qos)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA ",drop=2 num-buffers=4 ! " SMALL);
  guint64 dropped = 0;

  test_pipeline_run_ok (run);
  for (guint i = 1; i < 4; i++) {
    assert_equals_uint64 (GST_BUFFER_OFFSET (
                              gst_sample_get_buffer (run->samples->pdata[i])),
        i + (i >= 2));
    assert_equals_int (has_flag (run->samples->pdata[i],
                           GST_BUFFER_FLAG_DISCONT),
        i == 2);
  }
  for (guint i = 0; i < run->messages->len; i++) {
    if (GST_MESSAGE_TYPE (run->messages->pdata[i]) == GST_MESSAGE_QOS)
      gst_message_parse_qos_stats (run->messages->pdata[i], NULL, NULL,
          &dropped);
  }
  assert_equals_uint64 (dropped, 1);
}
GST_END_TEST

GST_START_TEST (test_reconnecting_writes_the_settings_again)
{
  static const gchar *const sources[] = { MIRA ",unplug=3 %s ! " SMALL,
    MIRA ",stall=3 timeout=10 %s ! " SMALL,
    "naneyecsrc name=src device=emulator:paced=0,unplug=3 %s ! seimdepay" };
  g_autoptr (TestPipeline) run = test_pipeline_new (sources[__i__],
      "reconnect=true exposure-time=2000 num-buffers=9");
  gdouble brightness[9];

  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 9);
  for (guint i = 0; i < 9; i++) {
    brightness[i] = test_sample_get_brightness (run->samples->pdata[i]);
    fail_unless (fabs (brightness[i] / brightness[i % 3] - 1) < 0.01);
    assert_equals_uint64 (
        test_sample_get_sensor (run->samples->pdata[i]).sequence, i);
    assert_equals_int (has_flag (run->samples->pdata[i],
                           GST_BUFFER_FLAG_DISCONT),
        i % 3 == 0);
  }
  assert_equals_uint64 (test_source_get_stat (run, "reconnects"), 2);
  fail_unless (test_pipeline_has_warning (run, "Reconnecting"));
}
GST_END_TEST

/* With no timeout, a state change that waited for a frame would never return.
 */
GST_START_TEST (test_state_changes_do_not_wait_for_a_frame)
{
  static const gchar *const sources[] = { MIRA ",stall=0 timeout=0",
    MIRA " trigger-mode=external timeout=1", MIRA " sleep=true timeout=1",
    "naneyecsrc name=src device=emulator sleep=true timeout=1" };
  g_autoptr (TestPipeline) run = test_pipeline_new ("%s", sources[__i__]);

  for (guint i = 0; i < 2; i++) {
    test_source_wait_running (run, "src");
    g_usleep (120000);
    assert_equals_int (gst_element_set_state (run->pipeline, GST_STATE_PAUSED),
        GST_STATE_CHANGE_NO_PREROLL);
    assert_equals_int (gst_element_set_state (run->pipeline, GST_STATE_READY),
        GST_STATE_CHANGE_SUCCESS);
  }
  test_source_wait_running (run, "src");
  gst_element_send_event (run->pipeline, gst_event_new_eos ());
  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 0);
}
GST_END_TEST

GST_START_TEST (test_the_device_may_change_in_ready)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA " num-buffers=1 ae-enable=false ! " SMALL);

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  g_object_set (test_pipeline_get (run, "src"), "device",
      "emulator:light=0,noise=0", NULL);
  test_pipeline_run_ok (run);
  assert_equals_float (test_sample_get_brightness (run->samples->pdata[0]), 0);
}
GST_END_TEST

GST_START_TEST (test_two_sensors_on_one_trigger_pair_up)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "mira030src name=other device=emulator:trigger=a trigger-mode=external "
      "! appsink name=partner sync=false async=false " MIRA
      ",trigger=a trigger-mode=external ! " SMALL);
  GstAppSink *partner = GST_APP_SINK (test_pipeline_get (run, "partner"));

  test_source_wait_running (run, "src");
  test_source_wait_running (run, "other");
  for (guint i = 0; i < 5; i++) {
    g_autoptr (GstSample) left = NULL, right = NULL;
    gboolean ok = FALSE;

    g_signal_emit_by_name (test_pipeline_get (run, "src"), "software-trigger",
        &ok);
    fail_unless (ok);
    left = test_source_pull (run);
    right = gst_app_sink_pull_sample (partner);
    assert_equals_uint64 (test_sample_get_sensor (left).sequence, i);
    assert_equals_uint64 (test_sample_get_sensor (right).sequence, i);
    g_usleep (60000); /* a sensor ignores edges while it is busy */
  }
}
GST_END_TEST

GST_START_TEST (test_a_trigger_just_after_play_is_not_lost)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA " trigger-mode=software ! " SMALL);
  GstElement *src = test_pipeline_get (run, "src");
  gboolean ok = TRUE;

  g_signal_emit_by_name (src, "software-trigger", &ok);
  fail_if (ok);
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  g_signal_emit_by_name (src, "software-trigger", &ok);
  fail_unless (ok);
  gst_sample_unref (test_source_pull (run));

  gst_util_set_object_arg (G_OBJECT (src), "trigger-mode", "off");
  gst_sample_unref (test_source_pull (run));
  g_signal_emit_by_name (src, "software-trigger", &ok);
  fail_if (ok);
}
GST_END_TEST

GST_START_TEST (test_four_sensors_in_one_process)
{
  g_autoptr (GString) text = g_string_new (NULL);
  g_autoptr (TestPipeline) run = NULL;

  for (guint i = 0; i < 4; i++)
    g_string_append_printf (text,
        "%s device=emulator num-buffers=3 ! video/x-raw ! "
        "appsink name=%s sync=false wait-on-eos=false ",
        elements[i], elements[i]);
  run = test_pipeline_new ("%s fakesrc num-buffers=0 ! fakesink name=out",
      text->str);
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  for (guint i = 0; i < 4 * 3; i++) {
    g_autoptr (GstSample) sample = gst_app_sink_pull_sample (
        GST_APP_SINK (test_pipeline_get (run, elements[i % 4])));
    GstRawSensorValues values = test_sample_get_sensor (sample);

    fail_unless (
        *values.sensor && g_str_has_prefix (elements[i % 4], values.sensor));
  }
}
GST_END_TEST

GST_START_TEST (test_presets_keep_every_setting)
{
  g_autofree gchar *device = NULL;
  g_autoptr (GstElement) saved =
      gst_element_factory_make (elements[__i__], NULL);
  g_autoptr (GstElement) loaded =
      gst_element_factory_make (elements[__i__], NULL);
  g_auto (GStrv) names = gst_preset_get_property_names (GST_PRESET (saved));

  g_object_set (saved, "exposure-time", 1234.0, "ae-enable", TRUE, "ae-target",
      0.25, "sleep", TRUE, "device", "emulator", NULL);
  fail_unless (gst_preset_save_preset (GST_PRESET (saved), "bench"));
  fail_unless (gst_preset_load_preset (GST_PRESET (loaded), "bench"));
  fail_unless (gst_preset_delete_preset (GST_PRESET (saved), "bench"));

  fail_unless (g_strv_contains ((const gchar *const *) names, "exposure-time"));
  for (gchar **name = names; *name; name++) {
    GValue a = G_VALUE_INIT, b = G_VALUE_INIT;
    g_autofree gchar *a_text = NULL, *b_text = NULL;

    g_object_get_property (G_OBJECT (saved), *name, &a);
    g_object_get_property (G_OBJECT (loaded), *name, &b);
    a_text = gst_value_serialize (&a);
    b_text = gst_value_serialize (&b);
    fail_unless (g_strcmp0 (a_text, b_text) == 0, "%s: %s, not %s", *name,
        b_text, a_text);
    g_value_unset (&a);
    g_value_unset (&b);
  }
  g_object_get (loaded, "device", &device, NULL);
  fail_if (device);
}
GST_END_TEST

static Suite *
source_suite (void)
{
  Suite *suite = suite_create ("source");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_downstream_chooses_the_form, 0, 8);
  tcase_add_loop_test (tc, test_errors_name_the_cause, 0, 21);
  tcase_add_loop_test (tc, test_a_setting_is_never_silently_ignored, 0, 4);
  tcase_add_loop_test (tc, test_damage_policy, 0, 4);
  tcase_add_test (tc, test_a_lost_frame_is_a_discontinuity_and_qos);
  tcase_add_loop_test (tc, test_reconnecting_writes_the_settings_again, 0, 3);
  tcase_add_loop_test (tc, test_state_changes_do_not_wait_for_a_frame, 0, 4);
  tcase_add_test (tc, test_the_device_may_change_in_ready);
  tcase_add_test (tc, test_two_sensors_on_one_trigger_pair_up);
  tcase_add_test (tc, test_a_trigger_just_after_play_is_not_lost);
  tcase_add_test (tc, test_four_sensors_in_one_process);
  tcase_add_loop_test (tc, test_presets_keep_every_setting, 0, 4);
  return suite;
}

GST_CHECK_MAIN (source)
