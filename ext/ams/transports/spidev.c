/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "serial.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define BUFSIZ_PATH "/sys/module/spidev/parameters/bufsiz"
#define DEFAULT_BUFSIZ 4096

/* spidev rounds a transfer up to the DMA alignment before it checks bufsiz. */
#define DMA_ALIGNMENT 128

/* Controllers cut longer transfers, with a pause in the clock. spi-tegra114
 * does at 16 KiB, which is taken for every controller that is not known. */
#define BCM2835_MAX_TRANSFER 65532
#define USUAL_MAX_TRANSFER 16384

/* 1 kOhm into the line's 35 pF or so is too slow for the pixel clock. */
#define RESISTOR_MAX_HZ 1000000

typedef struct {
  GstAmsSerial parent;
  GstAmsHost *host;
  gchar *path;
  gint fd;
  guint32 original_mode;
  guint32 mode;
  guint32 send_mode;
} Spidev;

static gboolean
set_mode (Spidev *self, guint32 mode)
{
  GST_AMS_DEBUG (self->host, "SPI_IOC_WR_MODE32 0x%X", mode);
  if (ioctl (self->fd, SPI_IOC_WR_MODE32, &mode) < 0)
    return FALSE;
  self->mode = mode;
  return TRUE;
}

static gboolean
transfer (Spidev *self, guint32 mode, struct spi_ioc_transfer *request,
    GError **error)
{
  if (mode != self->mode && !set_mode (self, mode))
    return gst_ams_set_device_error (error, self->path, "SPI_IOC_WR_MODE32",
        errno);
  request->bits_per_word = 8;
  self->parent.began = g_get_monotonic_time () * GST_USECOND;
  if (ioctl (self->fd, SPI_IOC_MESSAGE (1), request) < 0)
    return gst_ams_set_device_error (error, self->path, "SPI_IOC_MESSAGE",
        errno);
  self->parent.ended = g_get_monotonic_time () * GST_USECOND;
  GST_TRACE_OBJECT (self->host->element, "%s %u bytes at %u Hz",
      request->tx_buf ? "sent" : "received", request->len, request->speed_hz);
  return TRUE;
}

static gboolean
spidev_send (GstAmsSerial *serial, guint clock_hz, const guint8 *data,
    gsize size, GError **error)
{
  Spidev *self = (Spidev *) serial;
  struct spi_ioc_transfer request = { .tx_buf = (guintptr) data,
    .len = size,
    .speed_hz = clock_hz };

  return transfer (self, self->send_mode, &request, error);
}

/* With nothing to send, a 3-wire controller lets go of the pin, and any other
 * sends zeros, which the sensor overrides across the resistor. */
static gboolean
spidev_receive (GstAmsSerial *serial, guint clock_hz, guint8 *data, gsize size,
    GError **error)
{
  Spidev *self = (Spidev *) serial;
  struct spi_ioc_transfer request = { .rx_buf = (guintptr) data,
    .len = size,
    .speed_hz = clock_hz };

  return transfer (self,
      self->send_mode | (serial->read_on_falling_edge ? SPI_CPHA : 0), &request,
      error);
}

static void
spidev_free (GstAmsSerial *serial)
{
  Spidev *self = (Spidev *) serial;

  if (self->mode != self->original_mode)
    set_mode (self, self->original_mode);
  if (self->fd >= 0)
    close (self->fd);
  g_free (self->path);
  g_free (self);
}

/* The name of the kernel driver behind /dev/spidevB.C, or NULL. */
static gchar *
find_controller (const gchar *path)
{
  g_autofree gchar *node = realpath (path, NULL);
  const gchar *name = strrchr (node ? node : path, '/');
  g_autofree gchar *link = NULL, *driver = NULL;

  if (!name || !g_str_has_prefix (name, "/spidev"))
    return NULL;
  link = g_strdup_printf ("/sys/class/spi_master/spi%lu/device/driver",
      strtoul (name + strlen ("/spidev"), NULL, 10));
  driver = g_file_read_link (link, NULL);
  return driver ? g_path_get_basename (driver) : NULL;
}

static gboolean
read_max_transfer (Spidev *self, GError **error)
{
  GstAmsSerial *serial = &self->parent;
  g_autofree gchar *controller = find_controller (self->path);
  g_autofree gchar *text = NULL;
  guint64 bufsiz = DEFAULT_BUFSIZ;

  if (g_file_get_contents (BUFSIZ_PATH, &text, NULL, NULL))
    g_ascii_string_to_unsigned (g_strstrip (text), 10, 0, G_MAXUINT32, &bufsiz,
        NULL);
  serial->max_transfer = MIN (bufsiz / DMA_ALIGNMENT * DMA_ALIGNMENT,
      g_strcmp0 (controller, "spi-bcm2835") == 0 ? BCM2835_MAX_TRANSFER
                                                 : USUAL_MAX_TRANSFER);
  GST_AMS_INFO (self->host,
      "%s: controller %s and bufsiz %u allow transfers of %" G_GSIZE_FORMAT
      " bytes",
      self->path, GST_STR_NULL (controller), (guint) bufsiz,
      serial->max_transfer);
  if (serial->max_transfer >= GST_AMS_SERIAL_MIN_TRANSFER)
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "spidev's bufsiz of %u bytes is too small. Boot with "
      "spidev.bufsiz=65536.",
      (guint) bufsiz);
  return FALSE;
}

static gboolean
open_device (Spidev *self, GError **error)
{
  self->fd = open (self->path, O_RDWR | O_CLOEXEC);
  if (self->fd < 0)
    return gst_ams_set_device_error (error, self->path, "open", errno);
  /* spidev lets any number of programs in, and each would steal clocks. */
  if (flock (self->fd, LOCK_EX | LOCK_NB) < 0)
    return gst_ams_set_device_error (error, self->path, "flock", errno);
  if (ioctl (self->fd, SPI_IOC_RD_MODE32, &self->original_mode) < 0)
    return gst_ams_set_device_error (error, self->path, "SPI_IOC_RD_MODE32",
        errno);
  self->mode = self->original_mode;
  return TRUE;
}

static gboolean
choose_modes (Spidev *self, gboolean three_wire, GError **error)
{
  guint32 mode = SPI_MODE_0 | (three_wire ? SPI_3WIRE : 0);

  /* There is no chip select to drive, but not every controller can skip it. */
  if (set_mode (self, mode | SPI_NO_CS) || set_mode (self, mode)) {
    self->send_mode = self->mode;
    return TRUE;
  }
  if (errno != EINVAL || !three_wire)
    return gst_ams_set_device_error (error, self->path, "SPI_IOC_WR_MODE32",
        errno);
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The SPI controller of '%s' has no 3-wire mode. Connect MISO to the data "
      "line and MOSI through 1 kOhm, and set spi-wiring=resistor.",
      self->path);
  return FALSE;
}

GstAmsSerial *
gst_ams_spidev_open (GstAmsHost *host, const gchar *path, gboolean three_wire,
    GError **error)
{
  static const GstAmsSerialOps ops = { spidev_send, spidev_receive,
    spidev_free };
  Spidev *self = g_new0 (Spidev, 1);

  self->host = host;
  self->path = g_strdup (path);
  self->parent = (GstAmsSerial){ .ops = &ops,
    .name = self->path,
    .max_write_hz = three_wire ? 0 : RESISTOR_MAX_HZ,
    .real_time = TRUE };
  if (!open_device (self, error) || !choose_modes (self, three_wire, error) ||
      !read_max_transfer (self, error)) {
    spidev_free (&self->parent);
    return NULL;
  }
  return &self->parent;
}
