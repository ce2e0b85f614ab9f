/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "device.h"

#include <gst/gst.h>
#include <stdlib.h>
#include <string.h>

/* What follows "word:" or a lone "word", or NULL. */
static const gchar *
skip_word (const gchar *text, const gchar *word)
{
  gsize length = strlen (word);

  if (g_ascii_strncasecmp (text, word, length) != 0 ||
      (text[length] && text[length] != ':'))
    return NULL;
  return text + length + (text[length] == ':');
}

static const gchar *
skip_usb_id (const gchar *text, guint16 *id)
{
  gsize digits;

  if (g_ascii_strncasecmp (text, "0x", 2) == 0)
    text += 2;
  digits = strspn (text, "0123456789abcdefABCDEF");
  if (digits < 1 || digits > 4 || (text[digits] && text[digits] != ':'))
    return NULL;
  *id = g_ascii_strtoull (text, NULL, 16);
  return text + digits + (text[digits] == ':');
}

static gboolean
parse_usb (GstAmsDevice *device, const gchar *text)
{
  const gchar *rest = skip_word (text, "teensy");

  device->kind = rest ? GST_AMS_DEVICE_USB_TEENSY : GST_AMS_DEVICE_USB;
  if (!rest && (rest = skip_usb_id (text, &device->vendor_id)))
    rest = skip_usb_id (rest, &device->product_id);
  device->serial = rest && *rest ? rest : NULL;
  return rest != NULL;
}

static GstAmsDeviceKind
kind_of_path (const gchar *path)
{
  static const struct {
    const gchar *pattern;
    GstAmsDeviceKind kind;
  } patterns[] = {
    { "/dev/(video\\d+|v4l/.+)$", GST_AMS_DEVICE_V4L2 },
    { "/dev/spidev[\\d.]+$", GST_AMS_DEVICE_SPIDEV },
    { "/dev/(tty\\w+|pts/\\d+|serial/.+)$", GST_AMS_DEVICE_TTY },
  };
  g_autofree gchar *name = g_utf8_make_valid (path, -1);

  for (guint i = 0; i < G_N_ELEMENTS (patterns); i++) {
    if (g_regex_match_simple (patterns[i].pattern, name, 0, 0))
      return patterns[i].kind;
  }
  return GST_AMS_DEVICE_STREAM;
}

gboolean
gst_ams_device_parse (GstAmsDevice *device, const gchar *text, GError **error)
{
  g_autofree gchar *quoted = NULL;
  gchar resolved[PATH_MAX];
  const gchar *usb;

  *device = (GstAmsDevice){ .text = text };
  if (!text || !*text)
    return TRUE;

  if ((device->options = skip_word (text, "emulator"))) {
    device->kind = GST_AMS_DEVICE_EMULATOR;
    return TRUE;
  }
  if ((usb = skip_word (text, "usb"))) {
    if (parse_usb (device, usb))
      return TRUE;
  } else if (strchr (text, '/') || g_file_test (text, G_FILE_TEST_EXISTS)) {
    device->kind = kind_of_path (text);
    if (device->kind == GST_AMS_DEVICE_STREAM && realpath (text, resolved))
      device->kind = kind_of_path (resolved);
    return TRUE;
  }
  quoted = g_utf8_make_valid (text, -1);
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "device=%s names no device. Give a path such as /dev/video0, "
      "/dev/spidev0.0 or /dev/ttyACM0, or usb:teensy[:SERIAL], usb:VID:PID in "
      "hexadecimal, or emulator[:OPTIONS].",
      quoted);
  return FALSE;
}
