/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A Mira's register bus: 16-bit addresses, 8-bit values. An implementation
 * embeds GstAmsBus first in its structure.
 *
 * Errors are sticky. After a failure the accessors do nothing and read zeros
 * until gst_ams_bus_finish(), so a sequence needs one check, at its end. */

#pragma once

#include "core/host.h"

G_BEGIN_DECLS

typedef struct _GstAmsBus GstAmsBus;

typedef struct {
  gboolean (
      *read) (GstAmsBus *bus, guint16 address, guint8 *value, GError **error);
  gboolean (
      *write) (GstAmsBus *bus, guint16 address, guint8 value, GError **error);
  void (*free) (GstAmsBus *bus);

  /* Optional: the default is g_usleep(). */
  void (*delay) (GstAmsBus *bus, guint delay_us);
} GstAmsBusOps;

struct _GstAmsBus {
  const GstAmsBusOps *ops;
  GstAmsHost *host;
  gchar *name; /* for messages, such as "/dev/i2c-1, address 0x54"; owned */

  /* The chip works without the vendor's upload from us: it is emulated, or a
   * kernel driver has sent one. */
  gboolean has_upload;

  /*< private >*/
  GError *error;
};

guint8 gst_ams_bus_read (GstAmsBus *bus, guint16 address);

/* Also adds the write to the register log. */
void gst_ams_bus_write (GstAmsBus *bus, guint16 address, guint8 value);

/* Changes the bits in `mask`. */
void gst_ams_bus_modify (GstAmsBus *bus, guint16 address, guint8 mask,
    guint8 value);

void gst_ams_bus_delay (GstAmsBus *bus, guint delay_us);

/* Reports the first failure since the last call, and forgets it. */
gboolean gst_ams_bus_finish (GstAmsBus *bus, GError **error);

void gst_ams_bus_free (GstAmsBus *bus);

G_END_DECLS
