/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "model-serial.h"

#include "emulator/faults.h"

/* spidev's default. */
#define MAX_TRANSFER 4096

/* Oversleeping is made up for, but not a rest as long as this. */
#define MAX_CATCH_UP_NS (20 * GST_MSECOND)

typedef struct {
  GstAmsSerial parent;
  GstAmsNaneyecModel *model;
  gint64 due_ns;
  guint core_clock_hz; /* 0: the controller can make any clock */
  guint64 half_clock_frame;
} Serial;

/* As a Raspberry Pi's controllers do: an even divider, rounded up. */
static guint
make_clock (Serial *self, guint asked_hz)
{
  guint core_hz = self->core_clock_hz;
  guint hz = core_hz
      ? core_hz / GST_ROUND_UP_2 ((core_hz + asked_hz - 1) / asked_hz)
      : asked_hz;

  return gst_ams_naneyec_model_count_frames (self->model) >=
          self->half_clock_frame
      ? hz / 2
      : hz;
}

static gboolean
transfer (GstAmsSerial *serial, guint asked_hz, const guint8 *sent,
    guint8 *received, gsize size, GError **error)
{
  Serial *self = (Serial *) serial;
  guint clock_hz = make_clock (self, asked_hz);
  GstClockTime duration = size * 8 * GST_SECOND / clock_hz;

  serial->began = serial->ended;
  serial->ended += duration;
  self->due_ns =
      MAX (self->due_ns, g_get_monotonic_time () * 1000 - MAX_CATCH_UP_NS) +
      duration;
  return gst_ams_naneyec_model_clock (self->model, clock_hz, sent, received,
             size, error) &&
      (!serial->real_time ||
          gst_ams_sleep_until (NULL, self->due_ns / 1000, error));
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
gst_ams_emulated_serial_new (GstAmsNaneyecModel *model, GstAmsOptions *options)
{
  static const GstAmsSerialOps ops = { serial_send, serial_receive,
    serial_free };
  Serial *self = g_new0 (Serial, 1);

  self->parent = (GstAmsSerial){ .ops = &ops,
    .name = "the emulator",
    .max_transfer = MAX_TRANSFER,
    .real_time = gst_ams_naneyec_model_is_paced (model) };
  self->model = model;
  self->core_clock_hz = gst_ams_options_get_int (options, "spi-core-clock",
      10000000, G_MAXINT32, 0);
  self->half_clock_frame = gst_ams_faults_get_frame (options, "half-clock");
  return &self->parent;
}
