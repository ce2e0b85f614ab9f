/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "seim.h"
#include "driver.h"

#include <string.h>

#define ROW_BYTES GST_AMS_NANEYEC_BYTES (GST_AMS_NANEYEC_ROW_PP)
#define EOF_BYTES GST_AMS_NANEYEC_BYTES (GST_AMS_NANEYEC_EOF_PP)
#define WINDOW_BYTES GST_AMS_NANEYEC_BYTES (GST_AMS_NANEYEC_INTERFACE_PP)

/* The chip drives the window's last word, and the lag is up to a byte. */
#define WINDOW_TAIL_BYTES 3
#define DRIVEN_BYTES (WINDOW_BYTES - WINDOW_TAIL_BYTES)

/* The chip wakes in LVDS mode, which takes writes at up to 2.5 MHz. */
#define WAKE_UP_HZ 1000000

/* From the sequence of the vendor's Raspberry Pi host, which starts the chip
 * every time where the datasheet's shorter one does not. */
#define POWER_OFF_US G_USEC_PER_SEC
#define POWER_ON_US 5000
#define IDLE_BYTES (1279366 / 8)
#define N_ATTEMPTS 3 /* on each edge */

/* Real chips change their data 8 to 10 ns after the rising edge. Hosts have
 * read on that edge at 31.25 MHz, and failed to at 49.5. */
#define MAX_RISING_EDGE_HZ 40000000

/* The activation clock and a margin for the read edge, then both registers. */
#define REGISTER_BYTES (1 + 2 * GST_AMS_NANEYEC_WRITE_BYTES)

/* More than the longest stretch of a running chip without training. */
#define LISTEN_BYTES 2048
#define HUNT_BYTES (8 * ROW_BYTES)

/* Being preempted only ever slows a transfer, so the fastest one is nearest the
 * controller's real clock. */
static void
time_transfer (GstAmsSeim *seim, gsize size)
{
  GstClockTime duration = seim->serial->ended - seim->serial->began;

  if (size >= ROW_BYTES && duration > 0)
    seim->fastest_hz =
        MAX (seim->fastest_hz, size * 8.0 * GST_SECOND / duration);
}

static gboolean
receive (GstAmsSeim *seim, guint clock_hz, guint8 *data, gsize size,
    GError **error)
{
  for (gsize done = 0, part; done < size; done += part) {
    part = MIN (size - done, seim->serial->max_transfer);
    if (!seim->serial->ops->receive (seim->serial, clock_hz, data + done, part,
            error))
      return FALSE;
    time_transfer (seim, part);
  }
  seim->n_bytes += size;
  return TRUE;
}

/* Drives the line for `size` bytes: the registers, then zeros. */
static gboolean
send_registers (GstAmsSeim *seim, const GstAmsNaneyecState *state,
    guint clock_hz, gsize size, GError **error)
{
  GstAmsSerial *serial = seim->serial;
  guint8 bytes[WINDOW_BYTES] = { 0 };
  gsize slow = serial->max_write_hz && clock_hz > serial->max_write_hz
      ? REGISTER_BYTES
      : 0;

  gst_ams_naneyec_encode (seim->host, state, bytes + 1);
  seim->n_bytes += size;
  if (slow &&
      !serial->ops->send (serial, serial->max_write_hz, bytes, slow, error))
    return FALSE;
  return serial->ops->send (serial, clock_hz, bytes + slow, size - slow, error);
}

static gboolean
send_idle (GstAmsSeim *seim, const GstAmsNaneyecState *state, guint clock_hz,
    GError **error)
{
  GstAmsNaneyecState idle = *state;

  gst_ams_naneyec_set (&idle, GST_AMS_NANEYEC_IDLE_MODE, 1);
  return send_registers (seim, &idle, clock_hz, REGISTER_BYTES + 1, error);
}

static gboolean
send_zeros (GstAmsSeim *seim, guint clock_hz, gsize size, GError **error)
{
  memset (seim->scratch, 0, seim->serial->max_transfer);
  for (gsize done = 0, part; done < size; done += part) {
    part = MIN (size - done, seim->serial->max_transfer);
    if (!seim->serial->ops->send (seim->serial, clock_hz, seim->scratch, part,
            error))
      return FALSE;
  }
  return TRUE;
}

gboolean
gst_ams_seim_find_sync (GstAmsSeim *seim, GCancellable *cancellable,
    GError **error)
{
  GstAmsNaneyecHunt hunt = { 0 };
  gsize rest;

  seim->in_sync = FALSE;
  while (hunt.frame_end == 0) {
    /* Any chip shows training within a few rows, and a sync phase in a frame.
     */
    if (hunt.position / 8 >
        (hunt.saw_training ? 2 * GST_AMS_SEIM_MAX_FRAME_BYTES : 8 * HUNT_BYTES))
      return TRUE;
    if (g_cancellable_set_error_if_cancelled (cancellable, error) ||
        !receive (seim, seim->asked_hz, seim->scratch, HUNT_BYTES, error))
      return FALSE;
    gst_ams_naneyec_hunt (&hunt, seim->scratch, HUNT_BYTES);
  }

  rest = (hunt.frame_end - hunt.position + 7) / 8;
  seim->lag = hunt.position + rest * 8 - hunt.frame_end;
  if (!receive (seim, seim->asked_hz, seim->scratch, rest, error))
    return FALSE;
  seim->in_sync =
      gst_ams_naneyec_is_frame_end (seim->scratch + rest, seim->lag);
  return TRUE;
}

/* A pause inside a row spoils pixels. From the window on, every phase is whole
 * rows of whole bytes, so these cuts fall `lag` bits into a row's training. */
