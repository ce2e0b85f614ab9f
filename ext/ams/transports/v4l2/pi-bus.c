/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "pi-bus.h"

#include <errno.h>

/* Both hold flag << 24 | address << 8 | value. */
#define CID_REG_W 0x009A2000
#define CID_REG_R 0x009A2001

enum {
  FLAG_WRITE = 0x00,
  FLAG_SELECT = 0x01, /* the address that CID_REG_R reads */
  FLAG_RESET_ON = 0x12,
  FLAG_RESET_OFF = 0x14,
  FLAG_UPLOAD_ON = 0x16,
  FLAG_UPLOAD_OFF = 0x18,
  FLAG_POWER_ON = 0x1A,
  FLAG_POWER_OFF = 0x1C,
  FLAG_STREAM_CONTROL_OFF = 0x1D,
};

#define POWER_OFF_TIME 10000 /* µs */

typedef struct {
  GstAmsBus parent;
  GstAmsV4l2Node *node;
} PiBus;

static gint
set_word (GstAmsV4l2Node *node, guint flag, guint16 address, guint8 value)
{
  return gst_ams_v4l2_node_set_control (node, CID_REG_W,
      flag << 24 | address << 8 | value);
}

/* The V4L2 core drops a value equal to the last, and the driver repeats the
 * last when the stream starts. So a harmless one follows each that acts. */
static gint
execute (GstAmsV4l2Node *node, guint flag, guint16 address, guint8 value)
{
  gint failure = set_word (node, flag, address, value);

  return failure ? failure : set_word (node, FLAG_SELECT, 0, 0);
}

static gboolean
check (PiBus *self, gint failure, GError **error)
{
  /* The driver's word for any failure on the I2C bus. */
  if (failure == EINVAL) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "The sensor of '%s' does not answer. Check its cable, with the power "
        "off.",
        self->node->path);
    return FALSE;
  }
  return !failure ||
      gst_ams_set_device_error (error, self->node->path, "mira_reg_w", failure);
}

static gboolean
pi_read (GstAmsBus *bus, guint16 address, guint8 *value, GError **error)
{
  PiBus *self = (PiBus *) bus;
  gint failure = set_word (self->node, FLAG_SELECT, address, 0);
  gint32 word = 0;

  if (!failure)
    failure = gst_ams_v4l2_node_get_control (self->node, CID_REG_R, &word);
  *value = word & 0xFF;
  return check (self, failure, error);
}

static gboolean
pi_write (GstAmsBus *bus, guint16 address, guint8 value, GError **error)
{
  PiBus *self = (PiBus *) bus;

  return check (self, execute (self->node, FLAG_WRITE, address, value), error);
}

void
gst_ams_pi_bus_hand_back (GstAmsV4l2Node *node)
{
  execute (node, FLAG_RESET_ON, 0, 0);
  execute (node, FLAG_UPLOAD_ON, 0, 0);
}

static void
pi_free (GstAmsBus *bus)
{
  gst_ams_pi_bus_hand_back (((PiBus *) bus)->node);
  g_free (bus);
}

gboolean
gst_ams_pi_bus_is_present (GstAmsV4l2Node *node)
{
  return gst_ams_v4l2_node_has_private_control (node, CID_REG_W, "mira_reg_w");
}

GstAmsBus *
gst_ams_pi_bus_open (GstAmsHost *host, GstAmsV4l2Node *node, GError **error)
{
  static const GstAmsBusOps ops = { pi_read, pi_write, pi_free };
  static const guint8 commands[] = { FLAG_POWER_OFF, FLAG_POWER_ON,
    FLAG_UPLOAD_OFF, FLAG_RESET_OFF, FLAG_STREAM_CONTROL_OFF };
  PiBus *self = g_new0 (PiBus, 1);

  self->parent = (GstAmsBus){ &ops, host, g_strdup (node->path) };
  self->node = node;
  for (guint i = 0; i < G_N_ELEMENTS (commands); i++) {
    if (!check (self, execute (node, commands[i], 0, 0), error)) {
      gst_ams_bus_free (&self->parent);
      return NULL;
    }
    if (commands[i] == FLAG_POWER_OFF)
      g_usleep (POWER_OFF_TIME);
  }
  return &self->parent;
}
