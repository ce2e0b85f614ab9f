/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "replay-bus.h"

typedef struct {
  enum {
    STEP_READ, /* kept for the time that polling takes */
    STEP_WRITE,
    STEP_DELAY
  } kind;
  guint16 address;
  guint value;
} Step;

typedef struct {
  GstAmsBus parent;
  GstAmsBus *inner;
  GArray *steps;
  gboolean recording;
} ReplayBus;

static GstAmsBus *
record (GstAmsBus *bus, Step step)
{
  ReplayBus *self = (ReplayBus *) bus;

  if (self->recording)
    g_array_append_val (self->steps, step);
  return self->inner;
}

static gboolean
replay_read (GstAmsBus *bus, guint16 address, guint8 *value, GError **error)
{
  GstAmsBus *inner = record (bus, (Step){ STEP_READ, address });

  return inner->ops->read (inner, address, value, error);
}

static gboolean
replay_write (GstAmsBus *bus, guint16 address, guint8 value, GError **error)
{
  GstAmsBus *inner = record (bus, (Step){ STEP_WRITE, address, value });

  return inner->ops->write (inner, address, value, error);
}

static void
replay_delay (GstAmsBus *bus, guint delay_us)
{
  gst_ams_bus_delay (record (bus, (Step){ STEP_DELAY, 0, delay_us }), delay_us);
}

static void
replay_free (GstAmsBus *bus)
{
  ReplayBus *self = (ReplayBus *) bus;

  gst_ams_bus_free (self->inner);
  g_array_unref (self->steps);
  g_free (self);
}

GstAmsBus *
gst_ams_replay_bus_new (GstAmsBus *inner)
{
  static const GstAmsBusOps ops = { replay_read, replay_write, replay_free,
    replay_delay };
  ReplayBus *self = g_new (ReplayBus, 1);

  *self = (ReplayBus){ { &ops, inner->host, g_strdup (inner->name) }, inner,
    g_array_new (FALSE, FALSE, sizeof (Step)), TRUE };
  return &self->parent;
}

void
gst_ams_replay_bus_end_recording (GstAmsBus *bus)
{
  ((ReplayBus *) bus)->recording = FALSE;
}

gboolean
gst_ams_replay_bus_replay (GstAmsBus *bus, GError **error)
{
  ReplayBus *self = (ReplayBus *) bus;

  if (self->recording)
    return TRUE;
  GST_AMS_INFO (bus->host, "repeating the %u steps that brought the sensor up",
      self->steps->len);
  for (guint i = 0; i < self->steps->len; i++) {
    const Step *step = &g_array_index (self->steps, Step, i);

    if (step->kind == STEP_READ)
      gst_ams_bus_read (self->inner, step->address);
    else if (step->kind == STEP_WRITE)
      gst_ams_bus_write (self->inner, step->address, step->value);
    else
      gst_ams_bus_delay (self->inner, step->value);
  }
  return gst_ams_bus_finish (self->inner, error);
}
