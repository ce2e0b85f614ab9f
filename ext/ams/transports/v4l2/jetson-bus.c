/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "jetson-bus.h"

#include <errno.h>

#define CID_RESET 0x00981A00
#define CID_ADDRESS 0x00981A08 /* type << 24 | I2C address << 16 | register */
#define CID_ACCESS 0x00981A0A /* port << 26 | EXECUTE | READ | value */

#define RESET_RELEASE 3
#define RESET_US 2000
#define TYPE_16_8 (1 << 24) /* 16-bit registers, 8-bit values */
#define NO_REGISTER 0x00FFFFFF

/* The driver stores only the value, so this bit makes every access a change,
 * which the V4L2 core then does not drop. */
#define ACCESS_EXECUTE (1 << 24)
#define ACCESS_READ (1 << 16)

typedef struct {
  GstAmsBus parent;
  GstAmsV4l2Node *node;
  guint port;
  guint device;
} JetsonBus;

static gint
transfer (JetsonBus *self, guint16 address, guint access, gint32 *answer)
{
  GstAmsV4l2Node *node = self->node;
  gint failure = gst_ams_v4l2_node_set_control (node, CID_ADDRESS,
      TYPE_16_8 | self->device << 16 | address);

  if (!failure)
    failure = gst_ams_v4l2_node_set_control (node, CID_ACCESS,
        self->port << 26 | ACCESS_EXECUTE | access);
  if (!failure && answer)
    failure = gst_ams_v4l2_node_get_control (node, CID_ACCESS, answer);

  /* Whenever the kernel applies all controls again, the stored value is a
   * write. This leaves it no register to land in. */
  gst_ams_v4l2_node_set_control (node, CID_ADDRESS, NO_REGISTER);
  return failure;
}

static gboolean
is_silence (gint failure)
{
  return failure == EREMOTEIO || failure == EIO || failure == ETIMEDOUT;
}

static gboolean
check (JetsonBus *self, gint failure, GError **error)
{
  if (is_silence (failure)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "The sensor of '%s' does not answer. The kit's board is unpowered "
        "until ams's software has started it once; if that has run, check the "
        "cable and i2c-address.\nrw_reg_int: %s",
        self->node->path, g_strerror (failure));
    return FALSE;
  }
  return !failure ||
      gst_ams_set_device_error (error, self->node->path, "rw_reg_int", failure);
}

static gboolean
jetson_read (GstAmsBus *bus, guint16 address, guint8 *value, GError **error)
{
  JetsonBus *self = (JetsonBus *) bus;
  gint32 answer = 0;
  gint failure = transfer (self, address, ACCESS_READ, &answer);

  *value = answer & 0xFF;
  return check (self, failure, error);
}

static gboolean
jetson_write (GstAmsBus *bus, guint16 address, guint8 value, GError **error)
{
  JetsonBus *self = (JetsonBus *) bus;

  return check (self, transfer (self, address, value, NULL), error);
}

static void
jetson_free (GstAmsBus *bus)
{
  g_free (bus);
}

gboolean
gst_ams_jetson_bus_is_present (GstAmsV4l2Node *node)
{
  return gst_ams_v4l2_node_has_private_control (node, CID_ACCESS, "rw_reg_int");
}

GstAmsBus *
gst_ams_jetson_bus_open (GstAmsHost *host, GstAmsV4l2Node *node, guint port,
    const guint *addresses, GError **error)
{
  static const GstAmsBusOps ops = { jetson_read, jetson_write, jetson_free };
  g_autofree JetsonBus *self = g_new0 (JetsonBus, 1);
  gint failure = EREMOTEIO;

  self->node = node;
  self->port = port;
  if (gst_ams_v4l2_node_has_private_control (node, CID_RESET, "rst_sensor") &&
      !gst_ams_v4l2_node_set_control (node, CID_RESET, RESET_RELEASE))
    g_usleep (RESET_US);

  for (; *addresses && is_silence (failure); addresses++) {
    self->device = *addresses;
    failure = transfer (self, 0, ACCESS_READ, NULL);
    GST_AMS_INFO (host, "connector %u, address 0x%02X: %s", port, self->device,
        failure ? g_strerror (failure) : "a chip answers");
  }
  if (!check (self, failure, error))
    return NULL;

  self->parent = (GstAmsBus){ &ops, host,
    g_strdup_printf ("%s, address 0x%02X", node->path, self->device) };
  return (GstAmsBus *) g_steal_pointer (&self);
}
