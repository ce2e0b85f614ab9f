/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "core/device.h"
#include "core/options.h"

#include <gst/check/gstcheck.h>
#include <string.h>

GST_START_TEST (test_device_kinds)
{
  static const struct {
    const gchar *text;
    GstAmsDeviceKind kind;
  } cases[] = { { "", GST_AMS_DEVICE_UNSET },
    { "emulator", GST_AMS_DEVICE_EMULATOR },
    { "emulator:scene=/dev/video0", GST_AMS_DEVICE_EMULATOR },
    { "/dev/video12", GST_AMS_DEVICE_V4L2 },
    { "/dev/v4l/by-path/x", GST_AMS_DEVICE_V4L2 },
    { "/dev/spidev0.0", GST_AMS_DEVICE_SPIDEV },
    { "/dev/ttyACM0", GST_AMS_DEVICE_TTY },
    { "usb:teensy", GST_AMS_DEVICE_USB_TEENSY },
    { "usb:0403:6014", GST_AMS_DEVICE_USB },
    { "./video0", GST_AMS_DEVICE_STREAM },
    { "/dev/xdma0_c2h_0", GST_AMS_DEVICE_STREAM } };
  GstAmsDevice device;

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    fail_unless (gst_ams_device_parse (&device, cases[i].text, NULL));
    fail_unless (device.kind == cases[i].kind, "%s", cases[i].text);
  }
  fail_unless (gst_ams_device_parse (&device, "USB:0x04B4:f1:A:1", NULL));
  assert_equals_int (device.vendor_id, 0x04B4);
  assert_equals_int (device.product_id, 0x00F1);
  assert_equals_string (device.serial, "A:1");
}
GST_END_TEST

GST_START_TEST (test_wrong_devices)
{
  static const gchar *const texts[] = { "usb", "usb:", "usb:1234",
    "usb:12345:1", "usb:12g4:1", "usb:teensy4", "emulators", "video0" };
  GstAmsDevice device;

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++) {
    g_autoptr (GError) error = NULL;

    fail_if (gst_ams_device_parse (&device, texts[i], &error), "%s", texts[i]);
    fail_unless (strstr (error->message, "usb:VID:PID"));
  }
}
GST_END_TEST

GST_START_TEST (test_wrong_options_are_named)
{
  static const gchar *const cases[][2] = {
    { "lihgt=2", "no option 'lihgt'. It has: light, seed, noise" },
    { "light=nan", "light=nan" }, { "light=", "light=" },
    { "seed=-1", "from 0 to 9" }, { "noise=maybe", "noise=maybe" },
    { "seed=1,seed=2", "twice" }
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GstAmsOptions) options = gst_ams_options_new (cases[i][0]);
    g_autoptr (GError) error = NULL;

    gst_ams_options_get_double (options, "light", 0, 10, 1);
    gst_ams_options_get_int (options, "seed", 0, 9, 1);
    gst_ams_options_get_boolean (options, "noise", TRUE);
    fail_if (gst_ams_options_finish (options, &error));
    fail_unless (strstr (error->message, cases[i][1]), "%s", error->message);
  }
}
GST_END_TEST

static Suite *
source_core_suite (void)
{
  Suite *suite = suite_create ("source_core");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_device_kinds);
  tcase_add_test (tc, test_wrong_devices);
  tcase_add_test (tc, test_wrong_options_are_named);
  return suite;
}

GST_CHECK_MAIN (source_core)
