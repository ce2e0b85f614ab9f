/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "line.h"
#include "core/host.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

typedef struct {
  GstAmsLine parent;
  gchar *path;
  gint fd;
} Gpio;

static gboolean
gpio_set (GstAmsLine *line, gboolean active, GError **error)
{
  Gpio *gpio = (Gpio *) line;
  struct gpio_v2_line_values values = { .bits = active ? 1 : 0, .mask = 1 };

  return ioctl (gpio->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) == 0 ||
      gst_ams_set_device_error (error, gpio->path,
          "GPIO_V2_LINE_SET_VALUES_IOCTL", errno);
}

static void
gpio_free (GstAmsLine *line)
{
  Gpio *gpio = (Gpio *) line;

  close (gpio->fd);
  g_free (gpio->path);
  g_free (gpio);
}

static gint
request_output (const gchar *path, guint offset, gboolean active_low,
    GError **error)
{
  struct gpio_v2_line_request request = { .offsets = { offset },
    .num_lines = 1,
    .consumer = PACKAGE,
    .config.flags = GPIO_V2_LINE_FLAG_OUTPUT |
        (active_low ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0) };
  gint chip = open (path, O_RDWR | O_CLOEXEC);
  gint errnum;

  if (chip < 0) {
    gst_ams_set_device_error (error, path, "open", errno);
    return -1;
  }
  errnum = ioctl (chip, GPIO_V2_GET_LINE_IOCTL, &request) == 0 ? 0 : errno;
  close (chip);
  if (errnum == 0)
    return request.fd;

  g_set_error (error, GST_RESOURCE_ERROR,
      errnum == EBUSY ? GST_RESOURCE_ERROR_BUSY : GST_RESOURCE_ERROR_SETTINGS,
      "Line %u of '%s' %s. gpioinfo lists the lines and their users.\n"
      "GPIO_V2_GET_LINE_IOCTL: %s",
      offset, path, errnum == EBUSY ? "is in use" : "cannot be an output",
      g_strerror (errnum));
  return -1;
}

GstAmsLine *
gst_ams_gpio_open (const gchar *name, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (name, ":", 3);
  g_autofree gchar *path = NULL;
  guint64 offset;
  Gpio *gpio;
  gint fd;

  if (g_strv_length (parts) < 2 || !*parts[0] ||
      !g_ascii_string_to_unsigned (parts[1], 10, 0, G_MAXUINT16, &offset,
          NULL) ||
      (parts[2] && !g_str_equal (parts[2], "active-low"))) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "'%s' names no GPIO line. Give CHIP:OFFSET[:active-low], such as "
        "gpiochip0:13.",
        name);
    return NULL;
  }
  path = g_canonicalize_filename (parts[0], "/dev");
  fd = request_output (path, offset, parts[2] != NULL, error);
  if (fd < 0)
    return NULL;

  gpio = g_new (Gpio, 1);
  *gpio = (Gpio){ { gpio_set, gpio_free }, g_steal_pointer (&path), fd };
  return &gpio->parent;
}
