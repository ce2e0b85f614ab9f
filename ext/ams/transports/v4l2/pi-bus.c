/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "pi-bus.h"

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
  FLAG_STREAM_CONTROL_ON = 0x1B,
  FLAG_POWER_OFF = 0x1C,
  FLAG_STREAM_CONTROL_OFF = 0x1D,
};

#define POWER_OFF_US 10000

typedef struct {
  GstAmsBus parent;
  GstAmsV4l2Node *node;
  GMutex lock; /* an access takes two calls, and the hooks run unlocked */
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
  return !failure ||
      gst_ams_v4l2_node_set_sensor_error (self->node, "mira_reg_w", failure,
          error);
}

static gboolean
pi_read (GstAmsBus *bus, guint16 address, guint8 *value, GError **error)
{
  PiBus *self = (PiBus *) bus;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  gint failure = set_word (self->node, FLAG_SELECT, address, 0);
  gint32 word = 0;

  if (!failure)
    failure = gst_ams_v4l2_node_get_control (self->node, CID_REG_R, &word);
  *value = word & 0xFF;
  return check (self, failure, error);
}

static gboolean
send_word (PiBus *self, guint flag, guint16 address, guint8 value,
    GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);

  return check (self, execute (self->node, flag, address, value), error);
}

static gboolean
pi_write (GstAmsBus *bus, guint16 address, guint8 value, GError **error)
{
  return send_word ((PiBus *) bus, FLAG_WRITE, address, value, error);
}

gboolean
gst_ams_pi_bus_write_at_start (GstAmsBus *bus, guint16 address, guint8 value,
    GError **error)
{
  PiBus *self = (PiBus *) bus;

  return send_word (self, FLAG_POWER_ON, 0, 0, error) &&
      check (self, set_word (self->node, FLAG_WRITE, address, value), error);
}

/* The driver's table does not set every register, so only cutting the power
 * keeps our settings from the next program. */
static void
hand_back (GstAmsV4l2Node *node)
{
  static const guint8 commands[] = { FLAG_RESET_ON, FLAG_UPLOAD_ON,
    FLAG_STREAM_CONTROL_OFF, FLAG_POWER_OFF };

  GST_AMS_INFO (node->host, "switching %s off and back to its driver",
      node->path);
  for (guint i = 0; i < G_N_ELEMENTS (commands); i++)
    execute (node, commands[i], 0, 0);
  g_usleep (POWER_OFF_US);
}

static void
pi_free (GstAmsBus *bus)
{
  PiBus *self = (PiBus *) bus;

  hand_back (self->node);
  g_mutex_clear (&self->lock);
  g_free (self);
}

/* The kernel ends the stream of a program that is killed. With these two flags
 * the driver then stops the sensor, and so its strobe. */
static gboolean
let_driver_stop_sensor (gpointer bus, GError **error)
{
  return send_word (bus, FLAG_RESET_ON, 0, 0, error) &&
      send_word (bus, FLAG_STREAM_CONTROL_ON, 0, 0, error);
}

static void
keep_driver_off_sensor (gpointer bus)
{
  send_word (bus, FLAG_RESET_OFF, 0, 0, NULL);
  send_word (bus, FLAG_STREAM_CONTROL_OFF, 0, 0, NULL);
}

const GstAmsV4l2StreamHooks gst_ams_pi_bus_hooks = {
  .after_start = let_driver_stop_sensor,
  .before_stop = keep_driver_off_sensor,
};

gboolean
gst_ams_pi_bus_is_present (GstAmsV4l2Node *node)
{
  return gst_ams_v4l2_node_has_private_control (node, CID_REG_W, "mira_reg_w");
}

GstAmsBus *
gst_ams_pi_bus_open_shared (GstAmsV4l2Node *node)
{
  static const GstAmsBusOps ops = { pi_read, pi_write, pi_free };
  PiBus *self = g_new0 (PiBus, 1);

  self->parent = (GstAmsBus){ &ops, node->host, g_strdup (node->path) };
  self->node = node;
  g_mutex_init (&self->lock);
  hand_back (node);
  return &self->parent;
}

GstAmsBus *
gst_ams_pi_bus_open (GstAmsV4l2Node *node, GError **error)
{
  static const guint8 commands[] = { FLAG_POWER_ON, FLAG_UPLOAD_OFF,
    FLAG_RESET_OFF };
  GstAmsBus *bus = gst_ams_pi_bus_open_shared (node);

  for (guint i = 0; i < G_N_ELEMENTS (commands); i++) {
    if (!send_word ((PiBus *) bus, commands[i], 0, 0, error)) {
      gst_ams_bus_free (bus);
      return NULL;
    }
  }
  return bus;
}
