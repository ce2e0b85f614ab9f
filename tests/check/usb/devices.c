/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libusb, cdc_acm and the device provider, against gadgets on a real kernel. */

#include "gadget.h"

#include "support/mirawire.h"

#include <fcntl.h>
#include <glib/gstdio.h>

#define MANUAL "exposure-time=20000 analogue-gain=1 timeout=0"
#define FRAMES "! capsfilter caps=video/x-raw"
#define NOBODY 65534

static TestPipeline *
open_source (const gchar *device)
{
  return test_pipeline_new ("naneyecsrc name=src device=\"%s\" " MANUAL
                            " ! seimdepay",
      device);
}

static TestTeensy *
plug_and_wait (guint port, TestTeensyKind kind)
{
  TestTeensy *teensy = gadget_plug_teensy (port, kind);

  g_free (gadget_wait (port));
  return teensy;
}

static void
assert_driver (guint port, const gchar *expected)
{
  g_autofree gchar *driver = gadget_get_driver (port);

  fail_unless_equals_string (driver, expected);
}

static void
assert_commands (TestTeensy *teensy, const gchar *expected)
{
  g_autofree gchar *commands = test_teensy_take_commands (teensy);

  fail_unless_equals_string (commands, expected);
}

static void
assert_streams (TestTeensy *teensy, const gchar *device, guint port,
    const gchar *driver)
{
  TestPipeline *run = open_source (device);

  for (guint i = 0; i < 2; i++)
    gst_sample_unref (test_teensy_pull (teensy, run));
  assert_driver (port, driver);
  test_pipeline_free (run);
  test_teensy_wait_for (teensy, "START");
  test_teensy_wait_for (teensy, "STOP");
  assert_driver (port, "cdc_acm");
}

GST_START_TEST (streams_from_a_teensy_by_each_name)
{
  g_autoptr (TestTeensy) teensy = plug_and_wait (0, TEST_TEENSY_MONO);
  g_autofree gchar *tty = gadget_wait (0);

  assert_streams (teensy, "usb:teensy", 0, "usbfs");
  assert_streams (teensy, "usb:teensy:100", 0, "usbfs");
  assert_streams (teensy, "", 0, "usbfs");
  assert_streams (teensy, tty, 0, "cdc_acm");
}
GST_END_TEST

/* Detaching the kernel's driver would make the node anew. */
GST_START_TEST (passes_over_another_sketch)
{
  g_autoptr (TestTeensy) other = plug_and_wait (0, TEST_TEENSY_OTHER_SKETCH);
  g_autoptr (TestTeensy) teensy = plug_and_wait (1, TEST_TEENSY_MONO);
  g_autofree gchar *tty = gadget_wait (0);
  GStatBuf status;

  fail_if (g_chmod (tty, 0604));
  assert_streams (teensy, "usb:teensy:101", 1, "usbfs");
  assert_commands (other, "");
  assert_streams (teensy, "usb:teensy", 1, "usbfs");
  assert_commands (other, "ID;");
  fail_if (g_stat (tty, &status) || (status.st_mode & 0777) != 0604);
}
GST_END_TEST

GST_START_TEST (tells_absent_busy_and_unplugged_apart)
{
  g_autoptr (TestTeensy) teensy = NULL;
  g_autofree gchar *tty = NULL;
  TestPipeline *run;
  gint terminal;

  test_pipeline_assert_error (open_source (""), "No NanEyeC was found");
  test_pipeline_assert_error (open_source (GADGET_BRIDGE), "is not plugged in");
  teensy = gadget_plug_teensy (0, TEST_TEENSY_MONO);
  tty = gadget_wait (0);
  test_pipeline_assert_error (open_source ("usb:teensy:7"), "not plugged in");

  terminal = open (tty, O_RDWR | O_NOCTTY);
  test_pipeline_assert_error (open_source ("usb:teensy"), "is busy");
  test_pipeline_assert_error (open_source ("usb:16c0:0483"), "is busy");
  assert_commands (teensy, "");
  close (terminal);

  run = open_source ("usb:teensy");
  gst_sample_unref (test_teensy_pull (teensy, run));
  test_pipeline_assert_error (open_source ("usb:teensy"), "is busy");
  gst_sample_unref (test_teensy_pull (teensy, run));
  gadget_unplug (0);
  test_pipeline_assert_error (run, "was unplugged");
}
GST_END_TEST

