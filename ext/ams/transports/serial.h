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
  gboolean real_time; /* a transfer takes as long as its clocks */
  gboolean exact_clock; /* the sensor sees no other than the one asked for */
};

typedef struct {
  gboolean three_wire; /* else MOSI drives the line through a resistor */
  gboolean read_on_falling_edge;
} GstAmsSpiWiring;

GstAmsSerial *gst_ams_spidev_open (const gchar *path,
    const GstAmsSpiWiring *wiring, GError **error);

G_END_DECLS
