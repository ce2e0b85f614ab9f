/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Many rounds through libusb leave no memory, descriptor or thread behind. */

#include "gadget.h"

#include "support/mirawire.h"
#include "support/resources.h"

#define WARM_UP_ROUNDS 5

GST_START_TEST (is_unplugged_100_times)
{
  TestTeensy *teensy = gadget_plug_teensy (0, TEST_TEENSY_MONO);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("naneyecsrc name=src device=usb:teensy reconnect=true "
                         "timeout=0 analogue-gain=1 ! video/x-raw");
  TestResources before = { 0 };

  g_free (gadget_wait (0));
  gst_sample_unref (test_teensy_pull (teensy, run));
  for (guint i = 1; i <= WARM_UP_ROUNDS + 100; i++) {
    GstSample *sample;

    gadget_unplug (0);
    test_teensy_free (teensy);
    teensy = gadget_plug_teensy (0, TEST_TEENSY_MONO);
    sample = test_teensy_pull (teensy, run);
    fail_unless (GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample)));
    gst_sample_unref (sample);
    fail_unless (test_pipeline_has_warning (run, "was unplugged"));
    fail_unless_equals_int (test_source_get_stat (run, "reconnects"), i);
    g_ptr_array_set_size (run->messages, 0);
    if (i == WARM_UP_ROUNDS)
      before = test_resources_measure ();
  }
  test_resources_assert_kept (before, 100);
  test_teensy_free (teensy);
}
GST_END_TEST

/* Each round queues its transfers, gets a frame, and cancels the rest. Every
 * tenth also closes the device. */
GST_START_TEST (starts_and_stops_1000_times)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autofree TestPicture *picture = test_picture_new (rand, 64, 48, 12);
  g_autoptr (GByteArray) wire = g_byte_array_new ();
  gint endpoint = gadget_plug_bridge ();
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira220src name=src timeout=0 device=" GADGET_BRIDGE
                         " ! video/x-raw,width=64,height=48");
  TestResources before = { 0 };

  test_csi2_add_frame (wire, picture, (GstAmsCsi2Frame){ .frame_number = 1 });
  for (guint i = 1; i <= 1020; i++) {
    GstSample *sample;

    gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
    gadget_write (endpoint, wire);
    sample = test_source_pull (run);
    test_sample_assert_counts (sample, picture->counts);
    gst_sample_unref (sample);
    test_pipeline_stop (run, i % 10 ? GST_STATE_READY : GST_STATE_NULL);
    g_ptr_array_set_size (run->messages, 0);
    if (i == 20)
      before = test_resources_measure ();
  }
  test_resources_assert_kept (before, 1000);
  close (endpoint);
}
GST_END_TEST

static Suite *
cycles_suite (void)
{
  Suite *suite = suite_create ("cycles");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_checked_fixture (cases, gadget_reset, NULL);
  tcase_add_test (cases, starts_and_stops_1000_times);
  tcase_add_test (cases, is_unplugged_100_times);
  return suite;
}

GST_CHECK_MAIN (cycles)