GST_START_TEST (uses_whichever_node_it_may)
{
  g_autoptr (TestTeensy) teensy = plug_and_wait (0, TEST_TEENSY_MONO);
  g_autofree gchar *tty = gadget_wait (0);
  g_autofree gchar *node = gadget_get_node (0);

  /* This loads the plugins while they can be read. */
  test_pipeline_free (open_source (""));
  fail_if (chown (tty, NOBODY, 0) || g_chmod (tty, 0));
  fail_if (chown (node, NOBODY, 0) || g_chmod (node, 0));
  fail_if (setresuid (NOBODY, NOBODY, 0));

  test_pipeline_assert_error (open_source ("usb:teensy"), "a udev rule");
  test_pipeline_assert_error (open_source (tty), "no permission");
  fail_if (g_chmod (tty, 0600));
  assert_streams (teensy, "usb:teensy", 0, "cdc_acm");
  fail_if (g_chmod (tty, 0) || g_chmod (node, 0600));
  assert_streams (teensy, "usb:teensy", 0, "usbfs");
  fail_if (setresuid (0, 0, 0));
}
GST_END_TEST

/* The gadget does not tell, so the bus is watched. */
GST_START_TEST (raises_dtr_on_a_serial_port)
{
  G_GNUC_UNUSED g_autoptr (TestTeensy) teensy =
      plug_and_wait (0, TEST_TEENSY_MONO);
  g_autoptr (TestPipeline) run = open_source ("usb:16c0:0483");
  gint monitor =
      open ("/sys/kernel/debug/usb/usbmon/1u", O_RDONLY | O_NONBLOCK);
  gboolean raised = FALSE;
  gchar line[512];
  gssize size;

  gst_element_set_state (run->pipeline, GST_STATE_READY);
  while (!raised && (size = read (monitor, line, sizeof (line))) > 0)
    raised = g_strstr_len (line, size, " s 21 22 0003 0000 ") != NULL;
  fail_unless (raised);
  close (monitor);
}
GST_END_TEST

/* Each burst ends on a full packet, inside a transfer that stays unfinished. */
GST_START_TEST (streams_plain_bytes)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  gint endpoint = gadget_plug_bridge ();
  TestPipeline *run = test_pipeline_new (
      "mira220src name=src timeout=0 device=" GADGET_BRIDGE ":A1 " FRAMES);

  test_source_wait_running (run, "src");
  for (guint i = 0; i < 5; i++) {
    g_autofree TestPicture *picture = test_picture_new (rand, 640, 400, 12);
    g_autoptr (GByteArray) wire = g_byte_array_new ();
    g_autoptr (GstSample) sample = NULL;

    test_csi2_add_frame (wire, picture,
        (GstAmsCsi2Frame){ .frame_number = i + 1 });
    while (wire->len % 512 != 0)
      g_byte_array_append (wire, (const guint8 *) "\xff", 1);
    gadget_write (endpoint, wire);
    sample = test_source_pull (run);
    test_sample_assert_counts (sample, picture->counts);
  }
  test_pipeline_assert_error (open_source (GADGET_BRIDGE), "is busy");
  gadget_unplug (0);
  test_pipeline_assert_error (run, "was unplugged");
  close (endpoint);
  close (gadget_plug_bridge ());
  test_pipeline_assert_error (
      test_pipeline_new ("mira220src timeout=300 device=" GADGET_BRIDGE),
      "No frame came");
}
GST_END_TEST

static GstDevice *
wait_for_device (GstBus *bus, GstMessageType type, const gchar *name)
{
  g_autoptr (GstMessage) message = gst_bus_timed_pop (bus, 120 * GST_SECOND);
  g_autofree gchar *display_name = NULL;
  GstDevice *device;

  fail_unless (message, "no message about %s", name);
  fail_unless_equals_int (GST_MESSAGE_TYPE (message), type);
  if (type == GST_MESSAGE_DEVICE_ADDED)
    gst_message_parse_device_added (message, &device);
  else
    gst_message_parse_device_removed (message, &device);
  display_name = gst_device_get_display_name (device);
  fail_unless_equals_string (display_name, name);
  return device;
}

GST_START_TEST (provider_writes_to_no_teensy_unasked)
{
  g_autoptr (TestTeensy) teensy = plug_and_wait (0, TEST_TEENSY_MONO);
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("amsdeviceprovider");

  fail_if (gst_device_provider_get_devices (provider));
  fail_unless (gst_device_provider_start (provider));
  gst_device_provider_stop (provider);
  assert_commands (teensy, "");
  assert_driver (0, "cdc_acm");
}
GST_END_TEST

