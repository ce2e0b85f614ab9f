/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "line.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* The second version of the calls came with Linux 5.10, and the first may be
 * left out of such a kernel. */
typedef struct {
  GstAmsLine parent;
  GstAmsHost *host;
  gchar *path;
  gint fd;
  gboolean uses_v2;
} Gpio;

static gint
set_value (Gpio *gpio, gboolean active)
{
  struct gpiohandle_data data = { { active ? 1 : 0 } };

#ifdef GPIO_V2_GET_LINE_IOCTL
  struct gpio_v2_line_values values = { .bits = data.values[0], .mask = 1 };

  if (gpio->uses_v2)
    return ioctl (gpio->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values);
#endif
  return ioctl (gpio->fd, GPIOHANDLE_SET_LINE_VALUES_IOCTL, &data);
}

static gboolean
gpio_set (GstAmsLine *line, gboolean active, GError **error)
{
  Gpio *gpio = (Gpio *) line;

  GST_AMS_DEBUG (gpio->host, "%s: setting the line %s", gpio->path,
      active ? "active" : "inactive");
  return set_value (gpio, active) == 0 ||
      gst_ams_set_device_error (error, gpio->path, "setting the line", errno);
}

static void
gpio_free (GstAmsLine *line)
{
  Gpio *gpio = (Gpio *) line;

  if (gpio->fd >= 0)
    close (gpio->fd);
  g_free (gpio->path);
  g_free (gpio);
}

/* These return the line's descriptor, or -1 with errno. */
static gint
request_v2 (gint chip, guint offset, gboolean active_low)
{
#ifdef GPIO_V2_GET_LINE_IOCTL
  struct gpio_v2_line_request request = { .offsets = { offset },
    .num_lines = 1,
    .consumer = PACKAGE,
    .config.flags = GPIO_V2_LINE_FLAG_OUTPUT |
        (active_low ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0) };

  return ioctl (chip, GPIO_V2_GET_LINE_IOCTL, &request) == 0 ? request.fd : -1;
#else
  errno = ENOTTY;
  return -1;
#endif
}

static gint
request_v1 (gint chip, guint offset, gboolean active_low)
{
  struct gpiohandle_request request = { .lineoffsets = { offset },
    .lines = 1,
    .consumer_label = PACKAGE,
    .flags = GPIOHANDLE_REQUEST_OUTPUT |
        (active_low ? GPIOHANDLE_REQUEST_ACTIVE_LOW : 0) };

  return ioctl (chip, GPIO_GET_LINEHANDLE_IOCTL, &request) == 0 ? request.fd
                                                                : -1;
}

static gboolean
request_output (Gpio *gpio, guint offset, gboolean active_low, GError **error)
{
  gint chip = open (gpio->path, O_RDWR | O_CLOEXEC);
  gint errnum;

  if (chip < 0)
    return gst_ams_set_device_error (error, gpio->path, "open", errno);

  /* Old kernels answer a call that they do not know with EINVAL. */
  gpio->fd = request_v2 (chip, offset, active_low);
  gpio->uses_v2 = gpio->fd >= 0;
  if (gpio->fd < 0 && (errno == EINVAL || errno == ENOTTY))
    gpio->fd = request_v1 (chip, offset, active_low);
  errnum = errno;
  close (chip);
  if (gpio->fd >= 0) {
    GST_AMS_INFO (gpio->host, "line %u of %s is an output, by GPIO v%d", offset,
        gpio->path, gpio->uses_v2 ? 2 : 1);
    return TRUE;
  }

  g_set_error (error, GST_RESOURCE_ERROR,
      errnum == EBUSY ? GST_RESOURCE_ERROR_BUSY : GST_RESOURCE_ERROR_SETTINGS,
      "Line %u of '%s' %s. gpioinfo lists the lines and their users.\n"
      "Requesting the line: %s",
      offset, gpio->path, errnum == EBUSY ? "is in use" : "cannot be an output",
      g_strerror (errnum));
  return FALSE;
}

GstAmsLine *
gst_ams_gpio_open (GstAmsHost *host, const gchar *name, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (name, ":", 3);
  guint64 offset;
  Gpio *gpio;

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
  gpio = g_new (Gpio, 1);
  *gpio = (Gpio){ { gpio_set, gpio_free }, host,
    g_canonicalize_filename (parts[0], "/dev"), -1 };
  if (request_output (gpio, offset, parts[2] != NULL, error))
    return &gpio->parent;
  gpio_free (&gpio->parent);
  return NULL;
}
