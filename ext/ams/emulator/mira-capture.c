/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Receives an emulated Mira's frames, at their pace. */

#include "config.h"

#include "mira-link.h"
#include "faults.h"
#include "mira-output.h"

#include <gst/rawsensor/gstrawmeta.h>
#include <gst/rawsensor/gstrawpool.h>
#include <poll.h>

/* As with a kernel driver's buffers, older frames than these are lost. */
#define QUEUE_LENGTH 8
#define PULSE_WIDTH_US 1000

typedef struct {
  GstAmsCapture parent;
  GstAmsMiraEmulator *emulator;
  GstAmsFaults faults;
  guint64 drop_frame;
  gboolean always_packets;
  gdouble pulse_rate_hz;

  GstAmsMode mode;
  GstBufferPool *pool;
  gsize pool_size;
  guint64 first_number;
  gboolean in_run; /* the next free-running frame starts at `due_ns` */
  gint64 due_ns;
} Capture;

static gboolean
capture_plan (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  mode->info.packing =
      mode->info.depth == 8 ? GST_RAW_PACKING_8 : GST_RAW_PACKING_MIPI;
  mode->info.shift = 0;
  mode->info.stride = gst_raw_info_default_stride (&mode->info);
  if (mode->lvds)
    mode->wire = GST_AMS_WIRE_MIRA_LVDS;
  else if (((Capture *) capture)->always_packets)
    mode->wire = GST_AMS_WIRE_CSI2;
  return TRUE;
}

static gboolean
capture_configure (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  ((Capture *) capture)->mode = *mode;
  return TRUE;
}

static gboolean
capture_start (GstAmsCapture *capture, GError **error)
{
  Capture *self = (Capture *) capture;

  self->first_number = gst_ams_mira_emulator_count (self->emulator);
  self->in_run = FALSE;
  return TRUE;
}

static void
capture_stop (GstAmsCapture *capture)
{
  gst_raw_pool_clear (&((Capture *) capture)->pool);
}

static guint64
capture_next_frame (GstAmsCapture *capture)
{
  Capture *self = (Capture *) capture;

  return gst_ams_mira_emulator_count (self->emulator) - self->first_number;
}

static gboolean
sleep_until (Capture *self, gint64 time_us, gint64 deadline_us, GError **error)
{
  if (time_us > deadline_us)
    return gst_ams_host_poll (self->parent.host, -1, 0, deadline_us, error);
  return gst_ams_host_sleep_until (self->parent.host, time_us, error);
}

/* The pulse generator is in step with the system clock, so it fires all the
 * emulators of one rate together. */
static gboolean
wait_for_chip (Capture *self, gint64 deadline_us, GError **error)
{
  gint64 period_us;

  if (self->pulse_rate_hz == 0)
    return gst_ams_host_poll (self->parent.host,
        gst_ams_mira_emulator_get_fd (self->emulator), POLLIN, deadline_us,
        error);

  period_us = G_USEC_PER_SEC / self->pulse_rate_hz;
  if (!sleep_until (self, (g_get_monotonic_time () / period_us + 1) * period_us,
          deadline_us, error))
    return FALSE;
  gst_ams_mira_emulator_set_trigger (self->emulator, TRUE);
  g_usleep (PULSE_WIDTH_US);
  gst_ams_mira_emulator_set_trigger (self->emulator, FALSE);
  return TRUE;
}

/* Waits for the chip's next frame, and gives its time. */
static gboolean
take_picture (Capture *self, GstAmsMiraPicture *picture, gint64 *time_ns,
    gint64 deadline_us, GError **error)
{
  for (;;) {
    gboolean running = gst_ams_mira_emulator_is_free_running (self->emulator);

    if (!running || !self->in_run)
      self->due_ns = g_get_monotonic_time () * 1000;
    self->in_run = running;
    if (!sleep_until (self, self->faults.paced ? self->due_ns / 1000 : 0,
            deadline_us, error))
      return FALSE;
    if (gst_ams_mira_emulator_next (self->emulator, picture))
      break;
    self->in_run = FALSE;
    if (!wait_for_chip (self, deadline_us, error))
      return FALSE;
  }
  *time_ns =
      picture->triggered_at_us ? picture->triggered_at_us * 1000 : self->due_ns;
  /* Wrong registers must not make time stand still. */
  self->due_ns += CLAMP (picture->frame.period_s, 1e-5, 3600) * GST_SECOND;
  return TRUE;
}