GST_START_TEST (provider_follows_hot_plug_and_disturbs_nothing)
{
  const gchar *name = "NanEyeC (usb:teensy:101)";
  g_autoptr (TestTeensy) other = plug_and_wait (0, TEST_TEENSY_OTHER_SKETCH);
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("amsdeviceprovider");
  g_autoptr (GstBus) bus = gst_device_provider_get_bus (provider);

  g_setenv ("GST_AMS_PROBE_TEENSY", "1", TRUE);
  fail_unless (gst_device_provider_start (provider));
  for (guint round = 0; round < 2; round++) {
    g_autoptr (TestTeensy) teensy = plug_and_wait (1, TEST_TEENSY_COLOR);
    g_autoptr (GstDevice) device =
        wait_for_device (bus, GST_MESSAGE_DEVICE_ADDED, name);
    g_autoptr (GstCaps) caps = gst_device_get_caps (device);
    g_autoptr (TestPipeline) run = open_source ("emulator");
    g_autoptr (GstSample) sample = NULL;

    assert_commands (teensy, "ID;");
    fail_unless (gst_device_reconfigure_element (device,
        test_pipeline_get (run, "src")));
    sample = test_teensy_pull (teensy, run);
    fail_unless (gst_caps_is_subset (gst_sample_get_caps (sample), caps));

    /* The tty has gone, which makes the provider look again. */
    fail_if (gst_bus_timed_pop (bus, GST_SECOND));
    gst_sample_unref (test_teensy_pull (teensy, run));
    gadget_unplug (1);
    gst_object_unref (wait_for_device (bus, GST_MESSAGE_DEVICE_REMOVED, name));
  }
  gst_device_provider_stop (provider);
  assert_commands (other, "ID;");
}
GST_END_TEST

GST_START_TEST (provider_waits_for_a_port_in_use)
{
  g_autoptr (TestTeensy) teensy = gadget_plug_teensy (0, TEST_TEENSY_MONO);
  g_autofree gchar *tty = gadget_wait (0);
  gint terminal = open (tty, O_RDWR | O_NOCTTY);
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("amsdeviceprovider");
  g_autoptr (GstBus) bus = gst_device_provider_get_bus (provider);

  g_setenv ("GST_AMS_PROBE_TEENSY", "1", TRUE);
  fail_unless (gst_device_provider_start (provider));
  fail_if (gst_bus_timed_pop (bus, GST_SECOND));
  assert_commands (teensy, "");
  close (terminal);
  gst_object_unref (wait_for_device (bus, GST_MESSAGE_DEVICE_ADDED,
      "NanEyeC (usb:teensy:100)"));
  gst_device_provider_stop (provider);
}
GST_END_TEST

/* The stock tool cannot load a plugin that has a sanitizer. */
#ifndef __SANITIZE_ADDRESS__
GST_START_TEST (device_monitor_prints_a_launch_line)
{
  g_autofree gchar *tool = g_find_program_in_path ("gst-device-monitor-1.0");
  G_GNUC_UNUSED g_autoptr (TestTeensy) teensy =
      plug_and_wait (0, TEST_TEENSY_MONO);
  g_autofree gchar *output = NULL;

  g_setenv ("GST_AMS_PROBE_TEENSY", "1", TRUE);
  fail_unless (tool, "install gstreamer1.0-plugins-base-apps");
  fail_unless (g_spawn_command_line_sync ("gst-device-monitor-1.0 Video/Source",
      &output, NULL, NULL, NULL));
  fail_unless (
      g_regex_match_simple ("GRAY16_LE.*naneyecsrc device=['\"]?usb:teensy:100",
          output, G_REGEX_DOTALL, 0),
      "%s", output);
}
GST_END_TEST
#endif

static Suite *
devices_suite (void)
{
  Suite *suite = suite_create ("devices");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_checked_fixture (cases, gadget_reset, NULL);
  tcase_add_test (cases, streams_from_a_teensy_by_each_name);
  tcase_add_test (cases, passes_over_another_sketch);
  tcase_add_test (cases, tells_absent_busy_and_unplugged_apart);
  tcase_add_test (cases, uses_whichever_node_it_may);
  tcase_add_test (cases, raises_dtr_on_a_serial_port);
  tcase_add_test (cases, streams_plain_bytes);
  tcase_add_test (cases, provider_writes_to_no_teensy_unasked);
  tcase_add_test (cases, provider_follows_hot_plug_and_disturbs_nothing);
  tcase_add_test (cases, provider_waits_for_a_port_in_use);
#ifndef __SANITIZE_ADDRESS__
  tcase_add_test (cases, device_monitor_prints_a_launch_line);
#endif
  return suite;
}

GST_CHECK_MAIN (devices)
