/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "undo-bus.h"

typedef struct {
  guint16 address;
  guint8 old_value;
  guint8 value;
} Change;

typedef struct {
  GstAmsBus parent;
  GstAmsBus *inner;
  GstAmsRegisterFilter filter;
  GArray *changes;
} UndoBus;

static gboolean
undo_read (GstAmsBus *bus, guint16 address, guint8 *value, GError **error)
{
  GstAmsBus *inner = ((UndoBus *) bus)->inner;

  return inner->ops->read (inner, address, value, error);
}

static gboolean
note_change (UndoBus *self, guint16 address, guint8 value, GError **error)
{
  Change change = { .address = address, .value = value };

  for (guint i = 0; i < self->changes->len; i++) {
    Change *known = &g_array_index (self->changes, Change, i);

    if (known->address == address) {
      known->value = value;
      return TRUE;
    }
  }
  if (!undo_read (&self->parent, address, &change.old_value, error))
    return FALSE;
  g_array_append_val (self->changes, change);
  return TRUE;
}

static gboolean
undo_write (GstAmsBus *bus, guint16 address, guint8 value, GError **error)
{
  UndoBus *self = (UndoBus *) bus;

  if (self->filter && self->filter (address) &&
      !note_change (self, address, value, error))
    return FALSE;
  return self->inner->ops->write (self->inner, address, value, error);
}

static void
undo_free (GstAmsBus *bus)
{
  UndoBus *self = (UndoBus *) bus;

  gst_ams_bus_free (self->inner);
  g_array_unref (self->changes);
  g_free (self);
}

GstAmsBus *
gst_ams_undo_bus_new (GstAmsBus *inner, GstAmsRegisterFilter filter)
{
  static const GstAmsBusOps ops = { undo_read, undo_write, undo_free };
  UndoBus *self = g_new (UndoBus, 1);

  *self = (UndoBus){ { &ops, inner->host, g_strdup (inner->name) }, inner,
    filter, g_array_new (FALSE, FALSE, sizeof (Change)) };
  return &self->parent;
}

void
gst_ams_undo_bus_undo (GstAmsBus *bus)
{
  UndoBus *self = (UndoBus *) bus;

  for (guint i = 0; i < self->changes->len; i++) {
    Change *change = &g_array_index (self->changes, Change, i);

    if (change->value != change->old_value)
      gst_ams_bus_write (self->inner, change->address, change->old_value);
    change->value = change->old_value;
  }
  gst_ams_bus_finish (self->inner, NULL);
}