static gboolean
is_lost (const Capture *self, const GstAmsMiraPicture *picture, gint64 time_ns)
{
  gint64 age_ns = g_get_monotonic_time () * 1000 - time_ns;

  return picture->number < self->first_number ||
      picture->number == self->drop_frame ||
      (self->faults.paced && self->in_run && !picture->triggered_at_us &&
          age_ns > QUEUE_LENGTH * (self->due_ns - time_ns));
}

static GstBuffer *
receive (Capture *self, const GstAmsMiraPicture *picture)
{
  gsize size = gst_ams_mira_output_size (picture, &self->mode);
  GstRawSensorValues values = { 0 };
  GstBuffer *buffer;
  GstMapInfo map;

  if (!self->pool || size != self->pool_size) {
    gst_raw_pool_clear (&self->pool);
    self->pool = gst_raw_pool_new_active (NULL, size);
    self->pool_size = size;
  }
  buffer = gst_ams_acquire_mapped (self->pool, &map);
  GST_RAW_SENSOR_SET (&values, ROWS_MISSING, rows_missing,
      gst_ams_mira_output_write (picture, &self->mode,
          picture->number == self->faults.corrupt, map.data));
  gst_buffer_unmap (buffer, &map);
  if (self->mode.wire == GST_AMS_WIRE_NONE)
    gst_raw_sensor_meta_set (buffer, &values);
  return buffer;
}

static GstBuffer *
capture_read (GstAmsCapture *capture, gint64 deadline_us, GError **error)
{
  Capture *self = (Capture *) capture;
  GstAmsMiraPicture picture;
  GstBuffer *buffer;
  gint64 time_ns;

  do {
    if (gst_ams_mira_emulator_count (self->emulator) >= self->faults.stall) {
      gst_ams_host_poll (capture->host, -1, 0, deadline_us, error);
      return NULL;
    }
    if (!take_picture (self, &picture, &time_ns, deadline_us, error) ||
        !gst_ams_faults_check_plugged (&self->faults, picture.number, error))
      return NULL;
  } while (is_lost (self, &picture, time_ns));

  gst_ams_mira_emulator_draw (self->emulator, &picture);
  buffer = receive (self, &picture);
  GST_BUFFER_OFFSET (buffer) = picture.number - self->first_number;
  GST_BUFFER_PTS (buffer) = time_ns;
  return buffer;
}

static void
capture_free (GstAmsCapture *capture)
{
  gst_ams_mira_emulator_free (((Capture *) capture)->emulator);
  g_free (capture);
}

GstAmsCapture *
gst_ams_emulated_capture_new (GstAmsHost *host, GstAmsMiraEmulator *emulator,
    GstAmsOptions *options, GError **error)
{
  static const GstAmsCaptureOps ops = { .plan = capture_plan,
    .configure = capture_configure,
    .start = capture_start,
    .stop = capture_stop,
    .read = capture_read,
    .next_frame = capture_next_frame,
    .free = capture_free };
  Capture *self = g_new0 (Capture, 1);

  self->parent = (GstAmsCapture){ .ops = &ops,
    .host = host,
    .queue_length = QUEUE_LENGTH,
    .other_wire = GST_AMS_WIRE_CSI2 };
  self->emulator = emulator;
  self->drop_frame = gst_ams_faults_get_frame (options, "drop");
  self->always_packets =
      gst_ams_options_get_choice (options, "link", "frames|csi2");
  self->pulse_rate_hz =
      gst_ams_options_get_double (options, "trigger-rate", 0.01, 500, 0);
  if (!gst_ams_faults_init (&self->faults, options, error)) {
    capture_free (&self->parent);
    return NULL;
  }
  self->parent.simulated_time = !self->faults.paced;
  return &self->parent;
}