gsize
gst_ams_seim_read_frame (GstAmsSeim *seim, const GstAmsNaneyecState *state,
    guint8 *frame, GError **error)
{
  gsize size = GST_AMS_NANEYEC_BYTES (gst_ams_naneyec_frame_pp (
      gst_ams_naneyec_get (state, GST_AMS_NANEYEC_ROWS_DELAY)));
  gsize step = (seim->serial->max_transfer - WINDOW_TAIL_BYTES - EOF_BYTES) /
      ROW_BYTES * ROW_BYTES;
  gsize done = DRIVEN_BYTES;

  seim->in_sync = FALSE;
  memset (frame, 0, DRIVEN_BYTES);
  if (!send_registers (seim, state, seim->asked_hz, DRIVEN_BYTES, error))
    return 0;
  for (gsize cut = WINDOW_BYTES + step; done < size; cut += step) {
    gsize end = cut + EOF_BYTES >= size ? size : cut;

    if (!receive (seim, seim->asked_hz, frame + done, end - done, error))
      return 0;
    done = end;
  }
  seim->in_sync = gst_ams_naneyec_is_frame_end (frame + size, seim->lag);
  return size;
}

static gboolean
power_off (GstAmsSeim *seim, GError **error)
{
  if (seim->off_since_us == 0)
    seim->off_since_us = g_get_monotonic_time ();
  return seim->power->set (seim->power, FALSE, error);
}

static gboolean
cycle_power (GstAmsSeim *seim, GCancellable *cancellable, GError **error)
{
  if (!power_off (seim, error) ||
      !gst_ams_sleep_until (cancellable, seim->off_since_us + POWER_OFF_US,
          error))
    return FALSE;
  seim->off_since_us = 0;
  return seim->power->set (seim->power, TRUE, error) &&
      gst_ams_sleep_until (cancellable, g_get_monotonic_time () + POWER_ON_US,
          error);
}

/* Writes both registers slowly with idle_mode set, runs the clock for a frame,
 * and writes them without it. The frame in which the sync is found is the
 * first, whose exposure is wrong. */
static gboolean
wake (GstAmsSeim *seim, const GstAmsNaneyecState *state,
    GCancellable *cancellable, GError **error)
{
  return send_idle (seim, state, WAKE_UP_HZ, error) &&
      send_zeros (seim, seim->asked_hz, IDLE_BYTES, error) &&
      send_registers (seim, state, seim->asked_hz, WINDOW_BYTES, error) &&
      gst_ams_seim_find_sync (seim, cancellable, error);
}

/* A program that died may have left the chip in mid-frame. Driving against it
 * would be in vain, and its next frame still has the old exposure. */
static gboolean
take_over (GstAmsSeim *seim, const GstAmsNaneyecState *state,
    GCancellable *cancellable, GError **error)
{
  return gst_ams_seim_find_sync (seim, cancellable, error) &&
      (!seim->in_sync ||
          gst_ams_seim_read_frame (seim, state, seim->scratch, error) != 0);
}

static gboolean
try_to_start (GstAmsSeim *seim, const GstAmsNaneyecState *state,
    GCancellable *cancellable, GError **error)
{
  GstAmsNaneyecHunt hunt = { 0 };

  if (seim->power)
    return cycle_power (seim, cancellable, error) &&
        wake (seim, state, cancellable, error);
  if (!receive (seim, WAKE_UP_HZ, seim->scratch, LISTEN_BYTES, error))
    return FALSE;
  gst_ams_naneyec_hunt (&hunt, seim->scratch, LISTEN_BYTES);
  GST_AMS_INFO (seim->host,
      hunt.saw_training ? "the chip is running already: taking it over"
                        : "the chip is silent: waking it");
  return hunt.saw_training ? take_over (seim, state, cancellable, error)
                           : wake (seim, state, cancellable, error);
}

gboolean
gst_ams_seim_start (GstAmsSeim *seim, const GstAmsNaneyecState *state,
    GCancellable *cancellable, GError **error)
{
  gboolean tries_both = seim->edge == GST_AMS_SEIM_EDGE_AUTO;
  gboolean falling = tries_both ? seim->asked_hz > MAX_RISING_EDGE_HZ
                                : seim->edge == GST_AMS_SEIM_EDGE_FALLING;
  guint n_attempts = tries_both ? 2 * N_ATTEMPTS : N_ATTEMPTS;

  seim->fastest_hz = 0;
  for (guint attempt = 0; attempt < n_attempts; attempt++) {
    seim->serial->read_on_falling_edge = falling;
    if (!try_to_start (seim, state, cancellable, error))
      return FALSE;
    GST_AMS_INFO (seim->host, "%s at %u Hz on the %s edge",
        seim->in_sync ? "in sync" : "no whole frame", seim->asked_hz,
        falling ? "falling" : "rising");
    if (seim->in_sync)
      return TRUE;
    falling ^= tries_both;
  }
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
      "No NanEyeC answers on %s. Check its power (power-gpio) and wires "
      "(spi-wiring); if they are right, try %sa lower frame rate.\nNo whole "
      "frame in %u attempts at %u Hz",
      seim->serial->name,
      tries_both    ? ""
          : falling ? "spi-read-edge=rising or "
                    : "spi-read-edge=falling or ",
      n_attempts, seim->asked_hz);
  return FALSE;
}

void
gst_ams_seim_stop (GstAmsSeim *seim, const GstAmsNaneyecState *state)
{
  if (seim->in_sync)
    send_idle (seim, state, seim->asked_hz, NULL);
  seim->in_sync = FALSE;
  if (seim->power)
    power_off (seim, NULL);
}
