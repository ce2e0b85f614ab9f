/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* On modelled boards: the device provider, and a bridge beside i2c-dev. */

#include "boards/board.h"
#include "support/mirawire.h"
#include "support/resources.h"

static GstDeviceProvider *
get_provider (void)
{
  return gst_device_provider_factory_get_by_name ("amsdeviceprovider");
}

GST_START_TEST (lists_a_mira_whose_element_streams)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_mainline_mira220, 12);
  g_autoptr (GstDeviceProvider) provider = get_provider ();
  g_autolist (GstDevice) devices = gst_device_provider_get_devices (provider);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("capsfilter name=filter caps=video/x-raw");
  g_autoptr (GstSample) sample = NULL;
  g_autoptr (GstCaps) caps = NULL;
  GstElement *source;

  fail_unless_equals_int (g_list_length (devices), 1);
  fail_unless (gst_device_has_classes (devices->data, "Video/Source"));
  source = gst_device_create_element (devices->data, NULL);
  gst_bin_add (GST_BIN (run->pipeline), source);
  fail_unless (gst_element_link (source, test_pipeline_get (run, "filter")));
  sample = test_board_assert_frames (board, run, 2, FALSE, FALSE);
  caps = gst_device_get_caps (devices->data);
  fail_unless (gst_caps_is_subset (gst_sample_get_caps (sample), caps));

  g_list_free_full (devices, gst_object_unref);
  devices = gst_device_provider_get_devices (provider);
  fail_unless_equals_int (g_list_length (devices), 1);
  gst_sample_unref (test_board_assert_frames (board, run, 2, FALSE, FALSE));
}
GST_END_TEST

GST_START_TEST (lists_each_mira_that_the_kernel_cannot_tell_apart)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_jetson_nano, &test_csg1k_any_mira030, 0);
  g_autoptr (GstDeviceProvider) provider = get_provider ();
  g_autolist (GstDevice) devices = gst_device_provider_get_devices (provider);

  fail_unless_equals_int (g_list_length (devices), 3);
  for (GList *item = devices; item; item = item->next) {
    g_autofree gchar *name = gst_device_get_display_name (item->data);

    fail_unless (strstr (name, "if fitted"), "%s", name);
  }
}
GST_END_TEST

static void
assert_message (GstBus *bus, GstMessageType type)
{
  g_autoptr (GstMessage) message = gst_bus_timed_pop (bus, GST_CLOCK_TIME_NONE);

  fail_unless_equals_int (GST_MESSAGE_TYPE (message), type);
}

GST_START_TEST (follows_a_mira_that_comes_and_goes)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi4, &test_ams_mira220, 0);
  g_autoptr (GstDeviceProvider) provider = get_provider ();
  g_autoptr (GstBus) bus = gst_device_provider_get_bus (provider);

  fail_unless (gst_device_provider_start (provider));
  assert_message (bus, GST_MESSAGE_DEVICE_ADDED);
  test_board_set_plugged (board, FALSE);
  assert_message (bus, GST_MESSAGE_DEVICE_REMOVED);
  test_board_set_plugged (board, TRUE);
  assert_message (bus, GST_MESSAGE_DEVICE_ADDED);
  gst_device_provider_stop (provider);
}
GST_END_TEST

GST_START_TEST (provider_starts_and_stops_without_leaks)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_grabber, &test_bare_mira030, 0);
  g_autoptr (GstDeviceProvider) provider = get_provider ();
  TestResources before = { 0 };

  for (guint i = 1; i <= 210; i++) {
    fail_unless (gst_device_provider_start (provider));
    gst_device_provider_stop (provider);
    if (i == 10)
      before = test_resources_measure ();
  }
  test_resources_assert_kept (before, 200);
}
GST_END_TEST

GST_START_TEST (drives_the_sensor_beside_a_bridge)
{
  const gboolean lvds = __i__;
  g_autoptr (TestBoard) board =
      test_board_new (&test_grabber, &test_bare_mira030, 0);
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autofree TestPicture *picture = test_picture_new (rand, 640, 480, 10);
  g_autoptr (GByteArray) wire = g_byte_array_new ();
  g_autoptr (TestPipeline) run = NULL;
  g_autofree gchar *path = NULL;

  for (guint i = 0; i < 6; i++) {
    if (lvds)
      test_lvds_add_frame (wire, picture, (GstAmsLvdsFrame){ .lanes = 2 });
    else
      test_csi2_add_frame (wire, picture, (GstAmsCsi2Frame){ 0 });
  }
  path = test_file_new ("wire", wire->data, wire->len);
  run = test_pipeline_new (
      "mira030src device=%s i2c-device=/dev/i2c-10 init-file=%s bit-depth=10 "
      "lanes=2 exposure-time=2000 timeout=0 %s ! video/x-raw",
      path, test_board_get_upload (board),
      lvds ? "interface=lvds lvds-bit-order=msb-first" : "");
  gst_sample_unref (test_pipeline_pull (run));
  fail_unless_equals_int (test_board_read (board, 0x0100), 1);
  test_pipeline_run_ok (run);
  fail_unless_equals_int (run->samples->len, 5);
  test_sample_assert_counts (run->samples->pdata[1], picture->counts);
  fail_unless (
      ABS (test_sample_get_sensor (run->samples->pdata[1]).exposure_time -
          2000) < 40);
  /* The end of the stream stops the sensor. */
  fail_unless_equals_int (test_board_read (board, 0x0100), 0);
}
GST_END_TEST

static Suite *
boards_suite (void)
{
  Suite *suite = suite_create ("boards");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_test (cases, lists_a_mira_whose_element_streams);
  tcase_add_test (cases, lists_each_mira_that_the_kernel_cannot_tell_apart);
  tcase_add_test (cases, follows_a_mira_that_comes_and_goes);
  tcase_add_test (cases, provider_starts_and_stops_without_leaks);
  tcase_add_loop_test (cases, drives_the_sensor_beside_a_bridge, 0, 2);
  return suite;
}

GST_CHECK_MAIN (boards)
