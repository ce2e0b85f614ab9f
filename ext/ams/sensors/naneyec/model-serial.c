/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "model-serial.h"

/* spidev's default. */
#define MAX_TRANSFER 4096

/* Oversleeping is made up for, but not a rest as long as this. */
#define MAX_CATCH_UP_NS (20 * GST_MSECOND)

typedef struct {
  GstAmsSerial parent;
  GstAmsNaneyecModel *model;
  gint64 due; /* ns */
} Serial;

static gboolean
transfer (GstAmsSerial *serial, guint clock_hz, const guint8 *sent,
    guint8 *received, gsize size, GError **error)
{
  Serial *self = (Serial *) serial;

  self->due =
      MAX (self->due, g_get_monotonic_time () * 1000 - MAX_CATCH_UP_NS) +
      size * 8 * GST_SECOND / clock_hz;
  return gst_ams_naneyec_model_clock (self->model, clock_hz, sent, received,
             size, error) &&
      (!serial->real_time ||
          gst_ams_sleep_until (NULL, self->due / 1000, error));
}

static gboolean
serial_send (GstAmsSerial *serial, guint clock_hz, const guint8 *data,
    gsize size, GError **error)
{
  return transfer (serial, clock_hz, data, NULL, size, error);
}

static gboolean
serial_receive (GstAmsSerial *serial, guint clock_hz, guint8 *data, gsize size,
    GError **error)
{
  return transfer (serial, clock_hz, NULL, data, size, error);
}

static void
serial_free (GstAmsSerial *serial)
{
  gst_ams_naneyec_model_free (((Serial *) serial)->model);
  g_free (serial);
}

GstAmsSerial *
gst_ams_emulated_serial_new (GstAmsNaneyecModel *model)
{
  static const GstAmsSerialOps ops = { serial_send, serial_receive,
    serial_free };
  Serial *self = g_new0 (Serial, 1);

  self->parent = (GstAmsSerial){ .ops = &ops,
    .name = "the emulator",
    .max_transfer = MAX_TRANSFER,
    .real_time = gst_ams_naneyec_model_is_paced (model),
    .exact_clock = TRUE };
  self->model = model;
  return &self->parent;
}
