/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "i2c-dev.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>
#include <unistd.h>

typedef struct {
  GstAmsBus parent;
  gint fd;
  gchar *path;
  guint16 device;
} I2cBus;

/* Returns 0 or the errno. */
static gint
transfer (I2cBus *self, struct i2c_msg *messages, guint n_messages)
{
  struct i2c_rdwr_ioctl_data call = { messages, n_messages };
  gint done = ioctl (self->fd, I2C_RDWR, &call);

  if (done < 0)
    return errno;
  return (guint) done == n_messages ? 0 : EIO;
}

/* Adapters differ in how they report a missing acknowledge. */
static gboolean
is_silence (gint failure)
{
  return failure == ENXIO || failure == EREMOTEIO || failure == EIO ||
      failure == ETIMEDOUT;
}

static gboolean
check (I2cBus *self, gint failure, GError **error)
{
  if (is_silence (failure)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "No sensor answers on '%s' at address 0x%02X. Check its cable, power, "
        "clock and reset pin, and i2c-address.\nI2C_RDWR: %s",
        self->path, self->device, g_strerror (failure));
    return FALSE;
  }
  return !failure ||
      gst_ams_set_device_error (error, self->path, "I2C_RDWR", failure);
}

static gboolean
i2c_read (GstAmsBus *bus, guint16 address, guint8 *value, GError **error)
{
  I2cBus *self = (I2cBus *) bus;
  guint8 bytes[] = { address >> 8, address & 0xFF };
  struct i2c_msg messages[] = { { self->device, 0, sizeof (bytes), bytes },
    { self->device, I2C_M_RD, 1, value } };

  return check (self, transfer (self, messages, 2), error);
}

static gboolean
i2c_write (GstAmsBus *bus, guint16 address, guint8 value, GError **error)
{
  I2cBus *self = (I2cBus *) bus;
  guint8 bytes[] = { address >> 8, address & 0xFF, value };
  struct i2c_msg message = { self->device, 0, sizeof (bytes), bytes };

  return check (self, transfer (self, &message, 1), error);
}

static void
i2c_free (GstAmsBus *bus)
{
  I2cBus *self = (I2cBus *) bus;

  close (self->fd);
  g_free (self->path);
  g_free (self);
}

static gboolean
check_adapter (I2cBus *self, GError **error)
{
  gulong functions = 0;

  if (ioctl (self->fd, I2C_FUNCS, &functions) == 0 &&
      (functions & I2C_FUNC_I2C))
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "'%s' is not an adapter that can do plain I2C transfers. Set i2c-device "
      "to the sensor's bus; 'i2cdetect -l' lists them.",
      self->path);
  return FALSE;
}

static gboolean
find_device (I2cBus *self, const guint *addresses, gboolean force,
    gboolean *owned, GError **error)
{
  gint failure = ENXIO;

  for (const guint *address = addresses; *address; address++) {
    guint8 byte = 0;
    /* A bare read, since a register's address would be a write to a stranger.
     */
    struct i2c_msg probe = { *address, I2C_M_RD, 1, &byte };

    self->device = *address;

    /* I2C_RDWR does not mind the kernel's claims, so ask for them. */
    *owned =
        ioctl (self->fd, I2C_SLAVE, (gulong) *address) < 0 && errno == EBUSY;
    if (*owned && !force) {
      g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY,
          "A kernel driver owns address 0x%02X on '%s'. Use control=v4l2, or "
          "set i2c-force=true to write behind its back.",
          *address, self->path);
      return FALSE;
    }
    failure = *owned ? 0 : transfer (self, &probe, 1);
    GST_AMS_INFO (self->parent.host, "%s, address 0x%02X: %s", self->path,
        *address,
        failure      ? g_strerror (failure)
            : *owned ? "a kernel driver owns it"
                     : "a chip answers");
    if (!is_silence (failure))
      return check (self, failure, error);
  }
  self->device = addresses[0];
  return check (self, failure, error);
}

GstAmsBus *
gst_ams_i2c_dev_open (GstAmsHost *host, const gchar *path,
    const guint *addresses, gboolean force, gboolean *owned, GError **error)
{
  static const GstAmsBusOps ops = { i2c_read, i2c_write, i2c_free };
  gint fd = open (path, O_RDWR | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  I2cBus *self;

  if (fd < 0 && errno == ENOENT) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "The I2C bus '%s' does not exist. Run 'modprobe i2c-dev', and see "
        "'i2cdetect -l' for the buses.",
        path);
    return NULL;
  }
  if (fd < 0) {
    gst_ams_set_device_error (error, path, "open", errno);
    return NULL;
  }

  self = g_new (I2cBus, 1);
  *self = (I2cBus){ { &ops, host }, fd, g_strdup (path) };
  if (!check_adapter (self, error) ||
      !find_device (self, addresses, force, owned, error)) {
    gst_ams_bus_free (&self->parent);
    return NULL;
  }
  self->parent.name =
      g_strdup_printf ("%s, address 0x%02X", path, self->device);
  return &self->parent;
}
