/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The device property and the emulator's options. Values stay in their ranges.
 */

#include "fuzz.h"

#include "core/device.h"
#include "core/options.h"

#include <string.h>

/* The linker puts these in place of the real ones, so that a made-up path never
 * reaches the file system. The one file in this world is a link to a camera. */
gboolean __wrap_g_file_test (const gchar *path, GFileTest test);
char *__wrap_realpath (const char *path, char *resolved);

gboolean
__wrap_g_file_test (const gchar *path, GFileTest test)
{
  return g_str_equal (path, "link");
}

char *
__wrap_realpath (const char *path, char *resolved)
{
  static const char camera[] = "/dev/video3";

  return g_str_equal (path, "link") ? memcpy (resolved, camera, sizeof (camera))
                                    : NULL;
}

static void
read_options (const gchar *text)
{
  g_autoptr (GstAmsOptions) options = gst_ams_options_new (text);
  gint64 defects = gst_ams_options_get_int (options, "defects", 0, 1000, 0);
  gdouble light = gst_ams_options_get_double (options, "light", 0, 100, 1);
  GError *error = NULL;

  g_assert_true (defects >= 0 && defects <= 1000);
  g_assert_true (light >= 0 && light <= 100);
  g_assert_nonnull (gst_ams_options_get_string (options, "scene", ""));
  g_assert_cmpuint (gst_ams_options_get_boolean (options, "paced", TRUE), <=,
      1);
  g_assert_cmpuint (gst_ams_options_get_choice (options, "variant",
                        "mono|rgb|rgbir"),
      <, 3);
  fuzz_check_outcome (gst_ams_options_finish (options, &error), &error);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  g_autofree gchar *text = g_strndup ((const gchar *) data, size);
  GstAmsDevice device;
  GError *error = NULL;
  gboolean ok = gst_ams_device_parse (&device, text, &error);

  fuzz_check_outcome (ok, &error);
  if (!ok)
    return 0;
  g_assert_true ((device.kind == GST_AMS_DEVICE_UNSET) == (*text == '\0'));
  g_assert_true (!device.serial || g_str_has_suffix (text, device.serial));
  if (device.kind == GST_AMS_DEVICE_EMULATOR)
    read_options (device.options);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  static const gchar *const devices[] = { "/dev/video0", "/dev/v4l/by-id/x",
    "/dev/spidev0.1", "/dev/ttyACM0", "usb:teensy", "usb:teensy:1234",
    "usb:0x1d50:6018:A", "./fifo", "link", "emulator",
    "emulator:scene=a b.pgm,light=0.5,defects=3,paced=0,variant=rgbir" };

  for (guint i = 0; i < G_N_ELEMENTS (devices); i++)
    fuzz_add_seed (seeds, devices[i], -1);
}
