/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A half-duplex serial line on which the host makes the clock. The first bit is
 * the top one of the first byte, and the clock pauses between two calls. An
 * implementation embeds GstAmsSerial first in its structure. */

#pragma once

#include "core/host.h"

G_BEGIN_DECLS

typedef struct _GstAmsSerial GstAmsSerial;

typedef struct {
  gboolean (*send) (GstAmsSerial *serial, guint clock_hz, const guint8 *data,
      gsize size, GError **error);
  gboolean (*receive) (GstAmsSerial *serial, guint clock_hz, guint8 *data,
      gsize size, GError **error);
  void (*free) (GstAmsSerial *serial);
} GstAmsSerialOps;

#define GST_AMS_SERIAL_MIN_TRANSFER 1024

struct _GstAmsSerial {
  const GstAmsSerialOps *ops;
  const gchar *name;
  gsize max_transfer; /* bytes without a pause */
  guint max_write_hz; /* at which the sensor sees our bits; 0 for any */
  gboolean real_time; /* a transfer takes as long as its clocks */

  /* For the caller to set. Any line reads on the rising edge at first. */
  gboolean read_on_falling_edge;

  /* The last transfer. Its clock may be slower than the one asked for, and no
   * controller says by how much. */
  GstClockTime began;
  GstClockTime ended;
};

/* Without `three_wire`, MOSI drives the line through a resistor. */
GstAmsSerial *gst_ams_spidev_open (GstAmsHost *host, const gchar *path,
    gboolean three_wire, GError **error);

G_END_DECLS
