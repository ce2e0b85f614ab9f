/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The register bus and trigger pin of an emulated Mira. */

#include "config.h"

#include "mira-link.h"

typedef struct {
  GstAmsBus parent;
  GstAmsMiraEmulator *emulator;
} Bus;

typedef struct {
  GstAmsLine parent;
  GstAmsMiraEmulator *emulator;
} Trigger;

static gboolean
bus_read (GstAmsBus *bus, guint16 address, guint8 *value, GError **error)
{
  *value = gst_ams_mira_emulator_read (((Bus *) bus)->emulator, address);
  return TRUE;
}

static gboolean
bus_write (GstAmsBus *bus, guint16 address, guint8 value, GError **error)
{
  gst_ams_mira_emulator_write (((Bus *) bus)->emulator, address, value);
  return TRUE;
}

/* The models' time moves in frames, so there is nothing to wait for. */
static void
bus_delay (GstAmsBus *bus, guint microseconds)
{
}

static void
bus_free (GstAmsBus *bus)
{
  g_free (bus);
}

GstAmsBus *
gst_ams_emulated_bus_new (GstAmsHost *host, GstAmsMiraEmulator *emulator)
{
  static const GstAmsBusOps ops = { .read = bus_read,
    .write = bus_write,
    .delay = bus_delay,
    .free = bus_free };
  Bus *bus = g_new (Bus, 1);

  *bus = (Bus){ { .ops = &ops,
                    .host = host,
                    .name = g_strdup ("the emulator"),
                    .has_upload = TRUE },
    emulator };
  return &bus->parent;
}

static gboolean
trigger_set (GstAmsLine *line, gboolean active, GError **error)
{
  gst_ams_mira_emulator_set_trigger (((Trigger *) line)->emulator, active);
  return TRUE;
}

static void
trigger_free (GstAmsLine *line)
{
  g_free (line);
}

GstAmsLine *
gst_ams_emulated_trigger_new (GstAmsMiraEmulator *emulator)
{
  Trigger *trigger = g_new (Trigger, 1);

  *trigger = (Trigger){ { trigger_set, trigger_free }, emulator };
  return &trigger->parent;
}
